"""A spreadsheet-like grid: Qt's model, view and delegate over a ``Cells`` source. Widths are in pixels."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple, Protocol

from PySide6.QtCore import QAbstractTableModel, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from app.records import display
from app.records.faults import Fault, InputError
from app.ui.common import theme
from app.ui.core.context import AppContext
from app.ui.core.document import Document
from app.ui.core.guard import guarded
from app.ui.widgets.basics import Banner, button, column, plain_tip
from app.ui.widgets.panel import Panel
from app.ui.widgets.tables import RIGHT, ROOT, Index, Role, dress

_WIDTHS = (84, 190)  # of a column: the least and the most
_WIDEST_ROW_TITLE = 260
_COLUMNS_MEASURED = 300
_FEW_CELLS = 60
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class Cell(NamedTuple):
    """What one cell shows. A ``locked`` one cannot be edited."""

    text: str = ""
    implied: bool = False  # it follows from another cell, and is shown faintly
    locked: bool = False
    tip: str = ""


class Cells(Protocol):
    """The contents of a sheet at one moment."""

    @property
    def row_titles(self) -> Sequence[str]: ...

    @property
    def column_titles(self) -> Sequence[str]: ...

    def cell(self, row: int, column: int) -> Cell: ...

    def place(self, row: int, column: int) -> tuple[str, ...]:
        """Names a cell for the user, in a way that outlasts changes to the rows and columns."""

    def put(self, row: int, column: int, text: str) -> None:
        """Save what was typed, or raise ValueError with the cause."""


class _Model(QAbstractTableModel):
    refused_changed = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.cells: Cells | None = None
        self.refused: dict[Hashable, tuple[str, str]] = {}  # by place: the text typed, and a line on what is wrong

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.cells.row_titles) if self.cells and not parent.isValid() else 0

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.cells.column_titles) if self.cells and not parent.isValid() else 0

    @guarded
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        across = orientation is Qt.Orientation.Horizontal
        if role == Role.TextAlignmentRole and across:
            return RIGHT
        if self.cells is None or role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        titles = self.cells.column_titles if across else self.cells.row_titles
        title = titles[section] if section < len(titles) else ""
        return title if role == Role.DisplayRole else plain_tip(title)

    def flags(self, index: Index) -> Qt.ItemFlag:
        usable = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if self.cells and index.isValid() and not self.cells.cell(index.row(), index.column()).locked:
            return usable | Qt.ItemFlag.ItemIsEditable
        return usable

    @guarded
    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        assert self.cells is not None
        if role == Role.TextAlignmentRole:
            return RIGHT
        cell = self.cells.cell(index.row(), index.column())
        refused = self.refused.get(self.cells.place(index.row(), index.column())) if self.refused else None
        match role:
            case Role.DisplayRole | Role.EditRole:
                return refused[0] if refused else cell.text
            case Role.ForegroundRole if refused or cell.implied:
                return theme.colour("danger" if refused else "faint")
            case Role.BackgroundRole if refused or cell.locked:
                return theme.colour("danger_back" if refused else "window")
            case Role.ToolTipRole if refused or cell.tip:
                return plain_tip(refused[1] if refused else cell.tip)
        return None

    @guarded
    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        assert self.cells is not None
        place, text = self.cells.place(index.row(), index.column()), str(value).strip()
        self.refused.pop(place, None)
        try:
            if text != self.cells.cell(index.row(), index.column()).text:
                self.cells.put(index.row(), index.column(), text)
        except (ValueError, InputError) as error:
            self.refused[place] = (text, f"{', '.join(place)}: {error}")
        self.refused_changed.emit()
        return True


class _Typist(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        return QLineEdit(parent, alignment=RIGHT)

    @guarded
    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        # Qt would finish the cell a moment after Enter, and a quick typist's next digit would still land in it.
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.key() in _ENTER:
            view = self.parent()
            assert isinstance(view, QTableView)
            view.keyPressEvent(event)
            return True
        return super().eventFilter(editor, event)


class _View(QTableView):
    entered_row = Signal(int)  # Enter was pressed in this row; the cursor has moved down if it could

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        index = self.currentIndex()
        if event.key() in _ENTER:
            self.save_cell()
            self._advance()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and index.flags() & Qt.ItemFlag.ItemIsEditable:
            self.model().setData(index, "")
        else:
            super().keyPressEvent(event)

    def save_cell(self) -> None:
        """Finish the cell that is being typed."""
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def _advance(self) -> None:
        index = self.currentIndex()
        below = index.siblingAtRow(index.row() + 1)
        if below.isValid():
            self.setCurrentIndex(below)
        self.entered_row.emit(index.row())


class Sheet(QWidget):
    """Typing replaces a cell, Enter moves down, Delete clears. A refused entry stays in its cell, in red."""

    def __init__(self, name: str, parent: QWidget | None = None) -> None:
        """``name`` is for screen readers."""
        super().__init__(parent)
        self._model = _Model(self)
        self.view = _View(self)
        self.view.setModel(self._model)
        self.view.setItemDelegate(_Typist(self.view))
        dress(self.view, name)
        self.view.setProperty("role", "cells")
        self.view.setTabKeyNavigation(False)
        self.view.setCornerButtonEnabled(False)
        self.view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.view.verticalHeader().setMaximumWidth(_WIDEST_ROW_TITLE)
        for header in (self.view.horizontalHeader(), self.view.verticalHeader()):
            header.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.view.horizontalHeader().setDefaultSectionSize(_WIDTHS[1])
        self.refusal = Banner("danger", button("Discard", self._discard))
        self.setLayout(column(self.view, self.refusal))
        self.setFocusProxy(self.view)
        self._model.refused_changed.connect(self._show_refusal)

    def show_cells(self, cells: Cells) -> None:
        """Show new contents. The cursor stays in its cell if that is still there, and the keyboard is in it."""
        old, cursor = self._model.cells, self.view.currentIndex()
        is_in_use = cursor.isValid() and self.isAncestorOf(self.window().focusWidget() or self.window())
        if old and (old.row_titles, old.column_titles) == (cells.row_titles, cells.column_titles):
            self._model.cells = cells
            self.view.viewport().update()
            return
        self._model.beginResetModel()
        self._model.cells = cells
        self._model.endResetModel()
        for index, title in enumerate(cells.column_titles[:_COLUMNS_MEASURED]):
            width = self.fontMetrics().horizontalAdvance(title) + 26
            self.view.setColumnWidth(index, min(max(width, _WIDTHS[0]), _WIDTHS[1]))
        titles = old and is_in_use and (old.row_titles[cursor.row()], old.column_titles[cursor.column()])
        if titles and titles[0] in cells.row_titles and titles[1] in cells.column_titles:
            self.go_to(cells.row_titles.index(titles[0]), cells.column_titles.index(titles[1]))
        else:
            self.go_to(0, 0)

    def go_to(self, row: int, column: int) -> None:
        self.view.setCurrentIndex(self._model.index(row, column))

    def paste(self, block: Sequence[Sequence[str]], document: Document) -> None:
        """Type a block of texts from the cursor on, as one step. Raises InputError, saving none, if any is refused."""
        self.view.save_cell()
        cursor = self.view.currentIndex()
        top, left, width = max(cursor.row(), 0), max(cursor.column(), 0), max(map(len, block))
        room = (self._model.rowCount() - top, self._model.columnCount() - left)
        if len(block) > room[0] or width > room[1]:
            raise InputError(
                f"Nothing was pasted. These are {display.exact(len(block))} × {display.exact(width)} cells, "
                f"and from the cursor on there is room for {display.exact(room[0])} × {display.exact(room[1])}."
            )
        faults = []
        with document.together("paste") as show:
            for across in range(width):
                for down, texts in enumerate(block):
                    cells, at = self._model.cells, (top + down, left + across)
                    assert cells is not None
                    text, cell = texts[across] if across < len(texts) else "", cells.cell(*at)
                    try:
                        if not cell.locked and (text or not cell.implied) and text != cell.text:
                            cells.put(*at, text)
                    except ValueError as error:
                        faults.append(Fault(str(error), ", ".join(cells.place(*at)), value=text))
                    # The cells of one order depend on each other, and those of different stores do not.
                    if room[1] + left == 1 or len(block) * width <= _FEW_CELLS:
                        show()
                show()
            if faults:
                raise InputError([Fault("Nothing was pasted."), *faults])

    def unsaved(self) -> list[str]:
        return [line for _, line in self._model.refused.values()]

    def _discard(self) -> None:
        self._model.refused.clear()
        self._show_refusal()

    def _show_refusal(self) -> None:
        lines = self.unsaved()
        more = f" ({len(lines) - 1} more not saved.)" if len(lines) > 1 else ""
        self.refusal.say(f"Not saved. {lines[-1]}{more}" if lines else "")
        self.view.viewport().update()


class SheetPanel(Panel):
    """A panel built around a sheet."""

    def __init__(self, context: AppContext, sheet: Sheet) -> None:
        super().__init__(context)
        self.sheet = sheet

    def take_focus(self) -> None:
        self.sheet.setFocus()

    def flush(self) -> None:
        self.sheet.view.save_cell()

    def unsaved(self) -> list[str]:
        return self.sheet.unsaved()
