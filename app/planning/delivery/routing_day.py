"""A day's records as a routing problem, with all that is needed to read its answer back."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from difflib import get_close_matches
from typing import TYPE_CHECKING

from app.planning.delivery.consignments import Consignment, Line, consignments_on, refuse_too_many, split
from app.planning.delivery.day import has_curve, temperature_classes
from app.planning.delivery.early_start import with_first_departures
from app.planning.delivery.working_hours import Night, hours_of, working_day
from app.planning.roads.geography import clusters_of, map_points, network_of
from app.records import display
from app.records.dataset import Dataset
from app.records.dated.rosters import Driver
from app.records.days.day import vehicles_on
from app.records.delivery import Depot, Place, Vehicle
from app.records.loads import DIMENSIONS, ZERO
from app.records.positions import Projection
from app.records.record import fold
from app.records.results.plan import Goods, Point
from app.records.settings import Settings
from solvers.arrays import Floats
from solvers.routing.checker import check_route, holds
from solvers.routing.problem import Problem, Route, VehicleType, Visit

if TYPE_CHECKING:
    from app.planning.roads.road_service import Roads, Survey

# Cold goods with no volume still need a cabin of their class, so they count as a millilitre.
_TRACE_M3 = Decimal("0.000001")
_MOST_NAMED = 8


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
    left_over: Sequence[Consignment] = ()  # of split orders, once the fleet has no trip left
    drivers: Sequence[Driver] = ()
    points: tuple[Point, ...] = ()
    is_sketch: bool = False
    projection: Projection | None = None
    warnings: tuple[str, ...] = ()
    survey: "Survey | None" = None  # on a day with roads


def routing_day(data: Dataset, date: dt.date, with_clusters: bool = False, roads: "Roads | None" = None) -> RoutingDay:
    """Build the problem of a day that has a depot, a vehicle and an order."""
    data = data.with_orders([date]).with_rows(Vehicle, vehicles_on(data, date))
    whole = consignments_on(data, date)
    stores = list({each.store.name: each.store for each in whole}.values())
    depots = sorted(data[Depot], key=lambda depot: depot.name)
    places: list[Place] = [*depots, *stores]
    network = network_of(data, places)
    positions, is_sketch, projection = map_points(network)
    survey = None
    if roads:
        from app.planning.roads import road_service as road_planning  # days without roads need none of it

        survey = road_planning.survey(roads, network, places, [each for each in data[Vehicle] if each.count])
    builder = _Builder(data, whole, places, survey.network_of if survey else {})
    typed = [store.cluster for store in stores]
    clustered = with_clusters or builder.classes or any(typed) or any(map(has_curve, stores))
    clusters = clusters_of(typed, positions[len(depots) :]) if clustered else typed
    problem = Problem(
        networks=survey.networks if survey else (network,),
        vehicles=builder.types,
        visits=(),
        objective="satisfaction" if data.settings.objective == "satisfaction" else "cost",
        cabin_of_each_class=data.settings.cabin_of_each_class and bool(builder.classes),
    )
    consignments, left_over = builder.split_all(problem, whole) if data.settings.split_orders else (whole, [])
    number = {name: index for index, name in enumerate(dict.fromkeys(clusters))}
    cluster_of = {store.name: number[name] for store, name in zip(stores, clusters, strict=True)}
    visits = tuple(builder.visit(each, cluster_of[each.store.name]) for each in consignments)
    problem, early = with_first_departures(replace(problem, visits=visits))
    return RoutingDay(
        problem=problem,
        date=date,
        settings=data.settings,
        places=[place.name for place in places],
        vehicles=builder.vehicles,
        consignments=consignments,
        classes=builder.classes,
        left_over=left_over,
        drivers=data[Driver],
        points=points_of([place.name for place in places], positions, len(depots), clusters, network.degrees),
        is_sketch=is_sketch,
        projection=projection,
        warnings=(
            *_warnings(data, whole, builder.vehicles),
            *_early_start({consignments[visit].store.name: minute for visit, minute in early.items()}),
            *(survey.warnings() if survey else ()),
        ),
        survey=survey,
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
        self, data: Dataset, whole: Sequence[Consignment], places: Sequence[Place], networks: dict[str, int]
    ) -> None:
        self.networks, self.settings = networks, data.settings
        self.place = {place.name: index for index, place in enumerate(places)}
        self.vehicles = sorted(data[Vehicle], key=lambda vehicle: vehicle.name)
        self.type_of = {vehicle.name: index for index, vehicle in enumerate(self.vehicles)}
        ordered = {goods.temperature_class for consignment in whole for goods in consignment.goods} - {None}
        every_class = data.settings.cabin_of_each_class and ordered
        self.classes = [name for name in temperature_classes(data).values() if every_class or name in ordered]
        self.nights: dict[Night | None, int] = {}
        depots = {depot.name: depot for depot in data[Depot]}
        self.types = tuple(self._type(each, depots[each.depot or data[Depot][0].name]) for each in self.vehicles)

    def _type(self, vehicle: Vehicle, depot: Depot) -> VehicleType:
        hours, compartments = working_day(vehicle, depot), vehicle.compartment_volumes()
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
            max_minutes=float("inf" if vehicle.max_hours is None else 60 * vehicle.max_hours),
            max_km=float("inf" if vehicle.max_km is None else vehicle.max_km),
            max_trips=vehicle.max_trips,
            returns=vehicle.returns_to_depot,
            network=self.networks.get(vehicle.name, 0),
            timetable=self.nights.setdefault(hours.night, len(self.nights)),
        )

    def visit(self, consignment: Consignment, cluster: int = 0) -> Visit:
        store, lines = consignment.store, consignment.lines
        ready = [line.ready_at for line in lines if line.ready_at is not None]
        (load, cold), windows = self._loads(lines), {line.window for line in lines}
        return Visit(
            place=self.place[store.name],
            load=load,
            cold=cold,
            service=self._unloading(consignment),
            hours=tuple(hours_of(store, ready, night, windows) for night in self.nights),
            priority=max(line.priority for line in lines),
            allowed=frozenset(self.type_of[name] for name in store.allowed_vehicles) or None,
            cluster=cluster,
        )

    def _unloading(self, consignment: Consignment) -> float:
        settings, load, own = self.settings, consignment.load, consignment.store.service_minutes
        by_size = (settings.minutes_per_unit or 0) * load.units + (
            settings.minutes_per_tonne or 0
        ) * load.weight_kg / 1000
        return float(((settings.service_minutes if own is None else own) or 0) + by_size)

    def _loads(self, lines: Sequence[Line]) -> tuple[tuple[Decimal, ...], tuple[Decimal, ...]]:
        volumes: dict[str | None, Decimal] = {}
        weight = units = ZERO
        for goods, *_ in lines:
            volumes[goods.temperature_class] = volumes.get(goods.temperature_class, ZERO) + goods.load.volume_m3
            weight, units = weight + goods.load.weight_kg, units + goods.load.units
        cold = tuple(volumes[name] or _TRACE_M3 if name in volumes else ZERO for name in self.classes)
        return (volumes.get(None, ZERO), weight, units), cold

    def split_all(self, problem: Problem, whole: Sequence[Consignment]) -> tuple[list[Consignment], list[Consignment]]:
        """Divide each consignment that no vehicle able to call there holds. Urgent ones get the roomiest vehicles."""

        def holds_lines(vehicle: int, lines: Sequence[Line]) -> bool:
            return holds(problem, self.types[vehicle], *self._loads(lines))

        trips_left = [vehicle.count * vehicle.max_trips for vehicle in self.types]
        consignments, left_over = [], []
        for consignment in sorted(whole, key=lambda each: -max(line.priority for line in each.lines)):
            types = []
            if not all(holds_lines(each, consignment.lines) for each, kind in enumerate(self.types) if kind.count):
                types = self._able_to_call(problem, consignment)
            if not types or any(holds_lines(each, consignment.lines) for each in types):
                consignments.append(consignment)
                continue
            parts, rest = split(consignment, types, trips_left, holds_lines)
            consignments += parts
            left_over += [rest] if rest else []
            refuse_too_many(len(consignments))
        return consignments, left_over

    def _able_to_call(self, problem: Problem, consignment: Consignment) -> list[int]:
        """The types that could serve the store if its load were no object, cheapest first."""
        alone = replace(problem, visits=(self.visit(consignment),))
        calls = [check_route(alone, Route(each, (0,))) for each, vehicle in enumerate(self.types) if vehicle.count]
        able = [call for call in calls if all(each.rule in ("load", "cabins") for each in call.violations)]
        return [call.vehicle for call in sorted(able, key=lambda call: call.cost)]


def fuel_per_km(vehicle: Vehicle) -> Decimal:
    return vehicle.fuel_price / vehicle.km_per_litre if vehicle.fuel_price and vehicle.km_per_litre else ZERO


def _warnings(data: Dataset, whole: Sequence[Consignment], vehicles: Sequence[Vehicle]) -> Iterator[str]:
    classes = temperature_classes(data)
    for vehicle in vehicles:
        for name in sorted(vehicle.compartment_volumes().keys() - classes.keys()):
            guess = "".join(f' Is it "{classes[like]}"?' for like in get_close_matches(name, classes, 1))
            yield f'{vehicle.name} has a compartment for "{name}", but no product is of that class.{guess}'
    goods = [goods for consignment in whole for goods in consignment.goods]
    for product in sorted({str(each.product) for each in goods if each.temperature_class and not each.load.volume_m3}):
        yield f"{product} has a temperature class but no volume, so the room that it takes is not counted."
    for name, unit in DIMENSIONS.items():
        yield from _unmeasured(goods, name, unit, [vehicle for vehicle in vehicles if vehicle.count])
    if moved := list({each.store.name: None for each in whole if each.store.former_address}):
        names = display.some_of(moved, _MOST_NAMED)
        yield f"The address has changed, but the position has not, for {names}. Correct or confirm it under Stores."
    if data.settings.objective == "satisfaction" and not any(has_curve(each.store) for each in whole):
        yield "No store of this day says when it is satisfied, so this is simply the cheapest plan."


def _early_start(departures: dict[str, float]) -> Iterator[str]:
    if departures:
        names, first = display.some_of(sorted(departures), _MOST_NAMED), display.clock(min(departures.values()))
        yield (
            f"Leaving at 08:00 is too late for {names}, so vehicles may leave from {first}. "
            "To prevent that, give them a shift or the depot an opening time."
        )


def _unmeasured(goods: Sequence[Goods], dimension: str, unit: str, vehicles: Sequence[Vehicle]) -> Iterator[str]:
    """Goods that take nothing of a limit which the vehicles have."""
    is_limited = any(getattr(vehicle, dimension) is not None for vehicle in vehicles)
    lacking = {each.product for each in goods if is_limited and not getattr(each.load, dimension)}
    if products := sorted(filter(None, lacking)):
        yield f"Vehicles are limited in {unit}, but these count as 0 {unit}: {display.some_of(products, _MOST_NAMED)}."
