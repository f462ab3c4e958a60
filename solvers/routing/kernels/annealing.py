"""Simulated annealing over ruin and recreate (SISR; Christiaens and Vanden Berghe 2020): a firefly's random move.

A step that changes satisfaction is judged at a temperature in customers, and any other at one in typical legs.
"""

import math

from solvers.compiling import inline, routine
from solvers.rng import below, uniform
from solvers.routing.kernels.editing import call_up, keep, note_best, rise, take_back, tidy
from solvers.routing.kernels.evaluation import evaluate_route, is_broken
from solvers.routing.kernels.layout import NO_WAY, UNPLANNED, WALL, Guides, ProblemData, Work
from solvers.routing.kernels.operators import perturbation, splitting
from solvers.routing.kernels.operators.attraction import is_apart
from solvers.routing.kernels.operators.couriers import recall
from solvers.routing.kernels.operators.recreate import recreate, sort_waiting
from solvers.routing.kernels.operators.ruin import clear_route, ruin
from solvers.routing.kernels.operators.vehicles import refit
from solvers.routing.kernels.penalties import update_penalties

Temperatures = tuple[float, float]  # for money, and for satisfaction

_UNPLANNED_TRIED = 8  # in one step
_PENALTIES_EVERY = 50  # steps
_PATIENT = 0.3  # the share of steps that are seen through where a cheaper vehicle, or a gap bridged, may repay them
_DOWNSIZING = 0.3  # and of those on a mixed day in which ruined routes first move to cheaper vehicles


@routine
def anneal(day: ProblemData, work: Work, guides: Guides, steps: int, heat: Temperatures, cooling: float) -> None:
    """Take that many steps, noting the best valid plan on the way. Temperatures fall by the factor ``cooling`` in all.

    Ruins begin in the focus. With none they sweep through the members, whose legs then stay in the processor's cache.
    """
    rules, state, params = day.rules, work.state, work.params
    trips = 0
    for slot in range(state.slots):
        trips += work.now.info[slot].trips
    mean_trip, scale, fall = state.members / max(trips, 1), 1.0, cooling ** (1 / max(steps, 1))
    origin, stride = below(work.rng, state.members), max(1 / params.dwell, state.members / max(steps, 1))
    for step in range(steps):
        if state.halt:
            return
        draw, scale = -math.log(1 - uniform(work.rng)) * scale, scale * fall
        threshold = draw * max(heat[0], heat[1] * rules.dissatisfaction_weight)
        state.wide = uniform(work.rng) < params.wide
        if state.focus:
            seed = work.focus[below(work.rng, state.focus)]
        else:
            seed = work.members[int(origin + step * stride + uniform(work.rng) * params.sweep) % state.members]
        _break_up(day, work, seed, mean_trip)
        sort_waiting(day, work)
        allowance = threshold - rise(work)
        patient = (rules.mixed or (allowance < 0 and _lacks_a_leg(work))) and uniform(work.rng) < _PATIENT
        whole = recreate(day, work, WALL if patient else allowance)
        if whole and rules.mixed:
            for index in range(state.touched):
                refit(day, work, work.touched[index], True)
        if rules.dissatisfaction_weight > 0 and _only_money_changes(day, work):
            threshold = draw * heat[0]
        judge(day, work, guides, whole, threshold)
        state.steps += 1
        if state.steps % _PENALTIES_EVERY == 0 and not state.hard:
            update_penalties(day, work)


@routine
def judge(day: ProblemData, work: Work, guides: Guides, whole: bool, threshold: float) -> bool:
    """Keep a ``whole`` step that serves more, or as much for a rise under the threshold. Else take it back."""
    state = work.state
    service = _change_in_service(day, work) if state.hard else 0
    if not (whole and (service > 0 or (service == 0 and rise(work) < threshold))):
        take_back(day, work)
        return False
    keep(day, work)
    is_better = state.objective < state.best_objective - 1e-9 and abs(state.objective - state.crowded) > 1e-9
    if state.broken == 0 and (service > 0 or is_better):
        if service > 0 or is_apart(day, work, guides):
            note_best(work)
        else:
            state.crowded = state.objective
    return True


@inline
def _lacks_a_leg(work: Work) -> bool:
    """Whether a changed route has a leg that cannot be driven. A stop put there saves, where it would else cost."""
    longest = 0.0
    for index in range(work.state.touched):
        longest = max(longest, work.now.info[work.touched[index]].distance)
    return longest >= NO_WAY


@inline
def _only_money_changes(day: ProblemData, work: Work) -> bool:
    change = float(round(work.state.handed / day.rules.dissatisfaction_weight))
    for index in range(work.state.touched):
        new, old = work.now.info[work.touched[index]], work.kept.info[work.touched[index]]
        if is_broken(new) or is_broken(old):
            return False
        change += new.dissatisfaction - old.dissatisfaction
    return bool(abs(change) < 1e-9)


