"""What the buyer is told: orders, the comparison and advice. Money is rounded to the currency's smallest unit."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from app.records import display
from app.records.quantities import Quantity

RuleKind = Literal["need", "price", "may", "must", "never", "share", "pin", "give", "max_suppliers", "surplus"]


@dataclass(frozen=True, slots=True)
class Rule:
    """One change to a purchase. A share with no supplier holds for all; surplus is 1 or 0.

    "give" hands a product to one supplier, as far as it can serve it. Only a price has an ``offer``.
    """

    kind: RuleKind
    supplier: str = ""
    product: str = ""
    value: Decimal = Decimal(0)
    offer: str = ""

    @property
    def key(self) -> tuple[str, str, str, str]:
        """A rule replaces another with the same key."""
        kind = "award" if self.kind in ("may", "must", "never") else self.kind
        return kind, "" if kind == "give" else self.supplier, self.product, self.offer

    def __str__(self) -> str:
        who, figure = self.supplier, display.number(self.value, 6)
        return {
            "need": f"Need {figure} of {self.product}",
            "price": f"{who} asks {price_text(self.value)} for {with_offer(self.product, self.offer)}",
            "give": f"{self.product} goes to {who}",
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
    duty: Decimal = Decimal(0)

    @property
    def total(self) -> Decimal:
        return self.goods - self.discount + self.duty + self.freight + self.order_cost

    def __add__(self, other: "Costs") -> "Costs":
        return Costs(**{name: getattr(self, name) + getattr(other, name) for name in COST_LABELS})


COST_LABELS = {
    "goods": "Goods",
    "discount": "Discount",
    "duty": "Duty",
    "freight": "Freight",
    "order_cost": "Order cost",
}


def cost_labels(*costs: Costs | None) -> dict[str, str]:
    """The parts to show of these costs, by attribute: duty only if some is paid."""
    has_duty = any(each and each.duty for each in costs)
    return {name: label for name, label in COST_LABELS.items() if has_duty or name != "duty"}


@dataclass(frozen=True, slots=True)
class OrderLine:
    """One quote of an order. Quantities are in the product's ``unit``, and money in the supplier's currency."""

    product: str
    quantity: Quantity
    prices: str  # "100 × 20 + 31 × 19", or "96 × 18 per 24, less 5%"
    amount: Decimal
    offer: str | None = None
    supplier_code: str | None = None
    pack: Quantity | None = None
    unit: str | None = None
    unit_price: Decimal | None = None  # on average, after the line's discount
    lead_days: int | None = None

    @property
    def name(self) -> str:
        return with_offer(self.product, self.offer)


@dataclass(frozen=True, slots=True, kw_only=True)
class PurchaseOrder:
    """All that is ordered from one supplier in one period."""

    supplier: str
    period: str | None
    currency: str | None  # the supplier's
    lines: tuple[OrderLine, ...]
    trucks: int
    own: Costs  # what the supplier is paid before tax, in its currency. Each part is rounded as an invoice would be
    landed: Costs  # in the project's, with duty
    date: dt.date | None = None  # on which it is placed
    due: dt.date | None = None
    discount_share: Decimal = Decimal(0)

    @property
    def units(self) -> Quantity:
        return sum(line.quantity for line in self.lines)

    @property
    def costs(self) -> Costs:
        """``landed``, under the name that a bid has for it."""
        return self.landed


@dataclass(frozen=True, slots=True)
class Bid:
    """One supplier alone. If it cannot serve the need, the costs are for as near as it comes."""

    supplier: str
    units: Quantity
    costs: Costs | None
    reason: str = ""  # why it cannot
    covers: int = 0  # the products whose whole need it can serve


@dataclass(frozen=True, slots=True)
class Cell:
    """One product from one supplier. It bears its share, by value, of what that supplier's whole bid adds to goods."""

    unit_cost: Decimal | None  # landed, in the project's currency; None if there is no quote that can be used
    note: str = ""  # why there is none, or how it misses the need
    awarded: Quantity = 0
    is_lowest: bool = False
    is_short: bool = False  # it cannot serve the whole need


@dataclass(frozen=True, slots=True)
class GridRow:
    """One product of the comparison. Its cells lie beside the award's bids."""

    product: str
    need: Quantity
    cells: tuple[Cell, ...]
    price: Decimal | None = None  # of a unit in the award, in the project's currency: goods alone, as is the next
    last_paid: Decimal | None = None

    @property
    def change(self) -> Decimal | None:
        """From the price last paid, as a share of it."""
        return self.price / self.last_paid - 1 if self.price and self.last_paid else None


@dataclass(frozen=True, slots=True)
class RuleCost:
    """What dropping this rule alone would save, in the project's currency."""

    rule: Rule
    cost: Decimal | None  # negative if it saves; None if there is no award without it
    note: str = ""  # in place of a cost, if other products are bought without it
    margin: Decimal = Decimal(0)  # by which the cost may be out, if either award is not proven cheapest

    def in_words(self, currency: str | None) -> str:
        """As "costs 200", "saves 5", "costs nothing" or "no award without it"."""
        if self.cost is None:
            return self.note or "no award without it"
        amount = display.money(abs(self.cost), currency)
        words = f"costs {amount}" if self.cost > 0 else f"saves {amount}" if self.cost else "costs nothing"
        return f"{words} (±{display.money(self.margin, currency)})" if self.margin else words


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
    needs: tuple[tuple[str, Quantity], ...]
    rules: tuple[Rule, ...]  # all in force, the project's own among them
    orders: tuple[PurchaseOrder, ...]
    bids: tuple[Bid, ...]  # those that serve the need first, cheapest first
    gap: float | None  # the share of the total that might yet be saved, if that is known
    algorithm: str
    stopped_by: str
    passed_over: tuple[str, ...]
    warnings: tuple[str, ...]
    not_bought: tuple[tuple[str, str], ...] = ()  # products, each with the reason
    grid: tuple[GridRow, ...] = ()

    @property
    def costs(self) -> Costs:
        return sum((order.landed for order in self.orders), Costs())

    @property
    def total(self) -> Decimal:
        return self.costs.total

    @property
    def units(self) -> Quantity:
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

    @property
    def obstacle(self) -> str:
        """Why its orders may not be sent; blank if they may."""
        if tried := next((rule for rule in self.rules if rule.kind == "price"), None):
            return f"“{tried}” is only a what-if. Enter that price in the quote once it is agreed, or drop the change."
        return "" if self.orders else "There is nothing to order."


def with_offer(product: str, offer: str | None) -> str:
    """As "Rice (sack)"."""
    return f"{product} ({offer})" if offer else product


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


def unit_cost(total: Decimal, units: Quantity, currency: str | None) -> str:
    """A cost for each unit, with more decimals when cents would hide the differences."""
    each = total / units if units else Decimal(0)
    return display.money(each, currency, 4 if 0 < each < 1 else 2)
