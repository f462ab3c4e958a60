"""Layout detection for a grid whose table is known: long form, wide form or a distance matrix.

It also finds orders beside their stores, and depots among stores.
"""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from app.exchange.cells.grid import TOP_ROWS, Grid, Row, cell_at, label_of, text_of
from app.exchange.cells.table import Table
from app.exchange.detection.headings import Meaning, meaning_of
from app.exchange.detection.layout import (
    ORDER_COLUMNS,
    Layout,
    Rule,
    find_layout,
    known_headings,
    layout_at,
    meanings_in,
)
from app.exchange.detection.matrix import square_header
from app.exchange.detection.settings_table import settings_header
from app.exchange.parsing import datetimes, vocabulary
from app.exchange.parsing.units import unit_in
from app.exchange.parsing.words import gist, listed, tokens
from app.records.columns import Column
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Depot, Distance, Product, Store
from app.records.record import Record, column_of, fold
from app.records.settings import Settings

_GOODS = ("product", "quantity", "volume_m3", "weight_kg", "units")
_WHEREABOUTS = ("address", "latitude", "x_km")


@dataclass(slots=True)
class Context:
    """What the project and the other sheets tell of a grid."""

    tables: set[type[Record]] = field(default_factory=set)  # that have a sheet of their own
    depots: set[str] = field(default_factory=set)  # folded names
    products: set[str] = field(default_factory=set)  # folded names and codes
    stores: set[str] = field(default_factory=set)  # likewise
    day: str = ""  # for orders that have no date

    def learn_project(self, data: Dataset) -> None:
        """Add the names of a project's depots, products and stores, and its stores' codes."""
        self.depots |= {fold(depot.name) for depot in data[Depot]}
        self.products |= {fold(product.name) for product in data[Product]}
        self.stores |= {fold(text) for store in data[Store] for text in (store.name, store.code) if text}

    def learn(self, table: Table) -> None:
        """Add the names in a table of depots, or the names and codes in one of products or stores."""
        if table.kind is Depot and table.names:
            self.depots |= set(map(label_of, table.names.cells)) - {""}
        known = self.products if table.kind is Product else self.stores
        for each in table.fields if table.kind in (Product, Store) else ():
            if each.column.attribute in ("name", "code"):
                known |= set(map(label_of, set(each.cells))) - {""}


def recognised(row: Row, kind: type[Record]) -> int:
    """How many cells of a row would be understood as headings of the table ``kind``."""
    if kind is Settings:
        return 2 if settings_header(row) else min(known_headings(row[:1], kind), len(row) - 1)
    return known_headings(row, kind)


def guess_layout(grid: Grid, kind: type[Record], title: str, context: Context, header: int | None = None) -> Layout:
    """The likeliest layout of a grid as the table ``kind``. Orders that list their stores' places become stores.

    ``title`` is the name of the file or sheet. ``header`` fixes the row of the headings, from 0, or with -1 says that
    there is none; None looks for it. Where no header is found, no column has a meaning.
    """
    found = find_layout(grid, kind) if header is None else layout_at(grid, kind, header)
    if kind is Distance and (found is None or len(found.meanings) < 2) and (top := square_header(grid)) is not None:
        layout = replace(layout_at(grid, kind, top if header is None else header), meanings={}, is_square=True)
        return replace(layout, body=layout.header + 1, figure=_square_figure(grid, layout.header, title))
    layout = found or layout_at(grid, kind, -1)
    if kind is Order and Store not in context.tables:
        as_stores = replace(layout, kind=Store, meanings=meanings_in(layout.headings, Store))
        attributes = {column.attribute for column in as_stores.columns}
        if not attributes.isdisjoint(_WHEREABOUTS) and not attributes.isdisjoint(("name", "code")):
            return _with_depots(grid, _with_orders(as_stores, title, context), context)
    if kind is Order:
        return _with_orders(layout, title, context)
    if kind is Store and Order not in context.tables:
        both = _with_orders(layout, title, context)
        attributes = {column.attribute for column in (*both.columns, *both.given)}
        if "date" in attributes and (both.is_wide or not attributes.isdisjoint(_GOODS)):
            layout = both
    return _with_depots(grid, layout, context) if kind is Store else layout


def is_date(heading: str) -> bool:
    """Whether a heading is a date. A short number is not, though it could be a spreadsheet's serial date."""
    try:
        return not re.fullmatch(r"[\d.,]{,7}", heading) and bool(datetimes.date_readings(heading))
    except ValueError:
        return False


def is_of_times(title: str) -> bool:
    """Whether the name of a file or sheet is that of a table of driving times, perhaps with their unit."""
    stem = without_unit(title, column_of(Distance, "minutes"))
    return gist(stem) in listed(vocabulary.TIMES_WORDS)


