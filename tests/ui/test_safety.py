"""What the window says and does when the project file is in trouble."""

from PySide6.QtWidgets import QMessageBox

from app.records.delivery import Product
from app.storage import backups
from app.ui.project.backup_dialog import BackupDialog
from app.ui.window import MainWindow


def notes(window):
    return " ".join(f"{box.text()} {box.informativeText()}" for box in window.findChildren(QMessageBox))


def test_a_backup_made_on_opening_is_restored_beside_the_project(shop):
    path, before = shop.document.path, shop.data
    shop.document.change("delete", delete=before[Product])
    edited = path.read_bytes()
    shop.context.opener.ask_restore()
    shop.click(shop.window.findChild(BackupDialog).restore_button)
    shop.wait()
    assert shop.document.path.name.startswith("shop as of") and shop.data == before
    assert path.read_bytes() == edited


def test_a_damaged_project_offers_its_backups(shop):
    path, before = shop.document.path, shop.data
    shop.quit()
    path.write_bytes(damaged := path.read_bytes()[:9000])
    shop.launch(path)
    dialog = shop.window.findChild(BackupDialog)
    assert "is damaged" in dialog.message.text()
    shop.click(dialog.restore_button)
    shop.wait()
    assert shop.data == before
    assert path.read_bytes() == damaged and len(backups.listed(path)) == 1


def test_a_second_window_is_told_of_the_first(shop):
    second = MainWindow()
    shop.qtbot.addWidget(second)
    second.start(shop.document.path)
    shop.qtbot.waitUntil(lambda: "also open in another window" in notes(second))
    assert not notes(shop.window)


def test_a_read_only_project_says_so_on_opening(shop, monkeypatch):
    path = shop.document.path
    shop.quit()
    monkeypatch.setattr("os.access", lambda where, _: where != path.resolve().parent)
    shop.launch(path)
    assert "read-only" in notes(shop.window) and len(shop.document.data[Product]) == 2
