"""Perturbations too large for ruin and recreate: 2-opt*, 2-opt, and changes of vehicle. A ruin follows each."""

from solvers.arrays import Array
from solvers.compiling import inline, routine
from solvers.rng import below, uniform
from solvers.routing.kernels.editing import open_route, position_of, set_kind, take_out, touch
from solvers.routing.kernels.layout import ProblemData, Work


@inline
def reverse(nodes: Array, first: int, last: int) -> None:
    while first < last:
        nodes[first], nodes[last] = nodes[last], nodes[first]
        first, last = first + 1, last - 1


@routine
def exchange_tails(day: ProblemData, work: Work, stop: int) -> None:
    """Join a stop to a neighbour: two routes exchange their ends (2-opt*), or one turns a stretch round (2-opt)."""
    other = day.neighbours[stop, below(work.rng, min(work.params.near, day.neighbours.shape[1]))]
    one, two, nodes = work.route_of[stop], work.route_of[other], work.now.nodes
    if two < 0:
        return
    at, other_at = position_of(work, stop), position_of(work, other)
    touch(work, one)
    if stop == other:  # the tail becomes a route of its own
        kind = below(work.rng, len(day.vehicle_types))
        two, other_at = open_route(work, kind) if work.spare[kind] > 0 else -1, 1
        if two < 0:
            return
    elif one == two:
        shift = below(work.rng, 2)
        reverse(nodes[one], min(at, other_at) + shift, max(at, other_at) + shift - 1)
        return
    touch(work, two)
    first, second = work.now.info[one], work.now.info[two]
    if uniform(work.rng) < work.params.reverse:
        reverse(nodes[one], 1, first.size)
        at = first.size + 1 - at
    if second.size and uniform(work.rng) < work.params.reverse:
        reverse(nodes[two], 1, second.size)
        other_at = second.size + 1 - other_at
    given, taken = first.size - at, second.size - other_at + 1
    if max(at + taken, other_at - 1 + given) + 2 > nodes.shape[1]:
        return
    for index in range(given):
        work.buffer[index] = nodes[one, at + 1 + index]
    for index in range(taken):
        nodes[one, at + 1 + index] = nodes[two, other_at + index]
        work.route_of[nodes[two, other_at + index]] = one
    for index in range(given):
        nodes[two, other_at + index] = work.buffer[index]
        work.route_of[work.buffer[index]] = two
    first.size, second.size = at + taken, other_at - 1 + given


@routine
def change_vehicle(day: ProblemData, work: Work, stop: int) -> None:
    """Give the stop's route another kind of vehicle: a spare one, or that of another route in exchange."""
    slot, kind, info = work.route_of[stop], below(work.rng, len(day.vehicle_types)), work.now.info
    touch(work, slot)
    if work.spare[kind] == 0 or uniform(work.rng) < 0.25:
        other = work.route_of[day.neighbours[stop, below(work.rng, day.neighbours.shape[1])]]
        if other < 0 or other == slot or uniform(work.rng) < 0.5:
            other = below(work.rng, work.state.slots)
        kind = info[other].kind
        if kind < 0:
            return
        touch(work, other)
        set_kind(work, other, info[slot].kind)
    set_kind(work, slot, kind)


@routine
def start_route(day: ProblemData, work: Work, stop: int) -> None:
    """Put the stop on a spare vehicle, whatever that costs: no single insertion would pay for a large one."""
    kind = below(work.rng, len(day.vehicle_types))
    slot = open_route(work, kind) if work.spare[kind] > 0 and day.allowed[stop, kind] else -1
    if slot >= 0:
        work.now.nodes[slot, 1], work.now.info[slot].size, work.route_of[stop] = stop, 1, slot


@routine
def shed(day: ProblemData, work: Work, slot: int) -> None:
    """Take out the stops that the route's vehicle may not serve, and a string long enough to undo any overload."""
    rules, route, nodes = day.rules, work.now.info[slot], work.now.nodes[slot]
    for at in range(1, route.size + 1 if rules.restricted else 0):
        if not day.allowed[nodes[at], route.kind]:
            take_out(day, work, nodes[at])
    for dimension in range(0 if rules.reloads else rules.dimensions):
        over = -day.capacity[route.kind, dimension]
        for at in range(1, route.size + 1):
            over += day.demand[nodes[at], dimension] * (work.route_of[nodes[at]] == slot)
        at = below(work.rng, route.size)
        while over > 0:
            node = nodes[1 + at % route.size]
            if work.route_of[node] == slot:
                over -= day.demand[node, dimension]
                take_out(day, work, node)
            at += 1
