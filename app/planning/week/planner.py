"""Plans a period: days are chosen in the joint problem, then each day is planned by itself from those routes.

Only the days' own plans are compared, so the answer is never worse than sending each order on its first day.
"""

import datetime as dt
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

from app.planning.delivery.day import missing
from app.planning.delivery.options import Options
from app.planning.delivery.planner import DEFAULTS, explained, plan_day
from app.planning.week.joint import JointProblem, Outline, groups_of, routes_from
from app.planning.week.parcels import parcels_of, period, with_days, with_period
from app.planning.workbench.revising import revise
from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.day import orders_on
from app.records.faults import Fault, InputError
from app.records.results.plan import Plan
from app.records.results.week import Week
from solvers.routing import solve
from solvers.stopping import StoppingCriteria

if TYPE_CHECKING:
    from app.planning.roads.road_service import Roads

_FIRST_DAYS, _JOINT, _SECOND_JOINT, _DAYS = 0.15, 0.5, 0.15, 0.1  # shares of the time; each joint search has its days
_FEW = 40  # orders, up to which days are also exchanged one by one
_TRIAL_SECONDS = 0.03  # for a day of so few
_AFTER_A_MOVE_SECONDS = 0.7

Days = tuple[dt.date, ...]  # one for each parcel
Report = Callable[[str], None]


class Arrangement(NamedTuple):
    """The day of each parcel, and the ``week`` that comes of it."""

    days: Days
    week: Week


class WeekPlanner:
    """The ``parcels`` of ``count`` days from the ``first``. Raises InputError if something is missing.

    ``locked`` are saved plans whose locks are to hold. ``dates`` are the days that are not closed.
    """

    def __init__(
        self,
        data: Dataset,
        first: dt.date,
        count: int,
        options: Options = DEFAULTS,
        roads: "Roads | None" = None,
        locked: Mapping[dt.date, Plan] | None = None,
    ) -> None:
        if options.algorithm != DEFAULTS.algorithm:
            raise InputError(f"Only the algorithm {DEFAULTS.algorithm} plans several days together.")
        self._options, self._roads, self._locked = options, roads, locked or {}
        self.dates = period(data, first, count)
        self._data = with_period(data, self.dates)
        self.parcels = parcels_of(self._data, self.dates, self._locked)
        if not self.parcels:
            days = f"the {display.count(count, 'day')} from {display.day(first)}"
            raise InputError(Fault(f"There are no open orders in {days}.", Order.table))
        self._begun = {date for date, plan in self._locked.items() if _has_begun(plan)}
        self._first = tuple(parcel.days[0] for parcel in self.parcels)
        data = with_days(self._data, self.parcels, self._first)[0]
        for date in sorted(set(self._first)):
            if faults := missing(data, date):
                raise InputError([replace(each, message=f"{display.day(date)}: {each.message}") for each in faults])
        self._known: dict[tuple[dt.date, frozenset[int]], Plan] = {}

    def plan(self, cancel: threading.Event | None = None, report: Report = lambda _: None) -> Arrangement:
        """The best found. Setting ``cancel`` keeps the best so far, and ``report`` is told of each stage."""
        seconds = self._options.seconds
        seconds = min(max(len(self.parcels) / 30, 2.0), 24.0) if seconds is None else seconds
        deadline, is_free = time.perf_counter() + seconds, any(len(each.days) > 1 for each in self.parcels)
        report("Planning each order on its first day")
        first = self._plans(self._first, seconds * (_FIRST_DAYS if is_free else 1), cancel)
        best = self._first, first
        variants = [groups_of(self._data, self.parcels, consolidate=each) for each in (True, False) if is_free]
        is_exact = all(len(each) == len({x.store for x in self.parcels}) for each in variants)
        is_small = len(self.parcels) <= _FEW
        share, turns = seconds / (3 if is_small and not is_exact else 1), 0
        for groups in variants:
            # Consolidating can crowd a busy day with the orders of quiet ones, and then gains nothing.
            is_wanted = is_small or _leaves_out(best[1]) or best[0] == self._first
            if _is_set(cancel) or (turns and (is_exact or not is_wanted)):
                break
            report("Choosing the days")
            joint = JointProblem(self._data, self.dates, self.parcels, groups, self._roads)
            stop = StoppingCriteria(
                seconds=share * (_SECOND_JOINT if turns and not is_small else _JOINT), cancel=cancel
            )
            with explained(self._options):
                found = solve(joint.problem, stop=stop, seed=self._options.seed, threads=self._options.threads)
            days, routes = joint.choice(found.routes)
            report("Planning each day")
            best = min(best, (days, self._plans(days, share * _DAYS, cancel, routes)), key=self._rank)
            turns += 1
        if turns == 1 and not _is_set(cancel):  # the time of a second turn is still there
            best = best[0], self._plans(best[0], share * (_SECOND_JOINT + _DAYS), cancel, _outlines(best[1]))
        if is_small and not is_exact:
            best = self._descended(best, lambda: time.perf_counter() > deadline or _is_set(cancel))
        return Arrangement(best[0], Week(best[1], first))

    def moved(self, arranged: Arrangement, parcels: Sequence[int], date: dt.date) -> Arrangement:
        """With some parcels, by index, on another of their days. The days that this touches go on from their routes."""
        days = tuple(date if at in parcels else day for at, day in enumerate(arranged.days))
        routes = _outlines(arranged.week.plans)
        touched = {date, *(arranged.days[at] for at in parcels)}
        seconds = _AFTER_A_MOVE_SECONDS * len(touched)
        return Arrangement(days, replace(arranged.week, plans=self._plans(days, seconds, None, routes, touched)))

    def changed_lines(self, days: Days, saved: Days | None = None) -> list[Order]:
        """Those to save for the parcels to go on these ``days``, if they have been ``saved`` on those meanwhile."""
        if saved is None:
            return with_days(self._data, self.parcels, days)[1]
        moves = zip(self.parcels, days, saved, strict=True)
        return [line for parcel, day, before in moves if day != before for line in parcel.on(day)]

    def _plans(
        self,
        days: Days,
        seconds: float,
        cancel: threading.Event | None,
        routes: Mapping[dt.date, Outline] | None = None,
        only: set[dt.date] | None = None,
    ) -> tuple[Plan, ...]:
        """The time is shared by size. With ``only``, other days are searched only if they have no plan yet.

        A day on which trips have left keeps a plan, even if none of its orders is open.
        """
        data, sizes, plans = with_days(self._data, self.parcels, days)[0], Counter(days), []
        whole = sum(size for date, size in sizes.items() if not only or date in only) or 1
        for date in sorted(sizes.keys() | self._begun):
            key = date, frozenset(at for at, day in enumerate(days) if day == date)
            known = self._known.get(key)
            if not known or not (known.search.proven_optimal or only is not None):
                own = 0 if _is_set(cancel) else seconds * sizes[date] / whole
                plan = self._plan(data, date, replace(self._options, seconds=own), (routes or {}).get(date))
                self._known[key] = min(known or plan, plan, key=lambda each: _rank([each], data))
            plans.append(self._known[key])
        return tuple(plans)

    def _plan(self, data: Dataset, date: dt.date, options: Options, outline: Outline | None) -> Plan:
        if date in self._locked:
            return revise(data, self._locked[date], "afresh", options, roads=self._roads)
        return plan_day(
            data, date, options, roads=self._roads, start=partial(routes_from, outline) if outline else None
        )

    def _descended(
        self, best: tuple[Days, tuple[Plan, ...]], is_over: Callable[[], bool]
    ) -> tuple[Days, tuple[Plan, ...]]:
        """First-improvement local search on the days, with every move judged by the days' own plans."""
        while True:
            for days in self._neighbours(best[0]):
                if is_over():
                    return best
                rival = days, self._plans(days, _TRIAL_SECONDS, None, only=set())
                if self._rank(rival) < self._rank(best):
                    best = rival
                    break
            else:
                return best

    def _neighbours(self, days: Days) -> Iterator[Days]:
        """One order to another day; all that a store gets on a day; and two orders in each other's place."""
        free = [at for at, parcel in enumerate(self.parcels) if len(parcel.days) > 1]
        stops = dict.fromkeys((self.parcels[at].store, days[at]) for at in free)
        together = ([at for at in free if (self.parcels[at].store, days[at]) == stop] for stop in stops)
        moves = [
            dict.fromkeys(own, date)
            for own in (*([at] for at in free), *(own for own in together if len(own) > 1))
            for date in self.dates
        ]
        for move in (*moves, *({one: days[two], two: days[one]} for one, two in combinations(free, 2))):
            if all(date != days[at] and date in self.parcels[at].days for at, date in move.items()):
                yield tuple(move.get(at, day) for at, day in enumerate(days))

    def _rank(self, arranged: tuple[Days, tuple[Plan, ...]]) -> tuple[object, ...]:
        return _rank(arranged[1], with_days(self._data, self.parcels, arranged[0])[0])


