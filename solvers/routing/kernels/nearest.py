"""The nearest-neighbour heuristic: a route always drives to the nearest stop that still fits."""

from solvers.arrays import Array
from solvers.compiling import inline, kernel
from solvers.routing.kernels.evaluation import excess_load
from solvers.routing.kernels.layout import NO_WAY, WALL, ProblemData, Work
from solvers.routing.kernels.tours import try_route


@kernel
def extend_by_nearest(day: ProblemData, work: Work, kind: int, size: int, waiting: Array, most: int) -> int:
    """Add up to ``most`` waiting stops to the route in slot 0, reloading when none fits. Returns its new size."""
    rules, vehicle, nodes = day.rules, day.vehicle_types[kind], work.now.nodes[0]
    for _ in range(most):
        grown = size + 1
        stop = _nearest_that_fits(day, work, kind, size, waiting)
        if stop < 0 and size > 0 and rules.reloads and size + 4 <= len(nodes):
            grown = size + 2
            try_route(day, work, kind, size)
            if work.now.info[0].trips < vehicle.max_trips:
                nodes[size + 1] = vehicle.depot
                stop = _nearest_that_fits(day, work, kind, size + 1, waiting)
        if stop < 0:
            break
        nodes[grown], waiting[stop], size = stop, False, grown
    return size


@inline
def _nearest_that_fits(day: ProblemData, work: Work, kind: int, size: int, waiting: Array) -> int:
    rules, nodes, load = day.rules, work.now.nodes[0], work.kept.load[0, 0]
    if size + 3 > len(nodes):
        return -1
    for dimension in range(len(load)):
        load[dimension], at = 0, size
        while at > 0 and nodes[at] < rules.stops:
            load[dimension] += day.demand[nodes[at], dimension]
            at -= 1
    here = nodes[size] if size else day.vehicle_types[kind].depot
    distance, nearest, shortest = day.distance[day.vehicle_types[kind].table, here], -1, NO_WAY
    for stop in range(rules.stops):
        if waiting[stop] and distance[stop] < shortest and excess_load(day, kind, load, stop) == 0:
            nodes[size + 1] = stop
            if try_route(day, work, kind, size + 1) < WALL:
                nearest, shortest = stop, distance[stop]
    return nearest
