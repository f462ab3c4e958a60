"""The initial solution, by cheapest insertion, and fireflies made from a solution."""

from dataclasses import replace
from itertools import compress

import numpy as np

from solvers.arrays import Array, Ints
from solvers.routing.encoding.divisions import whole_shares
from solvers.routing.firefly.fireflies import Firefly
from solvers.routing.kernel_data import FAR_FIRST, Tour, routes_of, without
from solvers.routing.kernels.layout import WALL, ProblemData
from solvers.routing.rules import PENALTIES
from solvers.routing.search import Search
from solvers.routing.search_state import HARD_LIMITS, NO_TOUR, SearchState, Solution, required

_STOPS_A_CALL = 100


def first_plan(search: Search) -> Solution:
    """The start with the missing stops inserted; with no start, the better of that from the baseline and from none."""
    whole = whole_shares(search.day)
    starts = [(search.baseline, whole), (NO_TOUR, whole)] if search.start is None else [search.start]
    return min((completed(search, *start) for start in starts), key=lambda plan: plan[:2])


def completed(search: Search, tour: Tour, shares: Ints) -> Solution:
    """The valid routes of a tour, with as many of the search's other stops as fit."""
    search_state = SearchState(search.day, search.seed)
    tour = _without_broken_routes(search_state, tour, shares)
    left = _left_out(search, tour)
    search_state.load(tour, HARD_LIMITS, left, shares=shares)
    for first in range(0, len(left), _STOPS_A_CALL):
        if not search.clock.cancelled:
            search_state.insert(left[first : first + _STOPS_A_CALL])
    plan = search_state.best()
    assert plan is not None, "Limits are hard, so the plan is valid."
    return plan


def new_firefly(search: Search, plan: Solution, weights: Array | None = None) -> Firefly:
    """A strict one if the plan lacks stops, and else one with these ``weights``, or the first."""
    weights = HARD_LIMITS if any(plan.missing) else _first_weights(search.day) if weights is None else weights
    return replace(Firefly.at(plan.tour, weights, _left_out(search, plan.tour), plan.shares), best=plan)


def squeezed(search: Search, plan: Solution) -> Firefly | None:
    """A firefly with the plan's missing stops forced in at the price of broken limits, if that might be mended."""
    if _is_plainly_short(search.day, required(search.day, search.stops)):
        return None
    left, weights = _left_out(search, plan.tour), _first_weights(search.day)
    search_state = SearchState(search.day, search.seed)
    search_state.load(plan.tour, weights, left, shares=plan.shares)
    for first in range(0, len(left), _STOPS_A_CALL):
        if search.clock.reason() or not search_state.insert(left[first : first + _STOPS_A_CALL]):
            return None
    return Firefly.at(search_state.tour(), weights, search_state.unplanned(), search_state.shares())


def _without_broken_routes(search_state: SearchState, tour: Tour, shares: Ints) -> Tour:
    """The kernels are a hair stricter than the checker, and hold routes of a limited length."""
    day, (slots, width) = search_state.day, search_state.work.now.nodes.shape
    while True:
        routes = [route for route in routes_of(tour) if len(route) < width][:slots]
        search_state.load(np.concatenate([NO_TOUR, *routes]), HARD_LIMITS, shares=shares)
        is_valid = search_state.routes["penalised_cost"] == search_state.routes["objective"]
        kept = np.concatenate([NO_TOUR, *compress(routes, is_valid)])
        if len(kept) == len(tour):
            return tour
        tour = without(day, kept, np.setdiff1d(tour[(tour >= 0) & (tour < len(day.neighbours))], kept))


def _left_out(search: Search, tour: Tour) -> Array:
    """The stops that a tour lacks: the urgent first, then those that can begin a route, and then the far."""
    day, left = search.day, np.setdiff1d(search.stops, tour)
    follows = (day.alone[left] >= WALL).all(axis=1) & (day.parts["count"][left] == 1)
    return np.asarray(left[np.lexsort((day.orders[FAR_FIRST, left], follows, day.level[left]))])


def _first_weights(day: ProblemData) -> Array:
    rules = day.rules
    scale = max(0.1 * float(rules["dissatisfaction_weight"]), 1.0)
    weights: Array = np.array([[each.first_weight for each in PENALTIES]]) * scale / rules["step"]
    return weights


def _is_plainly_short(day: ProblemData, stops: Array) -> bool:
    """Whether the orders are more than the fleet holds on all its trips."""
    dimensions = day.rules["dimensions"]
    room = (day.vehicle_types["count"] * day.vehicle_types["max_trips"]) @ day.capacity[:, :dimensions]
    return bool((day.demand[stops, :dimensions].sum(axis=0) > room).any())
