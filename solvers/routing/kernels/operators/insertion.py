"""Cheapest insertion with blinks (Christiaens and Vanden Berghe 2020), over the routes of a stop's neighbours.

Costs are rises in penalised cost, in typical legs. Duration segments price a position in constant time.
They know nothing of breaks, midday closings or the load between stops, so on a day with those a position that they
favour is confirmed by evaluating the whole route.
"""

from solvers.compiling import inline, routine
from solvers.rng import below, uniform
from solvers.routing.kernels import duration_segment as segments
from solvers.routing.kernels.evaluation import (
    charge_for_call,
    charge_for_totals,
    evaluate_route,
    excess_load,
    money,
    overtime_pay,
    stepped,
)
from solvers.routing.kernels.layout import SEEN, WALL, ProblemData, Record, Work
from solvers.routing.kernels.operators import dissatisfaction
from solvers.routing.rules import EXCESS_LOAD, TIME_WARP

# The rise in cost, the slot, the position to follow, the kind of vehicle, and whether the stop is a trip of its own.
Place = tuple[float, int, int, int, bool]

NOWHERE, NEW_ROUTE = -2, -1  # in place of a slot
_POSITIONS = 2**16
_UNSEEN = 2**62
_NEAR_ENOUGH = 0.05  # typical legs by which an estimate may be out


@inline
def cheapest_place(day: ProblemData, work: Work, stop: int, bound: float) -> Place:
    """The cheapest place under the bound. Where estimates need confirming, most often only the cheapest does."""
    state = work.state
    sure = (bound, NOWHERE, 0, 0, False)
    for kind in range(len(day.vehicle_types)):
        cost = day.alone[stop, kind] - work.params.subsidy * (day.alone[stop, kind] < WALL)
        if cost < sure[0] and work.spare[kind] > 0:
            sure = (cost, NEW_ROUTE, 0, kind, False)
    state.blinks, state.trusts = uniform(work.rng) < work.params.blink, True
    while True:
        estimate, slot, at, kind, own_trip = best = _search_routes(day, work, stop, sure)
        if slot < 0 or not (day.rules.confirms and state.trusts):
            return best
        cost, state.trusts = _confirmed(day, work, stop, slot, at, kind, own_trip), False
        if cost < sure[0]:
            sure = (cost, slot, at, kind, own_trip)
        if cost < estimate + _NEAR_ENOUGH:
            return sure


@inline
def _search_routes(day: ProblemData, work: Work, stop: int, best: Place) -> Place:
    """Search the ruined routes, and then those of the stop's neighbours or, in a wide search, all the rest."""
    state, index, count, is_widened = work.state, 0, work.state.touched, False
    state.stamp += 1
    for each in range(count):
        work.buffer[each], work.marks[SEEN, work.touched[each]] = work.touched[each], state.stamp
    while index < count or not is_widened:
        if index == count:
            count, is_widened = _enlist(day, work, stop, count, best[0]), True
            continue
        if may_take(day, work, stop, work.buffer[index]):
            best = _search_route(day, work, stop, work.buffer[index], best)
        index += 1
    return best


@inline
def _enlist(day: ProblemData, work: Work, stop: int, count: int, bound: float) -> int:
    """Add the routes that are yet to be searched, unless overloading one costs more than the bound.

    There is no branch for each, as it could not be predicted.
    """
    stamp, wide, has_load = work.state.stamp, work.state.wide, day.rules.dimensions > 0
    load, scale = (day.demand[stop, 0], day.load_scale[0]) if has_load else (0.0, 0.0)
    for rank in range(work.state.slots if wide else min(work.params.near, day.neighbours.shape[1] - 1)):
        found = rank if wide else work.route_of[day.neighbours[stop, rank + 1]]
        slot = max(found, 0)
        route, is_new = work.now.info[slot], (found >= 0) & (work.marks[SEEN, slot] != stamp)
        work.buffer[count] = slot
        work.marks[SEEN, slot] = max(work.marks[SEEN, slot], stamp * is_new)
        count += is_new & ((load - route.room) * scale * route.weight[EXCESS_LOAD] < max(bound, 1e-9))
    return count


