"""The page that plans several days together. Nothing is saved until its plans are taken."""

import datetime as dt
from collections import defaultdict
from collections.abc import Hashable, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSpinBox, QStackedWidget, QWidget

from app.planning.delivery.day import days_to_plan
from app.planning.week.parcels import MOST_DAYS, period
from app.records import display, purchasing
from app.records.catalog import TABLES
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.day import CLOSED_DAY
from app.records.days.upkeep import PLAN, kept_up
from app.records.faults import InputError
from app.records.results.plan import Plan
from app.records.results.week import Week
from app.storage.edits import ResultEdit
from app.ui.common import value_text
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle
from app.ui.screens.base import Screen
from app.ui.screens.calculate.progress import SearchProgress
from app.ui.screens.roads.access import RoadAccess
from app.ui.screens.shared.controls import refusal_of
from app.ui.screens.shared.day_input import DayInput
from app.ui.screens.week.day_column import DayColumn, Entry
from app.ui.widgets.basics import Banner, EmptyState, button, clear, column, framed, label, row, scrolled
from app.ui.widgets.figures import Figure, FigureStrip, saving_figure

if TYPE_CHECKING:
    from app.planning.week.planner import Arrangement, Days, WeekPlanner

_PLAN, _MOVE = "plan the week", "move orders to another day"
_ADVICE = (
    "Orders that may wait go on the days that cost least.\n"
    "Say how long one may wait under Orders, in its field “May wait until”, or import a column of last dates."
)


