"""The view model of a day's orders: order lines pivoted to a value for each store and item."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from app.records import display
from app.records.columns import Column
from app.records.dated.orders import PENDING, Order
from app.records.days.archive import in_use
from app.records.days.day import lines_on
from app.records.delivery import Product, Store, Vehicle
from app.records.loads import DIMENSIONS, ZERO, Load
from app.records.record import column_of
from app.ui.common import value_text
from app.ui.core.context import AppContext
from app.ui.screens.orders.edits import MOVED_AWAY, Pair, as_one, pair_of, standing_on
from app.ui.screens.orders.saved_day import SavedDay
from app.ui.widgets.sheet import Cell

_TERMS = ("priority", "ready_at")  # these are set for all of a store's lines together
_QUANTITY = column_of(Order, "quantity")


class Item(NamedTuple):
    """Something to type for a store: a product's quantity, a load with no product, or a term of the whole order."""

    title: str
    column: Column
    product: str | None = None


class OrderBook:
    """The pivot of one snapshot, made anew after each change. ``put`` turns a typed cell back into order lines.

    ``lines`` are all of the day's, and ``orders`` those of them that are not a standing order's. A cell adds up the
    deliveries that are not cancelled.
    """

    def __init__(self, context: AppContext, day: dt.date) -> None:
        self._context, self.day = context, day
        self._data = data = context.document.data
        self.lines = lines_on(data, day)
        self.orders = tuple(line for line in self.lines if line.id is not None)
        self._lines: dict[str, list[Order]] = defaultdict(list)
        for line in self.lines:
            self._lines[line.store].append(line)
        self.saved = SavedDay(context.document, day, {product.name: product for product in data[Product]})
        # What is archived shows only on the days that had it.
        live = [line for line in self.lines if line.status != "cancelled"]
        stores, self.ordered = {line.store for line in live}, {line.product for line in live}
        self.store_rows = [store for store in data[Store] if not store.archived or store.name in stores]
        self.product_rows = [each for each in data[Product] if not each.archived or each.name in self.ordered]
        self.stores = [store.name for store in self.store_rows]
        self.terms = [Item(column_of(Order, name).label, column_of(Order, name)) for name in _TERMS]
        # Loads with no product are asked for in what the vehicles are limited by, and in what is typed already.
        loaded = [*in_use(data, Vehicle), *(line for line in live if line.product is None)]
        used = [name for name in DIMENSIONS if any(getattr(row, name) is not None for row in loaded)]
        noun = "Other goods" if self.product_rows else "Goods"
        self.loads = [Item(f"{noun}, {DIMENSIONS[name]}", column_of(Order, name)) for name in used or DIMENSIONS]

    @cached_property
    def standing(self) -> set[Pair]:
        """The stores and products that have a standing order on this day, overridden or not."""
        return set(map(pair_of, standing_on(self._data, self.day)))

    @property
    def stores_with_orders(self) -> int:
        return len({line.store for line in self.lines if _goes(line)})

    def items(self, products: Iterable[str]) -> list[Item]:
        """The quantities of these products, and then the loads and the terms."""
        return [*(Item(name, _QUANTITY, name) for name in products), *self.loads, *self.terms]

    def products_of(self, store: str) -> set[str | None]:
        return {line.product for line in self._lines.get(store, ()) if line.status != "cancelled"}

    def load(self, store: str | None = None) -> Load | None:
        """All that goes out to a store, or to all. None if no order does."""
        lines = list(filter(_goes, self.lines if store is None else self._lines.get(store, ())))
        return self.saved.load(line for line in lines if line.kind == "delivery") if lines else None

    def cell(self, store: str, item: Item) -> Cell:
        attribute, lines = item.column.attribute, self._lines_of(store, item)
        if attribute in _TERMS:
            values = (getattr(line, attribute) for line in lines if line.status != "cancelled")
            value = max((value for value in values if value is not None), default=None)
            return Cell("" if value == item.column.default else value_text.typed(item.column, value))
        if not (lines := [line for line in lines if getattr(line, attribute) is not None]):
            return Cell()

        def total(own: Sequence[Order]) -> str:
            return value_text.typed(item.column, sum((getattr(line, attribute) for line in own), ZERO)) if own else ""

        live = list(filter(_counts, lines))
        going, held = (total([x for x in live if (x.status == "on_hold") == is_held]) for is_held in (False, True))
        return Cell(
            " + ".join(filter(None, (going, held and f"{held} held"))),
            implied=all(line.id is None or line.status == "on_hold" for line in live),
            locked=bool(live) and not any(line.status in PENDING for line in live),
            tip="\n".join(f"{total([line])}: {described(line)}" for line in lines),
        )

    def put(self, store: str, item: Item, text: str) -> None:
        """Save one typed value. A blank or a zero takes the goods off the order."""
        attribute, lines = item.column.attribute, self._lines_of(store, item)
        change: dict[str, Any] = {attribute: value_text.read(item.column, text)}
        save: list[Order] = []
        delete: list[Order] = []
        if attribute in _TERMS:
            if not (save := [line.changed(**change) for line in lines if line.status in PENDING]):
                raise ValueError("Type what this store orders first.")
        else:
            live, is_typed = list(filter(_counts, lines)), bool(text and change[attribute])
            if standing := [line for line in live if line.id is None]:  # saving one would override the others
                live = [as_one(standing), *(line for line in live if line.id is not None)]
            holders = [line for line in live if getattr(line, attribute) is not None]
            if len(holders) > 1:
                raise ValueError(f"This is the sum of {len(holders)} lines. Change them under Order lines.")
            if is_typed:
                pending = [line for line in holders or live if line.status in PENDING]
                save = [(pending[0] if pending else self._new_line(store, item, lines)).changed(**change)]
                gone = next((x.number for x in lines if x.number and x.status == "cancelled"), None)
                if gone and not pending and not save[0].number:
                    self._context.said.emit(f"Order {gone} stays cancelled. This is a new line, with no number.")
            elif holders:
                save, delete = self._cleared(holders[0], item)
            if cash := next((line.amount_due for line in holders if line.amount_due), None):
                money = display.money(cash, self._data.settings.currency)
                is_off = save[0].status == "cancelled"
                self._context.said.emit(f"The {money} due on this line {'is cancelled too' if is_off else 'stays'}.")
        if save or delete:
            self._context.document.change(f"change the order of {store}", save, delete)

    def _cleared(self, line: Order, item: Item) -> tuple[list[Order], list[Order]]:
        """To save and to delete. A line is cancelled if it has a number or cash, or must keep a standing order off."""
        if item.product is None:
            rest = line.changed(**{item.column.attribute: None})
            if any(getattr(rest, name) is not None for name in DIMENSIONS):
                return [rest], []
        standing = map(pair_of, standing_on(self._data, line.ordered_for))
        if line.number or line.amount_due or (line.overrides_standing and pair_of(line) in standing):
            return [line.changed(status="cancelled")], []
        return [], [line]

    def _lines_of(self, store: str, item: Item) -> list[Order]:
        lines = self._lines.get(store, [])
        return lines if item.column.attribute in _TERMS else [line for line in lines if line.product == item.product]

    def _new_line(self, store: str, item: Item, alike: Sequence[Order]) -> Order:
        """A line that was cleared comes back, unless its whole invoice is cancelled."""
        pending = [line for line in self._lines.get(store, []) if line.status in PENDING]
        statuses = {line.order_key: line.status for line in pending if line.number}
        for line in alike if item.product else ():
            is_cleared = line.status == "cancelled" and line.kind == "delivery" and line.reason != MOVED_AWAY
            if is_cleared and (not line.number or line.order_key in statuses):
                return replace(line, status=statuses.get(line.order_key, "open"), reason=None)
        terms = {name: getattr(pending[0], name) for name in _TERMS} if pending else {}
        return Order(date=self.day, store=store, product=item.product, **terms)


