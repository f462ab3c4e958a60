"""Fireflies, and the thread pool that anneals them. A flight is one firefly's batch of annealing steps."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from operator import call
from queue import Empty, SimpleQueue
from typing import NamedTuple

import numpy as np

from solvers.arrays import Array, Ints
from solvers.routing.firefly.decomposition import Region, regions_of
from solvers.routing.kernel_data import Tour
from solvers.routing.kernels.layout import ROUTE, ProblemData
from solvers.routing.search_state import HARD_LIMITS, SearchState, Solution, courier_cost
from solvers.routing.sisr_params import USUAL
from solvers.stopping import Clock

_MEMORY = 0.7  # how much of its earlier dimness a firefly keeps, as one flight's cost is mostly noise


class Niche(NamedTuple):
    """Holds a firefly to another fleet than the best plan's. Both are for each kind of vehicle."""

    fleet: Array  # the most that it may use,
    subsidy: Array  # and what it gets for each that it does use


@dataclass(kw_only=True)
class Firefly:
    """A plan in flight. Either it keeps every limit and may leave stops out, or it serves all and may break limits."""

    tour: Tour
    unplanned: Array  # with those that couriers have
    shares: Ints  # see Work.shares
    weights: Array  # for each route and, last, for new ones; or HARD_LIMITS
    routes: Array  # the ROUTE record of each, after its last flight
    dimness: float | None = None  # its cost over the last flights
    best: Solution | None = None  # the best valid plan of its last flight
    guide: Array | None = None  # a brighter firefly
    attraction: float = 0.0
    niche: Niche | None = None

    @classmethod
    def at(cls, tour: Tour, weights: Array, unplanned: Array, shares: Ints) -> "Firefly":
        if weights is not HARD_LIMITS:
            weights = np.tile(weights[-1], (int((tour < 0).sum()) + 1, 1))
        return cls(tour=tour, unplanned=unplanned, shares=shares, weights=weights, routes=np.zeros(0, ROUTE))

    @property
    def is_strict(self) -> bool:
        return self.weights is HARD_LIMITS


class RoundParams(NamedTuple):
    """What the flights of one round have in common."""

    steps: int  # in each region
    temperature: float
    satisfaction_temperature: float
    broken_share: float  # of routes that may break a limit at a time


class _RegionResult(NamedTuple):
    tour: Tour
    unplanned: Array
    weights: Array
    routes: Array
    best: Solution | None
    shares: Ints


class WorkerPool:
    """Flies fireflies on a pool of threads. A flight's random numbers do not depend on which thread takes it."""

    def __init__(self, day: ProblemData, clock: Clock, threads: int, random: np.random.Generator) -> None:
        self.day, self.clock, self.random = day, clock, random
        self._threads = ThreadPoolExecutor(threads) if threads > 1 else None
        self._anywhere = Niche(day.vehicle_types["count"], np.zeros(len(day.vehicle_types)))
        self._idle: SimpleQueue[SearchState] = SimpleQueue()

    def close(self) -> None:
        if self._threads:
            self._threads.shutdown()

    def fly(self, fireflies: Sequence[Firefly], params: RoundParams, regions: int) -> int:
        """Fly each firefly once, in that many regions. Returns the steps taken."""
        cuts = [
            regions_of(self.day, each.tour, each.unplanned, regions, self.random, (each.niche or self._anywhere).fleet)
            for each in fireflies
        ]
        flights = [
            partial(self._fly, firefly, region, len(cut), int(self.random.integers(2**63)), params)
            for firefly, cut in zip(fireflies, cuts, strict=True)
            for region in cut
        ]
        results = iter(list(self._threads.map(call, flights) if self._threads else map(call, flights)))
        for firefly, cut in zip(fireflies, cuts, strict=True):
            _join(self.day, firefly, [next(results) for _ in cut])
        return params.steps * len(flights)

    def _fly(self, firefly: Firefly, region: Region, regions: int, seed: int, params: RoundParams) -> _RegionResult:
        search = self._search_state()
        work, weights = search.work, firefly.weights
        if not firefly.is_strict:
            weights = weights[np.append(region.routes, -1)]
        search.clear()
        search.subsidise((firefly.niche or self._anywhere).subsidy)
        search.load(region.tour, weights, region.unplanned, region.fleet, firefly.shares)
        free_slots = len(work.now.info) - np.count_nonzero(firefly.tour < 0)
        search.state["room"] = len(region.routes) + free_slots // regions
        work.rng[0] = seed
        work.params["tolerance"] = max(USUAL["tolerance"], params.broken_share * len(region.routes))
        search.look_to(firefly.guide, firefly.attraction)
        if self.clock.reason() in (None, "iterations"):
            search.anneal(params.steps, params.temperature, params.satisfaction_temperature)
        result = _RegionResult(
            search.tour(),
            search.unplanned(),
            search.weights(),
            search.routes,
            search.best(),
            search.shares(),
        )
        self._idle.put(search)
        return result

    def _search_state(self) -> SearchState:
        try:
            return self._idle.get_nowait()
        except Empty:
            return SearchState(self.day, 0)


def _join(day: ProblemData, firefly: Firefly, results: list[_RegionResult]) -> None:
    tours, unplanned, weights, routes, bests, shares = zip(*results, strict=True)

    def joined(shares: Sequence[Ints]) -> Ints:
        """Each region has changed only those of its own visits."""
        return np.asarray(np.sum(shares, axis=0) - (len(shares) - 1) * firefly.shares)

    firefly.tour, firefly.unplanned, firefly.routes = map(np.concatenate, (tours, unplanned, routes))
    if not firefly.is_strict:
        each = np.concatenate(weights)
        firefly.weights = np.vstack([each, np.exp(np.log(each).mean(axis=0)) if len(each) else firefly.weights[-1]])
    firefly.best = None
    if all(bests):
        missing, objectives, best_tours, best_shares = zip(*bests, strict=True)
        firefly.best = Solution(
            tuple(map(sum, zip(*missing, strict=True))),
            sum(objectives),
            np.concatenate(best_tours),
            joined(best_shares),
        )
    firefly.shares = joined(shares)
    if firefly.niche:
        _repay(firefly, firefly.niche.subsidy)
    cost = float(firefly.routes["penalised_cost"].sum()) + courier_cost(day, firefly.unplanned)
    firefly.dimness = cost if firefly.dimness is None else _MEMORY * firefly.dimness + (1 - _MEMORY) * cost


def _repay(firefly: Firefly, subsidy: Array) -> None:
    """Make the costs of its last flight the true ones."""
    for name in ("objective", "penalised_cost"):
        firefly.routes[name] += subsidy[firefly.routes["kind"]]
    if best := firefly.best:
        firefly.best = best._replace(objective=best.objective + subsidy[-1 - best.tour[best.tour < 0]].sum())
