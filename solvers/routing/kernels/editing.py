"""Edits to a plan with an undo log: a step changes ``work.now``, and is then kept or taken back by route."""

from solvers.compiling import inline, routine
from solvers.routing.kernels.evaluation import evaluate_route, is_broken
from solvers.routing.kernels.goods import copy_shares, weigh
from solvers.routing.kernels.layout import BEST, CHANGED, KEPT, NOW, TOUCHED, UNPLANNED, WALL, ProblemData, Routes, Work


@inline
def touch(work: Work, slot: int) -> None:
    """Note that this step changes a route."""
    state = work.state
    if not work.marks[TOUCHED, slot]:
        work.marks[TOUCHED, slot] = 1
        work.touched[state.touched] = slot
        state.touched += 1


@inline
def position_of(work: Work, stop: int) -> int:
    nodes = work.now.nodes[work.route_of[stop]]
    at = 1
    while nodes[at] != stop:
        at += 1
    return at


@inline
def take_out(day: ProblemData, work: Work, node: int) -> None:
    """Put a stop among those that wait. It stays in its route until that is tidied."""
    state = work.state
    if node < day.rules.stops and work.route_of[node] >= 0:
        work.route_of[node] = UNPLANNED
        work.removed[state.removed] = node
        state.removed += 1


@inline
def call_up(day: ProblemData, work: Work, stop: int) -> None:
    """Put an unplanned stop among those that wait, so that it is no longer missing or a courier's."""
    state = work.state
    work.removed[state.removed] = stop
    state.removed += 1
    if day.courier[stop] < WALL:
        state.handed -= day.courier[stop]
    else:
        work.missing[int(day.level[stop])] -= 1


@inline
def tidy(day: ProblemData, work: Work, slot: int) -> None:
    """Close the gaps of stops taken out, drop empty trips, and free the vehicle of an empty route."""
    route, nodes, stops = work.now.info[slot], work.now.nodes[slot], day.rules.stops
    size = 0
    for at in range(1, route.size + 1):
        node = nodes[at]
        if work.route_of[node] == slot if node < stops else size > 0 and nodes[size] < stops:
            size += 1
            nodes[size] = node
    route.size = size - 1 if size > 0 and nodes[size] >= stops else size
    if route.size == 0 and route.kind >= 0:
        work.spare[route.kind] += 1
        route.kind = -1


@inline
def open_route(work: Work, kind: int) -> int:
    """Give a spare vehicle an empty slot, and return the slot, or -1 if all are taken."""
    state, info = work.state, work.now.info
    slot = 0
    while slot < state.slots and info[slot].kind >= 0:
        slot += 1
    if slot >= state.room:
        return -1
    state.slots = max(state.slots, slot + 1)
    touch(work, slot)
    info[slot].kind, info[slot].size = kind, 0
    work.spare[kind] -= 1
    return slot


@inline
def set_kind(work: Work, slot: int, kind: int) -> None:
    route = work.now.info[slot]
    work.spare[route.kind] += 1
    work.spare[kind] -= 1
    route.kind = kind


@inline
def copy_route(day: ProblemData, source: Routes, target: Routes, slot: int) -> None:
    rules, size = day.rules, source.info[slot].size
    target.info[slot] = source.info[slot]
    for at in range(size + 2):
        target.nodes[slot, at] = source.nodes[slot, at]
        target.legs[slot, at] = source.legs[slot, at]
    for start in range(size + 1 if rules.reloads else 1):
        if start == 0 or source.nodes[slot, start] >= rules.stops:
            for dimension in range(day.demand.shape[1]):
                target.load[slot, start, dimension] = source.load[slot, start, dimension]
    if rules.timed:
        for at in range(size + 2):
            target.timing[slot, at] = source.timing[slot, at]
            target.drives[slot, at] = source.drives[slot, at]


