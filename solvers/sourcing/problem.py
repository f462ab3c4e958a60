"""The supplier selection problem: what is needed and what is on offer. Suppliers and products are numbered from 0.

It extends the model of Kota (2012) to baskets, packs, freight, volume discounts and currencies.
"""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Terms:
    """What holds for a whole order with one supplier. Amounts, here and in its offers, are in its currency.

    rate: what one unit of that currency costs in the buyer's.
    order_cost: charged once if anything is ordered.
    truck_cost: charged for each truck.
    truck_capacity: units in a truck; with None, one truck takes all.
    free_freight_from: the value of the goods, before the volume discount, from which trucks are free; None for never.
    volume_discounts: pairs of a value of goods and the share off from it on, 0 to 1. The best reached counts.
    """

    rate: Decimal = Decimal(1)
    order_cost: Decimal = Decimal(0)
    truck_cost: Decimal = Decimal(0)
    truck_capacity: int | None = None
    free_freight_from: Decimal | None = None
    volume_discounts: tuple[tuple[Decimal, Decimal], ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Offer:
    """One supplier's price for one product. A quantity is 0, or whole packs from ``least`` to ``most``.

    supplier, product: places in the problem's suppliers and needs.
    price: for a unit, in the supplier's currency.
    least, most: the smallest and largest order in units; None for no largest.
    pack: units in a pack.
    breaks: pairs of a quantity and the unit price from it on, in rising order of quantity.
    incremental: a break prices only the units from it on, and not all units.
    price_at_most: instead of breaks, every unit's price falls evenly from ``price`` at ``least`` to this at ``most``.
    """

    supplier: int
    product: int
    price: Decimal
    least: int = 1
    most: int | None = None
    pack: int = 1
    breaks: tuple[tuple[int, Decimal], ...] = ()
    incremental: bool = False
    price_at_most: Decimal | None = None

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
    """An answer is a quantity for each offer. A supplier has at most one offer of a product.

    needs: units, by product.
    suppliers: the terms of each.
    offers: all that can be ordered.
    allow_surplus: whether more than the need may be bought.
    max_suppliers: the most that may get an order; None for any number.
    required: the numbers of the suppliers that must get an order.
    limits: the buyer's own, each an offer's number, and the least and most units to take of it.
    """

    needs: tuple[int, ...]
    suppliers: tuple[Terms, ...]
    offers: tuple[Offer, ...]
    allow_surplus: bool = False
    max_suppliers: int | None = None
    required: frozenset[int] = frozenset()
    limits: tuple[tuple[int, int, int], ...] = ()
