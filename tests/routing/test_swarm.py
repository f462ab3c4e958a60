"""The swarm as a whole: its gathering, the prices that its fireflies see, and when it ends."""

import time
from dataclasses import replace

import numpy as np
import pytest

from solvers.routing import FireflyParams, StoppingCriteria, solve, solver
from solvers.routing.firefly import fireflies, search_schedule, swarm
from solvers.routing.search_state import HARD_LIMITS, SearchState
from solvers.routing.stages import best_plan
from tests.routing.brute_force import rank
from tests.routing.drawn import any_rules, drawn_day
from tests.routing.test_solving import town

pytestmark = pytest.mark.kernels


def mixed_day(seed, rules):
    problem = drawn_day(seed, 20, rules, types=1, count=20)
    (van,) = problem.vehicles
    sizes = [replace(van, capacity=(size, None), per_day=20 * size, per_km=size**0.7) for size in (1, 2, 4)]
    return replace(problem, vehicles=tuple(sizes))


@pytest.mark.parametrize(
    ("seed", "rules"),
    list(enumerate([(), ("couriers", "one_way"), ("splitting", "returns"), ("reloads", "lunch", "hourly")])),
)
def test_fireflies_that_see_other_prices_report_only_true_costs(seed, rules, monkeypatch):
    note, biased = swarm._Swarm._note, []

    def checked_note(self, flown, steps):
        note(self, flown, steps)
        biased.extend(each.bias is not None for each in flown)
        plain = SearchState(self.day, 0)
        for best in (each.best for each in flown if each.best):
            left = [stop for stop in self.search.stops if stop not in best.tour]
            plain.load(best.tour, HARD_LIMITS, np.array(left, int), shares=best.shares)
            assert best.objective == pytest.approx(plain.best().objective)

    monkeypatch.setattr(swarm._Swarm, "_note", checked_note)
    stop, settings = StoppingCriteria(iterations=6000), FireflyParams(population=4)
    one, other = (solve(mixed_day(seed, rules), stop=stop, threads=2, swarm=settings) for _ in range(2))
    assert one.routes == other.routes
    assert any(biased)


@pytest.mark.parametrize("seed", range(24))
def test_a_swarm_gathers_to_a_valid_plan_under_any_rules(seed, monkeypatch):
    approach, rounds = fireflies.WorkerPool.approach, []
    monkeypatch.setattr(fireflies.WorkerPool, "approach", lambda *given: rounds.append(1) or approach(*given))
    problem = replace(drawn_day(seed, 25, any_rules(seed), count=[3, 12][seed % 2]), balance_allowance=None)
    result = solve(
        problem, stop=StoppingCriteria(iterations=5000), threads=1 + seed % 3, swarm=FireflyParams(population=3)
    )
    assert rounds
    assert not result.report.violations
    assert rank(problem, result.report) <= rank(problem, result.baseline)


def test_eight_threads_give_the_same_plan_twice(monkeypatch):
    monkeypatch.setattr(search_schedule, "STEPS_A_STOP", 30)
    one, other = (solve(town(60), stop=StoppingCriteria(iterations=30_000), threads=8) for _ in range(2))
    assert one.routes == other.routes


def test_an_easy_day_ends_once_it_has_settled_but_a_given_time_is_used(monkeypatch):
    monkeypatch.setattr(solver, "usual_seconds", lambda _: 3.0)
    settled, timed = solve(town(12), threads=1), solve(town(12), stop=StoppingCriteria(seconds=0.5), threads=1)
    assert (settled.stopped_by, settled.is_improving, timed.stopped_by) == ("converged", False, "time")
    assert settled.report.cost == pytest.approx(timed.report.cost)


def test_a_slow_start_does_not_shrink_the_swarm(monkeypatch):
    first_plan, sizes = best_plan.first_plan, []
    monkeypatch.setattr(best_plan, "first_plan", lambda search: time.sleep(0.1) or first_plan(search))
    monkeypatch.setattr(search_schedule, "STEPS_A_STOP", 1)
    monkeypatch.setattr(swarm._Swarm, "is_improving", lambda self: sizes.append(self.schedule.size))
    solve(town(20), stop=StoppingCriteria(seconds=1.5), threads=1)
    assert sizes[0] > 1


def test_a_hurried_search_says_that_more_time_would_pay():
    assert solve(town(800), stop=StoppingCriteria(seconds=0.05), threads=1).is_improving
    assert not solve(town(800), stop=StoppingCriteria(iterations=100), threads=1).is_improving
