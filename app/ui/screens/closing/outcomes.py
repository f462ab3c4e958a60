"""The day's orders in the order of its plan, with the buttons that say what came of them."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QAbstractItemView, QWidget

from app.records import display
from app.records.days.deliveries import Delivery
from app.records.record import fold
from app.records.results.account import OUTCOMES
from app.ui.core.context import AppContext
from app.ui.screens.closing.outcome_dialog import Mode, OutcomeDialog
from app.ui.screens.closing.report_dialog import ReportDialog
from app.ui.widgets.basics import button, column, label, row
from app.ui.widgets.inputs import SearchInput
from app.ui.widgets.tables import Heading, Table

TONES = {"short": "warning", "failed": "danger", "not_planned": "warning"}


class OutcomeList(QWidget):
    """Each mark is saved at once, as one step that can be undone. ``tools`` is the row of its buttons."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context = context
        self._orders: Sequence[Delivery] = ()
        delivered = partial(self._mark, "as delivered", _delivered)
        self.delivered_button = button("Delivered", delivered, icon="mdi6.check")
        self.short_button = button("Short…", partial(self._ask, "short"), icon="mdi6.circle-half-full")
        self.failed_button = button("Failed…", partial(self._ask, "failed"), icon="mdi6.close")
        self.cash_button = button("Cash…", partial(self._ask, "cash"), icon="mdi6.cash", tip="If it is not as due")
        clear = partial(self._mark, "as open", Delivery.unmarked)
        self.clear_button = button("Clear", clear, role="quiet", tip="Take the mark back")
        tip = "Paste what they sent from their phone pages"
        self.report_button = button("Drivers' reports…", self._ask_reports, icon="mdi6.content-paste", tip=tip)
        self.search = SearchInput("Find a store, number or vehicle")
        self.table, self.hint = Table("The day's orders"), label(role="hint")
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        marks = self.delivered_button, self.short_button, self.failed_button, self.cash_button, self.clear_button
        self.tools = row(*marks, self.report_button, self.search)
        self.setLayout(column(self.tools, self.table, self.hint))
        self.table.picked.connect(self._enable)
        self.table.activated.connect(lambda: self._ask("failed"))
        self.search.textChanged.connect(lambda: self.show_orders(self._orders))

    @property
    def chosen(self) -> list[Delivery]:
        return [self.table.source.rows[at] for at in self.table.selected_rows()]

    def show_orders(self, orders: Sequence[Delivery]) -> None:
        """The same ones stay chosen."""
        self._orders, currency, text = orders, self._context.document.data.settings.currency, fold(self.search.text())
        keys, scrolled = {order.key for order in self.chosen}, self.table.verticalScrollBar().value()
        shown = [each for each in orders if text in fold(" ".join([each.name, *each.carriers]))]

        def money(order: Delivery, *, received: bool) -> str:
            amount = order.received(currency) if received else order.due
            return display.money(amount, currency) if amount or order.due else ""

        def cash_tone(order: Delivery) -> str | None:
            return "faint" if order.cash_entered is None else "warning" if order.cash_entered != order.due else None

        headings: list[Heading[Delivery]] = [
            Heading("Store", lambda order: order.store),
            Heading("Number", lambda order: order.number or ""),
            Heading("Trip", lambda order: "; ".join(order.carriers)),
            Heading("Outcome", _outcome, tone=lambda x: TONES.get(x.outcome, None if x.is_marked else "faint")),
            Heading("Reason", lambda order: order.reason),
            Heading("Cash due", partial(money, received=False), numeric=True),
            Heading("Received", partial(money, received=True), numeric=True, tone=cash_tone),
        ]
        self.table.fill(headings, shown)
        if kept := [at for at, order in enumerate(shown) if order.key in keys]:
            self.table.pick_rows(kept)
            self.table.verticalScrollBar().setValue(scrolled)
        self.hint.setText("Mark only what went wrong. The rest counts as delivered and paid when the day is closed.")
        self._enable()

    def _enable(self) -> None:
        chosen = self.chosen
        for control in (self.delivered_button, self.failed_button):
            control.setEnabled(bool(chosen))
        for control in (self.short_button, self.cash_button):
            control.setEnabled(len(chosen) == 1)
        self.clear_button.setEnabled(any(order != order.unmarked() for order in chosen))

    def _mark(self, how: str, change: Callable[[Delivery], Delivery]) -> None:
        self._save(how, self.chosen, list(map(change, self.chosen)))

    def _ask(self, mode: Mode) -> None:
        if chosen := self.chosen:
            save = partial(self._save, "with its cash" if mode == "cash" else f"as {mode}", chosen)
            OutcomeDialog(self, mode, chosen, self._context.document.data.settings.currency, save).open()

    def _ask_reports(self) -> None:
        if day := self._context.day:
            ReportDialog(self, self._context.document, day, partial(self._save, "as reported")).open()

    def _save(self, how: str, before: Sequence[Delivery], after: list[Delivery]) -> None:
        if lines := [line for old, new in zip(before, after, strict=True) for line in new.changes_since(old)]:
            what = before[0].name if len(before) == 1 else display.count(len(before), "order")
            self._context.document.change(f"mark {what} {how}", lines)
        self.table.setFocus()


def _delivered(order: Delivery) -> Delivery:
    """The cash that was entered for a part of it no longer holds."""
    return order.delivered() if order.outcome == "delivered" else order.delivered().paid(None)


def _outcome(order: Delivery) -> str:
    if order.is_marked or order.outcome == "not_planned":
        return OUTCOMES[order.outcome]
    return "As planned" if order.outcome == "delivered" else "Partly planned"
