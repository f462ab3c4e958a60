"""What holds on every page: names for screen readers, the order of Tab, keys, and the remembered layout."""

import configparser
import os
import plistlib
import re
import shlex
import subprocess
import sys
from collections import Counter
from functools import partial

import pytest
import shiboken6
from pypdf import PdfReader
from PySide6.QtCore import QLocale, QPoint, QRect, QSize, Qt
from PySide6.QtGui import QAction, QImage, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDialog,
    QLabel,
    QLineEdit,
    QSplitter,
    QTabBar,
    QTableView,
    QTabWidget,
    QWidget,
    QWidgetItem,
)

from app.exchange.samples import samples
from app.records.dated.orders import Order
from app.records.delivery import Store, Vehicle
from app.records.purchasing import Supplier
from app.ui import help_menu
from app.ui.common import dialogs
from app.ui.system import launcher

ROOM = QSize(1264, 640)

# A sample, and the pages that it fills.
TOURS = {
    None: None,
    "five-stores": (
        "Home",
        "Stores",
        "Vehicles",
        "Products",
        "Orders",
        "Calculate",
        "Plan the week",
        "Close the day",
        "Settings",
    ),
    "five-quotes": ("Suppliers", "Quotes"),
    "half-year": ("Allocation",),
    "three-retailers": ("Pricing",),
}


def open_sample(user, key):
    user.context.opener.open_sample(next(sample for sample in samples() if sample.key == key))
    user.wait()
    if key == "five-stores":
        user.press(Qt.Key.Key_F5)
        user.wait()


def views(user, titles):
    """Show each tab of each page in turn."""
    for title in titles:
        page = user.go(title)
        if title == "Plan the week" and user.document.path:
            page.plan()
        user.wait()
        yield title
        for tabs in page.findChildren(QTabWidget):
            for index in [*range(1, tabs.count()), 0] if tabs.isVisible() else ():
                if tabs.isTabVisible(index):
                    tabs.setCurrentIndex(index)
                    user.wait()
                    yield f"{title}, {tabs.tabText(index)}"


def controls(page):
    return [
        each
        for each in page.findChildren(QWidget)
        if each.isVisible() and each.isEnabled() and each.focusPolicy() & Qt.FocusPolicy.TabFocus
        if not each.focusProxy()
    ]


def name_of(control):
    own = control.text() if isinstance(control, QAbstractButton) else ""
    return control.accessibleName() or own or (control.tabText(0) if isinstance(control, QTabBar) else "")


def live_keys(window):
    keys = [each.key() for each in window.findChildren(QShortcut) if each.parent().isVisible() and each.isEnabled()]
    for action in window.findChildren(QAction):
        is_local = action.shortcutContext() is not Qt.ShortcutContext.WindowShortcut
        if not is_local or any(owner.isVisible() for owner in action.associatedObjects()):
            keys += action.shortcuts()
    return [key.toString() for key in keys if not key.isEmpty()]


@pytest.mark.parametrize("key", TOURS)
def test_every_control_has_a_name_and_tab_reaches_each_in_reading_order(newcomer, key):
    window = newcomer.window
    if key:
        open_sample(newcomer, key)
    for where in views(newcomer, TOURS[key] or window.sidebar.buttons):
        page = window.current_screen
        wanted = controls(page)
        assert [type(each).__name__ for each in wanted if not name_of(each)] == [], where
        assert [keys for keys, uses in Counter(live_keys(window)).items() if uses > 1] == [], where
        window.sidebar.buttons["Settings"].setFocus()
        reached, boxes = [], []
        for _ in range(len(wanted) + 20):
            newcomer.press(Qt.Key.Key_Tab)
            if page.isAncestorOf(focus := window.focusWidget()):
                reached.append(focus)
            elif reached:
                break
        assert [name_of(each) for each in wanted if each not in reached and each.isEnabled()] == [], where
        boxes = [QRect(each.mapTo(page, QPoint()), each.size()) for each in reached]
        for control, before, box in zip(reached[1:], boxes, boxes[1:], strict=False):
            scrolls = any(area.isAncestorOf(control) for area in page.findChildren(QWidget, "scrolled"))
            assert scrolls or box.bottom() > before.top() or box.left() > before.right(), (where, name_of(control))


