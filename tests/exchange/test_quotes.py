"""Quotes and needs as suppliers and buyers write them."""

from decimal import Decimal

import openpyxl
import pytest

from app.exchange.cells.table import Findings
from app.exchange.detection.table_detection import every_sheet
from app.exchange.exporter.request_sheets import write_requests
from app.exchange.importer.reader import read_tables
from app.exchange.importer.saved_mappings import SavedMappings
from app.exchange.importer.suggestions import suggest
from app.records.purchasing import Need, PriceBreak, Quote, Supplier
from tests.exchange.test_habits import says, spelt

KNOWN = {
    "suppliers": "name\nAlder\nBirch",
    "products": "name,weight_kg,unit\nRice,25,sack\nTea,,\nSugar,,kg",
    "settings": "setting,value\ncurrency,EUR",
    "rates": "currency,rate\nUSD,0.9\nIDR,0.00006",
}


@pytest.fixture
def again(tmp_path):
    """Import one more file into what has been read."""

    def into(reading, text, name="quotes"):
        (tmp_path / "next").mkdir(exist_ok=True)
        (path := tmp_path / "next" / f"{name}.csv").write_text(text, encoding="utf-8")
        return read_tables(path, into=reading.data)

    return into


@pytest.mark.parametrize(
    "text",
    [
        "Product,Qty,Alder,Birch,Lowest\nRice,50,6.2,no bid,6.2\nTea,3,-,3.1,3.1",
        "Barang;Harga Alder;Harga Birch\nRice;6,2;tidak menawar\nTea;;3,1",
        ",Alder (€),Birch\nRice,6.2,no cotiza\nTea,n/a,3.1",
        "Proveedor,Rice,Tea\nAlder,6.2,\nBirch,0,3.1",
    ],
)
def test_a_grid(read, text):
    assert spelt(read(**KNOWN, quotes=text), Quote, "supplier product unit_price") == "Alder Rice 6.2 | Birch Tea 3.1"


def test_a_later_grid_withdraws_a_bid(read, again):
    later = again(read(**KNOWN, quotes="Product,Alder,Birch\nRice,6,7"), "Product,Alder,Birch\nRice,no bid,8")
    assert spelt(later, Quote, "unit_price") == "0 | 8"


@pytest.mark.parametrize(
    ("text", "least"),
    [
        ('Supplier,Product,1-99,100-999,"1,000+"\nAlder,Rice,5,4.4,4', "-"),
        ("supplier,product,price_1_99,price_100_999,price_1000\nAlder,Rice,5,4.4,4", "-"),
        ("Supplier,Product,Qty 10,Qty 100,Qty 1000\nAlder,Rice,5,4.4,4", "10"),
        ("Pemasok,Barang,Harga,Harga ≥100,Harga ≥1.000,MOQ\nAlder,Rice,5,4.4,4,20", "20"),
        ("Proveedor,Producto,Hasta 99,Desde 100,Más de 999\nAlder,Rice,5,4.4,4", "-"),
        ("Supplier,Product,< 2500 kg,2500 kg+,25 t+\nAlder,Rice,5,4.4,4", "-"),
        ("Supplier,Product,Min qty,Max qty,Price\nAlder,Rice,100,999,4.4\nAlder,Rice,1,99,5\nAlder,Rice,1000,,4", "1"),
        ("Supplier,Product,Quantity,Price\nAlder,Rice,1-99,5\nAlder,,100-999,4.4\nAlder,,1000+,4", "-"),
        ("Supplier,Product,From qty,Price\nAlder,Rice,1,5\n,,100,4.4\n,,1000,4", "-"),
    ],
)
def test_a_column_or_a_row_for_each_break(read, text, least):
    reading = read(**KNOWN, quotes=text)
    assert spelt(reading, Quote, "unit_price min_quantity max_quantity") == f"5 {least} -"
    assert spelt(reading, PriceBreak, "from_quantity unit_price") == "100 4.4 | 1000 4"


def test_new_breaks_replace_a_quotes_old_ones_and_a_bare_price_keeps_them_with_a_warning(read, again):
    first = read(**KNOWN, quotes="Supplier,Product,1+,100+,500+\nAlder,Rice,5,4.4,4\nBirch,Rice,5,4.5,")
    later = again(first, "Supplier,Product,1+,100+,600+\nAlder,Rice,5,4.4,3.9")
    assert spelt(later, PriceBreak, "supplier from_quantity") == "Alder 100 | Birch 100 | Alder 600"
    assert [step.from_quantity for step in later.deleted] == [500]
    assert says(again(first, "Supplier,Product,Price\nAlder,Rice,3"), "keep their price breaks")


@pytest.mark.parametrize(
    ("headings", "cells", "expected", "warning"),
    [
        ("Price", "Tea,18.00 / case of 24", "18.00 24 -", ""),
        ("Precio por caja,Unidades por caja", "Tea,18,24", "18 24 24", "24 units"),
        ("Harga,Satuan", "Tea,18,lusin", "18 12 -", ""),
        ("Unit price,Per", "Tea,18,100", "18 100 -", ""),
        ("Price per kg", "Rice,0.8", "20 - -", "weighs 25 kg"),
        ("Price (EUR/t)", "Rice,800", "800 40 -", "weighs 25 kg"),
        ("Price,Unit", "Rice,20,sack", "20 - -", ""),
        ("Price,Per,Pack size", "Sugar,40,25 kg,25 kg", "40 25 25", ""),
        ("Price,Pack (kg)", "Rice,20,50", "20 - 2", "weighs 25 kg"),
        ("Price", "Tea,9/kg", "9 - -", "counted in kg"),
    ],
)
def test_prices_by_the_case_or_the_kilo(read, headings, cells, expected, warning):
    reading = read(**KNOWN, quotes=f"Supplier,Product,{headings}\nAlder,{cells}")
    assert spelt(reading, Quote, "unit_price price_per pack_size") == expected and says(reading, warning)


