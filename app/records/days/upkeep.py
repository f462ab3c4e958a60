"""Keeps a saved plan in step with what changes no route: names, addresses, notes, contacts, cash and drivers."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, TypeVar

from app.records.dataset import Dataset
from app.records.dated.orders import DONE, Order
from app.records.days.basis import names_of
from app.records.days.crew import Crew, crew_on
from app.records.days.day import closed_days, lines_on
from app.records.days.departures import with_handed, with_left
from app.records.delivery import Depot, Product, Store, Vehicle
from app.records.record import fold
from app.records.results.basis import Names
from app.records.results.plan import Plan, Trip
from app.records.results.stops import Goods, Handover, Stop, Unplanned, goods_key

Part = TypeVar("Part", Plan, Trip, Stop, Handover, Unplanned, Goods)
Call = TypeVar("Call", Stop, Handover)

# The kinds of saved result. Each is named by its date; a named plan by that, a space and its name.
PLAN, NAMED_PLAN, DRIVEN = "plan", "named plan", "driven routes"
NOT_CLOSED = "is not closed, so what failed or fell short has not moved on"  # in a warning of the next day's plan


@dataclass(frozen=True, slots=True)
class DrivenRoutes:
    """The routes that are driven today, as ``text`` that was typed, with the ``names`` in it by their rows' keys."""

    text: str
    names: Names

    @classmethod
    def of(cls, text: str, data: Dataset) -> Self:
        """Note the rows of ``data`` that the text may name."""
        folded = fold(text)
        return cls(text, {t: {k: n for k, n in own.items() if fold(n) in folded} for t, own in names_of(data).items()})

    def text_for(self, data: Dataset) -> str:
        """With the names that its places and vehicles have now."""
        renames = _renames(self.names, names_of(data))
        return _rewriter(self.names, renames, re.IGNORECASE)(self.text)


def planned_days(data: Dataset) -> set[dt.date]:
    """The dates that have a saved plan."""
    return set(map(dt.date.fromisoformat, data.history.result_names(PLAN))) if data.history else set()


def details_of(store: Store) -> dict[str, Any]:
    """The fields of a Stop that tell the driver about its store."""
    return {"address": store.address, "notes": store.notes, "contact": store.contact, "phone": store.phone}


def details_of_line(line: Order) -> dict[str, Any]:
    """The fields of Goods that say which line they are, and what the driver must know of it."""
    return {"line": line.id, "number": line.number, "kind": line.kind, "note": line.note, "amount_due": line.amount_due}


def details_on(data: Dataset, date: dt.date) -> object:
    """All that ``kept_up`` may put into a plan for that date, to be compared."""
    lines = lines_on(data, date)
    stores = {line.store for line in lines}
    places = [(store.name, store.former_address, details_of(store)) for store in data[Store] if store.name in stores]
    names = [names_of(data)[kind.table] for kind in (Depot, Vehicle)]
    return places, names, [(x.product, details_of_line(x)) for x in lines], crew_on(data, date), data.settings.currency


def with_drivers(trips: Sequence[Trip], crew: Crew, *, only_chosen: bool = False) -> tuple[Trip, ...]:
    """Each with its vehicle's driver. With ``only_chosen``, one for which nobody was chosen stays as it is."""
    people = crew.chosen if only_chosen else crew.of(trip.unit for trip in trips)
    details = {unit: {"driver_name": x and x.name, "driver_phone": x and x.phone} for unit, x in people.items()}
    return tuple(_with(trip, **details.get(trip.unit, {})) for trip in trips)


def unclosed_before(data: Dataset, date: dt.date) -> dt.date | None:
    """The last day before this ``date`` that has a plan, unless it is closed."""
    planned = planned_days(data)
    last = max((day for day in planned if day < date), default=None)
    return None if last in closed_days(data) else last


def kept_up(plan: Plan, data: Dataset) -> Plan:
    """The same routes and figures, with today's names and details. It is the same object if none has changed.

    A trip has left, or the courier has had a stop, once something on it is delivered or has failed. A plan that is past
    takes only that, the names and the drivers chosen for it, and that of a closed day not even those.
    """
    if plan.date in closed_days(data):
        return plan
    plan = renamed_plan(plan, data)
    if not (plan.basis and plan.date):
        return plan
    date, crew = plan.date, crew_on(data, plan.date)
    if any(NOT_CLOSED in each for each in plan.warnings) and not unclosed_before(data, date):
        plan = replace(plan, warnings=tuple(each for each in plan.warnings if NOT_CLOSED not in each))
    lines: dict[str, list[Order]] = defaultdict(list)
    for line in lines_on(data, date):
        lines[line.store].append(line)
    if plan.is_past:
        return _as_marked(_with(plan, trips=with_drivers(plan.trips, crew, only_chosen=True)), lines)
    stores = {store.name: store for store in data[Store]}

    def current(stop: Call) -> Call:
        if stop.store not in stores:
            return stop
        return _with(stop, goods=_matched(stop.goods, lines[stop.store]), **details_of(stores[stop.store]))

    trips = [_with(trip, stops=tuple(map(current, trip.stops))) for trip in plan.trips]
    plan = _with(
        plan,
        trips=with_drivers(trips, crew),
        unplanned=tuple(_with(each, goods=_matched(each.goods, lines[each.store])) for each in plan.unplanned),
        currency=data.settings.currency or plan.currency,
        by_courier=tuple(map(current, plan.by_courier)),
    )
    return _as_marked(plan, lines)


