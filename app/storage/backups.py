"""Rotating backups by SQLite's online backup API, in a folder beside the project. Each is a whole project file."""

import datetime as dt
import re
import sqlite3
import uuid
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from app.records.faults import InputError
from app.storage import database

KEPT_LATEST = 5
KEPT_DAYS = 10  # the first backup of each of this many days outlives the latest ones
LARGE_BYTES = 10_000_000  # a larger project is copied once a day, and only then checked for damage from end to end
KEPT_BYTES = 150_000_000  # for all copies together, or as much as FEWEST_KEPT take if that is more
FEWEST_KEPT = 3

_STAMP = "%Y-%m-%d %H.%M.%S.%f"
_NAME = re.compile(r"(\d{4}-\d\d-\d\d \d\d\.\d\d\.\d\d\.\d{6})(?: (format \w+))?\.bak")


class Backup(NamedTuple):
    """One copy, and when it was made, in local time."""

    made: dt.datetime
    note: str  # "format 0001" for one made before a migration, which is never rotated away
    path: Path


def folder_of(project: Path) -> Path:
    """Where the backups of the project file at this path are kept."""
    return project.with_name(f"{project.name}.backups")


def listed(project: Path) -> list[Backup]:
    """The latest first."""
    found = []
    with suppress(OSError):
        for file in folder_of(project).iterdir():
            with suppress(ValueError):
                if name := _NAME.fullmatch(file.name):
                    found.append(Backup(dt.datetime.strptime(name[1], _STAMP), name[2] or "", file))
    return sorted(found, reverse=True)


def make(project: Path, driver: sqlite3.Connection, note: str = "") -> None:
    """Copy an open project, unless nothing in it is new, and only then drop old copies. Raises InputError.

    ``note`` marks a copy that is made before a migration. A damaged project is never copied over a sound one.
    """
    folder, alike = folder_of(project), [backup for backup in listed(project) if backup.note == note]
    with database.explained(project):
        size = project.stat().st_size
        if size > LARGE_BYTES and not note and alike and alike[0].made.date() == dt.date.today():
            return
        if size > LARGE_BYTES and not database.is_sound(driver):
            raise database.damaged(project)
    try:
        with database.explained(folder):
            folder.mkdir(exist_ok=True)
            for stale in folder.glob(".*.part*"):  # left by a program that was killed
                with suppress(OSError):
                    stale.unlink()
            if not (alike and _has_same_rows(project, alike[0].path)):
                _copy(driver, folder / f"{dt.datetime.now():{_STAMP}}{note and ' '}{note}.bak")
    except InputError as error:
        raise InputError(f'No backup of "{project.name}" could be made. {error}') from error
    _rotate([backup for backup in listed(project) if not backup.note], size)


def restore(backup: Backup, project: Path) -> Path:
    """Make a new project of a backup, beside the one that it was made of. That one is left as it is."""
    stem = f"{project.stem} as of {backup.made:%Y-%m-%d %H.%M}"
    target, number = project.with_name(f"{stem}.kunang"), 1
    while target.exists():
        number += 1
        target = project.with_name(f"{stem} ({number}).kunang")
    with database.explained(backup.path):
        database.check_header(backup.path)
        with closing(database.driver_connection(backup.path, "ro")) as driver:
            if not database.is_sound(driver):
                raise database.damaged(backup.path)
            with database.explained(target):
                _copy(driver, target)
    return target


def _copy(driver: sqlite3.Connection, target: Path) -> None:
    """Through SQLite, so that another program's edit is either wholly in the copy or not at all."""
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with closing(database.driver_connection(draft, "rwc")) as copy:
            driver.backup(copy)
        draft.rename(target)
    finally:
        draft.unlink(missing_ok=True)


def _has_same_rows(project: Path, backup: Path) -> bool:
    """SQLite copies page for page, so only the counters in the header differ."""
    header, step = 100, 1 << 20
    if project.stat().st_size != backup.stat().st_size:
        return False
    with project.open("rb") as one, backup.open("rb") as other:
        one.seek(header)
        other.seek(header)
        return all(part == other.read(step) for part in iter(lambda: one.read(step), b""))


def _rotate(backups: list[Backup], size: int) -> None:
    """Where room is short, the latest copy stays, and then the first of each day from the latest back."""
    first_of_day = list({backup.made.date(): backup for backup in backups}.values())[:KEPT_DAYS]
    wanted = dict.fromkeys((*backups[:1], *first_of_day, *backups[:KEPT_LATEST]))
    kept = list(wanted)[: max(KEPT_BYTES // max(size, 1), FEWEST_KEPT)]
    for backup in backups:
        if backup not in kept:
            with suppress(OSError):
                backup.path.unlink()
