"""The basemap: streets, water and labels in a view, generalised to its scale. For screen and paper alike.

Lines are thinned on a grid of two pixels, and labels are placed greedily. Coordinates are pixels, with y downwards.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.arrays import Array
from solvers.roads import extract as kinds
from solvers.roads.basics import EARTH_RADIUS_M, ranges
from solvers.roads.extract import UNITS_A_DEGREE, Extract

_MOST_POINTS = 30_000
_MOST_NAMES = 70
_MOST_NAMES_TRIED = 400
_MARGIN = 30  # pixels beyond the view that are still drawn
_NAME_HEIGHT = 12


class Look(NamedTuple):
    """How a kind of line is drawn."""

    coarsest: float  # the most metres to a pixel at which it shows
    pixels: float  # its least width
    metres: float  # its width when seen from near
    light: str
    dark: str


LAND = ("#f6f5f1", "#1c232b")
_WATER = ("#c3dcec", "#1d3a50")
LOOKS = {
    kinds.LAKE: Look(math.inf, 0, 0, *_WATER),
    kinds.ISLAND: Look(math.inf, 0, 0, *LAND),
    kinds.STREAM: Look(15, 0.8, 2, *_WATER),
    kinds.RIVER: Look(math.inf, 1.8, 10, *_WATER),
    kinds.FERRY: Look(200, 0.8, 0, "#9dbfd6", "#35607e"),
    kinds.LANE: Look(8, 0.7, 2.5, "#e0ded8", "#2b343e"),
    kinds.STREET: Look(45, 0.8, 6, "#d6d4ce", "#35404c"),
    kinds.MINOR: Look(120, 1.0, 7, "#cbc8c0", "#3f4b58"),
    kinds.MAJOR: Look(600, 1.7, 10, "#e6d2a3", "#575645"),
    kinds.MOTORWAY: Look(math.inf, 2.2, 12, "#e8bd9b", "#6b5443"),
}
_NAMED_UP_TO = {kinds.CITY: math.inf, kinds.TOWN: 400, kinds.VILLAGE: 90, kinds.HAMLET: 8}  # metres to a pixel
_STREETS_NAMED_UP_TO = 9


class View(NamedTuple):
    """A rectangle of pixels, with y downwards, in which latitude and longitude are both evenly spaced."""

    north: float
    west: float
    down: float  # pixels to a degree of latitude
    across: float  # and of longitude
    width: float
    height: float

    def pixels(self, positions: Array) -> Array:
        """Rows of latitude and longitude, in degrees, as rows of x and y."""
        return np.column_stack(
            [(positions[:, 1] - self.west) * self.across, (self.north - positions[:, 0]) * self.down]
        )

    @property
    def metres_a_pixel(self) -> float:
        return math.radians(EARTH_RADIUS_M) / self.down


class Layer(NamedTuple):
    """All lines of one kind, each a list of x and y in pixels."""

    look: Look
    width: float  # pixels; zero for areas, which are filled
    lines: list[list[list[float]]]


class Name(NamedTuple):
    """A label of a street or a place, positioned in pixels."""

    text: str
    x: float  # of its middle
    y: float
    degrees: float  # clockwise
    is_place: bool


class Basemap(NamedTuple):
    """All that is drawn under the routes."""

    layers: list[Layer]  # the lowest first
    names: list[Name]


def basemap_of(extract: Extract, view: View, measure: Callable[[str], float]) -> Basemap:
    """What to draw of the extract in this view. ``measure`` gives a name's width in pixels."""
    low, high = extract.line_boxes
    south, east = view.north - (view.height + _MARGIN) / view.down, view.west + (view.width + _MARGIN) / view.across
    seen = (high[:, 0] >= south) & (low[:, 0] <= view.north + _MARGIN / view.down)
    seen &= (low[:, 1] <= east) & (high[:, 1] >= view.west - _MARGIN / view.across)
    layers: dict[int, Layer] = {}
    streets: list[tuple[str, list[list[float]]]] = []
    budget = _MOST_POINTS
    for kind in (kinds.LAKE, kinds.ISLAND, kinds.RIVER, *range(kinds.MOTORWAY, kinds.RIVER, -1), kinds.STREAM):
        look = LOOKS[kind]
        if view.metres_a_pixel > look.coarsest or budget <= 0:
            continue
        chosen = np.flatnonzero(seen & (extract.line_kind == kind))
        if not look.pixels:
            chosen = chosen[(high[chosen] - low[chosen]).max(axis=1, initial=0) * view.down > 3]
        owners, lines = _thinned(extract, chosen, view, is_area=not look.pixels)
        budget -= sum(map(len, lines))
        if budget > -_MOST_POINTS or kind == kinds.MOTORWAY:
            layers[kind] = Layer(look, min(max(look.pixels, look.metres / view.metres_a_pixel), 22), lines)
            if kind >= kinds.LANE and view.metres_a_pixel <= _STREETS_NAMED_UP_TO:
                texts = (extract.words.texts[name] for name in extract.line_name[chosen[owners]])
                streets += sorted(zip(texts, lines, strict=True), key=lambda each: -math.dist(each[1][0], each[1][-1]))
    names = _Names(view, measure)
    names.add_places(extract)
    for text, line in [street for street in streets if street[0]][:_MOST_NAMES_TRIED]:
        names.add_street(text, line)
    return Basemap([layers[kind] for kind in sorted(layers)], names.placed)


