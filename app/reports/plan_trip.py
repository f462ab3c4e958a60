"""The driver's sheet of a trip: its manifest of stops, with the codes and the map that lead to them."""

from collections.abc import Iterator, Sequence

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer, Table

from app.records.display import clock, describe_load, duration, km, money, number, percent, some_of
from app.records.papers.drops import by_order
from app.records.results import stop_text
from app.records.results.plan import Course, Plan, Trip
from app.records.results.stops import Stop
from app.reports.plan_codes import trip_codes
from app.reports.plan_loading import continued, goods_line, in_rows
from app.reports.typesetting.look import (
    SMALL,
    STRONG,
    SUBTITLE,
    TITLE,
    WARNING,
    Col,
    Content,
    Line,
    Text,
    Typesetter,
    clip,
    time_lines,
)

_SHORT_NOTE = 160  # a longer one gets the width of the page
_LONGEST_ADDRESS = 300
_NOTE_A_ROW = 2000
_MOST_NAMED = 6


def trip_sheet(
    plan: Plan, trip: Trip, day: str, setter: Typesetter, chart: Sequence[Flowable] = ()
) -> Iterator[Flowable]:
    """The parts of the sheet of one of a plan's trips. ``day`` is the date in words, and ``chart`` its map, if any.

    The stops come last, so that nothing else is left alone on a further page.
    """
    yield setter.text(clip(trip.label), TITLE)
    driver = ", ".join(clip(each) for each in (trip.driver_name, trip.driver_phone) if each)
    facts = "Driver's sheet", day, f"From {clip(trip.depot)}", driver and f"Driver: {driver}"
    yield setter.text(" · ".join(filter(None, facts)), SUBTITLE)
    figures = [
        ("Leaves", clock(trip.departs)),
        ("Back" if trip.returns and not trip.ends_at else "Ends", clock(trip.ends)),
    ]
    figures += [("Stops", number(len(trip.stops))), ("Distance", km(trip.km))]
    if load := describe_load(trip.load):
        full = "full at most" if describe_load(trip.collected) else "full"
        figures.append(("Load" if trip.fill is None else f"Load, {percent(trip.fill)} {full}", load))
    if trip.amount_due:
        figures.append(("Cash to collect", money(trip.amount_due, plan.currency)))
    yield setter.figures(figures)
    for violation in trip.violations:
        yield from (setter.text(f"Breaks a limit: {clip(violation, _LONGEST_ADDRESS)}", WARNING), Spacer(0, 2 * mm))
    yield from trip_codes(plan, trip, setter)
    yield from chart
    if any(clock(stop.earliest) != clock(stop.latest) for stop in trip.stops):
        yield setter.text("Below each arrival are its earliest and latest times, in light and in slow traffic.", SMALL)
        yield Spacer(0, 1 * mm)
    yield _drivers_table(plan, trip, setter)


def _drivers_table(plan: Plan, trip: Trip, setter: Typesetter) -> Table:
    stops = trip.stops
    wanted = {
        Col("Stop"): True,
        Col("Store", 48): True,
        Col("Goods", 52): True,
        Col("Open"): any(map(stop_text.windows, stops)),
        Col("Arrives"): True,
        Col("Waits"): any(stop.waits >= 0.5 for stop in stops),
        Col("Leaves"): True,
        Col("Cash", right=True): bool(trip.amount_due),
        Col("Received by", 28): True,
    }
    columns = [column for column, is_wanted in wanted.items() if is_wanted]

    def line(cells: dict[str, Content], is_total: bool = False) -> Line:
        return Line([cells.get(column.head, "") for column in columns], is_total=is_total)

    lines: list[Line] = []
    for order, stop in enumerate(stops, 1):
        lines += _break_lines(trip, order - 1)
        first, *more = in_rows(list(_by_order(stop, plan.currency)))
        cells: dict[str, Content] = {
            "Stop": Text(str(order), STRONG),
            "Store": _store_cell(plan, stop, trip.course(order - 1)),
            "Goods": first,
            "Open": [
                part for each in stop_text.windows(stop)[:_MOST_NAMED] for part in time_lines(stop_text.span(*each))
            ],
            "Arrives": _arrival_cell(stop),
            "Waits": duration(stop.waits) if stop.waits >= 0.5 else "",
            "Leaves": time_lines(clock(stop.leaves)),
            "Cash": Text(money(stop.amount_due, plan.currency) if stop.amount_due else "", STRONG),
            "Received by": Spacer(0, 8 * mm),  # room to sign
        }
        lines.append(line(cells))
        lines += [Line(["", continued(stop), rest, *[""] * (len(columns) - 3)], continues=True) for rest in more]
        if len(notes := _notes(stop)) > _SHORT_NOTE:
            note = f"Note for stop {order}: {notes}"
            size = _NOTE_A_ROW + len(note) - len(notes)
            lines += [Line(["", note[at : at + size]], continues=True) for at in range(0, len(note), size)]
    lines += _break_lines(trip, len(stops))
    if trip.returns:
        home = km(max(trip.km - sum(stop.km for stop in stops), 0))
        way = f"{'On' if trip.ends_at else 'Back'} to {clip(trip.places[-1])}, {home}"
        lines.append(
            line(
                {"Store": [way, *_by_way_of(trip.course(len(stops)))], "Arrives": time_lines(clock(trip.ends), STRONG)}
            )
        )
    if trip.amount_due:
        total = Text(money(trip.amount_due, plan.currency), STRONG)
        lines.append(line({"Store": Text("Cash to hand in", STRONG), "Cash": total}, is_total=True))
    return setter.table(columns, lines)


