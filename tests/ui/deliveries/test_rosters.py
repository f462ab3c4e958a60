"""The lasting tables over time: hours, days off, drivers, branches, addresses, many rows at once, and the archive."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from app.planning.delivery.day import fleet_capacity
from app.records.dated.orders import Order
from app.records.dated.rosters import Driver, OpeningHours
from app.records.days.day import orders_on
from app.records.delivery import Product, Store


def test_a_midday_closing_is_two_rows_of_hours(bakery):
    page = bakery.go("Stores")
    bakery.click_tab(page.tabs, page.hours)
    bakery.type("elm\tmon-fri\t8\t12\n")
    bakery.type("elm\tmon-fri\t2pm\t1730\n")
    assert [(x.store, tuple(x.days), x.opens, x.closes) for x in bakery.data[OpeningHours]] == [
        ("Elm", (0, 1, 2, 3, 4), 480, 720),
        ("Elm", (0, 1, 2, 3, 4), 840, 1050),
    ]


def test_a_van_off_the_road_lowers_that_days_capacity_alone(bakery):
    page = bakery.go("Vehicles")
    bakery.click_tab(page.tabs, page.availability)
    bakery.fill(page.availability.editor, vehicle="van", date=str(bakery.today), count="1")
    assert bakery.go("Orders").gauges["weight_kg"].text.text() == "183 of 500 kg (37%)"
    assert fleet_capacity(bakery.data, bakery.tomorrow).weight_kg == 1000


def test_a_usual_vehicle_is_any_of_a_name_or_one_of_them(bakery):
    page = bakery.go("Vehicles")
    bakery.click_tab(page.tabs, page.drivers)
    editor = page.drivers.editor
    bakery.fill(editor, name="Sari", phone="0812 555", vehicle="van 2")
    assert bakery.data[Driver] == (Driver(name="Sari", phone="0812 555", vehicle="Van", vehicle_number=2),)
    assert (editor.form.texts()["vehicle"], bakery.cells(page.drivers.grid)) == (
        "Van 2",
        [["Sari", "0812 555", "Van 2"]],
    )
    bakery.fill(editor, vehicle="Van 3")
    assert "the fleet has 2" in editor.form.fields["vehicle"].note.text()
    bakery.fill(editor, vehicle="Van")
    assert bakery.data[Driver][0].vehicle_number is None
    bakery.fill(bakery.go("Stores").stores.editor, usual_vehicle="Van 1")
    assert (bakery.data[Store][0].usual_vehicle, bakery.data[Store][0].usual_vehicle_number) == ("Van", 1)


def test_a_second_branch_of_one_name_is_a_store_of_its_own(bakery):
    stores = bakery.go("Stores").stores
    bakery.click(stores.add_button)
    bakery.fill(stores.editor, name="Elm")
    assert "address" in stores.editor.form.fields["name"].note.text()
    bakery.fill(stores.editor, address="9 High Road")
    assert [store.name for store in bakery.data[Store]] == ["Elm (1 Elm Street)", "Oak", "Ash", "Elm (9 High Road)"]
    assert {x.store for x in bakery.data[Order] if x.number == "F-101"} == {"Elm (1 Elm Street)"}


def test_a_new_address_asks_about_the_position_until_that_is_answered(bakery):
    page = bakery.go("Stores")
    bakery.fill(page.stores.editor, address="9 High Road")
    assert "given for “1 Elm Street”" in page.doubt.message.text()
    assert "check the position of Elm" in bakery.go("Home").steps["stores"].status.text()
    bakery.click(bakery.go("Stores").keep_button)
    assert (page.doubt.isVisible(), bakery.data[Store][0].x_km) == (False, 3)
    bakery.control("Z")
    bakery.click(page.find_button)
    assert (page.places.isVisible(), bakery.data[Store][0].x_km) == (True, None)


def test_a_field_is_set_for_many_rows_in_one_step(bakery):
    stores = bakery.go("Stores").stores
    bakery.click_cell(stores.grid, 1)
    bakery.press(Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    bakery.click(stores.bulk_button)
    dialog = QApplication.activeModalWidget()
    while "Unloading" not in dialog.choice.currentText():
        bakery.qtbot.keyClick(dialog.choice, Qt.Key.Key_Down)
    bakery.qtbot.keyClicks(dialog.field.input, "-5")
    bakery.click(dialog.set_button)
    assert "negative" in dialog.field.note.text()
    dialog.field.input.selectAll()
    bakery.qtbot.keyClicks(dialog.field.input, "15")
    bakery.click(dialog.set_button)
    assert [store.service_minutes for store in bakery.data[Store]] == [None, 15, 15]
    bakery.come_back()
    bakery.control("Z")
    assert {store.service_minutes for store in bakery.data[Store]} == {None}


def test_deleting_what_a_past_day_uses_archives_it_and_it_comes_back(bakery):
    products, past = bakery.go("Products").products, orders_on(bakery.data, bakery.yesterday)
    bakery.click_cell(products.grid, 1)
    bakery.answers = [0]
    bakery.press(Qt.Key.Key_Delete)
    assert "archived instead" in bakery.asked[0] and "1 standing order will stop" in bakery.asked[0]
    assert [row[0] for row in bakery.cells(products.grid)] == ["Flour"]
    assert list(orders_on(bakery.data, bakery.yesterday)) == list(past)
    assert {line.product for line in orders_on(bakery.data, bakery.today)} == {"Flour"}
    bakery.click(products.add_button)
    bakery.fill(products.editor, name="yeast")
    assert "archived" in products.editor.form.fields["name"].note.text()
    bakery.click(products.archived_button)
    bakery.click_cell(products.grid, 0)
    bakery.click(products.archive_button)
    assert not any(product.archived for product in bakery.data[Product])
    assert [line.product for line in orders_on(bakery.data, bakery.tomorrow)] == ["Yeast"]
