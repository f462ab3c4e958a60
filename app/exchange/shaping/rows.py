"""A grid's rows of data, without repeated headers and footnotes, and with what is written once filled down."""

import re
from collections.abc import Collection
from itertools import pairwise
from operator import itemgetter

from app.exchange.cells.grid import TOO_WIDE, Cell, Grid, Row, filled, label_of, letters, text_of
from app.exchange.cells.table import Findings
from app.exchange.detection.file_columns import GOODS, filled_by
from app.exchange.detection.headings import is_billing
from app.exchange.detection.layout import Layout, Rule
from app.exchange.detection.profiling import is_subtotal
from app.exchange.parsing import cell_words
from app.exchange.parsing.words import listed, tokens
from app.records import display
from app.records.columns import NUMERIC, Kind
from app.records.delivery import Store
from app.records.faults import Fault, InputError

Lines = list[tuple[int, Row]]  # each row with its number

NAMING = ("name", "store", "code", "store_code", "first_name", "last_name")  # the columns that say which store

_MOST_FOOTNOTES = 12
_MOST_NAMED = 5
_OF_ONE_LINE = GOODS | {"unit", "note", "amount_due", "delivered_quantity", "amount_received", "reason"}
_DITTOS = frozenset(form for word in cell_words.DITTO_WORDS.split() for form in (word, word.title(), word.upper()))
_GROUPED = ("supplier", "vehicle", "store")  # what other tables may write once, above several rows


def lines_of(grid: Grid, layout: Layout, name: str, findings: Findings) -> Lines:
    """The rows of data, each at least as wide as the header. ``name`` names the sheet in messages."""
    width = len(layout.headings)
    # As at the top of each printed page.
    repeated = grid.rows[layout.header] if len(layout.meanings) > 1 and layout.header >= 0 else None
    lines, wide = [], []
    for number, row in enumerate(grid.rows[layout.body :], layout.body + 1):
        if len(row) == width > 0 and row[-1] and row != repeated:  # the usual case, and so the quick one
            lines.append((number, row))
            continue
        if row.count("") == len(row) or row == repeated:
            continue
        if len(row) > width and grid.separator and (beyond := filled(row[width:])):
            wide.append(Fault(TOO_WIDE, name, number, None, text_of(row[width + beyond[0]])))
        lines.append((number, row if len(row) >= width else row + [""] * (width - len(row))))
    if not layout.is_own:
        lines = _without_footnotes(lines, layout, name, findings)
    findings.faults += [fault for fault in wide if lines and (fault.row or 0) <= lines[-1][0]]
    if not layout.is_own:
        lines = _filled_down(lines, layout, name, findings)
        lines = _without_totals(lines, layout) if layout.kind is Store and layout.has_orders else lines
        lines = _without_counter_sales(lines, layout, name, findings)
    if not (keep := layout.keep):
        return lines
    kept, heading = picked(lines, keep)[0], layout.headings[keep.position] or f"column {letters(keep.position)}"
    if not kept:
        raise InputError(Fault("No row has this value.", name, None, heading, keep.text))
    share = f"{display.exact(len(kept))} of {display.exact(len(lines))}"
    findings.warn(f'{share} rows are read: those where {heading} is "{keep.text}".', name)
    return kept


def cells_of(lines: Lines, position: int) -> list[Cell]:
    """The cells of one column."""
    return list(map(itemgetter(position), map(itemgetter(1), lines)))


def picked(lines: Lines, rule: Rule) -> tuple[Lines, Lines]:
    """The lines that a rule picks, and the others."""
    return parted(lines, rule.position, {label_of(rule.text)})


def parted(lines: Lines, position: int, labels: Collection[str]) -> tuple[Lines, Lines]:
    """The lines that have one of these labels in a column, and the others."""
    cells = {cell for cell in {row[position] for _, row in lines} if label_of(cell) in labels}
    return [x for x in lines if x[1][position] in cells], [x for x in lines if x[1][position] not in cells]


