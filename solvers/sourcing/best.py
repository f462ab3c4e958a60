"""The incumbent: the cheapest valid award that a search has seen, and whether a lower bound proves it optimal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from solvers.sourcing.checker import Report, check
from solvers.sourcing.problem import Problem
from solvers.stopping import Clock, OnProgress, Progress

_NEAR_ENOUGH = 1e-3  # of a unit of money: far below a cent


@dataclass(frozen=True, slots=True)
class Result:
    """What ``solve`` returns.

    quantities: units for each offer, in the problem's order; None if no valid award was found.
    report: the checker's figures for them, or None likewise.
    bound: no award costs less, in the buyer's currency; None if unknown.
    stopped_by: "proven", "infeasible", "time", "iterations", "cancelled", or "effort": no more would help.
    seconds: the time taken, by the wall clock.
    """

    quantities: tuple[int, ...] | None
    report: Report | None
    bound: float | None
    stopped_by: str
    seconds: float


class Best:
    """The incumbent. Every candidate passes the checker first, and ``on_progress`` hears of each improvement."""

    def __init__(self, problem: Problem, clock: Clock, on_progress: OnProgress | None) -> None:
        self.problem, self.clock, self.on_progress = problem, clock, on_progress
        self.quantities: tuple[int, ...] | None = None
        self.report: Report | None = None
        self.ceiling = math.inf  # an award that costs more is of no interest

    def cost(self) -> float:
        return min(float(self.report.cost), self.ceiling) if self.report else self.ceiling

    def is_proven_by(self, bound: float) -> bool:
        return bound >= self.cost() * (1 - 1e-11) - _NEAR_ENOUGH

    def offer(self, quantities: Sequence[int]) -> tuple[int, ...] | None:
        """Keep these units by offer if they are valid and cheaper. Returns the incumbent's."""
        report = check(self.problem, quantities)
        if not report.violations and (self.report is None or report.cost < self.report.cost):
            self.quantities, self.report = tuple(quantities), report
            if self.on_progress:
                self.on_progress(Progress(self.clock.seconds, self.clock.fraction, float(report.cost)))
        return self.quantities

    def result(self, bound: float | None) -> Result:
        """``bound`` is the search's lower bound: None if it has none, and infinite if there is no award."""
        reason = self.clock.reason() or "effort"
        if self.report is None:
            reason, bound = "infeasible" if bound == math.inf else reason, None
        elif bound is not None:
            cost = float(self.report.cost)
            margin = _NEAR_ENOUGH + 1e-9 * cost
            # A bound above a checked award can only come from rounding, and proves nothing.
            reason, bound = (
                ("proven", cost)
                if self.is_proven_by(bound) and bound <= cost + margin
                else (reason, bound if bound < cost else None)
            )
        return Result(self.quantities, self.report, bound, reason, self.clock.seconds)
