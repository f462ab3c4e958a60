"""The map of a plan: click a route or a stop to select it."""

from collections.abc import Collection

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPen, QPolygonF, QResizeEvent
from PySide6.QtWidgets import QToolTip

from app.records.results.map_shapes import in_focus
from app.records.results.plan import Plan
from app.ui.common import theme
from app.ui.core.guard import guarded
from app.ui.map.canvas import MapCanvas
from app.ui.map.drawing import Drawing
from app.ui.map.scene import Mark, Scene, polygon
from app.ui.widgets.basics import plain_tip

_ROOM_FOR_A_STOP = 22  # pixels
_LEAST_LASSO = 4
_GATHERING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier


class RouteMap(MapCanvas):
    """Reports a click by ``picked`` or ``unplanned_picked``, as indices into the plan. Escape selects nothing.

    A drag with Shift or Ctrl draws a lasso. With Ctrl, that or a click adds stops to the selection or takes them out.
    """

    picked = Signal(object, object)  # the places of a trip and of a stop in it; either may be None
    unplanned_picked = Signal(int)
    gathered = Signal(object, bool)  # the places of some stops as above, and whether they only change sides

    def __init__(self) -> None:
        super().__init__("Map of the routes", "Show all routes")
        self.scene: Scene | None = None
        self.trip: int | None = None
        self.chosen: Mark | None = None
        self.group: list[Mark] = []
        self._lasso: list[QPointF] = []
        self._focus = QRectF()  # km
        self._focused: tuple[float, QPointF] | None = None  # the zoom and centre that show it

    def show_plan(self, plan: Plan, *, in_place: bool = False) -> None:
        """``in_place`` is for an edited plan, under which the map must not move."""
        self.scene, self.trip, self.chosen = Scene(plan, self.scene if in_place else None), None, None
        self.projection, self.is_sketch, self.credits_roads = plan.projection, plan.is_sketch, bool(plan.roads)
        if not in_place:
            self.bounds = polygon(self.scene.extent).boundingRect()
            stores = [(mark.x, mark.y) for mark in self.scene.marks if mark.place is not None]
            self._focus = polygon(in_focus(self.scene.extent, stores)).boundingRect()
            self._show_focus()
        self.update()

    def select(self, trip: int | None, stop: int | None) -> None:
        """Bring out a trip and one of its stops, without announcing it."""
        marks = self.scene.stops[trip] if self.scene and trip is not None else []
        self.trip, self.group = trip, []
        self._choose(next((mark for mark in marks if mark.place == stop), None))

    def show_group(self, stops: Collection[tuple[int | None, int | None]]) -> None:
        """Ring several stops, each given by the places of its trip and of itself."""
        wanted = set(stops)
        self.group = [mark for mark in self.scene.marks if (mark.trip, mark.place) in wanted] if self.scene else []
        self.trip, self.chosen = self.trip if len({trip for trip, _ in wanted}) == 1 else None, None
        self.update()

    def show_trip(self, trip: int) -> None:
        """Show all the routes, or if this trip's stops would be too close together to read, just those."""
        self._show_focus()
        marks = self.scene.stops[trip] if self.scene else []
        box = polygon((mark.x, mark.y) for mark in marks).boundingRect()
        if len(marks) > 2 and (box.width() + box.height()) * self.transform().m11() < _ROOM_FOR_A_STOP * len(marks):
            self.fit(box)

    def point_out(self, store: str) -> None:
        """Ring a store that is on no trip."""
        self._choose(next((mark for mark in self.scene.unplanned if mark.name == store), None) if self.scene else None)

    def show_all(self) -> None:
        """The stores; and if those are shown already, a far depot too."""
        self.fit() if self._focused == (self.zoom, self.centre) else self._show_focus()
        self.picked.emit(None, None)

    def paint_marks(self, painter: QPainter, frame: QRectF) -> bool:
        if not self.scene or not self.scene.marks:
            return False
        Drawing(painter, self.scene, self.transform(), frame).paint(self.trip, self.chosen, self.group)
        if self._lasso:
            painter.setPen(QPen(theme.colour("link"), 1.5, Qt.PenStyle.DashLine))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawPolygon(QPolygonF(self._lasso))
        return True

    def clicked(self, pixel: QPointF) -> None:
        if self.scene is None:
            return
        mark = self.mark_at(pixel)
        if mark is None:
            leg = self.scene.leg_near(self.km_at(pixel), self.reach() / 2)
            self.picked.emit(leg[0] if leg else None, None)
        elif mark.trip is None and mark.place is not None:
            self.unplanned_picked.emit(mark.place)
        else:
            self.picked.emit(mark.trip, mark.place)

    @guarded
    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.modifiers() & _GATHERING and event.button() == Qt.MouseButton.LeftButton:
            self._lasso = [event.position()]
        else:
            super().mousePressEvent(event)

    @guarded
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._lasso:
            self._lasso.append(event.position())
            self.update()
        else:
            super().mouseMoveEvent(event)

    @guarded
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        lasso, self._lasso, view = QPolygonF(self._lasso), [], self.transform()
        if lasso.isEmpty() or not self.scene:
            if event.button() == Qt.MouseButton.LeftButton or not self.group:  # a right click keeps the group
                super().mouseReleaseEvent(event)
            return
        is_click, rule = lasso.boundingRect().size().toSize().width() < _LEAST_LASSO, Qt.FillRule.WindingFill
        within = (mark for mark in self.scene.marks if lasso.containsPoint(view.map(QPointF(mark.x, mark.y)), rule))
        marks = [self.mark_at(event.position())] if is_click else within
        toggles = is_click or bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
        self.gathered.emit([(mark.trip, mark.place) for mark in marks if mark and mark.place is not None], toggles)
        self.update()

    @guarded
    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            mark = self.mark_at(QPointF(event.pos()))
            label = self.scene.labels[mark.trip] if self.scene and mark and mark.trip is not None else ""
            trip = f"\n{label}, stop {(mark.place or 0) + 1}" if mark and label else ""
            trip = "\nBy courier" if mark and mark.is_handed_over else trip
            QToolTip.showText(event.globalPos(), plain_tip(mark.name + trip if mark else ""), self)
            return True
        return super().event(event)

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.picked.emit(None, None)
        else:
            super().keyPressEvent(event)

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._focused == (self.zoom, self.centre):
            self._show_focus()

    def _show_focus(self) -> None:
        self.fit(self._focus)
        self._focused = self.zoom, QPointF(self.centre)

    def _choose(self, mark: Mark | None) -> None:
        self.chosen = mark
        self.reveal((mark.x, mark.y) if mark else None)

    def mark_at(self, pixel: QPointF) -> Mark | None:
        """Hit test: the depot, stop or unplanned store under a pixel."""
        return self.scene.mark_near(self.km_at(pixel), self.reach(), self.trip) if self.scene else None
