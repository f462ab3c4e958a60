"""Purchase orders in the window: placing them, listing what is on order, and marking what has come."""

import datetime as dt
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QStackedWidget

from app.files import file_names
from app.planning.purchasing.placing import (
    cancelling,
    lines_for,
    lines_numbered,
    paper_again,
    papers_for,
    receiving,
    repeats,
)
from app.planning.purchasing.stock import late_arrivals, on_order
from app.records import display, notation
from app.records.columns import Kind
from app.records.faults import InputError
from app.records.purchasing import MOST_UNITS, PurchaseLine
from app.records.quantities import figure
from app.records.results.award import PurchaseOrder, with_offer
from app.records.results.award_paper import KIND, OrderPaper
from app.reports.paper import Paper
from app.storage.edits import ResultEdit
from app.ui.common import dialogs
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle
from app.ui.screens.shared.controls import Entry
from app.ui.widgets.basics import STRETCH, EmptyState, button, column, framed, label, row
from app.ui.widgets.inputs import YesNoInput
from app.ui.widgets.panel import Panel
from app.ui.widgets.printing import PrintControls, Printout
from app.ui.widgets.tables import Heading, Table

_MOST_LISTED, _MOST_NOTES = 10, 3


def place(panel: Panel, orders: Sequence[PurchaseOrder], notes: Sequence[str] = ()) -> bool:
    """Ask, with these ``notes``, and then save the orders as one step that can be undone. Says whether it did."""
    papers, coming = papers_for(panel.data, orders, panel.document.result_names(KIND)), on_order(panel.data)
    listed = [f"{x.number}, {x.order.supplier}: {_to_pay(x)}" for x in papers]
    again = dict.fromkeys(x.product for order in orders for x in order.lines if x.product in coming)
    same, waiting = repeats(panel.data, orders), [f"{figure(coming[name])} of {name}" for name in again]
    late = [*late_arrivals(panel.data, orders, min(order.date or dt.date.today() for order in orders))]
    parts = [
        display.first_lines(listed, _MOST_LISTED),
        display.first_lines(same, _MOST_NOTES)
        or (f"Already on order: {display.some_of(waiting, 3)}." if again else ""),
        display.first_lines(late, _MOST_NOTES),
        *notes,
        "Nothing is sent: you save the PDFs next.",
    ]
    what, text = display.count(len(papers), "order"), "\n\n".join(filter(None, parts))
    question, verb = (
        (f"Place {what} again?", "Order twice") if len(same) >= len(orders) else (f"Place {what}?", "Place")
    )
    if not dialogs.confirm(panel, question, text, verb):
        return False
    results = [ResultEdit(KIND, paper.number, None, paper) for paper in papers]
    panel.document.change(f"place {what}", [line for paper in papers for line in lines_for(paper)], results=results)
    panel.context.said.emit(f"Placed {what}. Undo with Ctrl+Z.")
    return True


def _to_pay(paper: OrderPaper) -> str:
    total = display.money(paper.total, paper.order.currency)
    return f"{total} with tax" if paper.tax else total


