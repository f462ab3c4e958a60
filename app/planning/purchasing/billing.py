"""Rounding by apportionment: the checker's exact bills as orders in the smallest unit of money, whose parts add up."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from app.records import display
from app.records.money import apportioned
from app.records.results.award import Costs, OrderLine, PurchaseOrder, price_text
from solvers.sourcing import Offer
from solvers.sourcing.checker import Bill, goods_of, lots


class Party(NamedTuple):
    """Whom one of a problem's suppliers stands for."""

    name: str
    period: str | None
    currency: str | None
    rate: Decimal


def costs_of(bill: Bill, rate: Decimal, currency: str | None, total: Decimal | None = None) -> Costs:
    """A bill times ``rate``, rounded in ``currency``. The parts add up to ``total``, by default their own sum."""
    parts = [rate * part for part in (bill.goods, -bill.discount, bill.freight, bill.order_cost)]
    goods, discount, freight, order_cost = apportioned(parts, currency, total)
    return Costs(goods, abs(discount), freight, order_cost)


def spelled(offer: Offer, quantity: int) -> str:
    """A quantity's prices: "100 × 20 + 31 × 19"."""
    return " + ".join(f"{display.exact(units)} × {price_text(price)}" for units, price in lots(offer, quantity))


def orders_of(
    parties: Sequence[Party],
    products: Sequence[str],
    ordered: Sequence[tuple[Offer, int]],
    bills: Mapping[int, Bill],
    currency: str | None,
    total: Decimal | None = None,
) -> tuple[PurchaseOrder, ...]:
    """An order for each bill. Their landed costs add up to the total, by default the exact one rounded once.

    ``parties`` and ``products`` name the problem's numbers, and ``ordered`` pairs each offer with its units.
    """
    totals = apportioned([bill.total * parties[at].rate for at, bill in bills.items()], currency, total)
    by_party: dict[int, list[tuple[Offer, int]]] = {at: [] for at in bills}
    for offer, quantity in ordered:
        if quantity:
            by_party[offer.supplier].append((offer, quantity))
    orders = []
    for (at, bill), share in zip(bills.items(), totals, strict=True):
        party, lines = parties[at], by_party[at]
        landed = costs_of(bill, party.rate, currency, share)
        own = landed if party.rate == 1 else costs_of(bill, Decimal(1), party.currency)
        exact = [goods_of(*line) for line in lines]
        amounts = apportioned(exact, currency if party.rate == 1 else party.currency, own.goods)
        orders.append(
            PurchaseOrder(
                supplier=party.name,
                period=party.period,
                currency=party.currency,
                lines=tuple(
                    OrderLine(products[offer.product], quantity, spelled(offer, quantity), amount)
                    for (offer, quantity), amount in zip(lines, amounts, strict=True)
                ),
                trucks=bill.trucks,
                own=own,
                landed=landed,
            )
        )
    return tuple(orders)
