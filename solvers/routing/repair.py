"""Repair by removal: drops stops until the checker finds a plan feasible, so that a search can go on from it."""

from collections import Counter
from collections.abc import Container, Sequence

from solvers.routing.checker import CheckedRoute, check, check_route
from solvers.routing.problem import Problem, Quantities, Route


def valid_part(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """The routes that have a vehicle, each stop once, without the stops that break a limit.

    A visit that is split stays only if all its parts do.
    """
    kept = _valid_routes(problem, routes)
    while any(route.quantities for route in kept):
        report = check(problem, kept)
        broken = {visit for visit, _ in report.left} | {each.visit for each in report.violations}
        if not broken:
            break
        kept = _valid_routes(problem, [_without(route, broken) for route in kept])
    return kept


def _valid_routes(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    used: Counter[int] = Counter()
    served: set[int] = set()
    kept: list[Route] = []
    for route in routes:
        vehicle = problem.vehicles[route.vehicle]
        if used[route.vehicle] >= vehicle.count:
            continue
        seen, trips = set[int](), list[list[tuple[int, Quantities | None]]]()
        for trip in route.calls:
            trips.append([])
            for visit, part in trip:
                if len(part) == len(problem.visits[visit].lines) if part else visit not in served and visit not in seen:
                    trips[-1].append((visit, part or None))
                    seen.add(visit)
        is_free = route.number in vehicle.own_numbers and not any(
            (each.vehicle, each.number) == (route.vehicle, route.number) for each in kept
        )
        route = Route.of(route.vehicle, trips, route.number * is_free)
        while route.trips:
            checked = check_route(problem, route)
            if not checked.violations:
                used[route.vehicle] += 1
                served |= set(route.visits)
                kept.append(route)
                break
            route = _without(route, {_culprit(problem, checked)})
    return kept


def _without(route: Route, visits: Container[int | None]) -> Route:
    trips = ([call for call in trip if call[0] not in visits] for trip in route.calls)
    return Route.of(route.vehicle, trips, route.number)


def _culprit(problem: Problem, route: CheckedRoute) -> int:
    """The stop that a violation names; else the last of the least urgent, on an overloaded trip if there is one."""
    named = next((each.visit for each in route.violations if each.visit is not None), None)
    if named is not None:
        return named
    trips = [tuple(call.visit for call in trip.calls) for trip in route.trips]
    calls = ([(call.visit, call.quantities) for call in trip.calls] for trip in route.trips)
    alone = [check_route(problem, Route.of(route.vehicle, [trip])).violations for trip in calls]
    suspects = [visit for trip, violations in zip(trips, alone, strict=True) if violations for visit in trip]
    suspects = suspects or [visit for trip in trips for visit in trip]
    return min(reversed(suspects), key=lambda visit: problem.visits[visit].priority)
