"""A project's source of roads, the user's approval of servers, and the cache of extracts by content hash.

Importing this loads no solver.
"""

import contextlib
import hashlib
import os
import re
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from pathlib import Path

from app.files import cache_folder
from app.records import display
from app.records.faults import Fault, InputError

LARGEST_EXTRACT_MB = 2200
LARGEST_WHOLE_MB = 100  # a larger one is clipped to the places
MOST_PLACES = 5000
WHERE_TO_GET = (
    "At download.geofabrik.de, click your continent, then your country or a part of it, and take the .osm.pbf file."
)

_FORMAT = 2  # of a cached extract
_SAMPLE_BYTES = 2**22


class Stopped(InputError):
    """The user cancelled."""


def pulse_of(cancel: threading.Event | None, say: Callable[[str], None] | None = None) -> Callable[[str], None]:
    """What long work on roads calls now and then: it passes on what is new, and raises once cancelled."""
    last = [""]

    def pulse(doing: str) -> None:
        if cancel and cancel.is_set():
            raise Stopped("The work on the roads was stopped.")
        if say and doing != last[0]:
            last[0] = doing
            say(doing)

    return pulse


def is_server(source: str) -> bool:
    """Whether the source is a URL, and not a path."""
    return bool(re.match(r"[A-Za-z][A-Za-z0-9+.-]+://", source))


def name_of(source: str) -> str:
    """A server's address, or a file's name on whichever system its path was written."""
    return source if is_server(source) else re.split(r"[\\/]", source)[-1]


def needs_approval(source: str) -> bool:
    """Whether this is another computer that the user has not agreed to contact. Settings may be anyone's work."""
    is_remote = is_server(source) or bool(re.match(r"[\\/]{2}|\\\?", source))
    return is_remote and not _note("approved", source).exists()


def approve(source: str) -> None:
    """Record that this user agrees to contact that computer from now on."""
    if needs_approval(source):
        _note("approved", source).touch()


def located(source: str, beside: Path | None) -> str:
    """A relative path starts in the project's folder. So does the search for an extract that has moved."""
    if is_server(source) or needs_approval(source) or beside is None:
        return source
    path, neighbour = beside.absolute() / source, beside.absolute() / name_of(source)
    with contextlib.suppress(OSError):
        if not path.exists() and neighbour.is_file():
            return str(neighbour)
    return str(path)


def cached_file(source: str) -> tuple[Path, bool]:
    """Where the extract is, or will be, once read; and whether the file has gone, so that only this copy is left."""
    path, note = Path(source).absolute(), _note("last", str(Path(source).absolute()))
    try:
        last = note.read_text(encoding="ascii")
    except (OSError, ValueError):
        last = ""
    try:
        facts = path.stat()
        if not path.is_file():
            raise InputError(Fault("This is not a file. Choose an extract, whose name ends in .osm.pbf.", source))
        largest = LARGEST_WHOLE_MB if path.suffix.lower() == ".osm" else LARGEST_EXTRACT_MB  # XML cannot be clipped
        if facts.st_size > largest * 10**6:
            limit = (
                f"This extract has {display.fixed(facts.st_size / 10**6, 0)} MB; "
                f"the largest supported has {display.exact(largest)} MB."
            )
            raise InputError(Fault(f"{limit} Choose a smaller region, or use an OSRM server.", source))
        return _folder() / _digest(path, facts.st_size, facts.st_mtime_ns) / "extract.npz", False
    except (OSError, ValueError) as error:
        if last.isalnum() and any((_folder() / last).rglob("extract.npz")):
            return _folder() / last / "extract.npz", True
        cause = getattr(error, "strerror", None) or error
        raise InputError(Fault(f"The extract cannot be read: {cause}. Choose it again.", source)) from error


def is_too_large_to_read_whole(source: str) -> bool:
    """Whether this extract is clipped to the places."""
    with contextlib.suppress(OSError):
        return Path(source).stat().st_size > LARGEST_WHOLE_MB * 10**6
    return False


def remember(source: str, cached: Path) -> None:
    """Note which copy is this file's, and drop that of the edition which it replaces."""
    note = _note("last", str(Path(source).absolute()))
    with contextlib.suppress(OSError, ValueError):
        last = note.read_text(encoding="ascii") if note.exists() else ""
        if last != cached.parent.name:
            note.write_text(cached.parent.name, encoding="ascii")
            if last.isalnum() and all(each.read_text(encoding="ascii") != last for each in _folder().glob("last-*")):
                shutil.rmtree(_folder() / last)


@contextlib.contextmanager
def blamed_on(source: str) -> Iterator[None]:
    """Report a fault of the roads as bad input, with its place."""
    from solvers.roads.basics import RoadError

    try:
        yield
    except RoadError as error:
        raise InputError(Fault(str(error), source)) from error


@lru_cache(maxsize=16)
def _digest(path: Path, size: int, _modified: int) -> str:
    """A large file is known by its size, its start, where its date is, and its end: all of it would take seconds."""
    with path.open("rb") as file:
        if size > LARGEST_WHOLE_MB * 10**6:
            digest = hashlib.sha256(str(size).encode() + file.read(_SAMPLE_BYTES))
            file.seek(max(size - _SAMPLE_BYTES, 0))
            digest.update(file.read())
        else:
            digest = hashlib.file_digest(file, "sha256")
    return f"{digest.hexdigest()[:24]}v{_FORMAT}"


def _note(kind: str, about: str) -> Path:
    return _folder() / f"{kind}-{hashlib.sha256(about.encode(errors='replace')).hexdigest()[:24]}"


def _folder() -> Path:
    folder = cache_folder("roads")
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else Path(_scratch().name)


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    """For a read-only home: read again in each process rather than fail."""
    return tempfile.TemporaryDirectory(prefix="kunang-")
