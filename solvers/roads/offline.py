"""The offline router: fastest routes on an extract by a contraction hierarchy, in km and minutes.

Places are rows of latitude and longitude in degrees, and are snapped to points part way along arcs.
"""

import contextlib
import hashlib
import zipfile
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from solvers.arrays import Array
from solvers.roads import contraction_hierarchy, rules
from solvers.roads.basics import Drive, Pulse, Table, quiet, ranges, save_arrays, to_ecef
from solvers.roads.contraction_hierarchy import Seeds, seeds_by_owner
from solvers.roads.extract import Extract
from solvers.roads.graph import LOCAL_ENTRY, Graph, Permits, arc_metres, graph_of, km_and_minutes, pack
from solvers.roads.kernels.layout import FAR, Links
from solvers.roads.snapping import Anchors, connected_arcs, snap

_FORMAT = 1  # of a saved hierarchy


class OfflineRouter:
    """A ``Router`` for one vehicle's permits. With a folder, the hierarchy is kept there for the next time."""

    def __init__(self, extract: Extract, permits: Permits, folder: Path | None = None, pulse: Pulse = quiet) -> None:
        pulse("Preparing the roads")
        self.extract, self.graph = extract, graph_of(extract, permits)
        self._connected = connected_arcs(extract, self.graph)
        self._links = _hierarchy(self.graph, folder, pulse)

    def table(self, places: Array, pulse: Pulse = quiet) -> Table:
        ends = self.ends(places)
        weights = contraction_hierarchy.table(self._links, ends.sources, ends.targets, pulse)
        origin, destination, direct = ends.direct()
        np.minimum.at(weights, (ends.anchors.place[origin], ends.anchors.place[destination]), direct)
        km, minutes = km_and_minutes(weights)
        km[weights >= FAR] = minutes[weights >= FAR] = np.inf
        return Table(km, minutes, ends.anchors.gaps_m)

    def drives(self, places: Array, pairs: Sequence[tuple[int, int]], pulse: Pulse = quiet) -> list[Drive | None]:
        """The course between each pair of rows of ``places``; None where there is no way."""
        ends, finder = self.ends(places), contraction_hierarchy.PathFinder(self._links)
        drives = []
        for a, b in pairs:
            pulse("Tracing the routes")
            stretches = ends.stretches(a, b, *finder.path(ends.sources[a], ends.targets[b]))
            drives.append(self._drive(stretches) if stretches else None)
        return drives

    def ends(self, places: Array) -> "Ends":
        """Snap the places to the roads, as sources and targets of searches."""
        return Ends(self.extract, self.graph, snap(self.extract, self.graph, self._connected, places))

    def _drive(self, stretches: Sequence[tuple[int, float, float]]) -> Drive:
        extract, lines, streets = self.extract, [], []
        for arc, start, end in stretches:
            first, last = extract.edge_points[arc >> 1]
            line = extract.positions(np.arange(first, last + 1))[:: -1 if arc & 1 else 1]
            lines.append(line if (start, end) == (0, 1) else _cut(line, start, end))
            name = extract.words.texts[extract.line_name[extract.edge_line[arc >> 1]]]
            streets.append((name, float(extract.edge_metres[arc >> 1]) * (end - start)))
        line = np.concatenate(lines)
        return Drive(line[np.append(True, np.diff(line, axis=0).any(axis=1))], streets)


class Ends:
    """Phantom nodes: how routes begin and end at places that lie part way along arcs."""

    def __init__(self, extract: Extract, graph: Graph, anchors: Anchors) -> None:
        self.anchors, self._graph = anchors, graph
        place, arc, share, gaps = anchors
        self._rest = pack(graph.seconds[arc] * (1 - share), arc_metres(extract, arc) * (1 - share))
        self._entry = LOCAL_ENTRY * (graph.access[arc] == rules.LOCAL)
        self.sources: list[Seeds] = seeds_by_owner(place, arc, self._rest + self._entry, len(gaps))
        # A route ends with a turn into the place's arc, less the part of that arc which lies beyond the place.
        turns = np.flatnonzero(np.isin(graph.arc_of[graph.heads], arc))
        turns = turns[np.argsort(graph.arc_of[graph.heads[turns]], kind="stable")]
        self._ending, at = _matches(graph.arc_of[graph.heads[turns]], arc)
        last_part = graph.weights[turns[at]] - self._rest[self._ending]
        self.targets = seeds_by_owner(place[self._ending], graph.tails[turns[at]], last_part, len(gaps))
        self._first_ending = np.searchsorted(place[self._ending], np.arange(len(gaps)))
        self._directs: dict[tuple[int, int], list[tuple[int, int, int]]] | None = None

    def direct(self) -> tuple[Array, Array, Array]:
        """The pairs of anchors of which the second is further along the same arc, and the weight between them."""
        _, arc, share, _ = self.anchors
        order = np.argsort(arc, kind="stable")
        origin, at = _matches(arc[order], arc)
        ahead = share[order[at]] >= share[origin]
        origin, destination = origin[ahead], order[at][ahead]
        return origin, destination, self._rest[origin] - self._rest[destination] + self._entry[origin]

    def stretches(self, a: int, b: int, weight: int, vertices: Array) -> list[tuple[int, float, float]]:
        """The arcs of the best route, given the best that has a turn, each with the shares where it starts and ends."""
        place, arc, share, _ = self.anchors
        if self._directs is None:
            self._directs = defaultdict(list)
            for origin, destination, direct in zip(*(each.tolist() for each in self.direct()), strict=True):
                self._directs[place[origin], place[destination]].append((direct, origin, destination))
        direct, origin, destination = min(self._directs.get((a, b), ()), default=(FAR, 0, 0))
        if direct <= weight:
            return [(arc[origin], share[origin], share[destination])] if direct < FAR else []
        start = share[(place == a) & (arc == vertices[0])].max()
        tails, weights = self.targets[b]
        last = self._ending[self._first_ending[b] + np.where(tails == vertices[-1], weights, FAR).argmin()]
        first, *between = self._graph.arc_of[vertices].tolist()
        return [(first, start, 1), *((each, 0, 1) for each in between), (arc[last], 0, share[last])]


def _matches(ordered: Array, wanted: Array) -> tuple[Array, Array]:
    first, last = np.searchsorted(ordered, wanted), np.searchsorted(ordered, wanted, side="right")
    return ranges(first, last - first)


def _cut(line: Array, start: float, end: float) -> Array:
    along = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(to_ecef(line), axis=0), axis=1))])
    start, end = start * along[-1], end * along[-1]
    kept = np.concatenate([[start], along[(along > start) & (along < end)], [end]])
    return np.column_stack([np.interp(kept, along, axis) for axis in line.T])


def _hierarchy(graph: Graph, folder: Path | None, pulse: Pulse) -> Links:
    """A saved hierarchy is named by a hash of its graph, so no change of the rules can meet a stale one."""
    digest = hashlib.sha256(f"{_FORMAT} {len(graph.arc_of)}".encode())
    for each in (graph.tails, graph.heads, graph.weights):
        digest.update(each.data)
    path = folder and folder / f"{digest.hexdigest()[:24]}.npz"
    if path:
        damage = (OSError, ValueError, EOFError, TypeError, zipfile.BadZipFile)
        with contextlib.suppress(*damage), path.open("rb") as file, np.load(file) as arrays:
            return Links(**arrays)
    links = contraction_hierarchy.contract(len(graph.arc_of), graph.tails, graph.heads, graph.weights, pulse)
    if path:
        with contextlib.suppress(OSError):
            save_arrays(path, links)
    return links
