"""Which part of an extract is kept: everything near the places, and main roads far around them.

It is decided for the cells of a grid over the earth. Distances are in km, along chords.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.arrays import Array, Ints
from solvers.roads.basics import RoadError, to_ecef

NOTHING, MAIN_ROADS, EVERYTHING = 0, 1, 2
REACHES_KM = (60, 50, 40, 30, 25, 20, 15, 12, 10, 8, 6, 5)  # the widest that fits is taken
ENOUGH_NODES, MOST_NODES = 4_000_000, 11_000_000  # only the least reach may take more than enough: as much as 100 MB
_MAIN_NODE_WEIGHT = 3  # most nodes are corners of buildings, and cost less to read and to search than those of roads

_CELLS_A_DEGREE = 32
_ROWS, _COLUMNS = 180 * _CELLS_A_DEGREE, 360 * _CELLS_A_DEGREE
CELLS = _ROWS * _COLUMNS
_CORNER_KM = 2.5  # from the middle of a cell, at most
_DETOUR_KM = 60  # a route may lead this far from every place, and as far again as the places are apart

Position = tuple[float, float]


class Clip(NamedTuple):
    """What was kept: everything within ``reach_km`` of the ``centres``, which are latitudes and longitudes."""

    centres: list[Position]
    reach_km: int

    def misses(self, positions: Sequence[Position]) -> list[int]:
        """The numbers of the positions that are outside, or in the outer half, where streets around them may be."""
        known = set(self.centres)
        new = [at for at, position in enumerate(positions) if position not in known]
        gaps = _gaps_km(np.array(self.centres), np.array([positions[at] for at in new])) if new else ()
        return [at for at, gap in zip(new, gaps, strict=True) if gap > self.reach_km / 2]


def cells_of(latitudes: Array, longitudes: Array) -> Ints:
    """Positions that are not on the earth count as on its edge."""
    rows = np.clip((latitudes + 90) * _CELLS_A_DEGREE, 0, _ROWS - 1).astype(np.int64)
    return np.asarray(rows * _COLUMNS + np.clip((longitudes + 180) * _CELLS_A_DEGREE, 0, _COLUMNS - 1).astype(np.int64))


def choose_region(centres: Sequence[Position], nodes: Array, main_nodes: Array) -> tuple[Clip, Array]:
    """The clip, and what to keep of each cell. ``nodes`` counts each cell's, and ``main_nodes`` those on main roads."""
    cells, places = np.flatnonzero(nodes), np.array(centres)
    middles = (np.column_stack(np.divmod(cells, _COLUMNS)) + 0.5) / _CELLS_A_DEGREE - (90, 180)
    if not len(cells) or not (on_the_map := _gaps_km(middles, places) <= REACHES_KM[-1] + _CORNER_KM).any():
        raise RoadError("None of your places is on this map, which seems to be of another region.")
    places = places[on_the_map]  # a mistyped position must not draw in the whole country
    gaps = _gaps_km(places, middles) - _CORNER_KM
    is_around = gaps <= _DETOUR_KM + np.linalg.norm(np.ptp(to_ecef(places), axis=0)) / 1000
    for reach in REACHES_KM:
        near, far = cells[gaps <= reach], cells[is_around & (gaps > reach)]
        room = MOST_NODES if reach == REACHES_KM[-1] else ENOUGH_NODES
        if nodes[near].sum() + _MAIN_NODE_WEIGHT * main_nodes[far].sum() <= room:
            kept = np.zeros(CELLS, np.uint8)
            kept[near], kept[far] = EVERYTHING, MAIN_ROADS
            return Clip(list(centres), reach), kept
    raise RoadError("Your places cover more of this map than Kunang can hold. Use an OSRM server for them.")


def _gaps_km(targets: Array, positions: Array) -> Array:
    """From each position to the nearest target."""
    from scipy.spatial import KDTree  # slow to import, and not needed while no place is new

    return np.asarray(KDTree(to_ecef(targets)).query(to_ecef(positions))[0] / 1000)
