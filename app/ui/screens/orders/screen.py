"""The Orders page: the day, its load against the fleet, and the views of its orders."""

import datetime as dt
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from functools import partial

from PySide6.QtCore import QDate, QLocale, Qt
from PySide6.QtGui import QFont, QTextCharFormat
from PySide6.QtWidgets import (
    QDateEdit,
    QMenu,
    QProgressBar,
    QPushButton,
    QStackedWidget,
    QTabWidget,
    QToolButton,
    QWidget,
)

from app.planning.delivery.day import day_load, fleet_capacity
from app.records import display, notation
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.day import lines_on, order_dates
from app.records.delivery import Store, Vehicle
from app.records.loads import DIMENSIONS
from app.ui.common import dialogs, theme, value_text
from app.ui.core.context import AppContext
from app.ui.screens.base import Screen
from app.ui.screens.orders.book import OrderBook
from app.ui.screens.orders.views import ByStore, OrderLines, WholeDay
from app.ui.system import locales
from app.ui.widgets.basics import STRETCH, EmptyState, button, column, framed, label, row, set_role
from app.ui.widgets.panel import Panel

_MOST_DAYS_OFFERED = 28
_DATE_FORMATS = {"dmy": "ddd d MMM yyyy", "mdy": "ddd, MMM d, yyyy", "ymd": "ddd yyyy-MM-dd"}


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


