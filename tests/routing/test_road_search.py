"""The search under the rules of the road: against brute force on tiny days, and against the checker on larger ones."""

import random
from dataclasses import replace

import numpy as np
import pytest

from solvers.routing import (
    Hours,
    Line,
    Network,
    Problem,
    Route,
    StoppingCriteria,
    Unsupported,
    VehicleType,
    Visit,
    exact,
    solve,
)
from solvers.routing.algorithms import ALGORITHMS
from solvers.routing.firefly import search_schedule
from tests.routing.brute_force import brute_force, rank
from tests.routing.drawn import ROAD_RULES, any_rules, drawn_day
from tests.routing.test_against_brute_force import assert_same

pytestmark = pytest.mark.kernels

SPLITS = {"too_large", "splitting"}


def searched(problem, steps=3000, **more):
    return solve(problem, stop=StoppingCriteria(iterations=steps), **{"threads": 1} | more)


def assert_best(seed, rules, monkeypatch):
    problem = drawn_day(seed, 3 if SPLITS & rules else 4, rules, types=2)
    expected, results = brute_force(problem), []
    if not SPLITS & rules:
        results.append(solve(problem))
        assert results[0].proven_optimal
    monkeypatch.setattr(exact, "is_small", lambda *_: False)
    monkeypatch.setattr(search_schedule, "ROUNDS", 20)
    for result in (*results, searched(problem, 20_000)):
        found = rank(problem, result.report)
        # Brute force makes no part deliveries, which cost money and serve no stop in full.
        assert_same((found[0], *expected[1:]) if result.report.left else found, expected)


@pytest.mark.parametrize("rule", ROAD_RULES)
@pytest.mark.parametrize("others", [(), ("windows", "hourly", "cabins")])
def test_each_rule(rule, others, monkeypatch):
    assert_best(len(rule) + len(others), {rule, *others}, monkeypatch)


@pytest.mark.parametrize("seed", range(20))
def test_any_mix_of_rules(seed, monkeypatch):
    assert_best(seed, any_rules(seed, but=["satisfaction"]), monkeypatch)


@pytest.mark.parametrize("seed", range(12))
def test_going_on_from_a_plan_under_any_rules_never_makes_it_worse(seed):
    problem = drawn_day(seed, 25, any_rules(seed, but=["balance", "satisfaction"]), count=5)
    first = searched(problem, 500)
    second = searched(problem, 500, start=first.routes)
    old, new = (rank(problem, each.report) for each in (first, second))
    has_parts = first.report.left or second.report.left  # a part delivery costs money, and serves no stop in full
    assert new[0] < old[0] or (new[0] == old[0] and (has_parts or new[2] <= old[2] + 0.01))


def test_regions_and_threads_give_one_answer_under_all_rules_at_once(monkeypatch):
    monkeypatch.setattr(search_schedule, "LEAST_STOPS", 20)
    monkeypatch.setattr(search_schedule, "LEAST_ROUTES", 2)
    problem = drawn_day(5, 60, {*ROAD_RULES, "reloads", "priorities"} - {"backhauls"}, types=3, count=9)
    one, other = (searched(problem, threads=2).routes for _ in range(2))
    assert one == other
    assert any(route.quantities for route in one)


