"""Soft deletion: what past days still use is archived, and those days keep their order lines."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import PENDING, Order, StandingOrder
from app.records.dated.rosters import Availability, OpeningHours
from app.records.days.day import archived_names, closed_days, order_dates
from app.records.days.upkeep import planned_days
from app.records.delivery import Product, Store, Vehicle
from app.records.record import R, Record

ARCHIVABLE = (Store, Product, Vehicle)

# The rows of these tables leave the lists with what they are about.
_OWNERS: dict[type[Record], tuple[type[Record], ...]] = {
    StandingOrder: (Store, Product),
    OpeningHours: (Store,),
    Availability: (Vehicle,),
}
_MOST_NAMED = 4


class Archiving(NamedTuple):
    """The rows to ``save``, and their ``effects`` on others, in sentences."""

    save: list[Record]
    effects: list[str]


def is_archived(row: Record) -> bool:
    return bool(getattr(row, "archived", False))


def in_use(data: Dataset, kind: type[R]) -> Sequence[R]:
    """A table without what is archived. It is the table itself if nothing is."""
    rows = data[kind]
    kept: Sequence[R] = [row for row in rows if not is_archived(row)] if kind in ARCHIVABLE else rows
    for owner in _OWNERS.get(kind, ()):
        names = archived_names(data, owner)
        kept = [row for row in kept if getattr(row, owner.noun) not in names]
    return rows if len(kept) == len(rows) else kept


def lines_of_the_past(data: Dataset, standing: Sequence[StandingOrder], today: dt.date) -> list[Order]:
    """What these standing orders gave on past days with a plan. Saved as those days' own, it outlasts any change."""
    pairs = {(each.store, each.product) for each in standing}
    alike = [each for each in in_use(data, StandingOrder) if (each.store, each.product) in pairs]
    days = sorted(day for day in planned_days(data) - closed_days(data) if day < today) if alike else ()
    if not (lines := [each.line_on(day) for day in days for each in alike if each.holds_on(day)]):
        return []
    names = {line.store for line in lines}
    own = data.with_orders(of=[store for store in data[Store] if store.name in names])[Order]
    overridden = {(x.ordered_for, x.store, x.product) for x in own if x.overrides_standing}
    return [line for line in lines if (line.date, line.store, line.product) not in overridden]


def is_needed_by_the_past(data: Dataset, row: Record, today: dt.date) -> bool:
    """Whether deleting a row would take order lines out of a past day."""
    if not (data.history and isinstance(row, Store | Product)):
        return False
    return data.history.is_in_history(row, today) or bool(lines_of_the_past(data, _standing_of(data, [row]), today))


def archiving(data: Dataset, rows: Sequence[Record], today: dt.date) -> Archiving:
    """Archive rows of one table. Their orders from today on are cancelled, and their standing orders stop."""
    kind, names = type(rows[0]), {row.key_name for row in rows}
    save = [row.changed(archived=True) for row in rows]
    if kind is Vehicle:
        gone = names | archived_names(data, Vehicle)
        barred = [x.name for x in in_use(data, Store) if x.allowed_vehicles and gone.issuperset(x.allowed_vehicles)]
        effect = f"No other vehicle is admitted by {display.some_of(barred, _MOST_NAMED)}."
        return Archiving(save, [effect] if barred else [])
    coming = data.with_orders(day for day in order_dates(data) if day >= today)[Order]
    lines = [x for x in coming if x.date >= today and x.status in PENDING and getattr(x, kind.noun) in names]
    standing, effects = _standing_of(data, rows), []
    if lines:
        effects.append(f"{display.count(len(lines), 'open order line')} from today on will be cancelled.")
    if standing:
        effects.append(f"{display.count(len(standing), StandingOrder.noun)} will stop.")
    cancelled = [line.changed(status="cancelled") for line in lines]
    return Archiving([*save, *cancelled, *lines_of_the_past(data, standing, today)], effects)


def _standing_of(data: Dataset, rows: Sequence[Record]) -> list[StandingOrder]:
    names = {row.key_name for row in rows}
    return [each for each in data[StandingOrder] if getattr(each, rows[0].noun) in names]
