"""Which papers of a day have been given out, and whose no longer agree with the plan."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from app.records.dataset import Dataset
from app.records.days.crew import Unit, trips_by_vehicle
from app.records.delivery import Depot, Vehicle
from app.records.display import some_of
from app.records.faults import InputError
from app.records.papers.drops import digest, drops_of, keys_of
from app.records.papers.links import positions_of
from app.records.quantities import spelt
from app.records.results.plan import Plan, Trip
from app.records.results.stops import Stop

ISSUED = "papers given out"  # the kind of saved result, named by its date

_MINUTES_UNNOTICED = 5


@dataclass(frozen=True, slots=True)
class Papers:
    """What one vehicle's papers say: digests of its ``stops`` with their goods and of their ``details``, and ``times``.

    ``vehicle`` is its row's key and its number, and ``who`` names it with its ``driver``.
    """

    vehicle: tuple[str, int]
    who: str
    driver: str | None
    stops: str
    details: str
    times: tuple[int, ...]

    def difference(self, now: "Papers") -> str:
        """The weightiest way in which the papers would differ ``now``; blank if they would not."""
        if self.stops != now.stops:
            return "other stops or goods"
        if self.driver != now.driver:
            return "another driver"
        if self.details != now.details:
            return "other notes, addresses or cash"
        shifts = (abs(old - new) for old, new in zip(self.times, now.times, strict=False))
        return "other times" if len(self.times) != len(now.times) or max(shifts) > _MINUTES_UNNOTICED else ""


@dataclass(frozen=True, slots=True)
class Issued:
    """The ``papers`` that are out. ``passed_over`` are vehicles that got none the first time, and so want none."""

    papers: tuple[Papers, ...] = ()
    passed_over: tuple[tuple[str, int], ...] = ()


class Stale(NamedTuple):
    """Papers that need seeing to: ``who`` has them, and ``why``. ``unit`` is None if the vehicle no longer goes out."""

    unit: Unit | None
    who: str
    why: str


def who(trip: Trip) -> str:
    """Its vehicle, with the driver if it has one: "Van 2 (South driver)"."""
    return f"{trip.vehicle_label} ({trip.driver_name})" if trip.driver_name else trip.vehicle_label


def papers_of(plan: Plan) -> dict[Unit, Papers]:
    """What each vehicle's papers would say now."""
    keys, positions, codes = keys_of(plan), positions_of(plan), defaultdict[Unit, list[object]](list)
    for drop in drops_of(plan):
        codes[drop.trip.unit].append((drop.trip.number, drop.stop, drop.code))

    def details(stop: Stop) -> object:
        texts = stop.address, stop.notes, stop.contact, stop.phone, sorted(stop.order_notes)
        return texts, positions.get(stop.store), spelt(stop.amount_due)

    return {
        unit: Papers(
            (keys.of(Vehicle, unit[0]), unit[1]),
            who(trips[0]),
            trips[0].driver_name,
            digest(codes[unit], [keys.of(Depot, name) for x in trips for name in (x.depot, x.ends_at or "")]),
            digest([details(stop) for trip in trips for stop in trip.stops]),
            tuple(
                round(time)
                for trip in trips
                for time in (trip.departs, *(x.arrives for x in trip.stops), *(x.starts for x in trip.breaks))
            ),
        )
        for unit, trips in trips_by_vehicle(plan).items()
    }


def issued_for(data: Dataset, plan: Plan) -> Issued | None:
    """What the project has noted for the plan's day, or None if no papers have been given out."""
    with suppress(InputError):  # a note that cannot be read is replaced by the next
        return data.history.peek(ISSUED, str(plan.date), Issued) if data.history else None
    return None


def stale_papers(plan: Plan, issued: Issued | None) -> list[Stale]:
    """Whose papers differ from the plan, who has been added to it, and who has been taken off it."""
    if not issued:
        return []
    out, found = {each.vehicle: each for each in issued.papers}, []
    for unit, now in papers_of(plan).items():
        old = out.pop(now.vehicle, None)
        if why := old.difference(now) if old else "" if now.vehicle in issued.passed_over else "none yet":
            found.append(Stale(unit, now.who, why))
    return found + [Stale(None, each.who, "no longer goes out, so take them back") for each in out.values()]


def outdated_sentence(stale: Sequence[Stale], most: int) -> str:
    """Names the first few, each with its reason."""
    names = some_of([f"{each.who}: {each.why}" for each in stale], most, "; ")
    return f"Papers that were given out are outdated. {names}."


def after_issuing(plan: Plan, issued: Issued | None, units: Collection[Unit], *, takes_back: bool) -> Issued:
    """Once these vehicles have their papers. With ``takes_back``, those of vehicles with no trip are forgotten."""
    now = papers_of(plan)
    going = {each.vehicle for each in now.values()}
    kept = {x.vehicle: x for x in (issued.papers if issued else ()) if x.vehicle in going or not takes_back}
    kept |= {now[unit].vehicle: now[unit] for unit in units}
    passed_over = set(issued.passed_over) if issued else going
    return Issued(tuple(kept.values()), tuple(sorted(passed_over - kept.keys())))
