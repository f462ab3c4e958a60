"""Which files of a folder, or sheets of a workbook, hold which tables."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from app.exchange import delimited, limits
from app.exchange.decoding import decode
from app.exchange.grid import Grid
from app.exchange.headings import table_called
from app.exchange.shapes import recognised
from app.exchange.table import Findings
from app.records import catalog
from app.records.faults import Fault, InputError
from app.records.record import Record

if TYPE_CHECKING:
    from app.exchange.workbook import Workbook

TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

T = TypeVar("T")
Grids = dict[type[Record], Grid | None]  # None for a table that is there but could not be read


def grids_in(path: Path, findings: Findings) -> Grids:
    """The cells of each table in a folder, a workbook or one text file. Raises InputError if it has none."""
    try:
        if path.is_dir():
            grids = _from_files(sorted(filter(_may_hold_table, path.iterdir())), findings)
        elif not path.exists():
            raise InputError(Fault("There is no such file or folder.", str(path)))
        elif path.suffix.lower() in TEXT_SUFFIXES:
            grids = _from_files([path], findings)
        else:
            grids = _from_workbook(path, findings)
    except OSError as error:
        raise InputError(Fault(f"This cannot be read: {error.strerror}.", str(path))) from error
    if not grids:
        names = ", ".join(kind.table for kind in catalog.TABLES)
        raise InputError(Fault(f"No table was found. Name each file or sheet after its table: {names}.", str(path)))
    return grids


def _may_hold_table(file: Path) -> bool:
    is_hidden = file.name.startswith((".", "~"))  # among them, the lock files of spreadsheets
    return not is_hidden and file.suffix.lower() in TEXT_SUFFIXES + WORKBOOK_SUFFIXES and not file.is_dir()


def _from_workbook(path: Path, findings: Findings) -> Grids:
    book = _open(path)
    sheets = _choose(((sheet, sheet, 0, sheet) for sheet in book.sheets), findings)
    if not sheets and table_called(path.stem):
        return _from_files([path], findings)
    grids: Grids = dict.fromkeys(sheets)
    for kind, sheet in sheets.items():
        try:
            grids[kind] = book.grid(sheet)
        except InputError as error:
            findings.faults += error.faults
    return grids


def _from_files(files: list[Path], findings: Findings) -> Grids:
    # Beside stores.csv, a stores.txt or stores.xlsx is more likely a note or its source than a rival.
    chosen = _choose(((f.stem, f.name, f.suffix.lower() not in (".csv", ".tsv"), f) for f in files), findings)
    grids: Grids = dict.fromkeys(chosen)
    raw = {}
    for kind, file in chosen.items():
        try:
            if file.suffix.lower() in TEXT_SUFFIXES:
                raw[file.name] = _bytes(file)
            else:
                grids[kind] = _only_table(file, kind, findings)
        except InputError as error:
            findings.faults += error.faults
    texts, warnings = decode(raw)
    findings.warnings += warnings
    for kind, file in chosen.items():
        try:
            if file.name in texts:
                grids[kind] = _split(texts[file.name], file.name, kind)
        except InputError as error:
            findings.faults += error.faults
    return grids


def _split(text: str, name: str, kind: type[Record]) -> Grid:
    return delimited.split(text, name, lambda row: recognised(row, kind))


def _only_table(file: Path, kind: type[Record], findings: Findings) -> Grid:
    """From a workbook named after a table, the sheet of that name or else the first."""
    book = _open(file)
    named = [sheet for sheet in book.sheets if (found := table_called(sheet)) and found[0] is kind]
    if not named and len(book.sheets) > 1:
        findings.warn(f'Only the first sheet, "{book.sheets[0]}", is used.', file.name)
    return book.grid((named or book.sheets)[0]) if book.sheets else Grid([])


def _choose(candidates: Iterable[tuple[str, str, int, T]], findings: Findings) -> dict[type[Record], T]:
    """For each table, the best of the candidates: a name, how it is shown, a rank to break ties, and the thing."""
    claims: dict[type[Record], list[tuple[tuple[int, int], str, T]]] = {}
    for name, shown, rank, thing in candidates:
        if found := table_called(name):
            claims.setdefault(found[0], []).append(((found[1], rank), shown, thing))
    chosen = {}
    for kind, rivals in claims.items():
        (best, first, chosen[kind]), *others = sorted(rivals, key=lambda claim: claim[0])
        for merit, shown, _ in others:
            if merit == best:
                findings.faults.append(Fault(f'Both "{first}" and "{shown}" hold this table. Keep one.', kind.table))
            else:
                findings.warn(f'"{first}" is used, and "{shown}" is not.', kind.table)
    return chosen


def _open(file: Path) -> "Workbook":
    from app.exchange.workbook import Workbook  # a folder of text needs no workbook library

    return Workbook(_bytes(file), file.name)


def _bytes(file: Path) -> bytes:
    try:
        limits.refuse_past(file.stat().st_size, limits.FILE_BYTES, "bytes", file.name)
        if not file.is_file():
            raise InputError(Fault("This is not an ordinary file.", file.name))
        return file.read_bytes()
    except OSError as error:
        raise InputError(Fault(f"This cannot be read: {error.strerror}.", file.name)) from error
