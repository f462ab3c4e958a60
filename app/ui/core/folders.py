"""The user's folders for preferences, logs, printouts and projects, by platformdirs or under KUNANG_HOME."""

import os
from itertools import count
from pathlib import Path

import platformdirs

from app.files import file_names

SUFFIX = ".kunang"


def _portable(name: str) -> Path | None:
    """With KUNANG_HOME set, everything stays under that one folder."""
    home = os.environ.get("KUNANG_HOME")
    return Path(home) / name if home else None


def preferences_file() -> Path:
    return (_portable("settings") or platformdirs.user_config_path("kunang", appauthor=False)) / "window.ini"


def log_file() -> Path:
    return (_portable("logs") or platformdirs.user_log_path("kunang", appauthor=False)) / "kunang.log"


def printouts() -> Path:
    """For PDFs that are opened for printing rather than saved."""
    return _portable("printouts") or platformdirs.user_cache_path("kunang", appauthor=False) / "printouts"


def projects() -> Path:
    """For projects that the user has not placed."""
    documents = platformdirs.user_documents_path()
    usual = documents / "Kunang" if documents.is_dir() else platformdirs.user_data_path("kunang", appauthor=False)
    return _portable("projects") or usual


def unused_project_path(title: str) -> Path:
    """A path in the projects folder that nothing has yet: "Town.kunang", then "Town 2.kunang"."""
    folder = projects()
    folder.mkdir(parents=True, exist_ok=True)
    (stem,) = file_names([title.strip(" .") or "Project"])
    paths = (folder / f"{stem}{f' {n}' if n > 1 else ''}{SUFFIX}" for n in count(1))
    return next(path for path in paths if not path.exists())
