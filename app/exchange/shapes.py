"""A grid to a table, from each shape that it may have: a list, a square of distances, or settings."""

from collections.abc import Iterator

from app.exchange import limits, vocabulary
from app.exchange.grid import TOP_ROWS, Cell, Grid, Row, cell_at, filled, letters, text_of
from app.exchange.headings import Meaning, meaning_of
from app.exchange.layout import Layout, find_layout, known_headings
from app.exchange.table import Field, Findings, Table
from app.exchange.totals import is_total
from app.exchange.words import gist, listed
from app.records.columns import Column
from app.records.faults import Fault, InputError
from app.records.record import Record, columns_of, fold
from app.records.settings import Settings

_TOO_WIDE = "This row has more cells than the header. Put a value that holds the separator in quotation marks."


def recognised(row: Row, kind: type[Record]) -> int:
    """How many cells of a row would be understood as headings."""
    if kind is Settings:
        return 2 if _settings_header(row) else min(known_headings(row[:1], kind), len(row) - 1)
    return known_headings(row, kind)


def table_from(grid: Grid, kind: type[Record], findings: Findings) -> Table:
    """Find a grid's shape and header. Raises InputError if no record can be made from it."""
    if not any(map(filled, grid.rows)):
        findings.warn("This table is empty.", kind.table)
        return Table(kind, [], [])
    if kind is Settings:
        return _settings(grid, findings)
    layout = find_layout(grid, kind)
    if (layout is None or len(layout.meanings) < 2) and (square := _square(grid, kind)):
        return square
    if layout is None:
        needed = ", ".join(column.header for column in columns_of(kind) if column.required)
        raise InputError(Fault(f"No row of headings was found. It must have at least: {needed}.", kind.table))
    return from_list(grid, layout, findings)


def from_list(grid: Grid, layout: Layout, findings: Findings) -> Table:
    """Take a record from each row below the header."""
    name, width = layout.kind.table, len(layout.headings)
    limits.refuse_large_grid(len(grid.rows), width, name)
    if faults := list(_header_faults(layout)):
        raise InputError(faults)
    repeated = grid.rows[layout.header] if len(layout.meanings) > 1 else None  # as at the top of each printed page
    numbers, rows = [], []
    for number, row in enumerate(grid.rows[layout.body :], layout.body + 1):
        if row.count("") == len(row) or row == repeated:
            continue
        if len(row) > width and grid.separator and (beyond := filled(row[width:])):
            findings.faults.append(Fault(_TOO_WIDE, name, number, None, text_of(row[width + beyond[0]])))
        numbers.append(number)
        rows.append(row if len(row) >= width else row + [""] * (width - len(row)))
    for position, heading in enumerate(layout.headings):
        if position in layout.meanings:
            continue
        if heading:
            findings.warn(f'The column "{text_of(heading)}" is not used.', name)
        elif any(row[position] != "" and not is_total(row[position]) for row in rows):
            findings.warn(f"Column {letters(position)} has no heading, and is not used.", name)
    fields = [Field(each.column, [row[at] for row in rows], each.scale) for at, each in layout.meanings.items()]
    return Table(layout.kind, numbers, fields, grid.separator == ",")


def _header_faults(layout: Layout) -> Iterator[Fault]:
    name, row = layout.kind.table, layout.header + 1
    positions: dict[str, int] = {}
    for position, meaning in layout.meanings.items():
        header, heading = meaning.column.header, layout.headings[position]
        if (first := positions.setdefault(header, position)) != position:
            message = f"Columns {letters(first)} and {letters(position)} both have this heading. Remove one."
            yield Fault(message, name, row, header, heading)
        if meaning.other_unit:
            yield Fault(_wrong_unit(meaning), name, row, header, heading)
    for column in columns_of(layout.kind):
        if column.required and column.header not in positions:
            found = ", ".join(filter(None, layout.headings[:30]))
            yield Fault(f"This column is missing. The headings are: {found}.", name, row, column.header)


def _wrong_unit(meaning: Meaning) -> str:
    return f'"{meaning.other_unit}" is not the unit that is needed. Give this as "{meaning.column.title}".'


