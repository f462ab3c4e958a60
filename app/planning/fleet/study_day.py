"""One day of a study: which fleets need a run, and which have their answer from another's, by dominance.

A fleet's run is skipped if a fleet that contains it was planned under the same rules, and that plan used only vehicles
which the smaller has too. The plan is then one of the smaller fleet's, and all of that fleet's plans were open to the
search that found it. The reverse does not hold: a fleet with an idle vehicle may still gain from two more.
"""

import datetime as dt
import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from app.planning.delivery.options import Options
from app.planning.delivery.routing_day import RoutingDay, routing_day
from app.planning.fleet.answer_cache import AnswerCache
from app.planning.fleet.fleets import Counts
from app.planning.fleet.runs import Answer, Run, edition
from app.records.dataset import Dataset
from app.records.days.basis import basis_of
from app.records.delivery import Vehicle
from solvers.routing import Problem

if TYPE_CHECKING:
    from app.planning.roads.road_service import Roads


class _Variant(NamedTuple):
    """The day with some kinds of vehicle. Those decide which stops may be split, and how early the day starts."""

    day: RoutingDay
    key: str


class StudyDay:
    """``data`` has the vehicles in the order of their names, and only the orders of this ``date``.

    Each of the ``fleets`` is planned with the ``options`` and on the ``roads``. Answers are read from the ``cache``.
    """

    def __init__(
        self,
        data: Dataset,
        date: dt.date,
        fleets: Sequence[Counts],
        options: Options,
        roads: "Roads | None",
        cache: AnswerCache,
    ) -> None:
        self.date, self._fleets, self._options, self._cache = date, fleets, options, cache
        self._counts = np.array(fleets)
        kinds = [tuple(map(bool, fleet)) for fleet in fleets]
        distinct = list(dict.fromkeys(kinds))
        self._variants = [_variant(data, date, each, options, roads) for each in distinct]
        self._variant_of = np.array([distinct.index(each) for each in kinds])
        problems = [each.day.problem for each in self._variants]
        self._stands_for = [np.array([_has_rules_of(x, y) for y in problems])[self._variant_of] for x in problems]
        # At [a, b]: fleet a contains fleet b, and its run might answer for it.
        self._may_answer = np.array(
            [self._stands_for[at] & (self._counts <= x).all(1) for at, x in zip(self._variant_of, fleets, strict=True)]
        )
        np.fill_diagonal(self._may_answer, False)
        self._is_open = np.ones(len(fleets), bool)
        self._read = [0] * len(self._variants)
        self.stops = len(problems[0].visits)
        self.warnings = [warning for each in self._variants for warning in each.day.warnings]

    def unanswered(self) -> int:
        """How many fleets have no answer yet, once the cache's new answers are taken in."""
        for at, variant in enumerate(self._variants):
            answers = self._cache[variant.key]
            for each in answers[self._read[at] :]:
                is_between = ((self._counts >= each.used) & (self._counts <= each.fleet)).all(1)
                self._is_open &= ~(is_between & self._stands_for[at])
            self._read[at] = len(answers)
        return int(self._is_open.sum())

    def due(self) -> Iterator[tuple[str, Run]]:
        """The runs, with their keys, of the fleets that have no answer and can no longer get one from another's."""
        self.unanswered()
        for at in np.flatnonzero(self._is_open & ~self._may_answer[self._is_open].any(0)).tolist():
            day, key = self._variants[self._variant_of[at]]
            yield key, Run(day, self._fleets[at], self._options, edition())

    def best(self) -> list[Answer]:
        """For each fleet, the best of all plans that it has the vehicles for. So more vehicles never do worse."""
        answers = [each for variant in self._variants for each in self._cache[variant.key]]
        answers.sort(key=lambda each: (each.unplanned, each.cost, [-count for count in each.fleet]))
        used = np.array([each.used for each in answers])
        return [answers[int((used <= fleet).all(1).argmax())] for fleet in self._fleets]


def _variant(data: Dataset, date: dt.date, kinds: Sequence[bool], options: Options, roads: "Roads | None") -> _Variant:
    vehicles = [replace(each, count=int(has), archived=False) for each, has in zip(data[Vehicle], kinds, strict=True)]
    data = data.with_rows(Vehicle, vehicles)
    day, basis = routing_day(data, date, roads=roads), basis_of(data, date)
    names = sorted((table, sorted(own.items())) for table, own in basis.names.items())
    digest = hashlib.sha256(repr((edition(), options, basis.fingerprint, names)).encode())
    for network in day.survey.networks if day.survey else ():  # a map can change under the same name
        digest.update(network.km.tobytes() + network.minutes.tobytes())
    return _Variant(replace(day, survey=None), digest.hexdigest())


def _has_rules_of(larger: Problem, smaller: Problem) -> bool:
    """Whether each vehicle of the ``smaller`` may start as early in both, and the same stops may be split."""
    pairs = zip(larger.vehicles, smaller.vehicles, strict=True)
    starts_alike = all(one.count and one.starts == other.starts for one, other in pairs if other.count)
    return starts_alike and all(a.lines == b.lines for a, b in zip(larger.visits, smaller.visits, strict=True))
