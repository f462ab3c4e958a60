import datetime as dt
from dataclasses import replace

from PySide6.QtCore import Qt

from app.records.dated.orders import Order
from app.records.delivery import Distance


def lines(user):
    return {(order.store, order.product): order.quantity for order in user.data[Order]}


def test_quantities_are_typed_store_after_store(shop):
    page = shop.go("Orders")
    shop.type("0\n4\n12\n\n1\n")
    assert lines(shop) == {
        ("Store 10", "Tea"): 4,
        ("Store 2", "Rice"): 12,
        ("Store 2", "Tea"): 5,
        ("<b>Corner</b>", "Rice"): 1,
    }
    assert page.gauges["weight_kg"].text.text() == "139 of 100 kg: too much"


def test_a_store_is_found_by_its_code(shop):
    shop.go("Orders")
    shop.control("F")
    shop.type("s2\n7\n")
    assert lines(shop)["Store 2", "Rice"] == 7


def test_the_grid_takes_loads_with_no_product_and_the_terms_of_an_order(shop):
    page = shop.go("Orders")
    shop.click_tab(page.tabs, page.whole_day)
    view = page.whole_day.sheet.view
    assert shop.titles(view) == ["Rice", "Tea", "Other goods, kg", "Priority", "Ready at"]
    for column, text in ((3, "2"), (4, "930"), (2, "7.5")):
        shop.click_cell(view, 0, column)
        shop.type(f"{text}\n")
    assert shop.cells(view)[0] == ["3", "", "7.5", "2", "09:30"]
    assert [(o.weight_kg, o.priority, o.ready_at) for o in shop.data[Order] if o.store == "Store 10"] == [
        (None, 2, 570),
        (7.5, 2, 570),
    ]
    shop.click_cell(view, 0, 2)
    shop.press(Qt.Key.Key_Delete)
    assert len(shop.data[Order]) == 2


def test_a_refused_quantity_stays_in_its_cell(shop):
    sheet = shop.go("Orders").by_store.sheet
    shop.type("-3\n")
    assert shop.cells(sheet.view)[0] == ["-3"]
    assert "Store 10, Rice: This cannot be negative." in sheet.refusal.message.text()
    shop.press(Qt.Key.Key_Up)
    shop.type("6")
    shop.go("Home")
    assert (lines(shop)["Store 10", "Rice"], sheet.unsaved()) == (6, [])


def test_a_sum_of_lines_is_not_overwritten(shop):
    shop.document.change("repeat", [replace(shop.data[Order][0], id=None, priority=1)])
    sheet = shop.go("Orders").by_store.sheet
    assert shop.cells(sheet.view)[0] == ["6"]
    shop.type("1\n")
    assert "sum of 2 lines" in sheet.refusal.message.text()


def test_another_days_orders_are_copied(shop):
    page = shop.go("Orders")
    shop.click(page.later)
    assert page.summary.text() == "No orders on this day yet"
    for answers, expected in (([], 2), ([0], 2), ([1], 4)):
        shop.answers = answers
        page.copy_menu.aboutToShow.emit()
        page.copy_menu.actions()[0].trigger()
        assert sum(order.date == dt.date(2027, 1, 12) for order in shop.data[Order]) == expected


def test_a_line_is_added_in_its_form_with_a_part_of_the_stores_name(shop):
    page = shop.go("Orders")
    shop.click_tab(page.tabs, page.lines)
    shop.click(page.lines.add_button)
    shop.fill(page.lines.editor, store="Nowhere")
    assert 'no store called "Nowhere"' in page.lines.editor.form.fields["store"].note.text()
    shop.fill(page.lines.editor, store="corn", units="3")
    assert shop.data[Order][-1] == Order(date=dt.date(2027, 1, 11), store="<b>Corner</b>", units=3)


def test_one_way_of_a_distance_fills_the_other(shop):
    page = shop.go("Stores")
    shop.click_tab(page.tabs, page.distances)
    view = page.distances.sheet.view
    shop.click_cell(view, 1, 0)
    shop.type("2.5\n")
    assert shop.cells(view)[0][1] == "2.5"
    shop.click_cell(view, 0, 1)
    shop.type("4\n")
    assert [(leg.origin, leg.km) for leg in shop.data[Distance]] == [("Store 10", 2.5), ("Depot", 4)]
    page.distances.measure.setFocus()
    shop.press(Qt.Key.Key_Down)
    shop.click_cell(view, 1, 0)
    shop.type("9\n7\n")
    assert shop.data[Distance][0].minutes == 9
    assert "km first" in page.distances.sheet.refusal.message.text()
