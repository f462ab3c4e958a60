"""Runs one routing search at a time as a background job, once the kernels are compiled."""

import datetime as dt
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import cast

from PySide6.QtCore import QObject, Signal

from app.planning.delivery.options import Keep, Options
from app.planning.roads.road_source import Stopped
from app.records.dataset import Dataset
from app.records.results.plan import Plan
from app.ui.core.jobs import Handle
from app.ui.screens.calculate.notices import REPRICE
from app.ui.screens.calculate.progress import SearchProgress
from app.ui.screens.calculate.state.gc_tuning import freeze_imports, shorten_switch_interval
from app.ui.screens.roads.access import RoadAccess
from app.ui.widgets.panel import Panel
from solvers.stopping import Progress

_SEARCH = "plan the day"


class SearchRunner(QObject):
    """Ends in ``found`` or ``failed``. During compilation a day with no plan gets a first one; others wait."""

    found = Signal(object, object)  # the Plan, and the one that it was revised from, if any
    failed = Signal(object)

    def __init__(self, screen: Panel, progress: SearchProgress) -> None:
        super().__init__(screen)
        self._screen, self._context, self._progress = screen, screen.context, progress
        self._waiting: Callable[[], None] | None = None
        shorten_switch_interval()
        self._context.compiling_changed.connect(self._start_if_ready)

    @property
    def is_busy(self) -> bool:
        return self._waiting is not None or self._context.jobs.is_running(_SEARCH)

    def start(self, day: dt.date, options: Options, plan: Plan | None, keep: str) -> None:
        """``plan`` is the one to revise, if any. ``keep`` is a ``Keep`` or ``REPRICE``: how much of it stays."""
        data, access = self._screen.data, RoadAccess.of(self._screen.document)

        def work(handle: Handle) -> Plan:
            import_module("app.ui.widgets.chart")  # too slow for the window's thread, and it makes no Qt objects
            if plan is None:
                return _search(data, day, options, access, handle)
            return _revise(data, plan, keep, options, access, handle)

        def begin() -> None:
            happiest = data.settings.objective == "satisfaction"
            heading = f"Looking for the {'happiest customers' if happiest else 'cheapest routes'}"
            self._progress.begin(heading, "Stop keeps the best plan so far.", data.settings.currency, happiest)
            self._context.jobs.start(
                _SEARCH,
                work,
                partial(self._found, plan),
                on_progress=self._report,
                on_error=self.failed.emit,
            )

        self._waiting = begin
        note = "This happens once and takes up to a minute. Your day is planned as soon as it is done."
        self._progress.begin("Preparing the route planner", note)
        self._start_if_ready()
        if self._context.is_compiling and plan is None and options.algorithm == Options().algorithm:
            first = partial(_first_plan, data, day, access)
            self._context.jobs.start(_SEARCH, first, self._first_found, on_error=self._first_failed)

    def stop(self) -> None:
        self._waiting = None
        self._context.jobs.stop(_SEARCH)

    def _report(self, progress: Progress | str) -> None:
        freeze_imports()
        self._progress.report(progress)

    def _found(self, before: Plan | None, plan: Plan) -> None:
        freeze_imports()
        self.found.emit(plan, before)

    def _first_found(self, plan: Plan | None) -> None:
        if plan:
            self._waiting = None
            self._found(None, plan)
        elif not self._waiting:
            self.failed.emit(Stopped("The calculation was stopped before it had a first plan."))

    def _first_failed(self, error: Exception) -> None:
        self._waiting = None
        self.failed.emit(error)

    def _start_if_ready(self) -> None:
        if self._waiting and not self._context.is_compiling and not self._screen.retired:
            begin, self._waiting = self._waiting, None
            begin()


def _first_plan(data: Dataset, day: dt.date, access: RoadAccess, handle: Handle) -> Plan | None:
    from app.planning.delivery.first_plan import first_plan  # slow to import

    return first_plan(data, day, handle.cancel, access.roads(handle))


def _search(data: Dataset, day: dt.date, options: Options, access: RoadAccess, handle: Handle) -> Plan:
    from app.planning.delivery.planner import plan_day  # brings numba, which is slow to import

    return plan_day(data, day, options, handle.cancel, handle.report, roads=access.roads(handle))


def _revise(data: Dataset, plan: Plan, keep: str, options: Options, access: RoadAccess, handle: Handle) -> Plan:
    from app.planning.workbench.revising import repriced, revise  # likewise

    if keep == REPRICE:
        return repriced(data, plan, access.roads(handle))
    return revise(data, plan, cast(Keep, keep), options, handle.cancel, handle.report, access.roads(handle))
