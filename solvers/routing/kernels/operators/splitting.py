"""Split deliveries in ruin and recreate (after Christiaens and Vanden Berghe 2020). Costs are in typical legs.

A visit that loses a part in a ruin loses all of them. It is then inserted whole, unless a greedy cover of its goods by
the room on several trips is cheaper. The first trip of that cover is filled, and the rest is inserted in the same way.
"""

from solvers.compiling import inline, routine
from solvers.rng import below, uniform
from solvers.routing.kernels.editing import take_out, tidy, touch
from solvers.routing.kernels.evaluation import evaluate_route, is_broken
from solvers.routing.kernels.goods import carry, fill, size_of
from solvers.routing.kernels.layout import BARRED, KEPT, NOW, SEEN, UNPLANNED, WALL, ProblemData, Work
from solvers.routing.kernels.operators.insertion import (
    NEW_ROUTE,
    NOWHERE,
    Place,
    end_of_trip,
    may_take,
    search_new_trip,
    search_trip,
)

_EMPTY = -1  # in place of the position at which a trip starts: a new one
_PASSED_OVER = 0.05  # the share of offers
_TRIED = 0.3  # the share of insertions in which a visit that has a place whole is also priced in parts
_ALL = 1 - 1e-9  # as a share of the goods


@routine
def reunite(day: ProblemData, work: Work) -> None:
    """Take out the other parts of each waiting visit, and leave it waiting as its first stop, with all its goods."""
    state = work.state
    for index in range(state.removed):
        visit = day.parts[work.removed[index]]
        for part in range(visit.first, visit.first + visit.count):
            if work.route_of[part] >= 0:
                touch(work, work.route_of[part])
                take_out(day, work, part)
    count = 0
    for index in range(state.removed):
        stop = work.removed[index]
        if day.parts[stop].first == stop:
            _make_whole(day, work, stop)
            work.removed[count] = stop
            count += 1
    state.removed, state.turn = count, below(work.rng, 2**20)
    state.at_random = work.removed[below(work.rng, count)] if count and uniform(work.rng) < work.params.divide else -1


@routine
def _make_whole(day: ProblemData, work: Work, stop: int) -> None:
    visit = day.parts[stop]
    for part in range(stop, stop + visit.count):
        for line in range(visit.lines):
            carry(day, work, part, line, day.lines[visit.line + line].pieces if part == stop else 0)


@routine
def withdraw(day: ProblemData, work: Work, stop: int) -> None:
    """Take back the parts of a visit whose rest has found no place."""
    for part in range(stop, stop + day.parts[stop].count):
        slot = work.route_of[part]
        if slot >= 0:
            work.route_of[part] = UNPLANNED
            tidy(day, work, slot)
            evaluate_route(day, work.now, slot)
    _make_whole(day, work, stop)


@routine
def take_up(day: ProblemData, work: Work, stop: int, bound: float) -> bool:
    """Give a part all the goods that wait, or in a blind division only some. Returns whether it is the latter."""
    part, is_blind, taken = day.parts[stop], stop == work.state.at_random, 0
    for line in range(part.lines if stop == part.first else 0):
        work.waiting[line] = day.lines[part.line + line].pieces
    for line in range(part.lines if is_blind else 0):
        pieces = below(work.rng, work.waiting[line] + 1)
        carry(day, work, stop, line, pieces)
        taken += pieces
    for line in range(0 if taken else part.lines):
        carry(day, work, stop, line, work.waiting[line])
    for kind in range(len(day.vehicle_types)):
        day.alone[stop, kind] = _alone(day, work, stop, kind) if _may_go(day, work, stop, kind, bound) else BARRED
    return taken > 0


@routine
def goods_remain(day: ProblemData, work: Work, stop: int) -> bool:
    """Count a part's goods as placed, and say whether others still wait."""
    part, left = day.parts[stop], 0
    for line in range(part.lines):
        work.waiting[line] -= work.shares[NOW, part.share + line]
        left += work.waiting[line]
    return left > 0


@inline
def _may_go(day: ProblemData, work: Work, stop: int, kind: int, bound: float) -> bool:
    """Whether a spare vehicle of this kind might call at the stop alone for less than the bound."""
    vehicle = day.vehicle_types[kind]
    distance = day.distance[vehicle.table, vehicle.depot, stop] + day.distance[vehicle.table, stop, vehicle.end]
    return bool(work.spare[kind] > 0 and vehicle.per_day + vehicle.per_trip + distance * vehicle.per_distance < bound)


@routine
def _alone(day: ProblemData, work: Work, stop: int, kind: int) -> float:
    route = work.trial.info[0]
    route.kind, route.size, work.trial.nodes[0, 1] = kind, 1, stop
    evaluate_route(day, work.trial, 0)
    return BARRED if is_broken(route) else float(route.objective)


