"""Less waiting at no cost: a local search over the direction of each trip and the order of a vehicle's trips.

The swarm counts waiting only as a tie-break, which is too slight for it to settle every route at once.
"""

from collections.abc import Iterator, Sequence

from solvers.routing.checker import CheckedRoute, check_route
from solvers.routing.problem import Problem, Route

_NOISE = 1e-9


def with_less_waiting(problem: Problem, routes: Sequence[Route]) -> tuple[Route, ...]:
    """These valid routes, each with as short a day as such changes give it for no more money."""
    if not any(hours.opens or hours.ready or hours.closed for visit in problem.visits for hours in visit.hours):
        return tuple(routes)
    return tuple(_settled(problem, route) for route in routes)


def _settled(problem: Problem, route: Route) -> Route:
    best = check_route(problem, route)
    for other in _alternatives(route) if _waits(best) else ():
        checked = check_route(problem, other)
        is_free = not checked.violations and checked.cost <= best.cost * (1 + _NOISE)
        pleases = problem.objective == "cost" or checked.satisfaction >= best.satisfaction
        if is_free and pleases and checked.minutes < best.minutes - _NOISE:
            return _settled(problem, other)
    return route


def _waits(route: CheckedRoute) -> bool:
    return len(route.trips) > 1 or any(call.starts > call.arrives for call in route.trips[0].calls)


def _alternatives(route: Route) -> Iterator[Route]:
    trips = route.calls
    for at, trip in enumerate(trips):
        yield Route.of(route.vehicle, [*trips[:at], trip[::-1], *trips[at + 1 :]], route.number)
        if at:
            yield Route.of(route.vehicle, [*trips[: at - 1], trip, trips[at - 1], *trips[at + 1 :]], route.number)
