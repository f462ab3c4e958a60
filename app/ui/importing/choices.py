"""The combo boxes with which a detected column mapping or row filter is corrected."""

from collections.abc import Iterable
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QWidget

from app.exchange.cells.grid import letters
from app.exchange.detection.layout import Layout, Rule
from app.exchange.detection.table_detection import Sheet
from app.exchange.importer.suggestions import values_in
from app.ui.core.guard import guarded
from app.ui.widgets.basics import label, row

T = TypeVar("T")

_MOST_VALUES = 500


class Choice(QComboBox, Generic[T]):
    """One of some values. ``activated`` is sent only when the user picks."""

    def __init__(self, name: str, letters_wide: int = 12) -> None:
        """``name`` is for screen readers, and ``letters_wide`` is the least width, in characters."""
        super().__init__()
        self._values: list[T] = []
        self.setAccessibleName(name)
        self.setMaxVisibleItems(18)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters_wide)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    @property
    def value(self) -> T:
        return self._values[self.currentIndex()]

    def offer(self, options: Iterable[tuple[str, T]], chosen: T) -> None:
        """List (label, value) pairs, and select ``chosen``, or else the first."""
        pairs = list(options)
        if (values := [value for _, value in pairs]) != self._values or self.itemText(0) != pairs[0][0]:
            self._values = values
            self.clear()
            self.addItems([text for text, _ in pairs])
        self.setCurrentIndex(values.index(chosen) if chosen in values else 0)

    @guarded
    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 500))
        super().showPopup()

    @guarded
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the preview must not change how a column is read


class RulePicker(QWidget):
    """Picks a row filter: a column, and one of its values."""

    picked = Signal()

    def __init__(self, title: str, nothing: str) -> None:
        """``nothing`` labels the choice of no filter."""
        super().__init__()
        self._nothing = nothing
        self._shown: tuple[Sheet, Layout] | None = None
        self.column: Choice[tuple[int, str] | None] = Choice(title, 16)
        self.text: Choice[str] = Choice(f"{title}: the value", 14)
        self._is = label("is", "muted")
        self.setLayout(row(label(title, "muted"), self.column, self._is, self.text))
        self.column.activated.connect(self._column_picked)
        self.text.activated.connect(self.picked)

    @property
    def rule(self) -> Rule | None:
        return self.column.value and Rule(self.column.value[0], self.text.value)

    def show_rule(self, sheet: Sheet, layout: Layout, rule: Rule | None) -> None:
        self._shown = sheet, layout
        columns = [(f"Where {heading or letters(at)}", (at, heading)) for at, heading in enumerate(layout.headings)]
        self.column.offer([(self._nothing, None), *columns], rule and columns[rule.position][1])
        self._offer_values(rule and rule.text)

    def _column_picked(self) -> None:
        self._offer_values(None)
        self.picked.emit()

    def _offer_values(self, chosen: str | None) -> None:
        if self._shown and self.column.value:
            values = values_in(*self._shown, self.column.value[0], _MOST_VALUES)
            values += [chosen or ""] * (not values or (chosen is not None and chosen not in values))
            self.text.offer(((value or "blank", value) for value in values), chosen or values[0])
        for part in (self._is, self.text):
            part.setVisible(self.column.value is not None)
