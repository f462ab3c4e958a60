"""The plain checker: prices any plan and names the limits that it breaks. It shares no code with the kernels.

Distances are km, times are minutes from midnight, and costs are in the currency of the vehicles' rates.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Literal

from solvers.routing.parts import is_in_pieces, left_of, pieces_of
from solvers.routing.problem import Amount, Problem, Quantities, Route, VehicleType, Visit
from solvers.routing.timetable import TOLERANCE as TOLERANCE
from solvers.routing.timetable import Call as Call
from solvers.routing.timetable import CheckedTrip as CheckedTrip
from solvers.routing.timetable import Drive, longest_stretch
from solvers.routing.timetable import satisfaction as satisfaction

Rule = Literal[
    "no_way", "access", "load", "cabins", "closes", "depot", "ends", "hours", "km", "trips", "fleet", "twice",
    "shut", "break", "stops", "sequence", "parts",
]  # fmt: skip


@dataclass(frozen=True, slots=True)
class Violation:
    """A broken limit, with the figure that breaks it.

    ``rule``: which limit. "shut" is a visit with no window; "break" a stretch of work longer than ``break_after``;
        "stops" is ``max_stops``; "sequence" a collection that ``deliveries_first`` bars there; "parts" a visit that
        may not be divided, or not into such quantities. "load" gives the most that is aboard at any point.
    ``vehicle``: the index of the vehicle type.
    ``actual``, ``limit``: the figure and its limit, in km, minutes, units of load or a count; else 0.
    ``visit``, ``dimension``: the index of the visit, or of the load's dimension, if it concerns one.
    """

    rule: Rule
    vehicle: int
    actual: float = 0.0
    limit: float = 0.0
    visit: int | None = None
    dimension: int | None = None


@dataclass(frozen=True, slots=True)
class CheckedRoute:
    """One vehicle's day as driven: the index of its type, its trips, its cost and the limits that it breaks."""

    vehicle: int
    trips: tuple[CheckedTrip, ...]
    cost: float  # with overtime
    violations: tuple[Violation, ...]
    number: int = 0  # as the route gave it
    minutes: float = 0.0  # the length of its day
    overtime: float = 0.0  # those of them that cost per_overtime_hour more
    changes: int = 0  # calls at visits whose usual vehicle is another

    @property
    def satisfaction(self) -> float:
        """The sum over its calls."""
        return sum(call.satisfaction for trip in self.trips for call in trip.calls)


@dataclass(frozen=True, slots=True)
class Report:
    """What a plan comes to.

    ``routes``: each route that has a visit, as driven.
    ``unplanned``: the indices of the visits that are not served, or not in full.
    ``violations``: every broken limit; none if the plan is feasible.
    ``cost``: in money, with the couriers'; infinite if a leg cannot be driven.
    ``satisfaction``: the sum over the visits made, each from 0 to 1. One that is split counts its worst call.
    ``by_courier``: the indices of the visits handed over: all that have a courier's price and are on no route.
    ``preferences``: the sum of ``split_cost`` and ``change_cost``, which is not in ``cost``.
    ``left``: for each unplanned visit that gets a part, its index and the quantities that it does not get.
    """

    routes: tuple[CheckedRoute, ...]
    unplanned: tuple[int, ...]
    violations: tuple[Violation, ...]
    cost: float
    satisfaction: float
    by_courier: tuple[int, ...] = ()
    preferences: float = 0.0
    left: tuple[tuple[int, Quantities], ...] = ()

    @property
    def longest_day(self) -> float:
        """In minutes."""
        return max((route.minutes for route in self.routes), default=0.0)


def check(problem: Problem, routes: Sequence[Route]) -> Report:
    """Drive ``routes`` on paper under the rules of ``problem``, and report their times, cost and violations."""
    return summarise(problem, [check_route(problem, route) for route in routes if route.trips])


