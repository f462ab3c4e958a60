"""The checker's figures as a plan that people can read."""

import math
from collections import Counter
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Context, Decimal

from app.planning.day import has_curve
from app.planning.holds import holds_of
from app.planning.reasons import describe, explain, fleet_full
from app.planning.routing_day import RoutingDay, fuel_per_km
from app.records.loads import DIMENSIONS, ZERO, Capacity
from app.records.plan import Costs, Hold, Plan, Search, Stop, Trip
from solvers.routing.checker import CheckedRoute, CheckedTrip, Report

_WIDE = Context(prec=80, rounding=ROUND_HALF_UP)


def present(day: RoutingDay, report: Report, search: Search, baseline: Report | None = None) -> Plan:
    presenter = _Presenter(day, report)
    comparable = baseline and not baseline.violations and set(baseline.unplanned) == set(report.unplanned)
    return Plan(
        date=day.date,
        currency=day.settings.currency,
        objective=day.problem.objective,
        trips=tuple(trip for route in report.routes for trip in presenter.trips(route)),
        unplanned=(*(explain(day, visit) for visit in report.unplanned), *map(fleet_full, day.left_over)),
        points=day.points,
        is_sketch=day.is_sketch,
        projection=day.projection,
        search=search,
        violations=tuple(describe(day, violation) for violation in report.violations),
        warnings=day.warnings,
        baseline_cost=_cents(_decimal(baseline.cost)) if baseline and comparable and report.routes else None,
        usual_cost=day.settings.usual_cost,
    )


class _Presenter:
    def __init__(self, day: RoutingDay, report: Report) -> None:
        self.day = day
        self.has_curves = day.problem.objective == "satisfaction" or any(has_curve(c.store) for c in day.consignments)
        self.in_use = Counter(route.vehicle for route in report.routes)
        self.shown: Counter[int] = Counter()
        self.labels: set[str] = set()
        self.spent = ZERO

    def trips(self, route: CheckedRoute) -> Iterator[Trip]:
        day, vehicle, kind = self.day, self.day.vehicles[route.vehicle], self.day.problem.vehicles[route.vehicle]
        self.shown[route.vehicle] += 1
        name = self._label(vehicle.name, self.shown[route.vehicle], self.in_use[route.vehicle] > 1)
        fastest, slowest = (
            self._arrivals(route, factor) for factor in (day.settings.travel_time_low, day.settings.travel_time_high)
        )
        paid_from = route.trips[0].departs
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
            yield Trip(
                vehicle=vehicle.name,
                vehicle_number=self.shown[route.vehicle],
                number=number,
                label=f"{name}, trip {number}" if len(route.trips) > 1 else name,
                depot=day.places[kind.depot],
                stops=tuple(self._stops(trip, kind.timetable, fastest, slowest)),
                km=trip.km,
                departs=trip.departs,
                ends=trip.ends,
                returns=kind.returns or number < len(route.trips),
                capacity=Capacity(*(getattr(vehicle, name) for name in DIMENSIONS)),
                fill=self._fill(route.vehicle, visits, holds),
                costs=Costs(*map(self._charge, amounts)),
                holds=holds,
            )

    def _label(self, name: str, number: int, several: bool) -> str:
        """ "Van 2", unless another vehicle is called that."""
        label = f"{name} {number}" if several else name
        while label in self.labels or (several and any(label == other.name for other in self.day.vehicles)):
            label = f"{label} (no. {number})" if label != f"{name} {number}" else f"{name} (no. {number})"
        self.labels.add(label)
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
                address=consignment.store.address,
                notes=consignment.store.notes,
                opens=hours.opens or None,
                closes=hours.closes if math.isfinite(hours.closes) else None,
                satisfaction=call.satisfaction if self.has_curves else None,
                part=consignment.part,
            )

    def _arrivals(self, route: CheckedRoute, factor: Decimal) -> Iterator[float]:
        """The arrivals if every drive took that many times its usual time, and no trip left before it is planned to."""
        problem, kind = self.day.problem, self.day.problem.vehicles[route.vehicle]
        pace = float(factor) / problem.networks[kind.network].time_factor
        if pace == 1:
            yield from (call.arrives for trip in route.trips for call in trip.calls)
            return
        now = -math.inf
        for trip in route.trips:
            now = max(now + kind.reload, trip.departs)
            for call in trip.calls:
                visit = problem.visits[call.visit]
                now += pace * call.driving
                yield now
                now = max(now, visit.hours[kind.timetable].opens) + visit.service
            now += pace * (trip.ends - trip.calls[-1].leaves)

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

    def _charge(self, amount: Decimal | None) -> Decimal:
        """Round the running total rather than each part, so that the parts add up to the rounded whole."""
        before = _cents(self.spent)
        self.spent += amount or 0
        return _cents(self.spent) - before


def _decimal(value: float) -> Decimal:
    return Decimal(f"{value:.9f}")


def _cents(amount: Decimal) -> Decimal:
    return _WIDE.quantize(amount, Decimal("0.01"))
