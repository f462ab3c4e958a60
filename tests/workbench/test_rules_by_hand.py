"""Hand edits, locks and later changes on days with breaks, returns, couriers, split orders and preferences."""

import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal as D

import pytest

from app.planning.delivery.options import Options
from app.planning.delivery.planner import plan_day
from app.planning.workbench.bench import Bench
from app.planning.workbench.draft import HANDED_OVER, Draft, Run, Slot
from app.planning.workbench.offers import Offers
from app.planning.workbench.revising import repriced, revise
from app.records.dated.orders import Order
from app.records.dated.rosters import OpeningHours
from app.records.days.changes import changes_to
from app.records.delivery import Product, Store, Vehicle
from app.records.results.plan import BY_HAND
from tests.planning.days import DAY, data_of, depot, order, store, van

QUICK = Options(seconds=0.03, threads=1)
SACK, CRATE = Product(name="Sack", weight_kg=D(10)), Product(name="Crate", weight_kg=D(3))


def drawn(seed):
    """A day under a random half of the rules."""
    draw = random.Random(seed)

    def maybe(**fields):
        return fields if draw.random() < 0.5 else {}

    records = [depot(), depot(name="Home", x_km=D(20)), SACK, CRATE]
    for name in ("Van", "Truck"):
        timed = {"break_from": 540, "break_to": 600} if draw.random() < 0.5 else {"break_after_hours": D(3)}
        rules = maybe(break_minutes=D(20), **timed) | maybe(max_stops=4) | maybe(ends_at="Home") | maybe(max_trips=2)
        rules |= maybe(overtime_after_hours=D(1), overtime_per_hour=D(30)) | maybe(cost_per_hour=D(6))
        records.append(van(name=name, count=2, weight_kg=D(draw.choice([60, 100])), **rules))
    for name in "ABCDEFG":
        who = maybe(courier_cost=D(draw.randint(10, 90))) | maybe(usual_vehicle="Van", usual_vehicle_number=2)
        records.append(Store(name=name, x_km=D(draw.randint(-30, 30)), y_km=D(draw.randint(-30, 30)), **who))
        records.append(order(name, product="Sack", quantity=D(draw.choice([1, 3, 5, "4.5", 13])), amount_due=D(5)))
        records += [order(name, product="Crate", quantity=D(7), **maybe(kind="return"))] * (draw.random() < 0.5)
        spells = ((480, 540), (600, 900)) if draw.random() < 0.3 else ()
        records += [OpeningHours(store=name, opens=opens, closes=closes) for opens, closes in spells]
    settings = maybe(change_cost=D(8)) | maybe(split_cost=D(2)) | maybe(balance_allowance=D("0.1"))
    return data_of(*records, split_orders=draw.choice([True, "when_cheaper"]), service_minutes=D(9), **settings)


def goods_of(stops):
    return sum((Counter({(s.store, g.product): g.quantity}) for s in stops for g in s.goods), Counter())


def assert_whole(plan, data):
    """Every line and all its cash are somewhere once, and every stop can be told from the others."""
    stops = (*plan.stops, *plan.off_trips)
    assert goods_of(stops) == {(line.store, line.product): line.quantity for line in data[Order]}
    assert sum(stop.amount_due for stop in stops) == sum(line.amount_due or 0 for line in data[Order])
    assert len({stop.key for stop in stops}) == len(stops)


def edited(bench, plan, draw):
    """After one random move, which must cost what it was offered for."""
    draft, stop = bench.draft_of(plan), draw.choice([*plan.stops, *plan.off_trips])
    slots = [
        Slot(r.vehicle, r.number, at, draw.choice([0, len(t), None]))
        for r in draft.runs
        for at, t in enumerate(r.trips)
    ]
    offer = Offers(bench, draft, bench.visit_of(stop)).at(draw.choice([*slots, None, HANDED_OVER]))
    if not offer.is_possible:
        return plan
    after = bench.plan_of(offer.draft, BY_HAND)
    assert float(after.costs.total - plan.costs.total) == pytest.approx(offer.cost, abs=0.011)
    assert len(offer.broken) >= len(after.violations) - len(plan.violations)
    return after


