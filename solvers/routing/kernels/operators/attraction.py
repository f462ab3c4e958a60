"""Edge-based movement (Jati, Manurung and Suyanto 2013) on routes, by selective route exchange (Nagata and Kobayashi
2010): a firefly takes an edge that it lacks from another, together with the routes that it needs to hold that edge.
"""

from solvers.compiling import inline, routine
from solvers.rng import below, uniform
from solvers.routing.kernels.editing import call_up, open_route, position_of, set_kind, tidy, touch
from solvers.routing.kernels.evaluation import evaluate_route, excess_load
from solvers.routing.kernels.layout import AFTER, BEFORE, BEGINS, Guides, ProblemData, Work
from solvers.routing.kernels.operators.ruin import clear_route

_CLAIMED = -3  # in place of a stop's route, while it is on its way to one of the guide's


@inline
def _has_edge(day: ProblemData, guides: Guides, guide: int, stop: int, node: int) -> bool:
    """Whether the guide joins them, either way round. All depots count as one."""
    node = min(node, day.rules.stops)
    return bool((guides.links[guide, BEFORE, stop] == node) | (guides.links[guide, AFTER, stop] == node))


@routine
def is_apart(day: ProblemData, work: Work, guides: Guides) -> bool:
    """Whether the plan differs in enough edges from every brighter firefly. That keeps the swarm from collapsing."""
    state, kept = work.state, work.kept
    for guide in range(len(guides.objective)):
        if guides.objective[guide] > state.objective + 1e-9:
            continue
        unshared = 0
        for slot in range(state.slots):
            for at in range(1, kept.info[slot].size + 1 if unshared < work.params.apart else 0):
                stop = kept.nodes[slot, at]
                unshared += stop < day.rules.stops and not _has_edge(day, guides, guide, stop, kept.nodes[slot, at + 1])
        if unshared < work.params.apart:
            return False
    return True


@routine
def unshared_stop(day: ProblemData, work: Work, guides: Guides, guide: int) -> int:
    """A stop that the guide joins to other nodes than this plan does, or -1 if none is found."""
    for _ in range(work.state.members):
        stop = int(work.members[below(work.rng, work.state.members)])
        if guides.links[guide, BEGINS, stop] < 0:
            continue
        if work.route_of[stop] < 0:
            return stop
        nodes, at = work.now.nodes[work.route_of[stop]], position_of(work, stop)
        if not _has_edge(day, guides, guide, stop, nodes[at - 1 + 2 * below(work.rng, 2)]):
            return stop
    return -1


@routine
def take_routes(day: ProblemData, work: Work, guides: Guides, guide: int, stop: int) -> bool:
    """Take the guide's route through a stop, and a few that overlap the same routes here. False if they lack room.

    A route that loses most of its stops is given up, and the rest of them wait. The seams become the focus.
    """
    tour, begins, chosen = guides.tours[guide], guides.links[guide, BEGINS], work.buffer
    count, wanted = 0, 1 + below(work.rng, work.params.most_taken)
    while stop >= 0 and count < wanted:
        chosen[count] = stop
        count += 1
        _claim(day, work, guides, guide, begins[stop])
        stop = _left_behind(day, work, guides, guide)
    for index in range(work.state.touched):
        _give_way(day, work, work.touched[index])
    for index in range(count):
        work.spare[-1 - tour[begins[chosen[index]]]] -= 1
    for kind in range(len(work.spare)):
        while work.spare[kind] < 0:
            _free_vehicle(day, work, kind)
    fits = True
    for index in range(count):
        fits &= _drive(day, work, guides, guide, begins[chosen[index]])
    return fits


