"""The column definitions and tooltips of a plan's tables. A column appears only if the plan has something for it."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from PySide6.QtGui import QIcon

from app.records import display
from app.records.results import stop_text
from app.records.results.plan import COST_LABELS, FIRST_PLAN, Hold, Plan, Search, Trip
from app.records.results.stops import Consigned, Handover, Served, Stop, Unplanned
from app.ui.common import theme
from app.ui.map.styles import swatch
from app.ui.screens.calculate.views.selection import Idle
from app.ui.widgets.tables import Heading

Numbered = tuple[int, Stop]
CostLine = tuple[str, Decimal]

_NOTICEABLE_MINUTES = 0.5
_MOST_LINES = 20
_DROP_HERE = "Drag a stop here to send out one of these."


def trip_headings(plan: Plan) -> list[Heading[Trip | Idle]]:
    """Idle vehicles follow the trips, to drop a stop on."""
    places = {trip.label: place for place, trip in enumerate(plan.trips)}

    def figure(title: str, text: Callable[[Trip], str]) -> Heading[Trip | Idle]:
        return Heading(title, lambda row: "" if isinstance(row, Idle) else text(row), numeric=True)

    headings: list[Heading[Trip | Idle]] = [
        Heading(
            "Trip",
            lambda row: row.label,
            icon=lambda row: _trip_icon(row, places),
            tone=_trip_tone,
            tip=lambda row: _DROP_HERE if isinstance(row, Idle) else "\n".join([itinerary(row), *row.violations]),
        ),
        figure("Stops", lambda trip: str(len(trip.stops))),
        figure("km", lambda trip: display.fixed(trip.km, 1)),
        figure("Time", _time),
        figure("Load", lambda trip: display.describe_load(trip.load)),
        figure("Fill", lambda trip: "" if trip.fill is None else display.percent(trip.fill)),
        figure("Cost", lambda trip: display.money(trip.costs.total, plan.currency)),
        figure("Cash", lambda trip: _cash(trip, plan)),
        Heading("Driver", lambda row: "" if isinstance(row, Idle) else row.driver_name or ""),
    ]
    return [headings[0], *(heading for heading in headings[1:] if any(map(heading.text, plan.trips)))]


def _time(trip: Trip) -> str:
    return f"left {display.clock(trip.departs)}" if trip.has_left else display.duration(trip.ends - trip.departs)


def _trip_tone(row: Trip | Idle) -> str | None:
    if isinstance(row, Idle):
        return "muted"
    return "danger" if row.violations else "warning" if any(stop.may_miss_closing for stop in row.stops) else None


def _trip_icon(row: Trip | Idle, places: dict[str, int]) -> QIcon:
    if isinstance(row, Idle):
        return theme.icon("mdi6.truck-outline")
    sign = ("mdi6.alert-circle", "danger") if row.violations else ("mdi6.lock", "muted") if row.locked else None
    sign = ("mdi6.truck-fast", "muted") if row.has_left else sign
    return swatch(places[row.label], sign and (sign[0], theme.colour(sign[1]).name()))


def unplanned_headings() -> list[Heading[Unplanned]]:
    return [
        Heading("Store", stop_text.title, icon=_lock_icon, tip=_goods),
        Heading("Why", lambda each: each.message),
        Heading("What would help", lambda each: each.advice),
    ]


def courier_headings(plan: Plan) -> list[Heading[Handover]]:
    """Those of the stops that are handed over."""
    headings: list[Heading[Handover]] = [
        Heading("Store", stop_text.title, icon=_lock_icon, tip=_details),
        Heading("Order", lambda each: ", ".join(each.numbers)),
        Heading("Load", lambda each: display.describe_load(each.load), numeric=True),
        Heading("Cash", lambda each: _cash(each, plan), numeric=True),
        Heading("Cost", lambda each: display.money(each.cost, plan.currency), numeric=True),
    ]
    return [heading for heading in headings if any(map(heading.text, plan.by_courier))]


def origin(search: Search) -> str:
    """How a plan came about."""
    if search.by_hand:
        return "Changed by hand."
    if search.algorithm == FIRST_PLAN:
        return "A quick first plan, made while the route planner was being prepared."
    if search.kept == "order":
        return "The changes were fitted in, and the other stops left as they were."
    ending = ", and proven the best" if search.proven_optimal else ""
    ending = ", when it was stopped" if search.stopped_by == "cancelled" else ending
    ending = (
        ", when the search had settled"
        if search.stopped_by == "converged" and search.algorithm == "firefly"
        else ending
    )
    return f"Found by {search.algorithm} in {display.number(search.seconds, 1)} s with seed {search.seed}{ending}."


def times(stop: Stop) -> str:
    wait = f", waits {_wait(stop)}" if stop.waits >= _NOTICEABLE_MINUTES else ""
    return f"{_details(stop)}\nArrives {display.clock(stop.arrives)}{wait}, leaves {display.clock(stop.leaves)}"


def itinerary(trip: Trip) -> str:
    end = "is back at" if trip.returns else "ends at its last stop at"
    end = f"ends at {trip.ends_at} at" if trip.ends_at else end
    way = f"{trip.label} leaves {trip.depot} at {display.clock(trip.departs)} and {end} {display.clock(trip.ends)}."
    return " ".join([way, *(f"Break: {stop_text.span(*each)}." for each in trip.breaks)])


def way_to(trip: Trip, place: int) -> str:
    """The leg that leads to a stop, if it is known by road. ``place`` is the stop's index in the trip."""
    stop, course = trip.stops[place], trip.course(place)
    if not course.line and not course.is_typed:
        return itinerary(trip)
    via = f", via {', '.join(course.streets)}" if course.streets else ""
    return f"{display.km(stop.km)} {'as typed' if course.is_typed else 'by road'} from {trip.places[place]}{via}."


