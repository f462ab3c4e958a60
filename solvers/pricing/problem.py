"""What is to be priced. Stores and suppliers are known by their places, and quantities are whole."""

import math
from dataclasses import dataclass
from decimal import Decimal

Price = int | Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Market:
    """A store. It sells slope × (max_price - the price that demand follows), rounded down and never negative.

    Attributes:
        slope: The units lost as the price rises by 1.
        min_price: The lowest purchase price allowed, in money.
        max_price: The highest, at which nothing sells.
        fixed_price: The only price allowed, if one is given.
    """

    slope: Decimal
    min_price: Price
    max_price: Price
    fixed_price: Price | None = None

    @property
    def lowest(self) -> Price:
        return self.min_price if self.fixed_price is None else self.fixed_price

    @property
    def highest(self) -> Price:
        return self.max_price if self.fixed_price is None else self.fixed_price


@dataclass(frozen=True, slots=True, kw_only=True)
class Lane:
    """A ``supplier`` may send to a ``store``, both by number, for ``unit_cost`` in money a unit."""

    supplier: int
    store: int
    unit_cost: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Problem:
    """Profit is the markup on each purchase price, less the lanes' costs. All demand must be met.

    The model is that of Hassanvand, Farahmand Harami and Sohrabi (2015).

    Attributes:
        markets: One for each store.
        capacities: The most units that each supplier can send. None is no limit.
        lanes: Who may supply whom. Every store needs one.
        markup: The share that a store adds to its purchase price, as 0.1.
        follows_retail: Whether demand follows the price with its markup, or without.
        price_step: Every purchase price is a multiple of this.
        for_wholesaler: Whether profit counts the whole purchase price, and not its markup. A lane's cost then includes
            that of the goods.
    """

    markets: tuple[Market, ...]
    capacities: tuple[int | None, ...]
    lanes: tuple[Lane, ...]
    markup: Decimal
    follows_retail: bool = True
    price_step: Decimal = Decimal(1)
    for_wholesaler: bool = False

    def __post_init__(self) -> None:
        amounts = (self.markup, *(lane.unit_cost for lane in self.lanes), *(market.slope for market in self.markets))
        if min(amounts) < 0 or any(capacity is not None and capacity < 0 for capacity in self.capacities):
            raise ValueError("No markup, cost, slope or capacity may be negative.")
        if not all(0 <= market.min_price <= market.lowest <= market.max_price for market in self.markets):
            raise ValueError("A market's prices must run from 0 through min_price and fixed_price to max_price.")
        stores, suppliers = range(len(self.markets)), range(len(self.capacities))
        if not all(lane.store in stores and lane.supplier in suppliers for lane in self.lanes):
            raise ValueError("A lane names a store or a supplier that is not there.")
        if len({lane.store for lane in self.lanes}) < len(stores):
            raise ValueError("Every store needs a lane.")
        if self.price_step <= 0 or not all(map(self.steps, self.markets)):
            raise ValueError("Each market's prices must include a multiple of the price step, which is above 0.")

    @property
    def earned(self) -> Decimal:
        """The share of a purchase price that counts as income."""
        return Decimal(1) if self.for_wholesaler else self.markup

    def steps(self, market: Market) -> range:
        """The prices that ``market`` allows, counted in steps."""
        return range(math.ceil(market.lowest / self.price_step), math.floor(market.highest / self.price_step) + 1)

    def price_of(self, steps: int) -> Price:
        """That many steps as money. It is an int if it is whole."""
        price = steps * self.price_step
        return int(price) if price == int(price) else price


@dataclass(frozen=True, slots=True, kw_only=True)
class GeneticParams:
    """The genetic algorithm's settings, by default the paper's. What crossover and mutation leave is the elite.

    Attributes:
        crossover: The share of each generation that comes of crossover, from 0 to 1.
        mutation: The share that comes of mutation.
        population: The individuals in a generation.
        generations: How many are run.
    """

    crossover: float = 0.8
    mutation: float = 0.1
    population: int = 50
    generations: int = 5000

    def __post_init__(self) -> None:
        if min(self.crossover, self.mutation) < 0 or self.crossover + self.mutation > 1 + 1e-9:
            raise ValueError("Crossover and mutation are shares of a generation: together they cannot pass 100%.")
        if self.population < 2 or self.generations < 1:
            raise ValueError("There must be a population of two or more, and at least one generation.")
