"""One period's quotes as the solvers' terms and offers, with those that are passed over and why."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal
from operator import attrgetter
from statistics import median

from app.planning.purchasing.periods import in_period
from app.records import display, notation
from app.records.dataset import Dataset
from app.records.faults import Fault, InputError
from app.records.purchasing import Need, PriceBreak, Quote, Rate, Supplier, SupplierPeriod, VolumeDiscount
from app.records.record import fold
from solvers.sourcing import Offer, Terms

MOST_QUOTES = 20_000  # in one calculation

_ZERO = Decimal(0)
_ODD = 5  # times the others' price
_LARGEST_AMOUNT = 10**14  # beyond which floats lose whole units of money
_PAIR = attrgetter("supplier", "product")


class Book:
    """The quotes for these products, or else for those needed in the period."""

    def __init__(self, data: Dataset, period: str | None, date: dt.date, products: Collection[str] = ()) -> None:
        self.data, self.period, self.date = data, period, date
        self.needs = {need.product: need for need in in_period(data[Need], period, attrgetter("product"))}
        self.suppliers = {supplier.name: supplier for supplier in data[Supplier]}
        self._exceptions = {
            row.supplier: row for row in in_period(data[SupplierPeriod], period, attrgetter("supplier"))
        }
        self._rates = {fold(rate.currency): rate.rate for rate in data[Rate]}
        self._breaks: dict[tuple[str, str], list[PriceBreak]] = defaultdict(list)
        for step in in_period(data[PriceBreak], period, attrgetter("supplier", "product", "from_quantity")):
            self._breaks[_PAIR(step)].append(step)
        self._discounts: dict[str, list[VolumeDiscount]] = defaultdict(list)
        for tier in in_period(data[VolumeDiscount], period, attrgetter("supplier", "from_spend")):
            self._discounts[tier.supplier].append(tier)
        wanted = set(products or self.needs)
        quotes = [quote for quote in in_period(data[Quote], period, _PAIR) if quote.product in wanted]
        refuse_many(len(quotes))
        self.passed_over = {quote: reason for quote in quotes if (reason := self._objection(quote))}
        self.quotes = [quote for quote in quotes if quote not in self.passed_over]

    def rate(self, name: str) -> Decimal | None:
        """What a unit of the named supplier's currency costs in the project's; None if no rate is given."""
        currency = fold(self.suppliers[name].currency or "")
        return Decimal(1) if currency in ("", fold(self.data.settings.currency or "")) else self._rates.get(currency)

    def currency(self, name: str) -> str | None:
        return self.suppliers[name].currency or self.data.settings.currency

    def refuse_missing_rates(self, names: Iterable[str]) -> None:
        """Raise InputError for each of these suppliers whose currency has no exchange rate."""
        own = self.data.settings.currency
        other_way = "" if own else ", or make it the project's currency in the settings"
        faults = [
            supplier.fault(
                "currency",
                f"{supplier.name} quotes in {supplier.currency}, which has no exchange rate. Add to the rates what "
                f"one {supplier.currency} costs in {own or 'your currency'}{other_way}.",
            )
            for supplier in (self.suppliers[name] for name in dict.fromkeys(names) if self.rate(name) is None)
        ]
        if faults:
            raise InputError(faults)

    def terms(self, name: str) -> Terms:
        supplier = self.suppliers[name]
        return Terms(
            rate=self.rate(name) or Decimal(1),
            order_cost=self.in_force(name, "order_cost"),
            truck_cost=supplier.truck_cost or _ZERO,
            truck_capacity=supplier.truck_capacity,
            free_freight_from=supplier.free_freight_from,
            volume_discounts=tuple((tier.from_spend, tier.discount) for tier in self._discounts[name]),
        )

    def in_force(self, name: str, attribute: str) -> Decimal:
        """A supplier's order cost or score in this period."""
        own: Decimal | None = getattr(self._exceptions.get(name), attribute, None)
        return getattr(self.suppliers[name], attribute) or _ZERO if own is None else own

    def offer(self, quote: Quote, supplier: int, product: int) -> Offer:
        """The quote with this period's breaks. ``supplier`` and ``product`` are its numbers in the problem."""
        breaks = self._breaks[_PAIR(quote)]
        if breaks and quote.price_at_max is not None:
            message = f"{quote.supplier} also has price breaks for {quote.product}. Keep either those or this."
            raise InputError(quote.fault("price_at_max", message))
        return offer_of(quote, breaks, supplier, product)

    def refuse_large(self, quote: Quote, units: int) -> None:
        """Raise InputError if an order of that many units is too large to price in floats."""
        dearest = max([quote.unit_price, *(step.unit_price for step in self._breaks[_PAIR(quote)])])
        rate = max(self.rate(quote.supplier) or _ZERO, Decimal(1))
        if dearest * rate * max(units, quote.min_quantity or 1, quote.pack_size or 1) > _LARGEST_AMOUNT:
            message = f"An order of {quote.product} at this price passes the limit of {display.exact(_LARGEST_AMOUNT)}."
            raise InputError(quote.fault("unit_price", message))

    def notes(self) -> list[str]:
        """A sentence for each quote that is passed over."""
        return [f"{quote.supplier}, {quote.product}: {reason}." for quote, reason in self.passed_over.items()]

    def warnings(self) -> Iterator[str]:
        """Prices that look mistyped, and breaks that have no quote."""
        by_product: dict[str, dict[Quote, Decimal]] = defaultdict(dict)
        for quote in self.quotes:
            if rate := self.rate(quote.supplier):
                by_product[quote.product][quote] = quote.unit_price * rate
            for step in self._breaks[_PAIR(quote)]:
                if step.unit_price > _ODD * quote.unit_price > 0:
                    yield _odd(step, step.unit_price / quote.unit_price, "its usual price")
        for prices in by_product.values():
            lowest = min(prices.values())
            for quote, price in prices.items():
                others = [other for each, other in prices.items() if each is not quote] if price > _ODD * lowest else []
                if others and price > _ODD * median(others) > 0:
                    yield _odd(quote, price / median(others), "the others'")
        quoted = set(map(_PAIR, self.data[Quote]))
        for step in (steps[0] for pair, steps in self._breaks.items() if steps and pair not in quoted):
            yield f"{step.supplier} has a price break for {step.product} but no quote, so the break is not used."

    def _objection(self, quote: Quote) -> str:
        need = self.needs.get(quote.product)
        if quote.valid_until and quote.valid_until < self.date:
            return f"it expired on {notation.current().short_date(quote.valid_until)}"
        if need and need.needed_by and (late := (quote.lead_days or 0) - (need.needed_by - self.date).days) > 0:
            due = notation.current().short_date(need.needed_by)
            lead = display.count(quote.lead_days or 0, "day")
            return f"its lead time of {lead} misses {due} by {display.count(late, 'day')}"
        if quote.max_quantity is not None and offer_of(quote, ()).smallest > quote.max_quantity:
            return (
                "no whole pack lies between its minimum and its maximum" if quote.max_quantity else "its maximum is 0"
            )
        return ""


