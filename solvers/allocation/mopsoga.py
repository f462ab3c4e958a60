"""MOPSOGA (Soufi Neyestani et al. 2015): its first population, its outer loop, and thinning by crowding distance."""

from dataclasses import asdict

import numpy as np

from solvers.allocation.archive import Archive
from solvers.allocation.kernels.mopsoga import Population, evolve
from solvers.allocation.problem import MopsogaParams, published
from solvers.arrays import Floats
from solvers.sourcing.kernels.tariffs import ints

_ARCHIVED = 1000  # the paper's archives reach 900 plans
_MOST_NUMBERS = 5_000_000  # in the archive of a large problem
_BATCH = 300_000  # lines evaluated between looks at the clock


class Mopsoga:
    """One search, which ends by filling the archive. Raises ValueError for settings that are out of range."""

    def __init__(self, archive: Archive, seed: int, settings: MopsogaParams) -> None:
        self.archive, self.clock = archive, archive.clock
        high = archive.packed.market.tariffs.high
        given = published(len(high)) | {name: value for name, value in asdict(settings).items() if value is not None}
        size, lines = int(given["population"]), len(high)
        if size < 2 or not all(0 <= given[name] <= 1 for name in ("keep", "crossover", "mutation")):
            raise ValueError("A population has at least 2 members, and shares lie between 0 and 1.")
        particles, self.most = round(given["keep"] * size), min(_ARCHIVED, _MOST_NUMBERS // lines)
        self.swarm = Population(
            state=archive.packed.state,
            settings=np.array([float(given[n]) for n in ("inertia", "cognitive", "social", "crossover", "mutation")]),
            plans=np.zeros((size, lines), np.int64),
            aims=np.zeros((size, 3)),
            rank=np.zeros(size, np.int64),
            crowding=np.zeros(size),
            positions=np.random.default_rng(seed % 2**64).random((size, lines)) * high,
            velocities=np.zeros((particles, lines)),
            best_plans=np.zeros((particles, lines), np.int64),
            best_aims=np.zeros((particles, 3)),
            archive=np.zeros((self.most + 2 * size, lines), np.int64),
            archive_aims=np.zeros((self.most + 2 * size, 3)),
            archived=ints([0]),
        )

    def warm_up(self) -> None:
        evolve(self.swarm, 0)

    def search(self) -> None:
        """An iteration is a generation."""
        swarm, clock = self.swarm, self.clock
        batch = max(_BATCH // (len(swarm.plans) * (swarm.plans.shape[1] + 100)), 1)
        evolve(swarm, 1)
        while not clock.reason():
            limit = clock.stop.iterations
            clock.iterations += evolve(swarm, batch if limit is None else min(batch, limit - clock.iterations))
            self._thin_archive()
            self.archive.report(swarm.archive_aims[: swarm.archived[0]])
        self.archive.add(swarm.archive[: swarm.archived[0]], swarm.archive_aims[: swarm.archived[0]])

    def _thin_archive(self) -> None:
        """Once it is over its size, keep the plans that are least crowded."""
        swarm, most = self.swarm, self.most
        if (count := swarm.archived[0]) > most:
            rows = np.argsort(-_crowding(swarm.archive_aims[:count]), kind="stable")[:most]
            swarm.archive[:most], swarm.archive_aims[:most] = swarm.archive[rows], swarm.archive_aims[rows]
            swarm.archived[0] = most


def _crowding(aims: Floats) -> Floats:
    distances = np.zeros(len(aims))
    for levels in aims.T:
        order = levels.argsort()
        distances[order[1:-1]] += (levels[order[2:]] - levels[order[:-2]]) / (np.ptp(levels) or 1)
        distances[order[[0, -1]]] = np.inf
    return distances
