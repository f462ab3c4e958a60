"""Column mapping by headings and cells together: each heading proposes a meaning, and the cells confirm or refuse it.

A column that a plan can do without is used only if at least half of its values suit it, as many are headed by everyday
words. Of the columns that claim one field the best has it. Positions and statuses are known by their cells alone.
"""

import re
from collections import defaultdict
from dataclasses import replace

from app.exchange.cells.grid import Cell, Grid, label_of, text_of
from app.exchange.detection import by_cells, order_mapping, profiling
from app.exchange.detection.context import Context
from app.exchange.detection.file_columns import (
    ADDRESS_PARTS,
    DAYS_HOURS,
    FILLS,
    JOINED,
    ORDER_COLUMNS,
    POSITION,
    RANGES,
    columns_for,
)
from app.exchange.detection.heading_lists import Meaning
from app.exchange.detection.headings import is_billing, is_counting, meaning_of
from app.exchange.detection.layout import Layout
from app.exchange.detection.proposals import Proposals
from app.exchange.parsing import datetimes, export_words, time_ranges, units
from app.exchange.parsing.words import gist, listed, tokens
from app.records.columns import Kind
from app.records.dated.orders import Order
from app.records.delivery import Place, Store

# The columns that a plan can do without, by table.
DETAILS = {
    "stores": "contact phone email courier_cost usual_vehicle usual_vehicle_number archived",
    "vehicles": "break_minutes break_from break_to break_after_hours max_stops overtime_after_hours overtime_per_hour "
    "ends_at owning_cost archived",
    "products": "unit stock safety_stock archived",
    "orders": "number status kind note amount_due earliest latest last_date delivered_quantity amount_received reason",
    "drivers": "phone vehicle vehicle_number",
    "driver_days": "vehicle_number",
    "quotes": "offer supplier_code line_discount valid_from",
    "suppliers": "min_order_value duty tax truck_capacity_kg address email payment_terms goods_cost",
}
_MACHINE_ID = 20  # characters
_SMALL_HOURS = 240  # minutes from midnight
_LATEST_HHMM, _DAY_S = 2400, 86_400
_NEVER_QUIETLY = (
    "opens",
    "closes",
    "earliest",
    "latest",
    "window",
    "hours",
    "weight_kg",
    "volume_m3",
    "priority",
    "price_per",
)
_WITH_SPARES = ("name", "store", "first_name", "last_name", "address", "phone", *(p.attribute for p in ADDRESS_PARTS))


def map_columns(grid: Grid, layout: Layout, context: Context, *, with_orders: bool = False) -> Layout:
    """The layout with each column's meaning, and notes on those that were guessed or refused.

    With ``with_orders``, a sheet of stores may also hold their orders.
    """
    found = Proposals(layout, profiling.Sample(grid, layout.body))
    for at, heading in enumerate(layout.headings):
        if heading and (meaning := _proposed(heading, layout, with_orders=with_orders)):
            found.meanings[at] = meaning
    has_orders = with_orders or layout.kind is Order
    if not layout.is_own:
        if has_orders:
            order_mapping.reconsider(found, context)
        _find_ranges(found)
        for at in list(found.meanings):
            _confirm(found, at, context)
        if issubclass(layout.kind, Place):
            _reconsider_places(found, context)
        by_cells.find_load_unit(found)
        by_cells.refuse_shared_codes(found)
        if has_orders:
            by_cells.refuse_money_as_quantity(found)
            by_cells.find_known_names(found, context)
            order_mapping.confirm(found, context)
        _find_users(found)
        for at in found.all("break_minutes"):
            if found.meanings[at].is_inferred and not found.has("break_from", "break_after_hours"):
                found.refuse(at, "no column says when the break is due")
    _choose(found)
    return replace(layout, meanings=dict(sorted(found.meanings.items())), notes=found.notes)


def _proposed(heading: str, layout: Layout, *, with_orders: bool) -> Meaning | None:
    kind, meaning = layout.kind, meaning_of(heading, layout.kind)
    is_weak = meaning is None or (meaning.is_inferred and meaning.column.attribute != "name")
    if with_orders and is_weak and (other := meaning_of(heading, Order)) and other.column in ORDER_COLUMNS:
        kind, meaning = Order, other
    if meaning and not layout.is_own and meaning.column.attribute in DETAILS.get(kind.table, "").split():
        is_deliberate = heading == meaning.column.header and "_" in heading
        return meaning._replace(is_inferred=not is_deliberate)
    return meaning


