"""The one way in to every routing algorithm."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from solvers.cores import usable_cores
from solvers.routing.algorithms import ALGORITHMS, Unsupported, refuse_other_rules
from solvers.routing.baseline import nearest_first
from solvers.routing.checker import Report, check
from solvers.routing.kernel_data import Tour, pack
from solvers.routing.network import Network
from solvers.routing.presolve import servable_stops
from solvers.routing.problem import Problem, Route, VehicleType, Visit
from solvers.routing.published import classic, cold
from solvers.routing.repair import valid_part
from solvers.routing.search import INSERT_ONLY as INSERT_ONLY
from solvers.routing.search import FireflyParams, Search
from solvers.routing.stages import balance, best_plan
from solvers.routing.stages.leftovers import with_parts
from solvers.routing.stages.numbering import numbered
from solvers.stopping import Clock, OnProgress, StoppingCriteria, limited

_GRACE_SECONDS = 0.1  # a day that is ready to search within this gets a plan even if cancelled
_OWN_SETTINGS = FireflyParams()


class Cancelled(Exception):
    """The search was cancelled before it had any plan."""


@dataclass(frozen=True)
class Result:
    """A plan that breaks no limit.

    ``routes``: one for each vehicle in use.
    ``report``: the checker's figures for them.
    ``baseline``: those of always driving to the nearest stop next.
    ``stopped_by``: "time", "iterations", "cancelled", "converged" or "optimal".
    ``seconds``, ``iterations``: the effort of the search itself, in steps or, as published, generations.
    ``cheapest``: where balance is sought, the checker's figures for the cheapest plan. Its cost and longest day,
        beside those of ``report``, are the price of the balance.
    ``is_improving``: whether the time ran out while more of it would probably have paid.
    """

    routes: tuple[Route, ...]
    report: Report
    baseline: Report
    stopped_by: str
    seconds: float = 0.0
    iterations: int = 0
    cheapest: Report | None = None
    is_improving: bool = False

    @property
    def proven_optimal(self) -> bool:
        return self.stopped_by == "optimal"


_PUBLISHED: dict[str, Callable[[Search], tuple[Tour, str]]] = {
    "firefly-classic": classic.run,
    "firefly-cold-1": cold.run_random,
    "firefly-cold-2": cold.run_structured,
    "greedy": cold.run_greedy,
}


def solve(
    problem: Problem,
    algorithm: str = "firefly",
    stop: StoppingCriteria | None = None,
    seed: int = 1,
    on_progress: OnProgress | None = None,
    *,
    threads: int | None = None,
    swarm: FireflyParams = _OWN_SETTINGS,
    start: Sequence[Route] | None = None,
) -> Result:
    """Find a plan for ``problem`` that breaks no limit. The same seed, threads and iteration limit give the same plan.

    ``algorithm``: "firefly", "firefly-classic", "firefly-cold-1", "firefly-cold-2" or "greedy".
    ``stop``: limits on the search; by default the algorithm picks its effort, and ends once it has settled.
    ``seed``: of the random numbers.
    ``on_progress``: called now and then with the best plan's figures.
    ``threads``: for ``firefly``; by default one for each core.
    ``swarm``: the algorithm's settings.
    ``start``: routes for ``firefly`` to go on from. It first drops the stops that break a limit there, and inserts
        those that are missing; with a limit of 0 iterations (INSERT_ONLY) that is all that it changes.

    Raises Unsupported if the algorithm cannot honour a rule, and Cancelled if stopped before there was a plan.
    """
    if algorithm not in ALGORITHMS:
        raise ValueError(f"The algorithm must be one of: {', '.join(ALGORITHMS)}.")
    stop = stop or StoppingCriteria()
    may_settle = stop.seconds is None and stop.iterations is None
    refuse_other_rules(problem, algorithm)
    if algorithm == "firefly":
        stop = limited(stop, seconds=usual_seconds(len(problem.visits)))
    elif start is not None:
        raise Unsupported(f"The published algorithm {algorithm} cannot go on from a plan.")
    nothing = check(problem, ())
    if not problem.visits or not any(vehicle.count for vehicle in problem.vehicles):
        return Result((), nothing, nothing, "optimal")
    pulse = _pulse(stop)
    packed = pack(problem, pulse)
    if stop.iterations == INSERT_ONLY:  # no route is to change its vehicle
        packed.day.rules["mixed"] = False
    stops = servable_stops(packed.day, problem.has_shortcuts, pulse)
    first = nearest_first(packed.day, stops, pulse)
    baseline = check(problem, with_parts(packed, first, None))
    if len(stops) == 0 and not baseline.routes:
        return Result((), nothing, nothing, "optimal")
    start = None if start is None else valid_part(problem, start)
    clock = Clock(stop)
    search = Search(
        problem=problem,
        algorithm=ALGORITHMS[algorithm],
        packed=packed,
        stops=stops,
        baseline=first,
        start=None if start is None else packed.tour(start),
        clock=clock,
        seed=seed,
        threads=threads or usable_cores(),
        swarm=swarm,
        on_progress=on_progress,
        may_settle=may_settle,
    )
    cheapest = None
    if algorithm in _PUBLISHED:
        tour, reason = _PUBLISHED[algorithm](search)
        routes = packed.routes(tour)
    elif problem.balance_allowance is None or stop.iterations == INSERT_ONLY:
        routes, reason = best_plan.run(search)
    else:
        routes, reason, cheapest = balance.run(search, problem.balance_allowance)
    seconds = clock.seconds
    is_held = algorithm in _PUBLISHED or stop.iterations == INSERT_ONLY
    routes = numbered(problem, routes, start or (), is_held)
    report = check(problem, routes)
    if report.violations:
        raise AssertionError(f"{algorithm} broke a limit: {report.violations[0]}")
    is_improving = search.is_improving and reason == "time"
    return Result(routes, report, baseline, reason, seconds, clock.iterations, cheapest, is_improving)


def usual_seconds(stops: int) -> float:
    """The most time that is taken when no limit is given."""
    return min(max(stops / 15, 1.0), 60.0)


def warm_up() -> None:
    """Compile the default algorithm, or load it from the cache. Its kernels are the same for every kind of day."""
    for size in (3, 12):
        network = Network(size=size + 1, grid=np.random.default_rng(0).random((size + 1, 2)))
        visits = tuple(Visit(place=place + 1, load=(1,)) for place in range(size))
        vehicles = (VehicleType(count=size, capacity=(3,), per_km=1),)
        solve(
            Problem(networks=(network,), vehicles=vehicles, visits=visits),
            stop=StoppingCriteria(iterations=20_000),
            threads=1,
        )


def _pulse(stop: StoppingCriteria) -> Callable[[], None]:
    started = time.perf_counter()

    def pulse() -> None:
        if stop.cancel and stop.cancel.is_set() and time.perf_counter() - started > _GRACE_SECONDS:
            raise Cancelled

    return pulse
