"""Layout detection for a grid whose table is known: long form, wide form or a distance matrix.

It also finds orders beside their stores, and depots among stores.
"""

from collections import Counter
from dataclasses import replace

from app.exchange.cells.grid import TOP_ROWS, Grid, Row, cell_at, label_of, text_of
from app.exchange.detection.context import Context
from app.exchange.detection.file_columns import GOODS, filled_by
from app.exchange.detection.heading_lists import Meaning, table_called
from app.exchange.detection.headings import meaning_of
from app.exchange.detection.layout import (
    Layout,
    Rule,
    find_layout,
    known_headings,
    layout_at,
    settings_header,
    square_header,
)
from app.exchange.detection.mapping import map_columns
from app.exchange.detection.profiling import Sample, is_date
from app.exchange.detection.quote_layout import with_quote_shape
from app.exchange.parsing import time_ranges, vocabulary
from app.exchange.parsing.units import unit_in
from app.exchange.parsing.words import gist, listed, tokens
from app.records.columns import Column
from app.records.dated.orders import Order, StandingOrder
from app.records.delivery import Depot, Distance, Store
from app.records.purchasing import Quote
from app.records.record import Record, column_of, fold
from app.records.settings import Settings

_WHEREABOUTS = ("address", "latitude", "x_km", "position")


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
    if kind is Order and found is None and (places := find_layout(grid, Store)):  # a bare list of stops
        found = replace(places, kind=Order)
    if kind is Quote and found is None and header is None:  # a grid may have nothing in its corner
        known = context.names["suppliers"]
        tops = (at for at, row in enumerate(grid.rows[:TOP_ROWS]) if not known.isdisjoint(map(label_of, row[1:])))
        found = next((layout_at(grid, kind, at) for at in tops), None)
    blank = found or layout_at(grid, kind, -1)
    if kind is Order and Store not in context.tables:
        both = map_columns(grid, replace(blank, kind=Store), context, with_orders=True)
        if both.positions(*_WHEREABOUTS) and (both.attributes & {"name", "code"} or not context.names["stores"]):
            return _with_depots(grid, _with_spread(replace(both, is_of_stops=True), title, context), context)
    layout = map_columns(grid, blank, context)
    if kind is Order:
        return _with_spread(layout, title, context)
    if kind is Quote:
        return with_quote_shape(grid, layout, title, context)
    if kind is StandingOrder and "days" not in layout.attributes:
        return _with_weekdays(layout)
    if kind is Store and Order not in context.tables:
        both = _with_spread(map_columns(grid, blank, context, with_orders=True), title, context)
        # A list of customers may say when each was created, and describe it.
        is_list = (named := table_called(title)) is not None and named[0] is Store
        sure = (each for at, each in both.meanings.items() if not (is_list and (each.is_remote or at in both.notes)))
        plain = {attribute for each in sure for attribute in filled_by(each.column)}
        has_goods = both.is_wide or GOODS & plain or {"product", "quantity"} <= both.attributes
        is_dated = "date" in plain or context.day or {"date", "product"} <= both.attributes
        if (has_goods and is_dated) or (not is_list and "date" in plain and plain & {"number", "status"}):
            layout = both
        elif context.day and not is_list:
            layout = replace(layout, may_hide_orders=True)
    return _with_depots(grid, layout, context) if kind is Store else layout


def grid_points(grid: Grid, kind: type[Record]) -> list[tuple[str, str]]:
    """The first cells under the headings X and Y of a sheet that may hold places. All such are judged together."""
    for index, row in enumerate(grid.rows[:TOP_ROWS] if kind in (Depot, Store, Order) else ()):
        labels = [cell.casefold() for cell in row if isinstance(cell, str)]
        if len(labels) == len(row) and {"x", "y"} <= {*labels}:
            x, y = labels.index("x"), labels.index("y")
            return [(text_of(cell_at(row, x)), text_of(cell_at(row, y))) for row in Sample(grid, index + 1).rows]
    return []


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
    if layout.kind is Quote:
        return Meaning(column_of(Quote, "unit_price"))
    kind = StandingOrder if layout.kind is StandingOrder else Order
    return Meaning(column_of(kind, "quantity" if "product" in layout.attributes else "units"))


def _with_weekdays(layout: Layout) -> Layout:
    """Add the columns of standing orders that are headed by a day of the week."""
    if not (days := [at for at in layout.unused if time_ranges.weekday_in(layout.headings[at]) is not None]):
        return layout
    figure, across = usual_figure(layout), Meaning(column_of(StandingOrder, "days"), is_across=True)
    meanings = {at: each for at, each in layout.meanings.items() if each.column is not figure.column}
    return replace(layout, meanings=meanings | dict.fromkeys(days, across), figure=figure)


def _with_spread(layout: Layout, title: str, context: Context) -> Layout:
    """Add the columns of orders that are headed by a date or by a product, and the day of those that have none."""
    meanings, taken = dict(layout.meanings), layout.attributes
    known = context.names["products"]
    free = {
        at: heading
        for at, heading in enumerate(layout.headings)
        if heading and (at not in meanings or meanings[at].is_inferred)
    }
    dates = [at for at, heading in free.items() if "date" not in taken and is_date(heading)]
    products = [at for at, heading in free.items() if "product" not in taken and fold(heading) in known]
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
    return replace(layout, given={date: context.day}) if context.day and "date" not in layout.attributes else layout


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
    first = text_of(cell_at(rows[0], names)) if len(rows) > 2 else ""
    is_first = tokens(first)[-1:] in (["depot"], ["warehouse"]) or tokens(first)[:1] in (["gudang"], ["cedis"])
    is_alone = is_first and sum(not {*tokens(text_of(cell_at(row, names)))}.isdisjoint(words) for row in rows) == 1
    return replace(layout, depots=few(names, words) or (Rule(names, first) if is_alone and layout.has_orders else None))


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
