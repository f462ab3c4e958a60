"""The day's vehicles, each with its driver and the state of its papers."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Protocol

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QAbstractItemView, QInputDialog, QWidget

from app.planning.delivery.concerns import concerns_of
from app.records import display
from app.records.dated.rosters import Driver
from app.records.days.crew import Unit, giving, trips_by_vehicle
from app.records.faults import InputError
from app.records.papers.issued import papers_of
from app.records.record import fold
from app.records.results import stop_text
from app.records.results.plan import Plan, Trip
from app.ui.core.context import AppContext
from app.ui.screens.calculate.dispatch.desk import PapersDesk
from app.ui.widgets.basics import STRETCH, Banner, button, column, label, row
from app.ui.widgets.inputs import ChoiceInput
from app.ui.widgets.tables import Heading, Table

_NOBODY, _NEW = "", " new"  # no name starts with a space
_DRIVER_COLUMN = 1
_HINT = "A driver chosen here holds for this day. The usual ones are under Vehicles."


class PrintsPapers(Protocol):
    """What this page uses of ``PlanPrinting``."""

    desk: PapersDesk

    def print_papers(self, units: Collection[Unit]) -> None: ...
    def print_outdated(self) -> None: ...
    def save_papers(self) -> None: ...


class DriversPage(QWidget):
    """``plan`` gives the plan that is shown. Each choice of a driver is one step that can be undone."""

    def __init__(self, context: AppContext, plan: Callable[[], Plan | None], printing: PrintsPapers) -> None:
        super().__init__()
        self._context, self._plan, self._desk = context, plan, printing.desk
        self._units: list[Unit] = []
        self.choices: list[ChoiceInput] = []
        self.concerns, self.refusal, self.hint = Banner("warning"), Banner("danger"), label(_HINT, "hint", wrap=True)
        self.table = Table("Vehicles and drivers")
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.table.verticalHeader().setDefaultSectionSize(36)
        self.print_button = button("", lambda: printing.print_papers(self._chosen()), icon="mdi6.printer-outline")
        self.outdated_button = button("Print only the outdated", printing.print_outdated)
        tip = "A PDF and a page for the phone for each driver, to send by chat"
        self.folder_button = button("Save files to send…", printing.save_papers, icon="mdi6.cellphone", tip=tip)
        tools = row(self.print_button, self.outdated_button, self.folder_button, STRETCH)
        self.setLayout(column(self.refusal, self.concerns, self.table, self.hint, tools, margin=10))
        self.table.picked.connect(self._name_button)

    def show_plan(self, plan: Plan) -> None:
        data, days, chosen = self._context.document.data, trips_by_vehicle(plan), self.table.selected_rows()
        stale, issued = {x.unit: x.why for x in self._desk.stale(plan) if x.unit}, self._desk.issued(plan)
        out, papers = {each.vehicle for each in (issued.papers if issued else ())}, papers_of(plan)

        def state(trips: tuple[Trip, ...]) -> str:
            if papers[unit := trips[0].unit].vehicle not in out:
                return "Not given out"
            return f"Outdated: {stale[unit]}" if unit in stale else "Given out"

        headings: list[Heading[tuple[Trip, ...]]] = [
            Heading("Vehicle", lambda trips: trips[0].vehicle_label),
            Heading("Driver" + " " * 36, lambda _: ""),
            Heading("Trips", lambda trips: str(len(trips)), numeric=True),
            Heading("Stops", lambda trips: str(sum(len(trip.stops) for trip in trips)), numeric=True),
            Heading("Out", lambda trips: stop_text.span(trips[0].departs, trips[-1].ends), numeric=True),
            Heading("Papers", state, tone=lambda trips: "warning" if trips[0].unit in stale else None),
        ]
        focused = next((at for at, choice in enumerate(self.choices) if choice.hasFocus()), None)
        self.table.fill(headings, list(days.values()))
        self.table.pick_rows(chosen if self._units == list(days) else [])
        self._units, self.choices, is_closed = list(days), [], self._desk.is_closed(plan)
        for at, (unit, (first, *_)) in enumerate(days.items()):
            names = filter(None, (*(driver.name for driver in data[Driver]), first.driver_name))
            choice = ChoiceInput({_NOBODY: "Nobody", **{name: name for name in names}, _NEW: "A new driver…"})
            choice.put(first.driver_name or _NOBODY)
            choice.setAccessibleName(f"Driver of {first.vehicle_label}")
            choice.setEnabled(not is_closed)
            choice.finished.connect(partial(self._picked, unit, choice))
            self.table.setIndexWidget(self.table.source.index(at, _DRIVER_COLUMN), choice)
            self.choices.append(choice)
            if at == focused:
                choice.setFocus()
        self.concerns.say("\n".join(each.text for each in concerns_of(plan, data)))
        self.hint.setText("This day is closed, and keeps its drivers and papers." if is_closed else _HINT)
        self.outdated_button.setVisible(bool(stale))
        for control in (self.print_button, self.folder_button):
            control.setEnabled(bool(days))
        self._name_button()

    def _chosen(self) -> list[Unit]:
        return [self._units[at] for at in self.table.selected_rows()] or self._units

    def _name_button(self) -> None:
        some = len(self.table.selected_rows())
        self.print_button.setText(f"Print for {display.count(some, 'vehicle')}" if some else "Print for all")
        self.print_button.setAccessibleName(self.print_button.text())

    def _picked(self, unit: Unit, choice: ChoiceInput) -> None:
        # The list is made anew after a change, which must not happen inside one of its own signals.
        QTimer.singleShot(0, self, partial(self._give, unit, choice.typed()))

    def _give(self, unit: Unit, name: str) -> None:
        self.refusal.say("")
        new: list[Driver] = []
        if is_new := name == _NEW:
            typed, is_given = QInputDialog.getText(self, "A new driver", "Name")
            name = " ".join(typed.split()) if is_given else ""
        document, plan = self._context.document, self._plan()
        if not (plan and (trips := trips_by_vehicle(plan).get(unit))):
            return
        if name:
            known = next((each.name for each in document.data[Driver] if fold(each.name) == fold(name)), None)
            name, new = known or name, [] if known else [Driver(name=name)]
        try:
            if faults := [fault for each in new for fault in each.faults()]:
                raise InputError(faults)
            if (name or None) != trips[0].driver_name and (name or not is_new):
                rows = giving(document.data.with_rows(Driver, [*document.data[Driver], *new]), plan, unit, name or None)
                document.change(f"give {trips[0].vehicle_label} to {name or 'nobody'}", [*new, *rows])
                return
        except InputError as error:
            self.refusal.say(str(error))
        self.show_plan(plan)
