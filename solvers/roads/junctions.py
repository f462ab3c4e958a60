"""Road topology: cuts ways into edges where they meet, end or pass a barrier, and maps turn restrictions to arcs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.arrays import Array
from solvers.roads.basics import ranges, to_ecef
from solvers.roads.extract import UNITS_A_DEGREE, Restriction


class Relation(NamedTuple):
    """A turn restriction as the file has it."""

    tags: int
    members: list[tuple[str, str, int]]  # role, "n" or "w", and id


class Junctions:
    """``way_ids`` and ``lines`` have an entry for each road, and ``refs`` the node id of each of their points."""

    def __init__(
        self, points: Array, line_start: Array, way_ids: Array, lines: Array, refs: Array, *, node_tags: dict[int, int]
    ) -> None:
        road, point = ranges(line_start[lines], np.diff(line_start)[lines])
        ids, node, uses = np.unique(refs, return_inverse=True, return_counts=True)
        is_junction = (uses > 1) | np.isin(ids, np.fromiter(node_tags, np.int64))
        is_last = np.append(road[1:] != road[:-1], True)
        is_junction[node[is_last | np.roll(is_last, 1)]] = True
        cuts = np.flatnonzero(is_junction[node])
        ends = np.column_stack([cuts[:-1], cuts[1:]])[~is_last[cuts[:-1]]]
        steps = np.linalg.norm(np.diff(to_ecef(points[point] / UNITS_A_DEGREE), axis=0), axis=1)
        along = np.concatenate([[0], np.cumsum(steps * ~is_last[:-1])])
        self._ids = ids[is_junction]
        self.edge_line: Array = lines[road[ends[:, 0]]]
        self.edge_points: Array = point[ends].astype(np.int32)
        self.edge_nodes: Array = (np.cumsum(is_junction) - 1)[node[ends]].astype(np.int32)
        self.edge_metres: Array = (along[ends[:, 1]] - along[ends[:, 0]]).astype(np.float32)
        self.node_tags: Array = np.array([node_tags.get(each, 0) for each in self._ids.tolist()], np.int32)
        edge_ways = way_ids[road[ends[:, 0]]]
        self._by_way = np.argsort(edge_ways, kind="stable")
        self._ways = edge_ways[self._by_way]

    def restrictions(self, relation: Relation) -> Iterator[Restriction]:
        """One for each approach. A relation whose members do not join up, or are not in the extract, gives none."""

        def members(role: str, kind: str) -> list[int]:
            return [ref for its_role, its_kind, ref in relation.members if (its_role, its_kind) == (role, kind)]

        via_ways, via_nodes = members("via", "w"), members("via", "n")
        leaving = [arc for way in members("to", "w") for arc in self._arcs(way)]
        for first in (arc for way in members("from", "w") for arc in self._arcs(way)):
            approach = self._follow(first, via_ways)
            if not approach or (not via_ways and self._ids[self._head(first)] not in via_nodes):
                continue
            exits = [arc for arc in leaving if self._head(arc ^ 1) == self._head(approach[-1])]
            if not via_ways and first ^ 1 in exits and members("from", "w") == members("to", "w"):
                exits = [first ^ 1]  # a U-turn on a way that is not cut at the node
            if exits:
                yield Restriction(relation.tags, tuple(approach), tuple(exits))

    def _follow(self, first: int, ways: list[int]) -> list[int]:
        """The arcs from one on through the whole of each way, in whatever order they are listed."""
        arcs, runs = [first], {way: self._arcs(way) for way in ways}
        while runs:
            onward = (
                (way, run)
                for way, both in runs.items()
                for run in (both[::2], both[::-2])
                if run and self._head(run[0] ^ 1) == self._head(arcs[-1])
            )
            if (found := next(onward, None)) is None:
                return []
            del runs[found[0]]
            arcs += found[1]
        return arcs

    def _arcs(self, way: int) -> list[int]:
        first, last = np.searchsorted(self._ways, [way, way + 1])
        return [2 * edge + side for edge in self._by_way[first:last].tolist() for side in (0, 1)]

    def _head(self, arc: int) -> int:
        return int(self.edge_nodes[arc >> 1, 1 - (arc & 1)])
