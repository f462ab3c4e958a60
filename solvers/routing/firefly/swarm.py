"""``firefly``: a discrete firefly algorithm with edge-based movement (Jati, Manurung and Suyanto 2013).

First each firefly cools alone, by ruin and recreate under simulated annealing. Then they gather: each takes edges, with
their routes, from others, the more often the brighter and nearer those are. Set partitioning recombines the routes that
they meet. Moments are shares of the effort.
"""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import replace
from typing import Literal

import numpy as np

from solvers.arrays import Array
from solvers.routing.firefly.construction import new_firefly, squeezed
from solvers.routing.firefly.fireflies import Firefly, RoundParams, WorkerPool
from solvers.routing.firefly.search_schedule import Schedule
from solvers.routing.firefly.set_partitioning import RoutePool
from solvers.routing.kernels.layout import AFTER, BEFORE, Guides
from solvers.routing.search import Search
from solvers.routing.search_state import MOST_GUIDES, Solution, guides_of

GAMMA = 0.01
DIMMER = 0.4  # the pull of a dimmer firefly, beside a brighter one's
BIAS, BIASED_UNTIL = 0.6, 0.65  # the most by which the logarithm of a vehicle's cost is off, and for how much cooling
SQUEEZE = (0.04, 0.35)  # while stops are missing: when to try forcing them in, and when to give that up
OVERDUE = 0.06  # the share of the effort that may pass without a valid plan
POOL_FROM = 0.3  # of the cooling
POOL_STOPS = 700  # with more, set partitioning costs more time than it is worth
AGREEMENT, PATIENCE = 0.85, 0.12  # of the fireflies, and of the effort: see has_settled
HURRIED = 4000  # steps for each stop, under which more time gains much
LATE, LATE_GAIN = 0.9, 0.001  # or else the best plan has gained this share since then


def run(search: Search, first: Solution, until: Literal["", "served", "cooled"] = "") -> tuple[Solution, str]:
    """Better the ``first`` plan until the effort is spent, no stop is missing, or the fireflies have cooled."""
    with closing(_Swarm(search, first)) as swarm:
        while not (reason := search.clock.reason()):
            is_cool = swarm.schedule.gathers and swarm.schedule.cooled == 1
            if (until == "served" and not any(swarm.best.missing)) or (is_cool and swarm.has_settled()):
                return swarm.best, "converged"
            if until == "cooled" and is_cool:
                break
            search.report(lambda: search.packed.routes(swarm.best.tour, swarm.best.shares))
            if is_cool:
                swarm.gather()
            else:
                swarm.regroup()
                swarm.cool()
            swarm.recombine()
        search.note_improving(swarm.is_improving())
        return swarm.best, reason or ""


