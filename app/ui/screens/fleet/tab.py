"""The tab that runs a fleet study in the background. It changes nothing in the project."""

import datetime as dt
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QProgressBar, QStackedWidget

from app.planning.fleet.executors import check_scheduler, start_workers
from app.planning.fleet.fleets import Range, count_fleets
from app.records import display
from app.records.dataset import Dataset
from app.records.faults import InputError
from app.records.results.fleet import FleetStudy
from app.ui.common import dialogs
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle
from app.ui.screens.fleet.choices import Choices
from app.ui.screens.fleet.study_view import StudyView
from app.ui.screens.roads.access import RoadAccess
from app.ui.screens.shared.controls import refusal_of
from app.ui.widgets.basics import STRETCH, Banner, EmptyState, button, column, framed, label, row
from app.ui.widgets.panel import Panel
from app.ui.widgets.printing import PrintControls, Printout

if TYPE_CHECKING:
    from app.exchange.exporter.writer import Worksheet
    from app.planning.fleet.study import StudyProgress

_JOB = "study the fleet"
_ADVICE = (
    "Each day's orders are planned with every fleet in your ranges, to see what it costs and when it falls short.\n"
    "First give each vehicle its “Cost to own”, under Vehicles.\n"
    "To try one that you do not have, add it there with a count of 0."
)
_STOPPED = "Stopped. The answers so far are kept, so Compare goes on from there."
_OUTDATED = "The project has changed since. Compare again: only the days that it bears on are planned anew."


class FleetTab(Panel):
    """The choices stand on the left. On the right is the progress, and then the result."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.study: FleetStudy | None = None
        self._is_outdated = False
        self.choices, self.size_note = Choices(context.locale_name, self), label(role="hint", wrap=True)
        self.run_button = button("Compare", self._run_or_stop, role="primary", tip="F5")
        self.printing = PrintControls(context, self._printout)
        self.more_button = button("See all", self._show_warnings)
        self.refusal, self.note, self.caution = Banner("danger"), Banner("note"), Banner("warning", self.more_button)
        self.empty, self.view = EmptyState("mdi6.truck-check-outline"), StudyView()
        self.empty.say("Which fleet should we own?", _ADVICE)
        self.doing, self.bar = label(role="heading", wrap=True), QProgressBar(self, textVisible=False)
        hint = label("You can work on other pages meanwhile. Stop keeps the answers so far.", "muted", wrap=True)
        self._progress = framed(column(STRETCH, self.doing, self.bar, hint, STRETCH, spacing=12, margin=32), "card")
        self._pages = QStackedWidget(self)
        for page in (self.empty, self._progress, self.view):
            self._pages.addWidget(page)
        left = framed(column(self.choices, self.size_note, self.run_button, self.printing))
        left.setFixedWidth(max(320, self.printing.sizeHint().width()))
        layout = row(left, column(self.refusal, self.note, self.caution, self._pages, spacing=6), spacing=16)
        layout.setContentsMargins(0, 10, 0, 0)
        self.setLayout(layout)
        self.choices.changed.connect(self._count)
        self.document.changed.connect(self._outdate)
        self.shortcut("F5", self.compare)

    def take_focus(self) -> None:
        self.choices.first.setFocus()

    def refresh(self) -> None:
        is_busy = self.context.jobs.is_running(_JOB)
        if not is_busy:
            self.choices.follow(self.data)
        self.choices.setEnabled(not is_busy)
        self.run_button.setText("Stop" if is_busy else "Compare")
        self.run_button.setAccessibleName(self.run_button.text())
        self.printing.setVisible(bool(self.study))
        self._pages.setCurrentWidget(self._progress if is_busy else self.view if self.study else self.empty)
        self._count()

    def compare(self) -> None:
        """Start the study that is chosen."""
        if self.context.jobs.is_running(_JOB) or not (access := RoadAccess.of(self.document)).approved(self):
            return
        self.document.take_in_others()
        choices = self.choices
        for field in (choices.first, choices.last):
            field.interpretText()
        self.study, self._is_outdated = None, False
        for banner in (self.refusal, self.note, self.caution):
            banner.say("")
        self._report("Reading the orders")
        asked = choices.first.day, choices.last.day, choices.ranges, choices.scheduler.text().strip() or None
        work = partial(_study, self.data, *asked, access)
        self.context.jobs.start(_JOB, work, self._found, on_progress=self._report, on_error=self._failed)
        self.refresh()

    def _run_or_stop(self) -> None:
        self.context.jobs.stop(_JOB) if self.context.jobs.is_running(_JOB) else self.compare()

    def _count(self) -> None:
        try:
            self.size_note.setText(f"{display.count(count_fleets(self.choices.ranges), 'fleet')} to compare.")
        except InputError as error:
            self.size_note.setText(str(error))

    def _report(self, progress: "StudyProgress | str") -> None:
        self.doing.setText(f"{progress}…")
        self.bar.setRange(0, 0 if isinstance(progress, str) else progress.total)
        self.bar.setValue(0 if isinstance(progress, str) else progress.done)

    def _found(self, study: FleetStudy | None) -> None:
        self.study = study
        self.note.say(_STOPPED if not study else _OUTDATED * self._is_outdated)
        if study:
            self.view.show_study(study)
            self.caution.say("".join(study.warnings[:1]))
            self.more_button.setVisible(len(study.warnings) > 1)
        self.refresh()

    def _failed(self, error: Exception) -> None:
        self.refresh()
        self.refusal.say(refusal_of(error, with_places=True))

    def _outdate(self) -> None:
        """A study may take hours, so an edit meanwhile does not end it."""
        self._is_outdated = True
        if self.study and not self.retired:
            self.note.say(_OUTDATED)

    def _show_warnings(self) -> None:
        if self.study:
            dialogs.tell(self, "Please note:", "\n".join(self.study.warnings))

    def _printout(self) -> Printout | None:
        if not (study := self.study):
            return None
        from app.reports.fleet import write_study

        def sheets() -> list["Worksheet"]:
            from app.exchange.exporter.fleet_sheets import fleet_sheets

            return fleet_sheets(study)

        name = f"Fleet study {study.first} to {study.last}"
        return Printout(name, lambda path, paper, _: write_study(study, path, paper), sheets)


def _study(
    data: Dataset,
    first: dt.date,
    last: dt.date,
    ranges: Sequence[Range],
    scheduler: str | None,
    access: RoadAccess,
    handle: Handle,
) -> FleetStudy | None:
    from app.planning import warm_up
    from app.planning.fleet.study import Study  # brings numba, which is slow to import

    check_scheduler(scheduler)
    study = Study(data, first, last, ranges)
    try:
        roads = access.roads(handle)
        handle.report("Preparing the route planner")
        warm_up.compile_engine(handle.cancel)
        return study.run(partial(start_workers, scheduler), roads, handle.cancel, handle.report)
    except InputError:
        if handle.cancel.is_set():
            return None
        raise
