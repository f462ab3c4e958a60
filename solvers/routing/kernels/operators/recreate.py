"""The recreate step of SISR (Christiaens and Vanden Berghe 2020): sorted greedy insertion of the waiting stops."""

from solvers.arrays import Array
from solvers.compiling import inline, routine
from solvers.rng import below, uniform
from solvers.routing.kernels.editing import open_route, set_kind, touch
from solvers.routing.kernels.evaluation import evaluate_route, excess_load, note_room, price, schedule
from solvers.routing.kernels.layout import WALL, ProblemData, Work
from solvers.routing.kernels.operators import splitting
from solvers.routing.kernels.operators.insertion import NEW_ROUTE, cheapest_place
from solvers.routing.rules import EXCESS_LOAD

_BY_PRIORITY = 0.8  # not always: an urgent stop's cheapest place may be the only one for another


@routine
def recreate(day: ProblemData, work: Work, allowance: float) -> bool:
    """Insert the waiting stops in their order. Gives up, returning False, once they cost more than the allowance.

    Where limits are hard there is no allowance, and a stop that fits nowhere stays unplanned. So does one
    that is cheaper by courier.
    """
    state = work.state
    for index in range(state.removed):
        stop = work.removed[index]
        if work.route_of[stop] >= 0:  # it has started a route already
            continue
        bound, courier = WALL if state.hard else allowance, day.courier[stop] if day.rules.couriers else WALL
        is_placed, cost = _place(day, work, stop, min(bound, courier * state.boldness) if courier < WALL else bound)
        if not is_placed and courier < WALL:
            cost = courier
            state.handed += courier
        if not (is_placed or state.hard or courier < min(allowance, WALL)):
            return False
        allowance -= cost
    return True


@inline
def _place(day: ProblemData, work: Work, stop: int, bound: float) -> tuple[bool, float]:
    """Insert a visit, whole or in parts, for less than ``bound``. Returns whether it could be, and at what cost."""
    is_divisible, part, spent = day.rules.splits and day.parts[stop].count > 1, stop, 0.0
    while True:
        is_chosen = is_divisible and splitting.take_up(day, work, part, bound - spent)
        place = cheapest_place(day, work, part, bound - spent)
        if is_divisible and not is_chosen:
            place = splitting.cheaper_part(day, work, part, place)
        cost, slot, at, kind, own_trip = place
        if slot == NEW_ROUTE:
            slot = open_route(work, kind)
        if slot < 0:
            if is_divisible and not (work.state.partly and part > stop):
                splitting.withdraw(day, work, stop)
            return False, 0.0
        touch(work, slot)
        set_kind(work, slot, kind)
        _insert(day, work, part, slot, at, own_trip)
        spent += cost
        if not (is_divisible and splitting.goods_remain(day, work, part)):
            return True, spent
        part += 1


@inline
def _insert(day: ProblemData, work: Work, stop: int, slot: int, at: int, own_trip: bool) -> None:
    rules, routes = day.rules, work.now
    route, nodes, legs = routes.info[slot], routes.nodes[slot], routes.legs[slot]
    kind, size = day.vehicle_types[route.kind], route.size
    work.route_of[stop] = slot
    if own_trip:
        for each in range(size + 1, at - 1, -1):
            nodes[each + 2] = nodes[each]
        nodes[at], nodes[at + 1] = kind.depot, stop
        route.size += 2
        evaluate_route(day, routes, slot)
        return
    for each in range(size + 1, at, -1):
        nodes[each + 1], legs[each + 1] = nodes[each], legs[each]
    nodes[at + 1] = stop
    route.size += 1
    delays_trip = rules.timed and day.hours[kind.timetable, stop].ready > routes.timing[slot, 0].ready
    if size == 0 or route.trips > 1 or delays_trip or rules.peaks or rules.tallies:
        evaluate_route(day, routes, slot)
        return
    # The usual case needs only what has changed.
    route.distance -= legs[at]
    legs[at], legs[at + 1] = day.distance[kind.table, nodes[at], stop], day.distance[kind.table, stop, nodes[at + 2]]
    route.distance += legs[at] + legs[at + 1]
    for dimension in range(day.demand.shape[1]):
        routes.load[slot, 0, dimension] += day.demand[stop, dimension]
    route.violation[EXCESS_LOAD] = excess_load(day, route.kind, routes.load[slot, 0], rules.nowhere)
    note_room(day, routes, slot)
    if rules.timed:
        for each in range(size + 1, at, -1):
            routes.timing[slot, each + 1] = routes.timing[slot, each]
            routes.drives[slot, each + 1] = routes.drives[slot, each]
        routes.drives[slot, at] = day.duration[kind.table, nodes[at], stop]
        routes.drives[slot, at + 1] = day.duration[kind.table, stop, nodes[at + 2]]
        schedule(day, routes, slot, at + 1, at + 1)
    price(day, route)


@routine
def sort_waiting(day: ProblemData, work: Work) -> None:
    """Shuffle the waiting stops, then most often sort them by one of the day's orders."""
    state, waiting = work.state, work.removed
    for index in range(1, state.removed):
        other = below(work.rng, index + 1)
        waiting[index], waiting[other] = waiting[other], waiting[index]
    order = below(work.rng, len(day.orders) + 4)
    if order < len(day.orders):
        _sort(waiting, state.removed, day.orders[order])
    if state.hard and day.rules.levels > 1 and uniform(work.rng) < _BY_PRIORITY:
        _sort(waiting, state.removed, day.level)


@inline
def _sort(stops: Array, count: int, key: Array) -> None:
    for index in range(1, count):
        stop, at = stops[index], index
        while at > 0 and key[stops[at - 1]] > key[stop]:
            stops[at] = stops[at - 1]
            at -= 1
        stops[at] = stop
