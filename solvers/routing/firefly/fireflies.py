"""Fireflies, and the thread pool that anneals them. A flight is one firefly's batch of annealing steps."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from operator import call
from queue import Empty, SimpleQueue
from threading import Lock
from typing import NamedTuple, TypeVar

import numpy as np

from solvers.arrays import Array, Ints
from solvers.routing.firefly.decomposition import Region, regions_of
from solvers.routing.kernel_data import Tour
from solvers.routing.kernels.layout import ROUTE, Guides, ProblemData
from solvers.routing.search_state import HARD_LIMITS, SearchState, Solution
from solvers.routing.sisr_params import USUAL
from solvers.stopping import Clock

_T = TypeVar("_T")
_WIDE_ROUTES = 0.8  # searched in the mean step for being wide: with many routes, fewer steps are


@dataclass(kw_only=True)
class Firefly:
    """A plan in flight. Either it keeps every limit and may leave stops out, or it serves all and may break limits."""

    tour: Tour
    unplanned: Array  # with those that couriers have
    shares: Ints  # see Work.shares
    weights: Array  # for each route and, last, for new ones; or HARD_LIMITS
    routes: Array  # the ROUTE record of each, after its last flight
    best: Solution | None = None  # the best valid plan that it has been
    was_valid: bool = False  # at some moment of its last flight
    bias: Array | None = None  # for each kind of vehicle, the multiple of its true cost that this firefly sees
    sighted: tuple[Tour, Array] | None = None  # see SearchState.sighted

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
    cooling: float = 1.0  # the factor by which they fall on the way
    tolerance: float = USUAL["tolerance"]  # routes that may break a limit at a time
    subsidy: float = 0.0  # for each route
    apart: int = 0  # edges in which a firefly must differ from every brighter one


class _RegionResult(NamedTuple):
    tour: Tour
    unplanned: Array
    routes: Array
    best: Solution | None
    shares: Ints
    steps: int


class WorkerPool:
    """Flies fireflies on a pool of threads. A flight's random numbers do not depend on which thread takes it.

    Under a limit of time alone, the first thread to run out of flights halts the others, so that none waits.
    """

    def __init__(self, day: ProblemData, clock: Clock, threads: int, random: np.random.Generator) -> None:
        self.day, self.clock, self.random = day, clock, random
        self._threads = ThreadPoolExecutor(threads) if threads > 1 else None
        self._idle: SimpleQueue[SearchState] = SimpleQueue()
        self._flying: set[SearchState] = set()
        self._unflown = 0  # flights of this round that have not begun
        self._lock = Lock()

    def close(self) -> None:
        if self._threads:
            self._threads.shutdown(wait=False)  # for a job aside, whose answer is no longer wanted

    def aside(self, job: Callable[[], _T]) -> "Future[_T] | None":
        """Give one of the threads another job meanwhile. With a single thread there is none to give."""
        return self._threads.submit(job) if self._threads else None

    def anneal(self, fireflies: Sequence[Firefly], params: RoundParams, regions: int) -> int:
        """Let each firefly take a random flight, in that many regions. Returns the steps taken."""
        cuts = [regions_of(self.day, each.tour, each.unplanned, regions, self.random) for each in fireflies]
        flights = [
            partial(self._anneal, firefly, region, len(cut), self._seed(), params)
            for firefly, cut in zip(fireflies, cuts, strict=True)
            for region in cut
        ]
        results = self._all(flights)
        each = iter(results)
        for firefly, cut in zip(fireflies, cuts, strict=True):
            _join(firefly, [next(each) for _ in cut])
        return sum(result.steps for result in results)

    def approach(self, fireflies: Sequence[Firefly], guides: Guides, pulls: Array, params: RoundParams) -> int:
        """Move each firefly, which is at a valid plan, toward the guides by its row of ``pulls``. Returns the steps."""
        rows = zip(fireflies, pulls, strict=True)
        return sum(
            self._all([partial(self._approach, each, guides, pull, self._seed(), params) for each, pull in rows])
        )

    def _all(self, flights: Sequence[Callable[[], _T]]) -> list[_T]:
        self._unflown = len(flights)
        return list(self._threads.map(call, flights) if self._threads else map(call, flights))

    def _seed(self) -> int:
        return int(self.random.integers(2**63))

    def _anneal(self, firefly: Firefly, region: Region, regions: int, seed: int, params: RoundParams) -> _RegionResult:
        with self._loaded(firefly, region, seed, params) as search:
            free_slots = len(search.work.now.info) - np.count_nonzero(firefly.tour < 0)
            search.state["room"] = len(region.routes) + free_slots // regions
            if self.clock.reason() in (None, "iterations"):
                search.anneal(params.steps, params.temperature, params.satisfaction_temperature, params.cooling)
            return _result(search)

    def _approach(self, firefly: Firefly, guides: Guides, pull: Array, seed: int, params: RoundParams) -> int:
        (whole,) = regions_of(self.day, firefly.tour, firefly.unplanned, 1, self.random)
        with self._loaded(firefly, whole, seed, params) as search:
            if self.clock.reason() in (None, "iterations"):
                search.approach(guides, pull, params.steps, params.temperature, params.satisfaction_temperature)
            weights = firefly.weights
            _join(firefly, [_result(search)])
            if not firefly.is_strict:  # moves begin by breaking limits, and would drive them ever higher
                firefly.weights = np.tile(weights[-1], (len(firefly.weights), 1))
            firefly.sighted = search.sighted()
            return int(search.state["steps"])

    @contextmanager
    def _loaded(self, firefly: Firefly, region: Region, seed: int, params: RoundParams) -> Iterator[SearchState]:
        try:
            search = self._idle.get_nowait()
        except Empty:
            search = SearchState(self.day, 0)
        work, weights = search.work, firefly.weights
        if not firefly.is_strict:
            weights = weights[np.append(region.routes, -1)]
        search.clear()
        search.bias(firefly.bias)
        search.load(region.tour, weights, region.unplanned, region.fleet, firefly.shares)
        work.rng[0] = seed
        for name in ("tolerance", "subsidy", "apart"):
            work.params[name] = getattr(params, name)
        work.params["wide"] = min(USUAL["wide"], _WIDE_ROUTES / max(len(region.routes), 1))
        with self._lock:
            self._flying.add(search)
            self._unflown -= 1
        yield search
        with self._lock:
            self._flying.remove(search)
            for other in self._flying if self._unflown == 0 and self.clock.stop.iterations is None else ():
                other.state["halt"] = True
        self._idle.put(search)


def _result(search: SearchState) -> _RegionResult:
    return _RegionResult(
        search.tour(), search.unplanned(), search.routes, search.best(), search.shares(), int(search.state["steps"])
    )


def _join(firefly: Firefly, results: list[_RegionResult]) -> None:
    tours, unplanned, routes, bests, shares, _ = zip(*results, strict=True)

    def joined(shares: Sequence[Ints]) -> Ints:
        """Each region has changed only those of its own visits."""
        return shares[0] if len(shares) == 1 else np.sum(shares, axis=0) - (len(shares) - 1) * firefly.shares

    firefly.tour, firefly.unplanned = np.concatenate(tours), np.concatenate(unplanned)
    firefly.routes = routes[0] if len(routes) == 1 else np.concatenate(routes, dtype=ROUTE)
    if not firefly.is_strict:
        each = firefly.routes["weight"]
        firefly.weights = np.vstack([each, np.exp(np.log(each).mean(axis=0)) if len(each) else firefly.weights[-1]])
    firefly.was_valid = all(bests) and firefly.bias is None
    if firefly.was_valid:
        missing, objectives, best_tours, best_shares = zip(*bests, strict=True)
        levels = tuple(map(sum, zip(*missing, strict=True)))
        plan = Solution(levels, sum(objectives), np.concatenate(best_tours), joined(best_shares))
        firefly.best = plan if plan.beats(firefly.best) else firefly.best
    firefly.shares = joined(shares)
