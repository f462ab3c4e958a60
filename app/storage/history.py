"""Queries over all days' order lines. Each goes through an index, so none reads the whole history."""

import datetime as dt
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import sqlalchemy as sa

from app.records.dataset import Dataset
from app.records.dated.orders import DONE, Order, number_key
from app.records.delivery import Product, Store
from app.records.record import Record
from app.storage import rows
from app.storage.schema import NUMBER_KEY, table_of

_ORDERS = table_of(Order)
_VALUES_A_QUERY = 5000
_COLUMN_OF: dict[type[Record], sa.Column[Any]] = {Store: _ORDERS.c.store_id, Product: _ORDERS.c.product_id}
_LAST_LETTER = "\U0010ffff"


def dates(connection: sa.Connection) -> list[dt.date]:
    """Those that have lines, by a loose index scan: one look-up for each date."""
    steps = sa.select(sa.func.min(_ORDERS.c.date).label("date")).cte(recursive=True)
    following = sa.select(sa.func.min(_ORDERS.c.date)).where(_ORDERS.c.date > steps.c.date).scalar_subquery()
    steps = steps.union_all(sa.select(following).select_from(steps).where(steps.c.date.is_not(None)))
    return [dt.date.fromisoformat(text) for text in connection.scalars(sa.select(steps.c.date)) if text]


def lines(
    connection: sa.Connection,
    data: Dataset,
    days: Collection[dt.date],
    numbers: Collection[str],
    of: Collection[Record],
) -> list[Order]:
    """See ``dataset.History``."""
    wanted: list[tuple[sa.ColumnElement[Any], Sequence[object]]] = [
        *((column, [day.isoformat() for day in days]) for column in (_ORDERS.c.date, _ORDERS.c.first_date)),
        (NUMBER_KEY, list(set(map(number_key, numbers)))),
        (_ORDERS.c.id, [row.id for row in of if type(row) is Order]),
        *((column, [row.id for row in of if type(row) is kind]) for kind, column in _COLUMN_OF.items()),
    ]
    conditions = (column.in_(part) for column, values in wanted for part in _parts(values))
    return list({line.id: line for each in conditions for line in rows.read(connection, Order, data, each)}.values())


def waiting(connection: sa.Connection, data: Dataset, date: dt.date) -> list[Order]:
    """See ``dataset.History``."""
    may_wait = sa.select(_ORDERS.c.id, _ORDERS.c.date).where(_ORDERS.c.last_date >= date.isoformat())
    ids = [row.id for row in connection.execute(may_wait) if row.date < date.isoformat()]
    return [line for part in _parts(ids) for line in rows.read(connection, Order, data, _ORDERS.c.id.in_(part))]


def search(connection: sa.Connection, data: Dataset, start: str, of: Collection[Record], most: int) -> list[Order]:
    """Lines of any day whose number starts so, or that are of these stores or products: the latest ``most`` entered."""
    key = number_key(start)
    conditions = [sa.and_(NUMBER_KEY >= key, NUMBER_KEY < key + _LAST_LETTER)] if key else []  # noqa: SIM300
    for kind, column in _COLUMN_OF.items():
        conditions += (column.in_(part) for part in _parts([row.id for row in of if type(row) is kind]))
    latest = (sa.select(_ORDERS.c.id).where(each).order_by(_ORDERS.c.id.desc()).limit(most) for each in conditions)
    ids = sorted({each for query in latest for each in connection.scalars(query)})[-most:]
    return [line for part in _parts(ids) for line in rows.read(connection, Order, data, _ORDERS.c.id.in_(part))]


def is_in_history(connection: sa.Connection, row: Record, today: dt.date) -> bool:
    """Whether a store or a product has a line before today, or one that was delivered or has failed."""
    is_past = sa.or_(_ORDERS.c.date < today.isoformat(), _ORDERS.c.status.in_(DONE))
    return bool(connection.scalar(sa.select(sa.exists().where(_COLUMN_OF[type(row)] == row.id, is_past))))


def _parts(values: Sequence[object]) -> Iterator[Sequence[object]]:
    return (values[at : at + _VALUES_A_QUERY] for at in range(0, len(values), _VALUES_A_QUERY))
