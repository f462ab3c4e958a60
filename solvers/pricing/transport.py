"""The transportation problem: who supplies whom, once each store's demand is known in units.

The simplex ends on a vertex, where every flow is whole.
"""

from collections.abc import Sequence

import numpy as np

from solvers.linear.programme import Programme
from solvers.pricing.problem import Problem
from solvers.stopping import Clock, StoppingCriteria


def network(problem: Problem, demands: Sequence[int], costs: Sequence[float]) -> Programme:
    """A column for each lane. A row for each store, and then one for each supplier."""
    programme = Programme()
    for demand in demands:
        programme.row((), demand, demand)
    for capacity in problem.capacities:
        programme.row((), high=np.inf if capacity is None else capacity)
    for lane, cost in zip(problem.lanes, costs, strict=True):
        column = programme.column(cost=cost)
        programme.enter(lane.store, column, 1)
        programme.enter(len(demands) + lane.supplier, column, 1)
    return programme


def cheapest_flows(problem: Problem, demands: Sequence[int]) -> list[int] | None:
    """By lane, or None if the demands cannot be met."""
    costs = [float(lane.unit_cost) for lane in problem.lanes]
    values = network(problem, demands, costs).solve(Clock(StoppingCriteria())).values
    return None if values is None else [round(units) for units in values.tolist()]


def bottleneck(problem: Problem, demands: Sequence[int]) -> tuple[list[int], int]:
    """The stores that together want more than their suppliers have, and by how many units."""
    programme = network(problem, demands, [0.0] * len(problem.lanes))
    for store in range(len(demands)):
        programme.enter(store, programme.column(cost=1), 1)
    outcome = programme.solve(Clock(StoppingCriteria()))
    return [store for store, units in enumerate(demands) if units and outcome.duals[store] > 0.5], round(outcome.cost)
