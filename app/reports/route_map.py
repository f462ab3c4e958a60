"""The route map as vector graphics, with convex hulls for clusters and greedy placement of labels.

Routes differ by colour, by dashes and by a tag with the trip's label. The plan's points are in km east and north; the
paper is in points from the map's lower left corner.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from statistics import fmean
from typing import TYPE_CHECKING

from reportlab.lib.colors import Color, HexColor, white
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Spacer

from app.records.display import clipped, exact, number
from app.records.positions import CREDIT
from app.records.results.map_shapes import ROUTE_COLOURS, XY, arrowhead, hull, in_focus
from app.records.results.plan import Plan, Trip
from app.reports.typesetting.fonts import BOLD, REGULAR
from app.reports.typesetting.look import ALERT, INK, QUIET, RULE, WASH, Typesetter, clip

if TYPE_CHECKING:
    from solvers.roads.extract import Extract

Box = tuple[float, float, float, float]  # left, bottom, right, top

# Five against eight colours make forty pairs.
_DASHES: tuple[list[float], ...] = ([], [5, 2], [1.2, 1.8], [6, 1.8, 1.2, 1.8], [2.8, 2.8])
_BADGE = 4.8  # radius
_INSET = 10 * mm
_FEW_STOPS = 15  # up to which stores are named
_FEW_TRIPS = 8  # beyond which the legs to and from depots fade, or they would hide the rest
_LABEL_SIZE = 7
_CLOSEST = 700  # points to the km, on a street map
_TRIP_MAP_HEIGHT = 80 * mm


def colour_of(index: int) -> Color:
    """The colour of the trip at this index, from 0. The palette repeats."""
    return HexColor(ROUTE_COLOURS[index % len(ROUTE_COLOURS)])


def _use_pen(canvas: Canvas, index: int, width: float) -> None:
    canvas.setStrokeColor(colour_of(index))
    canvas.setLineWidth(width)
    canvas.setDash(_DASHES[index % len(_DASHES)])


def _draw_badge(canvas: Canvas, at: XY, index: int, label: int) -> None:
    canvas.setDash([])
    canvas.setLineWidth(1)
    canvas.setStrokeColor(colour_of(index))
    canvas.setFillColor(white)
    canvas.circle(*at, _BADGE, fill=1)
    size = 6 if label < 100 else 4.4
    canvas.setFillColor(INK)
    canvas.setFont(BOLD, size)
    canvas.drawCentredString(at[0], at[1] - 0.36 * size, str(label))


class RouteKey(Flowable):
    """A piece of a trip's line, for the legend. ``index`` is its place in the plan, from 0."""

    def __init__(self, index: int) -> None:
        super().__init__()
        self.index, self.width, self.height = index, 11 * mm, 2 * _BADGE + 1

    def draw(self) -> None:
        _use_pen(self.canv, self.index, 1.3)
        self.canv.line(0, _BADGE, self.width, _BADGE)


