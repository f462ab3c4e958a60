"""Reads an extract into the user's cache, and compiles the road kernels.

Reading holds Python's lock for seconds at a time, so the window has a child process do it, which is this module.
"""

import subprocess
import sys
import threading
import zipfile
from collections import deque
from functools import lru_cache, partial
from pathlib import Path

from app.planning import warm_up
from app.planning.child_process import start_module
from app.planning.roads.road_source import blamed_on, cached_file, remember
from app.records.faults import Fault, InputError
from solvers.roads.basics import Pulse, RoadError, quiet, save_arrays
from solvers.roads.extract import Extract

_REFUSED = 2  # the child's exit status once it has printed why
_load = lru_cache(maxsize=1)(Extract.load)


def load_extract(source: str, pulse: Pulse = quiet, *, apart: bool = False) -> Extract:
    """From the cache if it is there. With ``apart``, another process does any reading. Raises InputError."""
    cached, has_moved = cached_file(source)
    try:
        extract = _load(cached)
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        if has_moved:
            raise InputError(Fault("The extract is no longer there. Choose it again.", source)) from error
        with blamed_on(source):
            if apart:
                _read_apart(source, cached, pulse)
            else:
                _read(Path(source), cached, pulse)
        extract = _load(cached)
    remember(source, cached)
    return extract


def compile_kernels(pulse: Pulse = quiet) -> None:
    """Compile the road search unless that is cached, and tell ``pulse`` while it lasts."""
    if not warm_up.is_compiled("roads"):
        say = partial(pulse, "Preparing the road search, this once")
        say()
        warm_up.compile_engine(engine="roads", pulse=say)


def _read(path: Path, cached: Path, pulse: Pulse) -> None:
    from solvers.roads.reading import read_extract

    extract = read_extract(path, pulse)
    try:
        cached.parent.mkdir(exist_ok=True)
        save_arrays(cached, extract)
    except OSError as error:
        raise RoadError(f'Its roads cannot be kept in "{cached.parent}": {error.strerror}.') from error


def _read_apart(source: str, cached: Path, pulse: Pulse) -> None:
    said = deque(["Reading the extract"], maxlen=1)  # the child's latest line
    with start_module(__spec__.name, source, str(cached), stdout=subprocess.PIPE) as child:
        listener = threading.Thread(target=said.extend, args=(map(str.strip, child.stdout or ()),))
        listener.start()
        try:
            while listener.is_alive():
                pulse(said[-1])
                listener.join(0.05)
        except BaseException:
            child.kill()
            listener.join()
            raise
    if child.returncode:
        raise RoadError(said[-1] if child.returncode == _REFUSED else "Reading it failed, perhaps for lack of memory.")


if __name__ == "__main__":
    try:
        _read(Path(sys.argv[1]), Path(sys.argv[2]), print)
    except RoadError as refusal:
        print(*str(refusal).split())
        sys.exit(_REFUSED)
