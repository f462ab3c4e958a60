"""Header detection and column mapping: where a grid's header is, and which of its columns is which.

A heading may be merged over two rows, or have a row of units below it. ``kind`` is the table's record class.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from app.exchange.cells.grid import TOP_ROWS, Grid, Row, cell_at, filled, label_of, text_of
from app.exchange.detection.file_columns import ORDER_COLUMNS, filled_by
from app.exchange.detection.heading_lists import Meaning
from app.exchange.detection.headings import meaning_of
from app.exchange.parsing import price_terms, vocabulary
from app.exchange.parsing.time_ranges import weekday_in
from app.exchange.parsing.words import any_unit_words, gist, is_currency, listed, tokens
from app.records.columns import NUMERIC, Column, Kind
from app.records.dated.orders import Order, StandingOrder
from app.records.dated.rosters import OpeningHours
from app.records.delivery import Store
from app.records.purchasing import Quote
from app.records.record import Record
from app.records.settings import Settings

OF_SUPPLIER = " › "  # between a supplier and the heading of a column under it that is not its price

_OF_THE_PRICE = frozenset({"currency", "price_per", "pack_size", "discount", "line_discount", "min_quantity"})
_FIGURES = NUMERIC | {Kind.CLOCK, Kind.DATE}
_FORMATS = ("hhmm", "hhmmss", "ddmmyyyy", "mmddyyyy", "yyyymmdd", "deg", "degrees", "pcs", "unit", "units", "text", "")


class Rule(NamedTuple):
    """A row filter: it picks the rows that have ``text`` in the column at ``position``, counted from 0."""

    position: int
    text: str


@dataclass(frozen=True, slots=True)
class Layout:
    """How a grid maps to a table: first guessed, then perhaps corrected by the user. Rows and columns count from 0.

    ``kind`` is the table, and ``headings`` has a text for each column. ``is_square`` marks a distance matrix. ``keep``
    picks the only rows to read, and ``depots`` the rows of a list of stores that are depots.
    """

    kind: type[Record]
    header: int  # the row of the headings; -1 if there is none
    body: int  # the first row of data
    headings: tuple[str, ...]
    meanings: dict[int, Meaning]  # by column; one that is missing is not used
    figure: Meaning | None = None  # what the cells of a square hold, or those under dates or products
    is_square: bool = False
    given: dict[Column, str] = field(default_factory=dict)  # one value for a column that the grid lacks
    keep: Rule | None = None
    depots: Rule | None = None  # among stores
    is_of_stops: bool = False  # each store that it lists is to be called at, though no column says with what
    may_hide_orders: bool = False  # it is read as stores alone, but nothing says that it is just a list of them
    notes: dict[int, str] = field(default_factory=dict)  # by column, what was guessed of it, or why it is not used
    translations: dict[tuple[str, str], str] = field(default_factory=dict)  # by attribute and label, the user's word

    @property
    def attributes(self) -> set[str]:
        """Those of the record's own columns that the grid's cells fill, alone or with others."""
        return {attribute for column in self.columns for attribute in filled_by(column)}

    @property
    def unused(self) -> list[int]:
        """The positions of a list's columns that fill no field and pick no rows."""
        used = {*self.meanings, *(rule.position for rule in (self.keep, self.depots) if rule)}
        is_list = not self.is_square and self.kind is not Settings
        return [position for position in range(len(self.headings)) if is_list and position not in used]

    @property
    def is_own(self) -> bool:
        """Whether Kunang exported the sheet, which then means just what it says."""
        return "moved_from" in self.headings or "former_address" in self.headings or "archived" in self.headings[-1:]

    def positions(self, *attributes: str) -> list[int]:
        """The positions of the columns with any of these attributes, the spare ones last."""
        found = (at for at, meaning in self.meanings.items() if meaning.column.attribute in attributes)
        return sorted(found, key=lambda at: (self.meanings[at].is_spare, at))

    @property
    def columns(self) -> set[Column]:
        """The table's columns that the grid's own cells fill."""
        return {meaning.column for meaning in self.meanings.values()}

    @property
    def is_wide(self) -> bool:
        """Whether orders are in wide form, with a column for each date or product."""
        return any(meaning.is_across for meaning in self.meanings.values())

    @property
    def has_orders(self) -> bool:
        """Whether the grid gives orders, by themselves or beside their stores."""
        is_beside = self.is_of_stops or not self.columns.isdisjoint(ORDER_COLUMNS)
        return self.kind is Order or (self.kind is Store and is_beside)


def known_headings(row: Row, kind: type[Record]) -> int:
    """How many of a table's columns a row names."""
    return len(meanings_in(_texts(row), kind))


def find_layout(grid: Grid, kind: type[Record]) -> Layout | None:
    """Take as the header the row near the top that names the most columns, if any names one."""

    def merit(index: int) -> tuple[int, int]:
        meanings = meanings_in(_texts(grid.rows[index]), kind).values()
        is_weekly = meanings and kind in (Store, OpeningHours, StandingOrder)
        days = {weekday_in(text) for text in _texts(grid.rows[index]) if is_weekly} - {None}
        return len(meanings) + len(days) * (len(days) > 2), -sum(max(meaning.rank, 0) for meaning in meanings)

    top = [index for index, row in enumerate(grid.rows[:TOP_ROWS]) if filled(row)]
    header = max(top, key=merit, default=None)
    return None if header is None or not merit(header)[0] else layout_at(grid, kind, header)


