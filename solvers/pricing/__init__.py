"""Pricing: which price each store gets, and who supplies it."""

from solvers.pricing.best import Result
from solvers.pricing.checker import Report, check
from solvers.pricing.problem import GeneticParams, Lane, Market, Problem
from solvers.pricing.solver import solve
from solvers.stopping import Progress, StoppingCriteria

# Earlier names, which programs still use.
Breeding = GeneticParams
Stop = StoppingCriteria

__all__ = [
    "Breeding",
    "GeneticParams",
    "Lane",
    "Market",
    "Problem",
    "Progress",
    "Report",
    "Result",
    "Stop",
    "StoppingCriteria",
    "check",
    "solve",
]
