"""Compiles the routing engine ahead of its first use.

Compiling holds Python's lock for seconds at a time and would freeze the window, so a child process does it. The
result is left in the user's cache.
"""

import os
import subprocess
import sys
import threading
from pathlib import Path

import solvers
from solvers.cache import cache_folder

_ROOT = Path(solvers.__file__).resolve().parent


def _marker() -> Path:
    return cache_folder(_ROOT / "routing" / "kernels") / "ready"


def is_compiled() -> bool:
    return _marker().exists()


def compile_engine(cancel: threading.Event | None = None) -> None:
    """Wait until the engine is compiled. If the child fails, the first plan compiles it instead."""
    if is_compiled():
        return
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __spec__.name],
        stdin=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as child:
        while child.poll() is None:
            if (cancel or threading.Event()).wait(0.05):
                child.kill()


def compile_here() -> None:
    from solvers.routing.solving import warm_up

    warm_up()
    _marker().touch()


if __name__ == "__main__":
    compile_here()
