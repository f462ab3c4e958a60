"""A table's cells by column, each with the place where it stood."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from app.exchange.grid import Cell, text_of
from app.records.columns import Column
from app.records.faults import Fault
from app.records.record import Record


class Field(NamedTuple):
    """One column of cells."""

    column: Column
    cells: list[Cell]
    scale: Decimal = Decimal(1)  # brings a bare number to the column's unit


@dataclass(frozen=True, slots=True)
class Table:
    """Whatever shape a grid had, here each record has one index in ``rows`` and in every field."""

    kind: type[Record]
    rows: list[int]  # as a spreadsheet numbers them
    fields: list[Field]
    is_comma_separated: bool = False
    fixed_rows: dict[str, int] = field(default_factory=dict)  # by header, for cells that stood in a row of their own
    across: Field | None = None  # in a square table, the heading above each figure

    def fault(self, index: int, where: Field, message: str) -> Fault:
        """A fault in one cell."""
        is_figure = self.across and not where.column.refers_to
        column = text_of(self.across.cells[index]) if self.across and is_figure else where.column.header
        return self.locate(Fault(message, self.kind.table, self.rows[index], column, text_of(where.cells[index])))

    def locate(self, fault: Fault) -> Fault:
        """Move a record's fault to the row where its cell stood."""
        return replace(fault, row=self.fixed_rows[fault.column]) if fault.column in self.fixed_rows else fault

    def without(self, indices: set[int]) -> "Table":
        """A copy that lacks some records."""
        kept = [index for index in range(len(self.rows)) if index not in indices]
        fields = [each._replace(cells=[each.cells[index] for index in kept]) for each in self.fields]
        across = self.across and fields[self.fields.index(self.across)]
        return replace(self, rows=[self.rows[index] for index in kept], fields=fields, across=across)


@dataclass(slots=True)
class Findings:
    """All that the stages of one reading have to say."""

    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)  # see AmbiguityError

    def warn(self, message: str, table: str, row: int | None = None) -> None:
        self.warnings.append(str(Fault(message, table, row)))
