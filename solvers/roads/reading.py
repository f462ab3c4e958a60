"""Parses an OpenStreetMap file with osmium, into roads, water, turn restrictions and gazetteer entries."""

import math
from array import array
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import msgspec
import numpy as np
import osmium

from solvers.roads import extract as kinds
from solvers.roads import rules
from solvers.roads.basics import DAMAGED, HISTORY, NOT_AN_EXTRACT, Pulse, RoadError, quiet
from solvers.roads.extract import Extract, Words
from solvers.roads.interpolation import houses_along
from solvers.roads.junctions import Junctions, Relation

_NOWHERE = 2**31 - 1  # osmium's coordinate of a node that the file lacks
_NAMED = ("shop", "amenity", "office", "craft", "tourism", "building", "industrial", "leisure")
_LIMITS = ("maxheight", "maxheight:physical", "maxwidth", "maxwidth:physical", "maxweight", "maxweightrating")
_WANTED = ("highway", "route", "barrier", *_LIMITS, "access", *rules.MOTOR_KEYS, "type")
_SHOWN = ("name", "addr:housenumber", "addr:interpolation", "waterway", "natural")
_SAME_STREET = 100_000  # about a km, in the file's units: within it, a street's name and a number mean one house
_ROAD_KINDS = {
    **dict.fromkeys(("motorway", "trunk"), kinds.MOTORWAY),
    **dict.fromkeys(("primary", "secondary"), kinds.MAJOR),
    **dict.fromkeys(("tertiary", "unclassified"), kinds.MINOR),
    **dict.fromkeys(("residential", "living_street", "road", "pedestrian"), kinds.STREET),
}
_WATERWAYS = {"river": kinds.RIVER, "canal": kinds.STREAM, "stream": kinds.STREAM}
_PLACES = {
    **{"city": kinds.CITY, "town": kinds.TOWN, "village": kinds.VILLAGE, "suburb": kinds.VILLAGE},
    **dict.fromkeys(("hamlet", "quarter", "neighbourhood"), kinds.HAMLET),
    **dict.fromkeys(("country", "state", "province", "county"), kinds.REGION),
}
_bears_on_driving = cache(rules.bears_on_driving)


def read_extract(path: Path, pulse: Pulse = quiet) -> Extract:
    """Read a .osm.pbf file, or a .osm file of XML. Raises RoadError."""
    reader = _Reader()
    try:
        file = _opened(path)
        with osmium.io.Reader(file, osmium.osm.NOTHING) as opened:
            if opened.header().has_multiple_object_versions:
                raise RoadError(HISTORY)
    except RuntimeError as error:
        raise RoadError(NOT_AN_EXTRACT) from error
    except OSError as error:
        raise RoadError(f"The extract cannot be read: {error.strerror}.") from error
    pulse("Reading the extract")
    areas = osmium.filter.KeyFilter("natural", "waterway", "landuse", "addr:housenumber", "shop")
    wanted = osmium.filter.KeyFilter(*_WANTED, *_SHOWN)
    take = {"n": reader.node, "w": reader.way, "r": reader.relation, "a": reader.area}
    try:
        for count, item in enumerate(osmium.FileProcessor(file).with_areas(areas).with_filter(wanted), 1):
            take[item.type_str()](item)
            if count % 2000 == 0:
                pulse(f"Reading the extract: {len(reader.road_ids):,} roads so far")
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise RoadError(DAMAGED.format(cause=error)) from error
    pulse("Joining the roads")
    return reader.extract()


def _opened(path: Path) -> Any:
    """On Windows osmium cannot open a path with letters outside ASCII, so Python reads such a file for it."""
    name, kind = str(path.absolute()), "osm" if path.suffix.lower() == ".osm" else "pbf"
    if name.isascii():
        return osmium.io.File(name, kind)
    if not (content := path.read_bytes()):
        raise RoadError(NOT_AN_EXTRACT)
    return osmium.io.FileBuffer(content, kind)