class OnOrder(Panel):
    """The lines of the purchase orders. The screen puts ``printing``, which is for the chosen order, in its header."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.setObjectName(PurchaseLine.table)
        self.table, self.show_all = Table("On order"), YesNoInput()
        self.show_all.setText("Show what has come too")
        self.printing = PrintControls(context, self._printout)
        tip = "One for each supplier, of every order that has not all come"
        self.papers_button = button("Save all PDFs…", self._save_all, icon="mdi6.folder-download-outline", tip=tip)
        self.receive_button = button("The whole order has come", self._receive_all, icon="mdi6.check", role="primary")
        self.cancel_button = button("Cancel the rest", self._cancel, tip="Of the whole order")
        self.received = Entry("Received of this line, in all", Kind.NUMBER, most=MOST_UNITS)
        self._empty, self._pages = EmptyState("mdi6.truck-delivery-outline"), QStackedWidget(self)
        self._empty.say("Nothing is on order", "Find an award under Compare, and click Place orders.")
        for page in (self.table, self._empty):
            self._pages.addWidget(page)
        self.received.title.hide()
        self.received.setFixedWidth(130)
        part = label("Or, of this line, so much has come in all")
        self._actions = framed(row(self.receive_button, self.cancel_button, STRETCH, part, self.received))
        layout = column(row(self.papers_button, STRETCH, self.show_all), self._pages, self._actions)
        layout.setStretchFactor(self._pages, 1)
        self.setLayout(layout)
        self._chosen: int | None = None  # the id of a line
        self.table.picked.connect(self._picked)
        self.show_all.finished.connect(self.refresh)
        self.received.input.finished.connect(self.flush)

    @property
    def line(self) -> PurchaseLine | None:
        """The one that is chosen."""
        return next((line for line in self.data[PurchaseLine] if line.id == self._chosen), None)

    def refresh(self) -> None:
        open_orders = {line.number for line in self.data[PurchaseLine] if line.outstanding}
        lines = [x for x in self.data[PurchaseLine] if x.number in open_orders or self.show_all.isChecked()]
        self.table.fill(_headings(dt.date.today()), lines)
        self._pages.setCurrentWidget(self.table if lines else self._empty)
        at = next((at for at, line in enumerate(lines) if line.id == self._chosen), 0 if lines else None)
        self._chosen = None if at is None else lines[at].id
        self.table.pick(at)
        self.papers_button.setEnabled(bool(open_orders))
        self._show_line()

    def take_focus(self) -> None:
        self.table.setFocus()

    def flush(self) -> None:
        if self.retired or not self.received.input.isModified() or (line := self.line) is None:
            return
        with suppress(ValueError):
            if (quantity := self.received.value() or Decimal(0)) != round(quantity, 3):
                self.received.mark("A quantity can have at most three decimals.")
                return
            self.received.input.setModified(False)
            self._receive([(line, quantity)])

    def _picked(self) -> None:
        if rows := self.table.selected_rows():
            chosen = self.table.source.rows[rows[0]].id
            self.flush()
            self._chosen = chosen
            self.refresh() if self.table.selected_rows() != rows else self._show_line()

    def _show_line(self) -> None:
        line = self.line
        is_open = any(each.outstanding for each in self._order())
        self._actions.setVisible(line is not None)
        self.printing.setEnabled(line is not None)
        for each in (self.receive_button, self.cancel_button):
            each.setEnabled(is_open)
        self.received.show_value(line.received if line else None)

    def _order(self) -> list[PurchaseLine]:
        return lines_numbered(self.data, line.number) if (line := self.line) else []

    def _receive_all(self) -> None:
        self.flush()
        self._receive([(line, line.quantity) for line in self._order() if line.outstanding])

    def _receive(self, received: Sequence[tuple[PurchaseLine, Decimal]]) -> None:
        if rows := receiving(self.data, received):
            number, is_stocked = received[0][0].number, not all(isinstance(each, PurchaseLine) for each in rows)
            self.document.change(f"mark what has come of {number}", rows)
            self.context.said.emit(f"{number} is marked{', and the stock follows' * is_stocked}. Undo with Ctrl+Z.")

    def _cancel(self) -> None:
        self.flush()
        waiting = [line for line in self._order() if line.outstanding]
        text = "What has not come no longer counts as on order. Tell the supplier yourself. You can undo this."
        if waiting and dialogs.confirm(self, f"Cancel the rest of {waiting[0].number}?", text, "Cancel the rest"):
            self.document.change(f"cancel {waiting[0].number}", *cancelling(waiting))

    def _paper(self, number: str) -> OrderPaper:
        kept = None
        with suppress(InputError):  # its lines can stand in for a paper that cannot be read
            kept = self.document.peek(KIND, number, OrderPaper)
        return paper_again(self.data, lines_numbered(self.data, number), kept)

    def _printout(self) -> Printout | None:
        from app.exchange.exporter.award_sheets import paper_sheets
        from app.reports.purchase_order import name_of, write_orders

        if (line := self.line) is None:
            return None
        order = self._paper(line.number)

        def write(path: Path, paper: Paper, _: Handle) -> tuple[str, ...]:
            return write_orders([order], path, paper)

        return Printout(file_names([name_of(order)])[0], write, partial(paper_sheets, order))

    def _save_all(self) -> None:
        from app.reports.purchase_order import write_papers

        orders = [*map(self._paper, dict.fromkeys(x.number for x in self.data[PurchaseLine] if x.outstanding))]
        paper = self.context.preferences.paper
        if folder := dialogs.folder_to_open(self, "Save a PDF for each supplier in"):
            self.context.jobs.start(
                f"write {folder}",
                lambda _: write_papers(orders, folder, paper),
                partial(self._saved, folder),
                on_error=self.printing.report_failure,
            )

    def _saved(self, folder: Path, warnings: tuple[str, ...]) -> None:
        self.context.said.emit(f"Saved a PDF for each supplier in {folder}")
        if warnings:
            dialogs.tell(self, "The PDFs are written. Please note:", "\n".join(warnings))


def _headings(today: dt.date) -> list[Heading[PurchaseLine]]:
    def day(date: dt.date | None) -> str:
        return notation.current().short_date(date) if date else ""

    def is_late(line: PurchaseLine) -> bool:
        return bool(line.outstanding and line.due and line.due < today)

    def state(line: PurchaseLine) -> str:
        waiting = f"{figure(line.outstanding)} {'overdue' if is_late(line) else 'to come'}"
        return waiting if line.outstanding else "Has come"

    return [
        Heading("Number", lambda line: line.number),
        Heading("Supplier", lambda line: line.supplier),
        Heading("Product", lambda line: with_offer(line.product, line.offer)),
        Heading("Ordered on", lambda line: day(line.date)),
        Heading("Due", lambda line: day(line.due)),
        Heading("Quantity", lambda line: figure(line.quantity), numeric=True),
        Heading("Received", lambda line: figure(line.received), numeric=True),
        Heading("", state, tone=lambda line: "warning" if is_late(line) else None if line.outstanding else "muted"),
    ]
