"""No solver moves what is locked, on days drawn with any mix of rules and from plans that may break limits."""

import random
from dataclasses import replace

import pytest

from app.planning.workbench.draft import Draft, Run, Slot
from app.planning.workbench.locks import solve_around
from solvers.routing import FireflyParams, StoppingCriteria, Unsupported, check, solve
from solvers.routing.checker import check_route
from solvers.routing.solver import ALGORITHMS
from tests.routing.brute_force import brute_force, rank
from tests.routing.drawn import drawn_day

EFFORT = StoppingCriteria(iterations=600)


def report_of(problem, draft):
    return check(problem, [run.route for run in draft.runs])


def solved_draft(problem):
    numbers = {}
    routes = solve(problem, stop=StoppingCriteria(iterations=0), threads=1).routes
    runs = []
    for route in routes:
        numbers[route.vehicle] = numbers.get(route.vehicle, 0) + 1
        runs.append(Run(route.vehicle, numbers[route.vehicle], tuple(map(tuple, route.trips))))
    return Draft(tuple(runs))


def handled(problem, draw, moves, pins=0.25):
    """A plan after some careless edits, with some locks."""
    draft = solved_draft(problem)
    for _ in range(moves if draft.runs else 0):
        run = draw.choice(draft.runs)
        trip = draw.randrange(len(run.trips))
        slot = Slot(run.vehicle, run.number, trip, draw.choice([None, *range(len(run.trips[trip]) + 1)]))
        moved = draft.moved(draw.randrange(len(problem.visits)), slot)
        draft = moved if report_of(problem, moved).cost < float("inf") else draft
    trips = [trip for run in draft.runs for trip in run.trips if draw.random() < 0.25]
    pinned = frozenset(visit for visit in range(len(problem.visits)) if draw.random() < pins)
    return replace(draft, pinned=pinned, fixed=frozenset(visit for trip in trips for visit in trip))


def drivers(draft):
    return {visit: run[:2] for run in draft.runs for visit in run.visits}


def assert_locks_hold(problem, before, after):
    assert sum(len(run.visits) for run in after.runs) == len(after.served)
    assert len({run[:2] for run in after.runs}) == len(after.runs)
    for visit in before.pinned:
        assert drivers(after).get(visit) == drivers(before).get(visit)
    for run in before.runs:
        held = before.trips_held(run)
        assert after.run(*run[:2]).trips[:held] == run.trips[:held]
    assert (after.pinned, after.fixed) == (before.pinned, before.fixed)
    assert all(each.rule != "fleet" for each in report_of(problem, after).violations)
    for run in after.runs:
        if check_route(problem, run.route).violations:
            assert not (before.pinned | before.fixed).isdisjoint(run.visits)


@pytest.mark.parametrize("keep", ["order", "vehicles", "best", "afresh"])
def test_the_firefly_keeps_every_lock(keep):
    for seed in range(40):
        draw = random.Random(seed)
        problem = drawn_day(seed, stops=draw.choice([5, 14]))
        before = handled(problem, draw, moves=draw.choice([0, 3]))
        after, _ = solve_around(problem, before, keep, "firefly", EFFORT, seed, threads=1)
        assert_locks_hold(problem, before, after)
        was, now = report_of(problem, before), report_of(problem, after)
        if was.violations:
            continue
        assert not now.violations
        if keep != "afresh":
            old, new = rank(problem, was), rank(problem, now)
            assert new[:2] < old[:2] or (new[:2] == old[:2] and new[2] <= old[2] + 1e-6)
        if keep in ("order", "vehicles"):
            assert drivers(before).items() <= drivers(after).items()
        for run in before.runs if keep == "order" else ():
            assert tuple(visit for visit in after.run(*run[:2]).visits if visit in before.served) == run.visits


