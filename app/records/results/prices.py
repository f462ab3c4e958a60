"""What the user is told of prices. Money is rounded to the currency's smallest unit, so that its parts add up."""

from dataclasses import dataclass
from decimal import Decimal

from app.records import display
from app.records.results.award import proof


@dataclass(frozen=True, slots=True, kw_only=True)
class StorePrice:
    """One store's line of a price list. Its demand is in units, and the rest in money."""

    store: str
    price: int | Decimal  # the purchase price
    retail_price: Decimal  # with the markup
    demand: int
    lane_cost: Decimal  # with the goods, for a wholesaler
    profit: Decimal
    is_own: bool  # the user set the price
    is_lowest: bool  # of those allowed

    @property
    def margin(self) -> Decimal:
        """The markup on all that it sells, or for a wholesaler all that the store pays."""
        return self.profit + self.lane_cost

    @property
    def note(self) -> str:
        if self.is_own:
            return "Your price"
        return "Sells nothing" if not self.demand else "Lowest allowed" if self.is_lowest else ""


@dataclass(frozen=True, slots=True)
class Flow:
    """The units that a supplier sends to a store."""

    supplier: str
    store: str
    quantity: int
    unit_cost: Decimal

    @property
    def cost(self) -> Decimal:
        return self.quantity * self.unit_cost


@dataclass(frozen=True, slots=True)
class Supply:
    """The units that a supplier sends in all, and the most that it could."""

    supplier: str
    sent: int
    capacity: int | None

    @property
    def is_full(self) -> bool:
        return self.sent == self.capacity

    @property
    def note(self) -> str:
        if self.capacity is None:
            return "No limit"
        return "At capacity" if self.is_full else f"{display.exact(self.capacity - self.sent)} to spare"


@dataclass(frozen=True, slots=True, kw_only=True)
class PriceList:
    """An answer as the window, the command and the reports show it."""

    currency: str | None
    markup: Decimal
    follows_retail: bool
    stores: tuple[StorePrice, ...]
    flows: tuple[Flow, ...]
    supplies: tuple[Supply, ...]
    exact_profit: Decimal
    gap: float | None  # the share of the profit that might yet be added, if that is known
    algorithm: str
    stopped_by: str
    warnings: tuple[str, ...]
    free: "PriceList | None" = None  # the best without the user's own prices, if there are any
    convergence: tuple[tuple[int, float], ...] = ()  # genetic only: each generation that gained, and its best profit
    generations: int = 0  # that were run
    for_wholesaler: bool = False  # whose profit it is: if not, the stores'

    @property
    def profit_title(self) -> str:
        return "Wholesaler's profit" if self.for_wholesaler else "Stores' profit"

    @property
    def part_titles(self) -> tuple[str, str]:
        """Of each store's ``margin`` and ``lane_cost``."""
        return ("Sales", "Goods and lanes") if self.for_wholesaler else ("Markup earned", "Lane costs")

    @property
    def profit(self) -> Decimal:
        return sum((each.profit for each in self.stores), Decimal(0))

    @property
    def units(self) -> int:
        return sum(each.demand for each in self.stores)

    @property
    def profit_lost(self) -> Decimal | None:
        """By the user's own prices."""
        return max(self.free.profit - self.profit, Decimal(0)) if self.free else None

    @property
    def verdict(self) -> str:
        is_proven = self.stopped_by == "proven"
        return proof(is_proven, self.gap, "best at your prices" if self.free and is_proven else "best")

    @property
    def terms(self) -> str:
        follows = "retail" if self.follows_retail else "purchase"
        return f"Markup {display.number(self.markup * 100, 4)}% · Demand follows the {follows} price"
