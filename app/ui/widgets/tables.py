"""Read-only tables of any values, in Qt's model/view style. Widths are in pixels."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Generic, TypeVar

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QModelIndex,
    QPersistentModelIndex,
    QSignalBlocker,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QIcon, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QTableView, QWidget

from app.ui.common import theme
from app.ui.core.guard import guarded
from app.ui.widgets.basics import plain_tip

T = TypeVar("T")
Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

ROOT = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter

_ROWS_MEASURED = 60
_PADDING = 19
_WIDEST = 280
_NARROWEST_NAME = 120


@dataclass(frozen=True, slots=True)
class Heading(Generic[T]):
    """A column: its title, and how to get each thing that a cell shows from the row's value."""

    title: str
    text: Callable[[T], str]
    numeric: bool = False
    tone: Callable[[T], str | None] | None = None  # a colour of the theme
    icon: Callable[[T], QIcon | None] | None = None
    tip: Callable[[T], str] | None = None


class RowsModel(QAbstractTableModel):
    """A lazy table model: cells are worked out only when they come into view, so the number of rows costs nothing."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.headings: Sequence[Heading[Any]] = ()
        self.rows: Sequence[Any] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    @guarded
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Horizontal and section < len(self.headings):
            if role == Role.DisplayRole:
                return self.headings[section].title
            if role == Role.TextAlignmentRole:
                return RIGHT if self.headings[section].numeric else LEFT
        return None

    @guarded
    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        heading, row = self.headings[index.column()], self.rows[index.row()]
        match role:
            case Role.DisplayRole:
                return heading.text(row)
            case Role.TextAlignmentRole:
                return RIGHT if heading.numeric else LEFT
            case Role.ForegroundRole if heading.tone and (tone := heading.tone(row)):
                return theme.colour(tone)
            case Role.DecorationRole if heading.icon:
                return heading.icon(row)
            case Role.ToolTipRole if heading.tip or not heading.numeric:
                return plain_tip((heading.tip or heading.text)(row))
        return None


class Table(QTableView):
    """Whole rows are selected. Columns fit their contents, and those of text share the room that is left."""

    picked = Signal()  # the user changed the selection

    def __init__(self, name: str, parent: QWidget | None = None) -> None:
        """``name`` is for screen readers."""
        super().__init__(parent)
        self.source = RowsModel(self)
        self.setModel(self.source)
        dress(self, name)
        self.setProperty("role", "rows")
        self.setShowGrid(False)
        self.setIconSize(QSize(16, 16))
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.horizontalHeader().setMinimumSectionSize(_PADDING)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionsClickable(False)
        self.selectionModel().selectionChanged.connect(self.picked)
        self._widths: list[int] = []

    def fill(self, headings: Sequence[Heading[T]], rows: Sequence[T], measured: int | None = None) -> None:
        """Show other rows, with none selected. Where cells are costly, only the first ``measured`` set the widths."""
        self._widths = []
        self.source.beginResetModel()
        self.source.headings, self.source.rows = headings, rows
        self.source.endResetModel()
        sample = rows[:measured] if measured else rows[:: max(len(rows) // _ROWS_MEASURED, 1)]
        width = self.fontMetrics().horizontalAdvance
        for heading in headings:
            icon = self.iconSize().width() + 6 if heading.icon and any(heading.icon(row) for row in sample) else 0
            texts = [width(heading.text(row)) + icon for row in sample]
            self._widths.append(min(max([*texts, *map(width, heading.title.split("\n"))]) + _PADDING, _WIDEST))
        self._share_width()

    def make_sortable(self, sort: Callable[[], None]) -> None:
        """A click on a heading moves the header's sort indicator and calls ``sort``. A third click clears it."""
        header = self.horizontalHeader()
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.sectionPressed.disconnect()  # which would select the whole column
        header.sortIndicatorChanged.connect(sort)

    def selected_rows(self) -> list[int]:
        ranges = self.selectionModel().selection()
        return sorted(
            {row for i in range(ranges.count()) for row in range(ranges.at(i).top(), ranges.at(i).bottom() + 1)}
        )

    def pick(self, row: int | None) -> None:
        """Select a row, or none, without announcing it."""
        with QSignalBlocker(self):
            if row is None:
                self.selectionModel().clear()
            else:
                across = self.horizontalScrollBar().value()
                flags = self.selectionModel().SelectionFlag
                self.selectionModel().setCurrentIndex(self.source.index(row, 0), flags.ClearAndSelect | flags.Rows)
                self.horizontalScrollBar().setValue(across)

    def pick_rows(self, rows: Sequence[int]) -> None:
        """Select several, given from the top down, without announcing it."""
        self.pick(rows[0] if rows else None)
        selection = QItemSelection()
        for _, pairs in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
            run = [row for _, row in pairs]
            selection.select(self.source.index(run[0], 0), self.source.index(run[-1], self.source.columnCount() - 1))
        with QSignalBlocker(self):
            self.selectionModel().select(selection, self.selectionModel().SelectionFlag.ClearAndSelect)

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self.activated.emit(self.currentIndex())
        elif event.key() in (Qt.Key.Key_Down, Qt.Key.Key_Up) and not self.selectionModel().hasSelection():
            self.selectRow(max(self.currentIndex().row(), 0))
        else:
            super().keyPressEvent(event)

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _share_width(self) -> None:
        if not (widths := list(self._widths)):
            return
        texts = [at for at, each in enumerate(self.source.headings) if not each.numeric and widths[at] > _PADDING]
        spare = self.viewport().width() - sum(widths)
        if spare > 0:
            for index in texts:
                widths[index] += spare // len(texts)
        elif texts:
            # Shortened texts are better than a scroll bar. The first column names the row, so it gives way last.
            slack = {index: max(widths[index] - _NARROWEST_NAME, 0) for index in texts}
            for index in (
                sorted(slack, key=lambda index: (index == 0, -slack[index])) if sum(slack.values()) >= -spare else ()
            ):
                given = min(slack[index], -spare)
                widths[index], spare = widths[index] - given, spare + given
        for index, width in enumerate(widths):
            self.setColumnWidth(index, width)


class WrappedTable(Table):
    """For sentences: long texts share the width, and rows grow to hold them."""

    def __init__(self, name: str, parent: QWidget | None = None) -> None:
        super().__init__(name, parent)
        self.setWordWrap(True)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setMinimumSectionSize(self.verticalHeader().defaultSectionSize())
        self.verticalScrollBar().valueChanged.connect(self._fit_rows)

    def _share_width(self) -> None:
        long = [index for index, width in enumerate(self._widths) if width == _WIDEST]
        if not long:
            super()._share_width()
        else:
            room = self.viewport().width() - sum(width for width in self._widths if width < _WIDEST)
            for index, width in enumerate(self._widths):
                self.setColumnWidth(index, max(room // len(long), _NARROWEST_NAME) if index in long else width)
        self._fit_rows()

    def _fit_rows(self) -> None:
        top = max(self.rowAt(0), 0)
        for row in range(top, min(top + _ROWS_MEASURED, len(self.source.rows))):
            self.setRowHeight(row, self.sizeHintForRow(row) + 8)


def dress(view: QTableView, name: str) -> None:
    """Give a table the common look, and a name for screen readers."""
    view.setObjectName("table")
    view.setAccessibleName(name)
    view.setWordWrap(False)
    view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 11)
