"""Table detection by name: which files of a folder, or sheets of a workbook, hold which tables.

Of several with a claim to one table the closest name wins, and a tie is a fault. Throughout, ``kind`` is a table's
record class, and faults of single files go to ``findings``.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from app.exchange.cells import delimited, limits
from app.exchange.cells.charset import decode
from app.exchange.cells.grid import Grid, Row, filled
from app.exchange.cells.table import Findings
from app.exchange.detection.heading_lists import table_called
from app.exchange.detection.layout_detection import is_of_times, recognised, without_unit
from app.records import catalog
from app.records.dated.orders import Order
from app.records.delivery import Distance
from app.records.faults import Fault, InputError
from app.records.record import Record, column_of

if TYPE_CHECKING:
    from app.exchange.cells.workbook import Workbook

TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

T = TypeVar("T")

_TIMES = "times"


@dataclass(frozen=True, slots=True, eq=False)
class Sheet:
    """A text file, or one sheet of a workbook, with its cells in ``grid``. Sheets are compared by identity."""

    name: str  # in messages
    title: str  # its own name, which may tell its table and its unit
    grid: Grid
    kind: type[Record] | None = None  # the table that its name says


class NoTableError(InputError):
    """No file or sheet is named after a table."""


class _Claim(NamedTuple):
    name: str  # the table's, or _TIMES
    kind: type[Record]


def sheets_in(path: Path, findings: Findings, kind: type[Record] | None = None) -> list[Sheet]:
    """The sheets that are named after a table, or with ``kind`` the one that holds it. Raises InputError if none is."""
    try:
        if not path.exists():
            raise InputError(Fault("There is no such file or folder.", str(path)))
        if kind and path.is_dir():
            raise InputError(Fault("This is a folder. --table is for one file.", str(path)))
        if kind:
            sheets = _from_files({_Claim(kind.table, kind): path}, findings)
        elif path.is_dir():
            sheets = _from_files(_named(_files_in(path), findings), findings)
        elif path.suffix.lower() in TEXT_SUFFIXES:
            sheets = _from_files(_named([path], findings), findings)
        else:
            sheets = _from_workbook(path, findings)
    except OSError as error:
        raise InputError(Fault(f"This cannot be read: {error.strerror}.", str(path))) from error
    if not sheets and not findings.unread:
        names = ", ".join(kind.table for kind in catalog.TABLES)
        raise NoTableError(Fault(f"No table was found. Name each file or sheet after its table: {names}.", str(path)))
    return sheets


def every_sheet(paths: Sequence[Path], findings: Findings) -> list[Sheet]:
    """All that is not empty in some files and folders, whatever its name. What cannot be read is in the findings."""
    sheets: list[Sheet] = []
    raw: dict[Path, bytes] = {}
    for path in paths:
        try:
            files = _files_in(path) if path.is_dir() else [path]
        except OSError as error:
            raise InputError(Fault(f"This cannot be read: {error.strerror}.", str(path))) from error
        for file in files:
            findings.report(f"Opening {file.name}", 0)
            try:
                if file.suffix.lower() in TEXT_SUFFIXES:
                    raw[file] = _bytes(file)
                else:
                    sheets += _workbook_sheets(file, findings)
            except InputError as error:
                findings.faults += error.faults
    names = {file: file.name if sum(file.name == other.name for other in raw) == 1 else str(file) for file in raw}
    texts, warnings = decode({names[file]: raw[file] for file in raw})
    findings.warnings += warnings
    for file, name in names.items():
        try:
            kind = _kind_called(file.stem)
            sheets.append(Sheet(name, file.stem, _split(texts[name], name, kind), kind))
        except InputError as error:
            findings.faults += error.faults
    return [sheet for sheet in sheets if any(map(filled, sheet.grid.rows))]


def pasted_sheet(text: str, kind: type[Record] | None = None) -> Sheet:
    """A sheet from the clipboard's text, meant for the table ``kind`` if that is known.

    Spreadsheets copy cells with tabs between them. Only headings can show that text has another separator.
    """
    name = "Pasted cells"
    limits.refuse_past(len(text), limits.FILE_BYTES, "characters", name)
    grid = None if "\t" in text else _split(text, name, kind)
    if grid is None or not any(_headings_in(kind)(row) > 1 for row in grid.rows[:2]):
        grid = delimited.split(text, name, separator="\t")
    return Sheet(name, "", grid, kind)


def _workbook_sheets(file: Path, findings: Findings) -> Iterator[Sheet]:
    book = _open(file)
    for sheet in book.sheets:
        is_alone = len(book.sheets) == 1
        title = file.stem if is_alone and not _kind_called(sheet) else sheet
        try:
            yield Sheet(
                file.name if is_alone else f"{sheet} in {file.name}", title, book.grid(sheet), _kind_called(title)
            )
        except InputError as error:
            findings.faults += error.faults


def _files_in(folder: Path) -> list[Path]:
    def may_hold_table(file: Path) -> bool:
        is_hidden = file.name.startswith((".", "~"))  # among them, the lock files of spreadsheets
        return not is_hidden and file.suffix.lower() in TEXT_SUFFIXES + WORKBOOK_SUFFIXES and not file.is_dir()

    return sorted(filter(may_hold_table, folder.iterdir()))


def _claim_of(title: str) -> tuple[_Claim, int] | None:
    """The table that a name means, and a rank that is 0 for the table's own name. The name may end in a unit."""
    if found := table_called(title):
        return _Claim(found[0].table, found[0]), found[1]
    if is_of_times(title):
        return _Claim(_TIMES, Distance), 0
    for kind, attribute in ((Distance, "km"), (Order, "weight_kg"), (Order, "volume_m3")):
        if (found := table_called(without_unit(title, column_of(kind, attribute)))) and found[0] is kind:
            return _Claim(kind.table, kind), found[1] + 4
    return None


