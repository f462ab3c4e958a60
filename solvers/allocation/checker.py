"""Prices any plan in exact decimals and names the rules that it breaks. It shares no code with the solvers."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from solvers.allocation.problem import Problem
from solvers.sourcing.checker import Bill, bills_of, is_allowed

_ZERO = Decimal(0)


class Violation(NamedTuple):
    rule: str  # "quantity" of a supply; "demand", "late" or "left" of a product
    subject: int
    period: int
    amount: Decimal  # the quantity, or the units by which the rule is missed


@dataclass(frozen=True, slots=True)
class Report:
    cost: Decimal  # of orders and holding, in the buyer's currency and not rounded
    value: Decimal
    defects: Decimal
    holding: Decimal
    bills: dict[int, Bill]  # by account, for those that get an order
    stock: tuple[tuple[Decimal, ...], ...]  # by product, at the end of each period
    violations: tuple[Violation, ...]


def check(problem: Problem, quantities: Sequence[int]) -> Report:
    good = [[_ZERO] * problem.periods for _ in problem.needs]
    late = [[_ZERO] * problem.periods for _ in problem.needs]
    value = defects = holding = _ZERO
    violations = []
    for index, (supply, quantity) in enumerate(zip(problem.supplies, quantities, strict=True)):
        if quantity:
            account, product = problem.accounts[supply.offer.supplier], supply.offer.product
            good[product][account.period] += quantity * (1 - supply.defect_rate)
            late[product][account.period] += quantity * supply.late_rate
            value, defects = value + quantity * account.score, defects + quantity * supply.defect_rate
            if not is_allowed(supply.offer, quantity):
                violations.append(Violation("quantity", index, account.period, Decimal(quantity)))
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
    terms = [account.terms for account in problem.accounts]
    bills = bills_of(terms, [supply.offer for supply in problem.supplies], quantities)
    cost = holding + sum(bill.total * terms[account].rate for account, bill in bills.items())
    return Report(cost, value, defects, holding, bills, tuple(stocks), tuple(violations))
