"""The pages for those who load a trip: picking totals, the cold load plan, and the list, last in and first out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Table

from app.records.display import clock, count, describe_load, number, percent
from app.records.record import fold
from app.records.results import stop_text
from app.records.results.plan import Hold, Trip
from app.records.results.stops import Consigned, Goods, total_load
from app.reports.typesetting.look import (
    SMALL,
    STRONG,
    SUBTITLE,
    TITLE,
    Col,
    Content,
    Gauge,
    Line,
    Text,
    Typesetter,
    clip,
)

_LINES_A_ROW = 10  # a longer list goes on in further rows, between which a page may end
_CHARACTERS_A_ROW = 350
_LONGEST_ITEM = 100
_TICK = 3.2 * mm


def loading_sheet(trip: Trip, day: str, setter: Typesetter) -> Iterator[Flowable]:
    """In the order of the work: pick, then load. ``day`` is the date in words. Nothing if the trip only collects."""
    if all(goods.is_return for stop in trip.stops for goods in stop.goods):
        return
    yield setter.text(f"Loading list: {clip(trip.label)}", TITLE)
    leaves = f"Leaves {clip(trip.depot)} at {clock(trip.departs)}"
    driver = trip.driver_name and f"Driver: {clip(trip.driver_name)}"
    yield setter.text(" · ".join(filter(None, (day, leaves, driver, describe_load(trip.load)))), SUBTITLE)
    if totals := _picking_table(trip, setter):
        yield from (*setter.heading("To pick, in all"), totals)
    if trip.holds:
        yield from setter.headed("Load plan", _holds_table(trip, setter))
    yield from (*setter.heading("To load, last stop first"), _loading_table(trip, setter))


def goods_line(goods: Goods, hold: str = "") -> str:
    """A line of an order, with its temperature class and the ``hold`` that it is in."""
    line = stop_text.task(replace(goods, product=goods.product and clip(goods.product, _LONGEST_ITEM)))
    kept = ", ".join(filter(None, (clip(goods.temperature_class or "", 30), clip(hold, 40))))
    return f"{line} ({kept})" if kept else line


def in_rows(lines: Sequence[str]) -> list[list[str]]:
    """Lines in groups that each fit a row of a table."""
    rows: list[list[str]] = [[]]
    for line in lines:
        if len(rows[-1]) >= _LINES_A_ROW or sum(map(len, rows[-1])) >= _CHARACTERS_A_ROW:
            rows.append([])
        rows[-1].append(line)
    return rows


def continued(stop: Consigned) -> Text:
    """What stands for the store in a stop's further rows."""
    return Text(f"{clip(stop.store)}, continued", SMALL)


def _loading_table(trip: Trip, setter: Typesetter) -> Table:
    holds: defaultdict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for hold in trip.holds:
        for store, _ in hold.contents:
            holds[store, fold(hold.temperature_class or "")][hold.label] = None
    delivered = (replace(stop, goods=tuple(x for x in stop.goods if not x.is_return)) for stop in trip.stops)
    loaded = [(order, stop) for order, stop in enumerate(delivered, 1) if stop.goods]
    has_products = any(goods.product for _, stop in loaded for goods in stop.goods)
    lines = []
    for turn, (order, stop) in enumerate(reversed(loaded), 1):
        where = (" and ".join(holds[stop.store, fold(goods.temperature_class or "")]) for goods in stop.goods)
        first, *more = in_rows(list(map(goods_line, stop.goods, where)))
        load = describe_load(stop.load) if has_products or len(stop.goods) > 1 else ""
        name = [
            Text(clip(stop.store), STRONG),
            Text(stop_text.which(stop), SMALL),
            Text(clip(", ".join(stop.numbers)), SMALL),
        ]
        lines.append(Line([Text(_ordinal(turn), STRONG), str(order), name, first, load, Gauge(0, _TICK, _TICK)]))
        lines += [Line(["", "", continued(stop), rest, "", ""], continues=True) for rest in more]
    size = "Size" if has_products or any(len(stop.goods) > 1 for _, stop in loaded) else ""
    columns = [Col("Load"), Col("Stop"), Col("Store", 40), Col("Goods", 70), Col(size, right=True)]
    return setter.table([*columns, Col("Done")], lines)


def _ordinal(place: int) -> str:
    suffix = "th" if place % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{suffix}"


def _picking_table(trip: Trip, setter: Typesetter) -> Table | None:
    """What to fetch from the shelves, and to expect back. None if no goods name a product."""
    by_product: defaultdict[str, list[Goods]] = defaultdict(list)
    for goods in (goods for stop in trip.stops for goods in stop.goods):
        by_product[goods.product or ""].append(goods)
    if not any(by_product):
        return None
    has_returns = any(goods.is_return for own in by_product.values() for goods in own)
    lines = []
    for product in sorted(by_product, key=lambda name: (not name, fold(name))):
        own = by_product[product]
        out, back = (sum(x.quantity for x in own if x.is_return == returns) for returns in (False, True))
        kept = f" ({clip(own[0].temperature_class, 30)})" if own[0].temperature_class else ""
        cells: list[Content] = [
            Text(number(out, 4) if out else "", STRONG),
            clip(product, _LONGEST_ITEM) + kept or "Goods with no product",
            describe_load(total_load(own)),
            *[number(back, 4) if back else ""] * has_returns,
        ]
        lines.append(Line([*cells, Gauge(0, _TICK, _TICK) if out else ""]))
    heads = "Size", *["To bring back"] * has_returns
    columns = [Col("Quantity", right=True), Col("Product", 1), *(Col(head, right=True) for head in heads), Col("Done")]
    return setter.table(columns, lines)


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
            first, *more = map("; ".join, in_rows(whose or ["Empty"]))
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
