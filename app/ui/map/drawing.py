"""Paints a scene with viewport culling, levels of detail and greedy label placement.

Sizes are in pixels. The more stops are in view, the plainer each is drawn, so that thousands stay quick.
"""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath, QPainterPathStroker, QPen, QTransform

from app.records import display
from app.records.results.map_shapes import XY, arrowhead
from app.ui.common import theme
from app.ui.map.scene import Mark, Scene, polygon
from app.ui.map.styles import route_colour, route_pen, stop_shape

_MOST_NAMED = 16  # stops in view
_MOST_AVOIDED = 80  # with no more stops in view, names keep clear of them
_MOST_DETAILED = 500
_MOST_DETAILED_ROUTES = 60
_MOST_CLUSTERS_NAMED = 40
_FADED = 0.22
_CLUSTER_MARGIN = 15
_SHORTEST_LEG_WITH_ARROW = 44
_CENTRED = Qt.AlignmentFlag.AlignCenter


class Drawing:
    """One painting of the map. ``view`` takes km to pixels."""

    def __init__(self, painter: QPainter, scene: Scene, view: QTransform, frame: QRectF) -> None:
        self._painter, self._scene, self._view, self._frame = painter, scene, view, frame
        seen = view.inverted()[0].mapRect(frame.adjusted(-10, -10, 10, 10))
        left, top, right, bottom = seen.left(), seen.top(), seen.right(), seen.bottom()
        self._stops = [[m for m in marks if left <= m.x <= right and top <= m.y <= bottom] for marks in scene.stops]
        self._in_view = sum(map(len, self._stops))
        # Where a name would cover something, or be covered by the zoom buttons.
        self._taken = [QRectF(frame.right() - 40, frame.top(), 40, 104)]
        self._font = QFont(painter.font())
        self._font.setPointSizeF(self._font.pointSizeF() * 0.85)
        self._bold = QFont(self._font)
        self._bold.setBold(True)

    def paint(self, trip: int | None, chosen: Mark | None, group: Sequence[Mark] = ()) -> None:
        """With a trip, the others fade. The chosen mark is ringed and named, and those of a ``group`` ringed."""
        painter, scene = self._painter, self._scene
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._clusters()
        if trip is None and len(scene.routes) == 1:
            trip = 0
        others = [index for index in range(len(scene.routes)) if index != trip]
        plain = self._in_view > _MOST_DETAILED
        painter.setOpacity(1 if trip is None else _FADED)
        for index in others:
            self._route(index, plain or (len(others) > _MOST_DETAILED_ROUTES and not self._stops[index]))
        for index in others:
            self._plain_stops(index) if plain else self._shaped_stops(index)
        painter.setOpacity(1)
        if trip is not None:
            self._chosen_route(trip)
        for mark in scene.unplanned:
            self._parcel(mark) if mark.is_handed_over else self._cross(mark)
        for mark in scene.depots:
            self._depot(mark)
        for mark in [chosen] if chosen else group:
            self._ring(mark)
        if trip is None and self._in_view <= _MOST_AVOIDED:
            coordinates = (self._at(mark) for marks in self._stops for mark in marks)
            self._taken += [QRectF(point.x() - 4, point.y() - 4, 8, 8) for point in coordinates]
        if trip is None and not plain:
            for index in others:
                self._trip_tag(index)
        named = self._stops[trip] if trip is not None else [mark for marks in self._stops for mark in marks]
        for mark in [*scene.depots, *(named if len(named) <= _MOST_NAMED else []), *scene.unplanned[:_MOST_NAMED]]:
            if mark is not chosen:
                is_depot = mark in scene.depots
                self._name(mark, bold=is_depot, gap=7 if trip is None and not is_depot else 13)

    def _at(self, mark: Mark) -> QPointF:
        return self._view.map(QPointF(mark.x, mark.y))

    def _clusters(self) -> None:
        pen = QPen(QColor("black"), 2 * _CLUSTER_MARGIN, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)
        shade = theme.colour("faint")
        shade.setAlpha(38)
        for name, outline in self._scene.clusters.items():
            corners = self._view.map(polygon(outline))
            core = QPainterPath()
            core.addPolygon(corners)
            core.lineTo(corners.first() + QPointF(0.01, 0))
            self._painter.fillPath(QPainterPathStroker(pen).createStroke(core).united(core), shade)
            if len(self._scene.clusters) <= _MOST_CLUSTERS_NAMED:
                top = min(corners.toList(), key=QPointF.y)
                box = self._box(text := f"Cluster {name}" if name.isdigit() else name, self._font)
                box.moveCenter(top - QPointF(0, _CLUSTER_MARGIN + 8))
                self._write(box, text, theme.colour("muted"), self._font)
                self._taken.append(box)

    def _route(self, trip: int, plain: bool) -> None:
        # Qt draws a line of one pixel many times faster than any other.
        self._painter.setPen(QPen(route_colour(trip), 0) if plain else route_pen(trip, 1.8))
        self._painter.drawPolyline(self._view.map(self._scene.trips[trip].line))

    def _plain_stops(self, trip: int) -> None:
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        self._painter.setPen(QPen(route_colour(trip), 3))
        self._painter.drawPoints(self._view.map(self._scene.trips[trip].dots))
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def _shaped_stops(self, trip: int) -> None:
        shape = stop_shape(trip, 4.5)
        self._painter.setPen(QPen(theme.colour("surface"), 1))
        self._painter.setBrush(route_colour(trip))
        for mark in self._stops[trip]:
            self._painter.drawPath(shape.translated(self._at(mark)))

    def _chosen_route(self, trip: int) -> None:
        if len(self._stops[trip]) > _MOST_DETAILED:
            self._route(trip, plain=True)
            self._plain_stops(trip)
            return
        self._painter.setPen(route_pen(trip, 2.6))
        self._painter.drawPolyline(self._view.map(self._scene.trips[trip].line))
        for leg in self._scene.legs[trip]:
            self._arrow(leg, route_colour(trip))
        shape = stop_shape(trip, 8.5)
        for mark in self._stops[trip]:
            self._painter.setPen(QPen(theme.colour("surface"), 1.5))
            self._painter.setBrush(route_colour(trip))
            placed = shape.translated(self._at(mark))
            self._painter.drawPath(placed)
            self._taken.append(placed.boundingRect())
            self._write(
                placed.boundingRect().adjusted(-9, 0, 9, 0), str((mark.place or 0) + 1), QColor("white"), self._bold
            )

    def _arrow(self, leg: list[XY], colour: QColor) -> None:
        pixel = 1 / self._view.m11()
        if head := arrowhead(leg, 6 * pixel, shortest=_SHORTEST_LEG_WITH_ARROW * pixel):
            self._painter.setPen(Qt.PenStyle.NoPen)
            self._painter.setBrush(colour)
            self._painter.drawPolygon(self._view.map(polygon(head)))

    def _trip_tag(self, trip: int) -> None:
        """A tag beside the trip's farthest stop, where routes are least crowded."""
        if not self._stops[trip] or not self._scene.routes[trip]:
            return
        home = self._scene.routes[trip][0]
        outermost = sorted(self._stops[trip], key=lambda mark: -math.dist(home, (mark.x, mark.y)))[:4]
        text = display.clipped(self._scene.labels[trip], 26)
        tag = self._box(text, self._bold).adjusted(-2, 0, 2, 0)
        if box := next(filter(None, (self._room_beside(mark, tag, gap=7) for mark in outermost)), None):
            self._painter.setPen(Qt.PenStyle.NoPen)
            self._painter.setBrush(route_colour(trip))
            self._painter.drawRoundedRect(box, 4, 4)
            self._write(box, text, QColor("white"), self._bold)

    def _cross(self, mark: Mark) -> None:
        centre = self._at(mark)
        self._painter.setPen(QPen(theme.colour("danger"), 2.4, c=Qt.PenCapStyle.RoundCap))
        for arm in (QPointF(4, 4), QPointF(4, -4)):
            self._painter.drawLine(centre - arm, centre + arm)
        self._taken.append(QRectF(centre - QPointF(5, 5), centre + QPointF(5, 5)))

    def _parcel(self, mark: Mark) -> None:
        box = QRectF(0, 0, 14, 14)
        box.moveCenter(self._at(mark))
        theme.icon("mdi6.package-variant-closed", "text").paint(self._painter, box.toRect())
        self._taken.append(box)

    def _depot(self, mark: Mark) -> None:
        box = QRectF(0, 0, 22, 22)
        box.moveCenter(self._at(mark))
        self._painter.setPen(QPen(theme.colour("surface"), 1.5))
        self._painter.setBrush(theme.colour("text"))
        self._painter.drawRoundedRect(box, 5, 5)
        theme.icon("mdi6.warehouse", "surface").paint(self._painter, box.adjusted(3, 3, -3, -3).toRect())
        self._taken.append(box)

    def _ring(self, mark: Mark) -> None:
        self._painter.setPen(QPen(theme.colour("text"), 2))
        self._painter.setBrush(Qt.BrushStyle.NoBrush)
        self._painter.drawEllipse(self._at(mark), 13, 13)
        self._name(mark, bold=True, gap=16, insist=True)

    def _name(self, mark: Mark, *, bold: bool, gap: int = 13, insist: bool = False) -> None:
        font = self._bold if bold else self._font
        self._painter.setFont(font)
        text = self._painter.fontMetrics().elidedText(mark.name, Qt.TextElideMode.ElideRight, 190)
        if box := self._room_beside(mark, self._box(text, font), gap, insist=insist):
            backing = theme.colour("surface")
            backing.setAlpha(215)
            self._painter.setPen(Qt.PenStyle.NoPen)
            self._painter.setBrush(backing)
            self._painter.drawRoundedRect(box, 3, 3)
            self._write(box, text, theme.colour("text"), font)

    def _room_beside(self, mark: Mark, box: QRectF, gap: int, *, insist: bool = False) -> QRectF | None:
        across, down = gap + box.width() / 2, gap + box.height() / 2
        for shift in (QPointF(across, 0), QPointF(-across, 0), QPointF(0, -down), QPointF(0, down)):
            box.moveCenter(self._at(mark) + shift)
            if self._frame.contains(box) and (insist or not any(map(box.intersects, self._taken))):
                self._taken.append(box)
                return box
        return None

    def _box(self, text: str, font: QFont) -> QRectF:
        self._painter.setFont(font)
        metrics = self._painter.fontMetrics()
        return QRectF(0, 0, metrics.horizontalAdvance(text) + 6, metrics.height() + 2)

    def _write(self, box: QRectF, text: str, colour: QColor, font: QFont) -> None:
        self._painter.setFont(font)
        self._painter.setPen(colour)
        self._painter.drawText(box, _CENTRED, text)
