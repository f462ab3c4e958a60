"""Runs the steps of an import in the background, one at a time, and shows how far each has come."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtWidgets import QProgressBar, QWidget

from app.exchange.cells import limits
from app.exchange.cells.table import Progress
from app.ui.core.jobs import Handle, Jobs
from app.ui.widgets.basics import label, row

T = TypeVar("T")

_JOB = "import"


class Cancelled(Exception):
    """Ends a step that was stopped."""


class ImportRunner(QWidget):
    """A progress bar, which is seen only while a step runs."""

    def __init__(self, jobs: Jobs, failed: Callable[[Exception], None]) -> None:
        """``failed`` is given whatever a step raises."""
        super().__init__()
        self._jobs, self._failed = jobs, failed
        self._bar, self._doing = QProgressBar(self, textVisible=False), label(role="muted")
        self._bar.setFixedWidth(160)
        self.setLayout(row(self._bar, self._doing))

    @property
    def is_running(self) -> bool:
        return self._jobs.is_running(_JOB)

    def start(self, work: Callable[[Progress], T], done: Callable[[T], None]) -> None:
        """Run ``work`` in place of any earlier step, and give its result to ``done`` in the window's thread."""

        def run(handle: Handle) -> T:
            def report(doing: str, share: float) -> None:
                if handle.cancel.is_set():
                    raise Cancelled
                handle.report((doing, share))

            with limits.within_memory("The import"):
                return work(report)

        def finished(result: T) -> None:
            self.hide()
            done(result)

        def failed(error: Exception) -> None:
            self.hide()
            self._failed(error)

        self._show_progress(("", 0))
        self.show()
        self._jobs.start(_JOB, run, finished, on_progress=self._show_progress, on_error=failed)

    def stop(self) -> None:
        """The step fails with ``Cancelled``, unless it has just finished."""
        self._jobs.stop(_JOB)

    def abandon(self) -> None:
        """Nothing more is heard of the step."""
        self._jobs.abandon(_JOB)

    def _show_progress(self, progress: tuple[str, float]) -> None:
        doing, share = progress
        self._bar.setMaximum(100 if share else 0)
        self._bar.setValue(round(100 * share))
        self._doing.setText(doing and f"{doing[:80]}…")
