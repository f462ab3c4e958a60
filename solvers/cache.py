"""Where compiled kernels are kept. Importing this does not load numba."""

import hashlib
import os
import re
import shutil
import sys
import tempfile
import time
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

_ROOT = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^\s*(?:from|import) (solvers[\w.]*)", re.MULTILINE)
_TEMPORARY = "KUNANG_TEMPORARY_CACHE"
_UNUSED_SECONDS = 30 * 24 * 3600


@cache
def cache_folder(sources: Path) -> Path:
    """The user's folder for the kernels of the modules in ``sources``.

    numba does not notice a change to a function called from another file, so the name is a hash of these modules and
    of all that they import.
    """
    setting = (sources.parts[-2:], sys.version, version("numba"), os.environ.get("NUMBA_BOUNDSCHECK"))
    digest = hashlib.sha256(repr(setting).encode())
    for file in sorted(_reached_from(sources)):
        digest.update(file.name.encode() + file.read_bytes())
    folder = user_cache_path("kunang") / "kernels" / digest.hexdigest()[:16]
    try:
        if not folder.is_dir():
            folder.mkdir(parents=True, exist_ok=True)
            _remove_unused(folder.parent)
        os.utime(folder)
    except OSError:  # a read-only home: compile again at each start, in a folder that child processes inherit
        if _TEMPORARY not in os.environ:
            os.environ[_TEMPORARY] = tempfile.mkdtemp(prefix="kunang-")
        folder = Path(os.environ[_TEMPORARY], folder.name)
        folder.mkdir(exist_ok=True)
    return folder


def shipped_twin(folder: Path) -> Path:
    """Where an installer keeps the kernels of a ``cache_folder``, compiled for any processor. It may not exist."""
    return _ROOT / "solvers" / "compiled" / folder.name


def _reached_from(folder: Path) -> set[Path]:
    """Its modules, and those of ``solvers`` that they import, directly or not. A package counts whole."""
    reached: set[Path] = set()
    waiting = set(folder.glob("*.py"))
    while waiting:
        reached.add(file := waiting.pop())
        for name in _IMPORT.findall(file.read_text(encoding="utf-8")):
            path = _ROOT.joinpath(*name.split("."))
            waiting |= ({*path.glob("*.py")} if path.is_dir() else {path.with_suffix(".py")}) - reached
    return reached


def _remove_unused(parent: Path) -> None:
    for folder in parent.iterdir():
        if time.time() - folder.stat().st_mtime > _UNUSED_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
