"""The checker's exact bills as orders in the smallest unit of money, whose parts add up.

What a supplier is paid is rounded line by line, as on its invoice. Landed costs are apportioned by largest remainder.
"""

import datetime as dt
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from app.records import display
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.money import apportioned, rounded
from app.records.purchasing import Quote
from app.records.quantities import figure, plain
from app.records.results.award import Costs, OrderLine, PurchaseOrder, price_text
from solvers.sourcing import Offer
from solvers.sourcing.checker import Bill, goods_of, lots, units_of

_PRICE_DECIMALS = 6


class Party(NamedTuple):
    """Whom one of a problem's suppliers stands for, and when its order is placed."""

    name: str
    period: str | None
    currency: str | None
    rate: Decimal
    date: dt.date
    starts: dt.date | None = None  # of its period: the order is then placed just in time, and not on ``date``


def costs_of(bill: Bill, rate: Decimal, currency: str | None, total: Decimal | None = None) -> Costs:
    """A bill times ``rate``, rounded in ``currency``. The parts add up to ``total``, by default their own sum."""
    parts = [rate * part for part in (bill.goods, -bill.discount, bill.freight, bill.order_cost, bill.duty)]
    goods, discount, *others = apportioned(parts, currency, total)
    return Costs(goods, abs(discount), *others)


def spelled(offer: Offer, quantity: int) -> str:
    """The prices of a quantity, in the offer's parts: "100 × 20 + 31 × 19", or "96 × 18 per 24, less 5%"."""
    per = f" per {figure(offer.price_per)}" if offer.price_per != 1 else ""
    less = f", less {display.number(100 * offer.line_discount, 4)}%" if offer.line_discount else ""
    sums = (f"{figure(units_of(offer, part))} × {price_text(price)}{per}" for part, price in lots(offer, quantity))
    return " + ".join(sums) + less


def orders_of(
    data: Dataset,
    parties: Sequence[Party],
    ordered: Sequence[tuple[Quote, Offer, int]],
    bills: Mapping[int, Bill],
    total: Decimal | None = None,
) -> tuple[PurchaseOrder, ...]:
    """An order for each bill. Their landed costs add up to ``total``, by default the exact one rounded once.

    ``parties`` name the problem's suppliers, and ``ordered`` has each quote with its offer and its quantity.
    """
    currency, units = data.settings.currency, {product.name: product.unit for product in data[Product]}
    totals = apportioned([bill.total * parties[at].rate for at, bill in bills.items()], currency, total)
    lines: dict[int, list[OrderLine]] = {at: [] for at in bills}
    for quote, offer, quantity in ordered:
        if quantity:
            line = _line(quote, offer, quantity, units.get(quote.product), parties[offer.supplier].currency)
            lines[offer.supplier].append(line)
    return tuple(
        _order(parties[at], lines[at], bill, costs_of(bill, parties[at].rate, currency, share))
        for (at, bill), share in zip(bills.items(), totals, strict=True)
    )


def _line(quote: Quote, offer: Offer, quantity: int, unit: str | None, currency: str | None) -> OrderLine:
    goods, units = goods_of(offer, quantity), plain(units_of(offer, quantity))
    return OrderLine(
        product=quote.product,
        quantity=units,
        prices=spelled(offer, quantity),
        amount=rounded(goods, currency),
        offer=quote.offer,
        supplier_code=quote.supplier_code,
        pack=quote.pack_size and plain(quote.pack_size),
        unit=unit,
        unit_price=Decimal(plain(round(goods / units, _PRICE_DECIMALS))),
        lead_days=quote.lead_days,
    )


def _order(party: Party, lines: Sequence[OrderLine], bill: Bill, landed: Costs) -> PurchaseOrder:
    goods, share = sum((line.amount for line in lines), Decimal(0)), round(bill.discount / (bill.goods or 1), 12)
    own = Costs(goods, *(rounded(part, party.currency) for part in (goods * share, bill.freight, bill.order_cost)))
    leads = [dt.timedelta(line.lead_days) for line in lines if line.lead_days is not None]
    if party.starts:
        date, due = party.starts - max(leads, default=dt.timedelta()), party.starts
    else:
        date, due = party.date, None
        if leads and max(leads) <= dt.date.max - date:
            due = date + max(leads)
    return PurchaseOrder(
        supplier=party.name,
        period=party.period,
        currency=party.currency,
        lines=tuple(lines),
        trucks=bill.trucks,
        own=own,
        landed=landed,
        date=date,
        due=due,
        discount_share=share,
    )
