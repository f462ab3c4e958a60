"""Part deliveries: a visit that no vehicle holds, and that cannot be served in full, gets the room that is left."""

import numpy as np

from solvers.arrays import Ints
from solvers.routing.checker import holds
from solvers.routing.kernel_data import Packed, Tour
from solvers.routing.problem import Route
from solvers.routing.search_state import HARD_LIMITS, SearchState, required


def with_parts(packed: Packed, tour: Tour, shares: Ints | None) -> tuple[Route, ...]:
    """The routes of a valid tour, with as much of each such visit as fits, the most urgent first."""
    day, problem = packed.day, packed.problem

    def is_too_large(stop: int) -> bool:
        visit = problem.visits[packed.visits[stop]]
        able = (problem.vehicles[kind.vehicle] for at, kind in enumerate(packed.kinds) if day.allowed[stop, at])
        return not any(holds(problem, vehicle, visit.load, visit.cold, visit.collect) for vehicle in able)

    left = required(day, np.setdiff1d(day.parts["first"][day.parts["count"] > 1], tour))
    left = np.array(sorted(filter(is_too_large, left.tolist()), key=lambda stop: day.level[stop]), np.int64)
    if len(left) == 0:
        return packed.routes(tour, shares)
    search_state = SearchState(day, 0)
    search_state.load(tour, HARD_LIMITS, left, shares=shares)
    search_state.state["partly"], search_state.work.params["blink"] = True, 1e-12
    search_state.insert(left)
    return packed.routes(search_state.tour(), search_state.shares())
