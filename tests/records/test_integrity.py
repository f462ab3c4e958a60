import datetime as dt
from decimal import Decimal

import pytest

from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Depot, Distance, Store, Vehicle
from app.records.faults import Fault, InputError
from app.records.relations.integrity import faults_in
from app.records.settings import Settings

DAY = dt.date(2027, 1, 11)
SOUND = (
    Depot(name="Depot"),
    Vehicle(name="Van", depot="Depot", compartments="frozen=2.5; chilled=4"),
    Store(name="A", code="7", allowed_vehicles=("Van",), row=2),
    Order(date=DAY, store="A"),
    Order(date=DAY, store="A"),
    Distance(origin="Depot", destination="A", km=Decimal(1)),
    Distance(origin="A", destination="Depot", km=Decimal(2)),
)


def test_sound_tables_have_no_faults():
    assert faults_in(Dataset.of(*SOUND)) == []


@pytest.mark.parametrize(
    ("record", "column", "words"),
    [
        (Store(name=" a"), "name", "in row 2"),
        (Store(name="DEPOT"), "name", "A depot has this name"),
        (Store(name="B", code="7"), "code", '"A" already has'),
        (Store(name="B", allowed_vehicles=("Van", "Bus")), "allowed_vehicles", 'no vehicle called "Bus"'),
        (Store(name="B", latitude=Decimal(1)), "longitude", "both"),
        (Store(name="B", satisfied_until=600, dissatisfied_from=599), "dissatisfied_from", "before satisfied_until"),
        (Vehicle(name="B", fuel_price=Decimal(2)), "km_per_litre", "needs"),
        (Vehicle(name="B", cabins=2), "cabin_litres", "size"),
        (Vehicle(name="B", compartments="frozen 2"), "compartments", '"frozen 2"'),
        (Vehicle(name="B", compartments="frozen=1,250"), "compartments", "two ways"),
        (Order(date=DAY, store="Depot"), "store", "no store"),
        (Order(date=DAY, store="A", weight_kg=Decimal(-1)), "weight_kg", "negative"),
        (Distance(origin="Depot", destination="A", km=Decimal(3)), "from", "already"),
        (Distance(origin="A", destination="B", km=Decimal(3)), "to", "no depot or store"),
        (Settings(travel_time_low=Decimal(2)), "travel_time_low", "above travel_time_high"),
    ],
)
def test_each_rule_names_its_column_and_cause(record, column, words):
    (fault,) = faults_in(Dataset.of(*SOUND, record))
    assert (fault.table, fault.column) == (record.table, column)
    assert words in fault.message


def test_compartments_of_one_class_add_up():
    assert Vehicle(name="Van", compartments="Frozen=1,5; frozen = .5;").compartment_volumes() == {"frozen": 2}


def test_an_error_lists_each_place_and_cause():
    error = InputError([Fault("Too few.", "orders", 3, "quantity", "-30"), Fault("No depot.")])
    assert str(error) == 'orders, row 3, quantity, "-30": Too few.\nNo depot.'
