"""The base class of every observer of the document. A hidden one puts off refreshing until it is shown."""

from collections.abc import Callable

from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QWidget

from app.records.dataset import Dataset
from app.ui.core.context import AppContext
from app.ui.core.guard import guarded


class Panel(QWidget):
    """``refresh`` is called when the panel comes into view and, while it is in view, after each change."""

    def __init__(self, context: AppContext, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.context = context
        self.document = context.document
        self.retired = False
        self.document.changed.connect(self.refresh_if_shown)

    @property
    def data(self) -> Dataset:
        return self.document.data

    def refresh(self) -> None:
        """Show the present data."""

    def take_focus(self) -> None:
        """Put the keyboard where the user is likeliest to start."""
        self.setFocus()

    def flush(self) -> None:
        """Save what is being typed, if it can be saved."""

    def unsaved(self) -> list[str]:
        """What was typed but cannot be saved as it stands, a line for each."""
        return []

    def retire(self) -> None:
        """Another project has been opened: from now on this panel must neither read nor write it."""
        self.retired = True

    def shortcut(self, keys: str, slot: Callable[[], object]) -> None:
        """Bind keys for as long as this panel is in view."""
        QShortcut(QKeySequence(keys), self).activated.connect(slot)

    def refresh_if_shown(self) -> None:
        if self.isVisible() and not self.retired:
            self.refresh()

    @guarded
    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous() and not self.retired:
            self.refresh()
