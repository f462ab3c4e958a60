"""A closed day's account as a PDF: its totals, each driver's cash to hand in, and the orders that went wrong."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from reportlab.platypus import Flowable, Table

from app.records import display
from app.records.results.account import OUTCOMES, Account
from app.reports.paper import Paper
from app.reports.typesetting.document import Document
from app.reports.typesetting.look import SMALL, STRONG, SUBTITLE, TITLE, WARNING, Col, Line, Text, Typesetter, clip

_MOST_REASON = 120


def write_account(account: Account, path: Path, paper: Paper = "A4") -> tuple[str, ...]:
    """Write the PDF and return warnings about it. Raises InputError if it cannot be saved there."""
    document = Document(display.day(account.date, in_full=True), paper)
    document.add_section("Account", _parts(account, document.setter))
    return document.save(path)


def _parts(account: Account, setter: Typesetter) -> Iterator[Flowable]:
    yield setter.text("The day's account", TITLE)
    yield setter.text(display.day(account.date, in_full=True), SUBTITLE)
    yield setter.figures(
        [
            *((OUTCOMES[outcome], display.exact(many)) for outcome, many in account.counts.items()),
            ("Cash received", display.money(account.received, account.currency)),
            (f"Cost, for {display.km(account.km)}", display.money(account.cost, account.currency)),
        ]
    )
    if account.takings:
        yield from setter.heading("Drivers")
        yield _takings(account, setter)
    if account.exceptions:
        yield from setter.heading("To follow up")
        yield _exceptions(account, setter)
    else:
        yield setter.text("Every order was delivered whole, and no cash is owing.")


def _takings(account: Account, setter: Typesetter) -> Table:
    has_cash = any(order.due or order.received for order in account.orders)

    def figures(orders: int, wrong: int, *cash: Decimal) -> list[str]:
        amounts = [display.money(amount, account.currency) for amount in cash]
        return [display.exact(orders), display.exact(wrong), *amounts * has_cash]

    lines = []
    for each in account.takings:
        vehicle, driver = each[:2]
        who = [Text(clip(driver or vehicle or "Off the plan"), STRONG), Text(clip(vehicle) if driver else "", SMALL)]
        lines.append(Line([who, *figures(*each[2:]), ""]))
    _, _, orders, wrong, *cash = zip(*account.takings, strict=True)
    totals = figures(sum(orders), sum(wrong), *(sum(each, Decimal(0)) for each in cash))
    lines.append(Line([Text(cell, STRONG) for cell in ("Total", *totals, "")], is_total=True))
    heads = ("Orders", "Short or failed", *("Cash due", "To hand in", "Moved on", "Owing") * has_cash)
    return setter.table([Col("Driver", 1), *(Col(head, right=True) for head in heads), Col("Signed", 1)], lines)


def _exceptions(account: Account, setter: Typesetter) -> Table:
    lines = [
        Line(
            [
                [Text(clip(order.store), STRONG), Text(clip(order.number or ""), SMALL)],
                clip(order.driver or order.vehicle),
                OUTCOMES[order.outcome],
                clip(order.reason, _MOST_REASON),
                display.day(order.moved_to) if order.moved_to else "",
                Text(display.money(order.owing, account.currency) if order.owing else "", WARNING),
            ]
        )
        for order in account.exceptions
    ]
    heads = [Col("Order", 1.3), Col("Driver", 0.8), Col("Outcome"), Col("Reason", 1.5), Col("Moved to")]
    return setter.table([*heads, Col("Owing", right=True)], lines)
