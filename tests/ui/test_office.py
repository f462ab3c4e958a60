"""Two windows on one project, in a file and on a server."""

import datetime as dt

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Product, Store
from app.storage.errors import ChangedElsewhere
from app.storage.project import Project
from app.ui.project.server_dialog import ServerDialog
from app.ui.widgets.sheet import Cell, Sheet
from app.ui.widgets.table_editor import TableEditor
from tests.postgres import PASSWORD, USER

on_a_server = pytest.mark.parametrize("place", ["server"], indirect=True)
TABLES = Dataset.of(
    Store(name="Lane"), Product(name="Rice"), Product(name="Tea"), Order(date=dt.date(2027, 1, 11), store="Lane")
)


@pytest.fixture
def desks(user, place, create):
    """The first is in front, with Rice in its form."""
    create(place, TABLES).close()
    other = type(user)(user.qtbot)
    other.launch(place)
    user.launch(place)
    if notice := QApplication.activeModalWidget():
        notice.accept()
    for each in (other, user):
        each.come_back()
        each.editor = each.go("Products").findChild(TableEditor)
        each.form = each.editor.editor
    yield user, other
    other.quit()


def change(desk, at, **fields):
    desk.document.change("change", [desk.document.data[Product][at].changed(**fields)])


def begin_typing(desk, attribute, text):
    field = desk.form.form.fields[attribute].input
    desk.click(field)
    desk.type(text)
    return field


def until(desk, holds):
    desk.qtbot.waitUntil(lambda: bool(holds()), timeout=20_000)


def try_again(desk):
    desk.click(next(each for each in desk.form.refusal.findChildren(QPushButton) if each.text() == "Try again"))


def products(desk):
    with Project.open(desk.document.location) as project:
        return [(each.name, each.code) for each in project.snapshot()[Product]]


def test_anothers_edit_shows_while_typing_goes_on_and_undo_takes_back_only_ones_own(desks):
    me, other = desks
    field = begin_typing(me, "code", "R1")
    me.press(Qt.Key.Key_Left)
    other.document.change("add", [Product(name="Oil")])
    until(me, lambda: any("Oil" in row for row in me.cells(me.editor.grid)))
    assert me.window.focusWidget() is field
    me.type("-\t")
    change(other, 1, code="T")
    assert products(me) == [("Rice", "R-1"), ("Tea", "T"), ("Oil", None)]
    me.window.undo()
    assert products(me) == [("Rice", None), ("Tea", "T"), ("Oil", None)]
    me.window.redo()
    until(other, lambda: other.document.data[Product][0].code == "R-1")

    change(other, 0, name="Basmati")
    with pytest.raises(ChangedElsewhere, match=r"cannot be undone\. Another desk has changed the product “Rice”"):
        me.window.undo()
    assert products(me)[0] == ("Basmati", "R-1") and not me.document.done


@pytest.mark.parametrize("has_shown", [True, False])
def test_the_second_on_a_row_is_told_and_keeps_the_text(desks, has_shown):
    me, other = desks
    field = begin_typing(me, "code", "mine")
    if not has_shown:
        me.window.watcher.stop()
    change(other, 0, code="theirs")
    if has_shown:
        until(me, lambda: me.document.data[Product][0].code)
    me.type("\t")
    assert "nother desk" in me.form.refusal.message.text() and field.text() == "mine"
    me.type("\t")
    assert products(me)[0] == ("Rice", "theirs")
    try_again(me)
    assert products(me)[0] == ("Rice", "mine")


@on_a_server
def test_the_selected_rows_and_the_place_in_a_list_outlast_anothers_edit(desks):
    me, other = desks
    me.document.change("add", [Product(name=f"P{number}") for number in range(200)])
    grid = me.editor.grid
    grid.pick_ids({50, 51, 52})
    grid.verticalScrollBar().setValue(40)
    other.document.change("delete", delete=other.document.data[Product][1:2])
    until(me, lambda: len(me.document.data[Product]) == 201)
    assert [each.id for each in grid.selected_records()] == [50, 51, 52] and grid.verticalScrollBar().value() == 40


