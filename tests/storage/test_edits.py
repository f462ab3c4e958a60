from dataclasses import replace
from decimal import Decimal

import pytest

from app.records.dated.orders import Order
from app.records.delivery import Depot, Distance, Product, Store, Vehicle
from app.records.relations.integrity import faults_in, objections
from app.storage.edits import edit_of, side_effects


def carry_out(project, **changes):
    """Apply an edit, checking that file and memory agree and that undoing it restores both."""
    before = project.snapshot()
    edit = edit_of(before, **changes)
    project.apply(edit)
    after = project.snapshot()
    assert after == edit.applied_to(before)
    assert not faults_in(after)
    project.apply(edit.inverse())
    assert project.snapshot() == before == edit.inverse().applied_to(after)
    return after


def test_a_new_name_carries_to_all_that_refers_to_it(project):
    data = project.snapshot()
    renamed = [replace(row, name=row.name + "!") for kind in (Depot, Vehicle, Store, Product) for row in data[kind]]
    after = carry_out(project, save=renamed)
    assert after[Vehicle][1].depot == "South!"
    assert after[Store][0].allowed_vehicles == ("Van!", "Truck!")
    assert (after[Order][0].store, after[Order][0].product) == ("Lane!", "Milk!")
    assert [(leg.origin, leg.destination) for leg in after[Distance]] == [("North!", "Lane!"), ("Lane!", "South!")]


def test_new_rows_come_last(project):
    after = carry_out(project, save=[Store(name="B"), Store(name="A")])
    assert [(store.id, store.name) for store in after[Store][2:]] == [(3, "B"), (4, "A")]


def test_deleting_a_store_takes_its_orders_and_distances(project):
    data = project.snapshot()
    assert side_effects(data, data[Store][1:]) == [
        "1 order line will be deleted too.",
        "2 distances will be deleted too.",
    ]
    after = carry_out(project, delete=data[Store][1:])
    assert (len(after[Order]), after[Distance]) == (1, ())


def test_deleting_a_product_takes_its_lines_rather_than_blanking_them(project):
    after = carry_out(project, delete=project.snapshot()[Product])
    assert [order.units for order in after[Order]] == [2]


def test_deleting_a_stores_only_vehicle_says_that_it_will_admit_all(project):
    data = project.snapshot()
    assert "“Only these vehicles” will be blank for Lane. Blank admits all." in side_effects(data, data[Vehicle][:1])
    after = carry_out(project, delete=data[Vehicle][:1])
    assert [store.allowed_vehicles for store in after[Store]] == [("Truck",), ()]


@pytest.mark.parametrize(
    ("depots", "effect"),
    [
        (slice(0, 1), "Van will start from South instead."),
        (slice(1, 2), "Truck will start from North instead."),
        (slice(0, 2), "Van, Truck will have no depot until you add one."),
    ],
)
def test_deleting_a_depot_says_where_its_vehicles_go(project, depots, effect):
    data = project.snapshot()
    assert effect in side_effects(data, data[Depot][depots])
    assert len(carry_out(project, delete=data[Depot][depots])[Vehicle]) == 2


@pytest.mark.parametrize(
    ("record", "attribute", "cause"),
    [
        (Store(name=" lane"), "name", "already a store"),
        (Store(name="north"), "name", "A depot has this name"),
        (Depot(name="Lane"), "name", "A store has this name"),
        (Store(name="New", code="007"), "code", "already has this code"),
        (Store(name="New", allowed_vehicles=("Bike",)), "allowed_vehicles", 'no vehicle called "Bike"'),
        (Vehicle(name="Bike", km_per_litre=Decimal(0)), "km_per_litre", "more than 0"),
        (Distance(origin="Moon", destination="Lane", km=Decimal(1)), "origin", "no depot or store"),
    ],
)
def test_objections_name_the_field_and_the_cause(project, record, attribute, cause):
    assert cause in objections(project.snapshot(), record)[attribute]


def test_a_row_is_no_rival_of_itself(project):
    data = project.snapshot()
    assert objections(data, data[Store][0]) == {}
