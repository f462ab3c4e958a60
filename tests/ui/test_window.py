import subprocess
import sys

import pytest
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel

from app.exchange.samples import samples
from app.records.dated.orders import Order
from app.records.delivery import Product, Store
from app.storage.edits import edit_of
from app.storage.project import Project
from app.ui.common import dialogs, theme
from app.ui.core import folders
from app.ui.system import desktop
from app.ui.system.errors import ErrorReporter


def test_home_says_what_is_missing_and_leads_there(newcomer):
    step = newcomer.window.current_screen.steps["depots"]
    assert step.status.text().startswith("None yet")
    newcomer.click(step.action)
    newcomer.type("Warehouse\n")
    newcomer.go("Home")
    assert step.status.text() == "1 depot. Warehouse needs a position, or km in the table of distances."


def test_a_sample_opens_as_a_fresh_copy(newcomer):
    paths = []
    for _ in range(2):
        newcomer.click(newcomer.go("Home").sample_buttons["five-stores"])
        newcomer.wait()
        assert len(newcomer.data[Store]) == 5
        newcomer.document.change("spoil", delete=newcomer.data[Store])
        paths.insert(0, newcomer.document.path)
    assert newcomer.context.preferences.recent_projects() == paths


def test_every_page_shows_plain_text(newcomer):
    newcomer.context.opener.open_sample(next(sample for sample in samples() if sample.key == "cold-chain"))
    newcomer.wait()
    for title in newcomer.window.sidebar.buttons:
        page = newcomer.go(title)
        assert {label.textFormat().name for label in page.findChildren(QLabel) if label.text()} == {"PlainText"}


def test_a_file_that_is_no_project_leaves_the_open_one(shop, tmp_path):
    (tmp_path / "notes.kunang").write_text("milk")
    shop.context.opener.open(tmp_path / "notes.kunang")
    shop.wait()
    assert "is not a Kunang project" in shop.messages()[0]
    assert shop.document.path.name == "shop.kunang"


def test_a_folder_with_doubtful_dates_asks_and_names_unused_columns(newcomer, tmp_path, monkeypatch):
    (tmp_path / "stores.csv").write_text("name,shoe size\nLane,44\n")
    (tmp_path / "orders.csv").write_text("date,store,units\n03/04/2027,Lane,2\n")
    monkeypatch.setattr(dialogs, "folder_to_open", lambda *_: tmp_path)
    newcomer.answers = [1]
    newcomer.context.opener.ask_folder()
    newcomer.wait()
    assert "03/04/2027" in newcomer.asked[0]
    assert newcomer.data[Order][0].date.isoformat() == "2027-03-04"
    assert "shoe size" in newcomer.messages()[0]


def test_what_was_typed_for_one_project_never_reaches_the_next(shop, tmp_path, monkeypatch):
    shop.fill(shop.go("Products").products.editor, weight_kg="heavy")
    monkeypatch.setattr(dialogs, "file_to_save", lambda *_, **__: tmp_path / "new.kunang")
    shop.answers = [0]
    shop.context.opener.ask_new()
    shop.wait()
    assert shop.go("Products").unsaved() == []
    assert (shop.document.path.name, shop.data[Product]) == ("new.kunang", ())


def test_a_change_by_another_program_is_taken_in_and_not_overwritten(shop):
    editor = shop.go("Products").products.editor
    with Project.open(shop.document.path) as other:
        other.apply(edit_of(other.snapshot(), [Product(name="Salt")]))
    shop.fill(editor, units="2")
    assert not editor.refusal.isVisible()
    shop.go("Home")
    assert [(product.name, product.units) for product in shop.data[Product]] == [
        ("Rice", 2),
        ("Tea", None),
        ("Salt", None),
    ]


def test_an_unexpected_error_is_logged_and_shown_once(newcomer, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", ErrorReporter(newcomer.window))
    monkeypatch.setattr(dialogs, "file_to_open", lambda *_: 1 / 0)
    action = next(action for action in newcomer.window.findChildren(QAction) if "Open a project" in action.text())
    action.trigger()
    action.trigger()
    assert ["ZeroDivisionError" in message for message in newcomer.messages()] == [True]
    assert "ZeroDivisionError" in folders.log_file().read_text()
    assert newcomer.window.isVisible()


def test_dark_is_remembered(newcomer):
    newcomer.context.preferences.setValue("theme", "dark")
    newcomer.launch()
    assert newcomer.window.grab().toImage().pixelColor(1270, 40) == theme.colour("window")
    assert theme.colour("window").lightness() < 50


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="only Linux can lack them")
def test_missing_libraries_are_named(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(desktop, "_loads", lambda library: "cursor" not in library)
    assert desktop.obstacle().endswith("sudo apt install libxcb-cursor0")
    monkeypatch.setattr(desktop, "_loads", lambda library: True)
    monkeypatch.delenv("DISPLAY", raising=False)
    assert "no desktop" in desktop.obstacle()


def test_the_window_opens_without_the_slow_libraries(user):
    script = (
        "import sys; from PySide6.QtWidgets import QApplication; from app.ui.window import MainWindow;"
        "application = QApplication([]); window = MainWindow(); window.show(); application.processEvents();"
        "print(*{'numpy', 'numba', 'sqlalchemy', 'pyqtgraph', 'reportlab'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


def test_an_error_while_a_page_comes_into_view_leaves_the_window_up(shop, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", ErrorReporter(shop.window))
    monkeypatch.setattr("app.ui.widgets.table_editor.TableEditor.rows", lambda _: [][0])
    monkeypatch.setattr("app.ui.widgets.table_editor.TableEditor.take_focus", lambda _: None)
    shop.go("Products")
    assert "IndexError" in shop.messages()[0]


def test_home_leads_to_the_currency_until_there_is_one(newcomer):
    newcomer.click(newcomer.go("Home").currency_button)
    newcomer.type("IDR\t")
    assert newcomer.data.settings.currency == "IDR"
    assert not newcomer.go("Home").currency_button.isVisible()
