"""Closing a day, and its reversal. What went is delivered and leaves the stock; the rest moves on as back orders.

A line that moves on stays on its day as failed or short, and a copy of what is left of it goes on the later day.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from app.planning.closing.cost_to_serve import costs_by_store
from app.planning.closing.moved_on import altered_since, refuse_if_gone
from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import TOTALS, Order, number_key
from app.records.days.changes import changes_to
from app.records.days.day import closed_days, hours_on, lines_on
from app.records.days.deliveries import ON_NO_TRIP, Carried, Delivery, deliveries_on, stock_taken
from app.records.days.upkeep import kept_up, renamed_plan
from app.records.delivery import Product, Store
from app.records.faults import InputError
from app.records.loads import ZERO, load_of
from app.records.record import Record
from app.records.results.account import Account, LineBefore, Settled, StoreDay, Trail
from app.records.results.plan import Plan

_MOST_NAMED = 5


class Settlement(NamedTuple):
    """The rows to ``save`` and ``delete``, the day's ``account`` after that, and its ``plan`` as it is to be kept."""

    save: list[Record]
    delete: list[Record]
    account: Account | None
    plan: Plan | None
    warnings: list[str]


def closed(data: Dataset, date: dt.date, plan: Plan | None, earlier: Account | None, to: dt.date | None) -> Settlement:
    """Close ``date``, whose saved ``plan`` this is. Raises InputError if that cannot be done.

    What is left goes ``to`` that date, or else to the next on which its store is open. If the day has an ``earlier``
    account, only the orders that have come since are settled, and the plan has none of them.
    """
    data = data.with_orders([date])
    plan = plan and kept_up(plan, data)
    settled = earlier.trail.settled if earlier else frozenset()
    deliveries = deliveries_on(data, date, None if earlier else plan, settled)
    _check(data, date, deliveries, to, is_known=bool(plan or earlier))
    closer = _Closer(data, date, to, None if earlier else plan)
    orders, taken = tuple(map(closer.settle, deliveries)), stock_taken(data, deliveries)
    products = [replace(each, stock=(each.stock or 0) - quantity) for each, quantity in taken]
    stock = tuple((each.id or 0, quantity) for each, quantity in taken)
    trail = Trail(changed=(*closer.changed,), standing=(*closer.standing,), moved=(*closer.moved,), stock=stock)
    if earlier:
        account = replace(earlier, orders=earlier.orders + orders, trail=earlier.trail + trail)
    else:
        account = Account(
            date=date,
            currency=plan.currency if plan else data.settings.currency,
            cost=plan.costs.total if plan else ZERO,
            km=plan.km if plan else 0.0,
            orders=orders,
            stores=tuple(_store_days(data, plan, orders)) if plan else (),
            trail=trail,
        )
    warnings = list(_warnings(data, date, None if earlier else plan, deliveries, products, closer))
    return Settlement([*closer.lines, *products], [], account, plan, warnings)


def reopened(data: Dataset, account: Account, plan: Plan | None) -> Settlement:
    """Take a closing back, at any later time. Raises InputError once something that it moved on has gone out."""
    date, trail = account.date, account.trail
    numbers = {number_key(order.number) for order in account.orders if order.moved_to and order.number}
    stand_ins = [Order(id=id, date=day, store="") for id, day, _ in trail.moved]
    data = data.with_orders([date, *(day for _, day, _ in trail.moved)], numbers, stand_ins)
    ids = {id for id, *_ in trail.moved}  # an import may have added lines to those orders since
    copies = [x for x in data[Order] if x.id in ids or (x.moved_from == date and x.order_key in numbers)]
    refuse_if_gone(data, date, copies)
    lines, taken = {line.id: line for line in data[Order]}, defaultdict[int | None, Decimal](Decimal)
    save: list[Record] = [
        lines[id].changed(
            **dict.fromkeys(totals), status=status, delivered_quantity=done, amount_received=cash, reason=reason
        )
        for id, status, done, cash, reason, totals in trail.changed
        if id in lines
    ]
    for product, quantity in trail.stock:
        taken[product] += quantity
    save += (replace(x, stock=x.stock + taken[x.id]) for x in data[Product] if x.id in taken and x.stock is not None)
    names = display.some_of(altered_since(data, account, copies), _MOST_NAMED)
    warnings = [f"These had been changed since they moved on, and are now as they were before: {names}."] * bool(names)
    return Settlement(save, [*copies, *(lines[id] for id in trail.standing if id in lines)], None, plan, warnings)


