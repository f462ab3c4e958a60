"""Reshaping a grid to tables in long form: filter its rows, unpivot wide orders, and split a joined list.

One list may hold depots, stores and their orders, and then gives a table of each.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace

from app.exchange.cells import limits
from app.exchange.cells.grid import TOO_WIDE, Cell, Grid, Row, filled, label_of, letters, text_of
from app.exchange.cells.table import Field, Findings, Table
from app.exchange.detection.headings import BARRED, file_columns, is_vague, wrong_unit
from app.exchange.detection.layout import ORDER_COLUMNS, Layout, Rule
from app.exchange.detection.matrix import square_table
from app.exchange.detection.settings_table import settings_table
from app.exchange.detection.totals import is_total
from app.records import display
from app.records.columns import Column
from app.records.dated.orders import Order
from app.records.delivery import Depot, Distance, Store
from app.records.faults import Fault, InputError
from app.records.record import Record, column_of, columns_of
from app.records.settings import Settings

Lines = list[tuple[int, Row]]  # each row with its number

_NOTHING = ("", "-", "–", "—")


def tables_from(grid: Grid, layout: Layout, name: str, depots: Collection[str], findings: Findings) -> list[Table]:
    """The tables in a grid under a layout. Raises InputError if no record can be made.

    ``name`` names the sheet in messages. ``depots`` are the folded names of those known so far.
    """
    if not any(map(filled, grid.rows)):
        findings.warn("This table is empty.", name)
        return []
    if layout.kind is Settings:
        return [settings_table(grid, findings)]
    if layout.is_square:
        return [square_table(grid, layout, name, findings)]
    limits.refuse_large_grid(len(grid.rows), len(layout.headings), name)
    if faults := list(_header_faults(layout, name)):
        raise InputError(faults)
    lines = _lines(grid, layout, name, findings)
    _warn_of_columns(lines, layout, name, findings)
    if layout.kind is Store:
        tables = list(_places(lines, layout, name, depots, findings))
    else:
        tables = [(_unpivoted if layout.kind is Order else _listed)(lines, layout, name, layout.kind)]
    return [replace(table, is_comma_separated=grid.separator == ",") for table in tables]


def missing_columns(layout: Layout) -> list[Column]:
    """The columns that must be there, and that the grid lacks."""
    if layout.is_square or layout.kind is Settings:
        return []
    present = {column.attribute for column in layout.columns}
    if "code" in present:
        present.add("name")
    if layout.kind is Distance and "minutes" in present:  # the km may come from another table
        present.add("km")
    needed = (*columns_of(layout.kind), *(ORDER_COLUMNS if layout.kind is Store and layout.has_orders else ()))
    return [column for column in needed if column.required and column.attribute not in present]


def unused_positions(layout: Layout) -> list[int]:
    """The positions of a list's columns that fill no field and pick no rows."""
    used = {*layout.meanings, *(rule.position for rule in (layout.keep, layout.depots) if rule)}
    is_list = not layout.is_square and layout.kind is not Settings
    return [position for position in range(len(layout.headings)) if is_list and position not in used]


def _header_faults(layout: Layout, name: str) -> Iterator[Fault]:
    row = layout.header + 1
    firsts: dict[Column, int] = {}
    for position, meaning in sorted(layout.meanings.items()):
        header, heading = meaning.column.header, layout.headings[position]
        first = firsts.setdefault(meaning.column, position)
        if first != position and not (meaning.is_across and layout.meanings[first].is_across):
            message = f"Columns {letters(first)} and {letters(position)} both hold this. Keep one."
            yield Fault(message, name, row, header, heading)
        if meaning.other_unit:
            yield Fault(wrong_unit(meaning), name, row, header, heading)
    if len({meaning.column for meaning in layout.meanings.values() if meaning.is_across}) > 1:
        yield Fault("The headings may be dates or products, but not both.", name, row)
    if layout.is_wide and layout.figure and layout.figure.column in layout.columns:
        yield Fault("The columns of dates or products already hold this.", name, row, layout.figure.column.header)
    for column in missing_columns(layout):
        if not layout.given.get(column):
            found = ", ".join(filter(None, layout.headings[:30]))
            message = "This column is missing." + (f" The headings are: {found}." if found else "")
            yield Fault(message, name, row, column.header)


def _lines(grid: Grid, layout: Layout, name: str, findings: Findings) -> Lines:
    """The rows of data, each at least as wide as the header."""
    width = len(layout.headings)
    # As at the top of each printed page.
    repeated = grid.rows[layout.header] if len(layout.meanings) > 1 and layout.header >= 0 else None
    lines = []
    for number, row in enumerate(grid.rows[layout.body :], layout.body + 1):
        if row.count("") == len(row) or row == repeated:
            continue
        if len(row) > width and grid.separator and (beyond := filled(row[width:])):
            findings.faults.append(Fault(TOO_WIDE, name, number, None, text_of(row[width + beyond[0]])))
        lines.append((number, row if len(row) >= width else row + [""] * (width - len(row))))
    if not (keep := layout.keep):
        return lines
    kept, heading = _picked(lines, keep)[0], layout.headings[keep.position] or f"column {letters(keep.position)}"
    if not kept:
        raise InputError(Fault("No row has this value.", name, None, heading, keep.text))
    share = f"{display.exact(len(kept))} of {display.exact(len(lines))}"
    findings.warn(f'{share} rows are read: those where {heading} is "{keep.text}".', name)
    return kept


