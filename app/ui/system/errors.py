"""The handler of uncaught exceptions: each is shown, a defect is also logged, and the window stays up."""

import logging
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtWidgets import QMessageBox, QWidget

from app.records.faults import InputError
from app.ui.common import dialogs
from app.ui.core import folders

_LARGEST_LOG_BYTES = 1_000_000


class ErrorReporter:
    """To be set as ``sys.excepthook``, which is where Qt sends an exception from a slot."""

    def __init__(self, window: QWidget) -> None:
        self._window = window

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, InputError):
            boxes = self._window.findChildren(QMessageBox)  # while a server is away, every read fails alike
            if not any(box.isVisible() and box.informativeText() == str(error) for box in boxes):
                dialogs.tell(self._window, "That could not be done.", str(error))
            return
        details = "".join(traceback.format_exception(kind, error, trace))
        where = f"\nThe details are in {folders.log_file()}" if _log(details) else ""
        # An error in painting or in a timer comes again and again: one message is enough.
        if not any(box.isVisible() and box.detailedText() == details for box in self._window.findChildren(QMessageBox)):
            text = f"{kind.__name__}: {str(error)[:300]}\n\nAll that was saved is safe, and you can go on.{where}"
            dialogs.tell(self._window, "Something unexpected went wrong.", text, details)


def _log(details: str) -> bool:
    with suppress(OSError):
        folders.log_file().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(folders.log_file(), maxBytes=_LARGEST_LOG_BYTES, backupCount=1, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        handler.emit(logging.makeLogRecord({"msg": details}))
        handler.close()
        return True
    return False
