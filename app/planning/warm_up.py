"""Compiles an engine ahead of its first use.

Compiling holds Python's lock for seconds at a time and would freeze the window, so a child process does it. The
result is left in the user's cache.
"""

import os
import subprocess
import sys
import threading
from importlib import import_module
from pathlib import Path

import solvers
from solvers.cache import cache_folder

_ROOT = Path(solvers.__file__).resolve().parent
_ENGINES = ("routing", "allocation")


def _marker(engine: str) -> Path:
    return cache_folder(_ROOT / engine / "kernels") / "ready"


def is_compiled(engine: str = "routing") -> bool:
    return _marker(engine).exists()


def compile_engine(cancel: threading.Event | None = None, engine: str = "routing") -> None:
    """Wait until the engine is compiled. If the child fails, the first plan compiles it instead."""
    if is_compiled(engine):
        return
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __spec__.name, engine],
        stdin=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as child:
        while child.poll() is None:
            if (cancel or threading.Event()).wait(0.05):
                child.kill()


def compile_here(engine: str = "routing") -> None:
    import_module(f"solvers.{engine}.solving").warm_up()
    _marker(engine).touch()


if __name__ == "__main__":
    for name in sys.argv[1:] or _ENGINES:
        compile_here(name)
