"""Generations of the swarm on a mixed fleet, and the fireflies that are held to other fleets."""

from dataclasses import replace

import numpy as np
import pytest

from solvers.routing import StoppingCriteria, solve
from solvers.routing.firefly import fireflies, search_schedule
from solvers.routing.search_state import HARD_LIMITS, SearchState
from tests.routing.drawn import drawn_day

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
def test_a_niche_keeps_to_its_fleet_and_reports_true_costs(seed, rules, monkeypatch):
    monkeypatch.setattr(search_schedule, "GENERATION_STEPS", 100)
    monkeypatch.setattr(search_schedule, "GENERATION_STEPS_A_STOP", 20)
    monkeypatch.setattr(search_schedule, "LEAST_STOPS", 5)
    monkeypatch.setattr(search_schedule, "LEAST_ROUTES", 1)
    join, seen = fireflies._join, []

    def checked_join(day, firefly, results):
        join(day, firefly, results)
        if firefly.niche and (best := firefly.best):
            used = np.bincount(-1 - best.tour[best.tour < 0], minlength=len(day.vehicle_types))
            assert (used <= firefly.niche.fleet).all()
            left = np.setdiff1d(day.parts["first"][: len(day.neighbours)], best.tour)
            plain = SearchState(day, 0)
            plain.load(best.tour, HARD_LIMITS, left, shares=best.shares)
            assert best.objective == pytest.approx(plain.best().objective)
            seen.append(used @ firefly.niche.subsidy)

    monkeypatch.setattr(fireflies, "_join", checked_join)
    one, other = (solve(mixed_day(seed, rules), stop=StoppingCriteria(iterations=6000), threads=2) for _ in range(2))
    assert one.routes == other.routes
    assert any(seen)
