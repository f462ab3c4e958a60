"""Purchases over several periods: the front of plans, and one plan in full. Both are kept in the project file."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from app.records import display
from app.records.quantities import Quantity
from app.records.results.award import Costs, PurchaseOrder, proof


class Preference(NamedTuple):
    """How much each aim matters, against the others."""

    cost: int
    value: int
    defects: int


class Preset(NamedTuple):
    """A ready choice of plan."""

    label: str
    preference: Preference


PRESETS = {
    "cheapest": Preset("Cheapest", Preference(100, 0, 0)),
    "best-suppliers": Preset("Best suppliers", Preference(0, 100, 0)),
    "fewest-defects": Preset("Fewest defects", Preference(0, 0, 100)),
    "balanced": Preset("Balanced", Preference(50, 50, 50)),
}
_SUPERLATIVES = ("cheapest", "best value", "fewest defects")


@dataclass(frozen=True, slots=True)
class Option:
    """One plan of a front."""

    cost: Decimal  # rounded to the currency's smallest unit
    value: Decimal  # the suppliers' scores, summed over the units
    defects: Decimal
    quantities: tuple[Quantity, ...]  # beside the front's lines


@dataclass(frozen=True, slots=True, kw_only=True)
class Front:
    """The Pareto front: plans of which none is as good as another in cost, value and defects at once."""

    date: dt.date
    currency: str | None
    lines: tuple[tuple[str, str, str | None], ...]  # supplier, product and period
    options: tuple[Option, ...]  # cheapest first
    bounds: tuple[float, float, float] | None  # no plan has less cost, more value or fewer defects
    algorithm: str
    stopped_by: str
    passed_over: tuple[str, ...]
    warnings: tuple[str, ...]
    offers: tuple[str | None, ...] = ()  # beside the lines

    def preferred(self, preference: Preference) -> int:
        """The place of the plan nearest to the best in every aim. Of equals it is the cheapest."""
        distances = [0.0] * len(self.options)
        aims = zip(*((each.cost, -each.value, each.defects) for each in self.options), strict=True)
        for weight, levels in zip(preference if any(preference) else (1, 1, 1), aims, strict=True):
            best, extent = min(levels), max(levels) - min(levels)
            for at, level in enumerate(levels):
                distances[at] += (weight * float((level - best) / (extent or 1))) ** 2
        return distances.index(min(distances))

    def gaps(self) -> list[float | None]:
        """For each aim, the share by which its best plan might yet be bettered."""
        if self.bounds is None:
            return [None] * 3
        ends = (
            self.options[0].cost,
            max(each.value for each in self.options),
            min(each.defects for each in self.options),
        )
        pairs = zip(map(float, ends), self.bounds, strict=True)
        return [abs(end - bound) / (max(end, bound) or 1) for end, bound in pairs]

    def verdicts(self) -> list[str]:
        """What may be claimed of each end."""
        pairs = zip(self.gaps(), _SUPERLATIVES, strict=True)
        return [proof(gap is not None and gap < 1e-8, gap, best) for gap, best in pairs]

    def trade(self, place: int) -> str:
        """Against the cheapest plan: "2% dearer, 31% fewer defects"."""
        own, cheapest = self.options[place], self.options[0]
        if place == 0:
            return "The cheapest plan" if len(self.options) > 1 else "The best plan found in every aim"
        changes = (
            _change(own.cost, cheapest.cost, "dearer", "cheaper"),
            _change(own.defects, cheapest.defects, "more defects", "fewer defects"),
            _change(own.value, cheapest.value, "more supplier value", "less supplier value"),
        )
        words = ", ".join(filter(None, changes))
        return f"{words[:1].upper()}{words[1:]} than the cheapest plan"


def _change(own: Decimal, base: Decimal, more: str, less: str) -> str:
    if own == base or not base:
        return more if own > base else ""
    percent = abs(own / base - 1) * 100
    figure = display.number(percent, 0 if percent >= 2 else 1)
    return f"{'slightly' if figure == '0' else figure + '%'} {more if own > base else less}"


@dataclass(frozen=True, slots=True)
class StockLine:
    """One product, period by period."""

    product: str
    opening: Decimal
    needed: tuple[Decimal, ...]  # as planned for, at the schedule's caution
    ordered: tuple[Quantity, ...]
    closing: tuple[Decimal, ...]

    @property
    def defects(self) -> list[Decimal]:
        steps = zip((self.opening, *self.closing), self.ordered, self.needed, self.closing, strict=False)
        return [before + ordered - needed - after for before, ordered, needed, after in steps]


@dataclass(frozen=True, slots=True, kw_only=True)
class Schedule:
    """One plan in full: its purchase orders, and each product's stock. Holding is money, and defects are units."""

    date: dt.date
    currency: str | None
    caution: Decimal  # the feasibility degree
    periods: tuple[str | None, ...]
    orders: tuple[PurchaseOrder, ...]  # in the order of the periods
    stock: tuple[StockLine, ...]
    holding: Decimal
    value: Decimal
    defects: Decimal
    trade: str

    @property
    def costs(self) -> Costs:
        return sum((order.landed for order in self.orders), Costs())

    @property
    def total(self) -> Decimal:
        return self.costs.total + self.holding

    @property
    def units(self) -> Quantity:
        return sum(order.units for order in self.orders)

    @property
    def left_over(self) -> Decimal:
        return sum((line.closing[-1] for line in self.stock), Decimal(0))

    def grid(self) -> list[tuple[str, str, Sequence[Quantity]]]:
        """For each product and supplier, the units in each period."""
        places = {period: at for at, period in enumerate(self.periods)}
        rows: dict[str, dict[str, list[Quantity]]] = {line.product: {} for line in self.stock}
        for order in self.orders:
            for line in order.lines:
                rows[line.product].setdefault(order.supplier, [0] * len(places))[places[order.period]] += line.quantity
        return [(product, *each) for product, own in rows.items() for each in sorted(own.items())]


@dataclass(frozen=True, slots=True)
class Choice:
    """The plan that the buyer chose. It outlasts changes to the tables, which ``digest`` reveals."""

    schedule: Schedule
    place: int  # on the saved front
    digest: str


def period_name(period: str | None) -> str:
    """As a heading, where a bare number could be taken for a quantity."""
    return "The period" if period is None else f"Period {period}" if period.isdigit() else period


def caution_in_words(degree: Decimal) -> str:
    return ("Lean", "Fairly lean", "Middling", "Fairly cautious", "Cautious")[min(int(degree * 5), 4)]
