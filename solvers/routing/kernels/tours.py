"""Moves plans into and out of a search state as giant tours: for each route, -1 - its kind, and then its nodes."""

from solvers.arrays import Array
from solvers.compiling import inline, scalar_kernel
from solvers.routing.kernels.editing import keep, note_best, touch
from solvers.routing.kernels.evaluation import evaluate_route, is_broken
from solvers.routing.kernels.goods import weigh
from solvers.routing.kernels.layout import BARRED, ELSEWHERE, UNPLANNED, WALL, ProblemData, Work
from solvers.routing.rules import EXCESS_LOAD, PENALTY_COUNT


@scalar_kernel
def load_tour(day: ProblemData, work: Work, tour: Array, unplanned: Array, weights: Array) -> None:
    """Replace the plan. ``work.spare`` must hold the vehicles that the tour may use, its own among them.

    ``weights`` has a row for each route, or fewer: the last row serves for the rest, and for routes yet to be opened.
    """
    state, stops = work.state, day.rules.stops
    for slot in range(state.slots):
        touch(work, slot)
        work.now.info[slot].kind, work.now.info[slot].size = -1, 0
    for node in range(len(work.route_of)):
        work.route_of[node] = ELSEWHERE
    for stop in range(stops if day.rules.splits else 0):
        weigh(day, work, stop)
    state.at_random, state.boldness, state.crowded, slot = -1, 1.0, WALL, -1
    state.members = state.steps = state.focus = state.sighted = state.halt = 0
    for node in tour:
        if node < 0:
            slot += 1
            touch(work, slot)
            work.now.info[slot].kind, work.now.info[slot].size = -1 - node, 0
            work.spare[-1 - node] -= 1
            continue
        route = work.now.info[slot]
        route.size += 1
        work.now.nodes[slot, route.size] = node
        if node < stops:
            work.route_of[node] = slot
    for stop in unplanned:
        work.route_of[stop] = UNPLANNED
    for stop in range(stops):
        if work.route_of[stop] != ELSEWHERE and day.parts[stop].first == stop:
            work.members[state.members] = stop
            state.members += 1
    state.slots = max(state.slots, slot + 1)
    for slot in range(len(work.now.info)):
        row = weights[min(slot, len(weights) - 1)]
        for penalty in range(PENALTY_COUNT):
            work.now.info[slot].weight[penalty] = work.kept.info[slot].weight[penalty] = row[penalty]
    for slot in range(state.slots):
        evaluate_route(day, work.now, slot)
    settle(day, work)


@scalar_kernel
def settle(day: ProblemData, work: Work) -> None:
    """Keep the plan as it stands, and count it as the best so far if it is valid."""
    state = work.state
    keep(day, work)
    state.objective = 0.0  # summed afresh, so that rounding errors do not pile up
    for slot in range(state.slots):
        state.objective += work.now.info[slot].objective
    for index in range(state.members if day.rules.couriers else 0):
        stop = work.members[index]
        if work.route_of[stop] == UNPLANNED and day.courier[stop] < WALL:
            state.objective += day.courier[stop]
    state.best_objective = WALL
    if state.broken == 0:
        note_best(work)


@scalar_kernel
def write_tour(work: Work, best: bool, tour: Array) -> int:
    """Write the present or the best plan, and return its length."""
    length = 0
    for slot in range(work.state.slots):
        size = work.best[slot, 1] if best else work.kept.info[slot].size
        if size > 0:
            tour[length] = -1 - (work.best[slot, 0] if best else work.kept.info[slot].kind)
            for at in range(1, size + 1):
                tour[length + at] = work.best[slot, at + 1] if best else work.kept.nodes[slot, at]
            length += size + 1
    return length


@inline
def try_route(day: ProblemData, work: Work, kind: int, size: int) -> float:
    """The objective of the nodes in slot 0 on a kind of vehicle, or WALL if they break a limit. It spoils the plan."""
    route = work.now.info[0]
    route.kind, route.size = kind, size
    evaluate_route(day, work.now, 0)
    return WALL if is_broken(route) else float(route.objective)


@scalar_kernel
def price_alone(day: ProblemData, work: Work, kind: int, overloaded: Array) -> None:
    """Fill one kind's column of ``day.alone``, and mark the stops that are too much for it."""
    for stop in range(day.rules.stops):
        work.now.nodes[0, 1] = stop
        weigh(day, work, stop)
        objective = try_route(day, work, kind, 1)
        overloaded[stop, kind] = work.now.info[0].violation[EXCESS_LOAD] > 0
        day.alone[stop, kind] = objective if day.allowed[stop, kind] else BARRED


@scalar_kernel
def find_neighbours(day: ProblemData, first: int, last: int, nearness: Array) -> None:
    """Fill these stops' rows of ``day.neighbours``, by the shorter way between two stops."""
    rules, distance, count = day.rules, day.distance[0], day.neighbours.shape[1]
    for stop in range(first, last):
        row, found = day.neighbours[stop], 1
        row[0], nearness[0] = stop, -1
        for step in range(1, rules.stops):  # outward from the stop, as near stops have near numbers
            other = (stop + (step + 1) // 2 * (1 if step % 2 else -1)) % rules.stops
            gap = distance[stop, other] if rules.symmetric else min(distance[stop, other], distance[other, stop])
            if found == count and gap >= nearness[count - 1]:
                continue
            found = min(found + 1, count)
            at = found - 1
            while nearness[at - 1] > gap:
                row[at], nearness[at] = row[at - 1], nearness[at - 1]
                at -= 1
            row[at], nearness[at] = other, gap
