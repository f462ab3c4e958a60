"""The calls of a plan and their goods: on a trip, with a courier, or not planned. Times are as in ``plan``."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from operator import attrgetter
from typing import Literal

from app.records.dated.orders import Order, number_key
from app.records.loads import DIMENSIONS, ZERO, Load

Reason = Literal["unreachable", "no_vehicle", "too_large", "window", "fleet_full", "left_off"]  # the last by hand


@dataclass(frozen=True, slots=True, kw_only=True)
class Goods:
    """An order line, or the part of one that a stop delivers.

    ``product`` is None for an order that names none. ``load`` is that of the whole ``quantity``. ``temperature_class``
    is None for goods that need no cold space.
    """

    product: str | None
    quantity: Decimal
    load: Load
    temperature_class: str | None = None
    line: int | None = None  # the order line's id; None for a standing order's
    number: str | None = None  # of its order
    kind: str = "delivery"  # or "return"
    note: str | None = None
    amount_due: Decimal | None = None  # the line's cash, which is collected with its first part
    is_continued: bool = False  # an earlier part of the line is on another stop

    @property
    def is_return(self) -> bool:
        """Whether it is collected at the store."""
        return self.kind == "return"


def goods_key(store: str, each: Goods | Order) -> Hashable:
    """What a plan's goods for a ``store`` share with their order line, even once an import has replaced that."""
    return store, number_key(each.number or ""), each.product, each.kind


def total_load(goods: Iterable[Goods], *, returns: bool = False) -> Load:
    """The load of those that are delivered, or with ``returns`` of those that are collected."""
    loads = [each.load for each in goods if each.is_return == returns]
    return Load(*(sum(map(attrgetter(name), loads), ZERO) for name in DIMENSIONS))


Window = tuple[float | None, float | None]  # an order's own earliest and latest
StopKey = tuple[str, Window | int | None, tuple[int, int] | None]  # what tells a stop from the others of its day


@dataclass(frozen=True, slots=True, kw_only=True)
class Consigned:
    """The ``goods`` that one call at a ``store`` delivers and collects, whoever makes it."""

    store: str
    goods: tuple[Goods, ...] = ()
    part: tuple[int, int] | None = None  # (2, 3) for the second of three parts of a split order
    window: Window | None = None  # its orders' own, where no one time suits all of the store's
    locked: bool = False  # a calculation leaves it on its vehicle, with the courier, or off the plan
    gone: int = 0  # once its trip has left: which of the day's stops that have, from 1

    @property
    def key(self) -> StopKey:
        """Its store, window and part. Once it has left, it is another stop than any that is still to go."""
        return self.store, self.gone or self.window, self.part

    @property
    def numbers(self) -> tuple[str, ...]:
        """Those of its orders, each once."""
        return tuple(sorted({goods.number for goods in self.goods if goods.number}))

    @property
    def order_notes(self) -> tuple[str, ...]:
        """Those of its orders, each once."""
        return tuple(dict.fromkeys(goods.note for goods in self.goods if goods.note))

    @property
    def amount_due(self) -> Decimal:
        """The cash to collect."""
        return sum((goods.amount_due or ZERO for goods in self.goods), ZERO)

    @property
    def collected(self) -> Load:
        """What is taken on."""
        return total_load(self.goods, returns=True)


@dataclass(frozen=True, slots=True, kw_only=True)
class Served(Consigned):
    """One that somebody makes. ``address``, ``notes``, ``contact`` and ``phone`` are the store's."""

    address: str | None = None
    notes: str | None = None
    contact: str | None = None
    phone: str | None = None

    @property
    def load(self) -> Load:
        """What is delivered."""
        return total_load(self.goods)


@dataclass(frozen=True, slots=True, kw_only=True)
class Handover(Served):
    """A stop that is left to a courier, at this ``cost``."""

    cost: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Stop(Served):
    """A call on a trip. The vehicle ``arrives``, ``starts`` to unload and ``leaves``.

    ``opens`` and ``closes`` are the time window that it is served in, with None for no limit.
    """

    km: float  # from the place before
    arrives: float
    starts: float  # unloading, after any wait
    leaves: float
    earliest: float  # arrival in the fastest traffic
    latest: float  # arrival in the slowest
    opens: float | None = None
    closes: float | None = None
    hours: tuple[Window, ...] = ()  # all its time windows, if it has several
    satisfaction: float | None = None  # 0 to 1; None if no store of the day has a curve

    @property
    def waits(self) -> float:
        """The minutes from arrival to the start of unloading."""
        return self.starts - self.arrives

    @property
    def is_late(self) -> bool:
        """Whether unloading starts after the store closes."""
        return self.closes is not None and self.starts > self.closes + 1e-6

    @property
    def may_miss_closing(self) -> bool:
        """Whether arrival in the slowest traffic is after the store closes."""
        return self.closes is not None and self.latest > self.closes + 1e-6


@dataclass(frozen=True, slots=True, kw_only=True)
class Unplanned(Consigned):
    """A ``load`` that nobody delivers, and the ``reason``."""

    reason: Reason
    message: str  # the figure that shows it
    advice: str  # what would help
    load: Load
    another_trip: str | None = None  # the name of a vehicle that would deliver it, if it might make one more trip
