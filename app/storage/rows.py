"""Records to SQL rows and back. Values are converted a column at a time, which is what makes large tables quick."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from importlib import import_module
from operator import attrgetter
from typing import Any

import sqlalchemy as sa

from app.records import weekdays
from app.records.catalog import BY_NAME, TABLES
from app.records.columns import Column, Kind
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.record import R, Record, columns_of, records_of
from app.records.relations.references import following, renames_between
from app.records.settings import Settings
from app.storage.schema import EDITED, EDITS, SETTINGS, list_table_of, slots_of, table_of

_READERS: dict[Kind, Callable[[Any], Any]] = {
    Kind.NUMBER: Decimal,
    Kind.MONEY: Decimal,
    Kind.SHARE: Decimal,
    Kind.DATE: dt.date.fromisoformat,
    Kind.DAYS: weekdays.parse,
    Kind.YES_NO: bool,
}
_KEPT_AS_TEXT = frozenset(_READERS) - {Kind.YES_NO}
_NO_ROW = -1  # for a name that is nowhere; the foreign key then refuses it
_RAISE_COUNTER = sa.text(
    "INSERT INTO counters (name, value) VALUES (:name, :value) "
    "ON CONFLICT (name) DO UPDATE SET value = excluded.value WHERE counters.value < excluded.value"
)


def snapshot(connection: sa.Connection, since: Dataset | None = None) -> Dataset:
    """Every table but the orders, with the settings and the last ids.

    With an earlier snapshot, only the tables that were written to ``since`` are read. The others stay the same objects,
    but for new names in them. So do its order lines, unless any line was written: it then has none, and no days.
    """
    counters = read_counters(connection)
    revision, last_ids = counters.get(EDITS, 0), {kind: counters.get(kind.table, 0) for kind in TABLES}
    stale = touched(counters, since.revision if since else -1)
    data = replace(since or Dataset(), settings=read_settings(connection), last_ids=last_ids, revision=revision)
    renames: dict[str, dict[str, str]] = {}
    for kind in TABLES:
        if kind in stale:
            old, data = data[kind], data.with_rows(kind, () if kind is Order else read(connection, kind, data))
            renames[kind.table] = renames_between(old, data[kind]) if old and len(kind.key) == 1 else {}
        elif followed := following(data[kind], kind, renames):
            data = data.with_rows(kind, (followed.get(at) or row for at, row in enumerate(data[kind])))
    return replace(data, days=frozenset()) if Order in stale else data


def touched(counters: Mapping[str, int], revision: int) -> set[type[Record]]:
    """The tables that have been written to since that revision; all, if the project has had no such revision."""
    is_known = 0 <= revision <= counters.get(EDITS, 0)
    return {kind for kind in TABLES if not is_known or counters.get(EDITED + kind.table, 0) > revision}


def read(connection: sa.Connection, kind: type[R], data: Dataset, *conditions: sa.ColumnElement[bool]) -> list[R]:
    """The records that meet the conditions, in the order entered. ``data`` has the rows that they refer to.

    Raises KeyError if one refers to a row that ``data`` lacks.
    """
    table = table_of(kind)
    result = connection.execute(sa.select(table).where(*conditions).order_by(table.c.id))
    if not (found := result.all()):
        return []
    stored = dict(zip(result.keys(), zip(*found, strict=True), strict=True))
    fields: dict[str, Iterable[Any]] = {"id": stored["id"]}
    for column in columns_of(kind):
        if column.kind is Kind.NAMES:
            lists = _read_lists(connection, kind, column, data)
            fields[column.attribute] = [tuple(lists.get(each, ())) for each in stored["id"]]
        elif column.refers_to:
            fields[column.attribute] = _names(column, stored, data)
        else:
            reader, values = _READERS.get(column.kind, lambda value: value), stored[column.attribute]
            meanings = {value: column.default if value is None else reader(value) for value in set(values)}
            fields[column.attribute] = map(meanings.__getitem__, values)
    return records_of(kind, len(found), fields)


def write(connection: sa.Connection, kind: type[Record], records: Sequence[Record], ids: Sequence[int | None]) -> None:
    """Insert or update records under these ids. The rows that they refer to must have been written."""
    slots: dict[str, Sequence[Any]] = {"id": ids}
    for column in columns_of(kind):
        if column.kind is not Kind.NAMES:
            slots |= _stored(connection, column, list(map(attrgetter(column.attribute), records)))
    _upsert(connection, table_of(kind), slots)
    for column in (column for column in columns_of(kind) if column.kind is Kind.NAMES):
        table = list_table_of(kind, column)
        _for_each(connection, table.delete().where(table.c.owner == sa.bindparam("id")), ids)
        entries = [
            (owner, position, name)
            for owner, record in zip(ids, records, strict=True)
            for position, name in enumerate(getattr(record, column.attribute))
        ]
        if entries:
            owners, positions, names = zip(*entries, strict=True)
            _upsert(connection, table, {"owner": owners, "position": positions, **_stored(connection, column, names)})
    raise_counter(connection, kind.table, max(each or 0 for each in ids))


def delete(connection: sa.Connection, kind: type[Record], ids: Iterable[int | None]) -> None:
    """Remove the records with these ids."""
    table = table_of(kind)
    _for_each(connection, table.delete().where(table.c.id == sa.bindparam("id")), ids)


def release_names(connection: sa.Connection, kind: type[Record], ids: Iterable[int | None]) -> None:
    """Free the unique names of rows that are about to be written, so that two can swap theirs."""
    table = table_of(kind)
    if len(kind.key) == 1 and kind.key[0] in table.c:
        stand_in = sa.literal_column("' '").concat(sa.cast(table.c.id, sa.Text))  # no name starts with a space
        _for_each(
            connection, table.update().values({kind.key[0]: stand_in}).where(table.c.id == sa.bindparam("at")), ids
        )


def insert(connection: sa.Connection, table: sa.Table, stored: Sequence[Sequence[Any]]) -> None:
    """Add rows as they are stored, each with all of the table's columns."""
    if connection.dialect.name == "sqlite":
        _upsert(connection, table, dict(zip(table.c.keys(), zip(*stored, strict=True), strict=True)))
        return
    driver: Any = connection.connection.driver_connection
    names = ", ".join(f'"{column.name}"' for column in table.columns)
    with driver.cursor() as cursor, cursor.copy(f"COPY {table.name} ({names}) FROM STDIN") as copy:
        for row in stored:
            copy.write_row(row)


