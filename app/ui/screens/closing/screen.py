"""The page on which a day ends: its outcomes while it is open, and its account once it is closed."""

import datetime as dt
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QStackedWidget, QWidget

from app.planning.closing.settlement import Settlement, closed, reopened
from app.planning.delivery.day import days_to_plan
from app.records import display
from app.records.days.day import CLOSED_DAY, closed_days, order_dates
from app.records.days.deliveries import Delivery, deliveries_on
from app.records.days.upkeep import PLAN, kept_up
from app.records.results.account import Account
from app.records.results.plan import Plan
from app.reports.paper import Paper
from app.storage.edits import ResultEdit
from app.ui.common import dialogs
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle
from app.ui.screens.closing.account_view import AccountView
from app.ui.screens.closing.outcomes import OutcomeList
from app.ui.screens.shared.day_input import DayScreen, MoveDialog
from app.ui.widgets.basics import Banner, EmptyState, button, row
from app.ui.widgets.printing import PrintControls, Printout

TITLE = "Close the day"


class ClosingScreen(DayScreen):
    """Each closing or reopening is one step that can be undone."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        super().__init__(context, parent, TITLE, "")
        self.about.hide()
        self._plan: Plan | None = None  # as it is saved
        self._account: Account | None = None
        self._orders: list[Delivery] = []  # that are not settled
        self._warned: tuple[object, str] = (None, "")  # the data that a closing left, and its warnings
        self.close_button = button("", self.close_day, icon="mdi6.check-all", role="primary")
        self.move_button = button("Move the rest to…", self._ask_where, tip="Close the day, and choose where they go")
        self.reopen_button = button("Reopen", self.reopen, icon="mdi6.lock-open-outline", tip="Take the closing back")
        self.printing = PrintControls(context, self._printout)
        self.header.insertSpacing(1, 12)
        self.header.insertLayout(2, self.picker)
        self.header.addLayout(row(self.move_button, self.close_button, self.reopen_button, self.printing))
        self.next_button = button("", self._plan_next)
        self.note, self.warning = Banner("note", self.next_button), Banner("warning")
        self.outcomes, self.account = OutcomeList(context), AccountView()
        self.empty = EmptyState("mdi6.check-all", button("Go to Orders", partial(context.page_wanted.emit, "Orders")))
        self._pages = QStackedWidget(self)
        for page in (self.empty, self.outcomes, self.account):
            self._pages.addWidget(page)
        for part in (self.warning, self.note):
            self.body.addWidget(part)
        self.body.addWidget(self._pages, 1)
        self.shortcut("Ctrl+F", self.outcomes.search.start)

    def take_focus(self) -> None:
        (self.outcomes.table if self.outcomes.isVisible() else self.date).setFocus()

    def enter(self, table: str | None) -> None:
        self.take_focus()

    def refresh(self) -> None:
        self._read()
        account, orders, day = self._account, self._orders, display.day(self.day)
        self.date.show_day(self.day, set(order_dates(self.data)) - closed_days(self.data))
        left = sum(order.outcome != "delivered" for order in orders)
        is_well = not (left or account or any(x.cash_entered not in (None, x.due) for x in orders))
        self.close_button.setText("Close again" if account else "All went well: close" if is_well else TITLE)
        self.close_button.setAccessibleName(self.close_button.text())
        self.close_button.setVisible(bool(orders))
        self.move_button.setVisible(bool(left))
        self.reopen_button.setVisible(bool(account))
        self.printing.setVisible(bool(account and not orders))
        self.warning.say(self._warned[1] if self._warned[0] is self.data else "")
        following = self._following() if account and not orders else None
        self.next_button.setVisible(bool(following))
        if account and not orders:
            self.account.show_account(account)
            self.note.say(f"{day} is closed.")
            self.next_button.setText(f"Plan {display.day(following)}" if following else "")
        elif orders:
            self.outcomes.show_orders(orders)
            self.note.say(self._advice(left))
        else:
            self.note.say("")
            self.empty.say(f"No orders on {day}", "Once the vehicles are back, say here what was not delivered.")
        self._pages.setCurrentWidget(self.outcomes if orders else self.account if account else self.empty)

    def close_day(self, to: dt.date | None = None) -> None:
        """What is left goes ``to`` that day, or else to the next on which its store is open."""
        shown = self._orders
        self.document.take_in_others()
        self._read()
        if self._orders != shown:
            dialogs.tell(self, "The day is not closed.", "Another window has changed its orders. Look them over first.")
        else:
            self._settle("close", closed(self.data, self.day, self._plan, self._account, to))

    def reopen(self) -> None:
        self.document.take_in_others()
        self._read()
        if self._account:
            self._settle("reopen", reopened(self.data, self._account, self._plan))

    def _read(self) -> None:
        self.document.turn_to(day := self.day)
        self._plan = self.document.result(PLAN, str(day), Plan)
        self._account = account = self.document.result(CLOSED_DAY, str(day), Account)
        plan = kept_up(self._plan, self.data) if self._plan and not account else None
        self._orders = deliveries_on(self.data, day, plan, account.trail.settled if account else frozenset())

    def _advice(self, left: int) -> str:
        if self._account:
            return "These orders have come since the day was closed. Close it again to move them on."
        if not self._plan and left:
            return "This day has no plan. Mark what was delivered, or move it all to another day."
        orders = display.count(left, "order")
        return f"Closing moves what is left of {orders} to the next day on which the store is open." if left else ""

    def _settle(self, verb: str, done: Settlement) -> None:
        name, day = str(self.day), display.day(self.day)
        plan = [ResultEdit(PLAN, name, self._plan, done.plan)] * (done.plan is not self._plan)
        account = ResultEdit(CLOSED_DAY, name, self._account, done.account)
        self.document.change(f"{verb} {day}", done.save, done.delete, [*plan, account])
        self._warned = (self.data, "\n".join(done.warnings))
        self.context.said.emit(f"{day} is {'closed' if done.account else 'open again'}. Undo with Ctrl+Z.")
        self.refresh()
        (self.next_button if self.next_button.isVisible() else self.date).setFocus()  # never the button that undoes it

    def _ask_where(self) -> None:
        MoveDialog(self, "what was not delivered", self.day, self.context.locale_name, self.close_day).open()

    def _following(self) -> dt.date | None:
        later = set(days_to_plan(self.data, self.day)) - closed_days(self.data)
        return min((day for day in later if day > self.day), default=None)

    def _plan_next(self) -> None:
        self.context.day = self._following() or self.day
        self.context.page_wanted.emit("Calculate")

    def _picked(self, day: dt.date) -> None:
        self.context.day, self._warned = day, (None, "")
        self.refresh()

    def _printout(self) -> Printout | None:
        from app.exchange.exporter.account_sheets import account_sheets

        if not (account := self._account):
            return None
        return Printout(f"Account {account.date}", partial(_write, account), partial(account_sheets, account))


def _write(account: Account, path: Path, paper: Paper, _handle: Handle) -> tuple[str, ...]:
    from app.reports.account import write_account

    return write_account(account, path, paper)
