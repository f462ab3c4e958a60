"""Headings, shapes and references."""

from dataclasses import dataclass
from decimal import Decimal

import pytest

from app.exchange.detection.headings import meaning_of
from app.records import catalog
from app.records.columns import UNSEEN, Kind, column
from app.records.dated.orders import Order
from app.records.delivery import Depot, Distance, Product, Store, Vehicle
from app.records.record import Record, columns_of
from app.records.relations import integrity
from app.records.settings import Settings

PLACES = {"depots": "name\nD", "stores": "name,code\nA,007\nB,12"}


def places(error):
    return [(fault.table, fault.row, fault.column, fault.value) for fault in error.faults]


def legs(reading):
    return {(leg.origin + leg.destination): float(leg.km) for leg in reading.data[Distance]}


@pytest.mark.parametrize("kind", [*catalog.TABLES, Settings])
def test_every_column_is_known_by_its_header_and_its_title(kind):
    for declared in columns_of(kind):
        titles = () if declared.group == UNSEEN else (declared.title, *declared.aliases)  # only exports have those
        for heading in (declared.header, *titles):
            meaning = meaning_of(heading, kind)
            assert (meaning.column, meaning.other_unit) == (declared, ""), heading


@pytest.mark.parametrize(
    ("kind", "heading", "attribute"),
    [
        (Store, "Customer Name", "name"),
        (Store, "nombre_cliente", "name"),
        (Store, "Kode Toko", "code"),
        (Store, "CUSTOMER_LATITUDE", "latitude"),
        (Store, "Dirección", "address"),
        (Store, "Service time (min)", "service_minutes"),
        (Store, "Opens [hh:mm] *", "opens"),
        (Depot, "Warehouse", "name"),
        (Vehicle, "Capacity (kg)", "weight_kg"),
        (Vehicle, "Capacity, m³", "volume_m3"),
        (Vehicle, "Fuel price (Rp/L)", "fuel_price"),
        (Vehicle, "Crew cost EUR", "crew_cost"),
        (Order, "DeliveryDate", "date"),
        (Order, "Store code", "store"),
        (Vehicle, "Capacity", "units"),
        (Store, "Fax", None),
        (Order, "Unit price", None),
    ],
)
def test_a_heading(kind, heading, attribute):
    meaning = meaning_of(heading, kind)
    assert (meaning and not meaning.other_unit and meaning.column.attribute) == attribute


@pytest.mark.parametrize("top", ["Weight (stone)", "weight_oz", "Weight\n,gal"])
def test_another_unit_is_never_taken_for_the_columns_own(refused, top):
    assert 'Give this as "Weight, kg"' in str(refused(products=f"name,{top}\nRice,5"))


def test_a_header_of_several_rows(read):
    (product,) = read(products="Name,Size,\n,Weight,Volume\n,(kg),m³\nRice,5,0.1").data[Product]
    assert (product.name, product.weight_kg, product.row) == ("Rice", 5, 4)


def test_a_first_row_is_not_mistaken_for_headings_or_units(read):
    reading = read(depots="name\nDepot\nWarehouse", stores="name,cluster\nS,M\nB,L")
    assert [place.name for place in reading.data[Depot] + reading.data[Store]] == ["Depot", "Warehouse", "S", "B"]


def test_what_is_not_used_is_named(read):
    reading = read(stores="Customer,name,Fax,,code\nx,A,1,y,2", settings="setting,value\ncolour,red")
    assert sorted(reading.warnings) == [
        'settings, row 2: The setting "colour" is not used.',
        "stores: Column D has no heading, and is not used.",
        'stores: The column "Customer" is not used.',
        'stores: The column "Fax" is not used.',
    ]


def test_totals_and_repeated_headers_are_no_records(read):
    orders = "date,store,qty\n2027-01-11,A,2\n,A Total,2\ndate,store,qty\n2027-01-11,B,3\nGrand total:,,5"
    reading = read(**PLACES, orders=orders, products="name,weight_kg\nRice,5\nTOTAL,5")
    assert [order.row for order in reading.data[Order]] == [2, 5]
    assert [product.name for product in reading.data[Product]] == ["Rice"]
    assert "products, row 3" in reading.warnings[0]


def test_a_last_row_that_may_be_a_total_is_pointed_out(read):
    reading = read(vehicles="name,weight_kg\nVan,900\nTotal fleet,900")
    assert '"Total fleet" is read as a vehicle' in reading.warnings[0]


def test_a_store_called_total_may_be_cited_by_its_code(read):
    assert read(stores="name,code\nTotal,7", orders="date,store\n2027-01-11,7").data[Order][0].store == "Total"


def test_a_store_may_be_called_total(read, refused):
    stores = "name\nTotal\nTotal Garage"
    assert len(read(stores=stores, orders="date,store\n2027-01-11,total").data[Store]) == 2
    assert places(refused(orders="date,store\n,Total Garage")) == [("orders", 2, "date", "")]


