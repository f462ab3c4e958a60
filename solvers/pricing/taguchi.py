"""Taguchi's L9 experiment on the genetic algorithm, with the levels of table 3 in Hassanvand et al. (2015).

Nine trials weigh three levels of each of its four settings. Profits are money, and times are seconds.
"""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any, NamedTuple

from solvers.pricing.problem import GeneticParams, Problem
from solvers.pricing.solver import solve
from solvers.stopping import StoppingCriteria

LEVELS: dict[str, tuple[Any, ...]] = {
    "crossover": (0.6, 0.7, 0.8),
    "mutation": (0.05, 0.1, 0.15),
    "population": (30, 50, 100),
    "generations": (300, 1000, 5000),
}
# Any two of its columns hold each pair of levels once.
L9 = tuple((a, b, (a + b) % 3, (2 * a + b) % 3) for a in range(3) for b in range(3))
RUNS = 5  # of each trial


class Response(NamedTuple):
    """Means, and signal-to-noise ratios in decibels, of which the higher is the better."""

    profit: float
    profit_ratio: float | None  # None if some run earned nothing
    seconds: float
    seconds_ratio: float


class Trial(NamedTuple):
    """One row of the orthogonal array: its settings, and the response over its runs."""

    breeding: GeneticParams
    response: Response


class Effect(NamedTuple):
    """A main effect: the mean response of the three trials with one setting at one level."""

    factor: str
    level: float
    response: Response


@dataclass(frozen=True, slots=True)
class Tuning:
    """The experiment so far, and at its end the best level of each setting."""

    trials: tuple[Trial, ...]
    effects: tuple[Effect, ...] = ()  # none unless all nine trials were run
    best: GeneticParams | None = None


def tune(
    problem: Problem,
    seed: int = 1,
    cancel: threading.Event | None = None,
    on_progress: Callable[[Tuning], None] | None = None,
) -> Tuning:
    """Run the experiment. A run that finds no valid answer counts as earning nothing.

    Args:
        problem: What every run prices.
        seed: Of each trial's first run. The others count on from it.
        cancel: Once it is set, only the trials that ended are returned.
        on_progress: Called after each trial.
    """
    trials: list[Trial] = []
    for row in L9:
        params = GeneticParams(**{factor: LEVELS[factor][level] for factor, level in zip(LEVELS, row, strict=True)})
        runs = [
            solve(problem, "genetic", StoppingCriteria(cancel=cancel), seed + run, None, params) for run in range(RUNS)
        ]
        if any(run.stopped_by == "cancelled" for run in runs):
            return Tuning(tuple(trials))
        profits = [float(run.report.profit) if run.report else 0.0 for run in runs]
        trials.append(Trial(params, response_of(profits, [run.seconds for run in runs])))
        if on_progress:
            on_progress(Tuning(tuple(trials)))
    return analysed(trials)


def response_of(profits: Sequence[float], seconds: Sequence[float]) -> Response:
    """Larger is better for profit, and smaller for time."""
    profit_ratio = -10 * math.log10(fmean(each**-2 for each in profits)) if min(profits) > 0 else None
    seconds_ratio = -10 * math.log10(fmean(max(each, 1e-6) ** 2 for each in seconds))
    return Response(fmean(profits), profit_ratio, fmean(seconds), seconds_ratio)


def analysed(trials: Sequence[Trial]) -> Tuning:
    """The best level has the highest ratio for profit; if some trial has no ratio, the highest mean profit."""
    effects = [
        Effect(factor, level, _mean([each.response for each in trials if getattr(each.breeding, factor) == level]))
        for factor, levels in LEVELS.items()
        for level in levels
    ]
    has_ratios = all(each.response.profit_ratio is not None for each in trials)

    def merit(effect: Effect) -> float:
        return round((effect.response.profit_ratio if has_ratios else effect.response.profit) or 0.0, 9)

    best: dict[str, Any] = {
        factor: max((each for each in effects if each.factor == factor), key=merit).level for factor in LEVELS
    }
    return Tuning(tuple(trials), tuple(effects), GeneticParams(**best))


def _mean(responses: Sequence[Response]) -> Response:
    means: list[Any] = [None if None in column else fmean(column) for column in zip(*responses, strict=True)]
    return Response(*means)
