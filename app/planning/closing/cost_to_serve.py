"""Cost to serve: a trip's cost allocated to its stores in proportion, half by distance from the depot, half by load."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from app.records.loads import DIMENSIONS, ZERO
from app.records.money import apportioned
from app.records.results.account import StoreDay
from app.records.results.plan import Plan, Point, Trip

DAYS = 30  # closed ones, the latest


@dataclass(frozen=True, slots=True)
class Outline:
    """A saved Account, cut to what is needed here."""

    currency: str | None
    stores: tuple[StoreDay, ...]


class StoreCost(NamedTuple):
    """A ``store``, by its id, over some closed days: those ``days`` that it was served on, and the sums of StoreDay."""

    store: int
    days: int
    cost: Decimal
    orders: int
    failed: int


def costs_by_store(plan: Plan) -> dict[str, Decimal]:
    """By name, in hundredths. They add up to the plan's cost. A courier's price is its store's alone."""
    points = {point.name: point for point in plan.points}
    costs: dict[str, Decimal] = defaultdict(Decimal)
    for trip in plan.trips:
        halves = zip(_shares(_distances(trip, points)), _shares(_loads(trip)), strict=True)
        amounts = [trip.costs.total * (far + heavy) / 2 for far, heavy in halves]
        for stop, amount in zip(trip.stops, apportioned(amounts, None, trip.costs.total), strict=True):
            costs[stop.store] += amount
    for each in plan.by_courier:
        costs[each.store] += each.cost
    return costs


def latest_costs(
    days: Iterable[dt.date], read: Callable[[dt.date], Outline | None], currency: str | None
) -> tuple[int, list[StoreCost]]:
    """How many of the last closed ``days`` were in this ``currency``, and each store's sums, dearest a day first."""
    accounts = [each for each in map(read, sorted(days)[-DAYS:]) if each and each.currency in (currency, None)]
    own: dict[int, list[StoreDay]] = defaultdict(list)
    for each in (store for account in accounts for store in account.stores):
        own[each.store].append(each)
    costs = []
    for store, served in own.items():
        _, amounts, orders, failed = zip(*served, strict=True)
        costs.append(StoreCost(store, len(served), sum(amounts, ZERO), sum(orders), sum(failed)))
    return len(accounts), sorted(costs, key=lambda each: -each.cost / each.days)


def _distances(trip: Trip, points: dict[str, Point]) -> list[Decimal]:
    if not all(name in points for name in trip.places):
        return [ZERO] * len(trip.stops)
    depot, stores = points[trip.depot], (points[stop.store] for stop in trip.stops)
    return [Decimal(math.dist((depot.x, depot.y), (store.x, store.y))) for store in stores]


def _loads(trip: Trip) -> list[Decimal]:
    """In the dimension that fills the vehicle most, or with no limit the first that the goods have."""
    loads = [stop.load + stop.collected for stop in trip.stops]

    def tightness(name: str) -> tuple[Decimal, bool]:
        total, limit = sum((getattr(load, name) for load in loads), ZERO), getattr(trip.capacity, name)
        return total / limit if limit else ZERO, bool(total)

    tightest = max(DIMENSIONS, key=tightness)
    return [getattr(load, tightest) for load in loads]


def _shares(weights: Sequence[Decimal]) -> list[Decimal]:
    total = sum(weights, ZERO)
    return [weight / total if total else Decimal(1) / len(weights) for weight in weights]
