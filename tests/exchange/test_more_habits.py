"""Cells and headings that could be misread without a word, and what they really say."""

import pytest

from app.exchange.importer.reader import read_tables
from app.exchange.parsing.item_lists import is_list
from app.records.dated.orders import Order
from app.records.delivery import Product, Store, Vehicle
from app.records.purchasing import Need, PriceBreak, Quote
from tests.exchange import test_quotes
from tests.exchange.test_habits import KNOWN, D, says, spelt


@pytest.mark.parametrize(
    ("text", "attributes", "expected", "warning"),
    [
        ("Customer,Deliver by,Kg\nA,25/01/2027 2:30 PM,5", "date latest", f"{D} 14:30", ""),
        (f"Customer,Order date,Deadline\nA,2027-01-20,{D} 10:00", "date latest", f"{D} 10:00", ""),
        (f"Customer,Delivery\nA,{D} 09:00-11:00", "date earliest latest", f"{D} 09:00 11:00", ""),
        ("Cliente,Fecha y hora de entrega\nA,25/01/2027 14:30", "date latest", f"{D} -", "Only the day"),
        (f"F. Emisión,F. Despacho,Cliente\n2027-01-20,{D},A", "date", D, ""),
        (f"Date,Store,Slot\n{D},A,after 2\n{D},B,before 10", "earliest latest", "14:00 - | - 10:00", "afternoon"),
        (f"Tgl,Toko,Barang,Banyaknya,Harga,Jumlah\n{D},A,Rice,3,50000,142500", "quantity", "3", "sums of money"),
        (f"Tgl,Toko,Barang,Jumlah,Harga\n{D},A,Rice,300,50000", "quantity", "300", ""),
        (f"Tgl,Toko,Tonase\n{D},A,2.5", "weight_kg", "2500", ""),
        (f"Date,Store,Kg\n{D},A,\n{D},B,5", "weight_kg", "- | 5", "takes no room"),
        (f"Tgl,Toko,Koli,Berat/koli\n{D},A,3,20", "weight_kg", "60", ""),
        (f"Fecha,Cliente,Unidades,Kg por unidad\n{D},A,3,20", "units weight_kg", "3 60", ""),
        (f"Tgl,Toko,Berat,Satuan\n{D},A,2,ton\n{D},B,50,kg", "weight_kg", "2000 | 50", ""),
        (f"Date,Store,Qty,Weight,Weight unit\n{D},A,3,500,g", "quantity weight_kg", "3 0.5", ""),
        (f"Tgl,Toko,Barang,Qty,Satuan\n{D},A,Rice,2,kuintal", "quantity", "2", "not multiplied"),
        (f"Fecha,Cliente,Entregado\n{D},A,Sí\n{D},B,No", "status", "delivered | open", "1 delivered"),
        (f"Date,Store,Item,Qty,Qty outstanding\n{D},A,Rice,10,6", "quantity", "10", 'Or is it "Qty outstanding"?'),
        (f"Fecha,Quién,Ref.,Uds\n{D},A,R1,2", "store product quantity", "A Rice 2", "by what it holds"),
        (f'Tgl,Toko,Kg,COD\n{D},A,3,150rb\n{D},B,3,"Rp 1,5 jt"', "amount_due", "150000 | 1500000", ""),
        (f"Date,Store,Kg,Collect\n{D},A,3,$80", "amount_due", "-", 'Is it "Collect"?'),
        (f"Fecha,Cliente,Pago\n{D},A,Contra entrega", "amount_due", "-", "amount to collect"),
        (f"Fecha,Cliente,Método\n{D},A,Retiro en tienda", "kind", "delivery", "delivered too"),
        (f"Date,Store,Kg,Type\n{D},A,2,Pickup", "kind", "return", "customer fetches"),
        (f"Tgl,Toko,Barang,Qty\n{D},A,Rice,1\nsda,idem,Tea,2", "date store", f"{D} A | {D} A", "above it"),
        (f"Fecha,Cliente,Kg\n{D},A,1\n{D},B,2\n* Precios sin IVA,,", "store", "A | B", "footnotes"),
        (f'Tgl,Toko,Pesanan\n{D},A,"Rice 2 sak, Tea 3 dus"', "product", "-", "Several products in one cell"),
        (f"Date,Store,Item 1,Qty 1,Item 2,Qty 2\n{D},A,Rice,2,Tea,3", "product", "-", '"Item 2" are not read'),
    ],
)
def test_orders(read, text, attributes, expected, warning):
    reading = read(**KNOWN, orders=text)
    assert spelt(reading, Order, attributes) == expected and says(reading, warning), reading.warnings


