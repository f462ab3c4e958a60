"""Copies a whole project between two databases of either kind, row for row as it is stored."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import sqlalchemy as sa

from app.storage import rows
from app.storage.schema import COUNTERS, METADATA, RESULTS, SETTINGS

_ROWS_A_STEP = 20_000
_RESULTS_A_STEP = 50


def is_blank(connection: sa.Connection) -> bool:
    """Whether a project has never had a row or a result. It may have settings."""
    counters = rows.read_counters(connection)
    has_rows = any(counters.get(name) for name in METADATA.tables)
    return not (has_rows or connection.scalar(sa.select(RESULTS.c.kind).limit(1)))


def copy(source: sa.Connection, target: sa.Connection, on_progress: Callable[[float], None] | None) -> None:
    """Fill a blank project, each inside a transaction. ``on_progress`` is given the share of the rows that is done."""
    for table in (SETTINGS, COUNTERS):
        target.execute(table.delete())
    tables, done = METADATA.sorted_tables, 0
    total = sum(source.scalar(sa.select(sa.func.count()).select_from(table)) or 0 for table in tables)
    for table in tables:
        for page in _pages(source, table):
            rows.insert(target, table, page)
            done += len(page)
            if on_progress:
                on_progress(done / total)


def _pages(connection: sa.Connection, table: sa.Table) -> Iterator[Sequence[sa.Row[Any]]]:
    """Keyset pagination, so that years of orders are never in memory at once."""
    key = list(table.primary_key)
    query = sa.select(table).order_by(*key).limit(_RESULTS_A_STEP if "body" in table.c else _ROWS_A_STEP)
    page = connection.execute(query).all()
    while page:
        yield page
        last = sa.tuple_(*(sa.literal(page[-1]._mapping[column], column.type) for column in key))
        page = connection.execute(query.where(sa.tuple_(*key) > last)).all()
