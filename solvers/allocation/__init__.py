"""Multi-period order allocation: a Pareto front of cost, supplier value and defects (Soufi Neyestani et al. 2015).

Quantities are units. Money is in the supplier's currency in terms and offers, and otherwise in the buyer's.
"""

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
