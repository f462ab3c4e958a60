"""A first plan with no compiled code: cheapest insertion, each step of which the plain checker accepts or refuses.

So it honours every rule that the checker knows. It is for the minute in which the kernels are first compiled.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from solvers.routing.checker import check_route
from solvers.routing.parts import part_of
from solvers.routing.problem import Problem, Quantities, Route

Call = tuple[int, Quantities | None]  # a visit, and what it gets of each line if not all

_ROUTES_COMPARED = 3  # of those that can take a call
_PLACES_TRIED = 12  # in one route, by their detours


@dataclass(frozen=True)
class _Day:
    """One vehicle's route, and its cost with the preferences."""

    route: Route
    cost: float


def insert_all(
    problem: Problem, calls: Sequence[Call], give_up: Callable[[], bool], favoured: int | None = None
) -> list[Route] | None:
    """Routes that each break no limit, with as many of the ``calls`` as found a place; None once ``give_up`` says so.

    The urgent go first, then those that no courier takes, then those with the least time to spare and the farthest.
    A new route is on the ``favoured`` type of vehicle if it can be, and otherwise on the cheapest for its first call.
    """
    depots = np.array([kind.depot for kind in problem.vehicles], np.int64)
    places = np.array([visit.place for visit in problem.visits], np.int64)
    km = problem.networks[0].legs(depots[:, None], places)[0].min(axis=0, initial=np.inf).tolist()

    def turn(call: Call) -> tuple[float, ...]:
        visit = problem.visits[call[0]]
        return -visit.priority, visit.courier is not None, visit.hours[0].closes - visit.hours[0].opens, -km[call[0]]

    days: list[_Day] = []
    waiting = sorted(calls, key=turn)
    while waiting:  # again while that helps: one stop may open the way to another
        left = []
        for call in waiting:
            if give_up():
                return None
            if not _insert(problem, days, call, favoured):
                left.append(call)
        waiting = left if len(left) < len(waiting) else []
    return [day.route for day in days]


def _insert(problem: Problem, days: list[_Day], call: Call, favoured: int | None) -> bool:
    """Put the call where it adds least, unless a courier is cheaper. Returns whether it was put anywhere."""
    visit = problem.visits[call[0]]
    by_detour = sorted(
        (*_places_in(problem, day.route, call), at)
        for at, day in enumerate(days)
        if visit.allowed is None or day.route.vehicle in visit.allowed
    )
    grown = ((_first_valid(problem, _with_call(days[at].route, call, places)), at) for _, places, at in by_detour)
    options = [(day.cost - days[at].cost, at, day) for day, at in islice(_found(grown), _ROUTES_COMPARED)]
    alone = ((_first_valid(problem, iter([route])), len(days)) for route in _new_routes(problem, days, call))
    new = [(day.cost, at, day) for day, at in _found(alone)]
    options += [option for option in new if option[2].route.vehicle == favoured] or new
    if not options:
        return False
    added, at, day = min(options, key=lambda option: option[:2])
    if visit.courier is not None and call[1] is None and visit.courier < added:
        return False
    days[at : at + 1] = [day]
    return True


def _found(options: Iterator[tuple[_Day | None, int]]) -> Iterator[tuple[_Day, int]]:
    return ((day, at) for day, at in options if day)


def _places_in(problem: Problem, route: Route, call: Call) -> tuple[float, list[tuple[int, int]]]:
    """The least detour in km, and the trips and positions to try. Position -1 is a new trip before that one."""
    kind, new = problem.vehicles[route.vehicle], part_of(problem.visits[call[0]], call[1])
    places, legs = [], list[tuple[int, int]]()
    for number, trip in enumerate(route.calls):
        visits = [part_of(problem.visits[visit], part) for visit, part in trip]
        loads = zip(kind.capacity, new.load, *(visit.load for visit in visits), strict=True)
        if all(most is None or sum(amounts) <= most for most, *amounts in loads):
            places += [(number, position) for position in range(len(trip) + 1)]
            legs += pairwise([kind.depot, *(visit.place for visit in visits), kind.depot])
    a, b = np.array(legs, np.int64).reshape(-1, 2).T
    km, here = problem.networks[kind.network].legs, np.full(len(a), new.place)
    with np.errstate(invalid="ignore"):
        detours = np.nan_to_num(km(a, here)[0] + km(here, b)[0] - km(a, b)[0], nan=np.inf)
    best = [places[at] for at in np.argsort(detours, kind="stable")[:_PLACES_TRIED]]
    trips = len(route.calls)
    reloads = [(number, -1) for number in range(trips, -1, -1)] if trips < kind.max_trips else []
    return float(detours.min(initial=np.inf)), best + reloads


def _with_call(route: Route, call: Call, places: Sequence[tuple[int, int]]) -> Iterator[Route]:
    for number, position in places:
        trips = route.calls
        if position < 0:
            trips.insert(number, [call])
        else:
            trips[number].insert(position, call)
        yield Route.of(route.vehicle, trips, route.number)


def _new_routes(problem: Problem, days: Sequence[_Day], call: Call) -> Iterator[Route]:
    """The call alone on a free vehicle of each type: on its usual one, if that is free."""
    usual = problem.visits[call[0]].usual
    for vehicle, kind in enumerate(problem.vehicles):
        taken = {day.route.number for day in days if day.route.vehicle == vehicle}
        if free := [number for number in kind.own_numbers if number not in taken]:
            wanted = (number for number in free if usual and problem.is_vehicle(usual, vehicle, number))
            yield Route.of(vehicle, [[call]], next(wanted, free[0]))


def _first_valid(problem: Problem, routes: Iterator[Route]) -> _Day | None:
    for route in routes:
        if not (checked := check_route(problem, route)).violations:
            return _Day(route, checked.cost + checked.changes * problem.change_cost)
    return None
