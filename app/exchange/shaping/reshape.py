"""Reshaping a grid to tables in long form: filter its rows, unpivot wide orders, and split a joined list.

One list may hold depots, stores and their orders, and then gives a table of each.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace

from app.exchange.cells import limits
from app.exchange.cells.grid import Cell, Grid, filled, letters, text_of
from app.exchange.cells.table import Corrections, Field, Findings, Table
from app.exchange.detection import profiling
from app.exchange.detection.file_columns import BARRED, GOODS, JOINED, ORDER_COLUMNS, RETURNED, file_columns, filled_by
from app.exchange.detection.headings import is_billing, is_counting, wrong_unit
from app.exchange.detection.hints import doubts_about, hints_for
from app.exchange.detection.layout import Layout
from app.exchange.detection.profiling import is_total
from app.exchange.shaping import composites, returns, words_in_cells
from app.exchange.shaping.composites import NOTHING
from app.exchange.shaping.matrix import square_table
from app.exchange.shaping.rows import NAMING, Lines, cells_of, lines_of, parted, picked
from app.exchange.shaping.settings_table import settings_table
from app.records import display
from app.records.columns import Column
from app.records.dated.orders import Order, StandingOrder
from app.records.delivery import Depot, Distance, Store
from app.records.faults import Fault, InputError
from app.records.purchasing import Quote
from app.records.record import Record, column_of, columns_of
from app.records.settings import Settings

_MOST_UNUSED_APART = 4  # more are named in one sentence
_MOST_UNUSED_NAMED = 12
# A cell of these that cannot be read is a fault, however its column was found.
_ESSENTIAL = GOODS | {"name", "store", "date", "quantity_kg", "unit_weight", "unit_volume", "latitude", "longitude"}
_ESSENTIAL |= {"price_per", "pack_size", "min_quantity", "max_quantity", "from_quantity", "line_discount"}


def tables_from(grid: Grid, layout: Layout, name: str, depots: Collection[str], findings: Findings) -> list[Table]:
    """The tables in a grid under a layout, with the user's corrections. Raises InputError if no record can be made.

    ``name`` names the sheet in messages. ``depots`` are the folded names of those known so far.
    """
    if not any(map(filled, grid.rows)):
        findings.warn("This table is empty.", name)
        return []
    if grid.hidden_rows:
        findings.warn(f"Hidden rows are read like the others, and this has {display.exact(grid.hidden_rows)}.", name)
    corrections = findings.corrections.get(name, Corrections())
    if layout.kind is Settings or layout.is_square:
        grid = corrected(grid, corrections, blanks_rows=True)
        return [square_table(grid, layout, name, findings) if layout.is_square else settings_table(grid, findings)]
    limits.refuse_large_grid(len(grid.rows), len(layout.headings), name)
    grid = corrected(grid, corrections)
    for note in (
        *layout.notes.values(),
        *(hint.message for hint in hints_for(grid, layout)),
        *doubts_about(grid, layout),
    ):
        findings.warn(note, name)
    if faults := list(_header_faults(layout, name)):
        raise InputError(faults)
    lines = lines_of(grid, layout, name, findings)
    if left_out := corrections.left_out:
        _warn_of_broken_orders(lines, layout, left_out, name, findings)
        lines = [line for line in lines if line[0] not in left_out]
        findings.faults = [each for each in findings.faults if each.table != name or each.row not in left_out]
    _warn_of_columns(lines, layout, name, findings)
    if layout.kind is Store:
        tables = list(_places(lines, layout, name, depots, findings))
    elif layout.kind is Order or layout.is_wide:
        tables = [_unpivoted(lines, layout, name, layout.kind, findings)]
    else:
        tables = _listed(lines, layout, name, layout.kind, findings)
    return [replace(table, is_comma_separated=grid.separator == ",") for table in tables]


def corrected(grid: Grid, corrections: Corrections, *, blanks_rows: bool = False) -> Grid:
    """A grid with the user's texts in its cells, and with ``blanks_rows`` nothing in the rows that are left out."""
    if not corrections.cells and not (blanks_rows and corrections.left_out):
        return grid
    rows = list(grid.rows)
    for (number, position), text in corrections.cells.items():
        row = rows[number - 1] + [""] * (position + 1 - len(rows[number - 1]))
        rows[number - 1] = [*row[:position], text, *row[position + 1 :]]
    for number in corrections.left_out if blanks_rows else ():
        rows[number - 1] = []
    return replace(grid, rows=rows)


