"""An open project file."""

import datetime as dt
import os
import sqlite3
import uuid
from contextlib import AbstractContextManager, ExitStack, closing
from pathlib import Path
from typing import Self, TypeVar

import msgspec
import sqlalchemy as sa

from app.records.catalog import TABLES
from app.records.dataset import Dataset
from app.records.faults import InputError
from app.storage import database, migrations, rows
from app.storage.edits import Edit
from app.storage.schema import RESULTS

T = TypeVar("T")


class ChangedElsewhere(InputError):
    """Another program wrote to the file after the snapshot that an edit was made from."""


class Project:
    """Every method is one transaction, and raises InputError if the file fails it. For one thread at a time."""

    def __init__(self, path: Path, driver: sqlite3.Connection) -> None:
        self.path = path
        self._driver = driver
        self._connection = database.connect(driver)
        self._version_seen = self._data_version()

    @classmethod
    def create(cls, path: Path, data: Dataset | None = None) -> Self:
        """Make a new file, which appears whole or not at all. An existing one is never overwritten."""
        draft = path.with_name(f".{uuid.uuid4().hex}.kunang")
        with database.explained(path):
            if path.exists():
                raise InputError(f'"{path}" is already there. Choose another name.')
            try:
                with cls(draft, database.driver_connection(draft, "rwc")) as project:
                    project._fill(data or Dataset())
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
            if outdated:
                # A file that cannot be written is migrated in memory instead, so that it can still be read.
                backup = path.with_name(f"{path.name}.format-{revision}.bak") if writable else None
                copy = on_failure.enter_context(closing(database.driver_connection(backup, "rwc")))
                driver.backup(copy)
                driver, spare = (driver, copy) if writable else (copy, driver)
                spare.close()
            project = cls(path, driver)
            on_failure.callback(project.close)
            if outdated:
                migrations.upgrade(project._connection, driver)
            driver.execute(f"PRAGMA query_only = {not writable}")
            on_failure.pop_all()
        return project

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def snapshot(self) -> Dataset:
        """All the tables, with record ids set and rows in the order entered."""
        with database.explained(self.path), self._transaction():
            try:
                tables = {kind: rows.read(self._connection, kind) for kind in TABLES}
                data = Dataset(tables, rows.read_settings(self._connection))
            except (ValueError, TypeError, ArithmeticError) as error:
                raise database.damaged(self.path) from error
            self._version_seen = self._data_version()
        return data

    def apply(self, edit: Edit) -> None:
        """Save an edit made from the latest snapshot, wholly or not at all."""
        with database.explained(self.path), self._transaction():
            if self._data_version() != self._version_seen:
                raise ChangedElsewhere(f'"{self.path}" was changed by another window or program. Try again.')
            for kind in TABLES:
                if removed := edit.removed.get(kind):
                    rows.delete(self._connection, kind, removed)
                if added := edit.added.get(kind):
                    rows.insert(self._connection, kind, added, [record.id for record in added])
            if edit.settings:
                rows.write_settings(self._connection, edit.settings[1])

    def save_result(self, kind: str, name: str, result: object) -> None:
        """Keep a frozen dataclass, as a "plan" named by its date, in place of any with that kind and name."""
        saved_at = dt.datetime.now(dt.UTC).isoformat(timespec="seconds")
        values = {"kind": kind, "name": name, "saved_at": saved_at, "json": msgspec.json.encode(result).decode()}
        with database.explained(self.path), self._transaction():
            self._connection.execute(RESULTS.insert().prefix_with("OR REPLACE"), values)

    def result(self, kind: str, name: str, shape: type[T]) -> T | None:
        """A saved result, or None if there is none."""
        with database.explained(self.path), self._transaction():
            text = self._connection.scalar(sa.select(RESULTS.c.json).filter_by(kind=kind, name=name))
        try:
            return None if text is None else msgspec.json.decode(text, type=shape)
        except msgspec.DecodeError as error:
            raise InputError(f'The saved {kind} "{name}" cannot be read. Calculate it again.') from error

    def result_names(self, kind: str) -> list[str]:
        """The names of the saved results of a kind, sorted."""
        with database.explained(self.path), self._transaction():
            return sorted(self._connection.scalars(sa.select(RESULTS.c.name).filter_by(kind=kind)))

    def delete_result(self, kind: str, name: str) -> None:
        with database.explained(self.path), self._transaction():
            self._connection.execute(RESULTS.delete().filter_by(kind=kind, name=name))

    def _fill(self, data: Dataset) -> None:
        migrations.upgrade(self._connection, self._driver)
        with self._transaction():
            rows.write_settings(self._connection, data.settings)
            for kind in TABLES:
                if records := data[kind]:
                    rows.insert(self._connection, kind, records, range(1, len(records) + 1))

    def _transaction(self) -> AbstractContextManager[None]:
        return database.transaction(self._connection, self._driver)

    def _data_version(self) -> int:
        """A number that changes when another connection commits."""
        return int(self._driver.execute("PRAGMA data_version").fetchone()[0])


def _checked_revision(path: Path, driver: sqlite3.Connection) -> str:
    """The format of a file that is whole and that this Kunang can read."""
    found = driver.execute("SELECT version_num FROM alembic_version").fetchone()
    if found and found[0] not in migrations.revisions():
        raise InputError(f'"{path}" was saved by a newer Kunang. Update Kunang to open it.')
    if not found or driver.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
        raise database.damaged(path)
    return str(found[0])
