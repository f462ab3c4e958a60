"""Rows of totals, which are no records. A filling station called Total is one."""

import re
from collections.abc import Iterable

from app.exchange.grid import Cell, text_of
from app.exchange.table import Findings, Table
from app.records.columns import NUMERIC, Kind
from app.records.record import fold

_WORD = r"(?:(?:grand|sub)[ -]?)?(?:totals?|totales|sum|suma|jumlah)"
_TOTAL = re.compile(rf"{_WORD}(?: general)?\W*", re.IGNORECASE)
_SUBTOTAL = re.compile(rf"{_WORD}\b.*|.*\b{_WORD}\W*", re.IGNORECASE)  # "Total for Monday", "Corner Shop Total"
_WORDS = (Kind.TEXT, Kind.NAME, Kind.NAMES)


def is_total(cell: Cell) -> bool:
    """Whether a cell says "Total" and no more."""
    return isinstance(cell, str) and len(cell) < 30 and bool(_TOTAL.fullmatch(cell))


def without_totals(table: Table, tables: Iterable[Table], findings: Findings) -> Table:
    """Drop a table's totals and subtotals. The other tables show which such words are really names."""
    if table.across or table.fixed_rows:
        return table
    dropped: set[int] = set()
    for field in table.fields:
        labels = {c for c in set(field.cells) if isinstance(c, str) and len(c) < 200 and _SUBTOTAL.fullmatch(c)}
        is_own_name = (field.column.attribute,) == table.kind.key
        if labels and (is_own_name or field.column.refers_to):
            names = _names_elsewhere(table, field.column.refers_to, tables)
            labels = {label for label in labels if fold(label) not in names and (is_total(label) or not is_own_name)}
        for index in (index for index, cell in enumerate(field.cells) if cell in labels) if labels else ():
            others = [(other.column, other.cells[index]) for other in table.fields if other is not field]
            if is_own_name:
                if any(column.kind in _WORDS and re.search(r"[^\d\s.,]", text_of(cell)) for column, cell in others):
                    continue
                findings.warn("This looks like a row of totals, and is not used.", table.kind.table, table.rows[index])
                dropped.add(index)
            elif any(column.required and column.kind not in NUMERIC and cell == "" for column, cell in others):
                dropped.add(index)
    return table.without(dropped) if dropped else table


def _names_elsewhere(table: Table, targets: tuple[str, ...], tables: Iterable[Table]) -> set[str]:
    """The names in the tables that a column refers to; or, with no targets, the names by which others cite this one."""
    names: set[str] = set()
    for other in tables:
        for field in other.fields:
            is_target = other.kind.table in targets and field.column.attribute in other.kind.key
            if is_target or (not targets and table.kind.table in field.column.refers_to):
                cells = {cell for cell in field.cells if not targets or isinstance(cell, str)}
                names.update(fold(text_of(cell)) for cell in cells)
    return names
