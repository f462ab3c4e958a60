"""Rows in memory refer to each other by name, so a new name is carried to them. The project file refers by id."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from app.records.catalog import TABLES
from app.records.columns import Column, Kind
from app.records.dataset import Dataset
from app.records.record import R, Record, columns_of
from app.records.relations.integrity import names_in

Renames = Mapping[str, Mapping[str, str | None]]  # by table and old name, the new one; None for a deleted row

_LABEL = re.compile(r"(.+?)(?:[\s#-]*(\d{1,6})| \(no\. (\d{1,6})\))", re.DOTALL)


def renames_between(before: Iterable[Record], after: Iterable[Record]) -> dict[str, str]:
    """The new names of the rows of one table that have one, by their old names. Rows are matched by id."""
    names = {row.id: row.key_name for row in after if len(row.key) == 1}
    pairs = ((row.key_name, names[row.id]) for row in before if row.id in names)
    return {old: new for old, new in pairs if old != new}


def renamed(data: Dataset, renames: Renames) -> Dataset:
    """With every reference following these new names. Tables that have none stay the same objects."""
    for kind in TABLES:
        if followed := following(data[kind], kind, renames):
            rows = (followed.get(at, row) for at, row in enumerate(data[kind]))
            data = data.with_rows(kind, filter(None, rows))
    return data


def following(rows: Iterable[R], kind: type[R], renames: Renames) -> dict[int, R | None]:
    """By position, what becomes of each row that refers to something renamed or deleted; None if it goes too.

    A list of names only loses a deleted name, and a column that ``outlives`` its target becomes blank.
    """
    outcomes: dict[int, R | None] = {}
    for column in columns_of(kind):
        own = {old: new for table in column.refers_to for old, new in renames.get(table, {}).items()}
        for at, row in enumerate(rows if own else ()):
            record = outcomes.get(at, row)
            if record is not None and not own.keys().isdisjoint(names_in(record, column)):
                outcomes[at] = _followed(record, column, own)
    return outcomes


def numbered(label: str, find: Callable[[str], str | None]) -> tuple[str, int | None] | None:
    """A vehicle's name, and which of them is meant: "Van 2" is the second Van, unless one is called just that.

    ``find`` gives the exact name for a text, or None.
    """
    if name := find(label):
        return name, None
    found = _LABEL.fullmatch(label)
    if found and (name := find(found[1])) and (number := int(found[2] or found[3])):
        return name, number
    return None


def number_column(kind: type[Record], column: Column) -> str | None:
    """The attribute that says which vehicle of its name this column means, if the table has one."""
    return next((c.attribute for c in columns_of(kind) if c.attribute == f"{column.attribute}_number"), None)


def _followed(record: R, column: Column, renames: Mapping[str, str | None]) -> R | None:
    names = tuple(filter(None, (renames.get(name, name) for name in names_in(record, column))))
    if not (names or column.kind is Kind.NAMES or column.outlives):
        return None
    change: dict[str, Any] = {column.attribute: names if column.kind is Kind.NAMES else next(iter(names), None)}
    if not names and (which := number_column(type(record), column)):
        change[which] = None
    return replace(record, **change)
