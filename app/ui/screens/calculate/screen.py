"""The Calculate page: one button, and then the plan to work on."""

import datetime as dt
from dataclasses import replace
from decimal import Decimal
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QWidget

from app.planning.delivery.day import days_to_plan, has_cold_chain, missing
from app.planning.roads.road_source import Stopped
from app.planning.workbench.comparing import against_driven, changes
from app.records import display
from app.records.dataset import Dataset
from app.records.days.changes import changes_to
from app.records.days.day import closed_days, orders_on
from app.records.delivery import Vehicle
from app.records.faults import InputError
from app.records.results.plan import Plan
from app.ui.common import dialogs, theme, value_text
from app.ui.core.context import AppContext
from app.ui.core.jobs import as_refusal
from app.ui.screens.base import Screen
from app.ui.screens.calculate.advanced import AdvancedOptions
from app.ui.screens.calculate.editing.departures import Departures
from app.ui.screens.calculate.editing.edit_bar import EditBar
from app.ui.screens.calculate.editing.editor import Editor
from app.ui.screens.calculate.first_plan_note import FirstPlanNote
from app.ui.screens.calculate.notices import ChangeMenu, Notices, menu_button
from app.ui.screens.calculate.plans_menu import PlansMenu
from app.ui.screens.calculate.printing import PlanPrinting
from app.ui.screens.calculate.progress import SearchProgress
from app.ui.screens.calculate.search_runner import SearchRunner
from app.ui.screens.calculate.state.open_day import OpenDay
from app.ui.screens.calculate.state.outdated import Outdated
from app.ui.screens.calculate.state.plan_store import PlanStore
from app.ui.screens.calculate.views.plan_view import PlanView
from app.ui.screens.roads.access import RoadAccess
from app.ui.widgets.basics import Banner, EmptyState, button, row
from app.ui.widgets.inputs import ChoiceInput

_STREETS, _COURSES = "load the streets for the plan", "find the new legs on the roads"
_MOST_FAULTS_SHOWN = 4
_DAYS_EITHER_SIDE = 30  # of the one that is shown, in the list


