"""The account of a closed day: what came of each order, each driver's cash, and how to take the closing back.

It is saved in project files, so a new field needs a default.
"""

import datetime as dt
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

from app.records.loads import ZERO

Outcome = Literal["delivered", "short", "failed", "not_planned"]
OUTCOMES: dict[Outcome, str] = {
    "delivered": "Delivered",
    "short": "Short",
    "failed": "Failed",
    "not_planned": "Not planned",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Settled:
    """One order. ``vehicle`` is the label of the one that was to collect its cash, and ``driver`` who drove that."""

    store: str
    number: str | None
    outcome: Outcome
    vehicle: str = ""
    driver: str = ""
    reason: str = ""
    due: Decimal = ZERO
    received: Decimal = ZERO
    moved_to: dt.date | None = None  # where what was not delivered went
    moved_cash: Decimal = ZERO  # what is to be collected then

    @property
    def owing(self) -> Decimal:
        """The cash that is neither received nor moved on. It is negative if too much was paid."""
        return self.due - self.received - self.moved_cash


class Takings(NamedTuple):
    """The ``orders`` of one ``vehicle``, how many of them ``went_wrong``, and their cash, as in Settled."""

    vehicle: str
    driver: str
    orders: int
    went_wrong: int
    due: Decimal
    received: Decimal
    moved_cash: Decimal
    owing: Decimal


class StoreDay(NamedTuple):
    """A store by its id: its share of the day's ``cost``, its ``orders`` on trips, and those that ``failed``."""

    store: int
    cost: Decimal
    orders: int
    failed: int


class LineBefore(NamedTuple):
    """What the closing changed of an order line. ``totals`` names those that it wrote in from the product."""

    id: int
    status: str
    delivered_quantity: Decimal | None
    amount_received: Decimal | None
    reason: str | None
    totals: tuple[str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Trail:
    """All that closing did to the tables, by the ids of their rows."""

    changed: tuple[LineBefore, ...] = ()
    standing: tuple[int, ...] = ()  # lines that it made of standing orders
    moved: tuple[tuple[int, dt.date, Decimal], ...] = ()  # lines that it made on later days, with date and quantity
    stock: tuple[tuple[int, Decimal], ...] = ()  # by product, how much it took

    @property
    def settled(self) -> frozenset[int]:
        """The ids of the day's lines that it dealt with."""
        return frozenset((*self.standing, *(each.id for each in self.changed)))

    def __add__(self, other: "Trail") -> "Trail":
        return Trail(**{name: getattr(self, name) + getattr(other, name) for name in self.__dataclass_fields__})


@dataclass(frozen=True, slots=True, kw_only=True)
class Account:
    """The ``orders`` of a closed ``date``, and the ``cost`` and ``km`` of its plan. Money is in ``currency``."""

    date: dt.date
    currency: str | None
    cost: Decimal
    km: float
    orders: tuple[Settled, ...]
    stores: tuple[StoreDay, ...] = ()
    trail: Trail = Trail()

    @property
    def counts(self) -> dict[Outcome, int]:
        """How many orders had each outcome."""
        found = Counter(order.outcome for order in self.orders)
        return {outcome: found[outcome] for outcome in OUTCOMES}

    @property
    def received(self) -> Decimal:
        """All the cash that came in."""
        return sum((order.received for order in self.orders), ZERO)

    @property
    def takings(self) -> list[Takings]:
        """Those of each vehicle, in the plan's order, and under a blank one those of orders delivered off the plan."""
        groups: dict[tuple[str, str], list[Settled]] = {}
        for order in self.orders:
            if order.outcome != "not_planned":
                groups.setdefault((order.vehicle, order.driver), []).append(order)
        return [
            Takings(
                *who,
                len(own),
                sum(order.outcome != "delivered" for order in own),
                *(sum((getattr(order, name) for order in own), ZERO) for name in Takings._fields[4:]),
            )
            for who, own in groups.items()
        ]

    @property
    def exceptions(self) -> list[Settled]:
        """The orders that were not delivered whole, or whose cash is not as it should be."""
        return [order for order in self.orders if order.outcome != "delivered" or order.owing]
