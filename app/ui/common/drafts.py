"""Form validation with partial saves: the valid fields become a row, and the rest is kept as typed, with its cause."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from app.records.catalog import BY_NAME
from app.records.columns import Column, Kind
from app.records.dataset import Dataset
from app.records.integrity import objections
from app.records.record import Record, columns_of, fold
from app.ui.common import value_text


@dataclass(frozen=True, slots=True)
class Draft:
    """What was typed for a row but is not saved, and why, by attribute."""

    texts: Mapping[str, str] = field(default_factory=dict)
    faults: Mapping[str, str] = field(default_factory=dict)


def texts_of(kind: type[Record], record: Record | None) -> dict[str, str]:
    """What a form shows for a row. For a new one, defaults are left blank where a blank can be shown."""
    if record is None:
        ticked = (Kind.YES_NO, Kind.CHOICE)
        return {c.attribute: value_text.typed(c, c.default) if c.kind in ticked else "" for c in columns_of(kind)}
    return {c.attribute: value_text.typed(c, getattr(record, c.attribute)) for c in columns_of(kind)}


def settle(
    data: Dataset, kind: type[Record], old: Record | None, typed: Mapping[str, str]
) -> tuple[Record | None, Draft]:
    """Apply the changed texts to a row, or make a new one of them. Gives the row to save, if any, and the rest.

    ``old`` is the row, or None for a new one. ``typed`` holds the changed texts, by attribute.
    """
    values: dict[str, Any] = {}
    faults: dict[str, str] = {}
    for column in columns_of(kind):
        if old is None or column.attribute in typed:
            try:
                values[column.attribute] = _exact_names(
                    data, column, value_text.read(column, typed.get(column.attribute, ""))
                )
            except ValueError as error:
                faults[column.attribute] = str(error)
    required = {column.attribute for column in columns_of(kind) if column.required}
    while old is not None or required <= values.keys():
        record = kind(**values) if old is None else old.changed(**values)
        found = objections(data, record)
        if not found:
            return record, Draft({name: text for name, text in typed.items() if name not in values}, faults)
        faults = found | faults
        if values.keys().isdisjoint(found):  # a rule between fields: hold back the section that it is about
            groups = {column.group for column in columns_of(kind) if column.attribute in found}
            found = {column.attribute: "" for column in columns_of(kind) if column.group in groups}
        if values.keys().isdisjoint(found):
            break
        values = {name: value for name, value in values.items() if name not in found}
    return None, Draft(dict(typed), faults)


def _exact_names(data: Dataset, column: Column, value: Any) -> Any:
    """Names as their rows spell them, whatever the letter case typed. A store's code finds it too."""
    if not column.refers_to or not value:
        return value
    rows = [row for table in column.refers_to for row in data[BY_NAME[table]]]
    names = {fold(code): getattr(row, row.key[0]) for row in rows if (code := getattr(row, "code", None))}
    names |= {fold(getattr(row, row.key[0])): getattr(row, row.key[0]) for row in rows}
    if column.kind is Kind.NAMES:
        return tuple(dict.fromkeys(names.get(fold(name), name) for name in value))
    return names.get(fold(value), value)
