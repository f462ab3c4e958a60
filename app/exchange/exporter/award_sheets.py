"""An award as the sheets of a workbook."""

from collections.abc import Sequence
from decimal import Decimal

from app.exchange.exporter.writer import Value, Worksheet
from app.records.results import award_columns as cols
from app.records.results.award import Advice, Award, PurchaseOrder, cost_in_words


def award_pages(award: Award, advice: Advice) -> list[Worksheet]:
    """The order lines, landed costs, comparison and summary. Figures are numbers, and not text."""
    single, costs = award.best_single, {each.rule: each.cost for each in advice.rule_costs}
    summary: list[tuple[str, Value]] = [
        ("Order date", award.date),
        ("Period", award.period),
        ("Currency", award.currency),
        ("Total cost", award.total),
        ("Proof", award.verdict),
        ("Best single supplier", single.supplier if single else None),
        ("Saving", award.saving),
        *(
            ("Rule", f"{rule}: {cost_in_words(costs[rule], award.currency)}" if rule in costs else str(rule))
            for rule in award.rules
        ),
        *(("Advice", tip.message) for tip in advice.tips),
        *(("Passed over", note) for note in award.passed_over),
        *(("Warning", note) for note in award.warnings),
    ]
    return [
        *order_pages(award.orders),
        _sheet("Comparison", cols.bid_columns(award), award.bids),
        Worksheet("Summary", ("What", "Value"), [row for row in summary if row[1] is not None]),
    ]


def order_pages(orders: Sequence[PurchaseOrder]) -> list[Worksheet]:
    """The lines in each supplier's currency, and the orders in the project's."""
    lines = [
        (order.supplier, order.period, line.product, line.quantity, line.prices, line.amount, order.currency)
        for order in orders
        for line in order.lines
    ]
    titles = [column.title for column in (cols.SUPPLIER, cols.PERIOD, cols.PRODUCT, cols.QUANTITY, cols.PRICES)]
    trucks = cols.Column("Trucks", lambda order: order.trucks, "units")
    return [
        Worksheet("Order lines", (*titles, "Amount", "Currency"), lines),
        _sheet("Landed costs", (cols.SUPPLIER, cols.PERIOD, cols.UNITS, trucks, *cols.COSTS), orders),
    ]


def _sheet(name: str, columns: Sequence[cols.Column], rows: Sequence[object]) -> Worksheet:
    def cell(column: cols.Column, row: object) -> Value:
        value: Value = column.value(row)
        return round(value, 4) if column.kind == "unit_cost" and isinstance(value, Decimal) else value

    return Worksheet(
        name, tuple(each.title for each in columns), [[cell(each, row) for each in columns] for row in rows]
    )
