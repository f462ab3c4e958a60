"""Delta evaluation of a relocate move, and cheapest insertion of one stop. Every figure is the plain checker's.

Positions in a trip are tried in the order of their detour in km, and in a long trip only the nearest. Offers rank by
limits broken, then by satisfaction if that is the objective, then by cost in the plan's currency, with the
preferences.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from app.planning.delivery.portions import Item, visit_in
from app.planning.delivery.presenting.violation_text import describe
from app.planning.workbench.bench import Bench
from app.planning.workbench.draft import HANDED_OVER, Draft, Run, Slot, only
from solvers.routing.checker import TOLERANCE, Violation

_CALLS_A_TRIP = 3000  # driven on paper to find the best place in one trip: enough for every place among 50 stops
_LEAST_TRIED = 6
_OF_THE_WHOLE_TRIP = ("access", "shut", "cabins", "trips", "stops")  # no other place in it would help


class Offer(NamedTuple):
    """A move of one stop to a ``slot``: the ``draft`` that it gives, and what it changes and breaks."""

    slot: Slot | None  # None is off the plan, and HANDED_OVER is with the courier
    draft: Draft  # after the move
    cost: float  # more than before; infinite if there is no way
    satisfaction: float  # likewise more
    broken: tuple[str, ...]  # the limits that the stop would break there, or break further
    preferences: float = 0.0  # likewise more, for usual vehicles and second visits

    @property
    def is_handover(self) -> bool:
        """Whether the stop goes to the courier."""
        return self.slot == HANDED_OVER

    @property
    def is_possible(self) -> bool:
        """Whether every leg has a way. The move may still break limits."""
        return math.isfinite(self.cost)


class Offers:
    """Prices the moves of one ``visit`` in one ``draft``, on the day of ``bench``."""

    def __init__(self, bench: Bench, draft: Draft, visit: Item) -> None:
        self._bench, self._draft, self._visit = bench, draft, visit
        self._problem = bench.day.problem

    def at(self, slot: Slot | None) -> Offer:
        """The move to this slot, or with None off the plan."""
        return self._priced(slot)[0]

    def in_trip(self, vehicle: int, number: int, trip: int) -> Offer:
        """The best place in a vehicle's ``trip``, counted from 0. One past its last is a new trip."""
        run = self._draft.run(vehicle, number)
        if trip >= len(run.trips):
            return self.at(Slot(vehicle, number, len(run.trips), None))
        problem, kind = self._problem, self._problem.vehicles[vehicle]
        by_km_alone = not (kind.per_hour or kind.per_overtime_hour) and problem.objective == "cost"
        has_returns = any(problem.visits[visit_in(each)].collect for each in (self._visit, *run.trips[trip]))
        beyond_help = _OF_THE_WHOLE_TRIP + ("load",) * (not has_returns)
        tried = []
        for before in self._by_detour(run, trip)[: max(_CALLS_A_TRIP // len(run.visits), _LEAST_TRIED)]:
            offer, violations = self._priced(Slot(vehicle, number, trip, before))
            tried.append(offer)
            if by_km_alone and all(each.rule in beyond_help for each in violations):
                break
        return min(tried, key=self._rank)

    def everywhere(self) -> list[Offer]:
        """The best place in each trip, on each further trip, on each idle kind of vehicle and by courier; ranked."""
        offers = (offer for offer in self._everywhere() if offer.is_possible)
        return sorted({offer.draft.places: offer for offer in offers}.values(), key=self._rank)

    def _everywhere(self) -> Iterator[Offer]:
        for run in self._draft.runs:
            if run[:2] not in self._draft.broken_down:
                yield from (self.in_trip(run.vehicle, run.number, trip) for trip in range(len(run.trips)))
                if len(run.trips) < self._problem.vehicles[run.vehicle].max_trips:
                    own_trips = (self.at(Slot(run.vehicle, run.number, at, None)) for at in range(len(run.trips) + 1))
                    yield min(reversed(list(own_trips)), key=self._rank)
        yield from (self.at(Slot(vehicle, number, 0, None)) for vehicle, number, _ in idle(self._bench, self._draft))
        yield self.at(HANDED_OVER)

    def _priced(self, slot: Slot | None) -> tuple[Offer, list[Violation]]:
        before, price = self._draft, self._bench.courier_cost(self._visit)
        if self._visit in before.gone or (slot and before.is_too_late(slot)):
            return Offer(slot, before, math.inf, 0.0, ("That trip has left.",)), []
        if slot == HANDED_OVER and price is None:
            store = self._bench.day.consignments[visit_in(self._visit)].store.name
            return Offer(
                slot, before, math.inf, 0.0, (f"{store} has no courier's price. Give it one under Stores.",)
            ), []
        after, on_run = before.moved(self._visit, slot), None if slot == HANDED_OVER else slot
        cost, satisfaction = (price or 0.0) * (len(after.handed) - len(before.handed)), 0.0
        preferences = self._problem.split_cost and self._problem.split_cost * (_repeats(after) - _repeats(before))
        violations: list[Violation] = []
        kept = set(map(id, after.runs))
        touched = [*([on_run[:2]] if on_run else []), *(run[:2] for run in before.runs if id(run) not in kept)]
        for vehicle, number in dict.fromkeys(touched):
            old, new = (self._bench.checked(draft.run(vehicle, number)) for draft in (before, after))
            preferences += (new.changes - old.changes) * self._problem.change_cost
            cost += new.cost - old.cost
            for sign, route in ((-1, old), (1, new)):
                satisfaction += sign * sum(call.satisfaction for trip in route.trips for call in trip.calls)
            # Against the run without this stop, so that a limit is named even where the stop already breaks it.
            run = self._draft.run(vehicle, number)
            if slot and slot[:2] == run[:2]:
                old = self._bench.checked(run._replace(trips=only(run.trips, lambda each: each != self._visit)))
            violations += worse(old.violations, new.violations)
        if on_run and (lacking := self._unequipped(on_run.vehicle)) and lacking not in violations:
            violations.append(lacking)
        broken = tuple(describe(self._bench.day, each) for each in violations)
        return Offer(slot, after, cost, satisfaction, broken, preferences), violations

    def _unequipped(self, vehicle: int) -> Violation | None:
        """If the vehicle cannot cool these goods, however many others it already fails to cool."""
        alone = self._bench.checked(Run(vehicle, 0, ((self._visit,),)))
        return next((each for each in alone.violations if each.rule == "cabins" and math.isinf(each.actual)), None)

    def _by_detour(self, run: Run, trip: int) -> list[int]:
        """The places in a trip, those with the fewest added km first."""
        problem, kind = self._problem, self._problem.vehicles[run.vehicle]
        others = [(at, visit) for at, visit in enumerate(run.trips[trip]) if visit != self._visit]
        end = kind.end_depot if kind.end_depot is not None and trip == len(run.trips) - 1 else kind.depot
        places = np.array([kind.depot, *(problem.visits[visit_in(visit)].place for _, visit in others), end])
        legs, here = problem.networks[kind.network].legs, problem.visits[visit_in(self._visit)].place
        there, onward, direct = legs(places[:-1], here)[0], legs(here, places[1:])[0], legs(places[:-1], places[1:])[0]
        if not kind.returns and trip == len(run.trips) - 1:
            onward[-1] = direct[-1] = 0
        slots = [*(at for at, _ in others), len(run.trips[trip])]
        return [slots[at] for at in np.argsort(there + onward - np.where(np.isinf(direct), 1e9, direct), kind="stable")]

    def _rank(self, offer: Offer) -> tuple[bool, int, float, float]:
        satisfaction = round(offer.satisfaction, 6) if self._problem.objective == "satisfaction" else 0
        return not offer.is_possible, len(offer.broken), -satisfaction, round(offer.cost + offer.preferences, 6)


def idle(bench: Bench, draft: Draft) -> Iterator[tuple[int, int, int]]:
    """For each type with a vehicle to spare: the type, the number of the next one, and how many there are."""
    taken = {run[:2] for run in draft.runs} | draft.broken_down
    for vehicle, kind in enumerate(bench.day.problem.vehicles):
        if (spare := kind.count - sum(each == vehicle for each, _ in taken)) > 0:
            yield vehicle, next(number for number in count(1) if (vehicle, number) not in taken), spare


def _repeats(draft: Draft) -> int:
    """The calls at visits after their first."""
    return len(served := draft.served) - len(set(map(visit_in, served)))


def worse(before: Sequence[Violation], after: Sequence[Violation]) -> Iterator[Violation]:
    """Those ``after`` that were not as bad ``before``. One old accounts for one new, as two trips may be alike."""
    unmatched = sorted(before, key=lambda old: old.actual)
    for new in sorted(after, key=lambda new: new not in before):
        alike = (old for old in unmatched if replace(old, actual=new.actual) == new)
        if match := next((old for old in alike if new.actual <= old.actual + TOLERANCE), None):
            unmatched.remove(match)
        else:
            yield new
