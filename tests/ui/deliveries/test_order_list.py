"""Whole orders: listing, finding, holding, cancelling, moving and copying them, beside standing orders."""

import datetime as dt
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from app.records.dated.orders import Order, StandingOrder
from app.records.days.day import CLOSED_DAY, orders_on
from app.records.delivery import Product


def going(user, day):
    """What would be planned, from the file."""
    return sorted((x.number or "", x.store, x.product, x.quantity) for x in orders_on(user.data, day))


def choose(user, table, first, last):
    user.click_cell(table, first)
    for _ in range(last - first):
        user.press(Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)


def move_on_a_day(user, orders):
    user.click(orders.move_button)
    user.click(QApplication.activeModalWidget().move_button)
    user.come_back()


def test_each_order_is_one_row_with_its_load_cash_and_vehicle(bakery):
    orders = bakery.go("Orders").orders
    assert bakery.titles(orders.table) == ["Number", "Store", "Load", "Cash", "Status", "Vehicle"]
    assert bakery.cells(orders.table) == [
        ["F-101", "Elm", "53 kg", "46", "Open", "Van"],
        ["F-102", "Elm", "25 kg", "", "Open", "Van"],
        ["F-103", "Oak", "100 kg", "", "Open", "Van"],
        ["Standing", "Ash", "5 kg", "", "Open", "Van"],
    ]
    bakery.click_cell(orders.table, 0)
    assert bakery.cells(orders.lines) == [["Flour", "2"], ["Yeast", "3"]]


def test_several_are_held_released_and_cancelled_in_one_step(bakery):
    orders, before = bakery.go("Orders").orders, going(bakery, bakery.today)
    choose(bakery, orders.table, 2, 3)
    bakery.click(orders.hold_button)
    assert {each[0] for each in going(bakery, bakery.today)} == {"F-101", "F-102"}
    assert bakery.cells(orders.table)[2][4:] == ["On hold", "Still on Van"]
    assert going(bakery, bakery.tomorrow) == [("", "Ash", "Yeast", 5)]
    choose(bakery, orders.table, 0, 3)
    bakery.click(orders.release_button)
    assert going(bakery, bakery.today) == before
    bakery.click(orders.cancel_button)
    assert going(bakery, bakery.today) == []
    bakery.control("Z")
    assert going(bakery, bakery.today) == before


def test_moved_orders_go_beside_the_next_days_own_and_leave_nothing_behind(bakery):
    orders = bakery.go("Orders").orders
    choose(bakery, orders.table, 2, 3)
    move_on_a_day(bakery, orders)
    assert {each[0] for each in going(bakery, bakery.today)} == {"F-101", "F-102"}
    assert going(bakery, bakery.tomorrow) == [*[("", "Ash", "Yeast", 5)] * 2, ("F-103", "Oak", "Flour", 4)]
    bakery.control("Z")
    assert (len(going(bakery, bakery.today)), len(going(bakery, bakery.tomorrow))) == (5, 1)


def test_a_search_finds_a_number_a_store_or_a_product_on_any_day(bakery):
    page = bakery.go("Orders")
    for text, numbers in (("100", ["F-100"]), ("oak", ["F-103", "F-100"]), ("fl-25", ["F-101", "F-102", "F-103"])):
        bakery.control("F")
        bakery.type(f"{text}\n")
        assert [row[0] for row in bakery.cells(page.orders.table)] == numbers
    assert bakery.cells(page.orders.table)[0][2] == "53 kg"  # the whole order, with its yeast
    bakery.control("F")
    bakery.type("f-100\n\n")
    assert (page.day, page.lines.isVisible(), page.lines.editor.record.number) == (bakery.yesterday, True, "F-100")
    bakery.click_tab(page.tabs, page.orders)
    bakery.click(page.later)
    assert len(bakery.cells(page.orders.table)) == 4


def test_an_order_of_another_day_is_cancelled_from_the_search(bakery):
    orders = bakery.go("Orders").orders
    bakery.control("F")
    bakery.type("F-100\n")
    bakery.click(orders.cancel_button)
    assert [x.status for x in bakery.data[Order] if x.number == "F-100"] == ["cancelled"]
    assert bakery.cells(orders.table)[0][4] == "Cancelled"


def test_a_past_day_keeps_its_loads_when_a_product_changes(bakery):
    products = bakery.go("Products").products
    bakery.click_cell(products.grid, 1)
    bakery.fill(products.editor, weight_kg="2")
    page = bakery.go("Orders")
    assert bakery.cells(page.orders.table)[0][2] == "56 kg"
    bakery.click(page.earlier)
    assert [row[2] for row in bakery.cells(page.orders.table)] == ["7 kg", "5 kg"]


def test_the_grid_adds_up_invoices_and_overrides_a_standing_order_for_one_day(bakery):
    page = bakery.go("Orders")
    bakery.click_tab(page.tabs, page.whole_day)
    sheet = page.whole_day.sheet
    assert [row[:2] for row in bakery.cells(sheet.view)] == [["3", "3"], ["4", ""], ["", "5"]]
    bakery.click_cell(sheet.view, 2, 1)
    bakery.type("8\n")
    assert going(bakery, bakery.today)[0] == ("", "Ash", "Yeast", 8)
    for row, column in ((2, 1), (1, 0)):
        bakery.click_cell(sheet.view, row, column)
        bakery.press(Qt.Key.Key_Delete)
    assert {each[1] for each in going(bakery, bakery.today)} == {"Elm"}
    assert going(bakery, bakery.tomorrow) == [("", "Ash", "Yeast", 5)]
    bakery.click_cell(sheet.view, 1, 0)
    bakery.type("6\n")
    assert going(bakery, bakery.today)[0] == ("", "Oak", "Flour", 6)
    assert "F-103 stays cancelled" in bakery.window.statusBar().currentMessage()


