"""Positions in degrees (WGS 84), and the equirectangular projection to km on which plans are drawn."""

import math
import re
from dataclasses import dataclass

Position = tuple[float, float]  # latitude and longitude

CREDIT = "© OpenStreetMap contributors"
KM_A_DEGREE = math.radians(6371.0088)

_SIXTIETHS = r"(\d\d?(?:\.\d+)?)\s*"
_ANGLE = rf"""([NSEW]?)\s*([-+−]?\d{{1,3}}(?:\.\d+)?)\s*(?:°\s*(?:{_SIXTIETHS}['′]\s*)?(?:{_SIXTIETHS}["″]\s*)?)?"""
_DECIMAL = r"(-?\d{1,3}\.\d+)"
# The pin of a map's link, and failing that the middle of its view.
_IN_LINKS = (rf"mlat={_DECIMAL}&mlon={_DECIMAL}", rf"!3d{_DECIMAL}!4d{_DECIMAL}", rf"[@=/:]{_DECIMAL}[,/]{_DECIMAL}")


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
    if re.match(r"https?://|geo:", text):
        found = next(filter(None, (re.search(pattern, text) for pattern in _IN_LINKS)), None)
        position = (float(found[1]), float(found[2])) if found else None
    else:
        position = _two_angles(text.strip("()[] ").upper()) if len(text) < 80 else None
    if position and (abs(position[0]) > 90 or abs(position[1]) > 180):
        raise ValueError("A latitude is from -90 to 90, and comes first. A longitude is from -180 to 180.")
    return position


def _two_angles(text: str) -> Position | None:
    if "." not in text and re.fullmatch(r"-?\d+,\d+[;,\s]+-?\d+,\d+", text):  # decimal commas
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    found = re.fullmatch(rf"{_ANGLE}\s*([NSEW]??)[;,/\s]+{_ANGLE}\s*([NSEW]?)", text)
    if not found or not re.search("[.°]", text):
        return None
    angles, sides = [], []
    for before, degrees, minutes, seconds, after in (found.groups()[:5], found.groups()[5:]):
        size = float(degrees.lstrip("+-−")) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
        sides.append(before or after)
        angles.append(-size if degrees[0] in "-−" or sides[-1] in ("S", "W") else size)
    return (angles[1], angles[0]) if sides[0] in ("E", "W") else (angles[0], angles[1])
