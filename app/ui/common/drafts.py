"""Form validation with partial saves: the valid fields become a row, and the rest is kept as typed, with its cause."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from app.records.catalog import BY_NAME
from app.records.columns import Column, Kind
from app.records.dataset import Dataset
from app.records.days.archive import is_archived
from app.records.delivery import Product, Store
from app.records.namesakes import told_apart
from app.records.record import Record, columns_of, fold
from app.records.relations.integrity import objections
from app.records.relations.references import number_column, numbered
from app.ui.common import value_text


@dataclass(frozen=True, slots=True)
class Draft:
    """What was typed for a row but is not saved, and why, by attribute."""

    texts: Mapping[str, str] = field(default_factory=dict)
    faults: Mapping[str, str] = field(default_factory=dict)


class Changes(NamedTuple):
    """Rows to ``save`` and to ``delete`` in one step, and a ``note`` for the user on what that does."""

    save: Sequence[Record] = ()
    delete: Sequence[Record] = ()
    note: str = ""


class Refused(ValueError):
    """A field, named by its ``attribute``, cannot be saved as it is."""

    def __init__(self, attribute: str, cause: str) -> None:
        super().__init__(cause)
        self.attribute = attribute


def texts_of(kind: type[Record], record: Record | None) -> dict[str, str]:
    """What a form shows for a row. For a new one, defaults are left blank where a blank can be shown."""
    if record is None:
        ticked = (Kind.YES_NO, Kind.CHOICE)
        return {c.attribute: value_text.typed(c, c.default) if c.kind in ticked else "" for c in columns_of(kind)}
    return {c.attribute: text_of(record, c) for c in columns_of(kind)}


def fields_of(kind: type[Record]) -> list[Column]:
    """The columns that are typed. Which vehicle of a name is meant is typed with that name, as "Van 2"."""
    merged = {number_column(kind, column) for column in columns_of(kind) if column.kind is Kind.NAME}
    return [column for column in columns_of(kind) if column.attribute not in merged]


def text_of(record: Record, column: Column) -> str:
    """What a form shows in one of ``fields_of``."""
    text = value_text.typed(column, getattr(record, column.attribute))
    which = number_column(type(record), column) if column.kind is Kind.NAME else None
    return f"{text} {number}" if text and which and (number := getattr(record, which)) else text


def settle(
    data: Dataset, kind: type[Record], old: Record | None, typed: Mapping[str, str]
) -> tuple[list[Record], Draft]:
    """Apply the changed texts to a row, or make a new one of them. Gives the rows to save, if any, and the rest.

    ``old`` is the row, or None for a new one. ``typed`` holds the changed texts, by attribute. The row comes first, and
    after it any namesake that must now be told apart from it.
    """
    values: dict[str, Any] = {}
    faults: dict[str, str] = {}
    typed = value_text.spread(kind, typed, old)
    for column in fields_of(kind):
        text = typed.get(column.attribute)
        if text is not None or old is None:
            try:
                values |= _values(data, kind, column, text or "", old)
            except ValueError as error:
                faults[column.attribute] = str(error)
    required = {column.attribute for column in columns_of(kind) if column.required}
    while old is not None or required <= values.keys():
        record, *namesakes = _told_apart(data, kind(**values) if old is None else old.changed(**values))
        marked = {row.id: row for row in namesakes}
        found = objections(data.with_rows(kind, (marked.get(x.id, x) for x in data[kind])) if marked else data, record)
        if not found:
            return [record, *namesakes], Draft({n: text for n, text in typed.items() if n not in values}, faults)
        faults = found | _taken_by_archived(data, record, found) | faults
        if values.keys().isdisjoint(found):  # a rule between fields: hold back the section that it is about
            groups = {column.group for column in columns_of(kind) if column.attribute in found}
            found = {column.attribute: "" for column in columns_of(kind) if column.group in groups}
        if values.keys().isdisjoint(found):
            break
        values = {name: value for name, value in values.items() if name not in found}
    return [], Draft(dict(typed), faults)


def with_field(data: Dataset, rows: Sequence[Record], column: Column, text: str) -> list[Record]:
    """Each row with this text in one column, which is no part of a key. Raises ValueError with the cause."""
    values = _values(data, type(rows[0]), column, text, None)
    changed = [row.changed(**values) for row in rows]
    for at, row in enumerate(changed):  # what it refers to is the same for all, and slow to check
        if causes := [fault.message for fault in row.faults()] if at else list(objections(data, row).values()):
            raise ValueError(f"{name_of(row)}: {value_text.with_labels(type(row), causes[0])}")
    return changed


def name_of(record: Record) -> str:
    """What to call a row in a message."""
    columns = (
        column for attribute in record.key for column in columns_of(type(record)) if column.attribute == attribute
    )
    parts = (value_text.typed(column, getattr(record, column.attribute)) for column in columns)
    return " – ".join(filter(None, parts)) or f"the {record.noun}"


def _values(data: Dataset, kind: type[Record], column: Column, text: str, old: Record | None) -> dict[str, Any]:
    """By attribute. Names are as their rows spell them, whatever was typed: a code, or "van 2" for a second Van."""
    value = value_text.read(column, text)
    which = number_column(kind, column) if column.kind is Kind.NAME else None
    if not column.refers_to or not value:
        return {column.attribute: value} | ({which: None} if which else {})
    rows = [row for table in column.refers_to for row in data[BY_NAME[table]]]
    known = {fold(code): row for row in rows if (code := getattr(row, "code", None))}
    known |= {fold(row.key_name): row for row in rows}
    before = getattr(old, column.attribute, None) or ()

    def find(name: str) -> str | None:
        if (row := known.get(fold(name))) is None:
            return None
        exact = row.key_name
        if is_archived(row) and exact not in (before if isinstance(before, tuple) else (before,)):
            raise ValueError(f'"{exact}" is archived. Restore it under {row.table.capitalize()} first.')
        return exact

    if column.kind is Kind.NAMES:
        return {column.attribute: tuple(dict.fromkeys(find(name) or name for name in value))}
    if which and (found := numbered(value, find)):
        if found[1] and found[1] > (owned := getattr(known[fold(found[0])], "count", found[1])) > 0:
            raise ValueError(f'There is no "{value}": the fleet has {owned} of that name.')
        return {column.attribute: found[0], which: found[1]}
    return {column.attribute: find(value) or value}


def _told_apart(data: Dataset, record: Record) -> list[Record]:
    if not isinstance(record, Store | Product):
        return [record]
    others = [row for row in data[type(record)] if row.id != record.id]
    marked = {row.id: row for row in told_apart([*others, record], {record.id})}
    return [marked.pop(record.id, record), *marked.values()]


def _taken_by_archived(data: Dataset, record: Record, faults: Mapping[str, str]) -> dict[str, str]:
    """An archived row is out of sight, so a clash with one says where it is."""
    return {
        attribute: f"An archived {record.noun} has this {attribute}. Restore it with “Show archived”, or give another."
        for attribute in faults.keys() & {"name", "code"}
        for row in data[type(record)]
        if is_archived(row) and row.id != record.id
        if fold(getattr(row, attribute) or "") == fold(getattr(record, attribute) or "")
    }
