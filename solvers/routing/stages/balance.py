"""Even days by the epsilon-constraint method: the cheapest plan under a cap on every day's length, found by bisection.

Plans are compared by the checker's figures. Times are minutes, and costs include the preferences.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.routing.checker import Report, check
from solvers.routing.encoding.matrices import ticks_down
from solvers.routing.presolve import servable_stops
from solvers.routing.problem import Route
from solvers.routing.repair import valid_part
from solvers.routing.search import Search
from solvers.routing.search_state import NO_TOUR, required
from solvers.routing.stages import best_plan

_CHEAPEST = 0.35  # of the effort goes on the cheapest plan
_BISECTIONS, _ATTEMPTS = 6, 10  # by the swarm; those after the bisections each ask for a hair less than the best has
_HAIR = 0.01
_NOISE = 1e-9


class _Found(NamedTuple):
    routes: tuple[Route, ...]
    report: Report
    service: tuple[list[int], float]  # what comes before cost: the less, the better

    @property
    def cost(self) -> float:
        return self.report.cost + self.report.preferences


def run(search: Search, allowance: float) -> tuple[tuple[Route, ...], str, Report]:
    """The most even plan within the ``allowance``, why the search ended, and the figures of the cheapest plan."""
    with search.stage(_CHEAPEST) as stage:
        routes, reason = best_plan.run(stage)
    best = cheapest = _judged(search, routes)
    found, is_proven = [best], reason == "optimal" and search.problem.objective == "cost"
    too_short, attempt, is_settled = 0.0, 0, not routes

    def attempt_with(cap: float, share: float) -> bool:
        """Whether a plan under that cap is now the best."""
        nonlocal best, cheapest, is_proven
        with search.stage(share, best.routes) as stage:
            if capped := _capped(stage, cap, best):
                routes, reason = best_plan.run(capped)
                found.append(_judged(search, routes))
                is_proven &= reason == "optimal"
        cheapest = min(found, key=lambda each: (each.service, each.cost))
        budget = cheapest.cost * (1 + allowance + _NOISE)
        within = (each for each in found if each.service == cheapest.service and each.cost <= budget)
        best = min(within, key=lambda each: (round(each.report.longest_day, 3), each.cost))
        return best.report.longest_day < cap + _HAIR / 2

    while not (is_settled or search.clock.cancelled) and (is_proven or not _is_spent(search, attempt)):
        longest = best.report.longest_day
        bisects = (attempt < _BISECTIONS or (is_proven and attempt % 2 == 1)) and longest - too_short > 1
        if attempt == 0:  # days cannot be much shorter than if all vehicles shared the work evenly
            fleet = sum(vehicle.count for vehicle in search.problem.vehicles)
            too_short = 0.7 * sum(route.minutes for route in best.report.routes) / fleet
        cap = (too_short + longest) / 2 if bisects else longest - _HAIR
        if not attempt_with(cap, 1 / max(_ATTEMPTS + 2 - attempt, 2)):
            too_short, is_settled = cap, not bisects
        attempt += 1
    if not (is_proven or search.clock.reason()):
        attempt_with(best.report.longest_day + _HAIR / 10, 1.0)
    reason = "optimal" if is_proven and is_settled else search.clock.reason() or "converged"
    return best.routes, reason, cheapest.report


def _is_spent(search: Search, attempts: int) -> bool:
    return attempts >= _ATTEMPTS or search.clock.reason() is not None


def _judged(search: Search, routes: tuple[Route, ...]) -> _Found:
    problem, report = search.problem, check(search.problem, routes)
    missing = Counter(problem.visits[visit].priority for visit in report.unplanned)
    counts = [missing[level] for level in sorted({visit.priority for visit in problem.visits}, reverse=True)]
    # A plan must not look cheaper for taking less of a visit that neither serves in full.
    left = dict(report.left)
    unmet = (left.get(at, [line.quantity for line in problem.visits[at].lines]) for at in report.unplanned)
    counts.append(int(sum(map(sum, unmet))) if search.day.rules["splits"] else 0)
    return _Found(routes, report, (counts, -round(report.satisfaction, 6) * (problem.objective == "satisfaction")))


def _capped(search: Search, cap: float, best: _Found) -> Search | None:
    """The search with no day longer than ``cap``, going on from ``best``. None if a stop is then plainly lost."""
    problem, types = search.problem, search.day.vehicle_types.copy()
    types["max_duration"] = np.minimum(types["max_duration"], ticks_down(np.array(cap), search.packed.ticks_per_minute))
    day = replace(search.day, vehicle_types=types, alone=search.day.alone.copy())
    stops = servable_stops(day, problem.has_shortcuts, lambda: None)
    is_complete = not np.isin(search.packed.visits[search.stops], best.report.unplanned).any()
    if is_complete and len(required(day, stops)) < len(required(day, search.stops)):
        return None
    vehicles = tuple(replace(each, max_minutes=min(each.max_minutes, cap)) for each in problem.vehicles)
    packed = replace(search.packed, day=day)
    start = packed.tour(valid_part(replace(problem, vehicles=vehicles), best.routes))
    return replace(search, packed=packed, stops=stops, baseline=NO_TOUR, start=start)
