"""A comparison of algorithms on one day: equal time, several seeds, and median convergence curves over seconds."""

import threading
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median

from app.planning.delivery.options import Options
from app.planning.delivery.planner import plan_routes
from app.planning.delivery.routing_day import RoutingDay
from app.records.faults import InputError
from app.records.results.plan import Plan
from solvers.stopping import Progress

_POINTS = 100
_TIME_TO_LOAD = 0.2


@dataclass(frozen=True, slots=True)
class Trial:
    """One run's final ``plan``, and its convergence ``curve``.

    Each point is the seconds and the best value so far: the cost, or the satisfaction if that is the objective.
    """

    plan: Plan
    curve: tuple[tuple[float, float], ...]


@dataclass(frozen=True, slots=True)
class Standing:
    """The ``trials`` of an ``algorithm`` so far, one for each seed, or the ``refusal`` that says why it cannot run."""

    algorithm: str
    trials: tuple[Trial, ...] = ()
    refusal: str = ""

    @property
    def costs(self) -> list[float]:
        """The total cost of each trial's plan."""
        return [float(trial.plan.costs.total) for trial in self.trials]

    @property
    def curve(self) -> list[tuple[float, float]]:
        """The median over the seeds, from when all have a plan until the last has ended."""
        curves = [trial.curve for trial in self.trials]
        first, last = (max(curve[end][0] for curve in curves) for end in (0, -1))
        times = sorted({min(first + (last - first) * step / _POINTS, last) for step in range(_POINTS)} | {last})
        return [
            (time, median(curve[bisect_right(curve, time, key=lambda point: point[0]) - 1][1] for curve in curves))
            for time in times
        ]


def compare(
    day: RoutingDay,
    algorithms: Sequence[str],
    seeds: int,
    seconds: float,
    cancel: threading.Event,
    on_standing: Callable[[Standing], None],
) -> None:
    """Each run has one thread and the same time. They take turns seed by seed; one that is cut short is not counted.

    The seeds are 1 to ``seeds``, and ``seconds`` is for each run. ``on_standing`` gets an algorithm's standing after
    each of its runs. Setting ``cancel`` ends the comparison.
    """
    standings = {name: Standing(name) for name in algorithms}
    for seed in range(1, seeds + 1):
        for name, standing in standings.items():
            if standing.refusal or cancel.is_set():
                continue
            reports: list[Progress] = []
            try:
                options = Options(algorithm=name, seconds=seconds, seed=seed, threads=1)
                if seed == 1:  # an algorithm's first run compiles or loads it, which is no part of its time
                    plan_routes(day, replace(options, seconds=_TIME_TO_LOAD, generations=2), cancel)
                plan, _ = plan_routes(day, options, cancel, reports.append)
                standing = replace(standing, trials=(*standing.trials, Trial(plan, tuple(_curve(plan, reports)))))
            except InputError as error:
                standing = replace(standing, refusal=str(error.__cause__ or error))
            if not cancel.is_set():
                standings[name] = standing
                on_standing(standing)


def _curve(plan: Plan, reports: Sequence[Progress]) -> Iterator[tuple[float, float]]:
    """A plan that still lacks stops is cheap for the wrong reason, and is left out."""
    by_satisfaction = plan.objective == "satisfaction"
    for report in reports:
        if report.unplanned <= len(plan.unplanned) and report.seconds < plan.search.seconds:
            yield report.seconds, (report.satisfaction or 0.0) if by_satisfaction else report.cost
    yield plan.search.seconds, (plan.satisfaction or 0.0) if by_satisfaction else float(plan.costs.total)
