"""The supplier selection problem: what is needed and what is on offer. Suppliers and products are numbered from 0.

It extends the model of Kota (2012) to baskets, packs, freight, volume discounts and currencies.
"""

from dataclasses import dataclass
from decimal import Decimal

THOUSANDTHS = 1000  # the most parts that a unit may have


@dataclass(frozen=True, slots=True, kw_only=True)
class Terms:
    """What holds for a whole order with one supplier. Amounts, here and in its offers, are in its currency.

    rate: what one unit of that currency costs in the buyer's.
    order_cost: charged once if anything is ordered.
    truck_cost: charged for each truck.
    truck_capacity: units in a truck; with None, one truck takes all.
    free_freight_from: the value of the goods, before the volume discount, from which trucks are free; None for never.
    volume_discounts: pairs of a value of goods and the share off from it on, 0 to 1. The best reached counts.
    min_order_value: the least value of goods, before the volume discount, for which an order is taken.
    duty: the share that is added to the goods, after every discount.
    truck_capacity_kg: the weight that a truck holds. It takes as many as the units or the weight need.
    """

    rate: Decimal = Decimal(1)
    order_cost: Decimal = Decimal(0)
    truck_cost: Decimal = Decimal(0)
    truck_capacity: int | None = None
    free_freight_from: Decimal | None = None
    volume_discounts: tuple[tuple[Decimal, Decimal], ...] = ()
    min_order_value: Decimal = Decimal(0)
    duty: Decimal = Decimal(0)
    truck_capacity_kg: Decimal | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Offer:
    """One supplier's price for one product. A quantity is 0, or whole packs from ``least`` to ``most``.

    supplier, product: places in the problem's suppliers and needs.
    price: for ``price_per`` units, in the supplier's currency.
    least, most: the smallest and largest order in units; None for no largest.
    pack: units in a pack.
    breaks: pairs of a quantity and the unit price from it on, in rising order of quantity.
    incremental: a break prices only the units from it on, and not all units.
    price_at_most: instead of breaks, every unit's price falls evenly from ``price`` at ``least`` to this at ``most``.
    price_per: the units that each of its prices is for.
    line_discount: the share off all of them, 0 to 1.
    weight_kg: of a unit.
    lead_days: from order to delivery. Of equally cheap awards, the one whose last delivery is soonest is chosen.
    parts: a divisor of 1,000, the same for all offers of a product. Every quantity of that product, here, in the
        problem and in its answer, then counts such parts of a unit: with 1,000, a pack of 2.5 units is 2,500.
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
    price_per: Decimal = Decimal(1)
    line_discount: Decimal = Decimal(0)
    weight_kg: Decimal = Decimal(0)
    lead_days: int = 0
    parts: int = 1

    def __post_init__(self) -> None:
        if self.price_at_most is not None and (self.breaks or self.most is None or self.price_at_most > self.price):
            raise ValueError("An evenly falling price needs a most, a lower price there, and no breaks.")
        starts = [start for start, _ in self.breaks]
        if self.pack < 1 or starts != sorted(set(starts)):
            raise ValueError("A pack holds at least 1, and breaks come in rising order of quantity.")
        if self.parts < 1 or THOUSANDTHS % self.parts or self.price_per <= 0:
            raise ValueError("A unit's parts divide 1,000, and a price is for more than 0 units.")

    @property
    def smallest(self) -> int:
        """The smallest order: the minimum, in whole packs."""
        return -(-max(self.least, 1) // self.pack) * self.pack


@dataclass(frozen=True, slots=True, kw_only=True)
class Problem:
    """An answer is a quantity for each offer. A supplier may have several offers of a product.

    needs: units, by product.
    suppliers: the terms of each.
    offers: all that can be ordered.
    allow_surplus: whether more than the need may be bought.
    max_suppliers: the most that may get an order; None for any number.
    required: the numbers of the suppliers that must get an order.
    limits: the buyer's own, each an offer's number, and the least and most units to take of it.
    surplus_of: the products of which more than the need may be bought, even without ``allow_surplus``.
    joint_limits: each a supplier, a product, and the least and most units to take of all such offers together.
    """

    needs: tuple[int, ...]
    suppliers: tuple[Terms, ...]
    offers: tuple[Offer, ...]
    allow_surplus: bool = False
    max_suppliers: int | None = None
    required: frozenset[int] = frozenset()
    limits: tuple[tuple[int, int, int], ...] = ()
    surplus_of: frozenset[int] = frozenset()
    joint_limits: tuple[tuple[int, int, int, int], ...] = ()

    def may_exceed(self, product: int) -> bool:
        """Whether more than the need of this product may be bought."""
        return self.allow_surplus or product in self.surplus_of
