"""The grid: a file or sheet as untyped cells, with text normalisation and escaping against CSV injection.

Text is normalised to Unicode NFC. Rows and columns count from 0.
"""

import re
import unicodedata
from dataclasses import dataclass

from app.records.record import fold

# A float is a workbook's number, which needs no decimal mark. Its dates and times arrive as ISO text.
Cell = str | float
Row = list[Cell]

TOP_ROWS = 50  # how far down a header is looked for
TOO_WIDE = "This row has more cells than the header. Put a value that holds the separator in quotation marks."

_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u2060\ufeff]")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports stop a spreadsheet from dropping leading zeros
# What a spreadsheet would run, or what the reader would take for an error, a total or a rule, were it not guarded.
_RUN = re.compile(r"'*[=+\-@]")
_MISREAD = re.compile(
    r"""(?i)'*(?:=".*"|#\S+|[-–—]+|(?:grand|sub)?[ -]?(?:totals?|totales|suma?|jumlah)(?: general)?\W*)"""
)


@dataclass(frozen=True, slots=True)
class Grid:
    """The cells of a file or sheet, and the ``separator`` that a text file was cut at.

    ``rows[0]`` is a spreadsheet's row 1. Rows may differ in length, and no cell starts or ends in a space.
    """

    rows: list[Row]
    separator: str | None = None  # None for a sheet of a workbook
    hidden_rows: int = 0  # how many filled rows a filter or the user has hidden


def text_of(cell: Cell) -> str:
    """A cell as a spreadsheet shows it: 15 digits of a number, and no invisible characters."""
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    if cell.startswith("'") and (_RUN.match(cell) or _MISREAD.fullmatch(cell)):
        cell = cell[1:]
    elif cell.startswith("=") and (kept := _KEPT_AS_TEXT.fullmatch(cell)):
        cell = kept[1]
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).strip()


def label_of(cell: Cell) -> str:
    """The form in which cells are compared."""
    return fold(text_of(cell))


def guarded(text: str, *, in_text_file: bool) -> str:
    """A text as it is written to a file so that it stays text, and so that ``text_of`` gives it back.

    The guard is an apostrophe. ``in_text_file`` is false for a workbook, which can mark a cell as text, and so seldom
    needs one.
    """
    text = _INVISIBLE.sub("", text)
    would_run = _RUN.match(text) and (in_text_file or text.startswith("'"))
    return f"'{text}" if would_run or _MISREAD.fullmatch(text) else text


def cell_at(row: Row, position: int) -> Cell:
    """The cell in a column, or a blank if the row ends before it."""
    return row[position] if position < len(row) else ""


def filled(row: Row) -> list[int]:
    """The positions of the cells that are not blank."""
    return [position for position, cell in enumerate(row) if cell != ""]


def letters(position: int) -> str:
    """A column's name in a spreadsheet: 0 is A and 26 is AA."""
    higher, last = divmod(position, 26)
    return (letters(higher - 1) if higher else "") + chr(ord("A") + last)
