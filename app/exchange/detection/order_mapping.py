"""The rules of column mapping that are special to orders: which date counts, what is an order's number, and so on.

``reconsider`` comes before each column's cells are checked against its meaning, and ``confirm`` after.
"""

import datetime as dt
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from app.exchange.cells.grid import Cell, Grid, cell_at, filled, label_of, text_of
from app.exchange.detection import profiling
from app.exchange.detection.context import Context
from app.exchange.detection.file_columns import (
    DATED,
    GOODS,
    HOURS,
    PRODUCT_CODE,
    STORE_CODE,
    WINDOW,
    filled_by,
)
from app.exchange.detection.heading_lists import Meaning
from app.exchange.detection.headings import is_code, is_counting, meaning_of
from app.exchange.detection.layout import Layout
from app.exchange.detection.profiling import is_subtotal
from app.exchange.detection.proposals import Proposals
from app.exchange.parsing import cell_words, concepts, datetimes, export_words, time_ranges, vocabulary
from app.exchange.parsing.words import choice_of, gist, listed, tokens
from app.records.dated.orders import Order
from app.records.delivery import Store
from app.records.record import column_of

_NUMBER = column_of(Order, "number")
_OF_THE_ORDER = {"opens": "earliest", "closes": "latest", "notes": "note"}
_SMALL = 1000  # a bare number below this is more likely a count than an invoice's


def reconsider(found: Proposals, context: Context) -> None:
    """Move what a heading seemed to say of the store to the order, where the cells show that it belongs there."""
    sample, headings = found.sample, found.layout.headings
    # Shopify and Odoo call an order's number its name.
    is_export = any(gist(heading).startswith(("lineitem", "orderline", "partnerid")) for heading in headings)
    for at in (at for at, heading in enumerate(headings) if is_export and gist(heading) == "name"):
        if sample.share(at, lambda cell: re.fullmatch(r"\S*\d\S*", text_of(cell))) > 0.9:  # as #1001
            found.meanings[at] = Meaning(_NUMBER, is_inferred=True)
    wanted = listed(f"{export_words.DELIVERY_WORDS},{export_words.WANTED_WORDS}")
    for at, heading in enumerate(headings):
        words = set(tokens(heading)).difference(listed(export_words.LINKING_WORDS))
        is_free = at not in found.meanings or found.meanings[at].column.attribute in ("latest", "number")
        is_day = _is_bare_date if at in found.meanings else _has_date
        if words and words.issubset(wanted) and is_free and sample.share(at, is_day) > 0.8:
            found.meanings[at] = Meaning(column_of(Order, "date"), -1, is_inferred=True)
    for at in found.all("kind"):
        if sample.share(at, lambda cell: gist(text_of(cell)) in listed(vocabulary.DEPOT_WORDS)):
            del found.meanings[at]
    if found.kind is Store:
        _part_store_from_order(found)
    if not found.has("name", "store", "code", "first_name") and _has_group_titles(found):
        found.guess(0, column_of(found.kind, "name" if found.kind is Store else "store"), "stores")
    for attribute, code in (("store", STORE_CODE), ("product", PRODUCT_CODE)):
        claims, known = found.all(attribute), context.names[f"{attribute}s"]
        names = [at for at in claims if not is_code(headings[at])]
        for at in claims if names else ():
            if at not in names:
                found.meanings[at] = Meaning(code, found.meanings[at].rank, is_inferred=True)
        # Of a person and a company, the one that the project knows.
        cited = [at for at in names if sample.share(at, lambda cell: label_of(cell) in known) > 0.5]  # noqa: B023
        for at in names if cited else ():
            if at not in cited and found.meanings[at].is_inferred:
                del found.meanings[at]