class WeekScreen(Screen):
    """What is shown is dropped as soon as anything else changes the project."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        super().__init__(context, parent, "Plan the week", "")
        self.about.hide()
        self._planner: WeekPlanner | None = None
        self._arranged: Arrangement | None = None
        self._saved: Days | None = None  # as last taken
        self._is_saving = False
        self.first, self.count = DayInput("First day", context.locale_name, self), QSpinBox(self, suffix=" days")
        self.first.show_day(context.day or value_text.likeliest_day(days_to_plan(self.data, dt.date.today())))
        self.count.setRange(2, MOST_DAYS)
        self.count.setValue(5)
        self.count.setAccessibleName("Number of days")
        self.run_button = button("Plan", self._run_or_stop, icon="mdi6.play", tip="F5")
        self.take_button = button("Use these plans", self.take, icon="mdi6.check", role="primary")
        self.header.insertSpacing(1, 12)
        self.header.insertLayout(2, row(label("From", "muted"), self.first, self.count, self.run_button))
        self.header.addWidget(self.take_button)
        self._open_button = button("Open the first day", self._open)
        self.refusal, self.note = Banner("danger"), Banner("note", self._open_button)
        self.empty = EmptyState("mdi6.calendar-week", button("Plan", self.plan, icon="mdi6.play", role="primary"))
        self.empty.say("Plan several days together", _ADVICE)
        self.progress, self.figures, self._row = SearchProgress(), FigureStrip(), row(spacing=8)
        self.columns: list[DayColumn] = []
        days = scrolled(framed(self._row))
        days.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        hint = label("Drag an order to another day, or press Ctrl+Left or Ctrl+Right.", "hint")
        self._board, self._pages = framed(column(self.figures, days, hint)), QStackedWidget(self)
        for page in (self.empty, self.progress, self._board):
            self._pages.addWidget(page)
        for part in (self.refusal, self.note):
            self.body.addWidget(part)
        self.body.addWidget(self._pages, 1)
        self._begun: tuple[Sequence[dt.date], object] | None = None  # the days, and their ``_inputs`` at the start
        self.document.changed.connect(self._outdate)
        self.shortcut("F5", self.plan)

    def take_focus(self) -> None:
        self.run_button.setFocus()

    def refresh(self) -> None:
        is_busy, arranged = self.context.jobs.is_running(_PLAN), self._arranged
        self.run_button.setText("Stop" if is_busy else "Plan")
        self.run_button.setAccessibleName(self.run_button.text())
        for control in (self.first, self.count):
            control.setEnabled(not is_busy)
        self.take_button.setVisible(bool(arranged))
        is_new = bool(arranged and arranged.days != self._saved)
        self.take_button.setEnabled(is_new and not self.context.jobs.is_running(_MOVE))
        self._open_button.setVisible(bool(arranged and not is_new))
        self._pages.setCurrentWidget(self.progress if is_busy else self._board if arranged else self.empty)

    def plan(self) -> None:
        if self.context.jobs.is_running(_PLAN) or not (access := RoadAccess.of(self.document)).approved(self):
            return
        self.document.take_in_others()
        self._forget("")
        dates = period(self.data, self.first.day, self.count.value())
        self._begun = (dates, self._inputs(dates))
        locked = {date: kept_up(plan, self.data) for date in dates if (plan := self._plan_of(date))}
        locked = {date: plan for date, plan in locked.items() if plan.binds}
        work = partial(_plan, self.data, self.first.day, self.count.value(), locked, access)
        self.progress.begin("Looking for the cheapest days", "Stop keeps the best so far.")
        self.context.jobs.start(_PLAN, work, self._found, on_progress=self.progress.report, on_error=self._failed)
        self.refresh()

    def move_to(self, date: dt.date, entries: Sequence[Entry]) -> None:
        """Plan again with these orders on that day, if they may all go then."""
        planner, arranged = self._planner, self._arranged
        if not (planner and arranged and entries) or self.context.jobs.is_running(_MOVE):
            return
        if stuck := next((each for each in entries if date not in each.days), None):
            days = ", ".join(map(display.day, stuck.days))
            self.refusal.say(f"{stuck.name} cannot go on {display.day(date)}. It may go on: {days}.")
            return
        self.refusal.say("")
        self.context.said.emit("Planning those days again…")
        parcels = [at for each in entries for at in each.parcels]
        done = partial(self._moved, arranged.week, entries)
        self.context.jobs.start(_MOVE, lambda _: planner.moved(arranged, parcels, date), done, on_error=self._failed)
        self.refresh()

    def take(self) -> None:
        """Give the orders their days and the days their plans, in one step that can be undone."""
        self.document.take_in_others()
        if not ((planner := self._planner) and (arranged := self._arranged)):
            return
        plans = {plan.date: plan for plan in arranged.week.plans}
        results = [ResultEdit(PLAN, str(date), self._plan_of(date), plans.get(date), True) for date in planner.dates]
        self._is_saving = True
        try:
            lines = planner.changed_lines(arranged.days, self._saved)
            self.document.change("plan the week", lines, results=[x for x in results if x.before or x.after])
        finally:
            self._is_saving = False
        self._saved, self._begun = arranged.days, (planner.dates, self._inputs(planner.dates))
        self.note.say(f"Saved as the plans of {display.count(len(plans), 'day')}. Print each under Calculate.")
        self.refresh()

    def _plan_of(self, date: dt.date) -> Plan | None:
        with suppress(InputError):  # one that cannot be read is just replaced
            return self.document.result(PLAN, str(date), Plan)
        return None

    def _run_or_stop(self) -> None:
        self.context.jobs.stop(_PLAN) if self.context.jobs.is_running(_PLAN) else self.plan()

    def _found(self, found: "tuple[WeekPlanner, Arrangement]") -> None:
        self._planner, self._arranged = planner, _ = found
        clear(self._row)
        self.columns = [DayColumn(date) for date in planner.dates]
        for each in self.columns:
            each.orders.dropped.connect(partial(self.move_to, each.date))
            each.orders.nudged.connect(partial(self._nudge, each.date))
            self._row.addWidget(each, 1)
        if all(len(parcel.days) == 1 for parcel in planner.parcels):
            self.note.say("No order of these days may wait, so each is on its own day. " + _ADVICE.partition("\n")[2])
        self._show()

    def _moved(self, before: Week, entries: Sequence[Entry], arranged: "Arrangement") -> None:
        self._arranged, week = arranged, arranged.week
        more, lost = week.total_cost - before.total_cost, before.more_served - week.more_served
        amount = display.money(abs(more), self.data.settings.currency)
        self.context.said.emit(
            f"That costs {amount} {'more' if more > 0 else 'less'}." if more else "That costs the same."
        )
        self.refusal.say(f"Now {display.count(lost, 'more order line')} cannot be planned." if lost > 0 else "")
        self.note.say("")
        self._show(entries)

    def _nudge(self, date: dt.date, entries: Sequence[Entry], step: int) -> None:
        days = sorted((day for each in entries for day in each.days if (day - date).days * step > 0), reverse=step < 0)
        if days:
            self.move_to(days[0], entries)

    def _show(self, chosen: Sequence[Entry] = ()) -> None:
        if self._planner and self._arranged:
            week = self._arranged.week
            plans, entries = {plan.date: plan for plan in week.plans}, _entries(self._planner, self._arranged)
            for each in self.columns:
                each.show_day(plans.get(each.date), entries[each.date], chosen)
            waiting = sum(date != entry.days[0] for date, own in entries.items() for entry in own)
            self.figures.show_figures(_figures(week, waiting, sum(map(len, entries.values()))))
        self.refresh()

    def _failed(self, error: Exception) -> None:
        self.refresh()
        self.refusal.say(refusal_of(error, with_places=True))

    def _inputs(self, dates: Sequence[dt.date]) -> object:
        """All that planning these days rests on, to be compared. Another desk's work on anything else may go on."""
        data = self.data.with_orders(dates)
        lines = [line for line in data[Order] if line.date in dates or line.first_date in dates]
        waiting = data.history.waiting(data, dates[0]) if data.history and dates else ()
        tables = [data[kind] for kind in TABLES if kind is not Order and kind not in purchasing.TABLES]
        plans = [self.document.version(kind, str(date)) for date in dates for kind in (PLAN, CLOSED_DAY)]
        return tables, data.settings, [(line.id, line) for line in (*lines, *waiting)], plans

    def _outdate(self) -> None:
        if self.document.is_catching_up and self._begun and not self.retired:
            with suppress(InputError):
                if self._inputs(self._begun[0]) == self._begun[1]:
                    return
        if not (self._is_saving or self.retired) and (self._arranged or self.context.jobs.is_running(_PLAN)):
            is_lost = not self._arranged or self._arranged.days != self._saved
            self._forget("The project has changed since, so the week must be planned again." * is_lost)

    def _forget(self, why: str) -> None:
        for job in (_PLAN, _MOVE):
            self.context.jobs.abandon(job)
        self._planner = self._arranged = self._saved = self._begun = None
        self.refusal.say("")
        self.note.say(why)
        self.refresh()

    def _open(self) -> None:
        if self._arranged:
            self.context.day = self._arranged.week.plans[0].date
            self.context.page_wanted.emit("Calculate")


