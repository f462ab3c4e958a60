"""Chooses among dynamic programming, branch and price, an integer programme and the firefly algorithm.

Whatever they find passes through the checker.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cache

from solvers.sourcing.best import Best, Result
from solvers.sourcing.pieces import Line, lines_of, tiers_of, twins_of
from solvers.sourcing.problem import Offer, Problem, Terms
from solvers.stopping import Clock, OnProgress, StoppingCriteria, limited

ALGORITHMS = ("exact", "firefly")

_SECONDS = 5.0
_EQUAL = Decimal("1e-9")  # costs this near differ only by recurring decimals
_LONGEST_BRANCHING = 120.0  # seconds
_LINES_A_SECOND = 60  # with less time than this allows, HiGHS alone would still be at its first node
_FEW_LINES = 60  # up to which HiGHS alone is quicker


def solve(
    problem: Problem,
    algorithm: str = "exact",
    stop: StoppingCriteria | None = None,
    seed: int = 1,
    on_progress: OnProgress | None = None,
) -> Result:
    """Find the cheapest award of ``problem``. Raises ValueError for an unknown algorithm.

    algorithm: "exact", which also gives a bound, or "firefly" (Kota 2012), which gives none.
    stop: limits on the search, which does not include loading it. With none given, it stops after five seconds.
    seed: of the firefly algorithm's random numbers.
    on_progress: called with each cheaper award's cost, in the buyer's currency.
    """
    if algorithm not in ALGORITHMS:
        raise ValueError(f'There is no algorithm "{algorithm}".')
    stop = limited(stop or StoppingCriteria(), seconds=_SECONDS)
    if algorithm == "firefly":
        from solvers.sourcing import firefly

        stop = replace(stop, iterations=firefly.GENERATIONS if stop.iterations is None else stop.iterations)
    lines = lines_of(problem)
    _load(algorithm)
    best = Best(problem, Clock(stop), on_progress)
    if _is_hopeless(problem, lines):
        return best.result(math.inf)
    if best.offer([0] * len(lines)) or not any(line.pieces for line in lines):
        return best.result(0.0)
    if algorithm == "firefly":
        firefly.search(problem, lines, best.clock, seed, best.offer)
        return best.result(None)
    result = best.result(_search_exactly(problem, lines, best))
    return _soonest(problem, lines, result, best.clock) if result.stopped_by == "proven" else result


def warm_up() -> None:
    """Compile every kernel, or load it from the cache."""
    for algorithm in ALGORITHMS:
        _load(algorithm)


@cache
def _load(algorithm: str) -> None:
    """Run an algorithm on a toy, so that importing and compiling it do not count as searching."""
    toy = Problem(needs=(2,), suppliers=(Terms(),), offers=(Offer(supplier=0, product=0, price=Decimal(1)),))
    best = Best(toy, Clock(StoppingCriteria(iterations=1)), None)
    if algorithm == "firefly":
        from solvers.sourcing import firefly

        firefly.search(toy, lines_of(toy), best.clock, 1, best.offer)
    else:
        _search_exactly(toy, lines_of(toy), best)


def _search_exactly(problem: Problem, lines: Sequence[Line], best: Best) -> float:
    """Try the method that suits the problem's shape, and leave to HiGHS what that does not prove. Gives a bound."""
    from solvers.sourcing import basket, dynamic_programme
    from solvers.sourcing.branch_and_price import BranchAndPrice

    bound = 0.0
    with suppress(dynamic_programme.TooLarge):
        if len(problem.needs) == 1 and len({line.supplier for line in lines}) == len(lines):
            if (found := dynamic_programme.DynamicProgramme(problem, lines).cheapest(0)) is None:
                return math.inf
            best.offer([found[1].get(index, 0) for index in range(len(lines))])
            bound = found[0]
        elif len(lines) > _FEW_LINES and len(problem.needs) > 1:
            seconds = min(best.clock.seconds_left, _LONGEST_BRANCHING)
            is_provable = len(lines) < _LINES_A_SECOND * seconds
            bound = BranchAndPrice(problem, lines, best, seconds * (0.3 if is_provable else 0.96)).search()
            if best.report and len(lines) > 5 * _LINES_A_SECOND * best.clock.seconds_left:
                return bound
    return bound if best.is_proven_by(bound) else max(bound, basket.search(problem, lines, best))


def _soonest(problem: Problem, lines: Sequence[Line], result: Result, clock: Clock) -> Result:
    """Solve again without the offers that come as late as the last delivery, for as long as that costs no more."""
    while result.quantities and result.report and not clock.reason():
        last = max(offer.lead_days for offer, units in zip(problem.offers, result.quantities, strict=True) if units)
        if all(offer.lead_days >= last for offer in problem.offers):
            break
        pairs = zip(problem.offers, lines, strict=True)
        sooner = [line if offer.lead_days < last else line._replace(pieces=()) for offer, line in pairs]
        if _is_hopeless(problem, sooner) or _goods_bound(problem, sooner) > float(result.report.cost + _EQUAL):
            break
        best = Best(problem, clock, None)
        best.ceiling = float(result.report.cost) * (1 + 1e-9) + 0.01
        _search_exactly(problem, sooner, best)
        if best.report is None or best.report.cost > result.report.cost + _EQUAL:
            break
        result = replace(result, quantities=best.quantities, report=best.report)
    return replace(result, seconds=clock.seconds)


def _goods_bound(problem: Problem, lines: Sequence[Line]) -> float:
    """No award costs less than each need at its lowest price."""
    lowest = [math.inf if need else 0.0 for need in problem.needs]
    paid = [float(terms.rate) * tiers_of(terms)[-1][1] for terms in problem.suppliers]
    for line in lines:
        for price in (piece.goods(end) / end for piece in line.pieces for end in (piece.low, piece.high)):
            lowest[line.product] = min(lowest[line.product], price * paid[line.supplier])
    return sum(price * need for price, need in zip(lowest, problem.needs, strict=True)) * (1 - 1e-12)


def _is_hopeless(problem: Problem, lines: Sequence[Line]) -> bool:
    offered = [0] * len(problem.needs)
    for line in lines:
        offered[line.product] += line.high
    places = twins_of(problem) if problem.joint_limits else {}
    forced = problem.required | {line.supplier for line in lines if line.is_forced}
    return (
        any(line.is_forced and not line.pieces for line in lines)
        or any(units < need for units, need in zip(offered, problem.needs, strict=True))
        or any(least > sum(lines[at].high for at in places.get((s, p), ())) for s, p, least, _ in problem.joint_limits)
        or not problem.required <= {line.supplier for line in lines if line.pieces}
        or (problem.max_suppliers is not None and max(len(forced), any(problem.needs)) > problem.max_suppliers)
    )
