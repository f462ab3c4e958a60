"""Runs the hybrid matheuristic or MOPSOGA from a feasible first plan. Whatever they find passes the checker."""

from decimal import Decimal

from solvers.allocation.checker import check
from solvers.allocation.feasibility import first_plan
from solvers.allocation.front import OnFrontProgress, Plan, Result
from solvers.allocation.problem import MopsogaParams, Need, PeriodOffer, PeriodTerms, Problem, published
from solvers.sourcing.problem import Offer, Terms
from solvers.stopping import Clock, StoppingCriteria, limited

ALGORITHMS = ("hybrid", "mopsoga")


def usual_seconds(offers: int) -> float:
    """The time that "hybrid" takes by default for a problem with that many offers."""
    return 5.0 if offers <= 150 else 30.0


def solve(
    problem: Problem,
    algorithm: str = "hybrid",
    stop: StoppingCriteria | None = None,
    seed: int = 1,
    on_progress: OnFrontProgress | None = None,
    settings: MopsogaParams | None = None,
) -> Result:
    """Find the Pareto front of ``problem``. Raises ValueError for an unknown algorithm or settings out of range.

    algorithm: "hybrid", which also gives bounds, or "mopsoga" (Soufi Neyestani et al. 2015).
    stop: limits on the search. With none given, "hybrid" takes 5 seconds, or 30 above 150 offers, and "mopsoga" the
        paper's generations.
    seed: of the random numbers.
    on_progress: called with the front so far, at most ten times a second.
    settings: for "mopsoga" only.
    """
    if algorithm not in ALGORITHMS:
        raise ValueError(f'There is no algorithm "{algorithm}".')
    stop, size = stop or StoppingCriteria(), len(problem.supplies)
    if algorithm == "hybrid":
        stop = limited(stop, seconds=usual_seconds(size))
    else:
        stop = limited(stop, iterations=int(published(size)["generations"]))
    fallback, shortfalls = first_plan(problem)
    if shortfalls:
        return Result(front=(), shortfalls=tuple(shortfalls), stopped_by="infeasible", seconds=0.0)

    from solvers.allocation.archive import Archive
    from solvers.allocation.hybrid import Hybrid
    from solvers.allocation.kernel_data import Packed
    from solvers.allocation.models import find_fallback
    from solvers.allocation.mopsoga import Mopsoga

    packed = Packed(problem, fallback, seed)
    only = Plan(tuple(fallback), check(problem, fallback))
    if not packed.lines and only.report.violations:
        return Result(front=(), stopped_by="infeasible", seconds=0.0)
    if not packed.lines:
        bounds = {"least_cost": float(only.report.cost), "most_value": 0.0, "fewest_defects": 0.0}
        return Result(front=(only,), shortfalls=(), stopped_by="proven", seconds=0.0, **bounds)
    _compile(algorithm)
    clock = Clock(stop)
    if only.report.violations and packed.is_linked and (reason := find_fallback(packed, clock)):
        return Result(front=(), stopped_by=reason, seconds=clock.seconds)
    archive = Archive(packed, clock, on_progress)
    if algorithm == "mopsoga":
        Mopsoga(archive, seed, settings or MopsogaParams()).search()
        return Result(stopped_by=clock.reason() or "", seconds=clock.seconds, front=archive.checked())
    hybrid = Hybrid(archive, seed)
    reason, seconds = "proven" if hybrid.search() else clock.reason() or "", clock.seconds
    front, (cost, value, defects) = archive.checked(), hybrid.ends.bounds
    return Result(
        front=front,
        least_cost=min(cost, float(front[0].report.cost)),
        most_value=max(0.0 - value, *(float(plan.report.value) for plan in front)),
        fewest_defects=min(defects, *(float(plan.report.defects) for plan in front)),
        stopped_by=reason,
        seconds=seconds,
    )


def warm_up() -> None:
    """Compile every kernel, or load it from the cache."""
    for algorithm in ALGORITHMS:
        _compile(algorithm)


def _compile(algorithm: str) -> None:
    """Run an algorithm's kernels on a toy, so that compiling does not count as searching."""
    import numpy as np

    from solvers.allocation.archive import Archive, best_rows
    from solvers.allocation.hybrid import Hybrid
    from solvers.allocation.kernel_data import Packed
    from solvers.allocation.mopsoga import Mopsoga

    toy = Problem(
        needs=((Need(),),),
        opening_stock=(Decimal(0),),
        most_left=(None,),
        accounts=(PeriodTerms(period=0, terms=Terms()),),
        supplies=(PeriodOffer(offer=Offer(supplier=0, product=0, price=Decimal(1), most=1)),),
    )
    archive = Archive(Packed(toy, [0], 0), Clock(StoppingCriteria()), None)
    best_rows(np.array([[0.0, 3, 3], [3, 0, 3], [3, 3, 0], [1, 1, 1]]), 3)
    (Hybrid(archive, 0) if algorithm == "hybrid" else Mopsoga(archive, 0, MopsogaParams())).warm_up()
