"""Incremental evaluation of a plan under editing: a plan to a draft and back, checking only the runs that are new.

Checked runs are memoised in an LRU cache, and the roads' courses by leg.
"""

import datetime as dt
import math
import threading
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from itertools import groupby, pairwise
from typing import TYPE_CHECKING

from app.planning.delivery.day import missing
from app.planning.delivery.plan_builder import Presenter
from app.planning.delivery.routing_day import routing_day
from app.planning.delivery.violation_text import describe
from app.planning.workbench.draft import Draft, Run
from app.records.dataset import Dataset
from app.records.days.basis import basis_of
from app.records.faults import InputError
from app.records.results.plan import Course, Plan, Search, Stop, Trip, Unplanned
from solvers.routing.checker import CheckedRoute, Report, Violation, check_route

if TYPE_CHECKING:
    from app.planning.roads.road_service import Roads

_RUNS_REMEMBERED = 4096
_NO_COURSE = Course()

Leg = tuple[int, str, str]  # a network, and the names of two places


class Bench:
    """The routing problem of ``data`` on ``date``, laid out for editing. Raises InputError if something is missing.

    ``roads`` and ``with_clusters`` go to ``routing_day``, whose result is ``day``. ``fingerprint`` is that of the
    inputs, ``types`` gives a vehicle type's index by name, and ``checked(run)`` is the checker's cached verdict.
    """

    def __init__(self, data: Dataset, date: dt.date, roads: "Roads | None" = None, with_clusters: bool = False) -> None:
        data = data.with_orders([date])
        if faults := missing(data, date):
            raise InputError(faults)
        self.day = routing_day(data, date, with_clusters, roads)
        self.basis = basis_of(data, date)
        self.fingerprint = self.basis.fingerprint
        self.types = {vehicle.name: index for index, vehicle in enumerate(self.day.vehicles)}
        self.checked = lru_cache(_RUNS_REMEMBERED)(self._checked)
        self._visits = {each.key: visit for visit, each in enumerate(self.day.consignments)}
        self._presenter = Presenter(self.day)
        self._baselines: dict[frozenset[int], Decimal] = {}  # by the visits served
        self._courses: dict[Leg, Course] = {}
        self._roads_name: str | None = None
        self._routing = threading.Lock()

    def visit_of(self, stop: Stop | Unplanned) -> int | None:
        """The index of a stop's consignment, or None if the day no longer has it."""
        return self._visits.get(stop.key)

    def draft_of(self, plan: Plan) -> Draft:
        """The plan on the day as it is now: without the orders and vehicles that have gone since."""

        def visits(stops: Iterable[Stop | Unplanned]) -> tuple[int, ...]:
            return tuple(visit for stop in stops if (visit := self.visit_of(stop)) is not None)

        trips = [trip for trip in plan.trips if trip.vehicle in self.types]
        runs = (
            Run(self.types[name], number, tuple(filter(None, (visits(trip.stops) for trip in own))))
            for (name, number), own in groupby(trips, key=lambda trip: (trip.vehicle, trip.vehicle_number))
        )
        stops: list[Stop | Unplanned] = [*(stop for trip in trips for stop in trip.stops), *plan.unplanned]
        draft = Draft(
            runs=tuple(run for run in runs if run.trips),
            pinned=frozenset(visits(stop for stop in stops if stop.locked)),
            fixed=frozenset(visits(stop for trip in trips if trip.locked for stop in trip.stops)),
            broken_down=frozenset((self.types[name], n) for name, n in plan.broken_down if name in self.types),
        )
        if plan.fingerprint == self.fingerprint:
            self._learn_courses(plan)
            if plan.baseline_cost is not None:
                self._baselines[frozenset(draft.served)] = plan.baseline_cost
        return draft

    def plan_of(self, draft: Draft, search: Search, baseline: Report | None = None) -> Plan:
        """Check and price a draft. Raises InputError if a vehicle has no way to a stop, as that has no price.

        ``search`` says how it was found. ``baseline`` is the report of the nearest-neighbour plan, if there is one.
        """
        report = self._report(draft)
        if math.isinf(report.cost):
            raise InputError(describe(self.day, next(each for each in report.violations if each.rule == "no_way")))
        plan = self._presenter.plan(report, search, baseline, [run.number for run in draft.runs])
        visits = (trip for run in draft.runs for trip in run.trips)
        return replace(
            plan.resting_on(self.basis, self.fingerprint),
            trips=tuple(
                self._with_locks_and_courses(trip, own, draft) for trip, own in zip(plan.trips, visits, strict=True)
            ),
            unplanned=tuple(self._left_out(each, draft, search) for each in plan.unplanned),
            broken_down=tuple(sorted((self.day.vehicles[vehicle].name, n) for vehicle, n in draft.broken_down)),
            baseline_cost=plan.baseline_cost or self._baselines.get(frozenset(draft.served)),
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

    def _report(self, draft: Draft) -> Report:
        """What ``check`` would say."""
        problem, served = self.day.problem, draft.served
        routes = tuple(map(self.checked, draft.runs))
        violations = [violation for route in routes for violation in route.violations]
        for vehicle, used in Counter(run.vehicle for run in draft.runs).items():
            if used > problem.vehicles[vehicle].count:
                violations.append(Violation("fleet", vehicle, used, problem.vehicles[vehicle].count))
        return Report(
            routes=routes,
            unplanned=tuple(visit for visit in range(len(problem.visits)) if visit not in served),
            violations=tuple(violations),
            cost=sum(route.cost for route in routes),
            satisfaction=sum(call.satisfaction for route in routes for trip in route.trips for call in trip.calls),
        )

    def _with_locks_and_courses(self, trip: Trip, visits: tuple[int, ...], draft: Draft) -> Trip:
        if visits[0] in draft.fixed or not draft.pinned.isdisjoint(visits):
            pairs = zip(trip.stops, visits, strict=True)
            stops = tuple(replace(stop, locked=True) if visit in draft.pinned else stop for stop, visit in pairs)
            trip = replace(trip, stops=stops, locked=visits[0] in draft.fixed)
        return self._on_roads(trip) if self.day.survey else trip

    def _left_out(self, left: Unplanned, draft: Draft, search: Search) -> Unplanned:
        """Only a search of the whole day shows that the fleet is full."""
        visit = self.visit_of(left)
        if visit in draft.pinned:
            advice = "Unlock it, or move it to a trip."
            return replace(left, locked=True, reason="left_off", message="It is locked out of the plan.", advice=advice)
        if visit is None or left.reason != "fleet_full":
            return left
        if search.by_hand:
            advice = "Drag it to a trip, or choose Best place or Improve."
            return replace(left, reason="left_off", message="It is on no trip yet.", advice=advice)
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
