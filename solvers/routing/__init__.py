"""Vehicle routing: which vehicle takes what to which store, and in what order."""

from solvers.routing.checker import Report, Violation, check
from solvers.routing.network import Network
from solvers.routing.problem import RELOAD, Hours, Problem, Route, VehicleType, Visit
from solvers.routing.published import Unsupported
from solvers.routing.search import Swarm
from solvers.routing.solving import Cancelled, Result, solve
from solvers.stopping import Progress, Stop

__all__ = [
    "RELOAD",
    "Cancelled",
    "Hours",
    "Network",
    "Problem",
    "Progress",
    "Report",
    "Result",
    "Route",
    "Stop",
    "Swarm",
    "Unsupported",
    "VehicleType",
    "Violation",
    "Visit",
    "check",
    "solve",
]
