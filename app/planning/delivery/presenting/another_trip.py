"""Finds out, by the checker, whether letting a vehicle make one more trip would get an order delivered."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from app.planning.delivery.portions import Item, call_of
from app.planning.delivery.routing_day import RoutingDay
from app.records import display
from app.records.results.stops import Unplanned
from solvers.routing.checker import CheckedRoute, Report, check_route
from solvers.routing.problem import Route

_MOST_CALLS = 20_000  # driven on paper in all


def with_cures(
    day: RoutingDay, report: Report, items: Sequence[Item], left: Sequence[Unplanned]
) -> Iterator[Unplanned]:
    """The entries of what is ``left`` out, which is these ``items``, with the cure where there is one."""
    spent = [route for route in report.routes if len(route.trips) == day.problem.vehicles[route.vehicle].max_trips]
    spent.sort(key=lambda route: route.trips[-1].ends)
    budget = _MOST_CALLS
    for item, each in zip(items, left, strict=True):
        for route in islice(spent, len(spent) if each.reason == "fleet_full" and budget > 0 else 0):
            budget -= sum(len(trip.calls) for trip in route.trips) + 10
            if _has_time(day, route, item):
                vehicle = day.vehicles[route.vehicle]
                trips = display.count(vehicle.max_trips, "trip")
                advice = f"{vehicle.name} may make only {trips}, and has time for another."
                each = replace(each, advice=f"{advice} Raise its “Most trips”.", another_trip=vehicle.name)
                break
        yield each


def _has_time(day: RoutingDay, route: CheckedRoute, item: Item) -> bool:
    trips, own = [[(call.visit, call.quantities) for call in trip.calls] for trip in route.trips], [call_of(item)]
    tried = (check_route(day.problem, Route.of(route.vehicle, each)) for each in ([*trips, own], [own, *trips]))
    return any(all(violation.rule == "trips" for violation in each.violations) for each in tried)
