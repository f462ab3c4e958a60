"""The independent checker: prices any plan in exact decimals and names the rules that it breaks.

It shares no code with the solvers.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from solvers.allocation.problem import Problem
from solvers.sourcing.checker import Bill, bills_of, is_allowed, is_too_small, units_of

_ZERO = Decimal(0)


class Violation(NamedTuple):
    """A broken rule, with the offer or product and the period that it is about."""

    # "quantity" of an offer; "demand", "late", "left" or "share" of a product; "required" or "min_order_value" of a
    # supplier's period terms; "max_suppliers", whose subject is the number used
    rule: str
    subject: int
    period: int
    amount: Decimal  # the quantity, or the units by which the rule is missed


@dataclass(frozen=True, slots=True)
class Report:
    """The checker's figures for a plan.

    cost: of orders and holding, in the buyer's currency and not rounded.
    value: the sum of units ordered × their supplier's score.
    defects: the expected number of defective units.
    holding: the part of the cost that is for holding stock.
    bills: by place in the problem's ``accounts``, for those that get an order; each is in its supplier's currency.
    stock: good units by product, at the end of each period.
    violations: the rules broken; empty if the plan is valid.
    """

    cost: Decimal
    value: Decimal
    defects: Decimal
    holding: Decimal
    bills: dict[int, Bill]
    stock: tuple[tuple[Decimal, ...], ...]
    violations: tuple[Violation, ...]


def check(problem: Problem, quantities: Sequence[int]) -> Report:
    """Price a plan of ``problem``. ``quantities`` are the units for each of its ``supplies``, in their order."""
    good = [[_ZERO] * problem.periods for _ in problem.needs]
    late = [[_ZERO] * problem.periods for _ in problem.needs]
    value = defects = holding = _ZERO
    violations = []
    taken: dict[tuple[int, int], Decimal] = defaultdict(Decimal)
    for index, (quote, quantity) in enumerate(zip(problem.supplies, quantities, strict=True)):
        if quantity:
            seller, product = problem.accounts[quote.offer.supplier], quote.offer.product
            units = units_of(quote.offer, quantity)
            good[product][seller.period] += units * (1 - quote.defect_rate)
            late[product][seller.period] += units * quote.late_rate
            taken[quote.offer.supplier, product] += units
            value, defects = value + units * seller.score, defects + units * quote.defect_rate
            if not is_allowed(quote.offer, quantity):
                violations.append(Violation("quantity", index, seller.period, Decimal(quantity)))
    stocks = []
    for product, (needs, ceiling) in enumerate(zip(problem.needs, problem.ceilings(), strict=True)):
        stock, levels = problem.opening_stock[product], []
        for period, need in enumerate(needs):
            stock += good[product][period] - need.quantity
            levels.append(stock)
            holding += max(stock, _ZERO) * need.holding_cost
            if stock < 0:
                violations.append(Violation("demand", product, period, -stock))
            if need.most_late is not None and late[product][period] > need.most_late:
                violations.append(Violation("late", product, period, late[product][period] - need.most_late))
        if ceiling is not None and stock > ceiling:
            violations.append(Violation("left", product, problem.periods - 1, stock - ceiling))
        stocks.append(tuple(levels))
    terms = [each.terms for each in problem.accounts]
    bills = bills_of(terms, [quote.offer for quote in problem.supplies], quantities)
    violations += _order_violations(problem, bills, taken)
    cost = holding + sum(bill.total * terms[at].rate for at, bill in bills.items())
    return Report(cost, value, defects, holding, bills, tuple(stocks), tuple(violations))


def _order_violations(
    problem: Problem, bills: Mapping[int, Bill], taken: Mapping[tuple[int, int], Decimal]
) -> Iterator[Violation]:
    """``taken`` are the units by period terms and product."""
    for (at, product), units in taken.items():
        period = problem.accounts[at].period
        if (most := problem.needs[product][period].most_from_one) is not None and units > most:
            yield Violation("share", product, period, units - most)
    for at, seller in enumerate(problem.accounts):
        if at not in bills and seller.is_required:
            yield Violation("required", at, seller.period, _ZERO)
        elif at in bills and is_too_small(seller.terms, bills[at]):
            yield Violation("min_order_value", at, seller.period, seller.terms.min_order_value - bills[at].goods)
    for period, used in Counter(problem.accounts[at].period for at in bills).items():
        if problem.max_suppliers is not None and used > problem.max_suppliers:
            yield Violation("max_suppliers", used, period, Decimal(used - problem.max_suppliers))
