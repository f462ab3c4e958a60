"""Export to an xlsx workbook, by openpyxl, or to a folder of CSV files, in a form that imports unchanged.

CSV is RFC 4180, in UTF-8 with a byte-order mark. Text is escaped against formula injection. Each file is written beside
its target and then renamed, so that it is replaced atomically.
"""

import csv
import datetime as dt
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from app.exchange.cells.grid import Grid, Row, guarded
from app.exchange.detection.file_columns import CLOSING
from app.exchange.detection.table_detection import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Sheet
from app.files import unwritable, whole
from app.records import catalog
from app.records.columns import NUMERIC, Column, Kind
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.closed import accounts_of
from app.records.faults import Fault, InputError
from app.records.record import columns_of
from app.records.settings import Settings

Value = str | int | float | Decimal | dt.date | None

_MOST_SHEET_ROWS = 1_048_576
_EXACT_DIGITS = 15  # a spreadsheet keeps no more of a number
_FIRST_SURE_DATE = dt.date(1900, 3, 1)  # spreadsheets disagree about earlier days
_WIDTHS = (9, 45)
_ROWS_MEASURED = 200
_ESCAPE_LIKE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # in a workbook, _x0041_ stands for A
_NOT_XML = re.compile("[\x0b\x0c\ud800-\udfff\ufffe\uffff]")


class Worksheet(NamedTuple):
    """A sheet or a CSV file to be written: its name, its header, and ``rows`` with a value under each heading."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Value]]


def table_sheets(data: Dataset) -> list[Worksheet]:
    """A worksheet for every table, with every column. The settings come last, with a row for each."""
    worksheets = []
    for kind in catalog.TABLES:
        columns = columns_of(kind)
        rows = [[_value(column, getattr(record, column.attribute)) for column in columns] for record in data[kind]]
        if kind is Order:
            columns += CLOSING
            for row, marks in zip(rows, _closing_marks(data), strict=True):
                row += marks
        worksheets.append(Worksheet(kind.table, [column.header for column in columns], rows))
    settings = [[c.header, _value(c, getattr(data.settings, c.attribute))] for c in columns_of(Settings)]
    return [*worksheets, Worksheet(Settings.table, ("setting", "value"), settings)]


def templates() -> list[Worksheet]:
    """The tables with no rows. Settings are left out too, so that importing a template resets none."""
    return [worksheet._replace(rows=()) for worksheet in table_sheets(Dataset())]


def sheets_as_read(data: Dataset) -> Iterator[Sheet]:
    """The tables as the reader would find them in an exported folder."""
    for worksheet in table_sheets(data):
        rows: list[Row] = [list(map(_spelt, row)) for row in (worksheet.headings, *worksheet.rows)]
        yield Sheet(worksheet.title, worksheet.title, Grid(rows, ","), catalog.BY_NAME.get(worksheet.title, Settings))


def check_workbook_name(target: Path) -> None:
    """Raise InputError unless ``write`` would make a workbook of this."""
    if target.suffix.lower() != ".xlsx":
        raise InputError(Fault("The name of a workbook must end in .xlsx.", str(target)))


def write(worksheets: Sequence[Worksheet], target: Path) -> None:
    """Write a workbook if the name ends in .xlsx, and else a folder. If that fails, what was there stays."""
    suffix = target.suffix.lower()
    try:
        if suffix == ".xlsx":
            with whole(target) as draft:
                _write_workbook(worksheets, draft)
        elif not target.is_dir() and (target.exists() or suffix in (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES, ".kunang")):
            raise InputError(Fault("Name a workbook that ends in .xlsx, or a folder for CSV files.", str(target)))
        else:
            target.mkdir(parents=True, exist_ok=True)
            with ExitStack() as files:
                for worksheet in worksheets:
                    _write_text(worksheet, files.enter_context(whole(target / f"{worksheet.title}.csv")))
    except OSError as error:
        raise unwritable(target, error) from error


def _closing_marks(data: Dataset) -> Iterator[tuple[Value, Value]]:
    """For each order line, its cells under CLOSING."""
    accounts = accounts_of(data)
    settled = {id for account in accounts for id in account.trail.settled}
    moved = {id: account.date for account in accounts for id, *_ in account.trail.moved}
    for line in data[Order]:
        yield "yes" if line.id in settled else None, moved.get(line.id or 0)


def _value(column: Column, value: Any) -> Value:
    return value if column.kind in NUMERIC or column.kind is Kind.DATE else column.spell(value) or None


def _spelt(value: Value) -> str:
    if isinstance(value, str):
        return guarded(value, in_text_file=True)
    return "" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)


def _write_text(worksheet: Worksheet, path: Path) -> None:
    # Without the byte-order mark, Excel would take the file to be in the computer's code page.
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        csv.writer(file).writerows(map(_spelt, row) for row in (worksheet.headings, *worksheet.rows))


def _write_workbook(worksheets: Sequence[Worksheet], path: Path) -> None:
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def text_cell(text: str, font: Font | None = None) -> object:
        text = _ESCAPE_LIKE.sub("_x005F_", _NOT_XML.sub(" ", guarded(text, in_text_file=False)))
        if font is None and text[:1] not in "=+-@":
            return text
        made = WriteOnlyCell(sheet, text)
        made.data_type = "s"
        if font:
            made.font = font
        else:
            made.quotePrefix = True  # so that it stays text even when edited
        return made

    def cell(value: Value) -> object:
        if isinstance(value, Decimal) and len(value.as_tuple().digits) > _EXACT_DIGITS:
            return f"{value:f}"
        if isinstance(value, dt.date) and value < _FIRST_SURE_DATE:
            return value.isoformat()
        return text_cell(value) if isinstance(value, str) else value

    for worksheet in worksheets:
        if len(worksheet.rows) >= _MOST_SHEET_ROWS:
            raise InputError(
                Fault("This has more rows than a sheet holds. Export to a folder instead.", worksheet.title)
            )
    book = Workbook(write_only=True)
    try:
        for worksheet in worksheets:
            sheet = book.create_sheet(worksheet.title)
            sheet.freeze_panes = "A2"
            for number, values in enumerate(zip(worksheet.headings, *worksheet.rows[:_ROWS_MEASURED], strict=True), 1):
                width = max(len(str(value or "")) for value in values) + 2
                sheet.column_dimensions[get_column_letter(number)].width = min(max(width, _WIDTHS[0]), _WIDTHS[1])
            sheet.append([text_cell(heading, Font(bold=True)) for heading in worksheet.headings])
            for row in worksheet.rows:
                sheet.append(list(map(cell, row)))
        book.save(path)
    finally:
        for unfinished in (each for each in book.worksheets if not each.closed):
            with suppress(Exception):  # left open, it would print a traceback when it is collected
                unfinished.close()
