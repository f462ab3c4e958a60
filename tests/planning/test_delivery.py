"""Days given as records, with answers worked out by hand."""

import datetime as dt
import random
from decimal import Decimal as D

import pytest

from app.planning.delivery.planner import plan_day
from app.planning.delivery.routing_day import routing_day
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.basis import basis_of
from app.records.delivery import Depot, Distance, Product, Store
from app.records.faults import InputError
from tests.planning.days import DAY, ICE, at, data_of, depot, order, plan_of, store, van


def test_costs_are_split_by_what_they_pay_for():
    truck = van(
        **{"km_per_litre": D(3), "fuel_price": D(2), "maintenance_cost": D(5), "crew_cost": D(7), "day_cost": D(11)},
        **{"cost_per_hour": D(60), "max_trips": 2, "units": D(1)},
    )
    orders = [order(name, units=D(1)) for name in "AB"]
    plan = plan_of(depot(reload_minutes=D(20)), truck, store("A", 10), store("B", 10), *orders)
    costs = plan.costs
    assert (costs.fuel, costs.running, costs.maintenance, costs.crew, costs.day, costs.hours) == (
        D("26.67"),
        40,
        10,
        14,
        11,
        60,
    )
    assert [trip.label for trip in plan.trips] == ["Van, trip 1", "Van, trip 2"]
    assert [(trip.departs, trip.ends, trip.fill) for trip in plan.trips] == [(480, 500, 1), (520, 540, 1)]


def test_the_saving_is_against_always_the_nearest_store():
    plan = plan_of(store("A", 1), store("B", -2), store("C", 5), van(returns_to_depot=False), usual_cost=D(30))
    assert (plan.costs.total, plan.baseline_cost, plan.usual_cost) == (9, 11, 30)


@pytest.mark.parametrize(
    ("records", "departs", "starts"),
    [
        ([store("A", 30)], "08:00", at("08:30")),
        ([store("A", 30, closes=at("06:00"))], "05:30", at("06:00")),
        ([store("A", 30, opens=at("11:00"))], "10:30", at("11:00")),
        ([store("A", 30), depot(opens=at("09:00"))], "09:00", at("09:30")),
        ([store("A", 30), depot(opens=at("05:00")), van(shift_start=at("06:00"))], "06:00", at("06:30")),
        ([store("A", 30), order("A", ready_at=at("10:00")), order("A", ready_at=at("09:00"))], "10:00", at("10:30")),
        ([store("A", 30), van(shift_end=at("07:00"))], "00:00", 30),
    ],
)
def test_when_the_day_starts(records, departs, starts):
    (trip,) = plan_of(*records).trips
    assert (trip.departs, trip.stops[0].starts) == (at(departs), starts)


NIGHT = {"shift_start": at("21:00"), "shift_end": at("05:00")}


@pytest.mark.parametrize(
    ("records", "starts"),
    [
        ([van(**NIGHT), store("A", 30, opens=at("02:00"), closes=at("03:00"))], 1440 + 120),
        ([van(**NIGHT), store("A", 30, opens=at("23:00"), closes=at("01:00"))], at("23:00")),
        ([van(**NIGHT), store("A", 30), order("A", ready_at=at("01:00"))], 1440 + 90),
        ([van(**NIGHT), store("A", 30), order("A", ready_at=at("18:00"))], at("21:30")),
        (
            [depot(opens=at("22:00"), closes=at("06:00")), store("A", 30, opens=at("04:00"), closes=at("05:00"))],
            1440 + 240,
        ),
    ],
)
def test_nights(records, starts):
    assert plan_of(*records).stops[0].starts == starts


def test_one_window_is_today_for_the_early_shift_and_tomorrow_for_the_night_shift():
    stores = [
        store(name, 10, opens=at("04:00"), closes=at("04:30"), allowed_vehicles=(name,)) for name in ("Early", "Night")
    ]
    plan = plan_of(van(name="Early", shift_start=at("03:00")), van(name="Night", **NIGHT), *stores)
    assert {stop.store: stop.starts for stop in plan.stops} == {"Early": 240, "Night": 1440 + 240}


@pytest.mark.parametrize(
    ("records", "reason", "words"),
    [
        ([Store(name="B")], "unreachable", "no distance between Depot and B"),
        ([store("B", 5, allowed_vehicles=("Crane",)), van(), van(name="Crane", count=0)], "no_vehicle", "only Crane"),
        ([store("B", 5), ICE, order("B", product="Ice")], "no_vehicle", "carry Frozen goods"),
        (
            [store("B", 5), order("B", weight_kg=D(5000)), van(weight_kg=D(2500)), van(name="Bike", weight_kg=D(50))],
            "too_large",
            "5,000 kg; the largest vehicle holds 2,500 kg.",
        ),
        (
            [store("B", 5), ICE, order("B", product="Ice", quantity=D(330)), van(cabins=2, cabin_litres=D(160))],
            "too_large",
            "need 3 cabins",
        ),
        (
            [store("B", 5), ICE, order("B", product="Ice", quantity=D(1500)), van(compartments="frozen=1")],
            "too_large",
            "1.5 m³ of Frozen goods",
        ),
        (
            [store("B", 90, closes=at("08:30")), van(shift_start=at("08:00"))],
            "window",
            "earliest arrival 09:30, closes 08:30",
        ),
        ([store("B", 90), van(max_km=D(100))], "window", "180.0 km; its limit is 100.0 km"),
        ([store("B", 90), van(max_hours=D(2))], "window", "3 h; its limit is 2 h"),
        ([store("B", 90), van(shift_end=at("10:00"))], "window", "finish at 11:00; its shift ends 10:00"),
        ([store("B", 90), depot(closes=at("10:00"))], "window", "11:00; it closes 10:00"),
        (
            [store("B", 90), order("B", units=D(5)), van(units=D(1)), van(name="Truck", max_km=D(20))],
            "window",
            "Truck would drive 180.0 km",
        ),
        ([store("B", 2), order("B", units=D(1), priority=-1), van(units=D(1))], "fleet_full", "1 unit"),
    ],
)
def test_an_impossible_order_gets_its_reason_and_spoils_nothing(records, reason, words):
    own = [] if any(isinstance(record, Order) for record in records) else [order("B")]
    plan = plan_of(store("A", 5), order("A", units=D(1)), *records, *own)
    (left,) = plan.unplanned
    assert (left.store, left.reason) == ("B", reason)
    assert words in left.message
    assert left.advice
    assert [stop.store for stop in plan.stops] == ["A"]


