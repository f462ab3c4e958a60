"""An open project, in a file or on a server: snapshots out, edits in, with optimistic concurrency control."""

import datetime as dt
import threading
from collections.abc import Callable, Collection, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self, TypeVar

import sqlalchemy as sa

from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.day import CLOSED_DAY
from app.records.days.upkeep import PLAN
from app.records.faults import InputError
from app.records.record import Record
from app.storage import copying, database, history, results, rows, writing
from app.storage.address import Address, Location
from app.storage.edits import WHATEVER, Edit, ResultEdit
from app.storage.errors import ChangedElsewhere as ChangedElsewhere
from app.storage.errors import Disconnected, replaced_elsewhere
from app.storage.file_link import FileLink
from app.storage.rebase import rebased
from app.storage.schema import EDITS, SAVES

if TYPE_CHECKING:
    from app.storage.server_link import ServerLink

T = TypeVar("T")
Progress = Callable[[float], None]  # given the share that is done. If it raises, nothing is saved

_MANY_ROWS = 5000


class Project:
    """Every method is one transaction, and raises InputError if the database fails it. Threads take turns.

    It is the ``dataset.History`` of its snapshots. ``path`` is where it is kept. A lost connection is made again by
    the next call, or if it ``is_watched`` only by ``is_behind``, so that no other call waits for it.
    """

    def __init__(self, path: Location, link: database.Link) -> None:
        self.path = path
        self.is_read_only = link.is_read_only
        self.is_watched = False
        self._link = link
        self._turn, self._healing = threading.RLock(), threading.Lock()
        self._connection: sa.Connection | None = None  # during a transaction
        self._seen = {EDITS: 0, SAVES: 0}  # the counters, as far as all that they count is known here
        self._own_run = (-1, -1)  # two revisions, between which every edit was saved here
        self._versions_seen: dict[tuple[str, str], int] = {}  # of results, as last read or saved here
        self._replaced: set[tuple[str, str]] = set()  # those that have been read again since another desk saved them
        self._answers: dict[object, Any] = {}  # to questions that are often asked, until the project changes
        self._answered_at: dict[str, int] = {}
        self._tables: Dataset | None = None  # as last read, with no orders

    @classmethod
    def create(cls, path: Location, data: Dataset | None = None, on_progress: Progress | None = None) -> Self:
        """Make a new project, which appears whole or not at all. An existing one is never overwritten.

        ``data`` is what it starts with, and ``on_progress`` is given the share that has been written.
        """
        return cls._made(path, lambda connection: writing.fill(connection, data or Dataset(), on_progress))

    @classmethod
    def open(cls, path: Location) -> Self:
        """Open a project. One of an older format is migrated; one that is refused is not altered."""
        return cls(path, _server_link().open(path) if isinstance(path, Address) else FileLink.open(path))

    def copy_to(self, target: "Location | Project", on_progress: Progress | None = None) -> None:
        """Copy all of it, with its ids and results, to a new project, or into an open one that ``is_blank``."""

        def pages() -> Generator[copying.Page, None, None]:  # so that no failure of the target is blamed on this
            with self._reading(is_long=True) as connection:
                yield from copying.read(connection)

        def fill(connection: sa.Connection) -> None:
            if not copying.is_blank(connection):
                raise ChangedElsewhere("Another desk has just begun to fill that project.")
            before = rows.read_counters(connection)
            with closing(pages()) as source:
                copying.write(connection, source, on_progress)
            if isinstance(target, Project):  # for the desks that have it open
                writing.count_all(connection, before)

        if isinstance(target, Project):
            with target._transaction(writes=True, is_long=True) as connection:
                fill(connection)
        else:
            self._made(target, fill).close()

    def is_blank(self) -> bool:
        """Whether it has never had a row or a result."""
        with self._reading() as connection:
            return copying.is_blank(connection)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Release the file or the connection."""
        with self._healing, self._turn:
            self._link.close()

    def back_up(self) -> None:
        """Add a copy of a file to its rotating backups, unless the latest of them is still up to date."""
        with self._turn:
            self._link.back_up()

    def snapshot(self, days: Iterable[dt.date] | None = None, since: Dataset | None = None) -> Dataset:
        """The tables, with the order lines of these days, or by default of all. Rows are in the order entered.

        Given days and an earlier snapshot, only what has been written to ``since`` is read again.
        """
        with self._reading(is_long=days is None) as connection:
            data = rows.snapshot(connection, since)
            self._tables = replace(data.with_rows(Order, ()), days=frozenset())
            if days is None:
                data = data.with_rows(Order, rows.read(connection, Order, data))
            else:
                data = replace(data, history=self).with_only(frozenset(days))
            self._seen[EDITS] = data.revision
            if not (since or self._versions_seen):
                self._seen[SAVES] = rows.read_counters(connection).get(SAVES, 0)
        return data

    def is_behind(self) -> bool:
        """Whether another desk has saved anything since the last ``snapshot`` and ``forget_replaced``."""
        with self._healing:
            self._link.heal()
        with self._reading() as connection:
            counters = rows.read_counters(connection)
            return any(counters.get(name, 0) != value for name, value in self._seen.items())

    def dates(self) -> Sequence[dt.date]:
        """Those that have order lines, the earliest first."""
        return self._remembered("dates", history.dates)

    def lines(
        self, data: Dataset, days: Collection[dt.date], numbers: Collection[str], of: Collection[Record]
    ) -> Sequence[Order]:
        """See ``dataset.History``."""
        with self._reading(data) as connection:
            return history.lines(connection, data, days, numbers, of)

    def waiting(self, data: Dataset, date: dt.date) -> Sequence[Order]:
        """See ``dataset.History``."""
        with self._reading(data) as connection:
            return history.waiting(connection, data, date)

    def search(self, data: Dataset, start: str, of: Collection[Record], most: int) -> Sequence[Order]:
        """See ``dataset.History``."""
        with self._reading(data) as connection:
            return history.search(connection, data, start, of, most)

    def is_in_history(self, row: Record, today: dt.date) -> bool:
        """See ``dataset.History``."""
        with self._reading() as connection:
            return history.is_in_history(connection, row, today)

    def apply(self, edit: Edit, on_progress: Progress | None = None) -> Edit:
        """Save an edit, wholly or not at all. Gives it as it was saved, which after others' edits may be with new ids.

        Raises ChangedElsewhere if another desk has changed one of its rows or results: see ``rebase``.
        """
        bodies = [results.packed(each.after) for each in edit.results]
        size = sum(map(len, (*edit.added.values(), *edit.removed.values())))
        with self._turn:
            with self._transaction(writes=True, is_long=size > _MANY_ROWS) as connection:
                counters = rows.read_counters(connection)
                revision, saves = counters.get(EDITS, 0), counters.get(SAVES, 0)
                start = self._own_run[0] if self._own_run[1] == revision else revision
                versions = {(each.kind, each.name): self._next_version(connection, each) for each in edit.results}
                if edit.is_counted and not start <= edit.revision <= revision:
                    with self._reading():
                        self._tables = replace(rows.snapshot(connection, self._tables), history=self)
                        edit = rebased(edit, self._tables, rows.touched(counters, edit.revision))
                if edit.is_counted:
                    writing.write_edit(connection, edit, revision + 1, on_progress)
                for each, body in zip(edit.results, bodies, strict=True):
                    version = versions[each.kind, each.name]
                    results.write(connection, each.kind, each.name, body, version, keeps=each.keeps)
                if edit.results:
                    rows.raise_counter(connection, SAVES, saves + 1)
            self._own_run = (start, revision + edit.is_counted)
            self._seen[EDITS] += edit.is_counted and self._seen[EDITS] == revision
            self._seen[SAVES] += bool(edit.results) and self._seen[SAVES] == saves
            self._versions_seen |= versions
            self._answered_at = {}
        last_ids = {k: max(counters.get(k.table, 0), *(x.id or 0 for x in own), 0) for k, own in edit.added.items()}
        return replace(edit, revision=revision, last_ids={**edit.last_ids, **last_ids}, is_new=False)

    def save_result(self, kind: str, name: str, result: object, *, keeps: bool = False) -> None:
        """Keep a frozen dataclass in place of any with that kind and name, or with None delete that."""
        self.apply(Edit(results=(ResultEdit(kind, name, WHATEVER, result, keeps),)))

    def result(self, kind: str, name: str, shape: type[T]) -> T | None:
        """A saved result, or None if there is none. From now on, it can be replaced only while it is the latest."""
        with self._reading() as connection:
            version, body = results.latest(connection, kind, name)
            if self._versions_seen.get((kind, name), version) != version:
                self._replaced.add((kind, name))
            self._versions_seen[kind, name] = version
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

    def forget_replaced(self) -> set[tuple[str, str]] | None:
        """Count as not read the results that another desk has replaced, and give their kinds and names.

        Gives None if no other desk has saved any result since the last call.
        """
        with self._reading() as connection:
            if (saves := rows.read_counters(connection).get(SAVES, 0)) == self._seen[SAVES]:
                return None
            latest = results.latest_versions(connection, {name for _, name in self._versions_seen})
            replaced = {key for key, version in self._versions_seen.items() if latest.get(key, 0) != version}
            self._versions_seen = {key: each for key, each in self._versions_seen.items() if key not in replaced}
            self._seen[SAVES], replaced, self._replaced = saves, replaced | self._replaced, set()
        return replaced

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

    @classmethod
    def _made(cls, path: Location, fill: Callable[[sa.Connection], None]) -> Self:
        return cls(
            path, _server_link().create(path, fill) if isinstance(path, Address) else FileLink.create(path, fill)
        )

    def _next_version(self, connection: sa.Connection, edit: ResultEdit) -> int:
        """A result must be as it was last read here. One that was never read must not be kept, or taken for absent."""
        version, present = results.latest(connection, edit.kind, edit.name)
        is_blind = present is not None and (edit.keeps or edit.before is None)
        if version != self._versions_seen.get((edit.kind, edit.name), 0 if is_blind else version):
            raise replaced_elsewhere(edit.kind, edit.name)
        if edit.kind == CLOSED_DAY:  # which is settled by its plan
            plan = results.version(connection, PLAN, edit.name)
            if plan != self._versions_seen.get((PLAN, edit.name), plan):
                raise replaced_elsewhere(PLAN, edit.name)
        return version + 1

    def _remembered(self, key: object, ask: Callable[[sa.Connection], T]) -> T:
        """A watched project gives its last answer while the server is away, so that a screen can still be drawn."""
        answer: T
        try:
            with self._reading() as connection:
                if (counters := rows.read_counters(connection)) != self._answered_at:
                    self._answers, self._answered_at = {}, counters
                if key not in self._answers:
                    self._answers[key] = ask(connection)
                answer = self._answers[key]
        except Disconnected:
            if not (self.is_watched and key in self._answers):
                raise
            answer = self._answers[key]
        return answer

    @contextmanager
    def _transaction(self, *, writes: bool = False, is_long: bool = False) -> Iterator[sa.Connection]:
        """A snapshot may outlive the project's closing, and then reads its history through a link of its own."""
        with self._turn, ExitStack() as stack:
            if self._connection is None:
                link = self._link
                if link.is_closed and not writes:
                    link = stack.enter_context(closing(Project.open(self.path)))._link
                elif not self.is_watched:
                    link.heal()
                self._connection = stack.enter_context(link.transaction(writes=writes, is_long=is_long))
                stack.callback(setattr, self, "_connection", None)
            yield self._connection

    @contextmanager
    def _reading(self, data: Dataset | None = None, *, is_long: bool = False) -> Iterator[sa.Connection]:
        """``data`` has the rows that those being read refer to."""
        with self._transaction(is_long=is_long) as connection:
            try:
                yield connection
            except (KeyError, ValueError, TypeError, ArithmeticError) as error:
                if (
                    data
                    and isinstance(error, KeyError)
                    and rows.read_counters(connection).get(EDITS, 0) != data.revision
                ):
                    raise ChangedElsewhere(f'"{self.path}" was changed by another desk. Try again.') from error
                raise database.damaged(self.path) from error


def _server_link() -> "type[ServerLink]":
    try:
        from app.storage.server_link import ServerLink
    except ImportError:
        command = 'pip install ".[office]"'
        raise InputError(f"A project on a server needs psycopg. In Kunang's folder, run: {command}") from None
    return ServerLink
