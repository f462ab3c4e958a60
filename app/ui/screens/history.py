"""The card on Home with weekly totals of the saved plans: stops, km, fill and cost."""

import datetime as dt
from contextlib import suppress

from PySide6.QtWidgets import QFrame

from app.planning.workbench.history import Outline, Week, last_weeks
from app.records import display
from app.records.faults import InputError
from app.ui.core.document import Document
from app.ui.widgets.basics import column, label
from app.ui.widgets.tables import Heading, Table

_HEADINGS: list[Heading[Week]] = [
    Heading("Week of", lambda week: display.day(week.monday, weekday=False)),
    Heading("Days", lambda week: str(week.days), numeric=True),
    Heading("Stops", lambda week: display.number(week.stops), numeric=True),
    Heading("km", lambda week: display.fixed(week.km, 1), numeric=True),
    Heading("Fill", lambda week: "" if week.fill is None else display.percent(week.fill), numeric=True),
    Heading("Cost", lambda week: display.money(week.cost, week.currency), numeric=True),
    Heading("Cost a stop", lambda week: display.money_each(week.cost, week.stops, week.currency), numeric=True),
]


class HistoryCard(QFrame):
    """A row for each of the last weeks. Hidden until there is a plan."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setProperty("role", "card")
        self.table = Table("The last weeks' deliveries", self)
        self.setLayout(column(label(self.table.accessibleName(), "heading"), self.table, margin=18))

    def refresh(self) -> None:
        weeks = last_weeks(map(dt.date.fromisoformat, self._document.result_names("plan")), self._read)
        self.table.fill(_HEADINGS, weeks)
        rows = self.table.verticalHeader().length() + self.table.horizontalHeader().sizeHint().height()
        self.table.setFixedHeight(rows + 4)
        self.setVisible(bool(weeks))

    def _read(self, day: dt.date) -> Outline | None:
        with suppress(InputError):  # Calculate says so when that day is opened
            return self._document.peek("plan", day.isoformat(), Outline)
        return None
