"""What a search reports and returns. Importing this does not load numba."""

from collections.abc import Callable
from dataclasses import dataclass

from solvers.allocation.checker import Report
from solvers.allocation.supply import Shortfall

MOST_PLANS = 200


@dataclass(frozen=True, slots=True)
class FrontProgress:
    """A report from a running search."""

    seconds: float
    fraction: float  # of the effort allowed, 0 to 1
    points: tuple[tuple[float, float, float], ...]  # the cost, value and defects of each plan on the front so far


OnFrontProgress = Callable[[FrontProgress], None]
OnGrowth = OnFrontProgress  # its earlier name


@dataclass(frozen=True, slots=True)
class Plan:
    """The units to order of each offer, and the checker's figures for them."""

    quantities: tuple[int, ...]  # by supply
    report: Report


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """The Pareto front found. Cost is money, value is score × units, and defects are units."""

    front: tuple[Plan, ...]  # valid and undominated, cheapest first; empty only if there are shortfalls
    least_cost: float | None = None  # the three bounds that no plan passes, where they are known
    most_value: float | None = None
    fewest_defects: float | None = None
    shortfalls: tuple[Shortfall, ...] = ()
    stopped_by: str  # "time", "iterations", "cancelled", "infeasible", or "proven": one plan is best in every aim
    seconds: float
