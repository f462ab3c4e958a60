"""Route evaluation: loads, distance, times, and the penalised cost (as in Vidal et al. 2013).

Distances and times are in ticks, excess load in typical stops, and costs in typical legs.
"""

import numpy as np

from solvers.arrays import Array
from solvers.compiling import inline, routine
from solvers.routing.kernels import duration_segment as segments
from solvers.routing.kernels.breaks import schedule_exactly
from solvers.routing.kernels.layout import WALL, ProblemData, Record, Routes
from solvers.routing.rules import EXCESS_DISTANCE, EXCESS_LOAD, EXCESS_STOPS, PENALTY_COUNT, TIME_WARP

_NO_BOUND = 1e30
_CALLING_TWICE = 1.0  # for two parts of a visit in a row, which should be one


@inline
def excess_load(day: ProblemData, kind: int, load: Array, extra: int) -> float:
    """By how many typical stops a trip's load, with node ``extra`` added, is too much for a kind of vehicle."""
    rules = day.rules
    excess = 0.0
    for dimension in range(rules.dimensions):
        over = load[dimension] + day.demand[extra, dimension] - day.capacity[kind, dimension]
        excess += max(over, 0.0) * day.load_scale[dimension]
    if rules.classes:
        excess += _excess_in_cabins(day, kind, load, extra)
    return stepped(excess, rules.step[EXCESS_LOAD])


@inline
def _excess_in_cabins(day: ProblemData, kind: int, load: Array, extra: int) -> float:
    """Roughly the least volume that would have to come off for the cabins to suffice."""
    rules, vehicle = day.rules, day.vehicle_types[kind]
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
def note_room(day: ProblemData, routes: Routes, slot: int) -> None:
    """It is not plain where the route might take a larger vehicle or another trip."""
    rules, route = day.rules, routes.info[slot]
    is_plain = rules.dimensions > 0 and not rules.mixed and day.vehicle_types[route.kind].max_trips == 1
    route.room = max(day.capacity[route.kind, 0] - routes.load[slot, 0, 0], 0.0) if is_plain else _NO_BOUND


@inline
def stepped(violation: float, step: float) -> float:
    return violation + step if violation > 0 else 0.0


@inline
def overtime_pay(kind: Record, duration: float) -> float:
    return float(max(duration - kind.overtime_after, 0.0) * kind.per_overtime)


@inline
def money(kind: Record, route: Record) -> float:
    fixed = kind.per_day + route.trips * kind.per_trip + overtime_pay(kind, route.duration)
    return float(fixed + route.distance * kind.per_distance + route.duration * kind.per_time)


@inline
def is_broken(route: Record) -> bool:
    total = float(route.barred)
    for penalty in range(PENALTY_COUNT):
        total += route.violation[penalty]
    return total > 0


@inline
def _excess(day: ProblemData, vehicle: Record, penalty: int, total: float) -> float:
    return stepped(total - vehicle.most[penalty], day.rules.step[penalty])


@inline
def charge_for_totals(day: ProblemData, route: Record, vehicle: Record, detour: float) -> float:
    """The rise in a route's penalties for its totals, with one more stop at that detour. It must mirror ``price``."""
    rise = _excess(day, vehicle, EXCESS_DISTANCE, route.distance + detour) - route.violation[EXCESS_DISTANCE]
    return float(rise * route.weight[EXCESS_DISTANCE])


@inline
def charge_for_call(day: ProblemData, route: Record, stop: int) -> float:
    """The rise in a route's cost for calling at this stop at all, wherever in it. It must mirror ``price``."""
    if not day.rules.tallies:
        return 0.0
    excess = _excess(day, day.vehicle_types[route.kind], EXCESS_STOPS, route.size - route.trips + 2)
    return float(
        day.surcharge[stop, route.kind] + (excess - route.violation[EXCESS_STOPS]) * route.weight[EXCESS_STOPS]
    )


@inline
def price(day: ProblemData, route: Record) -> None:
    """Judge a route's totals against their limits, and set its objective and its penalised cost."""
    vehicle, charge = day.vehicle_types[route.kind], 0.0
    route.violation[EXCESS_DISTANCE] = _excess(day, vehicle, EXCESS_DISTANCE, route.distance)
    route.objective = money(vehicle, route) + route.dissatisfaction * day.rules.dissatisfaction_weight
    if day.rules.tallies:
        route.violation[EXCESS_STOPS] = _excess(day, vehicle, EXCESS_STOPS, route.size - route.trips + 1)
        route.objective += route.surcharge
    for penalty in range(PENALTY_COUNT):
        charge += route.violation[penalty] * route.weight[penalty]
    route.penalised_cost = route.objective + charge + route.barred * WALL


@inline
def next_start(
    day: ProblemData, vehicle: Record, last: int, started: float, driving: float, node: int, ready: float
) -> float:
    """The clock along a route: when service starts at ``node``, if it ``started`` at the ``last`` node then.

    At a depot it is when the next trip leaves: after reloading, and once that trip's goods are ``ready``.
    """
    hours = day.hours[vehicle.timetable]
    arrives = started + hours[last].service + driving
    return float(max(arrives, hours[node].opens) if node < day.rules.stops else max(arrives + vehicle.reload, ready))


