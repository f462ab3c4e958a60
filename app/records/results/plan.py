"""A day's delivery plan, complete in itself: screens and reports need nothing else to show it.

Times are minutes from the midnight that starts the plan's date, so 1500 is 01:00 on the next day.
Plans are saved in project files, so a new field needs a default.
"""

import datetime as dt
from collections.abc import Hashable
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from app.records.dated.orders import number_key
from app.records.faults import Fault
from app.records.loads import ZERO, Capacity, Load
from app.records.positions import Position, Projection
from app.records.results.basis import Basis
from app.records.results.stops import Handover, Served, Stop, Unplanned, total_load


@dataclass(frozen=True, slots=True)
class Costs:
    """Money by what it pays for, in hundredths. The parts add up to the total exactly.

    ``fuel``, ``maintenance`` and ``crew`` follow from the vehicle's columns for them. COST_LABELS names each part.
    """

    fuel: Decimal = ZERO
    running: Decimal = ZERO  # cost_per_km
    maintenance: Decimal = ZERO
    crew: Decimal = ZERO
    day: Decimal = ZERO  # day_cost, on a vehicle's first trip
    hours: Decimal = ZERO  # cost_per_hour; time at the depot between trips goes to the later one
    overtime: Decimal = ZERO  # on the trips that it falls in
    courier: Decimal = ZERO  # only in a whole plan's

    def __add__(self, other: "Costs") -> "Costs":
        return Costs(*(getattr(self, name) + getattr(other, name) for name in COST_LABELS))

    @property
    def total(self) -> Decimal:
        """The sum of the parts."""
        return sum((getattr(self, name) for name in COST_LABELS), ZERO)


COST_LABELS = {
    "fuel": "Fuel",
    "running": "Other running costs",
    "maintenance": "Maintenance",
    "crew": "Crew",
    "day": "Vehicles by the day",
    "hours": "Time",
    "overtime": "Overtime",
    "courier": "Couriers",
}
COURIER = "Courier"  # stands where a trip's label would


@dataclass(frozen=True, slots=True, kw_only=True)
class Hold:
    """A cabin or a fixed compartment on one trip: its ``capacity_litres``, its class and its ``contents``."""

    label: str  # "Cabin 2", "Compartment"
    temperature_class: str | None  # None for a cabin that travels empty
    capacity_litres: Decimal
    contents: tuple[tuple[str, Decimal], ...]  # store and litres, in the order of delivery

    @property
    def litres(self) -> Decimal:
        """The volume that is filled."""
        return sum((litres for _, litres in self.contents), ZERO)


@dataclass(frozen=True, slots=True, kw_only=True)
class Course:
    """The way that a leg takes on the roads: a ``line`` of latitudes and longitudes. Blank where that is not known."""

    line: tuple[Position, ...] = ()
    streets: tuple[str, ...] = ()  # the main ones, in order
    is_typed: bool = False  # the leg's km were typed, and are not this line's


