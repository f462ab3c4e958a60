"""The list of whole orders: those of the day, or those that a search finds on any. They are held or moved together."""

import datetime as dt
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QAbstractItemView

from app.records import display
from app.records.dated.orders import PENDING, Order
from app.records.days.day import archived_names
from app.records.delivery import Product, Store
from app.ui.common import dialogs, theme, value_text
from app.ui.common.drafts import Changes
from app.ui.common.sort_filter import natural
from app.ui.core.context import AppContext
from app.ui.screens.orders import edits
from app.ui.screens.orders.book import OrderBook
from app.ui.screens.orders.listing import WholeOrder, find, orders_of
from app.ui.screens.orders.saved_day import SavedDay
from app.ui.screens.shared.day_input import MoveDialog
from app.ui.widgets.basics import button, column, framed, label, row
from app.ui.widgets.inputs import SearchInput
from app.ui.widgets.panel import Panel
from app.ui.widgets.tables import Heading, Table

_CARD_WIDTH = 270
_PAUSE_MS = 250  # in typing, after which a search starts
_ROWS_IN_VIEW = 12
_VERBS = {
    "on_hold": ("hold", "Put {} on hold."),
    "open": ("release", "Released {}."),
    "cancelled": ("cancel", "Cancelled {}."),
}
_TONES = {"on_hold": "warning", "cancelled": "faint", "failed": "danger"}


