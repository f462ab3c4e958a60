import datetime as dt
from decimal import Decimal

import pytest

from app.records.catalog import TABLES
from app.records.dated.orders import Order
from app.records.delivery import Store, Vehicle
from app.records.record import column_of, columns_of, fold
from app.records.settings import Settings


@pytest.mark.parametrize(
    ("kind", "attribute", "text", "value"),
    [
        (Store, "name", "Corner Shop", "Corner Shop"),
        (Store, "latitude", "-36.99736985", Decimal("-36.99736985")),
        (Store, "opens", "08:30", 510),
        (Store, "opens", "08:30:20", 510 + 1 / 3),
        (Store, "closes", "24:00", 1440),
        (Store, "allowed_vehicles", "Van; Truck", ("Van", "Truck")),
        (Vehicle, "count", "0", 0),
        (Vehicle, "returns_to_depot", "no", False),
        (Order, "date", "2027-01-31", dt.date(2027, 1, 31)),
        (Order, "priority", "-2", -2),
        (Settings, "demand_follows", "purchase_price", "purchase_price"),
    ],
)
def test_the_plain_spelling_goes_both_ways(kind, attribute, text, value):
    column = column_of(kind, attribute)
    assert column.parse(f" {text} ") == value
    assert column.spell(value) == text


@pytest.mark.parametrize(
    ("kind", "attribute", "text", "cause"),
    [
        (Store, "name", " ", "must be filled in"),
        (Store, "notes", "x" * 2001, "longer than 2,000"),
        (Store, "latitude", "91", "at most 90"),
        (Store, "opens", "24:01", "not a time of day"),
        (Vehicle, "weight_kg", "-1", "cannot be negative"),
        (Vehicle, "weight_kg", "NaN", "not a number"),
        (Vehicle, "weight_kg", "1_000", "not a number"),
        (Vehicle, "weight_kg", "1e999999", "too large"),
        (Vehicle, "weight_kg", "1e-999999", "too many decimals"),
        (Vehicle, "km_per_litre", "0", "more than 0"),
        (Vehicle, "count", "1.5", "whole number"),
        (Vehicle, "max_trips", "0", "at least 1"),
        (Order, "date", "2027-02-30", "not a date"),
        (Settings, "objective", "speed", "cost, satisfaction"),
        (Settings, "max_share", "40", "0.05 is 5%"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_wrong_value_has_a_cause(kind, attribute, text, cause):
    with pytest.raises(ValueError, match=cause):
        column_of(kind, attribute).parse(text)


@pytest.mark.parametrize("kind", [*TABLES, Settings])
def test_a_blank_is_the_default_and_the_default_is_allowed(kind):
    for column in columns_of(kind):
        if not column.required:
            assert column.parse("") == column.parse(column.spell(column.default)) == column.default


def test_names_are_compared_without_case_spaces_or_the_form_of_accents():
    assert fold("  CAFE\u0301\xa0 Straße ") == fold("café strasse")
    assert fold("cafe") != fold("café")