class Break(NamedTuple):
    """When a driver's break ``starts`` and ``ends``."""

    starts: float
    ends: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Trip:
    """One loading of one vehicle. A vehicle's trips follow each other in the plan.

    It ``departs`` from ``depot``, calls at ``stops`` in order, and drives to a depot if ``returns``. ``km`` includes
    that way. ``costs`` are its share of the vehicle's day, and ``holds`` its load plan for cold goods.
    """

    vehicle: str  # the name in the vehicles table
    vehicle_number: int  # which of the vehicles of that name, from 1
    number: int  # which of this vehicle's trips, from 1
    label: str  # unique in the plan: "Van", "Van 2", "Van 2, trip 2"
    depot: str
    stops: tuple[Stop, ...]
    km: float
    departs: float
    ends: float  # back at the depot, or done at the last stop
    returns: bool
    capacity: Capacity  # its volume_m3 is for goods with no temperature class
    fill: float | None  # the share taken of the tightest limit
    costs: Costs
    holds: tuple[Hold, ...] = ()
    courses: tuple[Course, ...] = ()  # to each stop and back, on a day with roads
    locked: bool = False  # a calculation leaves it as it is
    violations: tuple[str, ...] = ()  # those of the vehicle's whole day are with its last trip
    driver_name: str | None = None
    driver_phone: str | None = None
    breaks: tuple[Break, ...] = ()  # one at the depot between two trips is with the later
    ends_at: str | None = None  # the depot that it drives to, if that is not its own

    @property
    def vehicle_label(self) -> str:
        """The label of its vehicle: "Van 2"."""
        return self.label.removesuffix(f", trip {self.number}")

    @property
    def has_left(self) -> bool:
        """Whether it is on the road or done. It then keeps its stops, goods and times."""
        return any(stop.gone for stop in self.stops[:1])

    @property
    def unit(self) -> tuple[str, int]:
        """Its vehicle's name and number."""
        return self.vehicle, self.vehicle_number

    @property
    def places(self) -> tuple[str, ...]:
        """The names of all that it calls at, with the depot."""
        return (
            self.depot,
            *(stop.store for stop in self.stops),
            *([self.ends_at or self.depot] if self.returns else []),
        )

    def breaks_before(self, stop: int) -> list[Break]:
        """Those that are taken on the way to a stop, by its index, or at its door. One past the last: the way back."""
        return [each for each in self.breaks if sum(s.starts < each.ends - 1e-3 for s in self.stops) == stop]

    def course(self, leg: int) -> Course:
        """The way of a leg on the roads, blank if it is not known. Leg 0 leads to the first stop."""
        return self.courses[leg] if leg < len(self.courses) else Course()

    @property
    def load(self) -> Load:
        """All that is on board when it departs."""
        return total_load(goods for stop in self.stops for goods in stop.goods)

    @property
    def collected(self) -> Load:
        """All that is on board when it ends."""
        return total_load((goods for stop in self.stops for goods in stop.goods), returns=True)

    @property
    def amount_due(self) -> Decimal:
        """The cash to collect at all its stops."""
        return sum((stop.amount_due for stop in self.stops), ZERO)


@dataclass(frozen=True, slots=True, kw_only=True)
class Point:
    """A depot or a store on the map, by ``name``: ``x`` km east and ``y`` km north of some origin.

    ``position`` is its latitude and longitude, if it has them.
    """

    name: str
    x: float
    y: float
    is_depot: bool = False
    cluster: str | None = None  # given only on a day with cold goods, satisfaction curves or typed clusters
    position: Position | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Search:
    """How a plan was found: the ``algorithm`` by its name, its random ``seed``, and the ``seconds`` that it ran.

    ``proven_optimal`` says that no better plan exists, and ``is_improving`` that more time would probably find one.
    """

    algorithm: str
    seed: int
    seconds: float
    stopped_by: str  # "time", "iterations", "cancelled", "converged" or "optimal"
    proven_optimal: bool = False
    kept: str = ""  # if it went on from a plan, how much of that: see Keep in planning.delivery.options
    is_improving: bool = False

    @property
    def by_hand(self) -> bool:
        """Whether an edit made the plan, rather than an algorithm."""
        return not self.algorithm


FIRST_PLAN = "insertion"  # the algorithm of the plan that is shown while the engine is compiled
BY_HAND = Search(algorithm="", seed=0, seconds=0, stopped_by="hand")


