"""Polls the open project for other desks' edits, on a worker thread, and says when its server is away."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QAbstractItemView, QApplication, QLineEdit, QWidget

from app.records.faults import InputError
from app.storage.address import Address
from app.storage.errors import Disconnected
from app.ui.core.context import AppContext
from app.ui.core.jobs import Jobs
from app.ui.project.undisturbed import undisturbed
from app.ui.widgets.basics import Banner

_POLL_MS = 400
_LOOK = "look for other desks' edits"
_LOST = (
    "The connection to {host} is lost. Kunang keeps trying, and carries on by itself when it is back. "
    "Until then nothing can be saved. What you have typed stays here."
)


class Watcher(Banner):
    """The banner of a lost connection. Others' edits wait while the user is in the middle of something."""

    def __init__(self, window: QWidget, context: AppContext) -> None:
        super().__init__("danger")
        self._window, self._context, self._document = window, context, context.document
        self._jobs = Jobs(self)  # its own, so that the window's jobs can be idle
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._look)
        self._timer.start()
        self._document.replaced.connect(self._start_afresh)

    @property
    def is_lost(self) -> bool:
        return bool(self.message.text())

    def stop(self) -> None:
        """For good, after waiting for the look that is under way."""
        self._timer.stop()
        self._jobs.close()

    def _start_afresh(self) -> None:
        self._jobs.abandon(_LOOK)
        self.say("")

    def _look(self) -> None:
        if not self._jobs.is_running(_LOOK) and (is_behind := self._document.lookout()):
            self._jobs.start(_LOOK, lambda _: is_behind(), self._looked, on_error=self._failed)

    def _looked(self, is_behind: bool) -> None:
        if was_lost := self.is_lost or self._document.was_cut_off:
            self.say("")
            self._document.was_cut_off = False
            self._document.reconnected.emit()
            self._context.said.emit("The connection is back.")
        if not (is_behind or was_lost) or self._is_in_the_middle():
            return
        with undisturbed(self._window):
            self._document.take_in_others(always_tells=was_lost)

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            self._timer.stop()
            raise error
        if isinstance(address := self._document.location, Address):  # of a file, the next edit says what is wrong
            self.say(_LOST.format(host=address.host) if isinstance(error, Disconnected) else str(error))

    def _is_in_the_middle(self) -> bool:
        """Of a dialog, a menu, a drag or a cell. What comes of it is then checked against the rows that were shown."""
        field = self._window.focusWidget()
        viewport = field.parentWidget() if isinstance(field, QLineEdit) else None
        is_in_cell = bool(viewport and isinstance(viewport.parentWidget(), QAbstractItemView))
        is_dragging = QApplication.mouseButtons() != Qt.MouseButton.NoButton
        return bool(is_in_cell or is_dragging or QApplication.activeModalWidget() or QApplication.activePopupWidget())
