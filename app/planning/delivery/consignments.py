"""Order consolidation: a store's orders of a day as one consignment, or several if no one time suits them all.

Loads are in m³, kg and units.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from app.planning.delivery.day import temperature_classes
from app.planning.delivery.working_hours import ANY_TIME, Timetable
from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.day import orders_on
from app.records.days.upkeep import details_of_line
from app.records.delivery import Product, Store
from app.records.faults import Fault, InputError
from app.records.loads import Load, load_of
from app.records.record import fold
from app.records.results.stops import Goods, StopKey, Window, total_load
from solvers.routing.problem import MOST_VISITS


class Line(NamedTuple):
    """An order line's ``goods``, its ``priority`` (higher goes first), ``ready_at``, and its own ``window``.

    Times are minutes from midnight.
    """

    goods: Goods
    priority: int = 0
    ready_at: float | None = None
    window: Window = ANY_TIME


@dataclass(frozen=True, slots=True)
class Consignment:
    """What one stop delivers and collects: order ``lines`` for one ``store``."""

    store: Store
    lines: tuple[Line, ...]
    part: tuple[int, int] | None = None  # which of how many, if the order is split
    window: Window | None = None  # that of its lines, where no one time suits all of the store's
    gone: int = 0  # as a Stop's
    is_rest: bool = False  # of a split order of which some has left

    @property
    def key(self) -> StopKey:
        """As that of the Stop that it becomes."""
        return self.store.name, self.gone or self.window, self.part

    @property
    def goods(self) -> tuple[Goods, ...]:
        """The goods of each line, in the lines' order."""
        return tuple(line.goods for line in self.lines)

    @property
    def load(self) -> Load:
        """What it delivers."""
        return total_load(self.goods)


def consignments_on(data: Dataset, date: dt.date) -> list[Consignment]:
    """One for each store with orders that day, sorted by name so that the order of rows cannot change a plan."""
    lines: dict[str, list[Order]] = defaultdict(list)
    for order in orders_on(data, date):
        lines[order.store].append(order)
    consignments = [each for own in consignments_of(data, date, map(lines.__getitem__, sorted(lines))) for each in own]
    refuse_too_many(len(consignments))
    return consignments


def consignments_of(data: Dataset, date: dt.date, stops: Iterable[Sequence[Order]]) -> list[list[Consignment]]:
    """For each of the ``stops``, which are lines of one store, its consignments on that date."""
    products: dict[str | None, Product] = {product.name: product for product in data[Product]}
    stores, classes = {store.name: store for store in data[Store]}, temperature_classes(data)
    timetable = Timetable(data, date)

    def line_of(order: Order) -> Line:
        product = products.get(order.product)
        cold = classes[fold(product.temperature_class)] if product and product.temperature_class else None
        load, details = load_of(order, product), details_of_line(order)
        goods = Goods(product=order.product, quantity=order.quantity, load=load, temperature_class=cold, **details)
        return Line(goods, order.priority, order.ready_at, (order.earliest, order.latest))

    whole = (Consignment(stores[own[0].store], tuple(sorted(map(line_of, own), key=_in_order))) for own in stops)
    return [_by_window(each, timetable) for each in whole]


def _by_window(whole: Consignment, timetable: Timetable) -> list[Consignment]:
    """If no time suits all its lines, those with the same window are a stop of their own."""
    windows = sorted({line.window for line in whole.lines}, key=lambda window: [each or 0 for each in window])
    if len(windows) == 1 or timetable.suits_all(whole.store, windows):
        return [whole]
    return [replace(whole, lines=tuple(x for x in whole.lines if x.window == own), window=own) for own in windows]


def refuse_too_many(stops: int) -> None:
    """Raise InputError if this number of stops is more than a day may have."""
    if stops > MOST_VISITS:
        many, most = display.exact(stops), display.exact(MOST_VISITS)
        message = f"This day has {many} stops, and the limit is {most}. Plan it in parts, as by depot."
        raise InputError(Fault(message, "orders"))


def _in_order(line: Line) -> tuple[bool, str, Decimal, str]:
    goods = line.goods
    return goods.is_return, goods.product or "", goods.quantity, repr((goods.load, goods.number, line[1:]))
