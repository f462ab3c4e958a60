"""Limits on a vehicle's day that follow from something else: the trips that it has made, or the stores' hours."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.routing.checker import CheckedTrip, holds
from solvers.routing.problem import Problem, VehicleType
from solvers.routing.rules import PENALTIES

_HAIR_MINUTES = 0.01  # a day timed to arrive just at closing would be late by the kernels' rounding


def rest_of_day(vehicle: VehicleType, trips: Sequence[CheckedTrip], earlier: float = 0.0) -> VehicleType | None:
    """One ``vehicle`` as it is after its first ``trips``, or None if it can make no more.

    The trips must end at its depot: check them with ``returns=True, end_depot=None``. They use up trips, km, stops,
    hours and the hours before overtime, and the break if it is among them. They count as made ``earlier`` by so many
    minutes. To keep who it is, give the answer its ``numbers`` and ``stands_for``.
    """
    began, starts = trips[0].departs - earlier, trips[-1].ends + vehicle.reload - earlier
    totals = {each.limit: each.spent for each in PENALTIES if each.limit}
    left = {
        name: getattr(vehicle, name) - sum(getattr(trip, spent) for trip in trips) for name, spent in totals.items()
    }
    taken = [ends - earlier for trip in trips for _, ends in trip.breaks]
    ends = min(vehicle.ends, began + vehicle.max_minutes, *(each + vehicle.break_after for each in taken))
    is_spent = not all(amount >= 0 for amount in left.values())  # NaN too, after a leg that cannot be driven
    if is_spent or left["max_stops"] < 1 or len(trips) >= vehicle.max_trips or starts > min(ends, vehicle.depot_closes):
        return None
    rest = replace(vehicle, count=1, per_day=0, max_trips=vehicle.max_trips - len(trips), **left)
    rest = replace(rest, starts=starts, usual_start=0, ends=ends, max_minutes=math.inf)
    if taken or (math.isfinite(vehicle.break_to) and trips[0].departs >= vehicle.break_from):
        rest = replace(rest, break_minutes=0.0)
    return replace(rest, began=began) if rest.has_break or rest.per_overtime_hour else rest


def without_night_starts(problem: Problem) -> tuple[Problem, dict[int, float]]:
    """Hold vehicles to their ``usual_start``, unless a straight drive from then reaches some visit too late.

    Then they may leave as early as the earliest such drive needs. Returns the problem with ``starts`` raised, and for
    each such visit's index the departure that it needs. A visit that is too late even from ``starts`` needs none.
    """
    loose = {at: kind for at, kind in enumerate(problem.vehicles) if kind.usual_start > kind.starts}
    places, needs = [visit.place for visit in problem.visits], dict[int, list[tuple[bool, float, bool]]]()
    for at, kind in loose.items():
        driving = problem.networks[kind.network].legs(np.full(len(places), kind.depot), places)[1].tolist()
        for index, visit in enumerate(problem.visits if kind.count else ()):
            hours = visit.hours[kind.timetable]
            departs = hours.closes - driving[index]
            if departs >= max(kind.starts, hours.ready) and (visit.allowed is None or at in visit.allowed):
                has_room = holds(problem, kind, visit.load, visit.cold, visit.collect)
                needs.setdefault(index, []).append((has_room, departs, departs < kind.usual_start))
    early = {index: departs for index, each in needs.items() for _, departs, is_early in [max(each)] if is_early}
    first = min(early.values(), default=math.inf) - _HAIR_MINUTES
    vehicles = (
        replace(kind, starts=max(kind.starts, min(kind.usual_start, first))) if at in loose else kind
        for at, kind in enumerate(problem.vehicles)
    )
    return replace(problem, vehicles=tuple(vehicles)), early