def confirm(found: Proposals, context: Context) -> None:
    """Choose the date, and withdraw the claims that the other columns speak against."""
    sample, headings = found.sample, found.layout.headings
    _choose_date(found, context)
    store = found.best("store")
    if store is not None and not found.meanings[store].is_remote:
        found.drop("first_name", "last_name")
    for at in found.all("product"):
        is_description = bool(re.search("des[ck]rip|concepto", gist(headings[at])))
        known = context.names["products"]
        is_strange = known and not found.has("product_code") and not sample.share(at, lambda c: label_of(c) in known)  # noqa: B023
        if is_description and (is_strange or not found.has("quantity")):
            del found.meanings[at]
    if not found.has("product", "product_code", "quantity", "units"):
        _find_packs(found)
    if not found.has("quantity"):
        found.drop("unit")
    _find_status(found)
    if not found.has("status"):
        for at in found.all("reason", "delivered_quantity", "amount_received"):
            if found.meanings[at].is_inferred:
                found.refuse(at, "there is no status to say that these orders have been out")
    date = found.best("date")
    for at in found.all("last_date") if date is not None else ():
        pairs = [(_dates(cell_at(row, date or 0)), _dates(cell_at(row, at))) for row in sample.rows]
        if found.meanings[at].is_inferred and any(first and last and max(last) < min(first) for first, last in pairs):
            found.refuse(at, "it has dates before the order's own")
    for at in found.all("number"):
        if is_counting(headings[at]) and sample.share(at, lambda cell: label_of(cell) in context.names["stores"]) == 1:
            found.refuse(at, "it holds the codes of stores, and is no order number")
            continue
        if not (reason := why_no_number(found, at)):
            break
        found.refuse(at, reason)


def without_false_number(grid: Grid, layout: Layout) -> Layout:
    """A layout that suited another file, without its column of orders' numbers if in this one that holds none."""
    found = Proposals(layout, profiling.Sample(grid, layout.body))
    found.meanings = dict(layout.meanings)
    for at in found.all("number"):
        if found.meanings[at].is_inferred and (reason := why_no_number(found, at)):
            found.refuse(at, reason)
    return replace(layout, meanings=found.meanings, notes=found.notes)


def why_no_number(found: Proposals, position: int) -> str:
    """The reason why a column cannot hold orders' numbers, as a clause, or a blank if it can."""
    heading, cells = found.layout.headings[position], found.sample.column(position)
    texts = [text_of(cell).rstrip(".") for cell in found.sample.values(position)]
    is_small = bool(texts) and all(text.isdigit() and int(text[:9]) < _SMALL for text in texts if text[:1].isdigit())
    is_small = is_small and texts[0].isdigit()
    if is_small and (profiling.is_counter(cells) or (is_counting(heading) and heading != _NUMBER.header)):
        return "it counts rows or things, and is no order number"
    if is_small and is_counting(heading) and not found.has("quantity", "weight_kg", "volume_m3", "units"):
        return "it may hold quantities, and is no order number"
    for what, attributes in (("stores", ("store", "name", "code", "store_code")), ("dates", ("date",))):
        if (at := found.best(*attributes)) is not None and _spans(cells, found.sample.column(at)):
            return f"one of its values has several {what}, so it is no order number"
    return ""


def _spans(numbers: Sequence[Cell], others: Sequence[Cell]) -> bool:
    first: dict[Cell, Cell] = {}
    for number, other in dict.fromkeys(zip(numbers, others, strict=True)):
        if number != "" and other != "" and (seen := first.setdefault(number, other)) != other:
            is_same = label_of(seen) == label_of(other) or not set(_dates(seen)).isdisjoint(_dates(other))
            if not is_same and not is_subtotal(other):
                return True
    return False


def _is_bare_date(cell: Cell) -> bool:
    return profiling.is_date(cell) and datetimes.time_in(cell) in ("", "00:00", "00:00:00")


def _has_date(cell: Cell) -> bool:
    return profiling.is_date(cell) or bool(time_ranges.after_date(cell))


def _dates(cell: Cell) -> list[dt.date]:
    with suppress(ValueError):
        return list(datetimes.date_readings(cell).values())
    return []


def _part_store_from_order(found: Proposals) -> None:
    sample, headings = found.sample, found.layout.headings
    name, street = found.best("name", "first_name"), found.best("address")
    keys = [at for at in (name, street) if at is not None]
    product = found.best("product")
    for at in found.all("code") if name is not None else ():
        is_of_goods = product is not None and not sample.varies_within(at, [product])
        if is_of_goods and (sample.varies_within(at, keys) or sample.varies_within(keys[0], [at])):
            found.meanings[at] = Meaning(PRODUCT_CODE, is_inferred=True)
        elif gist(headings[at]) == "account" and sample.varies_within(keys[0], [at]):  # of the ledger
            del found.meanings[at]
        elif is_counting(headings[at]) and (found.has("number") or sample.varies_within(at, keys)):
            found.meanings[at] = Meaning(_NUMBER, 10**6, is_inferred=True)
        elif street is not None and sample.varies_within(street, [at]):
            found.refuse(at, "one code has several addresses, each of which is a store")
    keys = [at for at in (found.best("code"), *keys) if at is not None]
    hours = found.all("opens", "closes")
    is_dated = any(sample.share(at, datetimes.time_in) and _is_dated(sample.values(at)) for at in hours)
    for group in (hours, found.all("notes")):
        is_numbered = any(not why_no_number(found, at) for at in found.all("number") if group)
        is_ordered = is_numbered and all(meaning_of(headings[at], Order) for at in group)
        if is_ordered or (is_dated and group is hours) or any(sample.varies_within(at, keys) for at in group):
            for at in group:
                old = found.meanings[at]
                found.meanings[at] = old._replace(column=column_of(Order, _OF_THE_ORDER[old.column.attribute]))
    for at in found.all("window"):
        if sample.share(at, lambda cell: (own := time_ranges.stretches_of(cell))[0].days != "" or len(own) > 1):
            found.meanings[at] = Meaning(HOURS, is_inferred=True)
    for at in found.all("hours"):
        if sample.varies_within(at, keys):
            found.meanings[at] = Meaning(WINDOW, is_inferred=True)


