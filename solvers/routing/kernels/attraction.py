"""Edge-based movement on routes: a firefly takes an edge, or a whole route, from a brighter one."""

from solvers.chance import below
from solvers.compiling import inline
from solvers.routing.kernels.editing import position_of, tidy, touch
from solvers.routing.kernels.layout import UNPLANNED, Day, Work

_TRIES = 20


@inline
def _guided(work: Work, stop: int, other: int) -> bool:
    """Whether the brighter firefly has this edge."""
    return bool(work.guide[0, stop] == other or work.guide[1, stop] == other)


@inline
def missing_edge(day: Day, work: Work) -> tuple[int, int]:
    """An edge between stops that only the brighter firefly has, or (-1, -1) if a few tries find none."""
    for _ in range(_TRIES):
        x = int(work.members[below(work.chance, work.state.members)])
        y = int(work.guide[below(work.chance, 2), x])
        if 0 <= y < day.rules.stops and work.route_of[x] >= 0 and work.route_of[y] >= 0:
            nodes, at = work.now.nodes[work.route_of[x]], position_of(work, x)
            if nodes[at - 1] != y and nodes[at + 1] != y:
                return x, y
    return -1, -1


@inline
def take_edge(day: Day, work: Work, x: int, y: int) -> None:
    """Grow a segment from y along the edges that both fireflies share, and move it so that y meets x."""
    stops, source, target = day.rules.stops, work.route_of[y], work.route_of[x]
    nodes, at = work.now.nodes[source], position_of(work, y)
    step = 1 if nodes[at + 1] < stops and _guided(work, y, nodes[at + 1]) else -1
    length = 1
    work.buffer[0] = y
    while nodes[at + step] < stops and nodes[at + step] != x and _guided(work, nodes[at], nodes[at + step]):
        at += step
        work.buffer[length] = nodes[at]
        length += 1
    route = work.now.info[target]
    if route.size + length + 2 > len(nodes):
        return
    touch(work, source)
    touch(work, target)
    for index in range(length):
        work.route_of[work.buffer[index]] = UNPLANNED
    tidy(day, work, source)
    nodes, at = work.now.nodes[target], position_of(work, x)
    shares_next = at < route.size and _guided(work, x, nodes[at + 1])
    after = not shares_next and (_guided(work, x, nodes[at - 1]) or work.guide[1, x] == y)
    gap = at + 1 if after else at
    for each in range(route.size, gap - 1, -1):
        nodes[each + length] = nodes[each]
    for index in range(length):
        nodes[gap + index] = work.buffer[index if after else length - 1 - index]
        work.route_of[work.buffer[index]] = target
    route.size += length


@inline
def take_route(day: Day, work: Work, x: int) -> None:
    """Take the brighter firefly's whole trip through x, on the vehicle that now serves x."""
    stops, length, stop = day.rules.stops, 0, x
    while work.guide[0, stop] < stops:
        stop = work.guide[0, stop]
    while stop < stops:
        if work.route_of[stop] >= 0:
            work.buffer[length] = stop
            length += 1
        stop = work.guide[1, stop]
    slot, state = work.route_of[x], work.state
    route, nodes = work.now.info[slot], work.now.nodes[slot]
    first = last = position_of(work, x)
    while nodes[first - 1] < stops:
        first -= 1
    while nodes[last + 1] < stops:
        last += 1
    growth = length - (last - first + 1)
    if route.size + growth + 2 > len(nodes):
        return
    for index in range(length):
        touch(work, work.route_of[work.buffer[index]])
    for at in range(first, last + 1):
        work.route_of[nodes[at]] = UNPLANNED
    for index in range(length):
        work.route_of[work.buffer[index]] = -3
    count = length
    for at in range(1, route.size + 1):
        node = nodes[at]
        if first <= at <= last:
            if work.route_of[node] == UNPLANNED:
                work.removed[state.removed] = node
                state.removed += 1
    size = 0
    for at in range(last + 1, route.size + 1):
        if nodes[at] >= stops or work.route_of[nodes[at]] != -3:
            work.buffer[count] = nodes[at]
            count += 1
    for at in range(1, first):
        if nodes[at] >= stops or work.route_of[nodes[at]] != -3:
            size += 1
            nodes[size] = nodes[at]
    for index in range(count):
        nodes[size + 1 + index] = work.buffer[index]
        work.route_of[work.buffer[index]] = slot
    route.size = size + count
    kind = work.guide[2, x]
    if work.spare[kind] > 0 and not day.rules.reloads:
        work.spare[route.kind] += 1
        work.spare[kind] -= 1
        route.kind = kind
