"""Who sells, and on what terms for a whole order."""

from PySide6.QtWidgets import QTabWidget, QWidget

from app.records.purchasing import Rate, Supplier, SupplierPeriod, VolumeDiscount
from app.ui.core.context import AppContext
from app.ui.screens.base import Screen
from app.ui.screens.shared.editor import BuyingEditor


class SuppliersScreen(Screen):
    """Tabs for suppliers, volume discounts, exchange rates and exceptions by period."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        about = "Whom you buy from, and what each charges for an order. Amounts are in the supplier's own currency."
        super().__init__(context, parent, "Suppliers", about)
        advice = "Type the first one's name in the form, then enter its prices under Quotes."
        self.suppliers = BuyingEditor(context, Supplier, "mdi6.factory", advice, ["order_cost", "truck_cost"])
        advice = "A share off a whole order, once its goods reach some value."
        self.discounts = BuyingEditor(context, VolumeDiscount, "mdi6.sale-outline", advice)
        advice = "Needed only if a supplier quotes in another currency than yours."
        self.rates = BuyingEditor(context, Rate, "mdi6.swap-horizontal", advice)
        advice = "Needed only if a supplier's order cost or score differs in some period."
        self.periods = BuyingEditor(context, SupplierPeriod, "mdi6.calendar-range", advice, ["order_cost", "score"])
        self.tabs = QTabWidget(self)
        self.tabs.addTab(self.suppliers, "Suppliers")
        self.tabs.addTab(self.discounts, "Volume discounts")
        self.tabs.addTab(self.rates, "Exchange rates")
        self.tabs.addTab(self.periods, "Exceptions by period")
        self.body.addWidget(self.tabs, 1)
