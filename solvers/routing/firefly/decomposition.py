"""Spatial decomposition by recursive bisection: regions of near routes, searched on several cores or in the cache."""

from typing import NamedTuple

import numpy as np

from solvers.arrays import Array
from solvers.routing.kernel_data import Tour
from solvers.routing.kernels.layout import ProblemData


class Region(NamedTuple):
    routes: Array  # their numbers in the whole tour
    tour: Tour
    unplanned: Array
    fleet: Array  # the vehicles of each kind that it may use, its own among them


def regions_of(day: ProblemData, tour: Tour, unplanned: Array, count: int, random: np.random.Generator) -> list[Region]:
    """At most ``count`` regions with about as many stops each, cut another way each time. They share the fleet."""
    fleet, vehicle_types = day.vehicle_types["count"], -1 - tour[tour < 0]
    if count == 1:
        return [Region(np.arange(len(vehicle_types)), tour, unplanned, fleet)]
    route_at = np.cumsum(tour < 0) - 1
    is_stop = (tour >= 0) & (tour < len(day.neighbours))
    # A piece is an unplanned stop, or a route with all those that it shares a visit with.
    group = np.arange(len(vehicle_types))
    if day.rules["splits"]:
        group = _groups(day.parts["first"][tour[is_stop]], route_at[is_stop], len(vehicle_types))
    groups_in_all = group.max(initial=-1) + 1
    stops = np.concatenate([tour[is_stop], unplanned])
    piece_of = np.concatenate([group[route_at[is_stop]], groups_in_all + np.arange(len(unplanned))])
    sizes = np.bincount(piece_of)

    def cut(pieces: Array, parts: int) -> list[Array]:
        if parts == 1 or len(pieces) == 1:
            return [np.sort(pieces)]
        inside = np.flatnonzero(_marked(pieces, len(sizes))[piece_of])
        one, other = stops[random.choice(inside, 2, replace=False)]
        side = day.distance[0, one, stops[inside]].astype(np.float64) - day.distance[0, other, stops[inside]]
        pieces = pieces[np.argsort(np.bincount(piece_of[inside], side)[pieces] / sizes[pieces], kind="stable")]
        so_far = np.cumsum(sizes[pieces])
        middle = 1 + int(np.abs(so_far[:-1] - so_far[-1] * (parts // 2) / parts).argmin())
        return cut(pieces[:middle], parts // 2) + cut(pieces[middle:], parts - parts // 2)

    groups = cut(np.arange(len(sizes)), count)
    spare = fleet - np.bincount(vehicle_types, minlength=len(fleet))
    turn = random.integers(len(groups), size=len(spare))
    regions = []
    for number, pieces in enumerate(groups):
        is_own = _marked(pieces, len(sizes))[group]
        routes = np.flatnonzero(is_own)
        share = (spare + (number + turn) % len(groups)) // len(groups)
        own = np.bincount(vehicle_types[routes], minlength=len(spare)) + share
        left = unplanned[pieces[pieces >= groups_in_all] - groups_in_all]
        regions.append(Region(routes, tour[is_own[route_at]], left, own))
    return regions


def _marked(chosen: Array, count: int) -> Array:
    marks = np.zeros(count, np.bool_)
    marks[chosen] = True
    return marks


def _groups(visits: Array, routes: Array, count: int) -> Array:
    """A number from 0 for each of ``count`` routes, shared by those that are linked by calls at the same visits."""
    group, order = np.arange(count), np.argsort(visits, kind="stable")
    for at in np.flatnonzero(np.diff(visits[order]) == 0):
        group[group == group[routes[order[at]]]] = group[routes[order[at + 1]]]
    return np.asarray(np.unique(group, return_inverse=True)[1])
