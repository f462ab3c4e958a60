"""A search that goes on from a plan."""

import random

import numpy as np
import pytest

from solvers.routing import (
    RELOAD,
    Hours,
    Network,
    Problem,
    Route,
    StoppingCriteria,
    Unsupported,
    VehicleType,
    Visit,
    check,
    solve,
)
from solvers.routing.repair import valid_part
from tests.routing.brute_force import rank
from tests.routing.drawn import drawn_day

pytestmark = pytest.mark.kernels


def careless_routes(problem, seed):
    """Any stops on any vehicles: some twice, some not at all."""
    draw, choices = random.Random(seed), [*range(len(problem.visits)), RELOAD, RELOAD]
    return [Route(draw.randrange(len(problem.vehicles)), tuple(draw.choices(choices, k=6))) for _ in range(6)]


def is_within(part, whole):
    rest = iter(whole)
    return all(visit in rest for visit in part if visit != RELOAD)


@pytest.mark.parametrize("seed", range(20))
def test_any_routes_are_cut_down_to_valid_ones_and_never_made_worse(seed):
    problem = drawn_day(seed, stops=20, count=2)
    start = careless_routes(problem, seed)
    kept = check(problem, valid_part(problem, start))
    assert not kept.violations
    result = solve(problem, stop=StoppingCriteria(iterations=1000), threads=1, start=start)
    assert rank(problem, result.report) <= rank(problem, kept)


@pytest.mark.parametrize("seed", range(20))
def test_a_valid_plan_is_not_cut(seed):
    problem = drawn_day(seed, stops=20, count=3)
    routes = solve(problem, stop=StoppingCriteria(iterations=500), threads=1).routes
    assert valid_part(problem, routes) == list(routes)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("stops", [6, 25])
def test_with_no_iterations_missing_stops_are_inserted_and_nothing_else_changes(seed, stops):
    problem = drawn_day(seed, stops, rules=["windows", "reloads"], types=3, count=8)
    start = valid_part(problem, careless_routes(problem, seed))
    result = solve(problem, stop=StoppingCriteria(iterations=0), start=start)
    for old in start:
        assert any(new.vehicle == old.vehicle and is_within(old.visits, new.visits) for new in result.routes)
    assert len(result.report.unplanned) == len(
        solve(problem, stop=StoppingCriteria(iterations=500), threads=1).report.unplanned
    )


def test_a_published_algorithm_says_that_it_cannot_go_on():
    with pytest.raises(Unsupported, match="cannot go on"):
        solve(drawn_day(1, rules=[]), "firefly-classic", start=[])


def line_day(closes):
    """15 km and then 20 km at 35 km/h take exactly an hour, though neither leg is a round figure."""
    network = Network(size=13, grid=np.array([[0, 0], [15, 0], *[[35, 0]] * 11], float), speed_kmh=35)
    visits = tuple(Visit(place=place, hours=(Hours(closes=closes),)) for place in range(1, 13))
    return Problem(networks=(network,), vehicles=(VehicleType(per_km=1),), visits=visits)


@pytest.mark.parametrize("start", [None, [Route(0, tuple(range(12)))]])
def test_legs_that_add_up_to_a_closing_time_exactly_are_in_time(start):
    assert not solve(line_day(60), stop=StoppingCriteria(iterations=500), threads=1, start=start).report.unplanned
    assert (
        len(solve(line_day(59.99), stop=StoppingCriteria(iterations=500), threads=1, start=start).report.unplanned)
        == 11
    )


def test_a_start_that_only_the_checker_tolerates_is_planned_afresh():
    problem, start = line_day(60 - 4e-4), [Route(0, tuple(range(12)))]
    assert not check(problem, start).violations
    assert solve(problem, stop=StoppingCriteria(iterations=500), threads=1, start=start).routes == (Route(0, (0,)),)
