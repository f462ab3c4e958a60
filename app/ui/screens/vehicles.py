"""The Vehicles page: the fleet's vehicle types, with their capacities and costs, their days off and drivers."""

from PySide6.QtWidgets import QTabWidget, QWidget

from app.records.dated.rosters import Availability, Driver
from app.records.delivery import Vehicle
from app.ui.core.context import AppContext
from app.ui.screens.base import Screen
from app.ui.screens.fleet import FleetTab
from app.ui.widgets.table_editor import TableEditor


class VehiclesScreen(Screen):
    """Four tabs: Vehicles, Availability, Drivers, and the study of which fleet to own."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        about = "What each holds and costs. Leave blank what does not apply. The currency is under Settings."
        super().__init__(context, parent, "Vehicles", about)
        advice = "Type the first one's name in the form, with what it holds and what it costs to run."
        self.vehicles = TableEditor(context, Vehicle, "mdi6.truck-outline", advice, always=["count"])
        advice = "For days on which a vehicle is off the road, you hire another, or a shift differs."
        self.availability = TableEditor(context, Availability, "mdi6.calendar-remove-outline", advice, ["count"])
        advice = "A driver's name and phone go on the sheets of their usual vehicle, such as Van or Van 2."
        self.drivers = TableEditor(context, Driver, "mdi6.account-outline", advice, always=["phone", "vehicle"])
        self.tabs = QTabWidget(self)
        self.tabs.addTab(self.vehicles, "Vehicles")
        self.tabs.addTab(self.availability, "Availability")
        self.tabs.addTab(self.drivers, "Drivers")
        self.fleet = FleetTab(context)
        self.tabs.addTab(self.fleet, "Which fleet?")
        self.body.addWidget(self.tabs, 1)
