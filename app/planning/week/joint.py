"""Chooses each order's day by solving the period as one routing problem, in which every day's fleet is its own.

Orders that may wait are then visits that several of those fleets may serve (a site-dependent VRP), so the one engine
picks days and routes together. It cannot know that two visits to a store on a day are one stop. So a store's orders are
either consolidated beforehand, by greedy interval stabbing, or left apart as a relaxation.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from app.planning.delivery.consignments import consignments_of
from app.planning.delivery.routing_day import RoutingDay, routing_day
from app.planning.week.parcels import Parcel
from app.records import display
from app.records.dataset import Dataset
from app.records.delivery import Product, Vehicle
from app.records.faults import Fault, InputError
from app.records.loads import DIMENSIONS, Capacity, Load, load_of
from solvers.routing import Network, Problem, Route, VehicleType, Visit
from solvers.routing.problem import MOST_VISITS

if TYPE_CHECKING:
    from app.planning.roads.road_service import Roads

Outline = list[tuple[str, list[list[str]]]]  # of a day's routes: each vehicle's name, and its trips' stores


@dataclass(slots=True)
class Group:
    """Some ``parcels`` of one store, by index, that go together on one of these ``days``."""

    parcels: list[int]
    days: set[dt.date]
    load: Load


class Choice(NamedTuple):
    """For each parcel its day, and for each day its routes."""

    days: tuple[dt.date, ...]
    routes: Mapping[dt.date, Outline]


def groups_of(data: Dataset, parcels: Sequence[Parcel], *, consolidate: bool) -> list[Group]:
    """What must go on one day is a group. With ``consolidate`` the rest joins in, as far as a vehicle holds it."""
    products: dict[str | None, Product] = {product.name: product for product in data[Product]}
    rooms = [Capacity(*(getattr(each, name) for name in DIMENSIONS)) for each in data[Vehicle] if not each.archived]
    by_store: dict[str, list[Group]] = defaultdict(list)
    for at in sorted(range(len(parcels)), key=lambda at: (len(parcels[at].days) > 1, parcels[at].days[::-1])):
        parcel, others = parcels[at], by_store[parcels[at].store]
        load = sum((load_of(x, products.get(x.product)) for x in parcel.lines if x.kind == "delivery"), Load())
        new, is_fixed = Group([at], set(parcel.days), load), len(parcel.days) == 1
        meeting = [each for each in others if each.days & new.days] if consolidate or is_fixed else []
        fitting = (x for x in meeting if is_fixed or any((room.fill(x.load + load) or 0) <= 1 for room in rooms))
        if group := max(fitting, key=lambda each: len(each.days & new.days), default=None):
            group.parcels, group.days, group.load = [*group.parcels, at], group.days & new.days, group.load + load
            continue
        for each in meeting:
            _keep_apart(each, new)
        others.append(new)
    return [group for store in sorted(by_store) for group in by_store[store]]


def _keep_apart(one: Group, other: Group) -> None:
    """Each day that they have in common is left to the one with fewer, as no vehicle holds both."""
    for day in sorted(one.days & other.days):
        if len((richer := max(other, one, key=lambda each: len(each.days))).days) > 1:
            richer.days.remove(day)


class JointProblem:
    """``problem`` is that of all the ``dates`` for these ``groups``. Raises InputError if it is too large."""

    def __init__(
        self,
        data: Dataset,
        dates: Sequence[dt.date],
        parcels: Sequence[Parcel],
        groups: Sequence[Group],
        roads: "Roads | None",
    ) -> None:
        lines = [[line for at in group.parcels for line in parcels[at].lines] for group in groups]
        stops = consignments_of(data, dates[0], lines)
        self._group_of = [at for at, own in enumerate(stops) for _ in own]
        self._consignments = consignments = [each for own in stops for each in own]
        if len(consignments) > MOST_VISITS:
            many, most = display.exact(len(consignments)), display.exact(MOST_VISITS)
            raise InputError(Fault(f"These days have {many} stops, and the limit is {most}. Plan fewer.", "orders"))
        self._groups, self._size = groups, len(parcels)
        self._fleets: list[tuple[dt.date, str]] = []  # for each type of vehicle
        self._networks: dict[str, tuple[int, Network]] = {}  # by the name of a vehicle, or blank for all
        kinds: list[VehicleType] = []
        visits: list[Visit] = []
        for date in dates:
            day = routing_day(data, date, roads=roads, consignments=consignments)
            visits = visits or [replace(each, hours=(), allowed=frozenset()) for each in day.problem.visits]
            new = dict(self._kinds(day, date, len(visits[0].hours)))
            index = {own: at for at, own in enumerate(new, len(kinds))}
            kinds += new.values()
            visits = [
                replace(
                    visit,
                    hours=visit.hours + own.hours,
                    lines=visit.lines or own.lines,
                    allowed=(visit.allowed or frozenset())
                    | {
                        at
                        for each, at in index.items()
                        if date in groups[group].days and each in (own.allowed or index)
                    },
                )
                for visit, own, group in zip(visits, day.problem.visits, self._group_of, strict=True)
            ]
        self.problem: Problem = replace(
            day.problem,
            networks=tuple(dict(self._networks.values()).values()),
            vehicles=tuple(kinds),
            # Who usually goes where, and the balance, are left to each day's own plan.
            visits=tuple(replace(visit, usual=None) for visit in visits),
            split="never" if day.problem.split == "never" else "if_too_large",
            balance_allowance=None,
        )

    def choice(self, routes: Sequence[Route]) -> Choice:
        """A group that is on no route gets its first day."""
        found: dict[int, dt.date] = {}
        outlines: dict[dt.date, Outline] = defaultdict(list)
        for route in routes:
            date, vehicle = self._fleets[route.vehicle]
            outlines[date].append(
                (vehicle, [[self._consignments[at].store.name for at in trip] for trip in route.trips])
            )
            for visit in (visit for trip in route.trips for visit in trip):
                found.setdefault(self._group_of[visit], date)
        days = {
            parcel: found.get(at, min(group.days)) for at, group in enumerate(self._groups) for parcel in group.parcels
        }
        return Choice(tuple(days[parcel] for parcel in range(self._size)), outlines)

    def _kinds(self, day: RoutingDay, date: dt.date, timetables: int) -> Iterator[tuple[int, VehicleType]]:
        """Those that the day has, each by its index there. Days share their networks."""
        shared: dict[int, tuple[int, Network]] = {}
        for at, (vehicle, kind) in enumerate(zip(day.vehicles, day.problem.vehicles, strict=True)):
            if kind.count:
                name, count = vehicle.name if day.survey else "", len({each for each, _ in self._networks.values()})
                known = (
                    self._networks.get(name) or shared.get(kind.network) or (count, day.problem.networks[kind.network])
                )
                self._networks[name] = shared[kind.network] = known
                self._fleets.append((date, vehicle.name))
                yield at, replace(kind, network=known[0], timetable=timetables + kind.timetable)


def routes_from(outline: Outline, day: RoutingDay) -> list[Route]:
    """To start a day's search from. Only a store's first call counts."""
    types = {vehicle.name: at for at, vehicle in enumerate(day.vehicles)}
    visits: dict[str, list[int]] = defaultdict(list)
    for at, each in enumerate(day.consignments):
        visits[each.store.name].append(at)
    routes = (
        Route.of(types[name], [[(visits[store].pop(0), None) for store in trip if visits[store]] for trip in trips])
        for name, trips in outline
    )
    return [route for route in routes if route.visits]
