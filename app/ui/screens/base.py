"""The base class of the screens: title bar, keyboard focus, and the life cycle of their panels."""

from functools import partial

from PySide6.QtWidgets import QTabWidget, QWidget

from app.ui.core.context import AppContext
from app.ui.pages import PAGES
from app.ui.widgets.basics import STRETCH, column, label, row
from app.ui.widgets.panel import Panel


class Screen(Panel):
    """A page of the sidebar. A subclass takes ``(context, parent)``, fills ``body`` and writes ``refresh``.

    Controls for the whole page go in ``header``, to the right of the title.
    """

    def __init__(self, context: AppContext, parent: QWidget, title: str, about: str) -> None:
        """``about`` is the line beneath the title."""
        super().__init__(context, parent)
        self.about = label(about, "muted")
        self.header = row(column(label(title, "title"), self.about, spacing=0), STRETCH)
        if purpose := next((page.about for page in PAGES if page.title == title), ""):
            beside = label(purpose, "muted")  # these pages have no height to spare
            beside.setContentsMargins(6, 6, 0, 0)
            beside.setMinimumWidth(1)
            self.header.insertWidget(1, beside)
        self.body = column(self.header, spacing=10)
        self.body.setContentsMargins(20, 12, 20, 14)
        self.setLayout(self.body)

    def enter(self, table: str | None) -> None:
        """Called each time that the page is chosen; with a table's name if the user was sent to fill that in."""
        for tabs in self.findChildren(QTabWidget):
            for index in range(tabs.count()):
                if (tab := tabs.widget(index)) and tab.objectName() == table:
                    tabs.setCurrentIndex(index)
        if shown := [panel for panel in self.findChildren(Panel) if panel.isVisible()]:
            shown[0].take_focus()
        else:
            self.take_focus()

    def follow_tabs(self) -> None:
        """From now on, turning to a tab puts the keyboard where typing starts, unless arrow keys are doing it."""

        def turned(tabs: QTabWidget, _index: int) -> None:
            if not tabs.tabBar().hasFocus() and isinstance(panel := tabs.currentWidget(), Panel):
                panel.take_focus()

        for tabs in self.findChildren(QTabWidget):
            tabs.currentChanged.connect(partial(turned, tabs))

    def flush(self) -> None:
        for panel in self.findChildren(Panel):
            panel.flush()

    def unsaved(self) -> list[str]:
        return [what for panel in self.findChildren(Panel) for what in panel.unsaved()]

    def retire(self) -> None:
        for panel in self.findChildren(Panel):
            panel.retire()
        super().retire()