@pytest.mark.parametrize("seed", range(12))
def test_edits_and_calculations_lose_no_goods_and_keep_every_lock(seed):
    data, draw = drawn(seed), random.Random(seed)
    plan, bench = plan_day(data, DAY, QUICK), Bench(data, DAY)
    assert not plan.violations
    for keep in ("order", "vehicles", "best", "afresh"):
        for _ in range(draw.choice([0, 4])):
            assert_whole(plan := edited(bench, plan, draw), data)
        draft = replace(bench.draft_of(plan), pinned=frozenset(), fixed=frozenset())
        assert bench.plan_of(bench.draft_of(plan), BY_HAND).trips == plan.trips
        for stop in draw.sample([*plan.stops, *plan.off_trips], 2):
            draft = draft.with_pin(bench.visit_of(stop), True)
        for run in draft.runs[: draw.randrange(2)]:
            draft = draft.with_trip_lock(run.trips[0], True)
        before = bench.plan_of(draft, BY_HAND)
        assert_whole(plan := revise(data, before, keep, QUICK), data)
        assert before.violations or not plan.violations
        for was in before.trips:
            own = [t for t in plan.trips if (t.vehicle, t.vehicle_number) == (was.vehicle, was.vehicle_number)]
            stays = keep in ("order", "vehicles") and not before.violations
            assert goods_of(s for s in was.stops if s.locked or stays) <= goods_of(s for t in own for s in t.stops)
            assert not was.locked or [goods_of([s]) for s in own[0].stops] == [goods_of([s]) for s in was.stops]
        for name in ("unplanned", "by_courier"):
            assert goods_of(each for each in getattr(before, name) if each.locked) <= goods_of(getattr(plan, name))


def large_order(quantity=15, **settings):
    records = [store("A", 5, courier_cost=settings.pop("courier", None)), SACK, van(count=3, weight_kg=D(100))]
    return data_of(*records, order("A", product="Sack", quantity=D(quantity)), **{"split_orders": True} | settings)


def test_a_part_dropped_on_its_other_part_joins_it_and_both_go_to_the_courier():
    data = large_order(courier=D(50))
    plan, bench = plan_day(data, DAY, QUICK), Bench(data, DAY)
    draft = bench.draft_of(plan)
    offers = Offers(bench, draft, bench.visit_of(plan.trips[0].stops[0]))
    joined = offers.in_trip(*draft.runs[1][:2], 0)
    assert (joined.cost, joined.broken) == (-10, ("150 kg; Van holds 100 kg.",))
    assert [(stop.part, stop.goods[0].quantity) for stop in bench.plan_of(joined.draft, BY_HAND).stops] == [(None, 15)]
    handed = bench.plan_of(offers.at(HANDED_OVER).draft, BY_HAND)
    assert (handed.trips, handed.costs.total, handed.by_courier[0].load.weight_kg) == ((), 50, 150)


@pytest.mark.parametrize(("quantity", "on_trips", "left"), [(22, 15, 7), (12, 12, 0), (4, 4, 0)])
def test_a_split_order_that_changes_keeps_its_parts_as_far_as_it_can(quantity, on_trips, left):
    plan, data = plan_day(large_order(), DAY, QUICK), large_order(quantity)
    shown = repriced(data, plan)
    assert [goods_of(stops)["A", "Sack"] for stops in (shown.stops, shown.unplanned)] == [on_trips, left]
    assert goods_of(revise(data, plan, "best", QUICK).stops)["A", "Sack"] == quantity


