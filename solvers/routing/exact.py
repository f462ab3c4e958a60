"""The proven optimum of a very small day: the best route of each set of stops, then dynamic programming."""

import math

import numpy as np

from solvers.arrays import Array
from solvers.routing.kernel_data import Tour
from solvers.routing.kernels.exhaustive import add_vehicle, best_routes
from solvers.routing.kernels.layout import WALL, ProblemData
from solvers.routing.search_state import HARD_LIMITS, NO_TOUR, SearchState, courier_cost, required
from solvers.stopping import Clock

_MOST_STOPS = 9
_MOST_ROUTES = 1_200_000  # about a third of a second
_INTRICATE_ROUTE = 3  # plain ones, in time


def is_small(day: ProblemData, stops: int) -> bool:
    """Whether trying every route is quick."""
    if stops > _MOST_STOPS or len(day.vehicle_types) > 1000 or day.rules["splits"]:
        return False
    routes = sum(
        math.perm(stops, size) * math.comb(size - 1, reloads)
        for trips in day.vehicle_types["max_trips"].tolist()
        for size in range(1, stops + 1)
        for reloads in range(min(trips, size))
    )
    return routes * (_INTRICATE_ROUTE if day.rules["intricate"] else 1) <= _MOST_ROUTES


def best_tour(day: ProblemData, stops: Array, clock: Clock) -> tuple[Tour, bool] | None:
    """The best plan for ``stops`` and whether that is proven, or None if cancelled on the way.

    It is not where satisfaction is only estimated, or where not every way through a route's windows could be kept.
    """
    scratch, sets = SearchState(day, 0), 1 << len(stops)
    scratch.load(NO_TOUR, HARD_LIMITS)
    total = np.full(sets, WALL)
    total[0] = 0
    vehicles = []
    for kind, count in enumerate(day.vehicle_types["count"]):
        objective, routes = np.full(sets, WALL), np.zeros((sets, 2 * len(stops) + 1), np.int32)
        for first in range(len(stops)):
            if clock.cancelled:
                return None
            best_routes(day, scratch.work, kind, stops, first, objective, routes)
        for _ in range(min(count, len(stops))):
            share = np.zeros(sets, np.int64)
            add_vehicle(total, objective, share)
            vehicles.append((kind, routes, share))

    def rank(chosen: int) -> tuple[list[int], float]:
        left = stops[chosen >> np.arange(len(stops)) & 1 == 0]
        levels = day.level[required(day, left)].tolist()
        return [levels.count(level) for level in sorted(set(day.level[stops]))], total[chosen] + courier_cost(day, left)

    chosen, tour = min(np.flatnonzero(total < WALL).tolist(), key=rank), []
    for kind, routes, share in reversed(vehicles):
        if part := share[chosen]:
            tour += [-1 - kind, *routes[part, 1 : routes[part, 0] + 1]]
            chosen ^= part
    is_estimate = day.rules["intricate"] and day.rules["dissatisfaction_weight"] > 0
    return np.array(tour, np.int32), not (is_estimate or scratch.work.now.crowded[0])
