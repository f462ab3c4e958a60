import csv
import datetime as dt
import zipfile
from decimal import Decimal

import openpyxl
import pytest

from app.exchange.cells import limits
from app.exchange.importer.reader import read_tables
from app.records.dated.orders import Order
from app.records.delivery import Product, Store
from app.records.faults import InputError


def save(path, cells=(), **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for name, place, value in cells:
        book[name][place] = value
    book.save(path)
    return path


def typed(text):
    for kind in (float, dt.date.fromisoformat):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def test_a_workbook_reads_as_its_folder_does(five_stores, tmp_path):
    sheets = {
        file.stem.title(): [
            ["Week 2"],
            [],
            *([None, *map(typed, row)] for row in csv.reader(file.read_text().splitlines())),
        ]
        for file in five_stores.glob("*.csv")
    }
    reading = read_tables(save(tmp_path / "day.xlsx", **sheets))
    assert reading == read_tables(five_stores)
    assert reading.data[Order][0].row == 4


def test_cells_of_each_type(tmp_path):
    stores = [
        ["name", "code", "opens", "closes", "service_minutes", "satisfied_until"],
        [138087, "007", dt.time(8, 30), dt.timedelta(hours=24), dt.time(0, 15), 0.375],
    ]
    orders = [["date", "store", "weight_kg", "units"], [dt.datetime(2027, 1, 11, 9), 7, 0.1 + 0.2, 1.125]]
    data = read_tables(save(tmp_path / "day.xlsx", stores=stores, orders=orders)).data
    assert data[Store] == (
        Store(name="138087", code="007", opens=510, closes=1440, service_minutes=15, satisfied_until=540),
    )
    assert data[Order] == (
        Order(date=dt.date(2027, 1, 11), store="138087", weight_kg=Decimal("0.3"), units=Decimal("1.125")),
    )


def test_a_folder_may_hold_a_workbook_for_a_table(tmp_path):
    save(tmp_path / "products.xlsx", Products=[["name"], ["Rice"]])
    assert read_tables(tmp_path).data[Product] == (Product(name="Rice"),)


@pytest.mark.parametrize(("value", "words"), [("#DIV/0!", "spreadsheet's error"), ("=2*3", "formula has no result")])
def test_a_cell_with_no_value_is_not_taken_for_a_blank(tmp_path, value, words):
    with pytest.raises(InputError, match=words) as caught:
        read_tables(save(tmp_path / "day.xlsx", products=[["name", "weight_kg"], ["Rice", value]]))
    assert [(fault.row, fault.value) for fault in caught.value.faults] == [(2, value)]


def test_a_stray_far_cell_is_refused_only_in_a_sheet_that_is_read(tmp_path):
    sheets = {"products": [["name"], ["Rice"]], "notes": [["x"]]}
    assert read_tables(save(tmp_path / "a.xlsx", [("notes", "XFD1048576", 1)], **sheets)).data[Product]
    with pytest.raises(InputError, match="16,384 columns"):
        read_tables(save(tmp_path / "b.xlsx", [("products", "XFD1048576", 1)], **sheets))


def test_a_workbook_that_unpacks_too_large_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="when unpacked"):
        read_tables(save(tmp_path / "day.xlsx", products=[["name"]]))


def save_ods(path, rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    table = f'<office:spreadsheet><table:table table:name="Products">{rows}</table:table></office:spreadsheet>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body>{table}</office:body></office:document-content>",
        )
    return path


def ods_row(text, down=1, across=1):
    kind = 'office:value-type="string"' if text else ""
    cell = (
        f'<table:table-cell {kind} table:number-columns-repeated="{across}"><text:p>{text}</text:p></table:table-cell>'
    )
    return f'<table:table-row table:number-rows-repeated="{down}">{cell}</table:table-row>'


def test_an_open_document_with_its_usual_empty_rows(tmp_path):
    rows = ods_row("", 2) + ods_row("name") + ods_row("Rice") + ods_row("", 1_048_000, 16_384)
    (product,) = read_tables(save_ods(tmp_path / "day.ods", rows)).data[Product]
    assert (product.name, product.row) == ("Rice", 4)


def test_an_open_document_that_repeats_past_the_limits(tmp_path):
    with pytest.raises(InputError, match="The limit is"):
        read_tables(save_ods(tmp_path / "day.ods", ods_row("x", 90_000, 1000)))