def _square(grid: Grid, kind: type[Record]) -> Table | None:
    """Read names down the side and along the top, if the table pairs places and the grid looks like that."""
    required = [column for column in columns_of(kind) if column.required]
    if len(required) != 3 or not required[0].refers_to or required[0].refers_to != required[1].refers_to:
        return None
    top = [(index, cells) for index, row in enumerate(grid.rows[:TOP_ROWS]) if (cells := filled(row))]
    if not top:
        return None
    header, headed = max(top, key=lambda found: found[1][-1])
    body = [(number, row) for number, row in enumerate(grid.rows[header + 1 :], header + 2) if any(row)]
    side = min((filled(row)[0] for _, row in body[:TOP_ROWS]), default=0)
    labels = {_label(cell_at(row, side)) for _, row in body}
    across = {at: _label(grid.rows[header][at]) for at in headed if at > side}
    if side in headed and labels.isdisjoint(across.values()):
        return None
    limits.refuse_past(len(body) * len(across), limits.ROWS, "pairs", kind.table)
    numbers: list[int] = []
    origins, destinations, figures = (Field(column, []) for column in required)
    legs = [(number, row, _label(cell_at(row, side))) for number, row in body]
    padding = _blanks(legs, {at: label for at, label in across.items() if not is_total(label)})
    for number, row, label in legs:
        if len(row) > len(grid.rows[header]) and filled(row[len(grid.rows[header]) :]):
            raise InputError(Fault(_TOO_WIDE, kind.table, number))
        given = [at for at, other in across.items() if other != label and cell_at(row, at) not in padding]
        numbers += [number] * len(given)
        origins.cells.extend([cell_at(row, side)] * len(given))
        destinations.cells.extend(grid.rows[header][at] for at in given)
        figures.cells.extend(row[at] for at in given)
    fixed_rows = {required[1].header: header + 1}
    return Table(kind, numbers, [origins, destinations, figures], grid.separator == ",", fixed_rows, destinations)


def _label(cell: Cell) -> str:
    return fold(text_of(cell))


def _blanks(legs: list[tuple[int, Row, str]], across: dict[int, str]) -> frozenset[Cell]:
    """The cells that mean no figure. Zeros do where they fill one whole half of the square, and not the other."""
    blank: frozenset[Cell] = frozenset({"", "-", "–", "—"})
    zero: frozenset[Cell] = blank | {0.0, "0", "0.0", "0,0", "0.00", "0,00"}
    diagonal = {label: at for at, label in across.items()}
    rows = [(row, diagonal[label]) for _, row, label in legs if label in diagonal]
    below = [cell_at(row, at) for row, own in rows for at in across if at < own]
    above = [cell_at(row, at) for row, own in rows for at in across if at > own]
    return zero if len(rows) > 2 and zero.issuperset(below) != zero.issuperset(above) else blank


def _settings_header(row: Row) -> tuple[int, int] | None:
    """The positions of the settings and of their values, if this row heads them."""
    gists = [gist(text_of(cell)[:50]) for cell in row[:TOP_ROWS]]
    words = listed(vocabulary.SETTING_WORDS), listed(vocabulary.VALUE_WORDS)
    names, values = ([at for at, text in enumerate(gists) if text in each] for each in words)
    return (names[0], values[0]) if names and values else None


def _settings(grid: Grid, findings: Findings) -> Table:
    """Turn rows of a setting and its value into the one record that they make."""
    headers = ((index + 1, found) for index, row in enumerate(grid.rows[:TOP_ROWS]) if (found := _settings_header(row)))
    body, (name_at, value_at) = next(headers, (0, (0, 1)))
    width = len(grid.rows[body - 1]) if body else 2
    for position in filled(grid.rows[body - 1]) if body else ():
        if position not in (name_at, value_at):
            findings.warn(f'The column "{text_of(grid.rows[body - 1][position])}" is not used.', Settings.table)
    fields: dict[Column, Field] = {}
    rows: dict[str, int] = {}
    for number, row in enumerate(grid.rows[body:], body + 1):
        if not any(text_of(cell).strip("-–—") for cell in row):
            continue
        name, value = text_of(cell_at(row, name_at)), cell_at(row, value_at)
        if not (meaning := meaning_of(name, Settings)):
            findings.warn(f'The setting "{name}" is not used.', Settings.table, number)
            continue
        header = meaning.column.header
        cause = _wrong_unit(meaning) if meaning.other_unit else ""
        if grid.separator and filled(row[width:]):
            cause = _TOO_WIDE
        if (first := rows.setdefault(header, number)) != number:
            cause = f"This is already set, in row {first}."
        if cause:
            findings.faults.append(Fault(cause, Settings.table, number, header, text_of(value)))
        else:
            fields[meaning.column] = Field(meaning.column, [value], meaning.scale)
    if not body and not rows:
        raise InputError(Fault("No row of headings was found. It must have: setting, value.", Settings.table))
    return Table(Settings, [body], list(fields.values()), grid.separator == ",", rows)
