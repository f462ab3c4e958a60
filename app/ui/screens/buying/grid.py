"""The comparison as a grid: products down and suppliers across, in landed cost a unit."""

from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QWidget

from app.records.quantities import figure
from app.records.results.award import Award, GridRow
from app.records.results.award_columns import NEED, Column, grid_cell, grid_foot, grid_history
from app.ui.core.guard import guarded
from app.ui.widgets.basics import column, label
from app.ui.widgets.tables import Heading, Role, RowsModel, Table

_Row = GridRow | str  # a product, or the title of a row at the foot
_LEADING = 1  # columns before the suppliers'
_WIDEST_NAME = 200
_KEY = (
    "Landed cost a unit: ▾ is the lowest, and ✓ is awarded. "
    "Click a cost to give that product to that supplier, and again to take it back."
)


class _Products(RowsModel):
    """The products head the rows, so that they stay in sight beside many suppliers."""

    @guarded
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Vertical and role == Role.DisplayRole and section < len(self.rows):
            return row if isinstance(row := self.rows[section], str) else row.product
        return super().headerData(section, orientation, role)


class PriceGrid(QWidget):
    """Each supplier's total and coverage stand under its costs."""

    given = Signal(str, str)  # a supplier and a product

    def __init__(self) -> None:
        super().__init__()
        self._award: Award | None = None
        self.table = Table("Landed cost a unit, by product and supplier")
        self.table.source = _Products(self.table)
        self.table.setModel(self.table.source)
        self.table.setCornerButtonEnabled(False)
        self.table.verticalHeader().setMaximumWidth(_WIDEST_NAME)
        self.table.verticalHeader().setSectionsClickable(False)
        self.table.verticalHeader().show()
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        self.setLayout(column(self.table, label(_KEY, "hint", wrap=True), spacing=4))
        self.table.clicked.connect(self._chosen)
        for key in ("Return", "Enter", "Space"):
            shortcut = QShortcut(QKeySequence(key), self.table, context=Qt.ShortcutContext.WidgetShortcut)
            shortcut.activated.connect(self._pressed)

    def show_award(self, award: Award | None) -> None:
        """The cell in use and the scrolling stay as they are, so that one click can follow another."""
        self._award, table = award, self.table
        if award is None:
            table.fill([], [])
            return
        place, bars = table.currentIndex(), (table.horizontalScrollBar(), table.verticalScrollBar())
        row, across, scrolled = place.row(), place.column(), [bar.value() for bar in bars]
        # The order of the bids does not hang on the award, so no column moves under the pointer.
        headings: list[Heading[_Row]] = [
            _figures(NEED, award),
            *(_supplier(award, at) for at in range(len(award.bids))),
            *(_figures(each, award) for each in grid_history(award)),
        ]
        rows: list[_Row] = [*award.grid, *grid_foot(award)]
        table.fill(headings, rows)
        if row >= 0:
            table.setCurrentIndex(table.source.index(row, across))
        for bar, value in zip(bars, scrolled, strict=True):
            bar.setValue(value)

    def _pressed(self) -> None:
        self._chosen(self.table.currentIndex())

    def _chosen(self, index: QModelIndex) -> None:
        award, at = self._award, index.column() - _LEADING
        if award and 0 <= index.row() < len(award.grid) and 0 <= at < len(award.bids):
            row = award.grid[index.row()]
            if row.cells[at].unit_cost is not None:
                self.given.emit(award.bids[at].supplier, row.product)


def _figures(own: Column, award: Award) -> Heading[_Row]:
    return Heading(own.title, lambda row: "" if isinstance(row, str) else own.text(row, award.currency), numeric=True)


def _supplier(award: Award, at: int) -> Heading[_Row]:
    bid, foot = award.bids[at], grid_foot(award)

    def text(row: _Row) -> str:
        if isinstance(row, str):
            return foot[row](bid)
        cell = row.cells[at]
        return "✓ " * bool(cell.awarded) + "▾ " * cell.is_lowest + grid_cell(row, at, award.currency)

    def tone(row: _Row) -> str | None:
        if isinstance(row, str):
            return None
        cell = row.cells[at]
        return "link" if cell.awarded else "muted" if cell.unit_cost is None or cell.is_short else None

    def tip(row: _Row) -> str:
        if isinstance(row, str):
            return bid.reason
        cell = row.cells[at]
        return "\n".join(filter(None, (f"Awarded {figure(cell.awarded)}" if cell.awarded else "", cell.note)))

    return Heading(bid.supplier, text, numeric=True, tone=tone, tip=tip)
