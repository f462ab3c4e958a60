from decimal import Decimal

import pytest
from PySide6.QtCore import QPoint, Qt

from app.records.dated.orders import Order
from app.records.delivery import Product, Store, Vehicle
from app.records.faults import InputError
from app.storage.project import Project
from app.ui.widgets.form import Field


def names(user, editor):
    return [row[0] for row in user.cells(editor.grid)]


def test_a_newcomer_types_at_once_and_finds_it_again(newcomer):
    newcomer.go("Products")
    newcomer.type("Rice\t0,5\t25\nTea\n")
    expected = (Product(name="Rice", volume_m3=Decimal("0.5"), weight_kg=Decimal(25)), Product(name="Tea"))
    assert newcomer.data[Product] == expected
    newcomer.type("Half typed")
    newcomer.launch()
    assert newcomer.data[Product] == (*expected, Product(name="Half typed"))


@pytest.mark.parametrize(
    ("attribute", "text", "cause"),
    [
        ("weight_kg", "-5", "cannot be negative"),
        ("km_per_litre", "0", "more than 0"),
        ("crew_cost", "7,350", "Write 7350 or 7.350"),
        ("depot", "Moon", 'no depot called "Moon"'),
        ("shift_start", "25:00", "not a time of day"),
        ("name", "", "must be filled in"),
    ],
)
def test_a_wrong_field_is_marked_and_the_others_are_saved(shop, attribute, text, cause):
    editor = shop.go("Vehicles").vehicles.editor
    shop.fill(editor, **{attribute: text}, count="4")
    field = editor.form.fields[attribute]
    assert cause in field.note.text()
    assert field.input.text() == text
    assert shop.data[Vehicle] == (Vehicle(name="Van", count=4, weight_kg=Decimal(100), cost_per_km=Decimal(1)),)


def test_a_wrong_entry_outlasts_other_rows_and_screens(shop):
    stores = shop.go("Stores").stores
    shop.fill(stores.editor, name="store 2")
    shop.click_cell(stores.grid, 2)
    assert "Store 10, Name: There is already a store with this name." in stores.pending.message.text()
    shop.go("Products")
    assert not shop.window.close()
    assert "Stores: Store 10" in shop.asked[-1]
    shop.go("Stores")
    shop.click_cell(stores.grid, 0)
    assert stores.editor.form.fields["name"].input.text() == "store 2"
    shop.fill(stores.editor, name="Store 3")
    assert shop.data[Order][0].store == "Store 3"
    assert shop.window.close()


def test_fields_that_need_each_other_wait_for_each_other(shop):
    editor = shop.go("Vehicles").vehicles.editor
    shop.fill(editor, fuel_price="2", name="Lorry")
    assert "needs the km per litre" in editor.form.fields["km_per_litre"].note.text()
    assert (shop.data[Vehicle][0].name, shop.data[Vehicle][0].fuel_price) == ("Lorry", None)
    shop.fill(editor, km_per_litre="9")
    assert (shop.data[Vehicle][0].fuel_price, editor.drafts) == (2, {})


def test_clicking_another_row_saves_what_was_being_typed(shop):
    stores = shop.go("Stores").stores
    shop.click(stores.editor.form.fields["notes"].input)
    shop.type("Ring twice")
    shop.click_cell(stores.grid, 1)
    assert [store.notes for store in shop.data[Store]] == ["Ring twice", None, None]
    assert stores.editor.form.fields["name"].input.text() == "Store 2"


def test_an_edit_that_the_file_refuses_stays_in_the_form(shop, monkeypatch):
    def refuse(*_):
        raise InputError("The disk is full.")

    editor = shop.go("Products").products.editor
    with monkeypatch.context() as full:
        full.setattr(Project, "apply", refuse)
        shop.fill(editor, weight_kg="12")
    assert editor.refusal.message.text() == "The disk is full."
    assert editor.form.fields["weight_kg"].input.text() == "12"
    shop.go("Home")
    assert shop.data[Product][0].weight_kg == 12


def test_deleting_says_what_depends_on_it_and_can_be_undone(shop):
    before = shop.data
    stores = shop.go("Stores").stores
    shop.press(Qt.Key.Key_Delete)
    assert "1 order line will be deleted too." in shop.asked[-1]
    assert shop.data == before
    shop.answers = [0]
    shop.click(stores.delete_button)
    assert (names(shop, stores), len(shop.data[Order])) == (["Store 2", "<b>Corner</b>"], 1)
    shop.control("Z")
    assert shop.data == before
    shop.control("Y")
    assert len(shop.data[Store]) == 2


def test_undo_works_from_inside_a_field(shop):
    editor = shop.go("Products").products.editor
    shop.fill(editor, weight_kg="12")
    shop.control("Z")
    assert shop.data[Product][0].weight_kg == 10
    assert editor.form.fields["weight_kg"].input.text() == "10"