@pytest.mark.parametrize("algorithm", [name for name in ALGORITHMS if name != "firefly"])
def test_a_published_algorithm_keeps_locked_trips_and_refuses_locked_stops(algorithm):
    swarm, with_locks = FireflyParams(population=4, generations=3), 0
    for seed in range(12):
        problem = drawn_day(seed, stops=9, rules=["satisfaction"] if "cold" in algorithm else [], count=3)
        before = handled(problem, random.Random(seed), moves=2, pins=0)
        after, _ = solve_around(problem, before, "afresh", algorithm, StoppingCriteria(), seed, threads=1, swarm=swarm)
        assert_locks_hold(problem, before, after)
        with_locks += bool(before.fixed)
    assert with_locks >= 4
    before = solved_draft(problem)
    with pytest.raises(Unsupported, match="cannot keep a stop on its vehicle"):
        solve_around(problem, before.with_pin(before.runs[0].visits[0], True), "afresh", algorithm, StoppingCriteria())


def test_the_rest_is_the_best_that_a_locked_stop_allows():
    for seed in range(12):
        problem = drawn_day(seed, stops=4, rules=["windows", "hourly"], types=3, count=1)
        before = solved_draft(problem)
        run = before.runs[-1]
        visits = list(problem.visits)
        visits[run.visits[0]] = replace(visits[run.visits[0]], allowed=frozenset({run.vehicle}), priority=1)
        after, _ = solve_around(problem, before.with_pin(run.visits[0], True), "afresh", "firefly", EFFORT, threads=1)
        assert report_of(problem, after).cost == pytest.approx(brute_force(replace(problem, visits=tuple(visits)))[2])


def test_a_vehicle_goes_out_again_after_its_locked_trip():
    problem = drawn_day(1, stops=6, rules=[], types=1, count=1)
    problem = replace(problem, vehicles=(replace(problem.vehicles[0], max_trips=6),))
    before = Draft((Run(0, 1, ((3,),)),), fixed=frozenset({3}))
    after, _ = solve_around(problem, before, "best", "firefly", EFFORT, threads=1)
    assert (after.runs[0].trips[0], after.served) == ((3,), set(range(6)))


def test_a_trip_after_a_locked_one_may_arrive_just_at_closing():
    problem = drawn_day(153, stops=14, rules=["reloads", "windows", "limits", "shifts", "hourly", "open", "ready"])
    before = Draft((Run(0, 1, ((4,), (0, 2, 6, 8, 3))),), fixed=frozenset({4}))
    assert not report_of(problem, before).violations
    after, _ = solve_around(problem, before, "vehicles", "firefly", EFFORT, threads=1)
    assert drivers(before).items() <= drivers(after).items() and len(after.served) > len(before.served)


def test_a_broken_down_vehicle_keeps_only_its_locked_trips():
    for seed in range(25):
        problem = drawn_day(seed, stops=10, rules=["reloads", "windows"], count=3)
        before = handled(problem, random.Random(seed), moves=0)
        run = before.runs[0]
        held = run._replace(trips=run.trips[: before.trips_held(run)])
        runs, pinned = (*[held] * bool(held.trips), *before.runs[1:]), before.pinned - set(run.visits)
        short = replace(before, runs=runs, pinned=pinned, broken_down=frozenset({run[:2]}))
        after, _ = solve_around(problem, short, "vehicles", "firefly", EFFORT, threads=1)
        assert after.run(*run[:2]).trips == run.trips[: before.trips_held(run)]
        assert sum(each.vehicle == run.vehicle and each.number != run.number for each in after.runs) <= 2
        assert_locks_hold(problem, short, after)


def test_when_the_fleet_shrinks_the_vehicle_with_a_lock_stays():
    problem = drawn_day(2, stops=2, rules=[], types=1, count=1)
    before = Draft((Run(0, 1, ((0,),)), Run(0, 2, ((1,),))), pinned=frozenset({1}))
    after, _ = solve_around(problem, before, "order", "firefly", EFFORT, threads=1)
    assert [run.number for run in after.runs] == [2] and 1 in after.served
