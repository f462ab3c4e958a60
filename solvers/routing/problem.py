"""A day's routing problem and its routes. Distances are km, times are minutes, and loads are exact."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from solvers.routing.network import Network

Amount = Decimal | int

MOST_VISITS = 12_000
RELOAD = -1  # among a route's visits: back to the depot, and out on a new trip


@dataclass(frozen=True, slots=True, kw_only=True)
class Hours:
    """The times that bear on a visit."""

    opens: float = 0.0  # service starts from opens to closes, inclusive
    closes: float = math.inf
    ready: float = 0.0  # its trip leaves no earlier
    satisfied_until: float = math.inf
    dissatisfied_from: float = math.inf


@dataclass(frozen=True, slots=True, kw_only=True)
class Visit:
    """Goods to be left at a place in one call."""

    place: int
    load: tuple[Amount, ...] = ()  # in each dimension of the vehicles' capacity
    cold: tuple[Amount, ...] = ()  # volume in each temperature class
    service: float = 0.0
    hours: tuple[Hours, ...] = (Hours(),)  # one for each timetable
    priority: int = 0
    allowed: frozenset[int] | None = None  # vehicle types; None admits all
    cluster: int = 0


@dataclass(frozen=True, slots=True, kw_only=True)
class VehicleType:
    """Vehicles that are alike."""

    count: int = 1
    depot: int = 0  # a place
    capacity: tuple[Amount | None, ...] = ()  # None is no limit
    compartments: tuple[Amount, ...] = ()  # fixed volume for each temperature class
    cabins: int = 0  # each takes one class a trip
    cabin_volume: Amount = 0
    per_day: float = 0.0
    per_trip: float = 0.0
    per_km: float = 0.0
    per_hour: float = 0.0  # from the first departure to the last return
    starts: float = 0.0  # the earliest departure
    usual_start: float = 0.0  # it leaves before this only as far as a closing time needs
    ends: float = math.inf
    depot_closes: float = math.inf  # no departure or return is later
    reload: float = 0.0
    max_minutes: float = math.inf
    max_km: float = math.inf
    max_trips: int = 1
    returns: bool = True
    network: int = 0
    timetable: int = 0  # which of a visit's hours hold: 02:00 is tomorrow to a night shift, and today to others


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """The best plan serves the most visits of each priority in turn, then is best by ``objective``, then cheapest."""

    networks: tuple[Network, ...]  # over the same places
    vehicles: tuple[VehicleType, ...]
    visits: tuple[Visit, ...]
    objective: Literal["cost", "satisfaction"] = "cost"
    cabin_of_each_class: bool = False

    def __post_init__(self) -> None:
        if len(self.visits) > MOST_VISITS:
            raise ValueError(f"A day may have {MOST_VISITS:,} stops; this one has {len(self.visits):,}.")
        shapes = {(len(visit.load), len(visit.cold)) for visit in self.visits}
        if len(shapes | {(len(vehicle.capacity), len(vehicle.compartments)) for vehicle in self.vehicles}) > 1:
            raise ValueError("All visits and vehicles must have the same load dimensions and temperature classes.")


@dataclass(frozen=True, slots=True)
class Route:
    """One vehicle's day: indices of visits, with RELOAD between trips."""

    vehicle: int  # its type
    visits: tuple[int, ...]

    @property
    def trips(self) -> list[list[int]]:
        trips: list[list[int]] = [[]]
        for visit in self.visits:
            if visit == RELOAD:
                trips.append([])
            else:
                trips[-1].append(visit)
        return [trip for trip in trips if trip]
