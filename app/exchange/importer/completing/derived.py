"""Values that follow from a row's other values, or from the project: loads, afternoon hours, and rows cited by code.

Each step changes a table's parsed ``values`` in place, and leaves in them only the record's own attributes.
"""

import re
from dataclasses import replace
from decimal import Decimal
from itertools import repeat
from typing import Any

from app.exchange.cells.grid import text_of
from app.exchange.cells.table import Findings, Table, Values
from app.exchange.detection.file_columns import UNIT_VOLUME, UNIT_WEIGHT, WEIGHED
from app.exchange.importer.merge import Merger
from app.exchange.importer.references import Directory
from app.exchange.parsing import time_ranges, units
from app.records import display
from app.records.dated.orders import TOTALS
from app.records.delivery import Depot, Distance, Product, Store
from app.records.purchasing import Need
from app.records.record import column_of, fold

_CODE_AND_NAME = re.compile(r"\[([^\]]+)\] *(.+)")  # as Odoo writes a product
_MOST_NAMED = 5
_EARLY = 6 * 60


def settle_times(table: Table, values: Values, findings: Findings) -> None:
    """Read "9" to "1" as ending in the afternoon, and warn of that and of what else may be on a twelve-hour clock."""
    for start, end in time_ranges.ENDS:
        first, last = table.field_of(start), table.field_of(end)
        if start == "earliest":
            _settle_lone_hours(table, values, findings)
        if not first or not last or last.unit:
            continue
        told: set[str] = set()
        for at, (opens, closes) in enumerate(zip(values[start], values[end], strict=True)):
            if opens is None or closes is None or (closes > opens >= _EARLY):
                continue
            if opens == 2 * time_ranges.NOON and text_of(first.cells[at]).startswith("1900"):
                opens = values[start][at] = 0
            meant = values[end][at] = time_ranges.closing(opens, closes, last.cells[at])
            is_early = opens < _EARLY and closes < time_ranges.NOON and time_ranges.is_bare(first.cells[at])
            is_time_cell = closes < opens <= time_ranges.NOON and text_of(last.cells[at]).count(":") == 2
            doubt = "afternoon" if meant != closes else "night" if is_early or is_time_cell else ""
            if doubt and doubt not in told:
                told.add(doubt)
                typed = f'"{text_of(first.cells[at])}" to "{text_of(last.cells[at])}"'
                read = f"{display.clock(opens)} to {display.clock(meant)}"
                findings.warn(
                    f"{typed} is read as {read}, in the {doubt}, and so are its like.", table.name, table.rows[at]
                )


def _settle_lone_hours(table: Table, values: Values, findings: Findings) -> None:
    """ "After 2" and "before 5", with no other end to go by, are in the afternoon."""
    for own, other in (("earliest", "latest"), ("latest", "earliest")):
        if not (field := table.field_of(own)) or field.unit:
            continue
        pairs = enumerate(zip(values[own], values.get(other) or repeat(None), strict=False))
        early = [at for at, (time, end) in pairs if time is not None and time < _EARLY and end is None]
        early = [at for at in early if time_ranges.is_bare(field.cells[at])]
        for at in early:
            values[own][at] += time_ranges.NOON
        for at in early[:1]:
            message = f'"{text_of(field.cells[at])}" is read as {display.clock(values[own][at])}, in the afternoon'
            findings.warn(f"{message}, and so are its like.", table.name, table.rows[at])


def clear_null_island(table: Table, values: Values, findings: Findings) -> None:
    """Systems write 0, 0 for a position that they do not know."""
    pairs = zip(values.get("latitude", ()), values.get("longitude", ()), strict=False)
    if zeros := [at for at, pair in enumerate(pairs) if pair == (0, 0)]:
        for at in zeros:
            values["latitude"][at] = values["longitude"][at] = None
        names = dict.fromkeys(f'"{text_of(table.names.cells[at])}"' for at in zeros if table.names)
        message = f"A position of 0, 0 is taken for none, for {display.some_of(list(names), _MOST_NAMED)}."
        findings.warn(message, table.name, table.rows[zeros[0]])


def cite_by_code(table: Table, values: Values, merger: Merger) -> tuple[Table, dict[str, str]]:
    """Of a row's name and code, leave the one that finds it. Gives the table to match, and products' codes by name."""
    new: dict[str, str] = {}
    for kind in (Store, Product):
        codes, names = values.pop(f"{kind.noun}_code", None), values.get(kind.noun) if table.kind is not kind else None
        if codes is None and not any(name and name.startswith("[") for name in set(names or ())):
            continue
        directory = Directory(merger.data[kind], merger.codes[kind])
        blanks = [None] * len(table.rows)
        pairs = list(zip(names or blanks, codes or blanks, strict=True))
        coded = [(name, code) for name, code in set(pairs) if name and code]
        is_sound = len({code for _, code in coded}) == len(coded)  # "Item #" may count an order's lines
        found = {}
        for pair in set(pairs):
            name, code = pair
            if (cited := name or code) and not directory.find(cited) and (both := _CODE_AND_NAME.fullmatch(cited)):
                code, name = both.groups()
            code = code if is_sound or not name else None
            found[pair] = (name and directory.find(name)) or (code and directory.find(code)) or name or code
            if kind is Product and name and code and not (code.isdigit() and len(code) < 3):
                new[fold(name)] = code
        values[kind.noun] = [found[pair] for pair in pairs]
        if names is None and (field := table.field_of(f"{kind.noun}_code")):
            table = replace(table, fields=[field._replace(column=column_of(table.kind, kind.noun)), *table.fields])
    return table, new


