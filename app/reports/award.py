"""An award as a PDF: the comparison, which is for the buyer alone."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer, Table

from app.records.display import count, money
from app.records.quantities import figure
from app.records.results.award import Advice, Award, Bid, GridRow, unit_cost
from app.records.results.award_columns import (
    NEED,
    PRICES,
    PRODUCT,
    QUANTITY,
    TOTAL,
    UNIT_COST,
    Column,
    bid_columns,
    grid_cell,
    grid_foot,
    grid_history,
    order_table,
)
from app.reports.paper import Paper
from app.reports.purchase_order import day_of
from app.reports.typesetting.document import Document
from app.reports.typesetting.look import CELL, SMALL, STRONG, SUBTITLE, TITLE, Col, Line, Text, Typesetter, clip

_ACROSS = 5  # suppliers
_KEY = (
    "Each supplier's cost bears its share of the freight, order cost, discount and duty of its whole bid. "
    "A price is of the goods alone."
)
_SHARES = {QUANTITY: 0, PRICES: 1.3, TOTAL: 0.7}  # of the spare width; other columns have 1


def write_award(award: Award, advice: Advice, path: Path, paper: Paper = "A4") -> tuple[str, ...]:
    """Write the PDF and return warnings about it. Raises InputError if it cannot be saved there."""
    document = Document(f"Purchase of {day_of(award.date)}", paper)
    document.add_section("Comparison", _comparison(award, advice, document.setter))
    return document.save(path)


def _comparison(award: Award, advice: Advice, setter: Typesetter) -> Iterator[Flowable]:
    currency, what = award.currency, count(len(award.needs), "product")
    if len(award.needs) == 1:
        what = f"{figure(award.needs[0][1])} of {clip(award.needs[0][0])}"
    period = [f"Period {clip(award.period)}"] if award.period else []
    yield setter.text("Comparison of quotes", TITLE)
    yield setter.text(" · ".join([day_of(award.date), *period, what]), SUBTITLE)
    figures = [
        (award.verdict, money(award.total, currency)),
        (UNIT_COST.title, unit_cost(award.total, award.units, currency)),
    ]
    if (single := award.best_single) and single.costs and (saving := award.saving) is not None:
        figures.append((f"{clip(single.supplier, 30)} alone", money(single.costs.total, currency)))
        figures.append(("Saving" if saving >= 0 else "Extra cost", money(abs(saving), currency)))
    yield setter.figures(figures)
    yield from setter.heading("Award")
    yield _orders(award, setter)
    for edge in range(-2 if grid_history(award) else 0, len(award.bids), _ACROSS):
        places = range(len(award.bids))[max(edge, 0) : edge + _ACROSS]
        yield from [Spacer(0, 4 * mm)] if edge > 0 else [*setter.heading(UNIT_COST.title), setter.text(_KEY, SMALL)]
        yield _grid(award, places, setter)
    for start in range(0, len(award.bids), _ACROSS):
        table = _bids(award, award.bids[start : start + _ACROSS], setter)
        yield from [Spacer(0, 4 * mm), table] if start else setter.headed("Each supplier alone", table)
    costs = {each.rule: f": {each.in_words(currency)}" for each in advice.rule_costs}
    notes = {
        "Not bought": [message for _, message in award.not_bought],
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
    columns, rows = order_table(award.orders, award.currency)
    lines = [
        Line(
            [clip(cell, 300) if column is PRICES else clip(cell) for column, cell in zip(columns, row, strict=True)],
            continues=not row[0],
        )
        for row in rows
    ]
    totals = ("Total", "", figure(award.units), "", TOTAL.text(award, award.currency))
    lines.append(Line([Text(total, STRONG) for total in totals], is_total=True))
    heads = [Col(column.title, _SHARES.get(column, 1), column.is_numeric or column is PRICES) for column in columns]
    return setter.table(heads, lines)


def _grid(award: Award, places: range, setter: Typesetter) -> Table:
    """The suppliers at these places among the bids. The price last paid stands beside the first of them."""
    currency, history = award.currency, [] if places.start else grid_history(award)

    def cell(row: GridRow, at: int) -> list[Text]:
        own = row.cells[at]
        marks = ["lowest"] * own.is_lowest + [f"awarded {figure(own.awarded)}"] * bool(own.awarded)
        return [Text(grid_cell(row, at, currency), STRONG if own.awarded else CELL), Text(", ".join(marks), SMALL)]

    lines = [
        Line(
            [
                clip(row.product, 60),
                NEED.text(row, currency),
                *(cell(row, at) for at in places),
                *(column.text(row, currency) for column in history),
            ]
        )
        for row in award.grid
    ]
    for number, (title, text) in enumerate(grid_foot(award).items()):
        lines.append(
            Line([title, "", *(text(award.bids[at]) for at in places), *[""] * len(history)], is_total=not number)
        )
    heads = [Col(PRODUCT.title, 1.3), Col(NEED.title, right=True)]
    heads += [Col(clip(award.bids[at].supplier, 60), 1, True) for at in places]
    return setter.table([*heads, *(Col(column.title, 0.7, True) for column in history)], lines)


def _bids(award: Award, bids: Sequence[Bid], setter: Typesetter) -> Table:
    supplier, *figures, serves = bid_columns(award)

    def cell(column: Column, bid: Bid) -> Text:
        is_strong = bid is award.best_single and column in (TOTAL, UNIT_COST, serves)
        style = STRONG if is_strong else SMALL if column is serves and bid.reason else CELL
        return Text(clip(column.text(bid, award.currency)), style)

    lines = [
        Line([each.title, *(cell(each, bid) for bid in bids)], is_total=each is TOTAL) for each in (*figures, serves)
    ]
    columns = [Col(supplier.title, 1), *(Col(clip(bid.supplier, 60), 1, True) for bid in bids)]
    return setter.table(columns, lines, setter.width * len(columns) / (_ACROSS + 1))
