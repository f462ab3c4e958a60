"""Address interpolation: the house numbers that an ``addr:interpolation`` way implies between its numbered nodes.

Points are latitude and longitude in 10⁻⁷ degrees.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solvers.roads.basics import to_ecef
from solvers.roads.extract import UNITS_A_DEGREE

_STEPS = {"all": 1, "odd": 2, "even": 2}
_MOST_HOUSES = 500  # between two nodes; more is a slip of the mapper's


class House(NamedTuple):
    """An implied address. ``after`` is the index of the numbered point before it, whose street it shares."""

    number: str
    point: tuple[int, int]
    after: int


def houses_along(rule: str, points: Sequence[tuple[int, int]], numbers: Sequence[str]) -> Iterator[House]:
    """Evenly spaced along the way. ``rule`` is the tag's value, and ``numbers`` has one for each point, or a blank."""
    line = np.array(points, np.float64)
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(to_ecef(line / UNITS_A_DEGREE), axis=0), axis=1)))
    for first, last in pairwise(at for at, number in enumerate(numbers) if number):
        between = _between(rule, numbers[first], numbers[last])
        metres = np.linspace(along[first], along[last], len(between) + 2)[1:-1]
        latitudes, longitudes = (np.interp(metres, along, axis).round().astype(int).tolist() for axis in line.T)
        for number, latitude, longitude in zip(between, latitudes, longitudes, strict=True):
            yield House(number, (latitude, longitude), first)


def _between(rule: str, first: str, last: str) -> list[str]:
    """None if the ends do not fit the rule, as odd numbers on a way of even ones."""
    start, end = (re.fullmatch(r"([0-9]{1,6}) ?([A-Za-z]?)", number) for number in (first, last))
    if not start or not end:
        return []
    if rule == "alphabetic":
        if start[1] != end[1] or not (letter := start[2] or end[2]):
            return []
        base = ord("A" if letter.isupper() else "a") - 1  # 7 comes before 7a
        a, b = (ord(each[2].lower()) - ord("a") + 1 if each[2] else 0 for each in (start, end))
        return [start[1] + chr(base + place) for place in range(a, b, 1 if a < b else -1)[1:]]
    a, b, step = int(start[1]), int(end[1]), int(rule) if re.fullmatch("[0-9]{1,3}", rule) else _STEPS.get(rule, 0)
    if not step or (b - a) % step or abs(b - a) > step * _MOST_HOUSES or rule == ("odd", "even")[a % 2]:
        return []
    return [str(number) for number in range(a, b, step if a < b else -step)[1:]]