def _check(data: Dataset, date: dt.date, deliveries: Sequence[Delivery], to: dt.date | None, *, is_known: bool) -> None:
    day = display.day(date)
    if to and to <= date:
        raise InputError(f"Orders can move on only to a day after {day}.")
    if to in closed_days(data) and to:
        raise InputError(f"Orders cannot move on to {display.day(to)}, as that day is closed.")
    if not (deliveries or is_known):
        raise InputError(f"There are no orders to close on {day}.")
    if not (is_known or to) and not all(each.is_marked for each in deliveries):
        raise InputError(
            f"There is no saved plan for {day}, so it is not known what went out. Save its plan or mark its orders. "
            "If nothing went out, name the day that they all move to."
        )
    lines = ((each, x.line) for each in deliveries for x in each.lines)
    if both := [each.name for each, x in lines if x.status == "failed" and x.delivered_quantity == x.quantity > 0]:
        names = display.some_of(list(dict.fromkeys(both)), _MOST_NAMED)
        raise InputError(f"These have failed, and yet all of a line is given as delivered: {names}. Correct either.")


class _Closer:
    """Settles orders one by one, and notes what that does."""

    def __init__(self, data: Dataset, date: dt.date, to: dt.date | None, plan: Plan | None) -> None:
        self._data, self._date, self._to = data, date, to
        self._ids, self._closed = data.fresh_ids(Order), closed_days(data)
        self._products = {product.name: product for product in data[Product]}
        self._trips = {trip.label: trip for trip in (plan.trips if plan else ())}
        self._hours: dict[dt.date, dict[str, list[tuple[float, float]]]] = {}
        self.lines: list[Order] = []
        self.changed: list[LineBefore] = []
        self.standing: list[int] = []
        self.moved: list[tuple[int, dt.date, Decimal]] = []
        self.shut: dict[str, None] = {}  # stores that are, on the day that their orders move to

    def settle(self, order: Delivery) -> Settled:
        day = self._next_day(order.store) if order.left else None
        settled = order.settled(self._data.settings.currency, day)
        paid = order.paid(settled.received) if order.cash_entered is None and order.due else order
        for each, as_paid in zip(order.lines, paid.lines, strict=True):
            self._keep(each, as_paid.line.amount_received)
        for at, each in enumerate(order.left):
            self._move(each, day or self._date, ZERO if at else settled.moved_cash)
        # A line's cash is collected with its first part.
        collector = next((label for x in order.lines if x.line.amount_due for label in x.shares), None)
        label = collector or next(iter(order.carriers), "")
        trip = self._trips.get(label)
        return replace(settled, vehicle=trip.vehicle_label if trip else label, driver=(trip and trip.driver_name) or "")

    def _keep(self, each: Carried, cash: Decimal | None) -> None:
        """The line gets its own totals, so that a product's new weight does not reach it."""
        line, share = each.line, each.share_done
        load = load_of(line, self._products.get(line.product or ""))
        totals = {name: getattr(load, name) for name in TOTALS if line.product and getattr(line, name) is None}
        kept = line.changed(
            **totals,
            id=line.id or next(self._ids),
            status="delivered" if share else "failed",
            delivered_quantity=each.done if 0 < share < 1 else line.delivered_quantity,
            amount_received=cash,
            reason=line.reason or (ON_NO_TRIP if share < 1 and line.status == "open" else None),
        )
        self.lines.append(kept)
        if line.id:
            before = line.status, line.delivered_quantity, line.amount_received, line.reason
            self.changed.append(LineBefore(line.id, *before, tuple(totals)))
        else:
            self.standing.append(kept.id or 0)

    def _move(self, each: Carried, day: dt.date, cash: Decimal) -> None:
        line = each.line
        rest = line.changed(quantity=line.quantity - each.done).changed(
            **dict.fromkeys(("delivered_quantity", "amount_received", "reason", "first_date")),
            id=next(self._ids),
            date=day,
            status="open",
            moved_from=self._date,
            amount_due=cash or None,
            last_date=line.last_date if line.last_date and line.last_date > day else None,
        )
        self.lines.append(rest)
        self.moved.append((rest.id or 0, day, rest.quantity))

    def _next_day(self, store: str) -> dt.date:
        day = self._to or self._date
        while not self._to and (day == self._date or day in self._closed or self._is_shut(store, day)):
            if day == dt.date.max:
                raise InputError("There is no later day to move orders to.")
            day += dt.timedelta(1)
        if self._is_shut(store, day):
            self.shut[store] = None
        return day

    def _is_shut(self, store: str, day: dt.date) -> bool:
        if day not in self._hours:
            self._hours[day] = hours_on(self._data, day)
        return self._hours[day].get(store) == []


