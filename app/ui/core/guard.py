"""An exception barrier for the virtual methods that Qt calls from C++."""

import sys
from collections.abc import Callable
from functools import partial, wraps
from typing import Any, TypeVar, cast

from PySide6.QtCore import QTimer

F = TypeVar("F", bound=Callable[..., Any])


def guarded(method: F) -> F:
    """For overrides of Qt's methods that do real work: an exception is reported as one from a slot is.

    Left to escape, some crash PySide on Python 3.11. The report waits, as no message can be shown while painting.
    """

    @wraps(method)
    def call(*arguments: Any, **named: Any) -> Any:
        try:
            return method(*arguments, **named)
        except Exception as error:
            QTimer.singleShot(0, partial(_report, error))
            return False if method.__annotations__.get("return") is bool else None

    return cast(F, call)


def _report(error: Exception) -> None:
    sys.excepthook(type(error), error, error.__traceback__)
