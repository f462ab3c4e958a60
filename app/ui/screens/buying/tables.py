"""The tables of an award: its orders, and the suppliers side by side."""

import textwrap
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from app.records import display
from app.records.display import money
from app.records.results.award import COST_LABELS, Award, Bid, OrderLine, PurchaseOrder, unit_cost
from app.ui.common import theme
from app.ui.widgets.tables import Heading, Table

_CHARACTERS_A_LINE = 17


class _Row(NamedTuple):
    order: PurchaseOrder
    line: OrderLine
    is_first: bool


def show_orders(table: Table, orders: Sequence[PurchaseOrder], currency: str | None) -> None:
    def prices(row: _Row) -> str:
        return row.line.prices + (f" {row.order.currency}" if row.order.currency != currency else "")

    headings: list[Heading[_Row]] = [
        Heading("Order from", lambda row: row.order.supplier if row.is_first else ""),
        Heading("Product", lambda row: row.line.product),
        Heading("Quantity", lambda row: display.exact(row.line.quantity), numeric=True),
        Heading("Units × price", prices),
        Heading("Landed cost", lambda row: money(row.order.landed.total, currency) if row.is_first else "", True),
    ]
    if len({order.period for order in orders}) > 1:
        headings.insert(0, Heading("Period", lambda row: (row.order.period or "") if row.is_first else ""))
    table.fill(headings, [_Row(order, line, line is order.lines[0]) for order in orders for line in order.lines])


def show_bids(table: Table, award: Award) -> None:
    """A column for each supplier. Those that cannot serve the need are grey, and say why."""
    currency, best = award.currency, award.best_single

    def figure(spell: Callable[[Bid], str]) -> Callable[[Bid], str]:
        return lambda bid: spell(bid) if bid.costs else ""

    def amount(name: str, bid: Bid) -> str:
        return money(getattr(bid.costs, name), currency)

    rows: dict[str, Callable[[Bid], str]] = {
        "Can serve it all": lambda bid: "Yes, cheapest" if bid is best else _wrapped(bid.reason) or "Yes",
        "Units": figure(lambda bid: display.exact(bid.units)),
        **{title: figure(partial(amount, name)) for name, title in COST_LABELS.items()},
        "Landed total": figure(partial(amount, "total")),
        "Landed cost a unit": lambda bid: unit_cost(bid.costs.total, bid.units, currency) if bid.costs else "",
    }
    won = {order.supplier: display.exact(order.units) for order in award.orders}
    rows["Units in the award"] = lambda bid: won.get(bid.supplier, "none")
    first, priced = next(iter(rows)), [bid for bid in award.bids if bid.costs]
    # When none can serve one product's whole need, the best is the one whose units cost least.
    keenest = min(priced, key=_unit_cost, default=None) if best is None and len(award.needs) == 1 else None

    def is_ticked(bid: Bid, title: str) -> bool:
        return (bid is best and title == first) or (bid is keenest and title == "Landed cost a unit")

    def tone(bid: Bid, title: str) -> str:
        if bid is best or is_ticked(bid, title):
            return "link"
        return bid.reason and ("warning" if title == first else "muted")

    def heading(bid: Bid) -> Heading[str]:
        return Heading(
            bid.supplier,
            lambda title: rows[title](bid),
            numeric=True,
            tone=partial(tone, bid),
            icon=lambda title: theme.icon("mdi6.check-circle", "link") if is_ticked(bid, title) else None,
            tip=lambda _: bid.reason,
        )

    table.fill([Heading("Each supplier alone", str), *map(heading, award.bids)], list(rows))


def _unit_cost(bid: Bid) -> float:
    return float(bid.costs.total) / bid.units if bid.costs else 0.0


def _wrapped(text: str) -> str:
    return "\n".join(textwrap.wrap(text, _CHARACTERS_A_LINE, max_lines=3, placeholder="…"))


class CrossTable(Table):
    """Things side by side, a column each. A cell may have several lines, and the first column takes no spare room."""

    def _share_width(self) -> None:
        metrics, headings, rows = self.fontMetrics(), self.source.headings, self.source.rows
        texts = [[heading.text(row) for row in rows] for heading in headings]
        widths = [
            min(
                max(metrics.horizontalAdvance(line) for text in (heading.title, *own) for line in text.split("\n")), 240
            )
            + (44 if heading.icon and any(map(heading.icon, rows)) else 20)
            for heading, own in zip(headings, texts, strict=True)
        ]
        spare = min(max(self.viewport().width() - sum(widths), 0) // max(len(widths) - 1, 1), 80)
        for at, width in enumerate(widths):
            self.setColumnWidth(at, width + spare * (at > 0))
        for at, cells in enumerate(zip(*texts, strict=True)):
            self.setRowHeight(at, metrics.height() * (max(cell.count("\n") for cell in cells) + 1) + 9)