def _as_marked(plan: Plan, lines: Mapping[str, Sequence[Order]]) -> Plan:
    """With what the marks on the day's ``lines``, by store, show to have gone."""
    done = {line.id for own in lines.values() for line in own if line.status in DONE} - {None}

    def is_marked(stop: Stop | Handover) -> bool:
        return bool(done) and any(each.line in done for each in _matched(stop.goods, lines.get(stop.store, ())))

    plan = _with(plan, by_courier=tuple(with_handed(stop, is_marked(stop)) for stop in plan.by_courier))
    left = {at for at, trip in enumerate(plan.trips) if trip.has_left or any(map(is_marked, trip.stops))}
    return with_left(plan, left, plan.now) if done else plan


def renamed_plan(plan: Plan, data: Dataset) -> Plan:
    """With the names that its depots, vehicles, stores and products have now."""
    if not plan.basis or not any((renames := _renames(plan.basis.names, names_of(data))).values()):
        return plan
    depots, vehicles, stores, products = (renames.get(kind.table, {}) for kind in (Depot, Vehicle, Store, Product))
    text = _rewriter(plan.basis.names, renames)

    def new(names: Mapping[str, str], name: Any) -> Any:
        return names.get(name, name)

    def called(stop: Any, **more: Any) -> Any:
        goods = tuple(_with(each, product=new(products, each.product)) for each in stop.goods)
        return replace(stop, store=new(stores, stop.store), goods=goods, **more)

    trips = (
        replace(
            trip,
            vehicle=new(vehicles, trip.vehicle),
            label=new(vehicles, trip.vehicle) + trip.label.removeprefix(trip.vehicle),
            depot=new(depots, trip.depot),
            ends_at=new(depots, trip.ends_at),
            stops=tuple(map(called, trip.stops)),
            holds=tuple(replace(h, contents=tuple((new(stores, s), x) for s, x in h.contents)) for h in trip.holds),
            violations=tuple(map(text, trip.violations)),
        )
        for trip in plan.trips
    )
    names = {t: {k: new(renames[t], n) for k, n in own.items()} for t, own in plan.basis.names.items()}
    return replace(
        plan,
        trips=tuple(trips),
        unplanned=tuple(called(each, message=text(each.message)) for each in plan.unplanned),
        by_courier=tuple(map(called, plan.by_courier)),
        points=tuple(replace(p, name=new(depots if p.is_depot else stores, p.name)) for p in plan.points),
        violations=tuple(map(text, plan.violations)),
        warnings=tuple(map(text, plan.warnings)),
        broken_down=tuple((new(vehicles, name), number) for name, number in plan.broken_down),
        basis=replace(plan.basis, names=names),
    )


def _renames(before: Names, now: Names) -> Names:
    """By table and old name. A row that is gone gives way to another of these that has taken its name."""
    renames = {}
    for table, own in before.items():
        new = {old: name for key, old in own.items() if (name := now[table].get(key, old)) != old}
        taken = set(new.values())
        renames[table] = new | {
            old: f"{old} (removed)" for k, old in own.items() if k not in now[table] and old in taken
        }
    return renames


def _rewriter(names: Names, renames: Names, flags: int = 0) -> Callable[[str], str]:
    """Replaces whole names in a text. The longest is taken, so that "Van" is not found in "Van Dyke's"."""
    new = {fold(old): name for table, own in renames.items() if table != Product.table for old, name in own.items()}
    if not new:
        return str
    known = sorted({name for own in names.values() for name in own.values()}, key=len, reverse=True)
    pattern = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, known))})(?!\w)", flags)
    return lambda text: pattern.sub(lambda found: new.get(fold(found[0]), found[0]), text)


def _matched(goods: tuple[Goods, ...], lines: Sequence[Order]) -> tuple[Goods, ...]:
    """Each is matched with its own line, or else with a free one of its order and product."""
    by_id = {line.id: line for line in lines if line.id is not None}
    free = [line for line in lines if all(line.id is None or line.id != each.line for each in goods)]
    found = []
    for each in goods:
        if not (line := by_id.get(each.line or 0)):
            alike = (x for x in free if goods_key(x.store, x) == goods_key(x.store, each))
            if line := min(alike, key=lambda x: (x.status != "open", x.quantity != each.quantity), default=None):
                free.remove(line)
        details = details_of_line(line) if line else {}
        found.append(_with(each, **details | ({"amount_due": None} if each.is_continued else {})))
    return tuple(found)


def _with(value: Part, **fields: Any) -> Part:
    """``replace``, which gives the same object where nothing differs."""
    return value if all(getattr(value, name) == new for name, new in fields.items()) else replace(value, **fields)
