"""Questions about unused columns that look like something that the plan lacks, such as its quantities."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import filterfalse
from typing import NamedTuple

from app.exchange.cells.grid import Cell, Grid, Row, cell_at, letters, text_of
from app.exchange.detection import profiling
from app.exchange.detection.by_cells import IS_MONEY
from app.exchange.detection.file_columns import HOURS, SHIFT, WINDOW, columns_for
from app.exchange.detection.heading_lists import Meaning
from app.exchange.detection.headings import is_billing, is_code, is_counting
from app.exchange.detection.layout import Layout
from app.exchange.detection.profiling import Sample, Test
from app.exchange.parsing import cell_words, concepts, datetimes, item_lists, numerals, vocabulary
from app.exchange.parsing.units import unit_in
from app.exchange.parsing.words import choice_of, gist, is_currency, listed, tokens
from app.records.columns import Column
from app.records.dated.orders import TOTALS, Order, StandingOrder
from app.records.delivery import Place, Product, Store, Vehicle
from app.records.record import column_of

_MOST_COLUMNS = 200
_MOST_NAMED = 3
_OF_GOODS = ("product", "product_code", "unit_weight", "unit_volume", *TOTALS)
_OF_PAPERWORK = re.compile("(?i)paid|pay|expir|valid|updated|modif|fulfil|bayar|tempo|pago|venc|caduc")
_DATE_IN_TEXT = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}|(?:\d\d?(?: de)? [^\W\d]+(?: de)?|[^\W\d]+ \d\d?,) \d{4}")
_REMAINING = re.compile("(?i)outstanding|remaining|to (?:deliver|ship)|balance|sisa|belum|pendiente|por entregar")
_COLLECTED = re.compile(r"(?i)^(?:collect|cash|tagih(?:an)?|tunai|cobrar|cobro|efectivo)\b")
_MONEY = re.compile("(?i)price|cost|amount|total|tax|rate|discount|harga|biaya|diskon|precio|importe|monto|costo|valor")


class Hint(NamedTuple):
    """A ``message`` that asks about the column at ``position``, and the ``meaning`` that a yes would give it."""

    message: str
    position: int
    meaning: Meaning


def hints_for(grid: Grid, layout: Layout) -> list[Hint]:
    """One for each thing that the layout lacks and an unused column may hold."""
    sample, columns = Sample(grid, layout.body), columns_for(layout.kind)
    free = layout.unused[:_MOST_COLUMNS]
    hints = [*_of_loads(layout, sample), *_of_statuses(layout, sample), *_of_later_dates(layout, sample)]
    hints += _of_orders(layout, sample) if layout.has_orders else _of_hidden_orders(layout, sample)
    free = [at for at in free if all(at != hint.position for hint in hints)]
    for attribute, lack, test in _wanted(layout) if free else ():
        alike = [at for at in free if sample.share(at, test) > 0.8]
        if attribute == "quantity":
            alike = _as_quantities([at for at in alike if sample.share(at, _is_angle) < 0.5], layout, sample)
        elif attribute == "name" and (keys := layout.positions("code", "address", "latitude")):
            alike = [at for at in alike if not sample.varies_within(keys[0], [at])]
        elif attribute in ("latitude", "longitude"):
            alike = [at for at in alike if not _MONEY.search(layout.headings[at])]
        if alike and all(hint.meaning.column.attribute != attribute for hint in hints):
            titles = [f'"{layout.headings[at]}"' if layout.headings[at] else f"column {letters(at)}" for at in alike]
            asked = " or ".join(titles[: _MOST_NAMED if attribute in ("quantity", "date") else 1])
            # A quantity of no product would take no room.
            is_load = attribute == "quantity" and layout.attributes.isdisjoint(_OF_GOODS)
            hints.append(Hint(f"{lack} Is it {asked}?", alike[0], Meaning(columns["units" if is_load else attribute])))
            free = [at for at in free if at != alike[0]]
    return hints


def doubts_about(grid: Grid, layout: Layout) -> Iterator[str]:
    """Warnings of titles and unused columns that bear on orders, and that no field could take as they are."""
    sample = Sample(grid, layout.body)
    if (day := layout.given.get(column_of(Order, "date"))) and "date" not in layout.attributes:
        above = " ".join(text_of(cell)[:200] for row in grid.rows[: max(layout.header, 0)] for cell in row[:20])
        dates = [text for text in _DATE_IN_TEXT.findall(above) if profiling.is_date(text)]
        if dates and all(day not in map(str, datetimes.date_readings(text).values()) for text in dates):
            yield f'"{dates[0]}" stands above the headings, but is not read. All these orders are for {day}.'
    for at in layout.unused[:_MOST_COLUMNS] if layout.has_orders else ():
        texts, heading = [cell for cell in sample.values(at) if isinstance(cell, str)], layout.headings[at]
        title = f'"{heading}"' if heading else f"column {letters(at)}"
        is_of_goods = "product" not in layout.attributes and not is_billing(heading)
        second = re.fullmatch(r"(\D+)2", gist(heading))
        if second and texts and second[1] in listed(f"product,{vocabulary.TABLE_WORDS['products']}"):
            yield f"The products under {title} are not read. Give each product a row of its own, with its quantity."
        elif is_of_goods and (text := next(filter(item_lists.is_list, texts), None)):
            yield f'"{text[:60]}" under {title} is not used. {item_lists.ADVICE}'
        elif text := next((x for x in texts if gist(x[:40]) in listed(cell_words.FETCHED_WORDS)), None):
            yield f'"{text}" under {title} is not used, so such orders are delivered too, unless you leave them out.'
        elif "amount_due" not in layout.attributes and (text := next(filter(_is_cash, texts), None)):
            yield f'"{text}" under {title} is not used, and no column is read as the amount to collect.'


def _is_cash(text: str) -> bool:
    return gist(text[:40]) in listed(cell_words.CASH_WORDS)


def _of_orders(layout: Layout, sample: Sample) -> Iterator[Hint]:
    """What is still to be delivered, beside what was ordered, and money under a heading that speaks of collecting."""
    used = layout.positions("quantity")[:1]
    for at in layout.unused[:_MOST_COLUMNS]:
        heading = layout.headings[at]
        if used and _REMAINING.search(heading) and concepts.speaks_of(tokens(heading), "quantity"):
            if any(cell_at(row, at) != cell_at(row, used[0]) for row in sample.rows):
                asked = f'"{layout.headings[used[0]]}" is taken for the quantity to deliver. Or is it "{heading}"?'
                yield Hint(asked, at, Meaning(column_of(Order, "quantity")))
        elif "amount_due" not in layout.attributes and _COLLECTED.search(heading) and sample.share(at, _is_sum) > 0.8:
            asked = f'No amount to collect was found. Is it "{heading}"?'
            yield Hint(asked, at, Meaning(column_of(Order, "amount_due")))


def _of_hidden_orders(layout: Layout, sample: Sample) -> Iterator[Hint]:
    """Among stores, counts under a heading that is not known, such as the name of the one thing that is sold."""
    free = layout.unused[:_MOST_COLUMNS] if layout.may_hide_orders else ()
    counts = [
        at
        for at in free
        if sample.share(at, _is_count) > 0.8
        and (heading := layout.headings[at])
        and not (_MONEY.search(heading) or is_code(heading))
    ]
    for at in _as_quantities(counts, layout, sample)[:1]:
        asked = f'No orders were found, only stores. Is what each has ordered under "{layout.headings[at]}"?'
        yield Hint(asked, at, Meaning(column_of(Order, "units")))


def _is_count(cell: Cell) -> bool:
    return bool(re.fullmatch(r"\d{1,4}", text_of(cell)))


def _is_sum(cell: Cell) -> bool:
    before, figure, after = numerals.words_around(text_of(cell))
    return bool(figure) and all(map(is_currency, filter(None, (before, after))))


def _of_statuses(layout: Layout, sample: Sample) -> Iterator[Hint]:
    notes, free = layout.positions("note", "notes"), layout.unused[:_MOST_COLUMNS]
    for at in [*notes, *(free if "status" not in layout.attributes else ())] if layout.has_orders else ():
        if word := next(filter(_is_cancelled, sample.values(at)), None):
            fate = "is read as a note" if at in notes else "is not used"
            message = f'"{text_of(word)}" under "{layout.headings[at]}" {fate}. Is that the status?'
            yield Hint(message, at, Meaning(column_of(Order, "status"), is_inferred=True))


def _of_later_dates(layout: Layout, sample: Sample) -> Iterator[Hint]:
    """Beside a date that may be the day of ordering, a later one may be that of delivery."""
    used = layout.positions("date")[:1] if layout.has_orders and not (layout.is_wide or layout.is_own) else []
    for own in (at for at in used if layout.meanings[at].rank >= 0):
        for at in (at for at in layout.unused[:_MOST_COLUMNS] if not _OF_PAPERWORK.search(layout.headings[at])):
            if sample.share(at, profiling.is_date) > 0.8 and any(_is_later(row, at, own) for row in sample.rows[:50]):
                asked = f'"{layout.headings[own]}" is taken for the day of delivery. Or is it "{layout.headings[at]}"?'
                yield Hint(asked, at, Meaning(column_of(Order, "date"), rank=-1))
                return


def _is_later(row: Row, one: int, other: int) -> bool:
    with suppress(ValueError):
        first, second = (datetimes.date_readings(cell_at(row, at)).values() for at in (one, other))
        return max(first) > min(second)
    return False


def _of_loads(layout: Layout, sample: Sample) -> Iterator[Hint]:
    """Figures under a heading that speaks of a weight or a volume, among words that are not known."""
    for attribute, concept in (("weight_kg", "weight"), ("volume_m3", "volume")):
        if attribute in layout.attributes or not (layout.has_orders or layout.kind in (Product, Vehicle)):
            continue
        column = columns_for(layout.kind)[attribute]
        for at in layout.unused[:_MOST_COLUMNS]:
            words = tokens(layout.headings[at])
            unit = unit_in(words[-1], column) if words and len(words[-1]) > 1 else None
            if (unit is not None or concepts.speaks_of(words, concept)) and sample.share(at, profiling.is_figure) > 0.8:
                yield Hint(
                    f'No {concept} was found. Is it "{layout.headings[at]}"?', at, Meaning(column, unit=unit or "")
                )
                break


def _wanted(layout: Layout) -> Iterator[tuple[str, str, Test]]:
    """Each thing that is lacking: its column, a sentence that says so, and what its cells would look like."""
    has, kind = layout.attributes, layout.kind
    is_of_lines = (layout.has_orders or kind is StandingOrder) and not layout.is_wide
    has_load = not has.isdisjoint(TOTALS)
    if issubclass(kind, Place) and "x_km" not in has:
        if "latitude" not in has:
            yield "latitude", "No latitude was found.", lambda cell: profiling.is_degrees(cell) and _is_latitude(cell)
        if "longitude" not in has:
            yield "longitude", "No longitude was found.", profiling.is_degrees
    if kind is Store and "phone" not in has:
        yield "phone", "No phone number was found.", profiling.is_phone
    hours = HOURS if issubclass(kind, Place) else {Order: WINDOW, Vehicle: SHIFT}.get(kind)
    if hours and has.isdisjoint(("opens", "earliest", "shift_start")):
        yield hours.attribute, "No hours were found, so any time will do.", profiling.is_hours
    if layout.has_orders and has.isdisjoint(("opens", "closes", "earliest", "latest")):
        yield "latest", "No latest time was found, so any time will do.", profiling.is_time
    if (is_of_lines or kind in (Product, Vehicle)) and "weight_kg" not in has:
        yield "weight_kg", "No weight was found.", lambda cell: _has_unit(cell, column_of(Order, "weight_kg"))
    is_counted = "product" in has or not has_load or layout.positions("unit_weight", "unit_volume")
    if is_of_lines and is_counted and "quantity" not in {*has, *(each.attribute for each in layout.given)}:
        yield "quantity", "No quantity was found, so each line counts as 1.", profiling.is_figure
    if layout.has_orders and "date" not in has:
        yield "date", "No date was found.", profiling.is_date
    if layout.has_orders and "status" not in has:
        yield "status", "No status was found, so every order is open.", lambda c: choice_of(text_of(c), "status")
    if kind is Store and "name" not in has:
        yield "name", "No name of a store was found.", lambda cell: re.search(r"[^\W\d]{3}", text_of(cell))


def _as_quantities(positions: list[int], layout: Layout, sample: Sample) -> list[int]:
    """The likeliest first: a heading that names a pack, and last one that speaks of money or of codes."""

    def doubt(at: int) -> tuple[bool, bool]:
        heading = layout.headings[at]
        is_pack = not set(tokens(heading)).isdisjoint(listed(cell_words.PACK_WORDS))
        return bool(_MONEY.search(heading)) or is_code(heading) or profiling.is_counter(sample.column(at)), not is_pack

    def is_ruled_out(at: int) -> bool:
        is_counter = len(sample.values(at)) > 2 and profiling.is_counter(sample.column(at))
        return (is_counter and is_counting(layout.headings[at])) or IS_MONEY in layout.notes.get(at, "")

    return sorted(filterfalse(is_ruled_out, positions), key=doubt)


def _is_angle(cell: Cell) -> bool:
    return bool(re.fullmatch(r"-?\d{1,3}[.,]\d{3}0*[1-9]\d*", text_of(cell)))


def _is_latitude(cell: Cell) -> bool:
    return abs(float(text_of(cell).replace(",", "."))) <= 90


def _is_cancelled(cell: Cell) -> bool:
    return choice_of(text_of(cell), "status") == "cancelled"


def _has_unit(cell: Cell, column: Column) -> bool:
    before, _, after = numerals.words_around(text_of(cell))
    return bool(after) and not before and unit_in(after, column) is not None
