import datetime as dt
import math
import random
import threading
from dataclasses import replace
from decimal import Decimal

import msgspec
import pytest
from pypdf import PdfReader

from app.bundle import DATA
from app.exchange.importer.driven_routes import typed_routes
from app.exchange.importer.reader import read_tables
from app.planning.delivery.options import Options
from app.planning.delivery.planner import plan_day
from app.planning.workbench.bench import Bench
from app.planning.workbench.comparing import changes
from app.planning.workbench.draft import Slot
from app.planning.workbench.driven import price_driven
from app.planning.workbench.history import Outline, last_weeks
from app.planning.workbench.offers import Offers
from app.planning.workbench.revising import repriced, revise
from app.planning.workbench.trials import compare
from app.records.dated.orders import Order
from app.records.days.day import order_dates
from app.records.delivery import Store, Vehicle
from app.records.faults import InputError
from app.records.results.plan import BY_HAND
from app.reports.plan import write_plan
from solvers.routing import check
from tests.workbench.days import DAY, cross

QUICK = Options(seconds=0.05, threads=1)
CROSSED = "Van 1: East; Far north\nVan 2: North; Far east"


def priced(data, text):
    return price_driven(Bench(data, DAY), typed_routes(text, data, DAY))


def stores(plan):
    return {trip.label: [stop.store for stop in trip.stops] for trip in plan.trips}


def slots(draft):
    for run in draft.runs:
        for at, trip in enumerate(run.trips):
            yield from (Slot(run.vehicle, run.number, at, before) for before in range(len(trip) + 1))


@pytest.mark.parametrize("sample", ["two-depots", "cold-chain"])
def test_every_edit_is_priced_as_the_checker_prices_the_whole(sample):
    data = read_tables(DATA / "samples" / sample).data
    plan, draw = plan_day(data, order_dates(data)[0], QUICK), random.Random(1)
    bench = Bench(data, plan.date)
    problem, draft = bench.day.problem, bench.draft_of(plan)
    assert bench.plan_of(draft, plan.search) == plan
    for _ in range(30):
        visit, before = draw.randrange(len(problem.visits)), check(problem, [run.route for run in draft.runs])
        offers, slot = Offers(bench, draft, visit), draw.choice(list(slots(draft)))
        offer = offers.at(draw.choice([slot, slot, slot._replace(before=None), None]))
        draft, after = offer.draft, check(problem, [run.route for run in offer.draft.runs])
        plan = bench.plan_of(draft, BY_HAND)
        assert offer.cost == pytest.approx(after.cost - before.cost, abs=1e-6)
        assert float(plan.costs.total) == pytest.approx(after.cost, abs=0.0051)
        assert len(plan.violations) == len(after.violations)
        assert len(offer.broken) >= len(after.violations) - len(before.violations)
        assert bench.draft_of(plan) == draft


def test_the_best_place_is_the_cheapest_that_breaks_nothing():
    data = read_tables(DATA / "samples" / "two-depots").data
    plan = plan_day(data, order_dates(data)[0], QUICK)
    bench = Bench(data, plan.date)
    for visit in range(0, len(plan.stops), 4):
        draft = bench.draft_of(plan).moved(visit, None).moved((visit + 1) % len(plan.stops), None)
        reports = [check(bench.day.problem, [r.route for r in draft.moved(visit, slot).runs]) for slot in slots(draft)]
        least = min((report.cost for report in reports if not report.violations), default=math.inf)
        best = Offers(bench, draft, visit).everywhere()[0]
        found = check(bench.day.problem, [run.route for run in best.draft.runs])
        assert not found.violations and found.cost <= least + 1e-6


