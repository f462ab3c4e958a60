"""The stops' times, in ticks."""

import math
from collections.abc import Sequence

import numpy as np

from solvers.arrays import Array, Floats
from solvers.routing.encoding.matrices import ticks_down, ticks_up
from solvers.routing.kernels.layout import HOURS, NO_LIMIT
from solvers.routing.problem import Hours, Problem, VehicleType, Visit


def is_intricate(problem: Problem, vehicles: Sequence[VehicleType]) -> bool:
    """Whether a route's times can take more than one duration segment to work out."""
    has_closing = any(hours.closed for visit in problem.visits for hours in visit.hours)
    return has_closing or any(vehicle.has_break or vehicle.began is not None for vehicle in vehicles)


def is_timed(problem: Problem, vehicles: Sequence[VehicleType]) -> bool:
    """Whether time bears on what a plan may do or costs."""
    limits = (limit for vehicle in vehicles for limit in (vehicle.ends, vehicle.depot_closes, vehicle.max_minutes))
    closing = (hours.closes for visit in problem.visits for hours in visit.hours)
    paid = any(vehicle.per_hour or vehicle.per_overtime_hour for vehicle in vehicles)
    sought = problem.objective == "satisfaction" or problem.balance_allowance is not None
    return paid or sought or any(map(math.isfinite, (*limits, *closing)))


def hours_of(visits: Sequence[Visit], nodes: int, scale: float) -> Array:
    """``ProblemData.hours``, at ``scale`` ticks to a minute."""
    hours = np.zeros((len(visits[0].hours), nodes), HOURS)
    for timetable, row in enumerate(hours):
        given = [visit.hours[timetable] for visit in visits] + [Hours()] * (nodes - len(visits))
        opens, closes, ready, until, since = np.minimum(
            [(h.opens, h.closes, h.ready, h.satisfied_until, h.dissatisfied_from) for h in given], NO_LIMIT / scale
        ).T
        row["opens"], row["ready"] = ticks_up(opens, scale), ticks_up(ready, scale)
        row["closes"] = np.maximum(ticks_down(closes, scale), row["opens"])
        row["satisfied_until"] = ticks_down(until, scale)
        row["fading"] = 1 / np.maximum((since - until) * scale, 1.0)
        row["service"][: len(visits)] = ticks_up(np.array([visit.service for visit in visits], float), scale)
    return hours


def windows_of(visits: Sequence[Visit], hours: Array, scale: float) -> Floats:
    """``ProblemData.windows``, of visits that have these ``hours``."""
    most = 1 + max(len(each.closed) for visit in visits for each in visit.hours)
    windows = np.full((len(hours), len(visits), most + 1, 2), NO_LIMIT)
    windows[:, :, 0, 0], windows[:, :, 0, 1] = hours["opens"][:, : len(visits)], hours["closes"][:, : len(visits)]
    for stop, visit in enumerate(visits if most > 1 else ()):
        for timetable, each in enumerate(visit.hours):
            if each.closed:
                opens, closes = np.minimum(each.windows, NO_LIMIT / scale).T
                own = windows[timetable, stop, : len(opens)]
                own[:, 0] = ticks_up(opens, scale)
                own[:, 1] = np.maximum(ticks_down(closes, scale), own[:, 0])
    return windows
