"""Reads an extract into the user's cache, clipping a large one to the places, and compiles the road kernels.

Reading holds Python's lock for seconds at a time, so the window has a child process do it, which is this module.
"""

import contextlib
import subprocess
import sys
import tempfile
import threading
import zipfile
from collections import deque
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

import msgspec

from app.planning import warm_up
from app.planning.child_process import start_module
from app.planning.roads import road_clips
from app.planning.roads.road_source import blamed_on, cached_file, is_too_large_to_read_whole, pulse_of, remember
from app.records.delivery import Place
from app.records.faults import Fault, InputError
from solvers.roads.basics import Pulse, RoadError, quiet, save_arrays
from solvers.roads.clipping.region import Clip, Position
from solvers.roads.extract import Extract

_REFUSED = 2  # the child's exit status once it has printed why
_CENTRES = "centres.json"  # in the scratch folder: the positions to clip to, or none
_NO_POSITION = (
    "This map is large, so Kunang keeps only the part around your places, and none has a position yet. "
    "Give your depot its latitude and longitude, and choose the map again."
)
_load = lru_cache(maxsize=1)(Extract.load)
_reading = threading.Lock()


class Loaded(NamedTuple):
    """An ``extract``, its ``folder`` in the cache, its ``clip`` if it is only a part, and whether its file has gone."""

    extract: Extract
    folder: Path
    clip: Clip | None
    has_moved: bool


def load_extract(source: str, pulse: Pulse = quiet, *, apart: bool = False, places: Sequence[Place] = ()) -> Loaded:
    """From the cache if it is there. With ``apart``, another process does any reading. Raises InputError.

    A large extract is clipped to the ``places``, and again once one of them is outside that clip.
    """
    whole, has_moved = cached_file(source)
    placed = {place.name: position for place in places if (position := position_of(place))}
    positions = list(placed.values())
    if not (loaded := _cached(whole, positions, has_moved)):
        if has_moved:
            raise InputError(Fault(_why_it_is_needed(whole, placed), source))
        with _alone(pulse):
            if not (loaded := _cached(whole, positions, has_moved)):
                with blamed_on(source):
                    _prepare(source, whole, sorted(set(positions)), pulse, apart)
                loaded = _cached(whole, positions, has_moved)
    if not loaded:
        raise InputError(Fault(f'Its roads were read, but cannot be found again in "{whole.parent}".', source))
    remember(source, whole)
    return loaded


def position_of(place: Place) -> Position | None:
    """Its latitude and longitude, if it has them."""
    return None if place.latitude is None else (float(place.latitude), float(place.longitude or 0))


def compile_kernels(pulse: Pulse = quiet) -> None:
    """Compile the road search unless that is cached, and tell ``pulse`` while it lasts."""
    if not warm_up.is_compiled("roads"):
        say = partial(pulse, "Preparing the road search, this once")
        say()
        warm_up.compile_engine(engine="roads", pulse=say)


def _cached(whole: Path, positions: Sequence[Position], has_moved: bool) -> Loaded | None:
    parts = ((file, clip) for file, clip in road_clips.clips_of(whole) if not clip.misses(positions))
    for file, clip in ((whole, None), *parts):
        with contextlib.suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return Loaded(_load(file), file.parent, clip, has_moved)
    return None


def _why_it_is_needed(whole: Path, placed: dict[str, Position]) -> str:
    for _, clip in road_clips.clips_of(whole):
        if outside := clip.misses(list(placed.values())):
            name = list(placed)[outside[0]]
            return f"The extract is no longer there, and the part that was kept does not reach {name}. Choose it again."
    return "The extract is no longer there. Choose it again."


@contextlib.contextmanager
def _alone(pulse: Pulse) -> Iterator[None]:
    """Several screens may want the same roads at once. One reads them, and the others wait for it."""
    while not _reading.acquire(timeout=0.05):
        pulse("Waiting for the street map")
    try:
        yield
    finally:
        _reading.release()


def _prepare(source: str, whole: Path, positions: Sequence[Position], pulse: Pulse, apart: bool) -> None:
    centres = positions if is_too_large_to_read_whole(source) else None
    if centres is not None:
        if not centres:
            raise RoadError(_NO_POSITION)
        if any(road_clips.clips_of(whole)):
            pulse("A place is outside the part of the map that was kept")
    cached = road_clips.place_for(whole, centres) if centres else whole
    try:
        whole.parent.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=whole.parent, ignore_cleanup_errors=True) as scratch:
            Path(scratch, _CENTRES).write_bytes(msgspec.json.encode(centres))
            (_read_apart if apart else _read)(Path(source), cached, Path(scratch), pulse)
    except OSError as error:
        raise _not_kept(whole, error) from error


def _read(path: Path, cached: Path, scratch: Path, pulse: Pulse) -> None:
    from solvers.roads.reading import read_extract

    clip = None
    try:
        if centres := msgspec.json.decode((scratch / _CENTRES).read_bytes(), type=list[Position] | None):
            from solvers.roads.clipping.clipper import clip_extract

            clip = clip_extract(path, part := scratch / "part.osm.pbf", centres, pulse)
            path = part
        extract = read_extract(path, pulse)
        cached.parent.mkdir(exist_ok=True)
        save_arrays(cached, extract)
    except OSError as error:
        raise _not_kept(cached, error) from error
    if clip:
        road_clips.record(cached, clip)


def _not_kept(cached: Path, error: OSError) -> RoadError:
    return RoadError(f'Its roads cannot be read into "{cached.parent}": {error.strerror}.')


def _read_apart(path: Path, cached: Path, scratch: Path, pulse: Pulse) -> None:
    said = deque(["Reading the extract"], maxlen=1)  # the child's latest line
    with start_module(__spec__.name, *map(str, (path, cached, scratch)), stdout=subprocess.PIPE) as child:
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
        _read(Path(sys.argv[1]), Path(sys.argv[2]), Path(sys.argv[3]), pulse_of(None, print))
    except (RoadError, InputError) as refusal:
        print(*str(refusal).split())
        sys.exit(_REFUSED)