def test_duplicate_and_delete_all(shop):
    stores = shop.go("Stores").stores
    shop.click_cell(stores.grid, 1)
    shop.click(stores.duplicate_button)
    assert shop.data[Store][-1] == Store(name="Store 2 (2)", x_km=Decimal(6), y_km=Decimal(0))
    shop.answers = [0]
    shop.click(stores.delete_all_button)
    assert shop.data[Store] == shop.data[Order] == ()
    assert stores.editor.form.fields["name"].input.text() == ""


def test_search_and_sort(shop):
    stores = shop.go("Stores").stores
    shop.click(stores.grid.horizontalHeader().viewport(), QPoint(20, 8))
    assert names(shop, stores) == ["<b>Corner</b>", "Store 2", "Store 10"]
    shop.click(stores.grid.horizontalHeader().viewport(), QPoint(20, 8))
    assert names(shop, stores) == ["Store 10", "Store 2", "<b>Corner</b>"]
    shop.control("F")
    shop.type("elm STORE")
    assert names(shop, stores) == ["Store 10"]


def test_names_are_never_taken_for_html(shop):
    stores = shop.go("Stores").stores
    assert "&lt;b&gt;Corner" in stores.grid.model().index(2, 0).data(Qt.ItemDataRole.ToolTipRole)


def test_allowed_vehicles_are_typed_in_any_case_or_ticked(shop):
    editor = shop.go("Stores").stores.editor
    shop.fill(editor, allowed_vehicles="van")
    assert shop.data[Store][0].allowed_vehicles == ("Van",)
    field = editor.form.fields["allowed_vehicles"].input
    shop.click(field)
    shop.press(Qt.Key.Key_Down)
    shop.click(field.menu, field.menu.actionGeometry(field.menu.actions()[0]).center())
    assert shop.data[Store][0].allowed_vehicles == ()


def test_the_cold_chain_appears_with_the_first_cold_product(shop):
    def shown():
        pages = (shop.go(page) for page in ("Stores", "Vehicles", "Settings"))
        return {field.declared.group for page in pages for field in page.findChildren(Field) if field.isVisible()}

    cold, never = {"Cold chain", "Satisfaction", "Uncertain traffic"}, {"Roads", "Purchasing", "Allocation", "Pricing"}
    assert not shown() & (cold | never)
    shop.fill(shop.go("Products").products.editor, temperature_class="frozen")
    assert shown() & (cold | never) == cold


def test_the_satisfaction_curve_follows_the_typing(shop):
    shop.fill(shop.go("Products").products.editor, temperature_class="frozen")
    page = shop.go("Stores")
    shop.fill(page.stores.editor, satisfied_until="9", dissatisfied_from="8")
    assert "before “Fully satisfied until”" in page.stores.editor.form.fields["dissatisfied_from"].note.text()
    field = page.stores.editor.form.fields["dissatisfied_from"].input
    shop.click(field)
    field.selectAll()
    shop.type("1100")
    curve = dict(zip(*page.curve.chart.curve.getData(), strict=True))
    assert (curve[min(curve)], curve[600], curve[max(curve)]) == (1, 0.5, 0)
    shop.fill(page.stores.editor, opens="20", closes="2", satisfied_until="23", dissatisfied_from="1")
    assert dict(zip(*page.curve.chart.curve.getData(), strict=True))[24 * 60] == 0.5
    assert {store.dissatisfied_from for store in shop.data[Store]} == {None, 60}


def test_settings_are_saved_and_undone(shop):
    editor = shop.go("Settings").editor
    shop.fill(editor, currency="IDR", speed_kmh="30")
    shop.qtbot.keyClick(editor.form.fields["split_orders"].input, Qt.Key.Key_Down)
    settings = shop.data.settings
    assert (settings.currency, settings.speed_kmh, settings.split_orders) == ("IDR", 30, True)
    shop.control("Z")
    assert editor.form.fields["split_orders"].input.currentText() == "No"


def test_a_seldom_used_section_is_folded_unless_the_row_needs_it(shop):
    stores = shop.go("Stores").stores
    form = stores.editor.form
    phone = form.fields["phone"].input
    assert form.fields["opens"].isVisible() and not phone.isVisible()
    shop.document.change("phone", [shop.data[Store][1].changed(phone="555")])
    for row, is_shown in ((1, True), (0, False)):
        shop.click_cell(stores.grid, row)
        assert phone.isVisible() == is_shown
    form.folds["Who delivers"].setFocus()
    shop.type("\n\t-5\t")
    assert "negative" in form.fields["courier_cost"].note.text()
    form.folds["Who delivers"].setFocus()
    shop.press(Qt.Key.Key_Left)
    for row, is_shown in ((1, False), (0, True)):
        shop.click_cell(stores.grid, row)
        assert form.fields["courier_cost"].isVisible() == is_shown
