"""Incremental evaluation of a plan under editing: a plan to a draft and back, checking only the runs that are new.

Checked runs are memoised in an LRU cache, and the roads' courses by leg.
"""

import datetime as dt
import math
import threading
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from itertools import groupby, pairwise
from typing import TYPE_CHECKING

from app.planning.delivery.day import missing
from app.planning.delivery.portions import Item, Portion, quantities_of, visit_in, whole_of
from app.planning.delivery.presenting.plan_builder import Presenter
from app.planning.delivery.presenting.violation_text import describe
from app.planning.delivery.routing_day import routing_day
from app.planning.delivery.underway import Underway
from app.planning.workbench.draft import Draft, Run
from app.records.dataset import Dataset
from app.records.days.basis import basis_of
from app.records.faults import InputError
from app.records.results.plan import Course, Plan, Search, Trip
from app.records.results.stops import Consigned, StopKey, Unplanned
from solvers.routing.checker import CheckedRoute, Report, check_route
from solvers.routing.parts import left_of
from solvers.routing.problem import Quantities

if TYPE_CHECKING:
    from app.planning.roads.road_service import Roads

_RUNS_REMEMBERED = 4096
_NO_COURSE = Course()

Leg = tuple[int, str, str]  # a network, and the names of two places


class Bench:
    """The routing problem of ``data`` on ``date``, laid out for editing. Raises InputError if something is missing.

    ``roads``, ``with_clusters`` and ``underway`` go to ``routing_day``, whose result is ``day``. ``fingerprint`` is
    that of the inputs, ``types`` gives a vehicle type's index by name, and ``checked(run)`` is a cached verdict.
    """

    def __init__(
        self,
        data: Dataset,
        date: dt.date,
        roads: "Roads | None" = None,
        with_clusters: bool = False,
        underway: Underway | None = None,
    ) -> None:
        data = data.with_orders([date])
        if faults := missing(data, date, has_begun=bool(underway and underway.plan.carriers)):
            raise InputError(faults)
        self.day = routing_day(data, date, with_clusters, roads, underway=underway)
        self.basis = basis_of(data, date)
        self.fingerprint = self.basis.fingerprint
        self.types = {vehicle.name: index for index, vehicle in enumerate(self.day.vehicles)}
        self.checked = lru_cache(_RUNS_REMEMBERED)(self._checked)
        self._visits = {each.key[:2]: visit for visit, each in enumerate(self.day.consignments)}
        self._presenter = Presenter(self.day)
        self._baselines: dict[frozenset[Item], Decimal] = {}  # by what is served
        self._courses: dict[Leg, Course] = {}
        self._roads_name: str | None = None
        self._routing = threading.Lock()

    def fits(self, plan: Plan) -> bool:
        """Whether it is of the very day that the plan is, with the same trips gone."""
        return plan.fingerprint == self.fingerprint and Underway.of(plan) == self.day.underway

    def visit_of(self, stop: Consigned) -> Item | None:
        """What a stop of a plan that is up to date is in its draft, or None if the day does not have it."""
        return next(iter(self._items([stop])[0].values()), None)

    def courier_cost(self, visit: Item) -> float | None:
        """The price at which its whole order can be handed over, if it can."""
        return self.day.problem.visits[visit_in(visit)].courier

    def _items(self, stops: Iterable[Consigned]) -> tuple[dict[StopKey, Item], list[Portion]]:
        """What the day has of each stop, and the parts that are none of these.

        Parts keep their quantities as far as the order still has them. Of one that may no longer be split, the first
        takes it all.
        """
        items: dict[StopKey, Item] = {}
        parts: dict[int, list[Portion]] = {}
        visits, whole = self.day.problem.visits, set[int]()

        def free(visit: int) -> Quantities:
            return left_of(visits[visit], [each.quantities for each in parts.get(visit, ())])

        for stop in stops:
            if (visit := self._visits.get(stop.key[:2])) is None or visit in whole:
                continue
            ordered = whole_of(visits[visit])
            own = (
                quantities_of(self.day.consignments[visit], stop.goods, free(visit))
                if stop.part and ordered
                else ordered
            )
            if own == ordered:
                items[stop.key] = visit
                whole.add(visit)
            elif stop.part and any(own):
                items[stop.key] = portion = Portion(visit, own, ordered, stop.part[0])
                parts.setdefault(visit, []).append(portion)
        last = (max(own, key=lambda each: each.serial) for own in parts.values())
        rests = (each._replace(quantities=free(each.visit), serial=each.serial + 1) for each in last)
        return items, [rest for rest in rests if any(rest.quantities)]

    def draft_of(self, plan: Plan) -> Draft:
        """The plan on the day as it is now: without the orders, vehicles and couriers that have gone since."""
        trips = [trip for trip in plan.trips if trip.vehicle in self.types]
        stops: list[Consigned] = [*(stop for trip in trips for stop in trip.stops), *plan.off_trips]
        items, rests = self._items(stops)

        def visits(stops: Iterable[Consigned]) -> tuple[Item, ...]:
            return tuple(items[stop.key] for stop in stops if stop.key in items)

        runs = (
            Run(self.types[name], number, tuple(filter(None, (visits(trip.stops) for trip in own))))
            for (name, number), own in groupby(trips, key=lambda trip: trip.unit)
        )
        handed = {visit_in(each) for each in visits(plan.by_courier) if self.courier_cost(each) is not None}
        draft = Draft(
            runs=tuple(run for run in runs if run.trips),
            pinned=frozenset(visits(stop for stop in stops if stop.locked)) - (set(visits(plan.by_courier)) - handed),
            fixed=frozenset(visits(stop for trip in trips if trip.locked for stop in trip.stops)),
            broken_down=frozenset((self.types[name], n) for name, n in plan.broken_down if name in self.types),
            handed=frozenset(handed),
            gone=frozenset(visits(stop for stop in stops if stop.gone)),
            loose=frozenset((*rests, *(each for each in visits(plan.unplanned) if isinstance(each, Portion)))),
        )
        if plan.fingerprint == self.fingerprint:
            self._learn_courses(plan)
            if plan.baseline_cost is not None:
                self._baselines[_served(draft)] = plan.baseline_cost
        return draft

    def plan_of(self, draft: Draft, search: Search, baseline: Report | None = None) -> Plan:
        """Check and price a draft. Raises InputError if a vehicle has no way to a stop, as that has no price.

        ``search`` says how it was found. ``baseline`` is the report of the nearest-neighbour plan, if there is one.
        """
        report = draft.report(self.day.problem, self.checked)
        if math.isinf(report.cost):
            raise InputError(describe(self.day, next(each for each in report.violations if each.rule == "no_way")))
        plan = self._presenter.plan(report, search, baseline, division := draft.division(report))
        visits = (trip for run in draft.runs for trip in run.trips)
        handed = self.day.underway.plan.by_courier if self.day.underway else ()
        return replace(
            plan.resting_on(self.basis, self.fingerprint),
            trips=tuple(
                self._with_locks_and_courses(trip, own, draft) for trip, own in zip(plan.trips, visits, strict=True)
            ),
            unplanned=tuple(
                self._left_out(*pair, draft, search) for pair in zip(plan.unplanned, division.left, strict=True)
            ),
            by_courier=tuple(
                replace(each, locked=visit in draft.pinned)
                for each, visit in zip(plan.by_courier, report.by_courier, strict=True)
            )
            + handed,
            broken_down=tuple(sorted((self.day.vehicles[vehicle].name, n) for vehicle, n in draft.broken_down)),
            baseline_cost=None if handed else plan.baseline_cost or self._baselines.get(_served(draft)),
            roads=self._roads_name,
        )

    def lacks_courses(self, plan: Plan) -> bool:
        """Whether an edit has made legs whose way on the roads is not known yet."""
        legs = ((leg, trip.course(at)) for trip in plan.trips for at, leg in enumerate(self._legs(trip)))
        return bool(self.day.survey) and any(self._courses.get(leg) != course for leg, course in legs)

    def with_courses(self, plan: Plan) -> Plan:
        """Ask the roads for the legs that are new. This may wait for a server."""
        if not self.day.survey:
            return plan
        with self._routing:
            new = tuple(trip for trip in plan.trips if any(leg not in self._courses for leg in self._legs(trip)))
            found = self.day.survey.with_courses(replace(plan, trips=new))
            self._learn_courses(found)
            for trip in new:  # if the roads failed, they are not asked again
                self._courses |= {leg: _NO_COURSE for leg in self._legs(trip) if leg not in self._courses}
        return replace(found, trips=tuple(map(self._on_roads, plan.trips)))

    def _checked(self, run: Run) -> CheckedRoute:
        return check_route(self.day.problem, run.route) if run.trips else CheckedRoute(run.vehicle, (), 0.0, ())

    def _with_locks_and_courses(self, trip: Trip, visits: tuple[Item, ...], draft: Draft) -> Trip:
        if visits[0] in draft.fixed or not draft.pinned.isdisjoint(visits):
            pairs = zip(trip.stops, visits, strict=True)
            stops = tuple(replace(stop, locked=True) if visit in draft.pinned else stop for stop, visit in pairs)
            trip = replace(trip, stops=stops, locked=visits[0] in draft.fixed)
        return self._on_roads(trip) if self.day.survey else trip

    def _left_out(self, left: Unplanned, visit: Item, draft: Draft, search: Search) -> Unplanned:
        """Only a search of the whole day shows that the fleet is full."""
        if visit in draft.pinned:
            advice = "Unlock it, or move it to a trip."
            return replace(
                left,
                locked=True,
                reason="left_off",
                message="It is locked out of the plan.",
                advice=advice,
                another_trip=None,
            )
        if left.reason != "fleet_full":
            return left
        if search.by_hand:
            advice = "Drag it to a trip, or choose Best place or Improve."
            return replace(left, reason="left_off", message="It is on no trip yet.", advice=advice)
        if self.day.underway:
            return replace(left, advice=f"Closing the day moves it on. Otherwise: {left.advice}")
        if search.kept in ("order", "vehicles") or draft.pinned or draft.fixed:
            return replace(left, advice=f"Unlock something, or let Improve change more. Otherwise: {left.advice}")
        return left

    def _legs(self, trip: Trip) -> list[Leg]:
        network = self.day.problem.vehicles[self.types[trip.vehicle]].network
        return [(network, *pair) for pair in pairwise(trip.places)]

    def _on_roads(self, trip: Trip) -> Trip:
        return replace(trip, courses=tuple(self._courses.get(leg, _NO_COURSE) for leg in self._legs(trip)))

    def _learn_courses(self, plan: Plan) -> None:
        self._roads_name = plan.roads or self._roads_name
        for trip in plan.trips if self.day.survey else ():
            known = zip(self._legs(trip), trip.courses, strict=False)
            self._courses |= {leg: course for leg, course in known if course != _NO_COURSE}


def _served(draft: Draft) -> frozenset[Item]:
    """The same for two drafts only if they deliver the same."""
    return frozenset((*map(visit_in, draft.served), *draft.handed, *draft.loose))
