"""The main window: menus, the sidebar, and the screen that is chosen in it."""

from functools import partial
from importlib import import_module

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from app.bundle import RESOURCES
from app.records import notation
from app.storage.address import Address, Location
from app.ui import help_menu, menus
from app.ui.common import dialogs, tab_order, theme
from app.ui.core.context import AppContext
from app.ui.core.guard import guarded
from app.ui.pages import PAGES, SETTINGS
from app.ui.project.import_export import ImportExport
from app.ui.project.project_opener import ProjectOpener
from app.ui.project.watcher import Watcher
from app.ui.screens.base import Screen
from app.ui.sidebar import Sidebar
from app.ui.system import locales
from app.ui.widgets.basics import Spinner, button, column, framed, label, literal, row, set_tip

_PAGES = (*PAGES, SETTINGS)
_PAGE_OF_TABLE = {  # or of a setting. Any other table has a page of its own name
    "depots": "Stores",
    "distances": "Stores",
    "hours": "Stores",
    "availability": "Vehicles",
    "drivers": "Vehicles",
    "driver_days": "Calculate",
    "standing_orders": "Orders",
    "needs": "Quotes",
    "purchase_orders": "Quotes",
    "service_minutes": "Settings",
}
_NOTE_MS = 8000
_SIZE = QSize(1280, 800)
_FRAME = QSize(16, 40)  # what a desktop may add for its title bar and borders


