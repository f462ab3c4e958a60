"""One period's quotes as the solvers' terms and offers, with those that are passed over and why."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal
from operator import attrgetter
from statistics import median

from app.planning.purchasing.periods import in_period
from app.records import display, notation
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.faults import Fault, InputError
from app.records.purchasing import Need, PriceBreak, Quote, Rate, Supplier, SupplierPeriod, VolumeDiscount
from app.records.quantities import THOUSANDTH, Quantity
from app.records.record import fold
from app.records.results.award import with_offer
from solvers.sourcing import Offer, Terms
from solvers.sourcing.problem import THOUSANDTHS

MOST_QUOTES = 20_000  # in one calculation

_ZERO = Decimal(0)
_ODD = 5  # times the others' price
_LARGEST_AMOUNT = 10**14  # beyond which floats lose whole units of money


def quote_key(row: Quote | PriceBreak) -> tuple[str, str, str]:
    """What a quote and its breaks have in common."""
    return row.supplier, row.product, fold(row.offer or "")


class Book:
    """The quotes for these products, or else for those needed in the period.

    They are ordered on ``date``. If the period ``starts`` on a known day, each is ordered its lead time before that.
    """

    def __init__(
        self,
        data: Dataset,
        period: str | None,
        date: dt.date,
        products: Collection[str] = (),
        starts: dt.date | None = None,
    ) -> None:
        self.data, self.period, self.date, self.starts = data, period, date, starts
        self._weights = {product.name: product.weight_kg for product in data[Product]}
        self.needs = {need.product: need for need in in_period(data[Need], period, attrgetter("product"))}
        self.suppliers = {supplier.name: supplier for supplier in data[Supplier]}
        self._exceptions = {
            row.supplier: row for row in in_period(data[SupplierPeriod], period, attrgetter("supplier"))
        }
        self._rates = {fold(rate.currency): rate.rate for rate in data[Rate]}
        self._breaks: dict[tuple[str, str, str], list[PriceBreak]] = defaultdict(list)
        for step in in_period(data[PriceBreak], period, lambda step: (*quote_key(step), step.from_quantity)):
            self._breaks[quote_key(step)] += [step] if step.unit_price else []
        self._discounts: dict[str, list[VolumeDiscount]] = defaultdict(list)
        for tier in in_period(data[VolumeDiscount], period, attrgetter("supplier", "from_spend")):
            self._discounts[tier.supplier].append(tier)
        wanted = set(products or self.needs)
        quotes = [quote for quote in in_period(data[Quote], period, quote_key) if quote.product in wanted]
        refuse_many(len(quotes))
        reasons = [(quote, self._objection(quote)) for quote in quotes if quote.unit_price]
        self.no_bids = [quote for quote in quotes if not quote.unit_price]
        self.passed_over = {quote: reason for quote, reason in reasons if reason}
        self.quotes = [quote for quote, reason in reasons if not reason]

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
            min_order_value=supplier.min_order_value or _ZERO,
            duty=supplier.duty or _ZERO,
            truck_capacity_kg=supplier.truck_capacity_kg,
        )

    def in_force(self, name: str, attribute: str) -> Decimal:
        """A supplier's order cost or score in this period."""
        own: Decimal | None = getattr(self._exceptions.get(name), attribute, None)
        return getattr(self.suppliers[name], attribute) or _ZERO if own is None else own

    def parts(self, quotes: Iterable[Quote], *quantities: Quantity) -> int:
        """Into how many parts to divide a product's unit, so that its quotes' figures and these are all whole."""
        own = (each for quote in quotes for each in figures_of(quote, self._breaks[quote_key(quote)]))
        return parts_for([*own, *quantities])

    def offer(self, quote: Quote, supplier: int, product: int, parts: int = 1, *, is_loose: bool = False) -> Offer:
        """The quote with this period's breaks and its product's weight. The arguments are those of ``offer_of``."""
        breaks = self._breaks[quote_key(quote)]
        if breaks and quote.price_at_max is not None:
            message = f"{quote.supplier} also has price breaks for {quote.product}. Keep either those or this."
            raise InputError(quote.fault("price_at_max", message))
        weight = self._weights.get(quote.product) or _ZERO
        return offer_of(quote, breaks, supplier, product, parts, weight, is_loose=is_loose)

    def refuse_large(self, quote: Quote, units: Quantity) -> None:
        """Raise InputError if an order of that many units is too large to price in floats."""
        dearest = max([quote.unit_price, *(step.unit_price for step in self._breaks[quote_key(quote)])])
        rate = max(self.rate(quote.supplier) or _ZERO, Decimal(1)) / (quote.price_per or 1)
        if dearest * rate * max(units, quote.min_quantity or 1, quote.pack_size or 1) > _LARGEST_AMOUNT:
            message = f"An order of {quote.product} at this price passes the limit of {display.exact(_LARGEST_AMOUNT)}."
            raise InputError(quote.fault("unit_price", message))

    def notes(self) -> list[str]:
        """A sentence for each quote that is passed over."""
        return [f"{quote_name(quote)}: {reason}." for quote, reason in self.passed_over.items()]

    def warnings(self) -> Iterator[str]:
        """Prices that look mistyped, breaks that have no quote, and weights that a truck's capacity lacks."""
        by_product: dict[str, list[tuple[Quote, Decimal]]] = defaultdict(list)
        for quote in self.quotes:
            if rate := self.rate(quote.supplier):
                net = quote.unit_price * (1 - (quote.line_discount or 0)) / (quote.price_per or 1)
                by_product[quote.product].append((quote, net * rate))
            for step in self._breaks[quote_key(quote)]:
                yield from _odd(step, step.unit_price / quote.unit_price, "its usual price")
        for prices in by_product.values():
            if max(price for _, price in prices) > _ODD * min(price for _, price in prices):
                for quote, price in prices:
                    if usual := median(other for each, other in prices if each is not quote):
                        yield from _odd(quote, price / usual, "the others'")
        quoted = set(map(quote_key, self.data[Quote]))
        for step in (steps[0] for key, steps in self._breaks.items() if steps and key not in quoted):
            what = with_offer(step.product, step.offer)
            yield f"{step.supplier} has a price break for {what} but no quote, so the break is not used."
        weighing = {name for name, each in self.suppliers.items() if each.truck_capacity_kg and each.truck_cost}
        unweighed = (q.product for q in self.quotes if q.supplier in weighing and self._weights.get(q.product) is None)
        if names := display.some_of([*dict.fromkeys(unweighed)], 3):
            yield f"No weight is given for {names}, so trucks that fill by weight may be counted too few."

    def _objection(self, quote: Quote) -> str:
        need, lead, short = self.needs.get(quote.product), quote.lead_days or 0, notation.current().short_date
        due = self.starts or (need.needed_by if need else None)
        if quote.valid_until and quote.valid_until < self.date:
            return f"it expired on {short(quote.valid_until)}"
        if due and (late := lead - (due - self.date).days) > 0:
            return f"its lead time of {display.count(lead, 'day')} misses {short(due)} by {display.count(late, 'day')}"
        placed = self.starts - dt.timedelta(lead) if self.starts else self.date
        if quote.valid_until and quote.valid_until < placed:
            return f"it expires on {short(quote.valid_until)}, and would be ordered on {short(placed)}"
        if quote.valid_from and placed < quote.valid_from:
            return f"it is not valid until {short(quote.valid_from)}"
        if quote.max_quantity is not None:
            pack = quote.pack_size or THOUSANDTH
            if quote.max_quantity // pack * pack < max(quote.min_quantity or 0, pack):
                no_pack = "no whole pack lies between its minimum and its maximum"
                return no_pack if quote.max_quantity else "its maximum is 0"
        return ""


