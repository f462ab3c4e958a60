"""The way in to the algorithms. Whatever they find passes through the checker."""

from dataclasses import replace

from solvers.pricing.best import Best, Result
from solvers.pricing.problem import Breeding, Problem
from solvers.stopping import Clock, OnProgress, Stop

SECONDS = 10.0


def solve(
    problem: Problem,
    algorithm: str = "exact",
    stop: Stop | None = None,
    seed: int = 1,
    on_progress: OnProgress | None = None,
    breeding: Breeding | None = None,
) -> Result:
    """Find the greatest profit. "exact" stops after ten seconds if no limit is given, and "genetic" after its
    generations. The cost in a report of progress is the profit, negated."""
    if algorithm not in ("exact", "genetic"):
        raise ValueError(f'There is no algorithm "{algorithm}".')
    stop = stop or Stop()
    if not problem.markets:
        best = Best(problem, Clock(stop), on_progress)
        best.offer((), ())
        return best.result(0.0, "proven")
    if algorithm == "genetic":
        from solvers.pricing import genetic

        return genetic.search(problem, breeding or Breeding(), stop, seed, on_progress)
    from solvers.pricing import exact

    if stop.seconds is None and stop.iterations is None:
        stop = replace(stop, seconds=SECONDS)
    return exact.search(problem, Best(problem, Clock(stop), on_progress))
