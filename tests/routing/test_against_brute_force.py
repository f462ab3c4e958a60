"""Both the exact method and the swarm must find what brute force finds, and have none of other planners' faults."""

import random
from dataclasses import replace

import pytest

from solvers.routing import Route, StoppingCriteria, check, exact, solve
from tests.routing.brute_force import brute_force, rank
from tests.routing.drawn import RULES, drawn_day

pytestmark = pytest.mark.kernels


@pytest.fixture(params=["exact", "swarm"])
def best(request, monkeypatch):
    if request.param == "swarm":
        monkeypatch.setattr(exact, "is_small", lambda *_: False)
    return lambda problem: solve(problem, stop=StoppingCriteria(iterations=20_000), threads=1)


def assert_same(found, expected):
    assert found[0] == expected[0]
    assert found[1] == pytest.approx(expected[1], abs=1e-3)
    assert found[2] == pytest.approx(expected[2], abs=0.01)
    assert found[3] == pytest.approx(expected[3], abs=0.02)


def assert_best(problem, monkeypatch):
    expected = brute_force(problem)
    result = solve(problem)
    assert result.proven_optimal
    assert_same(rank(problem, result.report), expected)
    monkeypatch.setattr(exact, "is_small", lambda *_: False)
    assert_same(rank(problem, solve(problem, stop=StoppingCriteria(iterations=30_000), threads=1).report), expected)


@pytest.mark.parametrize("seed", range(60))
def test_any_mix_of_rules(seed, monkeypatch):
    assert_best(drawn_day(seed, stops=4 + seed % 2), monkeypatch)


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_alone(rule, monkeypatch):
    assert_best(drawn_day(len(rule), rules=[rule]), monkeypatch)


@pytest.mark.parametrize("seed", range(12))
def test_cabins_compartments_and_windows_together(seed, monkeypatch):
    rules = ["cabins", "compartments", "windows", *(["satisfaction"] if seed % 2 else [])]
    assert_best(drawn_day(seed, rules=rules), monkeypatch)


@pytest.mark.parametrize("seed", range(6))
def test_no_order_is_dropped_to_save_a_fixed_cost(best, seed):
    problem = drawn_day(seed, rules=["windows", "priorities"])
    dear = replace(problem, vehicles=tuple(replace(vehicle, per_day=1e9) for vehicle in problem.vehicles))
    assert rank(dear, best(dear).report)[0] == brute_force(problem)[0]


@pytest.mark.parametrize("seed", range(20))
def test_no_order_is_left_while_a_vehicle_that_could_take_it_is_idle(seed):
    problem = drawn_day(seed, stops=[5, 25][seed % 2], types=3, count=[1, 4][seed % 2])
    result = solve(problem, stop=StoppingCriteria(iterations=5000), threads=1)
    for visit in result.report.unplanned:
        for vehicle in range(len(problem.vehicles)):
            assert check(problem, [*result.routes, Route(vehicle, (visit,))]).violations


@pytest.mark.parametrize("seed", range(6))
def test_another_vehicle_never_makes_the_plan_worse(best, seed):
    more = drawn_day(seed, rules=["windows", "hourly", "depots"], types=3)
    fewer = replace(more, vehicles=more.vehicles[:2])
    (left, _, cost, _), found = brute_force(fewer), rank(more, best(more).report)
    assert (found[0], found[2]) <= (left, cost + 0.01)


@pytest.mark.parametrize("seed", range(6))
def test_the_order_of_rows_does_not_matter(best, seed):
    problem = drawn_day(seed, stops=4, rules=["windows", "reloads", "priorities"])
    visits = random.Random(seed).sample(problem.visits, len(problem.visits))
    shuffled = replace(problem, visits=tuple(visits), vehicles=problem.vehicles[::-1])
    assert_same(rank(shuffled, best(shuffled).report), brute_force(problem))


@pytest.mark.parametrize("stops", [5, 40])
@pytest.mark.parametrize("factor", [0.001, 16_000])
def test_the_unit_of_money_does_not_matter(stops, factor):
    problem = drawn_day(3, stops, rules=["windows", "hourly"], types=3, count=stops // 3)
    rates = ("per_day", "per_trip", "per_km", "per_hour")
    vehicles = tuple(replace(v, **{name: getattr(v, name) * factor for name in rates}) for v in problem.vehicles)
    one, other = (
        solve(day, stop=StoppingCriteria(iterations=5000), threads=1)
        for day in (problem, replace(problem, vehicles=vehicles))
    )
    assert one.routes == other.routes
    assert other.report.cost == pytest.approx(one.report.cost * factor)
