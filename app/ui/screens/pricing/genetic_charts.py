"""The figures of Hassanvand et al. (2015): convergence, and Taguchi's main effects. Importing it takes a while."""

from PySide6.QtWidgets import QWidget

from app.planning.pricing.tuning import level_text
from app.records import display
from app.records.results.prices import PriceList
from app.ui.widgets.basics import column, label
from app.ui.widgets.series_chart import Series, SeriesChart
from solvers.pricing.taguchi import LEVELS, Tuning

_TITLES = {"profit": "Mean profit", "seconds": "Mean seconds"}


def _figure(value: float) -> str:
    return display.number(value, 4)


class Convergence(QWidget):
    """The best valid profit against the generation."""

    def __init__(self) -> None:
        super().__init__()
        self.note = label(role="muted", wrap=True)
        self.chart = SeriesChart("The best profit so far", ("Generation", _figure), ("Best profit", _figure))
        self.setLayout(layout := column(self.note, self.chart, spacing=4))
        layout.setStretchFactor(self.chart, 1)

    def show_prices(self, prices: PriceList) -> None:
        """Draw ``prices.convergence`` as steps: a profit holds until the next gain, or the last generation."""
        starts, profits = zip(*prices.convergence, strict=True)
        steps = zip(starts, (*starts[1:], prices.generations), profits, strict=True)
        self.chart.show_series([Series("Best", [(x, profit) for *ends, profit in steps for x in ends])])
        self.note.setText(
            f"The profit of {display.money(prices.profit, prices.currency)} was reached in generation "
            f"{display.exact(starts[-1])} of {display.exact(prices.generations)}."
        )


class EffectPlots(QWidget):
    """The main effects on a mean, above those on its signal-to-noise ratio. Each setting's levels stand together."""

    def __init__(self) -> None:
        super().__init__()
        self.means = SeriesChart("Main effects on the mean", ("", _figure), ("", _figure))
        self.ratios = SeriesChart("Main effects on the signal-to-noise ratio", ("", _figure), ("S/N, dB", _figure))
        self.note = label("There is no signal-to-noise ratio, as some run earned nothing.", "muted", wrap=True)
        self.setLayout(layout := column(self.means, self.ratios, self.note, spacing=0))
        for chart in (self.means, self.ratios):
            layout.setStretchFactor(chart, 1)

    def show_tuning(self, tuning: Tuning, response: str) -> None:
        """Plot the effects of a finished ``tuning`` on the ``response`` "profit" or "seconds"."""
        self.means.plot.setLabel("left", _TITLES[response])
        placed = list(enumerate(tuning.effects))
        for chart, field in ((self.means, response), (self.ratios, f"{response}_ratio")):
            points = [(each.factor, (x, getattr(each.response, field))) for x, each in placed]
            is_known = all(y is not None for _, (_, y) in points)
            lines = {name: [point for factor, point in points if factor == name] for name in LEVELS if is_known}
            chart.show_series([Series(name.capitalize(), own, has_dots=True) for name, own in lines.items()])
            chart.plot.getAxis("bottom").setTicks([[(x, level_text(each.factor, each.level)) for x, each in placed]])
            chart.setVisible(is_known)
        self.note.setVisible(self.ratios.isHidden())
