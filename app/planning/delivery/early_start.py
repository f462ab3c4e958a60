"""When vehicles with no given start may leave: at 08:00, unless a store cannot be reached in time from then.

Times are minutes from midnight.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from solvers.routing.checker import TOLERANCE, holds
from solvers.routing.problem import Problem

HAIR_MINUTES = 0.01  # a day timed to arrive just at closing would be late by the kernels' rounding


def with_first_departures(problem: Problem) -> tuple[Problem, dict[int, float]]:
    """The problem with a start for each type that has only a usual one, and the visits that make some start earlier.

    Such a visit is one that no vehicle of these, fit to take it, reaches in time by a straight drive from its usual
    start. It is given with the earliest departure that such a drive needs.
    """
    open_types = [at for at, kind in enumerate(problem.vehicles) if kind.usual_start]
    needs = {at: dict(_last_departures(problem, at)) for at in open_types}
    in_time: dict[int, list[int]] = {}
    for at, own in needs.items():
        for visit, minute in own.items():
            if minute + TOLERANCE >= problem.vehicles[at].usual_start:
                in_time.setdefault(visit, []).append(at)

    def is_reached(visit: int) -> bool:
        goods = problem.visits[visit]
        return any(holds(problem, problem.vehicles[at], goods.load, goods.cold) for at in in_time.get(visit, ()))

    vehicles, early = list(problem.vehicles), dict[int, float]()
    for at, own in needs.items():
        usual = vehicles[at].usual_start
        late = {visit: minute for visit, minute in own.items() if minute + TOLERANCE < usual and not is_reached(visit)}
        starts = min((max(minute - HAIR_MINUTES, 0) for minute in late.values()), default=usual)
        vehicles[at] = replace(vehicles[at], starts=starts)
        early |= {visit: min(minute, early.get(visit, usual)) for visit, minute in late.items()}
    return replace(problem, vehicles=tuple(vehicles)), early


def _last_departures(problem: Problem, vehicle: int) -> Iterator[tuple[int, float]]:
    """For each visit with a closing time that the type could meet: the last departure for a straight drive to it."""
    kind = problem.vehicles[vehicle]
    closing = [
        (at, visit.place, hours)
        for at, visit in enumerate(problem.visits if kind.count else ())
        if (hours := visit.hours[kind.timetable]).opens <= hours.closes < math.inf
        and (visit.allowed is None or vehicle in visit.allowed)
    ]
    minutes = problem.networks[kind.network].legs(kind.depot, [place for _, place, _ in closing])[1]
    for (at, _, hours), drive in zip(closing, minutes.tolist(), strict=True):
        if hours.closes - drive >= hours.ready:
            yield at, hours.closes - drive