def without_unit(title: str, column: Column) -> str:
    """A name without numbers, nor a unit of this column at its end."""
    words = [word for word in tokens(title) if not word.isdigit()]
    return " ".join(words[:-1] if len(words) > 1 and unit_in(words[-1], column) is not None else words)


def usual_figure(layout: Layout) -> Meaning:
    """What the cells under dates or products hold, if nothing says: quantities where there is a product."""
    return Meaning(column_of(Order, "quantity" if column_of(Order, "product") in layout.columns else "units"))


def _with_orders(layout: Layout, title: str, context: Context) -> Layout:
    """Add the columns of orders, among them those that are headed by a date or by a product."""
    meanings = dict(layout.meanings)
    if layout.kind is Store:
        meanings = {
            at: m for at, m in meanings_in(layout.headings, Order).items() if m.column in ORDER_COLUMNS
        } | meanings
    taken = {meaning.column.attribute for meaning in meanings.values()}
    free = {at: heading for at, heading in enumerate(layout.headings) if heading and at not in meanings}
    dates = [at for at, heading in free.items() if "date" not in taken and is_date(heading)]
    products = [at for at, heading in free.items() if "product" not in taken and fold(heading) in context.products]
    if spread := dates or products:
        across = Meaning(column_of(Order, "date" if dates else "product"), is_across=True)
        # A quantity beside such columns is their total.
        meanings = {at: each for at, each in meanings.items() if each.column.attribute != "quantity"}
        layout = replace(layout, meanings=meanings | dict.fromkeys(spread, across))
        figure = usual_figure(layout)
        if figure.column.attribute == "units" and (words := tokens(title)):
            loads = (column_of(Order, "weight_kg"), column_of(Order, "volume_m3"))
            named = (Meaning(load, unit=unit) for load in loads if (unit := unit_in(words[-1], load)) is not None)
            figure = next(named, figure)
        meanings = {at: each for at, each in layout.meanings.items() if each.column is not figure.column}
        layout = replace(layout, figure=figure)
    layout = replace(layout, meanings=meanings)
    date = column_of(Order, "date")
    return replace(layout, given={date: context.day}) if context.day and date not in layout.columns else layout


def _with_depots(grid: Grid, layout: Layout, context: Context) -> Layout:
    """Find the rows that a column of types calls depots. With no depot anywhere, a name may say so too."""
    words = listed(vocabulary.DEPOT_WORDS) + (() if context.depots else listed(vocabulary.DEPOT_OR_SHOP_WORDS))
    rows = [row for row in grid.rows[layout.body :] if any(row)]

    def few(position: int, wanted: tuple[str, ...]) -> Rule | None:
        cells = Counter(cell_at(row, position) for row in rows)
        found = (cell for cell, times in cells.items() if 2 * times <= len(rows) and gist(text_of(cell)) in wanted)
        return next((Rule(position, text_of(cell)) for cell in found), None)

    for position, heading in enumerate(layout.headings):
        if position not in layout.meanings and gist(heading) in listed(vocabulary.TYPE_WORDS):
            is_tick = gist(heading).endswith("depot")  # but a column of depots' names says who serves each store
            if rule := few(position, listed(vocabulary.YES_WORDS) if is_tick else words):
                ticks = {gist(text_of(cell_at(row, position))) for row in rows} - {"", gist(rule.text)}
                if not is_tick or ticks <= set(listed(vocabulary.NO_WORDS)):
                    return replace(layout, depots=rule)
    names = next((at for at, meaning in layout.meanings.items() if meaning.column.attribute == "name"), None)
    if names is None or context.depots or Depot in context.tables:
        return layout
    return replace(layout, depots=few(names, words))


def _square_figure(grid: Grid, header: int, title: str) -> Meaning:
    """Km or minutes, and in which unit, by the corner cell, the lines above and the name of the file or sheet."""
    above = [text_of(cell) for row in grid.rows[: max(header, 0)] for cell in row[:TOP_ROWS] if cell != ""]
    corner = text_of(cell_at(grid.rows[header], 0)) if header >= 0 else ""
    texts = [text[:200] for text in (corner, *above, title) if text]
    columns = (column_of(Distance, "km"), column_of(Distance, "minutes"))
    said = {word for text in texts for word in tokens(text)}
    is_times = not said.isdisjoint(listed(vocabulary.TIMES_WORDS + ", time, waktu, tiempo"))
    for text in texts:
        words = tokens(text)
        for word in words:
            # A single letter is a unit only at the end: "Smith's" is not in seconds, nor "M. Diaz" in metres.
            is_clear = len(word) > 3 or word in ("km", "min") or (word == words[-1] and "'" not in text[-2:])
            for column in columns if is_clear else ():
                if (unit := unit_in(word, column)) is not None and not (is_times and word == "m"):
                    return Meaning(column, unit=unit)
    named = meaning_of(corner, Distance)
    return named if named and named.column in columns else Meaning(columns[is_times])