@pytest.mark.parametrize(
    ("text", "attributes", "expected"),
    [
        (
            "Name,Latitude (S),Longitude (W)\nA,33.45,70.66\nB,-33.5,-70.7",
            "latitude longitude",
            "-33.45 -70.66 | -33.5 -70.7",
        ),
        ("Name,Latitude (N/S),Longitude (E/W)\nA,33.45,70.66", "latitude longitude", "33.45 70.66"),
        ("Nama,LS,BT\nA,6.2088,106.8456", "latitude longitude", "-6.2088 106.8456"),
        ('Nama,Koordinat\nA,"106.8456, -6.2088"', "latitude longitude", "-6.2088 106.8456"),
        ("Nombre,X,Y\nA,4.6012,-74.0812\nB,4.6112,-74.0912", "latitude", "4.6012 | 4.6112"),
        ("Name,X,Y\nA,18.9553,69.6492\nB,18.9653,69.6592", "latitude", "69.6492 | 69.6592"),
        ("codigo_sucursal,name_sucursal\n294,Mayo", "name code", "Mayo 294"),
        ("Cliente,Código sucursal\nA,N1\nB,N1", "name code", "A - | B -"),
        ("id,nama,kode\nx7QmPa91LzKcVb30RtYu,Maju,K18", "name code", "Maju K18"),
        ("Name,Hours\nA,6a-2p", "opens closes", "06:00 14:00"),
    ],
)
def test_stores(read, text, attributes, expected):
    assert spelt(read(stores=text), Store, attributes) == expected


def test_a_unit_may_stand_in_the_column_after_a_load(read):
    reading = read(vehicles="Truck,Payload,Unit\nA,3.5,t\nB,800,kg", products="Nama,Berat,Satuan\nTeh,250,gram")
    assert spelt(reading, Vehicle, "weight_kg") == "3500 | 800"
    assert spelt(reading, Product, "weight_kg") == "0.25"


def test_a_product_sold_by_the_kilo_keeps_its_unit(read):
    assert spelt(read(products="name,weight_kg,unit\nSugar,1,kg\nSalt,2,kg"), Product, "unit") == "kg | kg"


def test_a_count_of_the_rows_is_not_offered_as_the_quantity(read):
    reading = read(**KNOWN, orders=f"No,Tgl,Toko,Barang,Berat\n1,{D},A,Rice,50\n2,{D},B,Rice,25\n3,{D},B,Tea,4")
    assert says(reading, "counts rows") and not says(reading, 'Is it "No"')


def test_a_list_under_product_gets_a_warning(read):
    reading = read(orders=f'Date,Customer,Address,Items\n{D},A,1 High St,"Cola 12x, Crisps 6x"')
    assert says(reading, "Several products in one cell")


@pytest.mark.parametrize("text", ["Rice, long grain", "Oil 1,5 l", "Salt & vinegar 150 g", "Cola 330ml, 24 cans"])
def test_one_product_is_no_list(text):
    assert not is_list(text)


