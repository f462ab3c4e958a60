"""Calculates around what is locked.

No algorithm knows of locks. A locked trip is taken out of the problem, with what it uses of its vehicle. A vehicle
with a locked stop becomes a type of its own, which alone is admitted there, and the stop comes before all others.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from app.planning.delivery.options import Keep
from app.planning.workbench.draft import Draft, Run, Trips, only, route_of
from solvers.routing import FireflyParams, Problem, Result, Route, Unsupported, VehicleType, check, solve
from solvers.routing.checker import CheckedTrip, check_route
from solvers.routing.repair import valid_part
from solvers.routing.rules import PENALTIES
from solvers.routing.solver import INSERT_ONLY
from solvers.stopping import OnProgress, Progress, StoppingCriteria

_STEPS_TO_REORDER = 3000
_HAIR_MINUTES = 0.01  # a day timed to arrive just at closing would be late by the kernels' rounding
_OWN_SETTINGS = FireflyParams()


class _Share(NamedTuple):
    """A vehicle's day as the algorithm gets it."""

    held: Run  # the trips that it does not see
    kind: VehicleType | None  # what is left of the vehicle, if anything
    trips: Trips = ()  # to go on from; they break no limit


def solve_around(
    problem: Problem,
    draft: Draft,
    keep: Keep,
    algorithm: str,
    stop: StoppingCriteria,
    seed: int = 1,
    on_progress: OnProgress | None = None,
    *,
    threads: int | None = None,
    swarm: FireflyParams = _OWN_SETTINGS,
) -> tuple[Draft, Result]:
    """The best plan found that keeps the locks, and the algorithm's result for the part that was open to it.

    A limit is broken only where the locks leave no choice. Raises as ``solve`` does.
    """
    shares = list(_shares(problem, draft, keep))
    on_board = {visit for share in shares for trip in share.trips for visit in trip}
    bound = on_board if keep == "vehicles" else on_board & draft.pinned
    if bound and algorithm != "firefly":
        raise Unsupported(f"The published algorithm {algorithm} cannot keep a stop on its vehicle.")
    rest = _Rest(problem, draft, shares, bound)
    held = check(problem, [share.held.route for share in shares])

    def report(progress: Progress) -> None:
        happiness = None if progress.satisfaction is None else progress.satisfaction + held.satisfaction
        if on_progress:
            on_progress(replace(progress, cost=progress.cost + held.cost, satisfaction=happiness))

    result = solve(
        rest.problem,
        algorithm,
        replace(stop, iterations=INSERT_ONLY) if keep == "order" else stop,
        seed,
        on_progress and report,
        threads=threads,
        swarm=swarm,
        start=rest.start if bound or keep != "afresh" else None,
    )
    # The open part is priced without the wait after a locked trip, so the whole has the last word.
    rivals = [rest.joined(result.routes), rest.joined(rest.start)]
    if keep != "afresh" and not any(run[:2] in draft.broken_down for run in draft.runs):
        rivals.insert(0, draft.runs)
    best = min(rivals, key=lambda runs: _rank(problem, runs, bound))
    released = draft.served.difference(on_board, *(share.held.visits for share in shares))  # their vehicle has gone
    return replace(draft, runs=best, pinned=draft.pinned - released), result


def _shares(problem: Problem, draft: Draft, keep: Keep) -> Iterator[_Share]:
    """If the fleet has shrunk, the vehicles with locks are the last to go."""
    in_use = Counter(vehicle for vehicle, _ in draft.broken_down)
    locked = draft.pinned | draft.fixed
    for run in sorted(draft.runs, key=lambda run: (locked.isdisjoint(run.visits), run.number)):
        held = run._replace(trips=run.trips[: draft.trips_held(run)])
        if run[:2] in draft.broken_down or in_use[run.vehicle] >= problem.vehicles[run.vehicle].count:
            yield _Share(held, None)
            continue
        in_use[run.vehicle] += 1
        later = run.trips[len(held.trips) :]
        pins = only(later, draft.pinned.__contains__)
        kind = _rest_of_day(problem, run, held)
        later = later if pins or keep != "afresh" else ()
        if kind and (trips := _mended(problem, run.vehicle, kind, later, draft.pinned, keep)) is not None:
            yield _Share(held, kind, trips)
            continue
        # The locked stops alone break a limit, so the vehicle takes nothing else, unless it needs them for a way.
        forced = held._replace(trips=held.trips + pins)
        yield _Share(run if pins and math.isinf(check_route(problem, forced.route).cost) else forced, None)


