"""The parts of a large extract that are kept in the cache, one folder for each set of places. This loads no kernel."""

import contextlib
import hashlib
import os
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

import msgspec

from app.files import write_whole
from solvers.roads.clipping.region import Clip, Position

_MOST_KEPT = 4  # for several projects on one country's map


def clips_of(whole: Path) -> Iterator[tuple[Path, Clip]]:
    """Each part's cached file and what it holds, the newest first. ``whole`` is where the whole extract's would be."""
    for note in _notes(whole.parent):
        with contextlib.suppress(OSError, ValueError, msgspec.DecodeError):
            if (clip := msgspec.json.decode(note.read_bytes(), type=Clip)).centres:
                yield note.with_name(whole.name), clip


def place_for(whole: Path, centres: Sequence[Position]) -> Path:
    """The cached file of a new part around these latitudes and longitudes."""
    return whole.parent / f"part-{hashlib.sha256(msgspec.json.encode(centres)).hexdigest()[:12]}" / whole.name


def record(cached: Path, clip: Clip) -> None:
    """Note what a part holds, once its ``cached`` file is there, and drop the oldest parts."""
    write_whole(cached.with_name("clip.json"), msgspec.json.encode(clip))
    for note in _notes(cached.parent.parent)[_MOST_KEPT:]:
        shutil.rmtree(note.parent, ignore_errors=True)


def _notes(folder: Path) -> list[Path]:
    try:
        return sorted(folder.glob("part-*/clip.json"), key=os.path.getmtime, reverse=True)
    except OSError:  # another process has just dropped one
        return list(folder.glob("part-*/clip.json"))
