"""Pricing: which price each store gets, and who supplies it."""

from solvers.pricing.best import Result
from solvers.pricing.checker import Report, check
from solvers.pricing.problem import Breeding, Lane, Market, Problem
from solvers.pricing.solving import solve
from solvers.stopping import Progress, Stop

__all__ = ["Breeding", "Lane", "Market", "Problem", "Progress", "Report", "Result", "Stop", "check", "solve"]
