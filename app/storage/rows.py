"""Records to SQL rows and back. Values are converted a column at a time, which is what makes large tables quick."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from operator import attrgetter
from typing import Any

import sqlalchemy as sa

from app.records.catalog import BY_NAME
from app.records.columns import Column, Kind
from app.records.record import Record, columns_of
from app.records.settings import Settings
from app.storage.schema import SETTINGS, list_table_of, slots_of, table_of

_READERS: dict[Kind, Callable[[Any], Any]] = {
    Kind.NUMBER: Decimal,
    Kind.MONEY: Decimal,
    Kind.SHARE: Decimal,
    Kind.DATE: dt.date.fromisoformat,
    Kind.YES_NO: bool,
}
_KEPT_AS_TEXT = frozenset(_READERS) - {Kind.YES_NO}


def read(connection: sa.Connection, kind: type[Record]) -> tuple[Record, ...]:
    """A table's records, in the order entered."""
    table = table_of(kind)
    plain = [column for column in columns_of(kind) if column.kind is not Kind.NAMES]
    query = sa.select(table.c.id, *(_value_of(table, column) for column in plain)).order_by(table.c.id)
    found = connection.execute(query).all()
    if not found:
        return ()
    ids, *stored = zip(*found, strict=True)
    fields: dict[str, Iterable[Any]] = {"id": ids}
    for column, values in zip(plain, stored, strict=True):
        reader = _READERS.get(column.kind, lambda value: value)
        meanings = {value: column.default if value is None else reader(value) for value in set(values)}
        fields[column.attribute] = map(meanings.__getitem__, values)
    for column in columns_of(kind):
        if column.kind is Kind.NAMES:
            lists = _read_lists(connection, kind, column)
            fields[column.attribute] = [tuple(lists.get(each, ())) for each in ids]
    return tuple(kind(**dict(zip(fields, row, strict=True))) for row in zip(*fields.values(), strict=True))


def insert(connection: sa.Connection, kind: type[Record], records: Sequence[Record], ids: Sequence[int | None]) -> None:
    """Write records under these ids. The rows that they refer to must have been written."""
    slots: dict[str, Sequence[Any]] = {"id": ids}
    for column in columns_of(kind):
        if column.kind is not Kind.NAMES:
            slots |= _stored(connection, column, list(map(attrgetter(column.attribute), records)))
    _insert_many(connection, table_of(kind), slots)
    for column in columns_of(kind):
        if column.kind is Kind.NAMES:
            entries = [
                (owner, position, name)
                for owner, record in zip(ids, records, strict=True)
                for position, name in enumerate(getattr(record, column.attribute))
            ]
            if entries:
                owners, positions, names = zip(*entries, strict=True)
                slots = {"owner": owners, "position": positions, **_stored(connection, column, names)}
                _insert_many(connection, list_table_of(kind, column), slots)


def delete(connection: sa.Connection, kind: type[Record], records: Sequence[Record]) -> None:
    """Remove records by their ids."""
    table = table_of(kind)
    statement = table.delete().where(table.c.id == sa.bindparam("id")).compile(connection)
    connection.exec_driver_sql(str(statement), [(record.id,) for record in records])


def read_settings(connection: sa.Connection) -> Settings:
    """The settings. One that the file lacks has its default, and one that is unknown is passed over."""
    texts = {row.setting: row.value for row in connection.execute(sa.select(SETTINGS))}
    return Settings(**{column.attribute: column.parse(texts.get(column.header, "")) for column in columns_of(Settings)})


def write_settings(connection: sa.Connection, settings: Settings) -> None:
    """Write every known setting, and leave any other as it is."""
    texts = [
        {"setting": column.header, "value": column.spell(getattr(settings, column.attribute))}
        for column in columns_of(Settings)
    ]
    connection.execute(SETTINGS.insert().prefix_with("OR REPLACE"), texts)


def _value_of(table: sa.Table, column: Column) -> sa.ColumnElement[Any]:
    slots = [table.c[slot] for slot in slots_of(column)]
    return sa.func.coalesce(*slots) if len(slots) > 1 else slots[0]


def _read_lists(connection: sa.Connection, kind: type[Record], column: Column) -> dict[int, list[str]]:
    table = list_table_of(kind, column)
    lists: dict[int, list[str]] = defaultdict(list)
    for owner, name in connection.execute(
        sa.select(table.c.owner, _value_of(table, column)).order_by(table.c.owner, table.c.position)
    ):
        lists[owner].append(name)
    return lists


def _stored(connection: sa.Connection, column: Column, values: Sequence[Any]) -> dict[str, Sequence[Any]]:
    """A field's values as SQLite keeps them, by SQL column."""
    if column.kind in _KEPT_AS_TEXT:
        return {column.attribute: [None if value is None else str(value) for value in values]}
    slots = slots_of(column)
    if len(slots) == 1:
        return {slots[0]: values}
    homes: dict[str, str] = {}
    for slot, table in zip(slots, column.refers_to, strict=True):
        target = BY_NAME[table]
        homes |= dict.fromkeys(connection.scalars(sa.select(table_of(target).c[target.key[0]])), slot)
    # A name that is nowhere goes in the first column, whose foreign key then refuses it.
    return {slot: [value if homes.get(value, slots[0]) == slot else None for value in values] for slot in slots}


def _insert_many(connection: sa.Connection, table: sa.Table, slots: dict[str, Sequence[Any]]) -> None:
    # Plain tuples straight to the driver take a third of the time of dictionaries through SQLAlchemy's types.
    rows = list(zip(*(slots[column.name] for column in table.columns), strict=True))
    connection.exec_driver_sql(str(table.insert().compile(connection)), rows)
