"""A day under way (dynamic vehicle routing): what has left is frozen, and the rest is released no earlier than now.

Each stop of a trip that has left is a visit of its own, with that trip's goods, in a time window of one instant. What
the orders have beyond those goods makes the day's other visits.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Self

from app.planning.delivery.consignments import Consignment, Line, consignments_of, refuse_too_many
from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.deliveries import Carried, deliveries_on
from app.records.delivery import Store, Vehicle
from app.records.loads import ZERO
from app.records.results.plan import Plan, Trip
from app.records.results.stops import Stop, goods_key
from solvers.routing.problem import Problem, Visit

_MOST_NAMED = 5
_TIMES = ("arrives", "starts", "leaves", "earliest", "latest", "opens", "closes", "hours")


@dataclass(frozen=True, eq=False)
class Underway:
    """What a ``plan`` says has left. Two are equal if they make the same day."""

    plan: Plan

    @classmethod
    def of(cls, plan: Plan | None) -> Self | None:
        """None if nothing has left and no time is given."""
        if not plan:
            return None
        left, handed = tuple(x for x in plan.trips if x.has_left), tuple(x for x in plan.by_courier if x.gone)
        return cls(replace(plan, trips=left, by_courier=handed)) if left or handed or plan.now is not None else None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Underway) and self._facts == other._facts

    def __hash__(self) -> int:
        return hash(self._facts)

    @cached_property
    def _facts(self) -> Hashable:
        stops = tuple((n, stop.store, stop.goods, stop.starts) for n, (_, stop) in self._stops.items())
        return self.plan.now, stops, self.plan.by_courier

    @cached_property
    def _stops(self) -> dict[int, tuple[Trip, Stop]]:
        return {stop.gone: (trip, stop) for trip in self.plan.trips for stop in trip.stops}

    def consignments(self, data: Dataset, date: dt.date) -> tuple[list[Consignment], list[str]]:
        """Those that have left and those still to go, by store; and warnings of goods that left but are not ordered."""
        stores, vehicles = {store.name: store for store in data[Store]}, {each.name for each in data[Vehicle]}
        trips = tuple(trip for trip in self.plan.trips if trip.vehicle in vehicles)
        carried = [each for order in deliveries_on(data, date, replace(self.plan, trips=trips)) for each in order.lines]
        rests: dict[str, list[Order]] = defaultdict(list)
        aboard = [goods for trip in trips for stop in trip.stops for goods in stop.goods]
        unpaid = {x.line for x in aboard if x.is_continued} - {x.line for x in aboard if not x.is_continued}
        for each in carried:
            if each.line.status == "open" and (not each.shares or each.on_board < each.line.quantity):
                rests[each.line.store].append(_rest(each, has_cash=each.line.id in unpaid))
        begun = {each.line.id for each in carried if each.shares} - unpaid - {None}
        parted = {stop.store for trip in trips for stop in trip.stops if stop.part}
        found = [
            replace(
                each, lines=tuple(_continued(line, begun) for line in each.lines), is_rest=each.store.name in parted
            )
            for own in consignments_of(data, date, rests.values())
            for each in own
        ]
        found += (
            Consignment(stores[stop.store], tuple(map(Line, stop.goods)), stop.part, stop.window, stop.gone)
            for trip in trips
            for stop in trip.stops
            if stop.store in stores
        )
        refuse_too_many(len(found))
        return sorted(found, key=lambda each: each.store.name), list(_not_ordered(trips, carried))

    def frozen(self, problem: Problem, consignments: Sequence[Consignment]) -> Problem:
        """The day's ``problem`` as it is now."""
        visits = zip(problem.visits, consignments, strict=True)
        return replace(problem, visits=tuple(self._visit(visit, each.gone) for visit, each in visits))

    def as_it_left(self, trip: Trip) -> Trip:
        """A trip of a plan for this day, with the times that it had if it has left. It then breaks no limit."""
        if not trip.has_left:
            return trip
        before = self._stops[trip.stops[0].gone][0]
        stops = (replace(x, **{name: getattr(self._stops[x.gone][1], name) for name in _TIMES}) for x in trip.stops)
        breaks = tuple(each for each in before.breaks if each.starts <= before.ends)
        return replace(trip, stops=tuple(stops), departs=before.departs, ends=before.ends, breaks=breaks, violations=())

    def _visit(self, visit: Visit, gone: int) -> Visit:
        if not gone:
            now = self.plan.now or 0.0
            return replace(visit, hours=tuple(replace(each, ready=max(each.ready, now)) for each in visit.hours))
        trip, stop = self._stops[gone]
        hours = (
            replace(each, opens=stop.starts, closes=stop.starts, closed=(), ready=trip.departs) for each in visit.hours
        )
        return replace(
            visit, hours=tuple(hours), service=stop.leaves - stop.starts, allowed=None, courier=None, lines=()
        )


def _rest(each: Carried, *, has_cash: bool) -> Order:
    """A line's cash is collected with its first part. The rest ``has_cash`` if only later parts have left."""
    line, cash = each.line, each.line.amount_due if has_cash else None
    return line.changed(quantity=line.quantity - each.on_board, amount_due=cash) if each.shares else line


def _continued(line: Line, begun: set[int | None]) -> Line:
    return line._replace(goods=replace(line.goods, is_continued=True)) if line.goods.line in begun else line


def _not_ordered(trips: Sequence[Trip], carried: Sequence[Carried]) -> Iterator[str]:
    for trip in trips:
        ordered: dict[Hashable, Decimal] = defaultdict(Decimal)
        for each in carried:
            ordered[goods_key(each.line.store, each.line)] += each.shares.get(trip.label, ZERO)
        stores: dict[str, None] = {}
        for stop in trip.stops:
            for goods in stop.goods:
                ordered[goods_key(stop.store, goods)] -= goods.quantity
                if ordered[goods_key(stop.store, goods)] < 0:
                    stores[stop.store] = None
        if stores:
            names = display.some_of(list(stores), _MOST_NAMED)
            yield f"{trip.label} has left with goods that are no longer ordered, for {names}. Tell its driver."
