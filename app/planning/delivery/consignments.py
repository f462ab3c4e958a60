"""Order consolidation and split deliveries: a store's orders as one consignment, or several if no vehicle has room.

Splitting is greedy and is done before the search. Each vehicle is filled by priority, and the quantity of a line that
fits is found by bisection. Loads are in m³, kg and units.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from app.planning.delivery.day import temperature_classes
from app.planning.delivery.working_hours import ANY_TIME, have_a_time_in_common
from app.records import display
from app.records.dataset import Dataset
from app.records.days.day import orders_on
from app.records.days.upkeep import details_of_line
from app.records.delivery import Product, Store
from app.records.faults import Fault, InputError
from app.records.loads import DIMENSIONS, Load, load_of
from app.records.record import fold
from app.records.results.plan import Goods, StopKey, Window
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
    """What one stop delivers: order ``lines`` for one ``store``."""

    store: Store
    lines: tuple[Line, ...]
    part: tuple[int, int] | None = None  # which of how many, if the order is split
    window: Window | None = None  # that of its lines, where no one time suits all of the store's

    @property
    def key(self) -> StopKey:
        """As that of the Stop that it becomes."""
        return self.store.name, self.window, self.part

    @property
    def goods(self) -> tuple[Goods, ...]:
        """The goods of each line, in the lines' order."""
        return tuple(line.goods for line in self.lines)

    @property
    def load(self) -> Load:
        """The sum over its lines."""
        return sum((line.goods.load for line in self.lines), Load())


def consignments_on(data: Dataset, date: dt.date) -> list[Consignment]:
    """One for each store with orders that day, sorted by name so that the order of rows cannot change a plan."""
    products: dict[str | None, Product] = {product.name: product for product in data[Product]}
    classes = temperature_classes(data)
    lines: dict[str, list[Line]] = defaultdict(list)
    for order in orders_on(data, date):
        product = products.get(order.product)
        cold = classes[fold(product.temperature_class)] if product and product.temperature_class else None
        load, details = load_of(order, product), details_of_line(order)
        goods = Goods(product=order.product, quantity=order.quantity, load=load, temperature_class=cold, **details)
        lines[order.store].append(Line(goods, order.priority, order.ready_at, (order.earliest, order.latest)))
    stores = {store.name: store for store in data[Store]}
    whole = (Consignment(stores[name], tuple(sorted(lines[name], key=_in_order))) for name in sorted(lines))
    consignments = [part for each in whole for part in _by_window(each)]
    refuse_too_many(len(consignments))
    return consignments


def _by_window(whole: Consignment) -> list[Consignment]:
    """If no time suits all its lines, those with the same window are a stop of their own."""
    windows = sorted({line.window for line in whole.lines}, key=lambda window: [each or 0 for each in window])
    if len(windows) == 1 or have_a_time_in_common(whole.store, windows):
        return [whole]
    return [replace(whole, lines=tuple(x for x in whole.lines if x.window == own), window=own) for own in windows]


def refuse_too_many(stops: int) -> None:
    """Raise InputError if this number of stops is more than a day may have."""
    if stops > MOST_VISITS:
        many, most = display.exact(stops), display.exact(MOST_VISITS)
        message = f"This day has {many} stops, and the limit is {most}. Plan it in parts, as by depot."
        raise InputError(Fault(message, "orders"))


HasRoom = Callable[[int, Sequence[Line]], bool]  # whether a type of vehicle holds these lines on one trip


def split(
    whole: Consignment, types: Sequence[int], trips_left: list[int], has_room: HasRoom
) -> tuple[list[Consignment], Consignment | None]:
    """Fill the roomiest vehicles until one holds the rest. Also returns what is left over when their trips run out.

    ``types`` are the types of vehicle that can call at the store, cheapest first. ``trips_left`` is by type, and is
    counted down. ``has_room`` says whether a type takes some lines on one trip. Lines of which no vehicle takes even
    one item make a part of their own.
    """
    fitting = [
        any(has_room(each, [_portion(line, min(line.goods.quantity, Decimal(1)))]) for each in types)
        for line in whole.lines
    ]
    rest = [line for line, fits in zip(whole.lines, fitting, strict=True) if fits]
    parts = []
    while rest and (free := [each for each in types if trips_left[each]]):
        if any(has_room(each, rest) for each in free):
            parts.append(rest)
            rest = []
            break
        fillings = {each: _fill(each, rest, has_room) for each in free}
        roomiest = max(free, key=lambda each: _share(fillings[each][0], whole.load))
        if not fillings[roomiest][0]:
            break
        trips_left[roomiest] -= 1
        taken, rest = fillings[roomiest]
        parts.append(taken)
        refuse_too_many(len(parts))
    if too_large := [line for line, fits in zip(whole.lines, fitting, strict=True) if not fits]:
        parts.append(too_large)
    total = len(parts) + bool(rest)
    numbered = [
        replace(whole, lines=tuple(lines), part=(n, total) if total > 1 else None) for n, lines in enumerate(parts, 1)
    ]
    return numbered, replace(whole, lines=tuple(rest), part=(total, total) if total > 1 else None) if rest else None


def _fill(vehicle: int, lines: Sequence[Line], has_room: HasRoom) -> tuple[list[Line], list[Line]]:
    """Load as much of each line as fits, urgent lines first. Returns what is taken and what is left."""
    taken: list[Line] = []
    left: list[Line] = []
    for line in sorted(lines, key=lambda line: -line.priority):
        if has_room(vehicle, [*taken, line]):
            taken.append(line)
            continue
        fits, too_many = 0, int(line.goods.quantity) + 1
        while too_many - fits > 1:
            middle = (fits + too_many) // 2
            fits, too_many = (
                (middle, too_many) if has_room(vehicle, [*taken, _portion(line, Decimal(middle))]) else (fits, middle)
            )
        part = _portion(line, Decimal(fits))
        taken += [part] if fits else []
        load = Load(*(getattr(line.goods.load, name) - getattr(part.goods.load, name) for name in DIMENSIONS))
        rest = replace(line.goods, quantity=line.goods.quantity - fits, load=load, amount_due=None, is_continued=True)
        left.append(line._replace(goods=rest) if fits else line)
    return taken, left


def _portion(line: Line, quantity: Decimal) -> Line:
    goods = line.goods
    if quantity == goods.quantity:
        return line
    load = Load(*(getattr(goods.load, name) * quantity / goods.quantity for name in DIMENSIONS))
    return line._replace(goods=replace(goods, quantity=quantity, load=load))


def _share(lines: Sequence[Line], whole: Load) -> Decimal:
    load = sum((line.goods.load for line in lines), Load())
    return sum((getattr(load, name) / getattr(whole, name) for name in DIMENSIONS if getattr(whole, name)), Decimal(0))


def _in_order(line: Line) -> tuple[str, Decimal, str]:
    goods = line.goods
    return goods.product or "", goods.quantity, repr((goods.load, goods.number, line[1:]))
