"""Edge-based movement (Jati, Manurung and Suyanto 2013) on routes: taking a brighter firefly's edge or trip."""

from solvers.compiling import inline, routine
from solvers.rng import below
from solvers.routing.kernels.editing import position_of, set_kind, take_out, tidy, touch
from solvers.routing.kernels.layout import AFTER, BEFORE, UNPLANNED, VEHICLE, ProblemData, Work
from solvers.routing.kernels.operators.perturbation import reverse

_TRIES = 20


@inline
def _guided(work: Work, stop: int, other: int) -> bool:
    """Whether the brighter firefly has this edge."""
    return bool(work.guide[BEFORE, stop] == other or work.guide[AFTER, stop] == other)


@routine
def missing_edge(day: ProblemData, work: Work) -> tuple[int, int]:
    """An edge between stops that only the brighter firefly has, or (-1, -1) if a few tries find none."""
    for _ in range(_TRIES):
        x = int(work.members[below(work.rng, work.state.members)])
        y = int(work.guide[below(work.rng, 2), x])
        if y < day.rules.stops and work.route_of[x] >= 0 and work.route_of[y] >= 0:
            nodes, at = work.now.nodes[work.route_of[x]], position_of(work, x)
            if nodes[at - 1] != y and nodes[at + 1] != y:
                return x, y
    return -1, -1


@routine
def take_edge(day: ProblemData, work: Work, x: int, y: int) -> None:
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
    after = not shares_next and (_guided(work, x, nodes[at - 1]) or work.guide[AFTER, x] == y)
    if not after:
        reverse(work.buffer, 0, length - 1)
    _splice(work, target, at + 1 if after else at, length)


@routine
def take_route(day: ProblemData, work: Work, x: int) -> None:
    """Put the brighter firefly's whole trip through x in the place of the trip that now serves x."""
    stops, length, stop = day.rules.stops, 0, x
    while work.guide[BEFORE, stop] < stops:
        stop = work.guide[BEFORE, stop]
    while stop < stops:
        if work.route_of[stop] >= 0:
            work.buffer[length] = stop
            length += 1
        stop = work.guide[AFTER, stop]
    slot = work.route_of[x]
    route, nodes = work.now.info[slot], work.now.nodes[slot]
    first = last = position_of(work, x)
    while nodes[first - 1] < stops:
        first -= 1
    while nodes[last + 1] < stops:
        last += 1
    if route.size - (last - first + 1) + length + 2 > len(nodes):
        return
    for index in range(length):
        touch(work, work.route_of[work.buffer[index]])
        work.route_of[work.buffer[index]] = UNPLANNED
    size, gap = 0, 1
    for at in range(1, route.size + 1):
        if first <= at <= last:
            take_out(day, work, nodes[at])
            gap = size + 1
        elif nodes[at] >= stops or work.route_of[nodes[at]] == slot:
            size += 1
            nodes[size] = nodes[at]
    route.size = size
    _splice(work, slot, gap, length)
    if size == 0 and work.spare[work.guide[VEHICLE, x]] > 0:
        set_kind(work, slot, work.guide[VEHICLE, x])


@inline
def _splice(work: Work, slot: int, gap: int, length: int) -> None:
    """Put the first stops of the buffer into a route, from that position on."""
    route, nodes = work.now.info[slot], work.now.nodes[slot]
    for at in range(route.size, gap - 1, -1):
        nodes[at + length] = nodes[at]
    for index in range(length):
        nodes[gap + index] = work.buffer[index]
        work.route_of[work.buffer[index]] = slot
    route.size += length