def test_two_packs_of_one_product_are_two_offers(read):
    reading = read(**KNOWN, quotes="Supplier,Product,Price,Per,Discount\nAlder,Sugar,40,25,5%\nAlder,Sugar,10,5,")
    assert spelt(reading, Quote, "offer line_discount") == "pack of 25 0.05 | pack of 5 -"


def test_a_suppliers_own_list_is_matched_by_its_codes(read, tmp_path):
    first = read(**KNOWN, quotes="Supplier,Product,Supplier SKU,Price\nAlder,Rice,A-17,20\nBirch,Tea,A-17,3")
    (path := tmp_path / "Alder March.txt").write_text("Part number,Description,Price\nA-17,RICE LONG GRAIN 25K,21")
    assert spelt(read_tables(path, into=first.data, kind=Quote), Quote, "product unit_price") == "Rice 21 | Tea 3"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Supplier,Product,Price\nAlder,Rice,€10\nBirch,Rice,$10.50", "- | USD"),
        ("Supplier,Product,Price in USD\nAlder,Rice,10", "USD | -"),
        ("Supplier,Product,Price,Currency\nAlder,Rice,10,usd\nBirch,Rice,9,EUR", "USD | -"),
        ("Barang,Alder (USD),Birch\nRice,10,Rp 150000/sack", "USD | IDR"),
    ],
)
def test_a_currencys_mark_becomes_its_suppliers(read, text, expected):
    assert spelt(read(**KNOWN, quotes=text), Supplier, "currency") == expected


@pytest.mark.parametrize(
    ("tables", "rows", "words"),
    [
        ({}, "Alder,Rice,£9", "£, which has no exchange rate"),
        ({"suppliers": "name,currency\nAlder,USD"}, "Alder,Rice,€9", "Alder quotes in USD"),
        ({}, "Alder,Rice,€9\nAlder,Tea,USD 3", "A supplier has one currency"),
        ({"rates": "currency,rate\nUSD,0.9\nAUD,0.6"}, "Alder,Rice,$9", "USD or AUD"),
        ({"settings": "setting,value", "rates": "currency,rate"}, "Alder,Rice,€9\nBirch,Rice,$9", "no exchange rate"),
        ({}, "Alder,Tea,9/kg\nBirch,Tea,3", 'Give "Tea" a weight_kg'),
        ({}, "Alder,Tea,9\nAlder,Tea,3", "already a quote"),
        ({"volume_discounts": "supplier,from_spend,discount\nAlder,500,1"}, "Alder,Tea,9", "1%"),
    ],
)
def test_what_cannot_be_priced_is_refused_by_name(refused, tables, rows, words):
    assert words in str(refused(**KNOWN | tables, quotes=f"Supplier,Product,Price\n{rows}"))


def test_needs_and_trucks_given_as_weights(read):
    tables = {"suppliers": "Nama,Kapasitas truk\nAlder,2 ton", "needs": "Producto,Cantidad (kg)\nRice,500\nSugar,12.5"}
    reading = read(**KNOWN | tables)
    assert spelt(reading, Need, "quantity") == "20 | 12.5"
    assert spelt(reading, Supplier, "truck_capacity truck_capacity_kg") == "- 2000"


def test_a_request_for_quotes_imports_once_it_is_filled_in(read, tmp_path):
    quotes = "supplier,product,unit_price,offer,price_per\nAlder,Rice,40,pair,2\nAlder,Tea,3,,"
    steps = "supplier,product,offer,from_quantity,unit_price\nAlder,Rice,pair,20,36"
    data = read(**KNOWN, quotes=quotes, price_breaks=steps, needs="product,quantity\nRice,10\nTea,5\nSugar,4").data
    path = write_requests(data, data[Need], tmp_path / "asked")[0]
    book = openpyxl.load_workbook(path)
    for sheet, prices in zip(book, ((38, "no bid", "€1.25"), (35,)), strict=True):
        column = next(cell.column for cell in sheet[1] if cell.value.startswith("Unit price"))
        for row, price in enumerate(prices, 2):
            sheet.cell(row, column, price)
    book.save(path)
    reading = read_tables(path, into=data)
    assert [(x.product, x.unit_price, x.price_per) for x in reading.data[Quote]] == [
        ("Rice", 38, 2),
        ("Tea", 0, None),
        ("Sugar", Decimal("1.25"), None),
    ]
    assert spelt(reading, PriceBreak, "unit_price") == "35" and not says(reading, "keep their price breaks")


def test_the_supplier_of_one_list_is_not_remembered_for_anothers(read, tmp_path):
    data, saved = read(**KNOWN).data, SavedMappings()
    for name in ("Alder", "Birch"):
        (path := tmp_path / f"{name} prices.txt").write_text("Product,Price,MOQ\nRice,20,5")
        ((sheet, layout),) = suggest(every_sheet([path], Findings()), data, saved, "", {}).items()
        assert list(layout.given.values()) == ["alder"] * (name == "Alder")
        saved.remember(sheet, layout)
