"""The purchasing and pricing tables. A supplier's amounts are in its own currency; a blank period is every period."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from app.records import display
from app.records.columns import Kind, column
from app.records.quantities import THOUSANDTH
from app.records.record import Record

MOST_UNITS = 10**9

_FREE = "This would make the goods free. If 1% is meant, write it with its sign."
_EVERY_PERIOD = "Blank means every period"
_FREIGHT, _FURTHER, _OTHER_PAGES = "Order and freight", "Further terms", "Allocation and pricing"
_ON_ORDERS, _LISTING = "On its orders", "As it is listed"


# A table must have this column, but a blank cell, like 0, is no bid.
_PRICE: dict[str, Any] = {"default": Decimal(0), "required": True, "aliases": ("price", "harga", "precio")}


def _thousandths(record: Record, *names: str) -> Iterator[tuple[str, str]]:
    for name in names:
        if (getattr(record, name) or 0) % THOUSANDTH:
            yield name, "A quantity can have at most three decimals."


def _triangle(record: Record, name: str) -> Iterator[tuple[str, str]]:
    """The rule that an uncertain figure runs from low through likely to high."""
    low, likely, high = (getattr(record, name + end) for end in ("_low", "", "_high"))
    owner = (getattr(record, attribute, None) for attribute in ("product", "supplier"))
    period = getattr(record, "period", None)
    where = " from ".join(filter(None, owner)) + (f" in period {period}" if period else "")
    if likely is None:
        if low is not None or high is not None:
            yield name, "A low or a high figure needs the likely one."
    elif low is not None and high is not None and low > high:
        yield f"{name}_low", f"For {where}, this is above {name}_high, which is {high}. Swap them, or correct one."
    elif low is not None and low > likely:
        yield f"{name}_low", f"For {where}, this is above the likely figure, which is {likely}."
    elif high is not None and high < likely:
        yield f"{name}_high", f"For {where}, this is below the likely figure, which is {likely}."


@dataclass(frozen=True, slots=True, kw_only=True)
class Supplier(Record):
    """Someone to buy from, with the terms that hold for a whole order."""

    table = "suppliers"
    noun = "supplier"

    name: str = column("Name", required=True, aliases=("vendor",))
    currency: str | None = column("Currency", hint="Of its prices, such as USD. Blank means the project's")
    award: str = column("Gets an order", Kind.CHOICE, "may", choices=("may", "must", "never"))
    order_cost: Decimal | None = column("Order cost", Kind.MONEY, group=_FREIGHT, hint="Once an order")
    truck_cost: Decimal | None = column("Truck cost", Kind.MONEY, group=_FREIGHT, aliases=("freight",))
    truck_capacity: int | None = column(
        "Units a truck", Kind.WHOLE, least=1, most=MOST_UNITS, group=_FREIGHT, hint="Blank: one takes all"
    )
    free_freight_from: Decimal | None = column(
        "Free freight from", Kind.MONEY, group=_FREIGHT, hint="Value of the goods"
    )
    truck_capacity_kg: Decimal | None = column("Weight a truck", Kind.NUMBER, unit="kg", above=0, group=_FURTHER)
    min_order_value: Decimal | None = column("Minimum order", Kind.MONEY, group=_FURTHER, hint="Value of the goods")
    duty: Decimal | None = column("Duty", Kind.SHARE, most=10, group=_FURTHER, hint="Counts in the cost")
    tax: Decimal | None = column("Tax", Kind.SHARE, most=1, group=_FURTHER, hint="Only printed on orders")
    address: str | None = column("Address", group=_ON_ORDERS)
    email: str | None = column("Email", group=_ON_ORDERS)
    payment_terms: str | None = column("Payment terms", group=_ON_ORDERS, hint="Such as 30 days")
    score: Decimal | None = column("Score", Kind.NUMBER, group=_OTHER_PAGES, hint="Higher is better")
    capacity: int | None = column(
        "Capacity", Kind.WHOLE, most=MOST_UNITS, group=_OTHER_PAGES, hint="Units, for Pricing"
    )
    goods_cost: Decimal | None = column(
        "Cost of the goods", Kind.MONEY, most=MOST_UNITS, group=_FURTHER, hint="A unit, for Pricing"
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class Quote(Record):
    """What one supplier asks for one product."""

    table = "quotes"
    noun = "quote"
    key = ("supplier", "product", "period", "offer")

    supplier: str = column("Supplier", Kind.NAME, required=True, refers_to=("suppliers",), aliases=("vendor",))
    product: str = column("Product", Kind.NAME, required=True, refers_to=("products",))
    unit_price: Decimal = column("Unit price", Kind.MONEY, **_PRICE)
    price_per: Decimal | None = column(
        "Price is for", Kind.NUMBER, unit="units", most=MOST_UNITS, above=0, hint="1, or such as 24 in a case"
    )
    pack_size: Decimal | None = column("Pack size", Kind.NUMBER, most=MOST_UNITS, above=0, aliases=("pack",))
    min_quantity: Decimal | None = column("Minimum", Kind.NUMBER, most=MOST_UNITS, aliases=("moq", "min", "min qty"))
    max_quantity: Decimal | None = column("Maximum", Kind.NUMBER, most=MOST_UNITS, aliases=("max", "max qty"))
    discount: str = column(
        "Kind of break", Kind.CHOICE, "all_units", choices=("all_units", "incremental"), group="Discounts"
    )
    price_at_max: Decimal | None = column(
        "Price at the maximum", Kind.MONEY, group="Discounts", hint="If it falls evenly, with no breaks"
    )
    line_discount: Decimal | None = column("Off the price", Kind.SHARE, most=1, group=_LISTING, hint="Such as 5%")
    supplier_code: str | None = column("Supplier's code", group=_LISTING)
    offer: str | None = column(
        "Offer", group=_LISTING, hint="Tells two quotes for one product apart, such as sack and bag"
    )
    lead_days: int | None = column("Lead time", Kind.WHOLE, unit="days", most=36_500, group="Dates")
    valid_from: dt.date | None = column("Valid from", Kind.DATE, group=_LISTING)
    valid_until: dt.date | None = column("Valid until", Kind.DATE, group="Dates", aliases=("expires", "expiry"))
    period: str | None = column("Period", group="Dates", hint=_EVERY_PERIOD)
    defect_rate: Decimal | None = column("Defects", Kind.SHARE, most=1, group="Quality", hint="Such as 2%")
    on_time: Decimal | None = column("On time", Kind.SHARE, most=1, group="Quality", hint="Such as 95%")
    on_time_low: Decimal | None = column("On time at worst", Kind.SHARE, most=1, group="Quality")
    on_time_high: Decimal | None = column("On time at best", Kind.SHARE, most=1, group="Quality")

    def conflicts(self) -> Iterator[tuple[str, str]]:
        yield from _thousandths(self, "pack_size", "min_quantity", "max_quantity", "price_per")
        if self.line_discount == 1:
            yield "line_discount", _FREE
        if self.valid_from and self.valid_until and self.valid_from > self.valid_until:
            yield "valid_from", "This is after valid_until, so the quote would never be valid."
        least, most = self.min_quantity, self.max_quantity
        if least is not None and most is not None and least > most:
            cause = (
                f"This is above max_quantity, which is {display.exact(most)} for {self.product} from {self.supplier}."
            )
            yield "min_quantity", f"{cause} Lower the minimum or raise the maximum."
        if self.price_at_max is not None and most is None:
            yield "price_at_max", "This needs max_quantity, the quantity at which the price is reached."
        elif self.price_at_max is not None and self.price_at_max > self.unit_price > 0:
            yield (
                "price_at_max",
                f"This is above unit_price, which is {display.exact(self.unit_price)}. A discount lowers it.",
            )
        yield from _triangle(self, "on_time")


@dataclass(frozen=True, slots=True, kw_only=True)
class PriceBreak(Record):
    """A quote's other price from some quantity on."""

    table = "price_breaks"
    noun = "price break"
    key = ("from_quantity", "supplier", "product", "period", "offer")

    supplier: str = column("Supplier", Kind.NAME, required=True, refers_to=("suppliers",), aliases=("vendor",))
    product: str = column("Product", Kind.NAME, required=True, refers_to=("products",))
    from_quantity: Decimal = column("From quantity", Kind.NUMBER, most=MOST_UNITS, required=True, aliases=("from",))
    unit_price: Decimal = column("Unit price", Kind.MONEY, **_PRICE)
    period: str | None = column("Period", hint=_EVERY_PERIOD)
    offer: str | None = column("Offer", hint="If its quote has one")

    def conflicts(self) -> Iterator[tuple[str, str]]:
        yield from _thousandths(self, "from_quantity")