def scattered(visits, seed=0, rules=None, **vehicle):
    grid = np.random.default_rng(seed).uniform(-20, 20, (len(visits) + 1, 2))
    return Problem(
        networks=(Network(size=len(grid), grid=grid),),
        vehicles=(VehicleType(per_km=1, **vehicle),),
        visits=tuple(Visit(place=place, **visit) for place, visit in enumerate(visits, 1)),
        **rules or {},
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("lower", [{"priority": 0}, {"priority": 1, "courier": 500}])
def test_urgent_stops_that_just_fit_lose_no_place_to_others(seed, lower):
    draw, loads = random.Random(seed), []
    for _ in range(10):
        loads += [one := draw.randint(25, 45), two := draw.randint(25, 45), 99 - one - two]
    visits = [{"load": (load,), "priority": 1} for load in loads] + [{"load": (3,), **lower}] * 40
    report = searched(scattered(visits, seed, count=10, capacity=(100,)), 60_000).report
    assert [visit for visit in report.unplanned if visit < len(loads)] == []


@pytest.mark.parametrize("stops", [2, 30])
@pytest.mark.parametrize("hours", [Hours(opens=600, closes=540), Hours().open_in([])])
def test_a_stop_with_an_empty_window_is_left_out(stops, hours):
    assert searched(scattered([{"hours": (hours,)}] + [{}] * stops), 200).report.unplanned == (0,)


@pytest.mark.parametrize("pairs", [1, 15])
def test_of_equal_plans_the_one_with_less_waiting_is_taken(pairs):
    """Each van has two stops of its own. One way round it waits for hours, and the other way not at all."""
    ends = (Hours().open_in([(0, 100), (700, 800)]), Hours(opens=600, closes=650))
    problem = scattered([{"hours": (hours,), "allowed": frozenset([van])} for van in range(pairs) for hours in ends])
    problem = replace(problem, vehicles=problem.vehicles * pairs)
    assert searched(problem, 300).report.longest_day < 200


@pytest.mark.parametrize("stops", [6, 39])
def test_each_area_stays_with_its_vehicle_where_that_costs_nothing(stops):
    problem = scattered([{"load": (1,)}] * stops, count=2, capacity=(stops // 3,))
    problem = replace(problem, vehicles=(*problem.vehicles, replace(problem.vehicles[0], count=1, per_day=7)))
    first = searched(problem)
    for vehicles in ([(0, 2), (1, 1), (0, 1)], [(1, 1), (0, 1), (0, 2)]):
        had = {visit: vehicle for route, vehicle in zip(first.routes, vehicles, strict=True) for visit in route.visits}
        visits = tuple(replace(visit, previous=had[index]) for index, visit in enumerate(problem.visits))
        again = searched(replace(problem, visits=visits))
        assert {visit: (route.vehicle, route.number) for route in again.routes for visit in route.visits} == had
        assert again.report.cost == pytest.approx(first.report.cost)


def test_no_money_is_spent_to_keep_an_area_with_its_vehicle():
    problem = scattered([{"previous": (1, 1)}] * 3)
    problem = replace(problem, vehicles=(*problem.vehicles, replace(problem.vehicles[0], per_day=0.01)))
    assert [route.vehicle for route in solve(problem).routes] == [0]


def test_inserting_keeps_each_route_on_its_numbered_vehicle():
    problem = scattered([{"load": (1,), "previous": (0, 1)}] * 3, count=3, capacity=(2,))
    routes = searched(problem, 0, start=[Route(0, (0, 1), number=3)]).routes
    assert routes == (Route(0, (2,), number=1), Route(0, (0, 1), number=3))


def test_balance_shortens_the_longest_day_within_its_allowance():
    problem = scattered([{"service": 10}] * 40, count=4, rules={"balance_allowance": 0.25})
    result = searched(problem, 20_000)
    assert result.report.longest_day < 0.6 * result.cheapest.longest_day
    assert result.cheapest.cost < result.report.cost <= 1.25 * result.cheapest.cost


@pytest.mark.parametrize(("count", "left"), [(2, ((0, (5,)),)), (3, ())])
def test_a_large_order_gets_what_room_there_is(count, left):
    visit = {"load": (250,), "lines": (Line(quantity=25, load=(250,)),)}
    report = searched(scattered([visit], count=count, capacity=(105,), rules={"split": "if_too_large"}), 200).report
    assert (report.left, len(report.routes)) == (left, count)


@pytest.mark.parametrize("algorithm", sorted(ALGORITHMS.keys() - {"firefly"}))
@pytest.mark.parametrize("rule", sorted({*ROAD_RULES} - {"previous"}))
def test_published_algorithms_refuse_the_rules_that_they_lack(algorithm, rule):
    problem = drawn_day(1, 12, [rule], types=8)
    with pytest.raises(Unsupported):
        solve(replace(problem, objective="satisfaction" if ALGORITHMS[algorithm].cold else "cost"), algorithm)


@pytest.mark.parametrize("seed", range(3))
def test_stops_are_taken_from_couriers_though_no_way_leads_there_and_back(seed):
    """The only legs make a ring, so that no route can be begun with one stop."""
    ring = Network(size=3, known=np.array([(place, (place + 1) % 3, 10, 10) for place in range(3)], float))
    problem = Problem(
        networks=(ring,),
        vehicles=(VehicleType(count=1, per_km=1),),
        visits=(Visit(place=1, courier=500), Visit(place=2, courier=45)),
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exact, "is_small", lambda *_: False)
        assert searched(problem, 20_000, seed=seed).report.cost == pytest.approx(30)