def missing_columns(layout: Layout) -> list[Column]:
    """The columns that must be there, and that the grid lacks."""
    if layout.is_square or layout.kind is Settings:
        return []
    present = layout.attributes
    if "code" in present or (layout.has_orders and not present.isdisjoint(("address", "latitude", "x_km"))):
        present.add("name")
    if layout.kind is Quote:
        present |= {"unit_price"} if layout.is_wide else set()
        present |= {"product"} if "supplier_code" in present else set()
    if layout.kind is Distance and "minutes" in present:  # the km may come from another table
        present.add("km")
    needed = (*columns_of(layout.kind), *(ORDER_COLUMNS if layout.kind is Store and layout.has_orders else ()))
    return [column for column in needed if column.required and column.attribute not in present]


def _header_faults(layout: Layout, name: str) -> Iterator[Fault]:
    row = layout.header + 1
    firsts: dict[Column, int] = {}
    for position, meaning in sorted(layout.meanings.items()):
        header, heading = meaning.column.header, layout.headings[position]
        is_extra = meaning.is_spare or meaning.column.attribute in JOINED
        first = position if is_extra else firsts.setdefault(meaning.column, position)
        if first != position and not (meaning.is_across and layout.meanings[first].is_across):
            message = f"Columns {letters(first)} and {letters(position)} both hold this. Keep one."
            yield Fault(message, name, row, header, heading)
        if meaning.other_unit:
            yield Fault(wrong_unit(meaning), name, row, header, heading)
    if layout.is_wide and not layout.columns.isdisjoint(RETURNED):
        yield Fault("Goods to collect need a sheet with a row for each order line.", name, row)
    if len({meaning.column for meaning in layout.meanings.values() if meaning.is_across}) > 1:
        yield Fault("The headings may be dates or products, but not both.", name, row)
    if layout.is_wide and layout.figure and layout.figure.column in layout.columns:
        yield Fault("The columns of dates or products already hold this.", name, row, layout.figure.column.header)
    for column in missing_columns(layout):
        if not layout.given.get(column):
            found = ", ".join(filter(None, layout.headings[:30]))
            message = "This column is missing." + (f" The headings are: {found}." if found else "")
            yield Fault(message, name, row, column.header)


def _warn_of_broken_orders(lines: Lines, layout: Layout, gone: Collection[int], name: str, findings: Findings) -> None:
    for at in layout.positions("number")[:1]:
        sides = [{text_of(row[at]) for number, row in lines if (number in gone) == side} for side in (True, False)]
        if broken := sorted(set.intersection(*sides) - {""}):
            listing = display.some_of(broken, _MOST_UNUSED_NAMED)
            findings.warn(f"These orders are imported without the rows that are left out: {listing}.", name)


def _warn_of_columns(lines: Lines, layout: Layout, name: str, findings: Findings) -> None:
    unused = [position for position in layout.unused if position not in layout.notes]
    headed = [f'"{layout.headings[position]}"' for position in unused if layout.headings[position]]
    if len(headed) > _MOST_UNUSED_APART:
        findings.unused(f"These columns are not used: {display.some_of(headed, _MOST_UNUSED_NAMED)}.", name)
    for position in unused:
        if (heading := layout.headings[position]) and len(headed) <= _MOST_UNUSED_APART:
            findings.unused(f'The column "{heading}" is not used.', name)
        elif not heading and any(row[position] != "" and not is_total(row[position]) for _, row in lines):
            findings.unused(f"Column {letters(position)} has no heading, and is not used.", name)
    if "supplier" not in layout.attributes and (supplier := layout.given.get(column_of(Quote, "supplier"))):
        findings.warn(f'No column names the supplier, so all these prices are taken for those of "{supplier}".', name)
    if layout.is_wide and layout.figure and layout.figure.column.attribute == "units":
        findings.warn("The amounts ordered are counted in units, not in kg or m³.", name)


