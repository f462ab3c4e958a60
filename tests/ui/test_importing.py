"""The import dialog, pasting and exporting, by mouse and keyboard."""

import datetime as dt
from decimal import Decimal

import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from app.exchange.importer.reader import read_tables
from app.records.dated.orders import Order
from app.records.days.day import closed_days
from app.records.delivery import Depot, Distance, Product, Store, Vehicle
from app.records.purchasing import Quote, Supplier
from app.storage.edits import edit_of
from app.storage.project import Project
from app.ui.common import dialogs
from app.ui.importing.dialog import ImportDialog


class Importer:
    """A user at the import dialog."""

    def __init__(self, user):
        self.user = user
        user.qtbot.waitUntil(lambda: bool(self._shown()))
        (self.dialog,) = self._shown()
        self.editor = self.dialog.editor
        self.wait()

    def _shown(self):
        return [dialog for dialog in self.user.window.findChildren(ImportDialog) if dialog.isVisible()]

    def wait(self):
        self.user.qtbot.waitUntil(lambda: not self.dialog.is_busy, timeout=60_000)
        QTest.qWait(5)  # for what has just been shown to be laid out

    def pick(self, choice, text):
        assert choice.isVisible() and choice.isEnabled()
        row = choice.findText(text)
        assert row >= 0, [choice.itemText(at) for at in range(choice.count())]
        choice.showPopup()
        choice.view().setCurrentIndex(choice.model().index(row, 0))
        QTest.keyClick(choice.view(), Qt.Key.Key_Return)
        self.wait()

    def turn_to(self, name):
        (item,) = self.dialog.sheets.findItems(name, Qt.MatchFlag.MatchStartsWith)
        self.user.click(self.dialog.sheets.viewport(), self.dialog.sheets.visualItemRect(item).center())

    @property
    def said(self):
        return [" | ".join(row) for row in self.user.cells(self.dialog.outcome.table)]

    def finish(self):
        self.user.click(self.dialog.import_button)
        self.user.wait()
        assert not self._shown()
        with self.user.qtbot.waitActive(self.user.window):
            self.user.window.activateWindow()


