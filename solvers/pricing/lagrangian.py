"""Lagrangian relaxation of the suppliers' capacities, which lets the stores be priced one by one.

Multipliers are money for each unit, and any that are not negative bound the profit from above. Column generation finds
the tightest: they are the duals of a linear programme in which a store may sell a blend of its choices.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, pairwise

from solvers.pricing.curve import Choice, Curve
from solvers.pricing.problem import Problem
from solvers.pricing.transport import network
from solvers.stopping import Clock, StoppingCriteria

_MOST_ROUNDS = 60


@dataclass(frozen=True, slots=True)
class LagrangianBound:
    """The relaxed problem's optimum at one set of multipliers."""

    multipliers: list[float]  # by supplier
    unit_costs: list[float]  # by store: its cheapest lane, with the multiplier
    choices: list[Choice]  # by store: its best at that cost
    bound: float


def relax(problem: Problem, curves: Sequence[Curve], clock: Clock) -> tuple[LagrangianBound, list[int]] | None:
    """The best multipliers found, and demands that can be met. None if even the highest prices sell too much."""
    costs, least = [float(lane.unit_cost) for lane in problem.lanes], [curve.least.demand for curve in curves]
    best = latest = _at(problem, curves, costs, [0.0] * len(problem.capacities))
    known = [{curve.least, choice} for curve, choice in zip(curves, best.choices, strict=True)]
    for turn in count(1):
        programme = network(problem, least, costs)
        for store, choices in enumerate(known):
            for more, fewer in pairwise(sorted(choices)):
                units = more.demand - fewer.demand
                programme.enter(store, programme.column(units, (fewer.margin - more.margin) / units), -1)
        # The first round is never stopped: it gives the answer that a stopped search keeps.
        outcome = programme.solve(clock if turn > 1 else Clock(StoppingCriteria()))
        if outcome.values is None:
            if turn > 1:
                break
            return None
        flows = outcome.values
        duals = zip(outcome.duals[len(curves) :].tolist(), problem.capacities, strict=True)
        latest = _at(problem, curves, costs, [0.0 if most is None else max(-dual, 0.0) for dual, most in duals])
        best = min(best, latest, key=lambda each: each.bound)
        is_settled = all(choice in own for choice, own in zip(latest.choices, known, strict=True))
        if is_settled or turn == _MOST_ROUNDS or clock.reason():
            break
        for choice, own in zip(latest.choices, known, strict=True):
            own.add(choice)
    demands = [0] * len(curves)
    for lane, units in zip(problem.lanes, flows.tolist(), strict=False):
        demands[lane.store] += round(units)
    return best, demands


def _at(problem: Problem, curves: Sequence[Curve], costs: Sequence[float], multipliers: list[float]) -> LagrangianBound:
    unit_costs = [float("inf")] * len(curves)
    for lane, cost in zip(problem.lanes, costs, strict=True):
        unit_costs[lane.store] = min(unit_costs[lane.store], cost + multipliers[lane.supplier])
    choices = [curve.best(cost) for curve, cost in zip(curves, unit_costs, strict=True)]
    bound = sum(multiplier * (most or 0) for multiplier, most in zip(multipliers, problem.capacities, strict=True))
    return LagrangianBound(multipliers, unit_costs, choices, bound + sum(map(Choice.gain, choices, unit_costs)))
