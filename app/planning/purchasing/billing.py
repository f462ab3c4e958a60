"""From the checker's exact figures to orders in whole cents, whose parts add up."""

from collections.abc import Mapping, Sequence
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Decimal
from functools import cache
from typing import NamedTuple

from app.records import display
from app.records.award import Costs, OrderLine, PurchaseOrder, price_text
from solvers.sourcing import Offer
from solvers.sourcing.checker import Bill, goods_of, lots


class Party(NamedTuple):
    """Whom one of a problem's suppliers stands for."""

    name: str
    period: str | None
    currency: str | None
    rate: Decimal


@cache
def smallest_unit(currency: str | None) -> Decimal:
    """A cent, or whatever stands for one. Nobody has counted the rupiah's for decades."""
    code = (currency or "").strip().upper()
    if code in ("", "IDR"):
        return Decimal(1 if code else "0.01")
    from babel.numbers import get_currency_precision  # slow to import

    return Decimal(1).scaleb(-get_currency_precision(code))


def rounded(amount: Decimal, currency: str | None) -> Decimal:
    unit = smallest_unit(currency)
    return (amount / unit).to_integral_value(ROUND_HALF_UP) * unit


def apportioned(amounts: Sequence[Decimal], currency: str | None, total: Decimal | None = None) -> list[Decimal]:
    """Round each up or down so that they add up to the total, by default their own, rounded once."""
    unit = smallest_unit(currency)
    total = rounded(sum(amounts, Decimal(0)), currency) if total is None else total
    parts = [(amount / unit).to_integral_value(ROUND_FLOOR) * unit for amount in amounts]
    for index in sorted(range(len(parts)), key=lambda at: parts[at] - amounts[at])[: int((total - sum(parts)) / unit)]:
        parts[index] += unit
    return parts


def costs_of(bill: Bill, rate: Decimal, currency: str | None, total: Decimal | None = None) -> Costs:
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
    """An order for each bill. Their landed costs add up to the total, by default the exact one rounded once."""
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