class DrivenTrip(NamedTuple):
    """A trip as it is driven today: the ``vehicle`` by name, its ``number`` from 1, and its ``stores`` in order."""

    vehicle: str
    number: int
    stores: tuple[str, ...]
    places: tuple[Fault, ...]  # where each store is written, for messages


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    """The checked answer for one day: its ``trips``, what is ``unplanned``, and the ``search`` that found it.

    ``objective`` is "cost" or "satisfaction", and all money is in ``currency``. ``violations`` are the limits that it
    breaks and ``warnings`` what else the user should know, both as sentences.
    """

    date: dt.date | None  # None for a benchmark file
    currency: str | None
    objective: str
    trips: tuple[Trip, ...]
    unplanned: tuple[Unplanned, ...]
    points: tuple[Point, ...]  # a place with neither position nor distance has none
    is_sketch: bool  # the points were laid out from the distance table
    search: Search
    violations: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    baseline_cost: Decimal | None = None  # of always driving to the nearest store next; None if that serves others
    usual_cost: Decimal | None = None  # what the user said that they pay today
    basis: Basis | None = None  # what it rests on; None for a benchmark file
    fingerprint: str = ""  # of its basis
    made_on: dt.date | None = None
    roads: str | None = None  # the name of the extract or the server that the courses are from
    projection: Projection | None = None  # from positions to the points' km, if that is how they were placed
    broken_down: tuple[tuple[str, int], ...] = ()  # the name and number of each vehicle that is out of service
    driven_cost: Decimal | None = None  # of the routes that are driven today, if they deliver the same
    by_courier: tuple[Handover, ...] = ()
    has_preferences: bool = False  # usual vehicles or second visits were weighed, so a cheaper plan may exist
    now: float | None = None  # the time as last given: a trip that has not left does so no earlier
    unbalanced: tuple[Decimal, float] | None = (
        None  # the cost and longest day of the cheapest plan, if balance was sought
    )

    @property
    def is_past(self) -> bool:
        """Whether its day is over, as is the day on which it was made. Later changes to the tables do not reach it."""
        return bool(self.date and self.made_on and max(self.date, self.made_on) < dt.date.today())

    def resting_on(self, basis: Basis, fingerprint: str = "") -> "Plan":
        """As made today from this basis. Its ``fingerprint`` may be given, if that is known."""
        return replace(self, basis=basis, fingerprint=fingerprint or basis.fingerprint, made_on=dt.date.today())

    def trips_by_order(self) -> dict[Hashable, list[str]]:
        """The labels of the trips that have each order, by ``Order.order_key``."""
        labels: dict[Hashable, list[str]] = {}
        for label, stops in self.carriers:
            goods = ((stop.store, each.number) for stop in stops for each in stop.goods)
            for key in {number_key(number) if number else (self.date, store) for store, number in goods}:
                labels.setdefault(key, []).append(label)
        return labels

    @property
    def carriers(self) -> list[tuple[str, tuple[Served, ...]]]:
        """Each trip's label with its stops, and last COURIER with those that are handed over."""
        handed = [(COURIER, self.by_courier)] if self.by_courier else []
        return [*((trip.label, trip.stops) for trip in self.trips), *handed]

    @property
    def off_trips(self) -> tuple[Unplanned | Handover, ...]:
        """All that is on no trip: what is not planned, and then what goes by courier."""
        return (*self.unplanned, *self.by_courier)

    @property
    def minutes(self) -> float:
        """Of all the trips, from leaving to ending."""
        return sum(trip.ends - trip.departs for trip in self.trips)

    @property
    def vehicles_used(self) -> int:
        return len({trip.unit for trip in self.trips})

    @property
    def longest_day(self) -> float:
        """The most minutes that a vehicle is out, from its first departure to the end of its last trip."""
        first = {trip.unit: trip.departs for trip in reversed(self.trips)}
        return max((trip.ends - first[trip.unit] for trip in self.trips), default=0.0)

    @property
    def has_locks(self) -> bool:
        """Whether any trip, stop or unplanned order is locked."""
        return any(each.locked for parts in (self.trips, self.stops, self.off_trips) for each in parts)

    @property
    def binds(self) -> bool:
        """Whether it has anything that the day's next plan must honour."""
        is_underway = self.now is not None or any(trip.has_left for trip in self.trips)
        return is_underway or self.has_locks or bool(self.broken_down)

    @property
    def cost_today(self) -> tuple[Decimal, str] | None:
        """What the deliveries cost without this plan, and the words for that."""
        if self.driven_cost is not None:
            return self.driven_cost, "the routes driven today"
        return None if self.usual_cost is None else (self.usual_cost, "what you pay today")

    def line_of(self, trip: Trip, leg: int) -> list[tuple[float, float]]:
        """A leg's course in the points' km; empty if it is not known."""
        return list(map(self.projection.flat, trip.course(leg).line)) if self.projection else []

    @property
    def stops(self) -> tuple[Stop, ...]:
        """Those of all trips, in order."""
        return tuple(chain.from_iterable(trip.stops for trip in self.trips))

    @property
    def costs(self) -> Costs:
        """The sum over the trips and the couriers, part by part."""
        costs = [*(trip.costs for trip in self.trips), *(Costs(courier=each.cost) for each in self.by_courier)]
        return Costs(*(sum(map(attrgetter(name), costs), ZERO) for name in COST_LABELS))

    @property
    def km(self) -> float:
        """The distance of all trips."""
        return sum(trip.km for trip in self.trips)

    @property
    def satisfaction(self) -> float | None:
        """The sum of the stops' scores, each from 0 to 1, or None if none has one."""
        scores = [stop.satisfaction for stop in self.stops if stop.satisfaction is not None]
        return sum(scores) if scores else None
