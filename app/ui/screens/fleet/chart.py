"""The fleets as points: total cost against short days. Importing it takes a while."""

import math
from typing import Any

import pyqtgraph

from app.records import display
from app.records.results.fleet import FleetStudy
from app.ui.common import theme
from app.ui.widgets.chart import line_pen
from app.ui.widgets.front_chart import FrontChart

_TICKS = 8


class FleetChart(FrontChart):
    """A point for each fleet, in the order of the table. Today's and the best are named."""

    def __init__(self) -> None:
        super().__init__("Total cost")
        self.setAccessibleName("Total cost against short days. Left and Right choose a better or a worse fleet")
        self.plot.setLabels(bottom="Short days")
        self.marks: dict[str, tuple[float, float]] = {}
        self._items: list[Any] = []
        self._study: FleetStudy | None = None

    def show_study(self, study: FleetStudy) -> None:
        """Draw the fleets of a ``study``, with a line through the cheapest for their short days."""
        self._study = study
        self.show_points([(fleet.short_days, float(fleet.total_cost)) for fleet in study.listed])
        self.draw([fleet.short_days for fleet in study.front], [float(fleet.total_cost) for fleet in study.front])
        most = max(1, *(fleet.short_days for fleet in study.listed))
        costs = [cost for _, cost in self.points]
        margin = 0.16 * (max(costs) - min(costs) or costs[0] or 1)  # room for the names
        self.plot.setYRange(min(costs) - margin, max(costs) + margin, padding=0)
        self.plot.setXRange(0, most, padding=0.06)
        self.plot.getAxis("bottom").setTicks(
            [[(x, display.exact(x)) for x in range(0, most + 1, math.ceil(most / _TICKS))]]
        )
        self.marks = {title: (fleet.short_days, float(fleet.total_cost)) for title, fleet in study.marks}
        self._recolour()

    def _recolour(self) -> None:
        super()._recolour()
        self.curve.setPen(line_pen(theme.colour("faint"), 1))
        if not (study := getattr(self, "_study", None)):
            return
        for item in self._items:
            self.plot.removeItem(item)
        self._items = []
        most = max(1, *(x for x, _ in self.points))
        highest = max(self.marks, key=lambda title: self.marks[title][1])
        for title, fleet in study.marks:
            (x, y), colour = self.marks[title], theme.colour("danger" if fleet.is_today else "link")
            shape = {"symbol": "d", "size": 24} if fleet.is_today else {"symbol": "o", "size": 19}
            words = pyqtgraph.TextItem(color=colour, anchor=(int(x > most / 2), 0.8 if title == highest else 0.2))
            words.setPlainText(f"   {title}   ")
            words.setPos(x, y)
            ring = pyqtgraph.ScatterPlotItem([x], [y], pen=line_pen(colour, 2), brush=None, antialias=True, **shape)
            self._items += ring, words
        for item in self._items:
            self.plot.addItem(item, ignoreBounds=True)