def work_out_loads(table: Table, values: Values, merger: Merger, findings: Findings) -> None:
    """Turn weights that stand for quantities into quantities, and multiply the load of one by the quantity."""
    size = len(table.rows)
    if quantity := table.field_of("quantity"):
        _warn_of_blanks(table, quantity.cells, values, findings)
    if (weights := values.pop(WEIGHED.attribute, None)) is not None:
        products = {product.name: product for product in merger.data[Product]}
        counts = values.setdefault("quantity", [column_of(table.kind, "quantity").default] * size)
        example = None
        for at, (kg, name) in enumerate(zip(weights, values.get("product", [None] * size), strict=True)):
            if kg is None:
                continue
            each = weight_of_one(products.get(name))
            if table.kind is not Need:
                totals = values.setdefault("weight_kg", [None] * size)
                totals[at] = kg if totals[at] is None else totals[at]
                counts[at] = tidy(kg / (each or 1)) if name else counts[at]
            elif each:
                counts[at] = tidy(kg / each)
            else:
                counts[at], field = 0, table.field_of(WEIGHED.attribute)
                assert field is not None
                cause = f'This is a weight. Give "{name}" a weight_kg, or the unit kg, or else give this in units.'
                findings.faults.append(table.fault(at, field, cause))
            if each and each != 1 and example is None:
                example = f"{display.number(kg)} kg of {name} is {display.number(counts[at], 3)} of it"
                findings.warn(f"Weights are converted by each product's own: {example}.", table.name, table.rows[at])
    packs = values.get("quantity") or [1 if count is None else count for count in values.get("units", ())]
    for column, total in ((UNIT_WEIGHT, "weight_kg"), (UNIT_VOLUME, "volume_m3")):
        if (loads := values.pop(column.attribute, None)) is not None:
            rows = zip(values.get(total, [None] * size), loads, packs or [1] * size, strict=True)
            values[total] = [one * count if own is None and one is not None else own for own, one, count in rows]


def unknown_places(table: Table, values: Values, merger: Merger, findings: Findings) -> set[int]:
    """The indices of the distances to places that the project lacks, so long as some lie between those that it has."""
    if table.kind is not Distance:
        return set()
    places = {*(place.name for kind in (Depot, Store) for place in merger.data[kind]), "", None}
    legs = list(zip(values["origin"], values["destination"], strict=True))
    strange = [name for name in dict.fromkeys((*values["origin"], *values["destination"])) if name not in places]
    passed = {at for at, leg in enumerate(legs) if not places.issuperset(leg)} if strange else set()
    if not passed or len(passed) == len(legs):
        return set()
    names = display.some_of([f'"{name}"' for name in strange], _MOST_NAMED)
    message = f"Distances to places that are no depot or store are passed over: {names}."
    if absent := sorted(filter(None, places - {*values["origin"], *values["destination"]})):
        message += f" Is one misspelt? This table has none for {display.some_of(absent, _MOST_NAMED)}."
    findings.warn(message, table.name)
    return passed


def weight_of_one(product: Product | None) -> Decimal | None:
    """In kg: by the unit that it is counted in, if that is a weight, and else its own."""
    unit = units.unit_in(product.unit, WEIGHED) if product and product.unit else None
    return units.factor(WEIGHED, unit) if unit is not None else product.weight_kg if product else None


def tidy(quantity: Decimal) -> Decimal:
    """To the three decimals that a quantity may have."""
    return round(quantity, 3).normalize() + 0


def _warn_of_blanks(table: Table, cells: list[Any], values: Values, findings: Findings) -> None:
    field = table.field_of("quantity")
    if not field or field.column.required or "" not in cells:
        return
    loads = [values[name] for name in (*TOTALS, WEIGHED.attribute) if name in values]
    blanks = [at for at, cell in enumerate(cells) if cell == "" and not any(load[at] for load in loads)]
    if blanks and len(blanks) < len(cells):
        rows = display.some_of([str(table.rows[at]) for at in blanks], _MOST_NAMED)
        more = f" So it is in rows {rows}." if len(blanks) > 1 else ""
        findings.doubt(table.fault(blanks[0], field, f"The quantity is blank, and is taken for 1.{more}"))