@routine
def _break_up(day: ProblemData, work: Work, seed: int, mean_trip: float) -> None:
    """Perhaps perturb the plan, then ruin it round a seed, and leave the ruined routes priced."""
    rules, state, params, rng = day.rules, work.state, work.params, work.rng
    if state.hard:
        seed = _call_up_unplanned(day, work, seed)
    elif state.broken and uniform(rng) < params.focus:
        seed = _stop_on_broken_route(day, work)
    opener = -1
    if rules.couriers:
        seed, opener = recall(day, work, seed)
    if work.route_of[seed] >= 0:
        _perturb(day, work, seed)
    perturbed = state.touched
    ruin(day, work, seed, mean_trip)
    for index in range(perturbed):
        if work.now.info[work.touched[index]].size > 0:
            perturbation.shed(day, work, work.touched[index])
    close_up(day, work)
    if opener >= 0:
        perturbation.start_route(day, work, opener)
    elif state.removed > 1 and uniform(rng) < params.reopen:
        perturbation.start_route(day, work, work.removed[below(rng, state.removed)])
    downsize = rules.mixed and perturbed == 0 and uniform(rng) < _DOWNSIZING
    for index in range(state.touched):
        evaluate_route(day, work.now, work.touched[index])
        if downsize:
            refit(day, work, work.touched[index], False)


@inline
def close_up(day: ProblemData, work: Work) -> None:
    """Take out the stops that cannot stay without those that wait, and close the gaps."""
    if day.rules.deliveries_first:
        _clear_collections(day, work)
    if day.rules.splits:
        splitting.reunite(day, work)
    for index in range(work.state.touched):
        tidy(day, work, work.touched[index])


@routine
def _clear_collections(day: ProblemData, work: Work) -> None:
    """Empty each ruined route that is left with no delivery to begin with."""
    for index in range(work.state.touched):
        slot = work.touched[index]
        route, nodes = work.now.info[slot], work.now.nodes[slot]
        at = 1
        while at <= route.size and (nodes[at] >= day.rules.stops or work.route_of[nodes[at]] != slot):
            at += 1
        if at <= route.size and day.distance[0, day.vehicle_types[route.kind].depot, nodes[at]] == NO_WAY:
            clear_route(day, work, slot)


@inline
def _stop_on_broken_route(day: ProblemData, work: Work) -> int:
    slot = below(work.rng, work.state.slots)
    while not is_broken(work.now.info[slot]):
        slot = (slot + 1) % work.state.slots
    node = work.now.nodes[slot, 1 + below(work.rng, work.now.info[slot].size)]
    return int(node if node < day.rules.stops else work.now.nodes[slot, 1])


@inline
def _perturb(day: ProblemData, work: Work, seed: int) -> None:
    """Make at most one large change."""
    params, draw = work.params, uniform(work.rng)
    if draw < params.exchange:
        perturbation.exchange_tails(day, work, seed)
    elif draw < params.exchange + params.change_vehicle:
        perturbation.change_vehicle(day, work, seed)
    elif draw < params.exchange + params.change_vehicle + params.clear:
        clear_route(day, work, work.route_of[seed])


@routine
def _call_up_unplanned(day: ProblemData, work: Work, seed: int) -> int:
    """Let some unplanned stops wait for a place: those near the seed, which half the time is one of them."""
    state = work.state
    if uniform(work.rng) < 0.5:
        first = below(work.rng, state.members)
        for index in range(state.members):
            stop = work.members[(first + index) % state.members]
            if _is_missing(day, work, stop):
                if uniform(work.rng) < 0.5:
                    seed = stop
                else:  # room may have to be made far from it
                    call_up(day, work, stop)
                break
    for rank in range(day.neighbours.shape[1]):
        stop = day.neighbours[seed, rank]
        waits = state.removed > 0 and work.removed[0] == stop
        if _is_missing(day, work, stop) and state.removed < _UNPLANNED_TRIED and not waits:
            call_up(day, work, stop)
    state.wide |= state.removed > 0
    return seed


@inline
def _is_missing(day: ProblemData, work: Work, stop: int) -> bool:
    return bool(work.route_of[stop] == UNPLANNED and day.courier[stop] >= WALL and day.parts[stop].first == stop)


@routine
def _change_in_service(day: ProblemData, work: Work) -> int:
    """1 if the step serves more at the highest priority that it changes; -1 if fewer, or if it breaks a limit."""
    state = work.state
    for index in range(state.removed):
        if _is_missing(day, work, work.removed[index]):
            work.missing[int(day.level[work.removed[index]])] += 1
    verdict = 0
    for level in range(len(work.missing)):
        if verdict == 0 and work.missing[level] != 0:
            verdict = 1 if work.missing[level] < 0 else -1
        work.missing[level] = 0
    for index in range(state.touched):
        if is_broken(work.now.info[work.touched[index]]):
            return -1
    return verdict