def _rank(plans: Sequence[Plan], data: Dataset) -> tuple[object, ...]:
    """Less is better: the priorities of the lines left out, the highest first; unhappiness if that is the aim; cost."""
    left: list[int] = []
    for plan in (plan for plan in plans if plan.unplanned):
        urgency: dict[str, int] = {}
        for line in orders_on(data, plan.date):
            urgency[line.store] = max(line.priority, urgency.get(line.store, line.priority))
        left += (urgency[each.store] for each in plan.unplanned for _ in each.goods)
    scores = (stop.satisfaction for plan in plans if plan.objective == "satisfaction" for stop in plan.stops)
    unhappiness = round(sum(1 - score for score in scores if score is not None), 6)
    return sorted(left, reverse=True), unhappiness, sum(plan.costs.total for plan in plans)


def _leaves_out(plans: Sequence[Plan]) -> bool:
    return any(each.reason == "fleet_full" for plan in plans for each in plan.unplanned)


def _has_begun(plan: Plan) -> bool:
    return any(stop.gone for _, stops in plan.carriers for stop in stops)


def _is_set(cancel: threading.Event | None) -> bool:
    return bool(cancel and cancel.is_set())


def _outlines(plans: Sequence[Plan]) -> dict[dt.date, Outline]:
    return {plan.date: _outline(plan) for plan in plans if plan.date}


def _outline(plan: Plan) -> Outline:
    runs: dict[tuple[str, int], list[list[str]]] = {}
    for trip in plan.trips:
        runs.setdefault(trip.unit, []).append([stop.store for stop in trip.stops])
    return [(vehicle, trips) for (vehicle, _), trips in runs.items()]
