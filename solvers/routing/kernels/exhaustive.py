"""Depth-first enumeration of routes, and dynamic programming over sets of stops, which are bit masks."""

from solvers.arrays import Array
from solvers.compiling import inline, scalar_kernel
from solvers.routing.kernels.layout import WALL, ProblemData, Work
from solvers.routing.kernels.tours import try_route
from solvers.routing.rules import EXCESS_LOAD


@scalar_kernel
def best_routes(
    day: ProblemData, work: Work, kind: int, stops: Array, first: int, objective: Array, routes: Array
) -> None:
    """Lower ``objective[set]`` to that of each route that begins with stop ``first``, and note its size and nodes."""
    count, vehicle, nodes = len(stops), day.vehicle_types[kind], work.now.nodes[0]
    choice = work.buffer  # at each depth: twice the index of the stop, plus 1 if a reload comes before it
    depth, chosen = 0, 0
    choice[0] = 2 * first
    while depth > 0 or choice[0] == 2 * first:
        if choice[depth] >= 2 * count:
            depth -= 1
            chosen &= ~(1 << int(choice[depth] // 2))
            choice[depth] += 1
            continue
        bit, size, trips = 1 << int(choice[depth] // 2), 0, 1
        for at in range(0 if chosen & bit else depth + 1):
            trips += choice[at] % 2
        if chosen & bit or trips > vehicle.max_trips or depth + trips + 2 > len(nodes):
            choice[depth] += 1
            continue
        for at in range(depth + 1):
            nodes[size + 1] = vehicle.depot
            size += 1 + choice[at] % 2
            nodes[size] = stops[choice[at] // 2]
        _note(try_route(day, work, kind, size), nodes, size, chosen | bit, objective, routes)
        if work.now.info[0].violation[EXCESS_LOAD] + work.now.info[0].barred > 0:  # no longer route can mend these
            choice[depth] += 1
        else:
            chosen, depth = chosen | bit, depth + 1
            choice[depth] = 0


@inline
def _note(value: float, nodes: Array, size: int, chosen: int, objective: Array, routes: Array) -> None:
    if value < objective[chosen] - 1e-9:
        objective[chosen], routes[chosen, 0] = value, size
        for at in range(1, size + 1):
            routes[chosen, at] = nodes[at]


@scalar_kernel
def add_vehicle(total: Array, objective: Array, share: Array) -> None:
    """Lower the ``total`` of each set by giving a part of it to one more vehicle, and note that part in ``share``."""
    for chosen in range(len(total) - 1, 0, -1):
        part = chosen
        while part:
            if objective[part] < WALL and total[chosen ^ part] + objective[part] < total[chosen] - 1e-9:
                total[chosen], share[chosen] = total[chosen ^ part] + objective[part], part
            part = (part - 1) & chosen
