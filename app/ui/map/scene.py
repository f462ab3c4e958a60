"""A plan's geometry in projected km, and hit tests on it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPolygonF

from app.records.results.map_shapes import XY, hull
from app.records.results.plan import Course, Plan


class Mark(NamedTuple):
    """A depot, a stop of a trip, or a store that is on no trip."""

    name: str
    x: float
    y: float
    trip: int | None = None
    place: int | None = None  # among its trip's stops, or among Plan.off_trips
    is_handed_over: bool = False


class DrawnTrip(NamedTuple):
    """One trip's share of a scene. Its polygons are made once, as those along roads have many points."""

    courses: tuple[Course, ...]
    stops: list[Mark]
    legs: list[list[XY]]  # along the roads where those are known
    route: list[XY]
    line: QPolygonF  # the route
    dots: QPolygonF  # the stops


class Scene:
    """The marks, polylines and clusters' convex hulls. ``trips``, ``stops``, ``legs`` and ``routes`` are by trip."""

    def __init__(self, plan: Plan, earlier: "Scene | None" = None) -> None:
        """What an earlier scene of the same places has worked out for a trip is used again."""
        xy_of = {point.name: (point.x, point.y) for point in plan.points}
        self.depots = [Mark(point.name, point.x, point.y) for point in plan.points if point.is_depot]
        self._drawn: dict[tuple[str, ...], DrawnTrip] = {}
        self.trips: list[DrawnTrip] = []
        for index, trip in enumerate(plan.trips):
            drawn = earlier._drawn.get(trip.places) if earlier else None
            if drawn is None or drawn.courses != trip.courses:
                drawn = _draw(plan, index, xy_of)
            elif drawn.stops and drawn.stops[0].trip != index:
                drawn = drawn._replace(stops=[mark._replace(trip=index) for mark in drawn.stops])
            self._drawn[trip.places] = drawn
            self.trips.append(drawn)
        self.labels = [trip.label for trip in plan.trips]
        self.stops = [drawn.stops for drawn in self.trips]
        self.legs = [drawn.legs for drawn in self.trips]
        self.routes = [drawn.route for drawn in self.trips]
        self.unplanned = [
            Mark(each.store, *xy_of[each.store], None, n, n >= len(plan.unplanned))
            for n, each in enumerate(plan.off_trips)
            if each.store in xy_of
        ]
        self.marks = [*self.depots, *(mark for marks in self.stops for mark in marks), *self.unplanned]
        # On a street map, a store that is far off must not shrink the routes to a dot.
        lost = {each.store for each in plan.unplanned if each.reason == "unreachable" and plan.roads and plan.trips}
        self.extent = [(mark.x, mark.y) for mark in self.marks if mark.name not in lost]
        self.extent += [point for route in self.routes for point in route]
        members: dict[str, list[XY]] = defaultdict(list)
        for point in plan.points:
            if point.cluster is not None:
                members[point.cluster].append((point.x, point.y))
        self.clusters = {name: hull(points) for name, points in members.items()}

    def mark_near(self, point: XY, reach: float, preferred_trip: int | None = None) -> Mark | None:
        """The nearest mark within ``reach`` km.

        Of two at one point, as of a split order, that of the preferred trip.
        """
        x, y = point
        near = [mark for mark in self.marks if abs(mark.x - x) <= reach and abs(mark.y - y) <= reach]
        return min(near, key=lambda m: (math.hypot(m.x - x, m.y - y), m.trip != preferred_trip), default=None)

    def leg_near(self, point: XY, reach: float) -> tuple[int, int] | None:
        """The indices of the nearest trip within ``reach`` km, and of its leg."""
        x = point[0]
        steps = (
            (_distance_to_leg(point, a, b), trip, at)
            for trip, legs in enumerate(self.legs)
            for at, leg in enumerate(legs)
            for a, b in pairwise(leg)
            if (a[0] - x) * (b[0] - x) <= 0 or abs(a[0] - x) <= reach or abs(b[0] - x) <= reach
        )
        distance, trip, at = min(steps, default=(math.inf, 0, 0))
        return (trip, at) if distance <= reach else None


def _draw(plan: Plan, index: int, xy_of: dict[str, XY]) -> DrawnTrip:
    trip = plan.trips[index]
    stops = [Mark(stop.store, *xy_of[stop.store], index, n) for n, stop in enumerate(trip.stops) if stop.store in xy_of]
    calls = [(at, xy_of[name]) for at, name in enumerate(trip.places) if name in xy_of]
    legs = [[start, *plan.line_of(trip, leg), end] for (leg, start), (_, end) in pairwise(calls)]
    route = [point for at, leg in enumerate(legs) for point in leg[at > 0 :]]
    return DrawnTrip(trip.courses, stops, legs, route, polygon(route), polygon((mark.x, mark.y) for mark in stops))


def polygon(points: Iterable[Sequence[float]]) -> QPolygonF:
    """Pairs of x and y in Qt's terms. With none, its bounding box is the origin."""
    return QPolygonF([QPointF(x, y) for x, y in points])


def round_length(most: float) -> float:
    """The longest of 1, 2 and 5 times a power of ten that is no more than this."""
    power = 10.0 ** math.floor(math.log10(most))
    return power * next((factor for factor in (5, 2) if factor * power <= most), 1)


def _distance_to_leg(point: XY, start: XY, end: XY) -> float:
    dx, dy = end[0] - start[0], end[1] - start[1]
    along = ((point[0] - start[0]) * dx + (point[1] - start[1]) * dy) / (dx * dx + dy * dy or 1)
    along = min(max(along, 0), 1)
    return math.dist(point, (start[0] + along * dx, start[1] + along * dy))
