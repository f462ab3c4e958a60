"""Duration segments (Vidal et al. 2013): duration, time warp, earliest start and latest start, in ticks.

Time warp is the lateness taken back to meet a window. Two segments merge in constant time.
"""

from solvers.compiling import inline
from solvers.routing.kernels.layout import NO_LIMIT, Record

DurationSegment = tuple[float, float, float, float]


@inline
def merge(first: DurationSegment, driving: float, second: DurationSegment) -> DurationSegment:
    duration, time_warp, earliest, latest = first
    gap = duration - time_warp + driving
    wait = max(second[2] - gap - latest, 0.0)
    overdue = max(earliest + gap - second[3], 0.0)
    return (
        duration + second[0] + driving + wait,
        time_warp + second[1] + overdue,
        max(second[2] - gap, earliest) - wait,
        min(second[3] - gap, latest) + overdue,
    )


@inline
def are_same(one: DurationSegment, other: DurationSegment) -> bool:
    return abs(one[0] - other[0]) + abs(one[1] - other[1]) + abs(one[2] - other[2]) + abs(one[3] - other[3]) == 0


@inline
def earliest_end(segment: DurationSegment) -> float:
    return segment[2] + segment[0] - segment[1]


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
    return 0.0, 0.0, 0.0, NO_LIMIT


@inline
def head_of(timing: Record) -> DurationSegment:
    return timing.head_duration, timing.head_warp, timing.head_earliest, timing.head_latest


@inline
def tail_of(timing: Record) -> DurationSegment:
    return timing.tail_duration, timing.tail_warp, timing.tail_earliest, timing.tail_latest


@inline
def set_head(timing: Record, segment: DurationSegment) -> None:
    timing.head_duration, timing.head_warp, timing.head_earliest, timing.head_latest = segment


@inline
def set_tail(timing: Record, segment: DurationSegment) -> None:
    timing.tail_duration, timing.tail_warp, timing.tail_earliest, timing.tail_latest = segment


@inline
def working_day(kind: Record, whole: DurationSegment, ready: float, eager: bool) -> tuple[float, float, float]:
    """The departure, paid duration and time warp of a whole route. An eager vehicle leaves as early as it can."""
    duration, time_warp, earliest, latest = whole
    first = max(kind.starts, ready, min(kind.usual_start, latest))
    departs = max(min(kind.usual_start, latest), earliest)
    ends = departs + duration - time_warp
    time_warp += max(ends - kind.ends, 0.0) + max(duration - kind.max_duration, 0.0)
    early = max(min(departs - first, kind.max_duration - duration), 0.0) if eager else 0.0
    return departs - early, duration + early, time_warp


@inline
def dissatisfaction_at(hours: Record, starts: float) -> float:
    """One minus the Z-shaped satisfaction (Lu and Wang 2018, equation 15), if service starts then."""
    x: float = min(max((starts - hours.satisfied_until) * hours.fading, 0.0), 1.0)
    return 2 * x * x if x <= 0.5 else 1 - 2 * (1 - x) * (1 - x)
