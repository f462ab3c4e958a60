"""Each driver's own papers: a PDF and a page for the phone, with nothing of any other vehicle."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from app.files import file_names, make_folder, unwritable, write_whole
from app.records import display
from app.records.days.crew import Unit, trips_by_vehicle
from app.records.papers.drops import Drop, drops_of
from app.records.papers.issued import who
from app.records.results.plan import Plan
from app.reports.paper import Paper
from app.reports.phone_page import phone_page
from app.reports.plan import add_trip
from app.reports.typesetting.document import Document

if TYPE_CHECKING:
    from solvers.roads.extract import Extract

OUTDATED = "Outdated"  # the folder, inside that of the papers, to which those of an earlier plan go

_TITLE = "Driver's papers"
_SIGNS = {".pdf": f"/Title ({_TITLE}".encode(), ".html": b'<meta name="generator" content="Kunang driver'}
_LARGEST_OWN = 50_000_000  # bytes


class Written(NamedTuple):
    """The ``files`` that were written, and ``warnings``."""

    files: list[Path]
    warnings: tuple[str, ...]


def write_sheets(
    plan: Plan, units: Collection[Unit], path: Path, paper: Paper = "A4", streets: "Extract | None" = None
) -> tuple[str, ...]:
    """Write the papers of some vehicles, the ``units``, as one PDF. Gives warnings, and raises InputError.

    ``streets`` are drawn under the maps of a plan that has roads.
    """
    day = display.day(plan.date, in_full=True) if plan.date else ""
    document = Document(", ".join(filter(None, (_TITLE, day))), paper)
    days = trips_by_vehicle(plan)
    for place, trip in enumerate(plan.trips):
        if trip.unit in units:
            add_trip(document, replace(plan, trips=days[trip.unit], unplanned=(), by_courier=()), trip, place, streets)
    return document.save(path)


def write_papers(plan: Plan, folder: Path, paper: Paper = "A4", streets: "Extract | None" = None) -> Written:
    """Write two files for each vehicle into ``folder``, and put aside others of that day. Raises InputError."""
    assert plan.date
    make_folder(folder)
    days, drops = trips_by_vehicle(plan), defaultdict[Unit, list[Drop]](list)
    for drop in drops_of(plan):
        drops[drop.trip.unit].append(drop)
    names = file_names(f"{plan.date} {who(trips[0])}" for trips in days.values())
    files = [folder / f"{name}{suffix}" for name in names for suffix in _SIGNS]
    warnings = put_aside(folder, plan.date, but=files)
    for unit, name in zip(days, names, strict=True):
        warnings += write_sheets(plan, [unit], folder / f"{name}.pdf", paper, streets)
        write_whole(folder / f"{name}.html", phone_page(plan, drops[unit]))
    return Written(files, tuple(dict.fromkeys(warnings)))


def put_aside(folder: Path, date: dt.date, but: Collection[Path] = ()) -> tuple[str, ...]:
    """Move a day's papers, other than those in ``but``, into OUTDATED, and say so. Raises InputError."""
    aside, moved = folder / OUTDATED, []
    try:
        for path in [each for each in _papers_in(folder, date) if each not in but]:
            make_folder(aside)
            path.replace(aside / f"{OUTDATED} {path.name}")
            moved.append(path.stem)
    except OSError as error:
        raise unwritable(Path(error.filename or folder), error) from error
    names = display.some_of(list(dict.fromkeys(moved)), 4)
    return (f'Papers of an earlier plan were moved into "{aside}": {names}.',) if moved else ()


def _papers_in(folder: Path, date: dt.date) -> Iterator[Path]:
    """They are known by their content too, so that no file of the user's is taken for one."""
    for path in sorted(folder.iterdir()):
        is_named_so = path.name.startswith(str(date)) and path.suffix in _SIGNS and path.is_file()
        if is_named_so and path.stat().st_size <= _LARGEST_OWN and _SIGNS[path.suffix] in path.read_bytes():
            yield path
