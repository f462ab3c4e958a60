"""Table classification and suggested column mappings for the import dialog, for sheets of any name.

Each table is scored by the headings that match it, the required columns that are missing and the sheet's name. The
guesses are bolder than a command's, as the user sees them and can correct them.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace

from app.exchange.cells.grid import TOP_ROWS, Cell, Grid, cell_at, label_of, text_of
from app.exchange.cells.table import Findings
from app.exchange.detection.context import NAMED, Context, rank_of
from app.exchange.detection.file_columns import ORDER_COLUMNS
from app.exchange.detection.heading_lists import Meaning, table_called
from app.exchange.detection.layout import Layout, Rule
from app.exchange.detection.layout_detection import grid_points, guess_layout
from app.exchange.detection.table_detection import Sheet
from app.exchange.importer import plausibility
from app.exchange.importer.saved_mappings import SavedMappings
from app.exchange.parsing import vocabulary
from app.exchange.parsing.words import listed, tokens, unit_words
from app.exchange.shaping.reshape import missing_columns, tables_from
from app.records import catalog
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Distance, Store
from app.records.faults import InputError
from app.records.record import Record, column_of

Layouts = dict[Sheet, Layout | None]  # None for a sheet that is not used

_LEAST_MERIT = 2
_ROWS_COMPARED = 5000


def suggest(sheets: Sequence[Sheet], project: Dataset, saved: SavedMappings, day: str, settled: Layouts) -> Layouts:
    """A layout for each sheet: as last time if its headings are known, and else the likeliest.

    ``settled`` has the layouts of sheets that were opened before, and ``day`` is the date of orders that have none.
    """
    context = context_of(settled, project, day)
    layouts = {sheet: saved.recall(sheet, day) for sheet in sheets}
    wanted = {sheet: layout for sheet, layout in layouts.items() if not saved.is_unwanted(sheet)}
    kinds = {sheet: layout.kind if layout else likeliest_table(sheet, context) for sheet, layout in wanted.items()}
    # Orders are easier to tell once the stores that they cite are known.
    informed = deepcopy(context)
    for sheet in (sheet for sheet, kind in kinds.items() if kind is Store):
        _learn(informed, sheet, wanted[sheet] or layout_as(sheet, Store, context))
    for sheet, kind in kinds.items() if informed.names["stores"] != context.names["stores"] else ():
        if kind is not Store and not wanted[sheet]:
            kinds[sheet] = likeliest_table(sheet, informed)
    context.grid_points = [point for sheet, kind in kinds.items() if kind for point in grid_points(sheet.grid, kind)]
    context.tables |= {kind for kind in kinds.values() if kind}
    for sheet, kind in sorted(kinds.items(), key=lambda pair: rank_of(pair[1] or Order)):
        if kind:
            layouts[sheet] = layout = layouts[sheet] or layout_as(sheet, kind, context)
            _learn(context, sheet, layout)
    return layouts


def context_of(layouts: Layouts, project: Dataset, day: str) -> Context:
    """What a project and the sheets in ``layouts`` tell of another sheet. ``day`` dates orders that have no date."""
    context = Context({layout.kind for layout in layouts.values() if layout}, day=day)
    context.learn_project(project)
    for sheet, layout in layouts.items():
        if layout:
            _learn(context, sheet, layout)
    return context


def layout_as(sheet: Sheet, kind: type[Record], context: Context, header: int | None = None) -> Layout:
    """The likeliest layout of a sheet as one table. Distances that are too large for km are taken for metres.

    ``header`` is as for ``guess_layout``.
    """
    layout = guess_layout(sheet.grid, kind, sheet.title, context, header)
    if header is None and not layout.is_square and len(layout.meanings) < 2 and sheet.grid.rows:
        # One known word proves little: "Truck" may head a column, or stand in it.
        top = max(range(len(sheet.grid.rows[:TOP_ROWS])), key=lambda at: sum(map(bool, sheet.grid.rows[at])))
        if sheet.title and not 0 <= layout.header <= top:  # a file has headings, even if none is known
            layout = guess_layout(sheet.grid, kind, sheet.title, context, top)
        elif not sheet.title and (layout.header > top or any(text[:1].isdigit() for text in layout.headings)):
            layout = guess_layout(sheet.grid, kind, sheet.title, context, -1)
    if kind is not Distance:
        return _with_references(sheet.grid, layout, context)
    rows = sheet.grid.rows[layout.body : layout.body + TOP_ROWS]
    if layout.figure:
        above = [text_of(cell) for row in sheet.grid.rows[: max(layout.header, 0)] for cell in row[:TOP_ROWS]]
        said = " ".join((sheet.title, *above, *layout.headings[:1]))
        return replace(layout, figure=_by_size(layout.figure, said, (c for row in rows for c in row[1:TOP_ROWS])))
    meanings = {
        at: _by_size(each, layout.headings[at], (cell_at(row, at) for row in rows))
        for at, each in layout.meanings.items()
    }
    return replace(layout, meanings=meanings)


def guessed_units(layout: Layout) -> list[str]:
    """A sentence for each unit of distances and times that is converted, as it may be a guess from their size."""
    figures = (layout.figure, *layout.meanings.values()) if layout.kind is Distance else ()
    return [f"{each.column.label} is converted from {each.unit}." for each in figures if each and each.unit]


def values_in(sheet: Sheet, layout: Layout, position: int, most: int) -> list[str]:
    """The first ``most`` distinct values below the header in the column at ``position``, without blanks."""
    cells = dict.fromkeys(cell_at(row, position) for row in sheet.grid.rows[layout.body :])
    return [text_of(cell) for cell in cells if cell != ""][:most]


def one_batch(sheet: Sheet, layout: Layout) -> Rule | None:
    """If a list names the same things again for each day, branch or the like, the rule that keeps the first."""
    positions = {meaning.column.attribute: at for at, meaning in layout.meanings.items()}
    names = positions.get("name", positions.get("code"))
    rows = [row for row in sheet.grid.rows[layout.body : layout.body + _ROWS_COMPARED] if any(row)]
    if names is None or layout.keep or len({cell_at(row, names) for row in rows}) == len(rows):
        return None
    batches = {
        at: len({cell_at(row, at) for row in rows})
        for at in layout.unused[:TOP_ROWS]
        if len({(cell_at(row, at), cell_at(row, names)) for row in rows}) == len(rows) and cell_at(rows[0], at) != ""
    }
    best = min(batches, key=batches.__getitem__, default=None)
    return None if best is None or 2 * batches[best] > len(rows) else Rule(best, text_of(cell_at(rows[0], best)))


def keep_alike(layouts: Layouts, sheet: Sheet, layout: Layout | None) -> Layouts:
    """A copy of ``layouts`` in which ``sheet`` has this ``layout``.

    Sheets from one program share columns, so a row filter is carried to the others that have its heading.
    """
    old, layouts = layouts[sheet], layouts | {sheet: layout}
    if layout and layout.keep and (not old or layout.keep != old.keep):
        for each, other in layouts.items():
            if other and other.keep in (None, old and _same_rule(old, other)):
                layouts[each] = replace(other, keep=_same_rule(layout, other) or other.keep)
    elif layout and (not old or (old.kind, old.header) != (layout.kind, layout.header)):
        rules = (_same_rule(other, layout) for other in (old, *layouts.values()) if other)
        layouts[sheet] = replace(layout, keep=next(filter(None, rules), None))
    return layouts


def _same_rule(layout: Layout, other: Layout) -> Rule | None:
    """One sheet's choice of rows, for another that has that heading."""
    labels = [] if other.is_square else list(map(label_of, other.headings))
    if layout.keep and (heading := label_of(layout.headings[layout.keep.position])) and heading in labels:
        return Rule(labels.index(heading), layout.keep.text)
    return None