@routine
def keep(day: ProblemData, work: Work) -> None:
    """End a step by keeping its changes."""
    state = work.state
    for index in range(state.touched):
        slot = work.touched[index]
        new, old = work.now.info[slot], work.kept.info[slot]
        state.objective += new.objective - old.objective
        state.broken += int(is_broken(new)) - int(is_broken(old))
        copy_route(day, work.now, work.kept, slot)
        work.marks[TOUCHED, slot] = 0
        if not work.marks[CHANGED, slot]:
            work.marks[CHANGED, slot] = 1
            work.changed[state.changed] = slot
            state.changed += 1
    for index in range(state.removed if day.rules.splits else 0):
        copy_shares(day, work, work.removed[index], NOW, KEPT)
    state.objective += state.handed
    state.touched, state.removed, state.handed = 0, 0, 0.0


@routine
def take_back(day: ProblemData, work: Work) -> None:
    """End a step by restoring the plan as it was."""
    state = work.state
    for index in range(state.removed):
        stop = work.removed[index]
        work.route_of[stop] = UNPLANNED
        if day.rules.splits and day.parts[stop].count > 1:
            copy_shares(day, work, stop, KEPT, NOW)
            for part in range(stop, stop + day.parts[stop].count):
                work.route_of[part] = UNPLANNED
                weigh(day, work, part)
    for index in range(state.touched):
        slot = work.touched[index]
        new, old = work.now.info[slot], work.kept.info[slot]
        if new.kind >= 0:
            work.spare[new.kind] += 1
        if old.kind >= 0:
            work.spare[old.kind] -= 1
        copy_route(day, work.kept, work.now, slot)
        for at in range(1, old.size + 1):
            work.route_of[work.now.nodes[slot, at]] = slot
        work.marks[TOUCHED, slot] = 0
    state.touched, state.removed, state.handed = 0, 0, 0.0


@routine
def note_best(work: Work) -> None:
    """Copy the routes that differ from the best plan into it."""
    state = work.state
    for index in range(state.changed):
        slot = work.changed[index]
        route = work.kept.info[slot]
        work.best[slot, 0], work.best[slot, 1] = route.kind, route.size
        for at in range(1, route.size + 1):
            work.best[slot, at + 1] = work.kept.nodes[slot, at]
        work.marks[CHANGED, slot] = 0
    for share in range(work.shares.shape[1]):
        work.shares[BEST, share] = work.shares[KEPT, share]
    state.changed, state.best_objective = 0, state.objective


@routine
def return_to_best(day: ProblemData, work: Work) -> None:
    """Between steps, make the best plan the present one again."""
    state = work.state
    for index in range(state.changed):
        slot = work.changed[index]
        route = work.now.info[slot]
        touch(work, slot)
        for at in range(1, route.size + 1):
            work.route_of[work.now.nodes[slot, at]] = UNPLANNED
        if route.kind >= 0:
            work.spare[route.kind] += 1
    for stop in range(day.rules.stops if day.rules.splits else 0):
        if day.parts[stop].first == stop:
            copy_shares(day, work, stop, BEST, NOW)
            copy_shares(day, work, stop, BEST, KEPT)
        weigh(day, work, stop)
    for index in range(state.changed):
        slot = work.changed[index]
        route = work.now.info[slot]
        route.kind, route.size = -1, work.best[slot, 1]
        for at in range(1, route.size + 1):
            work.now.nodes[slot, at] = work.best[slot, at + 1]
            work.route_of[work.best[slot, at + 1]] = slot
        if route.size:
            route.kind = work.best[slot, 0]
            work.spare[route.kind] -= 1
        evaluate_route(day, work.now, slot)
    keep(day, work)
    state.objective = state.best_objective
    note_best(work)


@inline
def rise(work: Work) -> float:
    """How much dearer this step has made the plan so far, less the subsidy for each route that it has added."""
    total = float(work.state.handed)
    for index in range(work.state.touched):
        new, old = work.now.info[work.touched[index]], work.kept.info[work.touched[index]]
        total += new.penalised_cost - old.penalised_cost - work.params.subsidy * (min(new.size, 1) - min(old.size, 1))
    return total