class RouteMap(Flowable):
    """The map, as wide as the page and no higher than it needs. The plan must have points.

    ``most_height`` is in points. ``streets`` are drawn under a plan that has roads. ``first_pen`` is the index of the
    first trip's colour and dashes. ``scale`` is in points to the km, and ``places`` has by name the spot of each place
    that is on the map.
    """

    def __init__(
        self, plan: Plan, setter: Typesetter, most_height: float, streets: "Extract | None" = None, first_pen: int = 0
    ) -> None:
        super().__init__()
        self.plan, self.setter, self.width = plan, setter, setter.width
        self._streets, self._first_pen = streets if plan.roads else None, first_pen
        courses = [[plan.line_of(trip, leg) for leg in range(len(trip.courses))] for trip in plan.trips]
        # On a street map, a store that is far off must not shrink the routes to a dot.
        left_out = {left.store for left in plan.unplanned if left.reason == "unreachable" and plan.roads and plan.trips}
        shown = [(point.x, point.y) for point in plan.points if point.name not in left_out]
        shown += [spot for legs in courses for line in legs for spot in line]
        stores = [(point.x, point.y) for point in plan.points if not point.is_depot and point.name not in left_out]
        xs, ys = zip(*in_focus(shown, stores) or [(0.0, 0.0)], strict=True)
        across, down = max(xs) - min(xs), max(ys) - min(ys)
        fits = [(room - 2 * _INSET) / span for room, span in ((self.width, across), (most_height, down)) if span > 1e-6]
        self.scale = min(fits, default=self.width / 2)  # points to the km
        self.scale = min(self.scale, _CLOSEST) if plan.roads else self.scale
        self.height = max(down * self.scale + 2 * _INSET, 45 * mm)
        west = min(xs) + across / 2 - self.width / 2 / self.scale
        south = min(ys) + down / 2 - self.height / 2 / self.scale
        self._corner = west, south
        spots = {point.name: self._on_paper((point.x, point.y)) for point in plan.points}
        self.places = {name: (x, y) for name, (x, y) in spots.items() if 0 < x < self.width and 0 < y < self.height}
        self._courses = [[list(map(self._on_paper, line)) for line in legs] for legs in courses]
        self._taken: list[Box] = []

    def _on_paper(self, spot: XY) -> XY:
        return (spot[0] - self._corner[0]) * self.scale, (spot[1] - self._corner[1]) * self.scale

    def caption(self) -> str:
        """How to read the map."""
        plan, sentences = self.plan, []
        if plan.is_sketch:
            sentences.append("This is a sketch, laid out from the table of distances.")
        if plan.trips:
            lines = (
                "follow the roads" if plan.roads and plan.projection else "join the stops, and do not follow the roads"
            )
            sentences.append("Numbers give the order of the stops. " * (len(self.places) <= 200) + f"Lines {lines}.")
        far = [point.name for point in plan.points if point.is_depot and point.name not in self.places]
        sentences.append(f"Too far off to be shown: {clip(', '.join(far))}." if far else "A square is a depot.")
        if any(left.store in self.places for left in plan.unplanned):
            sentences.append("A cross is a store that is not planned.")
        if any(each.store in self.places for each in plan.by_courier):
            sentences.append("A ring is a store that the courier serves.")
        if any(point.cluster for point in plan.points):
            sentences.append("Shaded areas are clusters.")
        if unplaced := len({stop.store for stop in plan.stops} - self.places.keys()):
            sentences.append(f"Stops with no position are left out ({exact(unplaced)}).")
        return " ".join(sentences)

    def draw(self) -> None:
        self._taken = []
        if self._streets and self.plan.projection:
            from app.reports.street_map import draw_streets

            draw_streets(self, self.setter, self._streets, self.plan.projection, self._corner, self.scale)
        clusters: defaultdict[str, list[XY]] = defaultdict(list)
        for point in self.plan.points:
            if point.cluster and not point.is_depot and point.name in self.places:
                clusters[point.cluster].append(self.places[point.name])
        for members in clusters.values():
            self._shade(hull(members))
        for index, trip in enumerate(self.plan.trips):
            self._draw_route(index, trip)
        depots = [point.name for point in self.plan.points if point.is_depot]
        for name in depots:
            self._claim(self.places[name], _BADGE)
        self._draw_stops()
        self._draw_unplanned()
        for name in depots:
            self._draw_depot(self.places[name])
        self._draw_frame()
        self._tag_trips()
        stores = [point.name for point in self.plan.points if not point.is_depot and point.name in self.places]
        for name in depots[:_FEW_STOPS] + (stores if len(stores) <= _FEW_STOPS else []):
            self._label(self.places[name], name, BOLD if name in depots else REGULAR, INK)
        for name, members in list(clusters.items())[: 4 * _FEW_STOPS]:
            self._label(
                max(members, key=lambda at: at[1]), f"Cluster {name}" if len(name) < 3 else name, REGULAR, QUIET
            )

    def _shade(self, corners: Sequence[XY]) -> None:
        canvas = self.canv
        canvas.saveState()
        canvas.setStrokeColor(WASH)
        canvas.setFillColor(WASH)
        if self._streets:
            canvas.setStrokeColor(RULE, alpha=0.25)
            canvas.setFillAlpha(0.25)
        canvas.setLineWidth(4 * _BADGE)
        canvas.setLineJoin(1)
        canvas.setLineCap(1)
        self._trace([*corners, corners[0]], fill=True)
        canvas.restoreState()

    def _trace(self, points: Sequence[XY], fill: bool = False, stroke: bool = True) -> None:
        path = self.canv.beginPath()
        path.moveTo(*points[0])
        for point in points[1:]:
            path.lineTo(*point)
        self.canv.drawPath(path, stroke=int(stroke), fill=int(fill))

    def _draw_route(self, index: int, trip: Trip) -> None:
        stops = [self.places[stop.store] for stop in trip.stops if stop.store in self.places]
        if not stops:
            return
        width = 1.3 if len(self.plan.stops) <= 200 else 0.7
        _use_pen(self.canv, self._first_pen + index, width)
        if any(self._courses[index]):
            self._draw_courses(index, trip)
            return
        self._trace(stops)
        if depot := self.places.get(trip.depot):
            self.canv.setLineWidth(width if len(self.plan.trips) <= _FEW_TRIPS else width / 3.5)
            self._trace([depot, stops[0]])
            if trip.returns and (len(stops) > 1 or trip.ends_at) and (end := self.places.get(trip.places[-1])):
                self._trace([stops[-1], end])
        self._draw_arrow(index, max(pairwise([depot or stops[0], *stops]), key=lambda leg: math.dist(*leg)))

    def _draw_courses(self, index: int, trip: Trip) -> None:
        self.canv.setLineJoin(1)
        for course, (start, end) in zip(self._courses[index], pairwise(trip.places), strict=True):
            if len(line := [spot for spot in (self.places.get(start), *course, self.places.get(end)) if spot]) > 1:
                self._trace(line)
                if len(self.plan.trips) == 1:
                    self._draw_arrow(index, line)

    def _draw_arrow(self, index: int, line: Sequence[XY]) -> None:
        if head := arrowhead(line, 3, shortest=6 * _BADGE):
            self.canv.setFillColor(colour_of(self._first_pen + index))
            self._trace(head, fill=True, stroke=False)

    def _draw_stops(self) -> None:
        """A dot for each stop, and a number on as many as have room, with the trips taking turns."""
        badges = []
        for index, trip in enumerate(self.plan.trips):
            self.canv.setFillColor(colour_of(self._first_pen + index))
            depot = self.places.get(trip.depot, (0, 0))
            stops = [(self.places[s.store], order) for order, s in enumerate(trip.stops, 1) if s.store in self.places]
            stops.sort(key=lambda stop: -math.dist(stop[0], depot))
            for turn, (at, order) in enumerate(stops):
                self.canv.circle(*at, 1.9 if len(self.places) <= 200 else 1.1, stroke=0, fill=1)
                if len(self.places) <= 200:
                    badges.append((turn, index, at, order))
        for _, index, at, label in sorted(badges):
            if self._claim(at, 0.9 * _BADGE):
                _draw_badge(self.canv, at, self._first_pen + index, label)

    def _tag_trips(self) -> None:
        """Each trip's label, beside the farthest of its stops that has room."""
        for index, trip in enumerate(self.plan.trips if len(self.plan.trips) > 1 else ()):
            spots = [self.places[stop.store] for stop in trip.stops if stop.store in self.places]
            for at in sorted(spots, key=partial(math.dist, self.places.get(trip.depot, (0, 0))), reverse=True)[:8]:
                if self._label(at, clipped(trip.label, 30), BOLD, colour_of(index)):
                    break

    def _draw_unplanned(self) -> None:
        self.canv.setDash([])
        self.canv.setLineWidth(1.4)
        self.canv.setStrokeColor(ALERT)
        for x, y in (self.places[left.store] for left in self.plan.unplanned if left.store in self.places):
            self.canv.lines([(x - 3, y - 3, x + 3, y + 3), (x - 3, y + 3, x + 3, y - 3)])
        self.canv.setStrokeColor(INK)
        for x, y in (self.places[each.store] for each in self.plan.by_courier if each.store in self.places):
            self.canv.circle(x, y, 2.6, stroke=1, fill=0)

    def _draw_depot(self, at: XY) -> None:
        self.canv.setStrokeColor(white)
        self.canv.setFillColor(INK)
        self.canv.rect(at[0] - _BADGE, at[1] - _BADGE, 2 * _BADGE, 2 * _BADGE, fill=1)

    def _draw_frame(self) -> None:
        """The border, the scale bar, and either north or the word that says there is none."""
        canvas, edge = self.canv, 3 * mm
        canvas.setLineWidth(0.5)
        canvas.setStrokeColor(RULE)
        canvas.rect(0, 0, self.width, self.height)
        most_km = self.width / 6 / self.scale
        power = 10 ** math.floor(math.log10(most_km))
        km = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= most_km)
        end = edge + km * self.scale
        canvas.setLineWidth(0.9)
        canvas.setStrokeColor(INK)
        canvas.setFillColor(INK)
        self._trace([(edge, edge + 3), (edge, edge), (end, edge), (end, edge + 3)])
        length = f"{number(km)} km" if km >= 1 else f"{number(km * 1000, 4)} m"
        self.setter.draw(canvas, end + 4, edge, f"about {length}" if self.plan.is_sketch else length, _LABEL_SIZE)
        if self.plan.roads:
            self.setter.draw(canvas, self.width - edge - self.setter.measure(CREDIT, 6), edge, CREDIT, 6)
        top = self.height - edge
        if self.plan.is_sketch:
            self.setter.draw(canvas, edge, top - 6, "Sketch", 9, BOLD)
        else:
            self._trace([(edge + 3, top), (edge, top - 9), (edge + 6, top - 9)], fill=True, stroke=False)
            self.setter.draw(canvas, edge + 0.6, top - 17, "N", _LABEL_SIZE, BOLD)

    def _label(self, at: XY, name: str, font: str, colour: Color) -> bool:
        """Write a name beside its place, on the free side farthest from the routes' middle. False if none is free."""
        name = clip(name, 30)
        half, gap = self.setter.measure(name, _LABEL_SIZE, font) / 2 + 1, _BADGE + 2
        sides = (0, gap + 4), (half + gap, 0), (-half - gap, 0), (0, -gap - 4)
        out_x, out_y = (at[axis] - fmean(place[axis] for place in self.places.values()) for axis in (0, 1))
        for dx, dy in sorted(sides, key=lambda side: -(side[0] * out_x + side[1] * out_y) / math.hypot(*side)):
            x, y = at[0] + dx, at[1] + dy
            if half < x < self.width - half and self._claim((x, y), half, 4):
                self.canv.setFillColor(white, alpha=0.8)
                self.canv.rect(x - half, y - 4, 2 * half, 8, stroke=0, fill=1)
                self.canv.setFillColor(colour, alpha=1)
                self.setter.draw(self.canv, x - half + 1, y - 2.5, name, _LABEL_SIZE, font)
                return True
        return False

    def _claim(self, at: XY, half_width: float, half_height: float | None = None) -> bool:
        """Take the room around a point, if it is free."""
        half_height = half_height or half_width
        left, bottom, right, top = at[0] - half_width, at[1] - half_height, at[0] + half_width, at[1] + half_height
        if any(left < box[2] and box[0] < right and bottom < box[3] and box[1] < top for box in self._taken):
            return False
        self._taken.append((left, bottom, right, top))
        return True


def trip_map(plan: Plan, trip: Trip, pen: int, setter: Typesetter, streets: "Extract | None") -> list[Flowable]:
    """A map for a trip's driver, in the colour with index ``pen``. Empty if the plan was not placed by latitude."""
    names = set(trip.places)
    points = tuple(replace(point, cluster=None) for point in plan.points if point.name in names)
    if not points or not plan.projection:
        return []
    alone = replace(plan, trips=(trip,), points=points, unplanned=(), by_courier=())
    return [RouteMap(alone, setter, _TRIP_MAP_HEIGHT, streets, first_pen=pen), Spacer(0, 3 * mm)]
