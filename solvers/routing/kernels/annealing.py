"""Simulated annealing over ruin and recreate (SISR; Christiaens and Vanden Berghe 2020): a firefly's random move.

Temperatures are in typical legs, and the one for satisfaction is in customers.
"""

import math

from solvers.compiling import inline, routine, scalar_kernel
from solvers.rng import below, uniform
from solvers.routing.kernels.editing import keep, note_best, rise, take_back, tidy
from solvers.routing.kernels.evaluation import evaluate_route, is_broken
from solvers.routing.kernels.layout import NO_WAY, UNPLANNED, WALL, ProblemData, Work
from solvers.routing.kernels.operators import perturbation, splitting
from solvers.routing.kernels.operators.attraction import missing_edge, take_edge, take_route
from solvers.routing.kernels.operators.couriers import recall
from solvers.routing.kernels.operators.recreate import recreate, sort_waiting
from solvers.routing.kernels.operators.ruin import clear_route, ruin
from solvers.routing.kernels.operators.vehicles import refit
from solvers.routing.kernels.penalties import update_penalties

_UNPLANNED_TRIED = 8  # in one step
_PENALTIES_EVERY = 50  # steps
_PATIENT = 0.3  # the share of steps that are seen through where a cheaper vehicle, or a gap bridged, may repay them
_DOWNSIZING = 0.3  # and of those on a mixed day in which ruined routes first move to cheaper vehicles


@scalar_kernel
def anneal(day: ProblemData, work: Work, steps: int, temperature: float, satisfaction_temperature: float) -> bool:
    """Take that many steps, noting the best valid plan on the way.

    A step that changes satisfaction is judged at the second temperature, and any other at the first.
    Stops that wait already are inserted instead, at any cost, and the answer is whether all could be. One kernel does
    both, as a second would compile the insertion again.
    """
    rules, state, params = day.rules, work.state, work.params
    if state.removed:
        return recreate(day, work, 1e200)
    trips = 0
    for slot in range(state.slots):
        trips += work.now.info[slot].trips
    mean_trip = state.members / max(trips, 1)
    for step in range(steps):
        draw = -math.log(1 - uniform(work.rng))
        threshold = draw * max(temperature, satisfaction_temperature * rules.dissatisfaction_weight)
        state.wide = uniform(work.rng) < params.wide
        _break_up(day, work, mean_trip)
        sort_waiting(day, work)
        allowance = threshold - rise(work)
        patient = (rules.mixed or (allowance < 0 and _lacks_a_leg(work))) and uniform(work.rng) < _PATIENT
        whole = recreate(day, work, WALL if patient else allowance)
        if whole and rules.mixed:
            for index in range(state.touched):
                refit(day, work, work.touched[index], True)
        if rules.dissatisfaction_weight > 0 and _only_money_changes(day, work):
            threshold = draw * temperature
        service = _change_in_service(day, work) if state.hard else 0
        if whole and (service > 0 or (service == 0 and rise(work) < threshold)):
            keep(day, work)
            if state.broken == 0 and (service > 0 or state.objective < state.best_objective - 1e-9):
                note_best(work)
        else:
            take_back(day, work)
        if step % _PENALTIES_EVERY == _PENALTIES_EVERY - 1 and not state.hard:
            update_penalties(day, work)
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
def _break_up(day: ProblemData, work: Work, mean_trip: float) -> None:
    """Perhaps perturb the plan, then ruin it round a seed, and leave the ruined routes priced."""
    rules, state, params, rng = day.rules, work.state, work.params, work.rng
    seed = int(work.members[below(rng, state.members)])
    if state.hard:
        seed = _call_up_unplanned(day, work, seed)
    elif state.broken and uniform(rng) < params.focus:
        seed = _stop_on_broken_route(day, work)
    opener = -1
    if rules.couriers:
        seed, opener = recall(day, work, seed)
    if work.route_of[seed] >= 0:
        seed = _perturb(day, work, seed)
    perturbed = state.touched
    ruin(day, work, seed, mean_trip)
    for index in range(perturbed):
        if work.now.info[work.touched[index]].size > 0:
            perturbation.shed(day, work, work.touched[index])
    if rules.deliveries_first:
        _clear_collections(day, work)
    if rules.splits:
        splitting.reunite(day, work)
    for index in range(state.touched):
        tidy(day, work, work.touched[index])
    if opener >= 0:
        perturbation.start_route(day, work, opener)
    elif state.removed > 1 and uniform(rng) < params.reopen:
        perturbation.start_route(day, work, work.removed[below(rng, state.removed)])
    downsize = rules.mixed and perturbed == 0 and uniform(rng) < _DOWNSIZING
    for index in range(state.touched):
        evaluate_route(day, work.now, work.touched[index])
        if downsize:
            refit(day, work, work.touched[index], False)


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
def _perturb(day: ProblemData, work: Work, seed: int) -> int:
    """Make at most one large change, and return the stop round which to ruin it."""
    params, draw = work.params, uniform(work.rng)
    if draw < params.attraction:
        x, y = missing_edge(day, work)
        if x < 0:
            return seed
        if uniform(work.rng) < params.adoption:
            take_route(day, work, x)
        else:
            take_edge(day, work, x, y)
        return x
    draw -= params.attraction
    if draw < params.exchange:
        perturbation.exchange_tails(day, work, seed)
    elif draw < params.exchange + params.change_vehicle:
        perturbation.change_vehicle(day, work, seed)
    elif draw < params.exchange + params.change_vehicle + params.clear:
        clear_route(day, work, work.route_of[seed])
    return seed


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
                    _call_up(day, work, stop)
                break
    for rank in range(day.neighbours.shape[1]):
        stop = day.neighbours[seed, rank]
        waits = state.removed > 0 and work.removed[0] == stop
        if _is_missing(day, work, stop) and state.removed < _UNPLANNED_TRIED and not waits:
            _call_up(day, work, stop)
    state.wide |= state.removed > 0
    return seed


@inline
def _is_missing(day: ProblemData, work: Work, stop: int) -> bool:
    return bool(work.route_of[stop] == UNPLANNED and day.courier[stop] >= WALL and day.parts[stop].first == stop)


@inline
def _call_up(day: ProblemData, work: Work, stop: int) -> None:
    state = work.state
    work.removed[state.removed] = stop
    state.removed += 1
    work.missing[int(day.level[stop])] -= 1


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
