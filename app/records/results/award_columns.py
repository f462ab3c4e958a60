"""The columns of an award's tables, which the command, the window, the PDF and the workbook all show."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

from app.records import display
from app.records.quantities import figure
from app.records.results.award import Award, Bid, Costs, GridRow, PurchaseOrder, cost_labels, unit_cost


class Column(NamedTuple):
    """``value`` takes a row, and gives None for a blank. Money is in the project's currency."""

    title: str
    value: Callable[[Any], Any]
    kind: Literal["text", "units", "money", "unit_cost", "change"] = "text"

    @property
    def is_numeric(self) -> bool:
        return self.kind != "text"

    def text(self, row: object, currency: str | None) -> str:
        """The row's cell as the user reads it."""
        if (value := self.value(row)) is None or self.kind == "text":
            return value or ""
        if self.kind == "change":
            return ("+" if round(value, 3) > 0 else "") + f"{display.number(100 * value, 1)}%"
        if self.kind == "units":
            return figure(value)
        return display.money(value, currency) if self.kind == "money" else unit_cost(value, 1, currency)


def _cost(name: str, title: str) -> Column:
    return Column(title, lambda row: row.costs and getattr(row.costs, name), "money")


# Of an order or a bid.
SUPPLIER, PERIOD = Column("Supplier", lambda row: row.supplier), Column("Period", lambda order: order.period)
UNITS = Column("Units", lambda row: row.costs and row.units, "units")
TOTAL = _cost("total", "Landed total")
UNIT_COST = Column("Landed cost a unit", lambda row: row.costs and row.costs.total / row.units, "unit_cost")
# Of an order's line.
PRODUCT = Column("Product", lambda line: line.name)
QUANTITY = Column("Quantity", lambda line: line.quantity, "units")
PRICES = Column("Units × price", lambda line: line.prices)
# Of a row of the grid.
NEED = Column("Need", lambda row: row.need, "units")
PRICE_NOW = Column("Price now", lambda row: row.price, "unit_cost")
LAST_PAID = Column("Last paid", lambda row: row.last_paid, "unit_cost")
CHANGE = Column("Change", lambda row: row.change, "change")


def cost_columns(*costs: Costs | None) -> list[Column]:
    """The parts of these costs, and their total."""
    return [*(_cost(name, title) for name, title in cost_labels(*costs).items()), TOTAL]


def order_table(orders: Sequence[PurchaseOrder], currency: str | None) -> tuple[list[Column], list[list[str]]]:
    """The columns, and a row of text for each line. What holds for a whole order stands on its first line only."""
    leading = [PERIOD, SUPPLIER] if len({order.period for order in orders}) > 1 else [SUPPLIER]
    rows = []
    for order in orders:
        foreign = f" {order.currency}" if order.currency != currency else ""
        for at, line in enumerate(order.lines):
            *names, total = ("" if at else column.text(order, currency) for column in (*leading, TOTAL))
            rows.append([*names, line.name, QUANTITY.text(line, currency), line.prices + foreign, total])
    return [*leading, PRODUCT, QUANTITY, PRICES, TOTAL], rows


def bid_columns(award: Award) -> list[Column]:
    """The comparison, whose rows are the award's bids: the supplier, its figures, and last whether it can serve."""
    best = award.best_single
    costs = cost_columns(*(bid.costs for bid in award.bids))
    serves = Column("Can serve it all", lambda bid: "Yes, cheapest" if bid is best else bid.reason or "Yes")
    return [SUPPLIER._replace(title="Supplier alone"), UNITS, *costs, UNIT_COST, serves]


def grid_history(award: Award) -> list[Column]:
    """The grid's columns for the goods' price in the award against that last paid, if any product has one."""
    return [PRICE_NOW, LAST_PAID, CHANGE] if any(row.last_paid for row in award.grid) else []


def grid_cell(row: GridRow, at: int, currency: str | None) -> str:
    """The landed cost a unit from the supplier at that place among the bids."""
    cost = row.cells[at].unit_cost
    return "–" if cost is None else unit_cost(cost, 1, currency) + " (part)" * row.cells[at].is_short


def grid_foot(award: Award) -> dict[str, Callable[[Bid], str]]:
    """The rows under the grid: for each title, what it says of a supplier."""
    won, products = {order.supplier: order for order in award.orders}, display.exact(len(award.grid))
    return {
        "Total alone": lambda bid: TOTAL.text(bid, award.currency) or "–",
        "Products covered": lambda bid: f"{display.exact(bid.covers)} of {products}",
        "Awarded": lambda bid: TOTAL.text(won[bid.supplier], award.currency) if bid.supplier in won else "–",
    }
