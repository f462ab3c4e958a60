"""Purchase orders: numbering and placing them, printing them again, marking what has come, and cancelling."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from app.records import display
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.money import rounded
from app.records.purchasing import PurchaseLine, Quote, Supplier
from app.records.quantities import figure, plain
from app.records.record import Record, fold
from app.records.results.award import Costs, OrderLine, PurchaseOrder, price_text
from app.records.results.award_paper import OrderPaper

_NUMBER = re.compile(r"(.*?)(\d{1,15})(\D*)", re.DOTALL)
_BEFORE_FIRST = "PO-0000"


def next_numbers(data: Dataset, used: Iterable[str] = ()) -> Iterator[str]:
    """Numbers in the pattern of the last order, on from the highest of it. Those ``used`` are not given again."""
    listed = [line.number for line in data[PurchaseLine]]
    known = [found for number in (_BEFORE_FIRST, *used, *listed) if (found := _NUMBER.fullmatch(number))]
    before, digits, after = known[-1].groups()
    count = max(int(each[2]) for each in known if (fold(each[1]), fold(each[3])) == (fold(before), fold(after)))
    while True:
        count += 1
        yield f"{before}{count:0{len(digits)}}{after}"


def papers_for(data: Dataset, orders: Iterable[PurchaseOrder], used: Iterable[str] = ()) -> list[OrderPaper]:
    """The orders with their numbers and addresses. ``used`` are the numbers of any that have since been deleted."""
    return [_paper(data, number, order) for order, number in zip(orders, next_numbers(data, used), strict=False)]


def lines_for(paper: OrderPaper) -> list[PurchaseLine]:
    """The rows that put an order on the books."""
    order = paper.order
    return [
        PurchaseLine(
            number=paper.number,
            supplier=order.supplier,
            product=line.product,
            quantity=Decimal(line.quantity),
            date=order.date,
            due=order.due,
            unit_price=line.unit_price,
            offer=line.offer,
        )
        for line in order.lines
    ]


def repeats(data: Dataset, orders: Iterable[PurchaseOrder]) -> list[str]:
    """A sentence for each order on the books, none of which has come, that one of ``orders`` would repeat."""
    booked: dict[str, list[PurchaseLine]] = {}
    for line in data[PurchaseLine]:
        booked.setdefault(line.number, []).append(line)
    new = {
        (order.due if order.period else None, *sorted((order.supplier, x.product, x.quantity) for x in order.lines))
        for order in orders
    }
    found = []
    for number, lines in booked.items():
        goods, first = sorted((x.supplier, x.product, x.quantity) for x in lines), lines[0]
        if not any(x.received for x in lines) and {(None, *goods), (first.due, *goods)} & new:
            dated = f"{number} of {display.day(first.date)}" if first.date else number
            found.append(f"{dated} already orders the same from {first.supplier}, and has not come.")
    return found


def lines_numbered(data: Dataset, number: str) -> list[PurchaseLine]:
    """The lines of one order."""
    return [line for line in data[PurchaseLine] if fold(line.number) == fold(number)]


def paper_again(data: Dataset, lines: Sequence[PurchaseLine], kept: OrderPaper | None) -> OrderPaper:
    """The paper of the order with these ``lines``: the one ``kept`` when it was placed, unless they have changed.

    Until all of it has come, it has both parties' present names and addresses, so that a slip in those can be mended.
    """
    first, units = lines[0], {product.name: product.unit for product in data[Product]}
    if kept and list(map(_terms, lines_for(kept))) == list(map(_terms, lines)):
        if not any(line.outstanding for line in lines):
            return kept
        fresh = _paper(data, kept.number, replace(kept.order, supplier=first.supplier))
        return replace(fresh, payment_terms=kept.payment_terms or fresh.payment_terms, tax_share=kept.tax_share)
    codes = {(x.product, x.offer): x.supplier_code for x in data[Quote] if x.supplier == first.supplier}
    supplier = next(each for each in data[Supplier] if each.name == first.supplier)
    currency = supplier.currency or data.settings.currency
    own = tuple(
        OrderLine(
            product=line.product,
            quantity=plain(line.quantity),
            prices=f"{figure(line.quantity)} × {price_text(line.unit_price)}" if line.unit_price else "",
            amount=rounded(line.quantity * (line.unit_price or 0), currency),
            offer=line.offer,
            supplier_code=codes.get((line.product, line.offer)),
            unit=units.get(line.product),
        )
        for line in lines
        if line.supplier == first.supplier
    )
    costs = Costs(sum((line.amount for line in own), Decimal(0)))
    order = PurchaseOrder(
        supplier=first.supplier,
        period=None,
        currency=currency,
        lines=own,
        trucks=0,
        own=costs,
        landed=costs,
        date=first.date,
        due=max((line.due for line in lines if line.due), default=None),
    )
    return _paper(data, first.number, order)


def receiving(data: Dataset, received: Iterable[tuple[PurchaseLine, Decimal]]) -> list[Record]:
    """The rows to save, once so much of each line has come in all. Stock that has a figure follows, up or down."""
    products, lines = {product.name: product for product in data[Product]}, list[Record]()
    stocked: dict[str, Product] = {}
    for line, quantity in received:
        product = stocked.get(line.product, products[line.product])
        if quantity != line.received:
            lines.append(replace(line, received=quantity))
            if product.stock is not None:
                stocked[product.name] = replace(product, stock=product.stock + quantity - line.received)
    return [*lines, *stocked.values()]


def cancelling(lines: Iterable[PurchaseLine]) -> tuple[list[PurchaseLine], list[PurchaseLine]]:
    """The rows to save and to delete, so that no more is awaited of these lines. What has come stays on the books."""
    waiting = [line for line in lines if line.outstanding]
    return [replace(x, quantity=x.received) for x in waiting if x.received], [x for x in waiting if not x.received]


def _terms(line: PurchaseLine) -> tuple[object, ...]:
    return line.quantity, line.unit_price, line.date, line.due


def _paper(data: Dataset, number: str, order: PurchaseOrder) -> OrderPaper:
    supplier = next(each for each in data[Supplier] if each.name == order.supplier)
    return OrderPaper(
        number=number,
        order=order,
        buyer=data.settings.buyer,
        address=supplier.address,
        email=supplier.email,
        payment_terms=supplier.payment_terms,
        tax_share=supplier.tax or Decimal(0),
    )
