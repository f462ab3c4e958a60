"""The dissatisfaction that a stop adds to a route: its own, and that of those whom it delays."""

from solvers.compiling import inline, routine
from solvers.routing.kernels import duration_segment
from solvers.routing.kernels.layout import NEVER, WALL, ProblemData, Work

_DOUBT = 0.7  # a place is passed over if this share of its guess is already too much


@routine
def guess_sorrow(day: ProblemData, work: Work, stop: int, slot: int, start: int, after: int) -> int:
    """Fill ``work.guesses`` for one trip, and return the likeliest position.

    The exact figure takes a pass over the route for each position. This takes one for all, as if the harm of a delay
    were in proportion to it.
    """
    route, nodes, timing = work.now.info[slot], work.now.nodes[slot], work.now.timing[slot]
    kind, drives, pause = day.kinds[route.kind], work.now.drives[slot], day.rules.pause
    hours, duration = day.hours[kind.timetable], day.duration[kind.table]
    # No place is ruled out in a wide search, nor if the stop may bring about an earlier departure that pleases all.
    thorough = work.state.wide or (kind.usual_start > kind.starts and hours[stop].closes < NEVER / 2)
    harm, least, likeliest = 0.0, WALL, start  # harm is that of one pause, to all after the position
    for at in range(after - 1, start - 1, -1):
        here = hours[nodes[at]]
        inward = duration[stop, nodes[at]] if day.rules.symmetric else duration[nodes[at], stop]
        delay = inward + hours[stop].service + duration[stop, nodes[at + 1]] - drives[at]
        guess = duration_segment.sorrow_at(hours[stop], timing[at].starts + here.service + inward)
        guess += harm * min(delay / pause, 3.0)
        work.guesses[at] = -WALL if thorough else _DOUBT * guess
        if guess < least:
            least, likeliest = guess, at
        harm += duration_segment.sorrow_at(here, timing[at].starts + pause) - duration_segment.sorrow_at(
            here, timing[at].starts
        )
        if timing[at].starts <= here.opens:  # a wait may absorb the delay
            harm = 0.0
    return likeliest


@routine
def sorrow_leaving_at(day: ProblemData, work: Work, stop: int, slot: int, after: int, clock: float) -> float:
    """That of the whole route, for a stop that moves its departure to this time."""
    route, nodes, timing = work.now.info[slot], work.now.nodes[slot], work.now.timing[slot]
    kind = day.kinds[route.kind]
    hours, duration = day.hours[kind.timetable], day.duration[kind.table]
    last, sorrow = int(nodes[0]), 0.0
    for at in range(route.size + 1):
        node = stop if at == after else int(nodes[at + 1 if at < after else at])
        clock += hours[last].service + duration[last, node]
        if node < day.rules.stops:
            clock = max(clock, hours[node].opens)
        else:
            clock = max(clock + kind.reload, timing[at + 1 if at < after else at].ready)
        sorrow += duration_segment.sorrow_at(hours[node], clock)
        last = node
    return sorrow


@routine
def added_sorrow(day: ProblemData, work: Work, stop: int, slot: int, at: int, most: float) -> float:
    """For a stop after position ``at``, counted up to ``most``."""
    route, nodes, timing = work.now.info[slot], work.now.nodes[slot], work.now.timing[slot]
    kind = day.kinds[route.kind]
    hours, duration = day.hours[kind.timetable], day.duration[kind.table]
    clock = timing[at].starts + hours[nodes[at]].service + duration[nodes[at], stop]
    clock = max(clock, hours[stop].opens, hours[stop].ready)
    own = duration_segment.sorrow_at(hours[stop], clock)
    clock += hours[stop].service + duration[stop, nodes[at + 1]]
    return own + _sorrow_of_delay(day, work, slot, at + 1, clock, most - own)


@routine
def sorrow_of_trip(day: ProblemData, work: Work, stop: int, slot: int, at: int) -> float:
    """For a stop on a trip of its own, before the trip that begins at ``at``."""
    route, nodes, timing = work.now.info[slot], work.now.nodes[slot], work.now.timing[slot]
    kind = day.kinds[route.kind]
    hours, duration = day.hours[kind.timetable], day.duration[kind.table]
    clock = timing[0].starts
    if at > 0:
        last = nodes[at - 1]
        clock = timing[at - 1].starts + hours[last].service + duration[last, kind.depot] + kind.reload
    clock = max(max(clock, hours[stop].ready) + duration[kind.depot, stop], hours[stop].opens)
    back = clock + hours[stop].service + duration[stop, kind.depot]
    return duration_segment.sorrow_at(hours[stop], clock) + _sorrow_of_delay(day, work, slot, at, back, WALL)


@inline
def _sorrow_of_delay(day: ProblemData, work: Work, slot: int, first: int, arrives: float, most: float) -> float:
    """The dissatisfaction added by reaching a position at that time, until a wait absorbs the delay."""
    route, nodes, timing = work.now.info[slot], work.now.nodes[slot], work.now.timing[slot]
    kind = day.kinds[route.kind]
    hours = day.hours[kind.timetable]
    added = 0.0
    for at in range(first, route.size + 1):
        node = nodes[at]
        if node >= day.rules.stops:
            arrives += kind.reload
        if arrives <= timing[at].starts or added >= most:
            break
        added += duration_segment.sorrow_at(hours[node], arrives) - duration_segment.sorrow_at(
            hours[node], timing[at].starts
        )
        arrives += hours[node].service + work.now.drives[slot, at]
    return added
