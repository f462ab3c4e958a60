"""Vehicle routing: which vehicle takes what to which store, and in what order."""

from solvers.routing.checker import Report, Violation, check
from solvers.routing.network import Network
from solvers.routing.problem import RELOAD, Hours, Problem, Route, VehicleType, Visit
from solvers.routing.published.support import Unsupported
from solvers.routing.search import FireflyParams
from solvers.routing.solver import Cancelled, Result, solve
from solvers.stopping import Progress, StoppingCriteria

# Earlier names, which programs still use.
Stop = StoppingCriteria
Swarm = FireflyParams

__all__ = [
    "RELOAD",
    "Cancelled",
    "FireflyParams",
    "Hours",
    "Network",
    "Problem",
    "Progress",
    "Report",
    "Result",
    "Route",
    "Stop",
    "StoppingCriteria",
    "Swarm",
    "Unsupported",
    "VehicleType",
    "Violation",
    "Visit",
    "check",
    "solve",
]
