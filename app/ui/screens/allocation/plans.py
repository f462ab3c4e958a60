"""Finding the front in the background, and choosing a plan from it. Both are saved at once."""

import datetime as dt
from contextlib import suppress
from dataclasses import fields, replace
from decimal import Decimal
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStackedWidget

from app.planning.allocation.front import AllocateOptions, front_for
from app.planning.allocation.horizon import USUAL_LEFT_OVER, Horizon, digest_of
from app.records import display
from app.records.columns import Kind
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.faults import InputError
from app.records.purchasing import Need, PurchaseLine, Quote, Supplier
from app.records.results.schedule import PRESETS, Choice, Front
from app.reports.paper import Paper
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle
from app.ui.screens.allocation.controls import Caution, Chooser, SwarmOptions
from app.ui.screens.allocation.schedule_view import ScheduleView
from app.ui.screens.buying.on_order import place as place_orders
from app.ui.screens.shared.controls import Entry, refusal_of
from app.ui.screens.shared.steps import NextStep
from app.ui.widgets.basics import STRETCH, Banner, EmptyState, button, column, framed, label, row, scrolled, set_tip
from app.ui.widgets.panel import Panel
from app.ui.widgets.printing import PrintControls, Printout
from solvers.allocation import FrontProgress, MopsogaParams

_JOB = "find the front"
_FRONT, _CHOICE = ("allocation", "front"), ("allocation", "choice")  # in the project file
_SAVING_MS = 400  # after the last move of a slider
_SIDE_WIDTH = 290
_MOST_SEARCHES = 10  # against which diversity is measured
_STEPS = (
    (Supplier, "Suppliers", "No suppliers yet", "Enter whom you buy from, with a score for how good each is."),
    (Product, "Products", "No products yet", "Enter what you buy."),
    (Quote, "Quotes", "No quotes yet", "Enter each supplier's prices, with its defects and punctuality."),
    (Need, "needs", "What do you need, and when?", "Enter how much of each product you expect to need in each period."),
)
_INVITATION = (
    "Buy ahead, or as you go? From the cheapest, or the best?",
    "Click Find plans to see what each saving costs in defects and in good suppliers.",
)


