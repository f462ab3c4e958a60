"""The checker on breaks, closings, returns, couriers, preferences and parts, against figures worked by hand."""

import math
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from solvers.routing import RELOAD, Hours, Line, Network, Problem, Route, VehicleType, Visit, check
from solvers.routing.checker import check_route, may_split
from solvers.routing.parts import divided
from solvers.routing.working_day import rest_of_day, without_night_starts

LUNCH = {"break_minutes": 30, "break_from": 720, "break_to": 780}


def day(*visits, rules=None, **vehicle):
    """Places lie on a line, an hour and 60 km apart. A visit is at the next one unless it says otherwise."""
    loaded = any("load" in visit for visit in visits)
    return Problem(
        networks=(Network(size=6, grid=np.array([[60.0 * at, 0] for at in range(6)])),),
        vehicles=(VehicleType(**{"per_km": 1, "starts": 480, "capacity": (100,) * loaded} | vehicle),),
        visits=tuple(Visit(**{"place": place} | visit) for place, visit in enumerate(visits, 1)),
        **rules or {},
    )


def open_in(*windows):
    return {"hours": (Hours().open_in(windows),)}


def driven(problem, *visits):
    return check_route(problem, Route(0, visits or tuple(range(len(problem.visits)))))


def broken(checked):
    return [(each.rule, each.actual, each.limit) for each in checked.violations]


def test_windows_are_put_in_order_and_merged():
    assert Hours().open_in([(840, 900), (480, 600), (590, 700), (9, 8)]).windows == [(480, 700), (840, 900)]


def test_a_closing_is_waited_out_and_a_shut_store_is_named():
    route = driven(day(open_in((0, 550)), open_in((480, 590), (840, 900))))
    assert [(call.starts, call.window) for call in route.trips[0].calls] == [(550, (0, 550)), (840, (840, 900))]
    assert broken(driven(day(open_in()))) == [("shut", 0, 0)]


def test_the_later_window_is_taken_if_that_shortens_the_day():
    route = driven(day(open_in((540, 560), (800, 860)), open_in((900, 960))))
    assert (route.trips[0].departs, route.minutes) == (780, 240)


@pytest.mark.parametrize(
    ("visits", "minutes", "breaks"),
    [
        ([{}], 120, []),
        ([open_in((0, 540)), {}, {}], 390, [(780, 810)]),
        ([open_in((0, 540)), open_in((810, 900))], 450, [(720, 750)]),
        ([open_in((0, 540)), {"service": 200}], 590, [(720, 750)]),
    ],
)
def test_lunch_is_taken_on_the_road_or_while_waiting_and_only_when_due(visits, minutes, breaks):
    route = driven(day(*visits, per_hour=60, **LUNCH))
    assert (route.minutes, list(route.trips[0].breaks), route.violations) == (minutes, breaks, ())


def test_a_day_starts_after_lunch_only_if_that_saves_money():
    assert driven(day({}, {}, {}, **LUNCH)).trips[0].departs == 480
    assert driven(day({}, {}, {}, per_hour=1, **LUNCH)).trips[0].departs == 720


def test_neither_stretch_round_a_break_is_too_long():
    assert driven(day({}, {}, break_minutes=45, break_after=240)).minutes == 240
    assert driven(day({}, {}, {}, break_minutes=45, break_after=180)).trips[0].breaks == ((660, 705),)
    assert broken(driven(day({}, {}, {}, break_minutes=45, break_after=170))) == [("break", 180, 170)]


def test_a_break_is_taken_after_reloading_while_the_goods_are_not_ready():
    visits = open_in((0, 645)), {"place": 1, "hours": (Hours(ready=750, closes=810),)}
    route = driven(day(*visits, max_trips=2, reload=15, **LUNCH), 0, RELOAD, 1)
    assert ([trip.breaks for trip in route.trips], route.violations) == ([(), ((720, 750),)], ())


