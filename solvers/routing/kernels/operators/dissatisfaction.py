"""The dissatisfaction that an insertion adds to a route: the stop's own, and that of those whom it delays.

It is one minus the satisfaction of Lu and Wang (2018), so it counts in customers. Times are in ticks.
"""

from solvers.compiling import inline, routine
from solvers.routing.kernels.duration_segment import dissatisfaction_at
from solvers.routing.kernels.evaluation import next_start
from solvers.routing.kernels.layout import NO_LIMIT, WALL, ProblemData, Work

_DOUBT = 0.7  # a place is passed over if this share of its guess is already too much


@routine
def guess_all(day: ProblemData, work: Work, stop: int, slot: int, start: int, after: int) -> int:
    """Fill ``work.guesses`` for one trip, and return the likeliest position.

    The exact figure takes a pass over the route for each position. This takes one for all, as if the harm of a delay
    were in proportion to it.
    """
    route, nodes, timing = work.now.info[slot], work.now.nodes[slot], work.now.timing[slot]
    kind, drives, pause = day.vehicle_types[route.kind], work.now.drives[slot], day.rules.pause
    hours, duration = day.hours[kind.timetable], day.duration[kind.table]
    # No place is ruled out in a wide search, nor if the stop may bring about an earlier departure that pleases all.
    thorough = work.state.wide or (kind.usual_start > kind.starts and hours[stop].closes < NO_LIMIT / 2)
    harm, least, likeliest = 0.0, WALL, start  # harm is that of one pause, to all after the position
    for at in range(after - 1, start - 1, -1):
        here = hours[nodes[at]]
        inward = duration[stop, nodes[at]] if day.rules.symmetric else duration[nodes[at], stop]
        delay = inward + hours[stop].service + duration[stop, nodes[at + 1]] - drives[at]
        guess = dissatisfaction_at(hours[stop], timing[at].starts + here.service + inward)
        guess += harm * min(delay / pause, 3.0)
        work.guesses[at] = -WALL if thorough else _DOUBT * guess
        if guess < least:
            least, likeliest = guess, at
        harm += dissatisfaction_at(here, timing[at].starts + pause) - dissatisfaction_at(here, timing[at].starts)
        if timing[at].starts <= here.opens:  # a wait may absorb the delay
            harm = 0.0
    return likeliest


@routine
def leaving_at(day: ProblemData, work: Work, stop: int, slot: int, after: int, clock: float) -> float:
    """That of the whole route, with a stop after position ``after`` that moves its departure to ``clock``."""
    route, nodes, timing = work.now.info[slot], work.now.nodes[slot], work.now.timing[slot]
    vehicle = day.vehicle_types[route.kind]
    hours, duration = day.hours[vehicle.timetable], day.duration[vehicle.table]
    last, dissatisfaction = int(nodes[0]), 0.0
    for at in range(route.size + 1):
        old_at = at + 1 if at < after else at
        node = stop if at == after else int(nodes[old_at])
        clock = next_start(day, vehicle, last, clock, duration[last, node], node, timing[old_at].ready)
        dissatisfaction += dissatisfaction_at(hours[node], clock)
        last = node
    return dissatisfaction


@routine
def of_stop(day: ProblemData, work: Work, stop: int, slot: int, at: int, most: float) -> float:
    """For a stop after position ``at``, counted up to ``most``."""
    nodes, timing, vehicle = work.now.nodes[slot], work.now.timing[slot], day.vehicle_types[work.now.info[slot].kind]
    hours, duration = day.hours[vehicle.timetable, stop], day.duration[vehicle.table]
    clock = next_start(day, vehicle, nodes[at], timing[at].starts, duration[nodes[at], stop], stop, 0.0)
    clock = max(clock, hours.ready)
    own = dissatisfaction_at(hours, clock)
    return own + _of_delay(day, work, slot, at + 1, stop, clock, duration[stop, nodes[at + 1]], most - own)


@routine
def of_trip(day: ProblemData, work: Work, stop: int, slot: int, at: int) -> float:
    """For a stop on a trip of its own, before the trip that begins at ``at``."""
    nodes, timing, vehicle = work.now.nodes[slot], work.now.timing[slot], day.vehicle_types[work.now.info[slot].kind]
    hours, duration, depot = day.hours[vehicle.timetable, stop], day.duration[vehicle.table], vehicle.depot
    clock = max(timing[0].starts, hours.ready)
    if at > 0:
        last = nodes[at - 1]
        clock = next_start(day, vehicle, last, timing[at - 1].starts, duration[last, depot], depot, hours.ready)
    clock = next_start(day, vehicle, depot, clock, duration[depot, stop], stop, 0.0)
    return dissatisfaction_at(hours, clock) + _of_delay(day, work, slot, at, stop, clock, duration[stop, depot], WALL)


@inline
def _of_delay(
    day: ProblemData, work: Work, slot: int, first: int, last: int, clock: float, driving: float, most: float
) -> float:
    """What is added from position ``first`` on, by starting at the new stop ``last`` then, until a wait absorbs it."""
    route, nodes, timing = work.now.info[slot], work.now.nodes[slot], work.now.timing[slot]
    vehicle, added = day.vehicle_types[route.kind], 0.0
    for at in range(first, route.size + 1):
        clock = next_start(day, vehicle, last, clock, driving, nodes[at], timing[at].ready)
        if clock <= timing[at].starts or added >= most:
            break
        hours = day.hours[vehicle.timetable, nodes[at]]
        added += dissatisfaction_at(hours, clock) - dissatisfaction_at(hours, timing[at].starts)
        last, driving = nodes[at], work.now.drives[slot, at]
    return added
