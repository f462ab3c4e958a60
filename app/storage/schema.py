"""The tables of a project, in a file or on a server, derived from the records' declarations.

Rows refer to each other by id. Foreign keys are checked when a transaction ends.
"""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from app.records.catalog import TABLES
from app.records.columns import Column, Kind
from app.records.record import Record, columns_of

_WHOLE = sa.Integer().with_variant(sa.BigInteger(), "postgresql")
_TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
# All else is text: SQLite's numbers are binary, and would not give a Decimal back exactly.
_TYPES: dict[Kind, Any] = {Kind.WHOLE: _WHOLE, Kind.YES_NO: _WHOLE, Kind.CLOCK: sa.Float}

METADATA = sa.MetaData()

SETTINGS = sa.Table(
    "settings",
    METADATA,
    sa.Column("setting", _TEXT, primary_key=True),
    sa.Column("value", _TEXT, nullable=False),
)

# By a table's name, the highest id that it has ever had, and after EDITED the last edit that wrote to it. Under EDITS
# and SAVES, how many edits have changed the tables, and how many the results.
COUNTERS = sa.Table(
    "counters",
    METADATA,
    sa.Column("name", _TEXT, primary_key=True),
    sa.Column("value", _WHOLE, nullable=False),
)
EDITS, SAVES, EDITED = "edits", "saves", "edited "

RESULTS, EARLIER_RESULTS = (
    sa.Table(
        name,
        METADATA,
        sa.Column("kind", _TEXT, primary_key=True),
        sa.Column("name", _TEXT, primary_key=True),
        sa.Column("version", _WHOLE, primary_key=name != "results", nullable=False),
        sa.Column("saved_at", _TEXT, nullable=False),
        sa.Column("body", sa.LargeBinary),
    )
    for name in ("results", "earlier_results")
)


def table_of(kind: type[Record]) -> sa.Table:
    """Where records of a kind are kept. Their ids give the order in which they were entered."""
    return METADATA.tables[kind.table]


def list_table_of(kind: type[Record], column: Column) -> sa.Table:
    """Where a column of several names is kept, a row for each name."""
    return METADATA.tables[f"{kind.table}_{column.attribute}"]


def slots_of(column: Column) -> tuple[str, ...]:
    """The SQL columns of a field. A foreign key has one target, so a name with several has a column for each."""
    if len(column.refers_to) > 1:
        return tuple(f"{column.attribute}_in_{table}_id" for table in column.refers_to)
    return (f"{column.attribute}_id" if column.refers_to else column.attribute,)


def _sql_columns(column: Column, *, unique: bool = False) -> Iterator[sa.Column[Any]]:
    slots = slots_of(column)
    nullable = len(slots) > 1 or not column.required
    if not column.refers_to:
        yield sa.Column(column.attribute, _TYPES.get(column.kind, _TEXT), nullable=nullable, unique=unique)
        return
    for slot, table in zip(slots, column.refers_to, strict=True):
        target = sa.ForeignKey(f"{table}.id", deferrable=True, initially="DEFERRED")
        yield sa.Column(slot, _WHOLE, target, nullable=nullable, index=True)


def _declare(kind: type[Record]) -> None:
    table = sa.Table(kind.table, METADATA, sa.Column("id", _WHOLE, primary_key=True))
    for column in columns_of(kind):
        if column.kind is Kind.NAMES:
            sa.Table(
                f"{kind.table}_{column.attribute}",
                METADATA,
                sa.Column("owner", _WHOLE, sa.ForeignKey(table.c.id, ondelete="CASCADE"), primary_key=True),
                sa.Column("position", _WHOLE, primary_key=True),
                *_sql_columns(column),
            )
        else:
            for each in _sql_columns(column, unique=kind.key == (column.attribute,)):
                table.append_column(each)


for _kind in TABLES:
    _declare(_kind)

_ORDERS = METADATA.tables["orders"]
NUMBER_KEY = sa.func.ltrim(sa.func.lower(_ORDERS.c.number), sa.literal_column("'0'"))  # as orders.number_key
sa.Index("ix_orders_date", _ORDERS.c.date)
_ORDERS.append_constraint(sa.Index("ix_orders_number", NUMBER_KEY))
for _date in (_ORDERS.c.first_date, _ORDERS.c.last_date):  # few lines have them. Naming PostgreSQL would load it
    sa.Index(f"ix_orders_{_date.name}", _date, sqlite_where=_date.is_not(None))
