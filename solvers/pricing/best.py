"""The most profitable valid answer that a search has seen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from solvers.pricing.checker import Report, check
from solvers.pricing.problem import Price, Problem
from solvers.stopping import Clock, OnProgress, Progress


@dataclass(frozen=True, slots=True)
class Result:
    """The best answer found, priced by the checker. Prices, profits and the bound are money; flows are units."""

    prices: tuple[Price, ...] | None  # by store; None if no valid answer was found
    flows: tuple[int, ...] | None  # by lane
    report: Report | None
    bound: float | None  # no answer earns more
    stopped_by: str  # "proven", "infeasible", "time", "iterations", "cancelled", or "effort": no more would help
    seconds: float
    convergence: tuple[tuple[int, float], ...] = ()  # of "genetic": each generation that gained, and its best profit
    generations: int = 0  # that it ran


class Best:
    """The incumbent of ``problem``. It tells ``on_progress`` the time on ``clock``, and the negated profit as cost."""

    def __init__(self, problem: Problem, clock: Clock, on_progress: OnProgress | None) -> None:
        self.problem, self.clock, self._on_progress = problem, clock, on_progress
        self.prices: tuple[Price, ...] | None = None
        self.flows: tuple[int, ...] | None = None
        self.report: Report | None = None

    @property
    def profit(self) -> float:
        return float(self.report.profit) if self.report else -math.inf

    def offer(self, steps: Sequence[int], flows: Sequence[int]) -> None:
        """Keep prices in ``steps`` by store and ``flows`` by lane, if the checker finds them valid and better."""
        prices = [self.problem.price_of(each) for each in steps]
        report = check(self.problem, prices, flows)
        if not report.violations and (self.report is None or report.profit > self.report.profit):
            self.prices, self.flows, self.report = tuple(prices), tuple(flows), report
        self.announce()

    def announce(self) -> None:
        if self._on_progress and self.report:
            self._on_progress(Progress(self.clock.seconds, self.clock.fraction, -self.profit))

    def result(self, bound: float | None, stopped_by: str | None = None) -> Result:
        """No answer earns over ``bound``. Without ``stopped_by``, the clock says why the search ended."""
        stopped_by = stopped_by or self.clock.reason() or "effort"
        return Result(self.prices, self.flows, self.report, bound, stopped_by, self.clock.seconds)
