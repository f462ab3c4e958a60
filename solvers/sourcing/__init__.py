"""Supplier selection with quantity discounts: how much of each product to order from whom, at the least cost.

Quantities are whole units, or whole parts of a unit: see ``Offer``. Money is in the supplier's currency in terms and
offers, and in the buyer's in results.
"""

from solvers.sourcing.best import Result
from solvers.sourcing.checker import Report, check
from solvers.sourcing.problem import Offer, Problem, Terms
from solvers.sourcing.solver import solve
from solvers.stopping import Progress, StoppingCriteria

# Earlier names, which programs still use.
Stop = StoppingCriteria

__all__ = ["Offer", "Problem", "Progress", "Report", "Result", "Stop", "StoppingCriteria", "Terms", "check", "solve"]