def misfits(window):
    """What sticks out of its place, or is lower than it needs to be. What scrolls may do so up and down."""
    page = window.current_screen
    for each in (*page.findChildren(QWidget), *window.sidebar.findChildren(QWidget)):
        if each.isVisible() and not each.isWindow() and isinstance(each, QAbstractButton | QLabel | QLineEdit):
            box = QRect(each.mapTo(window, QPoint()), each.size())
            scrolls = any(area.isAncestorOf(each) for area in page.findChildren(QWidget, "scrolled"))
            needed = each.heightForWidth(each.width()) if each.hasHeightForWidth() else each.fontMetrics().height()
            is_out = box.right() > window.width() or (box.bottom() > window.height() and not scrolls)
            if each.text() and (is_out or each.height() < needed):
                yield each.text()


@pytest.mark.parametrize("key", TOURS)
def test_every_page_fits_a_screen_of_1280_by_720(newcomer, key):
    """Less a title bar and a task bar; with long names, and what a plan says when it is out of date."""
    window, document = newcomer.window, newcomer.document
    window.resize(ROOM)
    if key:
        open_sample(newcomer, key)
        rows = (row for kind in (Store, Vehicle, Supplier) for row in document.data[kind][:1])
        lines = [line.changed(quantity=line.quantity * 50) for line in document.data[Order][:3]]
        document.change("order more", lines)
        document.change("rename", [row.changed(name=f"{row.noun} of a very long name " * 6) for row in rows])
    if key == "five-stores":
        newcomer.click(window.current_screen.advanced_button)
    window.compile_note.show()
    for where in views(newcomer, TOURS[key] or window.sidebar.buttons):
        for _ in range(3):  # a layout tells the one around it in a later event
            QApplication.processEvents()
        assert (window.size(), window.minimumSizeHint().boundedTo(ROOM)) == (ROOM, window.minimumSizeHint()), where
        assert list(misfits(window)) == [], where


@pytest.mark.parametrize("key", [key for key in TOURS if key])
def test_no_page_has_a_figure_in_a_foreign_notation(user, key):
    QLocale.setDefault(QLocale("de_CH"))  # 1’250.5, so that any comma among digits is out of place
    user.launch()
    for region, foreign in (("", r"\d,\d|\d{4}-\d\d-\d\d"), ("fr_FR", r"\d\.\d")):
        user.window.choose_locale(region)
        open_sample(user, key)
        for where in views(user, TOURS[key]):
            page = user.window.current_screen
            texts = [each.text() for each in page.findChildren(QLabel)]
            texts += [f"{each.text()} {each.placeholderText()}" for each in page.findChildren(QLineEdit)]
            tables = [table for table in page.findChildren(QTableView) if table.isVisible()]
            texts += [str(cell) for table in tables for row in user.cells(table) for cell in row]
            assert [text for text in texts if re.search(foreign, text) and "://" not in text] == [], where


def test_every_control_of_each_dialog_has_a_name(newcomer):
    open_sample(newcomer, "five-stores")
    page = newcomer.window.current_screen
    page.view.select(0, 1)
    plans, import_export = page.plans_menu, newcomer.context.import_export
    pasting = partial(import_export.take_text, "Store\tProduct\tQuantity\nQuay\tSalt\t2\n")
    for show in (
        page.editor.best_place,
        plans.ask_name,
        plans.compare,
        plans.ask_driven,
        plans.try_algorithms,
        pasting,
    ):
        show()
        newcomer.wait()
        dialog = QApplication.activeModalWidget()
        assert controls(dialog) and dialog.windowTitle()
        assert [type(each).__name__ for each in controls(dialog) if not name_of(each)] == [], dialog.windowTitle()
        assert dialog.minimumSizeHint().width() <= 1280 and dialog.minimumSizeHint().height() <= 640
        dialog.reject()


def test_paper_follows_the_country_until_it_is_chosen(user, tmp_path, monkeypatch):
    def width_of_pdf():
        user.control("S")
        user.wait()
        return round(PdfReader(tmp_path / "plan.pdf").pages[0].mediabox.width)

    monkeypatch.setattr(dialogs, "file_to_save", lambda *_: tmp_path / "plan.pdf")
    QLocale.setDefault(QLocale("es_MX"))
    user.launch()
    open_sample(user, "five-stores")
    assert width_of_pdf() == 612
    next(each for each in user.window.findChildren(QAction) if each.text() == "&A4").trigger()
    assert width_of_pdf() == 595


