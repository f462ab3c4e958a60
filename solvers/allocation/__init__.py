"""Allocation: what to order from whom in each period, as a front of cost, supplier value and defects."""

from solvers.allocation.checker import Report, check
from solvers.allocation.front import Growth, Plan, Result
from solvers.allocation.problem import Account, Need, Problem, Supply, SwarmSettings, expected
from solvers.allocation.solving import solve
from solvers.sourcing.problem import Offer, Terms
from solvers.stopping import Stop

__all__ = [
    "Account",
    "Growth",
    "Need",
    "Offer",
    "Plan",
    "Problem",
    "Report",
    "Result",
    "Stop",
    "Supply",
    "SwarmSettings",
    "Terms",
    "check",
    "expected",
    "solve",
]