def _kind_called(title: str) -> type[Record] | None:
    return found[0].kind if (found := _claim_of(title)) else None


def _from_workbook(path: Path, findings: Findings) -> list[Sheet]:
    book = _open(path)
    chosen = _choose(((sheet, sheet, 0, sheet) for sheet in book.sheets), findings)
    if not chosen:
        return _from_files(_named([path], findings), findings)
    sheets = []
    for claim, sheet in chosen.items():
        findings.report(f"Opening {sheet}", 0)
        try:
            sheets.append(Sheet(claim.name, sheet, book.grid(sheet), claim.kind))
        except InputError as error:
            findings.faults += error.faults
            findings.unread.add(claim.kind.table)
    return sheets


def _named(files: list[Path], findings: Findings) -> dict[_Claim, Path]:
    # Beside stores.csv, a stores.txt or stores.xlsx is more likely a note or its source than a rival.
    return _choose(((f.stem, f.name, f.suffix.lower() not in (".csv", ".tsv"), f) for f in files), findings)


def _from_files(chosen: dict[_Claim, Path], findings: Findings) -> list[Sheet]:
    grids: dict[_Claim, Grid] = {}
    raw = {}
    for claim, file in chosen.items():
        findings.report(f"Opening {file.name}", 0)
        try:
            if file.suffix.lower() in TEXT_SUFFIXES:
                raw[file.name] = _bytes(file)
            else:
                grids[claim] = _only_table(file, claim.kind, findings)
        except InputError as error:
            findings.faults += error.faults
    texts, warnings = decode(raw)
    findings.warnings += warnings
    for claim, file in chosen.items():
        try:
            if file.name in texts:
                grids[claim] = _split(texts[file.name], file.name, claim.kind)
        except InputError as error:
            findings.faults += error.faults
    findings.unread.update(claim.kind.table for claim in chosen if claim not in grids)
    return [Sheet(claim.name, chosen[claim].stem, grid, claim.kind) for claim, grid in grids.items()]


def _split(text: str, name: str, kind: type[Record] | None) -> Grid:
    return delimited.split(text, name, _headings_in(kind))


def _headings_in(kind: type[Record] | None) -> Callable[[Row], int]:
    if kind:
        return partial(recognised, kind=kind)
    return lambda row: max(recognised(row[:30], each) for each in catalog.TABLES)


def _only_table(file: Path, kind: type[Record], findings: Findings) -> Grid:
    """From a workbook named after a table, the sheet of that name or else the first."""
    book = _open(file)
    named = [sheet for sheet in book.sheets if (found := table_called(sheet)) and found[0] is kind]
    if not named and len(book.sheets) > 1:
        findings.warn(f'Only the first sheet, "{book.sheets[0]}", is used.', file.name)
    return book.grid((named or book.sheets)[0]) if book.sheets else Grid([])


def _choose(candidates: Iterable[tuple[str, str, int, T]], findings: Findings) -> dict[_Claim, T]:
    """For each table, the best of the candidates: a name, how it is shown, a rank to break ties, and the thing."""
    claims: dict[_Claim, list[tuple[tuple[int, int], str, T]]] = {}
    for name, shown, rank, thing in candidates:
        if found := _claim_of(name):
            claims.setdefault(found[0], []).append(((found[1], rank), shown, thing))
    chosen = {}
    for claim, rivals in claims.items():
        (best, first, chosen[claim]), *others = sorted(rivals, key=lambda rival: rival[0])
        for merit, shown, _ in others:
            if merit == best:
                findings.faults.append(Fault(f'Both "{first}" and "{shown}" hold this table. Keep one.', claim.name))
            else:
                findings.warn(f'"{first}" is used, and "{shown}" is not.', claim.name)
    return chosen


def _open(file: Path) -> "Workbook":
    from app.exchange.cells.workbook import Workbook  # a folder of text needs no workbook library

    return Workbook(_bytes(file), file.name)


def _bytes(file: Path) -> bytes:
    try:
        limits.refuse_past(file.stat().st_size, limits.FILE_BYTES, "bytes", file.name)
        if not file.is_file():
            raise InputError(Fault("This is not an ordinary file.", file.name))
        return file.read_bytes()
    except OSError as error:
        raise InputError(Fault(f"This cannot be read: {error.strerror}.", file.name)) from error
