"""Compiles the engines ahead of their first use, into the user's cache.

Compiling holds Python's lock for seconds at a time and would freeze the window, so there a child process does it.
``python -m app.planning.warm_up`` compiles every engine, or those that are named.
"""

import atexit
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import solvers
from app.planning.child_process import start_module
from app.records.faults import InputError
from solvers.cache import cache_folder, shipped_twin

# In the order of need, each with the module whose ``warm_up`` runs all its kernels on a toy.
ENGINES = {
    "routing": "solvers.routing.solver",
    "sourcing": "solvers.sourcing.solver",
    "roads": "solvers.roads.contraction_hierarchy",
    "allocation": "solvers.allocation.solver",
    "pricing": "solvers.pricing.solver",
    "routing.published": "app.planning.warm_up_published",
}

_ROOT = Path(solvers.__file__).resolve().parent
_POLL_SECONDS = 0.05

_children: dict[str, subprocess.Popen[str]] = {}
_starting = threading.Lock()


def is_compiled(engine: str = "routing") -> bool:
    """Whether the engine's kernels are in the user's cache, or came with the installer."""
    marker = _marker(engine)
    return marker.exists() or (shipped_twin(marker.parent) / marker.name).exists()


def compile_engine(
    cancel: threading.Event | None = None, engine: str = "routing", pulse: Callable[[], None] = lambda: None
) -> None:
    """Return once the engine is compiled, calling ``pulse`` meanwhile. Raises InputError if cancelled before that.

    A command compiles in its own process. A worker thread waits for a child, which all that wait share, and which goes
    on if they give up. If the child fails, the engine is compiled on first use instead.
    """
    if is_compiled(engine):
        return
    if threading.current_thread() is threading.main_thread():
        compile_here(engine)
        return
    child = _child_for(engine)
    while child.poll() is None:
        if cancel and cancel.is_set():
            raise InputError("The calculation was stopped before it began.")
        pulse()
        time.sleep(_POLL_SECONDS)


def compile_all(cancel: threading.Event | None = None) -> None:
    for engine in ENGINES:
        compile_engine(cancel, engine)


def compile_here(engine: str = "routing") -> None:
    import_module(ENGINES[engine]).warm_up()
    _marker(engine).touch()


def _marker(engine: str) -> Path:
    return cache_folder(_ROOT.joinpath(*engine.split("."), "kernels")) / f"{engine}.ready"


def _child_for(engine: str) -> subprocess.Popen[str]:
    with _starting:
        if engine not in _children:
            _children[engine] = start_module(__spec__.name, engine)
        return _children[engine]


@atexit.register
def _end_children() -> None:
    for child in _children.values():
        child.kill()
        child.wait()


def _compile_on_two_cores() -> None:
    """Routing takes about as long as all the others. The last of those builds on it."""
    routing, *others, last = ENGINES
    with start_module(__spec__.name, routing) as child:
        for engine in others:
            compile_here(engine)
    if child.returncode:
        sys.exit(child.returncode)
    compile_here(last)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        compile_here(name)
    if not sys.argv[1:]:
        _compile_on_two_cores()
