"""An open project file: snapshots out, edits in, with optimistic concurrency control between programs."""

import datetime as dt
import os
import sqlite3
import threading
import uuid
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Self, TypeVar

import sqlalchemy as sa

from app.records.catalog import TABLES
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.faults import InputError
from app.records.record import Record
from app.storage import backups, database, history, migrations, results, rows
from app.storage.edits import Edit, ResultEdit, Rows
from app.storage.schema import EDITS

T = TypeVar("T")
Progress = Callable[[float], None]  # given the share that is done. If it raises, nothing is saved

_ROWS_A_STEP = 20_000


class ChangedElsewhere(InputError):
    """Another program wrote to the file after the snapshot or the result that an edit was made from."""


class Project:
    """Every method is one transaction, and raises InputError if the file fails it. Threads take turns.

    It is the ``dataset.History`` of its snapshots.
    """

    def __init__(self, path: Path, driver: sqlite3.Connection) -> None:
        self.path = path
        self.is_read_only = False
        self._driver = driver
        self._turn = threading.RLock()
        self._connection = database.connect(driver)
        self._edits_seen = 0  # the file's count of edits, as of the last snapshot or edit here
        self._versions_seen: dict[tuple[str, str], int] = {}  # of results, as last read or saved here
        self._answers: dict[object, Any] = {}  # to questions that are often asked, until the file changes
        self._data_version = 0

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
                with database.large_cache(driver):
                    migrations.upgrade(project._connection, driver, revision)
                with suppress(sqlite3.Error):  # it only gives back the room of the old tables
                    driver.execute("VACUUM")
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

    def snapshot(self, days: Iterable[dt.date] | None = None) -> Dataset:
        """The tables, with the order lines of these days, or by default of all. Rows are in the order entered."""
        with self._reading() as connection:
            data = rows.snapshot(connection)
            if days is None:
                data = data.with_rows(Order, rows.read(connection, Order, data))
            else:
                wanted = frozenset(days)
                lines = sorted(history.lines(connection, data, wanted, (), ()), key=lambda line: line.id or 0)
                data = replace(data.with_rows(Order, lines), history=self, days=wanted)
            self._edits_seen = rows.read_counters(connection).get(EDITS, 0)
        return data

    def is_behind(self) -> bool:
        """Whether another program has changed the tables since the last snapshot, or a result since it was read."""
        with self._reading() as connection:
            seen = self._versions_seen.items()
            is_same = rows.read_counters(connection).get(EDITS, 0) == self._edits_seen
            return not is_same or any(results.version(connection, *key) != version for key, version in seen)

    def dates(self) -> Sequence[dt.date]:
        """Those that have order lines, the earliest first."""
        return self._remembered("dates", history.dates)

    def lines(
        self, data: Dataset, days: Collection[dt.date], numbers: Collection[str], of: Collection[Record]
    ) -> Sequence[Order]:
        """See ``dataset.History``."""
        with self._reading() as connection:
            return history.lines(connection, data, days, numbers, of)

    def waiting(self, data: Dataset, date: dt.date) -> Sequence[Order]:
        """See ``dataset.History``."""
        with self._reading() as connection:
            return history.waiting(connection, data, date)

    def search(self, data: Dataset, start: str, of: Collection[Record], most: int) -> Sequence[Order]:
        """See ``dataset.History``."""
        with self._reading() as connection:
            return history.search(connection, data, start, of, most)

    def is_in_history(self, row: Record, today: dt.date) -> bool:
        """See ``dataset.History``."""
        with self._reading() as connection:
            return history.is_in_history(connection, row, today)

    def apply(self, edit: Edit, on_progress: Progress | None = None) -> None:
        """Save an edit, wholly or not at all. It must follow from the latest snapshot, and from the latest results.

        A result that has not been read here is replaced whatever it is, unless the edit ``keeps`` versions of it.
        """
        bodies = [results.packed(each.after) for each in edit.results]
        with self._turn, database.explained(self.path), database.large_cache(self._driver):
            with database.transaction(self._connection, self._driver):
                edits = self._write_tables(edit, on_progress) if edit.changes_tables else self._edits_seen
                versions = {
                    (e.kind, e.name): self._write_result(e, b) for e, b in zip(edit.results, bodies, strict=True)
                }
            self._edits_seen, self._answers = edits, {}
            self._versions_seen |= versions

    def save_result(self, kind: str, name: str, result: object, *, keeps: bool = False) -> None:
        """Keep a frozen dataclass in place of any with that kind and name, or with None delete that."""
        self.apply(Edit(results=(ResultEdit(kind, name, None, result, keeps),)))

    def result(self, kind: str, name: str, shape: type[T]) -> T | None:
        """A saved result, or None if there is none. From now on, it can be replaced only while it is the latest."""
        with self._reading() as connection:
            self._versions_seen[kind, name], body = results.latest(connection, kind, name)
        return results.unpacked(body, shape, kind, name)

    def peek(self, kind: str, name: str, shape: type[T], version: int | None = None) -> T | None:
        """A saved result, or an earlier version of it, that is only to be looked at. ``shape`` may be a part of it."""
        with self._reading() as connection:
            body = (
                results.earlier(connection, kind, name, version)
                if version
                else results.latest(connection, kind, name)[1]
            )
        return results.unpacked(body, shape, kind, name)

    def forget_results(self) -> None:
        """Count every result as not read."""
        self._versions_seen = {}

    def result_names(self, kind: str) -> list[str]:
        """The names of the saved results of a kind, sorted."""
        return list(self._remembered(("names", kind), lambda connection: results.names(connection, kind)))

    def version(self, kind: str, name: str) -> int:
        """The number of a result's latest version, which is 0 if there has never been one."""
        return self._remembered(("version", kind, name), lambda connection: results.version(connection, kind, name))

    def versions(self, kind: str, name: str) -> list[results.Version]:
        """The earlier versions of a result that are kept, the latest first."""
        with self._reading() as connection:
            return results.versions(connection, kind, name)

    def _write_tables(self, edit: Edit, on_progress: Progress | None) -> int:
        edits = rows.read_counters(self._connection).get(EDITS, 0)
        if edits != self._edits_seen:
            raise self._changed_elsewhere()
        rows.raise_counter(self._connection, EDITS, edits + 1)
        for kind, removed in edit.removed.items():
            old, new = ({record.id for record in records} for records in (removed, edit.added.get(kind, ())))
            rows.delete(self._connection, kind, old - new)
            rows.release_names(self._connection, kind, old & new)
        self._write(edit.added, on_progress, renumber=False)
        if edit.settings:
            rows.write_settings(self._connection, edit.settings[1])
        return edits + 1

    def _write_result(self, edit: ResultEdit, body: bytes | None) -> int:
        version, present = results.latest(self._connection, edit.kind, edit.name)
        if version != self._versions_seen.get((edit.kind, edit.name), 0 if edit.keeps and present else version):
            raise ChangedElsewhere(f'Another window or program has saved the {edit.kind} "{edit.name}" meanwhile.')
        results.write(self._connection, edit.kind, edit.name, body, version + 1, keeps=edit.keeps)
        return version + 1

    def _fill(self, data: Dataset, on_progress: Progress | None) -> None:
        migrations.upgrade(self._connection, self._driver)
        self._driver.execute("VACUUM")
        with database.large_cache(self._driver), database.transaction(self._connection, self._driver):
            rows.write_settings(self._connection, data.settings)
            self._write(data.tables, on_progress, renumber=True)

    def _write(self, tables: Rows, on_progress: Progress | None, *, renumber: bool) -> None:
        done, total = 0, sum(map(len, tables.values()))
        for kind in TABLES:
            records = tables.get(kind, ())
            for start in range(0, len(records), _ROWS_A_STEP):
                step = records[start : start + _ROWS_A_STEP]
                ids = range(start + 1, start + len(step) + 1) if renumber else [record.id for record in step]
                rows.write(self._connection, kind, step, list(ids))
                done += len(step)
                if on_progress:
                    on_progress(done / total)

    def _remembered(self, key: object, ask: Callable[[sa.Connection], T]) -> T:
        with self._reading() as connection:
            # SQLite changes this number when another connection commits.
            if (version := connection.exec_driver_sql("PRAGMA data_version").scalar_one()) != self._data_version:
                self._answers, self._data_version = {}, version
            if key not in self._answers or self._connection.closed:
                self._answers[key] = ask(connection)
            answer: T = self._answers[key]
        return answer

    @contextmanager
    def _reading(self) -> Iterator[sa.Connection]:
        """A snapshot may outlive the project's closing, and then reads its history through a connection of its own."""
        with self._turn, database.explained(self.path), ExitStack() as stack:
            own = stack.enter_context(Project.open(self.path)) if self._connection.closed else self
            with database.transaction(own._connection, own._driver):
                try:
                    yield own._connection
                except (KeyError, ValueError, TypeError, ArithmeticError) as error:
                    edits = rows.read_counters(own._connection).get(EDITS, 0)
                    is_stale = isinstance(error, KeyError) and edits != self._edits_seen
                    raise (self._changed_elsewhere() if is_stale else database.damaged(self.path)) from error

    def _changed_elsewhere(self) -> ChangedElsewhere:
        return ChangedElsewhere(f'"{self.path}" was changed by another window or program. Try again.')


def _checked_revision(path: Path, driver: sqlite3.Connection) -> str:
    """The format of a file that this Kunang can read. A small one is checked for damage; a large one when backed up."""
    found = driver.execute("SELECT version_num FROM alembic_version").fetchone()
    if found and found[0] not in migrations.revisions():
        raise InputError(f'"{path}" was saved by a newer Kunang. Update Kunang to open it.')
    if not found or (path.stat().st_size <= backups.LARGE_BYTES and not database.is_sound(driver)):
        raise database.damaged(path)
    return str(found[0])
