"""The dialog's guesses, and its memory of corrections."""

import pytest

from app.exchange.cells import delimited
from app.exchange.detection.table_detection import Sheet, pasted_sheet
from app.exchange.importer.saved_mappings import SavedMappings
from app.exchange.importer.suggestions import suggest
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Product, Vehicle


def sheet_of(title, text):
    return Sheet(title, title, delimited.split(text, title))


def guess(sheet, memory=None):
    return suggest([sheet], Dataset(), SavedMappings(memory.text if memory else ""), "2027-01-11", {})[sheet]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("From,To,Distance\nA,B,2400\n", "m"),
        ("From,To,Distance\nA,B,24\n", ""),
        ("From,To,km\nA,B,2400\n", ""),
        (",A,B\nA,0,2400\nB,2400,0\n", "m"),
        ("km,A,B\nA,0,2400\nB,2400,0\n", ""),
        ("In kilometres\n,A,B\nA,0,2400\nB,2400,0\n", ""),
    ],
)
def test_size_decides_a_unit_only_where_none_is_named(text, unit):
    layout = guess(sheet_of("legs", text))
    assert (layout.figure or layout.meanings[2]).unit == unit


def test_orders_are_known_by_the_stores_and_products_that_they_cite():
    week = sheet_of("Week 2", "Invoice,Debtor,Ref,Delivery date,Weight (lb)\n1,007,Rice,2027-01-11,5\n")
    others = [sheet_of("Customers", "Code,Name,Address\n007,Ivy,Here\n"), sheet_of("Goods", "Item,Volume\nRice,1\n")]
    layout = suggest([week, *others], Dataset(), SavedMappings(), "2027-01-11", {})[week]
    assert layout.kind is Order
    read_as = {at: meaning.column.attribute for at, meaning in layout.meanings.items()}
    assert read_as == {1: "store", 2: "product", 3: "date", 4: "weight_kg"}


def test_the_same_headings_may_be_pasted_into_two_tables():
    memory, (product, vehicle) = (
        SavedMappings(),
        (pasted_sheet("name\tweight\nX\t5", kind) for kind in (Product, Vehicle)),
    )
    memory.remember(product, guess(product))
    assert guess(vehicle, memory).kind is Vehicle


def test_a_sheet_that_was_not_wanted_is_passed_over_until_it_is():
    memory, sheet = SavedMappings(), sheet_of("Old prices 2026", "name,weight,volume\nX,5,1\n")
    layout = guess(sheet)
    memory.remember(sheet, None)
    assert guess(sheet_of("Old prices 2027", "name,weight,volume\nY,6,1\n"), memory) is None
    assert guess(sheet_of("Other", "name,weight,volume\nY,6,1\n"), memory)
    memory.remember(sheet, layout)
    assert guess(sheet, memory).kind is layout.kind


def test_a_memory_that_cannot_be_read_is_empty():
    assert SavedMappings('{"a": 1').text == "{}"
