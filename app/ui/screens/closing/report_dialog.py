"""The dialog into which the drivers' reports are pasted, and which shows what they would mark."""

import datetime as dt
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QDialog, QPlainTextEdit, QWidget

from app.planning.closing.driver_reports import Finding, Reading, read_pasted
from app.records import display
from app.records.days.day import closed_days
from app.records.days.deliveries import Delivery
from app.records.days.upkeep import PLAN, kept_up
from app.records.faults import InputError
from app.records.papers.report_code import LONGEST_PASTE, read_reports
from app.records.results.plan import Plan
from app.ui.core.document import Document
from app.ui.widgets.basics import STRETCH, Banner, button, column, label, row
from app.ui.widgets.tables import Heading, WrappedTable

_TONES = {"unclear": "danger", "differs": "warning", "same": "muted"}
_HINT = "Only the code at the end of a report is read. What a driver typed beside it is not."


class ReportDialog(QDialog):
    """For one ``day``. ``save`` is given the orders as they are, and as they are to be marked."""

    def __init__(
        self, parent: QWidget, document: Document, day: dt.date, save: Callable[[list[Delivery], list[Delivery]], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Drivers' reports")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._day, self._save = document, day, save
        self._reading = Reading([], [], [])
        self.text = QPlainTextEdit(self)
        self.text.setAccessibleName("The drivers' reports")
        self.text.setPlaceholderText("Paste what the drivers sent from their phone pages, one or several at once.")
        self.text.setTabChangesFocus(True)
        self.text.setFixedHeight(110)
        self.refusal, self.summary = Banner("danger"), label(wrap=True)
        self.table, self.replace = WrappedTable("What the reports say", self), QCheckBox(self)
        self.mark_button = button("", self.accept, role="primary")
        self.mark_button.setDefault(True)
        buttons = row(self.replace, STRETCH, button("Cancel", self.reject), self.mark_button)
        parts = self.text, label(_HINT, "hint"), self.refusal, self.summary, self.table, buttons
        self.setLayout(column(*parts, spacing=10, margin=16))
        self.resize(860, 560)
        copied = QGuiApplication.clipboard().text()
        if len(copied) <= LONGEST_PASTE and any(read_reports(copied)):
            self.text.appendPlainText(f"{copied}\n")
        self.text.textChanged.connect(self._read)
        self.replace.toggled.connect(self._show)
        self._read()
        self.text.setFocus()

    def accept(self) -> None:
        wanted = self._wanted()
        try:
            self._save([x.before for x in wanted if x.before], [x.after for x in wanted if x.after])
        except InputError as error:
            self._read()
            self.refusal.say(str(error))
        else:
            super().accept()

    def _wanted(self) -> list[Finding]:
        states = ("new", "differs") if self.replace.isChecked() else ("new",)
        return [each for each in self._reading.findings if each.state in states]

    def _read(self) -> None:
        data = self._document.data
        try:
            plan = None if self._day in closed_days(data) else self._document.result(PLAN, str(self._day), Plan)
            self._reading = read_pasted(self.text.toPlainText(), data, self._day, plan and kept_up(plan, data))
        except InputError as error:
            self._reading = Reading([], [], [str(error)])
        headings: list[Heading[Finding]] = [
            Heading("Order", lambda each: each.name),
            Heading("The driver says", lambda each: each.said),
            Heading("Note", lambda each: each.note, tone=lambda each: _TONES.get(each.state)),
        ]
        self.table.fill(headings, self._reading.findings)
        self._show()

    def _show(self) -> None:
        senders, findings, refusals = self._reading
        unclear, differing = (sum(each.state == state for each in findings) for state in ("unclear", "differs"))
        left = f" Left for you to see to: {display.count(unclear, 'order')}." * bool(unclear)
        self.refusal.say(display.first_lines(refusals, 4))
        self.summary.setText(f"From {display.some_of(senders, 6)}.{left}" if senders else "")
        self.replace.setText(f"Also replace the marks of {display.count(differing, 'order')} marked otherwise")
        self.replace.setVisible(bool(differing))
        wanted = len(self._wanted())
        self.mark_button.setText(f"Mark {display.count(wanted, 'order')}" if wanted else "Nothing to mark")
        self.mark_button.setAccessibleName(self.mark_button.text())
        self.mark_button.setEnabled(bool(wanted))
