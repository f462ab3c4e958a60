"""Numbers, dates and times as people write them."""

import datetime as dt
from decimal import Decimal

import pytest

from app.exchange.importer.reader import AmbiguityError
from app.records.dated.orders import Order
from app.records.delivery import Product, Store, Vehicle


@pytest.mark.parametrize(
    ("column", "text", "value"),
    [
        *(("crew_cost", text, "1234.5") for text in ("1,234.5", "1.234,5", "1 234,5", "1\u202f234,50", "1'234.5")),
        *(("crew_cost", text, "12.5") for text in ("€12,50", "12,50 €", "US$ 12.50", "EUR 12.5", "12,5 zł", "+12.5")),
        ("crew_cost", "Rp 1.250.000,-", "1250000"),
        ("crew_cost", "Rp.500", "500"),
        ("crew_cost", "Rp6.000,00", "6000"),
        ("crew_cost", "₹1,23,456", "123456"),
        ("crew_cost", "$.50", "0.5"),
        ("crew_cost", "-", None),
        ("fuel_price", "1,65 €/l", "1.65"),
        ("weight_kg", "0,036", "0.036"),
        ("weight_kg", "1234.567", "1234.567"),
        ("weight_kg", "1.5E+03", "1500"),
        ("weight_kg", "１２０ kg", "120"),
        ("weight_kg", ",5", "0.5"),
        ("volume_m3", "2.9 m³", "2.9"),
        ("max_hours", "8:30", "8.5"),
        ("count", "2.0", "2"),
        ("count", "1,250", "1250"),
    ],
)
def test_a_number(read, column, text, value):
    (vehicle,) = read(vehicles=f"name;km_per_litre;{column}\nVan;9;{text}").data[Vehicle]
    assert getattr(vehicle, column) == (value and Decimal(value))


@pytest.mark.parametrize(
    ("column", "text"),
    [
        *(("crew_cost", text) for text in ("5k", "2 m", "about 5", "(30)", "-$5", "30-", "5%", "5 per mile")),
        *(("weight_kg", t) for t in ("NaN", "inf", "1_0", "2 km", "1,2,3", "12 34", "1e999", "5-10", "$5", "#N/A")),
        ("count", "1.5"),
        ("count", "-"),
        ("returns_to_depot", "perhaps"),
        *(("shift_start", text) for text in ("25:00", "8:61", "8.5", "480", "0.25", "13:00 am", "soon")),
    ],
)
def test_what_is_no_value_is_named_as_it_was_typed(refused, column, text):
    (fault,) = refused(vehicles=f"name;{column}\nVan;{text}").faults
    assert (fault.table, fault.row, fault.column, fault.value) == ("vehicles", 2, column, text)


@pytest.mark.parametrize(
    ("text", "decimal", "weight"),
    [
        ("name,weight_kg\nA,27.377", None, "27.377"),
        ("name,weight_kg\nA,27.377", ",", "27377"),
        ("name;weight_kg\nA;1,250\nB;2,5", None, "1.25"),
        ("name;weight_kg\nA;1,250\nB;2,5", ".", "1.25"),
        ("name;weight_kg\nA;1,250\nB;2.5", None, "1250"),
        ("name;weight_kg\nA;1.250\nB;1.000.000", None, "1250"),
        ("name;weight_kg;volume_m3\nA;1.250;0,5", None, "1250"),
        ("name;weight_kg\nA;1,250", ".", "1250"),
        ("name;weight_kg\nA;1,250", ",", "1.25"),
    ],
)
def test_a_number_of_two_readings_is_settled(read, text, decimal, weight):
    assert read(products=text, decimal=decimal).data[Product][0].weight_kg == Decimal(weight)


