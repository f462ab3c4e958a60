"""The menu bar: its actions, their keyboard shortcuts and their slots."""

import datetime as dt
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from app.ui import help_menu
from app.ui.common import theme
from app.ui.core.context import AppContext
from app.ui.pages import PAGES, SETTINGS
from app.ui.project.import_export import ImportExport
from app.ui.project.project_opener import ProjectOpener
from app.ui.system import launcher, locales

Keys = QKeySequence.StandardKey


class Slots(NamedTuple):
    """What the menus call in the window. The last three take a page's title, a theme's name and a locale's name."""

    undo: Callable[[], None]
    redo: Callable[[], None]
    paste: Callable[[], None]
    show_manual: Callable[[], None]
    show_page: Callable[[str], None]
    choose_theme: Callable[[str], None]
    choose_locale: Callable[[str], None]


def build(
    window: QMainWindow, context: AppContext, opener: ProjectOpener, files: ImportExport, slots: Slots
) -> tuple[QAction, QAction]:
    """Fill the window's menu bar. Gives Undo and Redo, whose texts the window keeps up."""
    _file(window, context, opener, files)
    edit = window.menuBar().addMenu("&Edit")
    undo, redo = _action(edit, "&Undo", slots.undo, Keys.Undo), _action(edit, "&Redo", slots.redo)
    redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
    edit.addSeparator()
    _action(edit, "&Paste cells", slots.paste, Keys.Paste)
    _view(context, slots, window.menuBar().addMenu("&View"))
    helps = window.menuBar().addMenu("&Help")
    _action(helps, "&Manual", slots.show_manual, "F1")
    _action(helps, "&Keyboard shortcuts", partial(help_menu.show_keys, window), "Ctrl+F1")
    _action(helps, f"Add Kunang to {launcher.menu_name()}", partial(help_menu.add_to_menu, window))
    _action(helps, "&About Kunang", partial(help_menu.show_about, window))
    return undo, redo


def _file(window: QMainWindow, context: AppContext, opener: ProjectOpener, files: ImportExport) -> None:
    menu = window.menuBar().addMenu("&File")
    _action(menu, "&New project…", opener.ask_new, "Ctrl+Shift+N")
    _action(menu, "&Open a project…", opener.ask_open, Keys.Open)
    _action(menu, "Open a &folder of CSV tables…", opener.ask_folder, "Ctrl+Shift+O")
    _action(menu, "&Restore a backup…", opener.ask_restore)
    office = menu.addMenu("Office ser&ver")
    _action(office, "&Open a project on the server…", opener.ask_server)
    _action(office, "&Move this project to the server…", opener.ask_move)
    _action(office, "Save a &copy as a file…", opener.ask_copy)
    menu.addSeparator()
    _action(menu, "&Import spreadsheets…", files.ask_import, "Ctrl+I")
    export = menu.addMenu("&Export tables")
    _action(export, "To an Excel &workbook…", files.ask_workbook, "Ctrl+E")
    _action(export, "To a &folder of CSV files…", files.ask_folder)
    _action(export, "Empty, as &templates…", files.ask_templates)
    plans = menu.addMenu("Export a &plan to Excel")
    plans.aboutToShow.connect(partial(files.offer_plans, plans))
    papers, preferences = {"A4": "&A4", "Letter": "&Letter"}, context.preferences
    _choices(menu.addMenu("Paper &size"), papers, lambda: preferences.paper, partial(preferences.setValue, "paper"))
    menu.addSeparator()
    _action(menu, "&Quit", window.close, "Ctrl+Q")


def _view(context: AppContext, slots: Slots, menu: QMenu) -> None:
    digits = iter("1234567890")
    for page in PAGES:
        keys = f"Ctrl+{next(digits)}" if page.has_shortcut else ""
        _action(menu, page.title, partial(slots.show_page, page.title), keys)
    _action(menu, SETTINGS.title, partial(slots.show_page, SETTINGS.title), "Ctrl+,")
    menu.addSeparator()
    colours = dict(zip(theme.CHOICES, ("As on this &computer", "&Light", "&Dark"), strict=True))
    _choices(
        menu.addMenu("&Colours"), colours, partial(context.preferences.text, "theme", "system"), slots.choose_theme
    )
    examples = {"": "As on this computer"} | {name: _example(name) for name in locales.OFFERED}
    _choices(menu.addMenu("&Numbers and dates"), examples, lambda: context.locale_name, slots.choose_locale)


def _example(locale_name: str) -> str:
    notation = locales.notation_of(locales.locale_of(locale_name))
    return f"{notation.figure(Decimal('1234567.89'))}    {notation.short_date(dt.date(2027, 12, 31))}"


def _choices(menu: QMenu, texts: Mapping[str, str], chosen: Callable[[], str], choose: Callable[[str], None]) -> None:
    group = QActionGroup(menu)
    actions = {value: group.addAction(_action(menu, text, partial(choose, value))) for value, text in texts.items()}

    def tick() -> None:
        for value, action in actions.items():
            action.setCheckable(True)
            action.setChecked(value == chosen())

    menu.aboutToShow.connect(tick)


def _action(menu: QMenu, text: str, slot: Callable[[], object], keys: str | Keys = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: slot())
    return action
