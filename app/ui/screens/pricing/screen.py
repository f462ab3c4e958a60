"""The Pricing page: the prices, and the two tables behind them."""

from PySide6.QtWidgets import QTabWidget, QWidget

from app.records.purchasing import Market
from app.ui.core.context import AppContext
from app.ui.screens.base import Screen
from app.ui.screens.pricing.board import Board
from app.ui.screens.pricing.lanes import LaneTable
from app.ui.screens.pricing.observations import Observations
from app.ui.screens.shared.editor import BuyingEditor


class PricingScreen(Screen):
    """Three tabs: prices, markets and lanes."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        super().__init__(context, parent, "Pricing", "")
        self.about.hide()
        self.board, self.lanes = Board(context), LaneTable(context)
        advice = "Choose a store in the form, and say how its sales fall as the price rises."
        self.markets = BuyingEditor(context, Market, "mdi6.trending-down", advice)
        self.observations = Observations(self.markets.editor)
        self.markets.editor.form.add_to_section("", self.observations)
        self.tabs = QTabWidget(self)
        self.tabs.addTab(self.board, "Prices")
        self.tabs.addTab(self.markets, "Markets")
        self.tabs.addTab(self.lanes, "Lanes and capacity")
        self.header.addWidget(self.board.working)
        self.header.addWidget(self.board.printing)
        self.body.addWidget(self.tabs, 1)
        self.tabs.currentChanged.connect(self._turned)

    def _turned(self) -> None:
        self.flush()
        self.board.printing.setVisible(self.tabs.currentWidget() is self.board)
