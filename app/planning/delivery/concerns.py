"""What looks wrong with a plan that breaks no limit, to be seen before its papers go out."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from statistics import median, median_low
from typing import NamedTuple

from app.planning.delivery.day_warnings import unmeasured
from app.records import display
from app.records.dataset import Dataset
from app.records.days.basis import names_of
from app.records.days.crew import crew_on, double_bookings, trips_by_vehicle
from app.records.days.day import closed_days, orders_on
from app.records.delivery import Product, Store, Vehicle
from app.records.faults import InputError
from app.records.loads import DIMENSIONS
from app.records.papers.drops import Keys
from app.records.results.plan import Plan

ACCEPTED = "accepted concerns"  # the kind and the name of the saved result

_LONG_DAY = 10 * 60  # minutes
_FAR_KM, _FAR_TIMES = 20, 5  # a far stop is past both: so many km, and so many times the usual distance
_MOST_NAMED = 5
_MOST_ACCEPTED = 5000
_MEASURES = {"volume_m3": "volume", "weight_kg": "weight", "units": "units"}


class Concern(NamedTuple):
    """A sentence, and the ``keys`` of what it is about, by which it is known on another day."""

    text: str
    keys: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Accepted:
    """The ``keys`` of what the user has seen and printed all the same, the latest last."""

    keys: tuple[str, ...] = ()

    def with_all(self, concerns: list[Concern]) -> "Accepted":
        """With these too. The oldest are forgotten."""
        keys = dict.fromkeys((*self.keys, *(key for each in concerns for key in each.keys)))
        return Accepted(tuple(keys)[-_MOST_ACCEPTED:])


def accepted_in(data: Dataset) -> Accepted:
    """What the project has noted."""
    with suppress(InputError):  # a note that cannot be read is replaced by the next
        return (data.history and data.history.peek(ACCEPTED, ACCEPTED, Accepted)) or Accepted()
    return Accepted()


def concerns_of(plan: Plan, data: Dataset, accepted: Accepted | None = None) -> list[Concern]:
    """One for each kind of fault, without what is ``accepted``. A day that is over or closed has none."""
    if not plan.date or plan.is_past or plan.date in closed_days(data):
        return []
    known = set(accepted.keys if accepted else ())
    found = [Concern(text, (key,)) for text in double_bookings(plan) if (key := f"{plan.date} {text}") not in known]
    for sentence, subjects in _faults(plan, data, Keys(names_of(data))):
        if new := {key: name for key, name in subjects.items() if key not in known}:
            names = display.some_of([display.clipped(name, 60) for name in new.values()], _MOST_NAMED)
            found.append(Concern(sentence.format(names=names), tuple(new)))
    return found


def _faults(plan: Plan, data: Dataset, keys: Keys) -> Iterator[tuple[str, Mapping[str, str]]]:
    """Each sentence, with the names for its blank by their keys."""
    assert plan.date
    carried = {goods.product for stop in plan.stops for goods in stop.goods}
    for measure, products in unmeasured(data, plan.date).items():
        lacking = {f"{measure} {keys.of(Product, name)}": name for name in products if name in carried}
        yield f"These goods have no {_MEASURES[measure]}, so a vehicle may be overloaded: {{names}}.", lacking
    limited = {x.store for trip in plan.trips if _has_limit(trip.capacity) for x in trip.stops}
    bare = (x for x in orders_on(data, plan.date) if not x.product and not _has_limit(x) and x.store in limited)
    sentence = "These stores have an order with no product and no load, which counts as nothing: {names}."
    yield sentence, {f"load {keys.of(Store, x.store)}": x.store for x in bare}
    far = {f"far {keys.of(Store, x)} {round(km, -1)}": f"{x} ({display.number(km, 0)} km)" for x, km in _far(plan)}
    yield "These stops are far from the rest, so check their positions: {names}.", far
    own_limit, days = {each.name for each in data[Vehicle] if each.max_hours}, trips_by_vehicle(plan)
    long = {
        f"long {keys.of(Vehicle, name)} {minutes // 60:.0f}": f"{own[0].vehicle_label} ({display.duration(minutes)})"
        for (name, _), own in days.items()
        if (minutes := own[-1].ends - own[0].departs) > _LONG_DAY and name not in own_limit
    }
    yield "These vehicles have a very long day, and no limit on their hours: {names}.", long
    chosen = crew_on(data, plan.date).chosen
    idle = {
        f"driver {plan.date} {x}": trips[0].vehicle_label for x, trips in days.items() if chosen.get(x, True) is None
    }
    yield "These vehicles have no driver for the day: {names}.", idle
    untimed = {x.name for x in data[Store] if x.service_minutes is None and data.settings.service_minutes is None}
    if hasty := [*dict.fromkeys(x.store for x in plan.stops if x.store in untimed and x.leaves <= x.starts)]:
        sentence = "No time is allowed to unload at {names}, so the times are too early. Enter it under Settings."
        yield sentence, {"unloading": hasty[0] if len(hasty) == 1 else display.count(len(hasty), "store")}


def _has_limit(load: object) -> bool:
    return any(getattr(load, name) is not None for name in DIMENSIONS)


def _far(plan: Plan) -> Iterator[tuple[str, float]]:
    """Outliers among each depot's stores, by their km from the coordinate-wise median. One near the depot is none."""
    spots, stores = {x.name: (x.x, x.y) for x in plan.points}, defaultdict[str, dict[str, None]](dict)
    for trip in plan.trips:
        stores[trip.depot] |= dict.fromkeys(stop.store for stop in trip.stops if stop.store in spots)
    for depot, own in stores.items():
        if len(own) >= 3:
            middle = [median(spots[name][axis] for name in own) for axis in (0, 1)]
            kms = {name: math.dist(spots[name], middle) for name in own}
            limit, home = max(_FAR_KM, _FAR_TIMES * median_low(kms.values())), spots.get(depot, middle)
            yield from ((x, km) for x, km in kms.items() if km > limit and math.dist(spots[x], home) > _FAR_KM)
