"""Allocation: what to order from whom in each period, as a front of cost, supplier value and defects."""

from solvers.allocation.checker import Report, check
from solvers.allocation.front import FrontProgress, Plan, Result
from solvers.allocation.problem import MopsogaParams, Need, PeriodOffer, PeriodTerms, Problem, defuzzify
from solvers.allocation.solver import solve
from solvers.sourcing.problem import Offer, Terms
from solvers.stopping import StoppingCriteria

# Earlier names, which programs still use.
Account = PeriodTerms
Growth = FrontProgress
Stop = StoppingCriteria
Supply = PeriodOffer
SwarmSettings = MopsogaParams
expected = defuzzify

__all__ = [
    "Account",
    "FrontProgress",
    "Growth",
    "MopsogaParams",
    "Need",
    "Offer",
    "PeriodOffer",
    "PeriodTerms",
    "Plan",
    "Problem",
    "Report",
    "Result",
    "Stop",
    "StoppingCriteria",
    "Supply",
    "SwarmSettings",
    "Terms",
    "check",
    "defuzzify",
    "expected",
    "solve",
]