def _without_footnotes(lines: Lines, layout: Layout, name: str, findings: Findings) -> Lines:
    """Footnotes end the sheet, hold no figure where figures belong, and start with a remark or a signature's line."""
    figures = [at for at, each in layout.meanings.items() if each.column.kind in (*NUMERIC, Kind.DATE, Kind.CLOCK)]
    figures += [at for at, each in layout.meanings.items() if each.is_across]
    start = len(lines)
    for index in range(len(lines) - 1, max(len(lines) - _MOST_FOOTNOTES, 1) - 1, -1):
        number, row = lines[index]
        if any(re.match(r"[-+]?\d", text_of(row[at])) for at in figures):
            break
        texts, is_apart = [text_of(row[at]) for at in filled(row)], number > lines[index - 1][0] + 1
        is_remark = next(iter(tokens(texts[0][:40])), "") in listed(cell_words.FOOTNOTE_WORDS)
        is_sparse = len(texts) < len(filled(lines[0][1])) or is_apart
        is_marked = bool(re.search(r"_{3}|\.{5}", "".join(texts))) or (is_remark and (":" in texts[0] or is_apart))
        is_prose = is_apart and len(texts) == 1 and (texts[0].startswith("*") or (figures and texts[0].count(" ") > 4))
        is_prose = is_prose or (layout.has_orders and len(texts) == 1 and texts[0].startswith("*"))
        # One cell is no order, and so is a footnote if only its like follow.
        is_lone = is_apart and layout.has_orders and all(len(filled(x)) == 1 for _, x in lines[index:])
        if is_sparse and (is_marked or is_prose or (is_lone and len(layout.meanings) > 2)):
            start = index
    if start < len(lines):
        number, row = lines[start]
        text = text_of(row[filled(row)[0]])[:60]
        findings.warn(f'"{text}" and any rows below it are taken for footnotes, and are not read.', name, number)
    return lines[:start]


def _filled_down(lines: Lines, layout: Layout, name: str, findings: Findings) -> Lines:
    """Where a store or a date is written on the first of its lines only, or merged over them, give it to the others."""
    if not layout.has_orders and len(layout.kind.key) == 1:
        return lines
    naming = layout.positions(*NAMING) if layout.has_orders else layout.positions(*_GROUPED)[:1]
    naming = naming or (layout.positions("address") if layout.has_orders else [])
    carried: dict[int, None] = {}
    for at in {*naming, *layout.positions("date", "product")}:
        lines = _without_dittos(lines, at, name, findings)
    tiers = layout.positions("min_quantity", "from_quantity") if not layout.positions("supplier_code") else []
    for at in layout.positions("product")[:1] if tiers and not layout.is_wide else ():
        lines = _of_the_product_above(lines, at, tiers[0], carried)
    if naming and "" in cells_of(lines, naming[0]):
        lines = _continued(lines, layout, naming, carried)
    for at in layout.positions("date")[:1] if layout.has_orders and not layout.is_wide else ():
        if len(layout.positions("date")) == 1 and "" in cells_of(lines, at):
            lines = _dated(lines, layout, at, carried)
    if carried:
        titles = display.some_of([f'"{layout.headings[at] or letters(at)}"' for at in carried], _MOST_NAMED)
        findings.warn(f"Where a row leaves {titles} blank, the value above it holds.", name)
    return lines


def _without_dittos(lines: Lines, at: int, name: str, findings: Findings) -> Lines:
    """Put the value above in place of each ditto mark in a column."""
    if _DITTOS.isdisjoint(cells_of(lines, at)):
        return lines
    done, told = lines[:1], set()
    for number, row in lines[1:]:
        if (mark := row[at]) in _DITTOS and done[-1][1][at] != "":
            row = [*row[:at], done[-1][1][at], *row[at + 1 :]]
            if mark not in told:
                told.add(mark)
                findings.warn(f"The mark {mark} is read as the value above it.", name, number)
        done.append((number, row))
    return done


def _without_totals(lines: Lines, layout: Layout) -> Lines:
    """Among stores and their orders, a total may have its label in any column. It is of no store and no place."""
    whose = layout.positions(*NAMING, "address", "position", "latitude", "x_km")
    return [x for x in lines if any(x[1][at] != "" for at in whose) or not any(map(is_subtotal, x[1]))]


