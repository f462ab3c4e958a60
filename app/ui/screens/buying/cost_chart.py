"""Landed cost a unit against quantity, with the need as a marker to drag."""

from typing import Any

import pyqtgraph
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent

from app.planning.purchasing.curves import Curves
from app.records import display
from app.ui.common import theme
from app.ui.core.guard import guarded
from app.ui.widgets.chart import line_pen
from app.ui.widgets.series_chart import Series, SeriesChart

_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class CostChart(SeriesChart):
    """A curve for each supplier and one for the best mix. The mouse, or Left and Right, move the need."""

    dragged = Signal(int)  # to this need
    dropped = Signal()

    def __init__(self) -> None:
        axes = ("Quantity", lambda x: display.number(x, 0)), ("Landed cost a unit", lambda y: display.number(y, 4))
        super().__init__("Landed cost a unit against quantity. Left and Right move the need", *axes)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.reach, self.pack = 1, 1
        pens = {"pen": line_pen(theme.colour("accent"), 3), "hoverPen": line_pen(theme.colour("accent_hover"), 6)}
        tag = {"position": 0.95, "color": theme.colour("on_accent"), "fill": theme.colour("accent")}
        self.marker: Any = pyqtgraph.InfiniteLine(movable=True, label="Need", labelOpts=tag, **pens)
        self.marker.setCursor(Qt.CursorShape.SizeHorCursor)
        self.marker.label.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self.plot.addItem(self.marker, ignoreBounds=True)
        self.marker.sigPositionChanged.connect(self._relabel)
        self.marker.sigDragged.connect(self._dragged)
        self.marker.sigPositionChangeFinished.connect(self.dropped)
        self.view.scene().sigMouseClicked.connect(self._clicked)

    def show_curves(self, curves: Curves) -> None:
        series = [Series(name, points) for name, points in curves.suppliers]
        ruled = [Series("Best mix under your rules", curves.ruled)] if curves.ruled else []
        self.show_series([Series("Best mix", curves.mix, is_main=True), *ruled, *series])
        self.plot.setXRange(0, self.reach, padding=0.01)
        self.pack = curves.pack
        # A handful of units with a whole truck to themselves would flatten all the rest.
        lines = [sorted(cost for _, cost in each.points) for each in self.series[:9] if each.points]
        if lines:
            self.plot.setYRange(
                min(line[0] for line in lines), max(line[len(line) * 7 // 8] for line in lines), padding=0.1
            )

    def show_need(self, need: int) -> None:
        if not self.marker.moving:
            self.marker.setBounds((0, max(self.reach, need)))
            self.marker.setValue(need)

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if side := _STEPS.get(Qt.Key(event.key())):
            self._move(self.marker.value() + side * max(self.pack, self.reach // 100))
            self.dropped.emit()
        else:
            event.ignore()

    def _relabel(self) -> None:
        self.marker.label.setFormat(f"◂ Need {display.number(self.marker.value(), 0)} ▸")

    def _dragged(self) -> None:
        self._move(self.marker.value())

    def _clicked(self, event: Any) -> None:
        self._move(self.plot.getViewBox().mapSceneToView(event.scenePos()).x())
        self.dropped.emit()

    def _move(self, place: float) -> None:
        need = max(round(min(place, self.reach) / self.pack), 1) * self.pack
        self.marker.setValue(need)
        self.dragged.emit(need)
