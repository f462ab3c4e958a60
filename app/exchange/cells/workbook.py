"""Spreadsheet reading by python-calamine: the sheets of an xlsx, xlsm, xlsb, xls or ods file, as grids.

Numbers become floats, dates ISO 8601 text, times and durations hh:mm:ss, and booleans TRUE or FALSE.
"""

import datetime as dt
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from python_calamine import CalamineWorkbook, PasswordError

from app.exchange.cells import limits
from app.exchange.cells.grid import Cell, Grid
from app.exchange.cells.workbook_scan import SheetScan, scan_ods, scan_xlsx
from app.records.faults import Fault, InputError

_CELLS_REMEMBERED = 50_000


class Workbook:
    """An open workbook. Raises InputError for one that is damaged, locked or too large.

    ``raw`` is the file's content, and ``name`` names it in messages. ``sheets`` are the names of its sheets, in order.
    """

    def __init__(self, raw: bytes, name: str) -> None:
        self._name = name
        self._scans: dict[str, SheetScan] = {}
        with self._reading():
            self._archive = zipfile.ZipFile(io.BytesIO(raw)) if raw.startswith(b"PK") else None
            if self._archive:
                unpacked = sum(part.file_size for part in self._archive.infolist())
                limits.refuse_past(unpacked, limits.UNPACKED_BYTES, "bytes when unpacked", name)
                self._scans = scan_ods(self._archive)
            for sheet, found in self._scans.items():
                limits.refuse_large_grid(found.rows, found.columns, f"{name}, sheet {sheet}")
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        self.sheets = tuple(self._book.sheet_names)

    def grid(self, sheet: str) -> Grid:
        """The cells of one of ``sheets``."""
        source = f"{self._name}, sheet {sheet}"
        with self._reading():
            found = scan_xlsx(self._archive, sheet) if self._archive else SheetScan(0, 0, {})
            found = self._scans.get(sheet, found)
            limits.refuse_large_grid(found.rows, found.columns, source)
            cells = self._book.get_sheet_by_name(sheet)
            last_row, last_column = cells.end or (0, 0)
            limits.refuse_large_grid(last_row + 1, last_column + 1, source)
            cell = lru_cache(maxsize=_CELLS_REMEMBERED, typed=True)(_cell)  # most cells of a long sheet are repeats
            rows = [list(map(cell, row)) for row in cells.to_python(skip_empty_area=False)]
        for (row, column), text in found.hidden.items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
        return Grid(rows, hidden_rows=sum(any(rows[at]) for at in found.hidden_rows if at < len(rows)))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except PasswordError:
            raise InputError(Fault("This workbook has a password. Save a copy without one.", self._name)) from None
        except BaseException as error:  # a panic in the library's Rust is no Exception
            raise InputError(Fault("This is not a workbook, or it is damaged or locked.", self._name)) from error


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float):
        return value
    if isinstance(value, int):
        return float(value)
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