def _picked(lines: Lines, rule: Rule) -> tuple[Lines, Lines]:
    return _parted(lines, rule.position, {label_of(rule.text)})


def _parted(lines: Lines, position: int, labels: Collection[str]) -> tuple[Lines, Lines]:
    """The lines that have one of these labels in a column, and the others."""
    cells = {cell for cell in {row[position] for _, row in lines} if label_of(cell) in labels}
    return [x for x in lines if x[1][position] in cells], [x for x in lines if x[1][position] not in cells]


def _warn_of_columns(lines: Lines, layout: Layout, name: str, findings: Findings) -> None:
    for position in unused_positions(layout):
        if heading := layout.headings[position]:
            findings.unused(f'The column "{heading}" is not used.', name)
        elif any(row[position] != "" and not is_total(row[position]) for _, row in lines):
            findings.unused(f"Column {letters(position)} has no heading, and is not used.", name)
    for position, meaning in layout.meanings.items():
        if meaning.column.attribute == "units" and is_vague(heading := layout.headings[position]):
            findings.warn(f'"{heading}" names no unit, so it is counted in units, not in kg or m³.', name)
    if layout.is_wide and layout.figure and layout.figure.column.attribute == "units":
        findings.warn("The amounts ordered are counted in units, not in kg or m³.", name)


def _listed(lines: Lines, layout: Layout, name: str, kind: type[Record]) -> Table:
    """A record from each line, with those of the columns that its table has."""
    own = {column.attribute: column for column in file_columns(kind)}
    fields = [
        Field(own[meaning.column.attribute], [row[at] for _, row in lines], meaning.unit)
        for at, meaning in layout.meanings.items()
        if meaning.column.attribute in own and not meaning.is_across
    ]
    fields += [
        Field(own[column.attribute], [text] * len(lines), is_given=True)
        for column, text in layout.given.items()
        if text and column.attribute in own and column not in layout.columns
    ]
    return Table(kind, name, [number for number, _ in lines], fields)


def _places(lines: Lines, layout: Layout, name: str, depots: Collection[str], findings: Findings) -> Iterator[Table]:
    """Part a list of stores into its depots, its stores and their orders."""
    positions = {meaning.column.attribute: at for at, meaning in layout.meanings.items()}
    names = positions.get("name", positions.get("code"))
    if names is None:
        raise InputError(Fault("One value cannot name every store. Choose the column of names or codes.", name))
    marked, lines = _picked(lines, layout.depots) if layout.depots else ([], lines)
    known, lines = _parted(lines, names, depots)
    for part in (marked, known):
        for number, row in part:
            findings.warn(f'"{text_of(row[names])}" is read as a depot, not as a store.', name, number)
        if part:
            yield replace(_listed(part, layout, name, Depot), may_repeat=True, only_fills=part is known)
    has_lists = BARRED in layout.columns or layout.columns == {
        layout.meanings[names].column,
        column_of(Store, "allowed_vehicles"),
    }
    yield replace(_listed(lines, layout, name, Store), may_repeat=layout.has_orders or has_lists)
    if layout.has_orders:
        meanings = {at: meaning for at, meaning in layout.meanings.items() if meaning.column in ORDER_COLUMNS}
        goods = [at for at, m in meanings.items() if m.column.attribute not in ("date", "priority", "ready_at")]
        if not layout.is_wide:  # a store with blanks here orders nothing
            lines = [line for line in lines if any(line[1][at] not in _NOTHING for at in goods or meanings)]
        meanings[names] = layout.meanings[names]._replace(column=column_of(Order, "store"))
        yield replace(_unpivoted(lines, replace(layout, meanings=meanings), name, Order), zero_is_none=True)


def _unpivoted(lines: Lines, layout: Layout, name: str, kind: type[Record]) -> Table:
    """Where there is a column for each date or product, each of its cells is a line."""
    spread = [at for at, meaning in layout.meanings.items() if meaning.is_across]
    if not spread or not layout.figure:
        return _listed(lines, layout, name, kind)
    limits.refuse_past(sum(len(row) - row.count("") for _, row in lines), limits.ROWS, "amounts", name)
    cells = [(line, at) for line in lines for at in spread if line[1][at] not in _NOTHING]
    table = _listed([line for line, _ in cells], layout, name, kind)
    headings: list[Cell] = [layout.headings[at] for _, at in cells]
    across = Field(layout.meanings[spread[0]].column, headings)
    figures = Field(layout.figure.column, [line[1][at] for line, at in cells], layout.figure.unit)
    fixed_rows = {across.column.header: layout.header + 1}
    fields = [*table.fields, across, figures]
    return replace(table, fields=fields, fixed_rows=fixed_rows, across=across, zero_is_none=True)
