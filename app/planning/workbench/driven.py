"""Evaluates the incumbent routes, those that are driven today, with the checker that prices every plan."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import replace

from app.planning.workbench.bench import Bench
from app.planning.workbench.draft import Draft, Run
from app.records import display
from app.records.faults import Fault, InputError
from app.records.results.plan import BY_HAND, DrivenTrip, Plan

_MOST_NAMED = 5


def price_driven(bench: Bench, trips: Sequence[DrivenTrip]) -> Plan:
    """The plan that these trips make on the bench's day, with any limits that it breaks.

    A store with no order that day is passed by. One whose order is split gets a part at each call. Raises InputError if
    a store has more calls than deliveries, or if no store has an order.
    """
    waiting: dict[str, deque[int]] = defaultdict(deque)
    for visit, consignment in enumerate(bench.day.consignments):
        waiting[consignment.store.name].append(visit)
    runs: dict[tuple[int, int], list[tuple[int, ...]]] = defaultdict(list)
    passed, faults = [], []
    for trip in trips:
        visits = []
        for store, place in zip(trip.stores, trip.places, strict=True):
            if store not in waiting:
                passed.append(store)
            elif waiting[store]:
                visits.append(waiting[store].popleft())
            else:
                faults.append(replace(place, message="This store is called at more often than it has deliveries."))
        if visits:
            runs[bench.types[trip.vehicle], trip.number].append(tuple(visits))
    if faults or not runs:
        raise InputError(faults or Fault("No store on these routes has an order on this day."))
    plan = bench.plan_of(Draft(tuple(Run(*key, tuple(own)) for key, own in runs.items())), BY_HAND)
    if passed:
        names = ", ".join(passed[:_MOST_NAMED]) + (", …" if len(passed) > _MOST_NAMED else "")
        note = f"The routes pass by {display.count(len(passed), 'store')} with no order that day: {names}"
        plan = replace(plan, warnings=(*plan.warnings, note))
    return plan
