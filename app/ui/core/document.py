"""The document model: an immutable snapshot of the project, and a stack of undo commands that are saved at once.

A ``text`` argument follows "Undo" in the menu. A saved result is keyed by its ``kind``, such as "plan", and its
``name``, such as the date. ``shape`` is the type that it is decoded to.
"""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from PySide6.QtCore import QLockFile, QObject, Signal

from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.closed import refuse_if_closed
from app.records.days.day import CLOSED_DAY
from app.records.faults import InputError
from app.records.record import Record
from app.records.settings import Settings
from app.storage.edits import Edit, ResultEdit, edit_between, edit_of
from app.ui.core import folders

if TYPE_CHECKING:
    from app.storage.project import Progress, Project  # SQLAlchemy is slow to import
    from app.storage.results import Version

T = TypeVar("T")

# What a project that is begun in the window starts with. Elsewhere, no unloading time means none.
BLANK = Dataset(settings=Settings(service_minutes=Decimal(10)))

_DAYS_KEPT = 3  # whose orders stay in the snapshot
_RESULTS_KEPT = 12


class Command(NamedTuple):
    """An entry of the undo stack."""

    text: str  # follows "Undo": "delete 3 stores"
    edit: Edit


class Document(QObject):
    """The open project: its snapshot ``data``, and the undo and redo stacks ``done`` and ``undone``.

    With no project open it is empty, and its first edit makes a file. The snapshot has the orders of the days
    last given to ``turn_to``, and reads any other when it is asked for.
    """

    changed = Signal()  # the data or the saved results
    replaced = Signal()  # another project was opened
    filed = Signal()  # the path is new

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.data = BLANK
        self.done: list[Command] = []
        self.undone: list[Command] = []
        self.is_open_elsewhere = False  # another window had it open first
        self._project: Project | None = None
        self._lock: QLockFile | None = None
        self._gathered: tuple[list[Record], list[Record]] | None = None  # to save and to delete, during ``together``
        self._results: dict[tuple[str, str], object] = {}  # as last read or saved, so that each stays one object
        self._days: list[dt.date] = []  # the latest last

    @property
    def path(self) -> Path | None:
        return self._project.path if self._project else None

    def load(self, project: "Project", data: Dataset) -> None:
        """Take over an open project, with its latest snapshot."""
        self.close()
        self._project, self.data, self.done, self.undone = project, data, [], []
        self._claim(project.path)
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

        Settings may be among ``save``. Check rows first with ``app.records.integrity.objections``. An order
        line may be of any day.
        """
        if self._gathered:
            self._gathered[0].extend(save)
            self._gathered[1].extend(delete)
            return Edit()
        save, delete = list(save), list(delete)
        edit = replace(edit_of(self._with_lines([*save, *delete]), save, delete), results=tuple(results))
        self._apply(self._allowed(edit))
        self.record(text, edit, self.data)
        return edit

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
            self._apply(self._allowed(edit))
            self.record(text, edit, self.data)

    def saver(self) -> Callable[[Edit, "Progress"], None]:
        """For a large edit: a function with which a job saves it. Allow no other edit until ``record`` is called."""
        return self._file().apply

    def record(self, text: str, edit: Edit, data: Dataset) -> None:
        """Take in an edit that has been saved, and the snapshot after it."""
        self.data = self._pruned(data)
        self.done.append(Command(text, edit))
        self.undone.clear()
        self.changed.emit()

    def catch_up(self, error: InputError) -> bool:
        """If an edit was refused because another program wrote to the file, take in what that wrote.

        Gives whether it did. The undo and redo stacks are then empty.
        """
        from app.storage.project import ChangedElsewhere

        if is_behind := isinstance(error, ChangedElsewhere):
            self._reload()
        return is_behind

    def take_in_others(self) -> None:
        """Catch up now, if another program has written to the file. Call it only while no edit is being made."""
        with suppress(InputError):  # the next edit says what is wrong with the file
            if self._project and self._project.is_behind():
                self._reload()

    def undo(self) -> None:
        if self.done:
            self._apply(self.done[-1].edit.inverse())
            self.undone.append(self.done.pop())
            self.changed.emit()

    def redo(self) -> None:
        if self.undone:
            self._apply(self.undone[-1].edit)
            self.done.append(self.undone.pop())
            self.changed.emit()

    def save_result(self, kind: str, name: str, result: object) -> None:
        """Save a result, or with None delete it, outside the undo stack."""
        self._apply(Edit(results=(ResultEdit(kind, name, None, result),)))
        self.changed.emit()

    def change_result(
        self, text: str, kind: str, name: str, result: T | None, shape: type[T], *, keeps: bool = False
    ) -> None:
        """Save a result, or with None delete it, as one undoable step. With ``keeps``, the last stays as a version."""
        before = None
        with suppress(InputError):  # one that cannot be read is just replaced
            before = self.result(kind, name, shape)
        self._apply(edit := Edit(results=(ResultEdit(kind, name, before, result, keeps),)))
        self.record(text, edit, self.data)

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

    def versions(self, kind: str, name: str) -> "list[Version]":
        """The earlier versions of a result, the latest first."""
        return self._project.versions(kind, name) if self._project else []

    def result_names(self, kind: str) -> list[str]:
        return self._project.result_names(kind) if self._project else []

    def delete_result(self, kind: str, name: str) -> None:
        self.save_result(kind, name, None)

    def _allowed(self, edit: Edit) -> Edit:
        """Only closing a day again, or reopening it, may change its orders."""
        if not any(each.kind == CLOSED_DAY for each in edit.results):
            refuse_if_closed(self.data, edit.removed.get(Order, ()), edit.added.get(Order, ()))
        return edit

    def _apply(self, edit: Edit) -> None:
        try:
            self._file().apply(edit)
        except InputError as error:
            self.catch_up(error)
            raise
        self.data = self._pruned(edit.applied_to(self.data))
        for each in edit.results:
            self._remember(each.kind, each.name, each.after)

    def _with_lines(self, records: list[Record]) -> Dataset:
        """The snapshot, with these order lines as the file has them."""
        here = {line.id for line in self.data[Order]}
        absent = [row for row in records if isinstance(row, Order) and row.id is not None and row.id not in here]
        return self.data.with_orders(of=absent)

    def _pruned(self, data: Dataset) -> Dataset:
        """A first edit makes the file, from which the snapshot can then read."""
        if data.history is None and self._project:
            data = replace(data, history=self._project, days=frozenset(line.date for line in data[Order]))
        return data.with_only(self._days)

    def _reload(self) -> None:
        self.data, self.done, self.undone = self._file().snapshot(self._days), [], []
        self._results.clear()
        self._file().forget_results()
        self.changed.emit()

    def _remember(self, kind: str, name: str, result: object) -> None:
        self._results.pop((kind, name), None)
        self._results[kind, name] = result
        for key in list(self._results)[:-_RESULTS_KEPT]:
            del self._results[key]

    def _claim(self, path: Path) -> None:
        """Leave a mark for other windows. Qt knows one that a killed program left behind."""
        path = path.resolve()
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
            self._claim(self._project.path)
            self.filed.emit()
        return self._project
