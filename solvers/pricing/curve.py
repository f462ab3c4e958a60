"""A store's linear demand curve, as a choice of prices. Only those near the best are listed, by bisection, so a
wide range of prices costs nothing. Prices are counted in steps, and costs are money a unit."""

import math
from bisect import bisect_left
from fractions import Fraction
from typing import NamedTuple

from solvers.pricing.problem import Market, Problem


class Choice(NamedTuple):
    """A purchase price, and the units that sell at it."""

    price: int
    demand: int
    margin: float  # the markup on all of it

    def gain(self, unit_cost: float) -> float:
        return self.margin - unit_cost * self.demand


class Curve:
    """Of the prices that sell the same quantity, only the highest is a choice."""

    def __init__(self, market: Market, problem: Problem) -> None:
        slope = Fraction(market.slope)
        fall = slope * (1 + Fraction(problem.markup) * problem.follows_retail) * Fraction(problem.price_step)
        top, steps = slope * Fraction(market.max_price), problem.steps(market)
        # Demand is (top - fall × price) // unit, in whole numbers so that no unit is lost to rounding.
        self._unit = math.lcm(top.denominator, fall.denominator)
        self._top, self._fall = int(top * self._unit), int(fall * self._unit)
        self._markup = float(problem.earned * problem.price_step)  # the income from one step
        self._lowest, self._highest = steps[0], steps[-1]
        self.least = self._choice(self._highest)
        # The highest price that sells. With no markup, selling more than the least never gains.
        can_gain = self._fall and self._markup
        self._last = min((self._top - self._unit) // self._fall, self._highest) if can_gain else -1

    def within(self, demand: int) -> Choice:
        """The choice that sells most, but no more than this, if any does."""
        if demand <= self.least.demand or not self._fall:
            return self.least
        return self._choice(max((self._top - (demand + 1) * self._unit) // self._fall + 1, self._lowest))

    def best(self, unit_cost: float) -> Choice:
        """The one that gains most when each unit costs this much."""
        first = max(self.least, self._choice(self._peak(unit_cost)), key=lambda choice: choice.gain(unit_cost))
        return max((first, *self.above(unit_cost, first.gain(unit_cost))), key=lambda choice: choice.gain(unit_cost))

    def above(self, unit_cost: float, gain: float) -> list[Choice]:
        """Every choice that gains at least this much, and perhaps a few more. With no markup, just the least."""
        if self._last < self._lowest:
            return [self.least]
        gain -= 1e-12 * (abs(gain) + unit_cost * self._top / self._unit)

        def reaches(price: int) -> bool:
            # Rounding demand down costs a store that earns on each unit, and spares one that loses up to a unit.
            each, demand = self._markup * price - unit_cost, (self._top - self._fall * price) / self._unit
            return each * demand + max(-each, 0.0) >= gain

        # What `reaches` tests rises to the peak and then falls, so the prices that pass lie together.
        peak = self._peak(unit_cost)
        price = self._lowest + bisect_left(range(self._lowest, peak), True, key=reaches)
        end = peak + bisect_left(range(peak + 1, self._last + 1), True, key=lambda each: not reaches(each))
        found = []
        while price <= end:
            found.append(self._choice(price))
            price = found[-1].price + 1
        return found if found[-1] == self.least else [*found, self.least]

    def _peak(self, unit_cost: float) -> int:
        """The price, of those that sell, at which an unrounded demand would gain most."""
        if self._last < self._lowest:
            return self._highest
        peak = (self._top / self._fall + unit_cost / self._markup) / 2
        return max(round(min(peak, self._last)), self._lowest)

    def _choice(self, price: int) -> Choice:
        demand = max((self._top - self._fall * price) // self._unit, 0)
        price = min((self._top - demand * self._unit) // self._fall, self._highest) if demand else self._highest
        return Choice(price, demand, self._markup * price * demand)
