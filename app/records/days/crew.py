"""Who drives which vehicle on a date: whoever was chosen for that day, and else its usual driver."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from app.records.dataset import Dataset
from app.records.dated.rosters import Driver, DriverDay
from app.records.results.plan import Plan, Trip

Unit = tuple[str, int]  # one vehicle: its name and number


class Crew(NamedTuple):
    """All ``drivers``, and those ``chosen`` for one day's vehicles, with None for nobody."""

    drivers: Sequence[Driver] = ()
    chosen: Mapping[Unit, Driver | None] = {}

    def of(self, units: Iterable[Unit]) -> dict[Unit, Driver | None]:
        """The driver of each of these vehicles. Someone who is chosen for one does not also take their usual one.

        Those who drive any vehicle of a name take them in order, in use or not, so that none changes vehicle when
        another stays at home. Whoever is then left takes one that has nobody.
        """
        wanted, found = sorted(set(units)), dict(self.chosen)
        busy = {driver.name for driver in found.values() if driver}
        free = sorted((x for x in self.drivers if x.name not in busy), key=lambda x: x.vehicle_number is None)
        for driver in (x for x in free if x.vehicle):
            name = driver.vehicle or ""
            numbers = [driver.vehicle_number] if driver.vehicle_number else range(1, len(found) + 2)
            if unit := next(((name, n) for n in numbers if (name, n) not in found), None):
                found[unit] = driver
        busy |= {person.name for unit in wanted if (person := found.get(unit))}
        spare = [x for x in free if x.name not in busy and x.vehicle_number is None]
        for unit in (each for each in wanted if each not in found):
            found[unit] = next((x for x in spare if x.vehicle == unit[0]), None)
            spare = [x for x in spare if x is not found[unit]]
        return {unit: found[unit] for unit in wanted}


NO_CREW = Crew()


def crew_on(data: Dataset, date: dt.date | None) -> Crew:
    """The drivers, with the choices made for that date."""
    by_name = {driver.name: driver for driver in data[Driver]}
    return Crew(data[Driver], {row.unit: by_name.get(row.driver or "") for row in data[DriverDay] if row.date == date})


def trips_by_vehicle(plan: Plan) -> dict[Unit, tuple[Trip, ...]]:
    """Each vehicle that goes out, in the plan's order, with its trips."""
    found: dict[Unit, tuple[Trip, ...]] = {}
    for trip in plan.trips:
        found[trip.unit] = (*found.get(trip.unit, ()), trip)
    return found


def double_bookings(plan: Plan) -> list[str]:
    """A sentence for each two vehicles that one driver would have to drive at once."""
    days = [trips for trips in trips_by_vehicle(plan).values() if trips[0].driver_name]
    return [
        f"{one[0].driver_name} cannot drive both {one[0].vehicle_label} and {other[0].vehicle_label}, "
        "which are out at the same time."
        for one, other in combinations(days, 2)
        if one[0].driver_name == other[0].driver_name and _overlap(one, other)
    ]


def giving(data: Dataset, plan: Plan, unit: Unit, driver: str | None) -> list[DriverDay]:
    """The rows to save so that ``driver``, by name or None for nobody, has this vehicle on the plan's day.

    They leave any other vehicle that is out at the same time, which then has nobody. No one else changes vehicle.
    """
    assert plan.date
    days = trips_by_vehicle(plan)
    shown = {each: trips[0].driver_name for each, trips in days.items()}
    wanted = {
        each: None if name == driver and _overlap(days[each], days[unit]) else name for each, name in shown.items()
    } | {unit: driver}
    crew, people = crew_on(data, plan.date), {each.name: each for each in data[Driver]}
    fixed = {each: name for each, name in wanted.items() if each == unit or name != shown[each]}
    while True:
        chosen = {**crew.chosen, **{each: people.get(name or "") for each, name in fixed.items()}}
        now = crew._replace(chosen=chosen).of(days).items()
        if not (moved := [each for each, x in now if (x and x.name) != wanted[each] and each not in fixed]):
            break
        fixed |= {each: wanted[each] if wanted[each] in people else None for each in moved}
    rows = {row.unit: row for row in data[DriverDay] if row.date == plan.date}
    return [
        replace(rows.get(each) or DriverDay(date=plan.date, vehicle=each[0], vehicle_number=each[1]), driver=name)
        for each, name in fixed.items()
    ]


def _overlap(one: Sequence[Trip], other: Sequence[Trip]) -> bool:
    return any(a.departs < b.ends and b.departs < a.ends for a in one for b in other)
