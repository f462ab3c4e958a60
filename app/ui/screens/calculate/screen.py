"""The Calculate page: one button, and then the plan."""

import datetime as dt
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QStackedWidget, QWidget

from app.planning.day import fingerprint, has_cold_chain, missing, order_dates, orders_on
from app.planning.options import Options
from app.planning.road_source import Stopped
from app.records import display
from app.records.dataset import Dataset
from app.records.faults import InputError
from app.records.plan import Plan
from app.ui import dialogs, theme, wording
from app.ui.jobs import Handle
from app.ui.screens.base import Screen
from app.ui.screens.calculate.advanced import AdvancedOptions
from app.ui.screens.calculate.plan_view import PlanView
from app.ui.screens.calculate.printing import PrintControls
from app.ui.screens.calculate.progress import SearchProgress
from app.ui.screens.roads.access import RoadAccess
from app.ui.widgets.basics import Banner, EmptyState, button, row
from app.ui.widgets.inputs import ChoiceInput
from app.ui.workspace import Workspace

_SEARCH, _COMPARE = "plan the day", "compare the plan with its inputs"
_STREETS = "load the streets for the plan"
_PLAN = "plan"  # the kind of saved result; its name is the date
_MOST_FAULTS_SHOWN = 4


class CalculateScreen(Screen):
    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(workspace, parent, "Calculate", "")
        self.about.hide()
        self._day: dt.date | None = None
        self._plans: dict[dt.date, Plan | None] = {}  # those read or found so far
        self._waiting: tuple[Dataset, dt.date, Options] | None = None  # a search held until the engine is compiled
        self._refused: Dataset | None = None  # the data that the message in ``refusal`` is about
        self._gap_table = ""

        self.day = ChoiceInput({})
        self.day.setAccessibleName("Delivery day")
        self.aim = ChoiceInput({"cost": "Lowest cost", "satisfaction": "Happiest customers"})
        self.aim.setAccessibleName("Aim")
        self.run_button = button("Calculate", self._run_or_stop, icon="mdi6.play", role="primary", tip="F5")
        self.run_button.setMinimumWidth(116)
        self.advanced = AdvancedOptions()
        self.advanced_button = button("Advanced", self._show_advanced, icon="mdi6.tune-variant", role="quiet")
        self.advanced_button.setCheckable(True)
        self.printing = PrintControls(workspace, self._plan_to_print)
        self.header.insertSpacing(1, 12)
        self.header.insertLayout(2, row(self.day, self.aim, self.run_button, self.advanced_button))
        self.header.addWidget(self.printing)

        self._fix_button = button("Enter it", lambda: workspace.page_wanted.emit(self._gap_table), role="primary")
        self.empty = EmptyState("mdi6.map-marker-path", self._fix_button)
        self.progress = SearchProgress()
        self.view = PlanView()
        self.refusal, self.outdated = Banner("danger"), Banner("warning")
        self.left_out = Banner("warning", button("See why", self._show_unplanned))
        self._pages = QStackedWidget(self)
        for page in (self.empty, self.progress, self.view):
            self._pages.addWidget(page)
        for part in (self.advanced, self.refusal, self.outdated, self.left_out):
            self.body.addWidget(part)
        self.body.addWidget(self._pages, 1)
        self.advanced.hide()

        self.day.finished.connect(self._day_picked)
        self.aim.finished.connect(self._aim_picked)
        workspace.compiling_changed.connect(self._start_if_ready)
        self.shortcut("F5", self.calculate)

    @property
    def is_busy(self) -> bool:
        return self._waiting is not None or self.workspace.jobs.is_running(_SEARCH)

    @property
    def plan(self) -> Plan | None:
        """The plan of the day that is shown."""
        if self._day is not None and self._day not in self._plans:
            try:
                self._plans[self._day] = self.document.result(_PLAN, self._day.isoformat(), Plan)
            except InputError as error:
                self._plans[self._day] = None
                self._refuse(str(error))
        plan = self._plans[self._day] if self._day else None
        if self._day and plan and plan.usual_cost != self.data.settings.usual_cost:
            # It changes no route, so it may be typed after calculating.
            plan = self._plans[self._day] = replace(plan, usual_cost=self.data.settings.usual_cost)
        return plan

    def take_focus(self) -> None:
        (self.run_button if self.run_button.isEnabled() else self._fix_button).setFocus()

    def enter(self, table: str | None) -> None:
        self.take_focus()

    def refresh(self) -> None:
        busy = self.is_busy
        self.run_button.setText("Stop" if busy else "Calculate")
        self.run_button.setAccessibleName(self.run_button.text())
        self.run_button.setIcon(theme.icon("mdi6.stop" if busy else "mdi6.play", "on_accent"))
        for control in (self.day, self.aim, self.advanced):
            control.setEnabled(not busy)
        if self._refused is not self.data:
            self.refusal.say("")
        if busy:
            self.workspace.jobs.abandon(_COMPARE)
            for part in (self.outdated, self.left_out, self.printing):
                part.hide()
            self._pages.setCurrentWidget(self.progress)
            return
        self._show_choices()
        gaps = missing(self.data, self._day)
        self.run_button.setEnabled(not gaps)
        self.printing.setVisible(self.plan is not None)
        self.printing.offer_routes(bool(self.plan and any(point.position for point in self.plan.points)))
        if self.plan is not None:
            self._show_plan(self.plan)
            if gaps:
                self._refuse(f"To calculate again: {gaps[0].message}")
            elif self.plan.violations:
                self._refuse(f"This plan breaks a rule: {self.plan.violations[0]} See Notes.")
            return
        self.workspace.jobs.abandon(_COMPARE)
        self.outdated.say("")
        self.left_out.say("")
        self._pages.setCurrentWidget(self.empty)
        self._fix_button.setVisible(bool(gaps))
        if gaps:
            self._gap_table = gaps[0].table or ""
            self._fix_button.setText(f"Go to {self._gap_table or 'Home'}")
            self.empty.say("Something is still missing", "\n".join(gap.message for gap in gaps[:_MOST_FAULTS_SHOWN]))
        else:
            stores = display.count(len({order.store for order in orders_on(self.data, self._day)}), "store")
            self.empty.say(f"Ready to plan deliveries to {stores}", "Click Calculate to find the routes for this day.")

    def calculate(self) -> None:
        if self.is_busy or self._day is None or not self.run_button.isEnabled():
            return
        if (options := self.advanced.options()) is None:
            self.advanced_button.setChecked(True)
            self._show_advanced()
            return
        if not RoadAccess.of(self.document).approved(self):
            return
        self._refused = None
        self._waiting = (self.data, self._day, options)
        note = "This happens once and takes up to a minute. Your day is planned as soon as it is done."
        self.progress.begin("Preparing the route planner", note)
        self._start_if_ready()
        self.refresh()

    def stop(self) -> None:
        self._waiting = None
        self.workspace.jobs.stop(_SEARCH)
        self.refresh()

    def _run_or_stop(self) -> None:
        (self.stop if self.is_busy else self.calculate)()

    def _start_if_ready(self) -> None:
        if self._waiting is None or self.workspace.is_compiling or self.retired:
            return
        (data, day, options), self._waiting = self._waiting, None
        happiest = data.settings.objective == "satisfaction"
        heading = f"Looking for the {'happiest customers' if happiest else 'cheapest routes'}"
        self.progress.begin(heading, "Stop keeps the best plan so far.", data.settings.currency, happiest)
        self.workspace.jobs.start(
            _SEARCH,
            partial(_search, data, day, options, RoadAccess.of(self.document)),
            partial(self._found, day),
            on_progress=self.progress.report,
            on_error=self._failed,
        )

    def _found(self, day: dt.date, plan: Plan) -> None:
        self._plans[day] = plan
        self.workspace.day = day if self.isVisible() else self.workspace.day
        try:
            self.document.save_result(_PLAN, day.isoformat(), plan)
        except InputError as error:
            self._refuse(f"This plan is not saved, but you can print it. {error}")
            self.refresh_if_shown()
        if not self.isVisible():
            self.workspace.said.emit("The plan is ready under Calculate.")

    def _failed(self, error: Exception) -> None:
        if isinstance(error, InputError) and not isinstance(error, Stopped):
            lines = [str(fault) for fault in error.faults]
            more = [f"… and {len(lines) - _MOST_FAULTS_SHOWN:,} more."] if len(lines) > _MOST_FAULTS_SHOWN else []
            self._refuse("\n".join([*lines[:_MOST_FAULTS_SHOWN], *more]))
        self.refresh_if_shown()
        if not isinstance(error, InputError):
            raise error

    def _refuse(self, text: str) -> None:
        self._refused = self.data
        self.refusal.say(text)

    def _show_choices(self) -> None:
        saved = map(dt.date.fromisoformat, self.document.result_names(_PLAN))
        days = sorted({*order_dates(self.data), *saved})
        wanted = self.workspace.day
        self._day = wanted if wanted in days else wording.likeliest_day(days) if days else None
        self.day.offer({day.isoformat(): wording.day(day) for day in reversed(days)})
        self.day.put(str(self._day))
        self.day.setVisible(bool(days))
        cold_chain = has_cold_chain(self.data)
        self.aim.setVisible(cold_chain or self.data.settings.objective != "cost")
        self.aim.put(self.data.settings.objective)
        self.advanced.offer(cold_chain)

    def _show_plan(self, plan: Plan) -> None:
        if plan is not self.view.plan:
            self.view.show_plan(plan)
            self.outdated.say("")
        self._load_streets(plan)
        self._pages.setCurrentWidget(self.view)
        left_out = display.count(len(plan.unplanned), "order") if plan.unplanned else ""
        self.left_out.say(left_out and f"{left_out} could not be planned.")
        data, day = self.data, self._day
        assert day is not None
        self.workspace.jobs.start(_COMPARE, lambda _: fingerprint(data, day) != plan.fingerprint, self._show_outdated)

    def _load_streets(self, plan: Plan) -> None:
        access = RoadAccess.of(self.document)
        if plan.projection and access.has_extract:
            self.workspace.jobs.start(_STREETS, access.extract, self.view.map.show_streets, on_error=self._no_streets)
        else:
            self.workspace.jobs.abandon(_STREETS)
            self.view.map.show_streets(None)

    def _no_streets(self, error: Exception) -> None:
        self.view.map.show_streets(None)
        if not isinstance(error, InputError):
            raise error
        self.workspace.said.emit(f"The map has no streets. {error}")

    def _show_outdated(self, outdated: bool) -> None:
        self.outdated.say("This plan is out of date: something has changed since. Calculate again." if outdated else "")

    def _plan_to_print(self) -> Plan | None:
        plan, question = self.plan, "This plan is out of date."
        if plan is None or plan.date is None or fingerprint(self.data, plan.date) == plan.fingerprint:
            return plan
        return plan if dialogs.confirm(self, question, "It lacks your latest changes.", "Use it anyway") else None

    def _show_unplanned(self) -> None:
        self.view.overview.setCurrentWidget(self.view.unplanned)
        self.view.unplanned.setFocus()

    def _show_advanced(self) -> None:
        self.advanced.setVisible(self.advanced_button.isChecked())

    def _day_picked(self) -> None:
        self.workspace.day = dt.date.fromisoformat(self.day.typed())
        self._refused = None
        self.refresh()

    def _aim_picked(self) -> None:
        if self.aim.typed() != self.data.settings.objective:
            try:
                self.document.change("change the aim", [replace(self.data.settings, objective=self.aim.typed())])
            finally:
                self.aim.put(self.data.settings.objective)


def _search(data: Dataset, day: dt.date, options: Options, access: RoadAccess, handle: Handle) -> Plan:
    from app.planning.delivery import plan_day  # brings numba, which is slow to import

    return plan_day(data, day, options, handle.cancel, handle.report, roads=access.roads(handle))
