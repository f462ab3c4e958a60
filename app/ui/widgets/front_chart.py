"""The front as points: cost against one other aim."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent

from app.records import display
from app.ui.common import theme
from app.ui.core.guard import guarded
from app.ui.widgets.chart import line_pen
from app.ui.widgets.series_chart import SeriesChart

_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
_REACH = 24  # pixels, within which a click takes a point
_TICK_WIDTH = 80


class FrontChart(SeriesChart):
    """The Pareto front, with a point for each plan."""

    picked = Signal(int)  # the place of a point

    def __init__(self, aim: str) -> None:
        axes = ("Total cost", display.number), (aim, display.number)
        super().__init__(f"{aim} against cost. Left and Right choose a cheaper or a dearer plan", *axes)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        if key := self._key.parentWidget():
            key.hide()
        self.view.setCursor(Qt.CursorShape.PointingHandCursor)
        self.points: Sequence[tuple[float, float]] = ()
        self._chosen: int | None = None
        self._dots: Any = pyqtgraph.ScatterPlotItem(size=7, pen=None, antialias=True)
        self._ring: Any = pyqtgraph.ScatterPlotItem(size=15, antialias=True)
        for item in (self._dots, self._ring):
            self.plot.addItem(item)
        for side in ("bottom", "left"):
            self.plot.getAxis(side).enableAutoSIPrefix(False)
        self.plot.getAxis("bottom").tickSpacing = _round_steps
        self.view.scene().sigMouseClicked.connect(self._clicked)
        self._recolour()

    def show_points(self, points: Sequence[tuple[float, float]]) -> None:
        self.points = points
        self._dots.setData([x for x, _ in points], [y for _, y in points])
        self.mark(None)
        if points:
            for set_range, levels in zip((self.plot.setXRange, self.plot.setYRange), np.array(points).T, strict=True):
                margin = 0.08 * (np.ptp(levels) or levels[0] or 1)
                set_range(levels.min() - margin, levels.max() + margin, padding=0)

    def mark(self, place: int | None) -> None:
        self._chosen = place
        chosen = [] if place is None else [self.points[place]]
        self._ring.setData([x for x, _ in chosen], [y for _, y in chosen])
        self._paint()

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (step := _STEPS.get(Qt.Key(event.key()))) and self._chosen is not None:
            self.picked.emit(min(max(self._chosen + step, 0), len(self.points) - 1))
        else:
            event.ignore()

    def _clicked(self, event: Any) -> None:
        if self._chosen is not None:
            box = self.plot.getViewBox()
            spot = box.mapSceneToView(event.scenePos())
            distances = np.hypot(*((np.array(self.points) - (spot.x(), spot.y())) / box.viewPixelSize()).T)
            self.setFocus()
            if distances.min() <= _REACH:
                self.picked.emit(int(distances.argmin()))

    def _recolour(self) -> None:
        super()._recolour()
        if hasattr(self, "_ring"):
            self._paint()

    def _paint(self) -> None:
        dots = theme.colour("link")
        dots.setAlpha(140)
        self._dots.setBrush(dots)
        self._ring.setBrush(theme.colour("warning"))
        self._ring.setPen(line_pen(theme.colour("surface"), 2))


def _round_steps(low: float, high: float, pixels: float) -> list[tuple[float, float]]:
    """Ticks that leave room for long amounts."""
    least = max(high - low, 1e-9) * _TICK_WIDTH / max(pixels, _TICK_WIDTH)
    power = 10.0 ** np.floor(np.log10(least))
    return [(next(power * step for step in (1, 2, 2.5, 5, 10, 20) if power * step >= least), 0)]
