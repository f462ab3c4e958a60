"""A delivery plan as worksheets. Figures are numbers, so that they can be summed and filtered.

Distances are in km, loads in m³, kg and units, and costs in the plan's currency. Times of day are text.
"""

from collections.abc import Iterator
from decimal import Decimal

from app.exchange.exporter.writer import Value, Worksheet
from app.records import display
from app.records.loads import DIMENSIONS, Load
from app.records.results import stop_text
from app.records.results.plan import COST_LABELS, Costs, Plan
from app.records.results.stops import Served

_LOAD = ("Volume, m³", "Weight, kg", "Units")
_COLLECTED = ("Collected, m³", "Collected, kg", "Collected, units")
_DETAILS = ("Orders", "Order notes", "Contact", "Phone", "Cash to collect", *_COLLECTED, "Which stop there")


def plan_sheets(plan: Plan) -> list[Worksheet]:
    """The worksheets Summary, Trips, Stops, Goods and Not planned, and By courier if anything goes so."""
    return [
        Worksheet("Summary", ("Of the plan", "Value"), list(_summary(plan))),
        _trips(plan),
        _stops(plan),
        _goods(plan),
        Worksheet(
            "Not planned",
            ("Store", *_LOAD, "Why", "What would help"),
            [(stop_text.title(each), *_load(each.load), each.message, each.advice) for each in plan.unplanned],
        ),
        *([_by_courier(plan)] if plan.by_courier else []),
    ]


def _summary(plan: Plan) -> Iterator[tuple[str, Value]]:
    yield "Date", plan.date
    yield "Currency", plan.currency
    yield from zip(("Total cost", *COST_LABELS.values()), _costs(plan.costs), strict=True)
    yield "Distance, km", round(plan.km, 3)
    yield "Trips", len(plan.trips)
    yield "Stops", len(plan.stops)
    yield "Not planned", len(plan.unplanned)
    yield "By courier", len(plan.by_courier)
    yield "Longest day, minutes", round(plan.longest_day)
    yield "Cash to collect", sum((trip.amount_due for trip in plan.trips), Decimal(0))
    if plan.satisfaction is not None:
        yield "Satisfaction", round(plan.satisfaction, 3)
    yield from (("Broken rule", text) for text in plan.violations)
    yield from (("Note", text) for text in plan.warnings)


def _trips(plan: Plan) -> Worksheet:
    headings = ("Trip", "Vehicle", "Depot", "Leaves", "Ends", "Stops", "Distance, km", *_LOAD, "Full, %")
    rows: list[tuple[Value, ...]] = [
        (
            *(trip.label, trip.vehicle, trip.depot, display.clock(trip.departs), display.clock(trip.ends)),
            len(trip.stops),
            round(trip.km, 3),
            *_load(trip.load),
            None if trip.fill is None else round(100 * trip.fill, 1),
            *_costs(trip.costs)[:-1],
            trip.driver_name,
            trip.amount_due,
            ", ".join(stop_text.span(*each) for each in trip.breaks) or None,
            trip.places[-1],
            *_load(trip.collected),
        )
        for trip in plan.trips
    ]
    costs = ("Total cost", *COST_LABELS.values())[:-1]  # no trip pays a courier
    return Worksheet("Trips", (*headings, *costs, "Driver", "Cash to collect", "Break", "Ends at", *_COLLECTED), rows)


def _stops(plan: Plan) -> Worksheet:
    headings = ("Trip", "Stop", "Store", "Address", "Arrives", "Unloads", "Leaves", "From the place before, km")
    rows = [
        (
            *(trip.label, number, stop.store, stop.address),
            *map(display.clock, (stop.arrives, stop.starts, stop.leaves)),
            *(round(stop.km, 3), *_load(stop.load), stop.notes, *_details(stop), trip.driver_name),
        )
        for trip in plan.trips
        for number, stop in enumerate(trip.stops, 1)
    ]
    return Worksheet("Stops", (*headings, *_LOAD, "Notes", *_DETAILS, "Driver"), rows)


def _by_courier(plan: Plan) -> Worksheet:
    rows = [
        (each.store, each.address, each.cost, *_load(each.load), each.notes, *_details(each))
        for each in plan.by_courier
    ]
    return Worksheet("By courier", ("Store", "Address", "Cost", *_LOAD, "Notes", *_DETAILS), rows)


def _details(stop: Served) -> tuple[Value, ...]:
    orders = (", ".join(stop.numbers) or None, "; ".join(stop.order_notes) or None)
    return *orders, stop.contact, stop.phone, stop.amount_due, *_load(stop.collected), stop_text.which(stop) or None


def _goods(plan: Plan) -> Worksheet:
    rows = [
        (
            *(label, number, stop.store, goods.product, goods.quantity, *_load(goods.load), goods.temperature_class),
            *(goods.number, goods.kind, goods.note),
        )
        for label, stops in plan.carriers
        for number, stop in enumerate(stops, 1)
        for goods in stop.goods
    ]
    headings = ("Trip", "Stop", "Store", "Product", "Quantity", *_LOAD, "Temperature class", "Order", "Kind", "Note")
    return Worksheet("Goods", headings, rows)


def _load(load: Load) -> list[Decimal]:
    return [getattr(load, name) for name in DIMENSIONS]


def _costs(costs: Costs) -> list[Decimal]:
    return [costs.total, *(getattr(costs, name) for name in COST_LABELS)]
