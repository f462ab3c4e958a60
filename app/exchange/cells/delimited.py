"""Dialect sniffing and parsing of delimited text: CSV (RFC 4180), TSV and their like.

The separator is the one that Excel's ``sep=`` line declares, else the one that gives the most known headings, else the
one that gives the most rows of equal width.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice

from app.exchange.cells import limits
from app.exchange.cells.grid import TOP_ROWS, Grid, Row
from app.records.columns import LONGEST_TEXT
from app.records.faults import Fault, InputError

SEPARATORS = (",", ";", "\t", "|")

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)  # a spreadsheet hides this line
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_SAMPLE = 100_000


def split(text: str, source: str, known_headings: Callable[[Row], int] = lambda row: 0, separator: str = "") -> Grid:
    """Cut text into cells. Raises InputError if it is binary, past a limit, or has a quotation mark left open.

    ``source`` names the file in messages. ``known_headings`` counts the headings in a row, and so shows which separator
    is right. A ``separator`` that is given saves the sniffing, but yields to a ``sep=`` line.
    """
    sample = text[:_SAMPLE]
    if text.startswith(("PK\x03\x04", "%PDF")) or len(_CONTROL.findall(sample)) > 20 + len(sample) // 20:
        raise InputError(Fault("This is not a table of text. If it is a workbook, end its name in .xlsx.", source))
    limits.refuse_past(max(text.count("\n"), text.count("\r")), limits.ROWS, "rows", source)
    if (declared := _DECLARED.match(text)) and declared[1] not in '" \r':
        separator, text = declared[1], text[declared.end() :]
    elif not separator:
        separator = max(SEPARATORS, key=lambda each: _fit(sample, each, known_headings))
    limits.refuse_past(text.count(separator), limits.CELLS, "cells", source)
    _refuse_long_lines(text.split("\n" if "\n" in sample else "\r"), separator, source)
    rows = _rows(text, separator, source, strict=True)
    if rows is None:
        rows = _rows(text, separator, source, strict=False) or []
    return Grid(rows, separator)


def _refuse_long_lines(lines: list[str], separator: str, source: str) -> None:
    """Those that would take seconds to cut into cells, and then be refused."""
    for number, line in enumerate(lines, 1):
        if len(line) > limits.COLUMNS:
            cells = line.count(separator) + 1
            if cells > 10 * limits.COLUMNS:  # too many to be inside quotes
                limits.refuse_past(cells, limits.COLUMNS, "columns", source)
            if len(line) > cells * csv.field_size_limit():
                raise InputError(Fault(f"A cell is longer than {LONGEST_TEXT:,} characters.", source, number))


def _fit(sample: str, separator: str, known_headings: Callable[[Row], int]) -> tuple[int, int, int]:
    """How well a separator suits the top of a file. More is better."""
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
    rows: list[Row] = [list(row[: limits.COLUMNS]) for row in islice(reader, TOP_ROWS)]
    widths = Counter(map(len, rows))
    known, width = max(((known_headings(row), len(row)) for row in rows), key=lambda pair: pair[0], default=(0, 0))
    if known:
        return known, width, widths[width]
    alike, width = max(((count, width) for width, count in widths.items() if width > 1), default=(0, 0))
    return 0, alike, -width  # decimal commas make a row seem wider than it is


def _rows(text: str, separator: str, source: str, *, strict: bool) -> list[Row] | None:
    """Strictly, None if the quotes are untidy. Otherwise they may be, so long as they swallow no rows."""
    rows: list[Row] = []
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)
    try:
        for cells in reader:
            if len(cells) > limits.COLUMNS:
                limits.refuse_past(len(cells), limits.COLUMNS, "columns", source)
            if not strict and reader.line_num > len(rows) + 1:
                raise InputError(Fault('A quotation mark (") opens here and is not closed.', source, len(rows) + 1))
            is_fence = len(cells) == 1 and cells[0].startswith("```")  # as around a table copied from a chat
            rows.append([] if is_fence else list(map(str.strip, cells)))
    except csv.Error:
        if strict:
            return None
        message = 'A cell is far too long, or a quotation mark (") is not closed.'
        raise InputError(Fault(message, source, len(rows) + 1)) from None
    return rows
