"""A table view of one table's rows, with filtering and sorting."""

from collections.abc import Collection, Sequence
from functools import partial
from operator import attrgetter
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QAbstractItemView, QWidget

from app.records.columns import NUMERIC, UNSEEN, Column, Kind
from app.records.record import Record
from app.ui.common import theme, value_text
from app.ui.common.drafts import fields_of, text_of
from app.ui.common.sort_filter import matching, ordered
from app.ui.widgets.tables import Heading, Table

_ROWS_MEASURED = 200
_LONGEST_LINE = 14


class RecordGrid(Table):
    """Shows the columns that hold something. A third click on a heading gives the order of entry again."""

    rearranged = Signal()

    def __init__(self, kind: type[Record], always: Collection[str], parent: QWidget) -> None:
        """``always`` names the attributes whose columns are shown even when they are blank."""
        super().__init__(kind.table, parent)
        self.flagged: Collection[int | None] = ()  # ids of rows with something unsaved
        self._kind, self._always = kind, always
        self._records: Sequence[Record] = ()
        self._sorted: Sequence[Record] = ()
        self._columns: list[Column] = []
        self._sort: tuple[Column, bool] | None = None  # and whether descending
        self._search = ""
        self._currency: str | None = None
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.make_sortable(self._sort_by)

    @property
    def records(self) -> Sequence[Record]:
        """Those that the search leaves, in the order shown."""
        return self.source.rows

    @property
    def columns_to_paste(self) -> Sequence[Column]:
        """What cells without headings are taken to be: the columns shown, or in an empty grid all."""
        return self._columns if self._records else [c for c in fields_of(self._kind) if c.group != UNSEEN]

    def show_records(self, records: Sequence[Record], hidden: Collection[str], currency: str | None) -> None:
        """``hidden`` names the groups of columns to leave out."""
        self._records, self._currency = records, currency
        self._columns = [c for c in fields_of(self._kind) if c.group not in hidden and self._is_used(c)]
        if self._sort and self._sort[0] not in self._columns:
            self._sort = None
        header = self.horizontalHeader()
        header.blockSignals(True)
        header.setSortIndicator(self._columns.index(self._sort[0]) if self._sort else -1, header.sortIndicatorOrder())
        header.blockSignals(False)
        self._arrange()

    def search(self, text: str) -> None:
        self._search = text
        self._fill()

    def pick_id(self, row_id: int | None) -> bool:
        """Select a row by its id, and say whether it is shown."""
        row = next((row for row, record in enumerate(self.records) if record.id == row_id), None)
        self.pick(row)
        return row is not None

    def pick_ids(self, row_ids: Collection[int | None]) -> None:
        self.pick_rows([row for row, record in enumerate(self.records) if record.id in row_ids])

    def selected_records(self) -> list[Record]:
        return [self.records[row] for row in self.selected_rows()]

    def _is_used(self, column: Column) -> bool:
        if column.required or column.attribute in self._always:
            return True
        return bool(set(map(attrgetter(column.attribute), self._records)) - {column.default})

    def _sort_by(self) -> None:
        section, order = self.horizontalHeader().sortIndicatorSection(), self.horizontalHeader().sortIndicatorOrder()
        self._sort = (self._columns[section], order is Qt.SortOrder.DescendingOrder) if section >= 0 else None
        self._arrange()

    def _arrange(self) -> None:
        self._sorted = ordered(self._records, *self._sort) if self._sort else self._records
        self._fill()

    def _fill(self) -> None:
        headings = [
            Heading(
                _heading(column),
                partial(self._text, column, self._decimals(column)),
                numeric=column.kind in NUMERIC or column.kind is Kind.CLOCK,
                icon=None if index else self._flag,
            )
            for index, column in enumerate(self._columns)
        ]
        self.fill(headings, matching(self._sorted, self._columns, self._search))
        self.rearranged.emit()

    def _text(self, column: Column, decimals: int, record: Any) -> str:
        if column.kind is Kind.NAME:
            return text_of(record, column)
        if column.kind is Kind.DAYS:
            return text_of(record, column) or "Every day"
        return value_text.shown(column, getattr(record, column.attribute), self._currency, decimals)

    def _decimals(self, column: Column) -> int:
        """Enough for the column's figures to line up, going by its first rows."""
        rows = self._records[:_ROWS_MEASURED] if column.kind in NUMERIC else ()
        return max(map(value_text.decimals_of, filter(None, map(attrgetter(column.attribute), rows))), default=0)

    def _flag(self, record: Any) -> QIcon | None:
        if record.id in self.flagged:
            return theme.icon("mdi6.alert-circle", "danger")
        return theme.icon("mdi6.map-marker-question", "warning") if getattr(record, "former_address", None) else None


def _heading(column: Column) -> str:
    """On two lines where that spares width: the unit below the label, or a long label broken in its middle."""
    spaces = [at for at, letter in enumerate(column.label) if letter == " "]
    if column.unit or not spaces or len(column.label) <= _LONGEST_LINE:
        return f"{column.label}\n{column.unit}".strip()
    at = min(spaces, key=lambda at: abs(2 * at - len(column.label)))
    return f"{column.label[:at]}\n{column.label[at + 1 :]}"
