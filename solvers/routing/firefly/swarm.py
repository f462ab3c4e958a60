"""``firefly``: a discrete firefly algorithm whose random move is ruin and recreate under simulated annealing.

Dimmer fireflies take edges and trips from brighter ones, in a share of steps that falls as exp(-γ r²), with r as in
Jati, Manurung and Suyanto (2013). Set partitioning recombines their routes. Moments are shares of the effort.
"""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import replace
from itertools import islice

import numpy as np

from solvers.arrays import Array
from solvers.routing.firefly import search_schedule
from solvers.routing.firefly.construction import new_firefly, squeezed
from solvers.routing.firefly.fireflies import Firefly, RoundParams, WorkerPool
from solvers.routing.firefly.niches import Niches
from solvers.routing.firefly.set_partitioning import RoutePool
from solvers.routing.kernels.layout import AFTER, BEFORE
from solvers.routing.search import Search
from solvers.routing.search_state import Solution, guide_of

ATTRACTION = 0.05  # the share of steps that move toward a brighter firefly that is near
GENERATION_ATTRACTION = 0.01  # likewise in generations, which begin from one plan and must first part
GAMMA = 0.05
STRAYS = 0.6  # the share of a later generation that may try other fleets
SQUEEZE = (0.04, 0.35)  # while stops are missing: when to try forcing them in, and when to give that up
OVERDUE = 0.06  # the share of the effort that may pass without a valid plan
POOL_FROM = 0.1
POOL_STOPS = 700  # with more, set partitioning costs more time than it is worth


def run(search: Search, first: Solution, until_served: bool = False) -> tuple[Solution, str]:
    """Better the ``first`` plan until the effort is spent, or ``until_served``: only until no stop is missing."""
    with closing(_Swarm(search, first)) as swarm:
        while not (reason := search.clock.reason()):
            if until_served and not any(swarm.best.missing):
                return swarm.best, "converged"
            search.report(lambda: search.packed.routes(swarm.best.tour, swarm.best.shares))
            swarm.breed()
            swarm.regroup()
            swarm.thin_out()
            swarm.look_to_brighter()
            swarm.fly()
            swarm.recombine()
        return swarm.best, reason


