"""How routes are told apart: by colour, by the dashes of the line and by the shape of the stops.

``trip`` is a trip's index in its plan. Widths and radii are in pixels.
"""

import math
from functools import cache

import qtawesome
from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPainterPath, QPen, QPixmap

from app.records.results.map_shapes import ROUTE_COLOURS
from app.ui.map.scene import polygon

# Their numbers share no factor with each other or with that of the colours, so a look repeats as late as can be.
_DASHES: tuple[tuple[float, ...], ...] = ((), (4, 2), (0.6, 1.8), (6, 2, 0.6, 2), (2, 2))
_CORNERS = (0, 4, 6)  # a circle, a diamond, a hexagon


def route_colour(trip: int) -> QColor:
    return QColor(ROUTE_COLOURS[trip % len(ROUTE_COLOURS)])


def route_pen(trip: int, width: float) -> QPen:
    pen = QPen(route_colour(trip), width, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)
    if dashes := _DASHES[trip % len(_DASHES)]:
        pen.setDashPattern(list(dashes))
    return pen


def stop_shape(trip: int, radius: float) -> QPainterPath:
    """A stop's mark, around the origin."""
    path = QPainterPath()
    if corners := _CORNERS[trip % len(_CORNERS)]:
        reach = radius * (1 + 1 / corners)
        turns = (2 * math.pi * corner / corners for corner in range(corners))
        path.addPolygon(polygon((reach * math.cos(turn), reach * math.sin(turn)) for turn in turns))
        path.closeSubpath()
    else:
        path.addEllipse(QPointF(), radius, radius)
    return path


@cache
def swatch(trip: int, sign: tuple[str, str] | None = None) -> QIcon:
    """A route's look in small, for lists. A sign, an icon's name and colour, takes the place of most of the line."""
    pixmap = QPixmap(96, 48)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(3, 3)
        painter.setPen(route_pen(trip, 1.8))
        painter.drawLine(QPointF(17 if sign else 1, 8), QPointF(26, 8))
        painter.fillPath(stop_shape(trip, 4.2).translated(26, 8), route_colour(trip))
        if sign:
            qtawesome.icon(sign[0], color=sign[1]).paint(painter, QRect(0, 0, 16, 16))
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon
