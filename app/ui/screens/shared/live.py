"""A panel that answers every change in the background, and shows only the latest answer."""

from collections.abc import Sequence

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QScrollArea, QStackedWidget, QWidget

from app.ui.core.context import AppContext
from app.ui.screens.shared.steps import NextStep, Step
from app.ui.widgets.basics import button, column, framed, label, row
from app.ui.widgets.panel import Panel
from app.ui.widgets.printing import PrintControls, Printout

PAUSE_MS = 70  # between answers while the user drags or types
_PATIENCE_MS = 400  # after which a search says that it is running


class LivePanel(Panel):
    """``job`` names its search. The screen puts ``working`` and ``printing`` in its header."""

    def __init__(self, context: AppContext, job: str, steps: Sequence[Step]) -> None:
        super().__init__(context)
        self._job = job
        self.next_step = NextStep(self, steps)
        self.status = label(role="muted")
        self.stop_button = button("Stop", self._stop, tip="Keep the best so far")
        self.working = framed(row(self.status, self.stop_button))
        self.working.hide()
        self.printing = PrintControls(context, self._printout)
        self._pages = QStackedWidget(self)
        self._pages.addWidget(self.next_step)
        self.setLayout(column(self._pages))
        self._pause = QTimer(self, interval=PAUSE_MS, singleShot=True)
        self._patience = QTimer(self, interval=_PATIENCE_MS, singleShot=True)
        self._pause.timeout.connect(self.refresh_if_shown)
        self._patience.timeout.connect(self.working.show)

    @property
    def is_current(self) -> bool:
        """Whether what is on show answers what is typed."""
        return not self._pause.isActive() and not self.context.jobs.is_running(self._job)

    def refresh(self) -> None:
        if self.next_step.is_needed():
            self._pages.setCurrentWidget(self.next_step)
            self._forget()
        else:
            self._pages.setCurrentIndex(1)
            self._ask()

    def _ask(self) -> None:
        """Start the search, unless the question is the same as before."""
        raise NotImplementedError

    def _printout(self) -> Printout | None:
        raise NotImplementedError

    def _place(self, controls: QScrollArea, width: int, answer: QWidget) -> None:
        side = framed(column(controls), "card")
        side.setFixedWidth(width)
        self._pages.addWidget(framed(row(side, answer, spacing=14)))

    def _begin(self, status: str) -> None:
        self._forget()
        self.status.setText(status)
        self._patience.start()

    def _stop(self) -> None:
        self.context.jobs.stop(self._job)

    def _forget(self) -> None:
        self.context.jobs.abandon(self._job)
        self._rest(is_printable=False)

    def _rest(self, *, is_printable: bool) -> None:
        self._patience.stop()
        self.working.hide()
        self.printing.setEnabled(is_printable)
