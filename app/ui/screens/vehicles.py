"""The fleet."""

from PySide6.QtWidgets import QWidget

from app.records.delivery import Vehicle
from app.ui.screens.base import Screen
from app.ui.widgets.table_editor import TableEditor
from app.ui.workspace import Workspace


class VehiclesScreen(Screen):
    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        about = "What each holds and costs. Leave blank what does not apply. The currency is under Settings."
        super().__init__(workspace, parent, "Vehicles", about)
        advice = "Type the first one's name in the form, with what it holds and what it costs to run."
        self.vehicles = TableEditor(workspace, Vehicle, "mdi6.truck-outline", advice, always=["count"])
        self.body.addWidget(self.vehicles, 1)