def test_returns_must_fit_at_every_point():
    problem = day({"load": (10,), "collect": (50,)}, {"load": (90,)})
    assert (broken(driven(problem, 0, 1)), broken(driven(problem, 1, 0))) == ([("load", 140, 100)], [])


def test_deliveries_come_first_where_that_is_asked():
    problem = day({"load": (1,)}, {"load": (0,), "collect": (1,)}, rules={"deliveries_first": True})
    assert [len(driven(problem, *order).violations) for order in ((0, 1), (1, 0), (1,))] == [0, 1, 1]


def test_stops_overtime_and_another_end():
    route = driven(day({}, {}, max_stops=1, end_depot=3, overtime_after=120, per_overtime_hour=7, depot_closes=500))
    assert (route.cost, route.overtime, broken(route)) == (187, 60, [("stops", 2, 1)])


def test_couriers_are_money_and_preferences_are_not():
    problem = day({"usual": (0, 2)}, {"courier": 9}, {}, count=2, rules={"change_cost": 5})
    report = check(problem, [Route(0, (0,), number=1)])
    assert (report.cost, report.preferences, report.by_courier, report.unplanned) == (129, 5, (1,), (2,))
    assert check(problem, [Route(0, (0,), number=2)]).preferences == 0


def sacks(split="if_too_large", weight=150):
    lines = (Line(quantity=Decimal("7.5"), load=(weight,), service=15),)
    visit = {"load": (weight,), "service": 25, "lines": lines}
    return day(visit, count=3, per_hour=60, rules={"split": split, "split_cost": 4})


def parts(*quantities):
    return [Route(0, (0,), ((Decimal(each),),)) for each in quantities]


def test_parts_carry_their_share_in_whole_pieces():
    report = check(sacks(), parts("5", "2.5"))
    assert (report.cost, report.preferences, report.violations, report.unplanned) == (515, 4, (), ())
    assert check(sacks(), parts("5")).left == ((0, (Decimal("2.5"),)),)
    for quantities, rule in ((("3.2", "4.3"), "parts"), (("5", "5"), "twice"), (("6", "1.5"), "load")):
        assert [each.rule for each in check(sacks(), parts(*quantities)).violations] == [rule]


def test_only_what_no_vehicle_holds_is_split_unless_any_may_be():
    days = sacks(), sacks("never"), sacks(weight=90), sacks("when_cheaper", 90)
    assert [may_split(each, 0) for each in days] == [True, False, False, True]


def test_a_split_plan_becomes_a_plain_one_and_back():
    routes = parts("4", "2")
    plain = divided(sacks(), routes)
    report = check(plain.problem, plain.routes)
    assert [visit.load for visit in plain.problem.visits] == [(80,), (40,), (30,)]
    assert (report.cost, report.unplanned) == (check(sacks(), routes).cost, (2,))
    assert list(plain.joined(plain.routes)) == routes


@pytest.mark.parametrize("rule", [LUNCH, {"break_minutes": 45, "break_after": 200}, {}])
def test_the_rest_of_a_day_costs_what_the_whole_has_left(rule):
    pay = {"per_hour": 60, "overtime_after": 200, "per_overtime_hour": 30}
    problem = day(open_in((0, 540)), {}, max_trips=2, reload=10, max_stops=5, **pay, **rule)
    first = driven(problem, 0)
    rest = rest_of_day(problem.vehicles[0], first.trips)
    later = driven(replace(problem, vehicles=(rest,)), 1)
    assert (rest.max_stops, later.violations) == (4, ())
    assert first.cost + later.cost == pytest.approx(driven(problem, 0, RELOAD, 1).cost)


@pytest.mark.parametrize(("closes", "starts", "early"), [(math.inf, 480, {}), (500, 380, {1: 380}), (100, 480, {})])
def test_nobody_leaves_earlier_than_a_straight_drive_needs(closes, starts, early):
    problem, found = without_night_starts(day(open_in((0, 600)), open_in((0, closes)), starts=0, usual_start=480))
    assert (problem.vehicles[0].starts, found) == (pytest.approx(starts, abs=0.02), early)
