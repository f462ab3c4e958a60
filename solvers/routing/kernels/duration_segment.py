"""Summaries of stretches of a route, which price a time window in constant time (Vidal et al. 2013).

A span is its shortest duration, its lateness, and the earliest and latest start that give both. Lateness is time
wound back to meet a closing time.
"""

from solvers.compiling import inline
from solvers.routing.kernels.layout import NEVER, Record

DurationSegment = tuple[float, float, float, float]


@inline
def merge(first: DurationSegment, driving: float, second: DurationSegment) -> DurationSegment:
    duration, late, earliest, latest = first
    gap = duration - late + driving
    wait = max(second[2] - gap - latest, 0.0)
    overdue = max(earliest + gap - second[3], 0.0)
    return (
        duration + second[0] + driving + wait,
        late + second[1] + overdue,
        max(second[2] - gap, earliest) - wait,
        min(second[3] - gap, latest) + overdue,
    )


@inline
def earliest_end(span: DurationSegment) -> float:
    return span[2] + span[0] - span[1]


@inline
def at_stop(hours: Record) -> DurationSegment:
    return hours.service, 0.0, hours.opens, hours.closes


@inline
def at_depot(kind: Record, ready: float, first: bool) -> DurationSegment:
    """The start of a trip whose goods are ready at that time."""
    reload = 0.0 if first else kind.reload
    earliest, latest = max(kind.starts, ready - reload), kind.depot_closes - reload
    return reload, max(earliest - latest, 0.0), min(earliest, latest), latest


@inline
def at_end() -> DurationSegment:
    return 0.0, 0.0, 0.0, NEVER


@inline
def head_of(timing: Record) -> DurationSegment:
    return timing.head_duration, timing.head_late, timing.head_earliest, timing.head_latest


@inline
def tail_of(timing: Record) -> DurationSegment:
    return timing.tail_duration, timing.tail_late, timing.tail_earliest, timing.tail_latest


@inline
def set_head(timing: Record, span: DurationSegment) -> None:
    timing.head_duration, timing.head_late, timing.head_earliest, timing.head_latest = span


@inline
def set_tail(timing: Record, span: DurationSegment) -> None:
    timing.tail_duration, timing.tail_late, timing.tail_earliest, timing.tail_latest = span


@inline
def working_day(kind: Record, whole: DurationSegment, ready: float, eager: bool) -> tuple[float, float, float]:
    """The departure, paid duration and lateness of a whole route. An eager vehicle leaves as early as it can."""
    duration, late, earliest, latest = whole
    first = max(kind.starts, ready, min(kind.usual_start, latest))
    departs = max(min(kind.usual_start, latest), earliest)
    ends = departs + duration - late
    late += max(ends - kind.ends, 0.0) + max(duration - kind.max_duration, 0.0)
    early = max(min(departs - first, kind.max_duration - duration), 0.0) if eager else 0.0
    return departs - early, duration + early, late


@inline
def sorrow_at(hours: Record, starts: float) -> float:
    """One minus the Z-shaped satisfaction."""
    x: float = min(max((starts - hours.satisfied_until) * hours.fading, 0.0), 1.0)
    return 2 * x * x if x <= 0.5 else 1 - 2 * (1 - x) * (1 - x)
