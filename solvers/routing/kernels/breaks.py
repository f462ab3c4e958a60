"""The exact schedule of a route with a break or with several time windows at a stop. Times are in ticks.

Each choice of windows gives a duration segment, and those that no other dominates are kept as labels, up to each
event and from it. The break is then tried on every leg, between a label before and one after (Vidal et al. 2014).
"""

from solvers.compiling import inline, routine
from solvers.routing.kernels.duration_segment import DurationSegment, dissatisfaction_at, earliest_end, merge
from solvers.routing.kernels.layout import NO_LIMIT, ProblemData, Record, Routes

HEAD, TAIL = range(2)
_Verdict = tuple[float, float, int]  # time warp, duration, and the event before which the break is taken, or 0


@routine
def schedule_exactly(day: ProblemData, routes: Routes, slot: int, time_warp: float) -> float:
    """Correct a route that was scheduled with no break and no closing, and had this time warp. Returns the true one."""
    route = routes.info[slot]
    vehicle = day.vehicle_types[route.kind]
    events, has_closing = _list_events(day, routes, slot)
    if not (has_closing or vehicle.break_duration > 0 or vehicle.under_way):
        return time_warp
    _label(day, routes, vehicle, HEAD, events)
    best, unbeatable = (NO_LIMIT, NO_LIMIT, 0), (NO_LIMIT, NO_LIMIT, 0)
    for index in range(routes.counts[HEAD, events - 1]):
        whole = _segment(routes, HEAD, events - 1, index)
        unbeatable = _better(unbeatable, vehicle, whole, 0.0, 0)
        best = _without_break(best, vehicle, whole)
    if best != unbeatable:
        _label(day, routes, vehicle, TAIL, events)
        for event in range(1, events):
            for before in range(routes.counts[HEAD, event - 1]):
                head = _segment(routes, HEAD, event - 1, before)
                for after in range(routes.counts[TAIL, event]):
                    tail = _segment(routes, TAIL, event, after)
                    best = _with_break(best, vehicle, head, routes.events[event].driving, tail, event)
    added = best[1] - route.duration
    route.duration, route.pause = best[1], added if vehicle.under_way else min(added, vehicle.break_duration)
    if day.rules.dissatisfaction_weight > 0:
        route.dissatisfaction = _dissatisfaction(day, routes, vehicle, events, best[2], routes.timing[slot, 0].starts)
    return best[0]


@inline
def _better(best: _Verdict, vehicle: Record, whole: DurationSegment, excess: float, event: int) -> _Verdict:
    duration = whole[0]
    warp = whole[1] + excess + max(earliest_end(whole) - vehicle.ends, 0.0) + max(duration - vehicle.max_duration, 0.0)
    return (warp, duration, event) if warp < best[0] or (warp == best[0] and duration < best[1]) else best


@inline
def _without_break(best: _Verdict, vehicle: Record, whole: DurationSegment) -> _Verdict:
    """None is due on a day that is short enough, that ends early enough, or that starts late enough."""
    if vehicle.break_to >= NO_LIMIT:
        return _better(best, vehicle, whole, max(whole[0] - vehicle.break_after, 0.0), 0)
    best = _better(best, vehicle, whole, max(earliest_end(whole) - vehicle.break_to, 0.0), 0)
    return _better(best, vehicle, merge((0.0, 0.0, vehicle.break_from, NO_LIMIT), 0.0, whole), 0.0, 0)


@inline
def _with_break(
    best: _Verdict, vehicle: Record, head: DurationSegment, driving: float, tail: DurationSegment, event: int
) -> _Verdict:
    """The break can fall anywhere on its leg, so the two together are one segment with a wider window."""
    leg = (driving + vehicle.break_duration, 0.0, vehicle.break_from - driving, vehicle.break_to)
    whole, most = merge(merge(head, 0.0, leg), 0.0, tail), vehicle.break_after
    excess = max(head[0] - most, tail[0] - most, whole[0] - vehicle.break_duration - 2 * most, 0.0)
    return _better(best, vehicle, whole, excess, event)


