"""Where a grid's header is, and which of its columns is which."""

import re
from dataclasses import dataclass

from app.exchange.grid import TOP_ROWS, Grid, Row, cell_at, filled, text_of
from app.exchange.headings import Meaning, meaning_of
from app.exchange.words import any_unit_words, gist, is_currency
from app.records.columns import NUMERIC, Kind
from app.records.record import Record

_FIGURES = NUMERIC | {Kind.CLOCK, Kind.DATE}
_FORMATS = ("hhmm", "hhmmss", "ddmmyyyy", "mmddyyyy", "yyyymmdd", "deg", "degrees", "pcs", "unit", "units", "text", "")


@dataclass(frozen=True, slots=True)
class Layout:
    """How a grid maps to a table. Rows and columns count from 0."""

    kind: type[Record]
    header: int  # the row of the headings
    body: int  # the first row of data
    headings: tuple[str, ...]
    meanings: dict[int, Meaning]  # by column; one that is missing is not used


def known_headings(row: Row, kind: type[Record]) -> int:
    """How many of a table's columns a row names."""
    return len(_meanings(_texts(row), kind))


def find_layout(grid: Grid, kind: type[Record]) -> Layout | None:
    """Take as the header the row near the top that names the most columns, if any names one."""

    def merit(index: int) -> tuple[int, int]:
        meanings = _meanings(_texts(grid.rows[index]), kind).values()
        return len(meanings), -sum(meaning.rank for meaning in meanings)

    top = [index for index, row in enumerate(grid.rows[:TOP_ROWS]) if filled(row)]
    header = max(top, key=merit, default=None)
    if header is None or not merit(header)[0]:
        return None
    headings, body = _texts(grid.rows[header]), header + 1
    if header:  # a heading merged over two rows is stored in the upper one
        above = _texts(grid.rows[header - 1])
        for position, upper in enumerate(above[: len(headings)] if len(filled(list(above))) > 1 else ()):
            if not headings[position] and meaning_of(upper, kind):
                headings[position] = upper
    if body < len(grid.rows) and _is_row_of_units(grid.rows[body], headings, kind):
        units = [text_of(cell_at(grid.rows[body], position)).strip("()[]") for position in range(len(headings))]
        headings = [_with_unit(heading, unit) for heading, unit in zip(headings, units, strict=True)]
        body += 1
    return Layout(kind, header, body, tuple(headings), _meanings(headings, kind))


def _texts(row: Row) -> list[str]:
    return [cell if isinstance(cell, str) else "" for cell in row]


def _meanings(headings: list[str], kind: type[Record]) -> dict[int, Meaning]:
    """The best heading for each column, and any that is just as good."""
    found = {at: meaning for at, heading in enumerate(headings) if heading and (meaning := meaning_of(heading, kind))}
    best: dict[str, int] = {}
    for meaning in found.values():
        best[meaning.column.attribute] = min(meaning.rank, best.get(meaning.column.attribute, meaning.rank))
    return {at: meaning for at, meaning in found.items() if meaning.rank == best[meaning.column.attribute]}


def _is_row_of_units(row: Row, headings: list[str], kind: type[Record]) -> bool:
    """Whether a row holds only units. A store may be called "S", so a column of words proves nothing."""

    def is_unit(text: str) -> bool:
        is_rate = "/" in text and all(map(is_unit, text.split("/")))
        return is_rate or gist(text) in any_unit_words() or gist(text) in _FORMATS or is_currency(text.strip("()[]"))

    cells = {position: text_of(row[position]) for position in filled(row)}
    figures = [cells.get(at, "") for at, each in _meanings(headings, kind).items() if each.column.kind in _FIGURES]
    bracketed = all(text[:1] in "([" and text[-1:] in ")]" for text in cells.values())
    has_word = any(re.match(r"[(\[]?[^-–—\d.,(\[]", text) for text in figures)
    only_dashes = not any(text.strip("-–—") for text in cells.values())
    return only_dashes or (has_word and (bracketed or all(map(is_unit, cells.values()))))


def _with_unit(heading: str, unit: str) -> str:
    return f"{heading} ({unit})" if heading and gist(unit) not in _FORMATS else heading
