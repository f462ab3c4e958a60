"""``kunang plan --days``: against brute force over the days, and what happens once a week is saved."""

import datetime as dt
import json
import random
from decimal import Decimal
from functools import cache
from itertools import product

import pytest
from pypdf import PdfReader

from app.planning.delivery.options import Options
from app.planning.delivery.planner import plan_day
from app.planning.week.planner import WeekPlanner
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.dated.rosters import Availability, OpeningHours
from app.records.delivery import Depot, Store, Vehicle
from tests.days.conftest import DAY, kg_by_store

MONDAY = dt.date.fromisoformat(DAY)
DATES = [MONDAY + dt.timedelta(ahead) for ahead in range(3)]
HEAD = "date,last_date,number,store,product,quantity"


def drawn(seed):
    draw = random.Random(seed)
    stores = [
        Store(name=f"S{at}", x_km=Decimal(draw.randint(-20, 20)), y_km=Decimal(draw.randint(-20, 20)))
        for at in range(4)
    ]
    spans = [sorted(draw.choices(DATES, k=2)) for _ in range(6)]
    orders = [
        Order(date=first, last_date=last, store=draw.choice(stores).name, weight_kg=Decimal(draw.randint(2, 6)))
        for first, last in spans
    ]
    return Dataset.of(
        Depot(name="Depot", x_km=Decimal(0), y_km=Decimal(0)),
        Vehicle(name="Van", count=2, weight_kg=Decimal(10), cost_per_km=Decimal(1), day_cost=Decimal(15)),
        Availability(vehicle="Van", date=draw.choice(DATES), count=1),
        OpeningHours(store="S0", days=(0, 2), opens=480.0, closes=900.0),
        *stores,
        *orders,
    )


def rank(plans):
    return sum(len(each.goods) for plan in plans for each in plan.unplanned), sum(plan.costs.total for plan in plans)


@pytest.mark.parametrize("seed", range(6))
def test_the_days_are_the_best_of_all(seed):
    data, options = drawn(seed), Options(seconds=30, threads=1)

    @cache
    def plan(date, own):
        return plan_day(data.with_rows(Order, [data[Order][at].changed(date=date) for at in own]), date, options)

    def days_of(line):
        within = [date for date in DATES if line.date <= date <= line.last_date]
        return [date for date in within if (line.store, date) != ("S0", DATES[1])] or within

    choices = product(*map(days_of, data[Order]))
    best = min(
        rank([plan(date, tuple(at for at, day in enumerate(days) if day == date)) for date in set(days)])
        for days in choices
    )
    assert rank(WeekPlanner(data, MONDAY, 3, options).plan().week.plans) == best


def week(shop, *flags, date=DAY):
    found = shop.plan("--days", 3, "--seconds", 0.3, *flags, date=date)
    return found, {day["date"]: kg_by_store(day) for day in found["days"]}


@pytest.fixture(params=["F1", ""])
def waiting(shop, request):
    shop.file = f"{HEAD}\n{{day}},2027-01-13,{request.param},001,Flour,4\n2027-01-12,,F2,002,Oil,2"
    shop.take(orders=shop.file)
    return shop


def test_an_order_waits_for_a_day_on_which_a_van_passes(waiting, tmp_path):
    found, days = week(waiting, "--pdf", tmp_path / "week.pdf", "--excel", tmp_path / "week.xlsx")
    assert days == {"2027-01-12": {"Elm Grocer": 100, "Ivy Deli": 20}}
    assert (found["total_cost"], found["first_day_cost"], found["saving"]) == (40, 60, 20)
    assert "Elm Grocer" in PdfReader(tmp_path / "week.pdf").pages[-1].extract_text()
    assert kg_by_store(waiting.plan()) == {"Elm Grocer": 100}


def test_a_saved_week_stands_when_its_file_comes_again_and_wakes_no_standing_order(waiting):
    waiting.take(standing_orders="store,days,product,quantity\n001,Mon; Tue,Flour,1")
    waiting.plan("--save")
    assert week(waiting, "--save")[1] == {"2027-01-12": {"Elm Grocer": 125, "Ivy Deli": 20}}
    waiting.take(orders=waiting.file)
    saved = waiting.plan("--saved", date="2027-01-12")
    assert not saved["changes"] and kg_by_store(saved)["Elm Grocer"] == 125
    waiting.run("plan", waiting.path, "--date", DAY, "--saved", status=2)
    waiting.run("plan", waiting.path, "--date", DAY, status=2)


def test_an_order_that_waits_may_come_forward_again(waiting):
    week(waiting, "--save")
    waiting.take(orders=f"{HEAD}\n{{day}},,F2,002,Oil,2")
    assert week(waiting, "--save")[1] == {DAY: {"Elm Grocer": 100, "Ivy Deli": 20}}
    assert waiting.rows(Order, "date", "first_date") == [(DAY, None)] * 2


def test_an_earlier_order_that_still_waits_is_planned_unless_its_own_day_has_it(waiting):
    assert week(waiting, date="2027-01-12")[1] == {"2027-01-12": {"Elm Grocer": 100, "Ivy Deli": 20}}
    waiting.plan("--save")
    assert week(waiting, date="2027-01-12")[1] == {"2027-01-12": {"Ivy Deli": 20}}


def test_a_closed_day_takes_no_order_and_a_period_with_none_is_refused(waiting):
    waiting.plan("--save", date="2027-01-12")
    assert json.loads(waiting.run("close", waiting.path, "--date", "2027-01-12", "--json"))["delivered"] == 1
    assert week(waiting)[1] == {DAY: {"Elm Grocer": 100}}
    waiting.run("plan", waiting.path, "--date", "2027-02-01", "--days", 3, status=2)
    assert "no open orders" in waiting.said