def _rest_of_day(problem: Problem, run: Run, held: Run) -> VehicleType | None:
    """The vehicle as it is once its held trips are done, or None if it can make no more."""
    kind = problem.vehicles[run.vehicle]
    if not held.trips:
        return replace(kind, count=1)
    returning = replace(problem, vehicles=tuple(replace(each, returns=True) for each in problem.vehicles))
    rest = _after(kind, check_route(returning, held.route).trips)
    whole = check_route(problem, run.route)
    if held == run or whole.violations:
        return rest
    later = route_of(0, run.trips[len(held.trips) :])
    if rest and all(
        each.rule == "access" for each in check_route(replace(problem, vehicles=(rest,)), later).violations
    ):
        return rest
    # The later trips need the held ones to leave at another time than they would alone.
    return _after(kind, whole.trips[: len(held.trips)], _HAIR_MINUTES)


def _after(kind: VehicleType, trips: Sequence[CheckedTrip], earlier: float = 0.0) -> VehicleType | None:
    starts = trips[-1].ends + kind.reload - earlier
    ends = min(kind.ends, trips[0].departs + kind.max_minutes - earlier)
    totals = (each for each in PENALTIES if each.limit)
    left = {each.limit: getattr(kind, each.limit) - sum(getattr(trip, each.spent) for trip in trips) for each in totals}
    is_spent = not all(amount >= 0 for amount in left.values())  # NaN too, after a leg that cannot be driven
    if is_spent or len(trips) >= kind.max_trips or starts > min(ends, kind.depot_closes):
        return None
    rest = replace(kind, count=1, per_day=0, max_trips=kind.max_trips - len(trips), **left)
    return replace(rest, starts=starts, usual_start=0, ends=ends, max_minutes=math.inf)


def _mended(
    problem: Problem, vehicle: int, kind: VehicleType, trips: Trips, pinned: frozenset[int], keep: Keep
) -> Trips | None:
    """Trips cut down until they break no limit, with every locked stop still there; None if that cannot be."""
    top = max((problem.visits[visit].priority for trip in trips for visit in trip), default=0) + 1

    def alone(trips: Trips) -> tuple[Problem, Route, list[int]]:
        members = [visit for trip in trips for visit in trip]
        visits = []
        for member in members:
            visit = problem.visits[member]
            allowed = (
                None if member in pinned or visit.allowed is None or vehicle in visit.allowed else frozenset[int]()
            )
            visits.append(replace(visit, allowed=allowed, priority=top if member in pinned else visit.priority))
        numbers = count()
        route = route_of(0, [[next(numbers) for _ in trip] for trip in trips])
        return replace(problem, vehicles=(kind,), visits=tuple(visits)), route, members

    own, route, members = alone(trips)
    routes: Sequence[Route] = valid_part(own, [route])
    if not pinned.intersection(members) <= {members[at] for each in routes for trip in each.trips for at in trip}:
        own, route, members = alone(only(trips, pinned.__contains__))
        steps = INSERT_ONLY if keep == "order" else _STEPS_TO_REORDER
        result = solve(own, stop=StoppingCriteria(iterations=steps), threads=1, start=[route])
        if result.report.unplanned:
            return None
        routes = result.routes
    return tuple(tuple(members[at] for at in trip) for each in routes for trip in each.trips)