def _listed(lines: Lines, layout: Layout, name: str, kind: type[Record], findings: Findings) -> list[Table]:
    """A record from each line, with those of the columns that its table has. Stores' weekly hours come second."""
    own = {column.attribute: column for column in file_columns(kind)}
    fields = [
        Field(
            own[attribute],
            cells_of(lines, at),
            meaning.unit,
            heading=layout.headings[at],
            is_lenient=meaning.is_inferred and attribute not in _ESSENTIAL and not meaning.column.required,
            is_spare=meaning.is_spare,
            is_inferred=meaning.is_inferred,
        )
        for at, meaning in layout.meanings.items()
        if (attribute := meaning.column.attribute) in own and not meaning.is_across
    ]
    fields = [words_in_cells.translated(field, layout.translations) for field in fields]
    fields += [
        Field(own[column.attribute], [text] * len(lines), is_given=True)
        for column, text in layout.given.items()
        if text and column.attribute in own and column.attribute not in layout.attributes
    ]
    table = composites.with_places(Table(kind, name, [number for number, _ in lines], fields), findings)
    table, hours = composites.with_times(table, findings)
    table = words_in_cells.with_units(table, findings)
    if kind is Order:
        is_of_shop = any(map(is_billing, layout.headings))
        table = words_in_cells.with_choices(table, findings, is_of_shop=is_of_shop, is_own=layout.is_own)
        table = words_in_cells.with_priorities(table, findings)
        table = returns.with_returns(table, findings) if not layout.is_wide else table
    if (code := table.field_of("code")) and is_counting(code.heading) and table.field_of("name"):
        table = replace(table, has_local_codes=profiling.is_counter(list(dict.fromkeys(code.cells))))
    return [table, hours] if hours else [table]


def _places(lines: Lines, layout: Layout, name: str, depots: Collection[str], findings: Findings) -> Iterator[Table]:
    """Part a list of stores into its depots, its stores and their orders."""
    choices = (layout.positions(attribute) for attribute in (*NAMING, "address", "position", "latitude", "x_km"))
    if (names := next((own[0] for own in choices if own), None)) is None:
        raise InputError(Fault("One value cannot name every store. Choose the column of names or codes.", name))
    marked, lines = picked(lines, layout.depots) if layout.depots else ([], lines)
    known, lines = parted(lines, names, depots)
    for part in (marked, known):
        for number, row in part:
            findings.warn(f'"{text_of(row[names])}" is read as a depot, not as a store.', name, number)
        if part:
            table = _listed(part, layout, name, Depot, findings)[0]
            if not table.names:
                table.fields.append(Field(column_of(Depot, "name"), [row[names] for _, row in part]))
            yield replace(table, may_repeat=True, only_fills=part is known)
    has_lists = BARRED in layout.columns or layout.columns == {
        layout.meanings[names].column,
        column_of(Store, "allowed_vehicles"),
    }
    stores, *hours = _listed(lines, layout, name, Store, findings)
    yield replace(stores, may_repeat=layout.has_orders or has_lists)
    yield from hours
    if layout.has_orders:
        assert stores.names is not None
        meanings = {at: meaning for at, meaning in layout.meanings.items() if meaning.column in ORDER_COLUMNS}
        goods = [at for at, each in meanings.items() if not GOODS.isdisjoint(filled_by(each.column))]
        if not layout.is_wide and (goods or not layout.is_of_stops):  # a store with blanks here orders nothing
            lines = [line for line in lines if any(line[1][at] not in NOTHING for at in goods or meanings)]
        orders = _unpivoted(lines, replace(layout, meanings=meanings), name, Order, findings)
        named = dict(zip(stores.rows, stores.names.cells, strict=True))
        store = Field(column_of(Order, "store"), [named[row] for row in orders.rows])
        yield replace(orders, fields=[store, *orders.fields], zero_is_none=True)


def _unpivoted(lines: Lines, layout: Layout, name: str, kind: type[Record], findings: Findings) -> Table:
    """Where there is a column for each date, day, product, supplier or price break, each of its cells is a line."""
    spread = [at for at, meaning in layout.meanings.items() if meaning.is_across]
    if not spread or not layout.figure:
        return _listed(lines, layout, name, kind, findings)[0]
    amounts = len(lines) * len(spread) if kind is Quote else sum(len(row) - row.count("") for _, row in lines)
    limits.refuse_past(amounts, limits.ROWS, "amounts", name)
    # A blank may withdraw an earlier bid.
    cells = [(line, at) for line in lines for at in spread if kind is Quote or line[1][at] not in NOTHING]
    cells = [(line, at) for line, at in cells if line[1][at] not in (0, "0")] if kind is StandingOrder else cells
    table = _listed([line for line, _ in cells], layout, name, kind, findings)[0]
    headings: list[Cell] = [layout.headings[at] for _, at in cells]
    across = Field(layout.meanings[spread[0]].column, headings)
    figures = Field(layout.figure.column, [line[1][at] for line, at in cells], layout.figure.unit)
    fixed_rows = {across.column.header: layout.header + 1}
    fields = [*table.fields, across, figures]
    return replace(table, fields=fields, fixed_rows=fixed_rows, across=across, zero_is_none=True)
