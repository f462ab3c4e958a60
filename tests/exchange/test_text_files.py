"""A file as people save it reads as a clean one does."""

import csv
import io
import locale

import pytest

from app.exchange.cells import limits
from app.exchange.importer.reader import read_tables
from app.records.dated.orders import Order
from app.records.delivery import Product, Store
from app.records.faults import InputError


def written(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def with_decimal_commas(rows):
    return [[cell.replace(".", ",") if cell[:1].isdigit() else cell for cell in row] for row in rows]


SAVED = {
    "byte-order mark": lambda rows: written(rows).encode("utf-8-sig"),
    "UTF-16 with tabs": lambda rows: written(rows, delimiter="\t").encode("utf-16"),
    "UTF-16 unmarked": lambda rows: written(rows).encode("utf-16-be"),
    "UTF-32": lambda rows: written(rows).encode("utf-32"),
    "old Mac line ends": lambda rows: written(rows, lineterminator="\r").encode(),
    "bars": lambda rows: written(rows, delimiter="|").encode(),
    "all quoted": lambda rows: written(rows, quoting=csv.QUOTE_ALL).encode(),
    "semicolons": lambda rows: written(with_decimal_commas(rows), delimiter=";").encode(),
    "quoted decimal commas": lambda rows: written(with_decimal_commas(rows)).encode(),
    "declared separator": lambda rows: ("sep=~\r\n" + written(rows, delimiter="~")).encode(),
    "titles": lambda rows: written([["Stores"], ["Date", "today"], [], *rows]).encode(),
    "empty rows and columns": lambda rows: written(r for row in rows for r in (["", *row, ""], ["", " "])).encode(),
    "spaces and capitals": lambda rows: written([[f" {cell.upper()} " for cell in rows[0]], *rows[1:]]).encode(),
    "columns reversed": lambda rows: written(row[::-1] for row in rows).encode(),
    "a rule below the header": lambda rows: written([rows[0], ["---"] * len(rows[0]), *rows[1:]]).encode(),
    "code fence": lambda rows: f"```csv\n{written(rows)}```\n".encode(),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_the_same_result_however_it_is_saved(five_stores, save):
    clean = read_tables(five_stores)
    for file in five_stores.glob("*.csv"):
        file.write_bytes(save(list(csv.reader(file.read_text().splitlines()))))
    assert read_tables(five_stores) == clean


@pytest.mark.parametrize(
    ("code_page", "names"),
    [
        ("cp1252", ["Müller & Söhne"]),
        ("cp1252", ["Panadería Peña", "Café São João", "Bäckerei", "Crème Brûlée"]),
        ("cp1250", ["Pekara Čelić", "Đurđevak"]),
        ("cp1250", ["Żabka Łódź", "Piekarnia Gałązka"]),
        ("cp1254", ["Şahin Gıda", "Doğan Büfe"]),
        ("cp1251", ["Магазин Берёзка", "Продукты"]),
        ("cp1253", ["Αγορά Αθηνών", "Παντοπωλείο"]),
        ("gbk", ["北京华联超市", "上海便利店"]),
        ("cp932", ["東京ストア", "さくら商店"]),
        ("cp949", ["서울 마트", "부산 식품점"]),
    ],
)
def test_a_windows_code_page_is_found_and_owned_up_to(read, code_page, names):
    stores, orders = "\n".join(["name", *names]), f"date,store\n2027-01-11,{names[0]}"
    reading = read(stores=stores.encode(code_page), orders=orders.encode(code_page))
    assert [store.name for store in reading.data[Store]] == names
    (warning,) = reading.warnings
    assert code_page in warning and names[0] in warning


@pytest.mark.parametrize(("own", "name"), [("cp936", "噶杭"), ("cp949", "망볼")])
def test_the_computers_code_page_settles_bytes_that_fit_two(read, monkeypatch, own, name):
    monkeypatch.setattr(locale, "getencoding", lambda: own)
    assert read(stores=b"name\n" + "噶杭".encode("gbk")).data[Store][0].name == name


def test_one_stray_byte_does_not_spoil_utf8(read):
    reading = read(stores="name\nŁódź\nCaf".encode() + b"\xe9\n")
    assert [store.name for store in reading.data[Store]] == ["Łódź", "Café"]


def test_one_column_may_hold_commas_with_no_quotes(read):
    assert [s.name for s in read(stores="name\nSmith, J.\nLee, K.\n").data[Store]] == ["Smith, J.", "Lee, K."]


def test_rows_are_numbered_as_a_spreadsheet_shows_them(read):
    stores = read(stores='sep=,\nTitle\n\nname,notes\nA,"two\r\nlines"\n\nB,\n').data[Store]
    assert [(store.row, store.notes) for store in stores] == [(4, "two\nlines"), (6, None)]


def test_untidy_quotes_are_read_unless_they_swallow_rows(read, refused):
    assert [store.name for store in read(stores='name,code\n"A" ,1\nB 5" pipes,2\n').data[Store]] == ["A", 'B 5" pipes']
    assert 'row 3: A quotation mark (") opens here' in str(refused(stores='name,code\nA,1\n"B,2\nC,3\n'))


def test_a_bare_decimal_comma_between_commas_is_refused(refused):
    assert 'products, row 2, "5": This row has more cells' in str(refused(products="name,weight_kg\nRice,2,5\n"))


def test_tables_are_known_by_name_and_other_files_passed_over(tmp_path):
    (tmp_path / "01 Customers.TSV").write_text("name\nA\n")
    (tmp_path / "Barang.csv").write_text("nama\nRice\n")
    for other in ("notes.csv", "orders_old.csv", "~$orders.xlsx", "._orders.csv"):
        (tmp_path / other).write_bytes(b"\x00\x01 nothing")
    reading = read_tables(tmp_path)
    assert [len(reading.data[kind]) for kind in (Store, Product, Order)] == [1, 1, 0]
    assert reading.warnings == ()


def test_two_files_for_one_table(read, refused):
    assert "Both" in str(refused(customers="name\nA", shops="name\nB"))
    assert '"stores.csv" is used, and "shops.csv" is not' in read(stores="name\nC").warnings[1]


def test_what_is_no_source_is_named(tmp_path, refused):
    with pytest.raises(InputError, match="no such file"):
        read_tables(tmp_path / "absent")
    assert "No table was found" in str(refused(notes="name\nA"))
    assert "not a table of text" in str(refused(stores=b"PK\x03\x04 a workbook"))


def test_short_rows_count_as_wide_as_their_header(refused, monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 10)
    assert "cells. The limit" in str(refused(stores="name,code,notes\nA\nB\nC\n"))


def test_an_endless_cell_is_refused_by_its_row(refused):
    (fault,) = refused(stores="name\nA\n" + "x" * 300_000).faults
    assert (fault.row, fault.message) == (3, "A cell is longer than 2,000 characters.")


def test_an_empty_file_is_a_warning(read):
    assert read(stores="").warnings == ("stores: This table is empty.",)


@pytest.mark.parametrize(
    ("limit", "what"), [("FILE_BYTES", "bytes"), ("ROWS", "rows"), ("COLUMNS", "columns"), ("CELLS", "cells")]
)
def test_past_a_limit_is_refused(refused, monkeypatch, limit, what):
    monkeypatch.setattr(limits, limit, 2)
    assert f"{what}. The limit is 2." in str(refused(stores="name,code,notes\nA,1,x\nB,2,y\n"))
