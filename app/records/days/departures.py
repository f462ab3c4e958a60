"""Notes in a plan what has left, the time now, and how far a vehicle got before it broke down.

Times are minutes from the midnight that starts the plan's date, and trips are given by their index in it.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import count

from app.records.columns import MINUTES_A_DAY
from app.records.days.day import night_of
from app.records.delivery import Depot, Vehicle
from app.records.results.basis import Facts
from app.records.results.plan import Plan, Trip
from app.records.results.stops import Handover

HANDED = -1  # the ``gone`` of a stop that the courier has had

_HAIR_MINUTES = 0.02  # a trip that was planned to leave now has not left


def minute_of(plan: Plan, clock: float) -> float:
    """A time of day. It is on the next morning if the plan is still under way then.

    So it is if a night shift is still on then, or that morning has come, and it is the nearer to the time last known.
    """
    later = clock + MINUTES_A_DAY
    known = min((trip.departs for trip in plan.trips), default=0.0) if plan.now is None else plan.now
    is_night = later - known < known - clock and (known >= MINUTES_A_DAY or later <= _end_of_night(plan))
    return later if is_night or any(trip.ends >= later for trip in plan.trips) else clock


def left_by(plan: Plan, now: float) -> set[int]:
    """The trips that were to leave before then, and those that are known to have, unless the time is being put back."""
    is_put_back = plan.now is not None and now < plan.now
    trips = enumerate(plan.trips)
    return {at for at, trip in trips if trip.departs < now - _HAIR_MINUTES or (trip.has_left and not is_put_back)}


def with_left(plan: Plan, trips: Collection[int], now: float | None) -> Plan:
    """Just these ``trips`` have left, with the earlier ones of their vehicles, and no other leaves before ``now``.

    If it takes a departure back, price the plan again: that trip's goods then follow the orders.
    """
    last = {trip.unit: trip.number for at, trip in enumerate(plan.trips) if at in trips}
    serials = count(1)
    marked = tuple(_marked(trip, serials if trip.number <= last.get(trip.unit, 0) else None) for trip in plan.trips)
    return plan if (marked, now) == (plan.trips, plan.now) else replace(plan, trips=marked, now=now)


def with_handed(stop: Handover, is_gone: bool) -> Handover:
    """The courier has had it, which locks it there; or has not after all."""
    return stop if is_gone == bool(stop.gone) else replace(stop, gone=HANDED * is_gone, locked=is_gone)


def made_by(trip: Trip, now: float) -> set[int]:
    """The stops, by index, that were to be done by then."""
    return {at for at, stop in enumerate(trip.stops) if stop.leaves <= now}


def with_breakdown(plan: Plan, trip: int, made: Collection[int], now: float | None) -> Plan:
    """The vehicle of that ``trip`` is out of service, having ``made`` these of its stops and all its earlier trips.

    Its other stops are in the plan nowhere, so price it again. Other vehicles' trips have left by ``now``.
    """
    broken = plan.trips[trip]
    vehicle, stops = broken.unit, tuple(broken.stops[at] for at in sorted(made))
    left = {at for at, each in enumerate(plan.trips) if each.has_left} if now is None else left_by(plan, now)
    kept: list[tuple[Trip, bool]] = []
    for at, each in enumerate(plan.trips):
        if each.unit != vehicle:
            kept.append((each, at in left))
        elif each.number < broken.number:
            kept.append((each, True))
        elif at == trip and stops:
            kept.append((replace(each, stops=stops, courses=(), ends=max(stops[-1].leaves, now or 0)), True))
    cut = replace(
        plan,
        baseline_cost=None,
        trips=tuple(each for each, _ in kept),
        broken_down=tuple(sorted({*plan.broken_down, vehicle})),
    )
    return with_left(cut, {at for at, (_, has_left) in enumerate(kept) if has_left}, plan.now if now is None else now)


def _end_of_night(plan: Plan) -> float:
    """When the last night shift of the fleet that the plan was made for ends; 0 if it has none."""

    def clock(facts: Facts, name: str) -> float | None:
        hours, _, rest = facts.get(name, "").partition(":")
        return 60.0 * int(hours) + int(rest[:2]) if rest else None

    rows, ends = plan.basis.rows if plan.basis else {}, [0.0]
    for own in rows.get(Vehicle.table, {}).values():
        home = rows[Depot.table].get(own.get("depot", ""), {})
        vehicle = Vehicle(name="", shift_start=clock(own, "shift_start"), shift_end=clock(own, "shift_end"))
        if night := night_of(vehicle, Depot(name="", opens=clock(home, "opens"), closes=clock(home, "closes"))):
            ends.append(night.ends)
    return max(ends)


def _marked(trip: Trip, serials: Iterator[int] | None) -> Trip:
    if not (serials or trip.has_left):
        return trip
    return replace(trip, stops=tuple(replace(stop, gone=next(serials) if serials else 0) for stop in trip.stops))
