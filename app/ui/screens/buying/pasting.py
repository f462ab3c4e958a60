"""Rows copied from a spreadsheet, as one edit that also adds the suppliers, products or stores that they name."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from app.exchange.finding import pasted_sheet
from app.exchange.grid import Grid, cell_at, filled, text_of
from app.exchange.layout import Layout, find_layout
from app.exchange.reading import read_sheets
from app.exchange.references import Directory
from app.exchange.table import Findings
from app.exchange.values import Answers
from app.records.catalog import BY_NAME
from app.records.dataset import Dataset
from app.records.faults import InputError
from app.records.integrity import names_in
from app.records.record import Record, columns_of, fold
from app.storage.edits import edit_of


class Pasted(NamedTuple):
    rows: list[Record]  # new, or changed in the columns that were pasted
    named: list[Record]  # what they name and the project lacks
    warnings: tuple[str, ...]


def pasted(data: Dataset, kind: type[Record], text: str, answers: Answers) -> Pasted:
    """Raises InputError with all that is wrong, or AmbiguityError if there is a question to ask."""
    sheet = pasted_sheet(text, kind)
    grid, layout = _with_header(sheet.grid, kind)
    edit = edit_of(data, _strangers(data, grid, layout))
    reading = read_sheets([(replace(sheet, grid=grid), layout)], edit.applied_to(data), answers, Findings())
    rows = [replace(record, row=None) for record in reading.saved]
    cited = {
        name for record in rows for column in columns_of(kind) if column.refers_to for name in names_in(record, column)
    }
    named = [record for added in edit.added.values() for record in added if getattr(record, record.key[0]) in cited]
    return Pasted(rows, named, reading.warnings)


def _with_header(grid: Grid, kind: type[Record]) -> tuple[Grid, Layout]:
    """With no headings, the columns are taken to be just the required ones."""
    required = [column for column in columns_of(kind) if column.required]
    layout, widths = find_layout(grid, kind), [cells[-1] + 1 for cells in map(filled, grid.rows) if cells]
    if (layout is None or len(layout.meanings) < min(len(required), 2)) and max(widths, default=0) == len(required):
        grid = replace(grid, rows=[[column.header for column in required], *grid.rows])
        layout = find_layout(grid, kind)
    if layout is None or not {meaning.column for meaning in layout.meanings.values()}.issuperset(required):
        labels = ", ".join(column.label for column in required)
        raise InputError(f"Copy the cells together with their headings. These are needed: {labels}.")
    return grid, layout


def _strangers(data: Dataset, grid: Grid, layout: Layout) -> Iterator[Record]:
    for position, meaning in layout.meanings.items():
        for target in (BY_NAME[table] for table in meaning.column.refers_to):
            directory = Directory(data[target])
            names = (" ".join(text_of(cell_at(row, position)).split()) for row in grid.rows[layout.body :])
            new: dict[str, dict[str, Any]] = {}
            for name in (name for name in names if name and not directory.find(name)):
                new.setdefault(fold(name), {"name": name})
            yield from (record for fields in new.values() if not (record := target(**fields)).faults())
