"""Keeps Python's collector from stalling the window once the engine is loaded."""

import gc
import sys

_MANY_MODULES = 20
_modules_seen = 0


def settle() -> None:
    """Exempt what large imports have made from collection. Going through numba's objects takes over 100 ms."""
    global _modules_seen
    if len(sys.modules) > _modules_seen + _MANY_MODULES:
        _modules_seen = len(sys.modules)
        gc.freeze()
