"""The plain checker: prices any plan and names the limits that it breaks. It shares no code with the kernels.

Distances are km, times are minutes from midnight, and costs are in the currency of the vehicles' rates.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Literal, NamedTuple

from solvers.routing.problem import Amount, Hours, Problem, Route, VehicleType

TOLERANCE = 5e-4  # km or minutes, for the rounding of legs; loads have none

Rule = Literal[
    "no_way", "access", "load", "cabins", "closes", "depot", "ends", "hours", "km", "trips", "fleet", "twice"
]


@dataclass(frozen=True, slots=True)
class Violation:
    """A broken limit, with the figure that breaks it.

    ``rule``: which limit.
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


class Call(NamedTuple):
    """A visit as driven. ``km`` and ``driving`` are from the place before."""

    visit: int
    km: float
    driving: float
    arrives: float
    starts: float
    leaves: float
    satisfaction: float


class CheckedTrip(NamedTuple):
    """From the depot and back: the calls, the km, and the minutes at which it departs and ends."""

    calls: tuple[Call, ...]
    km: float
    departs: float
    ends: float


@dataclass(frozen=True, slots=True)
class CheckedRoute:
    """One vehicle's day as driven: the index of its type, its trips, its cost and the limits that it breaks."""

    vehicle: int
    trips: tuple[CheckedTrip, ...]
    cost: float
    violations: tuple[Violation, ...]


@dataclass(frozen=True, slots=True)
class Report:
    """What a plan comes to.

    ``routes``: each route that has a visit, as driven.
    ``unplanned``: the indices of the visits that no route makes.
    ``violations``: every broken limit; none if the plan is feasible.
    ``cost``: in money; infinite if a leg cannot be driven.
    ``satisfaction``: the sum over the visits made, each from 0 to 1.
    """

    routes: tuple[CheckedRoute, ...]
    unplanned: tuple[int, ...]
    violations: tuple[Violation, ...]
    cost: float
    satisfaction: float


def check(problem: Problem, routes: Sequence[Route]) -> Report:
    """Drive ``routes`` on paper under the rules of ``problem``, and report their times, cost and violations."""
    checked = tuple(check_route(problem, route) for route in routes if route.trips)
    violations = [violation for route in checked for violation in route.violations]
    for vehicle, used in Counter(route.vehicle for route in checked).items():
        if used > problem.vehicles[vehicle].count:
            violations.append(Violation("fleet", vehicle, used, problem.vehicles[vehicle].count))
    served: set[int] = set()
    happiness = 0.0
    for route in checked:
        for call in chain.from_iterable(trip.calls for trip in route.trips):
            if call.visit in served:
                violations.append(Violation("twice", route.vehicle, visit=call.visit))
            served.add(call.visit)
            happiness += call.satisfaction
    unplanned = tuple(visit for visit in range(len(problem.visits)) if visit not in served)
    return Report(checked, unplanned, tuple(violations), sum(route.cost for route in checked), happiness)


def check_route(problem: Problem, route: Route) -> CheckedRoute:
    """Drive one vehicle's day, which has at least one visit."""
    vehicle = problem.vehicles[route.vehicle]
    drive = _Drive(problem, route.vehicle, route.trips)
    trips = drive.leaving_at(drive.departure())
    km, minutes = sum(trip.km for trip in trips), trips[-1].ends - trips[0].departs
    cost = vehicle.per_day + len(trips) * vehicle.per_trip + km * vehicle.per_km + minutes / 60 * vehicle.per_hour
    if not math.isfinite(km):
        cut_off = next((call.visit for trip in trips for call in trip.calls if math.isinf(call.km)), None)
        return CheckedRoute(route.vehicle, trips, math.inf, (Violation("no_way", route.vehicle, visit=cut_off),))
    violations = [violation for trip in trips for violation in _trip_violations(problem, route.vehicle, trip)]
    limits: tuple[tuple[Rule, float, float], ...] = (
        ("depot", trips[-1].ends if vehicle.returns else trips[-1].departs, vehicle.depot_closes),
        ("ends", trips[-1].ends, vehicle.ends),
        ("hours", minutes, vehicle.max_minutes),
        ("km", km, vehicle.max_km),
        ("trips", len(trips), vehicle.max_trips),
    )
    violations += [Violation(rule, route.vehicle, got, most) for rule, got, most in limits if got > most + TOLERANCE]
    return CheckedRoute(route.vehicle, trips, cost, tuple(violations))


def at_pace(problem: Problem, route: CheckedRoute, pace: float) -> tuple[CheckedTrip, ...]:
    """A route's trips if every drive took ``pace`` times as long, and no trip left before it is planned to."""
    drive = _Drive(problem, route.vehicle, [[call.visit for call in trip.calls] for trip in route.trips])
    return drive.leaving_at(route.trips[0].departs, pace, route.trips)


def satisfaction(minute: float, satisfied_until: float, dissatisfied_from: float) -> float:
    """The Z-shaped curve of Lu and Wang (2018), equation 15."""
    if minute <= satisfied_until + TOLERANCE:
        return 1.0
    if minute >= dissatisfied_from:
        return 0.0
    x = (minute - satisfied_until) / (dissatisfied_from - satisfied_until)
    return 1 - 2 * x * x if x <= 0.5 else 2 * (1 - x) ** 2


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