@on_a_server
def test_text_for_a_row_that_another_deletes_is_kept_and_goes_to_no_other_row(desks):
    me, other = desks
    begin_typing(me, "code", "mi")
    other.document.change("delete", delete=other.document.data[Product][:1])
    until(me, lambda: len(me.document.data[Product]) == 1)
    me.type("ne\t")
    assert products(me) == [("Tea", None), ("Rice", "mine")]


@on_a_server
def test_a_plan_that_another_has_saved_since_is_not_undone(desks):
    me, other = desks
    change(me, 0, code="R")
    me.document.change_result("plan", "note", "a", 1, int)
    other.document.change_result("plan", "note", "a", 2, int)
    until(me, lambda: me.document.result("note", "a", int) == 2)
    assert me.document.times_replaced("note", "a") == 1
    with pytest.raises(ChangedElsewhere, match="cannot be undone"):
        me.window.undo()
    me.window.undo()
    assert me.document.peek("note", "a", int) == 2 and products(me)[0] == ("Rice", None)


@on_a_server
def test_a_lost_connection_is_said_and_heals_and_nothing_typed_is_lost(desks, postgres):
    me, other = desks
    field = begin_typing(me, "code", "R")
    postgres.stop()
    until(me, lambda: "connection to 127.0.0.1 is lost" in me.window.watcher.message.text())
    me.type("1\t")
    assert "was lost" in me.form.refusal.message.text() and field.text() == "R1"
    assert me.go("Orders").findChild(TableEditor) is me.editor
    postgres.start()
    until(me, lambda: not me.window.watcher.isVisible())
    try_again(me)
    until(other, lambda: other.document.data[Product][0].code == "R1")


def fill_in(user, /, **texts):
    dialog = next(each for each in user.window.findChildren(ServerDialog) if each.isVisible())
    for name, text in texts.items():
        getattr(dialog, name).selectAll()
        QTest.keyClicks(getattr(dialog, name), text)
    user.click(dialog.go_button)
    user.wait()


def test_a_project_is_moved_and_opened_again_and_its_password_is_in_no_file(shop, postgres, tmp_path, monkeypatch):
    shop.document.save_result("note", "a", 1)
    before = shop.data
    shop.context.opener.ask_move()
    fill_in(shop, server=f"127.0.0.1:{postgres.port}", user=USER, password="wrong")
    assert "does not accept" in QApplication.activeModalWidget().refusal.message.text()
    fill_in(shop, password=PASSWORD)
    assert "is left as it was" in shop.messages()[0] and shop.document.location == postgres.address("shop")
    assert shop.context.preferences.recent_projects() == [shop.document.location]
    shop.launch()
    assert not QApplication.activeModalWidget().refusal.isVisible()
    fill_in(shop, password=PASSWORD)
    assert shop.document.data[Store] == before[Store] and shop.document.result("note", "a", int) == 1
    for page in shop.window.sidebar.buttons:
        shop.go(page)
        shop.wait()
    monkeypatch.setattr("app.ui.common.dialogs.file_to_save", lambda *_, **__: tmp_path / "copy.kunang")
    shop.context.opener.ask_copy()
    shop.wait()
    with Project.open(tmp_path / "copy.kunang") as copy:
        assert copy.snapshot() == before
    shop.quit()
    files = [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()]
    assert any(b"postgresql://" in each for each in files) and not any(b"s3cr" in each for each in files)


def test_the_cursor_of_a_sheet_stays_in_its_cell_when_another_desk_adds_a_row(qtbot):
    class Cells:
        column_titles = ("Quantity",)

        def __init__(self, *titles):
            self.row_titles = titles

        def cell(self, row, column):
            return Cell()

    qtbot.addWidget(sheet := Sheet("Orders"))
    sheet.show_cells(Cells("Rice", "Tea"))
    sheet.go_to(1, 0)
    sheet.setFocus()
    sheet.show_cells(Cells("Oil", "Rice", "Tea"))
    assert sheet.view.currentIndex().row() == 2
