"""The diff of two plans: stops added, removed, reassigned and resequenced, and the cost. It loads no solver."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from decimal import Decimal

from app.records import display
from app.records.results.plan import COURIER, Plan
from app.records.results.stops import StopKey


def changes(before: Plan, after: Plan) -> str:
    """What became of the stops and the cost, in a sentence."""
    old, new = _drivers(before), _drivers(after)
    in_both = {key[:2] for key in old} & {key[:2] for key in new}
    redivided = {key for key in old.keys() ^ new.keys() if key[:2] in in_both}
    old, new = ({key: own[key] for key in own if key not in redivided} for own in (old, new))
    stayed = {stop for stop in old if old[stop] == new.get(stop)}
    orders = [_orders(drivers, stayed) for drivers in (old, new)]
    counts = (
        (len(new.keys() - old.keys()), "stop", "added"),
        (len(old.keys() - new.keys()), "stop", "taken off"),
        (len(old.keys() & new.keys()) - len(stayed), "stop", "moved to another vehicle"),
        (len({key[:2] for key in redivided}), "order", "divided anew"),
        (
            sum(order != orders[1][driver] for driver, order in orders[0].items()),
            "vehicle",
            "with stops in a new order",
        ),
    )
    parts = [f"{display.count(number, noun)} {what}" for number, noun, what in counts if number]
    more = after.costs.total - before.costs.total
    cost = f"{display.money(abs(more), after.currency)} {'more' if more > 0 else 'less'}" if more else "the same cost"
    return f"{', '.join(parts) or 'No stop moved'}; {cost}."


def serve_the_same(first: Plan, second: Plan) -> bool:
    """Whether two plans have the same inputs and serve the same stops, so that their difference in cost is a saving."""
    return first.fingerprint == second.fingerprint and _served(first) == _served(second)


def against_driven(plan: Plan, driven: Plan | None) -> Plan:
    """The plan with the cost of the routes that are driven today, if those deliver the same."""
    cost = driven.costs.total if driven and serve_the_same(plan, driven) else None
    return plan if cost == plan.driven_cost else replace(plan, driven_cost=cost)


_Driver = tuple[str, int]


def _drivers(plan: Plan) -> dict[StopKey, _Driver]:
    driven = {s.key: trip.unit for trip in plan.trips for s in trip.stops}
    return driven | {each.key: (COURIER, 0) for each in plan.by_courier}


def _served(plan: Plan) -> dict[Hashable, Decimal]:
    """The quantity of each product at each stop, however it is divided."""
    served: dict[Hashable, Decimal] = defaultdict(Decimal)
    for stop in (*plan.stops, *plan.by_courier):
        for goods in stop.goods:
            served[stop.key[:2], goods.product, goods.kind] += goods.quantity
    return served


def _orders(drivers: dict[StopKey, _Driver], stops: set[StopKey]) -> dict[_Driver, list[StopKey]]:
    """For each vehicle, the order in which it calls at these stops."""
    orders: dict[_Driver, list[StopKey]] = {}
    for stop, driver in drivers.items():
        if stop in stops:
            orders.setdefault(driver, []).append(stop)
    return orders
