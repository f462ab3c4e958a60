"""The best plan, balance aside: by trying everything on a very small day, and else by the swarm.

Priorities are met in turn (lexicographic optimisation). While a stop is missing that outranks others, those others are
taken off, and the swarm seeks room for it without them.
"""

from dataclasses import replace

import numpy as np

from solvers.routing import exact
from solvers.routing.firefly import swarm
from solvers.routing.firefly.construction import completed, first_plan
from solvers.routing.kernel_data import without
from solvers.routing.problem import Route
from solvers.routing.search import INSERT_ONLY, Search
from solvers.routing.search_state import Solution
from solvers.routing.stages.leftovers import with_parts
from solvers.routing.stages.waiting import with_less_waiting

_PILOT, _PILOTS, _PILOT_STOPS = 0.25, 8, 60  # of the time, half of which is used; fireflies; stops at most
_FIRST_SHORTAGE = 0.5  # of the effort that is left may go on the highest priority that lacks a stop,
_LATER_SHORTAGES = 0.5  # and of what is left then, on all the others


def run(search: Search) -> tuple[tuple[Route, ...], str]:
    """The routes, and why the search ended."""
    packed, is_held = search.packed, search.clock.stop.iterations == INSERT_ONLY
    if len(search.stops) == 0:
        return with_parts(packed, search.baseline, None), "converged"
    is_small = not is_held and exact.is_small(search.day, len(search.stops))
    if is_small and (found := exact.best_tour(search.day, search.stops, search.clock)):
        return packed.routes(found[0]), "optimal" if found[1] else "converged"
    plan = first_plan(search)
    plan = plan if is_held else _urgent_first(search, plan)
    plan, reason = _pilot(search, plan)
    if reason != "converged" and search.clock.iterations:
        with search.stage(1.0) as rest:
            plan, reason = swarm.run(rest, plan)
    elif reason != "converged":
        plan, reason = swarm.run(search, plan)
    routes = with_parts(packed, plan.tour, plan.shares)
    return routes if is_held else with_less_waiting(search.problem, routes), reason


def _pilot(search: Search, plan: Solution) -> tuple[Solution, str]:
    """On a small day a brief search comes first. If its fireflies all find the same plan, that is the answer."""
    if not search.may_settle or len(search.stops) > _PILOT_STOPS or not search.swarm.attraction:
        return plan, ""
    with search.stage(_PILOT) as pilot:
        settings = replace(search.swarm, population=max(search.swarm.population or 0, _PILOTS))
        return swarm.run(replace(pilot, swarm=settings), plan, until="cooled")


def _urgent_first(search: Search, plan: Solution) -> Solution:
    """Serve what can be served of each priority but the lowest, with no lower one in its way."""
    day, levels = search.day, search.day.level[search.stops]
    outranking, share = np.unique(levels)[:-1].astype(np.int64).tolist(), _FIRST_SHORTAGE
    for index, level in enumerate(outranking):
        if plan.missing[level] and not search.clock.reason():
            is_in = (levels == level) | ((levels < level) & np.isin(search.stops, plan.tour))
            with search.stage(share, search.packed.routes(plan.tour, plan.shares)) as stage:
                stage = replace(stage, stops=search.stops[is_in], start=None)
                first = completed(stage, without(day, plan.tour, search.stops[~is_in]), plan.shares)
                found = swarm.run(stage, first, until="served")[0]
            if any(found.missing):
                share = _LATER_SHORTAGES / max(len(outranking) - index - 1, 1)
            found = completed(search, found.tour, found.shares)
            plan = found if found.beats(plan) else plan
    return plan
