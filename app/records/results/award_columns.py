"""The columns of an award's two tables, which the command, the window, the PDF and the workbook all show."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

from app.records import display
from app.records.results.award import COST_LABELS, Award, PurchaseOrder, unit_cost


class Column(NamedTuple):
    """``value`` takes a row, and gives None for a blank. Money is in the project's currency."""

    title: str
    value: Callable[[Any], Any]
    kind: Literal["text", "units", "money", "unit_cost"] = "text"

    @property
    def is_numeric(self) -> bool:
        return self.kind != "text"

    def text(self, row: object, currency: str | None) -> str:
        """The row's cell as the user reads it."""
        if (value := self.value(row)) is None or self.kind == "text":
            return value or ""
        if self.kind == "units":
            return display.exact(value)
        return display.money(value, currency) if self.kind == "money" else unit_cost(value, 1, currency)


def _cost(name: str, title: str) -> Column:
    return Column(title, lambda row: row.costs and getattr(row.costs, name), "money")


# Of an order or a bid.
SUPPLIER, PERIOD = Column("Supplier", lambda row: row.supplier), Column("Period", lambda order: order.period)
UNITS = Column("Units", lambda row: row.costs and row.units, "units")
TOTAL = _cost("total", "Landed total")
COSTS = (*(_cost(name, title) for name, title in COST_LABELS.items()), TOTAL)
UNIT_COST = Column("Landed cost a unit", lambda row: row.costs and row.costs.total / row.units, "unit_cost")
# Of an order's line.
PRODUCT = Column("Product", lambda line: line.product)
QUANTITY = Column("Quantity", lambda line: line.quantity, "units")
PRICES = Column("Units × price", lambda line: line.prices)


def order_table(orders: Sequence[PurchaseOrder], currency: str | None) -> tuple[list[Column], list[list[str]]]:
    """The columns, and a row of text for each line. What holds for a whole order stands on its first line only."""
    leading = [PERIOD, SUPPLIER] if len({order.period for order in orders}) > 1 else [SUPPLIER]
    rows = []
    for order in orders:
        foreign = f" {order.currency}" if order.currency != currency else ""
        for at, line in enumerate(order.lines):
            *names, total = ("" if at else column.text(order, currency) for column in (*leading, TOTAL))
            rows.append([*names, line.product, QUANTITY.text(line, currency), line.prices + foreign, total])
    return [*leading, PRODUCT, QUANTITY, PRICES, TOTAL], rows


def bid_columns(award: Award) -> list[Column]:
    """The comparison, whose rows are the award's bids: the supplier, its figures, and last whether it can serve."""
    best = award.best_single
    serves = Column("Can serve it all", lambda bid: "Yes, cheapest" if bid is best else bid.reason or "Yes")
    return [SUPPLIER._replace(title="Supplier alone"), UNITS, *COSTS, UNIT_COST, serves]