@routine
def cheaper_part(day: ProblemData, work: Work, stop: int, whole: Place) -> Place:
    """The place of a part of the waiting goods, if parts cost less than ``whole``. The stop is loaded to match."""
    part, size = day.parts[stop], size_of(day, stop)
    most_parts = part.first + part.count - stop
    if size == 0 or (most_parts == 1 and not work.state.partly):
        return whole
    if whole[1] != NOWHERE and not (work.state.wide or _was_divided(day, work, stop) or uniform(work.rng) < _TRIED):
        return whole
    work.state.trusts = not work.state.hard  # an estimate that is out only spoils this step
    count = _gather_offers(day, work, stop, size, whole[0])
    first, cost = _cover(work, count, most_parts, day.rules.split_cost if stop == part.first else 0.0)
    if first < 0 or not (cost < whole[0] or (work.state.partly and whole[1] == NOWHERE and most_parts > 1)):
        for line in range(part.lines):
            carry(day, work, stop, line, work.waiting[line])
        return whole
    offer = work.offers[first]
    _fill_trip(day, work, stop, offer.kind, offer.slot, offer.start)
    return offer.cost, offer.slot, offer.at, offer.kind, bool(offer.own_trip)


@inline
def _was_divided(day: ProblemData, work: Work, stop: int) -> bool:
    """Before this step."""
    visit, pieces = day.parts[day.parts[stop].first], 0
    for line in range(visit.lines):
        pieces += day.lines[visit.line + line].pieces - work.shares[KEPT, visit.share + line]
    return pieces > 0


@routine
def _fill_trip(day: ProblemData, work: Work, stop: int, kind: int, slot: int, start: int) -> float:
    return fill(day, work, stop, kind, day.demand[day.rules.nowhere] if start == _EMPTY else work.now.load[slot, start])


@routine
def _gather_offers(day: ProblemData, work: Work, stop: int, size: float, bound: float) -> int:
    """Price as much as fits on each spare vehicle, and on each trip of the routes that were just searched.

    A trip that holds everything has been priced already, and is no cheaper for a part.
    """
    most = size * _ALL
    state, count, none = work.state, 0, (bound, NOWHERE, 0, 0, False)
    for kind in range(len(day.vehicle_types)):
        taken = _fill_trip(day, work, stop, kind, NEW_ROUTE, _EMPTY) if _may_go(day, work, stop, kind, bound) else 0.0
        if 0 < taken < most:
            place = (_alone(day, work, stop, kind), NEW_ROUTE, 0, kind, False)
            uses = work.spare[kind] * day.vehicle_types[kind].max_trips
            count = _offer(work, count, place, _EMPTY, taken / size, uses, bound)
    for slot in range(state.slots):
        if work.marks[SEEN, slot] != state.stamp or not may_take(day, work, stop, slot):
            continue
        route, start = work.now.info[slot], 0
        while start <= route.size:
            after = end_of_trip(day, work, slot, start)
            taken = _fill_trip(day, work, stop, route.kind, slot, start)
            if 0 < taken < most:
                place = search_trip(day, work, stop, slot, start, after, none)
                count = _offer(work, count, place, start, taken / size, 1, bound)
            start = after
        uses = day.vehicle_types[route.kind].max_trips - route.trips
        taken = _fill_trip(day, work, stop, route.kind, slot, _EMPTY) if uses > 0 else 0.0
        if 0 < taken < most:
            count = _offer(work, count, search_new_trip(day, work, stop, slot, none), _EMPTY, taken / size, uses, bound)
    return count


@routine
def _offer(work: Work, count: int, place: Place, start: int, share: float, uses: int, bound: float) -> int:
    if place[0] >= min(bound, WALL) or (uses == 1 and not work.state.wide and uniform(work.rng) < _PASSED_OVER):
        return count
    offer = work.offers[count]
    offer.cost, offer.slot, offer.at, offer.kind, offer.own_trip = place
    offer.start, offer.share, offer.uses = start, share, uses
    return count + 1


@routine
def _cover(work: Work, count: int, most_parts: int, per_split: float) -> tuple[int, float]:
    """The first offer of a greedy cover by several, and its cost: WALL if they cannot hold everything.

    Offers are taken by their cost for each unit of goods, and after each the cheapest that holds the rest is tried.
    """
    offers, largest = work.offers, 0.0
    for index in range(count):
        largest = max(largest, offers[index].share)
    first, spent, covered, best = -1, 0.0, 0.0, WALL
    for parts_left in range(most_parts - 1, 0, -1):
        chosen, least = -1, WALL
        for index in range(count):
            offer = offers[index]
            is_enough = work.state.partly or covered + offer.share + parts_left * largest >= _ALL
            if (
                offer.uses
                and is_enough
                and covered + offer.share < _ALL
                and (offer.cost + per_split) / offer.share < least
            ):
                chosen, least = index, (offer.cost + per_split) / offer.share
        if chosen < 0 or spent >= best:
            break
        first = chosen if first < 0 else first
        spent, covered = spent + offers[chosen].cost + per_split, covered + offers[chosen].share
        offers[chosen].uses -= 1
        for index in range(count):
            if offers[index].uses and covered + offers[index].share >= _ALL:
                best = min(best, spent + offers[index].cost)
    return first, best
