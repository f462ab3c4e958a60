"""The project's settings."""

from PySide6.QtWidgets import QWidget

from app.records.settings import Settings
from app.ui.screens.base import Screen
from app.ui.widgets.basics import STRETCH, column, framed, row, scrolled
from app.ui.widgets.record_form import RecordForm
from app.ui.workspace import Workspace

_WIDTH = 520


class SettingsScreen(Screen):
    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(workspace, parent, "Settings", "These belong to this project, and are saved as you go.")
        self.editor = RecordForm(workspace, Settings)
        card = framed(column(self.editor, margin=16), "card")
        card.setFixedWidth(_WIDTH)
        self.body.addWidget(scrolled(framed(column(row(card, STRETCH), STRETCH))), 1)
