"""Tunes Python's garbage collector and the GIL's switch interval, so that a search does not stall the window."""

import gc
import sys

_MANY_MODULES = 20
_SWITCH_SECONDS = 0.0005
_modules_seen = 0


def shorten_switch_interval() -> None:
    """Painting calls into Python hundreds of times, and each call waits out a busy worker's turn: 5 ms by default."""
    sys.setswitchinterval(_SWITCH_SECONDS)


def freeze_imports() -> None:
    """Exempt what large imports have made from collection. Going through numba's objects takes over 100 ms."""
    global _modules_seen
    if len(sys.modules) > _modules_seen + _MANY_MODULES:
        _modules_seen = len(sys.modules)
        gc.freeze()
