"""The open project as screens see it: a snapshot, and undoable edits that are saved at once."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from PySide6.QtCore import QObject, Signal

from app.records.dataset import Dataset
from app.records.faults import InputError
from app.records.record import Record
from app.storage.edits import Edit, edit_of
from app.ui import folders

if TYPE_CHECKING:
    from app.storage.project import Project  # SQLAlchemy is slow to import

T = TypeVar("T")


class Command(NamedTuple):
    text: str  # follows "Undo": "delete 3 stores"
    edit: Edit


class Document(QObject):
    """With no project open it is empty, and its first edit makes a file."""

    changed = Signal()  # the data or the saved results
    replaced = Signal()  # another project was opened
    filed = Signal()  # the path is new

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.data = Dataset()
        self.done: list[Command] = []
        self.undone: list[Command] = []
        self._project: Project | None = None

    @property
    def path(self) -> Path | None:
        return self._project.path if self._project else None

    def load(self, project: "Project", data: Dataset) -> None:
        """Take over an open project, with its latest snapshot."""
        self.close()
        self._project, self.data, self.done, self.undone = project, data, [], []
        self.filed.emit()
        self.replaced.emit()
        self.changed.emit()

    def close(self) -> None:
        if self._project:
            self._project.close()
            self._project = None

    def change(self, text: str, save: Iterable[Record] = (), delete: Iterable[Record] = ()) -> Edit:
        """Save and delete rows as one undoable step. Raises InputError, changing nothing, if the file refuses.

        Settings may be among ``save``. Check rows first with ``app.storage.objections``.
        """
        edit = edit_of(self.data, save, delete)
        self._apply(edit)
        self.done.append(Command(text, edit))
        self.undone.clear()
        self.changed.emit()
        return edit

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
        self._file().save_result(kind, name, result)
        self.changed.emit()

    def result(self, kind: str, name: str, shape: type[T]) -> T | None:
        return self._project.result(kind, name, shape) if self._project else None

    def result_names(self, kind: str) -> list[str]:
        return self._project.result_names(kind) if self._project else []

    def delete_result(self, kind: str, name: str) -> None:
        self._file().delete_result(kind, name)
        self.changed.emit()

    def _apply(self, edit: Edit) -> None:
        from app.storage.project import ChangedElsewhere

        try:
            self._file().apply(edit)
        except ChangedElsewhere:
            self.data, self.done, self.undone = self._file().snapshot(), [], []
            self.changed.emit()
            raise
        self.data = edit.applied_to(self.data)

    def _file(self) -> "Project":
        if self._project is None:
            from app.storage.project import Project

            try:
                self._project = Project.create(folders.unused_project_path("My shop"))
            except OSError as error:
                raise InputError(f'No project can be made in "{folders.projects()}": {error.strerror}.') from error
            self.filed.emit()
        return self._project
