"""An award as the sheets of a workbook."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from operator import attrgetter

from app.exchange.exporter.writer import Value, Worksheet
from app.records.results import award_columns as cols
from app.records.results.award import Advice, Award, Cell, GridRow, PurchaseOrder
from app.records.results.award_paper import OrderPaper


def award_sheets(award: Award, advice: Advice) -> list[Worksheet]:
    """The order lines, landed costs, comparison, grid and summary. Figures are numbers, and not text."""
    single, costs = award.best_single, {each.rule: each.in_words(award.currency) for each in advice.rule_costs}
    summary: list[tuple[str, Value]] = [
        ("Order date", award.date),
        ("Period", award.period),
        ("Currency", award.currency),
        ("Total cost", award.total),
        ("Proof", award.verdict),
        ("Best single supplier", single.supplier if single else None),
        ("Saving", award.saving),
        *(("Rule", f"{rule}: {costs[rule]}" if rule in costs else str(rule)) for rule in award.rules),
        *(("Not bought", message) for _, message in award.not_bought),
        *(("Advice", tip.message) for tip in advice.tips),
        *(("Passed over", note) for note in award.passed_over),
        *(("Warning", note) for note in award.warnings),
    ]
    return [
        *order_sheets(award.orders),
        _sheet("Comparison", cols.bid_columns(award), award.bids),
        _grid(award),
        Worksheet("Summary", ("What", "Value"), [row for row in summary if row[1] is not None]),
    ]


def order_sheets(orders: Sequence[PurchaseOrder]) -> list[Worksheet]:
    """The lines in each supplier's currency, and the orders in the project's."""
    lines = [
        (order.supplier, order.period, line.name, line.quantity, line.prices, line.amount, order.currency)
        for order in orders
        for line in order.lines
    ]
    titles = [column.title for column in (cols.SUPPLIER, cols.PERIOD, cols.PRODUCT, cols.QUANTITY, cols.PRICES)]
    costs = cols.cost_columns(*(order.landed for order in orders))
    trucks = cols.Column("Trucks", lambda order: order.trucks, "units")
    return [
        Worksheet("Order lines", (*titles, "Amount", "Currency"), lines),
        _sheet("Landed costs", (cols.SUPPLIER, cols.PERIOD, cols.UNITS, trucks, *costs), orders),
    ]


def paper_sheets(paper: OrderPaper) -> list[Worksheet]:
    """One purchase order as its supplier may see it, in that supplier's currency."""
    order, costs = paper.order, paper.order.own
    rows: list[list[Value]] = [[x.name, x.supplier_code, x.quantity, x.prices, x.amount] for x in order.lines]
    extras = {
        "Volume discount": -costs.discount,
        "Freight": costs.freight,
        "Order cost": costs.order_cost,
        "Tax": paper.tax,
    }
    rows += [[title, None, None, None, amount] for title, amount in extras.items() if amount]
    rows.append(["Total", None, None, None, paper.total])
    heads = (cols.PRODUCT.title, "Supplier's code", cols.QUANTITY.title, cols.PRICES.title, "Amount")
    summary: list[tuple[str, Value]] = [
        *(("Number", paper.number), ("To", order.supplier), ("From", ", ".join(paper.buyer))),
        *(("Date", order.date), ("Deliver by", order.due)),
        *(("Currency", order.currency), ("Payment terms", paper.payment_terms)),
    ]
    return [
        Worksheet("Order lines", heads, rows),
        Worksheet("Summary", ("What", "Value"), [x for x in summary if x[1]]),
    ]


def _grid(award: Award) -> Worksheet:
    """Products down and suppliers across, in landed cost a unit."""

    def names(row: GridRow, is_marked: Callable[[Cell], object]) -> str | None:
        return (
            "; ".join(bid.supplier for bid, cell in zip(award.bids, row.cells, strict=True) if is_marked(cell)) or None
        )

    def rounded(value: Decimal | None) -> Value:
        return None if value is None else round(value, 4)

    rows: list[list[Value]] = [
        [
            *(row.product, row.need, *(rounded(cell.unit_cost) for cell in row.cells)),
            *(names(row, attrgetter(mark)) for mark in ("is_lowest", "awarded", "is_short")),
            *(rounded(each) for each in (row.price, row.last_paid, row.change)),
        ]
        for row in award.grid
    ]
    marks = (
        "Lowest",
        "Awarded to",
        "Covers only a part",
        cols.PRICE_NOW.title,
        cols.LAST_PAID.title,
        cols.CHANGE.title,
    )
    won = {order.supplier: order.landed.total for order in award.orders}
    feet: dict[str, list[Value]] = {
        "Total alone": [bid.costs.total if bid.costs else None for bid in award.bids],
        "Products covered": [bid.covers for bid in award.bids],
        "Awarded": [won.get(bid.supplier) for bid in award.bids],
    }
    rows += [[title, None, *figures, *[None] * len(marks)] for title, figures in feet.items()]
    return Worksheet("Grid", (cols.PRODUCT.title, cols.NEED.title, *(bid.supplier for bid in award.bids), *marks), rows)


def _sheet(name: str, columns: Sequence[cols.Column], rows: Sequence[object]) -> Worksheet:
    def cell(column: cols.Column, row: object) -> Value:
        value: Value = column.value(row)
        return round(value, 4) if column.kind == "unit_cost" and isinstance(value, Decimal) else value

    return Worksheet(
        name, tuple(each.title for each in columns), [[cell(each, row) for each in columns] for row in rows]
    )
