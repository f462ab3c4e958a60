"""A day's routing problem and its routes. Distances are km, times are minutes from midnight, and loads are exact."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from typing import Literal

from solvers.routing.network import Network

Amount = Decimal | int
Window = tuple[float, float]  # from one minute to another
Quantities = tuple[Amount, ...]  # how much of each of a visit's lines
VehicleId = tuple[int, int]  # the index of a type, and the number of one of its vehicles, from 1; or 0 for any of them

MOST_VISITS = 12_000
RELOAD = -1  # among a route's visits: back to the depot, and out on a new trip


@dataclass(frozen=True, slots=True, kw_only=True)
class Hours:
    """The times that bear on a visit, in minutes from midnight.

    ``opens``, ``closes``: the time window in which service starts, inclusive.
    ``closed``: spells between those two, in order, strictly within which it may not start. A vehicle waits them out.
    ``ready``: the release time, before which its trip does not leave.
    ``satisfied_until``, ``dissatisfied_from``: between them satisfaction falls from 1 to 0.
    """

    opens: float = 0.0
    closes: float = math.inf
    ready: float = 0.0
    satisfied_until: float = math.inf
    dissatisfied_from: float = math.inf
    closed: tuple[Window, ...] = ()

    @property
    def windows(self) -> list[Window]:
        """The time windows, in order."""
        edges = [self.opens, *(edge for spell in self.closed for edge in spell), self.closes]
        return list(zip(edges[::2], edges[1::2], strict=True))

    @property
    def is_shut(self) -> bool:
        """Whether it has no window at all."""
        return self.closes == -math.inf

    def open_in(self, windows: Iterable[Window]) -> "Hours":
        """These hours with other time ``windows``, which may overlap and come in any order. With none it is shut."""
        edges: list[float] = []
        for opens, closes in sorted(each for each in windows if each[0] <= each[1]):
            if edges and opens <= edges[-1]:
                edges[-1] = max(edges[-1], closes)
            else:
                edges += [opens, closes]
        opens, *inner, closes = edges or [0.0, -math.inf]
        return replace(self, opens=opens, closes=closes, closed=tuple(zip(inner[::2], inner[1::2], strict=True)))


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    """An order line of a visit that may be split. Its figures are for the whole line, and a part has its share of them.

    ``quantity``: it is divided in whole units, and a fraction that is over is one more piece.
    ``load``, ``cold``, ``collect``: as a visit's; () is none.
    ``service``: those of the visit's minutes that go with these goods. The rest are spent at every call.
    """

    quantity: Amount
    load: tuple[Amount, ...] = ()
    cold: tuple[Amount, ...] = ()
    collect: tuple[Amount, ...] = ()
    service: float = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Visit:
    """Goods to be left or collected at a place, in one call unless it is split.

    ``place``: its number in the networks.
    ``load``: the amount in each dimension of the vehicles' capacity.
    ``cold``: the volume in each temperature class.
    ``service``: the minutes spent there.
    ``hours``: one for each timetable.
    ``priority``: the higher, the sooner it gets a place.
    ``allowed``: the indices of the vehicle types that may call; None admits all.
    ``cluster``: its group, for the cold-chain algorithms.
    ``collect``: what is taken on once ``load`` is off, in the same dimensions; () is none. It rides to the trip's end.
    ``courier``: the price at which it can be handed over, and so served without a call; None if it cannot.
    ``usual``: the vehicle that it should go on. A call by another counts the problem's ``change_cost``.
    ``previous``: the vehicle that had it before, and keeps it where that costs nothing.
    ``lines``: what its load, cold and collect add up from. Without them it is never split.
    """

    place: int
    load: tuple[Amount, ...] = ()
    cold: tuple[Amount, ...] = ()
    service: float = 0.0
    hours: tuple[Hours, ...] = (Hours(),)
    priority: int = 0
    allowed: frozenset[int] | None = None
    cluster: int = 0
    collect: tuple[Amount, ...] = ()
    courier: float | None = None
    usual: VehicleId | None = None
    previous: VehicleId | None = None
    lines: tuple[Line, ...] = ()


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
    ``end_depot``: where its last trip ends, if it ``returns`` to another place. Only ``ends`` limits when.
    ``max_stops``: the most calls in its whole day.
    ``overtime_after``, ``per_overtime_hour``: the minutes beyond which each hour costs this on top of ``per_hour``.
    ``break_minutes``: the length of its one break, taken on the road or while waiting. It is of one of two kinds:
    ``break_from``, ``break_to``: it starts between these, and none is due on a day that starts at or after the first
        or ends by the second; or
    ``break_after``: the most minutes before it and after it, and none is due on a day no longer than that.
    ``numbers``: those of its vehicles, as a VehicleId has them; by default 1 to ``count``.
    ``stands_for``: the type as which a VehicleId knows it, if it is a vehicle set apart from that type.
    ``began``: for a day under way, its first departure, from which overtime and the break count. The vehicle is then
        back at its depot ``reload`` before ``starts``, and its hours are paid from that moment.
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
    end_depot: int | None = None
    max_stops: float = math.inf
    overtime_after: float = math.inf
    per_overtime_hour: float = 0.0
    break_minutes: float = 0.0
    break_from: float = 0.0
    break_to: float = math.inf
    break_after: float = math.inf
    numbers: tuple[int, ...] = ()
    stands_for: int | None = None
    began: float | None = None

    def __post_init__(self) -> None:
        if math.isfinite(self.break_to) and math.isfinite(self.break_after):
            raise ValueError("A break starts between two times or after some hours of work, not both.")
        if self.break_to < self.break_from:
            raise ValueError("A break's latest start must not be before its earliest.")
        if self.numbers and len(set(self.numbers)) < self.count:
            raise ValueError("There must be a number for each vehicle of a type.")

    @property
    def has_break(self) -> bool:
        """Whether some day of its could have a break due."""
        return self.break_minutes > 0 and math.isfinite(min(self.break_to, self.break_after))

    @property
    def own_numbers(self) -> Sequence[int]:
        """The number of each of its vehicles."""
        return self.numbers[: self.count] or range(1, self.count + 1)

    @property
    def comes_home(self) -> bool:
        """Whether its day ends at its own depot."""
        return self.returns and self.end_depot in (None, self.depot)

    def pay(self, minutes: float) -> float:
        """What a day of this length costs by the hour, with overtime."""
        return (minutes * self.per_hour + max(minutes - self.overtime_after, 0.0) * self.per_overtime_hour) / 60


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """The best plan serves the most visits of each priority in turn, then is best by ``objective``, then cheapest.

    ``networks``: one or more, over the same places.
    ``vehicles``, ``visits``: routes and reports refer to these by index.
    ``cabin_of_each_class``: whether a vehicle with cabins keeps one for each class that has no compartment (equation 28
        of Lu and Wang 2018).
    ``deliveries_first``: whether a trip makes all its deliveries before any collection, and never only collects.
    ``split``: which visits with lines may be divided among trips: none, those that no one vehicle able to call there
        holds, or any.
    ``split_cost``, ``change_cost``: preferences, which count toward "cheapest" but are not money: for each call at a
        visit after its first, and for each call by another vehicle than its usual one.
    ``balance_allowance``: a share. Of the plans that cost at most so much more than the cheapest, the best is the one
        whose longest day is shortest. None seeks no balance.
    """

    networks: tuple[Network, ...]
    vehicles: tuple[VehicleType, ...]
    visits: tuple[Visit, ...]
    objective: Literal["cost", "satisfaction"] = "cost"
    cabin_of_each_class: bool = False
    deliveries_first: bool = False
    split: Literal["never", "if_too_large", "when_cheaper"] = "never"
    split_cost: float = 0.0
    change_cost: float = 0.0
    balance_allowance: float | None = None

    def __post_init__(self) -> None:
        if len(self.visits) > MOST_VISITS:
            raise ValueError(f"A day may have {MOST_VISITS:,} stops; this one has {len(self.visits):,}.")
        shapes = {(len(visit.load), len(visit.cold)) for visit in self.visits}
        shapes |= {(len(visit.collect), len(visit.cold)) for visit in self.visits if visit.collect}
        if len(shapes | {(len(vehicle.capacity), len(vehicle.compartments)) for vehicle in self.vehicles}) > 1:
            raise ValueError("All visits and vehicles must have the same load dimensions and temperature classes.")

    @property
    def has_shortcuts(self) -> bool:
        """Whether the way to a visit through others may be shorter than the direct one, or the only one."""
        return self.deliveries_first or any(len(network.known) for network in self.networks)

    def is_vehicle(self, wanted: VehicleId, vehicle: int, number: int) -> bool:
        """Whether the vehicle of that type and number is the ``wanted`` one, or one of them."""
        origin = self.vehicles[vehicle].stands_for
        return wanted[0] == (vehicle if origin is None else origin) and wanted[1] in (0, number)

    def sets(self, name: str) -> bool:
        """Whether a field of that name differs from its default: here, in a visit or its hours, or in a vehicle."""
        hours = [each for visit in self.visits for each in visit.hours]
        groups = ([self], self.visits, hours, [vehicle for vehicle in self.vehicles if vehicle.count])
        found = ((group, field) for group in groups if group for field in fields(group[0]) if field.name == name)
        return any(getattr(each, name) != field.default for group, field in found for each in group)


@dataclass(frozen=True, slots=True)
class Route:
    """One vehicle's day: ``vehicle`` is the index of its type, and ``visits`` are indices with RELOAD between trips.

    ``quantities``: for each entry of ``visits``, what that call carries of each line, or None for all. () if no call
        is a part.
    ``number``: which vehicle of the type it is. ``solve`` leaves it 0 unless a visit has a usual or previous vehicle.
    """

    vehicle: int
    visits: tuple[int, ...]
    quantities: tuple[Quantities | None, ...] = ()
    number: int = 0

    @classmethod
    def of(cls, vehicle: int, trips: Iterable[Iterable[tuple[int, Quantities | None]]], number: int = 0) -> "Route":
        """From ``trips`` as ``calls`` gives them. Empty ones are passed over."""
        calls = [call for trip in map(list, trips) if trip for call in ((RELOAD, None), *trip)][1:]
        parts = tuple(part for _, part in calls)
        is_split = any(part is not None for part in parts)
        return cls(vehicle, tuple(visit for visit, _ in calls), parts if is_split else (), number)

    @property
    def calls(self) -> list[list[tuple[int, Quantities | None]]]:
        """For each trip, each call's visit and quantities."""
        trips: list[list[tuple[int, Quantities | None]]] = [[]]
        for call in zip(self.visits, self.quantities or [None] * len(self.visits), strict=True):
            if call[0] == RELOAD:
                trips.append([])
            else:
                trips[-1].append(call)
        return [trip for trip in trips if trip]

    @property
    def trips(self) -> list[list[int]]:
        trips: list[list[int]] = [[]]
        for visit in self.visits:
            if visit == RELOAD:
                trips.append([])
            else:
                trips[-1].append(visit)
        return [trip for trip in trips if trip]
