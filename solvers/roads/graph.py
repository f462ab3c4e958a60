"""The edge-based (turn-expanded) graph of one vehicle. Its vertices are the ends of arcs; its links, the turns.

A weight packs three whole numbers, so that comparing weights compares them in turn: how often a local road is entered,
the time, and the length. So a local road is taken only where there is no other way, and one search gives both figures.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.arrays import Array
from solvers.roads import measures, rules
from solvers.roads.basics import Size, ranges
from solvers.roads.extract import Extract

_TIME_SHIFT, _LOCAL_SHIFT = 27, 53
_TICKS_A_SECOND, _TICKS_A_METRE = 20, 10
LOCAL_ENTRY = 1 << _LOCAL_SHIFT

# Seconds.
_JUNCTION, _RIGHT_ANGLE, _CHANGE_OF_STREET = 0.2, 4.0, 1.0
_U_TURNS = (30.0, 300.0, 90.0)  # at a dead end, in the middle of a road, and at a junction
_BOARDING = 300.0

Arcs = tuple[int, ...]


class Permits(NamedTuple):
    """The rules as they fall on one vehicle, for each set of tags. Vehicles with equal permits share a graph."""

    passages: tuple[tuple[rules.Passage, rules.Passage], ...]
    crossings: tuple[tuple[int, float], ...]
    restrictions: tuple[str, ...]


class Graph(NamedTuple):
    """The first vertices are the arcs themselves. The rest are arcs as reached part way through a restriction."""

    arc_of: Array  # of each vertex
    tails: Array
    heads: Array
    weights: Array  # of the turn and of the whole arc that it leads to
    access: Array  # of each arc
    seconds: Array  # likewise


def pack(seconds: Array, metres: Array) -> Array:
    """Times and lengths as weights, to a twentieth of a second and a tenth of a metre."""
    time = np.round(seconds * _TICKS_A_SECOND).astype(np.int64)
    return np.asarray((time << _TIME_SHIFT) + np.round(metres * _TICKS_A_METRE).astype(np.int64))


def km_and_minutes(weights: Array) -> tuple[Array, Array]:
    """Unpack weights, leaving out their count of local roads."""
    length, time = weights & ((1 << _TIME_SHIFT) - 1), (weights & (LOCAL_ENTRY - 1)) >> _TIME_SHIFT
    return length / (1000 * _TICKS_A_METRE), time / (60 * _TICKS_A_SECOND)


def permits_of(extract: Extract, size: Size) -> Permits:
    every = extract.words.tags
    return Permits(
        tuple((rules.passage(tags, size, "forward"), rules.passage(tags, size, "backward")) for tags in every),
        tuple(rules.crossing(tags, size) for tags in every),
        tuple(rules.restriction(tags, size) for tags in every),
    )


def arc_metres(extract: Extract, arcs: Array) -> Array:
    """Never zero, so that no way round a loop is free."""
    return np.asarray(extract.edge_metres[arcs >> 1].astype(np.float64).clip(1 / _TICKS_A_METRE))


def graph_of(extract: Extract, permits: Permits) -> Graph:
    """The graph with its turn costs, barriers and turn restrictions, under one vehicle's permits."""
    edge_tags = extract.line_tags[extract.edge_line]
    access, kmh = np.array(permits.passages)[edge_tags].reshape(-1, 2).T
    metres = arc_metres(extract, np.arange(len(access)))
    seconds = _with_timetables(extract, metres * 3.6 / kmh)
    start, end = extract.edge_nodes.ravel(), extract.edge_nodes[:, ::-1].ravel()
    usable = np.flatnonzero(access != rules.CLOSED)
    ways_out = np.bincount(start[usable], minlength=len(extract.node_tags))
    by_start = usable[np.argsort(start[usable], kind="stable")]
    owner, at = ranges((np.cumsum(ways_out) - ways_out)[end[usable]], ways_out[end[usable]])
    tails, heads = usable[owner], by_start[at]
    through, delay = np.array(permits.crossings)[extract.node_tags[end[tails]]].T
    turns_back = heads == tails ^ 1
    allowed = turns_back | (through != rules.CLOSED)
    enters = (access[heads] == rules.LOCAL) | ((through == rules.LOCAL) & ~turns_back)
    arms = np.bincount(extract.edge_nodes[np.unique(usable >> 1)].ravel(), minlength=len(ways_out))[end[tails]]
    u_turn = np.take(_U_TURNS, np.where(through == rules.CLOSED, 0, np.minimum(arms, 3) - 1))
    lost = np.where(turns_back, u_turn, delay + _turning(extract, tails, heads) * (arms > 2))
    afloat = np.array([rules.is_ferry(tags) for tags in extract.words.tags])[edge_tags]
    lost += _BOARDING * (afloat[heads >> 1] & ~afloat[tails >> 1])
    weights = pack(seconds, metres)[heads] + pack(lost, np.zeros(1))
    weights += LOCAL_ENTRY * (enters & (access[tails] != rules.LOCAL))
    graph = Graph(np.arange(len(access)), tails[allowed], heads[allowed], weights[allowed], access, seconds)
    return _restricted(graph, set(_forbidden(extract, permits, graph)))


