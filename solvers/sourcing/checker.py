"""The independent checker: prices any award in exact decimals and names the rules that it breaks.

It shares no code with the solvers.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from solvers.sourcing.problem import Offer, Problem, Terms

_ZERO = Decimal(0)
_DUST = Decimal("1e-12")  # an evenly falling price can be a recurring decimal, cut off just short of a threshold


class Bill(NamedTuple):
    """One order, in its supplier's currency and not rounded."""

    units: int | Decimal  # whole units, and not their parts
    goods: Decimal  # after line discounts
    discount: Decimal
    trucks: int
    freight: Decimal
    order_cost: Decimal
    duty: Decimal = _ZERO

    @property
    def total(self) -> Decimal:
        return self.goods - self.discount + self.duty + self.freight + self.order_cost


class Violation(NamedTuple):
    """A broken rule, by one of the names that ``check`` lists."""

    rule: str
    subject: int  # the offer, product or supplier that the rule is about


@dataclass(frozen=True, slots=True)
class Report:
    """The checker's figures for an award.

    cost: the landed total in the buyer's currency, not rounded.
    bills: by supplier's number, for those that get an order; each is in that supplier's currency.
    violations: the rules broken; empty if the award is valid.
    """

    cost: Decimal
    bills: dict[int, Bill]
    violations: tuple[Violation, ...]


def check(problem: Problem, quantities: Sequence[int]) -> Report:
    """Price an award of ``problem``. ``quantities`` are the units for each of its offers, in their order.

    A violation is "quantity" or "limit" of an offer, "need" or "joint_limit" of a product, "required" or
    "min_order_value" of a supplier, or "max_suppliers", whose subject is the number used.
    """
    bills = bills_of(problem.suppliers, problem.offers, quantities)
    bought = [0] * len(problem.needs)
    joint: Counter[tuple[int, int]] = Counter()
    violations = []
    for index, (offer, quantity) in enumerate(zip(problem.offers, quantities, strict=True)):
        if quantity:
            bought[offer.product] += quantity
            joint[offer.supplier, offer.product] += quantity
            if not is_allowed(offer, quantity):
                violations.append(Violation("quantity", index))
    for supplier, product, least, most in problem.joint_limits:
        if not least <= joint[supplier, product] <= most:
            violations.append(Violation("joint_limit", product))
    violations += [Violation("limit", at) for at, least, most in problem.limits if not least <= quantities[at] <= most]
    for product, need in enumerate(problem.needs):
        if bought[product] < need or (bought[product] > need and not problem.may_exceed(product)):
            violations.append(Violation("need", product))
    violations += [Violation("required", supplier) for supplier in sorted(problem.required - bills.keys())]
    violations += [
        Violation("min_order_value", at) for at, bill in bills.items() if is_too_small(problem.suppliers[at], bill)
    ]
    if problem.max_suppliers is not None and len(bills) > problem.max_suppliers:
        violations.append(Violation("max_suppliers", len(bills)))
    cost = sum((bill.total * problem.suppliers[supplier].rate for supplier, bill in bills.items()), _ZERO)
    return Report(cost, bills, tuple(violations))


def is_allowed(offer: Offer, quantity: int) -> bool:
    """Whether the units are 0, or whole packs within the offer's minimum and maximum."""
    fits = max(offer.least, 1) <= quantity and (offer.most is None or quantity <= offer.most)
    return quantity == 0 or (fits and quantity % offer.pack == 0)


def is_too_small(terms: Terms, bill: Bill) -> bool:
    """Whether the goods are worth less than the supplier's minimum order."""
    return bill.goods + _DUST < terms.min_order_value


def units_of(offer: Offer, quantity: int) -> int | Decimal:
    """A quantity that counts the offer's parts, in units. It is an int if it is whole."""
    return Decimal(quantity) / offer.parts if quantity % offer.parts else quantity // offer.parts


def lots(offer: Offer, quantity: int) -> list[tuple[int, Decimal]]:
    """How much of the quantity is sold at which listed price."""
    if offer.price_at_most is not None and offer.most is not None and offer.most > offer.least:
        fall = (offer.price - offer.price_at_most) * (quantity - offer.least) / (offer.most - offer.least)
        return [(quantity, offer.price - fall)]
    found, priced, price = [], 0, offer.price
    for start, next_price in offer.breaks:
        if start > quantity:
            break
        if offer.incremental and start - offer.parts > priced:
            found.append((start - offer.parts - priced, price))
            priced = start - offer.parts
        price = next_price
    return [*found, (quantity - priced, price)]


def goods_of(offer: Offer, quantity: int) -> Decimal:
    """The value of a quantity, after its line discount and before any volume discount, in the supplier's currency."""
    listed = sum((units * price for units, price in lots(offer, quantity)), _ZERO)
    return listed * (1 - offer.line_discount) / (offer.price_per * offer.parts)


def bill_of(terms: Terms, units: int | Decimal, goods: Decimal, weight_kg: Decimal = _ZERO) -> Bill:
    """An order of these units and this weight in all. ``goods`` is its value before the volume discount."""
    share = max((share for start, share in terms.volume_discounts if goods + _DUST >= start), default=_ZERO)
    loads = ((Decimal(units), terms.truck_capacity), (weight_kg, terms.truck_capacity_kg))
    trucks = max([1, *(math.ceil(load / capacity) for load, capacity in loads if capacity)])
    is_free = terms.free_freight_from is not None and goods + _DUST >= terms.free_freight_from
    freight, duty = _ZERO if is_free else trucks * terms.truck_cost, goods * (1 - share) * terms.duty
    return Bill(units, goods, goods * share, trucks, freight, terms.order_cost, duty)


def bills_of(suppliers: Sequence[Terms], offers: Sequence[Offer], quantities: Sequence[int]) -> dict[int, Bill]:
    """By supplier's number, for those that get an order. ``quantities`` are by offer."""
    orders: dict[int, tuple[int | Decimal, Decimal, Decimal]] = {}
    for offer, quantity in zip(offers, quantities, strict=True):
        if quantity:
            (units, goods, weight), more = orders.get(offer.supplier, (0, _ZERO, _ZERO)), units_of(offer, quantity)
            orders[offer.supplier] = units + more, goods + goods_of(offer, quantity), weight + more * offer.weight_kg
    return {supplier: bill_of(suppliers[supplier], *orders[supplier]) for supplier in sorted(orders)}