def _is_dated(cells: Sequence[Cell]) -> bool:
    """Whether times come with real dates, and not with a spreadsheet's day zero."""
    return all(profiling.is_date(cell) and any(date.year > 1970 for date in _dates(cell)) for cell in cells)


def _has_group_titles(found: Proposals) -> bool:
    """Whether the first column has no heading and only titles the rows below, as in QuickBooks' reports."""
    rows = [row for row in found.sample.rows if row[0] != "" and not is_subtotal(row[0])]
    has_goods = any(GOODS.intersection(filled_by(each.column)) for each in found.meanings.values())
    is_title = bool(rows) and 2 * sum(len(filled(row)) == 1 for row in rows) > len(rows)
    return has_goods and is_title and not found.layout.headings[0]


def _choose_date(found: Proposals, context: Context) -> None:
    sample, dates = found.sample, found.all("date")
    if len(dates) > 1 and (sound := [at for at in dates if sample.share(at, datetimes.date_readings) >= 0.5]):
        for at in set(dates) - set(sound):
            del found.meanings[at]
        dates = sound
    is_delivery = bool(dates) and found.meanings[dates[0]].rank < 0
    for column, end in DATED.items():
        timed = found.best(end)
        if timed is not None and not is_delivery and sample.values(timed) and _is_dated(sample.values(timed)):
            found.meanings[timed] = Meaning(column, is_inferred=True)
            is_delivery, dates = True, [timed, *dates]
    if is_delivery:
        if (spare := next((at for at in dates[1:] if found.meanings[at].rank >= 0), None)) is not None:
            found.meanings[spare] = found.meanings[spare]._replace(is_spare=True)
        for at in dates[1:]:
            if at != spare and found.meanings[at].rank != found.meanings[dates[0]].rank:
                del found.meanings[at]
    elif dates and found.meanings[dates[0]].is_inferred:
        title = found.title(dates[0])
        days = {str(date) for cell in set(sample.column(dates[0])) for date in _dates(cell)}
        if context.is_day_asked and context.day not in days:
            found.drop("date")
            found.notes[dates[0]] = f"{title} is not taken for the day of delivery. All orders are for {context.day}."
        else:
            found.notes[dates[0]] = f"No delivery date was found, so {title} is taken for it."


def _find_packs(found: Proposals) -> None:
    """With no product, "Cartons" is the load itself, unless other columns give that."""
    headings, has_load = found.layout.headings, found.has("weight_kg", "volume_m3", "unit_weight", "unit_volume")
    free = [
        at for at in range(len(headings)) if at not in found.meanings and concepts.is_of_packs(tokens(headings[at]))
    ]
    if len(counts := [at for at in free if found.sample.share(at, profiling.is_figure) > 0.8]) == 1:
        attribute, what = ("quantity", "the quantity") if has_load else ("units", "the load in units")
        found.guess(counts[0], column_of(Order, attribute), what)


def _find_status(found: Proposals) -> None:
    """A column of any name in which every value is a status, and some order is not open."""
    for at in range(len(found.layout.headings)) if not found.has("status") else ():
        if at not in found.meanings or found.meanings[at].column.attribute in ("note", "notes", "reason"):
            statuses = {choice_of(text_of(cell), "status") for cell in found.sample.values(at)}
            words = {gist(text_of(cell)) for cell in found.sample.values(at)} if None not in statuses else set()
            if words and (statuses & {"cancelled", "on_hold"} or words & {*listed(cell_words.DELIVERED_WORDS)}):
                found.guess(at, column_of(Order, "status"), "the orders' status")
                return