class _Rest:
    """The problem that the locks leave, and the way back from its routes to the whole day's runs."""

    def __init__(self, problem: Problem, draft: Draft, shares: Sequence[_Share], bound: set[int]) -> None:
        self._draft, self._shares = draft, shares
        self._types = len(problem.vehicles)
        self._own = [s for s in shares if s.kind and (s.held.trips or any(bound.intersection(t) for t in s.trips))]
        own_type = {share.held[:2]: index for index, share in enumerate(self._own, self._types)}
        self._taken = {*own_type, *draft.broken_down, *(share.held[:2] for share in shares if share.held.trips)}
        taken = Counter(vehicle for vehicle, _ in self._taken)
        kinds = [replace(kind, count=max(kind.count - taken[at], 0)) for at, kind in enumerate(problem.vehicles)]
        origins = [*range(self._types), *(share.held.vehicle for share in self._own)]

        hidden = {visit for share in shares for visit in share.held.visits} | (draft.pinned - draft.served)
        self._members = [visit for visit in range(len(problem.visits)) if visit not in hidden]
        home = {visit: own_type.get(s.held[:2]) for s in shares for trip in s.trips for visit in trip if visit in bound}
        top = max((visit.priority for visit in problem.visits), default=0) + 1
        visits = []
        for member in self._members:
            visit = problem.visits[member]
            if (type_ := home.get(member)) is not None:
                visit = replace(visit, allowed=frozenset({type_}), priority=top)
            elif visit.allowed is not None:
                visit = replace(visit, allowed=frozenset(at for at, of in enumerate(origins) if of in visit.allowed))
            visits.append(visit)
        kinds += [share.kind for share in self._own if share.kind]
        self.problem = replace(problem, vehicles=tuple(kinds), visits=tuple(visits))
        index = {member: at for at, member in enumerate(self._members)}
        self.start = [
            route_of(own_type.get(s.held[:2], s.held.vehicle), [map(index.__getitem__, trip) for trip in s.trips])
            for s in shares
            if s.trips
        ]

    def joined(self, routes: Sequence[Route]) -> tuple[Run, ...]:
        """Vehicles stay in the draft's order."""
        runs = {share.held[:2]: share.held for share in self._shares if share.held.trips}
        alike = []
        for route in routes:
            trips = tuple(tuple(self._members[at] for at in trip) for trip in route.trips)
            if route.vehicle < self._types:
                alike.append(Run(route.vehicle, 0, trips))
            else:
                held = self._own[route.vehicle - self._types].held
                runs[held[:2]] = held._replace(trips=held.trips + trips)
        runs |= {run[:2]: run for run in _numbered(alike, self._draft, self._taken)}
        order = {run[:2]: at for at, run in enumerate(self._draft.runs)}
        return tuple(sorted(runs.values(), key=lambda run: (order.get(run[:2], len(order)), run[:2])))


def _numbered(runs: Sequence[Run], before: Draft, taken: set[tuple[int, int]]) -> Iterator[Run]:
    """Of vehicles that are alike, each run goes to the one that had most of its stops before."""
    driver = {visit: run[:2] for run in before.runs for visit in run.visits}
    shared = Counter((at, driver[visit]) for at, run in enumerate(runs) for visit in run.visits if visit in driver)
    taken, numbers = set(taken), {}
    for (at, (vehicle, number)), _ in shared.most_common():
        if vehicle == runs[at].vehicle and at not in numbers and (vehicle, number) not in taken:
            numbers[at] = number
            taken.add((vehicle, number))
    for at, run in enumerate(runs):
        number = numbers.get(at) or next(each for each in count(1) if (run.vehicle, each) not in taken)
        taken.add((run.vehicle, number))
        yield run._replace(number=number)


def _rank(problem: Problem, runs: Sequence[Run], needed: set[int]) -> tuple[int, int, list[int], float, float]:
    """Less is better: locked stops lost, limits broken, stops left out of each priority, unhappiness, cost."""
    report = check(problem, [run.route for run in runs])
    left = Counter(problem.visits[visit].priority for visit in report.unplanned)
    return (
        len(needed.intersection(report.unplanned)),
        len(report.violations),
        [left[level] for level in sorted({visit.priority for visit in problem.visits}, reverse=True)],
        -round(report.satisfaction, 6) * (problem.objective == "satisfaction"),
        round(report.cost, 6),
    )