def _without_counter_sales(lines: Lines, layout: Layout, name: str, findings: Findings) -> Lines:
    """A shop's export also has what was sold over the counter, to nobody in particular."""
    numbers = layout.positions("number")
    if not numbers or not any(map(is_billing, layout.headings)):
        return lines
    whose = layout.positions(*NAMING, "address")
    named = {row[numbers[0]] for _, row in lines if any(row[at] != "" for at in whose)}
    if not (sold := dict.fromkeys(own for _, row in lines if (own := row[numbers[0]]) != "" and own not in named)):
        return lines
    listing = display.some_of([text_of(number) for number in sold], _MOST_NAMED)
    findings.warn(f"Orders with no customer and no address are left out: {listing}.", name)
    return [line for line in lines if line[1][numbers[0]] not in sold]


def _is_line(row: Row, layout: Layout) -> bool:
    """Whether a row orders something, and is no total."""
    products = layout.positions("product", "product_code")
    goods = products or [at for at, m in layout.meanings.items() if m.is_across or GOODS & {*filled_by(m.column)}]
    return any(row[at] != "" for at in goods or layout.meanings) and not any(
        is_subtotal(cell) for at, cell in enumerate(row) if at not in products and cell
    )


def _continued(lines: Lines, layout: Layout, naming: list[int], carried: dict[int, None]) -> Lines:
    number, keys = layout.positions("number")[:1], [*naming, *layout.positions("number", "date")]
    is_named = [any(row[at] != "" for at in naming) for _, row in lines]
    # Where other lines repeat their store, a blank is a slip, unless the order's number says whose line it is.
    is_habit = not any(
        named and all(one[at] == other[at] for at in keys)
        for ((_, one), (_, other)), named in zip(pairwise(lines), is_named, strict=False)
    )
    heads: dict[int, int] = {}
    head = None
    for index, (_, row) in enumerate(lines):
        if is_named[index]:
            head = None if any(is_subtotal(row[at]) for at in naming) and not _is_line(row, layout) else index
        elif head is not None and _is_line(row, layout):
            own, above = ([each[at] for at in number] for each in (row, lines[head][1]))
            is_title = len(filled(lines[head][1])) == 1
            if (own == above and any(own)) or (is_habit and (is_title or not any(own))):
                heads[index] = head
            else:
                head = None
    if not layout.positions("product", "product_code") and _is_sum(lines, layout):
        heads.pop(len(lines) - 1, None)
    shared = [
        at
        for at, meaning in layout.meanings.items()
        if not meaning.is_across and _OF_ONE_LINE.isdisjoint(filled_by(meaning.column))
        if (layout.has_orders or at in naming) and (at in keys or all(lines[index][1][at] == "" for index in heads))
    ]
    shared += [layout.keep.position] if layout.keep else []
    titles = {head for head in heads.values() if not _is_line(lines[head][1], layout)}
    done = list(lines)
    for index, head in heads.items():
        row = list(lines[index][1])
        for at in shared:
            if row[at] == "" and (cell := done[index - 1 if index - 1 in heads else head][1][at]) != "":
                row[at], carried[at] = cell, None
        done[index] = (lines[index][0], row)
    return [line for index, line in enumerate(done) if index not in titles]


def _is_sum(lines: Lines, layout: Layout) -> bool:
    """Whether the last row adds up those above it, in some column."""
    for at in layout.meanings if len(lines) > 2 else ():
        try:
            *parts, whole = (float(text_of(row[at]).replace(",", ".") or 0) for _, row in lines)
        except ValueError:
            continue
        if whole and abs(sum(parts) - whole) < 1e-6 * whole:
            return True
    return False


def _dated(lines: Lines, layout: Layout, at: int, carried: dict[int, None]) -> Lines:
    """A date that heads all of its day's lines. If any is written twice running, a blank is a slip."""
    dates = [row[at] for _, row in lines if row[at] != ""]
    if any(one == other for one, other in pairwise(dates)):
        return lines
    done: Lines = []
    date = None
    for number, row in lines:
        if row[at] != "":
            date = row[at]
        elif date is not None and _is_line(row, layout):
            row, carried[at] = [*row[:at], date, *row[at + 1 :]], None
        done.append((number, row))
    return done


def _of_the_product_above(lines: Lines, at: int, tier: int, carried: dict[int, None]) -> Lines:
    """Price breaks may stand under their product, which is written once."""
    done = lines[:1]
    for number, row in lines[1:]:
        if row[at] == "" and row[tier] != "" and (product := done[-1][1][at]) != "":
            row, carried[at] = [*row[:at], product, *row[at + 1 :]], None
        done.append((number, row))
    return done
