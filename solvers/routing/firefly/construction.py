"""The initial solution, by cheapest insertion, and fireflies made from a solution."""

from itertools import compress

import numpy as np

from solvers.arrays import Array
from solvers.routing.firefly.fireflies import Firefly
from solvers.routing.kernel_data import FAR_FIRST, Tour, routes_of
from solvers.routing.kernels.layout import ProblemData
from solvers.routing.rules import PENALTIES
from solvers.routing.search import Search
from solvers.routing.search_state import HARD_LIMITS, NO_TOUR, SearchState, Solution

_STOPS_A_CALL = 100


def first_plan(search: Search, search_state: SearchState) -> Solution:
    """The start with the missing stops inserted; with no start, the better of that from the baseline and from none."""
    plans = []
    for tour in (search.baseline, NO_TOUR) if search.start is None else (search.start,):
        tour = _without_broken_routes(search_state, tour)
        left = _left_out(search, tour)
        search_state.load(tour, HARD_LIMITS, left)
        for first in range(0, len(left), _STOPS_A_CALL):
            if not search.clock.cancelled:
                search_state.insert(left[first : first + _STOPS_A_CALL])
        plans.append(search_state.best())
    return min(filter(None, plans), key=lambda plan: plan[:2])


def new_firefly(search: Search, plan: Solution) -> Firefly:
    if any(plan.missing):
        return Firefly.at(plan.tour, HARD_LIMITS, _left_out(search, plan.tour))
    return Firefly.at(plan.tour, _first_weights(search.day))


def squeezed(search: Search, search_state: SearchState, plan: Solution) -> Firefly | None:
    """A firefly with the plan's missing stops forced in at the price of broken limits, if that might be mended."""
    if _is_plainly_short(search.day, search.stops):
        return None
    left, weights = _left_out(search, plan.tour), _first_weights(search.day)
    search_state.load(plan.tour, weights, left)
    for first in range(0, len(left), _STOPS_A_CALL):
        if search.clock.reason() or not search_state.insert(left[first : first + _STOPS_A_CALL]):
            return None
    return Firefly.at(search_state.tour(), weights)


def _without_broken_routes(search_state: SearchState, tour: Tour) -> Tour:
    """The kernels are a hair stricter than the checker, and hold routes of a limited length."""
    width, slots = search_state.work.now.nodes.shape[1], len(search_state.work.now.info)
    routes = [route for route in routes_of(tour) if len(route) < width][:slots]
    search_state.load(np.concatenate([NO_TOUR, *routes]), HARD_LIMITS)
    is_valid = search_state.routes["penalised_cost"] == search_state.routes["objective"]
    return np.concatenate([NO_TOUR, *compress(routes, is_valid)])


def _left_out(search: Search, tour: Tour) -> Array:
    """The stops that a tour lacks: the urgent first, and then the far."""
    day, left = search.day, np.setdiff1d(search.stops, tour)
    return np.asarray(left[np.lexsort((day.orders[FAR_FIRST, left], day.level[left]))])


def _first_weights(day: ProblemData) -> Array:
    rules = day.rules
    scale = max(0.1 * float(rules["dissatisfaction_weight"]), 1.0)
    weights: Array = np.array([[each.first_weight for each in PENALTIES]]) * scale / rules["step"]
    return weights


def _is_plainly_short(day: ProblemData, stops: Array) -> bool:
    """Whether the orders are more than the whole fleet holds on all its trips."""
    dimensions = day.rules["dimensions"]
    room = (day.vehicle_types["count"] * day.vehicle_types["max_trips"]) @ day.capacity[:, :dimensions]
    return bool((day.demand[stops, :dimensions].sum(axis=0) > room).any())
