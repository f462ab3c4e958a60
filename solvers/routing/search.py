"""What every routing algorithm is given."""

from collections.abc import Callable
from dataclasses import dataclass

from solvers.routing.checker import check
from solvers.routing.kernel_data import Packed, Tour
from solvers.routing.kernels.layout import Array, ProblemData
from solvers.routing.problem import Problem
from solvers.stopping import Clock, OnProgress, Progress

_REPORT_SECONDS = 0.1
_REPORT_SHARE = 0.02  # of the time may go on checking plans for reports


@dataclass(frozen=True, slots=True, kw_only=True)
class FireflyParams:
    """Settings of an algorithm. A blank is its own default."""

    population: int | None = None
    gamma: float | None = None  # the light absorption coefficient
    generations: int | None = None  # in all; for the cold-chain algorithms, without a better plan
    attraction: bool = True  # for ``firefly``: whether fireflies take edges and routes from each other


@dataclass(kw_only=True)
class Search:
    problem: Problem
    packed: Packed
    stops: Array  # those that some plan might serve
    baseline: Tour  # a valid plan, though it may leave stops out
    start: Tour | None = None  # likewise: the plan to go on from
    clock: Clock
    seed: int
    threads: int
    swarm: FireflyParams
    on_progress: OnProgress | None
    next_report: float = 0.0

    @property
    def day(self) -> ProblemData:
        return self.packed.day

    def report(self, best: Callable[[], Tour], fraction: float = 0.0) -> None:
        """Pass on the checker's figures for the best plan so far, if a report is due."""
        started = self.clock.seconds
        if self.on_progress and started >= self.next_report:
            report = check(self.problem, self.packed.routes(best()))
            happiness = report.satisfaction if self.problem.objective == "satisfaction" else None
            fraction = max(fraction, self.clock.fraction)
            self.on_progress(Progress(started, fraction, report.cost, len(report.unplanned), happiness))
            self.next_report = started + max(_REPORT_SECONDS, (self.clock.seconds - started) / _REPORT_SHARE)