class OrdersScreen(Screen):
    """Shows the day in ``context.day``, which Calculate shares."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        super().__init__(context, parent, "Orders", "What each store gets on the day.")
        self._book: tuple[Dataset, OrderBook] | None = None
        self.date = QDateEdit(self)
        self.date.setCalendarPopup(True)
        region = notation.current()
        self.date.setDisplayFormat(_DATE_FORMATS[region.date_order or "dmy"].replace("-", region.date_mark))
        self.date.setKeyboardTracking(False)
        self.date.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedKingdom))
        calendar = self.date.calendarWidget()
        calendar.setMinimumSize(300, 250)
        for name, side in (("prevmonth", "left"), ("nextmonth", "right")):
            for arrow in calendar.findChildren(QToolButton, f"qt_calendar_{name}"):
                arrow.setIcon(theme.icon(f"mdi6.chevron-{side}"))
        calendar.setFirstDayOfWeek(locales.locale_of(context.locale_name).firstDayOfWeek())
        self.date.setAccessibleName("Delivery day")
        self.date.setMinimumWidth(160)
        self.date.dateChanged.connect(self._date_picked)
        self.copy_button = QPushButton(theme.icon("mdi6.content-copy"), "Copy from another day  ", self)
        self.copy_menu = QMenu(self)
        self.copy_menu.aboutToShow.connect(self._offer_days)
        self.copy_button.setMenu(self.copy_menu)
        self.earlier = button("", partial(self._step, -1), icon="mdi6.chevron-left", tip="The day before (Alt+Left)")
        self.later = button("", partial(self._step, 1), icon="mdi6.chevron-right", tip="The day after (Alt+Right)")
        self.header.addLayout(
            row(label("Delivery day", "muted"), self.earlier, self.date, self.later, self.copy_button)
        )
        self.shortcut("Alt+Left", partial(self._step, -1))
        self.shortcut("Alt+Right", partial(self._step, 1))

        self.summary = label(role="strong")
        self.gauges = {name: _Gauge(unit) for name, unit in DIMENSIONS.items()}
        self._against = label("Load against the fleet", "muted")
        strip = row(self.summary, STRETCH, self._against, *self.gauges.values(), spacing=18)
        strip.setContentsMargins(14, 8, 14, 8)
        self.by_store, self.whole_day = ByStore(context, self.book), WholeDay(context, self.book)
        self.lines = OrderLines(context, self.book)
        self.tabs = QTabWidget(self)
        self.tabs.addTab(self.by_store, "By store")
        self.tabs.addTab(self.whole_day, "Whole day")
        self.tabs.addTab(self.lines, "Order lines")
        self._content = framed(column(framed(strip, "card"), self.tabs))
        go = button("Enter stores", partial(context.page_wanted.emit, Store.table), role="primary")
        self._empty = EmptyState("mdi6.clipboard-list-outline", go)
        self._empty.say("No stores to order for yet", "Enter your stores and products first, then their orders here.")
        self._pages = QStackedWidget(self)
        self._pages.addWidget(self._content)
        self._pages.addWidget(self._empty)
        self.body.addWidget(self._pages, 1)

    @property
    def day(self) -> dt.date:
        if self.context.day is None:
            self.context.day = value_text.likeliest_day(order_dates(self.data))
        return self.context.day

    def book(self) -> OrderBook:
        """The day's pivot, cached until the data or the day changes."""
        self.document.turn_to(self.day)
        if self._book is None or self._book[0] is not self.data or self._book[1].day != self.day:
            self._book = (self.data, OrderBook(self.document, self.day))
        return self._book[1]

    def refresh(self) -> None:
        book, dates = self.book(), order_dates(self.data)
        self._pages.setCurrentWidget(self._content if book.stores else self._empty)
        self.date.setDate(_qt_date(self.day))
        self._mark_days(dates)
        self.copy_button.setEnabled(any(date != self.day for date in dates))
        ordering = (
            f"{display.exact(book.stores_with_orders)} of {display.count(len(book.stores), 'store')} with an order"
        )
        self.summary.setText(ordering if book.orders else "No orders on this day yet")
        load, capacity = day_load(self.data, self.day), fleet_capacity(self.data, self.day)
        has_fleet = bool(self.data[Vehicle])
        for name, gauge in self.gauges.items():
            gauge.show_load(getattr(load, name), getattr(capacity, name) if has_fleet else None)
        self._against.setVisible(has_fleet and not all(gauge.isHidden() for gauge in self.gauges.values()))

    def copy_from(self, source: dt.date) -> None:
        """Copy a day's orders to the day shown, asking first if that has some."""
        self.flush()
        present, question = self.book().orders, f"{value_text.day(self.day)} already has orders."
        answer = dialogs.choose(self, question, "", ["Replace them", "Add to them"]) if present else 1
        if answer is not None:
            copies = [replace(order, id=None, date=self.day) for order in lines_on(self.data, source) if order.id]
            self.document.change(f"copy the orders of {value_text.day(source)}", copies, () if answer else present)
            self.context.said.emit(f"Copied {display.count(len(copies), Order.noun)}.")

    def _offer_days(self) -> None:
        self.copy_menu.clear()
        others = (date for date in order_dates(self.data) if date != self.day)
        nearest = sorted(others, key=lambda date: abs(date - self.day))[:_MOST_DAYS_OFFERED]
        lines = Counter(order.date for order in self.data.with_orders(nearest)[Order])
        for date in sorted(nearest, reverse=True):
            action = self.copy_menu.addAction(f"{value_text.day(date)}  ({display.count(lines[date], 'line')})")
            action.triggered.connect(lambda _=False, date=date: self.copy_from(date))

    def _mark_days(self, dates: list[dt.date]) -> None:
        calendar, marked = self.date.calendarWidget(), QTextCharFormat()
        marked.setFontWeight(QFont.Weight.Bold)
        marked.setBackground(theme.colour("selected"))
        calendar.setDateTextFormat(QDate(), QTextCharFormat())
        for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):  # Qt's red would read as a fault
            calendar.setWeekdayTextFormat(weekend, QTextCharFormat())
        for date in dates:
            calendar.setDateTextFormat(_qt_date(date), marked)

    def _step(self, days: int) -> None:
        self.date.setDate(self.date.date().addDays(days))

    def _date_picked(self, picked: QDate) -> None:
        if (day := dt.date(picked.year(), picked.month(), picked.day())) != self.day:
            self.flush()
            self.context.day = day
            for panel in (self, *self.findChildren(Panel)):
                panel.refresh_if_shown()


def _qt_date(date: dt.date) -> QDate:
    return QDate(date.year, date.month, date.day)
