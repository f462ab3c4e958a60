"""A day's first plan, to show while the engine is compiled. It calls no kernel of the routing."""

import datetime as dt
import threading
import time
from typing import TYPE_CHECKING

from app.planning.delivery.planner import day_to_plan
from app.planning.delivery.presenting.plan_builder import Presenter
from app.planning.delivery.presplit import greedy_parts
from app.planning.delivery.routing_day import routing_day
from app.records.dataset import Dataset
from app.records.days.basis import basis_of
from app.records.results.plan import FIRST_PLAN, Plan, Search
from solvers.routing.checker import Report, check
from solvers.routing.first_plan import insert_all
from solvers.routing.problem import Problem

if TYPE_CHECKING:
    from app.planning.roads.road_service import Roads

_MOST_SECONDS = 10  # a larger day waits for the engine
_SECONDS_TO_VARY = 0.5


def first_plan(
    data: Dataset, date: dt.date | None, cancel: threading.Event | None = None, roads: "Roads | None" = None
) -> Plan | None:
    """A plan that breaks no limit, or None if ``cancel`` is set or the day is too large. Arguments as for plan_day."""
    date = day_to_plan(data, date)
    data = data.with_orders([date])
    day, started = routing_day(data, date, False, roads), time.perf_counter()
    if not (report := first_report(day.problem, cancel)):
        return None
    search = Search(algorithm=FIRST_PLAN, seed=0, seconds=time.perf_counter() - started, stopped_by="converged")
    plan = Presenter(day).plan(report, search)
    return (day.survey.with_courses(plan) if day.survey else plan).resting_on(basis_of(data, date))


def first_report(problem: Problem, cancel: threading.Event | None = None) -> Report | None:
    """The checker's figures for the best of a few valid first plans. Stops that no vehicle holds are divided."""
    started, reports = time.perf_counter(), list[Report]()
    parts = greedy_parts(problem) if problem.split != "never" else [[] for _ in problem.visits]
    calls = [(visit, part) for visit, own in enumerate(parts) for part in own or (None,)]

    def give_up() -> bool:
        is_late = time.perf_counter() - started > (_SECONDS_TO_VARY if reports else _MOST_SECONDS)
        return is_late or bool(cancel and cancel.is_set())

    def rank(report: Report) -> tuple[list[int], float, float]:
        left_out = sorted((problem.visits[visit].priority for visit in report.unplanned), reverse=True)
        return left_out, -report.satisfaction * (problem.objective == "satisfaction"), report.cost + report.preferences

    for favoured in (None, *range(len(problem.vehicles))):
        if (routes := insert_all(problem, calls, give_up, favoured)) is None:
            break
        if not (report := check(problem, routes)).violations:
            reports.append(report)
    return min(reports, key=rank, default=None)
