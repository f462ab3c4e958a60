"""One lock for all imports, in place of Python's lock for each module.

Two threads that enter one package by different modules each wait for the other, and Python ends that by failing one of
them, or by giving it a module that is half made. Jobs and screens import large packages when they first need them.
"""

import sys
import threading
from functools import cache
from importlib import _bootstrap
from typing import Any

_PATIENCE_SECONDS = 10  # after which a thread goes ahead, as it may hold a lock that the other is waiting for

_turn = threading.Lock()
_thread = threading.local()


@cache
def take_turns() -> None:
    """From now on, a thread that needs a new module waits until no other is importing one."""
    usual = vars(_bootstrap)["_find_and_load"]  # which statements and import_module both go through

    def find_and_load(name: str, *more: Any) -> Any:
        if name in sys.modules or getattr(_thread, "is_importing", False):
            return usual(name, *more)
        has_turn, _thread.is_importing = _turn.acquire(timeout=_PATIENCE_SECONDS), True
        try:
            return usual(name, *more)
        finally:
            _thread.is_importing = False
            if has_turn:
                _turn.release()

    vars(_bootstrap)["_find_and_load"] = find_and_load
