"""The shapes and units of people's own sheets."""

import datetime as dt
from decimal import Decimal

import pytest

from app.exchange.importer.reader import read_tables
from app.records.dated.orders import Order
from app.records.delivery import Depot, Distance, Store, Vehicle

DAY, NEXT = dt.date(2027, 1, 25), dt.date(2027, 1, 26)
PLACES = {"depots": "name\nD\n", "stores": "name,code\nA,007\nB,12\n"}


def lines(reading, *attributes):
    return [tuple(getattr(line, name) for name in attributes) for line in reading.data[Order]]


@pytest.mark.parametrize(
    ("kind", "heading", "cell", "attribute", "value"),
    [
        (Vehicle, "Capacity (tonnes)", "2.5", "weight_kg", "2500"),
        (Vehicle, "Kapasitas ton", "3", "weight_kg", "3000"),
        (Vehicle, "Peso (libras)", "100", "weight_kg", "45.359237"),
        (Vehicle, "Weight (lb)", "2 t", "weight_kg", "2000"),
        (Vehicle, "Volume (L)", "800", "volume_m3", "0.8"),
        (Vehicle, "Volumen en litros", "800", "volume_m3", "0.8"),
        (Vehicle, "Max miles", "10", "max_km", "16.09344"),
        (Vehicle, "Max distance (m)", "1500", "max_km", "1.5"),
        (Vehicle, "Max hours (min)", "90", "max_hours", "1.5"),
        (Store, "Service time (s)", "1800", "service_minutes", "30"),
        (Store, "Waktu bongkar (jam)", "0.5", "service_minutes", "30"),
        (Store, "Tiempo de servicio (segundos)", "90", "service_minutes", "1.5"),
        (Store, "Opens (minutes from midnight)", "510", "opens", "510"),
        (Store, "TIME_WINDOW_TO_MIN", "900", "closes", "900"),
    ],
)
def test_a_unit_is_converted(read, kind, heading, cell, attribute, value):
    (record,) = read(**{kind.table: f"name,{heading}\nX,{cell}\n"}).data[kind]
    assert getattr(record, attribute) == Decimal(value)


def test_a_row_of_units_may_repeat_the_headings(read):
    (van,) = read(vehicles="name,Weight (t),Volume\n,t,litres\nVan,2,500\n").data[Vehicle]
    assert (van.weight_kg, van.volume_m3) == (2000, Decimal("0.5"))


def test_orders_with_a_column_for_each_date(read):
    reading = read(**PLACES, orders="Weekly plan\n\nStore,25/01/2027,26/01/2027\n7,5,0\nb,,2\nTotal,5,2\n")
    assert lines(reading, "date", "store", "units") == [(DAY, "A", 5), (NEXT, "B", 2)]


def test_orders_with_a_column_for_each_product(read):
    orders = "Tanggal,Toko,rice,T1,Jumlah\n2027-01-25,A,3,4,7\n2027-01-25,B,-,1,1\n"
    reading = read(**PLACES, products="name,sku\nRice,R1\nTea,T1\n", orders=orders)
    assert lines(reading, "store", "product", "quantity") == [("A", "Rice", 3), ("A", "Tea", 4), ("B", "Tea", 1)]


def test_a_fault_in_a_wide_sheet_names_its_own_column(refused):
    (fault,) = refused(**PLACES, orders="Store,2027-01-25,2027-01-26\nA,1,-2\n").faults
    assert (fault.row, fault.column, fault.value) == (2, "2027-01-26", "-2")


@pytest.mark.parametrize("name", ["stores", "orders"])
def test_a_depot_stores_and_their_orders_in_one_sheet(read, name):
    sheet = "Tipo,Cliente,Dirección,Fecha,Peso (kg)\nBodega,Central,,,\n"
    sheet += "Tienda,A,Calle 1,2027-01-25,10\nTienda,a ,,2027-01-26,20\nTienda,B,Calle 2,,\n"
    reading = read(**{name: sheet})
    assert reading.data[Depot] == (Depot(name="Central"),)
    assert reading.data[Store] == (Store(name="A", address="Calle 1"), Store(name="B", address="Calle 2"))
    assert lines(reading, "date", "store", "weight_kg") == [(DAY, "A", 10), (NEXT, "A", 20)]


def test_a_store_that_is_given_twice_may_not_contradict_itself(refused):
    (fault,) = refused(stores="name,service,date,units\nA,10,2027-01-25,1\nA,20,2027-01-26,1\n").faults
    assert (fault.row, fault.value) == (3, "20") and 'Row 2 has "10"' in fault.message


def test_depots_and_vehicles_are_cited_by_code(read):
    data = read(
        depots="id,name\n01,North\n02,South\n",
        vehicles="plate,name,depot id\nB 12,Van,2\n",
        stores="name,allowed vehicles\nA,b 12\n",
    ).data
    assert (data[Vehicle][0].depot, data[Store][0].allowed_vehicles) == ("South", ("Van",))


@pytest.mark.parametrize(
    "tables",
    [
        {"distances": "From,To,Distance (m),Time (s)\nD,7,1500,120\n"},
        {"distances": "Dari,Ke,Jarak\nD,A,1.5\n", "times": "Dari,Ke,Menit\nD,A,2\n"},
        {"distances": ",D,A,Remarks\nD,0,1.5,checked\nA,,0,\n", "times": ",D,A\nD,0,2\nA,,0\n"},
        {"distances": "metres,D,A\nD,0,1500\nA,,0\n", "travel times seconds": ",D,A\nD,0,120\nA,,0\n"},
    ],
)
def test_distances_and_times_in_pairs_or_squares(read, tables):
    leg = Distance(origin="D", destination="A", km=Decimal("1.5"), minutes=Decimal(2))
    assert read(**PLACES, **tables).data[Distance] == (leg,)


@pytest.mark.parametrize(
    ("position", "words"), [("106.8,-6.2", "swapped"), ("0,0", "0, 0"), ("-6.2,16.8", "km from the nearest")]
)
def test_an_odd_position_is_flagged(read, refused, position, words):
    stores = f"name,lat,lon\nA,-6.1,106.7\nB,-6.2,106.9\nC,-6.3,106.8\nOdd,{position}\n"
    (said,) = map(str, refused(stores=stores).faults if words == "swapped" else read(stores=stores).warnings)
    assert "row 5" in said and words in said


def test_a_swap_that_is_a_possible_position_is_flagged(read):
    (said,) = read(stores="name,lat,lon\nA,43.1,17.7\nB,43.2,17.9\nC,43.3,17.8\nOdd,17.8,43.2\n").warnings
    assert "row 5" in said and "swapped" in said


def test_a_second_file_changes_only_what_it_speaks_of(read, tmp_path):
    orders = "date,store,units\n2027-01-25,A,1\n2027-01-25,A,1\n2027-01-25,B,2\n2027-01-26,A,3\n"
    project = read(**PLACES, orders=orders).data
    assert not read_tables(tmp_path, into=project).saved
    (tmp_path / "orders.csv").write_text("date,store,units\n2027-01-25,A,9\n")
    (tmp_path / "stores.csv").write_text("name,address\n a,Here\nC,\n")
    reading = read_tables(tmp_path, into=project)
    assert lines(reading, "date", "store", "units") == [(DAY, "A", 9), (DAY, "B", 2), (NEXT, "A", 3)]
    assert reading.data[Store][0] == Store(name="A", code="007", address="Here")
    assert list(map(str, reading.changes))[1:] == [
        "Stores: adds 1; changes 1 (address).",
        "Order lines: changes 1 (total units); removes 1.",
    ]
