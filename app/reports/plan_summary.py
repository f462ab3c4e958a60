"""The dispatcher's pages of a plan: its figures, map, costs and trips, and what it leaves out."""

from collections.abc import Iterator
from decimal import Decimal
from typing import TYPE_CHECKING

from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer

from app.records.display import clock, count, describe_load, duration, exact, km, money, number, percent, some_of
from app.records.results import stop_text
from app.records.results.balance import price_of_balance
from app.records.results.plan import COST_LABELS, FIRST_PLAN, Plan
from app.records.results.stops import Consigned, Reason
from app.reports.plan_loading import continued, goods_line, in_rows
from app.reports.route_map import RouteKey, RouteMap
from app.reports.typesetting.look import (
    BODY,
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

if TYPE_CHECKING:
    from solvers.roads.extract import Extract

_REASONS: dict[Reason, str] = {
    "unreachable": "Cannot be reached",
    "no_vehicle": "No suitable vehicle",
    "too_large": "Too large",
    "window": "Out of time or range",
    "fleet_full": "The fleet is full",
    "left_off": "Left off by hand",
}
_LONGEST_MESSAGE = 800


def summary(plan: Plan, day: str, setter: Typesetter, streets: "Extract | None" = None) -> list[Flowable]:
    """The parts of the summary, with what needs the dispatcher's attention first.

    ``day`` is the date in words, or blank. ``streets`` are drawn under the map of a plan that has roads.
    """
    above, below = list(_above_map(plan, day, setter)), list(_below_map(plan, setter))
    if not plan.points:
        return above + below
    # The map shrinks to keep the summary on one page. If it runs over even so, the map may as well be large.
    room = setter.room_after(above + below) - 14 * mm
    largest = (90 if len(plan.points) <= 15 and not plan.roads else 165) * mm
    chart = RouteMap(plan, setter, most_height=min(room, largest) if room >= 70 * mm else largest, streets=streets)
    return [*above, chart, Spacer(0, 1 * mm), setter.text(chart.caption(), SMALL), *below]


def _above_map(plan: Plan, day: str, setter: Typesetter) -> Iterator[Flowable]:
    yield setter.text("Delivery plan", TITLE)
    depots = [clip(name, 60) for name in dict.fromkeys(trip.depot for trip in plan.trips)]
    start = f"From {', '.join(depots) if len(depots) <= 3 else count(len(depots), 'depot')}" if depots else ""
    yield setter.text(" · ".join(filter(None, (day, start))) or "No trips", SUBTITLE)
    yield setter.figures(_figures(plan))
    for alert in _alerts(plan):
        yield setter.text(alert, WARNING)
        yield Spacer(0, 2 * mm)


def _below_map(plan: Plan, setter: Typesetter) -> Iterator[Flowable]:
    if plan.carriers:
        yield from setter.heading("Cost")
        yield setter.beside(_costs(plan, setter), [Text(words, BODY) for words in _remarks(plan)], setter.width * 0.53)
    if plan.trips:
        yield from setter.heading("Trips")
        yield _trips(plan, setter)
    if any(stop.part for stop in plan.stops):
        yield from setter.heading("Split orders")
        yield _split_orders(plan, setter)
    if plan.by_courier:
        yield from setter.heading("By courier")
        yield _by_courier(plan, setter)
    if plan.unplanned:
        yield from setter.heading("Not planned")
        yield _unplanned(plan, setter)
    for heading, messages in (("Limits that are broken", plan.violations), ("Warnings", plan.warnings)):
        if messages:
            yield from setter.heading(heading)
            yield from (setter.text(f"• {message}") for message in messages)


def _figures(plan: Plan) -> list[tuple[str, str]]:
    figures = [
        ("Total cost", money(plan.costs.total, plan.currency)),
        ("Distance", km(plan.km)),
        ("Stops", number(len(plan.stops))),
        ("Trips", number(len(plan.trips))),
        ("Vehicles", number(plan.vehicles_used)),
    ]
    if plan.satisfaction is not None:
        scored = sum(stop.satisfaction is not None for stop in plan.stops)
        figures.append(
            ("Satisfaction", f"{number(plan.satisfaction)} of {exact(scored)} ({percent(plan.satisfaction / scored)})")
        )
    return figures


def _alerts(plan: Plan) -> Iterator[str]:
    if plan.violations:
        yield f"This plan breaks {count(len(plan.violations), 'limit')}, listed below. Do not drive it as it is."
    if plan.unplanned:
        yield f"Goods for {count(len({left.store for left in plan.unplanned}), 'store')} are not planned. See below."
    elif not plan.carriers:
        yield "There is nothing to deliver."
    if late := [clip(stop.store, 60) for stop in plan.stops if stop.may_miss_closing and not stop.is_late]:
        names = some_of(late, 5)
        yield f"In slow traffic, {count(len(late), 'stop')} may be reached after closing: {names}."


def _costs(plan: Plan, setter: Typesetter) -> Flowable:
    costs = plan.costs
    lines = [
        Line([label, money(amount, plan.currency), percent(amount / costs.total)])
        for name, label in COST_LABELS.items()
        if (amount := getattr(costs, name))
    ]
    lines.append(Line([Text("Total", STRONG), Text(money(costs.total, plan.currency), STRONG), ""], is_total=True))
    return setter.table(
        [Col("Spent on", 1), Col("Cost", right=True), Col("Share", right=True)], lines, setter.width * 0.48
    )


def _remarks(plan: Plan) -> Iterator[str]:
    if plan.cost_today:
        caveat = " That leaves out the goods that are not planned." if plan.unplanned else ""
        yield _saving(plan, *plan.cost_today) + caveat
    if plan.baseline_cost is not None:
        yield _saving(plan, plan.baseline_cost, "always driving to the nearest store next")
    if plan.search.by_hand:
        yield "This plan was changed by hand."
    elif plan.search.algorithm == FIRST_PLAN:
        yield "This is a quick first plan, so a better one may exist."
    elif plan.objective == "satisfaction":
        yield "Planned for the happiest customers first, and then for the lowest cost."
    elif price := price_of_balance(plan):
        yield f"{price}."
    elif plan.search.proven_optimal:
        yield "No better plan exists, by your preferences." if plan.has_preferences else "No cheaper plan exists."
    if plan.search.stopped_by == "cancelled":
        yield "The search was stopped early, so a better plan may exist."


def _saving(plan: Plan, other: Decimal, what: str) -> str:
    saved, theirs = other - plan.costs.total, money(other, plan.currency)
    if abs(saved) < Decimal("0.005"):
        return f"Costs the same as {what}."
    share = f" ({number(abs(saved) / other * 100, 1)}%)" if other else ""
    amount = money(abs(saved), plan.currency) + share
    return (
        f"Saves {amount} against {what}, at {theirs}."
        if saved > 0
        else f"Costs {amount} more than {what}, at {theirs}."
    )


def _trips(plan: Plan, setter: Typesetter) -> Flowable:
    several_depots = len({trip.depot for trip in plan.trips}) > 1
    figures = "Stops", "Leaves", "Ends", "Time", "Distance", "Load", "Fill", "Cost"
    columns = [Col("Map"), Col("Vehicle", 1), *(Col(head, right=True) for head in figures)]
    lines = []
    for index, trip in enumerate(plan.trips):
        below = filter(None, (trip.driver_name, trip.depot if several_depots else ""))
        name = [Text(clip(trip.label), STRONG), *(Text(clip(each), SMALL) for each in below)]
        times = clock(trip.departs), clock(trip.ends)
        cells: list[Content] = [RouteKey(index), name, number(len(trip.stops)), *map(time_lines, times)]
        cells += [duration(round(trip.ends) - round(trip.departs)), km(trip.km), describe_load(trip.load)]
        cells += ["" if trip.fill is None else percent(trip.fill), money(trip.costs.total, plan.currency)]
        lines.append(Line(cells))
    return setter.table(columns, lines)


def _named(stop: Consigned) -> list[Text]:
    marks = (stop_text.which(stop), ", ".join(stop.numbers))
    return [Text(clip(stop.store), STRONG), *(Text(clip(mark), SMALL) for mark in marks)]


def _with_goods(stop: Consigned, name: Content, *after: Content) -> Iterator[Line]:
    first, *more = in_rows(list(map(goods_line, stop.goods)))
    yield Line([name, first, *after])
    yield from (Line([continued(stop), rest, *[""] * len(after)], continues=True) for rest in more)


def _split_orders(plan: Plan, setter: Typesetter) -> Flowable:
    carriers = [*plan.carriers, ("Not planned", plan.unplanned)]
    parts = [(stop, label) for label, own in carriers for stop in own if stop.part]
    parts.sort(key=lambda pair: (pair[0].store, str(pair[0].window), pair[0].part))
    lines = (line for stop, label in parts for line in _with_goods(stop, _named(stop), clip(label)))
    return setter.table([Col("Store", 4), Col("Goods", 5), Col("Goes on", 3)], lines)


def _by_courier(plan: Plan, setter: Typesetter) -> Flowable:
    lines: list[Line] = []
    for each in plan.by_courier:
        cash = f"Cash to collect: {money(each.amount_due, plan.currency)}" if each.amount_due else ""
        details = (
            each.address,
            stop_text.contact(each),
            " · ".join(filter(None, (each.notes, *each.order_notes))),
            cash,
        )
        name: list[str | Text] = [*_named(each), *(clip(text, _LONGEST_MESSAGE // 2) for text in details if text)]
        lines += _with_goods(each, name, describe_load(each.load), money(each.cost, plan.currency))
    return setter.table([Col("Store", 1), Col("Goods", 1), Col("Load", right=True), Col("Cost", right=True)], lines)


def _unplanned(plan: Plan, setter: Typesetter) -> Flowable:
    lines = (
        Line(
            [
                [*_named(left), Text(describe_load(left.load), SMALL)],
                [Text(_REASONS[left.reason], STRONG), clip(left.message, _LONGEST_MESSAGE)],
                clip(left.advice, _LONGEST_MESSAGE),
            ]
        )
        for left in plan.unplanned
    )
    return setter.table([Col("Store", 3), Col("Why", 5), Col("What would help", 5)], lines)
