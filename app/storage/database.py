"""What a link to a database offers, and SQLite connections with real transactions, foreign keys and plain errors."""

import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Literal, Protocol

import sqlalchemy as sa

from app.files import SQLITE_HEADER
from app.records.faults import InputError
from app.storage.address import Location

APPLICATION_ID = b"KUNG"  # in the file's header; it tells a project from any other SQLite database
BROKEN_KEY = "was not changed: a name would be there twice, or would refer to nothing"

_APPLICATION_ID_AT = 68
_SECONDS_TO_WAIT_FOR_A_LOCK = 3
_CACHE_KB = 128_000  # at most

_CAUSES = {
    sqlite3.SQLITE_READONLY: "cannot be changed: the file or its folder is read-only, or it was moved",
    sqlite3.SQLITE_FULL: "could not be saved: the disk is full",
    sqlite3.SQLITE_BUSY: "is in use by another program. Try again in a moment",
    sqlite3.SQLITE_CANTOPEN: "cannot be opened for writing. Check that its folder exists and is not read-only",
    sqlite3.SQLITE_IOERR: "could not be read or written. Check that its disk has room, and is connected",
    sqlite3.SQLITE_CONSTRAINT: BROKEN_KEY,
}


class Link(Protocol):
    """One connection to a project's database. Its methods raise InputError."""

    is_read_only: bool
    is_lost: bool

    @property
    def is_closed(self) -> bool: ...

    def close(self) -> None: ...

    def heal(self) -> None:
        """Connect again, if the connection ``is_lost``."""

    def back_up(self) -> None:
        """Add a copy to the rotating backups, if there are such."""

    def transaction(self, *, writes: bool = False, is_long: bool = False) -> AbstractContextManager[sa.Connection]:
        """All or nothing. Only one that ``writes`` runs at a time; one that ``is_long`` may keep a server silent."""


class Unsound(InputError):
    """The file is not, or is no longer, a whole project. A backup may be."""


def newer(location: Location) -> InputError:
    """The error for a project of a format that is not known yet."""
    return InputError(f'"{location}" was saved by a newer Kunang. Update Kunang to open it.')


def damaged(path: Location) -> Unsound:
    """The error for a project whose contents cannot be trusted."""
    return Unsound(f'"{path}" is damaged, and was left as it is. The window offers its backups, if it has any.')


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn what goes wrong with a file into an InputError that names it."""
    try:
        yield
    except (sa.exc.DBAPIError, sqlite3.Error) as error:
        original = error.orig if isinstance(error, sa.exc.DBAPIError) else error
        if isinstance(original, sqlite3.ProgrammingError):
            raise
        cause = _CAUSES.get(getattr(original, "sqlite_errorcode", 0) & 0xFF)
        raise (InputError(f'"{path}" {cause}.') if cause else damaged(path)) from error
    except OSError as error:
        raise InputError(f'"{path}" cannot be used: {error.strerror or error}.') from error


def check_header(path: Path) -> None:
    """Refuse what is no project before SQLite gets the chance to touch it."""
    if not path.exists():
        raise InputError(f'There is no file "{path}".')
    header = b""
    if path.is_file():
        with path.open("rb") as file:
            header = file.read(_APPLICATION_ID_AT + len(APPLICATION_ID))
    if not header.startswith(SQLITE_HEADER) or header[_APPLICATION_ID_AT:] != APPLICATION_ID:
        raise Unsound(f'"{path}" is not a Kunang project.')


def driver_connection(path: Path | None, mode: Literal["ro", "rw", "rwc"] = "rw") -> sqlite3.Connection:
    """A bare connection to a file, or to memory. It may be opened in one thread and then used in another."""
    # No authority in the URI, so that the path of a network share stays a path.
    address = path.resolve().as_uri().removeprefix("file://") if path else ""
    uri = f"file://{'' if address.startswith('/') else '//'}{address}?mode={mode}" if path else ":memory:"
    return sqlite3.connect(
        uri, uri=True, isolation_level=None, timeout=_SECONDS_TO_WAIT_FOR_A_LOCK, check_same_thread=False
    )


def is_sound(driver: sqlite3.Connection) -> bool:
    """Whether SQLite finds no damage in the whole file."""
    return bool(driver.execute("PRAGMA quick_check(1)").fetchone() == ("ok",))


@contextmanager
def large_cache(driver: sqlite3.Connection) -> Iterator[None]:
    """Around a write. With the usual 2 MB, a large import rewrites its indexes on disk again and again."""
    (usual,) = driver.execute("PRAGMA cache_size").fetchone()
    driver.execute(f"PRAGMA cache_size = -{_CACHE_KB}")
    try:
        yield
    finally:
        driver.execute(f"PRAGMA cache_size = {usual}")


def connect(driver: sqlite3.Connection) -> sa.Connection:
    """Wrap a bare connection. Closing the result closes it."""
    driver.execute("PRAGMA foreign_keys = ON")
    engine = sa.create_engine("sqlite://", creator=lambda: driver, poolclass=sa.NullPool)
    return engine.connect()


@contextmanager
def transaction(connection: sa.Connection, driver: sqlite3.Connection, writes: bool) -> Iterator[None]:
    """All or nothing. One that ``writes`` locks first, as SQLite lets no reader wait to become a writer."""
    try:
        with connection.begin():
            # The driver by itself begins no transaction for reads or for schema changes.
            driver.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
            yield
    finally:
        # A COMMIT that a foreign key or a lock refuses leaves SQLite's transaction open.
        driver.rollback()
