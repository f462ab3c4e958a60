"""The dissatisfaction that a stop adds to a route: its own, and that of those whom it delays."""

from solvers.compiling import inline, routine
from solvers.routing.kernels import spans
from solvers.routing.kernels.layout import WALL, Day, Work


@routine
def sorrow_leaving_at(day: Day, work: Work, stop: int, slot: int, after: int, clock: float) -> float:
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
        sorrow += spans.sorrow_at(hours[node], clock)
        last = node
    return sorrow


@routine
def added_sorrow(day: Day, work: Work, stop: int, slot: int, at: int, most: float) -> float:
    """For a stop after position ``at``, counted up to ``most``."""
    route, nodes, timing = work.now.info[slot], work.now.nodes[slot], work.now.timing[slot]
    kind = day.kinds[route.kind]
    hours, duration = day.hours[kind.timetable], day.duration[kind.table]
    clock = timing[at].starts + hours[nodes[at]].service + duration[nodes[at], stop]
    clock = max(clock, hours[stop].opens, hours[stop].ready)
    own = spans.sorrow_at(hours[stop], clock)
    clock += hours[stop].service + duration[stop, nodes[at + 1]]
    return own + _sorrow_of_delay(day, work, slot, at + 1, clock, most - own)


@routine
def sorrow_of_trip(day: Day, work: Work, stop: int, slot: int, at: int) -> float:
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
    return spans.sorrow_at(hours[stop], clock) + _sorrow_of_delay(day, work, slot, at, back, WALL)


@inline
def _sorrow_of_delay(day: Day, work: Work, slot: int, first: int, arrives: float, most: float) -> float:
    """The dissatisfaction added by reaching a position at that time, until a wait absorbs the delay."""
    route, nodes, timing = work.now.info[slot], work.now.nodes[slot], work.now.timing[slot]
    kind = day.kinds[route.kind]
    hours, duration = day.hours[kind.timetable], day.duration[kind.table]
    added = 0.0
    for at in range(first, route.size + 1):
        node = nodes[at]
        if node >= day.rules.stops:
            arrives += kind.reload
        if arrives <= timing[at].starts or added >= most:
            break
        added += spans.sorrow_at(hours[node], arrives) - spans.sorrow_at(hours[node], timing[at].starts)
        arrives += hours[node].service + duration[node, nodes[at + 1]]
    return added