class OrderList(Panel):
    """A ``table`` of orders, and beside it the ``lines`` of the one that is chosen."""

    opened = Signal(object)  # the WholeOrder whose lines the user wants to change

    def __init__(self, context: AppContext, book: Callable[[], OrderBook]) -> None:
        super().__init__(context)
        self._book = book
        self._days: dict[dt.date, SavedDay] = {}
        self._products: dict[str, Product] = {}
        self.search = SearchInput("Find a number, store or product on any day")
        self.hold_button = button("Hold", partial(self.set_status, "on_hold"), icon="mdi6.pause")
        self.release_button = button(
            "Release", partial(self.set_status, "open"), icon="mdi6.play", tip="Open a held or cancelled order again"
        )
        self.cancel_button = button("Cancel", partial(self.set_status, "cancelled"), icon="mdi6.cancel")
        self.move_button = button("Move…", self.ask_move, icon="mdi6.calendar-arrow-right", tip="To another day")
        self.table, self.lines = Table("Orders"), Table("The order's lines")
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.table.make_sortable(self.refresh)
        self.count = label(role="hint")
        self._heading, self._details = label(role="heading"), label(role="muted", wrap=True)
        for text in (self.count, self._heading, self._details):
            text.setMinimumWidth(1)
        self.open_button = button("Change its lines", self._open, tip="Enter")
        card = framed(column(self._heading, self._details, self.lines, self.open_button, margin=12), "card")
        card.setFixedWidth(_CARD_WIDTH)
        tools = row(self.hold_button, self.release_button, self.cancel_button, self.move_button, self.search)
        self.setLayout(row(framed(column(tools, self.table, self.count)), card, spacing=14))

        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self.refresh_if_shown)
        self.search.textChanged.connect(lambda: self._pause.start())
        self.search.returnPressed.connect(self._search_now)
        self.table.picked.connect(self._show_chosen)
        self.table.activated.connect(self._open)
        self.shortcut("Ctrl+F", self.search.start)

    @property
    def chosen(self) -> list[WholeOrder]:
        return [self.table.source.rows[at] for at in self.table.selected_rows()]

    def take_focus(self) -> None:
        self.table.setFocus()

    def refresh(self) -> None:
        self._pause.stop()
        book, text = self._book(), self.search.text().strip()
        keys, scrolled = {order.key for order in self.chosen}, self.table.verticalScrollBar().value()
        self._days, self._products = {book.day: book.saved}, {each.name: each for each in self.data[Product]}
        orders, is_cut = find(self.data, text, book.day) if text else (orders_of(book.lines, book.standing), False)
        columns = self._columns(orders, is_search=bool(text))
        header = self.table.horizontalHeader()
        if 0 <= (section := header.sortIndicatorSection()) < len(columns):
            heading, key = columns[section]
            is_descending = header.sortIndicatorOrder() is Qt.SortOrder.DescendingOrder
            orders.sort(key=key or (lambda order: natural(heading.text(order))), reverse=is_descending)
        self.table.fill([heading for heading, _ in columns], orders, _ROWS_IN_VIEW if text else None)
        kept = [at for at, order in enumerate(orders) if order.key in keys]
        self.table.pick_rows(kept)
        if kept:
            self.table.verticalScrollBar().setValue(scrolled)
        counted = display.count(len(orders), "order")
        if text:
            self.count.setText(
                f"The latest {counted} found. Find an older one by its number." if is_cut else f"{counted} found"
            )
        else:
            cash = sum(order.cash for order in orders if order.status not in ("cancelled", "on_hold"))
            due = f", with {display.money(cash, self.data.settings.currency)} to collect" if cash else ""
            self.count.setText(f"{counted}{due}" if orders else "Type orders under By store, or paste or import them.")
        self._show_chosen()

    def set_status(self, status: str) -> None:
        """Of the chosen orders."""
        changing = [(order, lines) for order in self.chosen if (lines := edits.with_status(order.lines, status))]
        save = [line for _, lines in changing for line in lines]
        stores, products = (archived_names(self.data, kind) for kind in (Store, Product))
        archived = ({line.store for line in save} & stores) | ({line.product or "" for line in save} & products)
        if archived and status == "open":
            dialogs.tell(self, "Nothing was released.", f"“{min(archived)}” is archived. Restore it first.")
        else:
            self._save(*_VERBS[status], [order for order, _ in changing], Changes(save))

    def ask_move(self) -> None:
        if orders := [order for order in self.chosen if edits.movable(order.lines)]:
            after = max(order.first.date for order in orders)
            MoveDialog(self, _what(orders), after, self.context.locale_name, self.move_to).open()

    def move_to(self, day: dt.date) -> None:
        """Move the chosen orders."""
        orders = [order for order in self.chosen if edits.movable(order.lines) and order.first.date != day]
        changes = edits.moved(self.data, [line for order in orders for line in edits.movable(order.lines)], day)
        self._save("move", f"Moved {{}} to {display.day(day)}.", orders, changes)

    def _save(self, verb: str, sentence: str, orders: Sequence[WholeOrder], changes: Changes) -> None:
        rest = len(self.chosen) - len(orders)
        if orders:
            self.document.change(f"{verb} {_what(orders)}", changes.save, changes.delete)
            unchanged = f" {display.count(rest, 'order')} stayed as before." if rest else ""
            self.context.said.emit(f"{sentence.format(_what(orders))}{unchanged} Undo with Ctrl+Z.")
            self.table.setFocus()

    def _saved(self, order: WholeOrder) -> SavedDay:
        if (day := order.first.date) not in self._days:
            self._days[day] = SavedDay(self.document, day, self._products)
        return self._days[day]

    def _columns(
        self, orders: Sequence[WholeOrder], *, is_search: bool
    ) -> list[tuple[Heading[WholeOrder], Callable[[WholeOrder], Any] | None]]:
        """Each with the key to sort by, if that is not its text."""
        currency = self.data.settings.currency

        def faded(order: WholeOrder) -> str | None:
            return "faint" if order.status == "cancelled" else None

        def weight(order: WholeOrder) -> Any:
            load = self._saved(order).load(order.counted)
            return load.weight_kg, load.volume_m3, load.units

        number: Heading[WholeOrder] = Heading(
            "Number",
            lambda order: order.first.number or "Standing" * order.is_standing,
            tone=faded,
            icon=lambda order: theme.icon("mdi6.repeat") if order.is_standing else None,
        )
        cash: Heading[WholeOrder] = Heading(
            "Cash", lambda order: display.money(order.cash, currency) if order.cash else "", numeric=True, tone=faded
        )
        date: Heading[WholeOrder] = Heading("Date", lambda order: display.day(order.first.date), tone=faded)
        return [
            (number, None),
            (Heading("Store", lambda order: order.first.store, tone=faded), None),
            (Heading("Load", self._load, numeric=True, tone=faded), weight),
            (cash, lambda order: order.cash),
            (Heading("Status", lambda order: order.state, tone=lambda order: _TONES.get(order.status)), None),
            (Heading("Vehicle", lambda order: self._vehicle(order)[0], tone=lambda x: self._vehicle(x)[1]), None),
            *([(date, lambda order: order.first.date)] if is_search and orders else []),
        ]

    def _load(self, order: WholeOrder) -> str:
        out, back = (
            display.describe_load(self._saved(order).load(line for line in order.counted if line.kind == kind))
            for kind in ("delivery", "return")
        )
        return "; ".join(filter(None, (out, back and f"{back} back")))

    def _vehicle(self, order: WholeOrder) -> tuple[str, str | None]:
        """The text and its tone."""
        if (trips := self._saved(order).trips) is None:
            return "", None
        labels = "; ".join(trips.get(order.first.order_key, ()))
        if order.status in ("on_hold", "cancelled"):
            return labels and f"Still on {labels}", "warning"
        return (labels, None) if labels else ("Not planned" * (order.status == "open"), "warning")

    def _show_chosen(self) -> None:
        chosen = self.chosen
        for control, status in (
            (self.hold_button, "on_hold"),
            (self.release_button, "open"),
            (self.cancel_button, "cancelled"),
        ):
            control.setEnabled(any(edits.with_status(order.lines, status) for order in chosen))
        self.move_button.setEnabled(any(order.status in PENDING for order in chosen))
        self.open_button.setEnabled(len(chosen) == 1)
        lines = chosen[0].lines if len(chosen) == 1 else ()
        if lines:
            self._heading.setText(lines[0].store)
            facts = [lines[0].number, display.day(lines[0].date)]
            notes = dict.fromkeys(text for line in lines for text in (line.note, line.reason) if text)
            self._details.setText(display.first_lines([", ".join(filter(None, facts)), *notes], 4))
        else:
            self._heading.setText(display.count(len(chosen), "order") if chosen else "No order is chosen")
            self._details.setText("Choose several with Shift or Ctrl, to hold, cancel or move them together.")
        headings: list[Heading[Order]] = [
            Heading("Product", _goods, tone=lambda line: _TONES.get(line.status)),
            Heading("Quantity", lambda line: display.exact(line.quantity), numeric=True),
        ]
        self.lines.fill(headings, lines)

    def _search_now(self) -> None:
        self.refresh()
        if self.table.source.rows:
            self.table.setFocus()
            self.table.selectRow(0)

    def _open(self) -> None:
        if len(chosen := self.chosen) == 1:
            self.opened.emit(chosen[0])


def _what(orders: Sequence[WholeOrder]) -> str:
    return orders[0].name if len(orders) == 1 else display.count(len(orders), "order")


def _goods(line: Order) -> str:
    state = "" if line.status == "open" else f" ({value_text.choice(line.status).lower()})"
    return f"{'Collect: ' * (line.kind == 'return')}{line.product or 'Other goods'}{state}"
