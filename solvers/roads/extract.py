"""An OpenStreetMap extract as flat arrays, whatever the vehicle. Coordinates are in 10⁻⁷ degrees, lengths in metres."""

from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

import msgspec
import numpy as np

from solvers.arrays import Array

UNITS_A_DEGREE = 10**7

# What a line on the map is, in the order of drawing.
LAKE, ISLAND, STREAM, RIVER, FERRY, LANE, STREET, MINOR, MAJOR, MOTORWAY = range(10)
# What an entry of the gazetteer is. Those up to HAMLET are named on the map.
CITY, TOWN, VILLAGE, HAMLET, REGION, ROAD, SPOT = range(7)


class Restriction(NamedTuple):
    """A turn restriction, as arcs. Arc ``2 * e`` runs along edge e, and ``2 * e + 1`` against it."""

    tags: int
    approach: tuple[int, ...]
    exits: tuple[int, ...]


class Words(NamedTuple):
    """Lists that the arrays refer to by number."""

    tags: list[dict[str, str]]  # the first is empty
    texts: list[str]  # the first is blank
    restrictions: list[Restriction]


@dataclass(frozen=True, eq=False)
class Extract:
    """Lines are roads and water. An edge is the part of a road from one junction to the next."""

    points: Array  # latitude and longitude in UNITS_A_DEGREE, line after line
    line_start: Array  # each line's first point, and then the end
    line_kind: Array
    line_name: Array
    line_tags: Array
    edge_line: Array
    edge_points: Array  # its first and its last
    edge_nodes: Array  # likewise
    edge_metres: Array
    node_tags: Array
    entry_kind: Array
    entry_point: Array
    entry_texts: Array  # name, street, house number, postcode and town
    encoded_words: Array

    @cached_property
    def words(self) -> Words:
        return msgspec.json.decode(self.encoded_words.tobytes(), type=Words)

    @cached_property
    def line_boxes(self) -> tuple[Array, Array]:
        """The south-west and north-east corners of each line, in degrees."""
        low, high = (each.reduceat(self.points, self.line_start[:-1]) for each in (np.minimum, np.maximum))
        return low / UNITS_A_DEGREE, high / UNITS_A_DEGREE

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """South, west, north and east of the roads. Ferries may lead far beyond."""
        ashore = self.line_kind >= min(LANE, self.line_kind.max())
        low, high = (corner[ashore] for corner in self.line_boxes)
        (south, west), (north, east) = low.min(axis=0), high.max(axis=0)
        return float(south), float(west), float(north), float(east)

    def covers(self, position: tuple[float, float]) -> bool:
        """Whether a position is within the bounds, or about a km beyond."""
        south, west, north, east = self.bounds
        return south - 0.01 <= position[0] <= north + 0.01 and west - 0.01 <= position[1] <= east + 0.01

    def positions(self, points: Array) -> Array:
        """Latitude and longitude in degrees, for these numbers of points."""
        return self.points[points] / UNITS_A_DEGREE

    @classmethod
    def load(cls, path: Path) -> Self:
        with path.open("rb") as file, np.load(file) as arrays:
            return cls(**{field.name: arrays[field.name] for field in fields(cls)})
