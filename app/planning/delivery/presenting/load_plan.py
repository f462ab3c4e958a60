"""The load plan of a trip: next-fit filling of compartments and cabins with cold goods, by temperature class.

A store's goods may be divided between two spaces. Volumes come in m³ and leave in litres.
"""

from collections.abc import Sequence
from decimal import Decimal
from itertools import count

from app.planning.delivery.routing_day import RoutingDay
from app.records.results.plan import Hold
from solvers.routing.checker import cabins_needed
from solvers.routing.problem import Visit


def holds_of(day: RoutingDay, vehicle: int, visits: Sequence[Visit]) -> tuple[Hold, ...]:
    """Each class fills its compartment, then cabin after cabin, in the order of delivery.

    ``vehicle`` indexes the day's types of vehicle, and ``visits`` are one trip's, in order. Empty cabins come last.
    """
    problem, kind = day.problem, day.problem.vehicles[vehicle]
    if not day.classes:
        return ()
    totals = [sum(visit.cold[each] for visit in visits) for each in range(len(day.classes))]
    cabin_litres, numbers = _litres(kind.cabin_volume), count(1)
    holds = []
    for each, cabins in enumerate(cabins_needed(problem, kind, totals)):
        waiting = [(day.places[visit.place], _litres(visit.cold[each])) for visit in visits if visit.cold[each]]
        rooms = [("Compartment", _litres(kind.compartments[each]))] if kind.compartments[each] else []
        rooms += [(f"Cabin {next(numbers)}", cabin_litres) for _ in range(int(min(cabins, kind.cabins)))]
        holds += [
            Hold(label=label, temperature_class=day.classes[each], capacity_litres=room, contents=_take(waiting, room))
            for label, room in rooms
        ]
    empty = range(next(numbers), kind.cabins + 1)
    holds += [
        Hold(label=f"Cabin {n}", temperature_class=None, capacity_litres=cabin_litres, contents=()) for n in empty
    ]
    return tuple(holds)


def _take(waiting: list[tuple[str, Decimal]], room: Decimal) -> tuple[tuple[str, Decimal], ...]:
    taken = []
    while waiting and room:
        store, litres = waiting.pop(0)
        if litres > room:
            waiting.insert(0, (store, litres - room))
        taken.append((store, min(litres, room)))
        room -= min(litres, room)
    return tuple(taken)


def _litres(volume_m3: Decimal | int) -> Decimal:
    return Decimal(volume_m3) * 1000
