"""Unpivots an origin-destination matrix: places down the side and along the top.

Its figures are distances or driving times, in the unit that the layout gives. One triangle may be blank.
"""

from app.exchange.cells import limits
from app.exchange.cells.grid import TOO_WIDE, Cell, Grid, Row, cell_at, filled, label_of, text_of
from app.exchange.cells.table import Field, Findings, Table
from app.exchange.detection.layout import Layout, square_side
from app.exchange.detection.profiling import is_total
from app.records.delivery import Distance
from app.records.faults import Fault, InputError
from app.records.record import column_of


def square_table(grid: Grid, layout: Layout, name: str, findings: Findings) -> Table:
    """A record for each figure that is off the diagonal.

    ``layout`` must have a figure, and ``name`` names the sheet in messages. Raises InputError for too many pairs, or
    for a row that is wider than the header.
    """
    assert layout.figure is not None
    top = grid.rows[layout.header] if layout.header >= 0 else []
    side = square_side(grid, layout.header)
    body = [(number, row) for number, row in enumerate(grid.rows[layout.body :], layout.body + 1) if any(row)]
    across = {at: label_of(top[at]) for at in filled(top) if at > side}
    limits.refuse_past(len(body) * len(across), limits.ROWS, "pairs", name)
    numbers: list[int] = []
    origins, destinations = (Field(column_of(Distance, end), []) for end in Distance.key)
    figures = Field(layout.figure.column, [], layout.figure.unit)
    legs = [(number, row, label_of(cell_at(row, side))) for number, row in body]
    sides = {label for _, _, label in legs}
    for at in [at for at, label in across.items() if label not in sides]:
        if not any(map(str.isdigit, "".join(text_of(cell_at(row, at)) for _, row in body))):  # as of remarks
            findings.warn(f'The column "{text_of(top[at])}" holds no figures, and is not used.', name)
            del across[at]
    padding = _blanks(legs, {at: label for at, label in across.items() if not is_total(label)})
    for number, row, label in legs:
        if beyond := filled(row[len(top) :]):
            raise InputError(Fault(TOO_WIDE, name, number, None, text_of(row[len(top) + beyond[0]])))
        given = [at for at, other in across.items() if other != label and cell_at(row, at) not in padding]
        numbers += [number] * len(given)
        origins.cells.extend([cell_at(row, side)] * len(given))
        destinations.cells.extend(top[at] for at in given)
        figures.cells.extend(row[at] for at in given)
    fields, fixed_rows = [origins, destinations, figures], {destinations.column.header: layout.header + 1}
    return Table(Distance, name, numbers, fields, grid.separator == ",", fixed_rows, destinations)


def _blanks(legs: list[tuple[int, Row, str]], across: dict[int, str]) -> frozenset[Cell]:
    """The cells that mean no figure. Zeros do where they fill one whole half of the square, and not the other."""
    blank: frozenset[Cell] = frozenset({"", "-", "–", "—"})
    zero: frozenset[Cell] = blank | {0.0, "0", "0.0", "0,0", "0.00", "0,00"}
    diagonal = {label: at for at, label in across.items()}
    rows = [(row, diagonal[label]) for _, row, label in legs if label in diagonal]
    below = [cell_at(row, at) for row, own in rows for at in across if at < own]
    above = [cell_at(row, at) for row, own in rows for at in across if at > own]
    return zero if len(rows) > 2 and zero.issuperset(below) != zero.issuperset(above) else blank
