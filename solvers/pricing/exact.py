"""The proven optimum, by Lagrangian relaxation, reduced-cost fixing and HiGHS. Losses and bounds are money.

Any answer's profit is the relaxation's bound less three kinds of loss, none negative: a price off its store's best, a
unit on a dearer lane, and idle capacity that has a multiplier. So a choice that alone loses more than the answer in
hand does is never needed, and HiGHS gets the few that are left, with small and well-scaled figures.
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from solvers.linear.programme import Programme, Sum
from solvers.pricing.best import Best, Result
from solvers.pricing.curve import Choice, Curve
from solvers.pricing.lagrangian import LagrangianBound, relax
from solvers.pricing.problem import Problem
from solvers.pricing.transport import cheapest_flows

_FIRST_WIDTH = 8  # choices a store
_WIDENING = 2
_FIRST_LIMIT, _LIMIT_FACTOR = 0.01, 3  # the first is a share of what the rounded answer loses
_FINEST = 1e-6  # of a unit of money
# On models this small they cost more than they find.
_SWITCHED_OFF = (
    *(f"mip_heuristic_run_{name}" for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")),
    "mip_allow_restart",
    "mip_allow_cut_separation_at_nodes",
)

Menu = list[tuple[float, Choice]]  # with what each loses, least first


def search(problem: Problem, best: Best) -> Result:
    """Offer answers of ``problem`` to ``best``, until one is proven or its clock runs out."""
    clock, curves = best.clock, [Curve(market, problem) for market in problem.markets]
    if (found := relax(problem, curves, clock)) is None:
        return best.result(None, "infeasible")
    dual, demands = found
    _offer(best, [curve.within(demand) for curve, demand in zip(curves, demands, strict=True)])
    step = max(0.9 * _least_difference(problem), _FINEST, 1e-14 * abs(dual.bound))
    # The best answer loses far less than the rounded one, and HiGHS is quick only under a tight limit. So that grows.
    width, limit = _FIRST_WIDTH, max(_FIRST_LIMIT * (dual.bound - best.profit), step)
    certain = 0.0  # no answer loses less
    while (gap := dual.bound - best.profit) > certain + 1.05 * step and not clock.reason():
        limit = min(limit, gap - step)
        menus = [_menu(curves[store], dual, store, limit, width + 1) for store in range(len(curves))]
        left_out = min((menu[width][0] for menu in menus if len(menu) > width), default=math.inf)
        loss, is_finished = _choose(problem, dual, [menu[:width] for menu in menus], limit, step, best)
        certain = max(certain, min(loss, left_out, limit))
        clock.iterations += 1
        if not is_finished or (left_out == math.inf and limit >= gap - step):
            break
        width *= 1 if left_out == math.inf else _WIDENING
        limit *= _LIMIT_FACTOR
    if dual.bound - best.profit <= certain + 1.05 * step:
        return best.result(best.profit, "proven")
    return best.result(dual.bound - certain)


def _least_difference(problem: Problem) -> float:
    """Every profit is a whole multiple of this."""
    amounts = {problem.earned * problem.price_step, *(lane.unit_cost for lane in problem.lanes)}
    unit = Decimal(1).scaleb(min(int(amount.normalize().as_tuple().exponent) for amount in amounts))
    return float(unit * math.gcd(*(int(amount / unit) for amount in amounts)))


def _menu(curve: Curve, dual: LagrangianBound, store: int, most_loss: float, width: int) -> Menu:
    """The choices that lose least. The net is cast ever wider, as a store may have millions."""
    cost = dual.unit_costs[store]
    top = dual.choices[store].gain(cost)
    for reach in (most_loss / 10**power for power in (6, 4, 2, 0)):
        losses = ((max(top - choice.gain(cost), 0.0), choice) for choice in curve.above(cost, top - reach))
        if len(menu := sorted(pair for pair in losses if pair[0] <= reach)) >= width:
            break
    return menu[:width]


def _choose(
    problem: Problem, dual: LagrangianBound, menus: Sequence[Menu], most_loss: float, step: float, best: Best
) -> tuple[float, bool]:
    """Offer the best answer from these menus. Gives a bound on its loss, and whether HiGHS came to an end."""
    programme = Programme()
    arriving: list[Sum] = [[] for _ in menus]
    leaving: list[Sum] = [[] for _ in problem.capacities]
    for lane in problem.lanes:
        loss = float(lane.unit_cost) + dual.multipliers[lane.supplier] - dual.unit_costs[lane.store]
        if loss <= most_loss:
            column = programme.column(most_loss // loss if loss > 1e-9 * most_loss else math.inf, loss)
            arriving[lane.store].append((column, 1))
            leaving[lane.supplier].append((column, 1))
    for terms, capacity, multiplier in zip(leaving, problem.capacities, dual.multipliers, strict=True):
        if capacity is not None:
            programme.row([*terms, (programme.column(cost=multiplier), 1)], capacity, capacity)
    switches = [[(programme.switch(loss), choice) for loss, choice in menu] for menu in menus]
    for terms, own in zip(arriving, switches, strict=True):
        base = own[0][1].demand
        programme.row([(column, 1) for column, _ in own], 1, 1)
        programme.row([*terms, *((column, base - choice.demand) for column, choice in own)], base, base)
    options: dict[str, Any] = {"mip_abs_gap": step, "objective_bound": most_loss + step / 20}
    options |= dict.fromkeys(_SWITCHED_OFF, False)
    outcome = programme.solve(best.clock, best.clock.seconds_left, **options)
    if (values := outcome.values) is not None:
        _offer(best, [max(own, key=lambda pair: values[pair[0]])[1] for own in switches])
    return outcome.bound, outcome.is_finished


def _offer(best: Best, choices: Sequence[Choice]) -> None:
    if (flows := cheapest_flows(best.problem, [choice.demand for choice in choices])) is not None:
        best.offer([choice.price for choice in choices], flows)
