"""The Settings page, for what is saved in the project. The user's own choices are in ``core.preferences``."""

from PySide6.QtWidgets import QWidget

from app.records.settings import Settings
from app.ui.core.context import AppContext
from app.ui.screens.base import Screen
from app.ui.screens.roads.chooser import RoadsChooser
from app.ui.widgets.basics import STRETCH, column, framed, label, row, scrolled
from app.ui.widgets.record_form import RecordForm

_WIDTH = 520


class SettingsScreen(Screen):
    """The form of the ``Settings`` record, beside the chooser of roads."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        super().__init__(context, parent, "Settings", "These belong to this project, and are saved as you go.")
        self.editor = RecordForm(context, Settings)
        self.roads = RoadsChooser(context, narrow=True)
        cards = (
            framed(column(self.editor, margin=16), "card"),
            framed(column(label("Real roads", "heading"), self.roads, margin=16), "card"),
        )
        sides = row(spacing=14)
        for card in cards:
            card.setMaximumWidth(_WIDTH)
            sides.addLayout(column(card, STRETCH), _WIDTH)
        sides.addStretch(1)
        self.body.addWidget(scrolled(framed(sides)), 1)

    def enter(self, table: str | None) -> None:
        """``table`` may name a setting."""
        super().enter(table)
        self.editor.form.focus(table)

    def take_focus(self) -> None:
        self.editor.take_focus()
