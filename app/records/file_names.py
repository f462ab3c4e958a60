"""Users' names as the names of files, on any system."""

import re
from collections.abc import Iterable
from pathlib import Path

from app.records.faults import Fault, InputError

_BARRED = re.compile(r'[<>:"/\\|?*\x00-\x1f\s]+')
_MOST_BYTES = 120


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


def make_folder(folder: Path) -> None:
    """Make it, unless it is there. Raises InputError."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(Fault(f"This cannot be made a folder: {error.strerror}.", str(folder))) from error
