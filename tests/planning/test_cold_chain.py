"""Cabins, uncertain traffic, satisfaction and clusters."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from app.planning.delivery.routing_day import routing_day
from app.records import satisfaction as drawn_curve
from solvers.routing import checker
from tests.planning.days import DAY, ICE, MILK, at, data_of, order, plan_of, store, van


def test_the_load_plan_fills_the_compartment_and_then_cabins():
    lines = [
        order("A", product="Ice", quantity=D(150)),
        order("B", product="Ice", quantity=D(120)),
        order("B", product="Milk"),
    ]
    truck = van(cabins=4, cabin_litres=D(160), compartments="frozen=0.1", volume_m3=D(0), returns_to_depot=False)
    (trip,) = plan_of(store("A", 5), store("B", 9), ICE, MILK, *lines, truck).trips
    assert [(hold.label, hold.temperature_class, hold.contents) for hold in trip.holds] == [
        ("Cabin 1", "chilled", (("B", 1),)),
        ("Compartment", "Frozen", (("A", 100),)),
        ("Cabin 2", "Frozen", (("A", 50), ("B", 110))),
        ("Cabin 3", "Frozen", (("B", 10),)),
        ("Cabin 4", None, ()),
    ]


def test_weight_counts_cold_goods_too():
    ice = replace(ICE, weight_kg=D(1))
    lines = [order("A", product="Ice", quantity=D(60)), order("B", weight_kg=D(60))]
    assert (
        len(
            plan_of(
                store("A", 5), store("B", 6), ice, *lines, van(count=2, weight_kg=D(100), compartments="frozen=1")
            ).trips
        )
        == 2
    )


def test_a_misspelt_compartment_is_named():
    plan = plan_of(store("A", 5), ICE, order("A", product="Ice"), van(compartments="frozn=1"))
    assert plan.warnings == ('Van has a compartment for "frozn", but no product is of that class. Is it "Frozen"?',)


def test_uncertain_travel_plans_on_the_graded_mean_and_shows_both_ends():
    records = store("A", 60, closes=at("09:15")), van(shift_start=at("08:00"))
    (stop,) = plan_of(*records, travel_time_low=D("0.9"), travel_time_high=D("1.4")).stops
    assert (stop.earliest, stop.arrives, stop.latest) == pytest.approx((480 + 54, 480 + 63, 480 + 84))
    assert stop.may_miss_closing


def test_satisfaction_is_shown_under_either_aim_and_comes_first_under_its_own():
    records = (
        store("Near", -5),
        store("Far", 60, satisfied_until=at("09:00"), dissatisfied_from=at("09:20")),
        van(returns_to_depot=False),
    )
    cheap, happy = plan_of(*records), plan_of(*records, objective="satisfaction")
    assert (cheap.costs.total, cheap.satisfaction) == (70, 1.5)
    assert (happy.costs.total, happy.satisfaction) == (125, 2)


def test_the_curve_that_forms_draw_is_the_checkers():
    for minute in range(400, 700, 7):
        assert drawn_curve.satisfaction(minute, 480, 600) == pytest.approx(checker.satisfaction(minute, 480, 600))


def test_a_day_without_cold_goods_has_no_trace_of_them():
    plan = plan_of(store("A", 5), ICE, van(cabins=2, cabin_litres=D(100)))
    assert (plan.satisfaction, plan.trips[0].holds, {point.cluster for point in plan.points}) == (None, (), {None})


def test_clusters_are_typed_or_found():
    def clusters(**typed):
        kms = [*range(6), *range(100, 106)]
        stores = [store(f"S{km}", km, cluster=typed.get(f"S{km}"), satisfied_until=at("12:00")) for km in kms]
        found = {point.name: point.cluster for point in routing_day(data_of(*stores), DAY).points}
        return [found[each.name] for each in stores]

    assert clusters() == ["1"] * 6 + ["2"] * 6
    assert clusters(S0="West", S105="East") == ["West"] * 6 + ["East"] * 6


def test_satisfaction_falls_across_midnight_in_a_store_that_is_open_then():
    times = {"satisfied_until": at("23:00"), "dissatisfied_from": at("01:00")}
    bar = store("Bar", 60, opens=at("20:00"), closes=at("02:00"), **times)
    night_van = van(shift_start=at("23:00"), shift_end=at("06:00"))
    assert not bar.faults()
    assert plan_of(bar, night_van, objective="satisfaction").satisfaction == pytest.approx(0.5)  # at midnight
    for hours in ({}, {"opens": at("08:00"), "closes": at("23:30")}, {"opens": at("20:00"), "closes": at("00:30")}):
        (fault,) = store("Shop", 60, **times, **hours).faults()
        assert "before satisfied_until" in fault.message and "across midnight" in fault.message
