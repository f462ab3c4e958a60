"""Time windows and shifts, from times of day to minutes from the midnight that starts the plan's date.

A window that closes before it opens runs past midnight, so 01:00 on the next day is 1500. No end is infinity.
"""

import datetime as dt
import math
from collections.abc import Iterable
from typing import NamedTuple

from app.records.columns import MINUTES_A_DAY
from app.records.dataset import Dataset
from app.records.days.day import Night, hours_on, next_day, night_of
from app.records.delivery import Depot, Store, Vehicle
from app.records.results.stops import Window
from solvers.routing.problem import Hours

USUAL_START = 8 * 60
ANY_TIME: Window = (None, None)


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
    if night := night_of(vehicle, depot):
        ends += MINUTES_A_DAY
    opens, closes = _window(depot.opens, depot.closes, night)
    # A day that must be over by 08:00 cannot start then.
    usual_start = USUAL_START if start is None and min(ends, closes) > USUAL_START else 0
    return WorkingDay(max(start or 0, opens), usual_start, ends, closes, night)


def break_window(vehicle: Vehicle, night: Night | None) -> tuple[float, float]:
    """Between which times its break starts, on a day shift or on this ``night`` shift."""
    return _window(vehicle.break_from, vehicle.break_to, night)


class Timetable:
    """When the stores of ``data`` take goods on a ``date``: by their rows in ``hours``, or else their own columns."""

    def __init__(self, data: Dataset, date: dt.date) -> None:
        self._today, self._tomorrow = hours_on(data, date), hours_on(data, next_day(date))

    def is_shut(self, store: Store, night: Night | None = None) -> bool:
        """Whether it does not open at all, for a vehicle on a day shift or on this ``night`` shift."""
        return not self._spells(store, night)

    def suits_all(self, store: Store, windows: Iterable[Window]) -> bool:
        """Whether one call at a store can meet all these windows of its orders. If it is shut, no more calls would."""
        return self.is_shut(store) or not self.hours_of(store, (), None, windows).is_shut

    def hours_of(
        self, store: Store, ready_times: Iterable[float], night: Night | None, windows: Iterable[Window] = ()
    ) -> Hours:
        """A store's times, as a vehicle on a day shift or on this ``night`` shift meets them.

        ``ready_times`` are when its orders' goods are ready, and ``windows`` the orders' own, which narrow its hours.
        """
        own = set(windows) - {ANY_TIME}
        given = [time for time in (store.satisfied_until, store.dissatisfied_from) if time is not None] or [math.inf]
        until, since = _window(given[0], given[-1], night)
        ready = (time + MINUTES_A_DAY if night and time + MINUTES_A_DAY <= night.ends else time for time in ready_times)
        hours = Hours(ready=max(ready, default=0), satisfied_until=until, dissatisfied_from=since)
        return hours.open_in(_narrowed(*spell, own, night) for spell in self._spells(store, night))

    def _spells(self, store: Store, night: Night | None) -> list[tuple[float, float]]:
        """After midnight, a night shift meets the hours of the next weekday."""
        if store.name not in self._today:
            return [_window(store.opens, store.closes, night)]
        spells = [_spell(*row, MINUTES_A_DAY if night else math.inf) for row in self._today[store.name]]
        if not night:
            return spells
        next_spells = (_spell(*row, MINUTES_A_DAY) for row in self._tomorrow[store.name])
        spells += [(opens + MINUTES_A_DAY, closes + MINUTES_A_DAY) for opens, closes in next_spells]
        return [(opens, closes) for opens, closes in spells if closes >= night.starts]


def _spell(opens: float, closes: float, day_ends: float) -> tuple[float, float]:
    """Hours that end when they start are the whole day."""
    return (0.0, day_ends) if opens % MINUTES_A_DAY == closes % MINUTES_A_DAY else _window(opens, closes, None)


def _narrowed(opens: float, closes: float, windows: Iterable[Window], night: Night | None) -> tuple[float, float]:
    """At a store that is open across midnight, an order's time before its closing is in the next morning."""
    overnight = closes - MINUTES_A_DAY if opens < MINUTES_A_DAY < closes < math.inf else -1
    for earliest, latest in windows:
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
