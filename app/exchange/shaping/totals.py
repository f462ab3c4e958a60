"""Detects and drops aggregate rows: totals and subtotals, which are no records.

They are known by their label and by what they lack, not by their sums. A filling station called Total is kept if it has
other words in its row, or another table cites it.
"""

from collections.abc import Collection, Iterable, Iterator

from app.exchange.cells.grid import text_of
from app.exchange.cells.table import Field, Findings, Table
from app.exchange.detection.profiling import is_subtotal, is_total
from app.records.catalog import BY_NAME
from app.records.columns import NUMERIC, Kind
from app.records.dataset import Dataset
from app.records.record import fold
from app.records.settings import Settings

_WORDS = (Kind.TEXT, Kind.NAME, Kind.NAMES)


def without_totals(table: Table, tables: Collection[Table], data: Dataset, findings: Findings) -> Table:
    """A table without its totals and subtotals.

    ``tables`` are all those of this import, and ``data`` the records so far. They show which such words are names.
    """
    dropped: set[int] = set()
    for field in table.fields if table.kind is not Settings else ():
        if field.is_given:
            continue
        labels = set(filter(is_subtotal, set(field.cells)))
        if not labels:
            continue
        suspects = [index for index, cell in enumerate(field.cells) if cell in labels]
        if field is table.names:
            dropped.update(_among_names(table, field, suspects, tables, findings))
        else:
            dropped.update(_among_lines(table, field, suspects, data))
    return table.without(dropped) if dropped else table


def _among_names(
    table: Table, names: Field, suspects: list[int], tables: Collection[Table], findings: Findings
) -> Iterator[int]:
    """Where each row has a name, a total has no other words, and no table cites it."""
    name = table.name
    others = [field for other in tables if other.name != name for field in other.fields]
    cited = _folded(field for field in others if table.kind.table in field.column.refers_to)
    for index in suspects:
        words = [
            text_of(field.cells[index]) for field in table.fields if field.column.kind in _WORDS and not field.is_given
        ]
        if not cited.isdisjoint(map(fold, filter(None, words))) or sum(map(_has_letters, words)) > 1:
            continue
        if is_total(names.cells[index]):
            findings.warn("This looks like a row of totals, and is not used.", name, table.rows[index])
            yield index
        elif index == len(table.rows) - 1:
            message = f'"{names.cells[index]}" is read as a {table.kind.noun}. If it is a row of totals, remove it.'
            findings.warn(message, name, table.rows[index])


def _among_lines(table: Table, labels: Field, suspects: list[int], data: Dataset) -> Iterator[int]:
    """Among lines, as of orders, a total names nothing that exists and lacks something that a line needs."""
    known = {fold(row.key_name) for name in labels.column.refers_to for row in data[BY_NAME[name]]}
    is_filled_in = bool(table.across) or any(field.is_given for field in table.fields)  # so no row lacks anything
    needed = [field for field in table.fields if field.column.required and field.column.kind not in NUMERIC]
    for index in suspects:
        label = labels.cells[index]
        is_incomplete = any(field.cells[index] == "" for field in needed)
        if fold(text_of(label)) not in known and (is_incomplete or (is_filled_in and is_total(label))):
            yield index


def _folded(fields: Iterable[Field]) -> set[str]:
    return {fold(text_of(cell)) for field in fields for cell in set(field.cells)}


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))