def test_a_copy_of_a_day_has_no_numbers_or_cash_and_doubles_no_standing_order(bakery):
    page = bakery.go("Orders")
    bakery.click_cell(page.orders.table, 1)
    bakery.click(page.orders.cancel_button)
    bakery.click(page.later)
    page.copy_menu.aboutToShow.emit()
    page.copy_menu.actions()[0].trigger()
    assert [each[1:] for each in going(bakery, bakery.tomorrow)] == [
        ("Ash", "Yeast", 5),
        ("Elm", "Flour", 2),
        ("Elm", "Yeast", 3),
        ("Oak", "Flour", 4),
    ]
    assert not any(x.number or x.amount_due or x.note for x in bakery.data[Order] if x.date == bakery.tomorrow)
    assert "1 cancelled" in page.copied.message.text()


def test_a_product_is_found_among_5000_by_a_part_of_its_name_or_code(bakery):
    many = [Product(name=f"Spice {n}", code=f"X{n:05}", weight_kg=Decimal(1)) for n in range(5000)]
    bakery.document.change("add spices", many)
    page = bakery.go("Orders")
    bakery.click_tab(page.tabs, page.by_store)
    bakery.control("F")
    bakery.type("oak\n04321\n2\nice 4999\n3\n")
    bakery.click_tab(page.tabs, page.lines)
    bakery.click(page.lines.add_button)
    bakery.fill(page.lines.editor, store="ash", product="x00077")
    assert [each[1:] for each in going(bakery, bakery.today) if each[2].startswith("Spice")] == [
        ("Ash", "Spice 77", 1),
        ("Oak", "Spice 4321", 2),
        ("Oak", "Spice 4999", 3),
    ]


def test_a_number_that_another_order_has_is_refused_and_a_new_one_reaches_every_line(bakery):
    page = bakery.go("Orders")
    bakery.click_tab(page.tabs, page.lines)
    bakery.fill(page.lines.editor, number="f-100")
    assert "Order F-100 is for Oak" in page.lines.editor.form.fields["number"].note.text()
    bakery.answers = [0]
    bakery.fill(page.lines.editor, number="F-200")
    assert [each[2] for each in going(bakery, bakery.today) if each[0] == "F-200"] == ["Flour", "Yeast"]


def test_a_standing_order_is_added_changed_and_deleted_from_today_on(bakery):
    page = bakery.go("Orders")
    bakery.click_tab(page.tabs, page.standing)
    editor = page.standing.editor
    assert bakery.cells(page.standing.grid) == [["Ash", "Every day", "Yeast", "5"]]
    bakery.fill(editor, quantity="9")
    assert [going(bakery, day)[0][3] for day in (bakery.yesterday, bakery.today, bakery.tomorrow)] == [5, 9, 9]
    bakery.click(page.standing.delete_button)
    assert going(bakery, bakery.yesterday)[0] == ("", "Ash", "Yeast", 5)
    bakery.click(page.earlier)
    bakery.click(page.standing.add_button)
    bakery.fill(editor, store="oak", days=f"{bakery.tomorrow:%a}", product="flo", quantity="2")
    assert [each.from_date for each in bakery.data[StandingOrder]] == [bakery.today]
    assert going(bakery, bakery.tomorrow) == [("", "Oak", "Flour", 2)]
    assert len(going(bakery, bakery.today)) == 4


@pytest.mark.parametrize("way", ["moved", "redated", "cleared"])
def test_a_line_that_was_let_wait_never_brings_back_the_standing_order_that_it_replaced(bakery, way):
    waiting = Order(date=bakery.tomorrow, first_date=bakery.today, store="Elm", product="Yeast", quantity=Decimal(9))
    standing = StandingOrder(store="Elm", product="Yeast", from_date=bakery.today, until_date=bakery.today)
    invoices = [line for line in bakery.data[Order] if line.store == "Elm"]
    bakery.document.change("let it wait", [waiting, standing], invoices)
    page = bakery.go("Orders")
    bakery.click(page.later)
    assert bakery.cells(page.orders.table)[0][4].startswith("Open, from")
    if way == "moved":
        bakery.click_cell(page.orders.table, 0)
        move_on_a_day(bakery, page.orders)
    elif way == "redated":
        bakery.click_tab(page.tabs, page.lines)
        bakery.fill(page.lines.editor, date=str(bakery.tomorrow + dt.timedelta(1)))
    else:
        bakery.click_tab(page.tabs, page.whole_day)
        bakery.click_cell(page.whole_day.sheet.view, 0, 1)
        bakery.press(Qt.Key.Key_Delete)
    days = (bakery.today + dt.timedelta(step) for step in range(3))
    assert [[x[3] for x in going(bakery, day) if x[1] == "Elm"] for day in days] == [[], [], [9] * (way != "cleared")]


def test_a_standing_order_gives_a_closed_day_nothing(bakery):
    bakery.document.save_result(CLOSED_DAY, bakery.yesterday.isoformat(), {})
    page = bakery.go("Orders")
    bakery.click(page.earlier)
    bakery.control("F")
    bakery.type("ash\n")
    assert min(order.first.date for order in page.orders.table.source.rows) == bakery.today
    bakery.click_tab(page.tabs, page.standing)
    bakery.fill(page.standing.editor, quantity="9")
    assert (going(bakery, bakery.today)[0][3], len(going(bakery, bakery.yesterday))) == (9, 1)