class _Swarm:
    def __init__(self, search: Search, first: Solution) -> None:
        self.search, self.day, self.clock = search, search.day, search.clock
        self.random = np.random.default_rng(search.seed % 2**64)
        self.schedule = search_schedule.Schedule(search)
        self.best = first
        self.fireflies = [new_firefly(search, self.best)]  # the brightest first
        self.workers = WorkerPool(self.day, self.clock, search.threads, self.random)
        self.pool = (
            RoutePool(self.day, search.stops) if search.swarm.attraction and len(search.stops) <= POOL_STOPS else None
        )
        self.niches = Niches(search, self.random)
        self._aside = ThreadPoolExecutor(1)
        self._valid_at = 0.0
        self._has_squeezed = self._is_quenched = False

    def close(self) -> None:
        self.workers.close()
        self._aside.shutdown(wait=False)

    def breed(self) -> None:
        """Begin the next generation from the best plan, if it is due. Some of it tries other fleets."""
        if not self.schedule.take_generation(any(self.best.missing)):
            return
        self.fireflies = [new_firefly(self.search, self.best, self.fireflies[0].weights)]
        count = self.schedule.population(self.fireflies)
        strays = list(islice(self.niches.near(self.best), int(count * STRAYS)))
        self.fireflies += [replace(self.fireflies[0]) for _ in range(count - 1 - len(strays))] + strays

    def regroup(self) -> None:
        """Start afresh when the best plan calls for strict fireflies or lenient ones, and for the last polish."""
        fraction, brightest = self.clock.fraction, self.fireflies[0]
        is_short = any(self.best.missing)
        if is_short and fraction > SQUEEZE[0] and not self._has_squeezed:
            self._has_squeezed = True
            self.fireflies = [squeezed(self.search, self.best) or brightest]
        elif brightest.is_strict != is_short and (brightest.is_strict or fraction > SQUEEZE[1]):
            self.fireflies = [new_firefly(self.search, self.best)]
        elif fraction > search_schedule.QUENCH and not self._is_quenched:
            self._is_quenched = True
            self.fireflies = [self._at(self.best)]

    def thin_out(self) -> None:
        """Bring the fireflies to their number: copies of the brightest at first, and later without the dimmest."""
        count, present = self.schedule.population(self.fireflies), len(self.fireflies)
        self.fireflies += [replace(self.fireflies[index % present]) for index in range(count - present)]
        del self.fireflies[count:]

    def look_to_brighter(self) -> None:
        """Give each firefly a brighter one to move toward, the more often the nearer it is."""
        if not self.search.swarm.attraction:
            return
        guides = [guide_of(self.day, tour) for tour in (self.best.tour, *(each.tour for each in self.fireflies))]
        gamma = GAMMA if self.search.swarm.gamma is None else self.search.swarm.gamma
        share = ATTRACTION if self.schedule.generations == 1 else GENERATION_ATTRACTION
        for rank, firefly in enumerate(self.fireflies, 1):
            firefly.guide = guides[self.random.integers(rank)]
            firefly.attraction = share * math.exp(-gamma * self._distance(guides[rank], firefly.guide) ** 2)

    def fly(self) -> None:
        regions = self.schedule.regions(self.fireflies)
        params, started = self.schedule.round_params(self.fireflies, regions), self.clock.seconds
        steps = self._fly(self.fireflies, params, regions)
        self.schedule.note_pace(steps, self.clock.seconds - started, len(self.fireflies) * regions)
        self.fireflies.sort(key=self._dimness)
        if self.clock.fraction > self._valid_at + OVERDUE and not self.fireflies[0].is_strict:
            # A copy is made to respect the limits, so that Stop always finds a recent plan.
            self._valid_at = self.clock.fraction - OVERDUE / 2
            scout = replace(self.fireflies[0], weights=self.fireflies[0].weights * 30)
            self._fly([scout], params._replace(temperature=params.temperature / 3, broken_share=0.0), regions)

    def recombine(self) -> None:
        """Now and then, let the dimmest firefly become the best plan that all the routes seen so far can make."""
        seconds = self.schedule.take_recombination()
        if seconds is None or self.pool is None or any(self.best.missing):
            return
        job = self._aside.submit(self.pool.recombine, self.best, self.clock, seconds)
        while not wait([job], timeout=0.02).done:  # HiGHS is slow to notice that its time is up
            if self.clock.reason():
                return
        if (plan := job.result()).beats(self.best):
            self.best, self.fireflies[-1] = plan, self._at(plan)

    def _fly(self, fireflies: list[Firefly], params: RoundParams, regions: int) -> int:
        steps = self.workers.fly(fireflies, params, regions)
        self.clock.iterations += steps
        fraction = self.clock.fraction
        for firefly in fireflies:
            if firefly.best:
                self._valid_at = fraction
                self.best = firefly.best if firefly.best.beats(self.best) else self.best
            if self.pool and self.schedule.phase > POOL_FROM and len(firefly.routes):
                self.pool.gather(firefly)
        return steps

    def _at(self, plan: Solution) -> Firefly:
        """A firefly at this plan, with the weights that the brightest has learnt."""
        brightest = self.fireflies[0]
        weights = None if brightest.is_strict else brightest.weights.max(axis=0, keepdims=True)
        return new_firefly(self.search, plan, weights)

    def _dimness(self, firefly: Firefly) -> tuple[tuple[int, ...], float]:
        return firefly.best.missing if firefly.is_strict and firefly.best else (), firefly.dimness or 0.0

    def _distance(self, own: Array, brighter: Array) -> float:
        """10 A / n, where A counts the edges that one has and the other lacks."""
        stops = self.search.stops
        after = brighter[AFTER, stops]
        return 10 * float(np.mean((after != own[AFTER, stops]) & (after != own[BEFORE, stops])))
