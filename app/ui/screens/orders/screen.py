"""The Orders page: the day, its load against the fleet, and the views of its orders."""

import datetime as dt
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QMenu, QProgressBar, QPushButton, QStackedWidget, QTabWidget, QWidget

from app.planning.delivery.day import fleet_capacity
from app.planning.purchasing.stock import shortage_warning
from app.records import display
from app.records.dataset import Dataset
from app.records.days.archive import in_use
from app.records.days.day import order_dates
from app.records.delivery import Store, Vehicle
from app.records.loads import DIMENSIONS, Load
from app.ui.common import dialogs, theme
from app.ui.core.context import AppContext
from app.ui.screens.orders import edits
from app.ui.screens.orders.book import OrderBook
from app.ui.screens.orders.editors import OrderLines, StandingOrders
from app.ui.screens.orders.listing import WholeOrder, key_of
from app.ui.screens.orders.order_list import OrderList
from app.ui.screens.orders.views import ByStore, WholeDay
from app.ui.screens.shared.day_input import DayScreen
from app.ui.widgets.basics import STRETCH, Banner, EmptyState, button, column, framed, label, row, set_role
from app.ui.widgets.panel import Panel

_MOST_DAYS_OFFERED = 21


class _Gauge(QWidget):
    """The day's load in one dimension, against what the fleet can carry."""

    def __init__(self, unit: str) -> None:
        super().__init__()
        self._unit = unit
        self.text = label()
        self._bar = QProgressBar(self, maximum=100, textVisible=False)
        self._bar.setMinimumWidth(190)
        self.setLayout(column(self.text, self._bar, spacing=3))

    def show_load(self, load: Decimal, limit: Decimal | None) -> None:
        over = limit is not None and load > limit
        self.setVisible(bool(load or limit))
        self._bar.setVisible(limit is not None)
        if limit is None:
            self.text.setText(f"{display.number(load)} {self._unit}")
        else:
            verdict = ": too much" if over else f" ({display.percent(load / limit)})" if limit else ""
            self.text.setText(f"{display.number(load)} of {display.number(limit)} {self._unit}{verdict}")
            self._bar.setValue(round(100 * min(load / limit, Decimal(1))) if limit else 100)
        set_role(self._bar, "wrong" if over else "")


