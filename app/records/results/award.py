"""What the buyer is told: orders, the comparison and advice. Money is rounded to the currency's smallest unit."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from app.records import display

RuleKind = Literal["need", "price", "may", "must", "never", "share", "pin", "max_suppliers", "surplus"]


@dataclass(frozen=True, slots=True)
class Rule:
    """One change to a purchase. A share with no supplier holds for all; surplus is 1 or 0."""

    kind: RuleKind
    supplier: str = ""
    product: str = ""
    value: Decimal = Decimal(0)

    @property
    def key(self) -> tuple[str, str, str]:
        """A rule replaces another with the same key."""
        return "award" if self.kind in ("may", "must", "never") else self.kind, self.supplier, self.product

    def __str__(self) -> str:
        who, figure = self.supplier, display.number(self.value, 6)
        return {
            "need": f"Need {figure} of {self.product}",
            "price": f"{who} asks {price_text(self.value)} for {self.product}",
            "may": f"{who} is optional",
            "must": f"{who} must get an order",
            "never": f"{who} is excluded",
            "share": f"At most {display.number(self.value * 100)}% from {who or 'any one supplier'}",
            "pin": f"Exactly {figure} of {self.product} from {who}",
            "max_suppliers": f"At most {display.count(int(self.value), 'supplier')}",
            "surplus": "Buy more when that is cheaper" if self.value else "Buy exactly the need",
        }[self.kind]


@dataclass(frozen=True, slots=True)
class Scenario:
    """Kept in the project file. Its award is worked out afresh, from the quotes as they then stand."""

    rules: tuple[Rule, ...] = ()
    period: str | None = None


@dataclass(frozen=True, slots=True)
class Costs:
    """The parts of a landed cost, in one currency. The discount is positive, and is taken off."""

    goods: Decimal = Decimal(0)
    discount: Decimal = Decimal(0)
    freight: Decimal = Decimal(0)
    order_cost: Decimal = Decimal(0)

    @property
    def total(self) -> Decimal:
        return self.goods - self.discount + self.freight + self.order_cost

    def __add__(self, other: "Costs") -> "Costs":
        return Costs(*(getattr(self, name) + getattr(other, name) for name in COST_LABELS))


COST_LABELS = {"goods": "Goods", "discount": "Discount", "freight": "Freight", "order_cost": "Order cost"}


@dataclass(frozen=True, slots=True)
class OrderLine:
    """One product of an order. The quantity is in units."""

    product: str
    quantity: int
    prices: str  # "100 × 20 + 31 × 19"
    amount: Decimal  # in the supplier's currency


@dataclass(frozen=True, slots=True, kw_only=True)
class PurchaseOrder:
    """All that is ordered from one supplier in one period."""

    supplier: str
    period: str | None
    currency: str | None  # the supplier's
    lines: tuple[OrderLine, ...]
    trucks: int
    own: Costs  # in the supplier's currency
    landed: Costs  # in the project's

    @property
    def units(self) -> int:
        return sum(line.quantity for line in self.lines)

    @property
    def costs(self) -> Costs:
        """``landed``, under the name that a bid has for it."""
        return self.landed


@dataclass(frozen=True, slots=True)
class Bid:
    """One supplier alone. If it cannot serve the need, the costs are for as near as it comes."""

    supplier: str
    units: int
    costs: Costs | None
    reason: str = ""  # why it cannot


@dataclass(frozen=True, slots=True)
class RuleCost:
    """What dropping this rule alone would save, in the project's currency."""

    rule: Rule
    cost: Decimal | None  # negative if it saves; None if there is no award without it


@dataclass(frozen=True, slots=True)
class Tip:
    """A way to save: buying more, or the price at which a losing supplier would win a share."""

    kind: Literal["surplus", "price"]
    message: str
    rules: tuple[Rule, ...] = ()  # the changes that try it
    supplier: str = ""


@dataclass(frozen=True, slots=True)
class Advice:
    """The sensitivity analysis of an award, as far as it has come."""

    tips: tuple[Tip, ...] = ()
    rule_costs: tuple[RuleCost, ...] = ()
    is_complete: bool = False  # if not, there was not time for every supplier and rule


@dataclass(frozen=True, slots=True, kw_only=True)
class Award:
    """One period's orders, beside each supplier alone. ``needs`` are products with their units."""

    date: dt.date
    period: str | None
    currency: str | None
    needs: tuple[tuple[str, int], ...]
    rules: tuple[Rule, ...]  # all in force, the project's own among them
    orders: tuple[PurchaseOrder, ...]
    bids: tuple[Bid, ...]  # those that serve the need first, cheapest first
    gap: float | None  # the share of the total that might yet be saved, if that is known
    algorithm: str
    stopped_by: str
    passed_over: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def costs(self) -> Costs:
        return sum((order.landed for order in self.orders), Costs())

    @property
    def total(self) -> Decimal:
        return self.costs.total

    @property
    def units(self) -> int:
        return sum(order.units for order in self.orders)

    @property
    def best_single(self) -> Bid | None:
        return next((bid for bid in self.bids if bid.costs and not bid.reason), None)

    @property
    def saving(self) -> Decimal | None:
        """Against the best single supplier. Rules can make it negative."""
        single = self.best_single
        return single.costs.total - self.total if single and single.costs else None

    @property
    def verdict(self) -> str:
        return proof(self.stopped_by == "proven", self.gap, "cheapest")


def proof(is_proven: bool, gap: float | None, best: str) -> str:
    """What may be claimed of an answer: "Proven cheapest" or "Within 0.04% of the cheapest".

    ``gap`` is the share by which the answer may miss the optimum, and ``best`` the word for that optimum.
    """
    if is_proven:
        return f"Proven {best}"
    if gap is None or gap >= 1:
        return "Best found, not proven"
    return f"Within {display.number(-(-gap * 10_000 // 1) / 100 or 0.01)}% of the {best}"


def price_text(price: Decimal) -> str:
    """A price with no currency: "20", "7.20" or "0.125"."""
    has_tenths = price == round(price, 1) != round(price, 0)
    return display.fixed(price, 2) if has_tenths else display.number(price, 6)


def unit_cost(total: Decimal, units: int, currency: str | None) -> str:
    """A cost for each unit, with more decimals when cents would hide the differences."""
    each = total / units if units else Decimal(0)
    return display.money(each, currency) if not 0 < each < 1 else display.number(each, 4)


def cost_in_words(cost: Decimal | None, currency: str | None) -> str:
    """A rule's cost as "costs 200", "saves 5", "costs nothing" or, for None, "no award without it"."""
    if cost is None:
        return "no award without it"
    return f"{'costs' if cost > 0 else 'saves'} {display.money(abs(cost), currency)}" if cost else "costs nothing"
