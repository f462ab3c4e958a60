"""Reads an extract into the user's cache, and compiles the road kernels.

Both hold Python's lock for seconds at a time, so the window has a child process do them, which is this module.
"""

import os
import queue
import subprocess
import sys
import threading
import zipfile
from functools import lru_cache
from pathlib import Path

import solvers.roads
from app.planning.road_source import blamed_on, cached_file, remember
from app.records.faults import Fault, InputError
from solvers.cache import cache_folder
from solvers.roads.basics import Pulse, RoadError, quiet
from solvers.roads.extract import Extract

_REFUSED = 2  # the child's exit status once it has printed why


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
                _run_child([source, str(cached)], pulse)
            else:
                _read(Path(source), cached, pulse)
        extract = _load(cached)
    remember(source, cached)
    return extract


def compile_kernels(pulse: Pulse = quiet, *, apart: bool = False) -> None:
    marker = cache_folder(Path(solvers.roads.__file__).resolve().parent / "kernels") / "ready"
    if not marker.exists():
        pulse("Preparing the road search, this once")
        if apart:
            _run_child([], pulse)
        else:
            from solvers.roads.hierarchy import warm_up

            warm_up()
            marker.touch()


@lru_cache(maxsize=1)
def _load(cached: Path) -> Extract:
    return Extract.load(cached)


def _read(path: Path, cached: Path, pulse: Pulse) -> None:
    from solvers.roads.reading import read_extract

    extract = read_extract(path, pulse)
    try:
        cached.parent.mkdir(exist_ok=True)
        extract.save(cached)
    except OSError as error:
        raise RoadError(f'Its roads cannot be kept in "{cached.parent}": {error.strerror}.') from error


def _run_child(arguments: list[str], pulse: Pulse) -> None:
    lines: queue.SimpleQueue[str] = queue.SimpleQueue()
    with subprocess.Popen(
        [sys.executable, "-P", "-u", "-m", __spec__.name, *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        encoding="utf-8",
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "PYTHONIOENCODING": "utf-8:replace"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as child:

        def listen() -> None:
            for line in child.stdout or ():
                lines.put(line.strip())

        listener = threading.Thread(target=listen)
        listener.start()
        said = "Reading the extract" if arguments else "Preparing the road search, this once"
        try:
            while listener.is_alive() or not lines.empty():
                pulse(said)
                listener.join(0.05)
                while not lines.empty():
                    said = lines.get()
        except BaseException:
            child.kill()
            listener.join()
            raise
    if child.returncode and arguments:  # if compiling fails, the first search compiles instead
        raise RoadError(said if child.returncode == _REFUSED else "Reading it failed, perhaps for lack of memory.")


if __name__ == "__main__":
    try:
        if sys.argv[1:]:
            _read(Path(sys.argv[1]), Path(sys.argv[2]), print)
        else:
            compile_kernels()
    except RoadError as refusal:
        print(*str(refusal).split())
        sys.exit(_REFUSED)
