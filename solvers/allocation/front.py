"""What a search reports and returns. Importing this does not load numba."""

from collections.abc import Callable
from dataclasses import dataclass

from solvers.allocation.checker import Report
from solvers.allocation.feasibility import Shortfall

MOST_PLANS = 200


@dataclass(frozen=True, slots=True)
class FrontProgress:
    """A report from a running search.

    seconds: since it began, by the wall clock.
    fraction: of the effort allowed, 0 to 1.
    points: for each plan on the front so far, its cost in the buyer's currency, its value in score × units, and its
        defective units.
    """

    seconds: float
    fraction: float
    points: tuple[tuple[float, float, float], ...]


OnFrontProgress = Callable[[FrontProgress], None]


@dataclass(frozen=True, slots=True)
class Plan:
    """One plan of a front.

    quantities: for each of the problem's ``supplies``, in units, or in parts of a unit if its offer has them.
    report: the checker's figures for them.
    """

    quantities: tuple[int, ...]
    report: Report


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """What ``solve`` returns.

    front: valid and undominated plans, cheapest first. It is empty if there is no plan, or none was found in time.
    least_cost: no plan costs less, in the buyer's currency; None if unknown, as are the next two.
    most_value: no plan has more supplier value, in score × units.
    fewest_defects: no plan has fewer defective units.
    shortfalls: each product that must run short, with the period and the units. With none and "infeasible", the rules
        for whole orders are the cause.
    stopped_by: "time", "iterations", "cancelled", "infeasible", or "proven": one plan is best in every aim.
    seconds: the time taken, by the wall clock.
    """

    front: tuple[Plan, ...]
    least_cost: float | None = None
    most_value: float | None = None
    fewest_defects: float | None = None
    shortfalls: tuple[Shortfall, ...] = ()
    stopped_by: str
    seconds: float
