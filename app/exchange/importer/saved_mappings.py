"""Saved column mappings: how the user had a sheet read, kept for the next sheet that has the same headings.

They are stored as JSON, by a SHA-256 digest of the headings with and without the sheet's name.
"""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, replace

import msgspec

from app.exchange.cells.grid import TOP_ROWS, Cell, filled, label_of
from app.exchange.detection.file_columns import columns_for
from app.exchange.detection.heading_lists import Meaning
from app.exchange.detection.layout import Layout, Rule, layout_at
from app.exchange.detection.order_mapping import without_false_number
from app.exchange.detection.profiling import is_date
from app.exchange.detection.table_detection import Sheet
from app.exchange.parsing import units
from app.exchange.parsing.words import tokens
from app.records import catalog
from app.records.dated.orders import Order
from app.records.purchasing import Quote
from app.records.record import Record, column_of

_MOST_KEPT = 60

Choice = tuple[str, str, bool]  # a Meaning's attribute, unit and is_across


@dataclass(frozen=True, slots=True)
class _Mapping:
    """A layout in terms of headings, since dates among them come and go."""

    table: str
    meanings: dict[str, Choice]  # by ``_column_keys``
    figure: Choice | None
    is_square: bool
    given: dict[str, str]
    keep: tuple[str, str] | None
    depots: tuple[str, str] | None
    spare: tuple[str, ...] = ()  # the keys of the meanings that are so
    inferred: tuple[str, ...] = ()
    translations: tuple[tuple[str, str, str], ...] = ()  # an attribute, a cell's label, and the user's word for it
    is_of_stops: bool = False


class SavedMappings:
    """The saved layouts, loaded from a ``text`` that the property of that name gave.

    What in it cannot be understood, as after a change to the tables, is forgotten.
    """

    def __init__(self, text: str = "") -> None:
        try:
            self._mappings = msgspec.json.decode(text, type=dict[str, _Mapping])
        except msgspec.DecodeError:
            self._mappings = {}

    @property
    def text(self) -> str:
        """The 60 latest entries as JSON, for the caller to store."""
        return msgspec.json.encode(dict(list(self._mappings.items())[-_MOST_KEPT:])).decode()

    def remember(self, sheet: Sheet, layout: Layout | None) -> None:
        """Save the layout that a sheet was read with, or with None that the user did not want this sheet."""
        self._mappings.pop(_unwanted_key(sheet), None)
        if layout is None:
            self._mappings[_unwanted_key(sheet)] = _Mapping("", {}, None, False, {}, None, None)
            return
        if layout.header < 0 or layout.kind.table not in catalog.BY_NAME:
            return
        places = _column_keys(layout.headings)
        keep, depots = (rule and (places[rule.position], rule.text) for rule in (layout.keep, layout.depots))
        mapping = _Mapping(
            layout.kind.table,
            {places[at]: _choice(meaning) for at, meaning in layout.meanings.items()},
            layout.figure and _choice(layout.figure),
            layout.is_square,
            {column.attribute: text for column, text in layout.given.items()},
            keep,
            depots,
            tuple(places[at] for at, meaning in layout.meanings.items() if meaning.is_spare),
            tuple(places[at] for at, meaning in layout.meanings.items() if meaning.is_inferred),
            tuple((*key, text) for key, text in layout.translations.items()),
            layout.is_of_stops,
        )
        # A square of km has the same headings as one of minutes, so only its name can tell them apart.
        for key in _keys(sheet, layout.header)[: 1 if layout.is_square else 2]:
            self._mappings.pop(key, None)
            self._mappings[key] = mapping

    def is_unwanted(self, sheet: Sheet) -> bool:
        """Whether the user last left out a sheet with this name and these headings."""
        return _unwanted_key(sheet) in self._mappings

    def recall(self, sheet: Sheet, day: str) -> Layout | None:
        """The layout of last time, if any fits. A date that was given for all the rows is now ``day``."""
        rows = sheet.grid.rows[:TOP_ROWS] if self._mappings and not self.is_unwanted(sheet) else []
        for header in (index for index, row in enumerate(rows) if filled(row)):
            own, alike = map(self._mappings.get, _keys(sheet, header))
            # Products and vehicles may have the same headings, so a name that says the table counts for more.
            if mapping := own or (alike if alike and (not sheet.kind or sheet.kind.table == alike.table) else None):
                try:
                    layout = _layout(mapping, layout_at(sheet.grid, catalog.BY_NAME[mapping.table], header), day)
                    if not own:  # another supplier's list may have the same headings
                        layout.given.pop(column_of(Quote, "supplier"), None)
                    return without_false_number(sheet.grid, layout)
                except (LookupError, ValueError):
                    return None
        return None


def _layout(mapping: _Mapping, blank: Layout, day: str) -> Layout:
    columns, places = columns_for(blank.kind), _column_keys(blank.headings)

    def meaning(choice: Choice, place: str = "") -> Meaning:
        attribute, unit, is_across = choice
        units.factor(columns[attribute], unit)  # raises if that unit is no longer known
        return Meaning(columns[attribute], 0, unit, "", is_across, place in mapping.spare, place in mapping.inferred)

    keep, depots = (rule and Rule(places.index(rule[0]), rule[1]) for rule in (mapping.keep, mapping.depots))
    layout = replace(
        blank,
        body=blank.header + 1 if mapping.is_square else blank.body,
        meanings={
            at: meaning(mapping.meanings[place], place) for at, place in enumerate(places) if place in mapping.meanings
        },
        is_square=mapping.is_square,
        given={columns[name]: text for name, text in mapping.given.items()},
        keep=keep,
        depots=depots,
        is_of_stops=mapping.is_of_stops,
        translations={(attribute, label): text for attribute, label, text in mapping.translations},
    )
    if (date := column_of(Order, "date")) in layout.given:
        layout.given[date] = day
    return replace(layout, figure=mapping.figure and meaning(mapping.figure))


def _choice(meaning: Meaning) -> Choice:
    return meaning.column.attribute, meaning.unit, meaning.is_across


def _column_keys(headings: Iterable[Cell]) -> list[str]:
    """A name for each column: its heading, numbered if it comes again. All dates have the same."""
    places: list[str] = []
    times: dict[str, int] = {}
    for label in map(label_of, headings):
        times[label] = times.get(label, 0) + 1
        places.append("a date" if is_date(label) else f"{label} #{times[label]}")
    return places


def _unwanted_key(sheet: Sheet) -> str:
    top = sheet.grid.rows[:TOP_ROWS]
    return "not " + (_keys(sheet, max(range(len(top)), key=lambda at: len(filled(top[at]))))[0] if top else "")


def _keys(sheet: Sheet, header: int) -> list[str]:
    """For a sheet with this name and these headings, and for any with these headings."""
    headings = "\n".join(sorted(set(_column_keys(cell for cell in sheet.grid.rows[header] if cell != ""))))
    name = " ".join(word for word in tokens(sheet.title) if not word.isdigit()) or (sheet.kind or Record).__name__
    return [
        hashlib.sha256(text.encode(errors="replace")).hexdigest()[:20] for text in (f"{name}\0{headings}", headings)
    ]
