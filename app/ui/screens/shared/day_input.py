"""The date field with a calendar, the screens that turn from day to day with it, and the dialog that asks for a day."""

import datetime as dt
from collections.abc import Callable, Collection
from functools import partial

from PySide6.QtCore import QDate, QLocale, Qt
from PySide6.QtGui import QFont, QTextCharFormat
from PySide6.QtWidgets import QDateEdit, QDialog, QToolButton, QWidget

from app.planning.delivery.day import days_to_plan
from app.records import notation
from app.ui.common import theme, value_text
from app.ui.core.context import AppContext
from app.ui.screens.base import Screen
from app.ui.system import locales
from app.ui.widgets.basics import STRETCH, button, column, label, row

_DATE_FORMATS = {"dmy": "ddd d MMM yyyy", "mdy": "ddd, MMM d, yyyy", "ymd": "ddd yyyy-MM-dd"}
_DAYS_IN_VIEW = range(-14, 45)  # from the first of the calendar's month


class DayInput(QDateEdit):
    """A day in the region's notation. ``locale_name`` settles the first day of the week."""

    def __init__(self, name: str, locale_name: str, parent: QWidget) -> None:
        """``name`` is for screen readers."""
        super().__init__(parent)
        self._marked: Collection[dt.date] = ()
        self.setCalendarPopup(True)
        region = notation.current()
        self.setDisplayFormat(_DATE_FORMATS[region.date_order or "dmy"].replace("-", region.date_mark))
        self.setKeyboardTracking(False)
        self.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedKingdom))
        calendar = self.calendarWidget()
        calendar.setMinimumSize(300, 250)
        for button_name, side in (("prevmonth", "left"), ("nextmonth", "right")):
            for arrow in calendar.findChildren(QToolButton, f"qt_calendar_{button_name}"):
                arrow.setIcon(theme.icon(f"mdi6.chevron-{side}"))
        calendar.setFirstDayOfWeek(locales.locale_of(locale_name).firstDayOfWeek())
        for weekend in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):  # Qt's red would read as a fault
            calendar.setWeekdayTextFormat(weekend, QTextCharFormat())
        calendar.currentPageChanged.connect(self._mark_month)
        self.setAccessibleName(name)
        self.setMinimumWidth(160)

    @property
    def day(self) -> dt.date:
        return _date(self.date())

    def show_day(self, day: dt.date, marked: Collection[dt.date] = ()) -> None:
        """``marked`` are the days that stand out in the calendar."""
        self._marked = marked
        self.setDate(QDate(day.year, day.month, day.day))
        self._mark_month()

    def _mark_month(self) -> None:
        calendar, bold = self.calendarWidget(), QTextCharFormat()
        bold.setFontWeight(QFont.Weight.Bold)
        bold.setBackground(theme.colour("selected"))
        calendar.setDateTextFormat(QDate(), QTextCharFormat())
        for date in map(QDate(calendar.yearShown(), calendar.monthShown(), 1).addDays, _DAYS_IN_VIEW):
            if date.year() <= dt.MAXYEAR and _date(date) in self._marked:
                calendar.setDateTextFormat(date, bold)


class DayScreen(Screen):
    """Shows the day in ``context.day``, which Calculate shares. A subclass puts ``picker`` in its header."""

    def __init__(self, context: AppContext, parent: QWidget, title: str, about: str) -> None:
        super().__init__(context, parent, title, about)
        self.date = DayInput("Delivery day", context.locale_name, self)
        self.date.dateChanged.connect(self._date_changed)
        back, on = partial(self._step, -1), partial(self._step, 1)
        self.earlier = button("", back, icon="mdi6.chevron-left", tip="The day before (Alt+Left)")
        self.later = button("", on, icon="mdi6.chevron-right", tip="The day after (Alt+Right)")
        self.picker = row(self.earlier, self.date, self.later)
        self.shortcut("Alt+Left", back)
        self.shortcut("Alt+Right", on)

    @property
    def day(self) -> dt.date:
        if self.context.day is None:
            self.context.day = value_text.likeliest_day(days_to_plan(self.data, dt.date.today()))
        return self.context.day

    def _picked(self, day: dt.date) -> None:
        """The user has chosen another day."""
        raise NotImplementedError

    def _date_changed(self) -> None:
        if self.date.day != self.day:
            self._picked(self.date.day)

    def _step(self, days: int) -> None:
        self.date.setDate(self.date.date().addDays(days))


class MoveDialog(QDialog):
    """Asks where to move ``what``, starting at the day ``after`` this one, and gives the answer to ``move``."""

    def __init__(
        self, parent: QWidget, what: str, after: dt.date, locale_name: str, move: Callable[[dt.date], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Move to another day")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.date = DayInput("New delivery day", locale_name, self)
        self.date.show_day(after + dt.timedelta(after < dt.date.max))
        self.date.setCurrentSection(QDateEdit.Section.DaySection)
        self.move_button = button("Move", self.accept, role="primary")
        self.move_button.setDefault(True)
        hint = label("It goes beside what that day has already.", "hint")
        buttons = row(STRETCH, button("Cancel", self.reject), self.move_button)
        self.setLayout(column(label(f"Move {what} to", "heading"), self.date, hint, buttons, spacing=12, margin=18))
        self.accepted.connect(lambda: move(self.date.day))


def _date(date: QDate) -> dt.date:
    return dt.date(date.year(), date.month(), date.day())
