"""Copies a whole project between two databases of either kind, row for row as it is stored."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa

from app.storage import rows
from app.storage.schema import COUNTERS, METADATA, RESULTS, SETTINGS

_ROWS_A_STEP = 20_000
_RESULTS_A_STEP = 50


class Page(NamedTuple):
    """Some rows of a table, and the ``share`` of all rows that has been read with them."""

    table: sa.Table
    stored: Sequence[sa.Row[Any]]
    share: float


def is_blank(connection: sa.Connection) -> bool:
    """Whether a project has never had a row or a result. It may have settings."""
    counters = rows.read_counters(connection)
    has_rows = any(counters.get(name) for name in METADATA.tables)
    return not (has_rows or connection.scalar(sa.select(RESULTS.c.kind).limit(1)))


def read(connection: sa.Connection) -> Iterator[Page]:
    """All of a project's rows, each table after those that it refers to."""
    tables, done = METADATA.sorted_tables, 0
    total = sum(connection.scalar(sa.select(sa.func.count()).select_from(table)) or 0 for table in tables)
    for table in tables:
        for stored in _pages(connection, table):
            done += len(stored)
            yield Page(table, stored, done / total)


def write(connection: sa.Connection, pages: Iterable[Page], on_progress: Callable[[float], None] | None) -> None:
    """Fill a blank project. ``on_progress`` is given the share of the rows that is done."""
    for table in (SETTINGS, COUNTERS):
        connection.execute(table.delete())
    for page in pages:
        rows.insert(connection, page.table, page.stored)
        if on_progress:
            on_progress(page.share)


def _pages(connection: sa.Connection, table: sa.Table) -> Iterator[Sequence[sa.Row[Any]]]:
    """Keyset pagination, so that years of orders are never in memory at once."""
    key = list(table.primary_key)
    query = sa.select(table).order_by(*key).limit(_RESULTS_A_STEP if "body" in table.c else _ROWS_A_STEP)
    page = connection.execute(query).all()
    while page:
        yield page
        last = sa.tuple_(*(sa.literal(page[-1]._mapping[column], column.type) for column in key))
        page = connection.execute(query.where(sa.tuple_(*key) > last)).all()
