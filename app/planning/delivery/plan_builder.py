"""Builds a ``Plan`` from the checker's report: labels, costs rounded to cents, and ranges of arrival in minutes."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache, lru_cache, partial

from app.planning.delivery.day import has_curve
from app.planning.delivery.load_plan import holds_of
from app.planning.delivery.routing_day import RoutingDay, fuel_per_km
from app.planning.delivery.violation_text import describe, explain, fleet_full
from app.records.days.upkeep import details_of, with_drivers
from app.records.loads import DIMENSIONS, ZERO, Capacity
from app.records.results.plan import Costs, Hold, Plan, Search, Stop, Trip
from solvers.routing.checker import CheckedRoute, CheckedTrip, Report, Violation, at_pace, check_route
from solvers.routing.problem import Route

_WIDE = Context(prec=80, rounding=ROUND_HALF_UP)
_ROUTES_REMEMBERED = 2048
_OF_A_LOAD = ("load", "cabins")


class Presenter:
    """It remembers the routes that it has put into words, so that a plan which differs in a few is quick."""

    def __init__(self, day: RoutingDay) -> None:
        self.day = day
        self.has_curves = day.problem.objective == "satisfaction" or any(has_curve(c.store) for c in day.consignments)
        self._trips = lru_cache(_ROUTES_REMEMBERED)(self._bare_trips)
        self._explain = cache(partial(explain, day))

    def plan(self, report: Report, search: Search, baseline: Report | None = None, numbers: Sequence[int] = ()) -> Plan:
        """``numbers`` says which vehicle of its type drives each route. By default they are counted off."""
        day = self.day
        trips = with_drivers(tuple(self._all_trips(report.routes, numbers)), day.drivers)
        comparable = baseline and not baseline.violations and set(baseline.unplanned) == set(report.unplanned)
        of_trips = (
            text if text.startswith(f"{trip.label} ") else f"{trip.label}: {text}"
            for trip in trips
            for text in trip.violations
        )
        of_fleet = (describe(day, each) for each in report.violations if each.rule in ("fleet", "twice"))
        return Plan(
            date=day.date,
            currency=day.settings.currency,
            objective=day.problem.objective,
            trips=trips,
            unplanned=(*map(self._explain, report.unplanned), *map(fleet_full, day.left_over)),
            points=day.points,
            is_sketch=day.is_sketch,
            projection=day.projection,
            search=search,
            violations=(*of_trips, *of_fleet),
            warnings=day.warnings,
            baseline_cost=_cents(_decimal(baseline.cost)) if baseline and comparable and report.routes else None,
            usual_cost=day.settings.usual_cost,
        )

    def _all_trips(self, routes: Sequence[CheckedRoute], numbers: Sequence[int]) -> Iterator[Trip]:
        """The running total is rounded rather than each part, so that the parts add up to the rounded whole."""
        in_use, shown = Counter(route.vehicle for route in routes), Counter[int]()
        labels: set[str] = set()
        spent = charged = ZERO
        for at, route in enumerate(routes):
            shown[route.vehicle] += 1
            number = numbers[at] if numbers else shown[route.vehicle]
            several = in_use[route.vehicle] > 1 or number > 1
            labels.add(name := self._label(self.day.vehicles[route.vehicle].name, number, several, labels))
            for trip, amounts in self._trips(route):
                parts = []
                for amount in amounts:
                    spent += amount or 0
                    parts.append(_cents(spent) - charged)
                    charged += parts[-1]
                label = f"{name}, trip {trip.number}" if len(route.trips) > 1 else name
                yield replace(trip, vehicle_number=number, label=label, costs=Costs(*parts))

    def _bare_trips(self, route: CheckedRoute) -> list[tuple[Trip, tuple[Decimal | None, ...]]]:
        """Without what depends on the plan's other routes, and with the parts of each one's cost unrounded."""
        day, vehicle, kind = self.day, self.day.vehicles[route.vehicle], self.day.problem.vehicles[route.vehicle]
        fastest, slowest = (
            self._arrivals(route, factor) for factor in (day.settings.travel_time_low, day.settings.travel_time_high)
        )
        paid_from = route.trips[0].departs
        found: list[tuple[Trip, tuple[Decimal | None, ...]]] = []
        for number, trip in enumerate(route.trips, 1):
            visits = [call.visit for call in trip.calls]
            holds = holds_of(day, route.vehicle, visits)
            km, hours = _decimal(trip.km), _decimal(trip.ends - paid_from) / 60
            amounts = (
                km * fuel_per_km(vehicle),
                km * (vehicle.cost_per_km or 0),
                vehicle.maintenance_cost,
                vehicle.crew_cost,
                vehicle.day_cost if number == 1 else None,
                hours * (vehicle.cost_per_hour or 0),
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
                violations=tuple(describe(day, each) for each in self._broken(route, visits, trip is route.trips[-1])),
            )
            found.append((bare, amounts))
        return found

    def _broken(self, route: CheckedRoute, visits: list[int], is_last: bool) -> Iterator[Violation]:
        """A route's violations that belong to one trip. The checker does not say which is overloaded, unless alone."""
        if any(each.rule in _OF_A_LOAD for each in route.violations):
            alone = check_route(self.day.problem, Route(route.vehicle, tuple(visits)))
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
            yield Stop(
                store=consignment.store.name,
                goods=consignment.goods,
                km=call.km,
                arrives=call.arrives,
                starts=call.starts,
                leaves=call.leaves,
                earliest=min(next(fastest), call.arrives),
                latest=max(next(slowest), call.arrives),
                opens=hours.opens or None,
                closes=hours.closes if math.isfinite(hours.closes) else None,
                satisfaction=call.satisfaction if self.has_curves else None,
                part=consignment.part,
                window=consignment.window,
                **details_of(consignment.store),
            )

    def _arrivals(self, route: CheckedRoute, factor: Decimal) -> Iterator[float]:
        """The arrivals if every drive took that many times its usual time, and no trip left before it is planned to."""
        problem, kind = self.day.problem, self.day.problem.vehicles[route.vehicle]
        pace = float(factor) / problem.networks[kind.network].time_factor
        trips = route.trips if pace == 1 else at_pace(problem, route, pace)
        return (call.arrives for trip in trips for call in trip.calls)

    def _fill(self, vehicle: int, visits: list[int], holds: tuple[Hold, ...]) -> float | None:
        problem = self.day.problem
        shares = [
            float(sum(problem.visits[visit].load[dimension] for visit in visits) / limit)
            for dimension, limit in enumerate(problem.vehicles[vehicle].capacity)
            if limit
        ]
        if holds:
            shares.append(float(sum(hold.litres for hold in holds) / sum(hold.capacity_litres for hold in holds)))
        return max(shares, default=None)


def _decimal(value: float) -> Decimal:
    return Decimal(f"{value:.9f}")


def _cents(amount: Decimal) -> Decimal:
    return _WIDE.quantize(amount, Decimal("0.01"))
