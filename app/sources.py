"""Reads any SOURCE: a project file, a folder of CSV tables, or a workbook."""

from pathlib import Path

from app.exchange.finding import WORKBOOK_SUFFIXES
from app.exchange.reading import read_tables
from app.records.dataset import Dataset
from app.records.faults import Fault, InputError

_SQLITE = b"SQLite format 3\0"


def is_project(path: Path) -> bool:
    if path.is_dir():
        return False
    try:
        with path.open("rb") as file:
            return path.suffix.lower() == ".kunang" or file.read(len(_SQLITE)) == _SQLITE
    except OSError as error:
        raise InputError(Fault(f"It cannot be read: {error.strerror}.", str(path))) from error


def holds_tables(path: Path) -> bool:
    """Whether this is meant as a SOURCE of tables, rather than a benchmark file."""
    return path.is_dir() or is_project(path) or path.suffix.lower() in (*WORKBOOK_SUFFIXES, ".csv", ".tsv")


def read_source(path: Path, dates: str | None = None, decimal: str | None = None) -> tuple[Dataset, tuple[str, ...]]:
    """The tables, and any warnings about them."""
    if is_project(path):
        from app.storage.project import Project  # SQLAlchemy is slow to import

        with Project.open(path) as project:
            return project.snapshot(), ()
    reading = read_tables(path, dates, decimal)
    return reading.data, reading.warnings