@inline
def _at_node(day: ProblemData, vehicle: Record, node: int, timing: Record) -> segments.DurationSegment:
    hours = day.hours[vehicle.timetable, node]
    return segments.at_stop(hours) if node < day.rules.stops else segments.at_depot(vehicle, timing.ready, False)


@inline
def schedule(day: ProblemData, routes: Routes, slot: int, heads_from: int, tails_from: int) -> None:
    """Work out a route's times. Heads before one position and tails after the other are known already."""
    rules, route, nodes, timing = day.rules, routes.info[slot], routes.nodes[slot], routes.timing[slot]
    vehicle = day.vehicle_types[route.kind]
    hours, drives, end = day.hours[vehicle.timetable], routes.drives[slot], route.size + 1
    segments.set_head(timing[0], segments.at_depot(vehicle, timing[0].ready, True))
    head, is_update = segments.head_of(timing[heads_from - 1]), heads_from == tails_from
    for at in range(heads_from, end):
        head = segments.merge(head, drives[at - 1], _at_node(day, vehicle, nodes[at], timing[at]))
        if is_update and at > heads_from and segments.are_same(head, segments.head_of(timing[at])):
            break  # waiting has absorbed the change
        segments.set_head(timing[at], head)
    segments.set_tail(timing[end], segments.at_end())
    tail = segments.tail_of(timing[tails_from + 1])
    for at in range(tails_from, 0, -1):
        tail = segments.merge(_at_node(day, vehicle, nodes[at], timing[at]), drives[at], tail)
        if is_update and at < tails_from and segments.are_same(tail, segments.tail_of(timing[at])):
            break
        segments.set_tail(timing[at], tail)
    whole = segments.merge(segments.head_of(timing[end - 1]), drives[end - 1], segments.at_end())
    eager = rules.dissatisfaction_weight > 0
    clock, route.duration, time_warp = segments.working_day(vehicle, whole, timing[0].ready, eager)
    route.violation[TIME_WARP] = stepped(time_warp, rules.step[TIME_WARP])
    if eager:
        timing[0].starts, dissatisfaction = clock, 0.0
        for at in range(1, end):
            clock = next_start(day, vehicle, nodes[at - 1], clock, drives[at - 1], nodes[at], timing[at].ready)
            timing[at].starts = clock
            dissatisfaction += segments.dissatisfaction_at(hours[nodes[at]], clock)
        route.dissatisfaction = dissatisfaction
    if rules.intricate:
        route.violation[TIME_WARP] = stepped(schedule_exactly(day, routes, slot, time_warp), rules.step[TIME_WARP])


@routine
def _find_peaks(day: ProblemData, routes: Routes, slot: int, start: int, after: int) -> None:
    """The most that is aboard at any point of a trip, in each dimension in which goods are also collected."""
    peaks, nodes, load = day.rules.peaks, routes.nodes[slot], routes.load[slot, start]
    for delivered in range(peaks):
        aboard = most = load[delivered]
        for at in range(start + 1, after):
            aboard += day.demand[nodes[at], peaks + delivered] - day.demand[nodes[at], delivered]
            most = max(most, aboard)
        load[2 * peaks + delivered] = most


@routine
def _surcharges(day: ProblemData, routes: Routes, slot: int) -> float:
    route, nodes, total = routes.info[slot], routes.nodes[slot], 0.0
    for at in range(1, route.size + 1):
        total += day.surcharge[nodes[at], route.kind]
        if day.rules.splits and day.parts[nodes[at]].first == day.parts[nodes[at - 1]].first:
            total += _CALLING_TWICE
    return total


@routine
def evaluate_route(day: ProblemData, routes: Routes, slot: int) -> None:
    """Work out everything about a route from its kind, its size and the nodes between its ends."""
    rules, route, nodes = day.rules, routes.info[slot], routes.nodes[slot]
    route.trips = route.barred = 0
    route.distance = route.duration = route.dissatisfaction = route.objective = route.penalised_cost = 0.0
    route.surcharge = route.pause = 0.0
    for penalty in range(PENALTY_COUNT):
        route.violation[penalty] = 0.0
    if route.size == 0:
        return
    kind, end = day.vehicle_types[route.kind], route.size + 1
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
        if rules.peaks:
            _find_peaks(day, routes, slot, start, after)
        route.violation[EXCESS_LOAD] += excess_load(day, route.kind, routes.load[slot, start], rules.nowhere)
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
    note_room(day, routes, slot)
    route.barred = max(route.trips - kind.max_trips, 0)
    if rules.restricted:
        for at in range(1, end):
            route.barred += not day.allowed[nodes[at], route.kind]
    if rules.tallies:
        route.surcharge = _surcharges(day, routes, slot)
    if rules.timed:
        for at in range(end):
            routes.drives[slot, at] = day.duration[kind.table, nodes[at], nodes[at + 1]]
        schedule(day, routes, slot, 1, end - 1)
    price(day, route)
