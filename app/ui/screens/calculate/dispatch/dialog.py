"""The dialog from which a plan goes out, to the drivers and to the stores."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QPushButton, QTabWidget, QWidget

from app.records import display
from app.records.results.plan import Plan
from app.ui.core.context import AppContext
from app.ui.screens.calculate.dispatch.drivers import DriversPage, PrintsPapers
from app.ui.screens.calculate.dispatch.messages import MessagesPage
from app.ui.widgets.basics import button, column, label, row


class DispatchDialog(QDialog):
    """``plan`` gives the plan that is shown, and ``is_usable`` asks about one that is out of date."""

    def __init__(
        self,
        parent: QWidget,
        context: AppContext,
        plan: Callable[[], Plan | None],
        is_usable: Callable[[], bool],
        printing: PrintsPapers,
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._plan, self._document = plan, context.document
        self._steps = len(context.document.done)
        self.drivers, self.messages = DriversPage(context, plan, printing), MessagesPage(context, is_usable)
        self.tabs, self.status = QTabWidget(self), label(role="muted", wrap=True)
        self.tabs.addTab(self.drivers, "Drivers and their papers")
        self.tabs.addTab(self.messages, "Messages to stores")
        foot = row(self.status, button("Close", self.accept))
        foot.setStretchFactor(self.status, 1)
        self.setLayout(column(self.tabs, foot, spacing=10, margin=16))
        for each in self.findChildren(QPushButton):  # Enter in a field must not send a message
            each.setAutoDefault(False)
        self.resize(860, 560)
        QShortcut(QKeySequence.StandardKey.Undo, self).activated.connect(self._undo)
        context.said.connect(self.status.setText)
        self.tabs.currentChanged.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        """Show the plan as it is now."""
        if not ((plan := self._plan()) and plan.date):
            self.reject()
            return
        self.setWindowTitle(f"Dispatch, {display.day(plan.date)}")
        (self.drivers if self.tabs.currentWidget() is self.drivers else self.messages).show_plan(plan)

    def _undo(self) -> None:
        """Only what was done here, as the rest is out of sight."""
        if len(self._document.done) > self._steps:
            self._document.undo()