def _with_timetables(extract: Extract, seconds: Array) -> Array:
    """A ferry that gives its duration takes that long."""
    durations = [rules.is_ferry(tags) and measures.seconds(tags.get("duration", "")) for tags in extract.words.tags]
    stated = np.array([each or 0 for each in durations])[extract.line_tags[extract.edge_line]]
    share = extract.edge_metres / np.maximum(np.bincount(extract.edge_line, extract.edge_metres), 1)[extract.edge_line]
    return np.where(np.repeat(stated, 2) > 0, np.repeat(stated * share, 2), seconds)


def _turning(extract: Extract, tails: Array, heads: Array) -> Array:
    """The seconds that each turn would cost at a junction."""
    outer = extract.edge_points.ravel()
    inner = (extract.edge_points + np.array([1, -1])).ravel()
    here = extract.positions(outer)
    north, east = (extract.positions(inner) - here).T
    bearing = np.arctan2(east * np.cos(np.radians(here[:, 0])), north)  # in which each arc sets out
    angle = np.abs((bearing[heads] - bearing[tails ^ 1]) % (2 * np.pi) - np.pi) / (np.pi / 2)
    name = extract.line_name[extract.edge_line]
    lost: Array = _JUNCTION + _RIGHT_ANGLE * angle**2 + _CHANGE_OF_STREET * (name[tails >> 1] != name[heads >> 1])
    return lost


def _links_from(graph: Graph, arc: int) -> range:
    return range(*np.searchsorted(graph.tails, [arc, arc + 1]))


def _forbidden(extract: Extract, permits: Permits, graph: Graph) -> Iterator[Arcs]:
    """The runs of arcs that must not be driven."""
    for tags, approach, exits in extract.words.restrictions:
        if permits.restrictions[tags] == "no":
            yield from ((*approach, arc) for arc in exits)
        elif permits.restrictions[tags] == "only":
            for done in range(1, len(approach) + 1):
                onward = graph.heads[_links_from(graph, approach[done - 1])].tolist()
                yield from (
                    (*approach[:done], arc) for arc in onward if arc not in (approach[done : done + 1] or exits)
                )


def _restricted(graph: Graph, forbidden: set[Arcs]) -> Graph:
    """Give each beginning of a forbidden run a vertex of its own, which remembers how it was reached."""
    begun = sorted({run[:length] for run in forbidden for length in range(2, len(run))})
    vertex = {run: number for number, run in enumerate(begun, len(graph.arc_of))}
    entrances = sorted({run[:1] for run in forbidden})
    kept, added = np.ones(len(graph.tails), np.bool_), []
    for run in (*entrances, *begun):
        for link in _links_from(graph, run[-1]):
            kept[link] &= len(run) > 1
            arc = int(graph.heads[link])
            endings = [(*run[skipped:], arc) for skipped in range(len(run))]
            if forbidden.isdisjoint(endings):
                head = next((vertex[ending] for ending in endings if ending in vertex), arc)
                added.append((vertex.get(run, run[0]), head, graph.weights[link]))
    more = np.array(added, np.int64).reshape(-1, 3).T
    old = (graph.tails, graph.heads, graph.weights)
    tails, heads, weights = (np.concatenate([each[kept], new]) for each, new in zip(old, more, strict=True))
    arc_of = np.concatenate([graph.arc_of, np.array([run[-1] for run in begun], np.int64)])
    return graph._replace(arc_of=arc_of, tails=tails, heads=heads, weights=weights)
