"""A store's demand against its purchase price, with its price marked. Importing it takes a while."""

from decimal import Decimal
from typing import Any

import pyqtgraph

from app.planning.pricing.markets import demand_of
from app.records import display
from app.records.dataset import Dataset
from app.records.purchasing import Market
from app.records.results.prices import StorePrice
from app.ui.common import theme
from app.ui.widgets.chart import LineChart

_POINTS = 100
_HEIGHT = 170


class DemandChart(LineChart):
    """Units sold against price, with the price on show and the best one marked."""

    def __init__(self) -> None:
        super().__init__("The chosen store's demand against its price", display.number, display.number)
        self.setFixedHeight(_HEIGHT)
        self.plot.setLabels(bottom="Purchase price", left="Units sold")
        self.dots: Any = pyqtgraph.ScatterPlotItem(size=11, pen=None)
        self.tags: list[Any] = [pyqtgraph.TextItem(anchor=anchor) for anchor in ((0, 1), (1, 0))]
        for item in (self.dots, *self.tags):
            self.plot.addItem(item, ignoreBounds=True)

    def show_store(self, data: Dataset, market: Market, shown: StorePrice, best: StorePrice) -> None:
        size, extent = data.settings.price_step, market.max_price - market.min_price
        low, span = float(market.min_price), float(extent)
        prices = sorted(
            {
                shown.price,
                *(market.min_price + Decimal(extent) * at / _POINTS // size * size for at in range(_POINTS + 1)),
            }
        )
        demands = [demand_of(data, market, price) for price in prices]
        self.draw(list(map(float, prices)), demands)
        # Room for a tag beside a dot at either end.
        self.plot.setRange(
            xRange=(low - span / 12, low + span * 13 / 12), yRange=(0, 1.2 * max(demands[0], 1)), padding=0.08
        )
        marks = [(shown, f"{market.store}: {display.exact(shown.price)}, sells {display.exact(shown.demand)}")]
        marks += [(best, f"Best: {display.exact(best.price)}")] if best.price != shown.price else []
        self.dots.setData(
            [float(each.price) for each, _ in marks],
            [each.demand for each, _ in marks],
            symbol=["o", "d"][: len(marks)],
        )
        for at, tag in enumerate(self.tags):
            tag.setVisible(at < len(marks))
        for tag, (each, text) in zip(self.tags, marks, strict=False):
            tag.setText(text)
            tag.setPos(float(each.price), each.demand)
        self.tags[0].setAnchor((shown.price > low + 0.85 * span, 1))
        self._recolour()

    def _recolour(self) -> None:
        super()._recolour()
        if hasattr(self, "tags"):
            self.dots.setBrush(theme.colour("text"))
            for tag in self.tags:
                tag.setColor(theme.colour("text"))
