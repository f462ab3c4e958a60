"""Format detection and reading of any SOURCE: a project, a folder of CSV tables, or a workbook."""

import datetime as dt
from dataclasses import replace
from pathlib import Path

from app.exchange.cells.table import Findings, Progress
from app.exchange.detection.table_detection import WORKBOOK_SUFFIXES
from app.exchange.importer.reader import Reading, read_sheets, read_tables
from app.exchange.parsing.values import Answers
from app.files import holds_project
from app.records.dataset import Dataset
from app.records.days.closed import accounts_of
from app.records.days.day import CLOSED_DAY
from app.records.faults import Fault, InputError
from app.records.record import Record
from app.storage.address import Address, Location
from app.storage.edits import Edit, ResultEdit, edit_of


def is_project(path: Location) -> bool:
    """Whether it is on a server, ends in .kunang or starts as SQLite's files do. Raises InputError if unreadable."""
    if isinstance(path, Address):
        return True
    if path.is_dir():
        return False
    try:
        return holds_project(path)
    except OSError as error:
        raise InputError(Fault(f"It cannot be read: {error.strerror}.", str(path))) from error


def holds_tables(path: Location) -> bool:
    """Whether this is meant as a SOURCE of tables, rather than a benchmark file."""
    if isinstance(path, Address):
        return True
    return path.is_dir() or is_project(path) or path.suffix.lower() in (*WORKBOOK_SUFFIXES, ".csv", ".tsv")


def read_source(
    path: Location, dates: str | None = None, decimal: str | None = None, day: dt.date | None = None
) -> tuple[Dataset, tuple[str, ...]]:
    """The tables, and any warnings about them. Raises InputError.

    ``dates`` ("dmy" or "mdy") and ``decimal`` ("." or ",") settle spellings that a file leaves open. ``day`` is the
    date of orders that have none. A project's orders are read when they are asked for: see ``Dataset.with_orders``.
    """
    if isinstance(path, Address) or is_project(path):
        from app.storage.project import Project  # SQLAlchemy is slow to import

        with Project.open(path) as project:
            return project.snapshot(days=()), ()
    reading = read_tables(path, dates, decimal, day=str(day or ""))
    return reading.data, reading.warnings


def read_project(path: Location) -> Dataset:
    """A project's tables, with the orders of every day and the accounts of those that are closed."""
    from app.storage.project import Project

    with Project.open(path) as project:
        data = project.snapshot()
        return replace(data, accounts=tuple(accounts_of(replace(data, history=project))))


def read_into(
    project: Dataset,
    path: Location,
    dates: str | None,
    decimal: str | None,
    *,
    kind: type[Record] | None,
    day: str,
    adds_lines: bool = False,
    adds_unknown: bool = False,
    on_progress: Progress,
) -> Reading:
    """Add a SOURCE to a project's tables, as ``read_tables`` does. Another project counts as its export would.

    ``kind`` is the one table to read, or None for all. ``dates``, ``decimal`` and ``day`` are as for ``read_source``,
    but ``day`` is ISO text or blank. Nothing is saved.
    """
    if isinstance(path, Path) and not is_project(path):
        return read_tables(
            path,
            dates,
            decimal,
            into=project,
            kind=kind,
            day=day,
            adds_lines=adds_lines,
            adds_unknown=adds_unknown,
            on_progress=on_progress,
        )
    from app.exchange.exporter.writer import sheets_as_read

    sheets = [
        (sheet, sheet.kind) for sheet in sheets_as_read(read_project(path)) if sheet.kind and kind in (None, sheet.kind)
    ]
    return read_sheets(sheets, project, Answers(), Findings(on_progress=on_progress, adds_lines=adds_lines))


def edit_for(reading: Reading) -> Edit:
    """The edit that saves what was read into its project."""
    closings = tuple(ResultEdit(CLOSED_DAY, str(each.date), None, each) for each in reading.data.accounts)
    return replace(edit_of(reading.before, reading.saved, reading.deleted), results=closings)