@inline
def may_take(day: ProblemData, work: Work, stop: int, slot: int) -> bool:
    route = work.now.info[slot]
    return bool(route.size > 0 and day.allowed[stop, route.kind] and route.size + 4 <= work.now.nodes.shape[1])


@inline
def end_of_trip(day: ProblemData, work: Work, slot: int, start: int) -> int:
    """The position of the next depot, or of the route's end."""
    route, nodes = work.now.info[slot], work.now.nodes[slot]
    after = start + 1 if route.trips > 1 else route.size + 1
    while after <= route.size and nodes[after] < day.rules.stops:
        after += 1
    return int(after)


@inline
def _search_route(day: ProblemData, work: Work, stop: int, slot: int, best: Place) -> Place:
    route, start = work.now.info[slot], 0
    while start <= route.size:
        after = end_of_trip(day, work, slot, start)
        best = search_trip(day, work, stop, slot, start, after, best)
        start = after
    if day.rules.reloads and route.trips < day.vehicle_types[route.kind].max_trips:
        best = search_new_trip(day, work, stop, slot, best)
    return best


@inline
def search_trip(day: ProblemData, work: Work, stop: int, slot: int, start: int, after: int, best: Place) -> Place:
    """The cheapest place in the trip between these positions, if it is cheaper than ``best``."""
    rules, route = day.rules, work.now.info[slot]
    load, kind = work.now.load[slot, start], route.kind
    before = route.violation[EXCESS_LOAD] if route.trips == 1 else excess_load(day, kind, load, rules.nowhere)
    base = (excess_load(day, kind, load, stop) - before) * route.weight[EXCESS_LOAD]
    if base > 0 and rules.mixed and route.trips == 1:
        kind, base = _larger_vehicle(day, work, stop, slot, base)
    base += charge_for_call(day, route, stop)
    if base >= best[0]:
        return best
    first, last = start, after
    if work.state.blinks:  # pass over the places on one side of a random one
        middle = start + below(work.rng, after - start)
        first, last = (start, middle + 1) if below(work.rng, 2) else (middle, after)
    if rules.timed:
        if rules.dissatisfaction_weight > 0:  # a good place found first rules out most of the rest
            at = dissatisfaction.guess_all(day, work, stop, slot, start, after)
            best = _try_gap(day, work, stop, slot, start, at, kind, base, best) if first <= at < last else best
        best = _search_timed_trip(day, work, stop, slot, start, first, last, kind, base, best)
    else:
        detour, at = _shortest_detour(day, work, stop, slot, first, last)
        vehicle = day.vehicle_types[kind]
        cost = base + vehicle.per_distance * detour + charge_for_totals(day, route, vehicle, detour)
        if cost < best[0]:
            best = (cost, slot, at, kind, False)
    return best


@routine
def _try_gap(
    day: ProblemData, work: Work, stop: int, slot: int, start: int, at: int, kind: int, base: float, best: Place
) -> Place:
    return _search_timed_trip(day, work, stop, slot, start, at, at + 1, kind, base, best)


@inline
def _larger_vehicle(day: ProblemData, work: Work, stop: int, slot: int, base: float) -> tuple[int, float]:
    """The spare vehicle that takes the route and the stop for the least extra, if that is less than ``base``."""
    route = work.now.info[slot]
    chosen, present, weight = route.kind, day.vehicle_types[route.kind], route.weight[EXCESS_LOAD]
    paid = money(present, route) + route.violation[EXCESS_LOAD] * weight
    for kind in range(len(day.vehicle_types)):
        if work.spare[kind] > 0 and day.vehicle_types[kind].family == present.family:
            extra = money(day.vehicle_types[kind], route) - paid
            if extra < base:
                extra += excess_load(day, kind, work.now.load[slot, 0], stop) * weight
                if extra < base:
                    chosen, base = kind, extra
    return chosen, base


@inline
def _shortest_detour(day: ProblemData, work: Work, stop: int, slot: int, start: int, after: int) -> tuple[int, int]:
    """The least detour in a trip and its position, which ride in one number so that the loop needs no branch."""
    nodes, legs = work.now.nodes[slot], work.now.legs[slot]
    distance, symmetric = day.distance[day.vehicle_types[work.now.info[slot].kind].table], day.rules.symmetric
    least, onward = _UNSEEN, distance[stop, nodes[start]]
    for at in range(start, after):
        inward = onward if symmetric else distance[nodes[at], stop]
        onward = distance[stop, nodes[at + 1]]
        least = min(least, (inward + onward - legs[at]) * _POSITIONS + at)
    return least // _POSITIONS, least % _POSITIONS


