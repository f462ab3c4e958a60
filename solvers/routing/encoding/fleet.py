"""The kinds of vehicle that the kernels tell apart, and what each may do. Rates are still in money here."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from solvers.arrays import Array, Floats
from solvers.routing.encoding.matrices import Tables, ticks_down, ticks_up
from solvers.routing.kernels.layout import NO_LIMIT, NO_WAY, VEHICLE_TYPE
from solvers.routing.problem import Problem, Visit
from solvers.routing.rules import EXCESS_DISTANCE, PENALTIES


class Kind(NamedTuple):
    """Vehicles of one type: a single one that is some visit's usual vehicle, or with ``number`` 0 all the others."""

    vehicle: int
    number: int
    vehicles: int


def kinds_of(problem: Problem) -> list[Kind]:
    named = {visit.usual for visit in problem.visits if visit.usual and problem.change_cost}
    kinds = []
    for index, vehicle in enumerate(problem.vehicles):
        origin = index if vehicle.stands_for is None else vehicle.stands_for
        own = sorted(number for wanted, number in named if wanted == origin and number in vehicle.own_numbers)
        kinds += [*(Kind(index, number, 1) for number in own), Kind(index, 0, vehicle.count - len(own))]
    return [kind for kind in kinds if kind.vehicles]


def allowed_calls(problem: Problem, kinds: Sequence[Kind], visits: Sequence[Visit], nodes: int) -> Array:
    """``ProblemData.allowed``. No vehicle may call where it finds no window."""
    allowed = np.ones((nodes, len(kinds)), np.bool_)
    timetables = [problem.vehicles[kind.vehicle].timetable for kind in kinds]
    for stop, visit in enumerate(visits):
        if visit.allowed is not None:
            allowed[stop] = [kind.vehicle in visit.allowed for kind in kinds]
        if any(each.opens > each.closes for each in visit.hours):
            allowed[stop] &= [visit.hours[each].opens <= visit.hours[each].closes for each in timetables]
    return allowed


def change_costs(problem: Problem, kinds: Sequence[Kind], visits: Sequence[Visit], nodes: int) -> Floats:
    """[node, kind]: for a call by another vehicle than the usual one."""
    costs = np.zeros((nodes, len(kinds)))
    for stop, visit in enumerate(visits if problem.change_cost else ()):
        if visit.usual:
            costs[stop] = [not problem.is_vehicle(visit.usual, kind.vehicle, kind.number) for kind in kinds]
    return costs * problem.change_cost


def vehicle_types_of(
    problem: Problem, kinds: Sequence[Kind], stops: int, depots: list[int], tables: Tables, cold_scale: Decimal
) -> Array:
    """``ProblemData.vehicle_types``, but for their families. The nodes of ``depots`` follow so many ``stops``."""
    vehicles = [problem.vehicles[kind.vehicle] for kind in kinds]

    def each(name: str) -> Floats:
        return np.array([getattr(vehicle, name) or 0 for vehicle in vehicles], np.float64)

    types = np.zeros(len(vehicles), VEHICLE_TYPE)
    types["depot"] = [stops + depots.index(vehicle.depot) for vehicle in vehicles]
    last = [stops + depots.index(each.depot if each.end_depot is None else each.end_depot) for each in vehicles]
    types["end"] = np.where(each("returns"), last, stops + len(depots))
    types["table"], types["timetable"] = each("network"), each("timetable")
    types["max_trips"] = np.minimum(each("max_trips"), stops)
    types["under_way"], rests = [vehicle.began is not None for vehicle in vehicles], each("has_break") > 0
    for name in ("starts", "usual_start", "reload", "began"):
        types[name] = ticks_up(each(name), tables.per_minute)
    for name, field in (("break_duration", "break_minutes"), ("break_from", "break_from")):
        types[name] = ticks_up(np.where(rests, each(field), 0), tables.per_minute)
    types["break_from"] *= np.isfinite(each("break_to"))
    for name, minutes in (
        ("ends", np.minimum(each("ends"), np.where(each("comes_home"), each("depot_closes"), np.inf))),
        ("depot_closes", each("depot_closes")),
        ("max_duration", each("max_minutes")),
        ("break_to", np.where(rests, each("break_to"), np.inf)),
        ("break_after", np.where(rests, each("break_after"), np.inf)),
    ):
        types[name] = np.minimum(ticks_down(minutes, tables.per_minute), NO_LIMIT)
    types["break_to"] = np.maximum(types["break_to"], types["break_from"])
    ticks = {"stops": 1.0, "minutes": tables.per_minute, "km": tables.per_km}
    for most, penalty in zip(types["most"].T, PENALTIES, strict=True):
        most[:] = (
            np.minimum(ticks_down(each(penalty.limit), ticks[penalty.unit]), NO_LIMIT) if penalty.limit else NO_LIMIT
        )
    if tables.has_gaps:  # a missing leg makes any route too long
        types["most"][:, EXCESS_DISTANCE] = np.minimum(types["most"][:, EXCESS_DISTANCE], NO_WAY - 1)
    types["count"] = [min(kind.vehicles, stops) for kind in kinds]
    types["cabin_volume"] = [math.floor(vehicle.cabin_volume * cold_scale) for vehicle in vehicles]
    types["cabins"] = each("cabins") * (types["cabin_volume"] > 0)
    types["per_day"], types["per_trip"] = each("per_day"), each("per_trip")
    types["per_distance"] = each("per_km") / tables.per_km
    types["per_time"] = each("per_hour") / 60 / tables.per_minute
    types["per_overtime"] = each("per_overtime_hour") / 60 / tables.per_minute
    types["overtime_after"] = np.minimum(each("overtime_after") * tables.per_minute, NO_LIMIT)
    return types


RATES = ("per_day", "per_trip", "per_distance", "per_time", "per_overtime")


def families_of(types: Array, allowed: Array, surcharge: Floats) -> list[int]:
    """A number for each kind, shared by those that differ only in capacity and rates."""
    plain, families = types.copy(), dict[bytes, int]()
    for name in (*RATES, "overtime_after", "count", "cabins", "cabin_volume"):
        plain[name] = 0
    shapes = (plain[at].tobytes() + allowed[:, at].tobytes() + surcharge[:, at].tobytes() for at in range(len(types)))
    return [families.setdefault(shape, len(families)) for shape in shapes]
