"""Entering the baseline: the routes that are driven today, priced as they are typed, after a 350 ms debounce."""

import datetime as dt
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QWidget

from app.exchange.importer.driven_routes import as_text, read_routes, typed_routes
from app.planning.workbench.comparing import serve_the_same
from app.records import display
from app.records.delivery import Store, Vehicle
from app.records.results.plan import DrivenTrip, Plan
from app.ui.common import dialogs
from app.ui.core.context import AppContext
from app.ui.core.jobs import as_refusal
from app.ui.screens.calculate.state.open_day import OpenDay
from app.ui.screens.calculate.views.figures import figures_of
from app.ui.widgets.basics import STRETCH, Banner, button, column, label, row
from app.ui.widgets.figures import FigureStrip

_READ, _PRICE = "read the routes", "price the routes"
_PAUSE_MS = 350
_MOST_LINES = 4


class DrivenDialog(QDialog):
    """Emits ``entered`` with the text of the routes, if the user keeps them."""

    entered = Signal(str)

    def __init__(
        self, parent: QWidget, context: AppContext, open_day: OpenDay, day: dt.date, text: str, plan: Plan | None
    ) -> None:
        """``text`` is the routes to start from, and ``plan`` the one to compare them with."""
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"The routes driven today, priced for {display.day(day)}")
        self._context, self._open_day, self._day, self._plan = context, open_day, day, plan
        data = context.document.data
        self.text = QPlainTextEdit(text, self)
        self.text.setObjectName("table")
        self.text.setAccessibleName("Routes")
        self.text.setTabChangesFocus(True)
        example = "; ".join(store.name for store in data[Store][:3])
        self.text.setPlaceholderText("".join(f"{vehicle.name} 1: {example}" for vehicle in data[Vehicle][:1]))
        self.figures, self.verdict = FigureStrip(), label(role="strong", wrap=True)
        self.faults, self.notes = Banner("danger"), Banner("warning")
        self.save_button = button("Keep these routes", self._keep, role="primary")
        about = (
            "Write a line for each trip: the vehicle, a colon, and its stores in order, by name or code. "
            "Or paste or open a table with the columns vehicle and store."
        )
        self.file_button = button("Open a file…", self._ask_file, icon="mdi6.folder-open-outline")
        buttons = row(self.file_button, STRETCH, button("Cancel", self.reject), self.save_button)
        parts = (self.text, self.faults, self.notes, self.figures, self.verdict, buttons)
        layout = column(label(about, "muted", wrap=True), *parts, spacing=10, margin=16)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.resize(820, 560)
        self._pause = QTimer(self, interval=_PAUSE_MS, singleShot=True)
        self._pause.timeout.connect(self._price)
        self.text.textChanged.connect(self._pause.start)
        open_day.changed.connect(self._price)
        self.finished.connect(self._end_jobs)
        self._price()

    def _ask_file(self) -> None:
        folder = path.parent if (path := self._context.document.path) else Path.home()
        kinds = "Tables (*.csv *.tsv *.txt *.xlsx *.xls *.ods)"
        if file := dialogs.file_to_open(self, "Open the routes", folder, kinds):
            read = partial(read_routes, file, self._context.document.data, self._day)
            self._context.jobs.start(_READ, lambda _: read(), self._read, on_error=self._failed)

    def _read(self, found: tuple[list[DrivenTrip], list[str]]) -> None:
        self.text.setPlainText(as_text(found[0]))
        self._price()
        if found[1]:
            dialogs.tell(self, "The routes are read. Please note:", "\n".join(found[1]))

    def _price(self) -> None:
        self._pause.stop()
        text, data, day = self.text.toPlainText(), self._context.document.data, self._day
        if not (bench := self._open_day.bench) or not text.strip():
            self._context.jobs.abandon(_PRICE)
            self._show(None, self._open_day.obstacle)
            return
        from app.planning.workbench.driven import price_driven

        self._context.jobs.start(
            _PRICE, lambda _: price_driven(bench, typed_routes(text, data, day)), self._show, on_error=self._failed
        )

    def _show(self, driven: Plan | None, fault: str = "") -> None:
        self.faults.say(display.first_lines(fault.splitlines(), _MOST_LINES))
        self.figures.setVisible(driven is not None)
        self.verdict.setText(self._verdict(driven) if driven else "")
        notes = [*driven.violations, *driven.warnings] if driven else []
        if driven and driven.unplanned:
            names = ", ".join(each.store for each in driven.unplanned[:5]) + ", …" * (len(driven.unplanned) > 5)
            notes.insert(0, f"On no route yet: {display.count(len(driven.unplanned), 'order')} ({names}).")
        self.notes.say(display.first_lines(notes, _MOST_LINES))
        if driven:
            self.figures.show_figures(figures_of(driven, with_saving=False))

    def _verdict(self, driven: Plan) -> str:
        if not self._plan:
            return "Calculate the day to see the saving."
        if not serve_the_same(self._plan, driven):
            return "The saving is shown once these routes and the plan deliver the same orders."
        saving = driven.costs.total - self._plan.costs.total
        amount = display.money(abs(saving), driven.currency)
        return f"The plan on screen {f'saves {amount}' if saving >= 0 else f'costs {amount} more'}."

    def _failed(self, error: Exception) -> None:
        self._show(None, str(as_refusal(error)))

    def _keep(self) -> None:
        self.accept()
        self.entered.emit(self.text.toPlainText().strip())

    def _end_jobs(self) -> None:
        self._pause.stop()
        self._open_day.changed.disconnect(self._price)
        for job in (_READ, _PRICE):
            self._context.jobs.abandon(job)