@dataclass(frozen=True, slots=True, kw_only=True)
class VolumeDiscount(Record):
    """A share off all the goods of an order, once they reach some value."""

    table = "volume_discounts"
    noun = "volume discount"
    key = ("from_spend", "supplier", "period")

    supplier: str = column("Supplier", Kind.NAME, required=True, refers_to=("suppliers",), aliases=("vendor",))
    from_spend: Decimal = column("From a spend of", Kind.MONEY, required=True)
    discount: Decimal = column("Discount", Kind.SHARE, required=True, most=1, hint="Such as 5%")
    period: str | None = column("Period", hint=_EVERY_PERIOD)


@dataclass(frozen=True, slots=True, kw_only=True)
class SupplierPeriod(Record):
    """What differs about a supplier in one period."""

    table = "supplier_periods"
    noun = "exception"
    key = ("supplier", "period")

    supplier: str = column("Supplier", Kind.NAME, required=True, refers_to=("suppliers",), aliases=("vendor",))
    period: str = column("Period", required=True)
    order_cost: Decimal | None = column("Order cost", Kind.MONEY, hint="Blank keeps the usual")
    score: Decimal | None = column("Score", Kind.NUMBER, hint="Blank keeps the usual")


@dataclass(frozen=True, slots=True, kw_only=True)
class Need(Record):
    """How much of a product is wanted."""

    table = "needs"
    noun = "need"
    key = ("product", "period")

    product: str = column("Product", Kind.NAME, required=True, refers_to=("products",))
    quantity: Decimal = column("Quantity", Kind.NUMBER, most=MOST_UNITS, required=True)
    needed_by: dt.date | None = column("Needed by", Kind.DATE)
    period: str | None = column("Period", group="Over several periods", hint=_EVERY_PERIOD)
    quantity_low: Decimal | None = column("Low", Kind.NUMBER, most=MOST_UNITS, group="Over several periods")
    quantity_high: Decimal | None = column("High", Kind.NUMBER, most=MOST_UNITS, group="Over several periods")
    opening_stock: Decimal | None = column(
        "Opening stock", Kind.NUMBER, most=MOST_UNITS, group="Over several periods", hint="Before the first period"
    )
    holding_cost: Decimal | None = column(
        "Holding cost", Kind.MONEY, group="Over several periods", hint="A unit, for a period"
    )
    min_on_time: Decimal | None = column(
        "On-time floor", Kind.SHARE, most=1, group="Over several periods", hint="Such as 85%"
    )

    def conflicts(self) -> Iterator[tuple[str, str]]:
        yield from _thousandths(self, "quantity")
        yield from _triangle(self, "quantity")


