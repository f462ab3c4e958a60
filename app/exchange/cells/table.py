"""Columnar tables of unparsed cells with their provenance, and the diagnostics of one import."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from app.exchange.cells.grid import Cell, text_of
from app.records.columns import Column
from app.records.faults import Fault
from app.records.record import Record

Values = dict[str, list[Any]]  # a table's parsed cells, by attribute
Progress = Callable[[str, float], None]  # what is being done, and the share of it that is. It may raise, to cancel


_MOST_DOUBTS = 20  # of one column


class Field(NamedTuple):
    """The ``cells`` that fill one ``column`` of a table, one for each record."""

    column: Column
    cells: list[Cell]
    unit: str = ""  # of a bare number, if it is not the column's own
    is_given: bool = False  # one value that the user gave for every row
    heading: str = ""  # as the file has it
    is_lenient: bool = False  # the plan can do without it, so a cell that cannot be read gets only a warning
    is_spare: bool = False  # it counts where the column's first field is blank
    is_inferred: bool = False  # see ``Meaning``
    clues: tuple[Cell, ...] = ()  # dates of another column, which may show whether the day or the month comes first


@dataclass(frozen=True, slots=True)
class Table:
    """Cells for records of one ``kind``, in long form: each record has one index in ``rows`` and in all ``fields``.

    ``is_comma_separated`` is a clue that the decimal mark is a point.
    """

    kind: type[Record]
    name: str  # of its file or sheet, for messages
    rows: list[int]  # as a spreadsheet numbers them
    fields: list[Field]
    is_comma_separated: bool = False
    fixed_rows: dict[str, int] = field(default_factory=dict)  # by header, for cells that stood in a row of their own
    across: Field | None = None  # in a square or wide table, the heading above each figure; those are the last field
    may_repeat: bool = False  # rows with one name are one record, as a store is beside each of its order lines
    only_fills: bool = False  # it gives what its records lack, and changes nothing
    zero_is_none: bool = False  # an order of nothing is no order
    has_local_codes: bool = False  # its codes only count its rows, and so mean nothing outside these files

    def field_of(self, attribute: str) -> Field | None:
        """The first field that fills a column."""
        return next((each for each in self.fields if each.column.attribute == attribute), None)

    @property
    def names(self) -> Field | None:
        """The field that tells the records apart, if one does."""
        found = {each.column.attribute: each for each in self.fields}
        return found.get(self.kind.key[0], found.get("code")) if len(self.kind.key) == 1 else None

    def fault(self, index: int, where: Field, message: str) -> Fault:
        """A fault in one cell: that of record ``index`` in the field ``where``."""
        value = text_of(where.cells[index])
        if where.is_given:
            return Fault(message, self.name, None, where.column.header, value)
        column = text_of(self.across.cells[index]) if self.across and where is self.fields[-1] else where.column.header
        return self.locate(Fault(message, self.name, self.rows[index], column, value))

    def locate(self, fault: Fault) -> Fault:
        """Move a record's fault to the file and the row where its cell stood."""
        return replace(fault, table=self.name, row=self.fixed_rows.get(fault.column or "", fault.row))

    def without(self, indices: set[int]) -> "Table":
        """A copy that lacks the records at these indices."""
        kept = [index for index in range(len(self.rows)) if index not in indices]
        fields = [each._replace(cells=[each.cells[index] for index in kept]) for each in self.fields]
        across = self.across and fields[self.fields.index(self.across)]
        return replace(self, rows=[self.rows[index] for index in kept], fields=fields, across=across)


@dataclass(frozen=True, slots=True)
class Corrections:
    """What the user has put right in one sheet, whose file stays as it is. Rows count from 1, and columns from 0."""

    cells: Mapping[tuple[int, int], str] = field(default_factory=dict)  # by row and column
    left_out: Mapping[int, str] = field(default_factory=dict)  # by row, what was wrong with it


@dataclass(slots=True)
class Findings:
    """What the stages of one import share: the diagnostics gathered so far, and the caller's choices.

    Any of ``faults`` refuses the import, and ``warnings`` do not. ``on_progress`` is called by ``report``.
    """

    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[Fault] = field(default_factory=list)  # those of the warnings that are about one cell
    left_open: set[str] = field(default_factory=set)  # questions, as below, that only lenient cells have raised
    corrections: Mapping[str, Corrections] = field(default_factory=dict)  # by the sheet's name
    questions: list[str] = field(default_factory=list)  # see AmbiguityError
    unread: set[str] = field(default_factory=set)  # the tables that are there, but have only given a fault
    on_progress: Progress | None = None
    names_unused: bool = True  # whether to warn of the columns that are not used, which a preview shows by itself
    adds_unknown: bool = False  # make the stores, products and suppliers that are named but not known
    adds_lines: bool = False  # order lines stand beside those that they would otherwise replace
    implies_lists: bool = False  # quotes stand for the products, and markets for the stores, if there are none
    unknown: dict[type[Record], set[str]] = field(default_factory=dict)  # their folded names, made or not

    def warn(self, message: str, table: str, row: int | None = None) -> None:
        """Add a warning about the file or sheet named ``table``. ``row`` counts from 1."""
        self.warnings.append(str(Fault(message, table, row)))

    def doubt(self, fault: Fault) -> None:
        """Warn of one cell, which the user may then correct."""
        self.doubts.append(fault)
        self.warnings.append(str(fault))

    def unreadable(self, table: Table, where: Field, causes: Mapping[Cell, str]) -> None:
        """Report the cells of a field that give no value. ``causes`` says why, for each distinct one."""
        if not where.is_lenient:
            cells = enumerate(where.cells if causes else ())
            self.faults += [table.fault(at, where, causes[cell]) for at, cell in cells if cell in causes]
            return
        for cell in list(causes)[:_MOST_DOUBTS]:
            self.doubt(table.fault(where.cells.index(cell), where, f"{causes[cell]} It is not used."))
        if len(causes) > _MOST_DOUBTS:
            self.warn(f'{len(causes) - _MOST_DOUBTS:,} more values under "{where.heading}" are not used.', table.name)

    def unused(self, message: str, table: str) -> None:
        """Warn of a column that is not used, if ``names_unused`` asks for that."""
        if self.names_unused:
            self.warn(message, table)

    def report(self, doing: str, share: float) -> None:
        """Pass on progress: what is being done, and its ``share`` from 0 to 1. The listener may raise, to cancel."""
        if self.on_progress:
            self.on_progress(doing, share)
