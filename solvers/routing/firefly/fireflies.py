"""Fireflies, and the threads on which they fly."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from operator import call
from queue import Empty, SimpleQueue
from typing import NamedTuple

import numpy as np

from solvers.routing.firefly.decomposition import Region, regions_of
from solvers.routing.kernel_data import Tour
from solvers.routing.kernels.layout import ROUTE, Array, ProblemData
from solvers.routing.search_state import HARD_LIMITS, NO_STOPS, SearchState, Solution
from solvers.routing.sisr_params import USUAL
from solvers.stopping import Clock

_MEMORY = 0.7  # how much of its earlier dimness a firefly keeps, as one flight's cost is mostly chance


@dataclass(kw_only=True)
class Firefly:
    """A plan in flight. Either it keeps every limit and may leave stops out, or it serves all and may break limits."""

    tour: Tour
    unplanned: Array
    weights: Array  # for each route and, last, for new ones; or HARD_LIMITS
    routes: Array  # the ROUTE record of each, after its last flight
    dimness: float | None = None  # its cost over the last flights
    best: Solution | None = None  # the best valid plan of its last flight
    guide: Array | None = None  # a brighter firefly
    attraction: float = 0.0

    @classmethod
    def at(cls, tour: Tour, weights: Array, unplanned: Array = NO_STOPS) -> "Firefly":
        if weights is not HARD_LIMITS:
            weights = np.tile(weights[-1], (int((tour < 0).sum()) + 1, 1))
        return cls(tour=tour, unplanned=unplanned, weights=weights, routes=np.zeros(0, ROUTE))

    @property
    def is_strict(self) -> bool:
        return self.weights is HARD_LIMITS


class RoundParams(NamedTuple):
    """What the flights of one round have in common."""

    steps: int  # in each region
    temperature: float
    sorrow_temperature: float
    broken_share: float  # of routes that may break a limit at a time


class _RegionResult(NamedTuple):
    tour: Tour
    unplanned: Array
    weights: Array
    routes: Array
    best: Solution | None


class WorkerPool:
    """Flies fireflies on a pool of threads. A flight's luck does not depend on which thread takes it."""

    def __init__(self, day: ProblemData, clock: Clock, threads: int, random: np.random.Generator) -> None:
        self.day, self.clock, self.random = day, clock, random
        self._threads = ThreadPoolExecutor(threads) if threads > 1 else None
        self._idle: SimpleQueue[SearchState] = SimpleQueue()

    def close(self) -> None:
        if self._threads:
            self._threads.shutdown()

    def fly(self, fireflies: Sequence[Firefly], weather: RoundParams, regions: int) -> int:
        """Fly each firefly once, in that many regions. Returns the steps taken."""
        cuts = [regions_of(self.day, each.tour, each.unplanned, regions, self.random) for each in fireflies]
        flights = [
            partial(self._fly, firefly, region, len(cut), int(self.random.integers(2**63)), weather)
            for firefly, cut in zip(fireflies, cuts, strict=True)
            for region in cut
        ]
        landings = iter(list(self._threads.map(call, flights) if self._threads else map(call, flights)))
        for firefly, cut in zip(fireflies, cuts, strict=True):
            _join(firefly, [next(landings) for _ in cut])
        return weather.steps * len(flights)

    def _fly(self, firefly: Firefly, region: Region, regions: int, luck: int, weather: RoundParams) -> _RegionResult:
        workspace = self._workspace()
        work, weights = workspace.work, firefly.weights
        if not firefly.is_strict:
            weights = weights[np.append(region.routes, -1)]
        workspace.clear()
        workspace.load(region.tour, weights, region.unplanned, region.fleet)
        free_slots = len(work.now.info) - np.count_nonzero(firefly.tour < 0)
        workspace.state["room"] = len(region.routes) + free_slots // regions
        work.chance[0] = luck
        work.style["tolerance"] = max(USUAL["tolerance"], weather.broken_share * len(region.routes))
        workspace.look_to(firefly.guide, firefly.attraction)
        if self.clock.reason() in (None, "iterations"):
            workspace.fly(weather.steps, weather.temperature, weather.sorrow_temperature)
        landing = _RegionResult(
            workspace.tour(), workspace.unplanned(), workspace.weights(), workspace.routes, workspace.best()
        )
        self._idle.put(workspace)
        return landing

    def _workspace(self) -> SearchState:
        try:
            return self._idle.get_nowait()
        except Empty:
            return SearchState(self.day, 0)


def _join(firefly: Firefly, landings: list[_RegionResult]) -> None:
    tours, unplanned, weights, routes, bests = zip(*landings, strict=True)
    firefly.tour, firefly.unplanned, firefly.routes = map(np.concatenate, (tours, unplanned, routes))
    if not firefly.is_strict:
        each = np.concatenate(weights)
        firefly.weights = np.vstack([each, np.exp(np.log(each).mean(axis=0))])
    firefly.best = None
    if all(bests):
        missing, worths, best_tours = zip(*bests, strict=True)
        firefly.best = Solution(tuple(map(sum, zip(*missing, strict=True))), sum(worths), np.concatenate(best_tours))
    cost = float(firefly.routes["cost"].sum())
    firefly.dimness = cost if firefly.dimness is None else _MEMORY * firefly.dimness + (1 - _MEMORY) * cost
