"""An open project file: snapshots out, edits in, with optimistic concurrency control between programs."""

import datetime as dt
import os
import sqlite3
import threading
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Self, TypeVar

import msgspec
import sqlalchemy as sa

from app.records.catalog import TABLES
from app.records.dataset import Dataset
from app.records.faults import InputError
from app.storage import backups, database, migrations, rows
from app.storage.edits import Edit, Rows
from app.storage.schema import RESULTS

T = TypeVar("T")
Progress = Callable[[float], None]  # given the share that is done. If it raises, nothing is saved

_ROWS_A_STEP = 20_000


class ChangedElsewhere(InputError):
    """Another program wrote to the file after the snapshot that an edit was made from."""


class Project:
    """Every method is one transaction, and raises InputError if the file fails it. Threads take turns."""

    def __init__(self, path: Path, driver: sqlite3.Connection) -> None:
        self.path = path
        self.is_read_only = False
        self._driver = driver
        self._turn = threading.RLock()
        self._connection = database.connect(driver)
        self._version_seen = self._data_version()

    @classmethod
    def create(cls, path: Path, data: Dataset | None = None, on_progress: Progress | None = None) -> Self:
        """Make a new file, which appears whole or not at all. An existing one is never overwritten.

        ``data`` is what it starts with, and ``on_progress`` is given the share that has been written.
        """
        draft = path.with_name(f".{uuid.uuid4().hex}.kunang")
        with database.explained(path):
            if path.exists():
                raise InputError(f'"{path}" is already there. Choose another name.')
            try:
                with cls(draft, database.driver_connection(draft, "rwc")) as project:
                    project._fill(data or Dataset(), on_progress)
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
            project = cls(path, driver)
            project.is_read_only = not writable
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
        """Release the file."""
        with self._turn:
            self._connection.close()

    def back_up(self) -> None:
        """Add a copy to the rotating backups, unless the latest of them is still up to date."""
        if not self.is_read_only:
            with self._turn:
                backups.make(self.path, self._driver)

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

    def apply(self, edit: Edit, on_progress: Progress | None = None) -> None:
        """Save an edit made from the latest snapshot, wholly or not at all."""
        with database.explained(self.path), self._transaction():
            if self._data_version() != self._version_seen:
                raise ChangedElsewhere(f'"{self.path}" was changed by another window or program. Try again.')
            for kind in TABLES:
                if removed := edit.removed.get(kind):
                    rows.delete(self._connection, kind, removed)
            self._insert(edit.added, on_progress, renumber=False)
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
        """Forget a saved result, if there is one."""
        with database.explained(self.path), self._transaction():
            self._connection.execute(RESULTS.delete().filter_by(kind=kind, name=name))

    def _fill(self, data: Dataset, on_progress: Progress | None) -> None:
        migrations.upgrade(self._connection, self._driver)
        with self._transaction():
            rows.write_settings(self._connection, data.settings)
            self._insert(data.tables, on_progress, renumber=True)

    def _insert(self, tables: Rows, on_progress: Progress | None, *, renumber: bool) -> None:
        done, total = 0, sum(map(len, tables.values()))
        for kind in TABLES:
            records = tables.get(kind, ())
            for start in range(0, len(records), _ROWS_A_STEP):
                step = records[start : start + _ROWS_A_STEP]
                ids = range(start + 1, start + len(step) + 1) if renumber else [record.id for record in step]
                rows.insert(self._connection, kind, step, ids)
                done += len(step)
                if on_progress:
                    on_progress(done / total)

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        with self._turn, database.transaction(self._connection, self._driver):
            yield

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
