"""A day's records as a routing problem, with all that is needed to read its answer back."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING

from app.planning.delivery.consignments import Consignment, consignments_on
from app.planning.delivery.day import has_curve, temperature_classes
from app.planning.delivery.day_warnings import early_start, warnings_of
from app.planning.delivery.underway import Underway
from app.planning.delivery.working_hours import Timetable, break_window, working_day
from app.planning.roads.geography import clusters_of, map_points, network_of
from app.records.dataset import Dataset
from app.records.days.crew import NO_CREW, Crew, crew_on
from app.records.days.day import Night, vehicles_on
from app.records.delivery import Depot, Place, Vehicle
from app.records.loads import DIMENSIONS, ZERO
from app.records.positions import Projection
from app.records.record import fold
from app.records.results.plan import Point
from app.records.results.stops import Goods
from app.records.settings import WHEN_CHEAPER, Settings
from solvers.arrays import Floats
from solvers.routing.checker import holds, may_split
from solvers.routing.problem import Line, Problem, VehicleType, Visit
from solvers.routing.working_day import without_night_starts

if TYPE_CHECKING:
    from app.planning.roads.road_service import Roads, Survey

# Cold goods with no volume still need a cabin of their class, so they count as a millilitre.
_TRACE_M3 = Decimal("0.000001")


@dataclass(frozen=True, kw_only=True)
class RoutingDay:
    """``vehicles`` and ``consignments`` match the problem's vehicle types and visits, one for one."""

    problem: Problem
    date: dt.date | None
    settings: Settings
    places: Sequence[str]
    vehicles: Sequence[Vehicle]
    consignments: Sequence[Consignment]
    dimensions: Sequence[str] = tuple(DIMENSIONS)  # the attribute of Load that each of the problem's is
    classes: Sequence[str] = ()
    shut: frozenset[str] = frozenset()  # the stores that do not open that day
    crew: Crew = NO_CREW
    points: tuple[Point, ...] = ()
    is_sketch: bool = False
    projection: Projection | None = None
    warnings: tuple[str, ...] = ()
    survey: "Survey | None" = None  # on a day with roads
    underway: Underway | None = None


def routing_day(
    data: Dataset,
    date: dt.date,
    with_clusters: bool = False,
    roads: "Roads | None" = None,
    consignments: Sequence[Consignment] | None = None,
    underway: Underway | None = None,
) -> RoutingDay:
    """Build the problem of a day that has a depot, a vehicle and an order.

    ``consignments`` replace its own. ``underway`` is what has left.
    """
    data = data.with_orders([date]).with_rows(Vehicle, vehicles_on(data, date))
    consignments, astray = underway.consignments(data, date) if underway else (consignments, [])
    whole = consignments_on(data, date) if consignments is None else consignments
    stores = list({each.store.name: each.store for each in whole}.values())
    depots = sorted(data[Depot], key=lambda depot: depot.name)
    places: list[Place] = [*depots, *stores]
    network = network_of(data, places)
    positions, is_sketch, projection = map_points(network)
    survey = None
    if roads:
        from app.planning.roads import road_service as road_planning  # days without roads need none of it

        survey = road_planning.survey(roads, network, places, [each for each in data[Vehicle] if each.count])
    builder = _Builder(data, date, whole, places, survey.network_of if survey else {})
    typed = [store.cluster for store in stores]
    clustered = with_clusters or builder.classes or any(typed) or any(map(has_curve, stores))
    clusters = clusters_of(typed, positions[len(depots) :]) if clustered else typed
    number = {name: index for index, name in enumerate(dict.fromkeys(clusters))}
    cluster_of = {store.name: number[name] for store, name in zip(stores, clusters, strict=True)}
    settings = data.settings
    problem = Problem(
        networks=survey.networks if survey else (network,),
        vehicles=builder.types,
        visits=tuple(builder.visit(each, cluster_of[each.store.name]) for each in whole),
        objective="satisfaction" if settings.objective == "satisfaction" else "cost",
        cabin_of_each_class=settings.cabin_of_each_class and bool(builder.classes),
        change_cost=float(settings.change_cost or 0),
        balance_allowance=None if settings.balance_allowance is None else float(settings.balance_allowance),
    )
    problem, early = without_night_starts(problem)
    if settings.split_orders:
        problem = builder.with_splitting(problem, whole)
    if underway:
        problem = underway.frozen(problem, whole)
    return RoutingDay(
        problem=problem,
        date=date,
        settings=data.settings,
        places=[place.name for place in places],
        vehicles=builder.vehicles,
        consignments=whole,
        classes=builder.classes,
        shut=frozenset(store.name for store in stores if builder.timetable.is_shut(store)),
        crew=crew_on(data, date),
        points=points_of([place.name for place in places], positions, len(depots), clusters, network.degrees),
        is_sketch=is_sketch,
        projection=projection,
        warnings=(
            *astray,
            *warnings_of(data, date, whole),
            *early_start({whole[visit].store.name: minute for visit, minute in early.items()}),
            *(survey.warnings() if survey else ()),
        ),
        survey=survey,
        underway=underway,
    )


