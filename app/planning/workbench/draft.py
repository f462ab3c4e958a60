"""An immutable solution for editing by hand, with the relocate move: who calls where, in what order, and the locks.

A visit is an index of the day's consignments, or a Portion of one. A vehicle is its type's index and a number from 1.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

from app.planning.delivery.portions import Division, Item, Portion, call_of, together, visit_in
from solvers.routing.checker import CheckedRoute, Report, check_route, summarise
from solvers.routing.problem import Problem, Route

Trips = tuple[tuple[Item, ...], ...]  # visits; no trip is empty


class Run(NamedTuple):
    """The day of one particular vehicle: its ``trips``, each a sequence of visits."""

    vehicle: int  # its type
    number: int  # which of that type, from 1
    trips: Trips = ()

    @property
    def visits(self) -> tuple[Item, ...]:
        """Those of all its trips, in order."""
        return tuple(chain.from_iterable(self.trips))

    @property
    def route(self) -> Route:
        """The run as the solver takes it."""
        return route_of(self.vehicle, self.trips, self.number)


class Slot(NamedTuple):
    """An insertion position: on the run of ``vehicle`` and ``number``, in its ``trip``, counted from 0.

    It counts trips and stops as they are before the visit is taken from its old place.
    """

    vehicle: int
    number: int
    trip: int
    before: int | None  # the stop that it goes in front of, or one past the last. None makes it a trip of its own


HANDED_OVER = Slot(-1, 0, 0, None)  # to the courier


@dataclass(frozen=True, slots=True)
class Draft:
    """The ``runs`` that have trips, and the locks. A visit is on one run, with the courier, or unplanned.

    Locks bind calculations, and not the hand that set them.
    """

    runs: tuple[Run, ...] = ()
    pinned: frozenset[Item] = frozenset()  # visits that stay on their vehicle, with the courier, or off the plan
    fixed: frozenset[Item] = frozenset()  # the visits of locked trips
    broken_down: frozenset[tuple[int, int]] = frozenset()  # type and number
    handed: frozenset[int] = frozenset()  # the visits that go by courier
    loose: frozenset[Portion] = frozenset()  # the parts of split visits that are on no run
    gone: frozenset[Item] = frozenset()  # the visits of trips that have left, which not even a hand may change

    @property
    def places(self) -> tuple[tuple[Run, ...], frozenset[int]]:
        """Where everything is, whatever its locks."""
        return self.runs, self.handed

    @property
    def served(self) -> set[Item]:
        """The visits that are on a run."""
        return {visit for run in self.runs for trip in run.trips for visit in trip}

    def run(self, vehicle: int, number: int) -> Run:
        """A vehicle's day, which may be empty."""
        return next((run for run in self.runs if run[:2] == (vehicle, number)), Run(vehicle, number))

    def slot_of(self, visit: Item) -> Slot | None:
        """Where a visit is now, or None if it is on no run."""
        for run in self.runs:
            for at, trip in enumerate(run.trips):
                if visit in trip:
                    return Slot(run.vehicle, run.number, at, trip.index(visit))
        return None

    def moved(self, visit: Item, slot: Slot | None) -> "Draft":
        """With a visit put elsewhere, or with None taken off. Other runs stay the same objects.

        A part joins any other of its order on the same trip, and takes them all along to the courier.
        """
        if slot == HANDED_OVER:
            return self if visit in self.handed else self._handed_over(visit_in(visit))
        origin = self.slot_of(visit)
        runs, fixed = {run[:2]: run for run in self.runs}, self.fixed - {visit}
        if origin:
            runs[origin[:2]] = runs[origin[:2]]._replace(trips=only(runs[origin[:2]].trips, lambda x: x != visit))
        there: tuple[Item, ...] = ()
        if slot:
            run = self.run(slot.vehicle, slot.number)
            runs[run[:2]] = inserted(run, visit, slot)
            there = () if slot.before is None else run.trips[slot.trip]
            fixed |= {visit} if there and there[0] in self.fixed else set()
        draft = replace(
            self,
            runs=tuple(run for run in runs.values() if run.trips),
            pinned=self.pinned if bool(origin) == bool(slot) and visit not in self.handed else self.pinned - {visit},
            fixed=fixed,
            handed=self.handed - {visit},
            loose=self.loose - {visit} if slot else self.loose.union(_portions([visit])),
        )
        others = [each for each in _portions(there) if each != visit and each.visit == visit_in(visit)]
        return draft.joined([visit, *others]) if others and isinstance(visit, Portion) else draft

    def joined(self, portions: list[Portion]) -> "Draft":
        """With some parts of one visit, all on one trip, made one in the place of the first."""
        one, first, gone = together(portions), portions[0], set(portions)

        def trips(run: Run) -> Trips:
            kept = only(run.trips, lambda each: each == first or each not in gone)
            return tuple(tuple(one if each == first else each for each in trip) for trip in kept)

        runs = tuple(run if gone.isdisjoint(run.visits) else run._replace(trips=trips(run)) for run in self.runs)
        pinned, fixed = (locks - gone | {one} if locks & gone else locks for locks in (self.pinned, self.fixed))
        return replace(self, runs=runs, pinned=pinned, fixed=fixed)

    def _handed_over(self, visit: int) -> "Draft":
        gone = {visit, *(each for each in (*self.served, *self.loose) if visit_in(each) == visit)}
        runs = (
            run if gone.isdisjoint(run.visits) else run._replace(trips=only(run.trips, lambda x: x not in gone))
            for run in self.runs
        )
        draft = replace(self, pinned=self.pinned - gone, fixed=self.fixed - gone, loose=self.loose - gone)
        return replace(draft, runs=tuple(run for run in runs if run.trips), handed=self.handed | {visit})

    def cleared(self) -> "Draft":
        """With everything that has not left unplanned and unlocked."""
        runs = (run._replace(trips=only(run.trips, self.gone.__contains__)) for run in self.runs)
        kept, loose = tuple(run for run in runs if run.trips), self.loose.union(_portions(self.served))
        return Draft(runs=kept, broken_down=self.broken_down, loose=loose, gone=self.gone)

    def swapped(self, one: tuple[int, int], other: tuple[int, int]) -> "Draft":
        """With two vehicles, each given as type and number, making each other's trips that have not left."""
        first, second = self.run(*one), self.run(*other)
        new = {
            run[:2]: run._replace(
                trips=only(run.trips, self.gone.__contains__) + only(giver.trips, lambda each: each not in self.gone)
            )
            for run, giver in ((first, second), (second, first))
        }
        runs = {run[:2]: run for run in self.runs} | new
        return replace(self, runs=tuple(run for run in runs.values() if run.trips))

    def is_too_late(self, slot: Slot) -> bool:
        """Whether a slot is on a trip that has left, or before one."""
        return any(trip[0] in self.gone for trip in self.run(slot.vehicle, slot.number).trips[slot.trip :])

    def with_pin(self, visit: Item, locked: bool) -> "Draft":
        """With a visit locked to its vehicle, or off the plan if it has none; or with that lock lifted."""
        return replace(self, pinned=self.pinned | {visit} if locked else self.pinned - {visit})

    def with_trip_lock(self, trip: Iterable[Item], locked: bool) -> "Draft":
        """With a trip, given as its visits, locked or unlocked."""
        return replace(self, fixed=self.fixed.union(trip) if locked else self.fixed.difference(trip))

    def trips_held(self, run: Run) -> int:
        """How many of a run's trips a calculation leaves alone: those up to the last that is locked or has left."""
        trips = enumerate(run.trips, 1)
        return max((at for at, trip in trips if trip[0] in self.fixed or trip[0] in self.gone), default=0)

    def report(self, problem: Problem, checked: Callable[[Run], CheckedRoute] | None = None) -> Report:
        """What the checker says, except that only what is handed over goes by courier. ``checked`` may cache runs."""
        report = summarise(problem, [checked(run) if checked else check_route(problem, run.route) for run in self.runs])
        prices = (problem.visits[visit].courier or 0.0 for visit in self.handed)
        return replace(
            report,
            unplanned=tuple(sorted({*report.unplanned, *report.by_courier} - self.handed)),
            by_courier=tuple(sorted(self.handed)),
            cost=sum(route.cost for route in report.routes) + sum(prices),
        )

    def division(self, report: Report) -> Division:
        """Which part is which, given the draft's own ``report``."""
        loose: dict[int, list[Item]] = {}
        for each in sorted(self.loose, key=lambda each: each.serial):
            loose.setdefault(each.visit, []).append(each)
        carried = _portions(visit for run in self.runs for visit in run.visits)
        return Division(carried, [each for visit in report.unplanned for each in loose.get(visit, [visit])])


def _portions(visits: Iterable[Item]) -> list[Portion]:
    return [each for each in visits if isinstance(each, Portion)]


def inserted(run: Run, visit: Item, slot: Slot) -> Run:
    """A run with a visit in this slot, and no longer anywhere else."""
    trips: list[list[Item | None]] = [[None if each == visit else each for each in trip] for trip in run.trips]
    if slot.before is None:
        trips.insert(slot.trip, [visit])
    else:
        trips[slot.trip].insert(slot.before, visit)
    kept = (tuple(each for each in trip if each is not None) for trip in trips)
    return run._replace(trips=tuple(filter(None, kept)))


def only(trips: Trips, wanted: Callable[[Item], bool]) -> Trips:
    """The trips with just the visits that are ``wanted``, and without those that this leaves empty."""
    return tuple(filter(None, (tuple(filter(wanted, trip)) for trip in trips)))


def route_of(vehicle: int, trips: Iterable[Iterable[Item]], number: int = 0) -> Route:
    """The solver's route for a type of vehicle, and for the one of that ``number`` if it is given."""
    return Route.of(vehicle, (map(call_of, trip) for trip in trips), number)
