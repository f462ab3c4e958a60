"""Names of files that suit any system, and atomic writes: a draft is flushed to disk, and renamed into its place."""

import os
import re
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from app.records.faults import Fault, InputError

SQLITE_HEADER = b"SQLite format 3\0"

_BARRED = re.compile(r'[<>:"/\\|?*\x00-\x1f\s]+')
_MOST_BYTES = 120  # of a file's name


def cache_folder(name: str) -> Path:
    """The user's own, for what can be worked out again; or inside KUNANG_HOME, if that is set. It may not exist yet."""
    from platformdirs import user_cache_path

    return Path(os.environ.get("KUNANG_HOME") or user_cache_path("kunang", appauthor=False), name)


def holds_project(path: Path) -> bool:
    """Whether a file ends in .kunang or starts with SQLite's header. Raises OSError if it cannot be read."""
    with path.open("rb") as file:
        return path.suffix.lower() == ".kunang" or file.read(len(SQLITE_HEADER)) == SQLITE_HEADER


def refuse_project(path: Path) -> None:
    """Raise InputError if writing here would destroy a project, or a backup of one."""
    with suppress(OSError):
        if path.is_file() and holds_project(path):
            raise InputError(Fault("This is a project, and would be overwritten. Choose another name.", str(path)))


@contextmanager
def whole(path: Path) -> Iterator[Path]:
    """A draft to write, which then takes the place of ``path``. After any exception, what was there is as it was.

    Raises InputError if the disk refuses it, or if that is a project. A device or a pipe is written directly.
    """
    refuse_project(path)
    target = Path(os.path.realpath(path))  # a link stays one
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            yield path
            return
        draft.touch()
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file)
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise unwritable(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_whole(path: Path, content: bytes) -> None:
    """Write these bytes as ``whole`` does."""
    with whole(path) as draft:
        draft.write_bytes(content)


def unwritable(path: Path, error: OSError) -> InputError:
    """The refusal of the system, in words."""
    hint = " Is it open in another program, or its folder read-only?" if isinstance(error, PermissionError) else ""
    return InputError(Fault(f"It cannot be written: {error.strerror or error}.{hint}", str(path)))


def make_folder(folder: Path) -> None:
    """Make it, unless it is there. Raises InputError."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(Fault(f"This cannot be made a folder: {error.strerror}.", str(folder))) from error


def file_names(texts: Iterable[str]) -> list[str]:
    """A name for each text, without a suffix. No two are alike, even where letter case makes no difference."""
    names: dict[str, str] = {}
    for text in texts:
        name = stem = _BARRED.sub(" ", text).encode(errors="ignore")[:_MOST_BYTES].decode(errors="ignore").strip(" .")
        copies = 1
        while not name or name.casefold() in names:
            copies += 1
            name = f"{stem} ({copies})".strip()
        names[name.casefold()] = name
    return list(names.values())
