"""What every routing algorithm is given."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from solvers.arrays import Array, Ints
from solvers.routing.algorithms import Algorithm
from solvers.routing.checker import check
from solvers.routing.kernel_data import Packed, Tour
from solvers.routing.kernels.layout import ProblemData
from solvers.routing.problem import Problem, Route
from solvers.stopping import Clock, OnProgress, Progress, StoppingCriteria

INSERT_ONLY = 0  # as a limit on iterations: no search, so stops keep their vehicle and order and the rest are inserted
_REPORT_SECONDS = 0.1
_REPORT_SHARE = 0.02  # of the time may go on checking plans for reports


@dataclass(frozen=True, slots=True, kw_only=True)
class FireflyParams:
    """Settings of an algorithm. None is its own default.

    ``population``: the number of fireflies.
    ``gamma``: the light absorption coefficient; for the cold-chain algorithms, in minutes.
    ``generations``: of a published algorithm, in all; for the cold-chain ones, without a better plan.
    ``attraction``: for ``firefly``, whether fireflies take edges and routes from each other.
    ``pool``: for ``firefly``, whether set partitioning recombines their routes; by default, as ``attraction``.
    """

    population: int | None = None
    gamma: float | None = None
    generations: int | None = None
    attraction: bool = True
    pool: bool | None = None


@dataclass(kw_only=True)
class Search:
    """One run of an algorithm: the problem in both forms, its limits, and where to report."""

    problem: Problem
    algorithm: Algorithm
    packed: Packed
    stops: Array  # those that some plan might serve
    baseline: Tour  # a valid plan, though it may leave stops out
    start: tuple[Tour, Ints] | None = None  # likewise: the plan to go on from, and its shares
    clock: Clock
    seed: int
    threads: int
    swarm: FireflyParams
    on_progress: OnProgress | None
    may_settle: bool = False  # end before the time is up, as that was not the caller's choice
    is_improving: bool = False  # the verdict on the last swarm to fly: see Result
    next_report: float = 0.0
    outer: "Search | None" = None  # that which this is a stage of,
    shown: Sequence[Route] | None = None  # and the plan to report meanwhile, if not this stage's best

    @property
    def day(self) -> ProblemData:
        return self.packed.day

    def settings(self) -> tuple[int, float, int]:
        """A published algorithm's population, gamma and generations: the caller's, or else its own."""
        given, own = self.swarm, self.algorithm
        gamma = own.gamma if given.gamma is None else given.gamma
        return given.population or own.population or 1, gamma or 0.0, given.generations or own.generations or 1

    @contextmanager
    def stage(self, share: float, shown: Sequence[Route] | None = None) -> Iterator["Search"]:
        """A search with its own clock, for this ``share`` of the effort that is left."""
        stop, spent = self.clock.stop, self.clock.iterations
        seconds = None if stop.seconds is None else share * self.clock.seconds_left
        iterations = None if stop.iterations is None else max(int(share * (stop.iterations - spent)), 0)
        clock = Clock(StoppingCriteria(seconds, iterations, stop.cancel))
        yield replace(self, clock=clock, outer=self, shown=shown, seed=self.seed + spent * (iterations is not None))
        self.clock.iterations += clock.iterations

    def note_improving(self, is_improving: bool) -> None:
        self.is_improving = is_improving
        if self.outer:
            self.outer.note_improving(is_improving)

    def report(self, best: Callable[[], Sequence[Route]], fraction: float = 0.0) -> None:
        """Pass on the checker's figures for the best plan so far, if a report is due."""
        started, shown = self.clock.seconds, self.shown
        if self.outer:
            self.outer.report(best if shown is None else lambda: shown)
        elif self.on_progress and started >= self.next_report:
            report = check(self.problem, best())
            happiness = report.satisfaction if self.problem.objective == "satisfaction" else None
            fraction = max(fraction, self.clock.fraction)
            self.on_progress(Progress(started, fraction, report.cost, len(report.unplanned), happiness))
            self.next_report = started + max(_REPORT_SECONDS, (self.clock.seconds - started) / _REPORT_SHARE)
