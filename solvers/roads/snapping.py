"""Snaps places to the nearest usable road with a k-d tree, passing over small strongly connected components.

Positions are in degrees, and gaps in metres.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array
from scipy.spatial import KDTree

from solvers.arrays import Array
from solvers.roads import rules
from solvers.roads.basics import FARTHEST_ROAD_M, ranges, to_ecef
from solvers.roads.extract import Extract
from solvers.roads.graph import Graph, arc_metres

_SMALLEST_NETWORK_M = 20_000  # counting each direction; less than this, cut off from the rest, is a fragment
_SAMPLE_M = 60.0
_AT_A_JUNCTION_M = 0.5


class Anchors(NamedTuple):
    """The arcs on which places lie, sorted by place. One on a two-way street has two, and one at a junction more."""

    place: Array
    arc: Array
    share: Array  # of the arc that lies before the place
    gaps_m: Array  # for each place


def connected_arcs(extract: Extract, graph: Graph) -> Array:
    """Whether each arc can be both reached and left: it is in the largest network, or in a sizeable other."""
    size = len(graph.arc_of)
    links = csr_array((np.ones(len(graph.tails), np.bool_), (graph.tails, graph.heads)), shape=(size, size))
    _, part = csgraph.connected_components(links, connection="strong")
    on_a_loop = np.bincount(part)[part] > 1
    on_a_loop[graph.tails[graph.tails == graph.heads]] = True
    if not on_a_loop.any():  # nothing but one-way streets that lead nowhere
        return np.asarray(graph.access != rules.CLOSED)
    metres = np.bincount(part, arc_metres(extract, graph.arc_of) * on_a_loop)
    is_sizeable = metres >= _SMALLEST_NETWORK_M
    is_sizeable[metres.argmax()] = True
    connected = np.zeros(len(graph.access), np.bool_)
    connected[graph.arc_of[is_sizeable[part] & on_a_loop]] = True
    return connected


def snap(extract: Extract, graph: Graph, connected: Array, places: Array) -> Anchors:
    """Anchor rows of latitude and longitude. ``connected`` is what ``connected_arcs`` gives."""
    usable = connected.reshape(-1, 2).any(axis=1)
    kerbs = (
        usable & np.array([rules.has_kerb(tags) for tags in extract.words.tags])[extract.line_tags[extract.edge_line]]
    )
    edge, metres, gaps = _nearest(extract, np.flatnonzero(kerbs if kerbs.any() else usable), places)
    start = extract.edge_nodes.ravel()
    by_start = np.argsort(start, kind="stable")
    starts = start[by_start]
    rows: list[tuple[int, int, float]] = []
    for place in np.flatnonzero(np.isfinite(gaps)).tolist():
        length, along = float(extract.edge_metres[edge[place]]), metres[place]
        if min(along, length - along) <= _AT_A_JUNCTION_M:
            node = extract.edge_nodes[edge[place], int(2 * along > length)]
            leaving = by_start[slice(*np.searchsorted(starts, np.array([node, node + 1], starts.dtype)))].tolist()
            rows += [row for arc in leaving for row in ((place, arc, 0.0), (place, arc ^ 1, 1.0))]
        else:
            rows += [(place, 2 * edge[place], along / length), (place, 2 * edge[place] + 1, 1 - along / length)]
    owners, arcs, shares = np.array([row for row in rows if graph.access[row[1]]], np.float64).reshape(-1, 3).T
    return Anchors(owners.astype(np.int64), arcs.astype(np.int64), shares, gaps)


def _nearest(extract: Extract, edges: Array, places: Array) -> tuple[Array, Array, Array]:
    """For each place the nearest of these edges, how far along it the nearest point is, and how far off."""
    found, metres, gaps = np.zeros(len(places), np.int64), np.zeros(len(places)), np.full(len(places), np.inf)
    edges = edges[_lines_near(extract, places)[extract.edge_line[edges]]]
    if not len(edges):
        return found, metres, gaps
    first, last = extract.edge_points[edges].T
    owner, point = ranges(first, last - first)
    starts = to_ecef(extract.positions(point))
    steps = to_ecef(extract.positions(point + 1)) - starts
    lengths = np.linalg.norm(steps, axis=1)
    before = np.cumsum(lengths) - lengths
    pieces = np.minimum(lengths // _SAMPLE_M, 2000).astype(np.int64) + 1
    segment, piece = ranges(np.zeros_like(pieces), pieces)
    samples = starts[segment] + steps[segment] * ((piece + 0.5) / pieces[segment])[:, None]
    tree, spots = KDTree(samples, balanced_tree=False, compact_nodes=False), to_ecef(places)
    roughly, _ = tree.query(spots, distance_upper_bound=FARTHEST_ROAD_M + _SAMPLE_M)
    for place in np.flatnonzero(np.isfinite(roughly)):
        near = np.unique(segment[tree.query_ball_point(spots[place], roughly[place] + _SAMPLE_M / 2)])
        offsets = spots[place] - starts[near]
        shares = np.clip((offsets * steps[near]).sum(axis=1) / np.maximum(lengths[near] ** 2, 1e-9), 0, 1)
        away = np.linalg.norm(offsets - steps[near] * shares[:, None], axis=1)
        if away[best := away.argmin()] <= FARTHEST_ROAD_M:
            at = near[best]
            found[place], gaps[place] = edges[owner[at]], away[best]
            metres[place] = before[at] - before[at - (point[at] - first[owner[at]])] + shares[best] * lengths[at]
    return found, metres, gaps


def _lines_near(extract: Extract, places: Array) -> Array:
    """Passes over most of a large extract, when the places are in one part of it."""
    low, high = extract.line_boxes
    if not len(places) or np.abs(places).max(axis=0)[0] > 80 or np.abs(places[:, 1]).max() > 179:
        return np.full(len(low), bool(len(places)))
    margin = np.array([1, 6]) * FARTHEST_ROAD_M / 110_000
    return np.asarray(((high >= places.min(axis=0) - margin) & (low <= places.max(axis=0) + margin)).all(axis=1))
