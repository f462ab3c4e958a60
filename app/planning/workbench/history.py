"""Weekly aggregates of the saved plans, Monday to Sunday. Importing this loads no solver."""

import datetime as dt
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from statistics import fmean
from typing import NamedTuple

from app.records.loads import ZERO
from app.records.results.plan import Costs

WEEKS = 6


@dataclass(frozen=True, slots=True)
class _Stop:
    pass


@dataclass(frozen=True, slots=True)
class _Trip:
    stops: tuple[_Stop, ...]
    km: float
    fill: float | None
    costs: Costs


@dataclass(frozen=True, slots=True)
class _Handover:
    cost: Decimal


@dataclass(frozen=True, slots=True)
class Outline:
    """The ``currency`` and ``trips`` of a saved Plan, cut to what is needed here. Its goods and roads are skipped."""

    currency: str | None
    trips: tuple[_Trip, ...]
    by_courier: tuple[_Handover, ...] = ()


class Week(NamedTuple):
    """The ``stops``, ``cost`` and ``km`` of the plans in one ``currency`` in the week from ``monday``.

    ``days`` is the number of those plans. ``fill`` is a share, where 1 is full.
    """

    monday: dt.date
    currency: str | None
    days: int
    stops: int
    cost: Decimal
    km: float
    fill: float | None  # the mean of its trips


def last_weeks(days: Iterable[dt.date], read: Callable[[dt.date], Outline | None]) -> list[Week]:
    """The latest weeks that have plans, the newest first. A week in which the currency changed has two rows.

    ``days`` are the dates with a saved plan, and ``read`` loads one. No week is begun once there are ``WEEKS`` rows.
    """
    weeks: list[Week] = []
    for monday, own in groupby(sorted(days, reverse=True), key=_monday):
        if len(weeks) >= WEEKS:
            break
        plans = [plan for plan in map(read, own) if plan and (plan.trips or plan.by_courier)]
        for currency in dict.fromkeys(plan.currency for plan in plans):
            alike = [plan for plan in plans if plan.currency == currency]
            trips = [trip for plan in alike for trip in plan.trips]
            fills = [trip.fill for trip in trips if trip.fill is not None]
            handed = [each.cost for plan in alike for each in plan.by_courier]
            stops = sum(len(trip.stops) for trip in trips) + len(handed)
            cost = sum((*(trip.costs.total for trip in trips), *handed), ZERO)
            km = sum(trip.km for trip in trips)
            weeks.append(Week(monday, currency, len(alike), stops, cost, km, fmean(fills) if fills else None))
    return weeks


def _monday(day: dt.date) -> dt.date:
    return day - dt.timedelta(day.weekday())
