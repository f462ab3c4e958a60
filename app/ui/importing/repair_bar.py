"""The bar under the import's messages, with what can be done about the chosen one."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QPushButton, QWidget

from app.exchange.cells.grid import letters
from app.exchange.detection.hints import Hint
from app.exchange.detection.layout import Layout
from app.exchange.importer.repairs import Spot
from app.records import display
from app.ui.core.guard import guarded
from app.ui.widgets.basics import STRETCH, button, label, literal, row

_LONGEST_HEADING = 36


class RepairBar(QWidget):
    """Offers to correct a cell, or all that are like it, to leave its row out, or to say yes to a hint."""

    corrected = Signal(str, bool)  # the new text, and whether it is for every cell that is like this one
    left_out = Signal()
    agreed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.where = label(role="muted")
        self.text = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.text.setAccessibleName("What the cell should say")
        self.text.setFixedWidth(190)
        self.correct_button = button("Correct", lambda: self._correct(everywhere=False))
        self.everywhere_button = button("Correct all", lambda: self._correct(everywhere=True))
        self.leave_button = button("Leave this row out", self.left_out.emit)
        self.yes_button = button("Yes", self.agreed.emit, role="primary")
        self._parts = (self.text, self.correct_button, self.everywhere_button, self.leave_button, self.yes_button)
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)
        self.setLayout(row(self.where, *self._parts, STRETCH))
        self.hide()

    def show_spot(self, spot: Spot, layout: Layout, alike: int, options: Sequence[str]) -> None:
        """``alike`` counts the cells with this text in its column, and ``options`` are what such a cell may say."""
        shown: list[QWidget] = [self.leave_button]
        self.where.setText(f"Row {display.exact(spot.row)}:")
        if (at := spot.position) is not None:
            heading = "".join(layout.headings[at : at + 1]) or f"column {letters(at)}"
            self.where.setText(f"Row {display.exact(spot.row)}, {heading[:_LONGEST_HEADING]} should be")
            self.text.clear()
            self.text.addItems(options)
            self.text.setEditText(spot.text)
            self._name(self.everywhere_button, f"Correct all {display.exact(alike)} like it")
            shown += [self.text, self.correct_button, *[self.everywhere_button] * (alike > 1)]
        self._show(shown)

    def show_hint(self, hint: Hint, layout: Layout) -> None:
        """Offer to give the hint's column its meaning."""
        heading = layout.headings[hint.position][:_LONGEST_HEADING] or f"column {letters(hint.position)}"
        self.where.setText("")
        self._name(self.yes_button, f"Yes, read “{heading}” as “{hint.meaning.column.label}”")
        self._show([self.yes_button])

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # which would else press Import
            pressed = self.focusWidget()
            (pressed if isinstance(pressed, QPushButton) else self.correct_button).click()
        else:
            super().keyPressEvent(event)

    def _correct(self, *, everywhere: bool) -> None:
        self.corrected.emit(self.text.currentText(), everywhere)

    def _name(self, which: QPushButton, text: str) -> None:
        which.setText(literal(text))
        which.setAccessibleName(text)

    def _show(self, shown: Sequence[QWidget]) -> None:
        for part in self._parts:
            part.setVisible(part in shown)
        self.show()
