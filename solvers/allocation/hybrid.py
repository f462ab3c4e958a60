"""A matheuristic: HiGHS for the extreme points and bounds, and multi-objective simulated annealing between them.

Each particle starts from a plan on the front, takes what helps from a mate, and anneals toward a target beyond the
front. The archive keeps the plans that add most hypervolume.
"""

import math

import numpy as np

from solvers.allocation.archive import Archive
from solvers.allocation.extreme_points import ExtremePoints
from solvers.allocation.front import MOST_PLANS
from solvers.allocation.kernels.annealing import anneal_batch
from solvers.allocation.kernels.moves import Particle
from solvers.arrays import Floats, Ints
from solvers.sourcing.kernels.tariffs import HUGE_COST

# Shares of the time. What a stage does not use goes to annealing the whole front.
_LINEAR_END, _SKETCH, _CHEAPEST, _POLISH, _BOUND = 0.08, 0.03, 0.25, 0.04, 0.25
_MIX, _MIXES = 0.04, ((1, 1, 1), (1, 1, 0), (1, 0, 1), (0, 1, 1))  # weighted sums, where rules link the products

_BATCH = 100_000  # steps between looks at the clock
_STEPS_A_LINE = 4  # in one annealing run: many short ones cover more than a few long ones
_RANDOM_STEPS = 4  # steps in one at random
_LONGEST = 8_000  # steps a line in one annealing of the cheapest plan; spare time goes to fresh starts
_HOT, _COLD = 0.02, 2e-4
_MOST_RUNS = 100  # at most, between prunings of the archive


class Hybrid:
    """One search, which fills the archive until the archive's clock stops it."""

    def __init__(self, archive: Archive, seed: int) -> None:
        self.archive, self.packed, self.clock = archive, archive.packed, archive.clock
        self.size, self.random = len(self.packed.lines), np.random.default_rng(seed % 2**64)
        self.particle = Particle(self.packed.state, np.ones(3), np.zeros(3), np.zeros(3), np.zeros(self.size))
        self.ends = ExtremePoints(archive, self._settle)

    def search(self) -> bool:
        """Say whether one plan is proven best in every aim."""
        clock, ends = self.clock, self.ends
        seconds = math.inf if clock.stop.seconds is None else clock.stop.seconds
        self._settle(self.archive.end(0)[0].astype(float), 0, _HOT)
        for aim in (1, 2):
            (ends.solve_linked if self.packed.is_linked else ends.solve_linear)(aim, _LINEAR_END * seconds)
        for mix in _MIXES if self.packed.is_linked else ():
            if (extent := np.ptp(self.archive.aims, axis=0)).any():
                weights = np.array(mix) * extent.max() / np.where(extent > 0, extent, np.inf)
                ends.solve_weighted(weights.tolist(), _MIX * seconds)
        if math.isfinite(seconds):
            self._spread(clock.seconds + _SKETCH * seconds)
        self._cheapen(_CHEAPEST * seconds)
        if not clock.reason():
            ends.polish(_POLISH * seconds)
        ends.solve_cost(_BOUND * seconds)
        if len(self.archive.plans) == 1 and all(map(ends.is_proven, range(3))):
            return True
        self._spread(math.inf)
        return False

    def warm_up(self) -> None:
        self._anneal(self.archive.plans[0], 0, 1, 1.0, 1.0)

    def _anneal(self, plan: Ints, aim: int, steps: int, hot: float, cold: float) -> tuple[Ints, Floats]:
        """For one aim alone. Temperature is measured in what a typical line of an order adds to it."""
        best, level = self.archive.end(aim)
        self.particle.weights[:] = np.eye(3)[aim]
        self.particle.scale[:] = self.particle.weights * max(int(np.count_nonzero(best)), 1) / max(abs(level), 1e-9)
        plans, aims = plan.reshape(1, -1).copy(), np.zeros((1, 3))
        course = np.array([[HUGE_COST, HUGE_COST, HUGE_COST, hot, cold]])
        anneal_batch(self.particle, plans, aims, np.zeros((1, 3), np.int64), course, steps)
        return plans, aims

    def _settle(self, position: Floats, aim: int, temperature: float = _COLD / 10) -> None:
        plans, aims = self.packed.repaired(position)
        self.archive.add(plans, aims)
        self.archive.add(*self._anneal(plans[0], aim, min(200 * self.size, 2 * _BATCH), temperature, _COLD / 100))

    def _cheapen(self, seconds: float) -> None:
        """Cool by steps or by the clock, whichever is faster. Stop once fresh starts keep finding the same cost."""
        clock, deadline, length, repeats = self.clock, self.clock.seconds + seconds, _LONGEST * self.size, 0
        batch = min(_BATCH, length // 20)
        while clock.seconds < deadline and not clock.reason() and repeats < 4:
            (plan, record), began, steps, done = self.archive.end(0), clock.seconds, 0, 0.0
            while done < 1 and not clock.reason():
                temperature = _HOT * (_COLD / _HOT) ** done
                plans, aims = self._anneal(plan, 0, batch, temperature, temperature)
                self.archive.add(plans, aims)
                plan, steps = plans[0], steps + batch
                done = max(steps / length, (clock.seconds - began) / (deadline - began))
            self._settle(plan.astype(float), 0)
            repeats = repeats + 1 if self.archive.end(0)[1] > record * (1 - 1e-5) else 0
            if math.isinf(seconds):
                return

    def _spread(self, deadline: float) -> None:
        """An iteration is one round of runs."""
        steps = min(_STEPS_A_LINE * self.size + 100, _BATCH // 5)
        runs = min(max(_BATCH // steps, 1), _MOST_RUNS)
        while self.clock.seconds < deadline and not self.clock.reason():
            self._anneal_batch(runs, steps, 10 ** self.random.uniform(-3, -1, runs) / self.size)
            if len(self.archive.plans) < MOST_PLANS:  # only a random walk finds the hollows of a sparse front
                self._anneal_batch(2 * runs, _RANDOM_STEPS, np.full(2 * runs, 1e9))
            self.clock.iterations += math.isinf(deadline)

    def _anneal_batch(self, runs: int, steps: int, temperature: Floats) -> None:
        archive, random, particle = self.archive, self.random, self.particle
        count, extent = len(archive.plans), np.ptp(archive.aims, axis=0)
        particle.scale[:] = 1 / np.maximum(extent, 1e-3 * np.abs(archive.aims).max(axis=0) + 1e-9)
        particle.weights[:] = 1e-3
        routes = np.column_stack([random.integers(count, size=(runs, 2)), count + np.arange(runs)])
        at_end = random.random(runs) < 0.05
        routes[at_end, 0] = random.choice(archive.aims.argmin(axis=0), at_end.sum())
        reach = 10 ** random.uniform(-2.3, 0, (runs, 1))
        targets = archive.aims[routes[:, 0]] * particle.scale - reach * random.uniform(-0.3, 1, (runs, 3))
        plans = np.concatenate([archive.plans, np.zeros((runs, self.size), np.int64)])
        aims = np.zeros((len(plans), 3))
        anneal_batch(particle, plans, aims, routes, np.column_stack([targets, temperature, temperature / 30]), steps)
        archive.add(plans[count:], aims[count:])
