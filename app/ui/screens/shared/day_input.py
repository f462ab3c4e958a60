"""The date field with a calendar, and the dialog that asks for a day with it."""

import datetime as dt
from collections.abc import Callable, Collection

from PySide6.QtCore import QDate, QLocale, Qt
from PySide6.QtGui import QFont, QTextCharFormat
from PySide6.QtWidgets import QDateEdit, QDialog, QToolButton, QWidget

from app.records import notation
from app.ui.common import theme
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


class MoveDialog(QDialog):
    """Asks where to move ``what``, starting at ``day``, and gives the answer to ``move``."""

    def __init__(
        self, parent: QWidget, what: str, day: dt.date, locale_name: str, move: Callable[[dt.date], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Move to another day")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.date = DayInput("New delivery day", locale_name, self)
        self.date.show_day(day)
        self.date.setCurrentSection(QDateEdit.Section.DaySection)
        self.move_button = button("Move", self.accept, role="primary")
        self.move_button.setDefault(True)
        hint = label("It goes beside what that day has already.", "hint")
        buttons = row(STRETCH, button("Cancel", self.reject), self.move_button)
        self.setLayout(column(label(f"Move {what} to", "heading"), self.date, hint, buttons, spacing=12, margin=18))
        self.accepted.connect(lambda: move(self.date.day))


def _date(date: QDate) -> dt.date:
    return dt.date(date.year(), date.month(), date.day())