@pytest.fixture
def bring(user, tmp_path, monkeypatch):
    """Write some CSV files, and choose them after Ctrl+I."""

    def choose(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        monkeypatch.setattr(dialogs, "files_to_open", lambda *_: [tmp_path / f"{name}.csv" for name in texts])
        user.control("I")
        return Importer(user)

    return choose


def paste(user, text):
    QApplication.clipboard().setText(text)
    user.control("V")


def menu(user, text):
    (action,) = [each for each in user.window.findChildren(QAction) if each.text().replace("&", "") == text]
    return action


def test_files_of_any_name_come_in_as_one_undo_and_again_double_nothing(newcomer, bring):
    files = {
        "sites": "Type,Store,Lat,Long,Manager\nWarehouse,Hub,1.1,2.1,\nShop,Alder,1.2,2.2,Ann\nShop,Birch,1.3,2.1,\n",
        "june": "Store,2027-06-14,2027-06-15\nAlder,5,0\nBirch,6,7\n",
        "legs": ",Hub,Alder,Birch\nHub,0,27376.7,9000\nAlder,27000,0,8000\nBirch,9000,8000,0\n",
    }
    importer = bring(**files)
    assert importer.said[0] == "Depots: adds 1. Stores: adds 2. Order lines: adds 3. Distances: adds 6."
    assert "legs.csv: Distance is converted from m." in importer.said
    assert importer.editor.unused.text() == "Not used: Manager"
    importer.finish()
    data = newcomer.data
    assert [depot.name for depot in data[Depot]] == ["Hub"] and data[Distance][0].km == Decimal("27.3767")
    assert newcomer.context.day == dt.date(2027, 6, 14)

    again = bring(**files)
    assert again.dialog.outcome.heading.text().startswith("There is nothing new")
    assert not again.dialog.import_button.isEnabled()
    newcomer.click(again.dialog.cancel_button)
    menu(newcomer, "Undo import 3 sheets").trigger()
    assert not any(newcomer.data.tables.values())


def test_corrections_are_used_and_remembered(shop, bring):
    importer = bring(week1="Unit,Max,Site\nTruck,2.5,North\nLorry,4,South\n")
    assert importer.said == ["week1.csv is not imported."]
    editor = importer.editor
    importer.pick(editor.holds, "Vehicles")
    importer.pick(editor.preview.meanings[0], "Name")
    importer.pick(editor.preview.meanings[1], "Weight")
    importer.pick(editor.preview.units[1], "tonnes")
    importer.pick(editor.keep.column, "Where Site")
    importer.pick(editor.keep.text, "South")
    importer.pick(editor.more, "How many")
    QTest.keyClicks(*editor.given.values(), "3")
    importer.wait()
    importer.finish()
    assert shop.data[Vehicle][1:] == (Vehicle(name="Lorry", weight_kg=Decimal(4000), count=3),)

    shop.launch(shop.document.path)
    importer = bring(week2="Site,Unit,Max\nSouth,Tipper,7\nNorth,Cart,1\n")
    assert 'week2.csv: 1 of 2 rows are read: those where Site is "South".' in importer.said
    importer.finish()
    assert shop.data[Vehicle][2:] == (Vehicle(name="Tipper", weight_kg=Decimal(7000), count=3),)


def test_all_faults_are_listed_and_a_doubt_is_asked(shop, bring):
    before = shop.data
    importer = bring(orders="date,store,quantity\n2027-01-11,Nowhere,1\n2027-01-11,S2,-3\n")
    assert [line.split(" | ")[1:4] for line in importer.said] == [["2", "store", "Nowhere"], ["3", "quantity", "-3"]]
    assert not importer.dialog.import_button.isEnabled()
    shop.click(importer.dialog.cancel_button)
    assert shop.data == before

    with shop.qtbot.waitActive(shop.window):
        shop.window.activateWindow()
    importer = bring(orders="date,store\n03/04/2027,S2\n")
    assert "3 April 2027 or 4 March 2027" in importer.said[0] and "--" not in importer.said[0]
    importer.pick(importer.dialog.outcome.questions["dates"], "Month first: 12/31")
    importer.finish()
    assert shop.data[Order][-1] == Order(date=dt.date(2027, 3, 4), store="Store 2")


def test_one_of_several_runs_is_offered_and_kept_in_every_sheet(newcomer, bring):
    importer = bring(
        customers="Run,Code,Service time\n7,A,5\n7,B,6\n8,A,9\n8,B,2\n",
        trucks="Run,Code\n7,T1\n7,T2\n8,T1\n8,T3\n",
        bans="Run,Who,What\n7,A,T1\n8,B,T1\n",
    )
    newcomer.click(importer.dialog.outcome.batch_button)
    importer.wait()
    importer.turn_to("bans")
    importer.pick(importer.editor.holds, "Stores")
    importer.pick(importer.editor.preview.meanings[1], "Code")
    importer.pick(importer.editor.preview.meanings[2], "Not these vehicles")
    importer.finish()
    stores = [(store.name, store.service_minutes, store.allowed_vehicles) for store in newcomer.data[Store]]
    assert stores == [("A", 5, ("T2",)), ("B", 6, ())]


def test_an_import_is_checked_again_if_the_project_changed_meanwhile(shop, bring):
    importer = bring(products="name\nSalt\nOil\n")
    with Project.open(shop.document.path) as other:
        other.apply(edit_of(other.snapshot(), [Product(name="SALT")]))
    shop.click(importer.dialog.import_button)
    importer.wait()
    assert "changed elsewhere" in importer.said[-1]
    importer.finish()
    assert [product.name for product in shop.data[Product]] == ["Rice", "Tea", "SALT", "Oil"]


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent")  # older Qt has no other way to make one
def test_a_dropped_file_is_imported_and_one_that_is_no_table_is_explained(shop, tmp_path):
    (tmp_path / "goods.tsv").write_text("Item\tWeight (g)\nSalt\t500\n")
    (tmp_path / "photo.jpg").write_bytes(b"\xff\xd8\xff")
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(tmp_path / name)) for name in ("goods.tsv", "photo.jpg")])
    how = (QPoint(600, 300), Qt.DropAction.CopyAction, content, Qt.MouseButton.LeftButton)
    for event in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(shop.window, event(*how, Qt.KeyboardModifier.NoModifier))
    importer = Importer(shop)
    assert "photo.jpg: This is not a workbook" in importer.said[-1]
    importer.finish()
    assert shop.data[Product][-1] == Product(name="Salt", weight_kg=Decimal("0.5"))