def _store_days(data: Dataset, plan: Plan, orders: Sequence[Settled]) -> Iterator[StoreDay]:
    ids = {store.name: store.id for store in data[Store]}
    outcomes: dict[str, list[str]] = defaultdict(list)
    for order in orders:
        outcomes[order.store] += [order.outcome] * (order.outcome != "not_planned")
    for name, cost in costs_by_store(plan).items():
        if store := ids.get(name):
            yield StoreDay(store, cost, len(outcomes[name]), outcomes[name].count("failed"))


def _not_ordered(plan: Plan, orders: Sequence[Delivery]) -> list[str]:
    """The numbers, or else the stores, of what the ``plan`` carried beyond the day's ``orders``."""
    ordered: dict[Hashable, Decimal] = defaultdict(Decimal)
    for line, on_board in ((each.line, each.on_board) for order in orders for each in order.lines):
        ordered[line.store, number_key(line.number or "")] += on_board
    names = []
    for store, goods in ((stop.store, x) for _, stops in plan.carriers for stop in stops for x in stop.goods):
        ordered[key := (store, number_key(goods.number or ""))] -= goods.quantity
        names += [goods.number or store] * (ordered[key] < 0)
    return names


def _warnings(
    data: Dataset,
    date: dt.date,
    plan: Plan | None,
    orders: Sequence[Delivery],
    stock: Sequence[Product],
    closer: _Closer,
) -> Iterator[str]:
    def about(sentence: str, names: Sequence[str]) -> list[str]:
        return [sentence.format(display.some_of(list(dict.fromkeys(names)), _MOST_NAMED))] if names else []

    changes = changes_to(renamed_plan(plan, data), data) if plan else []
    yield from about("The plan was out of date, and only what it carried counts as delivered: {}.", changes)
    astray = "The plan carried more than is now ordered for this day. If that went, correct the stock and orders: {}."
    yield from about(astray, _not_ordered(plan, orders) if plan else [])
    guessed = [each.name for each in orders if each.outcome == "short" and each.due and each.cash_entered is None]
    yield from about("No cash is entered for these short orders, so it is counted by what was delivered: {}.", guessed)
    held = [line.number or line.store for line in lines_on(data, date) if line.status == "on_hold"]
    yield from about("Orders on hold stay on this day until you move them: {}.", held)
    yield from about("These stores are shut on the day that their orders move to: {}.", list(closer.shut))
    yield from about("The stock is now below zero for {}.", [each.name for each in stock if (each.stock or 0) < 0])
