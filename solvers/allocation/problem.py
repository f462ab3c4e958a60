"""The multi-period order allocation problem of Soufi Neyestani et al. (2015), once defuzzified.

Products, periods and offers are numbered from 0.
"""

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
    """Defuzzify a triangular number as Jiménez et al. (2007) do: degree × E2 + (1 - degree) × E1.

    ``low``, ``likely`` and ``high`` are its corners, in any one unit, which is also the result's. ``degree`` runs from
    0 to 1, across the expected interval from E1 to E2. At feasibility degree α, a demand is taken at α and an on-time
    rate at 1 - α: see equations 26 and 30 of Soufi Neyestani et al. (2015).
    """
    return (degree * (likely + high) + (1 - degree) * (low + likely)) / 2


@dataclass(frozen=True, slots=True, kw_only=True)
class Need:
    """The demand for one product in one period.

    quantity: good units.
    holding_cost: for each unit in stock at the period's end, in the buyer's currency.
    most_late: the most units that may be late, of those ordered for this period; None for any number.
    most_from_one: the most units to order from one supplier for this period; None for any number.
    """

    quantity: Decimal = Decimal(0)
    holding_cost: Decimal = Decimal(0)
    most_late: Decimal | None = None
    most_from_one: Decimal | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class PeriodTerms:
    """One supplier's terms in one period. All that is ordered on them is one order.

    period: its number.
    terms: the order cost, freight, discounts and exchange rate.
    score: the supplier value that each unit ordered adds, on any scale.
    is_required: whether something must be ordered on them.
    """

    period: int
    terms: Terms
    score: Decimal = Decimal(0)
    is_required: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class PeriodOffer:
    """An offer in one period, with its quality.

    offer: its ``supplier`` is a place in the problem's ``accounts``, which gives the period.
    defect_rate: the share of its units that are defective, from 0 to below 1.
    late_rate: the share that come late, from 0 to 1.
    """

    offer: Offer
    defect_rate: Decimal = Decimal(0)
    late_rate: Decimal = Decimal(0)

    def __post_init__(self) -> None:
        if not (0 <= self.defect_rate < 1 and 0 <= self.late_rate <= 1):
            raise ValueError("Rates lie between 0 and 1, and some units must be good.")

    @property
    def good(self) -> Decimal:
        """The good units in one of the parts that the offer's quantities count."""
        return (1 - self.defect_rate) / self.offer.parts

    @property
    def late(self) -> Decimal:
        """The late units in one such part."""
        return self.late_rate / self.offer.parts


@dataclass(frozen=True, slots=True, kw_only=True)
class Problem:
    """A plan is a quantity for each of the ``supplies``, in its offer's parts. Needs and stock are in units.

    needs: by product, then period.
    opening_stock: units, by product.
    most_left: by product, the most units in stock after the last period; None for any number.
    accounts: the terms of each supplier in each period.
    supplies: the offers of all periods.
    max_suppliers: the most that may get an order in one period; None for any number.

    Value grows with every unit bought, so a product with an offer that has no most needs a ``most_left``. That limit is
    raised to the product's largest minimum order, and to what the opening stock leaves, so it never bars all plans.
    """

    needs: tuple[tuple[Need, ...], ...]
    opening_stock: tuple[Decimal, ...]
    most_left: tuple[Decimal | None, ...]
    accounts: tuple[PeriodTerms, ...]
    supplies: tuple[PeriodOffer, ...]
    max_suppliers: int | None = None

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
        for quote in self.supplies:
            product = quote.offer.product
            floors[product] = max(floors[product], Decimal(quote.offer.smallest) / quote.offer.parts)
        return [None if most is None else max(most, floor) for most, floor in zip(self.most_left, floors, strict=True)]


@dataclass(frozen=True, slots=True, kw_only=True)
class MopsogaParams:
    """The settings of "mopsoga". What is None is as the paper has it for a problem of that size.

    population: the number of members, at least 2.
    keep: the share of them that move as particles, 0 to 1; the rest are bred.
    inertia: the weight of a particle's last velocity.
    cognitive, social: c1 and c2, the pulls toward its own best plan and toward a leader from the archive.
    crossover, mutation: the probability of each for a child, 0 to 1.
    """

    population: int | None = None
    keep: float | None = None
    inertia: float | None = None
    cognitive: float | None = None
    social: float | None = None
    crossover: float | None = None
    mutation: float | None = None


def published(lines: int) -> dict[str, float]:
    """The settings in the paper's tables 2 and 4 for a problem with that many offers.

    Its problems have 12 (S1), 16 (S2), 54 (M1 and M2), 300 (L1) and 1,300 (L2).
    """
    if lines <= 30:
        return PUBLISHED_SETTINGS[0 if lines <= 14 else 3] | {"population": 50, "generations": 40}
    if lines <= 150:
        return PUBLISHED_SETTINGS[0] | {"population": 75, "generations": 60}
    return PUBLISHED_SETTINGS[1] | {"population": 100, "generations": 80}
