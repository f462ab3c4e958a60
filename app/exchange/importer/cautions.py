"""Warnings about a table's parsed ``values`` that change nothing in what is imported."""

from itertools import pairwise

from app.exchange.cells.table import Findings, Table, Values
from app.exchange.importer import plausibility
from app.exchange.importer.identity import CODED
from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import TOTALS, Order
from app.records.dated.rosters import OpeningHours
from app.records.days.day import archived_names
from app.records.delivery import Distance, Store
from app.records.purchasing import Quote

_MOST_NAMED = 4


def warn_of_archived(table: Table, values: Values, data: Dataset, findings: Findings) -> None:
    """Orders for stores or products that are archived."""
    for kind in CODED if table.kind is Order and "moved_from" not in values else ():
        archived = archived_names(data, kind)
        if names := sorted(archived.intersection(values.get(kind.noun, ())) if archived else ()):
            listed = display.some_of(names, _MOST_NAMED)
            findings.warn(f"These {kind.noun}s are archived, but their orders are taken: {listed}.", table.name)


def warn_of_weekly_hours(table: Table, values: Values, project: Dataset, findings: Findings) -> None:
    """Hours that a store's hours by weekday override."""
    if table.kind is Store and {"name", "opens"} <= values.keys() and "former_address" not in values:
        given = {name for name, opens in zip(values["name"], values["opens"], strict=True) if opens is not None}
        if names := sorted(given.intersection(row.store for row in project[OpeningHours])):
            listed = display.some_of(names, _MOST_NAMED)
            findings.warn(f"These stores have hours by weekday, which count in place of these: {listed}.", table.name)


def warn_of_blank_loads(table: Table, values: Values, findings: Findings) -> None:
    """Open lines with no product and no load, among others that have one."""
    totals = [name for name in TOTALS if name in values] if table.kind is Order and "moved_from" not in values else []
    field = next(filter(None, map(table.field_of, totals)), None)
    if not field or "" not in field.cells:
        return
    rows = list(zip(*(values[name] for name in (*totals, "product") if name in values), strict=True))
    blanks = [at for at, row in enumerate(rows) if all(each is None for each in row) and field.cells[at] == ""]
    statuses = values.get("status")
    if len(blanks) < len(rows) and (blanks := [at for at in blanks if not statuses or statuses[at] in ("open", None)]):
        listed = display.some_of([str(table.rows[at]) for at in blanks], _MOST_NAMED)
        more = f" So it is in rows {listed}." if len(blanks) > 1 else ""
        findings.doubt(table.fault(blanks[0], field, f"The load is blank, and takes no room on a vehicle.{more}"))


def warn_of_rising_prices(table: Table, values: Values, findings: Findings) -> None:
    """Under "5 kg" and "25 kg" may stand the prices of whole packs, which are no price breaks."""
    if table.kind is not Quote or not table.across or "from_quantity" not in values:
        return
    cells = sorted(x for x in zip(table.rows, values["from_quantity"], values["unit_price"], strict=True) if all(x))
    if row := next((one[0] for one, other in pairwise(cells) if one[0] == other[0] and other[2] > one[2]), None):
        message = "The price rises with the quantity. Each is read as the price of one unit, and not of that many."
        findings.warn(message, table.name, row)


def warn_of_size(table: Table, values: Values, findings: Findings) -> None:
    """Distances and times that look like another unit."""
    for column in (each.column for each in table.fields if table.kind is Distance and not each.column.refers_to):
        if unit := plausibility.likelier_unit(column.attribute, values[column.attribute]):
            advice = f'If they are in {unit}, say so in the heading or the corner cell: "{column.label} ({unit})".'
            findings.warn(f"These are very large for {column.unit}. {advice}", table.name)
