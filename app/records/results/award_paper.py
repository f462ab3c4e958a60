"""A purchase order as it is sent. It is kept in the project file, so that it can be printed again as it was."""

from dataclasses import dataclass
from decimal import Decimal

from app.records.money import rounded
from app.records.results.award import PurchaseOrder

KIND = "purchase order"  # of the saved result, whose name is the order's number


@dataclass(frozen=True, slots=True, kw_only=True)
class OrderPaper:
    """An order with its number and both parties. Money is in the supplier's currency."""

    number: str
    order: PurchaseOrder
    buyer: tuple[str, ...] = ()  # the lines of a name and address
    address: str | None = None  # the supplier's, as are the next three
    email: str | None = None
    payment_terms: str | None = None
    tax_share: Decimal = Decimal(0)

    @property
    def tax(self) -> Decimal:
        """On the goods after their discounts, the freight and the order cost."""
        return rounded(self.order.own.total * self.tax_share, self.order.currency)

    @property
    def total(self) -> Decimal:
        return self.order.own.total + self.tax