@inline
def _search_timed_trip(
    day: ProblemData,
    work: Work,
    stop: int,
    slot: int,
    start: int,
    first: int,
    last: int,
    kind: int,
    base: float,
    best: Place,
) -> Place:
    """Try some gaps of the trip that begins at ``start``. The window and the detour rule out most at once."""
    rules, route, vehicle = day.rules, work.now.info[slot], day.vehicle_types[kind]
    nodes, legs, timing = work.now.nodes[slot], work.now.legs[slot], work.now.timing[slot]
    distance, hours, rate = day.distance[vehicle.table], day.hours[vehicle.timetable, stop], vehicle.per_distance
    room, grace = (best[0] - base) / rate, (best[0] - base) / route.weight[TIME_WARP]
    weight, before = rules.dissatisfaction_weight, route.dissatisfaction
    for at in range(first, last):
        if weight > 0 and work.guesses[at] * weight > best[0] - base:
            continue
        if hours.opens + hours.service - timing[at + 1].tail_latest > grace:
            continue
        if segments.earliest_end(segments.head_of(timing[at])) - hours.closes > grace:
            break
        inward = distance[stop, nodes[at]] if rules.symmetric else distance[nodes[at], stop]
        detour = inward + distance[stop, nodes[at + 1]] - legs[at]
        if detour < room or (weight > 0 and work.guesses[at] < 0):
            cost = base + rate * detour + charge_for_totals(day, route, vehicle, detour)
            departs, charge = _charge_for_time(day, work, vehicle, slot, _with_stop(day, work, stop, slot, start, at))
            cost += charge
            if weight > 0 and departs != timing[0].starts:
                cost += weight * (dissatisfaction.leaving_at(day, work, stop, slot, at, departs) - before)
            elif weight > 0 and cost < best[0]:
                most = (best[0] - cost) / weight
                cost += weight * dissatisfaction.of_stop(day, work, stop, slot, at, most)
            if rules.confirms and cost < best[0] and not work.state.trusts:
                cost = _confirmed(day, work, stop, slot, at, kind, False)
            if cost < best[0]:
                best = (cost, slot, at, kind, False)
                room, grace = (cost - base) / rate, (cost - base) / route.weight[TIME_WARP]
    return best


@routine
def search_new_trip(day: ProblemData, work: Work, stop: int, slot: int, best: Place) -> Place:
    """Try the stop as a trip of its own: before each of the route's trips, and after the last."""
    rules, route, nodes = day.rules, work.now.info[slot], work.now.nodes[slot]
    kind, end = day.vehicle_types[route.kind], route.size + 1
    distance, depot = day.distance[kind.table], kind.depot
    base = kind.per_trip + excess_load(day, route.kind, day.demand[stop], rules.nowhere) * route.weight[EXCESS_LOAD]
    base += charge_for_call(day, route, stop)
    out_and_back = distance[depot, stop] + distance[stop, depot]
    if kind.end == depot and base + kind.per_distance * out_and_back >= best[0]:
        return best
    for at in range(end + 1):
        if nodes[at] < rules.stops:
            continue
        detour = out_and_back
        if at == end:
            last = nodes[end - 1]
            detour = distance[last, depot] + distance[depot, stop] + distance[stop, kind.end] - distance[last, kind.end]
        cost = base + kind.per_distance * detour + charge_for_totals(day, route, kind, detour)
        if rules.timed and cost < best[0]:
            cost += _charge_for_time(day, work, kind, slot, _with_trip(day, work, stop, slot, at))[1]
            if rules.dissatisfaction_weight > 0 and cost < best[0]:
                cost += rules.dissatisfaction_weight * dissatisfaction.of_trip(day, work, stop, slot, at)
        if rules.confirms and cost < best[0] and not work.state.trusts:
            cost = _confirmed(day, work, stop, slot, at, route.kind, True)
        if cost < best[0] and not (work.state.blinks and below(work.rng, 2)):
            best = (cost, slot, at, route.kind, True)
    return best


