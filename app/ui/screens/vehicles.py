"""The Vehicles page: the fleet's vehicle types, with their capacities and costs."""

from PySide6.QtWidgets import QWidget

from app.records.delivery import Vehicle
from app.ui.core.context import AppContext
from app.ui.screens.base import Screen
from app.ui.widgets.table_editor import TableEditor


class VehiclesScreen(Screen):
    """A ``TableEditor`` of ``Vehicle`` rows."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        about = "What each holds and costs. Leave blank what does not apply. The currency is under Settings."
        super().__init__(context, parent, "Vehicles", about)
        advice = "Type the first one's name in the form, with what it holds and what it costs to run."
        self.vehicles = TableEditor(context, Vehicle, "mdi6.truck-outline", advice, always=["count"])
        self.body.addWidget(self.vehicles, 1)
