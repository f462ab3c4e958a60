"""What is needed and what is on offer. Suppliers and products are numbered from 0."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Terms:
    """What holds for a whole order with one supplier. Amounts, here and in its offers, are in its currency."""

    rate: Decimal = Decimal(1)  # of that currency, in the buyer's
    order_cost: Decimal = Decimal(0)
    truck_cost: Decimal = Decimal(0)
    truck_capacity: int | None = None  # units; with None, one truck takes all
    free_freight_from: Decimal | None = None  # the value of the goods before the volume discount
    volume_discounts: tuple[tuple[Decimal, Decimal], ...] = ()  # from this value, this share off; the best reached


@dataclass(frozen=True, slots=True, kw_only=True)
class Offer:
    """One supplier's price for one product. A quantity is 0, or whole packs from ``least`` to ``most``."""

    supplier: int
    product: int
    price: Decimal
    least: int = 1
    most: int | None = None
    pack: int = 1
    breaks: tuple[tuple[int, Decimal], ...] = ()  # from this quantity, this price; in rising order of quantity
    incremental: bool = False  # a break prices only the units from it on
    price_at_most: Decimal | None = None  # instead of breaks, every unit's price falls evenly from least to most

    def __post_init__(self) -> None:
        if self.price_at_most is not None and (self.breaks or self.most is None or self.price_at_most > self.price):
            raise ValueError("An evenly falling price needs a most, a lower price there, and no breaks.")
        starts = [start for start, _ in self.breaks]
        if self.pack < 1 or starts != sorted(set(starts)):
            raise ValueError("A pack holds at least 1, and breaks come in rising order of quantity.")

    @property
    def smallest(self) -> int:
        """The smallest order: the minimum, in whole packs."""
        return -(-max(self.least, 1) // self.pack) * self.pack


@dataclass(frozen=True, slots=True, kw_only=True)
class Problem:
    """An answer is a quantity for each offer. A supplier has at most one offer of a product."""

    needs: tuple[int, ...]  # by product
    suppliers: tuple[Terms, ...]
    offers: tuple[Offer, ...]
    allow_surplus: bool = False
    max_suppliers: int | None = None
    required: frozenset[int] = frozenset()  # suppliers that must get an order
    limits: tuple[tuple[int, int, int], ...] = ()  # the buyer's own: an offer, and the least and most to take of it
