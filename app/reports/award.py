"""An award as a PDF: the comparison for the buyer, then a purchase order for each supplier."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer, Table

from app.records import display
from app.records.display import count, money
from app.records.results.award import COST_LABELS, Advice, Award, Bid, cost_in_words, unit_cost
from app.reports.document import Document, Paper
from app.reports.look import CELL, SMALL, STRONG, SUBTITLE, TITLE, Col, Line, Text, Typesetter, clip
from app.reports.purchase_order import add_orders, day_of

_ACROSS = 5  # suppliers


def write_award(
    award: Award, advice: Advice, path: Path, paper: Paper = "A4", buyer: Sequence[str] = ()
) -> tuple[str, ...]:
    """Write the PDF and return warnings about it. Raises InputError if it cannot be saved there."""
    document = Document(f"Purchase of {day_of(award.date)}", paper)
    document.add_section("Comparison", _comparison(award, advice, document.setter))
    add_orders(document, award.orders, award.date, buyer)
    return document.save(path)


def _comparison(award: Award, advice: Advice, setter: Typesetter) -> Iterator[Flowable]:
    currency, (product, need) = award.currency, award.needs[0]
    what = f"{display.exact(need)} of {clip(product)}" if len(award.needs) == 1 else count(len(award.needs), "product")
    period = [f"Period {clip(award.period)}"] if award.period else []
    yield setter.text("Comparison of quotes", TITLE)
    yield setter.text(" · ".join([day_of(award.date), *period, what]), SUBTITLE)
    figures = [
        (award.verdict, money(award.total, currency)),
        ("Landed cost a unit", unit_cost(award.total, award.units, currency)),
    ]
    if (single := award.best_single) and single.costs and (saving := award.saving) is not None:
        figures.append((f"{clip(single.supplier, 30)} alone", money(single.costs.total, currency)))
        figures.append(("Saving" if saving >= 0 else "Extra cost", money(abs(saving), currency)))
    yield setter.figures(figures)
    yield from setter.heading("Award")
    yield _orders(award, setter)
    for start in range(0, len(award.bids), _ACROSS):
        table = _bids(award, award.bids[start : start + _ACROSS], setter)
        yield from [Spacer(0, 4 * mm), table] if start else setter.headed("Each supplier alone", table)
    costs = {each.rule: f": {cost_in_words(each.cost, currency)}" for each in advice.rule_costs}
    notes = {
        "Rules": [f"{rule}{costs.get(rule, '')}." for rule in award.rules],
        "Advice": [tip.message for tip in advice.tips],
        "Quotes passed over": award.passed_over,
        "Warnings": award.warnings,
    }
    for heading, messages in notes.items():
        if messages:
            yield from setter.heading(heading)
            yield from (setter.text(f"• {clip(message, 600)}") for message in messages)


def _orders(award: Award, setter: Typesetter) -> Flowable:
    lines = []
    for order in award.orders:
        for line in order.lines:
            is_first = line is order.lines[0]
            name, cost = (clip(order.supplier), money(order.landed.total, award.currency)) if is_first else ("", "")
            prices = clip(line.prices, 300) + (
                f" {clip(order.currency or '', 12)}" if order.currency != award.currency else ""
            )
            lines.append(
                Line([name, clip(line.product), display.exact(line.quantity), prices, cost], continues=not is_first)
            )
    total = Text(money(award.total, award.currency), STRONG)
    lines.append(Line([Text("Total", STRONG), "", Text(display.exact(award.units), STRONG), "", total], is_total=True))
    heads = [Col("Order from", 1), Col("Product", 1), Col("Quantity", right=True), Col("Units × price", 1.3, True)]
    return setter.table([*heads, Col("Landed cost", 0.7, True)], lines)


def _bids(award: Award, bids: Sequence[Bid], setter: Typesetter) -> Table:
    def amounts(name: str) -> list[str]:
        return [money(getattr(bid.costs, name), award.currency) if bid.costs else "" for bid in bids]

    each = [unit_cost(bid.costs.total, bid.units, award.currency) if bid.costs else "" for bid in bids]
    styles = [STRONG if bid is award.best_single else CELL for bid in bids]
    notes = [Text("Best", STRONG) if bid is award.best_single else Text(clip(bid.reason), SMALL) for bid in bids]
    lines = [
        Line(["Units", *(display.exact(bid.units) if bid.costs else "" for bid in bids)]),
        *(Line([label, *amounts(name)]) for name, label in COST_LABELS.items()),
        Line(["Landed total", *map(Text, amounts("total"), styles)], is_total=True),
        Line(["Landed cost a unit", *map(Text, each, styles)]),
        Line(["", *notes]),
    ]
    columns = [Col("", 1), *(Col(clip(bid.supplier, 60), 1, True) for bid in bids)]
    return setter.table(columns, lines, setter.width * len(columns) / (_ACROSS + 1))
