"""A day's routing problem and its routes. Distances are km, times are minutes from midnight, and loads are exact."""

import math
from dataclasses import dataclass, fields
from decimal import Decimal
from typing import Literal

from solvers.routing.network import Network

Amount = Decimal | int

MOST_VISITS = 12_000
RELOAD = -1  # among a route's visits: back to the depot, and out on a new trip


@dataclass(frozen=True, slots=True, kw_only=True)
class Hours:
    """The times that bear on a visit, in minutes from midnight.

    ``opens``, ``closes``: the time window in which service starts, inclusive.
    ``ready``: the release time, before which its trip does not leave.
    ``satisfied_until``, ``dissatisfied_from``: between them satisfaction falls from 1 to 0.
    """

    opens: float = 0.0
    closes: float = math.inf
    ready: float = 0.0
    satisfied_until: float = math.inf
    dissatisfied_from: float = math.inf


@dataclass(frozen=True, slots=True, kw_only=True)
class Visit:
    """Goods to be left at a place in one call.

    ``place``: its number in the networks.
    ``load``: the amount in each dimension of the vehicles' capacity.
    ``cold``: the volume in each temperature class.
    ``service``: the minutes spent there.
    ``hours``: one for each timetable.
    ``priority``: the higher, the sooner it gets a place.
    ``allowed``: the indices of the vehicle types that may call; None admits all.
    ``cluster``: its group, for the cold-chain algorithms.
    """

    place: int
    load: tuple[Amount, ...] = ()
    cold: tuple[Amount, ...] = ()
    service: float = 0.0
    hours: tuple[Hours, ...] = (Hours(),)
    priority: int = 0
    allowed: frozenset[int] | None = None
    cluster: int = 0


@dataclass(frozen=True, slots=True, kw_only=True)
class VehicleType:
    """Vehicles that are alike. Times are minutes from midnight, and rates are in any one currency.

    ``count``, ``depot``: how many there are, and the place that they leave from.
    ``capacity``: for a trip, in each dimension of load; None is no limit.
    ``compartments``: the fixed volume for each temperature class.
    ``cabins``, ``cabin_volume``: boxes that each take one class a trip, and the volume of one.
    ``per_day``, ``per_trip``, ``per_km``, ``per_hour``: rates. Hours run from the first departure to the last return.
    ``starts``, ``ends``: the earliest departure, and the latest end of its day.
    ``usual_start``: it leaves before this only as far as a closing time needs.
    ``depot_closes``: no departure or return is later.
    ``reload``: the minutes at the depot between trips.
    ``max_minutes``, ``max_km``, ``max_trips``: limits on its whole day.
    ``returns``: whether its last trip ends at the depot.
    ``network``: the index of the network that it drives on.
    ``timetable``: which of a visit's hours hold: 02:00 is tomorrow to a night shift, and today to others.
    """

    count: int = 1
    depot: int = 0
    capacity: tuple[Amount | None, ...] = ()
    compartments: tuple[Amount, ...] = ()
    cabins: int = 0
    cabin_volume: Amount = 0
    per_day: float = 0.0
    per_trip: float = 0.0
    per_km: float = 0.0
    per_hour: float = 0.0
    starts: float = 0.0
    usual_start: float = 0.0
    ends: float = math.inf
    depot_closes: float = math.inf
    reload: float = 0.0
    max_minutes: float = math.inf
    max_km: float = math.inf
    max_trips: int = 1
    returns: bool = True
    network: int = 0
    timetable: int = 0


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """The best plan serves the most visits of each priority in turn, then is best by ``objective``, then cheapest.

    ``networks``: one or more, over the same places.
    ``vehicles``, ``visits``: routes and reports refer to these by index.
    ``cabin_of_each_class``: whether a vehicle with cabins keeps one for each class that has no compartment (equation 28
        of Lu and Wang 2018).
    """

    networks: tuple[Network, ...]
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

    def sets(self, name: str) -> bool:
        """Whether a field of that name differs from its default: here, in a visit or its hours, or in a vehicle."""
        hours = [each for visit in self.visits for each in visit.hours]
        groups = ([self], self.visits, hours, [vehicle for vehicle in self.vehicles if vehicle.count])
        found = ((group, field) for group in groups if group for field in fields(group[0]) if field.name == name)
        return any(getattr(each, name) != field.default for group, field in found for each in group)


@dataclass(frozen=True, slots=True)
class Route:
    """One vehicle's day: ``vehicle`` is the index of its type, and ``visits`` are indices with RELOAD between trips."""

    vehicle: int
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