FLOUR = Product(name="Flour", weight_kg=D(30))


def quantities(plan):
    return sorted((trip.vehicle, goods.quantity) for trip in plan.trips for stop in trip.stops for goods in stop.goods)


def test_a_split_uses_the_vehicles_that_there_are_in_whole_quantities():
    fleet = [van(name="Truck", weight_kg=D(1000)), van(count=3, weight_kg=D(400))]
    plan = plan_of(store("A", 5), FLOUR, order("A", product="Flour", quantity=D(50)), *fleet, split_orders=True)
    assert quantities(plan) == [("Truck", 33), ("Van", 4), ("Van", 13)]
    assert sorted(stop.part for stop in plan.stops) == [(1, 3), (2, 3), (3, 3)]


def test_a_split_passes_over_a_truck_that_cannot_call():
    fleet = [van(name="Truck", weight_kg=D(9000), max_km=D(1)), van(max_trips=2, weight_kg=D(900))]
    plan = plan_of(store("A", 5), FLOUR, order("A", product="Flour", quantity=D(50)), *fleet, split_orders=True)
    assert quantities(plan) == [("Van", 20), ("Van", 30)]


def test_what_a_split_cannot_place_is_reported_not_lost():
    lines = [order("A", product="Flour", quantity=D(10**9)), order("A", weight_kg=D(5000))]
    plan = plan_of(store("A", 5), FLOUR, *lines, van(count=2, weight_kg=D(300)), split_orders=True)
    assert quantities(plan) == [("Van", 10), ("Van", 10)]
    assert {left.reason: left.load.weight_kg for left in plan.unplanned} == {
        "too_large": 5000,
        "fleet_full": 30 * (10**9 - 20),
    }


def test_an_order_that_fits_is_never_split():
    lines = [order(name, product="Flour", quantity=D(6)) for name in "ABC"]
    plan = plan_of(
        *(store(name, 5) for name in "ABC"), FLOUR, *lines, van(count=2, weight_kg=D(300)), split_orders=True
    )
    assert (quantities(plan), len(plan.unplanned)) == ([("Van", 6), ("Van", 6)], 1)


def test_a_distance_table_alone_gives_a_sketch_true_to_it():
    legs = [
        Distance(origin=a, destination=b, km=D(km))
        for a, b, km in (("Depot", "A", 3), ("A", "B", 4), ("B", "Depot", 5))
    ]
    plan = plan_of(Depot(name="Depot"), Store(name="A"), Store(name="B"), *legs)
    point = {each.name: complex(each.x, each.y) for each in plan.points}
    assert plan.is_sketch
    assert [abs(point[leg.origin] - point[leg.destination]) for leg in legs] == pytest.approx([3, 4, 5])


def fingerprint(data, date):
    return basis_of(data, date).fingerprint


def test_the_order_of_rows_changes_neither_the_problem_nor_the_fingerprint():
    records = [
        *(store(f"S{n}", n) for n in range(20)),
        *(order(f"S{n % 20}", units=D(n)) for n in range(40)),
        van(),
        van(name="Bike"),
    ]
    one, other = data_of(*records), data_of(*random.Random(1).sample(records, len(records)))
    assert routing_day(one, DAY).problem.visits == routing_day(other, DAY).problem.visits
    assert routing_day(one, DAY).problem.vehicles == routing_day(other, DAY).problem.vehicles
    assert fingerprint(one, DAY) == fingerprint(other, DAY)


def test_the_fingerprint_follows_only_the_days_own_inputs():
    base = [store("A", 5), order("A")]
    before = fingerprint(data_of(*base), DAY)
    assert fingerprint(data_of(*base, store("B", 1), Order(date=dt.date(2027, 1, 12), store="B")), DAY) == before
    for changed in (
        data_of(*base, order("A")),
        data_of(store("A", 6)),
        data_of(*base, van(count=2)),
        data_of(*base, split_orders=True),
    ):
        assert fingerprint(changed, DAY) != before


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (Dataset.of(depot(), store("A", 1), order("A")), "vehicles: There are no vehicles"),
        (data_of(store("A", 1), van(count=0)), "the count of each is 0"),
        (Dataset.of(depot(), store("A", 1), van()), "orders: There are no orders"),
        (data_of(store("A", 1), order("A", quantity=D(0))), "no orders for 2027-01-11"),
        (data_of(store("A", 1), order("A"), Order(date=dt.date(2027, 1, 12), store="A")), "--date"),
    ],
)
def test_what_is_missing_is_named(data, words):
    with pytest.raises(InputError, match=words):
        plan_day(data, None)


def test_too_many_stops_are_refused():
    with pytest.raises(InputError, match="12,001 stops, and the limit is 12,000"):
        plan_day(data_of(*(store(f"S{n}", 1) for n in range(12_001))), DAY)
