"""A file or sheet as bare cells, before anything is known of what they mean."""

import re
import unicodedata
from dataclasses import dataclass

# A float is a workbook's number, which needs no decimal mark. Its dates and times arrive as ISO text.
Cell = str | float
Row = list[Cell]

TOP_ROWS = 50  # how far down a header is looked for

_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u2060\ufeff]")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports stop a spreadsheet from dropping leading zeros


@dataclass(frozen=True, slots=True)
class Grid:
    """``rows[0]`` is a spreadsheet's row 1. Rows may differ in length, and no cell starts or ends in a space."""

    rows: list[Row]
    separator: str | None = None  # None for a sheet of a workbook


def text_of(cell: Cell) -> str:
    """A cell as a spreadsheet shows it: 15 digits of a number, and no invisible characters."""
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    if cell.startswith("=") and (kept := _KEPT_AS_TEXT.fullmatch(cell)):
        cell = kept[1]
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).strip()


def cell_at(row: Row, position: int) -> Cell:
    """A cell of a row that may end early."""
    return row[position] if position < len(row) else ""


def filled(row: Row) -> list[int]:
    """The positions of the cells that are not blank."""
    return [position for position, cell in enumerate(row) if cell != ""]


def letters(position: int) -> str:
    """A column's name in a spreadsheet: 0 is A and 26 is AA."""
    higher, last = divmod(position, 26)
    return (letters(higher - 1) if higher else "") + chr(ord("A") + last)
