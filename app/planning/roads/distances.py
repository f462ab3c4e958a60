"""The distance and duration matrix of a project's places, in km and minutes, and where each figure comes from."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from app.planning.roads.geography import network_of
from app.planning.roads.road_service import Roads, survey
from app.planning.roads.road_source import MOST_PLACES
from app.records import display
from app.records.dataset import Dataset
from app.records.delivery import Depot, Place, Store, Vehicle
from app.records.faults import Fault, InputError
from app.records.record import fold
from solvers.arrays import Array

Source = Literal["typed", "roads", "straight_line"] | None

SOURCES: tuple[Source, ...] = (None, "typed", "roads", "straight_line")


@dataclass(frozen=True, eq=False)
class DistanceTable:
    """Depots first. Minutes are the usual ones, before any allowance for uncertain traffic."""

    names: tuple[str, ...]
    vehicle: str | None
    km: Array  # infinite where there is no way
    minutes: Array
    sources: Array  # indices of SOURCES
    gaps_m: Array  # from each place to its road; infinite off the map, NaN with no position or no roads
    warnings: tuple[str, ...]

    def is_by_road(self, origin: int, destination: int) -> bool:
        """Whether the roads decide a leg for which nothing is typed."""
        return not np.isnan(self.gaps_m[origin] + self.gaps_m[destination])


def distance_table(data: Dataset, roads: Roads | None, vehicle_name: str | None = None) -> DistanceTable:
    """For the vehicle of that name, by default the first. Legs are typed, else by road, else straight."""
    places: list[Place] = [*data[Depot], *data[Store]]
    if not places:
        raise InputError(Fault("There are no places. Add a depot and some stores.", Store.table))
    if len(places) > MOST_PLACES:
        raise InputError(
            f"A table of distances may have {display.exact(MOST_PLACES)} places; here are {display.exact(len(places))}."
        )
    vehicles = [each for each in data[Vehicle] if vehicle_name is None or fold(each.name) == fold(vehicle_name)][:1]
    if vehicle_name is not None and not vehicles:
        known = ", ".join(each.name for each in data[Vehicle][:20]) or "none"
        raise InputError(Fault(f"There is no such vehicle. There are: {known}.", Vehicle.table, value=vehicle_name))
    network, everywhere = network_of(data, places), np.arange(len(places))
    sources = np.full((len(places), len(places)), SOURCES.index("straight_line"), np.int8)
    gaps: Array = np.full(len(places), np.nan)
    warnings: tuple[str, ...] = ()
    if roads:
        found = survey(roads, network, places, vehicles)
        network, gaps, warnings = found.networks[0], found.gaps_m[0], found.warnings()
        sources[np.ix_(~np.isnan(gaps), ~np.isnan(gaps))] = SOURCES.index("roads")
    km, minutes = network.legs(everywhere[:, None], everywhere)
    sources[tuple(network.known[:, :2].T.astype(np.int64))] = SOURCES.index("typed")
    sources[np.isinf(km)] = SOURCES.index(None)
    names = tuple(place.name for place in places)
    cut_off = [names[at] for at in np.flatnonzero((np.isinf(km[0]) | np.isinf(km[:, 0])) & np.isfinite(gaps))]
    if cut_off and np.isfinite(gaps[0]):
        warnings += (f"There is no way by road between {names[0]} and {display.some_of(cut_off, 10)}.",)
    vehicle = vehicles[0].name if vehicles else None
    return DistanceTable(names, vehicle, km, minutes / network.time_factor, sources, gaps, warnings)
