"""The link to a project in a SQLite file: opening, creating, migrating and backing it up."""

import os
import sqlite3
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Self

import sqlalchemy as sa

from app.records.faults import InputError
from app.storage import backups, database, migrations


class FileLink:
    """A ``database.Link``."""

    is_lost = False

    def __init__(self, path: Path, driver: sqlite3.Connection) -> None:
        self.location = path
        self.driver = driver
        self.is_read_only = False
        self._connection = database.connect(driver)

    @classmethod
    def create(cls, path: Path, fill: Callable[[sa.Connection], None]) -> Self:
        """Make a new file, which appears whole or not at all, with what ``fill`` writes. None is overwritten."""
        draft = path.with_name(f".{uuid.uuid4().hex}.kunang")
        with database.explained(path):
            if path.exists():
                raise InputError(f'"{path}" is already there. Choose another name.')
            try:
                with closing(cls(path, database.driver_connection(draft, "rwc"))) as link:
                    link._migrate("")
                    with link.transaction(writes=True) as connection:
                        fill(connection)
                draft.rename(path)
            finally:
                draft.unlink(missing_ok=True)
        return cls.open(path)

    @classmethod
    def open(cls, path: Path) -> Self:
        """Open a file. One of an older format is backed up and migrated; one that is refused is not altered."""
        with database.explained(path), ExitStack() as on_failure:
            database.check_header(path)
            writable = os.access(path, os.W_OK) and os.access(path.resolve().parent, os.W_OK)
            driver = on_failure.enter_context(closing(database.driver_connection(path, "rw" if writable else "ro")))
            revision = _checked_revision(path, driver)
            outdated = revision != migrations.revisions()[-1]
            if outdated and writable:
                backups.make(path, driver, f"format {revision}")
            elif outdated:  # it is migrated in memory instead, so that it can still be read
                with closing(driver) as original:
                    driver = on_failure.enter_context(closing(database.driver_connection(None)))
                    original.backup(driver)
            link = cls(path, driver)
            link.is_read_only = not writable
            on_failure.callback(link.close)
            if outdated:
                with database.large_cache(driver):
                    link._migrate(revision)
                with suppress(sqlite3.Error):  # it only gives back the room of the old tables
                    driver.execute("VACUUM")
            driver.execute(f"PRAGMA query_only = {not writable}")
            on_failure.pop_all()
        return link

    @property
    def is_closed(self) -> bool:
        return self._connection.closed

    def close(self) -> None:
        self._connection.close()

    def heal(self) -> None:
        """A file has no connection to lose."""

    def back_up(self) -> None:
        if not self.is_read_only:
            backups.make(self.location, self.driver)

    @contextmanager
    def transaction(self, *, writes: bool = False, is_long: bool = False) -> Iterator[sa.Connection]:
        cache = database.large_cache(self.driver) if writes else nullcontext()
        with database.explained(self.location), cache, database.transaction(self._connection, self.driver, writes):
            yield self._connection

    def _migrate(self, revision: str) -> None:
        # SQLite alters a table by copying and dropping it, which with foreign keys on would delete what refers to it.
        self.driver.execute("PRAGMA foreign_keys = OFF")
        try:
            with database.transaction(self._connection, self.driver, True):
                self.driver.execute(f"PRAGMA application_id = {int.from_bytes(database.APPLICATION_ID)}")
                migrations.upgrade(self._connection, revision) if revision else migrations.create(self._connection)
                if self.driver.execute("PRAGMA foreign_key_check").fetchone():
                    raise sqlite3.DatabaseError("A row refers to one that is not there.")
        except (KeyError, ValueError, TypeError, ArithmeticError) as error:
            raise sqlite3.DatabaseError("A value cannot be read.") from error
        finally:
            self.driver.execute("PRAGMA foreign_keys = ON")


def _checked_revision(path: Path, driver: sqlite3.Connection) -> str:
    """The format of a file that this Kunang can read. A small one is checked for damage; a large one when backed up."""
    found = driver.execute("SELECT version_num FROM alembic_version").fetchone()
    if found and found[0] not in migrations.revisions():
        raise database.newer(path)
    if not found or (path.stat().st_size <= backups.LARGE_BYTES and not database.is_sound(driver)):
        raise database.damaged(path)
    return str(found[0])