class MainWindow(QMainWindow):
    """Owns the ``AppContext`` and a stack of screens.

    A screen is built when it is first shown, and dropped when another project is opened.
    """

    def __init__(self) -> None:
        super().__init__()
        self.context = context = AppContext(self)
        context.opener = self._opener = ProjectOpener(self, context, self._may_leave)
        context.import_export = files = ImportExport(self, context, self._flush)
        self.setAcceptDrops(True)
        self._apply_theme()
        self._apply_locale()
        QApplication.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
        self._page = _PAGES[0].title
        self._screens: dict[str, Screen] = {}
        self._stack = QStackedWidget(self)
        self.sidebar = Sidebar(_PAGES, self.windowIcon(), self)
        self.watcher = Watcher(self, context)
        self.setCentralWidget(
            framed(row(self.sidebar, framed(column(self.watcher, self._stack, spacing=0)), spacing=0))
        )
        slots = menus.Slots(
            self.undo, self.redo, self.paste, self.show_manual, self.show_page, self.choose_theme, self.choose_locale
        )
        self._undo_action, self._redo_action = menus.build(self, context, self._opener, files, slots)
        self._build_status_bar()

        self.sidebar.chosen.connect(self.show_page)
        context.page_wanted.connect(self.show_page)
        context.said.connect(self._say)
        context.compiling_changed.connect(self._show_compiling)
        self._opener.busy.connect(self._show_opening)
        context.document.replaced.connect(self._drop_screens)
        context.document.filed.connect(self._show_path)
        context.document.changed.connect(self._show_history)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)

        self.resize(_SIZE.boundedTo(self.screen().availableSize() - _FRAME))
        self.restoreGeometry(context.preferences.state("geometry"))
        self._show_path()
        self._show_history()
        self.show_page(_PAGES[0].title)

    def start(self, project: Location | None) -> None:
        """Open a project, or else the last one at the page where it was left, and get the engine ready."""
        from app.ui.clipboard import FieldWatcher

        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(FieldWatcher(self, self.context).watch)
        application.focusWindowChanged.connect(self._order_dialog)
        last = [
            path
            for path in self.context.preferences.recent_projects()[:1]
            if isinstance(path, Address) or path.exists()
        ]
        if project:
            self._opener.open(project)
        elif last:
            self._opener.open(last[0], self.context.preferences.text("page", "Home"))
        self.context.compile_engine()

    @property
    def current_screen(self) -> Screen | None:
        screen = self._stack.currentWidget()
        return screen if isinstance(screen, Screen) else None

    def show_page(self, name: str) -> None:
        """Show the page with this title, or the one on which this table is edited."""
        title = _PAGE_OF_TABLE.get(name, name).lower()
        page = next((page for page in _PAGES if page.title.lower() == title), _PAGES[0])
        if self.watcher.is_lost and self._screens:  # a page could not read what it shows
            self.sidebar.buttons[self._page].setChecked(True)
            self._say("Other pages can be opened when the connection is back.")
            return
        self._flush()
        if not QApplication.activeModalWidget():
            self.context.document.take_in_others()
        if page.title not in self._screens:
            module, _, kind = page.screen.partition(":")
            self._screens[page.title] = getattr(import_module(module), kind)(self.context, self._stack)
            self._stack.addWidget(self._screens[page.title])
            self._screens[page.title].follow_tabs()
            self.context.preferences.follow_dividers(page.title, self._screens[page.title])
        screen, self._page = self._screens[page.title], page.title
        self.sidebar.buttons[page.title].setChecked(True)
        self._stack.setCurrentWidget(screen)
        screen.enter(name if name != page.title else None)

    @guarded
    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_leave():
            event.ignore()
            return
        self.context.preferences.keep_state("geometry", self.saveGeometry())
        self.context.preferences.setValue("page", self._page)
        self.context.preferences.sync()
        self.hide()
        self.watcher.stop()
        self.context.jobs.close()
        self.context.document.close()

    @guarded
    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if ImportExport.files_in(event.mimeData()) and self.menuBar().isEnabled():
            event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the file manager would delete the file
            event.accept()

    @guarded
    def dropEvent(self, event: QDropEvent) -> None:
        if paths := ImportExport.files_in(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            QTimer.singleShot(0, self, partial(self.context.import_export.take_files, paths))

    def focusNextPrevChild(self, forward: bool) -> bool:
        return tab_order.step(self.centralWidget() or self, forward) or super().focusNextPrevChild(forward)

    def choose_theme(self, choice: str) -> None:
        """Apply and remember one of ``theme.CHOICES``."""
        self.context.preferences.setValue("theme", choice)
        self._apply_theme()

    def choose_locale(self, name: str) -> None:
        """Use a locale such as "de_DE", or with a blank the desktop's.

        The screens are made anew, as their fields hold text in the old notation.
        """
        if self._may_leave():
            self.context.preferences.setValue("region", name)
            day = self.context.day
            self._drop_screens()
            self._apply_locale()
            self.context.day = day
            self.show_page(self._page)

    def _build_status_bar(self) -> None:
        self.compile_note = Spinner("Preparing the route planner, this once. You can keep working.", self)
        self._place = label("", "muted")
        self._undo_button = button("Undo", self.undo, icon="mdi6.undo", role="quiet")
        self._redo_button = button("Redo", self.redo, icon="mdi6.redo", role="quiet")
        for widget in (self.compile_note, self._place, self._undo_button, self._redo_button):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.statusBar().addPermanentWidget(widget)
        self.statusBar().setSizeGripEnabled(False)
        self.compile_note.hide()

    def undo(self) -> None:
        self._flush()
        document = self.context.document
        if document.done:
            document.undo()
            self._say(f"Undone: {document.undone[-1].text}")

    def redo(self) -> None:
        self._flush()
        document = self.context.document
        if document.undone:
            document.redo()
            self._say(f"Redone: {document.done[-1].text}")

    def paste(self) -> None:
        from app.ui.clipboard import paste

        paste(self, self.context)

    def show_manual(self) -> None:
        help_menu.show_manual(self, self._page)

    def _flush(self) -> None:
        if self.current_screen:
            self.current_screen.flush()

    def _may_leave(self) -> bool:
        self._flush()
        unsaved = [f"{title}: {what}" for title, screen in self._screens.items() for what in screen.unsaved()]
        heading = "Some of what you typed needs correcting, and is not saved yet."
        return not unsaved or dialogs.confirm(self, heading, "\n".join(unsaved), "Discard it")

    def _drop_screens(self) -> None:
        self.context.jobs.abandon_project_work()
        self.context.day = None
        for screen in self._screens.values():
            screen.retire()
        for screen in self._screens.values():
            self._stack.removeWidget(screen)
            screen.deleteLater()
        self._screens.clear()

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(f"  {text}", _NOTE_MS)

    def _show_compiling(self) -> None:
        self.compile_note.setVisible(self.context.is_compiling)

    def _show_opening(self, title: str) -> None:
        for part in (self.sidebar, self._stack, self.menuBar(), self.statusBar()):
            part.setEnabled(not title)
        self.statusBar().showMessage(title and f"  Opening {title}…")

    def _show_path(self) -> None:
        path = self.context.document.location
        self.setWindowTitle(f"{path.stem} – Kunang" if path else "Kunang")
        name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 300) if path else ""
        self._place.setText(name and f"Saved in {name}")
        set_tip(self._place, str(path or ""))
        if path:
            self.context.preferences.remember_project(path)

    def _show_history(self) -> None:
        document = self.context.document
        for verb, commands, action, control in (
            ("Undo", document.done, self._undo_action, self._undo_button),
            ("Redo", document.undone, self._redo_action, self._redo_button),
        ):
            text = f"{verb} {commands[-1].text}" if commands else verb
            action.setText("&" + literal(text))
            set_tip(control, text)
            for each in (action, control):
                each.setEnabled(bool(commands))

    def _apply_locale(self) -> None:
        notation.use(locales.notation_of(locales.locale_of(self.context.locale_name)))

    def _order_dialog(self) -> None:
        if dialog := QApplication.activeModalWidget():
            tab_order.put_in_order(dialog)

    def _apply_theme(self) -> None:
        theme.apply(self.context.preferences.text("theme", "system"))
