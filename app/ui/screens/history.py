"""The card on Home with weekly totals of the saved plans: stops, km, fill and cost."""

import datetime as dt
from collections.abc import Iterable
from contextlib import suppress

from PySide6.QtWidgets import QFrame

from app.planning.workbench.history import Outline, Week, last_weeks
from app.records import display
from app.records.days.upkeep import PLAN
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
_LATEST = 7  # plans


class HistoryCard(QFrame):
    """A row for each of the last weeks. Hidden until there is a plan.

    A plan is read once, and again when this window changes it. Only the latest few, which another program may be
    working on, are read again whenever the file has been written to.
    """

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._outlines: dict[str, Outline | None] = {}  # by the plan's name
        self._commands = document.done  # a new list once the document has caught up with another program
        self._shown: object = None  # what the table was worked out from
        self._written: int | None = None  # when the file last was, in ns
        document.changed.connect(self._forget_changed)
        self.setProperty("role", "card")
        self.table = Table("The last weeks' deliveries", self)
        self.setLayout(column(label(self.table.accessibleName(), "heading"), self.table, margin=18))

    def refresh(self) -> None:
        names, path = self._document.result_names(PLAN), self._document.path
        written = path.stat().st_mtime_ns if path and path.exists() else None
        self._forget_changed()
        self._forget(names[-_LATEST:] if written != self._written else ())
        self._written = written
        if self._shown == (names, self._outlines):
            return
        weeks = last_weeks(map(dt.date.fromisoformat, names), self._read)
        self._shown = (list(names), dict(self._outlines))
        self.table.fill(_HEADINGS, weeks)
        rows = self.table.verticalHeader().length() + self.table.horizontalHeader().sizeHint().height()
        self.table.setFixedHeight(rows + 4)
        self.setVisible(bool(weeks))

    def _read(self, day: dt.date) -> Outline | None:
        if (name := day.isoformat()) not in self._outlines:
            with suppress(InputError):  # Calculate says so when that day is opened
                self._outlines[name] = self._document.peek(PLAN, name, Outline)
        return self._outlines.get(name)

    def _forget_changed(self) -> None:
        document = self._document
        if document.done is not self._commands:
            self._commands, self._outlines = document.done, {}
        self._forget(
            each.name for command in (*document.done[-1:], *document.undone[-1:]) for each in command.edit.results
        )

    def _forget(self, names: Iterable[str]) -> None:
        for name in names:
            self._outlines.pop(name, None)