class OrdersScreen(DayScreen):
    """It opens at the list if orders are more than typed."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        super().__init__(context, parent, "Orders", "What each store gets on the day.")
        self._book: tuple[Dataset, OrderBook] | None = None
        self.copy_button = QPushButton(theme.icon("mdi6.content-copy"), "Copy from another day  ", self)
        self.copy_menu = QMenu(self)
        self.copy_menu.aboutToShow.connect(self._offer_days)
        self.copy_button.setMenu(self.copy_menu)
        self.header.addLayout(row(label("Delivery day", "muted"), self.picker, self.copy_button))

        self.summary = label(role="strong")
        self.gauges = {name: _Gauge(unit) for name, unit in DIMENSIONS.items()}
        self._against = label("Load against the fleet", "muted")
        strip = row(self.summary, STRETCH, self._against, *self.gauges.values(), spacing=18)
        strip.setContentsMargins(14, 8, 14, 8)
        self.by_store, self.whole_day = ByStore(context, self.book), WholeDay(context, self.book)
        self.orders = OrderList(context, self.book)
        self.lines, self.standing = OrderLines(context, self.book), StandingOrders(context, self.book)
        self.orders.opened.connect(self._open)
        self.tabs = QTabWidget(self)
        self.tabs.addTab(self.orders, "Orders")
        self.tabs.addTab(self.by_store, "By store")
        self.tabs.addTab(self.whole_day, "Whole day")
        self.tabs.addTab(self.lines, "Order lines")
        self.tabs.addTab(self.standing, "Standing orders")
        if not any(line.number or line.id is None for line in self.book().lines):
            self.tabs.setCurrentWidget(self.by_store)
        self.copied = Banner("note", button("Close", lambda: self.copied.say("")))
        self.buy_button = button("Buy…", partial(context.page_wanted.emit, "needs"))
        self.short = Banner("warning", self.buy_button)
        self._content = framed(column(framed(strip, "card"), self.short, self.tabs, self.copied))
        go = button("Enter stores", partial(context.page_wanted.emit, Store.table), role="primary")
        self._empty = EmptyState("mdi6.clipboard-list-outline", go)
        self._empty.say("No stores to order for yet", "Enter your stores and products first, then their orders here.")
        self._pages = QStackedWidget(self)
        self._pages.addWidget(self._content)
        self._pages.addWidget(self._empty)
        self.body.addWidget(self._pages, 1)

    def book(self) -> OrderBook:
        """The day's pivot, cached until the document or the day changes."""
        self.document.turn_to(self.day)
        if self._book is None or self._book[0] is not self.data or self._book[1].day != self.day:
            self._book = (self.data, OrderBook(self.context, self.day))
        return self._book[1]

    def refresh_if_shown(self) -> None:
        self._book = None  # a plan may have changed while the tables have not. The page is told before its panels
        super().refresh_if_shown()

    def refresh(self) -> None:
        book, dates = self.book(), set(order_dates(self.data))
        self._pages.setCurrentWidget(self._content if self.data[Store] else self._empty)
        self.date.show_day(self.day, dates)
        self.copy_button.setEnabled(bool(dates - {self.day}))
        self.copied.say("")
        self.short.say(shortage_warning(self.data, self.day))
        stores = f"{display.exact(book.stores_with_orders)} of {display.count(len(book.stores), 'store')}"
        held = len({key_of(line) for line in book.lines if line.status == "on_hold"})
        summary = f"{stores} with an order" + (f", {display.exact(held)} on hold" if held else "")
        self.summary.setText(summary if book.lines else "No orders on this day yet")
        load, capacity = book.load() or Load(), fleet_capacity(self.data, self.day)
        has_fleet = bool(in_use(self.data, Vehicle))
        for name, gauge in self.gauges.items():
            gauge.show_load(getattr(load, name), getattr(capacity, name) if has_fleet else None)
        self._against.setVisible(has_fleet and not all(gauge.isHidden() for gauge in self.gauges.values()))

    def turn_to(self, day: dt.date) -> None:
        if day != self.day:
            self.flush()
            self.context.day = day
            for panel in (self, *self.findChildren(Panel)):
                panel.refresh_if_shown()

    def copy_from(self, source: dt.date) -> None:
        """Copy a day's goods to the day shown, asking first if that has orders of its own."""
        self.flush()
        present, copies = edits.replaceable(self.book().lines), edits.copied(self.data, source, self.day)
        numbered = len({line.order_key for line in present if line.number})
        warning = f"Replacing them deletes {display.count(numbered, 'numbered order')}." if numbered else ""
        question, answers = f"{display.day(self.day)} already has orders.", ["Replace them", "Add to them"]
        answer = dialogs.choose(self, question, warning, answers) if present and copies.save else 1
        if answer is not None:
            if copies.save:
                text = f"copy the orders of {display.day(source)}"
                self.document.change(text, copies.save, () if answer else present)
            self.copied.say(copies.note)

    def _picked(self, day: dt.date) -> None:
        self.orders.search.clear()  # or the list would go on showing what it found on all days
        self.turn_to(day)

    def _open(self, order: WholeOrder) -> None:
        self.turn_to(order.first.date)
        if order.is_standing:
            self.by_store.show_store(order.first.store)
            self.tabs.setCurrentWidget(self.by_store)
        else:
            self.tabs.setCurrentWidget(self.lines)
            self.lines.show_row(order.first.id)

    def _offer_days(self) -> None:
        self.copy_menu.clear()
        others = (date for date in order_dates(self.data) if date != self.day)
        for date in sorted(sorted(others, key=lambda date: abs(date - self.day))[:_MOST_DAYS_OFFERED], reverse=True):
            action = self.copy_menu.addAction(display.day(date))
            action.triggered.connect(lambda _=False, date=date: self.copy_from(date))