class CalculateScreen(Screen):
    """The controller that joins the search, the plan's views, its editor and the saved plans."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        super().__init__(context, parent, "Calculate", "")
        self.about.hide()
        self.plan: Plan | None = None  # of the day that is shown
        self._day: dt.date | None = None
        self._is_about_saving = False  # such a message outlasts changes to the data, as by other desks
        self._seen: int | None = None  # see ``PlanStore.put``
        self._refused: Dataset | None = None  # the data that the message in ``refusal`` is about
        self._gap_table = ""
        self._plan_store, self._open_day = PlanStore(self.document), OpenDay(context, self)
        self._outdated = Outdated(context, self._open_day, self)

        self.day = ChoiceInput({})
        self.day.setAccessibleName("Delivery day")
        self.aim = ChoiceInput({aim: value_text.choice(aim) for aim in ("cost", "satisfaction")})
        self.aim.setAccessibleName("Aim")
        self.run_button = button("Calculate", self._run_or_stop, icon="mdi6.play", role="primary", tip="F5")
        self.run_button.setMinimumWidth(116)
        self.advanced = AdvancedOptions()
        self.advanced_button = button("Advanced", self._show_advanced, icon="mdi6.tune-variant", role="quiet")
        self.advanced_button.setCheckable(True)
        self.printing = PlanPrinting(context, self._plan_to_print)
        self.header.insertSpacing(1, 12)
        self.header.insertLayout(2, row(self.day, self.aim, self.run_button, self.advanced_button))
        self.header.addWidget(self.printing)

        self.change_menu = ChangeMenu(self)
        self.plans_menu = PlansMenu(self, context, self._plan_store, self._open_day, lambda: (self._day, self.plan))
        self.improve_button = menu_button("Improve…", lambda: self.change_menu, "mdi6.auto-fix")
        self.plans_button = menu_button("Plans…", lambda: self.plans_menu, "mdi6.compare-horizontal")
        self.view = PlanView(self.improve_button, self.plans_button)
        self.editor = Editor(context, self.view, self._open_day)
        self.departures = Departures(
            context, self.view, lambda: self._plan_store.plan(self._day) if self._day else None
        )
        self.edit_bar = EditBar(self.editor, self.departures, self.view)
        self._fix_button = button("Enter it", lambda: context.page_wanted.emit(self._gap_table), role="primary")
        self._driven_button = button("Enter the routes driven today…", self.plans_menu.ask_driven, role="quiet")
        self._start_button = button("Calculate", self.calculate, icon="mdi6.play", role="primary")
        self.empty = EmptyState("mdi6.map-marker-path", self._fix_button, self._start_button, self._driven_button)
        self.progress = SearchProgress()
        self._runner = SearchRunner(self, self.progress)
        self.refusal, self.first_note = Banner("danger"), FirstPlanNote(context)
        self.notices = Notices(
            self.view, self.change_menu, self.departures.ask, self._allow_another_trip, self._search_longer
        )
        self._pages = QStackedWidget(self)
        for page in (self.empty, self.progress, self.view):
            self._pages.addWidget(page)
        for part in (self.advanced, self.refusal, self.first_note, *self.notices.banners, self.printing.banner):
            self.body.addWidget(part)
        self.body.addWidget(self._pages, 1)
        self.advanced.hide()

        self.day.finished.connect(self._day_picked)
        self.aim.finished.connect(self._aim_picked)
        self.change_menu.chosen.connect(self.calculate)
        self.view.balance.chosen.connect(self._balance_picked)
        self.editor.edited.connect(self._edited)
        self.departures.edited.connect(self._put)
        self._outdated.repriced.connect(self.refresh_if_shown)
        self.plans_menu.taken.connect(self._put)
        self.document.reconnected.connect(self._save_unsaved)
        self._open_day.changed.connect(self.refresh_if_shown)
        self._runner.found.connect(self._found)
        self._runner.failed.connect(self._failed)
        self.first_note.due.connect(self.calculate, Qt.ConnectionType.QueuedConnection)
        context.compiling_changed.connect(self.refresh_if_shown)
        self.shortcut("F5", self.calculate)
        self.shortcut("F6", partial(self.calculate, "best"))

    @property
    def is_busy(self) -> bool:
        return self._runner.is_busy

    def take_focus(self) -> None:
        (self.run_button if self.run_button.isEnabled() else self._fix_button).setFocus()

    def enter(self, table: str | None) -> None:
        """Home's last step asks for "calculate", which starts the search if the day has no plan yet."""
        self.take_focus()
        if table == "calculate":
            self.refresh()
            if self.plan is None and self._day not in closed_days(self.data):
                self.calculate()

    def refresh(self) -> None:
        busy = self.is_busy
        self.run_button.setText("Stop" if busy else "Calculate")
        self.run_button.setAccessibleName(self.run_button.text())
        self.run_button.setIcon(theme.icon("mdi6.stop" if busy else "mdi6.play", "on_accent"))
        for control in (self.day, self.aim, self.advanced):
            control.setEnabled(not busy)
        if self._refused is not self.data and not (self._refused and self._is_about_saving):
            self.refusal.say("")
        if busy:
            self.first_note.follow(None)
            self.notices.show(None)
            self.printing.hide()
            self.printing.follow(None)
            self._pages.setCurrentWidget(self.progress)
            return
        self._show_choices()
        gaps, self.plan = missing(self.data, self._day), self._read_plan()
        self.first_note.follow(self.plan)
        for starter in (self.run_button, self.improve_button, self.notices.update_button):
            starter.setEnabled(not gaps)
        self.printing.setVisible(self.plan is not None)
        self.printing.follow(self.plan, is_settled=not self._outdated.changes)
        self.printing.offer_routes(bool(self.plan and any(point.position for point in self.plan.points)))
        if self.plan is not None:
            self._show_plan(self.plan)
            if gaps and self._day not in closed_days(self.data):
                self._refuse(f"To calculate again: {gaps[0].message}")
            return
        self.editor.follow(None)
        self.notices.show(None)
        self._pages.setCurrentWidget(self.empty)
        self._fix_button.setVisible(bool(gaps))
        self._start_button.setVisible(not gaps)
        self._driven_button.setVisible(not gaps)
        if gaps:
            self._gap_table = gaps[0].table or ""
            self._fix_button.setText(f"Go to {self._gap_table or 'Home'}")
            self.empty.say("Something is still missing", "\n".join(gap.message for gap in gaps[:_MOST_FAULTS_SHOWN]))
        else:
            stores = display.count(len({order.store for order in orders_on(self.data, self._day)}), "store")
            self.empty.say(
                f"Ready to plan deliveries to {stores}", "Kunang finds the routes, their cost and the drivers' sheets."
            )

    def calculate(self, keep: str = "afresh", seconds: float | None = None) -> None:
        """Start a search. ``keep`` is "afresh" or a level of ``ChangeMenu``. Locks and breakdowns always hold.

        ``seconds`` take the place of the time under Advanced.
        """
        if self.is_busy or self._day is None or not self.run_button.isEnabled():
            return
        if (options := self.advanced.options()) is None:
            self.advanced_button.setChecked(True)
            self._show_advanced()
            return
        if not RoadAccess.of(self.document).approved(self):
            return
        self.document.take_in_others()
        self._refused = None
        self.editor.follow(None)
        self._seen = self._plan_store.times_replaced(self._day)
        self._runner.start(self._day, replace(options, seconds=seconds or options.seconds), self.plan, keep)
        self.refresh()

    def stop(self) -> None:
        self._runner.stop()
        self.refresh()

    def _run_or_stop(self) -> None:
        self.stop() if self.is_busy else self.calculate()

    def _found(self, plan: Plan, before: Plan | None) -> None:
        self.first_note.found(plan)
        self.context.day = plan.date if self.isVisible() else self.context.day
        self._put(plan, "calculate again" if self.plan else "calculate", seen=self._seen)
        if not self.isVisible():
            self.context.said.emit("The plan is ready under Calculate.")
        elif before:
            self.context.said.emit(changes(before, plan))

    def _edited(self, plan: Plan, text: str | None) -> None:
        self._put(plan, text, is_edit=True)

    def _save_unsaved(self) -> None:
        for plan in () if self.retired else self._plan_store.unsaved():
            self._refused = None
            self._put(plan, "save the plan")

    def _put(self, plan: Plan, text: str | None, *, is_edit: bool = False, seen: int | None = None) -> None:
        try:
            self._plan_store.put(plan, text, is_edit=is_edit, seen=seen)
            self._is_about_saving = False
        except InputError as error:
            self._refuse(str(error), is_about_saving=True)
            self.refresh_if_shown()

    def _failed(self, error: Exception) -> None:
        if isinstance(error, InputError) and not isinstance(error, Stopped):
            self._refuse(display.first_lines([str(fault) for fault in error.faults], _MOST_FAULTS_SHOWN))
        self.refresh_if_shown()
        if not isinstance(error, InputError):
            raise error

    def _refuse(self, text: str, *, is_about_saving: bool = False) -> None:
        self._refused, self._is_about_saving = self.data, is_about_saving
        self.refusal.say(text)

    def _show_choices(self) -> None:
        wanted = self.context.day
        days = sorted({*days_to_plan(self.data, wanted or dt.date.today()), *self._plan_store.days()})
        self._day = day = wanted if wanted in days else value_text.likeliest_day(days) if days else None
        if day:
            self.document.turn_to(day)
            days = days[max(days.index(day) - _DAYS_EITHER_SIDE, 0) :][: 2 * _DAYS_EITHER_SIDE + 1]
        self.day.offer({day.isoformat(): display.day(day) for day in reversed(days)})
        self.day.put(str(self._day))
        self.day.setVisible(bool(days))
        cold_chain = has_cold_chain(self.data)
        self.aim.setVisible(cold_chain or self.data.settings.objective != "cost")
        self.aim.put(self.data.settings.objective)
        self.advanced.offer(cold_chain)

    def _read_plan(self) -> Plan | None:
        """What today costs changes no route, so it may be entered after calculating."""
        try:
            if not self._day or not (plan := self._plan_store.plan(self._day)):
                return None
            self._open_day.follow(self._day, self._plan_store.driven(self._day), plan)
        except InputError as error:
            self._refuse(str(error))
            return None
        plan = self._outdated.follow(plan)
        plan = against_driven(replace(plan, usual_cost=self.data.settings.usual_cost), self._open_day.driven)
        return self.plan if plan == self.plan else plan

    def _show_plan(self, plan: Plan) -> None:
        self.view.show_plan(plan, self.editor.follow(plan))
        self.view.balance.show_allowance(self.data.settings.balance_allowance)
        self.edit_bar.refresh()
        self.notices.show(plan, self._outdated.changes, is_closed=plan.date in closed_days(self.data))
        self._pages.setCurrentWidget(self.view)
        self._load_streets(plan)
        if self.editor.is_open and (bench := self._open_day.bench) and bench.lacks_courses(plan):
            self.context.jobs.start(_COURSES, lambda _: bench.with_courses(plan), partial(self._add_courses, plan))

    def _add_courses(self, bare: Plan, plan: Plan) -> None:
        if bare is self.plan and self.isVisible() and not self._outdated.changes:
            self._edited(plan, None)

    def _load_streets(self, plan: Plan) -> None:
        access = RoadAccess.of(self.document)
        if plan.projection and access.has_extract:
            self.context.jobs.start(_STREETS, access.extract, self.view.map.show_streets, on_error=self._no_streets)
        else:
            self.context.jobs.abandon(_STREETS)
            self.view.map.show_streets(None)

    def _no_streets(self, error: Exception) -> None:
        self.view.map.show_streets(None)
        self.context.said.emit(f"The map has no streets. {as_refusal(error)}")

    def _plan_to_print(self) -> Plan | None:
        self.first_note.printed(self.plan)
        self.document.take_in_others()
        saved = self._day and self._plan_store.plan(self._day)
        if not (saved and (found := changes_to(saved, self.data))):
            return self.plan
        plan, state = self.plan, "It lacks these changes."
        if self._outdated.is_repriced:
            state = "Its trips are the same, with the orders as they are now. New stops are on no trip yet."
        text = f"{display.first_lines(found, _MOST_FAULTS_SHOWN)}\n{state}"
        return plan if dialogs.confirm(self, "This plan is out of date.", text, "Use it anyway") else None

    def _show_advanced(self) -> None:
        self.advanced.setVisible(self.advanced_button.isChecked())

    def _day_picked(self) -> None:
        self.context.day = dt.date.fromisoformat(self.day.typed())
        self._refused = None
        self.refresh()

    def _balance_picked(self, allowance: Decimal | None) -> None:
        if not self.is_busy:
            self.document.change("change the balance", [replace(self.data.settings, balance_allowance=allowance)])
            self.calculate("best")

    def _search_longer(self, seconds: float) -> None:
        self.calculate("vehicles" if self.plan and self.plan.search.kept == "vehicles" else "best", seconds)

    def _allow_another_trip(self) -> None:
        names = {each.another_trip for each in self.plan.unplanned} if self.plan else set()
        if vehicles := [replace(x, max_trips=x.max_trips + 1) for x in self.data[Vehicle] if x.name in names]:
            self.document.change("allow another trip", vehicles)
            self.calculate("best")

    def _aim_picked(self) -> None:
        if self.aim.typed() != self.data.settings.objective:
            try:
                self.document.change("change the aim", [replace(self.data.settings, objective=self.aim.typed())])
            finally:
                self.aim.put(self.data.settings.objective)