class _Reader:
    def __init__(self) -> None:
        self.tags: dict[tuple[tuple[str, str], ...], int] = {(): 0}
        self.texts = {"": 0}
        self.points, self.lines = array("i"), array("i")  # two numbers a point; size, kind, name and tags of a line
        self.entries = array("i")  # kind, latitude, longitude and five texts
        self.road_ids, self.road_lines, self.road_nodes = array("q"), array("i"), array("q")
        self.node_tags: dict[int, int] = {}
        self.relations: list[Relation] = []
        self.house_entries: dict[int, int] = {}  # by the id of a node with a number
        self.interpolations: list[tuple[dict[str, str], list[tuple[int, int]], list[int]]] = []  # tags, points, ids

    def node(self, node: Any) -> None:
        tags = dict(node.tags)
        if _is_obstacle(tags):
            self.node_tags[node.id] = self._tags(tags)
        if (kind := _PLACES.get(tags.get("place", "")) if "name" in tags else None) is not None or _is_spot(tags):
            if "addr:housenumber" in tags and node.location.valid():
                self.house_entries[node.id] = len(self.entries) // 8
            self._enter(kinds.SPOT if kind is None else kind, tags, [(node.location.y, node.location.x)])

    def way(self, way: Any) -> None:
        tags = dict(way.tags)
        if _is_road(tags):
            self._road(way, tags)
        elif "addr:interpolation" in tags:
            self.interpolations.append((tags, _known(way.nodes), [n.ref for n in way.nodes if n.x != _NOWHERE]))
        elif (water := _WATERWAYS.get(tags.get("waterway", ""))) or tags.get("natural") == "coastline":
            if "tunnel" not in tags:
                self._line(water or kinds.RIVER, _known(way.nodes))
        elif "highway" in tags:
            if "name" in tags and (points := _known(way.nodes)):
                self._enter(kinds.ROAD, {"addr:street": tags["name"]}, [points[len(points) // 2]])
        elif _is_spot(tags):
            self._enter(kinds.SPOT, tags, _known(way.nodes))

    def relation(self, relation: Any) -> None:
        kind = relation.tags.get("type", "")
        if kind.partition(":")[0] == "restriction":
            tags = dict(relation.tags)
            if kind != "restriction" and "restriction" in tags:  # the older way to name a kind of vehicle
                tags[kind] = tags.pop("restriction")
            members = [(member.role, member.type, member.ref) for member in relation.members]
            self.relations.append(Relation(self._tags(tags), members))

    def area(self, area: Any) -> None:
        tags = area.tags
        if tags.get("natural") == "water" or tags.get("waterway") == "riverbank":
            for outer in area.outer_rings():
                self._line(kinds.LAKE, _known(outer))
                for inner in area.inner_rings(outer):
                    self._line(kinds.ISLAND, _known(inner))
        elif not area.from_way() and _is_spot(tags := dict(tags)):
            self._enter(kinds.SPOT, tags, [point for outer in area.outer_rings() for point in _known(outer)])

    def _road(self, way: Any, tags: dict[str, str]) -> None:
        """Where the extract's edge has cut nodes out of a way, each piece that is left is a road of its own."""
        kind = (
            kinds.FERRY if rules.is_ferry(tags) else _ROAD_KINDS.get(tags["highway"].removesuffix("_link"), kinds.LANE)
        )
        pieces: list[list[tuple[int, int, int]]] = [[]]
        for node in way.nodes:
            if (x := node.x) == _NOWHERE:
                pieces.append([])
            else:
                pieces[-1].append((node.y, x, node.ref))
        for piece in (piece for piece in pieces if len(piece) > 1):
            points = [(y, x) for y, x, _ in piece]
            self.road_ids.append(way.id)
            self.road_lines.append(len(self.lines) // 4)
            self.road_nodes.extend([ref for _, _, ref in piece])
            self._line(kind, points, tags.get("name") or tags.get("ref", ""), self._tags(tags))
            if "name" in tags and kind != kinds.FERRY:
                self._enter(kinds.ROAD, {"addr:street": tags["name"]}, [points[len(points) // 2]])

    def _line(self, kind: int, points: list[tuple[int, int]], name: str = "", tags: int = 0) -> None:
        if len(points) > 1:
            self.lines.extend((len(points), kind, self._text(name), tags))
            self.points.extend([number for point in points for number in point])

    def _enter(self, kind: int, tags: dict[str, str], points: list[tuple[int, int]]) -> None:
        if points and points[0][1] != _NOWHERE:
            street = tags.get("addr:street") or tags.get("addr:place", "")
            rest = (tags.get(f"addr:{part}", "") for part in ("housenumber", "postcode", "city"))
            middle = ((min(axis) + max(axis)) // 2 for axis in zip(*points, strict=True))
            self.entries.extend((kind, *middle, *map(self._text, (tags.get("name", ""), street, *rest))))

    def _tags(self, tags: dict[str, str]) -> int:
        return self.tags.setdefault(tuple(sorted(t for t in tags.items() if _bears_on_driving(t[0]))), len(self.tags))

    def _text(self, text: str) -> int:
        return self.texts.setdefault(" ".join(text.split()), len(self.texts))

    def _interpolate(self) -> None:
        """Enter the houses between numbered nodes, but for those that are mapped themselves."""
        entries, texts = np.array(self.entries).reshape(-1, 8), list(self.texts)
        mapped = defaultdict(list)
        for _, latitude, longitude, _, street, number, _, _ in map(np.ndarray.tolist, entries[entries[:, 5] > 0]):
            mapped[street, number].append((latitude, longitude))
        for tags, points, ids in (each for each in self.interpolations if len(each[1]) > 1):
            own = [self._text(tags.get(f"addr:{part}", "")) for part in ("street", "postcode", "city")]
            ends = [entries[self.house_entries[ref]].tolist() if ref in self.house_entries else [0] * 8 for ref in ids]
            for house in houses_along(tags["addr:interpolation"], points, [texts[end[5]] for end in ends]):
                street, postcode, town = (ends[house.after][at] or own[n] for n, at in enumerate((4, 6, 7)))
                number = self._text(house.number)
                if all(math.dist(house.point, other) > _SAME_STREET for other in mapped.get((street, number), ())):
                    self.entries.extend((kinds.SPOT, *house.point, 0, street, number, postcode, town))

    def extract(self) -> Extract:
        if self.interpolations:
            self._interpolate()
        if not self.road_ids:
            raise RoadError("This extract has no roads. Choose one of your whole region, with nothing filtered out.")
        points, entries = np.array(self.points).reshape(-1, 2), np.array(self.entries).reshape(-1, 8)
        sizes, line_kind, line_name, line_tags = np.array(self.lines).reshape(-1, 4).T
        line_start = np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])
        roads = (np.array(each) for each in (self.road_ids, self.road_lines, self.road_nodes))
        junctions = Junctions(points, line_start, *roads, node_tags=self.node_tags)
        restrictions = [each for relation in self.relations for each in junctions.restrictions(relation)]
        words = Words(list(map(dict, self.tags)), list(self.texts), restrictions)
        return Extract(
            points=points,
            line_start=line_start,
            line_kind=line_kind.astype(np.int8),
            line_name=line_name.copy(),
            line_tags=line_tags.copy(),
            edge_line=junctions.edge_line,
            edge_points=junctions.edge_points,
            edge_nodes=junctions.edge_nodes,
            edge_metres=junctions.edge_metres,
            node_tags=junctions.node_tags,
            entry_kind=entries[:, 0].astype(np.int8),
            entry_point=entries[:, 1:3].copy(),
            entry_texts=entries[:, 3:].copy(),
            encoded_words=np.frombuffer(msgspec.json.encode(words), np.uint8),
        )


def _is_road(tags: dict[str, str]) -> bool:
    highway = tags.get("highway")
    if highway in rules.BYWAYS and highway not in ("track", "pedestrian"):
        return any(key.partition(":")[0] in rules.MOTOR_KEYS and value != "no" for key, value in tags.items())
    return rules.is_ferry(tags) or ((highway in rules.SPEEDS or highway in rules.BYWAYS) and tags.get("area") != "yes")


def _is_obstacle(tags: dict[str, str]) -> bool:
    if "barrier" in tags or not tags.keys().isdisjoint(_LIMITS) or tags.get("highway") == "traffic_signals":
        return True
    # Access tags on a crossing, an entrance or a shop are about that, and not about the road that it stands on.
    return "highway" not in tags and all(map(_bears_on_driving, tags))


def _is_spot(tags: dict[str, str]) -> bool:
    return "addr:housenumber" in tags or ("name" in tags and any(key in tags for key in _NAMED))


def _known(nodes: Iterable[Any]) -> list[tuple[int, int]]:
    return [(node.y, x) for node in nodes if (x := node.x) != _NOWHERE]
