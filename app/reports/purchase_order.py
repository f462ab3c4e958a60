"""A purchase order, on pages of its own. It goes to the supplier, so it shows nothing of the others."""

import datetime as dt
from collections.abc import Iterator, Sequence

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer

from app.records import display
from app.records.display import count, money
from app.records.results.award import PurchaseOrder
from app.records.results.award_columns import PRICES, PRODUCT, QUANTITY
from app.reports.document import Document
from app.reports.look import SMALL, STRONG, SUBTITLE, TITLE, Col, Line, Text, Typesetter, clip


def day_of(date: dt.date) -> str:
    """The date in full, without its weekday."""
    return display.day(date, in_full=True, weekday=False)


def add_orders(document: Document, orders: Sequence[PurchaseOrder], date: dt.date, buyer: Sequence[str]) -> None:
    """Add a section for each order, placed on ``date``. ``buyer`` holds the lines of a name and address."""
    for order in orders:
        name = clip(order.supplier, 60) + (f", period {clip(order.period, 30)}" if order.period else "")
        document.add_section(name, _order(order, date, buyer, document.setter))


def _order(order: PurchaseOrder, date: dt.date, buyer: Sequence[str], setter: Typesetter) -> Iterator[Flowable]:
    costs, currency = order.own, order.currency
    yield setter.text("Purchase order", TITLE)
    yield setter.text(day_of(date) + (f" · For period {clip(order.period)}" if order.period else ""), SUBTITLE)
    if buyer:
        yield setter.text("From " + " · ".join(clip(line, 400) for line in buyer), SUBTITLE)
    yield setter.figures(
        [
            ("To", clip(order.supplier, 60)),
            ("Units", display.exact(order.units)),
            ("Total", money(costs.total, currency)),
        ]
    )
    lines = [
        Line([clip(line.product), display.exact(line.quantity), clip(line.prices, 400), money(line.amount, currency)])
        for line in order.lines
    ]
    freight = f"Freight, {count(order.trucks, 'truck')}"
    extras = {"Volume discount": -costs.discount, freight: costs.freight, "Order cost": costs.order_cost}
    if any(extras.values()):
        lines.append(Line(["Goods", "", "", money(costs.goods, currency)], is_total=True))
    lines += [Line([label, "", "", money(amount, currency)]) for label, amount in extras.items() if amount]
    lines.append(Line([Text("Total", STRONG), "", "", Text(money(costs.total, currency), STRONG)], is_total=True))
    prices = f"{PRICES.title}, {clip(currency, 12)}" if currency else PRICES.title
    yield setter.table(
        [Col(PRODUCT.title, 1), Col(QUANTITY.title, right=True), Col(prices, 1, True), Col("Amount", 0.5, True)], lines
    )
    yield Spacer(0, 16 * mm)
    signature, number = (Text(f"{what}  " + "_" * 40, SMALL) for what in ("Ordered by", "Order number"))
    yield setter.beside(signature, number, setter.width / 2)
