"""Clips a .osm.pbf file in two passes, holding one block at a time.

The first runs backwards, to learn the main roads before it counts the nodes. The second copies what is kept. A way is
copied whole, with those of its nodes that are kept, as at the edge of any extract. Nodes must come before their ways,
as osmium too needs.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from solvers.arrays import Array, Ints
from solvers.roads.basics import DAMAGED, HISTORY, NOT_AN_EXTRACT, Pulse, RoadError, quiet
from solvers.roads.clipping import pbf
from solvers.roads.clipping.pbf import DENSE_NODES, NODE, RELATION, WAY, Blob, Block, Fields
from solvers.roads.clipping.region import CELLS, EVERYTHING, MAIN_ROADS, Clip, Position, cells_of, choose_region

_MAIN_CLASSES = (b"motorway", b"trunk", b"primary", b"secondary", b"tertiary")
_MAIN_TAGS = {
    b"highway": (*_MAIN_CLASSES, *(each + b"_link" for each in _MAIN_CLASSES)),
    b"route": (b"ferry", b"shuttle_train"),
}
_ID, _KEYS, _VALUES, _NORTH, _EAST, _DENSE_TAGS = 1, 2, 3, 8, 9, 10  # fields of nodes, and the first three of ways
_WAY_NODES, _MEMBER_IDS, _MEMBER_KINDS, _A_WAY = 8, 9, 10, 1


class _Nodes(NamedTuple):
    ids: Ints
    north: Ints
    east: Ints
    cells: Ints


class _Ids:
    """A set of ids that grows by arrays, and is sorted when it is next asked."""

    def __init__(self) -> None:
        self._sorted: Ints = np.zeros(0, np.int64)
        self._added: list[Ints] = []

    def add(self, ids: Ints) -> None:
        self._added.append(ids)

    def has(self, ids: Ints) -> Array:
        if self._added:
            self._sorted, self._added = np.concatenate([self._sorted, *self._added]), []
            self._sorted.sort(kind="stable")  # quick on runs that are in order
        if not len(self._sorted):
            return np.zeros(len(ids), np.bool_)
        return np.asarray(self._sorted.take(np.searchsorted(self._sorted, ids), mode="clip") == ids)


def clip_extract(source: Path, target: Path, centres: Sequence[Position], pulse: Pulse = quiet) -> Clip:
    """Write to ``target`` the part of ``source`` around the ``centres``. Raises RoadError, or OSError for a file."""
    with source.open("rb") as file, target.open("wb") as output:
        try:
            heading = next(blobs := pbf.blobs_of(file))
            header = heading.read(file)
        except (ValueError, StopIteration) as error:
            raise RoadError(NOT_AN_EXTRACT) from error
        if heading.kind != pbf.HEADER or b"HistoricalInformation" in header:
            raise RoadError(HISTORY if heading.kind == pbf.HEADER else NOT_AN_EXTRACT)
        try:
            data, clipper = [blob for blob in blobs if blob.kind == pbf.DATA], _Clipper()
            clip = clipper.survey(_blocks(file, data[::-1], pulse, "Finding your places on the map"), centres)
            output.write(pbf.framed(pbf.HEADER, header))
            with_relations = []  # which some files have before the ways that they refer to
            cutting = _blocks(file, data, pulse, "Cutting out the part around your places")
            for blob, block in zip(data, cutting, strict=True):
                groups = list(block.groups())
                output.write(clipper.copy(block, [group for group in groups if group[0] != RELATION]))
                with_relations += [blob] * any(kind == RELATION for kind, _ in groups)
            for block in _blocks(file, with_relations, pulse, "Cutting out its turn restrictions"):
                output.write(clipper.copy(block, [group for group in block.groups() if group[0] == RELATION]))
        except (ValueError, IndexError) as error:
            raise RoadError(DAMAGED.format(cause=error)) from error
    return clip


def _blocks(file: BinaryIO, blobs: Sequence[Blob], pulse: Pulse, doing: str) -> Iterator[Block]:
    done, whole = 0, sum(blob.size for blob in blobs)
    for blob in blobs:
        pulse(f"{doing}: {done / whole:.0%}")
        yield Block(blob.read(file))
        done += blob.size


class _Clipper:
    def __init__(self) -> None:
        self._on_main_roads, self._near, self._far, self._ways = _Ids(), _Ids(), _Ids(), _Ids()
        self._kept_of_cell: Array = np.zeros(0, np.uint8)

    def survey(self, backwards: Iterator[Block], centres: Sequence[Position]) -> Clip:
        nodes, main_nodes = np.zeros(CELLS, np.int32), np.zeros(CELLS, np.int32)
        for block in backwards:
            for kind, objects in reversed(list(block.groups())):
                fields = objects.inside()
                if kind == WAY:
                    refs, owners = fields.only(_WAY_NODES).values(deltas=True)
                    self._on_main_roads.add(refs[_are_main(block, objects, fields)[owners]])
                elif kind != RELATION:
                    found = _nodes(block, fields)
                    np.add.at(nodes, found.cells, np.int32(1))
                    np.add.at(main_nodes, found.cells[self._on_main_roads.has(found.ids)], np.int32(1))
        clip, self._kept_of_cell = choose_region(centres, nodes, main_nodes)
        return clip

    def copy(self, block: Block, groups: Sequence[tuple[int, Fields]]) -> bytes:
        """What is kept of these groups, as a block of a file; empty if nothing is."""
        left = [kept for kind, objects in groups if (kept := self._kept(block, kind, objects))]
        return pbf.framed(pbf.DATA, block.with_groups(left)) if left else b""

    def _kept(self, block: Block, kind: int, objects: Fields) -> bytes:
        """What is left of a group; empty if nothing is."""
        fields, keep = objects.inside(), np.zeros(len(objects.starts), np.bool_)
        if kind in (NODE, DENSE_NODES):
            nodes = _nodes(block, fields)
            keep = self._keep_nodes(nodes)
            if kind == DENSE_NODES:
                return _dense(nodes, fields, keep) if keep.any() else b""
        elif kind == WAY:
            refs, owners = fields.only(_WAY_NODES).values(deltas=True)
            is_main = _are_main(block, objects, fields)[owners]
            keep[owners[self._near.has(refs)]] = True
            keep[owners[is_main][self._far.has(refs[is_main])]] = True
            self._ways.add(fields.only(_ID).values()[0][keep])
        else:
            ids, owners = fields.only(_MEMBER_IDS).values(deltas=True)
            keep[owners[(fields.only(_MEMBER_KINDS).values()[0] == _A_WAY) & self._ways.has(ids)]] = True
        return b"".join(pbf.field(kind, content) for content in objects.where(keep).contents())

    def _keep_nodes(self, nodes: _Nodes) -> Array:
        wanted = self._kept_of_cell[nodes.cells]
        is_near, is_far = wanted == EVERYTHING, wanted == MAIN_ROADS
        is_far[is_far] = self._on_main_roads.has(nodes.ids[is_far])
        self._near.add(nodes.ids[is_near])
        self._far.add(nodes.ids[is_far])
        return np.asarray(is_near | is_far)


def _nodes(block: Block, fields: Fields) -> _Nodes:
    """Plain nodes are read as dense ones are, since the first of a row of steps is the value itself."""
    ids, north, east = (fields.only(number).values(deltas=True)[0] for number in (_ID, _NORTH, _EAST))
    if not len(ids) == len(north) == len(east):
        raise ValueError("some nodes have no position")
    return _Nodes(ids, north, east, cells_of(*block.degrees(north, east)))


def _dense(nodes: _Nodes, fields: Fields, keep: Array) -> bytes:
    tags = fields.only(_DENSE_TAGS).values()[0]  # each node's end in a zero
    columns = {number: pbf.zigzag_deltas(nodes[at][keep]) for at, number in enumerate((_ID, _NORTH, _EAST))}
    if len(tags):
        columns[_DENSE_TAGS] = tags[keep[np.cumsum(tags == 0) - (tags == 0)]]
    return pbf.field(DENSE_NODES, b"".join(pbf.field(number, pbf.packed(each)) for number, each in columns.items()))


def _are_main(block: Block, ways: Fields, fields: Fields) -> Array:
    (keys, owners), (values, _) = fields.only(_KEYS).values(), fields.only(_VALUES).values()
    are_main = np.zeros(len(ways.starts), np.bool_)
    for key, wanted in _MAIN_TAGS.items():
        if len(numbers := block.string_numbers((key,))):
            are_main[owners[np.isin(keys, numbers) & np.isin(values, block.string_numbers(wanted))]] = True
    return are_main
