"""The main window: menus, the sidebar, and the screen that is chosen in it."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import (
    QAction,
    QActionGroup,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QGuiApplication,
    QIcon,
    QKeySequence,
)
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QStackedWidget

from app.bundle import RESOURCES
from app.ui import dialogs, theme
from app.ui.guard import guarded
from app.ui.opening import Opener
from app.ui.pages import PAGES, Page
from app.ui.screens.base import Screen
from app.ui.sidebar import Sidebar
from app.ui.transfer import Transfer
from app.ui.widgets.basics import Spinner, button, framed, label, row, set_tip
from app.ui.workspace import Workspace

_PAGES = (*PAGES, Page("Settings", "", "mdi6.cog-outline", "app.ui.screens.settings:SettingsScreen"))
_PAGE_OF_TABLE = {"depots": "Stores", "distances": "Stores"}  # any other table has a page of its own name
_NOTE_MS = 8000

Keys = QKeySequence.StandardKey


class MainWindow(QMainWindow):
    """A screen is built when it is first shown, and dropped when another project is opened."""

    def __init__(self) -> None:
        super().__init__()
        self.workspace = workspace = Workspace(self)
        workspace.opener = Opener(self, workspace, self._may_leave)
        workspace.transfer = Transfer(self, workspace, self._flush)
        self.setAcceptDrops(True)
        self._apply_theme()
        self.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
        self._screens: dict[str, Screen] = {}
        self._stack = QStackedWidget(self)
        self.sidebar = Sidebar(_PAGES, self.windowIcon(), self)
        self.setCentralWidget(framed(row(self.sidebar, self._stack, spacing=0)))
        self._build_menus()
        self._build_status_bar()

        self.sidebar.chosen.connect(self.show_page)
        workspace.page_wanted.connect(self.show_page)
        workspace.said.connect(self._say)
        workspace.compiling_changed.connect(self._show_compiling)
        workspace.opener.busy.connect(self._show_opening)
        workspace.document.replaced.connect(self._drop_screens)
        workspace.document.filed.connect(self._show_path)
        workspace.document.changed.connect(self._show_history)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)

        room = self.screen().availableSize()
        self.resize(min(1280, room.width()), min(800, room.height()))
        self.restoreGeometry(QByteArray.fromHex(workspace.preferences.text("geometry").encode()))
        self._show_path()
        self._show_history()
        self.show_page(_PAGES[0].title)

    def start(self, project: Path | None) -> None:
        """Open a project, or else the last one, and get the engine ready."""
        from app.ui.pasting import FieldWatcher

        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(FieldWatcher(self, self.workspace).watch)
        last = [path for path in self.workspace.preferences.recent_projects()[:1] if path.exists()]
        if project or last:
            self.workspace.opener.open(project or last[0])
        self.workspace.compile_engine()

    @property
    def current_screen(self) -> Screen | None:
        screen = self._stack.currentWidget()
        return screen if isinstance(screen, Screen) else None

    def show_page(self, name: str) -> None:
        """Show the page with this title, or the one on which this table is edited."""
        title = _PAGE_OF_TABLE.get(name, name).lower()
        page = next((page for page in _PAGES if page.title.lower() == title), _PAGES[0])
        self._flush()
        if page.title not in self._screens:
            module, _, kind = page.screen.partition(":")
            self._screens[page.title] = getattr(import_module(module), kind)(self.workspace, self._stack)
            self._stack.addWidget(self._screens[page.title])
        screen = self._screens[page.title]
        self.sidebar.buttons[page.title].setChecked(True)
        self._stack.setCurrentWidget(screen)
        screen.enter(name if name != page.title else None)

    @guarded
    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_leave():
            event.ignore()
            return
        self.workspace.preferences.setValue("geometry", bytes(self.saveGeometry().data()).hex())
        self.workspace.preferences.sync()
        self.hide()
        self.workspace.jobs.close()
        self.workspace.document.close()

    @guarded
    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if Transfer.files_in(event.mimeData()) and self.menuBar().isEnabled():
            event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the file manager would delete the file
            event.accept()

    @guarded
    def dropEvent(self, event: QDropEvent) -> None:
        if paths := Transfer.files_in(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            QTimer.singleShot(0, self, partial(self.workspace.transfer.take_files, paths))

    def _build_menus(self) -> None:
        opener, transfer = self.workspace.opener, self.workspace.transfer
        file = self.menuBar().addMenu("&File")
        self._action(file, "&New project…", opener.ask_new, "Ctrl+Shift+N")
        self._action(file, "&Open a project…", opener.ask_open, Keys.Open)
        self._action(file, "Open a &folder of CSV tables…", opener.ask_folder, "Ctrl+Shift+O")
        self._action(file, "&Restore a backup…", opener.ask_restore)
        file.addSeparator()
        self._action(file, "&Import spreadsheets…", transfer.ask_import, "Ctrl+I")
        export = file.addMenu("&Export tables")
        self._action(export, "To a &workbook…", transfer.ask_workbook, "Ctrl+E")
        self._action(export, "To a &folder of CSV files…", transfer.ask_folder)
        self._action(export, "Empty, as &templates…", transfer.ask_templates)
        plans = file.addMenu("Export a &plan to Excel")
        plans.aboutToShow.connect(partial(transfer.offer_plans, plans))
        file.addSeparator()
        self._action(file, "&Quit", self.close, "Ctrl+Q")
        edit = self.menuBar().addMenu("&Edit")
        self._undo_action = self._action(edit, "&Undo", self._undo, Keys.Undo)
        self._redo_action = self._action(edit, "&Redo", self._redo, "Ctrl+Y")
        self._redo_action.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        edit.addSeparator()
        self._action(edit, "&Paste cells", self._paste, Keys.Paste)
        view = self.menuBar().addMenu("&View")
        for number, page in enumerate(_PAGES, 1):
            keys = "Ctrl+," if page is _PAGES[-1] else f"Ctrl+{number % 10}" if number <= 10 else ""
            self._action(view, page.title, partial(self.show_page, page.title), keys)
        view.addSeparator()
        themes = QActionGroup(self)
        for choice, text in zip(theme.CHOICES, ("Colours of the &desktop", "&Light", "Dar&k"), strict=True):
            action = themes.addAction(self._action(view, text, partial(self._choose_theme, choice)))
            action.setCheckable(True)
            action.setChecked(choice == self.workspace.preferences.text("theme", "system"))

    def _action(self, menu: QMenu, text: str, slot: Callable[[], object], keys: str | Keys = "") -> QAction:
        action = menu.addAction(text)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: slot())
        return action

    def _build_status_bar(self) -> None:
        self.compile_note = Spinner("Preparing the route planner, this once. You can keep working.", self)
        self._place = label("", "muted")
        self._undo_button = button("Undo", self._undo, icon="mdi6.undo", role="quiet")
        self._redo_button = button("Redo", self._redo, icon="mdi6.redo", role="quiet")
        for widget in (self.compile_note, self._place, self._undo_button, self._redo_button):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.statusBar().addPermanentWidget(widget)
        self.statusBar().setSizeGripEnabled(False)
        self.compile_note.hide()

    def _undo(self) -> None:
        self._flush()
        document = self.workspace.document
        if document.done:
            document.undo()
            self._say(f"Undone: {document.undone[-1].text}")

    def _redo(self) -> None:
        self._flush()
        document = self.workspace.document
        if document.undone:
            document.redo()
            self._say(f"Redone: {document.done[-1].text}")

    def _paste(self) -> None:
        from app.ui.pasting import paste

        paste(self, self.workspace)

    def _flush(self) -> None:
        if self.current_screen:
            self.current_screen.flush()

    def _may_leave(self) -> bool:
        self._flush()
        unsaved = [f"{title}: {what}" for title, screen in self._screens.items() for what in screen.unsaved()]
        heading = "Some of what you typed needs correcting, and is not saved yet."
        return not unsaved or dialogs.confirm(self, heading, "\n".join(unsaved), "Discard it")

    def _drop_screens(self) -> None:
        self.workspace.jobs.abandon_project_work()
        self.workspace.day = None
        for screen in self._screens.values():
            screen.retire()
        for screen in self._screens.values():
            self._stack.removeWidget(screen)
            screen.deleteLater()
        self._screens.clear()

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(f"  {text}", _NOTE_MS)

    def _show_compiling(self) -> None:
        self.compile_note.setVisible(self.workspace.is_compiling)

    def _show_opening(self, title: str) -> None:
        for part in (self.sidebar, self._stack, self.menuBar(), self.statusBar()):
            part.setEnabled(not title)
        self.statusBar().showMessage(title and f"  Opening {title}…")

    def _show_path(self) -> None:
        path = self.workspace.document.path
        self.setWindowTitle(f"{path.stem} – Kunang" if path else "Kunang")
        name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 300) if path else ""
        self._place.setText(name and f"Saved in {name}")
        set_tip(self._place, str(path or ""))
        if path:
            self.workspace.preferences.remember_project(path)

    def _show_history(self) -> None:
        document = self.workspace.document
        for verb, commands, action, control in (
            ("Undo", document.done, self._undo_action, self._undo_button),
            ("Redo", document.undone, self._redo_action, self._redo_button),
        ):
            text = f"{verb} {commands[-1].text}" if commands else verb
            action.setText("&" + text.replace("&", "&&"))
            set_tip(control, text)
            for each in (action, control):
                each.setEnabled(bool(commands))

    def _choose_theme(self, choice: str) -> None:
        self.workspace.preferences.setValue("theme", choice)
        self._apply_theme()

    def _apply_theme(self) -> None:
        theme.apply(self.workspace.preferences.text("theme", "system"))
