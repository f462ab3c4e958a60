"""The selection and the drop targets that a plan's views share. Indices count from 0."""

from typing import NamedTuple

from PySide6.QtCore import QRect

from app.records import display
from app.records.results.plan import Plan, Trip
from app.records.results.stops import Consigned


class PlanIndex(NamedTuple):
    """A trip, a stop of a trip, or with no trip one of ``Plan.off_trips``."""

    trip: int | None = None
    stop: int | None = None

    def in_plan(self, plan: Plan) -> Consigned | None:
        if self.stop is None:
            return None
        return plan.off_trips[self.stop] if self.trip is None else plan.trips[self.trip].stops[self.stop]


class Target(NamedTuple):
    """Where a stop is to be inserted. ``vehicle`` is the type's name, and ``number`` says which of that type."""

    vehicle: str
    number: int
    trip: int = 0  # among the vehicle's own; one past its last is a new one
    before: int | None = None  # a stop, or one past the last; None is wherever is best

    @classmethod
    def on(cls, trip: Trip, before: int | None = None) -> "Target":
        return cls(trip.vehicle, trip.vehicle_number, trip.number - 1, before)


OFF_THE_PLAN, TO_THE_COURIER = Target("", 0), Target("", 1)


class Drop(NamedTuple):
    """The result of a hit test during a drag."""

    target: Target
    mark: QRect  # what to outline, in the pixels of the widget under the pointer


class Idle(NamedTuple):
    """The vehicles of one name that have no trip."""

    target: Target
    spare: int

    @property
    def label(self) -> str:
        return f"{self.target.vehicle} ({display.number(self.spare)} free)"


def index_of(plan: Plan, wanted: Consigned) -> PlanIndex:
    """Where the same delivery is in another plan; or if its parts have been joined, the first of them."""
    lists = [*enumerate(trip.stops for trip in plan.trips), (None, plan.off_trips)]
    alike = [(x, PlanIndex(t, s)) for t, own in lists for s, x in enumerate(own) if x.key[:2] == wanted.key[:2]]
    alike = alike or [
        (x, PlanIndex(t, s))
        for t, own in lists
        for s, x in enumerate(own)
        if x.goods == wanted.goods and x.store == wanted.store
    ]
    return min(alike, key=lambda pair: pair[0].part != wanted.part)[1] if alike else PlanIndex()
