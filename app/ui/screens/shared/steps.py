"""What to enter next, on a page that cannot calculate yet."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from app.records.record import Record
from app.ui.screens.base import Screen
from app.ui.widgets.basics import EmptyState, button
from app.ui.widgets.panel import Panel

Step = tuple[type[Record], str, str, str]  # a table, the page that has it or else its name, a heading and advice


class NextStep(EmptyState):
    """Stands in for a result while a table is empty. ``steps`` are the tables, in the order to fill them."""

    def __init__(self, panel: Panel, steps: Sequence[Step]) -> None:
        action = button("", self._go, role="primary")
        super().__init__("mdi6.text-box-plus-outline", action)
        self.action, self._panel, self._steps, self._place = action, panel, steps, ""

    def is_needed(self) -> bool:
        """Whether a table is empty. If so, this now speaks of the first."""
        for kind, place, heading, advice in self._steps:
            if not self._panel.data[kind]:
                self._place = place
                self.say(heading, advice)
                self.action.setText(f"Enter {kind.noun}s")
                self.action.setAccessibleName(self.action.text())
                return True
        return False

    def _go(self) -> None:
        screen: QWidget | None = self._panel
        while screen and not isinstance(screen, Screen):
            screen = screen.parentWidget()
        if isinstance(screen, Screen) and self._place.islower():
            screen.enter(self._place)
        else:
            self._panel.context.page_wanted.emit(self._place)
