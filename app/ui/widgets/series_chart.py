"""A chart of several named lines, which the pointer can work. Importing it takes a while."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from app.records.display import exact
from app.records.results.map_shapes import ROUTE_COLOURS
from app.ui.common import theme
from app.ui.widgets.basics import clear, framed, label, row
from app.ui.widgets.chart import LineChart, Spelling, line_pen

_DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)
_NAMES_ACROSS = 5
_NAME_WIDTH = 112


class Series(NamedTuple):
    """One line: its name in the key, and its points as (x, y)."""

    name: str
    points: Sequence[tuple[float, float]]
    is_main: bool = False  # drawn boldly, behind the others
    has_dots: bool = False  # on every point


class SeriesChart(LineChart):
    """Lines differ by colour and by dashes. Those beyond the colours are faint, and share one entry in the key.

    ``name`` is for screen readers. ``x`` and ``y`` are each an axis's title, and what writes its figures.
    """

    def __init__(
        self, name: str, x: tuple[str, Spelling], y: tuple[str, Spelling], parent: QWidget | None = None
    ) -> None:
        super().__init__(name, x[1], y[1], parent)
        self.view: Any = self.plot.getViewWidget()
        self.view.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents, False)
        self.plot.setMouseEnabled(False, False)
        self.plot.setLabels(bottom=x[0], left=y[0])
        self.series: Sequence[Series] = ()
        self._lines: list[Any] = []
        self._key = QGridLayout()
        layout = self.layout()
        assert layout is not None
        layout.addWidget(framed(self._key))

    def show_series(self, series: Sequence[Series]) -> None:
        self.series = series
        for line in self._lines:
            self.plot.removeItem(line)
        clear(self._key)
        self._lines, place = [], 0
        for at, each in enumerate(series):
            if each.is_main:
                pen = line_pen(theme.colour("text"), 3.5)
            elif place < len(ROUTE_COLOURS):
                pen = line_pen(QColor(ROUTE_COLOURS[place]), 2, _DASHES[place % len(_DASHES)])
            else:
                pen = line_pen(theme.colour("edge"), 1)
            place += not each.is_main
            xs, ys = ([point[side] for point in each.points] for side in (0, 1))
            dot = {"symbol": "o", "symbolBrush": pen.color(), "symbolPen": None}
            dot = dot if each.has_dots or len(xs) == 1 else {}
            self._lines.append(self.plot.plot(xs, ys, pen=pen, antialias=True, **dot))
            self._lines[-1].setZValue(-2 if place > len(ROUTE_COLOURS) else -each.is_main)
            if place <= len(ROUTE_COLOURS) + 1 and len(series) > 1:
                name = each.name if place <= len(ROUTE_COLOURS) else f"{exact(len(series) - at)} more"
                self._key.addWidget(self._entry(name, pen), *divmod(at, _NAMES_ACROSS))

    def _entry(self, name: str, pen: QPen) -> QWidget:
        sample, mark = QPixmap(52, 20), QLabel()
        sample.fill(Qt.GlobalColor.transparent)
        with QPainter(sample) as painter:
            painter.setPen(QPen(pen.color(), 2 * pen.widthF() / self.devicePixelRatioF(), pen.style()))
            painter.drawLine(0, 10, 52, 10)
        sample.setDevicePixelRatio(2)
        mark.setPixmap(sample)
        line = row(
            mark,
            label(self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, _NAME_WIDTH), "hint"),
            spacing=5,
        )
        line.setStretch(1, 1)
        return framed(line)

    def _recolour(self) -> None:
        super()._recolour()
        if hasattr(self, "series"):
            self.show_series(self.series)