def _by_order(stop: Stop, currency: str | None) -> Iterator[str]:
    """Its goods. If they are of several orders, each has a line of its own above them, with its cash."""
    orders = by_order(stop.goods)
    for own in orders:
        if len(orders) > 1:
            name = f"Order {clip(own[0].number, 40)}" if own[0].number else "With no number"
            due = sum(each.amount_due or 0 for each in own)
            yield f"{name}, cash {money(due, currency)}:" if due else f"{name}:"
        yield from map(goods_line, own)


def _break_lines(trip: Trip, before: int) -> Iterator[Line]:
    for each in trip.breaks_before(before):
        where = "on the way"
        if each.ends <= trip.departs + 1e-3:
            where = "at the depot, before leaving"
        elif before < len(trip.stops) and each.starts >= trip.stops[before].arrives - 1e-3:
            where = f"before unloading at stop {before + 1}"
        yield Line(["", Text(f"Break, {stop_text.span(*each)} ({duration(each.ends - each.starts)}), {where}", STRONG)])


def _notes(stop: Stop) -> str:
    return " · ".join(filter(None, (stop.notes, *stop.order_notes)))


def _by_way_of(course: Course) -> list[Text]:
    return [Text(f"Via {', '.join(clip(street, 40) for street in course.streets)}", SMALL)] if course.streets else []


def _store_cell(plan: Plan, stop: Stop, course: Course) -> Content:
    facts = [f"{km(stop.km)} to drive" + (" (as typed)" if course.is_typed else "")]
    if stop.satisfaction is not None:
        facts.append(f"satisfaction {percent(stop.satisfaction)}")
    numbers = some_of([clip(each, 40) for each in stop.numbers], 2 * _MOST_NAMED)
    return [
        Text(clip(stop.store), STRONG),
        clip(stop.address or "", _LONGEST_ADDRESS),
        clip(stop_text.contact(stop)),
        f"Order{'s' * (len(stop.numbers) > 1)} {numbers}" if numbers else "",
        Text(f"Note: {notes}" if 0 < len(notes := _notes(stop)) <= _SHORT_NOTE else "", STRONG),
        _other_parts(plan, stop),
        Text(" · ".join(facts), SMALL),
        *_by_way_of(course),
    ]


def _other_parts(plan: Plan, stop: Stop) -> str:
    if not stop.part:
        return ""
    carriers = [*plan.carriers, ("not planned", plan.unplanned)]
    others = [
        clip(label, 40) for label, own in carriers if any(x.key[:2] == stop.key[:2] and x is not stop for x in own)
    ]
    return "This is part {} of {} of the order.".format(
        *stop.part
    ) + f" The rest: {some_of(others, _MOST_NAMED)}." * bool(others)


def _arrival_cell(stop: Stop) -> Content:
    cell = time_lines(clock(stop.arrives), STRONG)
    if clock(stop.earliest) != clock(stop.latest):
        cell += time_lines(stop_text.span(stop.earliest, stop.latest), SMALL)
    if stop.may_miss_closing:
        cell += [Text("After" if stop.is_late else "May miss", WARNING), Text("closing", WARNING)]
    return cell
