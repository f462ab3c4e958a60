"""Road routing for a project: each vehicle's matrix of km and minutes, and the geometry of each leg."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np

from app.planning.roads import road_source
from app.planning.roads.geography import network_of
from app.planning.roads.road_loading import compile_kernels, load_extract
from app.planning.roads.road_network import RoadNetwork
from app.planning.roads.road_source import MOST_PLACES, blamed_on, is_server, name_of
from app.records import display
from app.records.dataset import Dataset
from app.records.delivery import Depot, Place, Store, Vehicle
from app.records.faults import Fault, InputError
from app.records.results.plan import Course, Plan, Trip
from solvers.arrays import Array, Floats
from solvers.roads.basics import FARTHEST_ROAD_M, Drive, Pulse, Router, Size, quiet
from solvers.roads.clipping.region import Clip
from solvers.roads.extract import Extract
from solvers.routing.network import Network

FAR_FROM_A_ROAD_M = 200

_MOST_WARNINGS = 20
_MOST_STREETS = 6
_PLACES_TRIED = 100
_MOST_TABLE_CELLS = 4 * MOST_PLACES**2


class Roads:
    """``source`` is an extract's path or a server's address. Raises InputError.

    With ``apart``, reading is left to another process. A large extract is clipped to the ``places``.
    """

    def __init__(self, source: str, pulse: Pulse = quiet, *, apart: bool = False, places: Sequence[Place] = ()) -> None:
        self.source, self.pulse = source, pulse
        self.extract: Extract | None = None
        self.clip: Clip | None = None
        self.warnings: list[str] = []
        self._folder: Path | None = None
        self._keys: dict[Size, Hashable] = {}
        self._routers: dict[Hashable, Router] = {}
        if not is_server(source):
            self.extract, self._folder, self.clip, has_moved = load_extract(source, pulse, apart=apart, places=places)
            if has_moved:
                self.warnings.append(f"{source} is no longer there. Its roads as last read are used.")

    def router(self, vehicle: Vehicle | None) -> Router:
        """Vehicles for which the same roads are open share one."""
        size = Size()
        if vehicle:
            tonnes = float(vehicle.gross_weight_kg or 0) / 1000
            size = Size(float(vehicle.height_m or 0), tonnes, float(vehicle.width_m or 0))
        if self.extract is None:
            from solvers.roads.osrm import OsrmRouter

            if any(size) and not self.warnings:
                self.warnings.append(
                    "The server's own profile decides the roads: widths, heights and weights are not sent."
                )
            with blamed_on(self.source):
                return self._routers.setdefault(None, OsrmRouter(self.source))
        if size not in self._keys:
            compile_kernels(self.pulse)
            from solvers.roads.graph import permits_of
            from solvers.roads.offline import OfflineRouter

            permits = permits_of(self.extract, size)
            if permits not in self._routers:
                self._routers[permits] = OfflineRouter(self.extract, permits, self._folder, self.pulse)
            self._keys[size] = permits
        return self._routers[self._keys[size]]


def project_roads(
    setting: str | None, beside: Path | None, pulse: Pulse = quiet, *, apart: bool = False, places: Sequence[Place] = ()
) -> Roads | None:
    """The roads that the settings name, if any. Another computer is contacted only once the user has approved it.

    ``beside`` is the project's folder, where a relative path starts. ``apart`` and ``places`` are as for ``Roads``.
    """
    if not setting:
        return None
    if road_source.needs_approval(setting):
        cause = "Nothing was sent to this address. To use it from now on, give it once with --roads."
        raise InputError(Fault(cause, "settings", column="roads", value=setting))
    return Roads(road_source.located(setting, beside), pulse, apart=apart, places=places)


@dataclass(frozen=True, eq=False)
class Survey:
    """What the roads say of some places, for some vehicles."""

    roads: Roads
    places: Sequence[Place]
    positions: Floats  # NaN for a place with none
    networks: tuple[RoadNetwork, ...]
    routers: tuple[Router, ...]  # one for each network
    gaps_m: Floats  # from each place to its road in each network; infinite off the map, NaN with no position
    network_of: dict[str, int]  # by vehicle name

    def off_the_map(self) -> set[str]:
        """The names of the places that have no usable road near them, for any of the vehicles."""
        return {self.places[at].name for at in np.flatnonzero(np.isinf(self.gaps_m).all(axis=0)).tolist()}

    def warnings(self) -> tuple[str, ...]:
        found = list(self._about_places())
        if (more := len(found) - _MOST_WARNINGS) > 1:
            found[_MOST_WARNINGS:] = [f"{display.count(more, 'more place')} are far from a road or off the map."]
        return (*self.roads.warnings, *found)

    def _about_places(self) -> Iterator[str]:
        lost, reach = self.off_the_map(), f"{FARTHEST_ROAD_M / 1000:g} km"
        for place, gaps in zip(self.places, self.gaps_m.T, strict=True):
            if place.name in lost:
                yield f"{place.name} is off the map: no road that can be used is within {reach}. Check its position."
            elif (gap := gaps.max(initial=0, where=np.isfinite(gaps))) > FAR_FROM_A_ROAD_M:
                whose = "that can be used"
                if gaps.min() < gap - 1:
                    whose = f"open to {next(name for name, at in self.network_of.items() if gaps[at] == gap)}"
                yield (
                    f"{place.name} is {display.fixed(gap, 0)} m from the nearest road {whose}. "
                    f"Distances are to that road."
                )

    def with_courses(self, plan: Plan) -> Plan:
        """The plan with the course of each leg. If they cannot be had, it is kept as it is, with a warning."""
        index = {place.name: number for number, place in enumerate(self.places)}
        placed = np.flatnonzero(~np.isnan(self.positions[:, 0]))
        among_placed = {place: number for number, place in enumerate(placed.tolist())}

        def legs(trip: Trip) -> list[tuple[int, int, int]]:
            return [(self.network_of[trip.vehicle], index[a], index[b]) for a, b in pairwise(trip.places)]

        drives: dict[tuple[int, int, int], Drive | None] = {}
        wanted = [leg for trip in plan.trips for leg in legs(trip) if among_placed.keys() >= set(leg[1:])]
        wanted.sort(key=lambda leg: leg[0])  # still in the order driven, so that a server is asked once for a trip
        try:
            for network, group in groupby(wanted, key=lambda leg: leg[0]):
                own = [
                    leg for leg in group if leg[1] != leg[2] and np.isfinite(self.gaps_m[network, list(leg[1:])]).all()
                ]
                pairs = [(among_placed[a], among_placed[b]) for _, a, b in own]
                # The user who stops a search wants its plan whole. Only a server is not worth waiting for.
                pulse = quiet if self.roads.extract else _once_stalled(self.roads.pulse)
                with blamed_on(self.roads.source):
                    drives.update(
                        zip(own, self.routers[network].drives(self.positions[placed], pairs, pulse), strict=True)
                    )
        except InputError as error:
            return replace(plan, warnings=(*plan.warnings, f"The routes are drawn as straight lines. {error}"))
        typed = {(int(a), int(b)) for a, b in self.networks[0].known[:, :2].tolist()}
        trips = (
            replace(trip, courses=tuple(_course(drives.get(leg), leg[1:] in typed) for leg in legs(trip)))
            for trip in plan.trips
        )
        return replace(plan, trips=tuple(trips), roads=name_of(self.roads.source))


def survey(roads: Roads, plain: Network, places: Sequence[Place], vehicles: Sequence[Vehicle]) -> Survey:
    """Lay the roads under a network of typed distances. With no vehicles, they are those of a van."""
    if len(places) > MOST_PLACES:
        raise InputError(
            f"With roads there may be {display.exact(MOST_PLACES)} places at a time; "
            f"here are {display.exact(len(places))}."
        )
    positions = np.full((len(places), 2), np.nan) if plain.degrees is None else plain.degrees
    placed = np.flatnonzero(~np.isnan(positions[:, 0]))
    if roads.clip and (outside := roads.clip.misses([(north, east) for north, east in positions[placed].tolist()])):
        cause = f"{places[placed[outside[0]]].name} is outside the part of the map that was kept. Calculate again."
        raise InputError(Fault(cause, roads.source))
    router_of = {vehicle.name: roads.router(vehicle) for vehicle in vehicles} or {"": roads.router(None)}
    routers = tuple(dict.fromkeys(router_of.values()))
    if len(routers) * len(places) ** 2 > _MOST_TABLE_CELLS:
        raise InputError(
            f"{len(routers)} sizes of vehicle are too many for {display.exact(len(places))} places. Give fewer sizes."
        )
    networks, gaps = [], np.full((len(routers), len(places)), np.nan)
    for number, router in enumerate(routers):
        with blamed_on(roads.source):
            by_road = router.table(positions[placed], roads.pulse)
        gaps[number, placed] = by_road.gaps_m
        networks.append(_merged(plain, placed, by_road.km, by_road.minutes))
    if len(placed) and np.isinf(gaps[:, placed]).all():
        raise other_region(roads.source, roads.extract)
    if not len(placed):
        roads.warnings.append("No place has a latitude and a longitude, so the roads are not used.")
    by_vehicle = {name: routers.index(router) for name, router in router_of.items()}
    return Survey(roads, places, positions, tuple(networks), routers, gaps, by_vehicle)


def try_out(roads: Roads, data: Dataset) -> tuple[str, ...]:
    """Prepare the roads for every vehicle, and see that they fit the project. Returns warnings; raises InputError."""
    places: list[Place] = [place for place in (*data[Depot], *data[Store]) if place.latitude is not None]
    if roads.extract:
        for vehicle in data[Vehicle] or [None]:
            roads.router(vehicle)
        near = [one for one in places if roads.extract.covers((float(one.latitude or 0), float(one.longitude or 0)))]
        places = near or places
    if places:
        sample = places[:: len(places) // _PLACES_TRIED + 1]
        return survey(roads, network_of(data, sample), sample, data[Vehicle][:1]).warnings()
    if roads.extract is None:
        with blamed_on(roads.source):
            roads.router(None).table(np.zeros((1, 2)), roads.pulse)  # only to hear it answer
    return ()


def other_region(source: str, extract: Extract | None) -> InputError:
    """The error for a map that has none of the project's places."""
    span = "" if extract is None else " It covers latitudes {0:.2f} to {2:.2f} and longitudes {1:.2f} to {3:.2f}."
    cause = "None of your places is near a usable road of this map, which seems to be of another region."
    return InputError(Fault(cause + (span.format(*extract.bounds) if extract else ""), source))