class Plans(Panel):
    """The controls at the side, and the front and the chosen schedule beside them."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.front: Front | None = None
        self.choice: Choice | None = None
        self._horizon: Horizon | None = None  # what the front was found for
        self._digest = ""  # of its tables
        self._searches: list[Front] = []  # the latest of those tables, on one date
        self._seen: tuple[Dataset, str] | None = None  # the present tables, and their digest
        self.next_step, self.view = NextStep(self, _STEPS), ScheduleView()
        self.caution, self.chooser, self.advanced = Caution(), Chooser(), SwarmOptions()
        self.left_over = Entry("Most left over at the end", Kind.SHARE, display.percent(USUAL_LEFT_OVER), most=100)
        set_tip(self.left_over, "As a share of the whole need, such as 10%. It keeps the best suppliers' orders down.")
        self.find_button = button("Find plans", self.find_plans, icon="mdi6.play", role="primary", tip="F5")
        self.stop_button = button("Stop", partial(context.jobs.stop, _JOB), tip="Keep the plans found so far")
        self.advanced_button = self.advanced.toggle_button()
        self.place_button = button("Place orders…", self._place, icon="mdi6.cart-check")
        self.view.tabs.setCornerWidget(self.place_button)
        self.refusal, self.stale = Banner("danger"), Banner("warning")
        self.empty = EmptyState("mdi6.chart-scatter-plot")
        self.printing = PrintControls(context, self._printout)
        self._bar = QProgressBar(self, textVisible=False)
        self._saving = QTimer(self, interval=_SAVING_MS, singleShot=True)
        self._lay_out()
        self._saving.timeout.connect(self._save_choice)
        self.caution.settled.connect(self._set_caution)
        self.left_over.input.finished.connect(self._set_left_over)
        self.chooser.changed.connect(self._prefer)
        self.view.picked.connect(self._pick)
        self.shortcut("F5", self.find_plans)

    def take_focus(self) -> None:
        (self.next_step.action if self.next_step.isVisible() else self.find_button).setFocus()

    def flush(self) -> None:
        if self._saving.isActive():
            self._save_choice()

    def retire(self) -> None:
        self._saving.stop()
        super().retire()

    def refresh(self) -> None:
        data, is_first = self.data, self._seen is None
        if self._seen is None or self._seen[0] is not data:
            self._seen = data, digest_of(data)
            self.refusal.say("")
            self.caution.show_data(data)
            self.left_over.show_value(data.settings.max_left_over)
            periods = len({need.period for need in data[Need]})
            self.advanced.adapt(sum(1 if quote.period else periods for quote in data[Quote]))
        if is_first:
            self._load()
        self._pages.setCurrentIndex(0 if self.next_step.is_needed() and self.choice is None else 1)
        self._show_state()

    def find_plans(self) -> None:
        if self.context.jobs.is_running(_JOB) or self.next_step.isVisible() or not self._set_left_over():
            return
        if (typed := self.advanced.options()) is None:
            self.advanced.show()
            return
        self.flush()
        swarm = MopsogaParams(**{each.name: typed.pop(each.name, None) for each in fields(MopsogaParams)})
        data, options = self.data, AllocateOptions(swarm=swarm, **typed)

        def work(handle: Handle) -> tuple[Horizon, Front]:
            return front_for(data, options, handle.cancel, handle.report)

        self.context.jobs.start(_JOB, work, self._found, on_progress=self._progressed, on_error=self._failed)
        self.refusal.say("")
        self._bar.setRange(0, 0)
        self.empty.say("Getting ready…", "The first search on a computer takes a quarter of a minute longer.")
        self._show_state()
        self.stop_button.setFocus()

    def _lay_out(self) -> None:
        self._working = framed(row(self._bar, self.stop_button))
        parts = (
            *(label("HOW MUCH TO BUY", "section"), self.caution, self.left_over, self.find_button, self._working),
            *(label("CHOOSE A PLAN", "section"), self.chooser, STRETCH),
            *(row(self.advanced_button, STRETCH), self.advanced),
        )
        area = scrolled(framed(column(*parts, margin=12)))
        area.verticalScrollBar().rangeChanged.connect(self._reveal_advanced)
        self._scroll_bar = area.verticalScrollBar()
        side = framed(column(area), "card")
        side.setFixedWidth(_SIDE_WIDTH)
        main = column(self.refusal, self.stale, self.empty, self.view)
        for part in (self.empty, self.view):
            main.setStretchFactor(part, 1)
        self.empty.say(*_INVITATION)
        self.view.hide()
        self._pages = QStackedWidget(self)
        self._pages.addWidget(self.next_step)
        self._pages.addWidget(framed(row(side, main, spacing=14)))
        self.setLayout(column(self._pages))

    def _load(self) -> None:
        """The saved choice, and the front too if the tables are still as they were."""
        assert self._seen is not None
        try:
            self.choice = self.document.result(*_CHOICE, Choice)
            is_current = self.choice and self.choice.digest == self._seen[1]
            front = self.document.result(*_FRONT, Front) if is_current else None
            horizon = front and Horizon(self.data, front.date)
        except InputError as error:
            self.refusal.say(str(error))
            front = horizon = None
        if front and horizon and self.choice and horizon.lines == front.lines:
            place = self.choice.place
            if place < len(front.options) and front.options[place].cost == self.choice.schedule.total:
                self.front, self._horizon, self._digest = front, horizon, self.choice.digest
                self._measure(front)
                presets = (each.preference for each in reversed(PRESETS.values()))
                preference = next((each for each in presets if front.preferred(each) == place), None)
                self.chooser.put(preference) if preference else self.chooser.mark(None)
        self._show_choice()

    def _show_choice(self) -> None:
        self.view.show_front(self.front)
        if self.choice:
            self.view.show_schedule(self.choice.schedule, self.front, self.choice.place)

    def _show_state(self) -> None:
        is_running = self.context.jobs.is_running(_JOB)
        is_shown = self._bar.maximum() > 0 if is_running and not self.choice else is_running or bool(self.choice)
        is_stale = self.choice and self._seen and self.choice.digest != self._seen[1] and not is_running
        self.stale.say("This plan is from before your latest changes. Find plans again." if is_stale else "")
        self.find_button.setVisible(not is_running)
        self._working.setVisible(is_running)
        self.empty.setVisible(not is_shown)
        self.view.setVisible(is_shown)
        self.chooser.setEnabled(self.front is not None and not is_running)
        self.printing.setEnabled(self.choice is not None and not is_running)
        self.place_button.setEnabled(bool(self.choice and self.choice.schedule.orders and not (is_running or is_stale)))

    def _place(self) -> None:
        self.flush()
        if self.choice is None:
            return
        schedule = self.choice.schedule
        notes = [f"This plan was made on {display.day(schedule.date)}."] if schedule.date != dt.date.today() else []
        if any(order.period and not order.due for order in schedule.orders):
            notes.append("Some periods have no start under Period dates, so their orders count as due now.")
        if place_orders(self, schedule.orders, notes):
            self.context.page_wanted.emit(PurchaseLine.table)

    def _progressed(self, progress: FrontProgress) -> None:
        self._bar.setRange(0, 1000)
        self._bar.setValue(round(1000 * progress.fraction))
        self.view.show_progress(progress.points, self.data.settings.currency)
        self._show_state()

    def _found(self, found: tuple[Horizon, Front]) -> None:
        self._horizon, self.front = found
        earlier, self._digest = self._digest, digest_of(self._horizon.data)
        self._searches = [each for each in self._searches if (earlier, each.date) == (self._digest, self.front.date)]
        self._measure(self.front)
        self.view.show_front(self.front)
        self.chooser.mark(self.chooser.preference)
        self._prefer()
        self._rest()
        self.document.save_result(*_FRONT, self.front)
        self._save_choice()

    def _measure(self, front: Front) -> None:
        """A search that only repeats an earlier one is no evidence, so it counts once."""
        self._searches = [*(each for each in self._searches if each.options != front.options), front][-_MOST_SEARCHES:]
        self.advanced.show_quality(self._searches)

    def _failed(self, error: Exception) -> None:
        self._rest()
        self._show_choice()
        self.refusal.say(refusal_of(error))

    def _rest(self) -> None:
        had_focus = self.stop_button.hasFocus()
        self.empty.say(*_INVITATION)
        self._show_state()
        if had_focus:
            self.find_button.setFocus()

    def _prefer(self) -> None:
        if self.front:
            self._choose(self.front.preferred(self.chooser.preference))

    def _pick(self, place: int) -> None:
        self.chooser.mark(None)
        self._choose(place)

    def _choose(self, place: int) -> None:
        if self.front and self._horizon:
            self.choice = Choice(self._horizon.schedule(self.front, place), place, self._digest)
            self.view.show_schedule(self.choice.schedule, self.front, place)
            self._saving.start()

    def _save_choice(self) -> None:
        self._saving.stop()
        self.document.save_result(*_CHOICE, self.choice)

    def _set_caution(self, degree: Decimal) -> None:
        if degree != self.data.settings.feasibility_degree:
            self.document.change("change the caution", [replace(self.data.settings, feasibility_degree=degree)])

    def _set_left_over(self) -> bool:
        """Say whether what is typed could be read."""
        with suppress(ValueError):
            if (share := self.left_over.value()) != self.data.settings.max_left_over:
                self.document.change("change the most left over", [replace(self.data.settings, max_left_over=share)])
            return True
        return False

    def _reveal_advanced(self) -> None:
        if self.advanced.isVisible():
            self._scroll_bar.setValue(self._scroll_bar.maximum())

    def _printout(self) -> Printout | None:
        from app.exchange.exporter.schedule_sheets import schedule_sheets

        if self.choice is None:
            return None
        schedule = self.choice.schedule

        def write(path: Path, paper: Paper, _: Handle) -> tuple[str, ...]:
            from app.reports.schedule import write_schedule

            return write_schedule(schedule, path, paper)

        return Printout(f"Purchase schedule {schedule.date}", write, partial(schedule_sheets, schedule))
