"""An immutable solution for editing by hand, with the relocate move: who calls where, in what order, and the locks.

A visit is an index of the day's consignments. A vehicle is the index of its type and a number from 1.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

from solvers.routing.problem import RELOAD, Route

Trips = tuple[tuple[int, ...], ...]  # visits; no trip is empty


class Run(NamedTuple):
    """The day of one particular vehicle: its ``trips``, each a sequence of visits."""

    vehicle: int  # its type
    number: int  # which of that type, from 1
    trips: Trips = ()

    @property
    def visits(self) -> tuple[int, ...]:
        """Those of all its trips, in order."""
        return tuple(chain.from_iterable(self.trips))

    @property
    def route(self) -> Route:
        """The run as the solver takes it."""
        return route_of(self.vehicle, self.trips)


class Slot(NamedTuple):
    """An insertion position: on the run of ``vehicle`` and ``number``, in its ``trip``, counted from 0.

    It counts trips and stops as they are before the visit is taken from its old place.
    """

    vehicle: int
    number: int
    trip: int
    before: int | None  # the stop that it goes in front of, or one past the last. None makes it a trip of its own


@dataclass(frozen=True, slots=True)
class Draft:
    """The ``runs`` that have trips, and the locks. A visit is on one run or on none.

    Locks bind calculations, and not the hand that set them.
    """

    runs: tuple[Run, ...] = ()
    pinned: frozenset[int] = frozenset()  # visits that stay on their vehicle, or off the plan if they have none
    fixed: frozenset[int] = frozenset()  # the visits of locked trips
    broken_down: frozenset[tuple[int, int]] = frozenset()  # type and number

    @property
    def served(self) -> set[int]:
        """The visits that are on a run."""
        return {visit for run in self.runs for trip in run.trips for visit in trip}

    def run(self, vehicle: int, number: int) -> Run:
        """A vehicle's day, which may be empty."""
        return next((run for run in self.runs if run[:2] == (vehicle, number)), Run(vehicle, number))

    def slot_of(self, visit: int) -> Slot | None:
        """Where a visit is now, or None if it is on no run."""
        for run in self.runs:
            for at, trip in enumerate(run.trips):
                if visit in trip:
                    return Slot(run.vehicle, run.number, at, trip.index(visit))
        return None

    def moved(self, visit: int, slot: Slot | None) -> "Draft":
        """With a visit put elsewhere, or with None taken off. Other runs stay the same objects."""
        origin = self.slot_of(visit)
        runs, fixed = {run[:2]: run for run in self.runs}, self.fixed - {visit}
        if origin:
            runs[origin[:2]] = runs[origin[:2]]._replace(trips=only(runs[origin[:2]].trips, visit.__ne__))
        if slot:
            run = self.run(slot.vehicle, slot.number)
            runs[run[:2]] = inserted(run, visit, slot)
            if slot.before is not None and run.trips[slot.trip][0] in self.fixed:
                fixed |= {visit}
        pinned = self.pinned if bool(origin) == bool(slot) else self.pinned - {visit}
        return replace(self, runs=tuple(run for run in runs.values() if run.trips), pinned=pinned, fixed=fixed)

    def with_pin(self, visit: int, locked: bool) -> "Draft":
        """With a visit locked to its vehicle, or off the plan if it has none; or with that lock lifted."""
        return replace(self, pinned=self.pinned | {visit} if locked else self.pinned - {visit})

    def with_trip_lock(self, trip: Iterable[int], locked: bool) -> "Draft":
        """With a trip, given as its visits, locked or unlocked."""
        return replace(self, fixed=self.fixed.union(trip) if locked else self.fixed.difference(trip))

    def without_vehicle(self, vehicle: int, number: int) -> "Draft":
        """After a breakdown. Its locked trips count as driven, and its other stops are taken off."""
        run = self.run(vehicle, number)
        driven = run._replace(trips=run.trips[: self.trips_held(run)])
        runs = (driven if each[:2] == run[:2] else each for each in self.runs)
        return replace(
            self,
            runs=tuple(each for each in runs if each.trips),
            pinned=self.pinned - (set(run.visits) - set(driven.visits)),
            broken_down=self.broken_down | {(vehicle, number)},
        )

    def trips_held(self, run: Run) -> int:
        """How many of a run's trips a calculation leaves alone: a locked trip holds those before it too."""
        return max((at for at, trip in enumerate(run.trips, 1) if trip[0] in self.fixed), default=0)


def inserted(run: Run, visit: int, slot: Slot) -> Run:
    """A run with a visit in this slot, and no longer anywhere else."""
    trips: list[list[int | None]] = [[None if each == visit else each for each in trip] for trip in run.trips]
    if slot.before is None:
        trips.insert(slot.trip, [visit])
    else:
        trips[slot.trip].insert(slot.before, visit)
    kept = (tuple(each for each in trip if each is not None) for trip in trips)
    return run._replace(trips=tuple(filter(None, kept)))


def only(trips: Trips, wanted: Callable[[int], bool]) -> Trips:
    """The trips with just the visits that are ``wanted``, and without those that this leaves empty."""
    return tuple(filter(None, (tuple(filter(wanted, trip)) for trip in trips)))


def route_of(vehicle: int, trips: Iterable[Iterable[int]]) -> Route:
    """The solver's route for a type of vehicle: the trips' visits, with RELOAD between one trip and the next."""
    return Route(vehicle, tuple(chain.from_iterable((RELOAD, *trip) for trip in trips))[1:])