def _plan(
    data: Dataset, first: dt.date, count: int, locked: dict[dt.date, Plan], access: RoadAccess, handle: Handle
) -> "tuple[WeekPlanner, Arrangement]":
    from app.planning import warm_up
    from app.planning.week.planner import WeekPlanner  # brings numba, which is slow to import

    planner = WeekPlanner(data, first, count, roads=access.roads(handle), locked=locked)
    handle.report("Preparing the route planner")
    warm_up.compile_engine(handle.cancel)
    return planner, planner.plan(handle.cancel, handle.report)


def _entries(planner: "WeekPlanner", arranged: "Arrangement") -> dict[dt.date, list[Entry]]:
    """A store's lines with no number are listed as one, where they have the same days. Free ones come first."""
    left = {(plan.date, each.store) for plan in arranged.week.plans for each in plan.unplanned}
    orders: dict[Hashable, list[int]] = defaultdict(list)
    for at, (parcel, day) in enumerate(zip(planner.parcels, arranged.days, strict=True)):
        orders[day, parcel.store, parcel.lines[0].number, parcel.days].append(at)
    entries: dict[dt.date, list[Entry]] = defaultdict(list)
    for own in orders.values():
        parcel, day = planner.parcels[own[0]], arranged.days[own[0]]
        name = " · ".join(filter(None, (parcel.store, parcel.lines[0].number)))
        entries[day].append(Entry(name, tuple(own), parcel.days, (day, parcel.store) in left))
    for listed in entries.values():
        listed.sort(key=lambda each: (not each.is_left_out, len(each.days) == 1, each.name))
    return entries


def _figures(week: Week, waiting: int, orders: int) -> list[Figure]:
    currency, saving, against = week.plans[0].currency, week.saving, "each order on its first day"
    if saving is None:
        more = week.more_served
        gain = Figure(
            f"{'More' if more > 0 else 'Fewer'} lines served", display.exact(abs(more)), f"than with {against}"
        )
    else:
        gain = saving_figure(week.first_day_cost, week.total_cost, currency, against)
    trips = display.count(sum(len(plan.trips) for plan in week.plans), "trip")
    return [
        Figure("Total cost", display.money(week.total_cost, currency), trips),
        gain,
        Figure("Orders that wait", display.exact(waiting), f"of {display.exact(orders)}"),
    ]
