"""A price list on show: its figures, the stores with one's demand drawn, the flows and the suppliers."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QTabWidget, QWidget

from app.records import display
from app.records.dataset import Dataset
from app.records.purchasing import Market
from app.records.results.prices import Flow, PriceList, StorePrice, Supply
from app.ui.common import theme
from app.ui.widgets.basics import Banner, column, framed
from app.ui.widgets.figures import Figure, FigureStrip
from app.ui.widgets.tables import Heading, Table

if TYPE_CHECKING:
    from app.ui.screens.pricing.demand_chart import DemandChart
    from app.ui.screens.pricing.genetic_charts import Convergence


class PriceView(QWidget):
    """The charts are made when first needed, as their library is slow to import."""

    def __init__(self) -> None:
        super().__init__()
        self.prices: PriceList | None = None
        self.chart: DemandChart | None = None
        self.convergence: Convergence | None = None
        self.figures, self.refusal, self.warning = FigureStrip(), Banner("danger"), Banner("warning")
        self.stores, self.flows, self.supplies = Table("Prices"), Table("Who supplies whom"), Table("Suppliers")
        self._stores_page = column(self.stores, spacing=2)
        self.tabs = QTabWidget(self)
        self.tabs.addTab(framed(self._stores_page), "Stores")
        self.tabs.addTab(self.flows, "Who supplies whom")
        self.tabs.addTab(self.supplies, "Suppliers")
        layout = column(self.refusal, self.figures, self.tabs, self.warning)
        layout.setStretchFactor(self.tabs, 1)
        self.setLayout(layout)

    def show_prices(self, prices: PriceList) -> None:
        self.prices, money = prices, partial(display.money, currency=prices.currency)
        self.refusal.say("")
        self.warning.say("\n".join(prices.warnings))
        self.figures.show_figures(_figures(prices))
        stores: list[Heading[StorePrice]] = [
            Heading("Store", lambda each: each.store),
            Heading("Purchase price", lambda each: money(each.price), True, lambda each: "link" * each.is_own),
            Heading("Retail price", lambda each: money(each.retail_price), True),
            Heading("Demand", lambda each: display.exact(each.demand), True),
            Heading("Profit", lambda each: money(each.profit), True, lambda each: "danger" * (each.profit < 0)),
            Heading("", lambda each: each.note, tone=lambda each: "link" if each.is_own else "muted"),
        ]
        flows: list[Heading[Flow]] = [
            Heading("From", lambda flow: flow.supplier),
            Heading("To", lambda flow: flow.store),
            Heading("Quantity", lambda flow: display.exact(flow.quantity), True),
            Heading("Unit cost", lambda flow: money(flow.unit_cost), True),
            Heading("Cost", lambda flow: money(flow.cost), True),
        ]
        supplies: list[Heading[Supply]] = [
            Heading("Supplier", lambda each: each.supplier),
            Heading("Sends", lambda each: display.exact(each.sent), True),
            Heading("Capacity", lambda each: "" if each.capacity is None else display.exact(each.capacity), True),
            Heading(
                "",
                lambda each: each.note,
                tone=lambda each: "warning" if each.is_full else "muted",
                icon=lambda each: theme.icon("mdi6.gauge-full", "warning") if each.is_full else None,
            ),
        ]
        self.stores.fill(stores, prices.stores)
        self.flows.fill(flows, prices.flows)
        self.supplies.fill(supplies, prices.supplies)
        self._show_convergence()

    def show_refusal(self, text: str) -> None:
        self.prices = None
        self.refusal.say(text)
        self.warning.say("")
        self.figures.show_figures([Figure("Profit", "No prices", "Change what is named above")])
        for table in (self.stores, self.flows, self.supplies):
            table.fill([], [])
        if self.chart:
            self.chart.hide()
        self._show_convergence()

    def _show_convergence(self) -> None:
        """Only an answer of the genetic algorithm has that tab."""
        if self.prices and self.prices.convergence:
            if self.convergence is None:
                from app.ui.screens.pricing.genetic_charts import Convergence

                self.convergence = Convergence()
                self.tabs.addTab(self.convergence, "Convergence")
            self.convergence.show_prices(self.prices)
        if self.convergence:
            is_shown = bool(self.prices and self.prices.convergence)
            if not is_shown and self.tabs.currentWidget() is self.convergence:
                self.tabs.setCurrentIndex(0)
            self.tabs.setTabVisible(self.tabs.indexOf(self.convergence), is_shown)

    def show_store(self, data: Dataset, store: str) -> None:
        """Select its row, and draw its demand."""
        market = next((each for each in data[Market] if each.store == store), None)
        names = [each.store for each in self.prices.stores] if self.prices else []
        if self.prices is None or market is None or store not in names:
            return
        if self.chart is None:
            from app.ui.screens.pricing.demand_chart import DemandChart

            self.chart = DemandChart()
            self._stores_page.addWidget(self.chart)
        self.stores.pick(place := names.index(store))
        best = (self.prices.free or self.prices).stores[place]
        self.chart.show_store(data, market, self.prices.stores[place], best)
        self.chart.show()


def _figures(prices: PriceList) -> list[Figure]:
    full = [each.supplier for each in prices.supplies if each.is_full]
    names = ", ".join(full) or "All have some to spare"
    room = 26 if prices.free else 36  # letters on the card
    selling = sum(each.demand > 0 for each in prices.stores)
    figures = [
        Figure(prices.profit_title, display.money(prices.profit, prices.currency), prices.verdict),
        Figure("Units sold", display.exact(prices.units), f"in {display.count(selling, 'store')}"),
        Figure(
            "Suppliers at capacity",
            f"{display.exact(len(full))} of {display.exact(len(prices.supplies))}",
            names if len(names) <= room else f"{names[: room - 1]}…",
        ),
    ]
    if prices.free and (lost := prices.profit_lost) is not None:
        best = display.money(prices.free.profit, prices.currency)
        figures.insert(1, Figure("Profit lost", display.money(lost, prices.currency), f"of {best} at best"))
    return figures
