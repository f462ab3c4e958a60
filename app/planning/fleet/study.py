"""Fleet sizing by enumeration: every day of a period is planned with every fleet, as a dynamic farm of tasks.

Only a few days are held at a time, so a year needs no more memory for its routing problems than a week does.
"""

import datetime as dt
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

from app.planning.delivery.options import Options
from app.planning.fleet.answer_cache import AnswerCache
from app.planning.fleet.demand import demand_of
from app.planning.fleet.fleets import Counts, Range, candidates_of
from app.planning.fleet.runs import Answer
from app.planning.fleet.study_day import StudyDay
from app.planning.fleet.workers import WorkerLost, Workers
from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.dated.rosters import OpeningHours
from app.records.delivery import Depot, Distance, Product, Store, Vehicle
from app.records.faults import Fault, InputError
from app.records.results.fleet import FleetResult, FleetStudy

if TYPE_CHECKING:
    from app.planning.roads.road_service import Roads

_POLL_SECONDS = 0.02
_AHEAD = 2  # runs in hand for each worker, so that none waits for its next
_DAYS_HELD = 4  # for each worker, at most: days that are alike wait for the same runs
_MOST_LOSSES = 3  # of one run
_MOST_WARNINGS = 10
_NO_PREFERENCES: dict[str, Any] = dict.fromkeys(("change_cost", "split_cost", "balance_allowance"))


class StudyProgress(NamedTuple):
    """Of the ``total`` pairs of a day and a fleet, so many are ``done``, after so many ``runs``.

    ``workers`` is how many there are, or None before any is needed.
    """

    done: int
    total: int
    runs: int
    workers: int | None

    def __str__(self) -> str:
        figures = f"{display.exact(self.done)} of {display.count(self.total, 'plan')}"
        if self.workers == 0:
            return f"{figures}. Waiting for a worker to join the cluster"
        return f"{figures}, on {display.count(self.workers, 'worker')}" if self.workers else figures


class Study:
    """The orders of ``data`` from ``first`` to ``last``, for every fleet in the ``ranges`` and for today's.

    Each run searches for ``seconds``, by default as ``plan`` would, from the ``seed``. Raises InputError.
    """

    def __init__(
        self,
        data: Dataset,
        first: dt.date,
        last: dt.date,
        ranges: Sequence[Range],
        seconds: float | None = None,
        seed: int = 1,
    ) -> None:
        self._candidates = candidates_of(data, ranges)
        self._demand, self._period = demand_of(data, first, last), (first, last)
        if not data[Depot]:
            raise InputError(Fault("There is no depot. Add the place that your vehicles start from.", Depot.table))
        if not data[Vehicle]:
            raise InputError(Fault("There are no vehicles. Add at least one.", Vehicle.table))
        if not self._demand.lines:
            raise InputError(Fault(f"There are no orders from {display.day(first)} to {display.day(last)}.", "orders"))
        self._fleets = list(dict.fromkeys((*self._candidates.fleets, self._candidates.today)))
        self._options = Options(seconds=seconds, seed=seed, threads=1)
        settings = replace(data.settings, objective="cost", **_NO_PREFERENCES)
        self._has_preferences = data.settings.objective != "cost" or any(
            getattr(data.settings, name) for name in _NO_PREFERENCES
        )
        lasting = Dataset({kind: data[kind] for kind in (Depot, Store, Product, Distance, OpeningHours)}, settings)
        self._data = lasting.with_rows(Vehicle, self._candidates.vehicles)

    def run(
        self,
        start_workers: Callable[[], Workers],
        roads: "Roads | None" = None,
        cancel: threading.Event | None = None,
        on_progress: Callable[[StudyProgress], None] = lambda _: None,
    ) -> FleetStudy | None:
        """Give the result, or None if ``cancel`` is set first. Either way, the next study reuses the answers.

        ``start_workers`` is called when the first run is needed. Legs are measured here, on the ``roads``, and go to
        the workers with each run. ``on_progress`` is called when there is news. Raises InputError.
        """
        cache, cancel = AnswerCache(), cancel or threading.Event()
        days = (
            StudyDay(self._data.with_rows(Order, lines), date, self._fleets, self._options, roads, cache)
            for date, lines in self._demand.lines.items()
        )
        farm, told = _Farm(days, cache, start_workers), None
        total = len(self._fleets) * len(self._demand.lines)
        try:
            while not farm.is_finished:
                if cancel.is_set():
                    return None
                if not farm.step():
                    cancel.wait(_POLL_SECONDS)
                done = sum(len(self._fleets) - day.unanswered() for day in farm.days)
                progress = StudyProgress(done + len(self._fleets) * len(farm.best), total, farm.runs, farm.size)
                if progress != told:
                    on_progress(told := progress)
        finally:
            farm.close()
        return self._result(farm, cache.failure)

    def _result(self, farm: "_Farm", failure: str) -> FleetStudy:
        vehicles, tried, fleets, today = self._candidates
        names, days = [each.name for each in vehicles], dict(sorted(farm.best.items()))
        results = {}
        for at, fleet in enumerate(self._fleets):
            owning = sum(count * (x.owning_cost or 0) for x, count in zip(vehicles, fleet, strict=True))
            results[fleet] = FleetResult(
                counts={name: fleet[names.index(name)] for name in tried},
                running_cost=sum((own[at].cost for own in days.values()), Decimal(0)),
                owning_cost=Decimal(owning * len(days)),
                unplanned_stops=sum(own[at].unplanned for own in days.values()),
                short_dates=tuple(date for date, own in days.items() if own[at].unplanned),
                is_today=fleet == today,
            )
        largest = len(fleets) - 1
        warnings = [*self._cautions(), *self._demand.warnings, *filter(None, [failure])]
        obstacles = {text: date for date, own in reversed(days.items()) for text in own[largest].obstacles}
        warnings += _first_of(
            [f"Even the largest fleet leaves out, on {display.day(date)}, {text}" for text, date in obstacles.items()]
        )
        return FleetStudy(
            first=self._period[0],
            last=self._period[1],
            days=len(days),
            stops=farm.stops,
            currency=self._data.settings.currency,
            fleets=tuple(sorted((results[fleet] for fleet in fleets), key=lambda each: each.rank)),
            today=results[today],
            others={name: count for name, count in zip(names, today, strict=True) if count and name not in tried},
            runs=farm.runs,
            warnings=(*warnings, *_first_of(list(farm.warnings))),
        )

    def _cautions(self) -> Iterator[str]:
        varied = (x for at, x in enumerate(self._candidates.vehicles) if len({f[at] for f in self._fleets}) > 1)
        if free := [each.name for each in varied if each.owning_cost is None]:
            names = display.some_of(free, _MOST_WARNINGS)
            yield f"No cost to own (owning_cost) is given for {names}, so one that stands idle counts as free."
        if self._has_preferences:
            yield "Days are planned for the least cost: satisfaction, balance and other preferences are set aside."