@inline
def _claim(day: ProblemData, work: Work, guides: Guides, guide: int, at: int) -> None:
    """Mark the stops of the guide's route. A part that carries nothing in this plan is passed over."""
    while guides.tours[guide, at + 1] >= 0:
        at += 1
        stop = guides.tours[guide, at]
        if stop >= day.rules.stops or (work.route_of[stop] < 0 and day.parts[stop].first != stop):
            continue
        if work.route_of[stop] >= 0:
            touch(work, work.route_of[stop])
        else:
            call_up(day, work, stop)
            if day.rules.splits or day.rules.deliveries_first:  # closing up could take it out, and it would wait twice
                continue
        work.route_of[stop] = _CLAIMED


@inline
def _left_behind(day: ProblemData, work: Work, guides: Guides, guide: int) -> int:
    """A stop of the guide's that remains on a route here, most likely one that has lost many; or -1."""
    found, highest = -1, 0.0
    for index in range(work.state.touched):
        slot = work.touched[index]
        size, left, pick = work.now.info[slot].size, 0, -1
        for at in range(1, size + 1):
            stop = work.now.nodes[slot, at]
            if stop < day.rules.stops and work.route_of[stop] == slot and guides.links[guide, BEGINS, stop] >= 0:
                left += 1
                pick = stop if below(work.rng, left) == 0 else pick
        lost = (1 - left / size) * (0.5 + uniform(work.rng))
        if left and lost > highest:
            found, highest = pick, lost
    return found


@inline
def _give_way(day: ProblemData, work: Work, slot: int) -> None:
    route, nodes, route_of, state = work.now.info[slot], work.now.nodes[slot], work.route_of, work.state
    size, seams = route.size, state.focus
    for at in range(1, size + 1):
        stop, before, after = nodes[at], nodes[max(at - 1, 1)], nodes[min(at + 1, size)]
        if stop < day.rules.stops and route_of[stop] == slot and not _are_kept(day, work, before, after):
            work.focus[state.focus] = day.parts[stop].first
            state.focus += 1
    tidy(day, work, slot)
    if route.size and 2 * route.size < size:
        state.focus = seams
        clear_route(day, work, slot)
        tidy(day, work, slot)


@inline
def _are_kept(day: ProblemData, work: Work, one: int, other: int) -> bool:
    stops, route_of = day.rules.stops, work.route_of
    return bool((one >= stops or route_of[one] != _CLAIMED) and (other >= stops or route_of[other] != _CLAIMED))


@inline
def _free_vehicle(day: ProblemData, work: Work, kind: int) -> None:
    """Take a vehicle of this kind from the route that has lost most, which moves to a spare one or is given up."""
    slot, least = -1, 3.0
    for each in range(work.state.slots):
        if work.now.info[each].kind == kind:
            kept = work.now.info[each].size / work.kept.info[each].size + 0.1 * uniform(work.rng)
            if kept < least:
                slot, least = each, kept
    touch(work, slot)
    evaluate_route(day, work.now, slot)
    route, vehicles, chosen = work.now.info[slot], day.vehicle_types, -1
    for other in range(len(vehicles)):
        is_free = work.spare[other] > 0 and vehicles[other].family == vehicles[kind].family
        is_cheaper = chosen < 0 or vehicles[other].per_distance < vehicles[chosen].per_distance
        if is_free and is_cheaper and excess_load(day, other, work.now.load[slot, 0], day.rules.nowhere) == 0:
            chosen = other
    if chosen >= 0 and route.trips == 1:
        set_kind(work, slot, chosen)
    else:
        clear_route(day, work, slot)
        tidy(day, work, slot)


@inline
def _drive(day: ProblemData, work: Work, guides: Guides, guide: int, at: int) -> bool:
    """Put the claimed stops of the guide's route on its vehicle. Returns False if no slot is free."""
    kind = -1 - guides.tours[guide, at]
    work.spare[kind] += 1
    slot = open_route(work, kind)
    while guides.tours[guide, at + 1] >= 0:
        at += 1
        node = guides.tours[guide, at]
        if slot >= 0 and (node >= day.rules.stops or work.route_of[node] == _CLAIMED):
            work.now.info[slot].size += 1
            work.now.nodes[slot, work.now.info[slot].size], work.route_of[node] = node, slot
    return slot >= 0
