"""``firefly-classic``: the edge-based firefly algorithm of Manik, Nursalim and Suhartono (2017), unaided."""

import numpy as np

from solvers.routing.baseline import largest_first
from solvers.routing.kernel_data import Tour
from solvers.routing.published.kernels.classic import Classic, cut_tour, move_firefly
from solvers.routing.search import Search
from solvers.routing.search_state import SearchState


def run(search: Search) -> tuple[Tour, str]:
    day, clock = search.day, search.clock
    population, gamma, generations = search.settings()
    work, size = SearchState(day, search.seed).work, len(search.stops) + 1
    order = largest_first(day)
    swarm = Classic(
        stops=search.stops,
        fleet=np.repeat(order, day.vehicle_types["count"][order]),
        tours=np.random.default_rng(search.seed % 2**64).permuted(
            np.tile(np.arange(size), (2 * population, 1)), axis=1
        ),
        costs=np.zeros(2 * population),
        successor=np.zeros((population, size), np.int64),
        position=np.zeros(size, np.int64),
        cut=np.zeros(2 * size, np.int32),
    )

    def brightest() -> Tour:
        return swarm.cut[: cut_tour(day, work, swarm, int(swarm.costs[:population].argmin()))].copy()

    for firefly in range(population):
        cut_tour(day, work, swarm, firefly)
    for generation in range(generations):
        np.put_along_axis(swarm.successor, swarm.tours[:population], np.roll(swarm.tours[:population], -1, axis=1), 1)
        for firefly in range(population):
            if reason := clock.reason():
                return brightest(), reason
            move_firefly(day, work, swarm, firefly, gamma)
        _keep_brightest(swarm, population)
        clock.iterations += 1
        search.report(lambda: search.packed.routes(brightest()), generation / generations)
    return brightest(), "iterations"


def _keep_brightest(swarm: Classic, population: int) -> None:
    """Of parents and offspring. Offspring come first, so that a tour that is only as good can replace its parent."""
    rows = np.roll(np.arange(2 * population), population)
    survivors = rows[np.argsort(swarm.costs[rows], kind="stable")[:population]]
    swarm.tours[:population], swarm.costs[:population] = swarm.tours[survivors], swarm.costs[survivors]