def _first_of(warnings: list[str]) -> list[str]:
    more = len(warnings) - _MOST_WARNINGS
    return [*warnings[:_MOST_WARNINGS], f"There are {more} more warnings like these."] if more > 1 else warnings


class _Farm:
    """Keeps the workers supplied with the runs that are due, and takes up another day when there are too few."""

    def __init__(self, days: Iterator[StudyDay], cache: AnswerCache, start_workers: Callable[[], Workers]) -> None:
        self._coming, self._cache, self._start_workers = days, cache, start_workers
        self._workers: Workers | None = None
        self._running: dict[tuple[str, Counts], Any] = {}  # days that are alike have one key, and share their runs
        self._losses = Counter[tuple[str, Counts]]()
        self._has_more = True
        self.days: list[StudyDay] = []
        self.best: dict[dt.date, list[Answer]] = {}
        self.warnings: dict[str, None] = {}
        self.size: int | None = None
        self.runs = self.stops = 0

    @property
    def is_finished(self) -> bool:
        return not (self._has_more or self.days)

    def step(self) -> bool:
        """Do what can be done without waiting, and say whether there may be more of that."""
        self._collect()
        for finished in [day for day in self.days if not day.unanswered()]:
            self.days.remove(finished)
            self.best[finished.date] = finished.best()
        for key, run in (each for day in self.days for each in day.due()):
            if not self._has_room():
                break
            if (key, run.counts) not in self._running:
                self._workers = self._workers or self._start_workers()
                self._running[key, run.counts] = self._workers.submit(run)
        if not (self._has_more and self._has_room() and len(self.days) < _DAYS_HELD * (self.size or 1)):
            return False
        if day := next(self._coming, None):
            self.days.append(day)
            self.stops += day.stops
            self.warnings |= dict.fromkeys(day.warnings)
        self._has_more = day is not None
        return True

    def close(self) -> None:
        if self._workers:
            self._workers.close()

    def _has_room(self) -> bool:
        return len(self._running) < _AHEAD * (self.size or 1)

    def _collect(self) -> None:
        if not self._workers:
            return
        self.size = self._workers.count()
        for name in [name for name, future in self._running.items() if future.done()]:
            try:
                self._cache.add(name[0], self._workers.result(self._running.pop(name)))
                self.runs += 1
            except WorkerLost as error:
                self._losses[name] += 1
                if self._losses[name] >= _MOST_LOSSES:
                    raise InputError(
                        "Workers keep ending in the middle of a run, perhaps for want of memory. "
                        "The answers so far are kept: start the study again with fewer workers."
                    ) from error