@dataclass(frozen=True, slots=True, kw_only=True)
class Period(Record):
    """The day on which a period starts, and by which what is ordered for it must have come."""

    table = "periods"
    noun = "period"
    key = ("period",)

    period: str = column("Period", required=True, hint="As the needs name it")
    starts: dt.date = column("Starts", Kind.DATE, required=True)


@dataclass(frozen=True, slots=True, kw_only=True)
class PurchaseLine(Record):
    """One product of a purchase order that has been placed. Lines that share a number are one order."""

    table = "purchase_orders"
    noun = "purchase order line"
    key = ("number", "product", "offer")

    number: str = column("Number", required=True)
    supplier: str = column("Supplier", Kind.NAME, required=True, refers_to=("suppliers",), aliases=("vendor",))
    product: str = column("Product", Kind.NAME, required=True, refers_to=("products",))
    quantity: Decimal = column("Quantity", Kind.NUMBER, most=MOST_UNITS, required=True)
    date: dt.date | None = column("Ordered on", Kind.DATE)
    due: dt.date | None = column("Due", Kind.DATE)
    unit_price: Decimal | None = column("Unit price", Kind.MONEY, hint="Of one unit, after the line's discount")
    received: Decimal = column("Received", Kind.NUMBER, most=MOST_UNITS, default=Decimal(0))
    offer: str | None = column("Offer")

    @property
    def outstanding(self) -> Decimal:
        """What has yet to come."""
        return max(self.quantity - self.received, Decimal(0))

    def conflicts(self) -> Iterator[tuple[str, str]]:
        yield from _thousandths(self, "quantity", "received")


@dataclass(frozen=True, slots=True, kw_only=True)
class Rate(Record):
    """What one unit of a currency costs in the project's."""

    table = "rates"
    noun = "exchange rate"
    key = ("currency",)

    currency: str = column("Currency", required=True, hint="Its three-letter code, such as USD")
    rate: Decimal = column("Rate", Kind.NUMBER, required=True, above=0, hint="One of it, in your currency")


@dataclass(frozen=True, slots=True, kw_only=True)
class Market(Record):
    """How a store's demand falls with the price. It reaches nothing at ``max_price``."""

    table = "markets"
    noun = "market"
    key = ("store",)

    store: str = column("Store", Kind.NAME, required=True, refers_to=("stores",))
    min_price: Decimal = column("Lowest price", Kind.MONEY, required=True, most=MOST_UNITS)
    max_price: Decimal = column("Highest price", Kind.MONEY, required=True, most=MOST_UNITS, hint="Where nothing sells")
    slope: Decimal = column(
        "Slope", Kind.NUMBER, required=True, most=MOST_UNITS, hint="Units lost when the price rises by 1"
    )

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if self.min_price > self.max_price:
            yield "min_price", f"For {self.store}, this is above max_price, which is {display.exact(self.max_price)}."


@dataclass(frozen=True, slots=True, kw_only=True)
class Lane(Record):
    """A supplier that can serve a store, and what carrying and holding a unit costs in the project's currency."""

    table = "lanes"
    noun = "lane"
    key = ("supplier", "store")

    supplier: str = column("Supplier", Kind.NAME, required=True, refers_to=("suppliers",), aliases=("vendor",))
    store: str = column("Store", Kind.NAME, required=True, refers_to=("stores",))
    unit_cost: Decimal = column("Unit cost", Kind.MONEY, required=True, hint="To carry and hold one")


TABLES = (Supplier, Quote, PriceBreak, VolumeDiscount, SupplierPeriod, Need, Period, PurchaseLine, Rate, Market, Lane)
