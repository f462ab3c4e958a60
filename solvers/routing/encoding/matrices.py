"""Distance and duration matrices in whole ticks, up to 60,000 to a km or a minute. Stops go in Morton order."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Floats, Ints
from solvers.routing.kernels.layout import NO_WAY
from solvers.routing.network import Network
from solvers.routing.problem import Visit

_BLOCK = 60_000  # legs worked out at a time, few enough to stay in the processor's cache
_FINEST_TICKS = 60_000  # to a km or a minute: holds seconds and three decimals exactly
_SLACK = 2.4e-4  # km or minutes: under half of what the checker tolerates


class Tables(NamedTuple):
    distance: NDArray[np.int32]  # [network, from, to]
    duration: NDArray[np.int32]  # the same array where minutes are km, or where time does not matter
    per_km: float  # ticks
    per_minute: float
    has_gaps: bool  # whether a leg may be NO_WAY


def ticks_up(values: Floats, scale: float) -> Floats:
    """Rounds up, so that what meets a limit in ticks also meets it in fact."""
    return np.ceil(values * scale - 1e-5)


def ticks_down(values: Floats, scale: float) -> Floats:
    """For limits. A little slack lets legs that add up to a limit exactly meet it, though each was rounded up."""
    return np.floor((values + _SLACK) * scale)


def build_tables(
    networks: Sequence[Network], places: Ints, timed: bool, barred: bool, pulse: Callable[[], None]
) -> Tables:
    """Tables over these places and a last node that is no distance from any. ``pulse`` is called now and then.

    ``barred`` says that some legs are going to be struck out.
    """
    size, has_gaps = len(places), barred or not all(network.is_complete for network in networks)
    longest_km, longest_minutes = np.max([network.longest() for network in networks], axis=0)
    # Where legs are missing, a route is known to use one by its length, so no real route may be as long.
    per_km = _scale(longest_km * (2 * size if has_gaps else 1))
    shared = not timed or (not has_gaps and all(network.minutes_are_km for network in networks))
    per_minute = per_km if shared else _scale(longest_minutes)
    distance = np.zeros((len(networks), size + 1, size + 1), np.int32)
    duration = distance if shared else np.zeros(distance.shape, np.int32)
    rows = max(_BLOCK // size, 1)
    for index, network in enumerate(networks):
        for first in range(0, size, rows):
            block = slice(first, min(first + rows, size))
            km, minutes = network.legs(places[block, None], places[None, :])
            distance[index, block, :size] = np.minimum(ticks_up(km, per_km), NO_WAY)
            if not shared:
                duration[index, block, :size] = np.where(np.isinf(km), 0, ticks_up(minutes, per_minute))
            pulse()
    return Tables(distance, duration, per_km, per_minute, has_gaps)


def bar_early_collections(tables: Tables, visits: Sequence[Visit]) -> None:
    """Strike out the legs from a depot to a collection, and from a collection to anything but another."""
    collects = np.array([any(visit.collect) for visit in visits])
    delivers = np.array([any(visit.load) for visit in visits]) | ~collects
    for distance in tables.distance[:, :-1, : len(visits)]:
        distance[len(visits) :, collects] = NO_WAY
        distance[np.ix_(np.flatnonzero(collects), np.flatnonzero(delivers))] = NO_WAY


def local_order(network: Network, places: Ints) -> Ints:
    """An order in which near places are mostly near each other, which keeps the tables' busy parts in the cache."""
    points = network.grid if network.degrees is None else network.degrees
    if points is None:
        return np.arange(len(places))
    cells = np.argsort(np.argsort(points[places], axis=0, kind="stable"), axis=0) * 1024 // len(places)
    code = sum(((cells[:, axis] >> bit) & 1) << (2 * bit + axis) for bit in range(10) for axis in range(2))
    return np.argsort(code, kind="stable")


def _scale(longest: float) -> float:
    room = (NO_WAY / 4) / (max(longest, 1.0) * _FINEST_TICKS)
    return float(_FINEST_TICKS * 10.0 ** min(math.floor(math.log10(room)), 0))