@routine
def _confirmed(day: ProblemData, work: Work, stop: int, slot: int, at: int, kind: int, own_trip: bool) -> float:
    """The true rise in cost at a place."""
    route, trial, nodes, added = work.now.info[slot], work.trial.info[0], work.trial.nodes[0], 1 + int(own_trip)
    work.trial.info[0] = route
    trial.kind, trial.size = kind, route.size + added
    for each in range(route.size + 2):
        nodes[each + added * (each + added > at + 1)] = work.now.nodes[slot, each]
    nodes[at + 1] = stop
    if own_trip:
        nodes[at] = day.vehicle_types[kind].depot
    evaluate_route(day, work.trial, 0)
    return float(trial.penalised_cost - route.penalised_cost)


@inline
def _charge_for_time(
    day: ProblemData, work: Work, kind: Record, slot: int, whole: segments.DurationSegment
) -> tuple[float, float]:
    """The route's departure if it had this segment, and the rise in its cost."""
    rules, route, ready = day.rules, work.now.info[slot], work.now.timing[slot, 0].ready
    departs, duration, time_warp = segments.working_day(kind, whole, ready, rules.dissatisfaction_weight > 0)
    charge = (stepped(time_warp, rules.step[TIME_WARP]) - route.violation[TIME_WARP]) * route.weight[TIME_WARP]
    if rules.intricate:  # the segment is of a day with no break or closing
        charge, duration = max(charge, 0.0), max(duration + route.pause, route.duration)
    if kind.per_overtime > 0:
        charge += overtime_pay(kind, duration) - overtime_pay(kind, route.duration)
    return departs, float(charge + (duration - route.duration) * kind.per_time)


@inline
def _with_stop(day: ProblemData, work: Work, stop: int, slot: int, start: int, at: int) -> segments.DurationSegment:
    """The whole route with the stop after position ``at``, in the trip that begins at ``start``."""
    kind, nodes, timing = day.vehicle_types[work.now.info[slot].kind], work.now.nodes[slot], work.now.timing[slot]
    hours, duration = day.hours[kind.timetable], day.duration[kind.table]
    head = segments.head_of(timing[at])
    if hours[stop].ready > timing[start].ready:  # its goods hold up the trip, so the summary is of no use
        head = _leaving_depot(day, work, slot, start, hours[stop].ready)
        for each in range(start + 1, at + 1):
            head = segments.merge(head, duration[nodes[each - 1], nodes[each]], segments.at_stop(hours[nodes[each]]))
    inward = duration[stop, nodes[at]] if day.rules.symmetric else duration[nodes[at], stop]
    head = segments.merge(head, inward, segments.at_stop(hours[stop]))
    return segments.merge(head, duration[stop, nodes[at + 1]], segments.tail_of(timing[at + 1]))


@inline
def _with_trip(day: ProblemData, work: Work, stop: int, slot: int, at: int) -> segments.DurationSegment:
    """The whole route with a trip to the stop before the trip that begins at ``at``, or after all."""
    route, nodes, timing = work.now.info[slot], work.now.nodes[slot], work.now.timing[slot]
    kind = day.vehicle_types[route.kind]
    hours, duration = day.hours[kind.timetable, stop], day.duration[kind.table]
    head = _leaving_depot(day, work, slot, at, hours.ready)
    head = segments.merge(head, duration[kind.depot, stop], segments.at_stop(hours))
    if at > route.size:
        return segments.merge(head, duration[stop, kind.end], segments.at_end())
    head = segments.merge(head, duration[stop, kind.depot], segments.at_depot(kind, timing[at].ready, False))
    return segments.merge(head, duration[kind.depot, nodes[at + 1]], segments.tail_of(timing[at + 1]))


@inline
def _leaving_depot(day: ProblemData, work: Work, slot: int, at: int, ready: float) -> segments.DurationSegment:
    """The route up to a trip that begins at this position."""
    kind = day.vehicle_types[work.now.info[slot].kind]
    here = segments.at_depot(kind, ready, at == 0)
    if at == 0:
        return here
    driving = day.duration[kind.table, work.now.nodes[slot, at - 1], kind.depot]
    return segments.merge(segments.head_of(work.now.timing[slot, at - 1]), driving, here)
