"""Presolve: finds the stops that no plan can serve, by single-stop routes and shortest-path bounds, in ticks."""

from collections.abc import Callable

import numpy as np

from solvers.arrays import Array, Floats
from solvers.routing.kernels.layout import NO_LIMIT, NO_WAY, NOW, WALL, ProblemData
from solvers.routing.kernels.tours import price_alone
from solvers.routing.rules import EXCESS_DISTANCE, EXCESS_STOPS
from solvers.routing.search_state import SearchState


def servable_stops(day: ProblemData, shortcuts: bool, pulse: Callable[[], None]) -> Array:
    """Fill ``day.alone``, and return the stops worth trying. A visit that may be split needs room for each piece.

    With ``shortcuts``, the way through other stops may be shorter than the direct one, or the only one.
    """
    scratch, ways = SearchState(day, 0), dict[tuple[int, int], list[Floats]]()
    parts = day.parts[: len(day.alone)]
    is_first = parts["first"] == np.arange(len(parts))

    def is_servable() -> Array:
        own, overloaded = scratch.day, np.zeros(day.alone.shape, np.bool_)
        for kind in range(len(day.vehicle_types)):
            price_alone(own, scratch.work, kind, overloaded)
            pulse()
        found: Array = np.asarray((own.alone < WALL).any(axis=1)) & is_first
        for kind, vehicle in enumerate(day.vehicle_types if shortcuts and (found != is_first).any() else ()):
            key = table, depot = vehicle["table"], vehicle["depot"]
            if key not in ways:
                distance, duration = day.distance[table], day.duration[table]
                pairs = ((distance, distance), (distance.T, distance.T), (duration, distance), (duration.T, distance.T))
                ways[key] = [_shortest(legs, drivable, depot, len(parts), pulse) for legs, drivable in pairs]
            found |= _within_reach(own, kind, *ways[key]) & day.allowed[: len(parts), kind] & ~overloaded[:, kind]
        return np.asarray(found & is_first)

    servable = is_servable()
    day.alone[:] = scratch.day.alone
    in_pieces = is_first & ~servable & (parts["count"] > 1)
    for line in range(parts["lines"][in_pieces].max(initial=0)):
        scratch.work.shares[NOW] = 0
        scratch.work.shares[NOW, (parts["share"] + np.minimum(line, parts["lines"] - 1))[in_pieces]] = 1
        in_pieces &= is_servable()
    return np.flatnonzero(servable | in_pieces)


def _within_reach(day: ProblemData, kind: int, out: Floats, back: Floats, there: Floats, home: Floats) -> Array:
    vehicle, returns = day.vehicle_types[kind], day.vehicle_types[kind]["end"] == day.vehicle_types[kind]["depot"]
    reachable: Array = (out + back * returns <= vehicle["most"][EXCESS_DISTANCE]) & (vehicle["most"][EXCESS_STOPS] > 0)
    if not day.rules["timed"]:
        return reachable
    hours = day.hours[vehicle["timetable"], : len(out)]
    leaves = np.maximum(vehicle["starts"], hours["ready"])
    starts, after = np.maximum(leaves + there, hours["opens"]), hours["service"] + home * returns
    reachable &= (starts <= hours["closes"]) & (starts + after <= vehicle["ends"])
    reachable &= (there + after <= vehicle["max_duration"]) & (leaves <= vehicle["depot_closes"])
    return reachable


def _shortest(legs: Array, distance: Array, depot: int, stops: int, pulse: Callable[[], None]) -> Floats:
    """Dijkstra's method from the depot to every stop, on a full table."""
    best, settled = np.full(stops, 2 * NO_LIMIT), np.zeros(stops, np.bool_)
    node, so_far = depot, 0.0
    for _ in range(stops):
        best = np.minimum(best, np.where(distance[node, :stops] < NO_WAY, so_far + legs[node, :stops], np.inf))
        node = int(np.where(settled, np.inf, best).argmin())
        settled[node], so_far = True, best[node]
        pulse()
    return best