@pytest.mark.parametrize(
    ("text", "breaks"),
    [
        ("Supplier,Product,Up to 99,Up to 999,Over 999\nAlder,Rice,5,4.5,4", "100 4.5 | 1000 4"),
        ("Supplier,Product,<100,<1000,1k+\nAlder,Rice,5,4.5,4", "100 4.5 | 1000 4"),
        ("Proveedor,Producto,Desde,Hasta,Precio\nAlder,Rice,1,99,5\nAlder,Rice,100,,4", "100 4"),
    ],
)
def test_price_breaks(read, text, breaks):
    reading = read(**test_quotes.KNOWN, quotes=text)
    assert (spelt(reading, Quote, "unit_price"), spelt(reading, PriceBreak, "from_quantity unit_price")) == (
        "5",
        breaks,
    )


@pytest.mark.parametrize("headings", ["Harga/dus,Isi/dus", "Precio caja,Unidades por caja"])
def test_a_price_by_the_case(read, headings):
    reading = read(**test_quotes.KNOWN, quotes=f"Supplier,Product,{headings}\nAlder,Tea,18,24")
    assert spelt(reading, Quote, "unit_price price_per pack_size") == "18 24 24"
    assert not says(reading, "1 unit")


@pytest.mark.parametrize(
    "top",
    [
        "Item,Qty,Alder,,Birch,\n,,Unit price,Total,Unit price,Total",
        ",,Alder,,Birch,\nBarang,Jumlah,Harga satuan,Jumlah harga,Harga satuan,Jumlah harga",
        "Cuadro comparativo,,,,,\nProducto,Cant.,Alder,Alder,Birch,Birch\n,,Precio unitario,Días,Precio unitario,Días",
    ],
)
def test_each_supplier_may_stand_over_several_columns(read, top):
    reading = read(**test_quotes.KNOWN, quotes=f"{top}\nRice,50,6,300,7,350\nTea,10,2,20,no bid,")
    assert spelt(reading, Quote, "supplier product unit_price") == "Alder Rice 6 | Birch Rice 7 | Alder Tea 2"


def test_terms_beside_the_prices_of_a_grid_are_no_suppliers(read):
    reading = read(**test_quotes.KNOWN, quotes="Item,Alder price,Alder lead time,Birch price,Stock\nRice,6,5,7,2")
    assert spelt(reading, Quote, "supplier unit_price") == "Alder 6 | Birch 7"


@pytest.mark.parametrize("headings", ["Price 1,Price 2,Qty 1,Qty 2", "Precio 2025,Precio 2026,A,B"])
def test_numbered_prices_are_no_breaks(read, headings):
    reading = read(**test_quotes.KNOWN, quotes=f"Supplier,Product,Price,{headings}\nAlder,Rice,5,4.5,4,100,500")
    assert spelt(reading, Quote, "unit_price") == "5" and not reading.data[PriceBreak]
    assert says(reading, "not read as price breaks")


def test_prices_that_rise_with_the_quantity_get_a_warning(read):
    assert says(read(**test_quotes.KNOWN, quotes="Supplier,Product,5 kg,25 kg\nAlder,Sugar,5,22"), "price rises")


@pytest.mark.parametrize(("day", "is_told"), [(D, True), ("2027-01-26", False)])
def test_another_day_in_the_title_gets_a_warning(tmp_path, day, is_told):
    (path := tmp_path / "orders.csv").write_text("Kiriman Selasa 26 Januari 2027,\nToko,Kg\nA,5")
    assert says(read_tables(path, day=day, adds_unknown=True), '"26 Januari 2027" stands above') == is_told


def test_prices_in_thousands_are_refused_by_name(refused):
    assert "Rp 000" in str(refused(**test_quotes.KNOWN, quotes="Pemasok,Barang,Harga (Rp 000)\nAlder,Tea,18"))


def test_freight_among_the_products_of_a_grid_gets_a_warning(read):
    reading = read(suppliers="name\nAlder\nBirch", quotes="Product,Alder,Birch\nRice,6,7\nFreight,50,40")
    assert says(reading, '"Freight" is taken for a product')


def test_needs_may_mix_weights_and_units(read):
    reading = read(**test_quotes.KNOWN, needs="Barang,Kebutuhan,Satuan\nRice,2,ton\nTea,5,pcs")
    assert spelt(reading, Need, "quantity") == "80 | 5"