def offer_of(quote: Quote, breaks: Iterable[PriceBreak], supplier: int = 0, product: int = 0) -> Offer:
    """``supplier`` and ``product`` are the offer's numbers in the problem."""
    return Offer(
        supplier=supplier,
        product=product,
        price=quote.unit_price,
        least=1 if quote.min_quantity is None else quote.min_quantity,
        most=quote.max_quantity,
        pack=quote.pack_size or 1,
        breaks=tuple(sorted((step.from_quantity, step.unit_price) for step in breaks)),
        incremental=quote.discount == "incremental",
        price_at_most=quote.price_at_max,
    )


def refuse_many(quotes: int) -> None:
    """Raise InputError if that number of quotes is above MOST_QUOTES."""
    if quotes > MOST_QUOTES:
        found, most = display.exact(quotes), display.exact(MOST_QUOTES)
        message = f"There are {found} quotes to weigh, and the limit is {most}. Buy fewer products at once."
        raise InputError(Fault(message, Quote.table))


def _odd(row: Quote | PriceBreak, times: Decimal, what: str) -> str:
    return (
        f"{row.supplier}'s unit price for {row.product}, {display.number(row.unit_price, 6)}, is "
        f"{display.number(times, 0)} times {what}. Was a total typed in its place?"
    )