def _find_users(found: Proposals) -> None:
    """Where nothing else names the stores, "Username" does, unless one user has several places, as a clerk would."""
    if found.kind not in (Store, Order) or found.has("name", "store", "code", "store_code", "first_name"):
        return
    places = found.all("address", "latitude", "position")
    for at, heading in enumerate(found.layout.headings):
        is_user = gist(heading) in listed(export_words.USER_WORDS) and at not in found.meanings
        if not is_user or len(set(found.sample.values(at))) < 2:
            continue
        if not any(found.sample.varies_within(place, [at]) for place in places):
            found.guess(at, columns_for(found.kind)["name" if found.kind is Store else "store"], "the stores' names")
            return


def _find_ranges(found: Proposals) -> None:
    """ "Jam buka" may head the opening time or the whole hours, and "Delivery time" a range or its end."""
    for at, heading in enumerate(found.layout.headings) if DAYS_HOURS[0] in columns_for(found.kind).values() else ():
        if at not in found.meanings and (day := time_ranges.weekday_in(heading)) is not None:
            found.meanings[at] = Meaning(DAYS_HOURS[day])
    days = found.all(*(column.attribute for column in DAYS_HOURS))
    for at in days if all(found.sample.share(at, time_ranges.stretches_of) < 0.5 for at in days) else ():
        del found.meanings[at]
    for whole, (start, end) in RANGES.items():
        ends = [at for at in found.all(start, end) if found.meanings[at].is_inferred and not found.meanings[at].unit]
        counts = [text_of(cell) for at in ends for cell in found.sample.values(at)]
        if counts and all(map(str.isdecimal, counts)) and _LATEST_HHMM < max(int(x[:9]) for x in counts) <= _DAY_S:
            for at in ends:
                found.meanings[at] = found.meanings[at]._replace(unit=units.SECONDS_FROM_MIDNIGHT)
                found.notes[at] = f"The column {found.title(at)} is read as seconds from midnight."
        for at in found.all(start) if whole in columns_for(found.kind).values() and not found.has(end) else ():
            if found.sample.share(at, time_ranges.stretches_of) >= 0.5:
                found.meanings[at] = Meaning(whole, is_inferred=True)


def _confirm(found: Proposals, at: int, context: Context) -> None:
    meaning, sample = found.meanings[at], found.sample
    column = meaning.column
    is_of_times = column.attribute == "ends_at" and sample.share(at, datetimes.clock_of) >= 0.5
    if is_of_times and context.names["depots"].isdisjoint(map(label_of, sample.values(at))):
        return found.refuse(at, "it holds times, and no depots")
    if not meaning.is_inferred or not sample.values(at):
        return None
    is_end = meaning.unit == units.FROM_MIDNIGHT and column.attribute in ("latest", "closes")
    if is_end and sample.share(at, lambda cell: datetimes.clock_from_midnight(cell) < _SMALL_HOURS) == 1:
        return found.refuse(at, "its figures look like lengths of time, and not like times of day")
    if meaning.other_unit:
        return found.refuse(at, f'"{meaning.other_unit}" is not a unit that can be converted')
    if column.kind is Kind.NAME and not column.required and column.attribute != "product":
        known = context.names[column.refers_to[0]]

        def is_known(cell: Cell) -> bool:
            return not known.isdisjoint((label := label_of(cell), re.sub(r"[\s#-]*\d+$", "", label)))

        if strange := [cell for cell in sample.values(at) if not is_known(cell)]:
            found.refuse(at, f'"{text_of(strange[0])}" is not among the {column.refers_to[0]}')
    elif column.kind is Kind.YES_NO:
        if sample.share(at, lambda cell: column.parse(text_of(cell))) < 1:
            found.refuse(at, "it holds other words than yes and no")
    elif test := profiling.test_for(column, meaning.unit):
        share = sample.share(at, test)
        if share == 0 or (share < 0.5 and column.kind is not Kind.CHOICE):
            example = next(text_of(cell) for cell in sample.values(at) if not profiling.passes(test, cell))
            is_quiet = meaning.is_remote and column.attribute not in _NEVER_QUIETLY
            found.refuse(at, f'"{example[:40]}" is not understood as "{column.label}"', quietly=is_quiet)
    return None


