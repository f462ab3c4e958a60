"""Time windows and shifts, from times of day to minutes from the midnight that starts the plan's date.

A window that closes before it opens runs past midnight, so 01:00 on the next day is 1500. No end is infinity.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from app.records.columns import MINUTES_A_DAY
from app.records.delivery import Depot, Store, Vehicle
from app.records.results.plan import Window
from solvers.routing.problem import Hours

USUAL_START = 8 * 60
ANY_TIME: Window = (None, None)


class Night(NamedTuple):
    """A working day that crosses midnight: it ``starts`` on the plan's date and ``ends`` on the next."""

    starts: float
    ends: float


class WorkingDay(NamedTuple):
    """When a vehicle may be out: from ``starts`` until its shift ``ends``, and when its ``depot_closes``.

    ``usual_start`` is 08:00 if neither shift nor depot gives a start and the day ends later than that, and else 0.
    ``night`` is None unless the day crosses midnight.
    """

    starts: float
    usual_start: float
    ends: float
    depot_closes: float
    night: Night | None


def working_day(vehicle: Vehicle, depot: Depot) -> WorkingDay:
    """When a vehicle may be out. Where its shift is silent, the depot's hours speak."""
    start = vehicle.shift_start if vehicle.shift_start is not None else depot.opens
    ends = math.inf if vehicle.shift_end is None else vehicle.shift_end
    depot_is_overnight = depot.closes is not None and (depot.opens is None or depot.closes < depot.opens)
    last = depot.closes if vehicle.shift_end is None and depot_is_overnight else vehicle.shift_end
    night = None
    if start is not None and last is not None and last < start:
        night, ends = Night(start, last + MINUTES_A_DAY), ends + MINUTES_A_DAY
    opens, closes = _window(depot.opens, depot.closes, night)
    # A day that must be over by 08:00 cannot start then.
    usual_start = USUAL_START if start is None and min(ends, closes) > USUAL_START else 0
    return WorkingDay(max(start or 0, opens), usual_start, ends, closes, night)


def have_a_time_in_common(store: Store, windows: Iterable[Window]) -> bool:
    """Whether one call at a store can meet all these windows of its orders."""
    opens, closes = _narrowed(store, windows, None)
    return opens <= closes


def hours_of(store: Store, ready_times: Iterable[float], night: Night | None, windows: Iterable[Window] = ()) -> Hours:
    """A store's times, as a vehicle on a day shift or on this ``night`` shift meets them.

    ``ready_times`` are when its orders' goods are ready, and ``windows`` the orders' own, which narrow its hours.
    """
    opens, closes = _narrowed(store, windows, night)
    given = [time for time in (store.satisfied_until, store.dissatisfied_from) if time is not None] or [math.inf]
    until, since = _window(given[0], given[-1], night)
    ready = (time + MINUTES_A_DAY if night and time + MINUTES_A_DAY <= night.ends else time for time in ready_times)
    return Hours(
        opens=opens, closes=closes, ready=max(ready, default=0), satisfied_until=until, dissatisfied_from=since
    )


def _narrowed(store: Store, windows: Iterable[Window], night: Night | None) -> tuple[float, float]:
    """At a store that is open across midnight, an order's time before its closing is in the next morning."""
    opens, closes = _window(store.opens, store.closes, night)
    overnight = closes - MINUTES_A_DAY if opens < MINUTES_A_DAY < closes < math.inf else -1
    for earliest, latest in set(windows) - {ANY_TIME}:
        first, last = _window(earliest, latest, night)
        if (last if latest is not None else first) <= overnight or (
            night and latest is None and first + MINUTES_A_DAY <= night.ends
        ):
            first, last = (0.0 if earliest is None else first + MINUTES_A_DAY), last + MINUTES_A_DAY
        opens, closes = max(opens, first), min(closes, last)
    return opens, closes


def _window(opens: float | None, closes: float | None, night: Night | None) -> tuple[float, float]:
    first, last = opens or 0.0, math.inf if closes is None else closes
    if last < first:
        last += MINUTES_A_DAY
    if night and last < night.starts:
        return (0.0 if opens is None else first + MINUTES_A_DAY), last + MINUTES_A_DAY
    return first, last
