"""Purchase orders as PDFs. Each file goes to one supplier, so it shows nothing of any other."""

import datetime as dt
from collections.abc import Iterator, Sequence
from pathlib import Path

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer, Table

from app.files import file_names, make_folder
from app.records import display
from app.records.display import count, money
from app.records.quantities import figure
from app.records.results.award import OrderLine
from app.records.results.award_columns import PRICES, PRODUCT, QUANTITY
from app.records.results.award_paper import OrderPaper
from app.reports.paper import Paper
from app.reports.typesetting.document import Document
from app.reports.typesetting.look import CELL, SMALL, STRONG, SUBTITLE, TITLE, Col, Line, Text, Typesetter, clip

_MOST_ADDRESS_LINES = 8


def day_of(date: dt.date) -> str:
    """The date in full, without its weekday."""
    return display.day(date, in_full=True, weekday=False)


def write_orders(orders: Sequence[OrderPaper], path: Path, paper: Paper = "A4") -> tuple[str, ...]:
    """Write one supplier's orders as a PDF, and return warnings. Raises InputError if it cannot be saved there."""
    document = Document(f"Purchase order for {clip(orders[0].order.supplier, 60)}", paper)
    for order in orders:
        document.add_section(clip(order.number, 40), _order(order, document.setter))
    unnamed = () if orders[0].buyer else ("The orders do not say who places them. Give your business in the settings.",)
    return (*document.save(path), *unnamed)


def write_papers(orders: Sequence[OrderPaper], folder: Path, paper: Paper = "A4") -> tuple[str, ...]:
    """Write a PDF for each supplier into ``folder``, which is made if need be. Returns warnings. Raises InputError."""
    by_supplier: dict[str, list[OrderPaper]] = {}
    for order in orders:
        by_supplier.setdefault(order.order.supplier, []).append(order)
    make_folder(folder)
    names = file_names([name_of(own[0]) for own in by_supplier.values()])
    written = (
        write_orders(own, folder / f"{name}.pdf", paper) for name, own in zip(names, by_supplier.values(), strict=True)
    )
    return tuple(dict.fromkeys(warning for own in written for warning in own))


def name_of(order: OrderPaper) -> str:
    """What to call its file, before any character that a file's name cannot have is taken out."""
    return f"{clip(order.number, 30)} {order.order.supplier}"


def _order(paper: OrderPaper, setter: Typesetter) -> Iterator[Flowable]:
    order = paper.order
    yield setter.text(f"Purchase order {clip(paper.number, 40)}", TITLE)
    dates = (day_of(order.date) if order.date else "", order.period and f"For period {clip(order.period)}")
    yield setter.text(" · ".join(filter(None, dates)), SUBTITLE)
    yield Spacer(0, 4 * mm)
    seller = _party("To", [order.supplier, paper.address, paper.email])
    yield setter.beside(seller, _party("From, and deliver to", paper.buyer) if paper.buyer else "", setter.width / 2)
    yield Spacer(0, 3 * mm)
    terms = [("Payment terms", clip(paper.payment_terms, 40))] if paper.payment_terms else []
    undated = f"The start of {clip(order.period, 20)}" if order.period else "As soon as you can"
    due = day_of(order.due) if order.due else undated
    yield setter.figures([("Deliver by", due), *terms, ("Total", money(paper.total, order.currency))])
    yield _lines(paper, setter)
    if paper.payment_terms and paper.payment_terms != clip(paper.payment_terms, 40):
        yield from (Spacer(0, 4 * mm), setter.text(f"Payment terms: {paper.payment_terms}"))
    yield Spacer(0, 14 * mm)
    signature = Text("Ordered by  " + "_" * 40, SMALL)
    yield setter.beside(
        signature, Text(f"Please give {clip(paper.number, 40)} on your invoice.", SMALL), setter.width / 2
    )


def _party(title: str, texts: Sequence[str | None]) -> list[Text]:
    name, *others = (clip(line, 300) for text in texts if text for line in text.splitlines()[:_MOST_ADDRESS_LINES])
    return [Text(title, SMALL), Text(name, STRONG), *(Text(line, CELL) for line in others)]


def _lines(paper: OrderPaper, setter: Typesetter) -> Table:
    order, currency, costs = paper.order, paper.order.currency, paper.order.own
    has_codes, has_units, has_packs = (
        any(getattr(x, name) for x in order.lines) for name in ("supplier_code", "unit", "pack")
    )

    def cells(line: OrderLine) -> list[str]:
        packs = f"{figure(line.quantity // line.pack)} × {figure(line.pack)}" if line.pack else ""
        return [
            clip(line.name),
            *[clip(line.supplier_code or "", 30)] * has_codes,
            figure(line.quantity),
            *[clip(line.unit or "", 12)] * has_units,
            *[packs] * has_packs,
            clip(line.prices, 400),
            money(line.amount, currency) if line.prices else "",
        ]

    blanks, lines = [""] * (2 + has_codes + has_units + has_packs), [Line(cells(line)) for line in order.lines]
    extras = {
        f"Volume discount, {display.number(100 * order.discount_share, 4)}%": -costs.discount,
        f"Freight, {count(order.trucks, 'truck')}": costs.freight,
        "Order cost": costs.order_cost,
    }
    if any(extras.values()):
        lines.append(Line(["Goods", *blanks, money(costs.goods, currency)], is_total=True))
    lines += [Line([label, *blanks, money(amount, currency)]) for label, amount in extras.items() if amount]
    if paper.tax_share:
        lines.append(Line(["Before tax", *blanks, money(costs.total, currency)], is_total=True))
        lines.append(Line([f"Tax, {display.number(100 * paper.tax_share, 4)}%", *blanks, money(paper.tax, currency)]))
    lines.append(Line([Text("Total", STRONG), *blanks, Text(money(paper.total, currency), STRONG)], is_total=True))
    prices = f"{PRICES.title}, {clip(currency, 12)}" if currency else PRICES.title
    columns = [Col(PRODUCT.title, 1), *[Col("Your code")] * has_codes, Col(QUANTITY.title, right=True)]
    columns += [Col("Unit")] * has_units
    columns += [*[Col("Packs", right=True)] * has_packs, Col(prices, 1, True), Col("Amount", right=True)]
    return setter.table(columns, lines)
