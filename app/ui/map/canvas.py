"""The base of the maps: a pan and zoom viewport from km to pixels, over a basemap and under a scale bar."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QTransform, QWheelEvent
from PySide6.QtWidgets import QWidget

from app.records import display
from app.records.positions import CREDIT, Projection
from app.records.results.map_shapes import XY
from app.ui.common import theme
from app.ui.core.guard import guarded
from app.ui.map.scene import polygon, round_length
from app.ui.map.streets import StreetLayer
from app.ui.widgets.basics import STRETCH, button, column, row

if TYPE_CHECKING:
    from solvers.roads.extract import Extract

_MARGIN = 42  # pixels left around the places when all are shown
_REACH = 10  # pixels within which a click finds something
_ZOOM_STEP = 1.5
_ZOOMS = (0.5, 2000.0)
_SCALES_ON_EARTH = (0.2, 12_000.0)  # pixels to the km
_SMALLEST_SPAN_KM = 0.2
_PANS = {Qt.Key.Key_Left: (60, 0), Qt.Key.Key_Right: (-60, 0), Qt.Key.Key_Up: (0, 60), Qt.Key.Key_Down: (0, -60)}


class MapCanvas(QWidget):
    """A subclass writes ``paint_marks`` and ``clicked``. From the keyboard: arrows pan, + and - zoom, 0 shows all."""

    def __init__(self, name: str, show_all_tip: str) -> None:
        """``name`` is for screen readers, and ``show_all_tip`` is the tooltip of the button that resets the view."""
        super().__init__()
        self.zoom = 1.0  # 1 shows all
        self.bounds = QRectF()  # km
        self.centre = QPointF()  # km
        self.projection: Projection | None = None  # if the km are on the earth
        self.streets = StreetLayer(self)
        self.is_sketch = False
        self.credits_roads = False  # even with no streets drawn
        self._grabbed: QPointF | None = None
        self._dragging = False
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(260, 200)
        controls = (
            button("", partial(self.zoom_by, _ZOOM_STEP), icon="mdi6.plus", tip="Zoom in (+)"),
            button("", partial(self.zoom_by, 1 / _ZOOM_STEP), icon="mdi6.minus", tip="Zoom out (-)"),
            button("", self.show_all, icon="mdi6.fit-to-screen-outline", tip=f"{show_all_tip} (0)"),
        )
        for control in controls:
            control.setFixedSize(28, 28)
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setLayout(row(STRETCH, column(*controls, STRETCH, spacing=4), margin=8))

    def paint_marks(self, painter: QPainter, frame: QRectF) -> bool:
        """Paint what stands on the map, and say whether there is anything."""
        raise NotImplementedError

    def clicked(self, pixel: QPointF) -> None:
        """The mouse was pressed and released without a drag."""
        raise NotImplementedError

    def show_streets(self, extract: "Extract | None") -> None:
        self.streets.extract = extract
        self.update()

    def show_all(self) -> None:
        self.fit()

    def fit(self, box: QRectF | None = None) -> None:
        """Fill the map with a box in km, by default ``bounds``."""
        box = self.bounds if box is None else box
        self.zoom = self._allowed(self._scale_to_fit(box) / self._scale_to_fit(self.bounds))
        self.centre = box.center()
        self.update()

    def zoom_by(self, factor: float, around: QPointF | None = None) -> None:
        """A factor above 1 zooms in. The pixel ``around``, by default the middle, stays in place."""
        around = around or QRectF(self.rect()).center()
        point = QPointF(*self.km_at(around))
        self.zoom = self._allowed(self.zoom * factor)
        self._pan(around - self.transform().map(point))

    def transform(self) -> QTransform:
        """From km to pixels, with north up."""
        scale = self._scale_to_fit(self.bounds) * self.zoom
        shift = (self.width() / 2 - scale * self.centre.x(), self.height() / 2 + scale * self.centre.y())
        return QTransform(scale, 0, 0, -scale, *shift)

    def km_at(self, pixel: QPointF) -> XY:
        """From a pixel to the map's coordinates: km east and north."""
        point = self.transform().inverted()[0].map(pixel)
        return point.x(), point.y()

    def reach(self) -> float:
        """The km within which a click finds something."""
        return _REACH / self.transform().m11()

    def reveal(self, point: XY | None) -> None:
        """Paint anew, centred on ``point``, in km, if that is out of view."""
        if point and not QRectF(self.rect()).contains(self.transform().map(QPointF(*point))):
            self.centre = QPointF(*point)
        self.update()

    @guarded
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            frame = QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.colour("link" if self.hasFocus() else "line"))
            painter.setBrush(theme.colour("surface"))
            painter.drawRoundedRect(frame, 8, 8)
            painter.setClipRect(self.rect().adjusted(3, 3, -3, -3))
            has_streets = bool(self.streets.extract and self.projection)
            if has_streets and self.projection:
                self.streets.paint(painter, self.transform(), self.projection)
            if self.paint_marks(painter, frame) or has_streets:
                self._paint_legend(painter, frame, credit=has_streets or self.credits_roads)

    @guarded
    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom_by(1.25 ** (event.angleDelta().y() / 120), event.position())

    @guarded
    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grabbed, self._dragging = event.position(), False

    @guarded
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grabbed is not None and (self._dragging or (event.position() - self._grabbed).manhattanLength() > 4):
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self.dragged(event.position() - self._grabbed)
            self._grabbed, self._dragging = event.position(), True

    def dragged(self, pixels: QPointF) -> None:
        """The mouse has moved this far since the last call, with its button down. By default the map pans."""
        self._pan(pixels)

    @guarded
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.unsetCursor()
        self._grabbed = None
        if not self._dragging:
            self.clicked(event.position())

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in _PANS:
            self._pan(QPointF(*_PANS[Qt.Key(key)]))
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoom_by(1 / _ZOOM_STEP if key == Qt.Key.Key_Minus else _ZOOM_STEP)
        elif key == Qt.Key.Key_0:
            self.show_all()
        else:
            super().keyPressEvent(event)

    def _allowed(self, zoom: float) -> float:
        least, most = _ZOOMS
        if self.projection:
            least, most = (scale / self._scale_to_fit(self.bounds) for scale in _SCALES_ON_EARTH)
        return min(max(zoom, min(least, 1)), most)

    def _scale_to_fit(self, box: QRectF) -> float:
        across = (self.width() - 2 * _MARGIN) / max(box.width(), _SMALLEST_SPAN_KM)
        return min(across, (self.height() - 2 * _MARGIN) / max(box.height(), _SMALLEST_SPAN_KM))

    def _pan(self, pixels: QPointF) -> None:
        self.centre -= QPointF(pixels.x(), -pixels.y()) / self.transform().m11()
        self.update()

    def _paint_legend(self, painter: QPainter, frame: QRectF, *, credit: bool) -> None:
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * 0.85)
        painter.setFont(font)
        painter.setPen(QPen(theme.colour("muted"), 1.4))
        metrics, pixels_a_km = painter.fontMetrics(), self.transform().m11()
        km = round_length(110 / pixels_a_km)
        text = f"{display.number(km)} km" if km >= 1 else f"{display.number(km * 1000)} m"
        if self.is_sketch:
            text = f"about {text}.  A sketch, drawn from the distance table"
        left, base, length = frame.left() + 14, frame.bottom() - 14, km * pixels_a_km
        box = QRectF(0, 0, metrics.horizontalAdvance(text) + 6, metrics.height() + 2)
        box.moveBottomLeft(QPointF(left + length + 4, base + 5))
        painter.fillRect(box.adjusted(-length - 8, -1, 0, 1), theme.colour("surface"))
        corners = [(left, base - 6), (left, base), (left + length, base), (left + length, base - 6)]
        painter.drawPolyline(polygon(corners))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
        if credit:
            note = QRectF(0, 0, metrics.horizontalAdvance(CREDIT) + 8, box.height())
            note.moveBottomRight(QPointF(frame.right() - 6, box.bottom()))
            if note.intersects(box):
                note.moveBottom(box.top() - 2)
            painter.fillRect(note, theme.colour("surface"))
            painter.drawText(note, Qt.AlignmentFlag.AlignCenter, CREDIT)
