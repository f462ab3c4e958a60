"""What an import does to whole orders, and which of those are on a saved plan."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.upkeep import PLAN, planned_days, renamed_plan
from app.records.faults import InputError
from app.records.results.plan import Plan

FATES = ("new", "changed", "cancelled", "unchanged")

_MOST_NAMED = 8
_MOST_PLANS_READ = 31  # the latest


class OrderChange(NamedTuple):
    """One order: the lines with a number, or a store's unnumbered lines of a day."""

    name: str
    fate: str  # one of FATES
    date: dt.date  # as it was, or if it is new as it is
    trips: tuple[str, ...] = ()  # the labels of those that have it in that day's saved plan


@dataclass(frozen=True, slots=True)
class OrderChanges:
    """The orders that a source names, and the days with a saved plan that it brings new orders to."""

    orders: tuple[OrderChange, ...] = ()
    planned_days: tuple[dt.date, ...] = ()

    def sentences(self) -> Iterator[tuple[bool, str]]:
        """For each fate a sentence, and whether it is a warning, which those on a saved plan are."""
        for fate in FATES:
            own = [order for order in self.orders if order.fate == fate]
            planned = [order for order in own if order.trips]
            if own:
                names = display.some_of(list(dict.fromkeys(order.name for order in own)), _MOST_NAMED)
                share = f" On a saved plan: {display.exact(len(planned))}." if planned and fate == "unchanged" else ""
                yield False, f"{display.count(len(own), f'{fate} order')}: {names}.{share}"
            if planned and fate != "unchanged":
                names = display.some_of([f"{each.name} ({', '.join(each.trips)})" for each in planned], _MOST_NAMED)
                yield True, f"{fate.capitalize()}, and on a saved plan: {names}."
        if self.planned_days:
            days = display.some_of([display.day(day) for day in self.planned_days], _MOST_NAMED)
            yield True, f"There is a saved plan already for {days}, into which the new orders must be fitted."


def order_changes(before: Dataset, after: Sequence[Order], met: Collection[int | None]) -> OrderChanges:
    """``before`` has the lines that were there, ``after`` those that will be, and ``met`` the ids of those named."""
    sides: list[dict[Hashable, list[Order]]] = [defaultdict(list), defaultdict(list)]
    touched: dict[Hashable, None] = {}
    for side, lines in zip(sides, (before[Order], after), strict=True):
        for line in lines:
            side[key := line.order_key].append(line)
            if line.id in met:
                touched[key] = None
    pairs = [(key, sides[0].get(key, []), sides[1].get(key, [])) for key in touched]
    saved = planned_days(before)
    days = sorted(day for day in {old[0].date for _, old, _ in pairs if old} if day in saved)
    trips = {key: labels for day in days[-_MOST_PLANS_READ:] for key, labels in _trips(before, day).items()}
    orders = (
        OrderChange(
            (first := (old or new)[0]).number or first.store, _fate(old, new), first.date, (*trips.get(key, ()),)
        )
        for key, old, new in pairs
    )
    arriving = {
        new[0].date
        for _, old, new in pairs
        if new and new[0].status == "open" and not (old and old[0].date == new[0].date)
    }
    return OrderChanges(tuple(orders), tuple(sorted(day for day in arriving if day in saved)))


def _fate(old: list[Order], new: list[Order]) -> str:
    if old == new:
        return "unchanged"
    was_off, is_off = (all(line.status == "cancelled" for line in lines) for lines in (old, new))
    return "cancelled" if is_off and not (old and was_off) else "changed" if old else "new"


def _trips(data: Dataset, day: dt.date) -> dict[Hashable, list[str]]:
    with suppress(InputError):  # Calculate says so when that day is opened
        if data.history and (plan := data.history.peek(PLAN, str(day), Plan)):
            return renamed_plan(plan, data).trips_by_order()
    return {}