def test_a_broken_limit_is_named_with_its_trip_and_printed_on_its_sheet(tmp_path):
    plan = priced(cross(van={"max_trips": 2}), "Van 2: North\nVan 2: East; Far east; Far north")
    assert plan.violations == ("Van 2, trip 2: 120 kg; Van holds 100 kg.",)
    assert [trip.violations for trip in plan.trips] == [(), ("120 kg; Van holds 100 kg.",)]
    write_plan(plan, tmp_path / "plan.pdf", "A4")
    pages = [page.extract_text() for page in PdfReader(tmp_path / "plan.pdf").pages]
    assert plan.violations[0] in pages[0]
    assert ["Breaks a limit: 120 kg" in page for page in pages[1::2]] == [False, True]  # sheet, list


def test_a_stop_cannot_go_where_there_is_no_way():
    data = cross(Store(name="Lost"), Order(date=DAY, store="Lost"))
    bench, plan = Bench(data, DAY), priced(data, CROSSED)
    offers = Offers(bench, bench.draft_of(plan), bench.visit_of(plan.unplanned[0]))
    assert offers.everywhere() == []
    with pytest.raises(InputError, match="no known way to Lost"):
        bench.plan_of(offers.in_trip(0, 1, 0).draft, BY_HAND)


@pytest.mark.parametrize(
    ("keep", "said"),
    [
        ("order", "1 stop added; the same cost."),
        ("vehicles", "1 stop added; the same cost."),
        ("best", "1 stop added, 2 stops moved to another vehicle; 8.76 less."),
    ],
)
def test_a_late_order_changes_as_little_as_is_asked(keep, said):
    before = priced(cross(), CROSSED)
    late = (Store(name="Late", x_km=Decimal(0), y_km=Decimal(2)), Order(date=DAY, store="Late", weight_kg=Decimal(5)))
    after = revise(cross(*late), before, keep, QUICK)
    assert (changes(before, after), after.unplanned, after.violations) == (said, (), ())


def test_a_cancelled_order_goes_and_one_that_grew_is_moved():
    before, data = priced(cross(), CROSSED), cross(van={"count": 3})
    orders = [replace(o, weight_kg=Decimal(70)) if o.store == "Far north" else o for o in data[Order]]
    data = data.with_rows(Order, [order for order in orders if order.store != "North"])
    assert repriced(data, before).violations == ("Van 1: 110 kg; Van holds 100 kg.",)
    assert stores(revise(data, before, "order", QUICK)) == {
        "Van 1": ["East"],
        "Van 2": ["Far east"],
        "Van 3": ["Far north"],
    }


def test_the_stops_of_a_vehicle_that_is_gone_are_planned_again():
    data = cross(Vehicle(name="Truck", cost_per_km=Decimal(2)))
    before = priced(data, "Van: East; Far east\nTruck: North; Far north")
    after = revise(cross(), before, "order", QUICK)
    assert stores(after)["Van 1"] == ["East", "Far east"] and after.costs.total == 28


def test_weeks_add_up_their_saved_plans():
    saved = msgspec.json.encode(priced(cross(), "Van 1: East; Far east\nVan 2: North"))
    days = [DAY - dt.timedelta(back) for back in (-6, 0, 1, *range(14, 100, 7))]
    weeks = last_weeks(days, lambda _: msgspec.json.decode(saved, type=Outline))
    assert len(weeks) == 6 and weeks[1].monday == DAY - dt.timedelta(7)
    assert weeks[0] == (DAY, None, 2, 6, 40, 40, pytest.approx(0.6))


def test_algorithms_are_compared_seed_by_seed_and_one_that_cannot_says_why():
    standings = {}
    day = Bench(cross(), DAY, with_clusters=True).day
    names = ["firefly", "firefly-cold-1"]
    compare(day, names, 3, 0.05, threading.Event(), lambda each: standings.update({each.algorithm: each}))
    assert [trial.plan.search.seed for trial in standings["firefly"].trials] == [1, 2, 3]
    assert standings["firefly"].costs == [28, 28, 28] and standings["firefly"].curve[-1][1] == 28
    assert "the aim of lowest cost" in standings["firefly-cold-1"].refusal