def test_a_stop_taken_off_is_not_silently_given_to_the_courier():
    data = data_of(store("A", 5, courier_cost=D(50)))
    bench = Bench(data, DAY)
    plan = bench.plan_of(bench.draft_of(plan_day(data, DAY, QUICK)).moved(0, None), BY_HAND)
    assert (plan.costs.total, plan.by_courier, [each.reason for each in plan.unplanned]) == (0, (), ["left_off"])


@pytest.mark.parametrize("fleet", [[van(count=3)], [van(name=name) for name in ("Ann", "Bo", "Cy")]])
def test_calculating_again_leaves_each_area_with_its_vehicle(fleet):
    stores = [store(name, km) for name, km in zip("ABCDEF", (10, 11, -10, -11, 40, 41), strict=True)]
    data = data_of(*stores, *(replace(each, max_stops=2) for each in fleet))
    plan = plan_day(data, DAY, QUICK)
    for turn in (1, 2):
        turned = zip(plan.trips, plan.trips[turn:] + plan.trips[:turn], strict=True)
        before = replace(plan, trips=tuple(replace(trip, stops=other.stops) for trip, other in turned))
        after = revise(data, before, "afresh", QUICK)
        areas = [{trip.label: {stop.store for stop in trip.stops} for trip in each.trips} for each in (before, after)]
        assert areas[0] == areas[1]


def with_change(data, kind, /, **fields):
    return data.with_rows(kind, [replace(data[kind][0], **fields), *data[kind][1:]])


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda d: with_change(d, Vehicle, break_minutes=D(45)), "Van: “Break” is now 45 minutes, not 30 minutes"),
        (lambda d: with_change(d, Vehicle, max_stops=5), "Van: “Most stops” is now 5, not blank"),
        (lambda d: with_change(d, Vehicle, ends_at="Home"), "Van: “Ends at” is now Home, not blank"),
        (lambda d: with_change(d, Vehicle, overtime_after_hours=D(8)), "“Overtime after” is now 8 hours"),
        (lambda d: with_change(d, Store, courier_cost=D(9)), "A: “Courier's price” is now 9"),
        (lambda d: with_change(d, Store, usual_vehicle="Van"), "A: “Usual vehicle” is now Van"),
        (lambda d: with_change(d, OpeningHours, closes=700), "A: its hours on this day are now 08:00 to 11:40"),
        (lambda d: with_change(d, OpeningHours, days=(3,)), "A: it is now shut on this day"),
        (lambda d: with_change(d, Order, kind="return"), "to collect"),
        (lambda d: replace(d, settings=replace(d.settings, split_orders="when_cheaper")), "now when cheaper, not no"),
        (lambda d: replace(d, settings=replace(d.settings, balance_allowance=D("0.1"))), "is now 10%, not blank"),
        (lambda d: replace(d, settings=replace(d.settings, change_cost=D(3))), "“Keep the usual vehicle” is now 3"),
        (lambda d: replace(d, settings=replace(d.settings, minutes_per_unit=D(2))), "is now 2 minutes"),
    ],
)
def test_a_change_to_any_rule_is_named(change, said):
    driver = van(break_minutes=D(30), break_after_hours=D(4))
    data = data_of(depot(), depot(name="Home"), store("A", 5), driver, OpeningHours(store="A", opens=480, closes=900))
    bench = Bench(data, DAY)
    plan = bench.plan_of(Draft((Run(0, 1, ((0,),)),)), BY_HAND)
    assert changes_to(plan, data) == [] and said in "\n".join(changes_to(plan, change(data)))


def test_a_night_plan_follows_the_next_days_hours():
    tuesday = OpeningHours(store="A", opens=60, closes=300, days=(1,))
    data = data_of(store("A", 5), van(shift_start=1320, shift_end=420), tuesday)
    found = changes_to(plan_day(data, DAY, QUICK), with_change(data, OpeningHours, closes=200))
    assert found == ["A: its hours on the next day, which a night shift meets, are now 01:00 to 03:20"]