@pytest.mark.parametrize("text", ["Berat (kg)\tNama\n2,5\tItem\n", "Item\t\t2.5\n"])
def test_rows_are_pasted_into_an_empty_table_with_or_without_headings(newcomer, text):
    newcomer.go("Products")
    paste(newcomer, text)
    Importer(newcomer).finish()
    assert newcomer.data[Product] == (Product(name="Item", weight_kg=Decimal("2.5")),)


def test_a_block_of_quantities_is_pasted_as_one_step_or_not_at_all(shop):
    before = shop.data
    shop.go("Orders")
    view = shop.window.focusWidget()
    shop.click_cell(view, 0, 0)
    with shop.qtbot.captureExceptions() as refusals:
        paste(shop, "1\nmany\n")
    assert "many" in str(refusals[0][1]) and shop.data == before
    paste(shop, "7\n8\n")
    assert {("Rice", 7), ("Tea", 8)} <= {(line.product, line.quantity) for line in shop.data[Order]}
    shop.control("Z")
    assert shop.data == before


def test_a_block_of_distances_is_pasted_from_the_cursor_on(shop):
    places = shop.go("Stores")
    shop.click_tab(places.tabs, places.distances)
    shop.click_cell(places.distances.sheet.view, 2, 0)
    paste(shop, "11\t12\n13\t14.5\n")
    assert sorted(leg.km for leg in shop.data[Distance]) == [11, 12, 13, 14.5]


def test_tables_templates_and_a_plan_are_exported(shop, tmp_path, monkeypatch, make_plan):
    monkeypatch.setattr(dialogs, "file_to_save", lambda _parent, _title, suggested, _kinds: tmp_path / suggested.name)
    monkeypatch.setattr(dialogs, "folder_to_open", lambda *_: tmp_path / "out")
    shop.document.save_result("plan", "2027-01-11", make_plan([(1, 1), (2, 2)]))
    plans = next(each for each in shop.window.findChildren(QMenu) if "plan to Excel" in each.title())
    plans.aboutToShow.emit()
    for text in (
        "To an Excel workbook…",
        "To a folder of CSV files…",
        "Empty, as templates…",
        plans.actions()[0].text(),
    ):
        menu(shop, text).trigger()
    shop.wait()
    for target in ("shop.xlsx", "out"):
        assert read_tables(tmp_path / target).data[Store] == shop.data[Store]
    shop.context.import_export.take_files([tmp_path / "shop.xlsx"])
    assert Importer(shop).dialog.outcome.heading.text() == "There is nothing new to import."
    assert openpyxl.load_workbook(tmp_path / "Kunang templates.xlsx")["stores"].max_row == 1
    assert openpyxl.load_workbook(tmp_path / "Plan 2027-01-11.xlsx")["Stops"]["C3"].value == "Shop 1.2"


