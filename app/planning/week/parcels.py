"""The orders of a period, each with the days on which it may go. Importing this loads no solver."""

import datetime as dt
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.day import closed_days, hours_on, orders_on, vehicles_on
from app.records.days.deliveries import deliveries_on
from app.records.days.upkeep import PLAN, renamed_plan
from app.records.faults import InputError
from app.records.results.plan import Plan

MOST_DAYS = 31


class Parcel(NamedTuple):
    """Order ``lines`` that go together, on one of these ``days``: those with one number, or one line that has none."""

    lines: tuple[Order, ...]
    days: tuple[dt.date, ...]

    @property
    def store(self) -> str:
        """Its store's name."""
        return self.lines[0].store

    def on(self, day: dt.date) -> list[Order]:
        """Its lines as they are if it goes that day."""
        return [
            line
            if line.date == day
            else line.changed(date=day, first_date=None if line.ordered_for == day else line.ordered_for)
            for line in self.lines
        ]


def period(data: Dataset, first: dt.date, days: int) -> list[dt.date]:
    """So many dates from the ``first``, without those that are closed."""
    closed = closed_days(data)
    dates = (first + dt.timedelta(ahead) for ahead in range(min(days, (dt.date.max - first).days + 1)))
    return [date for date in dates if date not in closed]


def with_period(data: Dataset, dates: Sequence[dt.date]) -> Dataset:
    """With the orders of these dates, and the earlier ones that may wait until then."""
    waiting = data.history.waiting(data, dates[0]) if data.history and dates else ()
    return data.with_orders({*dates, *(line.date for line in waiting if line.status == "open")})


def parcels_of(data: Dataset, dates: Sequence[dt.date], locked: Mapping[dt.date, Plan]) -> list[Parcel]:
    """Those of the open orders, from a dataset that ``with_period`` gave. What is ``locked`` in a plan keeps its day.

    An order may go on a day in its range on which its store is open and there is a vehicle. If there is none, it
    stays on its first, where the plan says why it cannot go.
    """
    hours = {date: hours_on(data, date) for date in dates}
    driven = {date for date in dates if any(vehicle.count for vehicle in vehicles_on(data, date))}
    held = {line for plan in locked.values() for line in _locked_lines(plan)}
    orders: dict[Hashable, list[Order]] = defaultdict(list)
    for at, line in enumerate([*_still_waiting(data, dates), *(x for date in dates for x in orders_on(data, date))]):
        orders[(line.store, line.date, line.order_key) if line.number else at].append(line)
    parcels = []
    for lines in orders.values():
        first, last = max(x.ordered_for for x in lines), min(x.last_date or x.date for x in lines)
        is_held = any(line.id in held for line in lines)
        within = [date for date in dates if (date == lines[0].date if is_held else first <= date <= last)]
        possible = [date for date in within if date in driven and hours[date].get(lines[0].store) != []]
        if days := possible or within[:1] or [date for date in dates if date == lines[0].date]:
            parcels.append(Parcel(tuple(lines), tuple(days)))
    return parcels


def with_days(data: Dataset, parcels: Sequence[Parcel], days: Iterable[dt.date]) -> tuple[Dataset, list[Order]]:
    """The tables if each parcel goes on its one of these ``days``, and the lines that this changes."""
    pairs = (
        pair for each, day in zip(parcels, days, strict=True) for pair in zip(each.lines, each.on(day), strict=True)
    )
    new = {id(before): after for before, after in pairs if after is not before}
    return data.with_rows(Order, [new.get(id(line), line) for line in data[Order]]), list(new.values())


def _still_waiting(data: Dataset, dates: Sequence[dt.date]) -> Iterator[Order]:
    """The open lines of earlier days that may wait until the period, unless their own day's plan has them."""
    lines = [x for x in data[Order] if dates and x.date < dates[0] <= (x.last_date or x.date) and x.status == "open"]
    for date in sorted({line.date for line in lines}):
        plan = None
        with suppress(InputError):  # one that cannot be read takes nothing anywhere
            plan = data.history.peek(PLAN, str(date), Plan) if data.history else None
        for order in deliveries_on(data, date, plan and renamed_plan(plan, data)):
            own = [each.line for each in order.lines if not each.shares and each.line.status == "open"]
            if not order.number or len(own) == len(order.lines):
                yield from (line for line in own if order.number or (line.last_date or date) >= dates[0])


def _locked_lines(plan: Plan) -> Iterator[int]:
    on_trips = (stop for trip in plan.trips for stop in trip.stops if trip.locked or stop.locked or stop.gone)
    for stop in (*on_trips, *(each for each in plan.off_trips if each.locked)):
        yield from (goods.line for goods in stop.goods if goods.line is not None)
