"""A pyqtgraph line chart in the theme's colours. It is slow to import, so screens do that when they first need one."""

from collections.abc import Callable, Sequence
from typing import Any

import pyqtgraph
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QGuiApplication, QPen
from PySide6.QtWidgets import QWidget

from app.ui.common import theme
from app.ui.core.guard import guarded
from app.ui.widgets.basics import column

Spelling = Callable[[float], str]


class LineChart(QWidget):
    """One curve, to be looked at rather than handled. ``plot`` is pyqtgraph's PlotItem, for anything more."""

    def __init__(self, name: str, spell_x: Spelling, spell_y: Spelling, parent: QWidget | None = None) -> None:
        """``name`` is for screen readers. ``spell_x`` and ``spell_y`` format the axes' tick labels."""
        super().__init__(parent)
        self.setAccessibleName(name)
        view = pyqtgraph.PlotWidget(self, background=None, enableMenu=False)
        view.setStyleSheet("background: transparent")
        view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        view.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setLayout(column(view))
        self.plot: Any = view.getPlotItem()
        self.plot.hideButtons()
        self.plot.setContentsMargins(0, 8, 8, 0)
        self.plot.showGrid(y=True, alpha=0.25)
        for side, spell in (("bottom", spell_x), ("left", spell_y)):
            axis = self.plot.getAxis(side)
            axis.tickStrings = lambda values, *_, spell=spell: [spell(value) for value in values]
            axis.enableAutoSIPrefix(False)  # or a label gains a factor that the figures do not have
            axis.setStyle(maxTickLevel=1, maxTextLevel=1)
        self.curve: Any = self.plot.plot(antialias=True)
        self._recolour()

    def draw(self, xs: Sequence[float], ys: Sequence[float]) -> None:
        self.curve.setData(list(xs), list(ys))

    @guarded
    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "curve"):
            self._recolour()

    def _recolour(self) -> None:
        self.curve.setPen(line_pen(theme.colour("link"), 2.5))
        for side in ("bottom", "left"):
            self.plot.getAxis(side).setPen(line_pen(theme.colour("faint"), 1))
            self.plot.getAxis(side).setTextPen(line_pen(theme.colour("muted"), 1))


def line_pen(colour: QColor, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """A pen whose width no zoom changes. Qt counts that in the screen's own pixels, so it is scaled to the screen."""
    pen = QPen(colour, width * QGuiApplication.primaryScreen().devicePixelRatio(), style)
    pen.setCosmetic(True)
    return pen
