"""The map of a plan: click a route or a stop to select it."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QPainter
from PySide6.QtWidgets import QToolTip

from app.records.results.plan import Plan
from app.ui.core.guard import guarded
from app.ui.map.canvas import MapCanvas
from app.ui.map.drawing import Drawing
from app.ui.map.scene import Mark, Scene, polygon
from app.ui.widgets.basics import plain_tip

_ROOM_FOR_A_STOP = 22  # pixels


class RouteMap(MapCanvas):
    """Reports a click by ``picked`` or ``unplanned_picked``, as indices into the plan. Escape selects nothing."""

    picked = Signal(object, object)  # the places of a trip and of a stop in it; either may be None
    unplanned_picked = Signal(int)

    def __init__(self) -> None:
        super().__init__("Map of the routes", "Show all routes")
        self.scene: Scene | None = None
        self.trip: int | None = None
        self.chosen: Mark | None = None

    def show_plan(self, plan: Plan, *, in_place: bool = False) -> None:
        """``in_place`` is for an edited plan, under which the map must not move."""
        self.scene, self.trip, self.chosen = Scene(plan, self.scene if in_place else None), None, None
        self.projection, self.is_sketch, self.credits_roads = plan.projection, plan.is_sketch, bool(plan.roads)
        if not in_place:
            self.bounds = polygon(self.scene.extent).boundingRect()
            self.fit()
        self.update()

    def select(self, trip: int | None, stop: int | None) -> None:
        """Bring out a trip and one of its stops, without announcing it."""
        marks = self.scene.stops[trip] if self.scene and trip is not None else []
        self.trip = trip
        self._choose(next((mark for mark in marks if mark.place == stop), None))

    def show_trip(self, trip: int) -> None:
        """Show all the routes, or if this trip's stops would be too close together to read, just those."""
        self.fit()
        marks = self.scene.stops[trip] if self.scene else []
        box = polygon((mark.x, mark.y) for mark in marks).boundingRect()
        if len(marks) > 2 and (box.width() + box.height()) * self.transform().m11() < _ROOM_FOR_A_STOP * len(marks):
            self.fit(box)

    def point_out(self, store: str) -> None:
        """Ring a store that is on no trip."""
        self._choose(next((mark for mark in self.scene.unplanned if mark.name == store), None) if self.scene else None)

    def show_all(self) -> None:
        self.fit()
        self.picked.emit(None, None)

    def paint_marks(self, painter: QPainter, frame: QRectF) -> bool:
        if not self.scene or not self.scene.marks:
            return False
        Drawing(painter, self.scene, self.transform(), frame).paint(self.trip, self.chosen)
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

    def _choose(self, mark: Mark | None) -> None:
        self.chosen = mark
        self.reveal((mark.x, mark.y) if mark else None)

    def mark_at(self, pixel: QPointF) -> Mark | None:
        """Hit test: the depot, stop or unplanned store under a pixel."""
        return self.scene.mark_near(self.km_at(pixel), self.reach(), self.trip) if self.scene else None
