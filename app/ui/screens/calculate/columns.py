"""What the tables of a plan show. A column appears only if the plan has something to put in it."""

from collections.abc import Sequence
from decimal import Decimal

from PySide6.QtGui import QIcon

from app.records import display
from app.records.plan import COST_LABELS, Hold, Plan, Stop, Trip
from app.ui import theme
from app.ui.map.styles import swatch
from app.ui.widgets.tables import Heading

Numbered = tuple[int, Stop]
CostLine = tuple[str, Decimal]

_NOTICEABLE_MINUTES = 0.5


def trip_headings(plan: Plan) -> list[Heading[Trip]]:
    places = {trip.label: place for place, trip in enumerate(plan.trips)}
    headings: list[Heading[Trip]] = [
        Heading(
            "Trip",
            lambda trip: f"{places[trip.label] + 1}.  {trip.label}",
            icon=lambda trip: swatch(places[trip.label]),
            tone=lambda trip: "warning" if any(stop.may_miss_closing for stop in trip.stops) else None,
            tip=itinerary,
        ),
        Heading("Stops", lambda trip: str(len(trip.stops)), numeric=True),
        Heading("km", lambda trip: f"{trip.km:,.1f}", numeric=True),
        Heading("Time", lambda trip: display.duration(trip.ends - trip.departs), numeric=True),
        Heading("Load", lambda trip: display.describe_load(trip.load), numeric=True),
        Heading("Fill", lambda trip: "" if trip.fill is None else display.percent(trip.fill), numeric=True),
        Heading("Cost", lambda trip: display.money(trip.costs.total, plan.currency), numeric=True),
    ]
    return [heading for heading in headings if any(map(heading.text, plan.trips))]


def itinerary(trip: Trip) -> str:
    end = "is back at" if trip.returns else "ends at its last stop at"
    return f"{trip.label} leaves {trip.depot} at {display.clock(trip.departs)} and {end} {display.clock(trip.ends)}."


def way_to(trip: Trip, place: int) -> str:
    """The leg that leads to a stop, if it is known by road."""
    stop, course = trip.stops[place], trip.course(place)
    if not course.line and not course.is_typed:
        return itinerary(trip)
    via = f", via {', '.join(course.streets)}" if course.streets else ""
    return f"{display.km(stop.km)} {'as typed' if course.is_typed else 'by road'} from {trip.places[place]}{via}."


def stop_headings(plan: Plan) -> list[Heading[Numbered]]:
    stops = plan.stops
    headings: list[Heading[Numbered]] = [
        Heading("Stop", lambda row: f"{row[0]}.  {_name(row[1])}", tip=lambda row: _details(row[1])),
        Heading("Arrives", lambda row: display.clock(row[1].arrives), numeric=True),
    ]
    if any(stop.latest - stop.earliest > _NOTICEABLE_MINUTES or stop.may_miss_closing for stop in stops):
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
    return [*headings, Heading("Load", lambda row: display.describe_load(row[1].load), numeric=True)]


def risk(stop: Stop) -> str:
    if stop.closes is None or not stop.may_miss_closing:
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
        Heading("Share", lambda line: display.percent(line[1] / costs.total) if costs.total else "", numeric=True),
        Heading("Cost", lambda line: display.money(line[1], plan.currency), numeric=True),
    ]
    return headings, [*lines, ("Total", costs.total)]


def _name(stop: Stop) -> str:
    return f"{stop.store} (part {stop.part[0]} of {stop.part[1]})" if stop.part else stop.store


def _wait(stop: Stop) -> str:
    return display.duration(stop.waits) if stop.waits >= _NOTICEABLE_MINUTES else "–"


def _satisfied(stop: Stop) -> str:
    return "" if stop.satisfaction is None else display.percent(stop.satisfaction)


def _risk_icon(stop: Stop) -> QIcon | None:
    return theme.icon("mdi6.alert", "warning") if stop.may_miss_closing else None


def _details(stop: Stop) -> str:
    hours = [
        f"{word} {display.clock(t)}" for word, t in (("Opens", stop.opens), ("Closes", stop.closes)) if t is not None
    ]
    goods = [
        f"{display.number(each.quantity)} × {each.product}" if each.product else display.describe_load(each.load)
        for each in stop.goods
    ]
    return "\n".join(filter(None, [_name(stop), stop.address, ". ".join(hours), *goods, stop.notes]))
