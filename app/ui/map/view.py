"""The map as a widget: drag to pan, scroll to zoom, click to select."""

from functools import partial

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from app.records.plan import Plan
from app.ui import theme
from app.ui.guard import guarded
from app.ui.map.drawing import Drawing
from app.ui.map.scene import XY, Mark, Scene
from app.ui.widgets.basics import STRETCH, button, column, plain_tip, row

_MARGIN = 42  # pixels left around the places when all are shown
_REACH = 10  # pixels within which a click finds something
_ROOM_FOR_A_STOP = 22  # pixels
_ZOOM_STEP = 1.5
_ZOOMS = (0.5, 2000.0)
_SMALLEST_SPAN_KM = 0.2
_PANS = {Qt.Key.Key_Left: (60, 0), Qt.Key.Key_Right: (-60, 0), Qt.Key.Key_Up: (0, 60), Qt.Key.Key_Down: (0, -60)}


class RouteMap(QWidget):
    """From the keyboard: arrows pan, + and - zoom, 0 shows all and Escape selects nothing."""

    picked = Signal(object, object)  # the places of a trip and of a stop in it; either may be None
    unplanned_picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.trip: int | None = None
        self.chosen: Mark | None = None
        self.zoom = 1.0  # 1 shows all
        self._bounds = QRectF()  # km
        self._centre = QPointF()  # km
        self._grabbed: QPointF | None = None
        self._dragging = False
        self.setAccessibleName("Map of the routes")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(260, 200)
        controls = (
            button("", partial(self.zoom_by, _ZOOM_STEP), icon="mdi6.plus", tip="Zoom in (+)"),
            button("", partial(self.zoom_by, 1 / _ZOOM_STEP), icon="mdi6.minus", tip="Zoom out (-)"),
            button("", self.show_all, icon="mdi6.fit-to-screen-outline", tip="Show all routes (0)"),
        )
        for control in controls:
            control.setFixedSize(28, 28)
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setLayout(row(STRETCH, column(*controls, STRETCH, spacing=4), margin=8))

    def show_plan(self, plan: Plan) -> None:
        self.scene, self.trip, self.chosen = Scene(plan), None, None
        self._bounds = _bounds_of(self.scene.marks)
        self._fit()

    def select(self, trip: int | None, stop: int | None) -> None:
        """Bring out a trip and one of its stops, without announcing it."""
        marks = self.scene.stops[trip] if self.scene and trip is not None else []
        self.trip = trip
        self._choose(next((mark for mark in marks if mark.place == stop), None))

    def show_trip(self, trip: int) -> None:
        """Show all the routes, or if this trip's stops would be too close together to read, just those."""
        self._fit()
        marks = self.scene.stops[trip] if self.scene else []
        box, scale = _bounds_of(marks), self.transform().m11()
        if len(marks) > 2 and (box.width() + box.height()) * scale < _ROOM_FOR_A_STOP * len(marks):
            self.zoom, self._centre = min(self._scale_to_fit(box) / scale, _ZOOMS[1]), box.center()

    def point_out(self, store: str) -> None:
        """Ring a store that is on no trip."""
        self._choose(next((mark for mark in self.scene.unplanned if mark.name == store), None) if self.scene else None)

    def show_all(self) -> None:
        self._fit()
        self.picked.emit(None, None)

    def zoom_by(self, factor: float, around: QPointF | None = None) -> None:
        around = around or QRectF(self.rect()).center()
        spot = QPointF(*self._spot(around))
        self.zoom = min(max(self.zoom * factor, _ZOOMS[0]), _ZOOMS[1])
        self._pan(around - self.transform().map(spot))

    def transform(self) -> QTransform:
        """From km to pixels, with north up."""
        scale = self._scale_to_fit(self._bounds) * self.zoom
        shift = (self.width() / 2 - scale * self._centre.x(), self.height() / 2 + scale * self._centre.y())
        return QTransform(scale, 0, 0, -scale, *shift)

    @guarded
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            frame = QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.colour("link" if self.hasFocus() else "line"))
            painter.setBrush(theme.colour("surface"))
            painter.drawRoundedRect(frame, 8, 8)
            painter.setClipRect(self.rect().adjusted(2, 2, -2, -2))
            if self.scene and self.scene.marks:
                Drawing(painter, self.scene, self.transform(), frame).paint(self.trip, self.chosen)

    @guarded
    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            mark = self._mark_at(QPointF(event.pos()))
            trip = f"\nTrip {mark.trip + 1}, stop {(mark.place or 0) + 1}" if mark and mark.trip is not None else ""
            QToolTip.showText(event.globalPos(), plain_tip(mark.name + trip if mark else ""), self)
            return True
        return super().event(event)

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
            self._pan(event.position() - self._grabbed)
            self._grabbed, self._dragging = event.position(), True

    @guarded
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.unsetCursor()
        self._grabbed = None
        if self._dragging or self.scene is None:
            return
        mark = self._mark_at(event.position())
        if mark is None:
            self.picked.emit(self.scene.route_near(self._spot(event.position()), self._reach() / 2), None)
        elif mark.trip is None and mark.place is not None:
            self.unplanned_picked.emit(mark.place)
        else:
            self.picked.emit(mark.trip, mark.place)

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _PANS:
            self._pan(QPointF(*_PANS[key]))
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoom_by(1 / _ZOOM_STEP if key is Qt.Key.Key_Minus else _ZOOM_STEP)
        elif key is Qt.Key.Key_0:
            self.show_all()
        elif key is Qt.Key.Key_Escape:
            self.picked.emit(None, None)
        else:
            super().keyPressEvent(event)

    def _scale_to_fit(self, box: QRectF) -> float:
        across = (self.width() - 2 * _MARGIN) / max(box.width(), _SMALLEST_SPAN_KM)
        return min(across, (self.height() - 2 * _MARGIN) / max(box.height(), _SMALLEST_SPAN_KM))

    def _fit(self) -> None:
        self.zoom, self._centre = 1.0, self._bounds.center()
        self.update()

    def _pan(self, pixels: QPointF) -> None:
        self._centre -= QPointF(pixels.x(), -pixels.y()) / self.transform().m11()
        self.update()

    def _choose(self, mark: Mark | None) -> None:
        self.chosen = mark
        if mark and not self._is_in_view(mark):
            self._centre = QPointF(mark.x, mark.y)
        self.update()

    def _is_in_view(self, mark: Mark) -> bool:
        return QRectF(self.rect()).contains(self.transform().map(QPointF(mark.x, mark.y)))

    def _spot(self, pixel: QPointF) -> XY:
        spot = self.transform().inverted()[0].map(pixel)
        return spot.x(), spot.y()

    def _reach(self) -> float:
        return _REACH / self.transform().m11()

    def _mark_at(self, pixel: QPointF) -> Mark | None:
        return self.scene.mark_near(self._spot(pixel), self._reach(), self.trip) if self.scene else None


def _bounds_of(marks: list[Mark]) -> QRectF:
    xs, ys = [mark.x for mark in marks] or [0.0], [mark.y for mark in marks] or [0.0]
    return QRectF(QPointF(min(xs), min(ys)), QPointF(max(xs), max(ys)))