def _learn(context: Context, sheet: Sheet, layout: Layout) -> None:
    if layout.kind in NAMED:
        with suppress(InputError):  # it is told when the sheet is read
            for table in tables_from(sheet.grid, layout, sheet.name, (), Findings()):
                context.learn(table)


def _with_references(grid: Grid, layout: Layout, context: Context) -> Layout:
    """Among orders, a column of known stores or products is that, whatever its heading."""
    rows = grid.rows[layout.body : layout.body + TOP_ROWS] if layout.kind is Order else []
    for attribute, known in (("store", context.names["stores"]), ("product", context.names["products"])):
        if rows and known and attribute not in layout.attributes:
            free = {at: {label_of(cell_at(row, at)) for row in rows} - {""} for at in layout.unused}
            found = [at for at, labels in free.items() if 2 * len(labels & known) > len(labels)]
            if len(found) == 1:  # a column of line numbers may look like one of codes
                layout = replace(layout, meanings=layout.meanings | {found[0]: Meaning(column_of(Order, attribute))})
    return layout


def _by_size(meaning: Meaning, heading: str, cells: Iterable[Cell]) -> Meaning:
    """A unit that the heading names is believed, however large the figures."""
    if not set(tokens(heading)).isdisjoint(unit_words(meaning.column.unit)):
        return meaning
    figures = []
    for cell in cells:
        with suppress(ValueError):
            figures.append(float(text_of(cell).replace(",", ".")))
    return meaning._replace(unit=meaning.unit or plausibility.likelier_unit(meaning.column.attribute, figures))


def likeliest_table(sheet: Sheet, context: Context) -> type[Record] | None:
    """The table that a sheet's name says, or else the one that suits its headings and cells best, if any does."""
    if sheet.kind:
        return sheet.kind
    top = replace(sheet.grid, rows=sheet.grid.rows[: 2 * TOP_ROWS])
    words = tokens(sheet.title)
    named = {found[0] for word in words if (found := table_called(word))}
    named |= {catalog.BY_NAME[name] for name, clues in vocabulary.TABLE_CLUES.items() if set(words) & {*listed(clues)}}

    def merit(kind: type[Record]) -> float:
        layout = _with_references(top, guess_layout(top, kind, sheet.title, context), context)
        if layout.is_square:
            across = set(map(label_of, top.rows[layout.header])) - {""}
            is_sure = len(across & {label_of(cell) for row in top.rows[layout.body :] for cell in row[:2]}) > 1
            return 100 if is_sure else 3 * (kind in named)
        if layout.kind is not kind and named != {Order}:  # or else these are orders with their stores' places
            return 0
        lacking = len([column for column in missing_columns(layout) if column not in layout.given])
        # A sheet of orders names a store too, but that does not make it a sheet of stores.
        is_orders = kind is Store and layout.has_orders and len(layout.columns - {*ORDER_COLUMNS}) < 2
        return len(layout.columns) + 3 * (kind in named) + layout.is_wide - 2 * lacking - is_orders

    best = max(sorted(catalog.TABLES, key=lambda kind: kind is not Store), key=merit)
    return best if merit(best) >= _LEAST_MERIT else None
