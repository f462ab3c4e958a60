"""Creating, opening and restoring projects. The reading happens in a background job."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from app.records.dataset import Dataset
from app.records.faults import InputError
from app.storage.address import Address, Location
from app.storage.errors import PasswordRefused
from app.ui.common import dialogs, prompts
from app.ui.core import folders
from app.ui.core.context import AppContext
from app.ui.core.document import BLANK

if TYPE_CHECKING:
    from app.exchange.samples import Sample
    from app.storage.project import Project

_KINDS = f"Kunang projects (*{folders.SUFFIX})"
_OPEN_ELSEWHERE = "It is also open in another window. Each shows the other's edits, and neither overwrites them."
_ONLY_READS = "This user may only read it, so nothing can be saved."
_OPENING = "Several people can work at once on a project that is on the office's PostgreSQL server."
_MOVING = (
    "This copies all of “{name}”, with its plans and history, to the office's PostgreSQL server, where several people "
    "can work on it at once. Whoever set up the server knows its name, the user and the password."
)
_MOVED = (
    "From now on, your edits are saved there. The file {file} is left as it was, and gets none of them.\n"
    "At each other desk, choose File > Office server > Open a project on the server, and fill in the same."
)
_OWN_ROADS = "Each desk needs the file of the roads at the same place. Check it under Settings."
_READ_ONLY = "The file or its folder is read-only, so nothing can be saved. Copy it to another folder to change it."


class _Opened(NamedTuple):
    project: "Project"
    data: Dataset
    warnings: tuple[str, ...]
    moved_from: Path | None = None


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
        if isinstance(self._context.document.location, Address):
            text = "To keep a copy of your own, choose File > Office server > Save a copy as a file."
            dialogs.tell(self._window, "A project on a server is backed up on that server.", text)
        elif not (path and self._offer_backups(path)):
            text = "One is made each time that a project is opened, if it has changed."
            dialogs.tell(self._window, "There is no backup of this project yet.", text)

    def ask_server(self, address: Address | None = None, why: str = "", page: str = "Home") -> None:
        """Ask for a project on a server, starting from ``address``. ``why`` says what was wrong with that."""
        self._ask_address("Open", _OPENING, address or self._last_server(), why, lambda given: self.open(given, page))

    def ask_move(self, address: Address | None = None, why: str = "") -> None:
        """Ask where on a server the open file is to go, copy it there, and open that. Arguments as ``ask_server``."""
        path, roads = self._context.document.path, self._context.document.data.settings.roads
        if path is None:
            dialogs.tell(self._window, "There is no project file to move.", "Open the file first.")
            return

        def move(given: Address) -> None:
            notes = (_MOVED.format(file=path.name), *[_OWN_ROADS] * bool(roads and "://" not in roads))

            def again(error: InputError) -> bool:
                self.ask_move(given, str(error))
                return True

            self._start(given.name, lambda: _moved(path, given, notes), "Home", again)

        address = address or replace(self._last_server(), database=path.stem)
        self._ask_address("Move", _MOVING.format(name=path.stem), address, why, move)

    def ask_copy(self) -> None:
        """Ask for a new file, and copy all of the open project to it. That stays open."""
        if (source := self._context.document.location) is None:
            dialogs.tell(self._window, "There is no project to copy.", "Open one first.")
            return
        suggestion = folders.unused_project_path(f"{source.stem} {dt.date.today()}")
        if path := dialogs.file_to_save(self._window, "Save a copy", suggestion, _KINDS, replace=False):
            said = self._context.said.emit
            said(f"Saving a copy as {path.name}…")
            done = f"Saved a copy as {path.name}."
            self._context.jobs.start(
                f"copy to {path}", lambda _: _copy(source, path), lambda _: said(done), lasting=True
            )

    def open(self, path: Location, page: str = "Home") -> None:
        """Open a project in a file or on a server, or a folder of tables as a new project.

        ``page`` is the title of the page at which a project file opens.
        """
        if isinstance(path, Address):
            self._open_address(path, page)
            return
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

    def _open_address(self, address: Address, page: str) -> None:
        def ask(error: InputError) -> bool:
            is_expected = isinstance(error, PasswordRefused) and not address.secrets
            self.ask_server(address, "" if is_expected else str(error), page)
            return True

        self._start(address.name, lambda: _opened(address), page, ask)

    def _last_server(self) -> Address:
        recent = self._context.preferences.recent_projects()
        return next((each for each in recent if isinstance(each, Address)), Address("", ""))

    def _ask_address(self, verb: str, about: str, address: Address, why: str, then: Callable[[Address], None]) -> None:
        from app.ui.project.server_dialog import ServerDialog

        dialog = ServerDialog(self._window, verb, about, address, why)
        dialog.accepted.connect(lambda: then(dialog.address))
        dialog.open()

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
            if opened.moved_from:  # or a click on Home would lead back to it
                self._context.preferences.forget_project(opened.moved_from)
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


def _opened(path: Location) -> _Opened:
    from app.storage.project import Project

    opened = _with_snapshot(Project.open(path))
    if opened.project.is_read_only:
        return opened._replace(warnings=(_ONLY_READS if isinstance(path, Address) else _READ_ONLY,))
    try:
        opened.project.back_up()  # after the snapshot, so that a damaged file never pushes out a sound copy
    except InputError as error:
        return opened._replace(warnings=(str(error),))
    return opened


def _copy(source: Location, target: Location) -> None:
    from app.storage.project import Project

    with Project.open(source) as project:
        project.copy_to(target)


def _moved(path: Path, address: Address, notes: tuple[str, ...]) -> _Opened:
    _copy(path, address)
    return _opened(address)._replace(warnings=notes, moved_from=path)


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
