"""The document model: an immutable snapshot of the project, and a stack of undo commands that are saved at once.

A ``text`` argument follows "Undo" in the menu. A saved result is keyed by its ``kind``, such as "plan", and its
``name``, such as the date. ``shape`` is the type that it is decoded to.
"""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtCore import QLockFile, QObject, Signal

from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.closed import refuse_if_closed
from app.records.days.day import CLOSED_DAY
from app.records.faults import InputError
from app.records.record import Record
from app.records.settings import Settings
from app.storage.address import Location
from app.storage.edits import WHATEVER, Edit, ResultEdit, edit_between, edit_of
from app.storage.errors import ChangedElsewhere, Disconnected, replaced_elsewhere
from app.ui.core import folders
from app.ui.core.undo import Command, overtaken, without_last

if TYPE_CHECKING:
    from app.storage.project import Progress, Project  # SQLAlchemy is slow to import
    from app.storage.results import Version

T = TypeVar("T")

# What a project that is begun in the window starts with. Elsewhere, no unloading time means none.
BLANK = Dataset(settings=Settings(service_minutes=Decimal(10)))

_DAYS_KEPT = 3  # whose orders stay in the snapshot
_RESULTS_KEPT = 12


class Document(QObject):
    """The open project: its snapshot ``data``, and the undo and redo stacks ``done`` and ``undone``.

    With no project open it is empty, and its first edit makes a file. The snapshot has the orders of the days
    last given to ``turn_to``, and reads any other when it is asked for.
    """

    changed = Signal()  # the data or the saved results
    replaced = Signal()  # another project was opened
    filed = Signal()  # the path is new
    reconnected = Signal()  # its server is back, and what others have saved meanwhile is not taken in yet

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.data = BLANK
        self.done: list[Command] = []
        self.undone: list[Command] = []
        self.is_open_elsewhere = False  # another window had it open first
        self.was_cut_off = False  # an edit found the server away, and ``reconnected`` has not been sent since
        self.is_catching_up = False  # while ``changed`` tells of other desks' edits
        self._project: Project | None = None
        self._lock: QLockFile | None = None
        self._gathered: tuple[list[Record], list[Record]] | None = None  # to save and to delete, during ``together``
        self._results: dict[tuple[str, str], object] = {}  # as last read or saved, so that each stays one object
        self._days: list[dt.date] = []  # the latest last
        self._times_replaced: Counter[tuple[str, str]] = Counter()

    @property
    def location(self) -> Location | None:
        return self._project.path if self._project else None

    @property
    def path(self) -> Path | None:
        """The project's file. One on a server has none."""
        return self.location if isinstance(self.location, Path) else None

    def load(self, project: "Project", data: Dataset) -> None:
        """Take over an open project, with its latest snapshot."""
        self.close()
        self._project, self.data, self.done, self.undone = project, data, [], []
        project.is_watched = True
        self._claim()
        self.filed.emit()
        self.replaced.emit()
        self.changed.emit()

    def close(self) -> None:
        self._results.clear()
        self._days = []
        if self._project:
            self._project.close()
            self._project = None
        if self._lock:
            self._lock.unlock()
            self._lock = None

    def turn_to(self, day: dt.date) -> None:
        """Have a day's orders in ``data``, which is a new object if they were not. No signal is sent."""
        if day not in self._days[-1:] and not self._gathered:
            self._days = [*[each for each in self._days if each != day][1 - _DAYS_KEPT :], day]
        try:
            self.data = self.data.with_orders([day]) if self._gathered else self.data.with_only(self._days)
        except InputError as error:
            if not self.catch_up(error):
                raise

    def change(
        self, text: str, save: Iterable[Record] = (), delete: Iterable[Record] = (), results: Iterable[ResultEdit] = ()
    ) -> Edit:
        """Save and delete rows as one undoable step. Raises InputError, changing nothing, if the file refuses.

        Settings may be among ``save``. Check rows first with ``app.records.relations.integrity.objections``. An order
        line may be of any day.
        """
        if self._gathered:
            self._gathered[0].extend(save)
            self._gathered[1].extend(delete)
            return Edit()
        save, delete = list(save), list(delete)
        edit = replace(edit_of(self._with_lines([*save, *delete]), save, delete), results=tuple(results))
        return self._do(text, self._allowed(edit))

    @contextmanager
    def together(self, text: str) -> Iterator[Callable[[], None]]:
        """Make the changes inside one step, which is saved at the end, or on an exception not at all.

        Screens see the changes so far each time that the function given is called.
        """
        before = self.data
        gathered: tuple[list[Record], list[Record]] = ([], [])
        self._gathered = gathered

        def show() -> None:
            if any(gathered):
                self.data = edit_of(self.data, *gathered).applied_to(self.data)
                for rows in gathered:
                    rows.clear()
                self.changed.emit()

        try:
            yield show
            show()
            edit = edit_between(before, self.data)
        finally:
            self.data, self._gathered = before, None
            self.changed.emit()
        if edit != Edit():
            self._do(text, self._allowed(edit))

    def saver(self) -> Callable[[Edit, "Progress"], Edit]:
        """For a large edit: a function with which a job saves it. Allow no other edit until ``record`` is called."""
        return self._file().apply

    def record(self, text: str, edit: Edit, data: Dataset) -> None:
        """Take in an edit as the ``saver`` gave it back, and the snapshot after it."""
        self._take(edit, data)
        self._push(text, edit)

    def catch_up(self, error: InputError) -> bool:
        """If an edit was refused because of another desk's, take that in. Gives whether it was."""
        if is_behind := isinstance(error, ChangedElsewhere):
            self.take_in_others()
        return is_behind

    def lookout(self) -> Callable[[], bool] | None:
        """For a job: a function that says whether there is anything to ``take_in_others``, and heals a connection."""
        return self._project.is_behind if self._project else None

    def take_in_others(self, *, always_tells: bool = False) -> None:
        """Catch up with other desks. ``changed`` is sent if they have saved anything, or if it ``always_tells``."""
        if not self._project or self._gathered:
            return
        before, replaced = self.data, None
        with suppress(InputError):  # the next edit says what is wrong
            if (replaced := self._project.forget_replaced()) is not None:
                self.done, self.undone = overtaken(self.done, replaced), overtaken(self.undone, replaced)
                self._results = {key: each for key, each in self._results.items() if key not in replaced}
                self._times_replaced.update(replaced)
            if (data := self._project.snapshot(self._days, before)).revision != before.revision:
                self.data = data
        if always_tells or replaced is not None or self.data is not before:
            self.is_catching_up = True
            self.changed.emit()
            self.is_catching_up = False

    def undo(self) -> None:
        """Take back this window's last edit. If another desk has built on it, drop it and raise ChangedElsewhere."""
        self._replay(backwards=True)

    def redo(self) -> None:
        """Make the edit again that was last taken back. It is refused as ``undo`` is."""
        self._replay(backwards=False)

    def save_result(self, kind: str, name: str, result: object) -> None:
        """Save a result, or with None delete it, outside the undo stack."""
        self._apply(Edit(results=(ResultEdit(kind, name, WHATEVER, result),)))
        self.changed.emit()

    def change_result(
        self, text: str, kind: str, name: str, result: T | None, shape: type[T], *, keeps: bool = False
    ) -> None:
        """Save a result, or with None delete it, as one undoable step. With ``keeps``, the last stays as a version."""
        before = None
        with suppress(InputError):  # one that cannot be read is just replaced
            before = self.result(kind, name, shape)
        self._do(text, Edit(results=(ResultEdit(kind, name, before, result, keeps),)))

    def result(self, kind: str, name: str, shape: type[T]) -> T | None:
        """A saved result as it was when first read, or None. Raises InputError if it cannot be read."""
        known = self._results.get((kind, name), self)
        if not (known is None or isinstance(known, shape)):
            known = self._project.result(kind, name, shape) if self._project else None
        self._remember(kind, name, known)
        return known

    def peek(self, kind: str, name: str, shape: type[T], version: int | None = None) -> T | None:
        """A result that is only to be looked at, or one of its earlier ``versions``."""
        return self._project.peek(kind, name, shape, version) if self._project else None

    def version(self, kind: str, name: str) -> int:
        """A number that changes whenever a result does."""
        return self._project.version(kind, name) if self._project else 0

    def times_replaced(self, kind: str, name: str) -> int:
        """How often another desk's version of a result has been taken in. Long work compares it before it saves."""
        return self._times_replaced[kind, name]

    def versions(self, kind: str, name: str) -> "list[Version]":
        """The earlier versions of a result, the latest first."""
        return self._project.versions(kind, name) if self._project else []

    def result_names(self, kind: str) -> list[str]:
        return self._project.result_names(kind) if self._project else []

    def _allowed(self, edit: Edit) -> Edit:
        """Only closing a day again, or reopening it, may change its orders."""
        if not any(each.kind == CLOSED_DAY for each in edit.results):
            refuse_if_closed(self.data, edit.removed.get(Order, ()), edit.added.get(Order, ()))
        return edit

    def _do(self, text: str, edit: Edit) -> Edit:
        self._push(text, saved := self._apply(edit))
        return saved

    def _push(self, text: str, edit: Edit) -> None:
        self.done.append(Command(text, edit))
        self.undone.clear()
        self.changed.emit()

    def _replay(self, *, backwards: bool) -> None:
        self.take_in_others()
        if not (stack := self.done if backwards else self.undone):
            return
        text, edit, lost = stack[-1]
        try:
            if lost:
                raise replaced_elsewhere(*lost)
            saved = self._apply(edit.inverse() if backwards else edit)
        except ChangedElsewhere as error:
            stack = self.done if backwards else self.undone
            stack[:] = without_last(stack)
            self.changed.emit()
            refusal = f"“{text}” cannot be undone." if backwards else f"“{text}” cannot be redone."
            raise ChangedElsewhere(f"{refusal} {error} Nothing was changed.") from None
        source, target = (self.done, self.undone) if backwards else (self.undone, self.done)
        source.pop()
        target.append(Command(text, replace(saved.inverse(), results=edit.results) if backwards else saved))
        self.changed.emit()

    def _apply(self, edit: Edit) -> Edit:
        try:
            saved = self._file().apply(edit)
        except InputError as error:
            self.was_cut_off |= isinstance(error, Disconnected)
            self.catch_up(error)
            raise
        self._take(saved)
        return saved

    def _take(self, saved: Edit, after: Dataset | None = None) -> None:
        """If another desk's edit came before this one, the tables are read again. Should that fail, polling does it."""
        for each in saved.results:
            self._remember(each.kind, each.name, each.after)
        with suppress(InputError):
            if self.data.history is None or (saved.is_counted and saved.revision != self.data.revision):
                self.data = self._file().snapshot(self._days, self.data)
            elif saved.is_counted:
                self.data = replace(after or saved.applied_to(self.data), revision=saved.revision + 1)
            self.data = self.data.with_only(self._days)

    def _with_lines(self, records: list[Record]) -> Dataset:
        """The snapshot, with these order lines as the file has them."""
        here = {line.id for line in self.data[Order]}
        absent = [row for row in records if isinstance(row, Order) and row.id is not None and row.id not in here]
        return self.data.with_orders(of=absent)

    def _remember(self, kind: str, name: str, result: object) -> None:
        self._results.pop((kind, name), None)
        self._results[kind, name] = result
        for key in list(self._results)[:-_RESULTS_KEPT]:
            del self._results[key]

    def _claim(self) -> None:
        """Leave a mark beside a file, for other windows. Qt knows one that a killed program left behind."""
        self.is_open_elsewhere = False
        if self.path is None:
            return
        path = self.path.resolve()
        self._lock = QLockFile(str(path.with_name(f".{path.name}.lock")))
        self._lock.setStaleLockTime(0)
        self.is_open_elsewhere = not self._lock.tryLock(0) and self._lock.error() == QLockFile.LockError.LockFailedError

    def _file(self) -> "Project":
        if self._project is None:
            from app.storage.project import Project

            try:
                self._project = Project.create(folders.unused_project_path("My shop"), BLANK)
            except OSError as error:
                raise InputError(f'No project can be made in "{folders.projects()}": {error.strerror}.') from error
            self._claim()
            self.filed.emit()
        return self._project
