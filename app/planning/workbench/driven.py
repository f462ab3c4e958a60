"""Evaluates the incumbent routes, those that are driven today, with the checker that prices every plan."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import replace

from app.planning.delivery.portions import Item, Portion, visit_in, whole_of
from app.planning.delivery.presplit import greedy_parts
from app.planning.workbench.bench import Bench
from app.planning.workbench.draft import Draft, Run
from app.records import display
from app.records.faults import Fault, InputError
from app.records.results.plan import BY_HAND, DrivenTrip, Plan
from solvers.routing.parts import left_of

_MOST_NAMED = 5


def price_driven(bench: Bench, trips: Sequence[DrivenTrip]) -> Plan:
    """The plan that these trips make on the bench's day, with any limits that it breaks.

    A store with no order that day is passed by. One whose order no vehicle holds gets a part at each call, and one
    on no route goes by courier if it can. Raises InputError if a store has more calls than deliveries,
    or if no store has an order.
    """
    waiting: dict[str, deque[Item]] = defaultdict(deque)
    for item in _deliveries(bench):
        waiting[bench.day.consignments[visit_in(item)].store.name].append(item)
    runs: dict[tuple[int, int], list[tuple[Item, ...]]] = defaultdict(list)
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
    left = [item for own in waiting.values() for item in own]
    draft = Draft(
        runs=tuple(Run(*key, tuple(own)) for key, own in runs.items()),
        handed=frozenset(each for each in left if isinstance(each, int) and bench.courier_cost(each) is not None),
        loose=frozenset(each for each in left if isinstance(each, Portion)),
    )
    plan = bench.plan_of(draft, BY_HAND)
    if passed:
        names = ", ".join(passed[:_MOST_NAMED]) + (", …" if len(passed) > _MOST_NAMED else "")
        note = f"The routes pass by {display.count(len(passed), 'store')} with no order that day: {names}"
        plan = replace(plan, warnings=(*plan.warnings, note))
    return plan


def _deliveries(bench: Bench) -> Iterator[Item]:
    problem = bench.day.problem
    for visit, parts in enumerate(greedy_parts(problem)):
        given = [*parts, *filter(any, [left_of(problem.visits[visit], parts)])]
        whole = whole_of(problem.visits[visit])
        yield from (Portion(visit, each, whole, n) for n, each in enumerate(given, 1)) if len(given) > 1 else [visit]