def points_of(
    names: Sequence[str], positions: Floats, depots: int, clusters: Sequence[str | None], degrees: Floats | None = None
) -> tuple[Point, ...]:
    labels = [*[None] * depots, *clusters]
    on_earth = {} if degrees is None else {at: (a, b) for at, (a, b) in enumerate(degrees.tolist()) if a == a}
    return tuple(
        Point(name=name, x=x, y=y, is_depot=index < depots, cluster=label, position=on_earth.get(index))
        for index, (name, (x, y), label) in enumerate(zip(names, positions.tolist(), labels, strict=True))
        if x == x
    )


class _Builder:
    def __init__(
        self,
        data: Dataset,
        date: dt.date,
        whole: Sequence[Consignment],
        places: Sequence[Place],
        networks: dict[str, int],
    ) -> None:
        self.networks, self.settings, self.timetable = networks, data.settings, Timetable(data, date)
        self.place = {place.name: index for index, place in enumerate(places)}
        self.vehicles = sorted(data[Vehicle], key=lambda vehicle: vehicle.name)
        self.type_of = {vehicle.name: index for index, vehicle in enumerate(self.vehicles)}
        ordered = {goods.temperature_class for each in whole for goods in each.goods if not goods.is_return} - {None}
        every_class = data.settings.cabin_of_each_class and ordered
        self.classes = [name for name in temperature_classes(data).values() if every_class or name in ordered]
        self.nights: dict[Night | None, int] = {}
        depots = {depot.name: depot for depot in data[Depot]}
        self.types = tuple(self._type(each, depots[each.depot or data[Depot][0].name]) for each in self.vehicles)

    def _type(self, vehicle: Vehicle, depot: Depot) -> VehicleType:
        hours, compartments = working_day(vehicle, depot), vehicle.compartment_volumes()
        break_from, break_to = break_window(vehicle, hours.night)
        return VehicleType(
            count=vehicle.count,
            depot=self.place[depot.name],
            capacity=tuple(getattr(vehicle, name) for name in DIMENSIONS),
            compartments=tuple(compartments.get(fold(name), ZERO) for name in self.classes),
            cabins=vehicle.cabins or 0,
            cabin_volume=(vehicle.cabin_litres or ZERO) / 1000,
            per_day=float(vehicle.day_cost or 0),
            per_trip=float((vehicle.maintenance_cost or 0) + (vehicle.crew_cost or 0)),
            per_km=float(fuel_per_km(vehicle) + (vehicle.cost_per_km or 0)),
            per_hour=float(vehicle.cost_per_hour or 0),
            starts=hours.starts,
            usual_start=hours.usual_start,
            ends=hours.ends,
            depot_closes=hours.depot_closes,
            reload=float(depot.reload_minutes or 0),
            max_minutes=_minutes(vehicle.max_hours),
            max_km=float("inf" if vehicle.max_km is None else vehicle.max_km),
            max_trips=vehicle.max_trips,
            returns=vehicle.returns_to_depot,
            network=self.networks.get(vehicle.name, 0),
            timetable=self.nights.setdefault(hours.night, len(self.nights)),
            end_depot=None if vehicle.ends_at in (None, depot.name) else self.place[str(vehicle.ends_at)],
            max_stops=math.inf if vehicle.max_stops is None else vehicle.max_stops,
            overtime_after=_minutes(vehicle.overtime_after_hours),
            per_overtime_hour=float(vehicle.overtime_per_hour or 0),
            break_minutes=float(vehicle.break_minutes or 0),
            break_from=break_from,
            break_to=break_to,
            break_after=_minutes(vehicle.break_after_hours),
        )

    def visit(self, consignment: Consignment, cluster: int = 0) -> Visit:
        store, lines = consignment.store, consignment.lines
        ready = [line.ready_at for line in lines if line.ready_at is not None]
        goods, windows = self._line(consignment.goods), {line.window for line in lines}
        fixed = self.settings.service_minutes if store.service_minutes is None else store.service_minutes
        return Visit(
            place=self.place[store.name],
            load=goods.load,
            cold=goods.cold,
            collect=goods.collect,
            service=float(fixed or 0) + goods.service,
            hours=tuple(self.timetable.hours_of(store, ready, night, windows) for night in self.nights),
            priority=max(line.priority for line in lines),
            allowed=frozenset(self.type_of[name] for name in store.allowed_vehicles) or None,
            cluster=cluster,
            courier=None if store.courier_cost is None else float(store.courier_cost),
            usual=(self.type_of[store.usual_vehicle], store.usual_vehicle_number or 0) if store.usual_vehicle else None,
        )

    def _line(self, goods: Sequence[Goods], quantity: Decimal = Decimal(1)) -> Line:
        """The loads of some goods together, and the minutes of unloading that go with their size."""
        volumes: dict[str | None, Decimal] = {}
        weight = units = ZERO
        for each in goods:
            if not each.is_return:
                volumes[each.temperature_class] = volumes.get(each.temperature_class, ZERO) + each.load.volume_m3
                weight, units = weight + each.load.weight_kg, units + each.load.units
        returns = [each.load for each in goods if each.is_return]
        back = tuple(sum((getattr(load, name) for load in returns), ZERO) for name in DIMENSIONS if returns)
        _, weight_back, units_back = back or (ZERO, ZERO, ZERO)
        minutes = (self.settings.minutes_per_unit or 0) * (units + units_back)
        minutes += (self.settings.minutes_per_tonne or 0) * (weight + weight_back) / 1000
        return Line(
            quantity=quantity,
            load=(volumes.get(None, ZERO), weight, units),
            cold=tuple(volumes[name] or _TRACE_M3 if name in volumes else ZERO for name in self.classes),
            collect=back,
            service=float(minutes),
        )

    def with_splitting(self, problem: Problem, whole: Sequence[Consignment]) -> Problem:
        """The problem with the lines of each visit that may be divided, and of no other."""
        is_free = self.settings.split_orders == WHEN_CHEAPER
        kinds = [kind for kind in self.types if kind.count]
        visits = tuple(
            replace(visit, lines=tuple(self._line([each], each.quantity or Decimal(1)) for each in consignment.goods))
            if is_free
            or consignment.is_rest
            or not all(holds(problem, kind, visit.load, visit.cold, visit.collect) for kind in kinds)
            else visit
            for visit, consignment in zip(problem.visits, whole, strict=True)
        )
        lined = replace(problem, visits=visits, split="when_cheaper" if is_free else "if_too_large")
        visits = tuple(
            x if whole[at].is_rest or may_split(lined, at) else problem.visits[at] for at, x in enumerate(visits)
        )
        if any(each.is_rest for each in whole):  # it may stay divided, although one vehicle now holds it
            lined = replace(lined, split="when_cheaper")
        return replace(lined, visits=visits, split_cost=float(self.settings.split_cost or 0))


def _minutes(hours: Decimal | None) -> float:
    return math.inf if hours is None else float(60 * hours)


def fuel_per_km(vehicle: Vehicle) -> Decimal:
    return vehicle.fuel_price / vehicle.km_per_litre if vehicle.fuel_price and vehicle.km_per_litre else ZERO
