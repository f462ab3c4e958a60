"""An award as the sheets of a workbook."""

from collections.abc import Sequence

from app.exchange.exporter.writer import Value, Worksheet
from app.records.results.award import COST_LABELS, Advice, Award, Bid, Costs, PurchaseOrder, cost_in_words

_COSTS = (*COST_LABELS.values(), "Landed total")


def award_pages(award: Award, advice: Advice) -> list[Worksheet]:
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

    def compared(bid: Bid) -> list[Value]:
        each = round(bid.costs.total / bid.units, 4) if bid.costs else None
        return [bid.supplier, bid.units, *_amounts(bid.costs), each, "Best" if bid is single else bid.reason or None]

    return [
        *order_pages(award.orders),
        Worksheet(
            "Comparison", ("Supplier alone", "Units", *_COSTS, "Cost a unit", "Note"), [*map(compared, award.bids)]
        ),
        Worksheet("Summary", ("What", "Value"), [row for row in summary if row[1] is not None]),
    ]


def order_pages(orders: Sequence[PurchaseOrder]) -> list[Worksheet]:
    """The lines in each supplier's currency, and the orders in the project's."""
    lines = [
        (order.supplier, order.period, line.product, line.quantity, line.prices, line.amount, order.currency)
        for order in orders
        for line in order.lines
    ]
    totals = [(order.supplier, order.period, order.units, order.trucks, *_amounts(order.landed)) for order in orders]
    return [
        Worksheet(
            "Order lines", ("Supplier", "Period", "Product", "Quantity", "Units × price", "Amount", "Currency"), lines
        ),
        Worksheet("Landed costs", ("Supplier", "Period", "Units", "Trucks", *_COSTS), totals),
    ]


def _amounts(costs: Costs | None) -> list[Value]:
    return [getattr(costs, name) if costs else None for name in (*COST_LABELS, "total")]
