"""Questions about unused columns that look like something that the plan lacks, such as its quantities."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from app.exchange.cells.grid import Cell, Grid, letters, text_of
from app.exchange.detection import profiling
from app.exchange.detection.file_columns import HOURS, SHIFT, WINDOW, columns_for
from app.exchange.detection.headings import Meaning, is_code
from app.exchange.detection.layout import Layout
from app.exchange.detection.profiling import Sample, Test
from app.exchange.parsing import cell_words, numerals
from app.exchange.parsing.units import unit_in
from app.exchange.parsing.words import choice_of, listed, tokens
from app.records.columns import Column
from app.records.dated.orders import TOTALS, Order, StandingOrder
from app.records.delivery import Place, Product, Store, Vehicle
from app.records.record import column_of

_MOST_COLUMNS = 200
_MOST_NAMED = 3
_MONEY = re.compile("(?i)price|cost|amount|total|tax|rate|discount|harga|biaya|diskon|precio|importe|monto|costo|valor")


class Hint(NamedTuple):
    """A ``message`` that asks about the column at ``position``, and the ``meaning`` that a yes would give it."""

    message: str
    position: int
    meaning: Meaning


def hints_for(grid: Grid, layout: Layout) -> list[Hint]:
    """One for each thing that the layout lacks and an unused column may hold."""
    sample, columns = Sample(grid, layout.body), columns_for(layout.kind)
    free = layout.unused[:_MOST_COLUMNS]
    hints = []
    for attribute, lack, test in _wanted(layout) if free else ():
        alike = [at for at in free if sample.share(at, test) > 0.8]
        if attribute == "quantity":
            alike = _as_quantities(alike, layout, sample)
        elif attribute == "name" and (keys := layout.positions("code", "address", "latitude")):
            alike = [at for at in alike if not sample.varies_within(keys[0], [at])]
        elif attribute in ("latitude", "longitude"):
            alike = [at for at in alike if not _MONEY.search(layout.headings[at])]
        if alike:
            titles = [f'"{layout.headings[at]}"' if layout.headings[at] else f"column {letters(at)}" for at in alike]
            asked = " or ".join(titles[: _MOST_NAMED if attribute in ("quantity", "date") else 1])
            hints.append(Hint(f"{lack} Is it {asked}?", alike[0], Meaning(columns[attribute])))
            free = [at for at in free if at != alike[0]]
    for at in layout.positions("note", "notes") if layout.has_orders else ():
        if word := next(filter(_is_cancelled, sample.values(at)), None):
            message = f'"{text_of(word)}" under "{layout.headings[at]}" is read as a note. Is that the status?'
            hints.append(Hint(message, at, Meaning(columns["status"])))
    return hints


def _wanted(layout: Layout) -> Iterator[tuple[str, str, Test]]:
    """Each thing that is lacking: its column, a sentence that says so, and what its cells would look like."""
    has, kind = layout.attributes, layout.kind
    is_of_lines = (layout.has_orders or kind is StandingOrder) and not layout.is_wide
    has_load = not has.isdisjoint(TOTALS)
    if issubclass(kind, Place) and "x_km" not in has:
        if "latitude" not in has:
            yield "latitude", "No latitude was found.", lambda cell: profiling.is_degrees(cell) and _is_latitude(cell)
        if "longitude" not in has:
            yield "longitude", "No longitude was found.", profiling.is_degrees
    if kind is Store and "phone" not in has:
        yield "phone", "No phone number was found.", profiling.is_phone
    hours = HOURS if issubclass(kind, Place) else {Order: WINDOW, Vehicle: SHIFT}.get(kind)
    if hours and has.isdisjoint(("opens", "earliest", "shift_start")):
        yield hours.attribute, "No hours were found, so any time will do.", profiling.is_hours
    if layout.has_orders and has.isdisjoint(("opens", "closes", "earliest", "latest")):
        yield "latest", "No latest time was found, so any time will do.", profiling.is_time
    if (is_of_lines or kind in (Product, Vehicle)) and "weight_kg" not in has:
        yield "weight_kg", "No weight was found.", lambda cell: _has_unit(cell, column_of(Order, "weight_kg"))
    is_counted = "product" in has or not has_load or layout.positions("unit_weight", "unit_volume")
    if is_of_lines and is_counted and "quantity" not in {*has, *(each.attribute for each in layout.given)}:
        yield "quantity", "No quantity was found, so each line counts as 1.", profiling.is_figure
    if layout.has_orders and "date" not in has:
        yield "date", "No date was found.", profiling.is_date
    if layout.has_orders and "status" not in has:
        yield "status", "No status was found, so every order is open.", lambda c: choice_of(text_of(c), "status")
    if kind is Store and "name" not in has:
        yield "name", "No name of a store was found.", lambda cell: re.search(r"[^\W\d]{3}", text_of(cell))


def _as_quantities(positions: list[int], layout: Layout, sample: Sample) -> list[int]:
    """The likeliest first: a heading that names a pack, and last one that speaks of money or of codes."""

    def doubt(at: int) -> tuple[bool, bool]:
        heading = layout.headings[at]
        is_pack = not set(tokens(heading)).isdisjoint(listed(cell_words.PACK_WORDS))
        return bool(_MONEY.search(heading)) or is_code(heading) or profiling.is_counter(sample.column(at)), not is_pack

    return sorted(positions, key=doubt)


def _is_latitude(cell: Cell) -> bool:
    return abs(float(text_of(cell).replace(",", "."))) <= 90


def _is_cancelled(cell: Cell) -> bool:
    return choice_of(text_of(cell), "status") == "cancelled"


def _has_unit(cell: Cell, column: Column) -> bool:
    before, _, after = numerals.words_around(text_of(cell))
    return bool(after) and not before and unit_in(after, column) is not None
