"""Vehicle routing: which vehicle takes what to which store, and in what order.

Public names are imported on first use, so that the table of algorithms and the checker can be had without numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solvers.routing.algorithms import Unsupported
    from solvers.routing.checker import Report, Violation, check
    from solvers.routing.network import Network
    from solvers.routing.problem import RELOAD, Hours, Line, Problem, Route, VehicleType, Visit
    from solvers.routing.search import FireflyParams
    from solvers.routing.solver import Cancelled, Result, solve
    from solvers.stopping import Progress, StoppingCriteria

    Stop = StoppingCriteria
    Swarm = FireflyParams
else:

    def __getattr__(name: str) -> object:
        wanted = {"Stop": "StoppingCriteria", "Swarm": "FireflyParams"}.get(name, name)  # earlier names, still in use
        for home in ("..stopping", ".algorithms", ".problem", ".checker", ".solver") if name in __all__ else ():
            if hasattr(module := import_module(home, __name__), wanted):
                return getattr(module, wanted)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*globals(), *__all__]


__all__ = [
    "RELOAD",
    "Cancelled",
    "FireflyParams",
    "Hours",
    "Line",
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