def holds(problem: Problem, vehicle: VehicleType, load: Sequence[Amount], cold: Sequence[Amount]) -> bool:
    """Whether these goods fit on one trip."""
    fits = all(limit is None or amount <= limit for amount, limit in zip(load, vehicle.capacity, strict=True))
    return fits and sum(cabins_needed(problem, vehicle, cold)) <= vehicle.cabins


def _trip_violations(problem: Problem, index: int, trip: CheckedTrip) -> Iterator[Violation]:
    vehicle = problem.vehicles[index]
    visits = [problem.visits[call.visit] for call in trip.calls]
    for call, visit in zip(trip.calls, visits, strict=True):
        if visit.allowed is not None and index not in visit.allowed:
            yield Violation("access", index, visit=call.visit)
        if call.starts > (closes := visit.hours[vehicle.timetable].closes) + TOLERANCE:
            yield Violation("closes", index, call.starts, closes, call.visit)
    for dimension, capacity in enumerate(vehicle.capacity):
        if capacity is not None and (load := sum(visit.load[dimension] for visit in visits)) > capacity:
            yield Violation("load", index, float(load), float(capacity), dimension=dimension)
    cold = [sum(visit.cold[each] for visit in visits) for each in range(len(vehicle.compartments))]
    if (needed := sum(cabins_needed(problem, vehicle, cold))) > vehicle.cabins:
        yield Violation("cabins", index, needed, vehicle.cabins)


class _Drive:
    """One route's legs and hours, to be driven from one departure time or another."""

    def __init__(self, problem: Problem, vehicle: int, trips: list[list[int]]) -> None:
        self.problem, self.vehicle, self.trips = problem, problem.vehicles[vehicle], trips
        places = [self.vehicle.depot]
        for trip in self.trips:
            places += [*(problem.visits[visit].place for visit in trip), self.vehicle.depot]
        km, minutes = problem.networks[self.vehicle.network].legs(places[:-1], places[1:])
        if not self.vehicle.returns:
            km[-1] = minutes[-1] = 0
        self.legs: list[tuple[float, float]] = list(zip(km.tolist(), minutes.tolist(), strict=True))

    def hours(self, visit: int) -> Hours:
        return self.problem.visits[visit].hours[self.vehicle.timetable]

    def departure(self) -> float:
        """As late as shortens the day; for satisfaction, as early as the longest day allows."""
        vehicle = self.vehicle
        legs = iter(self.legs)
        busy = 0.0  # minutes since leaving, had there been no wait
        unhindered, latest = -math.inf, math.inf  # departures: the first with no wait, and the last that is in time
        for trip in self.trips:
            unhindered = max(unhindered, max(self.hours(visit).ready for visit in trip) - busy)
            latest = min(latest, vehicle.depot_closes - busy)
            for visit in trip:
                busy += next(legs)[1]
                unhindered = max(unhindered, self.hours(visit).opens - busy)
                latest = min(latest, self.hours(visit).closes - busy)
                busy += self.problem.visits[visit].service
            busy += next(legs)[1] + vehicle.reload
        ready = max(self.hours(visit).ready for visit in self.trips[0])
        earliest = max(vehicle.starts, ready, min(vehicle.usual_start, latest))
        shortest = max(earliest, min(unhindered, latest))
        if self.problem.objective == "cost":
            return shortest
        ends = max(earliest, unhindered) + busy - vehicle.reload
        return max(earliest, min(shortest, ends - vehicle.max_minutes))

    def leaving_at(self, now: float, pace: float = 1.0, planned: Sequence[CheckedTrip] = ()) -> tuple[CheckedTrip, ...]:
        """The trips, with each drive taking ``pace`` times as long, and none leaving before it is ``planned`` to."""
        trips: list[CheckedTrip] = []
        legs = iter(self.legs)
        for trip in self.trips:
            driven = [next(legs) for _ in range(len(trip) + 1)]
            if trips:
                now = max(now + self.vehicle.reload, *(self.hours(visit).ready for visit in trip))
                if self.problem.objective == "cost":  # a wait at the first door is better spent at the depot
                    now = max(now, min(self.hours(trip[0]).opens - driven[0][1], self.vehicle.depot_closes))
            now = max(now, planned[len(trips)].departs) if planned else now
            departs, calls = now, []
            for visit, (km, minutes) in zip(trip, driven, strict=False):
                hours = self.hours(visit)
                arrives = now + pace * minutes
                starts = max(arrives, hours.opens)
                now = starts + self.problem.visits[visit].service
                happiness = satisfaction(starts, hours.satisfied_until, hours.dissatisfied_from)
                calls.append(Call(visit, km, minutes, arrives, starts, now, happiness))
            now += pace * driven[-1][1]
            trips.append(CheckedTrip(tuple(calls), sum(km for km, _ in driven), departs, now))
        return tuple(trips)
