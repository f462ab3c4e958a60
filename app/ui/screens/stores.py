"""The Stores page: stores, depots, their positions, the distance matrix and hours by weekday."""

from PySide6.QtWidgets import QTabWidget, QWidget

from app.records import display
from app.records.dataset import Dataset
from app.records.dated.rosters import OpeningHours
from app.records.days.archive import in_use
from app.records.delivery import Depot, Distance, Place, Store
from app.ui.core.context import AppContext
from app.ui.screens.base import Screen
from app.ui.screens.distances import DistanceTable
from app.ui.screens.roads.places import PlacesMap
from app.ui.widgets.basics import Banner, button
from app.ui.widgets.satisfaction_curve import SatisfactionCurve
from app.ui.widgets.table_editor import TableEditor


class _MapInUse(PlacesMap):
    """Without archived stores."""

    @property
    def data(self) -> Dataset:
        return self.document.data.with_rows(Store, in_use(self.document.data, Store))

    def show_place(self, name: str) -> None:
        self._turn_to(name)
        self.search.start()


class StoresScreen(Screen):
    """The tabs, and beneath them the ``doubt`` about a position whose address has changed, until that is answered."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        about = "The stores that you deliver to, your depot, and how far apart they are."
        super().__init__(context, parent, "Stores", about)
        advice = "Type the first one's name and address in the form. Then find it under Map, or type its Distances."
        self.stores = TableEditor(context, Store, "mdi6.storefront-outline", advice, always=["address"])
        advice = "A depot is where the vehicles load: your shop or warehouse. Type its name in the form."
        self.depots = TableEditor(context, Depot, "mdi6.warehouse", advice, always=["address"])
        self.places = _MapInUse(context)
        self.distances = DistanceTable(context)
        advice = (
            "For stores whose hours differ by day, or that close at midday. A store's rows here replace its own hours: "
            "on a day with none it is shut."
        )
        self.hours = TableEditor(context, OpeningHours, "mdi6.clock-outline", advice, always=["days"])
        self.curve = SatisfactionCurve(self.stores.editor.form)
        self.stores.editor.form.add_to_section("Satisfaction", self.curve)
        self.tabs = QTabWidget(self)
        self.tabs.addTab(self.stores, "Stores")
        self.tabs.addTab(self.depots, "Depots")
        self.tabs.addTab(self.places, "Map")
        self.tabs.addTab(self.distances, "Distances")
        self.tabs.addTab(self.hours, "Opening hours")
        self.keep_button = button("Keep the position", self._keep_position)
        self.find_button = button("Clear it and find it on the map", self._find_position)
        self.doubt = Banner("warning", self.keep_button, self.find_button)
        self._doubted: Place | None = None
        self.body.addWidget(self.tabs, 1)
        self.body.addWidget(self.doubt)
        for editor in (self.stores, self.depots):
            editor.grid.picked.connect(self.refresh)

    def refresh(self) -> None:
        places: list[Place] = [*self.data[Depot], *in_use(self.data, Store)]
        doubted = [place for place in places if place.former_address]
        editor = self.depots if self.depots.isVisible() else self.stores
        self._doubted = place = min(doubted, key=lambda place: place != editor.editor.record, default=None)
        if place is None:
            self.doubt.say("")
            return
        text = (
            f"{place.name} has a new address. Its position was given for “{place.former_address}”. Is it still right?"
        )
        if any(place.name in (leg.origin, leg.destination) for leg in self.data[Distance]):
            text += " Check its typed distances too."
        self.doubt.say(text + (f" ({display.exact(len(doubted) - 1)} more to check.)" if len(doubted) > 1 else ""))

    def _keep_position(self) -> None:
        if place := self._flushed_doubt():
            self.document.change(f"keep the position of {place.name}", [place.changed(former_address=None)])

    def _find_position(self) -> None:
        if place := self._flushed_doubt():
            cleared = place.changed(latitude=None, longitude=None, x_km=None, y_km=None, former_address=None)
            self.document.change(f"clear the position of {place.name}", [cleared])
            self.tabs.setCurrentWidget(self.places)
            self.places.show_place(place.name)

    def _flushed_doubt(self) -> Place | None:
        """The place that was asked about, with what was being typed in its form."""
        place = self._doubted
        self.flush()
        return place and next((each for each in self.data[type(place)] if each.id == place.id), None)
