"""Builds a ``Plan`` from the checker's report: labels, costs rounded to cents, and ranges of arrival in minutes."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache, lru_cache, partial
from itertools import count

from app.planning.delivery.consignments import Consignment
from app.planning.delivery.day import has_curve
from app.planning.delivery.portions import Division, Item, Portion, consigned, division_of
from app.planning.delivery.presenting.another_trip import with_cures
from app.planning.delivery.presenting.load_plan import holds_of
from app.planning.delivery.presenting.violation_text import describe, explain
from app.planning.delivery.routing_day import RoutingDay, fuel_per_km
from app.records.days.upkeep import details_of, with_drivers
from app.records.loads import DIMENSIONS, ZERO, Capacity
from app.records.results.plan import Break, Costs, Hold, Plan, Search, Trip
from app.records.results.stops import Handover, Stop, Unplanned, Window
from solvers.routing.checker import CheckedRoute, CheckedTrip, Report, Violation, at_pace, check_route, most_aboard
from solvers.routing.parts import part_of
from solvers.routing.problem import Route, Visit
from solvers.routing.rules import RULES

_WIDE = Context(prec=80, rounding=ROUND_HALF_UP)
_ROUTES_REMEMBERED = 2048
_OF_A_LOAD = ("load", "cabins")
_OF_THE_PLAN = ("fleet", "twice", "parts")


class Presenter:
    """It remembers the routes that it has put into words, so that a plan which differs in a few is quick."""

    def __init__(self, day: RoutingDay) -> None:
        self.day = day
        self.has_curves = day.problem.objective == "satisfaction" or any(has_curve(c.store) for c in day.consignments)
        self._trips = lru_cache(_ROUTES_REMEMBERED)(self._bare_trips)
        self._has_preferences = RULES["usual"].is_used(day.problem) or bool(day.problem.split_cost)
        self._explain = cache(partial(explain, day))

    def plan(
        self, report: Report, search: Search, baseline: Report | None = None, division: Division | None = None
    ) -> Plan:
        """The plan that the checker's ``report`` is of, as ``search`` found it.

        ``baseline`` is the report of the nearest-neighbour plan. ``division`` says which part of a split order is
        which; by default they are numbered by time.
        """
        day, division = self.day, division or division_of(self.day.problem, report)
        parts = consigned(day.consignments, division)
        trips = with_drivers(tuple(self._all_trips(report.routes, map(parts.__getitem__, division.carried))), day.crew)
        comparable = baseline and not baseline.violations and baseline.left == report.left
        comparable = comparable and baseline and set(baseline.unplanned) == set(report.unplanned)
        of_trips = (
            text if text.startswith(f"{trip.label} ") else f"{trip.label}: {text}"
            for trip in trips
            for text in trip.violations
        )
        of_fleet = (describe(day, each) for each in report.violations if each.rule in _OF_THE_PLAN)
        left = [self._unplanned(item, parts) for item in division.left]
        return Plan(
            date=day.date,
            currency=day.settings.currency,
            objective=day.problem.objective,
            trips=trips,
            unplanned=tuple(left if search.by_hand else with_cures(day, report, division.left, left)),
            by_courier=tuple(_handover(day.consignments[visit]) for visit in report.by_courier),
            points=day.points,
            is_sketch=day.is_sketch,
            projection=day.projection,
            search=search,
            violations=(*of_trips, *of_fleet),
            warnings=day.warnings,
            baseline_cost=_cents(_decimal(baseline.cost)) if baseline and comparable and report.routes else None,
            usual_cost=day.settings.usual_cost,
            has_preferences=self._has_preferences,
            now=day.underway.plan.now if day.underway else None,
        )

    def _unplanned(self, item: Item, parts: Mapping[Portion, Consignment]) -> Unplanned:
        return self._explain(item, parts[item] if isinstance(item, Portion) else self.day.consignments[item])

    def _all_trips(self, routes: Sequence[CheckedRoute], split: Iterator[Consignment]) -> Iterator[Trip]:
        """The running total is rounded rather than each part, so that the parts add up to the rounded whole.

        ``split`` gives the goods of each call that is a part. Vehicles with no number are counted off.
        """
        in_use, taken = Counter(route.vehicle for route in routes), {(each.vehicle, each.number) for each in routes}
        last, labels = Counter[int](), set[str]()
        spent = charged = ZERO
        for route in routes:
            if not (number := route.number):
                number = next(n for n in count(last[route.vehicle] + 1) if (route.vehicle, n) not in taken)
                last[route.vehicle] = number
            several = in_use[route.vehicle] > 1 or number > 1
            labels.add(name := self._label(self.day.vehicles[route.vehicle].name, number, several, labels))
            for driven, (trip, amounts) in zip(route.trips, self._trips(route), strict=True):
                stops = tuple(
                    replace(stop, goods=own.goods, part=own.part) if call.quantities and (own := next(split)) else stop
                    for call, stop in zip(driven.calls, trip.stops, strict=True)
                )
                parts = []
                for amount in amounts:
                    spent += amount or 0
                    parts.append(_cents(spent) - charged)
                    charged += parts[-1]
                label = f"{name}, trip {trip.number}" if len(route.trips) > 1 else name
                yield replace(trip, vehicle_number=number, label=label, stops=stops, costs=Costs(*parts))

    def _bare_trips(self, route: CheckedRoute) -> list[tuple[Trip, tuple[Decimal | None, ...]]]:
        """Without what depends on the plan's other routes, and with the parts of each one's cost unrounded."""
        day, vehicle, kind = self.day, self.day.vehicles[route.vehicle], self.day.problem.vehicles[route.vehicle]
        fastest, slowest = (
            self._arrivals(route, factor) for factor in (day.settings.travel_time_low, day.settings.travel_time_high)
        )
        paid_from = route.trips[0].departs
        found: list[tuple[Trip, tuple[Decimal | None, ...]]] = []
        for number, trip in enumerate(route.trips, 1):
            visits = [part_of(day.problem.visits[call.visit], call.quantities) for call in trip.calls]
            is_last = trip is route.trips[-1]
            overtime = trip.ends - max(paid_from, route.trips[0].departs + kind.overtime_after)
            holds = holds_of(day, route.vehicle, visits)
            km, hours = _decimal(trip.km), _decimal(trip.ends - paid_from) / 60
            amounts = (
                km * fuel_per_km(vehicle),
                km * (vehicle.cost_per_km or 0),
                vehicle.maintenance_cost,
                vehicle.crew_cost,
                vehicle.day_cost if number == 1 else None,
                hours * (vehicle.cost_per_hour or 0),
                _decimal(max(overtime, 0)) / 60 * (vehicle.overtime_per_hour or 0),
            )
            paid_from = trip.ends
            bare = Trip(
                vehicle=vehicle.name,
                vehicle_number=0,
                number=number,
                label="",
                depot=day.places[kind.depot],
                stops=tuple(self._stops(trip, kind.timetable, fastest, slowest)),
                km=trip.km,
                departs=trip.departs,
                ends=trip.ends,
                returns=kind.returns or number < len(route.trips),
                capacity=Capacity(*(getattr(vehicle, name) for name in DIMENSIONS)),
                fill=self._fill(route.vehicle, visits, holds),
                costs=Costs(),
                holds=holds,
                violations=tuple(describe(day, each) for each in self._broken(route, trip, is_last)),
                breaks=tuple(Break(*each) for each in trip.breaks),
                ends_at=day.places[kind.end_depot] if is_last and kind.returns and kind.end_depot is not None else None,
            )
            found.append((day.underway.as_it_left(bare) if day.underway else bare, amounts))
        return found

    def _broken(self, route: CheckedRoute, trip: CheckedTrip, is_last: bool) -> Iterator[Violation]:
        """A route's violations that belong to one trip. The checker does not say which is overloaded, unless alone."""
        visits = [call.visit for call in trip.calls]
        if any(each.rule in _OF_A_LOAD for each in route.violations):
            alone = check_route(
                self.day.problem, Route.of(route.vehicle, [[(x.visit, x.quantities) for x in trip.calls]])
            )
            yield from (each for each in alone.violations if each.rule in _OF_A_LOAD)
        for each in route.violations:
            if each.rule not in _OF_A_LOAD and (is_last if each.visit is None else each.visit in visits):
                yield each

    def _label(self, name: str, number: int, several: bool, taken: set[str]) -> str:
        """ "Van 2", unless another vehicle is called that."""
        label = f"{name} {number}" if several else name
        while label in taken or (several and any(label == other.name for other in self.day.vehicles)):
            label = f"{label} (no. {number})" if label != f"{name} {number}" else f"{name} (no. {number})"
        return label

    def _stops(
        self, trip: CheckedTrip, timetable: int, fastest: Iterator[float], slowest: Iterator[float]
    ) -> Iterator[Stop]:
        for call in trip.calls:
            consignment, hours = self.day.consignments[call.visit], self.day.problem.visits[call.visit].hours[timetable]
            opens, closes = _limits(*call.window)
            yield Stop(
                store=consignment.store.name,
                goods=consignment.goods,
                km=call.km,
                arrives=call.arrives,
                starts=call.starts,
                leaves=call.leaves,
                earliest=min(next(fastest), call.arrives),
                latest=max(next(slowest), call.arrives),
                opens=opens,
                closes=closes,
                hours=tuple(_limits(*each) for each in hours.windows) if hours.closed else (),
                satisfaction=call.satisfaction if self.has_curves else None,
                part=consignment.part,
                window=consignment.window,
                gone=consignment.gone,
                **details_of(consignment.store),
            )

    def _arrivals(self, route: CheckedRoute, factor: Decimal) -> Iterator[float]:
        """The arrivals if every drive took that many times its usual time, and no trip left before it is planned to."""
        problem, kind = self.day.problem, self.day.problem.vehicles[route.vehicle]
        pace = float(factor) / problem.networks[kind.network].time_factor
        trips = route.trips if pace == 1 else at_pace(problem, route, pace)
        return (call.arrives for trip in trips for call in trip.calls)

    def _fill(self, vehicle: int, visits: Sequence[Visit], holds: tuple[Hold, ...]) -> float | None:
        problem = self.day.problem
        shares = [
            float(most_aboard(visits, dimension) / limit)
            for dimension, limit in enumerate(problem.vehicles[vehicle].capacity)
            if limit
        ]
        if holds:
            shares.append(float(sum(hold.litres for hold in holds) / sum(hold.capacity_litres for hold in holds)))
        return max(shares, default=None)


def with_price_of_balance(plan: Plan, cheapest: Report | None) -> Plan:
    """The plan with the cost and the longest day of the ``cheapest`` one, if balance was sought."""
    return replace(plan, unbalanced=(_cents(_decimal(cheapest.cost)), cheapest.longest_day)) if cheapest else plan


def _handover(consignment: Consignment) -> Handover:
    store, cost = consignment.store, _cents(consignment.store.courier_cost or ZERO)
    return Handover(
        store=store.name, goods=consignment.goods, window=consignment.window, cost=cost, **details_of(store)
    )


def _limits(opens: float, closes: float) -> Window:
    return opens if opens > 0 else None, closes if math.isfinite(closes) else None


def _decimal(value: float) -> Decimal:
    return Decimal(f"{value:.9f}")


def _cents(amount: Decimal) -> Decimal:
    return _WIDE.quantize(amount, Decimal("0.01"))
