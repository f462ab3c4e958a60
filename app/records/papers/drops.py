"""Drops, each one order at one stop, and the codes by which a driver's report names them.

A code is a truncated SHA-256 digest. It lasts while the same vehicle takes the same goods for that order on that date,
whatever is renamed, retimed or put in another sequence.
"""

import base64
import datetime as dt
import hashlib
from collections import defaultdict
from decimal import Decimal
from itertools import count
from typing import NamedTuple

from app.records.dated.orders import number_key
from app.records.days.basis import by_name
from app.records.delivery import Depot, Product, Store, Vehicle
from app.records.loads import DIMENSIONS, ZERO
from app.records.quantities import spelt
from app.records.results.basis import Names
from app.records.results.plan import Plan, Trip
from app.records.results.stops import Goods

HALF_CODE = 4  # characters that stand for the order, and as many again for the vehicle and the goods


class Drop(NamedTuple):
    """The ``goods`` of one order at the stop with index ``stop`` on a ``trip``, and its ``code``."""

    code: str
    trip: Trip
    stop: int
    goods: tuple[Goods, ...]  # in a sequence that does not depend on the plan

    @property
    def store(self) -> str:
        """Its store's name."""
        return self.trip.stops[self.stop].store

    @property
    def number(self) -> str | None:
        """That of its order."""
        return self.goods[0].number

    @property
    def due(self) -> Decimal:
        """The cash to collect for it here."""
        return sum((each.amount_due or ZERO for each in self.goods), ZERO)


class Keys:
    """Turns names into the keys of their rows, as ``names`` has them. An unknown name stands for itself."""

    def __init__(self, names: Names) -> None:
        self._keys = by_name(names)

    def of(self, kind: type[Depot | Product | Store | Vehicle], name: str) -> str:
        """The key of the row of this ``kind`` that has the ``name``."""
        return self._keys.get(kind.table, {}).get(name, name)


def keys_of(plan: Plan) -> Keys:
    """For the names in a plan."""
    return Keys(plan.basis.names if plan.basis else {})


def digest(*facts: object, length: int = 16) -> str:
    """So many letters and digits that depend on all of the ``facts``, which must have a stable ``repr``."""
    return base64.b32encode(hashlib.sha256(repr(facts).encode()).digest()).decode()[:length]


def order_code(date: dt.date | None, store_key: str, number: str | None) -> str:
    """How the codes of all of an order's drops start."""
    return digest(str(date), store_key, number_key(number or ""), length=HALF_CODE)


def drops_of(plan: Plan) -> list[Drop]:
    """In the order of the trips and their stops. No two have the same code."""
    keys, found = keys_of(plan), dict[str, Drop]()

    def facts(goods: Goods) -> tuple[str, ...]:
        load = () if goods.product else (spelt(getattr(goods.load, name)) for name in DIMENSIONS)
        return goods.kind, keys.of(Product, goods.product or "").rjust(12), spelt(goods.quantity), *load

    for trip in plan.trips:
        vehicle = keys.of(Vehicle, trip.vehicle), trip.vehicle_number
        for at, stop in enumerate(trip.stops):
            for own in by_order(stop.goods):
                goods = tuple(sorted(own, key=lambda each: (facts(each), each.line or 0)))
                start, content = order_code(plan.date, keys.of(Store, stop.store), own[0].number), [*map(facts, goods)]
                codes = (start + digest(start, vehicle, content, again, length=HALF_CODE) for again in count())
                code = next(each for each in codes if each not in found)
                found[code] = Drop(code, trip, at, goods)
    return list(found.values())


def by_order(goods: tuple[Goods, ...]) -> list[list[Goods]]:
    """A stop's goods, order by order. Those with no number are one."""
    orders: dict[str, list[Goods]] = defaultdict(list)
    for each in goods:
        orders[number_key(each.number or "")].append(each)
    return [orders[key] for key in sorted(orders)]