def summarise(problem: Problem, checked: Sequence[CheckedRoute]) -> Report:
    """The report of a plan whose routes have each been through ``check_route``."""
    violations = [violation for route in checked for violation in route.violations]
    for vehicle, used in Counter(route.vehicle for route in checked).items():
        if used > problem.vehicles[vehicle].count:
            violations.append(Violation("fleet", vehicle, used, problem.vehicles[vehicle].count))
    for (vehicle, _), used in Counter((route.vehicle, route.number) for route in checked if route.number).items():
        if used > 1:
            violations.append(Violation("fleet", vehicle, used, 1))
    calls: dict[int, list[tuple[int, Call]]] = defaultdict(list)
    for route in checked:
        for trip in route.trips:
            for call in trip.calls:
                calls[call.visit].append((route.vehicle, call))
    left: dict[int, Quantities] = {}
    happiness = 0.0
    for index, made in calls.items():
        happiness += made[0][1].satisfaction if len(made) == 1 else min(call.satisfaction for _, call in made)
        if len(made) > 1 or made[0][1].quantities is not None:
            broken, rest = _judge_parts(problem, index, made)
            violations += broken
            left |= {index: rest} if any(rest) else {}
    absent = [index for index in range(len(problem.visits)) if index not in calls]
    handed = {index: price for index in absent if (price := problem.visits[index].courier) is not None}
    splits, changes = sum(map(len, calls.values())) - len(calls), sum(route.changes for route in checked)
    return Report(
        routes=tuple(checked),
        unplanned=tuple(sorted({*absent, *left} - handed.keys())),
        violations=tuple(violations),
        cost=sum(route.cost for route in checked) + sum(handed.values()),
        satisfaction=happiness,
        by_courier=tuple(handed),
        preferences=splits * problem.split_cost + changes * problem.change_cost,
        left=tuple(sorted(left.items())),
    )


def check_route(problem: Problem, route: Route) -> CheckedRoute:
    """Drive one vehicle's day, which has at least one visit."""
    vehicle, drive = problem.vehicles[route.vehicle], Drive(problem, route)
    trips = drive.trips()
    km, began = sum(trip.km for trip in trips), trips[0].departs if vehicle.began is None else vehicle.began
    if not math.isfinite(km):
        cut_off = next((call.visit for trip in trips for call in trip.calls if math.isinf(call.km)), None)
        no_way = Violation("no_way", route.vehicle, visit=cut_off)
        return CheckedRoute(route.vehicle, trips, math.inf, (no_way,), route.number)
    minutes, paid = trips[-1].ends - began, 0.0 if vehicle.began is None else vehicle.starts - vehicle.reload - began
    cost = vehicle.per_day + len(trips) * vehicle.per_trip + km * vehicle.per_km
    cost += vehicle.pay(minutes) - vehicle.pay(paid)
    violations = [
        violation
        for trip, visits in zip(trips, drive.visits, strict=True)
        for violation in _trip_violations(problem, route.vehicle, trip, visits)
    ]
    limits: tuple[tuple[Rule, float, float], ...] = (
        ("depot", trips[-1].ends if vehicle.comes_home else trips[-1].departs, vehicle.depot_closes),
        ("ends", trips[-1].ends, vehicle.ends),
        ("hours", minutes, vehicle.max_minutes),
        ("km", km, vehicle.max_km),
        ("trips", len(trips), vehicle.max_trips),
        ("stops", sum(map(len, drive.visits)), vehicle.max_stops),
        ("break", longest_stretch(began, trips) if vehicle.has_break else 0.0, vehicle.break_after),
    )
    violations += [Violation(rule, route.vehicle, got, most) for rule, got, most in limits if got > most + TOLERANCE]
    usual = [visit.usual for visits in drive.visits for visit in visits if visit.usual]
    changes = sum(not problem.is_vehicle(each, route.vehicle, route.number) for each in usual)
    overtime = max(minutes - max(vehicle.overtime_after, paid), 0.0)
    return CheckedRoute(route.vehicle, trips, cost, tuple(violations), route.number, minutes, overtime, changes)


def at_pace(problem: Problem, route: CheckedRoute, pace: float) -> tuple[CheckedTrip, ...]:
    """A route's trips if every drive took ``pace`` times as long, and no trip left before it is planned to."""
    calls = [[(call.visit, call.quantities) for call in trip.calls] for trip in route.trips]
    return Drive(problem, Route.of(route.vehicle, calls)).at_pace(pace, route.trips)


