"""Plausibility checks: outlier detection for positions, and a test for distances and times in another unit.

A place is an outlier if it is further from the median position, and from every other place, than both 50 km and eight
times the median distance from that position. Such values are allowed, but are more likely slips.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from statistics import median

from app.records import display
from app.records.delivery import Place

XY = tuple[float, float]

_KM_A_DEGREE = 111.2
_NEAR_KM = 50  # nothing closer than this to the others is called far
_MOST_COMPARED = 100  # of the outlying places, each of which is measured against all the others
# By attribute: a typical figure above this is more likely in the smaller unit.
_TOO_LARGE = {"km": (1500, "m"), "minutes": (400, "seconds")}


def odd_positions(places: Sequence[Place]) -> Iterator[tuple[Place, str]]:
    """Each place whose position looks wrong, with the reason as the rest of a sentence that starts with its name."""
    on_earth = {}
    for place in places:
        if place.latitude is not None and place.longitude is not None:
            on_earth[place] = (float(place.latitude), float(place.longitude))
    on_grid = {p: (float(p.x_km), float(p.y_km)) for p in places if p.x_km is not None and p.y_km is not None}
    yield from _outliers(on_earth, is_on_earth=True)
    yield from _outliers(on_grid, is_on_earth=False)


def likelier_unit(attribute: str, figures: Iterable[Decimal | float]) -> str:
    """The smaller unit, "m" or "seconds", in which figures seem to be by their median, or blank if they seem right.

    ``attribute`` is their column's. Only "km" and "minutes" are judged.
    """
    most, unit = _TOO_LARGE.get(attribute, (math.inf, ""))
    return unit if median([float(figure) for figure in figures if figure] or [0]) > most else ""


def _outliers(spots: dict[Place, XY], *, is_on_earth: bool) -> Iterator[tuple[Place, str]]:
    if len(spots) < 3:
        return
    km = _great_circle if is_on_earth else math.dist
    centre = (median(x for x, _ in spots.values()), median(y for _, y in spots.values()))
    away = {place: km(spot, centre) for place, spot in spots.items()}
    reach = max(_NEAR_KM, 8 * median(away.values()))
    outlying = sorted((place for place in spots if away[place] > reach), key=away.__getitem__, reverse=True)
    for rank, place in enumerate(outlying):
        if is_on_earth and km(spots[place][::-1], centre) < min(reach, away[place] / 4):
            yield place, "would lie among the others if its latitude and longitude were swapped."
        elif rank < _MOST_COMPARED:
            nearest = min(km(spots[place], spot) for other, spot in spots.items() if other is not place)
            if nearest > reach:
                yield place, f"is {display.fixed(nearest, 0)} km from the nearest other place. Check its position."


def _great_circle(one: Collection[float], other: Collection[float]) -> float:
    a, b, c, d = map(math.radians, (*one, *other))
    cosine = math.sin(a) * math.sin(c) + math.cos(a) * math.cos(c) * math.cos(b - d)
    return _KM_A_DEGREE * math.degrees(math.acos(max(-1.0, min(1.0, cosine))))
