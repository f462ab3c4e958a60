"""The Stores page: stores, depots, their positions and the distance matrix."""

from PySide6.QtWidgets import QTabWidget, QWidget

from app.records.delivery import Depot, Store
from app.ui.core.context import AppContext
from app.ui.screens.base import Screen
from app.ui.screens.distances import DistanceTable
from app.ui.screens.roads.places import PlacesMap
from app.ui.widgets.satisfaction_curve import SatisfactionCurve
from app.ui.widgets.table_editor import TableEditor


class StoresScreen(Screen):
    """Four tabs: Stores, Depots, Map and Distances."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        about = "The stores that you deliver to, your depot, and how far apart they are."
        super().__init__(context, parent, "Stores", about)
        advice = "Type the first one's name and address in the form. Then find it under Map, or type its Distances."
        self.stores = TableEditor(context, Store, "mdi6.storefront-outline", advice, always=["address"])
        advice = "A depot is where the vehicles load: your shop or warehouse. Type its name in the form."
        self.depots = TableEditor(context, Depot, "mdi6.warehouse", advice, always=["address"])
        self.places = PlacesMap(context)
        self.distances = DistanceTable(context)
        self.curve = SatisfactionCurve(self.stores.editor.form)
        self.stores.editor.form.add_to_section("Satisfaction", self.curve)
        self.tabs = QTabWidget(self)
        self.tabs.addTab(self.stores, "Stores")
        self.tabs.addTab(self.depots, "Depots")
        self.tabs.addTab(self.places, "Map")
        self.tabs.addTab(self.distances, "Distances")
        self.body.addWidget(self.tabs, 1)
