"""Repair by removal: drops stops until the checker finds a plan feasible, so that a search can go on from it."""

from collections import Counter
from collections.abc import Sequence

from solvers.routing.checker import CheckedRoute, check_route
from solvers.routing.problem import RELOAD, Problem, Route


def valid_part(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """The routes that have a vehicle, each stop once, without the stops that break a limit."""
    used: Counter[int] = Counter()
    served: set[int] = set()
    kept = []
    for route in routes:
        if used[route.vehicle] >= problem.vehicles[route.vehicle].count:
            continue
        first_at = {visit: at for at, visit in reversed(list(enumerate(route.visits))) if visit not in served}
        visits = [visit for at, visit in enumerate(route.visits) if visit == RELOAD or first_at.get(visit) == at]
        while (route := Route(route.vehicle, tuple(visits))).trips:
            checked = check_route(problem, route)
            if not checked.violations:
                used[route.vehicle] += 1
                served |= set(visits) - {RELOAD}
                kept.append(route)
                break
            visits.remove(_culprit(problem, checked))
    return kept


def _culprit(problem: Problem, route: CheckedRoute) -> int:
    """The stop that a violation names; else the last of the least urgent, on an overloaded trip if there is one."""
    named = next((each.visit for each in route.violations if each.visit is not None), None)
    if named is not None:
        return named
    trips = [tuple(call.visit for call in trip.calls) for trip in route.trips]
    alone = [check_route(problem, Route(route.vehicle, trip)).violations for trip in trips]
    suspects = [visit for trip, violations in zip(trips, alone, strict=True) if violations for visit in trip]
    suspects = suspects or [visit for trip in trips for visit in trip]
    return min(reversed(suspects), key=lambda visit: problem.visits[visit].priority)
