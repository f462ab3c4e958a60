"""The nearest-neighbour plan that savings are measured against. The largest vehicle is filled first."""

from collections.abc import Callable

import numpy as np

from solvers.arrays import Array
from solvers.routing.kernel_data import Tour
from solvers.routing.kernels.layout import ProblemData
from solvers.routing.kernels.nearest import extend_by_nearest
from solvers.routing.search_state import SearchState

_STOPS_A_CALL = 10


def largest_first(day: ProblemData) -> list[int]:
    """The vehicle types by the typical stops that they hold, and of equals the cheapest first."""
    dimensions = day.rules["dimensions"]
    room = day.capacity * day.load_scale
    holds = room[:, :dimensions].min(axis=1, initial=len(day.neighbours))
    if day.rules["classes"]:
        cabins = day.vehicle_types["cabins"] * day.vehicle_types["cabin_volume"] * day.load_scale[dimensions]
        holds = np.minimum(holds, room[:, dimensions:].sum(axis=1) + cabins)
    fixed = day.vehicle_types["per_day"] + day.vehicle_types["per_trip"]
    return [int(kind) for kind in np.lexsort((day.vehicle_types["per_distance"], fixed, -holds))]


def nearest_first(day: ProblemData, stops: Array, pulse: Callable[[], None]) -> Tour:
    """A feasible tour of as many of ``stops`` as fit. ``pulse`` is called often, and may raise to give up."""
    work = SearchState(day, 0).work
    waiting = np.zeros(len(day.neighbours), np.bool_)
    waiting[stops] = True
    tour: list[int] = []
    for kind in largest_first(day):
        for _ in range(day.vehicle_types[kind]["count"]):
            size = 0
            while (grown := extend_by_nearest(day, work, kind, size, waiting, _STOPS_A_CALL)) > size:
                size = grown
                pulse()
            if size == 0:
                break
            tour += [-1 - kind, *work.now.nodes[0, 1 : size + 1].tolist()]
    return np.array(tour, np.int32)
