"""Goods to collect, as files have them: in columns beside those to deliver, or as credit notes with a minus sign."""

from dataclasses import replace

from app.exchange.cells.grid import Cell, text_of
from app.exchange.cells.table import Field, Findings, Table
from app.exchange.detection.file_columns import RETURNED
from app.exchange.shaping.composites import NOTHING, swapped
from app.exchange.shaping.words_in_cells import is_bare
from app.records.dated.orders import TOTALS, Order
from app.records.record import column_of

_AMOUNTS = ("quantity", "quantity_kg", *TOTALS)
_NONE = (*NOTHING, "0", 0)


def with_returns(table: Table, findings: Findings) -> Table:
    """Give each return a line of its own, with amounts above 0."""
    if (kinds := table.field_of("kind")) and "return" in kinds.cells:
        for field in (each for each in table.fields if each.column.attribute in _AMOUNTS):
            cells = [_unsigned(x) if kind == "return" else x for x, kind in zip(field.cells, kinds.cells, strict=True)]
            if cells != field.cells:
                findings.warn("Returns and credit notes with a minus sign are read as goods to collect.", table.name)
                table = swapped(table, [field], field._replace(cells=cells))
    if not (returned := [each for each in table.fields if each.column in RETURNED]):
        return table
    table = swapped(table, returned)
    amounts, everyone = [each for each in table.fields if each.column.attribute in _AMOUNTS], range(len(table.rows))
    back = [at for at in everyone if any(each.cells[at] not in _NONE for each in returned)]
    idle = {at for at in back if all(each.cells[at] in _NONE for each in amounts)}
    out = [at for at in everyone if at not in idle]
    cleared = ("kind", "amount_due", *_AMOUNTS)
    fields = [
        each._replace(
            cells=[each.cells[at] for at in out]
            + ["" if each.column.attribute in cleared else each.cells[at] for at in back]
        )
        for each in table.fields
    ]
    blanks: list[Cell] = [""] * len(out)
    table = replace(table, rows=[table.rows[at] for at in (*out, *back)], fields=fields)
    for each in returned:
        column = column_of(Order, RETURNED[each.column])
        cells, own = [each.cells[at] for at in back], table.field_of(column.attribute)
        if own and own.unit != each.unit:  # each cell must then name its unit
            cells = [f"{text_of(x)} {each.unit or column.unit}" if is_bare(x) else x for x in cells]
        table = swapped(table, [], Field(column, blanks + cells, each.unit))
        findings.warn(f'"{each.heading}" is read as goods to collect.', table.name)
    return swapped(table, [], Field(column_of(Order, "kind"), blanks + ["return"] * len(back)))


def _unsigned(cell: Cell) -> Cell:
    return cell.strip("()").lstrip("-−") if isinstance(cell, str) else abs(cell)