def _merged(plain: Network, placed: Array, road_km: Floats, road_minutes: Floats) -> RoadNetwork:
    km, minutes = road_km, road_minutes
    if len(placed) < plain.size:
        everywhere = np.arange(plain.size)
        km, minutes = replace(plain, time_factor=1, degrees=None).legs(everywhere[:, None], everywhere)
        km[np.ix_(placed, placed)], minutes[np.ix_(placed, placed)] = road_km, road_minutes
    a, b = plain.known[:, :2].T.astype(np.int64)
    km[a, b], minutes[a, b] = replace(plain, time_factor=1).legs(a, b)
    np.fill_diagonal(km, 0)
    np.fill_diagonal(minutes, 0)
    return RoadNetwork(**{field.name: getattr(plain, field.name) for field in fields(plain)}, km=km, minutes=minutes)


def _once_stalled(pulse: Pulse) -> Pulse:
    """Heed a request to stop only after the server has kept us waiting for a few seconds in all."""
    waits = iter(range(60))
    return lambda doing: pulse(doing) if next(waits, None) is None else None


def _course(drive: Drive | None, is_typed: bool) -> Course:
    if drive is None:
        return Course(is_typed=is_typed)
    line = tuple((latitude, longitude) for latitude, longitude in drive.line.round(6).tolist())
    return Course(line=line, streets=main_streets(drive.streets), is_typed=is_typed)


def main_streets(stretches: Sequence[tuple[str, float]]) -> tuple[str, ...]:
    """The longest few in the order driven, and the last, on which the store is.

    ``stretches`` are the route's names and metres.
    """
    named = (stretch for stretch in stretches if stretch[0] and stretch[1] >= 1)
    runs = [(name, sum(metres for _, metres in run)) for name, run in groupby(named, key=lambda stretch: stretch[0])]
    least = 0.02 * sum(metres for _, metres in runs)
    longest = sorted((at for at, run in enumerate(runs[:-1]) if run[1] >= least), key=lambda at: -runs[at][1])
    kept = [runs[at][0] for at in sorted(longest[: _MOST_STREETS - 1])] + [name for name, _ in runs[-1:]]
    return tuple(name for name, _ in groupby(kept))
