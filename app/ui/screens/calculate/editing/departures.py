"""The controller for a day under way: what has left, and breakdowns."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from app.records.dataset import Dataset
from app.records.days.departures import with_left
from app.records.results.plan import Plan
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle
from app.ui.screens.calculate.dialogs.underway import BreakdownDialog, DeparturesDialog
from app.ui.screens.calculate.views.plan_view import PlanView
from app.ui.screens.roads.access import RoadAccess

_PRICE = "price the plan as it is under way"


class Departures(QObject):
    """It works on the plan as it was ``saved``, and not as it is shown: that may have goods which came too late."""

    edited = Signal(object, str)  # the new Plan, and what follows "Undo"

    def __init__(self, context: AppContext, view: PlanView, saved: Callable[[], Plan | None]) -> None:
        super().__init__(view)
        self._context, self._view, self._saved = context, view, saved

    def ask(self) -> None:
        """For the time now, and the trips that have left."""
        if plan := self._saved():
            DeparturesDialog(self._view, plan).answered.connect(partial(self._take, plan))

    def toggle(self) -> None:
        """The selected trip has left, with its vehicle's earlier ones; or has not, nor have the later ones."""
        if (plan := self._saved()) and (at := self._selected(plan)) is not None:
            trip, left = plan.trips[at], {place for place, each in enumerate(plan.trips) if each.has_left}
            later = {
                place
                for place, each in enumerate(plan.trips)
                if each.vehicle_label == trip.vehicle_label and place >= at
            }
            text = f"mark {trip.label} as {'not ' * trip.has_left}left"
            self._take(plan, with_left(plan, left - later if trip.has_left else left | {at}, plan.now), text)

    def ask_breakdown(self) -> None:
        """Of the selected trip's vehicle."""
        if (plan := self._saved()) and (at := self._selected(plan)) is not None:
            BreakdownDialog(self._view, plan, at).answered.connect(partial(self._take, plan))

    def _selected(self, saved: Plan) -> int | None:
        shown, at = self._view.plan, self._view.selection.trip
        if not shown or at is None:
            return None
        trip = shown.trips[at]
        own = [x for x in saved.trips if x.unit == trip.unit]
        stores = {stop.store for stop in trip.stops}  # an earlier trip may have lost all its orders
        alike = [each for each in own[trip.number - 1 :] if any(stop.store in stores for stop in each.stops)]
        return saved.trips.index(alike[0]) if alike else None

    def _take(self, before: Plan, plan: Plan, text: str) -> None:
        """More departures change no figure. Anything else is priced again."""
        if plan is before:
            return
        pairs = zip(before.trips, plan.trips, strict=False)
        is_same = len(plan.stops) == len(before.stops) and plan.broken_down == before.broken_down
        is_early = any(trip.departs < (plan.now or 0) and not trip.has_left for trip in plan.trips)
        if is_same and not is_early and all(new.has_left or not old.has_left for old, new in pairs):
            self.edited.emit(plan, text)
        elif (access := RoadAccess.of(self._context.document)).approved(self._view):
            work = partial(_repriced, self._context.document.data, plan, access)
            self._context.jobs.start(_PRICE, work, lambda priced: self.edited.emit(priced, text))


def _repriced(data: Dataset, plan: Plan, access: RoadAccess, handle: Handle) -> Plan:
    from app.planning.workbench.revising import repriced  # brings numba, which is slow to import

    return repriced(data, plan, access.roads(handle))
