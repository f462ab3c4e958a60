"""Cells whose words say what their figure or their order is: loads with units, statuses and kinds.

Each step takes a table and gives another, as in ``composites``.
"""

from collections import Counter
from collections.abc import Mapping
from itertools import takewhile

from app.exchange.cells.grid import Cell, label_of, text_of
from app.exchange.cells.table import Field, Findings, Table
from app.exchange.detection.file_columns import CANCELLED, DELIVERED, LOAD_UNIT, LOADS, PAYMENT, UNIT
from app.exchange.detection.headings import by_weight, is_vague
from app.exchange.parsing import cell_words, numerals, vocabulary
from app.exchange.parsing.units import unit_in
from app.exchange.parsing.words import choice_of, gist, listed, priority_of
from app.exchange.shaping.composites import NOTHING, each_read, fields_of, swapped
from app.records import display
from app.records.columns import Column
from app.records.dated.orders import Order
from app.records.record import column_of, columns_of

_MOST_NAMED = 4
_EITHER_FETCHES = "pickup, collect, collection, ambil, pengambilan, retiro, recogida"


def with_units(table: Table, findings: Findings) -> Table:
    """Move each figure to the column that its unit belongs to: "2 t" under Capacity is a weight."""
    table = _with_load_unit(table)
    for field in fields_of(table, "units"):
        loads = [each for each in columns_of(table.kind) if each.attribute in ("weight_kg", "volume_m3")]
        table = _sorted_by_unit(table, field, loads)
        rest = table.field_of("units")
        if rest and is_vague(field.heading) and any(map(is_bare, set(rest.cells))):
            findings.warn(f'"{field.heading}" names no unit, so it is counted in units, not in kg or m³.', table.name)
    for field in fields_of(table, "quantity", "truck_capacity"):
        if (weight := by_weight(field.column, table.kind)) is None:
            continue
        if unit := table.field_of(UNIT.attribute):
            units = {cell for cell in set(unit.cells) if cell != "" and unit_in(text_of(cell), weight) is not None}
            pairs = zip(field.cells, unit.cells, strict=True)
            cells = [f"{text_of(c)} {u}" if u in units and is_bare(c) else c for c, u in pairs]
            _warn_of_packs(table, unit.cells, findings)
            table = swapped(table, [field], field := field._replace(cells=cells))
        elif words := {
            c: numerals.words_around(c)[2] for c in set(field.cells) if isinstance(c, str) and not c.isdigit()
        }:
            _warn_of_packs(table, [words.get(str(cell), "") for cell in field.cells], findings)
        table = _sorted_by_unit(table, field, [weight])
    return swapped(table, [each for each in table.fields if each.column is UNIT])


def with_choices(table: Table, findings: Findings, *, is_of_shop: bool, is_own: bool) -> Table:
    """Make one status of all that speak of it, the gravest counting, and read each order's kind and notes.

    ``is_of_shop`` marks a web shop's export, where it is the payment that fails. Kunang's own needs no warning.
    """
    for field in fields_of(table, "kind"):
        if word := next((x for x in dict.fromkeys(field.cells) if gist(text_of(x)) in listed(_EITHER_FETCHES)), None):
            message = f'"{word}" is read as goods for the driver to collect. Leave out any that a customer fetches.'
            findings.warn(message, table.name, table.rows[field.cells.index(word)])
        table = swapped(table, [field], field._replace(cells=_choices(table, field, findings), is_lenient=False))
    if len(notes := fields_of(table, "note")) > 1:
        texts = (dict.fromkeys(filter(None, map(text_of, row))) for row in zip(*(x.cells for x in notes), strict=True))
        table = swapped(table, notes, notes[0]._replace(cells=["; ".join(own) for own in texts]))
    if not (fields := fields_of(table, "status", PAYMENT.attribute, CANCELLED.attribute, DELIVERED.attribute)):
        return table
    gravity = {"": -1} | {each: at for at, each in enumerate(reversed(cell_words.CHOICE_WORDS["status"]))}
    columns = [_choices(table, field, findings) for field in fields]
    cells = (
        columns[0]
        if len(columns) == 1
        else [max(row, key=lambda c: gravity[str(c)]) for row in zip(*columns, strict=True)]
    )
    cells = ["cancelled" if cell == "failed" else cell for cell in cells] if is_of_shop else cells
    counts = Counter(cells)
    if (closed := sorted({str(each) for each in counts} - {"", "open"})) and not is_own:
        parts = ", ".join(f"{display.exact(counts[each])} {each.replace('_', ' ')}" for each in closed)
        findings.warn(f"Some lines are not open, and will not be planned: {parts}.", table.name)
    return swapped(table, fields, Field(column_of(Order, "status"), cells))


