"""The tables of an award: its orders, and the suppliers side by side."""

import textwrap
from collections.abc import Sequence
from functools import partial
from operator import itemgetter

from app.records.results.award import Award, Bid, PurchaseOrder
from app.records.results.award_columns import UNIT_COST, UNITS, Column, bid_columns, order_table
from app.ui.common import theme
from app.ui.widgets.tables import Heading, Table

_CHARACTERS_A_LINE = 17


def show_orders(table: Table, orders: Sequence[PurchaseOrder], currency: str | None) -> None:
    """A row for each line of the orders. ``currency`` is the project's."""
    columns, rows = order_table(orders, currency)
    table.fill([Heading(each.title, itemgetter(at), each.is_numeric) for at, each in enumerate(columns)], rows)


def show_bids(table: Table, award: Award) -> None:
    """A column for each supplier. Those that cannot serve the need are grey, and say why."""
    best, (supplier, *figures, serves) = award.best_single, bid_columns(award)
    won = {order.supplier: UNITS.text(order, None) for order in award.orders}
    awarded = Column("Units in the award", lambda bid: won.get(bid.supplier, "none"))
    priced = [bid for bid in award.bids if bid.costs]
    # When none can serve one product's whole need, the best is the one whose units cost least.
    keenest = min(priced, key=UNIT_COST.value, default=None) if best is None and len(award.needs) == 1 else None

    def is_ticked(bid: Bid, row: Column) -> bool:
        return (bid is best and row is serves) or (bid is keenest and row is UNIT_COST)

    def tone(bid: Bid, row: Column) -> str:
        if bid is best or is_ticked(bid, row):
            return "link"
        return bid.reason and ("warning" if row is serves else "muted")

    def heading(bid: Bid) -> Heading[Column]:
        return Heading(
            bid.supplier,
            lambda row: (_wrapped if row is serves else str)(row.text(bid, award.currency)),
            numeric=True,
            tone=partial(tone, bid),
            icon=lambda row: theme.icon("mdi6.check-circle", "link") if is_ticked(bid, row) else None,
            tip=lambda _: bid.reason,
        )

    table.fill([Heading(supplier.title, lambda row: row.title), *map(heading, award.bids)], [serves, *figures, awarded])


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
