"""A day under way: what has left keeps its goods and times, and after a breakdown nothing goes twice."""

import datetime as dt
import random
from collections import Counter
from decimal import Decimal

import pytest

from app.planning.delivery.options import Options
from app.planning.delivery.planner import plan_day
from app.planning.workbench.revising import revise
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.departures import left_by, made_by, with_breakdown, with_left
from app.records.delivery import Depot, Product, Store, Vehicle
from app.records.settings import Settings
from tests.days.conftest import DAY, stops_of

HEAD = "date,number,store,product,quantity"


@pytest.fixture
def out(shop):
    """One van calls at Elm Grocer at 08:15 and at Ivy Deli at 08:30, or the other way round."""
    shop.take(vehicles="name,count,max_trips\nVan,1,2", orders=f"{HEAD}\n{{day}},F1,001,Flour,4\n{{day}},F2,002,Oil,2")
    shop.first = shop.plan("--save")["trips"][0]
    return shop


def goods(plan):
    return [sorted((g["number"], g["quantity"]) for s in trip["stops"] for g in s["goods"]) for trip in plan["trips"]]


def test_late_goods_wait_for_the_next_trip_unless_the_van_is_still_there(out):
    out.take(orders=f"{HEAD}\n{{day}},F3,001,Oil,1\n{{day}},F1,001,Flour,6")
    assert goods(out.plan("--now", "08:00")) == [[("F1", 6), ("F2", 2), ("F3", 1)]]
    later = out.plan("--now", "08:01")
    assert goods(later) == [[("F1", 4), ("F2", 2)], [("F1", 2), ("F3", 1)]]
    assert later["trips"][0]["stops"] == out.first["stops"] and later["total_cost"] == 60
    assert [stop["part"] for stop in stops_of(later)] == [None] * 3


def test_no_trip_leaves_before_now_and_the_time_is_remembered_until_it_is_put_back(out):
    out.take(orders=f"{HEAD}\n{{day}},F3,001,Oil,1")
    for flags in (("--now", "11:00", "--save"), ("--save",)):
        assert [(x["departs"], x["has_left"]) for x in out.plan(*flags)["trips"]] == [("08:00", True), ("11:00", False)]
    assert len(out.plan("--now", "07:00", "--save")["trips"]) == 1


def test_what_has_left_keeps_its_times_and_goods_whatever_changes(out):
    out.take(settings="setting,value\nspeed_kmh,10\nservice_minutes,30", products="code,name,weight_kg\nP1,Flour,999")
    out.take(orders=f"{HEAD},status\n{{day}},F2,002,Oil,2,cancelled")
    plan = out.plan("--now", "08:10")
    assert plan["trips"][0]["stops"] == out.first["stops"] and not plan["violations"]
    assert "no longer ordered, for Ivy Deli" in out.said


def test_a_trip_with_something_delivered_has_left(out):
    out.edit(Order, status="delivered")
    out.take(orders=f"{HEAD}\n{{day}},F3,002,Oil,1")
    assert goods(out.plan("--save")) == [[("F1", 4), ("F2", 2)], [("F3", 1)]]


def test_after_a_breakdown_only_the_rest_is_planned_again_and_closing_delivers_it_once(out):
    out.take(vehicles="name,count,cost_per_km\nLorry,1,5")
    plan = out.plan("--now", "08:20", "--broke-down", "van", "--made", "ivy deli", "--save")
    assert [(x["vehicle"], x["departs"]) for x in plan["trips"]] == [("Van", "08:00"), ("Lorry", "08:20")]
    assert goods(plan) == [[("F2", 2)], [("F1", 4)]]
    out.run("close", out.path, "--date", DAY)
    assert out.rows(Order, "date", "status") == [(DAY, "delivered")] * 2


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--now", "25:00"], "not a time of day"),
        (["--broke-down", "Van"], "needs --now"),
        (["--now", "09:00", "--broke-down", "Bus"], "Its vehicles are: Van"),
        (["--now", "09:00", "--broke-down", "Van", "--made", "Oak"], "is no stop of Van"),
        (["--now", "09:00", "--days", "2"], "is for one day"),
    ],
)
def test_flags_that_make_no_sense_are_refused(out, flags, said):
    out.run("plan", out.path, "--date", DAY, *flags, status=2)
    assert said in out.said


@pytest.mark.parametrize("seed", range(8))
def test_through_a_day_of_surprises_every_piece_goes_once_and_what_left_stays(seed):
    draw, date, options = random.Random(seed), dt.date.fromisoformat(DAY), Options(seconds=0.05, threads=1)
    stores = [
        Store(
            name=f"S{n}",
            x_km=Decimal(draw.randint(-30, 30)),
            y_km=Decimal(draw.randint(-30, 30)),
            opens=draw.choice([None, 600.0]),
        )
        for n in range(7)
    ]

    def order(id):
        store = draw.choice(stores).name
        return Order(id=id, date=date, store=store, product="Flour", quantity=Decimal(draw.randint(1, 14)))

    data = Dataset.of(
        Settings(service_minutes=Decimal(10), split_orders=True),
        Depot(name="Depot", x_km=Decimal(0), y_km=Decimal(0), reload_minutes=Decimal(15)),
        Vehicle(
            name="Van", count=3, weight_kg=Decimal(12), cost_per_km=Decimal(1), cost_per_hour=Decimal(9), max_trips=4
        ),
        Product(name="Flour", weight_kg=Decimal(1)),
        *stores,
        *map(order, range(1, 8)),
    )

    def facts(plan):
        trips = (trip for trip in plan.trips if trip.has_left)
        return {
            (t.vehicle_number, t.number): (t.departs, [(s.store, s.goods, s.starts) for s in t.stops]) for t in trips
        }

    plan, now = plan_day(data, date, options), 470.0
    for step in range(3):
        now += draw.randint(20, 120)
        data = data.with_rows(Order, [*data[Order], order(20 + step)])
        if step == 1:
            plan = with_breakdown(plan, 0, made_by(plan.trips[0], now), now)
        before = with_left(plan, left_by(plan, now), now)
        plan = revise(data, before, draw.choice(["afresh", "best", "order"]), options)
        assert facts(plan) == facts(before) and not plan.violations
        assert all(trip.has_left or trip.departs >= now - 0.02 for trip in plan.trips)
        assert not any((t.vehicle, t.vehicle_number) in plan.broken_down and not t.has_left for t in plan.trips)
        pieces = Counter()
        for each in (goods for stop in (*plan.stops, *plan.unplanned) for goods in stop.goods):
            pieces[each.line] += each.quantity
        assert pieces == {line.id: line.quantity for line in data[Order]}