def _reconsider_places(found: Proposals, context: Context) -> None:
    sample, columns = found.sample, columns_for(found.kind)
    street, headings = found.best("address"), found.layout.headings
    for at in range(len(headings))[street + 1 : street + 2] if street is not None else ():
        if is_counting(headings[at]) and gist(headings[at]) != "id" and not profiling.is_counter(sample.column(at)):
            found.meanings[at] = Meaning(ADDRESS_PARTS[0], is_inferred=True)
    codes = found.all("code")
    if len(codes) > 1 and gist(headings[codes[0]]) == "id" and not found.meanings[codes[1]].is_inferred:
        ids, others = (set(map(label_of, sample.values(at))) for at in codes[:2])
        if ids.isdisjoint(context.names[found.kind.table]) and min(map(len, ids), default=0) >= _MACHINE_ID and others:
            del found.meanings[codes[0]]  # a database's own key, which no order cites
    for at in found.all("code"):
        if found.meanings[at].is_inferred and found.has("name") and profiling.is_counter(sample.column(at)):
            del found.meanings[at]
    if found.kind is Store and not found.has("name"):
        for at in found.all("contact"):
            if gist(headings[at]) == "contactname":  # as Xero calls a customer
                found.meanings[at] = Meaning(columns["name"], is_inferred=True)
    for at in (at for at, heading in enumerate(headings) if gist(heading) in listed(export_words.PLACE_WORDS)):
        if at not in found.meanings and sample.share(at, lambda cell: re.search(r"[^\W\d]{3}", text_of(cell))) > 0.8:
            if street is None and sample.share(at, lambda cell: re.search(r"\d.*,|,.*\d", text_of(cell))) > 0.5:
                found.guess(street := at, columns["address"], "addresses")
            elif not found.has("name", "first_name") and not context.names[found.kind.table]:
                found.guess(at, columns["name"], "names")
    name = found.best("name")
    has_branches = name is not None and any(sample.varies_within(at, [name]) for at in found.all("town"))
    if street is None and context.names[found.kind.table] and not has_branches:  # a town must not replace an address
        found.drop(*(part.attribute for part in ADDRESS_PARTS))
    if name is not None and not found.meanings[name].is_remote:
        found.drop("first_name", "last_name")
    x, y = found.best("x_km"), found.best("y_km")
    if x is not None and y is not None and all(_is_bare_axis(headings[at]) for at in (x, y)):
        _read_as_degrees(found, x, y, context)
    if not found.has("latitude", "x_km", "position"):
        free = [at for at in range(len(headings)) if at not in found.meanings and not is_billing(headings[at])]
        for at in [at for at in free if sample.share(at, profiling.is_position) > 0.8][:1]:
            found.guess(at, POSITION, "positions")


def _is_bare_axis(heading: str) -> bool:
    words = tokens(heading)
    return not {"x", "y", "xcoord", "ycoord"}.isdisjoint(words) and {"km", "m", "miles"}.isdisjoint(words)


def _read_as_degrees(found: Proposals, x: int, y: int, context: Context) -> None:
    own = [(text_of(row[x]), text_of(row[y])) for row in found.sample.rows if len(row) > max(x, y)]
    if found.has("latitude"):
        return
    if axes := profiling.axes_of([*context.grid_points, *own]):
        for at, attribute in zip((x, y), axes, strict=True):
            found.meanings[at] = Meaning(columns_for(found.kind)[attribute])
        advice = "If they are km on a grid of your own, call them x_km and y_km."
        found.notes[x] = f"X and Y look like degrees, and are read as {axes[0]} and {axes[1]}. {advice}"
    elif min(found.sample.share(at, profiling.is_degrees) for at in (x, y)) > 0.5:
        found.notes[x] = "X and Y are read as km on a grid. If they are degrees, call them longitude and latitude."


def _choose(found: Proposals) -> None:
    """Leave one column to each field, and its spares. Two plain claims of one rank stay, to be refused by name."""
    claims: dict[str, list[int]] = defaultdict(list)
    for at in sorted(found.meanings, key=found.merit):
        claims[found.meanings[at].column.attribute].append(at)
    for attribute, (first, *others) in claims.items():
        best, is_billed = found.meanings[first], is_billing(found.layout.headings[first])
        for at in others:
            rival, is_rival_billed = found.meanings[at], is_billing(found.layout.headings[at])
            is_name = attribute in ("name", "store") and best.is_remote and not (is_billed or rival.is_by_concepts)
            if attribute in JOINED and is_billed == is_rival_billed:
                continue
            if (is_name or (attribute in _WITH_SPARES and is_rival_billed > is_billed)) and rival.is_inferred:
                found.meanings[at] = rival._replace(is_spare=True)
            elif not (rival.is_spare or (rival.rank == best.rank and not (rival.is_inferred or best.is_inferred))):
                del found.meanings[at]
    if (street := found.best("address")) is not None and not is_billing(found.layout.headings[street]):
        for at in found.all(*(part.attribute for part in ADDRESS_PARTS)):
            found.meanings[at] = found.meanings[at]._replace(is_spare=is_billing(found.layout.headings[at]))
    for whole in (*RANGES, POSITION):
        if all(map(found.has, FILLS[whole.attribute])):
            found.drop(whole.attribute)