def test_unknown_stores_and_products_are_added_only_if_the_user_says_so(shop, bring):
    importer = bring(orders="date,store,product,quantity\n2027-02-01,Quay,Salt,2\n2027-02-01,quay,Ricee,1\n")
    tick = importer.dialog.outcome.add_unknown
    assert not importer.dialog.import_button.isEnabled()
    assert tick.text() == "Add the 1 unknown store and 2 unknown products to the project"
    shop.click(tick, QPoint(8, tick.height() // 2))
    importer.wait()
    assert any('Is it "Rice", misspelt?' in line for line in importer.said)
    importer.finish()
    assert [(line.store, line.product) for line in shop.data[Order][2:]] == [("Quay", "Salt"), ("Quay", "Ricee")]
    shop.control("Z")
    assert (len(shop.data[Store]), len(shop.data[Product]), len(shop.data[Order])) == (3, 2, 2)


def test_pasted_quotes_bring_their_suppliers_as_one_step(shop):
    screen = shop.go("Quotes")
    shop.click_tab(screen.tabs, screen.quotes)
    paste(shop, "Vendor\tItem\tPrice\tMOQ\nAlder\trice\t7.5\t10\nBirch\tRice\t8\t\n")
    importer = Importer(shop)
    shop.click(importer.dialog.outcome.add_unknown, QPoint(8, 10))
    importer.wait()
    importer.finish()
    screen.quotes.take_focus()
    paste(shop, "Alder\tRice\t7.25\n")
    Importer(shop).finish()
    assert [(q.supplier, q.product, float(q.unit_price), q.min_quantity) for q in shop.data[Quote]] == [
        ("Alder", "Rice", 7.25, 10),
        ("Birch", "Rice", 8, None),
    ]
    shop.document.undo()
    shop.document.undo()
    assert shop.data[Supplier] == ()


def correct(importer, text, *, everywhere=False):
    bar = importer.dialog.outcome.bar
    bar.text.lineEdit().selectAll()
    QTest.keyClicks(bar.text, text)
    if everywhere:
        importer.user.click(bar.everywhere_button)
    else:
        QTest.keyClick(bar.text, Qt.Key.Key_Return)
    importer.wait()


def test_faulty_rows_are_corrected_or_left_out_and_those_can_be_imported_later(shop, bring, tmp_path, monkeypatch):
    importer = bring(
        orders="Date,Invoice,Store,Product,Qty\n2027-02-01,A1,S2,Rice,two\n2027-02-01,A2,Stor 10,Rice,1\n"
        "2027-02-01,A3,S2,Rice,4\n,,,Tea,-1\n2027-02-01,A4,S2,Tea,lots\n"
    )
    outcome = importer.dialog.outcome
    assert outcome.bar.where.text() == "Row 2, Qty should be"
    correct(importer, "2")
    assert outcome.bar.text.findText("Store 10") >= 0
    correct(importer, "Store 10")
    shop.click(outcome.leave_all_button)
    importer.wait()
    assert outcome.understood.text() == "3 orders for 2 stores on Monday 1 February 2027, 70 kg."
    assert outcome.map.isVisible()
    assert "orders.csv: These orders are imported without the rows that are left out: A3." in importer.said
    shop.click_tab(outcome.tabs, outcome.left_out.parent())
    assert [row[1] for row in shop.cells(outcome.left_out)] == ["5", "6"]
    monkeypatch.setattr(dialogs, "file_to_save", lambda *_: tmp_path / "rest.xlsx")
    shop.click(outcome.save_button)
    importer.finish()
    assert [(x.number, x.store, x.quantity) for x in shop.data[Order][2:]] == [
        ("A1", "Store 2", 2),
        ("A2", "Store 10", 1),
        ("A3", "Store 2", 4),
    ]

    book = openpyxl.load_workbook(tmp_path / "rest.xlsx")
    assert book["orders"]["F3"].value == 'quantity, "-1": This cannot be negative.'
    book["orders"]["E3"], book["orders"]["E4"] = 1, 9
    book.save(tmp_path / "rest.xlsx")
    shop.context.import_export.take_files([tmp_path / "rest.xlsx"])
    Importer(shop).finish()
    assert [(x.number, x.product, x.quantity) for x in shop.data[Order][4:]] == [
        ("A3", "Rice", 4),
        ("A3", "Tea", 1),
        ("A4", "Tea", 9),
    ]


def test_what_an_unknown_status_means_is_asked_remembered_and_taken_back(shop, bring):
    text = "Fecha,Cliente,Estado\n2027-02-01,S2,Pagado\n2027-02-02,S2,Moroso\n2027-02-03,S2,moroso\n"
    importer = bring(pedidos=text)
    assert importer.dialog.outcome.bar.everywhere_button.text() == "Correct all 2 like it"
    correct(importer, "On hold", everywhere=True)
    importer.finish()
    assert [line.status for line in shop.data[Order][2:]] == ["open", "on_hold", "on_hold"]

    importer = bring(pedidos=text.replace("-02-", "-03-"))
    assert 'pedidos.csv: "moroso" is read as "on_hold", as you have said.' in importer.said
    shop.click(importer.dialog.outcome.undo_button)
    importer.wait()
    assert importer.dialog.outcome.understood.text().startswith("3 orders")


def test_a_question_about_an_unused_column_is_answered_with_one_click(shop, bring):
    importer = bring(orders="Date,Store,Product,Price,Cartons\n2027-02-01,S2,Rice,9.5,12\n")
    assert importer.dialog.outcome.bar.yes_button.text() == "Yes, read “Cartons” as “Quantity”"
    shop.click(importer.dialog.outcome.bar.yes_button)
    importer.wait()
    importer.finish()
    assert shop.data[Order][-1].quantity == 12


def test_each_orders_fate_is_listed_and_lines_may_be_added_beside(shop, bring):
    importer = bring(orders="date,store,product,quantity\n2027-01-11,S2,Tea,7\n2027-01-12,S2,Tea,1\n")
    outcome = importer.dialog.outcome
    shop.click_tab(outcome.tabs, outcome.orders)
    assert [(row[0], row[2]) for row in shop.cells(outcome.orders)] == [("Store 2", "New"), ("Store 2", "Changed")]
    shop.click(outcome.add_beside, QPoint(8, outcome.add_beside.height() // 2))
    importer.wait()
    importer.finish()
    assert [line.quantity for line in shop.data[Order] if line.product == "Tea"] == [5, 7, 1]


def test_a_grid_of_bids_in_a_file_of_any_name_brings_its_suppliers(shop, bring):
    importer = bring(march="Item,Alder Foods,Birch Trading\nRice,6.2,no bid\nTea,ask,3.1\n")
    assert importer.dialog.sheets.item(0).text().endswith("Quotes")
    shop.click(importer.dialog.outcome.add_unknown, QPoint(8, 10))
    importer.wait()
    assert importer.dialog.outcome.bar.where.text() == "Row 3, Alder Foods should be"
    correct(importer, "2.9")
    importer.finish()
    assert [(x.supplier, x.product, float(x.unit_price)) for x in shop.data[Quote]] == [
        ("Alder Foods", "Rice", 6.2),
        ("Alder Foods", "Tea", 2.9),
        ("Birch Trading", "Tea", 3.1),
    ]


def test_an_export_brings_its_closed_day_and_undo_takes_that_back(shop, kunang, tmp_path):
    tables = {"stores": "name\nElm", "orders": "date,store,units,status\n2027-01-11,Elm,3,failed"}
    (folder := tmp_path / "tables").mkdir()
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    assert kunang("import", folder, other := tmp_path / "other.kunang")[0] == 0
    assert kunang("close", other, "--date", "2027-01-11")[0] == kunang("export", other, tmp_path / "all.xlsx")[0] == 0
    shop.context.import_export.take_files([tmp_path / "all.xlsx"])
    shop.click(Importer(shop).dialog.import_button)
    shop.wait()
    assert closed_days(shop.document.data) == {dt.date(2027, 1, 11)}
    shop.document.undo()
    assert not closed_days(shop.document.data)


def test_counts_under_an_unknown_heading_become_orders_in_one_click_and_home_then_calculates(newcomer, bring):
    importer = bring(
        route="Username,Latitude,Longitude,pastel\nAlder,1.1234,2.1234,5\nBirch,1.1334,2.1334,7\n",
        depots="Name,Latitude,Longitude\nHub,1.1,2.1\n",
        vehicles="Name,Units\nVan,20\n",
    )
    assert any('"Username" is read as the stores\' names' in line for line in importer.said)
    newcomer.click(importer.dialog.outcome.bar.yes_button)
    importer.wait()
    importer.finish()
    assert [(line.store, line.units) for line in newcomer.data[Order]] == [("Alder", 5), ("Birch", 7)]
    newcomer.click(newcomer.go("Home").last_step.action)
    newcomer.wait()
    plan = newcomer.window.current_screen.plan
    assert {stop.store for stop in plan.stops} == {"Alder", "Birch"}
    newcomer.click(newcomer.go("Home").last_step.action)
    assert not newcomer.window.current_screen.is_busy and newcomer.window.current_screen.plan == plan


def test_a_clerk_is_no_customer_and_a_list_of_customers_hides_no_orders(newcomer, bring):
    importer = bring(customers="Name,Address,floors\nAlder,1 High St,5\nBirch,2 Low St,7\n")
    assert importer.said == ["Stores: adds 2."]
    importer.finish()
    newcomer.control("Z")
    rows = "".join(f"2027-01-11,{clerk},{n} High St,5\n" for n, clerk in enumerate(("desk", "desk", "till"), 1))
    bring(orders=f"Date,Username,Address,Kg\n{rows}").finish()
    assert [store.name for store in newcomer.data[Store]] == ["1 High St", "2 High St", "3 High St"]


def test_a_count_of_no_product_is_taken_as_the_load(newcomer, bring):
    importer = bring(pedidos="cliente,direccion,pastel\nAlder,1 High St,5\nBirch,2 Low St,7\n")
    newcomer.click(importer.dialog.outcome.bar.yes_button)
    importer.wait()
    importer.finish()
    assert [line.units for line in newcomer.data[Order]] == [5, 7]