@inline
def _list_events(day: ProblemData, routes: Routes, slot: int) -> tuple[int, bool]:
    """Reloading and leaving are two events, as a break may come between. Also says whether any stop has a closing."""
    route, nodes, nowhere = routes.info[slot], routes.nodes[slot], day.rules.nowhere
    vehicle, count, has_closing = day.vehicle_types[route.kind], 0, False
    if vehicle.under_way:
        out = vehicle.starts - vehicle.reload - vehicle.began
        count = _note(routes, count, nowhere, 0.0, out, vehicle.began, vehicle.began)
    for at in range(route.size + 1):
        node, driving = int(nodes[at]), float(routes.drives[slot, at - 1]) if at else 0.0
        if node < day.rules.stops:
            hours = day.hours[vehicle.timetable, node]
            count = _note(routes, count, node, driving, hours.service, hours.opens, hours.closes)
            has_closing |= day.windows[vehicle.timetable, node, 1, 0] < NO_LIMIT
            continue
        if count:
            count = _note(routes, count, nowhere, driving, vehicle.reload, 0.0, NO_LIMIT)
        ready = max(vehicle.starts, routes.timing[slot, at].ready)
        count = _note(routes, count, nowhere, 0.0, 0.0, ready, vehicle.depot_closes)
    return _note(routes, count, nowhere, float(routes.drives[slot, route.size]), 0.0, 0.0, NO_LIMIT), has_closing


@inline
def _note(routes: Routes, count: int, node: int, driving: float, duration: float, opens: float, closes: float) -> int:
    event = routes.events[count]
    event.node, event.driving, event.duration, event.opens, event.closes = node, driving, duration, opens, closes
    return count + 1


@inline
def _segment(routes: Routes, side: int, event: int, index: int) -> DurationSegment:
    label = routes.labels[side, event, index]
    return label[0], label[1], label[2], label[3]


@routine
def _label(day: ProblemData, routes: Routes, vehicle: Record, side: int, events: int) -> None:
    """Fill the labels up to each event, or from each."""
    for step in range(events):
        at, last = (step, step - 1) if side == HEAD else (events - 1 - step, events - step)
        event, routes.counts[side, at] = routes.events[at], 0
        opens, closes, window = event.opens, event.closes, 0
        while opens < NO_LIMIT:
            if event.node < day.rules.stops:
                closes = day.windows[vehicle.timetable, event.node, window, 1]
            own = (event.duration, max(opens - closes, 0.0), min(opens, closes), closes)
            for index in range(routes.counts[side, last] if step else 1):
                joined = own
                if step and side == HEAD:
                    joined = merge(_segment(routes, side, last, index), event.driving, own)
                elif step:
                    joined = merge(own, routes.events[last].driving, _segment(routes, side, last, index))
                _keep(routes, side, at, joined)
            window += 1
            opens = day.windows[vehicle.timetable, event.node, window, 0] if event.node < day.rules.stops else NO_LIMIT


@inline
def _keep(routes: Routes, side: int, event: int, new: DurationSegment) -> None:
    """Add a label unless another dominates it, and drop those that it dominates."""
    count, labels = routes.counts[side, event], routes.labels[side, event]
    for index in range(count):
        if _dominates(_segment(routes, side, event, index), new):
            return
    kept = 0
    for index in range(count):
        old = _segment(routes, side, event, index)
        if not _dominates(new, old):
            labels[kept, 0], labels[kept, 1], labels[kept, 2], labels[kept, 3] = old
            kept += 1
    if kept == len(labels):
        routes.crowded[0] = True
        return
    labels[kept, 0], labels[kept, 1], labels[kept, 2], labels[kept, 3] = new
    routes.counts[side, event] = kept + 1


@inline
def _dominates(one: DurationSegment, other: DurationSegment) -> bool:
    """Whether it has less time warp, or else is no longer, may start as late and can end as early."""
    if one[1] != other[1]:
        return one[1] < other[1]
    return one[0] <= other[0] and one[3] >= other[3] and earliest_end(one) <= earliest_end(other)


@routine
def _dissatisfaction(day: ProblemData, routes: Routes, vehicle: Record, events: int, rest: int, clock: float) -> float:
    """An estimate: the vehicle leaves at ``clock``, and takes the first window that is still open at each stop."""
    total, clock = 0.0, vehicle.began if vehicle.under_way else clock
    for at in range(events):
        event = routes.events[at]
        clock = (
            max(clock + event.driving, vehicle.break_from) + vehicle.break_duration
            if at == rest > 0
            else clock + event.driving
        )
        clock = max(clock, event.opens)
        if event.node < day.rules.stops:
            windows, window = day.windows[vehicle.timetable, event.node], 0
            while clock > windows[window, 1] and windows[window + 1, 0] < NO_LIMIT:
                window += 1
            clock = max(clock, windows[window, 0])
            total += dissatisfaction_at(day.hours[vehicle.timetable, event.node], clock)
        clock += event.duration
    return total
