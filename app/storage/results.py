"""Saved results, such as plans: JSON compressed by zlib, each under a version number for optimistic locking."""

import datetime as dt
import zlib
from collections.abc import Collection
from typing import NamedTuple, TypeVar, cast

import msgspec
import sqlalchemy as sa

from app.records.faults import InputError
from app.storage.schema import EARLIER_RESULTS, RESULTS

T = TypeVar("T")

KEPT_VERSIONS = 20  # earlier ones, of each result
KEPT_DAYS = 60  # after a result was last saved, its earlier versions go: years of them would outweigh all else


class Version(NamedTuple):
    """An earlier state of a result, and when that was saved."""

    number: int
    saved_at: dt.datetime


def packed(result: object) -> bytes | None:
    """A frozen dataclass as it is stored. None stands for one that was deleted."""
    return None if result is None else zlib.compress(msgspec.json.encode(result))


def unpacked(body: bytes | None, shape: type[T], kind: str, name: str) -> T | None:
    """Raises InputError, naming the result by ``kind`` and ``name``, unless it has that shape."""
    try:
        return None if body is None else msgspec.json.decode(zlib.decompress(body), type=shape)
    except (msgspec.DecodeError, zlib.error, TypeError) as error:
        raise InputError(f'The saved {kind} "{name}" cannot be read. Calculate it again.') from error


def latest(connection: sa.Connection, kind: str, name: str) -> tuple[int, bytes | None]:
    """Its version, which is 0 if there has never been one, and its body."""
    found = connection.execute(sa.select(RESULTS.c.version, RESULTS.c.body).filter_by(kind=kind, name=name)).first()
    return (found.version, found.body) if found else (0, None)


def version(connection: sa.Connection, kind: str, name: str) -> int:
    """As ``latest`` gives it, without reading the body."""
    return connection.scalar(sa.select(RESULTS.c.version).filter_by(kind=kind, name=name)) or 0


def latest_versions(connection: sa.Connection, names: Collection[str]) -> dict[tuple[str, str], int]:
    """Those of the results with these names, by kind and name."""
    query = sa.select(RESULTS.c.kind, RESULTS.c.name, RESULTS.c.version).where(RESULTS.c.name.in_(names))
    return {(kind, name): number for kind, name, number in connection.execute(query)}


def names(connection: sa.Connection, kind: str) -> list[str]:
    """Those of the results of a kind, sorted."""
    return sorted(connection.scalars(sa.select(RESULTS.c.name).filter_by(kind=kind).where(RESULTS.c.body.is_not(None))))


def versions(connection: sa.Connection, kind: str, name: str) -> list[Version]:
    """The earlier ones that are kept, the latest first."""
    table = EARLIER_RESULTS
    query = (
        sa.select(table.c.version, table.c.saved_at).filter_by(kind=kind, name=name).order_by(table.c.version.desc())
    )
    return [Version(number, dt.datetime.fromisoformat(text)) for number, text in connection.execute(query)]


def earlier(connection: sa.Connection, kind: str, name: str, version: int) -> bytes | None:
    """The body of an earlier version."""
    query = sa.select(EARLIER_RESULTS.c.body).filter_by(kind=kind, name=name, version=version)
    return cast(bytes | None, connection.scalar(query))


def write(connection: sa.Connection, kind: str, name: str, body: bytes | None, version: int, *, keeps: bool) -> None:
    """Save the version that follows the latest. With ``keeps``, that joins the earlier ones."""
    if keeps:
        present = sa.select(RESULTS).filter_by(kind=kind, name=name).where(RESULTS.c.body.is_not(None))
        connection.execute(EARLIER_RESULTS.insert().from_select(list(RESULTS.c.keys()), present))
        for old in versions(connection, kind, name)[KEPT_VERSIONS:]:
            connection.execute(EARLIER_RESULTS.delete().filter_by(kind=kind, name=name, version=old.number))
    now = dt.datetime.now(dt.UTC)
    saved_at = now.isoformat(timespec="seconds")
    connection.execute(RESULTS.delete().filter_by(kind=kind, name=name))
    connection.execute(RESULTS.insert().values(kind=kind, name=name, version=version, saved_at=saved_at, body=body))
    if keeps:
        _drop_earlier(connection, now - dt.timedelta(KEPT_DAYS))


def _drop_earlier(connection: sa.Connection, before: dt.datetime) -> None:
    """The earlier versions of the results that have not been saved since then."""
    table = EARLIER_RESULTS
    is_its_latest = (RESULTS.c.kind == table.c.kind) & (RESULTS.c.name == table.c.name)
    last_saved = sa.select(RESULTS.c.saved_at).where(is_its_latest).correlate(table).scalar_subquery()
    connection.execute(table.delete().where(last_saved < before.isoformat(timespec="seconds")))
