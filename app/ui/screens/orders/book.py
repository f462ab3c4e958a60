"""The view model of a day's orders: order lines pivoted to a value for each store and item."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from app.records.columns import Column
from app.records.dated.orders import Order
from app.records.delivery import Product, Store, Vehicle
from app.records.loads import DIMENSIONS, Load, load_of
from app.records.record import column_of
from app.ui.common import value_text
from app.ui.core.document import Document
from app.ui.widgets.sheet import Cell

_TERMS = ("priority", "ready_at")  # these are set for all of a store's lines together


@dataclass(frozen=True, slots=True)
class Item:
    """Something to type for a store: a product's quantity, a load with no product, or a term of the whole order."""

    title: str
    column: Column
    product: str | None = None


class OrderBook:
    """The pivot of one snapshot, made anew after each change. ``put`` turns a typed cell back into order lines."""

    def __init__(self, document: Document, day: dt.date) -> None:
        self._document, self.day = document, day
        data = document.data
        self._products = {product.name: product for product in data[Product]}
        self._lines: dict[str, list[Order]] = defaultdict(list)
        self.orders = tuple(order for order in data[Order] if order.date == day)
        for order in self.orders:
            self._lines[order.store].append(order)
        self.stores = [store.name for store in data[Store]]
        self.products = [Item(name, column_of(Order, "quantity"), name) for name in self._products]
        self.terms = [Item(column_of(Order, name).label, column_of(Order, name)) for name in _TERMS]
        # Loads with no product are asked for in what the vehicles are limited by, and in what is typed already.
        loose = [order for order in self.orders if order.product is None]
        used = [n for n in DIMENSIONS if any(getattr(row, n) is not None for row in (*data[Vehicle], *loose))]
        noun = "Other goods" if self._products else "Goods"
        self.loads = [Item(f"{noun}, {DIMENSIONS[name]}", column_of(Order, name)) for name in used or DIMENSIONS]

    @property
    def stores_with_orders(self) -> int:
        return len(self._lines)

    def load(self, store: str) -> Load | None:
        """All that a store has ordered, or None if it has no order."""
        lines = self._lines.get(store, ())
        loads = [load_of(line, self._products.get(line.product or "")) for line in lines]
        return sum(loads, Load()) if loads else None

    def cell(self, store: str, item: Item) -> Cell:
        values = [getattr(line, item.column.attribute) for line in self._lines_of(store, item)]
        values = [value for value in values if value is not None]
        if item.column.attribute in _TERMS:
            value = max(values, default=None)
            return Cell("" if value == item.column.default else value_text.typed(item.column, value))
        return Cell(value_text.typed(item.column, sum(values, Decimal(0))) if values else "")

    def put(self, store: str, item: Item, text: str) -> None:
        """Save one typed value. A blank or a zero takes the goods off the order."""
        attribute, lines = item.column.attribute, self._lines_of(store, item)
        change: dict[str, Any] = {attribute: value_text.read(item.column, text)}
        what = f"change the order of {store}"
        if attribute in _TERMS:
            if not lines:
                raise ValueError("Type what this store orders first.")
            self._document.change(what, [replace(line, **change) for line in lines])
        elif text and change[attribute]:
            holders = [line for line in lines if getattr(line, attribute) is not None] or lines[:1]
            if len(holders) > 1:
                raise ValueError(f"This is the sum of {len(holders)} lines. Change them under Order lines.")
            self._document.change(what, [(holders[0] if holders else self._new_line(store, item)).changed(**change)])
        elif lines:
            change[attribute] = None
            rest = [] if item.product else [replace(line, **change) for line in lines]
            kept = {line.id: line for line in rest if any(getattr(line, name) is not None for name in DIMENSIONS)}
            self._document.change(what, kept.values(), [line for line in lines if line.id not in kept])

    def _lines_of(self, store: str, item: Item) -> list[Order]:
        lines = self._lines.get(store, [])
        return lines if item.column.attribute in _TERMS else [line for line in lines if line.product == item.product]

    def _new_line(self, store: str, item: Item) -> Order:
        lines = self._lines.get(store, [])
        terms = {name: getattr(lines[0], name) for name in _TERMS} if lines else {}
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
        return value_text.day(self._book.day), store, item.title

    def put(self, row: int, column: int, text: str) -> None:
        self._book.put(*self._at(row, column), text)

    def _at(self, row: int, column: int) -> tuple[str, Item]:
        return (self._book.stores[row], self._items[column]) if self._store is None else (self._store, self._items[row])
