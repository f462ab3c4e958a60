"""MOPSOGA (Soufi Neyestani, Jolai and Golmakani 2015): multi-objective particle swarm with a genetic algorithm.

Part of the population moves as particles, and the rest is bred. Positions and velocities are in units, by line.
"""

from dataclasses import dataclass

from solvers.allocation.kernels.repair import repair
from solvers.allocation.kernels.state import PlanState, store
from solvers.arrays import Floats, Ints
from solvers.bundle import Bundle
from solvers.compiling import inline, kernel, routine
from solvers.rng import below, uniform
from solvers.sourcing.kernels.tariffs import HUGE_COST

INERTIA, COGNITIVE, SOCIAL, CROSSOVER, MUTATION = range(5)


@dataclass(frozen=True, eq=False)
class Population(Bundle):
    """The particles are the first members: as many as there are velocities."""

    state: PlanState
    settings: Floats
    plans: Ints
    aims: Floats
    rank: Ints  # the number of its non-dominated front
    crowding: Floats
    positions: Floats  # of the next generation, before repair
    velocities: Floats
    best_plans: Ints  # by particle
    best_aims: Floats
    archive: Ints
    archive_aims: Floats
    archived: Ints  # how many


@inline
def _covers(these: Floats, one: int, those: Floats, other: int) -> bool:
    """Weak Pareto dominance: no worse in any aim."""
    return bool(
        (these[one, 0] <= those[other, 0]) & (these[one, 1] <= those[other, 1]) & (these[one, 2] <= those[other, 2])
    )


@routine
def _archive(swarm: Population, member: int) -> None:
    """The state holds this member's plan."""
    count = swarm.archived[0]
    for at in range(count):
        if _covers(swarm.archive_aims, at, swarm.aims, member):
            return
    for at in range(count - 1, -1, -1):
        if _covers(swarm.aims, member, swarm.archive_aims, at):
            count -= 1
            for line in range(swarm.archive.shape[1]):
                swarm.archive[at, line] = swarm.archive[count, line]
            for aim in range(3):
                swarm.archive_aims[at, aim] = swarm.archive_aims[count, aim]
    store(swarm.state, swarm.archive, swarm.archive_aims, count)
    swarm.archived[0] = count + 1


@routine
def _rank(swarm: Population) -> None:
    """Fronts and crowding distances, as in NSGA-II."""
    aims, size, is_settled = swarm.aims, len(swarm.rank), False
    for member in range(size):
        swarm.rank[member], swarm.crowding[member] = 0, 0.0
    while not is_settled:
        is_settled = True
        for member in range(size):
            for other in range(size):
                is_ahead = swarm.rank[other] >= swarm.rank[member] and _covers(aims, other, aims, member)
                if is_ahead and not _covers(aims, member, aims, other):
                    swarm.rank[member], is_settled = swarm.rank[other] + 1, False
    for member in range(size):
        for aim in range(3):
            own, before, after = aims[member, aim], -HUGE_COST, HUGE_COST
            least, most = own, own
            for other in range(size):
                if other != member and swarm.rank[other] == swarm.rank[member]:
                    level = aims[other, aim]
                    least, most = min(least, level), max(most, level)
                    if level < own or (level == own and other < member):
                        before = max(before, level)
                    else:
                        after = min(after, level)
            swarm.crowding[member] += min((after - before) / max(most - least, 1e-6), 1e6)


@inline
def _tournament(swarm: Population) -> int:
    one, other = below(swarm.state.rng, len(swarm.rank)), below(swarm.state.rng, len(swarm.rank))
    if swarm.rank[one] == swarm.rank[other]:
        return one if swarm.crowding[one] >= swarm.crowding[other] else other
    return one if swarm.rank[one] < swarm.rank[other] else other


@routine
def _move(swarm: Population, member: int) -> None:
    """Equations 34 and 35, with a leader drawn from the archive. No step is longer than the line's range."""
    rng, settings, high = swarm.state.rng, swarm.settings, swarm.state.market.tariffs.high
    leader = below(rng, swarm.archived[0])
    for line in range(len(high)):
        here = swarm.plans[member, line]
        speed = settings[INERTIA] * swarm.velocities[member, line]
        speed += settings[COGNITIVE] * uniform(rng) * (swarm.best_plans[member, line] - here)
        speed += settings[SOCIAL] * uniform(rng) * (swarm.archive[leader, line] - here)
        swarm.velocities[member, line] = min(max(speed, -high[line]), high[line])
        swarm.positions[member, line] = here + swarm.velocities[member, line]


@routine
def _breed(swarm: Population, member: int) -> None:
    """The paper names no operators. Crossover is at two points, and mutation draws one line afresh."""
    rng, high = swarm.state.rng, swarm.state.market.tariffs.high
    mother, father, start, end = _tournament(swarm), _tournament(swarm), 0, 0
    if uniform(rng) < swarm.settings[CROSSOVER]:
        start, end = below(rng, len(high) + 1), below(rng, len(high) + 1)
    for line in range(len(high)):
        swarm.positions[member, line] = swarm.plans[father if (start <= line) != (end <= line) else mother, line]
    if uniform(rng) < swarm.settings[MUTATION]:
        line = below(rng, len(high))
        swarm.positions[member, line] = uniform(rng) * high[line]


@kernel
def evolve(swarm: Population, generations: int) -> int:
    """Run while the archive has room, and say how many generations that was. The first evaluates ``positions``."""
    size, particles = len(swarm.plans), len(swarm.velocities)
    for generation in range(generations):
        if swarm.archived[0] + size > len(swarm.archive):
            return generation
        is_first = swarm.archived[0] == 0
        if not is_first:
            _rank(swarm)
            for member in range(size):
                if member < particles:
                    _move(swarm, member)
                else:
                    _breed(swarm, member)
        for member in range(size):
            repair(swarm.state, swarm.positions, member)
            store(swarm.state, swarm.plans, swarm.aims, member)
            _archive(swarm, member)
            if member < particles and (
                is_first
                or _covers(swarm.aims, member, swarm.best_aims, member)
                or (not _covers(swarm.best_aims, member, swarm.aims, member) and uniform(swarm.state.rng) < 0.5)
            ):
                store(swarm.state, swarm.best_plans, swarm.best_aims, member)
    return generations
