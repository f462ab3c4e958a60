"""What a newcomer meets: short forms, a time for unloading, and the manual."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest

from app.records.delivery import Store
from app.ui import help_menu
from app.ui.common import dialogs
from app.ui.manual import Manual
from app.ui.pages import PAGES

ROOT = Path(__file__).parents[2]


def test_forms_show_few_fields_until_a_section_is_opened(shop):
    stores, orders = shop.go("Stores").stores.editor, shop.go("Orders")
    shop.click_tab(orders.tabs, orders.lines)
    for editor, most in (
        (stores, 12),
        (shop.go("Vehicles").vehicles.editor, 19),
        (shop.go("Products").products.editor, 5),
        (shop.go("Settings").editor, 7),
        (orders.lines.editor, 9),
    ):
        assert sum(field.isVisibleTo(editor) for field in editor.form.fields.values()) <= most, editor.kind
    shop.go("Stores")
    assert not stores.form.fields["phone"].isVisible()
    shop.fill(stores, phone="555 0100")
    shop.launch(shop.document.path)
    page = shop.go("Stores").stores
    grid, phone = page.grid, page.editor.form.fields["phone"]
    assert phone.isVisible()
    shop.click_cell(grid, 1)
    assert not phone.isVisible()


def test_a_project_begun_by_typing_allows_ten_minutes_a_stop_and_home_asks(newcomer):
    newcomer.go("Stores")
    newcomer.type("Elm\n")
    assert newcomer.data.settings.service_minutes == 10
    home = newcomer.go("Home")
    assert "10 minutes" in home.unloading.message.text()
    newcomer.click(home.unloading_button)
    newcomer.type("15\t")
    assert newcomer.data.settings.service_minutes == 15
    assert "15 minutes" in newcomer.go("Home").unloading.message.text()


def test_so_does_a_new_project_but_no_older_one_and_no_folder(shop, tmp_path, monkeypatch):
    assert shop.data.settings.service_minutes is None
    assert "no time for unloading" in shop.go("Home").unloading.message.text()
    monkeypatch.setattr(dialogs, "file_to_save", lambda *_, **__: tmp_path / "new.kunang")
    shop.context.opener.ask_new()
    shop.wait()
    assert shop.data.settings.service_minutes == 10
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables/stores.csv").write_text("name\nLane\n")
    shop.context.opener.open(tmp_path / "tables")
    shop.wait()
    assert (len(shop.data[Store]), shop.data.settings.service_minutes) == (1, None)


def test_f1_opens_the_manual_at_the_page_and_its_links_and_search_lead_on(newcomer):
    newcomer.go("Orders")
    newcomer.press(Qt.Key.Key_F1)
    manual = newcomer.window.findChild(Manual)
    page = manual.page
    assert page.cursorForPosition(QPoint(20, 15)).block().text() == "Orders"
    page.moveCursor(QTextCursor.MoveOperation.Start)
    assert page.find("imports spreadsheets")
    inside = page.textCursor()
    inside.movePosition(QTextCursor.MoveOperation.Left, n=1)
    inside.movePosition(QTextCursor.MoveOperation.Right, n=2)
    QTest.mouseClick(page.viewport(), Qt.MouseButton.LeftButton, pos=page.cursorRect(inside).center())
    assert manual.shown == "importing.md"
    newcomer.click(manual.back_button)
    assert manual.shown == "window.md"
    QTest.keyClicks(manual.search, "osrm")
    assert "osrm" in page.textCursor().selectedText().lower()
    assert "roads.md" in manual.contents.source.rows and "pricing.md" not in manual.contents.source.rows


def test_an_installed_program_has_its_manual(tmp_path):
    """Laid out as the wheel is, by the table that the wheel is built from."""
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]["wheel"]
    for source, target in wheel["force-include"].items():
        shutil.copytree(ROOT / source, tmp_path / target)
    shutil.copy(ROOT / "app/bundle.py", tmp_path / "app")
    script = "import bundle; print(bundle.MANUAL)"
    folder = Path(subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path / "app", text=True).strip())
    assert folder.is_relative_to(tmp_path)
    assert all((folder / link.partition("#")[0]).is_file() for link in help_menu.CHAPTERS.values())
    assert help_menu.CHAPTERS.keys() <= {page.title for page in PAGES}
