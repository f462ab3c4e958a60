"""The tables as they hold on one date: its open and standing orders, and the fleet that is there."""

import datetime as dt
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from app.records.columns import MINUTES_A_DAY
from app.records.dataset import Dataset
from app.records.dated.orders import Order, StandingOrder
from app.records.dated.rosters import Availability, OpeningHours
from app.records.delivery import Depot, Product, Store, Vehicle
from app.records.record import Record

CLOSED_DAY = "closed day"  # the kind of saved result that is a day's account, named by its date

_OVERRIDDEN = ("count", "shift_start", "shift_end")


def order_dates(data: Dataset) -> list[dt.date]:
    """Every date that has order lines of its own, in any status, the earliest first."""
    filed = set(data.history.dates()) - data.days if data.history else set()
    return sorted(filed.union(order.date for order in data[Order]))


def closed_days(data: Dataset) -> set[dt.date]:
    """The dates that have been closed."""
    saved = data.history.result_names(CLOSED_DAY) if data.history else ()
    return {*map(dt.date.fromisoformat, saved), *(account.date for account in data.accounts)}


def lines_on(data: Dataset, date: dt.date) -> list[Order]:
    """The date's own lines in any status, and then those of its standing orders, which have no id.

    Closing a day makes those its own.
    """
    lines = data.with_orders(days=[date])[Order]
    own = [line for line in lines if line.date == date]
    standing = [each for each in data[StandingOrder] if each.holds_on(date)]
    if not standing or date in closed_days(data):
        return own
    ordered = (line for line in lines if line.ordered_for == date)
    overridden = {(line.store, line.product) for line in ordered if line.overrides_standing}
    stores, products = (archived_names(data, kind) for kind in (Store, Product))
    return own + [
        each.line_on(date)
        for each in standing
        if (each.store, each.product) not in overridden and each.store not in stores and each.product not in products
    ]


def archived_names(data: Dataset, kind: type[Record]) -> set[str]:
    """Those of the archived rows of a table."""
    return {row.key_name for row in data[kind] if getattr(row, "archived", False)}


def orders_on(data: Dataset, date: dt.date | None) -> list[Order]:
    """The lines to be planned: those that are open, and for something."""
    return [line for line in lines_on(data, date) if line.status == "open" and line.is_for_something] if date else []


def vehicles_on(data: Dataset, date: dt.date | None) -> list[Vehicle]:
    """Each vehicle with the date's count and shift. An archived one has a count of 0."""
    vehicles = {vehicle.name: vehicle for vehicle in data[Vehicle]}
    for row in sorted(data[Availability], key=attrgetter("date")) if date else ():
        if date and row.date <= date <= (row.until_date or row.date):
            given = {name: value for name in _OVERRIDDEN if (value := getattr(row, name)) is not None}
            vehicles[row.vehicle] = replace(vehicles[row.vehicle], **given)
    return [replace(vehicle, count=0) if vehicle.archived else vehicle for vehicle in vehicles.values()]


def hours_on(data: Dataset, date: dt.date) -> dict[str, list[tuple[float, float]]]:
    """For each store with rows in ``hours``, when it opens and closes that day, in minutes. None means shut."""
    hours: dict[str, list[tuple[float, float]]] = {}
    for row in sorted(data[OpeningHours], key=attrgetter("opens", "closes")):
        hours.setdefault(row.store, []).extend([(row.opens, row.closes)] * (date.weekday() in (row.days or range(7))))
    return hours


def next_day(date: dt.date) -> dt.date:
    """The day after; for the last date that there is, an earlier one with the right weekday."""
    return date + dt.timedelta(1 if date < dt.date.max else -6)


class Night(NamedTuple):
    """A working day that crosses midnight: it ``starts`` on the plan's date and ``ends`` on the next, in minutes."""

    starts: float
    ends: float


def night_of(vehicle: Vehicle, depot: Depot) -> Night | None:
    """A vehicle's day, if that crosses midnight. Where its shift is silent, its ``depot``'s hours speak."""
    start = vehicle.shift_start if vehicle.shift_start is not None else depot.opens
    depot_is_overnight = depot.closes is not None and (depot.opens is None or depot.closes < depot.opens)
    last = depot.closes if vehicle.shift_end is None and depot_is_overnight else vehicle.shift_end
    return Night(start, last + MINUTES_A_DAY) if start is not None and last is not None and last < start else None