def layout_at(grid: Grid, kind: type[Record], header: int) -> Layout:
    """The layout with row ``header``, counted from 0, as the header. With -1 it has none, and maps no column."""
    if not 0 <= header < len(grid.rows):
        return Layout(kind, -1, 0, ("",) * max(map(len, grid.rows), default=0), {})
    for top in (header - 1, header) if kind is Quote else ():
        if 0 <= top < len(grid.rows) - 1 and (joined := _under_suppliers(*grid.rows[top : top + 2])):
            return Layout(kind, top + 1, top + 2, tuple(joined), meanings_in(joined, kind))
    headings, body = list(map(text_of, grid.rows[header])), header + 1
    if header:  # a heading merged over two rows is stored in the upper one
        above = _texts(grid.rows[header - 1])
        for position, upper in enumerate(above[: len(headings)] if len(filled(list(above))) > 1 else ()):
            if not headings[position] and meaning_of(upper, kind):
                headings[position] = upper
    if body < len(grid.rows) and _is_row_of_units(grid.rows[body], headings, kind):
        units = [text_of(cell_at(grid.rows[body], position)).strip("()[]") for position in range(len(headings))]
        headings = [_with_unit(heading, unit) for heading, unit in zip(headings, units, strict=True)]
        body += 1
    return Layout(kind, header, body, tuple(headings), meanings_in(headings, kind))


def square_header(grid: Grid) -> int | None:
    """The row of the places along the top, from 0, if the grid looks like a matrix."""
    top = [(index, cells) for index, row in enumerate(grid.rows[:TOP_ROWS]) if (cells := filled(row))]
    if not top:
        return None
    header, headed = max(top, key=lambda found: found[1][-1])
    side = square_side(grid, header)
    across = {label_of(grid.rows[header][at]) for at in headed if at > side}
    if side in headed and across.isdisjoint(label_of(cell_at(row, side)) for row in grid.rows[header + 1 :]):
        return None
    return header


def square_side(grid: Grid, header: int) -> int:
    """The column of the places down the side."""
    return min((filled(row)[0] for row in grid.rows[header + 1 : header + 1 + TOP_ROWS] if any(row)), default=0)


def settings_header(row: Row) -> tuple[int, int] | None:
    """The positions of the settings and of their values, if this row heads them."""
    gists = [gist(text_of(cell)[:50]) for cell in row[:TOP_ROWS]]
    words = listed(vocabulary.SETTING_WORDS), listed(vocabulary.VALUE_WORDS)
    names, values = ([at for at, text in enumerate(gists) if text in each] for each in words)
    return (names[0], values[0]) if names and values else None


def _under_suppliers(upper: Row, lower: Row) -> list[str] | None:
    """One row of headings from two, where each supplier's name stands over its "Unit price" and "Total"."""
    names, headings = (
        [text_of(cell_at(row, at)) for at in range(max(len(upper), len(lower)))] for row in (upper, lower)
    )
    means = [meaning.column.attribute if (meaning := meaning_of(each, Quote)) else "" for each in headings]
    prices = [at for at, attribute in enumerate(means) if attribute == "unit_price"]
    owners = [next(filter(None, reversed(names[: at + 1])), "") for at in range(len(names))] if len(prices) > 1 else []
    if len(prices) < 2 or len({owners[at] for at in prices} - {""}) < len(prices) or "supplier" in means:
        return None
    first = owners.index(owners[prices[0]])
    if not _OF_THE_PRICE.isdisjoint(means[first:]):  # the prices alone would not compare
        return None
    joined = [own or above for own, above in zip(headings[:first], names, strict=False)]
    for at in range(first, len(headings)):
        if at in prices:
            _, currency, basis = price_terms.in_heading(headings[at])
            joined.append(owners[at] + f" ({currency})" * bool(currency) + f" / {basis}" * bool(basis))
        else:
            joined.append(f"{owners[at]}{OF_SUPPLIER}{headings[at]}" if headings[at] else names[at])
    return joined


def _texts(row: Row) -> list[str]:
    return [cell if isinstance(cell, str) else "" for cell in row]


def meanings_in(headings: Sequence[str], kind: type[Record]) -> dict[int, Meaning]:
    """By position, the meaning of the best heading for each column, and of any that is just as good."""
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
    figures = [cells.get(at, "") for at, each in meanings_in(headings, kind).items() if each.column.kind in _FIGURES]
    bracketed = all(text[:1] in "([" and text[-1:] in ")]" for text in cells.values())
    has_word = any(re.match(r"[(\[]?[^-–—\d.,(\[]", text) for text in figures)
    only_dashes = not any(str(row[position]).strip("-–—") for position in cells)
    return only_dashes or (has_word and (bracketed or all(map(is_unit, cells.values()))))


def _with_unit(heading: str, unit: str) -> str:
    is_said = tokens(heading)[-len(tokens(unit)) :] == tokens(unit)
    return f"{heading} ({unit})" if heading and not is_said and gist(unit) not in _FORMATS else heading