def may_split(problem: Problem, index: int) -> bool:
    """Whether the visit of this index may be divided among trips."""
    visit = problem.visits[index]
    if problem.split == "never" or sum(map(pieces_of, visit.lines)) < 2:
        return False
    if problem.split == "when_cheaper":
        return True
    kinds = [at for at, kind in enumerate(problem.vehicles) if kind.count]
    kinds = [at for at in kinds if visit.allowed is None or at in visit.allowed]
    roomy = [at for at in kinds if holds(problem, problem.vehicles[at], visit.load, visit.cold, visit.collect)]
    if len(roomy) in (0, len(kinds)):
        return len(roomy) < len(kinds)
    alone = {at: check_route(problem, Route(at, (index,))).violations for at in kinds}
    able = {at for at in kinds if all(each.rule in ("load", "cabins") for each in alone[at])}
    return bool(able) and able.isdisjoint(roomy)


def cabins_needed(problem: Problem, vehicle: VehicleType, cold: Sequence[Amount]) -> list[float]:
    """For each temperature class, the cabins that take what its compartment does not. Infinite if there are none."""
    needed: list[float] = []
    for volume, fixed in zip(cold, vehicle.compartments, strict=True):
        if volume <= fixed:
            needed.append(int(problem.cabin_of_each_class and vehicle.cabins > 0 and not fixed))
        elif vehicle.cabins and vehicle.cabin_volume:
            whole, rest = divmod(volume - fixed, vehicle.cabin_volume)
            needed.append(int(whole) + (rest > 0))
        else:
            needed.append(math.inf)
    return needed


def holds(
    problem: Problem,
    vehicle: VehicleType,
    load: Sequence[Amount],
    cold: Sequence[Amount],
    collect: Sequence[Amount] = (),
) -> bool:
    """Whether the goods of one call fit on a trip: those to deliver, and then those to ``collect``."""
    amounts = (pair for goods in (load, collect) if goods for pair in zip(goods, vehicle.capacity, strict=True))
    fits = all(limit is None or amount <= limit for amount, limit in amounts)
    return fits and sum(cabins_needed(problem, vehicle, cold)) <= vehicle.cabins


def most_aboard(visits: Sequence[Visit], dimension: int) -> Amount:
    """The greatest load at any point of a trip to these visits, in one dimension."""
    leaving = sum(visit.load[dimension] for visit in visits)
    if not any(visit.collect for visit in visits):
        return leaving
    changes = ((visit.collect[dimension] if visit.collect else 0) - visit.load[dimension] for visit in visits)
    return max(accumulate(changes, initial=leaving))


def _trip_violations(problem: Problem, index: int, trip: CheckedTrip, visits: Sequence[Visit]) -> Iterator[Violation]:
    vehicle = problem.vehicles[index]
    for call, visit in zip(trip.calls, visits, strict=True):
        if visit.allowed is not None and index not in visit.allowed:
            yield Violation("access", index, visit=call.visit)
        if call.starts > call.window[1] + TOLERANCE:
            yield Violation("closes", index, call.starts, call.window[1], call.visit)
        elif visit.hours[vehicle.timetable].is_shut:
            yield Violation("shut", index, visit=call.visit)
    for dimension, capacity in enumerate(vehicle.capacity):
        if capacity is not None and (load := most_aboard(visits, dimension)) > capacity:
            yield Violation("load", index, float(load), float(capacity), dimension=dimension)
    cold = [sum(visit.cold[each] for visit in visits) for each in range(len(vehicle.compartments))]
    if (needed := sum(cabins_needed(problem, vehicle, cold))) > vehicle.cabins:
        yield Violation("cabins", index, needed, vehicle.cabins)
    if problem.deliveries_first:
        early = [any(one.collect) and (any(two.load) or not any(two.collect)) for one, two in pairwise(visits)]
        for at, call in enumerate(trip.calls):
            if (at == 0 and any(visits[0].collect)) or (at < len(early) and early[at]):
                yield Violation("sequence", index, visit=call.visit)


def _judge_parts(problem: Problem, index: int, made: Sequence[tuple[int, Call]]) -> tuple[list[Violation], Quantities]:
    """What the calls at one visit break, given with their types of vehicle, and the quantities that they leave."""
    lines = problem.visits[index].lines
    parts = [call.quantities for _, call in made if call.quantities is not None]
    rest = left_of(problem.visits[index], parts)
    if len(parts) < len(made) or min(rest, default=0) < 0:
        return [Violation("twice", vehicle, visit=index) for vehicle, _ in made[1:] or made], ()
    is_whole = len(made) == 1 and not any(rest)
    if is_whole or (may_split(problem, index) and is_in_pieces(lines, [*parts, *[rest] * any(rest)])):
        return [], rest
    return [Violation("parts", made[0][0], visit=index)], rest
