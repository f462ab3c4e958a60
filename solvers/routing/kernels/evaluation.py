"""Drives a route and prices it, with a weighted charge for each limit that it breaks."""

import numpy as np

from solvers.compiling import inline, routine
from solvers.routing.kernels import duration_segment
from solvers.routing.kernels.layout import WALL, Array, ProblemData, Record, Routes


@inline
def overload(day: ProblemData, kind: int, load: Array, extra: int) -> float:
    """By how many typical stops a trip's load, with node ``extra`` added, is too much for a kind of vehicle."""
    rules = day.rules
    excess = 0.0
    for dimension in range(rules.dimensions):
        over = load[dimension] + day.demand[extra, dimension] - day.capacity[kind, dimension]
        excess += max(over, 0.0) * day.load_scale[dimension]
    if rules.classes:
        excess += _cold_overload(day, kind, load, extra)
    return stepped(excess, rules.load_step)


@inline
def _cold_overload(day: ProblemData, kind: int, load: Array, extra: int) -> float:
    """Roughly the least volume that would have to come off for the cabins to suffice."""
    rules, vehicle = day.rules, day.kinds[kind]
    needed, emptiest, homeless = 0.0, vehicle.cabin_volume, 0.0
    for each in range(rules.dimensions, rules.dimensions + rules.classes):
        over = load[each] + day.demand[extra, each] - day.capacity[kind, each]
        cabins = 0.0
        if over > 0 and vehicle.cabins == 0:
            homeless += over
        elif over > 0:
            cabins = np.ceil(over / vehicle.cabin_volume)
        reserved = 1.0 if rules.cabin_of_each_class and vehicle.cabins and day.capacity[kind, each] == 0 else 0.0
        if cabins > reserved:
            emptiest = min(emptiest, over - (cabins - 1) * vehicle.cabin_volume)
        needed += max(cabins, reserved)
    if needed > vehicle.cabins:
        homeless += emptiest + (needed - vehicle.cabins - 1) * vehicle.cabin_volume
    return float(homeless * day.load_scale[rules.dimensions])


@inline
def stepped(violation: float, step: float) -> float:
    return violation + step if violation > 0 else 0.0


@inline
def money(kind: Record, route: Record) -> float:
    fixed = kind.per_day + route.trips * kind.per_trip
    return float(fixed + route.distance * kind.per_distance + route.duration * kind.per_time)


@inline
def is_broken(route: Record) -> bool:
    return bool(route.overload + route.late + route.far + route.barred > 0)


@inline
def price(day: ProblemData, route: Record) -> None:
    """Set a route's worth and cost from its distance, duration and violations."""
    rules, kind = day.rules, day.kinds[route.kind]
    route.far = stepped(route.distance - kind.max_distance, rules.far_step)
    route.worth = money(kind, route) + route.sorrow * rules.sorrow_weight
    charge = route.overload * route.load_weight + route.late * route.late_weight + route.far * route.far_weight
    route.cost = route.worth + charge + route.barred * WALL


@routine
def schedule(day: ProblemData, routes: Routes, slot: int, heads_from: int, tails_from: int) -> None:
    """Work out a route's times. Heads before one position and tails after the other are known already."""
    rules, route, nodes, timing = day.rules, routes.info[slot], routes.nodes[slot], routes.timing[slot]
    kind = day.kinds[route.kind]
    hours, drives, end = day.hours[kind.timetable], routes.drives[slot], route.size + 1
    duration_segment.set_head(timing[0], duration_segment.at_depot(kind, timing[0].ready, True))
    head = duration_segment.head_of(timing[heads_from - 1])
    for at in range(heads_from, end):
        node = nodes[at]
        here = (
            duration_segment.at_stop(hours[node])
            if node < rules.stops
            else duration_segment.at_depot(kind, timing[at].ready, False)
        )
        head = duration_segment.merge(head, drives[at - 1], here)
        duration_segment.set_head(timing[at], head)
    duration_segment.set_tail(timing[end], duration_segment.at_end())
    tail = duration_segment.tail_of(timing[tails_from + 1])
    for at in range(tails_from, 0, -1):
        node = nodes[at]
        here = (
            duration_segment.at_stop(hours[node])
            if node < rules.stops
            else duration_segment.at_depot(kind, timing[at].ready, False)
        )
        tail = duration_segment.merge(here, drives[at], tail)
        duration_segment.set_tail(timing[at], tail)
    whole = duration_segment.merge(head, drives[end - 1], duration_segment.at_end())
    clock, route.duration, late = duration_segment.working_day(kind, whole, timing[0].ready, rules.sorrow_weight > 0)
    route.late = stepped(late, rules.late_step)
    if rules.sorrow_weight > 0:
        timing[0].starts, sorrow = clock, 0.0
        for at in range(1, end):
            node = nodes[at]
            clock += hours[nodes[at - 1]].service + drives[at - 1]
            clock = max(clock, hours[node].opens) if node < rules.stops else max(clock + kind.reload, timing[at].ready)
            timing[at].starts = clock
            sorrow += duration_segment.sorrow_at(hours[node], clock)
        route.sorrow = sorrow


@routine
def evaluate_route(day: ProblemData, routes: Routes, slot: int) -> None:
    """Work out everything about a route from its kind, its size and the nodes between its ends."""
    rules, route, nodes = day.rules, routes.info[slot], routes.nodes[slot]
    route.trips = route.barred = 0
    route.distance = route.duration = route.sorrow = route.overload = route.late = route.far = 0.0
    route.worth = route.cost = 0.0
    if route.size == 0:
        return
    kind, end = day.kinds[route.kind], route.size + 1
    nodes[0], nodes[end] = kind.depot, kind.end
    start = 0
    while start < end:
        after = start + 1 if rules.reloads else end
        while after < end and nodes[after] < rules.stops:
            after += 1
        nodes[start] = kind.depot
        for dimension in range(day.demand.shape[1]):
            total = 0.0
            for at in range(start + 1, after):
                total += day.demand[nodes[at], dimension]
            routes.load[slot, start, dimension] = total
        route.overload += overload(day, route.kind, routes.load[slot, start], rules.nowhere)
        if rules.timed:
            ready = 0.0
            for at in range(start + 1, after):
                ready = max(ready, day.hours[kind.timetable, nodes[at]].ready)
            routes.timing[slot, start].ready = ready
        route.trips += 1
        start = after
    distance = 0
    for at in range(end):
        leg = day.distance[kind.table, nodes[at], nodes[at + 1]]
        routes.legs[slot, at] = leg
        distance += leg
    route.distance = distance
    route.barred = max(route.trips - kind.max_trips, 0)
    if rules.restricted:
        for at in range(1, end):
            route.barred += not day.allowed[nodes[at], route.kind]
    if rules.timed:
        for at in range(end):
            routes.drives[slot, at] = day.duration[kind.table, nodes[at], nodes[at + 1]]
        schedule(day, routes, slot, 1, end - 1)
    price(day, route)
