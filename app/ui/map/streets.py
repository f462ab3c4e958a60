"""The basemap, cached as a raster that is stretched during pan and zoom, and painted anew after a 90 ms debounce."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPen, QTransform
from PySide6.QtWidgets import QWidget

from app.records.positions import KM_A_DEGREE, Projection
from app.ui.common import theme
from app.ui.map.scene import polygon

if TYPE_CHECKING:
    from solvers.roads.basemap import Layer, Name
    from solvers.roads.extract import Extract

_REST_MS = 90  # for which the view must stand still before the streets are painted anew
_AROUND_A_NAME = [QPointF(x, y) for x in (-1, 1) for y in (-1, 1)]


class StreetLayer(QObject):
    """The streets of ``extract``, an OpenStreetMap extract, under one canvas."""

    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas)
        self.extract: Extract | None = None
        self.names: list[str] = []  # those in the picture
        self._canvas = canvas
        self._picture = QImage()
        self._painted: tuple[QTransform, tuple[object, ...]] | None = None  # the picture's view, and all else about it
        self._wanted: tuple[QTransform, Projection] | None = None
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._render)

    def paint(self, painter: QPainter, view: QTransform, projection: Projection) -> None:
        """``view`` takes the projection's km to pixels."""
        from solvers.roads.basemap import LAND

        painter.fillRect(self._canvas.rect(), QColor(LAND[_is_dark()]))
        facts = self._facts(projection)
        if self._painted != (view, facts) and (self._wanted != (view, projection) or not self._rest.isActive()):
            self._wanted = (view, projection)
            self._rest.start()
        if self._painted and self._painted[1][:3] == facts[:3]:
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, self._painted[0].m11() != view.m11())
            painter.setTransform(self._painted[0].inverted()[0] * view)
            painter.drawImage(QPointF(), self._picture)
            painter.restore()

    def _facts(self, projection: Projection) -> tuple[object, ...]:
        """A picture that differs in the first three is of no use even as a stand-in."""
        return self.extract, projection, _is_dark(), self._canvas.size(), self._canvas.devicePixelRatioF()

    def _render(self) -> None:
        from solvers.roads.basemap import LAND, View, basemap_of

        if self.extract is None or self._wanted is None:
            return
        (view, projection), canvas = self._wanted, self._canvas
        corner, scale = view.inverted()[0].map(QPointF()), view.m11()
        north, west = projection.position(corner.x(), corner.y())
        font = QFont(canvas.font())
        font.setPointSizeF(font.pointSizeF() * 0.8)
        down, across = KM_A_DEGREE * scale, projection.km_a_degree_east * scale
        seen = View(north, west, down, across, canvas.width(), canvas.height())
        layers, names = basemap_of(self.extract, seen, QFontMetricsF(font).horizontalAdvance)
        land = QColor(LAND[_is_dark()])
        self._picture = QImage(canvas.size() * canvas.devicePixelRatioF(), QImage.Format.Format_RGB32)
        self._picture.setDevicePixelRatio(canvas.devicePixelRatioF())
        self._picture.fill(land)
        with QPainter(self._picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for layer in layers:
                _draw_layer(painter, layer)
            for name in names:
                _draw_name(painter, name, font, land)
        self._painted, self.names = (view, self._facts(projection)), [name.text for name in names]
        canvas.update()


def _is_dark() -> bool:
    return theme.colour("surface").lightness() < 128


def _draw_layer(painter: QPainter, layer: "Layer") -> None:
    colour = QColor(layer.look.dark if _is_dark() else layer.look.light)
    pen = QPen(colour, layer.width, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)
    painter.setPen(pen if layer.width else Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    for line in layer.lines:
        points = polygon(line)
        painter.drawPolyline(points) if layer.width else painter.drawPolygon(points)


def _draw_name(painter: QPainter, name: "Name", font: QFont, land: QColor) -> None:
    font = QFont(font)
    if name.is_place:
        font.setPointSizeF(font.pointSizeF() * 1.1)
    ink = theme.colour("faint" if name.is_place else "muted")  # so that stores' names stand out from towns'
    painter.save()
    painter.setFont(font)
    painter.translate(name.x, name.y)
    painter.rotate(name.degrees)
    for shift, colour in (*((shift, land) for shift in _AROUND_A_NAME), (QPointF(), ink)):
        painter.setPen(colour)
        painter.drawText(QRectF(-400, -20, 800, 40).translated(shift), Qt.AlignmentFlag.AlignCenter, name.text)
    painter.restore()
