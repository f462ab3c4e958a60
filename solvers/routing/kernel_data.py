"""A problem as the kernels' arrays, in ticks and typical legs, and their giant tours as routes again."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Array, Floats, Ints
from solvers.routing.kernels.layout import FEATURES, HOURS, NO_LIMIT, NO_WAY, VEHICLE_TYPE, ProblemData
from solvers.routing.kernels.tours import find_neighbours
from solvers.routing.matrices import Tables, build_tables, local_order, ticks_down, ticks_up
from solvers.routing.problem import RELOAD, Amount, Hours, Problem, Route, VehicleType, Visit
from solvers.routing.rules import EXCESS_DISTANCE, PENALTIES

Tour = NDArray[np.int32]  # for each route: -1 - its kind, then its nodes

FAR_FIRST = 0  # the row of ProblemData.orders that sorts so
_NEIGHBOURS = 100
_DISSATISFACTION_WEIGHT = 1e7  # typical legs for one customer's satisfaction: enough to put it before any cost


@dataclass(frozen=True)
class Packed:
    """A day, with what is needed to read its answers."""

    day: ProblemData
    visits: Ints  # the visit that each stop is
    vehicles: list[int]  # the vehicle type that each kind is
    money: float  # of one unit of cost
    ticks_per_minute: float

    @property
    def stops(self) -> int:
        return len(self.visits)

    def routes(self, tour: Tour) -> tuple[Route, ...]:
        visit = [*self.visits.tolist(), *[RELOAD] * (len(self.day.demand) - self.stops)]
        found = (
            Route(self.vehicles[-1 - route[0]], tuple(visit[node] for node in route[1:].tolist()))
            for route in routes_of(tour)
        )
        return tuple(sorted(found, key=lambda route: (route.vehicle, route.visits)))

    def tour(self, routes: Sequence[Route]) -> Tour:
        """The reverse of ``routes``, without those of vehicle types that have no vehicle."""
        stop, nodes = np.argsort(self.visits).tolist(), []
        for route in routes:
            if route.vehicle in self.vehicles and route.trips:
                kind = self.vehicles.index(route.vehicle)
                for number, trip in enumerate(route.trips):
                    nodes += [
                        self.day.vehicle_types["depot"][kind] if number else -1 - kind,
                        *(stop[visit] for visit in trip),
                    ]
        return np.array(nodes, np.int32)


def routes_of(tour: Tour) -> list[Tour]:
    return np.split(tour, np.flatnonzero(tour < 0))[1:]


def pack(problem: Problem, pulse: Callable[[], None] = lambda: None) -> Packed:
    """Pack a problem that has a visit and a vehicle. ``pulse`` is called often, and may raise to give up."""
    in_use = [index for index, vehicle in enumerate(problem.vehicles) if vehicle.count]
    vehicles = [problem.vehicles[index] for index in in_use]
    order = local_order(problem.networks[0], np.array([visit.place for visit in problem.visits]))
    visits = [problem.visits[index] for index in order]
    depots = sorted({vehicle.depot for vehicle in vehicles})
    stops, nodes = len(visits), len(visits) + len(depots) + 1
    timed = _is_timed(problem, vehicles)
    tables = build_tables(problem.networks, np.array([*(visit.place for visit in visits), *depots]), timed, pulse)
    demand, capacity, dimensions = _loads(visits, vehicles, nodes)
    allowed = np.ones((nodes, len(vehicles)), np.bool_)
    for stop, visit in enumerate(visits):
        if visit.allowed is not None:
            allowed[stop] = [index in visit.allowed for index in in_use]
        if any(each.is_shut for each in visit.hours):
            allowed[stop] &= [not visit.hours[vehicle.timetable].is_shut for vehicle in vehicles]
    ranks, level = np.unique([-visit.priority for visit in visits], return_inverse=True)
    hours = _hours(visits, nodes, tables.per_minute)
    vehicle_types = _vehicle_types(problem, vehicles, depots, allowed, tables)
    rules = np.zeros((), FEATURES)
    for name, value in {
        "stops": stops,
        "nowhere": nodes - 1,
        "dimensions": dimensions,
        "classes": demand.shape[1] - dimensions,
        "levels": len(ranks),
        "symmetric": all(network.is_symmetric for network in problem.networks),
        "timed": timed,
        "reloads": vehicle_types["max_trips"].max() > 1,
        "restricted": not allowed.all(),
        "mixed": len(set(vehicle_types["family"])) < len(vehicle_types),
        "cabin_of_each_class": problem.cabin_of_each_class,
        "dissatisfaction_weight": _DISSATISFACTION_WEIGHT * (problem.objective == "satisfaction"),
    }.items():
        rules[name] = value
    day = ProblemData(
        rules=rules,
        vehicle_types=vehicle_types,
        distance=tables.distance,
        duration=tables.duration,
        hours=hours,
        demand=demand,
        capacity=capacity,
        load_scale=_load_scale(demand[:stops], dimensions),
        allowed=allowed,
        alone=np.zeros((stops, len(vehicle_types))),
        level=level.astype(np.float64),
        neighbours=np.zeros((stops, min(stops, _NEIGHBOURS)), np.uint16),
        orders=np.zeros((0, stops)),
    )
    for first in range(0, stops, 200):
        find_neighbours(day, first, min(first + 200, stops), np.zeros(_NEIGHBOURS))
        pulse()
    money = _rescale_costs(day)
    return Packed(replace(day, orders=_insertion_orders(day)), order, in_use, money, tables.per_minute)


def _is_timed(problem: Problem, vehicles: Sequence[VehicleType]) -> bool:
    limits = (limit for vehicle in vehicles for limit in (vehicle.ends, vehicle.depot_closes, vehicle.max_minutes))
    closing = (hours.closes for visit in problem.visits for hours in visit.hours)
    paid = any(vehicle.per_hour for vehicle in vehicles)
    return paid or problem.objective == "satisfaction" or any(map(math.isfinite, (*limits, *closing)))


def _loads(visits: Sequence[Visit], vehicles: Sequence[VehicleType], nodes: int) -> tuple[Floats, Floats, int]:
    """Demands and capacities in whole ticks, without the dimensions in which no vehicle can be full."""
    demands, capacities = [], []
    for dimension in range(len(visits[0].load)):
        amounts = [visit.load[dimension] for visit in visits]
        limits, total = [vehicle.capacity[dimension] for vehicle in vehicles], sum(amounts)
        if any(limit is not None and limit < total for limit in limits):
            scale = _exact_scale(total)
            demands.append([math.ceil(amount * scale) for amount in amounts])
            capacities.append(
                [NO_LIMIT if limit is None else math.floor(min(limit, total) * scale) for limit in limits]
            )
    dimensions = len(demands)
    scale = _cold_scale(visits)
    for each in range(len(visits[0].cold)):
        demands.append([math.ceil(visit.cold[each] * scale) for visit in visits])
        capacities.append([math.floor(vehicle.compartments[each] * scale) for vehicle in vehicles])
    demand, capacity = np.zeros((nodes, len(demands))), np.zeros((len(vehicles), len(demands)))
    for dimension, (amounts_in_ticks, limits_in_ticks) in enumerate(zip(demands, capacities, strict=True)):
        demand[: len(visits), dimension], capacity[:, dimension] = amounts_in_ticks, limits_in_ticks
    return demand, capacity, dimensions


def _exact_scale(total: Amount) -> Decimal:
    """The finest power of ten at which any sum of these loads is still exact in a float."""
    return Decimal(10) ** (13 - Decimal(total).adjusted())


def _cold_scale(visits: Sequence[Visit]) -> Decimal:
    return _exact_scale(sum(volume for visit in visits for volume in visit.cold))


def _load_scale(demand: Floats, dimensions: int) -> Floats:
    typical = demand.mean(axis=0)
    typical[dimensions:] = typical[dimensions:].sum()
    return np.asarray(1 / np.maximum(typical, 1.0))


def _hours(visits: Sequence[Visit], nodes: int, scale: float) -> Array:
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


def _vehicle_types(
    problem: Problem, vehicles: Sequence[VehicleType], depots: list[int], allowed: Array, tables: Tables
) -> Array:
    def each(name: str) -> Floats:
        return np.array([getattr(vehicle, name) for vehicle in vehicles], np.float64)

    stops = len(problem.visits)
    types = np.zeros(len(vehicles), VEHICLE_TYPE)
    types["depot"] = [stops + depots.index(vehicle.depot) for vehicle in vehicles]
    types["end"] = np.where(each("returns"), types["depot"], stops + len(depots))
    types["table"], types["timetable"] = each("network"), each("timetable")
    types["max_trips"] = np.minimum(each("max_trips"), stops)
    for name in ("starts", "usual_start", "reload"):
        types[name] = ticks_up(each(name), tables.per_minute)
    ends = np.minimum(each("ends"), np.where(each("returns"), each("depot_closes"), np.inf))
    for name, minutes in (
        ("ends", ends),
        ("depot_closes", each("depot_closes")),
        ("max_duration", each("max_minutes")),
    ):
        types[name] = np.minimum(ticks_down(minutes, tables.per_minute), NO_LIMIT)
    ticks = {"stops": 1.0, "minutes": tables.per_minute, "km": tables.per_km}
    for most, penalty in zip(types["most"].T, PENALTIES, strict=True):
        most[:] = (
            np.minimum(ticks_down(each(penalty.limit), ticks[penalty.unit]), NO_LIMIT) if penalty.limit else NO_LIMIT
        )
    if not all(network.is_complete for network in problem.networks):  # a missing leg makes any route too long
        types["most"][:, EXCESS_DISTANCE] = np.minimum(types["most"][:, EXCESS_DISTANCE], NO_WAY - 1)
    families: dict[bytes, int] = {}
    shapes = [types[kind].tobytes() + allowed[:, kind].tobytes() for kind in range(len(types))]
    types["family"] = [families.setdefault(shape, len(families)) for shape in shapes]
    scale = _cold_scale(problem.visits)
    types["count"] = np.minimum(each("count"), stops)
    types["cabin_volume"] = [math.floor(vehicle.cabin_volume * scale) for vehicle in vehicles]
    types["cabins"] = each("cabins") * (types["cabin_volume"] > 0)
    types["per_day"], types["per_trip"] = each("per_day"), each("per_trip")
    types["per_distance"], types["per_time"] = (
        each("per_km") / tables.per_km,
        each("per_hour") / 60 / tables.per_minute,
    )
    return types


def _rescale_costs(day: ProblemData) -> float:
    """Make a typical leg cost 1, so that the search is the same in any currency. Returns the money in that unit."""
    types, stops = day.vehicle_types, len(day.neighbours)
    here = np.arange(stops)[:, None]
    near = day.neighbours[:, 1:11] if stops > 1 else types["depot"][None, :]
    distance, duration = day.distance[0][here, near], day.duration[0][here, near]
    usable = (distance > 0) & (distance < NO_WAY)
    leg, driving = (max(float(table[usable].mean()), 1.0) if usable.any() else 1e4 for table in (distance, duration))
    running = float(np.mean(types["per_distance"] * leg + types["per_time"] * driving))
    money = running or 1e-4 * float(np.mean(types["per_day"] + types["per_trip"])) or 1.0
    for name in ("per_day", "per_trip", "per_distance", "per_time"):
        types[name] = [float(f"{rate / money:.11e}") for rate in types[name]]
    # Of two plans that cost the same the shorter is better, and a search needs that slope even if km are free.
    types["per_distance"] = np.maximum(types["per_distance"], (1e-7 if running else 1) / leg)
    day.rules["slowness"] = driving / leg
    day.rules["pause"] = driving + day.hours["service"][0, :stops].mean()
    typical = {"stops": 1.0, "minutes": day.rules["pause"], "km": leg}
    day.rules["step"] = [penalty.step * typical[penalty.unit] for penalty in PENALTIES]
    return money if running else money * bool(types["per_day"].any() or types["per_trip"].any())


def _insertion_orders(day: ProblemData) -> Floats:
    """Far first, near first, large first and so on. An order is repeated to be chosen more often."""
    stops = len(day.neighbours)
    size = day.demand[:stops] @ day.load_scale
    away = day.distance[0][day.vehicle_types["depot"], :stops].min(axis=0).astype(np.float64)
    orders = [-away, -away, away] + [-size] * 4
    hours = day.hours[0, :stops]
    if np.ptp(hours["closes"]) or np.ptp(hours["opens"]):
        orders += [hours["closes"] - hours["opens"], hours["opens"], -hours["closes"]] * 2
    return np.array(orders)
