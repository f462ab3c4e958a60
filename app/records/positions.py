"""Positions in degrees (WGS 84), and the equirectangular projection to km on which plans are drawn."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import unquote

Position = tuple[float, float]  # latitude and longitude

CREDIT = "© OpenStreetMap contributors"
KM_A_DEGREE = math.radians(6371.0088)

# The hemispheres in English, in Indonesian, and in Spanish for the west.
_SIDES = {"LU": "N", "LS": "S", "BT": "E", "BB": "W", "O": "W"}
_MARKS = str.maketrans({"º": "°", "˚": "°", "′": "'", "’": "'", "´": "'", "″": '"', "”": '"', "−": "-"})
_SIXTIETHS = r"([0-5]?\d(?:\.\d+)?)\s*"
_ANGLE = rf"""([NSEW]?)\s*([-+]?\d{{1,3}}(?:\.\d+)?)\s*(?:°\s*(?:{_SIXTIETHS}'\s*)?(?:{_SIXTIETHS}"\s*)?)?"""
_DECIMAL = r"(-?\d{1,3}\.\d+)"
_LINK = re.compile(r"https?://|geo:|(?:www|maps)\.")
# The pin of a map's link, and failing that the middle of its view.
_IN_LINKS = (
    rf"mlat={_DECIMAL}&mlon={_DECIMAL}",
    rf"!3d{_DECIMAL}!4d{_DECIMAL}",
    rf"[?&](?:q|query|destination|daddr)=(?:loc:)?{_DECIMAL},[+ ]?{_DECIMAL}",
    rf"[@=/:]{_DECIMAL}[,/~][+ ]?{_DECIMAL}",
)
_POINT = re.compile(rf"POINT ?\({_DECIMAL} {_DECIMAL}\)")  # well-known text, in which the longitude comes first


@dataclass(frozen=True, slots=True)
class Projection:
    """Flat about an origin, which is true enough over a day's drive, and unbroken at the date line."""

    latitude: float
    longitude: float

    @property
    def km_a_degree_east(self) -> float:
        """The length of a degree of longitude at the origin."""
        return KM_A_DEGREE * max(math.cos(math.radians(self.latitude)), 1e-9)

    def flat(self, position: Position) -> tuple[float, float]:
        """Km east and north."""
        east = (position[1] - self.longitude + 180) % 360 - 180
        return east * self.km_a_degree_east, (position[0] - self.latitude) * KM_A_DEGREE

    def position(self, x: float, y: float) -> Position:
        """The inverse of ``flat``: latitude and longitude from km east and north."""
        return self.latitude + y / KM_A_DEGREE, (self.longitude + x / self.km_a_degree_east + 180) % 360 - 180


def pasted_position(text: str) -> Position | None:
    """From "47.14, 9.52", 47°08'24"N 9°31'12"E, or a map's link. Raises ValueError if off the earth."""
    text = text.strip()[:2000]
    if is_link(text):
        found = next(filter(None, (re.search(pattern, unquote(text)) for pattern in _IN_LINKS)), None)
        position = (float(found[1]), float(found[2])) if found else None
    elif point := _POINT.fullmatch(text):
        position = float(point[2]), float(point[1])
    else:
        position = _two_angles(_plain(text.strip("()[] "))) if len(text) < 80 else None
    if position and (abs(position[0]) > 90 or abs(position[1]) > 180):
        raise ValueError("A latitude is from -90 to 90, and comes first. A longitude is from -180 to 180.")
    return position


def is_link(text: str) -> bool:
    """Whether a text is an address on the web, or a geo URI."""
    return bool(_LINK.match(text))


def angle_of(text: str, axis: str) -> float | None:
    """Degrees from 37°38'42"S or 6.2 S, or None for any other text, as a bare number.

    ``axis`` is "latitude" or "longitude". Raises ValueError if the hemisphere belongs to the other.
    """
    if len(text) > 40 or not text.strip("-+.,0123456789"):
        return None
    text = re.sub(r"""^(\S+) (\d\d?) ([\d.]+)(?= ?[NSEW]?$)""", "\\1°\\2'\\3\"", _plain(text).replace(",", "."))
    if not (found := re.fullmatch(rf"{_ANGLE}\s*([NSEW]?)", text)):
        return None
    degrees, side = _angle(found.groups())
    if side and (side in "NS") != (axis == "latitude"):
        raise ValueError(f"This is no {axis}. Are latitude and longitude swapped?")
    return degrees


def _plain(text: str) -> str:
    text = text.upper().translate(_MARKS).replace("''", '"')
    return re.sub(r"(?<![A-Z])(?:L[US]|B[TB]|O)(?![A-Z])", lambda side: _SIDES[side[0]], text)


def _angle(parts: Sequence[str]) -> tuple[float, str]:
    before, degrees, minutes, seconds, after = parts
    size = abs(float(degrees)) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    return -size if degrees[0] == "-" or (before or after) in ("S", "W") else size, before or after


def _two_angles(text: str) -> Position | None:
    if "." not in text and re.fullmatch(r"-?\d+,\d+[;,\s]+-?\d+,\d+", text):  # decimal commas
        text = re.sub(r"(?<=\d),(?=\d)", ".", text, count=1)[::-1].replace(",", ".", 1)[::-1]
    text = re.sub(r'(?<=\d),(?=\d+")', ".", text)
    found = re.fullmatch(rf"{_ANGLE}\s*([NSEW]??)[;,/\s]+{_ANGLE}\s*([NSEW]?)", text)
    if not found or not re.search("[.°]", text):
        return None
    (first, side), (second, _) = _angle(found.groups()[:5]), _angle(found.groups()[5:])
    return (second, first) if side in ("E", "W") else (first, second)