class _Swarm:
    def __init__(self, search: Search, first: Solution) -> None:
        self.search, self.day, self.clock = search, search.day, search.clock
        self.random = np.random.default_rng(search.seed % 2**64)
        self.schedule = Schedule(search)
        self.best = first
        self.fireflies = [new_firefly(search, self.best)]
        self.workers = WorkerPool(self.day, self.clock, search.threads, self.random)
        has_pool = search.swarm.attraction if search.swarm.pool is None else search.swarm.pool
        self.pool = RoutePool(self.day, search.stops) if has_pool and len(search.stops) <= POOL_STOPS else None
        self._aside = ThreadPoolExecutor(1)
        self._partitioning: tuple[Future[Solution], float] | None = None  # under way, and when it is due
        self._spread: float | None = None  # of the fireflies when they began to gather
        self._late_best: Solution | None = None
        self._valid_at = self._brightened_at = 0.0
        self._has_squeezed = self._is_quenched = False

    def close(self) -> None:
        self.workers.close()
        self._aside.shutdown(wait=False)

    def has_settled(self) -> bool:
        """Whether nearly all fireflies have found the best plan on their own, or none has brightened for long."""
        if not self.search.may_settle or any(self.best.missing):
            return False
        if self._spread is not None:
            return self.clock.fraction - self._brightened_at > PATIENCE
        agreeing = sum(
            each.best is not None and each.best.objective < self.best.objective + 1e-6 for each in self.fireflies
        )
        return agreeing >= max(AGREEMENT * len(self.fireflies), 4)

    def is_improving(self) -> bool:
        """Whether the cooling was hurried, or the best plan still gained late in the gathering."""
        late = self._late_best or self.best
        gained = late.missing > self.best.missing or late.objective > self.best.objective * (1 + LATE_GAIN)
        return gained or self.clock.iterations < HURRIED * len(self.search.stops)

    def regroup(self) -> None:
        """Start afresh when the best plan calls for strict fireflies or lenient ones, and for the last polish."""
        fraction, first = self.clock.fraction, self.fireflies[0]
        is_short = any(self.best.missing)
        if is_short and fraction > SQUEEZE[0] and not self._has_squeezed:
            self._has_squeezed = True
            self.fireflies = [firefly] if (firefly := squeezed(self.search, self.best)) else self.fireflies
        elif first.is_strict != is_short and (first.is_strict or fraction > SQUEEZE[1]):
            self.fireflies = [new_firefly(self.search, self.best)]
        elif self.schedule.cooled == 1 and not self._is_quenched:
            self._is_quenched = True
            self.fireflies = [self._at(self.best, first)]
        for _ in range(min(self.schedule.population(first), MOST_GUIDES) - len(self.fireflies)):
            self.fireflies.append(replace(self.fireflies[0], best=None, bias=self._bias()))
        for firefly in self.fireflies if self.schedule.cooled > BIASED_UNTIL else ():
            firefly.bias = None

    def cool(self) -> None:
        """A random flight for each firefly."""
        regions = self.schedule.regions(self.fireflies)
        params, started = self.schedule.cooling_round(self.fireflies, regions), self.clock.seconds
        steps = self._anneal(self.fireflies, params, regions)
        self.schedule.note_pace(steps, self.clock.seconds - started, len(self.fireflies) * regions)
        if self.clock.fraction > self._valid_at + OVERDUE and not self.fireflies[0].is_strict:
            # A copy is made to respect the limits, so that Stop always finds a recent plan.
            self._valid_at = self.clock.fraction - OVERDUE / 2
            scout = replace(self.fireflies[0], weights=self.fireflies[0].weights * 30)
            self._anneal([scout], params._replace(temperature=params.temperature / 3), regions)

    def gather(self) -> None:
        """Move each toward the others, with a pull of exp(-γ r²), for r of ten times the share of unshared edges."""
        if self._spread is None:
            self.fireflies = [self._at(each.best or self.best, each) for each in self.fireflies]
            self._adopt(self.best)
            self._brightened_at = self.clock.fraction
        self.fireflies.sort(key=lambda each: (each.best or self.best)[:2])
        del self.fireflies[self.schedule.survivors() :]
        guides = guides_of(self.day, [each.best or self.best for each in self.fireflies])
        unshared, count = self._unshared(guides), len(self.fireflies)
        self._spread = unshared.sum() / max(count * (count - 1), 1) if self._spread is None else self._spread
        gamma = GAMMA if self.search.swarm.gamma is None else self.search.swarm.gamma
        pulls = np.exp(-gamma * (10 * unshared / len(self.search.stops)) ** 2) * (unshared > 0)
        pulls[np.triu_indices(count)] *= DIMMER
        params = self.schedule.gathering_round(self.fireflies, self._spread)
        before = [each.best for each in self.fireflies]
        self._note(self.fireflies, self.workers.approach(self.fireflies, guides, pulls, params))
        if any(each.best is not old for each, old in zip(self.fireflies, before, strict=True)):
            self._brightened_at = self.clock.fraction
        self._late_best = self.best if self.clock.fraction < LATE else self._late_best

    def recombine(self) -> None:
        """Now and then, find the best plan that all the routes seen so far can make. Other threads fly on meanwhile."""
        turn = None if self._partitioning else self.schedule.take_recombination()
        if turn and self.pool and not any(self.best.missing):
            job = self.pool.recombination(self.best, self.clock, turn[0])
            beside = self.workers.aside(job) if self.schedule.gathers else None
            self._partitioning = (beside, turn[1]) if beside else (self._aside.submit(job), 0.0)
        if self._partitioning:
            future, due = self._partitioning
            if self.clock.fraction < due and (self.clock.stop.iterations is not None or not future.done()):
                return
            while not wait([future], timeout=0.02).done:  # HiGHS is slow to notice that its time is up
                if self.clock.reason() not in (None, "iterations"):
                    return
            self._partitioning = None
            self._adopt(future.result())

    def _adopt(self, plan: Solution) -> None:
        """Let the nearest firefly become this plan, if that is better than any of them has been."""
        if all(plan.beats(each.best) for each in self.fireflies):
            plans = [plan, *(each.best or plan for each in self.fireflies)]
            nearest = int(self._unshared(guides_of(self.day, plans))[0, 1:].argmin())
            self.fireflies[nearest] = self._at(plan, self.fireflies[nearest])
        self.best = plan if plan.beats(self.best) else self.best

    def _anneal(self, fireflies: list[Firefly], params: RoundParams, regions: int) -> int:
        steps = self.workers.anneal(fireflies, params, regions)
        self._note(fireflies, steps)
        return steps

    def _note(self, fireflies: list[Firefly], steps: int) -> None:
        """What a round has brought."""
        self.clock.iterations += steps
        for firefly in fireflies:
            if firefly.was_valid and firefly.best:
                self._valid_at = self.clock.fraction
                self.best = firefly.best if firefly.best.beats(self.best) else self.best
            if self.pool and self.schedule.cooled > POOL_FROM and firefly.bias is None:
                self.pool.gather(firefly)

    def _at(self, plan: Solution, teacher: Firefly) -> Firefly:
        """A firefly at this plan, with the weights that another has learnt."""
        weights = None if teacher.is_strict else teacher.weights
        return replace(new_firefly(self.search, plan, weights), routes=teacher.routes)

    def _bias(self) -> Array | None:
        """Annealing settles early on which vehicles to use. So each firefly at first sees them at other prices."""
        kinds = self.day.vehicle_types
        is_afresh = self.search.start is None and not self.fireflies[0].is_strict and self.schedule.gathers
        differ = len(np.unique(self.day.capacity, axis=0)) > 1 and self.day.rules["mixed"]
        return np.exp(self.random.uniform(-BIAS, BIAS, len(kinds))) if is_afresh and differ else None

    def _unshared(self, guides: Guides) -> Array:
        """[one, other]: how many edges the one has that the other lacks."""
        before, after = (guides.links[:, row, self.search.stops] for row in (BEFORE, AFTER))
        return np.array([((own != after) & (own != before)).sum(axis=1) for own in after])