def test_typing_can_start_at_once_on_a_tab_that_is_clicked(newcomer):
    page = newcomer.go("Stores")
    newcomer.click_tab(page.tabs, page.depots)
    newcomer.type("Main yard\n")
    assert newcomer.cells(page.depots.grid)[0][0] == "Main yard"


def test_tab_leaves_no_wrapper_of_a_layout_item_behind(newcomer):
    """One that outlives its item is later taken for whatever else Qt puts at that address."""

    def wrappers():
        return sum(isinstance(each, QWidgetItem) for each in shiboken6.getAllValidWrappers())

    newcomer.go("Stores")
    before = wrappers()
    newcomer.press(Qt.Key.Key_Tab)
    assert wrappers() == before


def test_every_key_that_help_lists_is_bound(newcomer):
    open_sample(newcomer, "five-stores")
    bound = {key for _ in views(newcomer, TOURS["five-stores"]) for key in live_keys(newcomer.window)}
    lines = [keys for side in help_menu.KEYS for title, part in side.items() for keys in part if title != "On a map"]
    listed = {QKeySequence(key).toString() for keys in lines for key in keys.split("; ")}
    assert listed - bound == {"Ctrl+Tab"}  # which is Qt's own
    newcomer.control("F1")
    assert "Undo, redo" in [label.text() for label in newcomer.window.findChild(QDialog).findChildren(QLabel)]


def test_the_size_the_page_and_the_dividers_are_remembered(newcomer):
    def divider():
        splitters = newcomer.window.current_screen.findChildren(QSplitter)
        return next(each for each in splitters if each.orientation() is Qt.Orientation.Horizontal)

    open_sample(newcomer, "five-stores")
    usual = divider().sizes()[0]
    divider().moveSplitter(usual + 60, 1)
    newcomer.launch()
    assert newcomer.window.sidebar.buttons["Calculate"].isChecked()
    assert divider().sizes()[0] == pytest.approx(usual + 60, abs=3)
    newcomer.go("Home")
    newcomer.window.resize(790, 700)  # within the screen that tests have
    kind = type(newcomer.window)
    newcomer.quit()
    again = kind()
    assert again.height() == 700
    again.close()
    again.deleteLater()


@pytest.fixture
def odd_home(user, tmp_path, monkeypatch):
    """A home folder, and a Python in a folder whose name needs quoting. That one only says how it was called."""
    python = tmp_path / "my $100 'tools'" / "python"
    python.parent.mkdir()
    python.write_text('#!/bin/sh\necho "$@"; ls app/__main__.py\n')
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    for name in ("HOME", "XDG_DATA_HOME", "APPDATA"):
        monkeypatch.setenv(name, str(tmp_path))
    return tmp_path


posix = pytest.mark.skipif(os.name != "posix", reason="the entry is run by a shell")


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="the menu item makes this desktop's entry")
def test_help_adds_an_entry_to_the_applications_menu(odd_home, newcomer):
    next(each for each in newcomer.window.findChildren(QAction) if each.text().startswith("Add Kunang")).trigger()
    entries = configparser.ConfigParser(interpolation=None)
    entries.read(odd_home / "applications/kunang.desktop")
    entry = entries["Desktop Entry"]
    command = entry["Exec"].replace("\\\\", "\\").removesuffix(" %f")
    assert subprocess.check_output(command, shell=True, cwd=entry["Path"], text=True) == "-m app\napp/__main__.py\n"
    assert not QImage(entry["Icon"]).isNull()
    assert "kunang.desktop" in newcomer.messages()[0]


@posix
def test_the_bundle_for_macos_starts_the_window(odd_home):
    contents = launcher.add_to_menu("darwin") / "Contents"
    facts = plistlib.loads((contents / "Info.plist").read_bytes())
    command = shlex.quote(str(contents / "MacOS" / facts["CFBundleExecutable"]))
    assert subprocess.check_output(command, shell=True, text=True) == "-m app\napp/__main__.py\n"
    assert QImage(str(contents / "Resources" / facts["CFBundleIconFile"])).width() == 512


@posix
def test_the_shortcut_for_windows_is_asked_for_with_a_readable_icon(odd_home, monkeypatch):
    asked = {}
    monkeypatch.setattr(subprocess, "run", lambda _, env, **__: asked.update(env))
    assert str(launcher.add_to_menu("win32")) == asked["KUNANG_LINK"]
    assert asked["KUNANG_PYTHON"] == sys.executable
    assert QImage(asked["KUNANG_ICON"]).width() == 256