@pytest.mark.parametrize("typed", ["Corner Café", "  corner   CAFÉ", "Corner\xa0Cafe\u0301\u200b", "007", "7", "7.0"])
def test_a_reference_becomes_the_exact_name(read, typed):
    reading = read(stores='name,code\nCorner Café,="007"', orders=f"date,store\n2027-01-11,{typed}")
    assert (reading.data[Order][0].store, reading.data[Store][0].code) == ("Corner Café", "007")


def test_a_code_that_could_mean_two_stores(read, refused):
    stores = "name,code\nA,07\nB,007\nC,A"
    assert places(refused(stores=stores, orders="date,store\n2027-01-11,7")) == [("orders", 2, "store", "7")]
    assert 'also the code of "C"' in read(orders="date,store\n2027-01-11,A").warnings[0]


@pytest.mark.parametrize("typed", ["van; TRUCK", '"van, truck"'])
def test_a_list_of_names(read, typed):
    reading = read(vehicles="name\nVan\nTruck", stores=f"name,allowed_vehicles\nA,{typed}")
    assert reading.data[Store][0].allowed_vehicles == ("Van", "Truck")


@pytest.mark.parametrize(
    ("square", "expected"),
    [
        (",D,A\nD,0,1.5\nA,2,0", {"DA": 1.5, "AD": 2}),
        ("Kilometres by road\n\nfrom;D;007\nd;-;1,5\n007;2;x", {"DA": 1.5, "AD": 2}),
        ("km,D,A,B,Total\nD,,1,2,3\nA,,,3,3\nB\nTotal,,1,5,6", {"DA": 1, "DB": 2, "AB": 3}),
        (",D,A,B\nD,0,1,2\nA,0,0,3\nB,0,0,0", {"DA": 1, "DB": 2, "AB": 3}),
        (",A,B\nD,0,2", {"DA": 0, "DB": 2}),
    ],
)
def test_a_square_of_distances(read, square, expected):
    assert legs(read(**PLACES, distances=square)) == expected


def test_a_squares_faults_name_its_own_rows_and_columns(refused):
    error = refused(**PLACES, distances=",D,A,Z\nD,0,far,1\nA,1,0,1\nY,1,1,")
    assert places(error) == [("distances", 2, "A", "far")]
    error = refused(**PLACES, distances=",X,Y\nX,0,1\nY,1,0")
    assert {("distances", 1, "to", "Y"), ("distances", 3, "from", "Y")} <= set(places(error))


def test_all_faults_come_at_once_and_none_twice(refused):
    error = refused(
        vehicles="name,km_per_litre,fuel_price\nVan,0,2\nVAN,9,2",
        stores="name,latitude,longitude\nA,north,5\n,1,1",
        orders="date,store,quantity\n2027-01-11,A,-3\n2027-01-11,Nowhere,1",
        settings="setting,value\ntravel_time_high,1.1\ntravel_time_low,1.2",
    )
    assert sorted(places(error)) == [
        ("orders", 2, "quantity", "-3"),
        ("orders", 3, "store", "Nowhere"),
        ("settings", 3, "travel_time_low", "1.2"),
        ("stores", 2, "latitude", "north"),
        ("stores", 3, "name", ""),
        ("vehicles", 2, "km_per_litre", "0"),
        ("vehicles", 3, "name", "VAN"),
    ]


@pytest.mark.parametrize(
    ("stores", "words"),
    [
        ({}, "There are no stores"),
        ({"stores": "notes,address\n1,x"}, "name: This column is missing"),
        ({"stores": "A\nB"}, "No row of headings"),
        ({"stores": "name,Name\nA,B"}, "Columns A and B both"),
    ],
)
def test_a_table_that_cannot_be_read_is_one_fault(refused, stores, words):
    (fault,) = refused(**stores, orders="date,store\n2027-01-11,A\n2027-01-11,B").faults
    assert words in str(fault)


def test_settings(read, refused):
    settings = read(settings="Currency;EUR\nAverage speed (km/h);32,5\nObjective;Satisfaction").data.settings
    assert settings == Settings(currency="EUR", speed_kmh=Decimal("32.5"), objective="satisfaction")
    assert "already set, in row 2" in str(refused(settings="setting,value\nspeed_kmh,30\nspeed,40"))
    assert places(refused(settings="setting,value\ntravel_time_low,1.2\ntravel_time_high,slow")) == [
        ("settings", 3, "travel_time_high", "slow")
    ]


@dataclass(frozen=True, slots=True, kw_only=True)
class Rebate(Record):
    table = "store_rebates"
    noun = "rebate"
    key = ("store",)

    store: str = column("Store", Kind.NAME, required=True, refers_to=("stores",))
    share: Decimal | None = column("Share", Kind.SHARE, aliases=("potongan",))


def test_a_new_table_needs_only_its_declaration(read, monkeypatch):
    for module in (catalog, integrity):
        monkeypatch.setattr(module, "TABLES", (*module.TABLES, Rebate))
    reading = read(**PLACES, **{"Store Rebates": "Customer;Potongan\n7;2,5%"})
    assert reading.data[Rebate] == (Rebate(store="A", share=Decimal("0.025")),)