def read_counters(connection: sa.Connection) -> dict[str, int]:
    """See ``schema.COUNTERS``."""
    return {row.name: row.value for row in connection.exec_driver_sql("SELECT name, value FROM counters")}


def raise_counter(connection: sa.Connection, name: str, value: int) -> None:
    """Make a counter at least this."""
    connection.execute(_RAISE_COUNTER, {"name": name, "value": value})


def read_settings(connection: sa.Connection) -> Settings:
    """The settings. One that the file lacks has its default, and one that is unknown is passed over."""
    texts = {row.setting: row.value for row in connection.execute(sa.select(SETTINGS))}
    return Settings(**{column.attribute: column.parse(texts.get(column.header, "")) for column in columns_of(Settings)})


def write_settings(connection: sa.Connection, settings: Settings) -> None:
    """Write every known setting, and leave any other as it is."""
    columns = columns_of(Settings)
    texts = [column.spell(getattr(settings, column.attribute)) for column in columns]
    _upsert(connection, SETTINGS, {"setting": [column.header for column in columns], "value": texts})


def _names(column: Column, stored: Mapping[str, Sequence[int | None]], data: Dataset) -> list[str | None]:
    found = []
    for slot, table in zip(slots_of(column), column.refers_to, strict=True):
        names = {None: None} | {row.id: row.key_name for row in data[BY_NAME[table]]}
        found.append(list(map(names.__getitem__, stored[slot])))
    return found[0] if len(found) == 1 else [one or other for one, other in zip(*found, strict=True)]


def _read_lists(connection: sa.Connection, kind: type[Record], column: Column, data: Dataset) -> dict[int, list[Any]]:
    table = list_table_of(kind, column)
    found = connection.execute(sa.select(table).order_by(table.c.owner, table.c.position)).mappings().all()
    names = _names(column, {slot: [row[slot] for row in found] for slot in slots_of(column)}, data)
    lists: dict[int, list[Any]] = defaultdict(list)
    for row, name in zip(found, names, strict=True):
        lists[row["owner"]].append(name)
    return lists


def _stored(connection: sa.Connection, column: Column, values: Sequence[Any]) -> dict[str, Sequence[Any]]:
    """A field's values as the database keeps them, by SQL column."""
    if values.count(None) == len(values):
        return dict.fromkeys(slots_of(column), values)
    if column.kind in _KEPT_AS_TEXT:
        spell = column.spell if column.kind is Kind.DAYS else str
        return {column.attribute: [None if value is None else spell(value) for value in values]}
    if column.kind is Kind.YES_NO:
        return {column.attribute: [None if value is None else int(value) for value in values]}
    if not column.refers_to:
        return {column.attribute: values}
    homes: list[dict[str | None, int | None]] = []
    for target in map(BY_NAME.__getitem__, column.refers_to):
        table = table_of(target)
        homes.append({row[0]: row.id for row in connection.execute(sa.select(table.c[target.key[0]], table.c.id))})
    homes[0] |= dict.fromkeys(set(values).difference([None], *homes), _NO_ROW)
    return {slot: list(map(ids.get, values)) for slot, ids in zip(slots_of(column), homes, strict=True)}


def _upsert(connection: sa.Connection, table: sa.Table, slots: dict[str, Sequence[Any]]) -> None:
    # Plain tuples straight to the driver take a third of the time of dictionaries through SQLAlchemy's types. Binding
    # None is slow too, so a column that is blank throughout is left to be NULL.
    given = [c.name for c in table.columns if slots[c.name].count(None) < len(slots[c.name]) or not c.nullable]
    statement = import_module(f"sqlalchemy.dialects.{connection.dialect.name}").insert(table).inline()
    changes = {column.name: statement.excluded[column.name] for column in table.columns if not column.primary_key}
    upsert = statement.on_conflict_do_update(index_elements=list(table.primary_key), set_=changes)
    text = str(upsert.compile(connection, column_keys=given))
    connection.exec_driver_sql(text, list(zip(*(slots[name] for name in given), strict=True)))


def _for_each(connection: sa.Connection, statement: sa.Delete | sa.Update, ids: Iterable[int | None]) -> None:
    if rows := [(each,) for each in ids]:
        connection.exec_driver_sql(str(statement.compile(connection)), rows)
