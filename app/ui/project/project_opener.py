"""Creating, opening and restoring projects. The reading happens in a background job."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from app.records.dataset import Dataset
from app.records.faults import InputError
from app.ui.common import dialogs, prompts
from app.ui.core import folders
from app.ui.core.context import AppContext
from app.ui.core.document import BLANK

if TYPE_CHECKING:
    from app.exchange.samples import Sample
    from app.storage.project import Project

_KINDS = f"Kunang projects (*{folders.SUFFIX})"
_OPEN_ELSEWHERE = (
    "It is also open in another window. Neither overwrites the other: an edit that follows one made there is refused "
    "once, and this window then catches up."
)
_READ_ONLY = "The file or its folder is read-only, so nothing can be saved. Copy it to another folder to change it."


class _Opened(NamedTuple):
    project: "Project"
    data: Dataset
    warnings: tuple[str, ...]


class ProjectOpener(QObject):
    """Loads a project into the document. If anything fails, the project that was open stays open."""

    busy = Signal(str)  # what is being opened; blank when done

    def __init__(self, window: QWidget, context: AppContext, may_leave: Callable[[], bool]) -> None:
        """``may_leave`` says whether the open project may be closed, and can ask the user."""
        super().__init__(window)
        self._window = window
        self._context = context
        self._may_leave = may_leave

    def ask_new(self) -> None:
        suggestion = folders.unused_project_path("My shop")
        if path := dialogs.file_to_save(self._window, "New project", suggestion, _KINDS, replace=False):
            self._start(path.stem, lambda: _created(path, BLANK), "Home")

    def ask_open(self) -> None:
        current = self._context.document.path
        folder = current.parent if current else folders.projects()
        if path := dialogs.file_to_open(self._window, "Open a project", folder, f"{_KINDS};;All files (*)"):
            self.open(path)

    def ask_folder(self) -> None:
        if folder := dialogs.folder_to_open(self._window, "Open a folder of CSV tables"):
            self.open_tables(folder)

    def ask_restore(self) -> None:
        path = self._context.document.path
        if not (path and self._offer_backups(path)):
            text = "One is made each time that a project is opened, if it has changed."
            dialogs.tell(self._window, "There is no backup of this project yet.", text)

    def open(self, path: Path, page: str = "Home") -> None:
        """Open a project file, or a folder of tables as a new project.

        ``page`` is the title of the page at which a project file opens.
        """
        if path.is_dir():
            self.open_tables(path)
            return
        if not path.exists():
            self._context.preferences.forget_project(path)

        def offer_backups(error: InputError) -> bool:
            from app.storage.database import Unsound

            return isinstance(error, Unsound) and self._offer_backups(path, str(error))

        self._start(path.stem, lambda: _opened(path), page, offer_backups)

    def open_sample(self, sample: "Sample") -> None:
        """Open a fresh copy, so that the sample itself never changes."""
        title = f"Sample - {sample.title}"
        self._start(sample.title, lambda: _imported(sample.folder, title, {}), sample.screen)

    def open_tables(self, folder: Path, answers: dict[str, str] | None = None) -> None:
        """Make a new project from CSV tables, asking about dates and numbers that could be read in two ways.

        ``answers`` are those given so far, by the keys of ``prompts.QUESTIONS``.
        """
        known = answers or {}
        title = folder.resolve().name

        def ask(error: InputError) -> bool:
            from app.exchange.importer.reader import AmbiguityError

            if not isinstance(error, AmbiguityError):
                return False
            question, values = prompts.QUESTIONS[error.question]
            doubt = error.faults[0]
            example = f'"{doubt.value}" in {doubt.table} could be read in two ways.' if doubt.value else ""
            if (answer := dialogs.choose(self._window, question, example, list(values))) is not None:
                self.open_tables(folder, known | {error.question: list(values.values())[answer]})
            return True

        self._start(title, lambda: _imported(folder, title, known), "Home", ask, again=bool(known))

    def _offer_backups(self, path: Path, why: str = "") -> bool:
        """Let the user pick a backup to restore, if there is one."""
        from app.storage import backups
        from app.ui.project.backup_dialog import BackupDialog

        def restore() -> None:
            backup = dialog.chosen
            self._start(f"a backup of {path.stem}", lambda: _opened(backups.restore(backup, path)), "Home")

        if found := backups.listed(path):
            dialog = BackupDialog(self._window, path, found, why)
            dialog.accepted.connect(restore)
            dialog.open()
        return bool(found)

    def _start(
        self,
        title: str,
        work: Callable[[], _Opened],
        page: str,
        settle: Callable[[InputError], bool] | None = None,
        *,
        again: bool = False,
    ) -> None:
        def done(opened: _Opened) -> None:
            self.busy.emit("")
            self._context.document.load(opened.project, opened.data)
            self._context.page_wanted.emit(page)
            if notes := [*opened.warnings, *[_OPEN_ELSEWHERE] * self._context.document.is_open_elsewhere]:
                dialogs.tell(self._window, f"“{title}” is open. Please note:", "\n".join(notes))

        def failed(error: Exception) -> None:
            self.busy.emit("")
            if not isinstance(error, InputError | OSError):
                raise error
            if not (settle and isinstance(error, InputError) and settle(error)):
                dialogs.tell(self._window, f"“{title}” could not be opened.", str(error))

        if again or self._may_leave():
            self.busy.emit(title)
            self._context.jobs.start("open", lambda _: work(), done, on_error=failed)


def _opened(path: Path) -> _Opened:
    from app.storage.project import Project

    opened = _with_snapshot(Project.open(path))
    if opened.project.is_read_only:
        return opened._replace(warnings=(_READ_ONLY,))
    try:
        opened.project.back_up()  # after the snapshot, so that a damaged file never pushes out a sound copy
    except InputError as error:
        return opened._replace(warnings=(str(error),))
    return opened


def _created(path: Path, data: Dataset) -> _Opened:
    from app.storage.project import Project

    return _with_snapshot(Project.create(path, data))


def _imported(folder: Path, title: str, answers: dict[str, str]) -> _Opened:
    from app.exchange.importer.reader import read_tables

    reading = read_tables(folder, dates=answers.get("dates"), decimal=answers.get("decimal"))
    return _created(folders.unused_project_path(title), reading.data)._replace(warnings=reading.warnings)


def _with_snapshot(project: "Project") -> _Opened:
    try:
        return _Opened(project, project.snapshot(days=()), ())
    except InputError:
        project.close()
        raise
