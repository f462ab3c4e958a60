"""Several days' plans that were made together."""

from dataclasses import dataclass
from decimal import Decimal

from app.records.loads import ZERO
from app.records.results.plan import Plan


@dataclass(frozen=True, slots=True)
class Week:
    """The ``plans`` of the days that have orders, and the ``first_days``' plans if no order were to wait."""

    plans: tuple[Plan, ...]
    first_days: tuple[Plan, ...]

    @property
    def total_cost(self) -> Decimal:
        """Of all its days."""
        return sum((plan.costs.total for plan in self.plans), ZERO)

    @property
    def first_day_cost(self) -> Decimal:
        """Of planning each order on its first day."""
        return sum((plan.costs.total for plan in self.first_days), ZERO)

    @property
    def more_served(self) -> int:
        """How many more order lines it serves than the first days would."""
        sides = (self.first_days, self.plans)
        before, after = (sum(len(each.goods) for plan in side for each in plan.unplanned) for side in sides)
        return before - after

    @property
    def saving(self) -> Decimal | None:
        """Against the first days, or None if they serve a different number of lines."""
        return None if self.more_served else self.first_day_cost - self.total_cost