def stop_headings(plan: Plan) -> list[Heading[Numbered]]:
    stops = plan.stops
    headings: list[Heading[Numbered]] = [
        Heading(
            "Stop",
            lambda row: f"{row[0]}.  {stop_text.title(row[1])}",
            icon=lambda row: _lock_icon(row[1]),
            tip=lambda row: _details(row[1]),
        ),
        Heading(
            "Arrives",
            lambda row: display.clock(row[1].arrives) + " (late)" * row[1].is_late,
            numeric=True,
            tone=lambda row: "danger" if row[1].is_late else None,
        ),
    ]
    if any(stop.latest - stop.earliest > _NOTICEABLE_MINUTES or risk(stop) for stop in stops):
        headings.append(
            Heading(
                "Earliest–latest",
                lambda row: f"{display.clock(row[1].earliest)}–{display.clock(row[1].latest)}",
                numeric=True,
                tone=lambda row: "warning" if row[1].may_miss_closing else None,
                icon=lambda row: _risk_icon(row[1]),
                tip=lambda row: risk(row[1]) or "The arrival in the fastest and in the slowest traffic.",
            )
        )
    headings += [
        Heading("Waits", lambda row: _wait(row[1]), numeric=True),
        Heading("Leaves", lambda row: display.clock(row[1].leaves), numeric=True),
    ]
    if any(stop.satisfaction is not None for stop in stops):
        headings.append(Heading("Satisfied", lambda row: _satisfied(row[1]), numeric=True))
    headings.append(Heading("Load", lambda row: display.describe_load(row[1].load), numeric=True))
    further: list[Heading[Numbered]] = [
        Heading("Collects", lambda row: display.describe_load(row[1].collected) or _returns(row[1]), numeric=True),
        Heading("Cash", lambda row: _cash(row[1], plan), numeric=True),
        Heading("Order", lambda row: display.some_of(row[1].numbers, 2), tip=lambda row: _goods(row[1])),
        Heading("Contact", lambda row: stop_text.contact(row[1])),
        Heading("Note", lambda row: " ".join(" · ".join(row[1].order_notes).split()), tip=lambda row: _details(row[1])),
    ]
    return [*headings, *(heading for heading in further if any(heading.text((0, stop)) for stop in stops))]


def risk(stop: Stop) -> str:
    """A warning if slow traffic would miss the stop's time window, or else a blank."""
    if stop.closes is None or not stop.may_miss_closing or stop.is_late:
        return ""
    return f"In slow traffic {stop.store} is reached after it closes at {display.clock(stop.closes)}."


def hold_headings() -> list[Heading[Hold]]:
    def goods(hold: Hold, separator: str) -> str:
        return separator.join(f"{store} ({display.number(litres, 1)} litres)" for store, litres in hold.contents)

    def fill(hold: Hold) -> str:
        return display.percent(hold.litres / hold.capacity_litres) if hold.capacity_litres else ""

    def litres(hold: Hold) -> str:
        return f"{display.number(hold.litres, 1)} of {display.number(hold.capacity_litres, 1)}"

    return [
        Heading("Space", lambda hold: hold.label),
        Heading("Class", lambda hold: hold.temperature_class or "empty"),
        Heading("Litres", litres, numeric=True),
        Heading("Fill", fill, numeric=True),
        Heading(
            "Goods for", lambda hold: ", ".join(store for store, _ in hold.contents), tip=lambda hold: goods(hold, "\n")
        ),
    ]


def cost_table(plan: Plan) -> tuple[list[Heading[CostLine]], Sequence[CostLine]]:
    costs = plan.costs
    lines = [(title, getattr(costs, name)) for name, title in COST_LABELS.items() if getattr(costs, name)]
    headings: list[Heading[CostLine]] = [
        Heading("Spent on", lambda line: line[0]),
        Heading("Cost", lambda line: display.money(line[1], plan.currency), numeric=True),
        Heading("Share", lambda line: display.percent(line[1] / costs.total) if costs.total else "", numeric=True),
    ]
    return headings, [*lines, ("Total", costs.total)]


def _cash(due: Trip | Consigned, plan: Plan) -> str:
    return display.money(due.amount_due, plan.currency) if due.amount_due else ""


def _returns(stop: Stop) -> str:
    return ", ".join(stop_text.item(each) for each in stop.goods if each.is_return)


def _wait(stop: Stop) -> str:
    return display.duration(stop.waits) if stop.waits >= _NOTICEABLE_MINUTES else "–"


def _satisfied(stop: Stop) -> str:
    return "" if stop.satisfaction is None else display.percent(stop.satisfaction)


def _lock_icon(stop: Consigned) -> QIcon | None:
    return theme.icon("mdi6.lock") if stop.locked else None


def _risk_icon(stop: Stop) -> QIcon | None:
    return theme.icon("mdi6.alert", "warning") if stop.may_miss_closing else None


def _goods(stop: Consigned) -> str:
    lines = [stop_text.task(each) + (f" (order {each.number})" if each.number else "") for each in stop.goods]
    return display.first_lines(lines, _MOST_LINES)


def _details(stop: Served) -> str:
    hours = ", ".join(stop_text.span(*each) for each in stop_text.windows(stop)) if isinstance(stop, Stop) else ""
    lines = [stop_text.title(stop), stop.address, stop_text.contact(stop), hours and f"Open {hours}", _goods(stop)]
    return "\n".join(filter(None, [*lines, stop.notes, *stop.order_notes]))