def quote_name(quote: Quote) -> str:
    """As "Alder Foods, Rice (sack)"."""
    return f"{quote.supplier}, {with_offer(quote.product, quote.offer)}"


def figures_of(quote: Quote, breaks: Iterable[PriceBreak]) -> list[Quantity]:
    """The quantities that a quote and its breaks name."""
    own = (quote.pack_size, quote.min_quantity, quote.max_quantity, *(step.from_quantity for step in breaks))
    return [each for each in own if each]


def parts_for(quantities: Iterable[Quantity]) -> int:
    """The fewest equal parts of a unit in which all of these are whole, to a thousandth."""
    return THOUSANDTHS // math.gcd(THOUSANDTHS, *(int(each * THOUSANDTHS) for each in quantities))


def offer_of(
    quote: Quote,
    breaks: Iterable[PriceBreak],
    supplier: int = 0,
    product: int = 0,
    parts: int = 1,
    weight_kg: Decimal = _ZERO,
    *,
    is_loose: bool = False,
) -> Offer:
    """``supplier`` and ``product`` are its numbers in the problem, and its quantities count ``parts`` of a unit.

    A quote with no pack goes in whole units, or with ``is_loose`` in single parts.
    """
    usual_least = 1 if quote.price_at_max is None else parts  # a falling price starts at one unit
    return Offer(
        supplier=supplier,
        product=product,
        price=quote.unit_price,
        least=usual_least if quote.min_quantity is None else int(quote.min_quantity * parts),
        most=None if quote.max_quantity is None else int(quote.max_quantity * parts),
        pack=int(quote.pack_size * parts) if quote.pack_size else 1 if is_loose else parts,
        breaks=tuple(sorted((int(step.from_quantity * parts), step.unit_price) for step in breaks if step.unit_price)),
        incremental=quote.discount == "incremental",
        price_at_most=quote.price_at_max,
        price_per=Decimal(quote.price_per or 1),
        line_discount=quote.line_discount or _ZERO,
        weight_kg=weight_kg,
        lead_days=quote.lead_days or 0,
        parts=parts,
    )


def refuse_many(quotes: int) -> None:
    """Raise InputError if that number of quotes is above MOST_QUOTES."""
    if quotes > MOST_QUOTES:
        found, most = display.exact(quotes), display.exact(MOST_QUOTES)
        message = f"There are {found} quotes to weigh, and the limit is {most}. Buy fewer products at once."
        raise InputError(Fault(message, Quote.table))


def _odd(row: Quote | PriceBreak, times: Decimal, what: str) -> Iterator[str]:
    price = f"{row.supplier}'s unit price for {with_offer(row.product, row.offer)}, {display.number(row.unit_price, 6)}"
    if times > _ODD:
        yield f"{price}, is {display.number(times, 0)} times {what}. Was a total typed in its place?"
    elif times * _ODD < 1:
        yield f"{price}, is only {display.number(100 * times, 1)}% of {what}. Is it for another unit, or mistyped?"