class OrderCells:
    """A sheet of the book: a row for each store, or for one store a row for each item."""

    def __init__(self, book: OrderBook, items: Sequence[Item], store: str | None = None, heading: str = "") -> None:
        """With a ``store``, there is a single column, titled ``heading``."""
        self._book, self._items, self._store = book, items, store
        titles = [item.title for item in items]
        self.row_titles, self.column_titles = (book.stores, titles) if store is None else (titles, [heading])

    def cell(self, row: int, column: int) -> Cell:
        return self._book.cell(*self._at(row, column))

    def place(self, row: int, column: int) -> tuple[str, ...]:
        store, item = self._at(row, column)
        return display.day(self._book.day), store, item.title

    def put(self, row: int, column: int, text: str) -> None:
        self._book.put(*self._at(row, column), text)

    def _at(self, row: int, column: int) -> tuple[str, Item]:
        return (self._book.stores[row], self._items[column]) if self._store is None else (self._store, self._items[row])


def described(line: Order) -> str:
    """Whose a line is and how it stands, as "order F-12, on hold"."""
    whose = "standing order" if line.id is None else f"order {line.number}" if line.number else "no number"
    facts = (line.kind == "return" and "to collect", line.status != "open" and value_text.choice(line.status).lower())
    return ", ".join([whose, *(fact for fact in facts if fact)])


def _counts(line: Order) -> bool:
    return line.kind == "delivery" and line.status != "cancelled"


def _goes(line: Order) -> bool:
    return line.status not in ("cancelled", "on_hold")
