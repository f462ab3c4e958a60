"""What is needed and on offer in each period, with no uncertainty left. Everything is numbered from 0."""

from dataclasses import dataclass
from decimal import Decimal

from solvers.sourcing.problem import Offer, Terms

# The four settings of table 3. Table 4 misprints the last with a c1 of 1.
PUBLISHED_SETTINGS = (
    {"crossover": 0.6, "mutation": 0.1, "cognitive": 1.5, "social": 2.5, "inertia": 0.999, "keep": 0.3},
    {"crossover": 0.4, "mutation": 0.2, "cognitive": 2.0, "social": 2.0, "inertia": 0.7, "keep": 0.4},
    {"crossover": 0.5, "mutation": 0.0, "cognitive": 2.5, "social": 1.5, "inertia": 0.2, "keep": 0.5},
    {"crossover": 0.2, "mutation": 0.2, "cognitive": 3.0, "social": 1.0, "inertia": 0.85, "keep": 0.6},
)


def defuzzify(low: Decimal, likely: Decimal, high: Decimal, degree: Decimal) -> Decimal:
    """A point of a triangle's expected interval: its lower end at degree 0, and its upper end at 1.

    At feasibility degree α, a demand is taken at α and an on-time rate at 1 - α.
    """
    return (degree * (likely + high) + (1 - degree) * (low + likely)) / 2


@dataclass(frozen=True, slots=True, kw_only=True)
class Need:
    """Of one product in one period."""

    quantity: Decimal = Decimal(0)  # good units
    holding_cost: Decimal = Decimal(0)  # for each unit in stock at the period's end
    most_late: Decimal | None = None  # units, of those ordered for this period


@dataclass(frozen=True, slots=True, kw_only=True)
class PeriodTerms:
    """One supplier in one period. All that is ordered on it is one order."""

    period: int
    terms: Terms
    score: Decimal = Decimal(0)


@dataclass(frozen=True, slots=True, kw_only=True)
class PeriodOffer:
    """An offer whose ``supplier`` is the number of an account."""

    offer: Offer
    defect_rate: Decimal = Decimal(0)
    late_rate: Decimal = Decimal(0)

    def __post_init__(self) -> None:
        if not (0 <= self.defect_rate < 1 and 0 <= self.late_rate <= 1):
            raise ValueError("Rates lie between 0 and 1, and some units must be good.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Problem:
    """A plan is a quantity for each supply.

    Value grows with every unit bought, so a product with an offer that has no most needs a ``most_left``. That limit
    is raised to the product's largest minimum order, and to what the opening stock leaves, so it never bars all plans.
    """

    needs: tuple[tuple[Need, ...], ...]  # by product, then period
    opening_stock: tuple[Decimal, ...]  # by product
    most_left: tuple[Decimal | None, ...]  # by product: in stock after the last period
    accounts: tuple[PeriodTerms, ...]
    supplies: tuple[PeriodOffer, ...]

    def __post_init__(self) -> None:
        lengths = set(map(len, self.needs))
        if len(lengths) != 1 or 0 in lengths or not len(self.needs) == len(self.opening_stock) == len(self.most_left):
            raise ValueError("Every product has an opening stock, a most left, and a need for each period.")
        if any(each.offer.most is None and self.most_left[each.offer.product] is None for each in self.supplies):
            raise ValueError("A product with an offer that has no most needs a most left.")

    @property
    def periods(self) -> int:
        return len(self.needs[0])

    def ceilings(self) -> list[Decimal | None]:
        """``most_left`` as it counts."""
        floors = [
            stock - sum(need.quantity for need in needs)
            for stock, needs in zip(self.opening_stock, self.needs, strict=True)
        ]
        for supply in self.supplies:
            floors[supply.offer.product] = max(floors[supply.offer.product], Decimal(supply.offer.smallest))
        return [None if most is None else max(most, floor) for most, floor in zip(self.most_left, floors, strict=True)]


@dataclass(frozen=True, slots=True, kw_only=True)
class MopsogaParams:
    """For "mopsoga". What is None is as the paper has it for a problem of that size."""

    population: int | None = None
    keep: float | None = None  # the share of the population that flies; the rest is bred
    inertia: float | None = None
    cognitive: float | None = None
    social: float | None = None
    crossover: float | None = None  # the chance of it, for each child
    mutation: float | None = None  # likewise


def published(lines: int) -> dict[str, float]:
    """The settings in the paper's tables 2 and 4 for a problem with that many offers.

    Its problems have 12 (S1), 16 (S2), 54 (M1 and M2), 300 (L1) and 1,300 (L2).
    """
    if lines <= 30:
        return PUBLISHED_SETTINGS[0 if lines <= 14 else 3] | {"population": 50, "generations": 40}
    if lines <= 150:
        return PUBLISHED_SETTINGS[0] | {"population": 75, "generations": 60}
    return PUBLISHED_SETTINGS[1] | {"population": 100, "generations": 80}