def _thinned(extract: Extract, lines: Array, view: View, is_area: bool) -> tuple[Array, list[list[list[float]]]]:
    """The parts of the lines that may be in view, without points that fall together, and which line each is of."""
    owner, point = ranges(extract.line_start[lines], extract.line_start[lines + 1] - extract.line_start[lines])
    if not len(owner):
        return owner, []
    pixels = view.pixels(extract.positions(point))
    begins = np.append(True, owner[1:] != owner[:-1])
    if not is_area:
        low, high = np.minimum(pixels[1:], pixels[:-1]), np.maximum(pixels[1:], pixels[:-1])
        outside = (high < -_MARGIN) | (low > np.array([view.width, view.height]) + _MARGIN)
        begins[1:] |= outside.any(axis=1)
    ends, cells = np.roll(begins, -1), np.floor(pixels / 2)
    kept = (begins | ends | np.append(True, (cells[1:] != cells[:-1]).any(axis=1))) & ~(begins & ends)
    first, points = np.flatnonzero(begins[kept]), pixels[kept].tolist()
    return owner[kept][first], [points[a:b] for a, b in zip(first, [*first[1:], len(points)], strict=False)]


class _Names:
    """Places names where they are whole in view and cover no other."""

    def __init__(self, view: View, measure: Callable[[str], float]) -> None:
        self._view, self._measure = view, measure
        self.placed: list[Name] = []
        self._boxes: list[tuple[float, float, float, float]] = []

    def add_places(self, extract: Extract) -> None:
        view = self._view
        for kind in (kind for kind, coarsest in _NAMED_UP_TO.items() if view.metres_a_pixel <= coarsest):
            entries = np.flatnonzero(extract.entry_kind == kind)
            pixels = view.pixels(extract.entry_point[entries] / UNITS_A_DEGREE)
            inside = np.flatnonzero(((pixels > 0) & (pixels < (view.width, view.height))).all(axis=1))
            for at in inside[:_MOST_NAMES_TRIED]:
                text, (x, y) = extract.words.texts[extract.entry_texts[entries[at], 0]], pixels[at].tolist()
                self._add(Name(text, x, y, 0, True), 1.2 * self._measure(text) + 16)

    def add_street(self, text: str, line: list[list[float]]) -> None:
        """Along the first stretch that is long enough and nearly straight."""
        if any(other.text == text and math.dist((other.x, other.y), line[0]) < 450 for other in self.placed):
            return
        length, start = self._measure(text), 0
        for end, (x, y) in enumerate(line):
            if (chord := math.dist(line[start], (x, y))) >= 0.9 * length > 0:
                dx, dy = x - line[start][0], y - line[start][1]
                if all(abs((px - x) * dy - (py - y) * dx) < 5 * chord for px, py in line[start:end]):
                    degrees = (math.degrees(math.atan2(dy, dx)) + 90) % 180 - 90
                    if self._add(Name(text, x - dx / 2, y - dy / 2, degrees, False), length):
                        return
                start = (start + end + 1) // 2

    def _add(self, name: Name, length: float) -> bool:
        cos, sin = abs(math.cos(math.radians(name.degrees))), abs(math.sin(math.radians(name.degrees)))
        across, down = (length * cos + _NAME_HEIGHT * sin) / 2 + 2, (length * sin + _NAME_HEIGHT * cos) / 2 + 2
        fits = across < name.x < self._view.width - across and down < name.y < self._view.height - down
        covers = any(abs(name.x - x) < across + a and abs(name.y - y) < down + d for x, y, a, d in self._boxes)
        if not fits or covers or len(self.placed) >= _MOST_NAMES:
            return False
        self.placed.append(name)
        self._boxes.append((name.x, name.y, across, down))
        return True
