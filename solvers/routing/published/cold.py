"""``firefly-cold-1``, ``firefly-cold-2`` and ``greedy``: DFA1, DFA2 and the baseline of Lu and Wang (2018)."""

from collections.abc import Callable

import numpy as np

from solvers.arrays import Array
from solvers.rng import RngState, new_rng
from solvers.routing.kernel_data import Tour
from solvers.routing.published.kernels.cold import Cold, attract, move, start_random, start_structured
from solvers.routing.search import Search

_TAKES_NEAREST = 0.8  # P_I of Algorithm 1, for which the paper gives no value

Start = Callable[[Search, Cold, int, RngState], None]


def run_random(search: Search) -> tuple[Tour, str]:
    return _run(search, _start_random)


def run_structured(search: Search) -> tuple[Tour, str]:
    return _run(search, _start_structured)


def run_greedy(search: Search) -> tuple[Tour, str]:
    swarm = _new_swarm(search, 1)
    _start_structured(search, swarm, 0, new_rng(search.seed), 1.0)
    return _tour(search, swarm, 0, repair=False), "converged"


def _run(search: Search, start: Start) -> tuple[Tour, str]:
    """Algorithm 3."""
    day, clock, rng = search.day, search.clock, new_rng(search.seed)
    population, gamma, rep_gen = search.settings()
    gamma = max(gamma, 1e-9) * search.packed.ticks_per_minute
    swarm = _new_swarm(search, population)
    light = swarm.light[:population]

    def brightest() -> Tour:
        return _tour(search, swarm, int(light.argmax()), repair=True)

    for firefly in range(population):
        start(search, swarm, firefly, rng)
        if reason := clock.reason():
            return brightest(), reason
    unchanged = 0
    while unchanged < rep_gen:
        record = light.max()
        for firefly in range(population):
            if reason := clock.reason():
                return brightest(), reason
            attract(day, swarm, firefly, rng, gamma)
        move(day, swarm, int(light.argmax()), rng, 1)
        unchanged = 0 if light.max() > record else unchanged + 1
        clock.iterations += 1
        search.report(lambda: search.packed.routes(brightest()), unchanged / rep_gen)
    return brightest(), "converged"


def _start_random(search: Search, swarm: Cold, firefly: int, rng: RngState) -> None:
    shuffled = np.random.default_rng([search.seed % 2**64, firefly]).permutation(swarm.stops)
    start_random(search.day, swarm, firefly, rng, shuffled)


def _start_structured(search: Search, swarm: Cold, firefly: int, rng: RngState, share: float = _TAKES_NEAREST) -> None:
    first = True
    while start_structured(search.day, swarm, firefly, rng, share, first):
        first = False


def _new_swarm(search: Search, population: int) -> Cold:
    day, rows, stops = search.day, population + 1, search.packed.stops
    fleet = np.repeat(np.arange(len(day.vehicle_types)), day.vehicle_types["count"])
    cluster = np.array([search.problem.visits[visit].cluster for visit in search.packed.visits])
    by_cluster = search.stops[np.argsort(cluster[search.stops], kind="stable")]
    links = np.tile(np.arange(stops + len(fleet), dtype=np.uint32), (rows, 1))
    return Cold(
        fleet=fleet,
        stops=by_cluster.astype(np.uint32),
        cluster=np.column_stack([np.searchsorted(cluster[by_cluster], cluster, side) for side in ("left", "right")]),
        after=links,
        before=links.copy(),
        vehicle=np.full((rows, stops), -1, np.int32),
        load=np.zeros((rows, len(fleet), day.demand.shape[1])),
        arrival=np.zeros((rows, stops)),
        light=np.full(rows, -1e18),
    )


def _tour(search: Search, swarm: Cold, firefly: int, repair: bool) -> Tour:
    stops, tour = search.packed.stops, []
    for vehicle, kind in enumerate(swarm.fleet.tolist()):
        route, stop = [], int(swarm.after[firefly, stops + vehicle])
        while stop < stops:
            route.append(stop)
            stop = int(swarm.after[firefly, stop])
        if route:
            tour += [-1 - kind, *(_repaired(search, kind, route, swarm.arrival[firefly]) if repair else route)]
    return np.array(tour, np.int32)


def _repaired(search: Search, kind: int, route: list[int], arrival: Array) -> list[int]:
    """Algorithm 2: the order of a tail with no satisfaction left is free, so it goes from nearest to nearest."""
    vehicle = search.day.vehicle_types[kind]
    hours = search.day.hours[vehicle["timetable"]]
    hopeless = (arrival - hours["satisfied_until"][: len(arrival)]) * hours["fading"][: len(arrival)] >= 1
    kept = max((at + 1 for at, stop in enumerate(route) if not hopeless[stop]), default=0)
    route, tail = route[:kept], route[kept:]
    while tail:
        duration = search.day.duration[vehicle["table"], route[-1] if route else vehicle["depot"]]
        route.append(tail.pop(int(duration[tail].argmin())))
    return route
