"""The rules of the road, from records to a plan, with answers worked out by hand."""

from decimal import Decimal as D

import pytest

from tests.planning.days import at, depot, order, plan_of, store, van


def test_unloading_is_the_stores_time_or_the_settings_and_more_by_size():
    stores = [store("A", 1), store("B", 2, service_minutes=D(0)), store("C", 3, service_minutes=D(30))]
    orders = [order("A", units=D(2)), order("B", weight_kg=D(500)), order("C")]
    plan = plan_of(*stores, *orders, service_minutes=D(10), minutes_per_unit=D(5), minutes_per_tonne=D(8))
    assert {stop.store: stop.leaves - stop.starts for stop in plan.stops} == {"A": 20, "B": 4, "C": 30}


SLOW_DOORS = [
    store(name, km, closes=at("09:30"), service_minutes=D(60)) for name, km in zip("ABC", (10, 20, 30), strict=True)
]


def test_nobody_leaves_before_eight_to_save_a_van():
    plan = plan_of(*SLOW_DOORS, van(count=2, day_cost=D(100)))
    assert ([trip.departs for trip in plan.trips], plan.costs.total, plan.warnings) == ([480, 480], 280, ())


def test_an_early_store_lets_vehicles_leave_as_early_as_it_needs_and_no_earlier():
    plan = plan_of(*SLOW_DOORS, store("D", -37.3, closes=at("08:30")), van(count=3, day_cost=D(100)))
    assert sorted(trip.departs for trip in plan.trips) == pytest.approx([at("08:30") - 37.3, 480])
    assert "too late for D, so vehicles may leave from 07:53" in plan.warnings[0]


def test_a_far_depot_sends_nobody_at_night_to_a_store_that_a_near_one_reaches():
    far = [depot(), depot(name="Far", x_km=D(300)), van(), van(name="Free", depot="Far", cost_per_km=None)]
    plan = plan_of(*far, store("A", 10, closes=at("09:00")))
    assert ([(trip.vehicle, trip.departs) for trip in plan.trips], plan.warnings) == ([("Van", 480)], ())
