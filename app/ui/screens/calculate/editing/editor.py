"""The controller for editing a plan by hand: relocating stops, locks and breakdowns. Each edit emits a new plan."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Signal

from app.records import display
from app.records.faults import InputError
from app.records.results.plan import BY_HAND, Plan, Search
from app.records.results.stops import Consigned
from app.ui.core.context import AppContext
from app.ui.screens.calculate.editing import places
from app.ui.screens.calculate.editing.drag_drop import DragDrop, Quote
from app.ui.screens.calculate.editing.hit_test import surfaces_of
from app.ui.screens.calculate.state.open_day import OpenDay
from app.ui.screens.calculate.views.plan_view import PlanView
from app.ui.screens.calculate.views.selection import OFF_THE_PLAN, TO_THE_COURIER, Idle, PlanIndex, Target

if TYPE_CHECKING:
    from app.planning.workbench.bench import Bench
    from app.planning.workbench.draft import Draft
    from app.planning.workbench.offers import Offer, Offers
    from app.planning.workbench.together import JointOffers

_PLACES = "find the best places"


class _Open(NamedTuple):
    plan: Plan
    bench: "Bench"
    draft: "Draft"


class Editor(QObject):
    """Only a plan that is up to date can be edited. Each action is for what the view has selected."""

    edited = Signal(object, str)  # the new Plan, and what follows "Undo"

    def __init__(self, context: AppContext, view: PlanView, day: OpenDay) -> None:
        super().__init__(view)
        self._context, self._view, self._day = context, view, day
        self._open: _Open | None = None
        self.drag_drop = DragDrop(view, surfaces_of(view), self._quote)
        self.drag_drop.dropped.connect(self._move)
        view.selected.connect(self._selected)

    @property
    def is_open(self) -> bool:
        return self._open is not None

    @property
    def has_locks(self) -> bool:
        return bool(self._open and (self._open.draft.pinned or self._open.draft.fixed))

    @property
    def stop(self) -> Consigned | None:
        return self._view.selection.in_plan(self._open.plan) if self._open else None

    @property
    def has_courier(self) -> bool:
        """Whether the selected stop's store has a courier's price."""
        visit = self._open.bench.visit_of(self.stop) if self._open and self.stop else None
        return bool(self._open and visit is not None and self._open.bench.courier_cost(visit) is not None)

    def follow(self, plan: Plan | None) -> list[Idle]:
        """Take up the plan that is about to be shown. Gives the vehicles that it leaves idle."""
        bench = self._day.bench
        if not (self._open and self._open.plan is plan and self._open.bench is bench):
            before, self._open = self._open, None
            if plan and bench and bench.fits(plan):
                draft = bench.draft_of(plan)
                self._open = _Open(plan, bench, draft) if len(draft.served) == len(plan.stops) else None
            if not (before and self._open and before[1:] == self._open[1:]):  # more than its courses has changed
                self.drag_drop.call_off()
                self._context.jobs.abandon(_PLACES)
        if not self._open:
            return []
        from app.planning.workbench.offers import idle

        names = [vehicle.name for vehicle in self._open.bench.day.vehicles]
        return [Idle(Target(names[vehicle], n), spare) for vehicle, n, spare in idle(*self._open[1:])]

    def shift(self, step: int) -> None:
        """Make the stop one earlier in its trip, with a ``step`` of -1, or with 1 one later."""
        trip, stop = index = self._view.selection
        if self._open and trip is not None and stop is not None:
            own = self._open.plan.trips[trip]
            if 0 <= stop + step < len(own.stops):
                self._move(index, Target.on(own, stop + step + (step > 0)))

    def take_off(self) -> None:
        self._move(self._view.selection, OFF_THE_PLAN)

    def hand_over(self) -> None:
        """Leave the stop to the courier, with any other parts of it."""
        self._move(self._view.selection, TO_THE_COURIER)

    def best_place(self) -> None:
        """Price the stop's insertions in the background, and offer them in a dialog."""
        from app.planning.workbench.offers import Offers

        if self._open and self.stop and isinstance(offers := self._offers(self._view.selection), Offers):
            self._context.jobs.start(_PLACES, lambda _: offers.everywhere(), partial(self._offer_places, self.stop))

    def lock_stop(self) -> None:
        if self._open and (stop := self.stop):
            draft, stops = self._open.draft, self._stops(self._view.selection)
            for visit in map(self._open.bench.visit_of, stops):
                draft = draft if visit is None else draft.with_pin(visit, not stop.locked)
            self._commit(draft, f"{'unlock' if stop.locked else 'lock'} {_name(stops)}", self._open.plan.search)

    def lock_trip(self) -> None:
        if self._open and self._view.selection.trip is not None:
            plan, bench, draft = self._open
            trip = plan.trips[self._view.selection.trip]
            visits = draft.run(bench.types[trip.vehicle], trip.vehicle_number).trips[trip.number - 1]
            text = f"{'unlock' if trip.locked else 'lock'} {trip.label}"
            self._commit(draft.with_trip_lock(visits, not trip.locked), text, plan.search)

    def unlock_all(self) -> None:
        if self._open:
            draft = replace(self._open.draft, pinned=frozenset(), fixed=frozenset())
            self._commit(draft, "unlock everything", self._open.plan.search)

    def repair(self, vehicle: str, number: int) -> None:
        """Put a vehicle that broke down back in service, by its type's name and its number."""
        if self._open:
            broken_down = self._open.draft.broken_down - {(self._open.bench.types[vehicle], number)}
            self._commit(replace(self._open.draft, broken_down=broken_down), f"put {vehicle} back in service")

    def move_to(self, target: Target) -> None:
        self._move(self._view.selection, target)

    def swap_with(self, other: Target) -> None:
        """The selected trip's vehicle and another make each other's trips."""
        if self._open and self._view.selection.trip is not None:
            plan, bench, draft = self._open
            trip = plan.trips[self._view.selection.trip]
            pair = (bench.types[trip.vehicle], trip.vehicle_number), (bench.types[other.vehicle], other.number)
            self._commit(draft.swapped(*pair), f"swap the trips of {trip.vehicle_label}")

    def empty_trip(self) -> None:
        """Take every stop off the selected trip."""
        if self._open and (at := self._view.selection.trip) is not None:
            self._view.select_stops([PlanIndex(at, stop) for stop in range(len(self._open.plan.trips[at].stops))])
            self.take_off()

    def clear(self) -> None:
        """Take every stop off every trip that has not left."""
        if self._open:
            self._commit(self._open.draft.cleared(), "empty the whole day")

    def _selected(self) -> None:
        if self._view.selection != PlanIndex():
            self._day.want()

    def _stops(self, index: PlanIndex) -> list[Consigned]:
        """The stop there, with all the others if it is one of several that are selected."""
        places = self._view.group if index in self._view.group else (index,)
        return [stop for each in places if self._open and (stop := each.in_plan(self._open.plan))]

    def _offers(self, index: PlanIndex) -> "Offers | JointOffers | None":
        if not self._open:
            return None
        from app.planning.workbench.offers import Offers
        from app.planning.workbench.together import JointOffers

        _, bench, draft = self._open
        visits = [visit for stop in self._stops(index) if (visit := bench.visit_of(stop)) is not None]
        return JointOffers(bench, draft, visits) if visits[1:] else Offers(bench, draft, visits[0]) if visits else None

    def _offer(self, index: PlanIndex, target: Target) -> "Offer | None":
        if not self._open or not (offers := self._offers(index)):
            return None
        from app.planning.workbench.draft import HANDED_OVER, Slot

        if target in (OFF_THE_PLAN, TO_THE_COURIER):
            return offers.at(None if target == OFF_THE_PLAN else HANDED_OVER)
        vehicle = self._open.bench.types[target.vehicle]
        if target.before is None:
            return offers.in_trip(vehicle, target.number, target.trip)
        return offers.at(Slot(vehicle, target.number, target.trip, target.before))

    def _quote(self, index: PlanIndex, target: Target | None) -> Quote | None:
        if not self._open or not self._offers(index) or not (stop := index.in_plan(self._open.plan)):
            return None
        (plan, bench, draft), name = self._open, _name(self._stops(index))
        if not target or not (offer := self._offer(index, target)):
            return Quote(name, "Drop it on a trip, between two stops, or on Not planned.")
        if offer.is_possible and offer.draft.places == draft.places:
            return Quote(name, "It stays where it is.")
        where = ", ".join(filter(None, places.where(plan, bench, offer, stop)[: 2 if name == stop.store else 1]))
        return Quote(f"{name}  →  {where}", places.change(plan, offer), offer.broken)

    def _move(self, index: PlanIndex, target: Target) -> None:
        if offer := self._offer(index, target):
            if index not in (self._view.selection, *self._view.group):
                self._view.select(*index)
            self._accept(_name(self._stops(index)), offer)

    def _offer_places(self, stop: Consigned, offers: "list[Offer]") -> None:
        if self._open:
            dialog = places.PlacesDialog(self._view, *self._open, stop, offers)
            dialog.chosen.connect(partial(self._accept, stop.store))
            dialog.open()

    def _accept(self, name: str, offer: "Offer") -> None:
        if not offer.is_possible and offer.broken:
            self._context.said.emit(f"Nothing was changed. {offer.broken[0]}")
        elif self._open and offer.draft.places != self._open.draft.places:
            self._commit(offer.draft, f"move {name}" if offer.slot else f"take {name} off")

    def _commit(self, draft: "Draft", text: str, search: Search = BY_HAND) -> None:
        assert self._open
        try:
            plan = self._open.bench.plan_of(draft, search)
        except InputError as error:
            self._context.said.emit(f"Nothing was changed. {error}")
        else:
            self.edited.emit(plan if search.by_hand else replace(plan, unbalanced=self._open.plan.unbalanced), text)


def _name(stops: list[Consigned]) -> str:
    return stops[0].store if len(stops) == 1 else display.count(len(stops), "stop")