@pytest.mark.parametrize(
    "tables",
    [
        {"products": 'name,weight_kg\nA,"1,250"'},
        {"products": "name;weight_kg\nA;1.250\nB;7"},
        {"products": "name;weight_kg\nA;1,250\nB;2.5\nC;2,5"},
        {"vehicles": "name,crew_cost\nVan,Rp 109.000"},
        {"stores": "name;latitude;longitude;service_minutes\nA;6.25;7.5;1.200"},
    ],
)
def test_or_else_it_is_asked(refused, tables):
    error = refused(**tables)
    assert isinstance(error, AmbiguityError)
    assert (error.question, len(error.faults), error.faults[0].row) == ("decimal", 1, 2)
    assert "--decimal" in str(error)


def test_a_position_has_only_one_possible_reading(read):
    (store,) = read(stores="name;lat;lon;service_minutes\nA;43.413;−17,875;2,5").data[Store]
    assert (store.latitude, store.longitude) == (Decimal("43.413"), Decimal("-17.875"))


def test_percentages(read):
    settings = read(settings="setting;value\nmarkup;12,5%\nMax share (%);40\ntravel_time_high;120 %").data.settings
    assert (settings.markup, settings.max_share, settings.travel_time_high) == tuple(
        map(Decimal, (".125", ".4", "1.2"))
    )


def orders_on(*dates):
    return {"stores": "name\nA", "orders": "\n".join(["store;date", *(f"A;{date}" for date in dates)])}


@pytest.mark.parametrize(
    "text",
    [
        *("25/01/2027", "1/25/2027", "25.01.2027", "25-1-2027", "2027/1/25", "20270125", "46412", "25-Jan-27"),
        *("25 Jan 2027", "January 25th, 2027", "Senin, 25 Januari 2027", "25 de enero de 2027", "25JAN2027"),
        *("2027-01-25 00:00:00", "2027-01-25T08:30:00Z", "1/25/2027 8:30 AM"),
    ],
)
def test_a_date(read, text):
    assert read(**orders_on(text)).data[Order][0].date == dt.date(2027, 1, 25)


def test_a_short_year_is_owned_up_to(read):
    assert '"25/01/27" was read as 2027-01-25' in read(**orders_on("25/01/27")).warnings[0]


@pytest.mark.parametrize(
    ("others", "dates", "month"), [(["25/04/2027"], None, 4), (["04/25/2027"], None, 3), ([], "dmy", 4), ([], "mdy", 3)]
)
def test_day_and_month_are_settled(read, others, dates, month):
    assert read(**orders_on("03/04/2027", *others), dates=dates).data[Order][0].date.month == month


def test_day_and_month_are_asked_once(refused):
    error = refused(**orders_on("04/04/2027", "03/04/2027", "05/04/2027", "2027-04-25"))
    (fault,) = error.faults
    assert (error.question, fault.row, fault.value) == ("dates", 3, "03/04/2027")
    assert "--dates dmy" in fault.message


@pytest.mark.parametrize("dates", [("25/04/2027", "04/25/2027"), ("31/02/2027",), ("Monday",), ("12",), ("3/4",)])
def test_dates_that_no_answer_would_settle(refused, dates):
    error = refused(**orders_on(*dates))
    assert not isinstance(error, AmbiguityError)
    assert [fault.value for fault in error.faults] == [dates[-1]]


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        *((text, 510) for text in ("8:30", "08.30", "8h30", "0830", "8:30 AM", "08:30:00", "0.354166667")),
        *(("8", 480), ("5pm", 1020), ("12:15 a.m.", 15), ("12 PM", 720), ("24:00", 1440), ("00:00:30", 0.5)),
    ],
)
def test_a_time_of_day(read, text, minutes):
    assert read(stores=f"name,opens\nA,{text}").data[Store][0].opens == minutes


@pytest.mark.parametrize(("text", "value"), [("TRUE", True), ("Sí", True), ("", True), ("tidak", False), ("0", False)])
def test_yes_or_no(read, text, value):
    assert read(vehicles=f"name,returns_to_depot\nVan,{text}").data[Vehicle][0].returns_to_depot is value
