"""Pivots a key-value table, with a row for each setting, to the one record of settings."""

from app.exchange.cells.grid import TOO_WIDE, TOP_ROWS, Grid, cell_at, filled, text_of
from app.exchange.cells.table import Field, Findings, Table
from app.exchange.detection.headings import meaning_of, wrong_unit
from app.exchange.detection.layout import settings_header
from app.records.columns import Column
from app.records.faults import Fault, InputError
from app.records.settings import Settings


def settings_table(grid: Grid, findings: Findings) -> Table:
    """Turn rows of a setting and its value into the one record that they make.

    With no header, the first two columns are taken. Raises InputError if they then name no setting.
    """
    headers = ((index + 1, found) for index, row in enumerate(grid.rows[:TOP_ROWS]) if (found := settings_header(row)))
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
        cause = wrong_unit(meaning) if meaning.other_unit else ""
        if grid.separator and filled(row[width:]):
            cause = TOO_WIDE
        if (first := rows.setdefault(header, number)) != number:
            cause = f"This is already set, in row {first}."
        if cause:
            findings.faults.append(Fault(cause, Settings.table, number, header, text_of(value)))
        else:
            fields[meaning.column] = Field(meaning.column, [value], meaning.unit)
    if not body and not rows:
        raise InputError(Fault("No row of headings was found. It must have: setting, value.", Settings.table))
    return Table(Settings, Settings.table, [body], list(fields.values()), grid.separator == ",", rows)