def with_priorities(table: Table, findings: Findings) -> Table:
    """Put a figure in place of each "High" and "Low"."""
    for field in fields_of(table, "priority"):
        ranks = {cell: rank for cell in dict.fromkeys(field.cells) if (rank := priority_of(text_of(cell))) is not None}
        if ranks:
            told = ", ".join(f'"{text_of(cell)}" as {ranks[cell]}' for cell in sorted(ranks, key=ranks.__getitem__))
            findings.warn(f"Priorities are read as figures, of which the highest goes first: {told}.", table.name)
            cells = [str(ranks[cell]) if cell in ranks else cell for cell in field.cells]
            table = swapped(table, [field], field._replace(cells=cells))
    return table


def translated(field: Field, translations: Mapping[tuple[str, str], str]) -> Field:
    """With the user's word in place of each value that they have explained."""
    if not (own := {label: text for (name, label), text in translations.items() if name == field.column.attribute}):
        return field
    new = {cell: own[label] for cell in set(field.cells) if (label := label_of(cell)) in own}
    return field._replace(cells=[new.get(cell, cell) for cell in field.cells])


def _choices(table: Table, field: Field, findings: Findings) -> list[Cell]:
    def read(cell: Cell) -> Cell:
        text = text_of(cell)
        if field.column is CANCELLED:
            return "" if gist(text) in listed(f"{vocabulary.NO_WORDS},{cell_words.NOT_GIVEN_WORDS}") else "cancelled"
        if field.column is DELIVERED:
            return "delivered" if gist(text) in listed(vocabulary.YES_WORDS) else ""
        if field.column is PAYMENT:  # it says nothing of whether the goods have gone
            status = choice_of(text, "status")
            return "cancelled" if status == "failed" else status if status in ("cancelled", "on_hold") else ""
        if choice := choice_of(text, field.column.attribute):
            return choice
        if not field.is_lenient:
            raise ValueError(f"This must be one of: {', '.join(field.column.choices)}.")
        raise ValueError(f'This {field.column.attribute} is not known, so a new order gets "{field.column.default}".')

    return each_read(table, field, read, "", findings)


def is_bare(cell: Cell) -> bool:
    """Whether a cell is a figure with no unit."""
    return not isinstance(cell, str) or (cell[-1:].isdigit() and not any(map(str.isalpha, cell)))


def _with_load_unit(table: Table) -> Table:
    """Write each unit after the figure in the column before it."""
    if not (unit := table.field_of(LOAD_UNIT.attribute)):
        return table
    loads = fields_of(table, *LOADS)
    before = [each for each in takewhile(lambda each: each is not unit, table.fields) if each.column.attribute in LOADS]
    for load in before[-1:] or loads[:1]:
        pairs = zip(load.cells, unit.cells, strict=True)
        cells = [f"{text_of(cell)} {word}" if word not in NOTHING and is_bare(cell) else cell for cell, word in pairs]
        table = swapped(table, [load], load._replace(cells=cells))
    return swapped(table, [unit])


def _sorted_by_unit(table: Table, field: Field, columns: list[Column]) -> Table:
    homes: dict[Cell, Column] = {}
    for cell in set(field.cells):
        if not is_bare(cell) and (after := numerals.words_around(text_of(cell))[2]):
            homes.update((cell, column) for column in columns if unit_in(after, column) is not None)
    if not homes:
        return table
    moved = [
        Field(c, [cell if homes.get(cell) is c else "" for cell in field.cells]) for c in columns if c in homes.values()
    ]
    stand_in = "0" if field.column.required else ""  # until the weight is converted
    rest = field._replace(cells=[stand_in if cell in homes else cell for cell in field.cells])
    return swapped(table, [field], *moved, *[rest] * any(x not in NOTHING and x not in homes for x in field.cells))


def _warn_of_packs(table: Table, words: list[Cell], findings: Findings) -> None:
    """Boxes and pieces of one product cannot both be one of it."""
    products = table.field_of("product")
    packs: dict[Cell, dict[str, str]] = {}
    for product, word in dict.fromkeys(zip(products.cells, words, strict=True)) if products else ():
        if (said := gist(text_of(word))) in listed(cell_words.PACK_WORDS) and product != "":
            packs.setdefault(product, {}).setdefault(said.removesuffix("s").removesuffix("e"), text_of(word))
    if mixed := [f"{text_of(product)} ({', '.join(own.values())})" for product, own in packs.items() if len(own) > 1]:
        names = display.some_of(mixed, _MOST_NAMED)
        findings.warn(f"Some products are ordered in several packs, each of which counts as one: {names}.", table.name)
    many = listed(f"{cell_words.DOZEN_WORDS},{vocabulary.OTHER_UNITS}")
    if dozens := sorted({text_of(w) for w in set(words) if gist(text_of(w)) in many}):
        findings.warn(
            f'A quantity of one "{dozens[0]}" counts as one of the product, and is not multiplied.', table.name
        )
