"""A form that is generated from a table's declared columns: a field for each, and a section for each group."""

from collections.abc import Collection, Mapping
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from app.records.catalog import BY_NAME
from app.records.columns import NUMERIC, UNSEEN, Column, Kind
from app.records.dataset import Dataset
from app.records.days.archive import is_archived
from app.records.record import Record, columns_of
from app.records.relations.references import number_column
from app.ui.common import theme, value_text
from app.ui.common.drafts import fields_of
from app.ui.common.sections import is_folded
from app.ui.core.guard import guarded
from app.ui.widgets.basics import STRETCH, column, framed, label, literal, set_role
from app.ui.widgets.inputs import ChoiceInput, Input, NameInput, NamesInput, TextInput, YesNoInput

_NARROW = NUMERIC | {Kind.CLOCK}  # these stand two to a line
_MOST_NUMBERED = 50


class Field(QWidget):
    """A label, an input, and beneath them a hint or what is wrong."""

    def __init__(self, declared: Column, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.declared = declared
        self._tables: list[tuple[Record, ...]] = []  # whose names are on offer
        self.input = _input_for(declared)
        self.input.setAccessibleName(declared.title)
        self.title = label(declared.title, wrap=True)
        self.note = label(wrap=True)
        self.setLayout(column(self.title, self.input, self.note, STRETCH, spacing=3))
        if isinstance(self.input, YesNoInput):
            self.input.setText(declared.title)
            self.title.hide()
        self.mark("")

    def adapt(self, data: Dataset, *, one_by_one: bool = False) -> None:
        """Follow the project's currency and names. With ``one_by_one``, "Van 2" is offered as well as "Van"."""
        self.title.setText(value_text.title(self.declared, data.settings.currency))
        tables = [data[BY_NAME[table]] for table in self.declared.refers_to]
        if not isinstance(self.input, NameInput | NamesInput) or list(map(id, tables)) == list(map(id, self._tables)):
            return
        self._tables = tables
        rows = {row.key_name: row for table in tables for row in table if not is_archived(row)}
        names = list(rows)
        if one_by_one:
            counts = {name: min(getattr(row, "count", 1), _MOST_NUMBERED) for name, row in rows.items()}
            names += [f"{name} {at + 1}" for name, count in counts.items() if count > 1 for at in range(count)]
        if isinstance(self.input, NameInput):
            self.input.offer(names, {name: code for name, row in rows.items() if (code := getattr(row, "code", None))})
        else:
            self.input.offer(names)

    def mark(self, cause: str) -> None:
        """Say what is wrong, or with a blank that nothing is."""
        self.note.setText(cause or self.declared.hint)
        self.note.setVisible(bool(self.note.text()))
        self.input.setAccessibleDescription(self.note.text())
        set_role(self.note, "error" if cause else "hint")
        set_role(self.input, "wrong" if cause else "")


class Fold(QPushButton):
    """A heading that shows or hides its section's ``body``, by a click, Space, Enter, or the arrows right and left."""

    def __init__(self, group: str, body: QWidget) -> None:
        super().__init__(literal(group.upper()))
        self.body = body
        self._choice: bool | None = None  # the user's own
        self._is_needed = False  # at some time, by the row shown
        self.setProperty("role", "fold")
        self.setAccessibleName(group)
        self.setAutoDefault(True)
        self.setCheckable(True)
        self.clicked.connect(self.choose)
        self._show()

    def choose(self, is_open: bool) -> None:
        """Open or fold it, as the user does."""
        self._choice = is_open
        self._show()
        if is_open and self.hasFocus():
            QTimer.singleShot(0, self, partial(_scroll_to, self.body))

    def follow(self, has_value: bool, has_fault: bool) -> None:
        """Open if the row needs it. Emptying its last field does not fold it under the user's hands."""
        self._is_needed |= has_value or has_fault
        self._choice = None if has_fault and not self._choice else self._choice
        self._show()

    def turn(self) -> None:
        """Another row comes. What the user has opened stays open."""
        self._choice, self._is_needed = self._choice or None, False

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self.choose(event.key() == Qt.Key.Key_Right)
        else:
            super().keyPressEvent(event)

    def _show(self) -> None:
        is_open = self._is_needed if self._choice is None else self._choice
        self.setChecked(is_open)
        if self.body.isHidden() == is_open or self.icon().isNull():
            self.setIcon(theme.icon(f"mdi6.chevron-{'down' if is_open else 'right'}", "link"))
            self.body.setVisible(is_open)


class Form(QWidget):
    """Shows texts and faults by attribute. It neither checks nor saves: see ``drafts``."""

    finished = Signal()  # the user is done with a field
    entered = Signal()  # and has pressed Enter

    def __init__(self, kind: type[Record], parent: QWidget | None = None, groups: Collection[str] = ()) -> None:
        """With ``groups``, the form has only those sections, of which the first is never folded."""
        super().__init__(parent)
        self.kind = kind
        self.fields: dict[str, Field] = {}
        self.sections: dict[str, QWidget] = {}
        self.folds: dict[str, Fold] = {}
        self._section_layouts: dict[str, QVBoxLayout] = {}
        layout = column(spacing=6)
        self.setLayout(layout)
        for group in dict.fromkeys(declared.group for declared in columns_of(kind)):
            if group != UNSEEN and (not groups or group in groups):
                layout.addWidget(self._section(group, folds=is_folded(kind, group) and bool(self.sections)))
        layout.addStretch(1)

    def add_to_section(self, group: str, widget: QWidget) -> None:
        self._section_layouts[group].addWidget(widget)

    def adapt(self, data: Dataset, hidden: Collection[str]) -> None:
        """Follow the project: its currency, the names to choose from, and the sections that it has no use for."""
        for group, section in self.sections.items():
            section.setVisible(group not in hidden)
        for field in self.fields.values():
            field.adapt(data, one_by_one=bool(number_column(self.kind, field.declared)))

    def texts(self) -> dict[str, str]:
        return {attribute: field.input.typed() for attribute, field in self.fields.items()}

    def put(self, texts: Mapping[str, str], faults: Mapping[str, str]) -> None:
        for attribute, field in self.fields.items():
            field.input.put(texts[attribute])
            field.mark(value_text.with_labels(self.kind, faults.get(attribute, "")))
        for group, fold in self.folds.items():
            own = [field.declared for field in self.fields.values() if field.declared.group == group]
            has_value = any(texts[c.attribute] not in ("", value_text.typed(c, c.default)) for c in own)
            fold.follow(has_value, any(c.attribute in faults for c in own))

    def turn(self) -> None:
        """The texts that are put next are another row's."""
        for fold in self.folds.values():
            fold.turn()

    def focus(self, attribute: str | None = None) -> None:
        """Put the keyboard in a field, by default the first."""
        field = self.fields.get(attribute or "") or next(iter(self.fields.values()))
        if (fold := self.folds.get(field.declared.group)) and not fold.isChecked():
            fold.choose(True)
        field.input.setFocus(Qt.FocusReason.TabFocusReason)
        _scroll_to(field)

    def _section(self, group: str, *, folds: bool) -> QWidget:
        grid = QGridLayout()
        grid.setHorizontalSpacing(10)
        grid.setVerticalSpacing(7)
        for side in (0, 1):
            grid.setColumnStretch(side, 1)
        place = 0
        for declared in (declared for declared in fields_of(self.kind) if declared.group == group):
            field = self.fields[declared.attribute] = Field(declared)
            field.input.finished.connect(self.finished)
            if isinstance(field.input, TextInput):
                field.input.returnPressed.connect(self.entered)
            span = 1 if declared.kind in _NARROW else 2
            place += place % 2 if span == 2 else 0
            grid.addWidget(field, place // 2, place % 2, 1, span)
            place += span
        heading = [label(group.upper(), "section")] if group and not folds else []
        self._section_layouts[group] = column(*heading, grid, spacing=5)
        self.sections[group] = body = framed(self._section_layouts[group])
        if folds:
            layout = column(body, spacing=3)
            self.sections[group] = framed(layout)
            self.folds[group] = Fold(group, body)
            layout.insertWidget(0, self.folds[group])
        return self.sections[group]


def _scroll_to(widget: QWidget) -> None:
    outer = widget.parentWidget()
    while outer and not isinstance(outer, QScrollArea):
        outer = outer.parentWidget()
    if isinstance(outer, QScrollArea):
        outer.ensureWidgetVisible(widget)


def _input_for(declared: Column) -> Input:
    if declared.kind is Kind.YES_NO and declared.choices:
        return ChoiceInput({choice: value_text.choice(choice) for choice in ("no", "yes", *declared.choices)})
    if declared.kind is Kind.YES_NO:
        return YesNoInput()
    if declared.kind is Kind.CHOICE:
        blank = {"": ""} if declared.default is None else {}
        return ChoiceInput(blank | {choice: value_text.choice(choice) for choice in declared.choices})
    line = NameInput() if declared.kind is Kind.NAME else NamesInput() if declared.kind is Kind.NAMES else TextInput()
    line.setPlaceholderText(value_text.blank(declared))
    if declared.kind in _NARROW:
        line.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return line
