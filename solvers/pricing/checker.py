"""Prices any answer exactly and names its violations. It shares no code with the algorithms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import NamedTuple

from solvers.pricing.problem import Market, Price, Problem

_DIGITS = 120  # enough that no product or sum is rounded


class Violation(NamedTuple):
    """A broken rule, and the number of the store, lane or supplier that breaks it."""

    rule: str  # "price" or "demand" of a store, "flow" of a lane, "capacity" of a supplier
    place: int


@dataclass(frozen=True, slots=True)
class Report:
    """An answer's exact figures: profit, margins and carriage in money, demands and what is sent in units."""

    profit: Decimal
    demands: tuple[int, ...]  # by store
    margins: tuple[Decimal, ...]  # by store: the markup on all that it sells, or for a wholesaler the price
    carriage: tuple[Decimal, ...]  # by store: its lanes' costs
    sent: tuple[int, ...]  # by supplier
    violations: tuple[Violation, ...]


def demand_at(market: Market, price: Price, markup: Decimal, follows_retail: bool) -> int:
    """Units that ``market`` sells at a purchase ``price``, raised by the share ``markup`` if ``follows_retail``."""
    seen = Fraction(price) * (1 + Fraction(markup) * follows_retail)
    return max(math.floor(Fraction(market.slope) * (Fraction(market.max_price) - seen)), 0)


def check(problem: Problem, prices: Sequence[Price], flows: Sequence[int]) -> Report:
    """Price an answer in exact decimals, and list the rules that it breaks.

    Args:
        problem: The markets, capacities and lanes.
        prices: A purchase price for each store.
        flows: The units on each lane.
    """
    priced = list(zip(problem.markets, prices, strict=True))
    demands = [demand_at(market, price, problem.markup, problem.follows_retail) for market, price in priced]
    received, sent, carriage = [0] * len(priced), [0] * len(problem.capacities), [Decimal(0)] * len(priced)
    with localcontext(prec=_DIGITS):
        for lane, units in zip(problem.lanes, flows, strict=True):
            received[lane.store] += units
            sent[lane.supplier] += units
            carriage[lane.store] += units * lane.unit_cost
        share = Decimal(1) if problem.for_wholesaler else problem.markup
        margins = [share * price * demand for price, demand in zip(prices, demands, strict=True)]
        profit = sum(margins, Decimal(0)) - sum(carriage)
    step = Fraction(problem.price_step)
    broken = {
        "price": (
            bool(Fraction(price) % step) or not market.lowest <= price <= market.highest for market, price in priced
        ),
        "demand": (got != demand for got, demand in zip(received, demands, strict=True)),
        "flow": (units < 0 or units != int(units) for units in flows),
        "capacity": (most is not None and units > most for units, most in zip(sent, problem.capacities, strict=True)),
    }
    violations = (Violation(rule, at) for rule, marks in broken.items() for at, is_so in enumerate(marks) if is_so)
    return Report(profit, tuple(demands), tuple(margins), tuple(carriage), tuple(sent), tuple(violations))
