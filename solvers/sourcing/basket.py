"""Mixed-integer programme for several products that share orders, by HiGHS. Costs are in the buyer's currency.

A concave price is approximated by chords, which are refined where each answer lands until the bound meets it.
"""

import math
from collections.abc import Sequence
from functools import partial

from solvers.arrays import Floats
from solvers.sourcing.best import Best
from solvers.sourcing.orders import Orders, refined, tolerance_for
from solvers.sourcing.pieces import Line, twins_of
from solvers.sourcing.problem import Problem


def search(problem: Problem, lines: Sequence[Line], best: Best) -> float:
    """Offer ever better awards, and return a bound below which none lies: infinity if there is none."""
    bound, clock, tolerance = 0.0, best.clock, tolerance_for(lines)
    while not clock.reason():
        model = _model(problem, lines)
        # A search under a ceiling mostly finds nothing, which the relaxation can show in a fraction of the time.
        if best.ceiling < math.inf and (least := model.solve(clock, relaxed=True).bound) > best.ceiling:
            return least
        outcome = model.solve(
            clock,
            clock.seconds_left,
            model.start_from(best.quantities) if best.quantities else None,
            partial(_offer, best, model),
            mip_abs_gap=1e-4,
            objective_bound=best.ceiling,
            mip_feasibility_tolerance=tolerance,
        )
        clock.iterations += 1
        bound = max(bound, outcome.bound)
        if outcome.values is None:
            break
        _offer(best, model, outcome.values)
        finer = refined(lines, model.quantities(outcome.values))
        if best.is_proven_by(bound) or finer == list(lines):
            break
        lines = finer
    return bound


def _offer(best: Best, model: Orders, values: Floats) -> None:
    best.offer(model.quantities(values))


def _model(problem: Problem, lines: Sequence[Line]) -> Orders:
    model = Orders(problem.suppliers, lines)
    for product, need in enumerate(problem.needs):
        model.row((), need, math.inf if problem.may_exceed(product) else need)
    first, places = model.rows - len(problem.needs), twins_of(problem)
    for line, units in zip(lines, model.units, strict=True):
        for column, pack in units:
            model.enter(first + line.product, column, pack)
    for supplier, product, least, most in problem.joint_limits:
        if len(own := places.get((supplier, product), [])) != 1:
            model.row((term for index in own for term in model.units[index]), least, most)
    for supplier in problem.required:
        own = [index for index, line in enumerate(lines) if line.supplier == supplier]
        model.row((term for index in own for term in model.switches[index]), low=1)
    if problem.max_suppliers is not None:
        model.row(((used, 1) for used in model.used.values()), high=problem.max_suppliers)
    return model
