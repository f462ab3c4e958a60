"""What to order from whom in each period: the plans, and the needs behind them."""

from PySide6.QtWidgets import QTabWidget, QWidget

from app.records.purchasing import Period
from app.ui.core.context import AppContext
from app.ui.screens.allocation.needs import NeedsGrid
from app.ui.screens.allocation.plans import Plans
from app.ui.screens.base import Screen
from app.ui.screens.shared.editor import BuyingEditor


class AllocationScreen(Screen):
    """Tabs for the plans, the needs behind them, and the days on which the periods start."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        super().__init__(context, parent, "Allocation", "")
        self.about.hide()
        self.plans, self.needs = Plans(context), NeedsGrid(context)
        advice = "With the day on which each period starts, lead times and expiry count for each period."
        self.periods = BuyingEditor(context, Period, "mdi6.calendar-start", advice)
        self.tabs = QTabWidget(self)
        self.tabs.addTab(self.plans, "Plans")
        self.tabs.addTab(self.needs, "Needs by period")
        self.tabs.addTab(self.periods, "Period dates")
        self.header.addWidget(self.plans.printing)
        self.body.addWidget(self.tabs, 1)
        self.tabs.currentChanged.connect(self._turned)

    def _turned(self) -> None:
        self.flush()
        self.plans.printing.setVisible(self.tabs.currentWidget() is self.plans)
