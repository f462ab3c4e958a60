"""Order lines and standing orders. Lines that share a number are one order, such as an invoice."""

import datetime as dt
import string
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Self

from app.records.columns import LARGEST_NUMBER, UNSEEN, Kind, column
from app.records.record import Record
from app.records.weekdays import Weekdays

PENDING = ("open", "on_hold")  # the statuses of lines that are still to go
DONE = ("delivered", "failed")  # and of those that have been out
STATUSES = (*PENDING, "cancelled", *DONE)
TOTALS = ("volume_m3", "weight_kg", "units")

_OWN_LOAD = "Load of its own"
_LOWER = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)
_DECIMALS_OF_A_SHARE = 9


@dataclass(frozen=True, slots=True, kw_only=True)
class Order(Record):
    """One line of a store's order. A load given here is the line's total, and replaces the product's.

    The cash due on an order is the sum of its lines'.
    """

    table = "orders"
    noun = "order line"
    key = ()

    date: dt.date = column("Date", Kind.DATE, required=True)
    store: str = column("Store", Kind.NAME, required=True, refers_to=("stores",))
    product: str | None = column("Product", Kind.NAME, refers_to=("products",))
    quantity: Decimal = column("Quantity", Kind.NUMBER, Decimal(1))
    volume_m3: Decimal | None = column("Total volume", Kind.NUMBER, unit="m³", group=_OWN_LOAD)
    weight_kg: Decimal | None = column("Total weight", Kind.NUMBER, unit="kg", group=_OWN_LOAD)
    units: Decimal | None = column("Total units", Kind.NUMBER, group=_OWN_LOAD)
    priority: int = column("Priority", Kind.WHOLE, 0, least=None, hint="Higher goes first when the fleet is short")
    ready_at: float | None = column("Ready at", Kind.CLOCK, hint="Its trip leaves no earlier")
    number: str | None = column("Order number", group="The order", hint="Lines with one number are one order")
    status: str = column("Status", Kind.CHOICE, "open", choices=STATUSES, group="The order")
    kind: str = column("Kind", Kind.CHOICE, "delivery", choices=("delivery", "return"), group="The order")
    note: str | None = column("Note", group="The order", hint="Printed for the driver")
    amount_due: Decimal | None = column("Cash due", Kind.MONEY, group="The order", hint="For the driver to collect")
    earliest: float | None = column("Not before", Kind.CLOCK, group="When")
    latest: float | None = column("Not after", Kind.CLOCK, group="When")
    last_date: dt.date | None = column("May wait until", Kind.DATE, group="When")
    delivered_quantity: Decimal | None = column("Quantity delivered", Kind.NUMBER, group="Afterwards")
    amount_received: Decimal | None = column("Cash received", Kind.MONEY, group="Afterwards")
    reason: str | None = column("Reason", group="Afterwards", hint="Why it failed or fell short")
    moved_from: dt.date | None = column("Moved on from", Kind.DATE, group=UNSEEN)  # a day that was closed
    first_date: dt.date | None = column("Ordered for", Kind.DATE, group=UNSEEN)  # if a week's plan has let it wait

    @property
    def order_key(self) -> Hashable:
        """What the lines of one order share. With no number, a store's lines of a day are one order."""
        return number_key(self.number) if self.number else (self.date, self.store)

    @property
    def ordered_for(self) -> dt.date:
        """Its date as it was given, before a week's plan let it wait."""
        return self.first_date or self.date

    @property
    def is_for_something(self) -> bool:
        """Whether it has a quantity or a load."""
        return bool(self.quantity or self.volume_m3 or self.weight_kg or self.units)

    @property
    def overrides_standing(self) -> bool:
        """Whether it takes the place of a standing order for its store and product, on the day it is ordered for."""
        return not self.moved_from and self.kind == "delivery"

    def changed(self, **fields: Any) -> Self:
        """With a new quantity, the line's own totals change in proportion, unless they are given too.

        A new date is then the one that it is ordered for.
        """
        anew: dict[str, Any] = {"first_date": None} if fields.get("date", self.date) != self.date else {}
        return replace(self, **anew | fields | _in_proportion(self, fields))

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if self.first_date and self.first_date > self.date:
            yield "first_date", "This is after the order's date."
        if self.last_date and self.last_date < self.date:
            yield "last_date", "This is before the order's date."
        if self.delivered_quantity is not None and self.delivered_quantity > self.quantity:
            yield "delivered_quantity", "This is more than the quantity ordered."


@dataclass(frozen=True, slots=True, kw_only=True)
class StandingOrder(Record):
    """A line that a store gets on some days of every week, unless the day has its own for that product."""

    table = "standing_orders"
    noun = "standing order"
    key = ()
    batch = ("store", "product")

    store: str = column("Store", Kind.NAME, required=True, refers_to=("stores",))
    days: Weekdays = column("Days", Kind.DAYS, (), hint="Such as Mon-Fri or Mon; Thu. Blank is every day")
    product: str | None = column("Product", Kind.NAME, refers_to=("products",))
    quantity: Decimal = column("Quantity", Kind.NUMBER, Decimal(1))
    volume_m3: Decimal | None = column("Total volume", Kind.NUMBER, unit="m³", group=_OWN_LOAD)
    weight_kg: Decimal | None = column("Total weight", Kind.NUMBER, unit="kg", group=_OWN_LOAD)
    units: Decimal | None = column("Total units", Kind.NUMBER, group=_OWN_LOAD)
    from_date: dt.date | None = column("From", Kind.DATE, group="Period")
    until_date: dt.date | None = column("Until", Kind.DATE, group="Period")

    def holds_on(self, date: dt.date) -> bool:
        """Whether the date is one of its days, within its period."""
        is_in_period = (self.from_date or date) <= date <= (self.until_date or date)
        return is_in_period and (not self.days or date.weekday() in self.days)

    def line_on(self, date: dt.date) -> Order:
        """The order line that it stands for. It has no id until it is saved, and so overrides this."""
        totals = {name: getattr(self, name) for name in TOTALS}
        return Order(date=date, store=self.store, product=self.product, quantity=self.quantity, **totals)

    def changed(self, **fields: Any) -> Self:
        """As for an order line."""
        return replace(self, **fields | _in_proportion(self, fields))

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if self.from_date and self.until_date and self.until_date < self.from_date:
            yield "until_date", "This is before from_date."


def number_key(number: str) -> str:
    """The form in which order numbers are compared, as SQL can too. Spreadsheets turn 007 into 7."""
    return number.translate(_LOWER).lstrip("0")


def order_name(store: str, number: str | None) -> str:
    """What a message calls an order: "F-12 (Elm Grocer)", or with no number its store."""
    return f"{number} ({store})" if number else store


def _in_proportion(line: Order | StandingOrder, fields: dict[str, Any]) -> dict[str, Any]:
    quantity = fields.get("quantity", line.quantity)
    if quantity == line.quantity:
        return {}
    totals = {name: total for name in TOTALS if fields.get(name) is None and (total := getattr(line, name))}
    if not line.quantity or not quantity:  # there is no proportion to nothing, so the product's load holds again
        return dict.fromkeys(totals)
    scaled = {
        name: min(total * quantity / line.quantity, Decimal(LARGEST_NUMBER + 1)) for name, total in totals.items()
    }
    return {
        name: min(total, round(total, _DECIMALS_OF_A_SHARE), key=lambda x: len(f"{x:f}"))
        for name, total in scaled.items()
    }
