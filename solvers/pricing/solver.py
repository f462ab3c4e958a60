"""The way in to the algorithms. Whatever they find passes through the checker."""

from decimal import Decimal

from solvers.pricing.best import Best, Result
from solvers.pricing.problem import GeneticParams, Lane, Market, Problem
from solvers.stopping import Clock, OnProgress, StoppingCriteria, limited

SECONDS = 10.0


def solve(
    problem: Problem,
    algorithm: str = "exact",
    stop: StoppingCriteria | None = None,
    seed: int = 1,
    on_progress: OnProgress | None = None,
    breeding: GeneticParams | None = None,
) -> Result:
    """Find the prices and flows of greatest profit.

    Args:
        problem: The markets, capacities and lanes.
        algorithm: "exact", by Lagrangian relaxation and HiGHS, or "genetic", that of Hassanvand et al. (2015).
        stop: Limits on the search. With none, "exact" stops after ten seconds and "genetic" after its generations.
        seed: Of the random numbers of "genetic".
        on_progress: Called as the search goes on. The cost that it is told is the profit, negated.
        breeding: The settings of "genetic", by default the paper's.
    """
    if algorithm not in ("exact", "genetic"):
        raise ValueError(f'There is no algorithm "{algorithm}".')
    stop = stop or StoppingCriteria()
    if not problem.markets:
        best = Best(problem, Clock(stop), on_progress)
        best.offer((), ())
        return best.result(0.0, "proven")
    if algorithm == "genetic":
        from solvers.pricing import genetic

        return genetic.search(problem, breeding or GeneticParams(), stop, seed, on_progress)
    from solvers.pricing import exact

    return exact.search(problem, Best(problem, Clock(limited(stop, seconds=SECONDS)), on_progress))


def warm_up() -> None:
    """Compile the genetic algorithm, or load it from the cache. The exact one has no kernel."""
    market, lane = Market(slope=Decimal(1), min_price=1, max_price=2), Lane(supplier=0, store=0, unit_cost=Decimal(0))
    toy = Problem(markets=(market,), capacities=(None,), lanes=(lane,), markup=Decimal(1))
    solve(toy, "genetic", StoppingCriteria(iterations=1))
