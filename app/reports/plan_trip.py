"""The pages that go with a trip: the driver's manifest, the loading list and the load plan.

The loading list is last in, first out: the last stop's goods are loaded first.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer, Table

from app.records.columns import MINUTES_A_DAY
from app.records.display import clock, count, describe_load, duration, km, number, percent
from app.records.record import fold
from app.records.results.plan import Course, Goods, Hold, Stop, Trip
from app.reports.look import (
    SMALL,
    STRONG,
    SUBTITLE,
    TITLE,
    WARNING,
    Col,
    Content,
    Gauge,
    Line,
    Text,
    Typesetter,
    clip,
    time_lines,
)

_LINES_A_ROW = 10  # a longer list goes on in further rows, between which a page may end
_CHARACTERS_A_ROW = 350
_SHORT_NOTE = 160  # a longer one gets the width of the page
_LONGEST_ADDRESS = 300
_LONGEST_ITEM = 100
_NOTE_A_ROW = 2000
_TICK = 3.2 * mm


def trip_sheets(trip: Trip, heading: str, setter: Typesetter, chart: Sequence[Flowable] = ()) -> Iterator[Flowable]:
    """The parts of a trip's pages. ``heading`` says which day and which trip of the plan it is.

    ``chart`` is the trip's map, if it has one. It follows the table of stops.
    """
    yield setter.text(clip(trip.label), TITLE)
    yield setter.text(f"{heading} · From {clip(trip.depot)}", SUBTITLE)
    figures = [("Leaves", clock(trip.departs)), ("Back" if trip.returns else "Ends", clock(trip.ends))]
    figures += [("Stops", number(len(trip.stops))), ("Distance", km(trip.km))]
    if load := describe_load(trip.load):
        figures.append(("Load" if trip.fill is None else f"Load, {percent(trip.fill)} full", load))
    yield setter.figures(figures)
    for violation in trip.violations:
        yield from (setter.text(f"Breaks a limit: {clip(violation, _LONGEST_ADDRESS)}", WARNING), Spacer(0, 2 * mm))
    yield _drivers_table(trip, setter)
    if any(clock(stop.earliest) != clock(stop.latest) for stop in trip.stops):
        yield Spacer(0, 1 * mm)
        yield setter.text("Below each arrival are its earliest and latest times, in light and in slow traffic.", SMALL)
    yield from chart
    yield from setter.headed(f"Loading list: {clip(trip.label)}", _loading_table(trip, setter))
    if totals := _totals(trip):
        yield from (Spacer(0, 1 * mm), setter.text(f"In all: {totals}."))
    if trip.holds:
        yield from setter.headed(f"Load plan: {clip(trip.label)}", _holds_table(trip, setter))


def _drivers_table(trip: Trip, setter: Typesetter) -> Table:
    stops = trip.stops
    wanted = {
        Col("Stop"): True,
        Col("Store", 48): True,
        Col("Goods", 52): True,
        Col("Open"): any(stop.opens is not None or stop.closes is not None for stop in stops),
        Col("Arrives"): True,
        Col("Waits"): any(stop.waits >= 0.5 for stop in stops),
        Col("Leaves"): True,
        Col("Received by", 28): True,
    }
    columns = [column for column, is_wanted in wanted.items() if is_wanted]
    lines = []
    for order, stop in enumerate(stops, 1):
        first, *more = _in_rows([_goods_line(goods) for goods in stop.goods])
        cells: list[Content] = [
            Text(str(order), STRONG),
            _store_cell(stop, trip.course(order - 1)),
            first,
            time_lines(_hours(stop)),
            _arrival_cell(stop),
            duration(stop.waits) if stop.waits >= 0.5 else "",
            time_lines(clock(stop.leaves)),
            Spacer(0, 8 * mm),  # room to sign
        ]
        lines.append(Line([cell for cell, is_wanted in zip(cells, wanted.values(), strict=True) if is_wanted]))
        lines += [Line(["", _continued(stop), rest, *[""] * (len(columns) - 3)], continues=True) for rest in more]
        if stop.notes and len(stop.notes) > _SHORT_NOTE:
            note = f"Note for stop {order}: {stop.notes}"
            size = _NOTE_A_ROW + len(note) - len(stop.notes)
            lines += [Line(["", note[at : at + size]], continues=True) for at in range(0, len(note), size)]
    if trip.returns:
        home = km(max(trip.km - sum(stop.km for stop in stops), 0))
        last: dict[str, Content] = {
            "Store": [f"Back to {clip(trip.depot)}, {home}", *_by_way_of(trip.course(len(stops)))],
            "Arrives": time_lines(clock(trip.ends), STRONG),
        }
        lines.append(Line([last.get(column.head, "") for column in columns]))
    return setter.table(columns, lines)


def _by_way_of(course: Course) -> list[Text]:
    return [Text(f"Via {', '.join(clip(street, 40) for street in course.streets)}", SMALL)] if course.streets else []


def _store_cell(stop: Stop, course: Course) -> Content:
    facts = [f"{km(stop.km)} to drive" + (" (as typed)" if course.is_typed else "")]
    if stop.part:
        facts.append("part {} of {} of the order".format(*stop.part))
    if stop.satisfaction is not None:
        facts.append(f"satisfaction {percent(stop.satisfaction)}")
    note = f"Note: {stop.notes}" if stop.notes and len(stop.notes) <= _SHORT_NOTE else ""
    address = clip(stop.address or "", _LONGEST_ADDRESS)
    return [
        Text(clip(stop.store), STRONG),
        address,
        Text(note, STRONG),
        Text(" · ".join(facts), SMALL),
        *_by_way_of(course),
    ]


def _arrival_cell(stop: Stop) -> Content:
    cell = time_lines(clock(stop.arrives), STRONG)
    if clock(stop.earliest) != clock(stop.latest):
        cell += time_lines(_span(stop.earliest, stop.latest), SMALL)
    if stop.may_miss_closing:
        cell += [Text("After" if stop.is_late else "May miss", WARNING), Text("closing", WARNING)]
    return cell


def _hours(stop: Stop) -> str:
    if stop.opens is None:
        return "" if stop.closes is None else f"until {clock(stop.closes)}"
    return f"from {clock(stop.opens)}" if stop.closes is None else _span(stop.opens, stop.closes)


def _span(start: float, end: float) -> str:
    """Two times. If both are on the next day, that is said once."""
    is_same_day = round(start) // MINUTES_A_DAY == round(end) // MINUTES_A_DAY
    return f"{clock(start % MINUTES_A_DAY if is_same_day else start)}–{clock(end)}"


def _goods_line(goods: Goods, hold: str = "") -> str:
    if goods.product:
        line = f"{number(goods.quantity, 4)} × {clip(goods.product, _LONGEST_ITEM)}"
    else:
        items = "" if goods.quantity == 1 else f"{number(goods.quantity, 4)} items"
        line = ", ".join(filter(None, (items, describe_load(goods.load)))) or "The order"
    kept = ", ".join(filter(None, (clip(goods.temperature_class or "", 30), clip(hold, 40))))
    return f"{line} ({kept})" if kept else line


def _in_rows(lines: Sequence[str]) -> list[list[str]]:
    rows: list[list[str]] = [[]]
    for line in lines:
        if len(rows[-1]) >= _LINES_A_ROW or sum(map(len, rows[-1])) >= _CHARACTERS_A_ROW:
            rows.append([])
        rows[-1].append(line)
    return rows


def _continued(stop: Stop) -> Text:
    return Text(f"{clip(stop.store)}, continued", SMALL)


def _loading_table(trip: Trip, setter: Typesetter) -> Table:
    holds: defaultdict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for hold in trip.holds:
        for store, _ in hold.contents:
            holds[store, fold(hold.temperature_class or "")][hold.label] = None
    has_products = any(goods.product for stop in trip.stops for goods in stop.goods)
    lines = []
    for turn, (order, stop) in enumerate(reversed(list(enumerate(trip.stops, 1))), 1):
        where = (" and ".join(holds[stop.store, fold(goods.temperature_class or "")]) for goods in stop.goods)
        first, *more = _in_rows(list(map(_goods_line, stop.goods, where)))
        load = describe_load(stop.load) if has_products or len(stop.goods) > 1 else ""
        name = Text(clip(stop.store), STRONG)
        lines.append(Line([Text(_ordinal(turn), STRONG), str(order), name, first, load, Gauge(0, _TICK, _TICK)]))
        lines += [Line(["", "", _continued(stop), rest, "", ""], continues=True) for rest in more]
    size = "Size" if has_products or any(len(stop.goods) > 1 for stop in trip.stops) else ""
    columns = [Col("Load"), Col("Stop"), Col("Store", 40), Col("Goods", 70), Col(size, right=True)]
    return setter.table([*columns, Col("Done")], lines)


def _ordinal(place: int) -> str:
    suffix = "th" if place % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{suffix}"


def _totals(trip: Trip) -> str:
    """What to fetch from the shelves, if several stops share the load."""
    totals: defaultdict[str, Decimal] = defaultdict(Decimal)
    for goods in (goods for stop in trip.stops for goods in stop.goods):
        if goods.product:
            totals[goods.product] += goods.quantity
    if len(trip.stops) < 2:
        return ""
    return "; ".join(f"{number(totals[name], 4)} × {clip(name, _LONGEST_ITEM)}" for name in sorted(totals, key=fold))


def _holds_table(trip: Trip, setter: Typesetter) -> Table:
    orders = {stop.store: order for order, stop in enumerate(trip.stops, 1)}
    empty = [hold for hold in trip.holds if not hold.contents]
    lines = []
    for hold in trip.holds:
        if hold.contents or len(empty) <= 3:
            whose = [
                f"{number(litres, 1)} L for {clip(store, _LONGEST_ITEM)}"
                + (f" (stop {orders[store]})" if store in orders else "")
                for store, litres in reversed(hold.contents)
            ]
            first, *more = map("; ".join, _in_rows(whose or ["Empty"]))
            lines.append(
                Line([Text(clip(hold.label), STRONG), clip(hold.temperature_class or ""), *_fill(hold), first])
            )
            lines += [
                Line([Text(f"{clip(hold.label)}, continued", SMALL), "", "", "", rest], continues=True) for rest in more
            ]
    if len(empty) > 3:
        lines.append(Line([Text("The others", STRONG), "", "", "", f"{count(len(empty), 'hold')} stay empty"]))
    columns = [
        Col("Space", 21),
        Col("Class", 18),
        Col("Fill"),
        Col(""),
        Col("Whose goods, in the order of loading", 90),
    ]
    return setter.table(columns, lines)


def _fill(hold: Hold) -> tuple[Content, Content]:
    share = float(hold.litres / hold.capacity_litres) if hold.capacity_litres else 0.0
    return Gauge(share, 14 * mm), f"{percent(share)}, {number(hold.litres, 1)} of {number(hold.capacity_litres, 1)} L"
