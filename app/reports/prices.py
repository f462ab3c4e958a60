"""A price list as a PDF: each store's price and profit, the suppliers' loads, and who supplies whom."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Table

from app.records import display
from app.records.display import money
from app.records.results.prices import PriceList
from app.reports.paper import Paper
from app.reports.purchase_order import day_of
from app.reports.typesetting.document import Document
from app.reports.typesetting.look import CELL, SMALL, STRONG, SUBTITLE, TITLE, Col, Gauge, Line, Text, Typesetter, clip


def write_prices(prices: PriceList, path: Path, paper: Paper = "A4") -> tuple[str, ...]:
    """Write the PDF and return warnings about it. Raises InputError if it cannot be saved there."""
    document = Document(day_of(dt.date.today()), paper)
    document.add_section("Prices", _parts(prices, document.setter))
    return document.save(path)


def _parts(prices: PriceList, setter: Typesetter) -> Iterator[Flowable]:
    full = sum(each.is_full for each in prices.supplies)
    figures = [
        (f"{prices.profit_title}: {prices.verdict.lower()}", money(prices.profit, prices.currency)),
        ("Units sold", display.exact(prices.units)),
        ("Suppliers at capacity", f"{display.exact(full)} of {display.exact(len(prices.supplies))}"),
    ]
    if prices.profit_lost is not None:
        figures.append(("Profit lost by your prices", money(prices.profit_lost, prices.currency)))
    yield setter.text("Prices", TITLE)
    yield setter.text(prices.terms, SUBTITLE)
    yield setter.figures(figures)
    yield from (setter.text(f"• {clip(warning, 600)}") for warning in prices.warnings)
    yield from setter.heading("Stores")
    yield _stores(prices, setter)
    yield from setter.headed("Suppliers", _supplies(prices, setter))
    if prices.flows:
        yield from setter.headed("Who supplies whom", _flows(prices, setter))


def _stores(prices: PriceList, setter: Typesetter) -> Table:
    def amounts(*values: Decimal | int) -> list[str]:
        return [money(value, prices.currency) for value in values]

    lines = []
    for at, each in enumerate(prices.stores):
        best = f"; best {money(prices.free.stores[at].price, prices.currency)}" if prices.free and each.is_own else ""
        price, retail, *earnings = amounts(each.price, each.retail_price, each.margin, each.lane_cost, each.profit)
        name = [Text(clip(each.store)), Text(each.note + best, SMALL)]
        lines.append(Line([name, Text(price, STRONG), retail, display.exact(each.demand), *earnings]))
    margin = sum((each.margin for each in prices.stores), Decimal(0))
    totals = ["Total", "", "", display.exact(prices.units), *amounts(margin, margin - prices.profit, prices.profit)]
    lines.append(Line([Text(cell, STRONG) for cell in totals], is_total=True))
    heads = ("Purchase price", "Retail price", "Demand", *prices.part_titles, "Profit")
    return setter.table([Col("Store", 1), *(Col(head, right=True) for head in heads)], lines)


def _supplies(prices: PriceList, setter: Typesetter) -> Table:
    lines = [
        Line(
            [
                clip(each.supplier),
                display.exact(each.sent),
                "" if each.capacity is None else display.exact(each.capacity),
                Gauge(each.sent / each.capacity, 30 * mm) if each.capacity else "",
                Text(each.note, STRONG if each.is_full else CELL),
            ]
        )
        for each in prices.supplies
    ]
    heads = [Col("Supplier", 1), Col("Sends", right=True), Col("Capacity", right=True), Col(""), Col("")]
    return setter.table(heads, lines)


def _flows(prices: PriceList, setter: Typesetter) -> Table:
    lines, last = [], None
    for flow in prices.flows:
        figures = [
            display.exact(flow.quantity),
            money(flow.unit_cost, prices.currency),
            money(flow.cost, prices.currency),
        ]
        lines.append(Line([clip(flow.supplier), clip(flow.store), *figures], continues=flow.supplier == last))
        last = flow.supplier
    heads = (Col(head, right=True) for head in ("Quantity", "Unit cost", "Cost"))
    return setter.table([Col("From", 1), Col("To", 1), *heads], lines)
