"""``kunang plan --days``: several days planned together."""

import argparse
import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from app.cli import arguments as shared
from app.cli import outputs
from app.cli.delivery import papers, saved_plans
from app.cli.delivery.compiling import compile_routing
from app.cli.delivery.plan_output import as_json, summary
from app.cli.delivery.road_arguments import roads_of
from app.planning.delivery.day import days_to_plan
from app.planning.delivery.options import Options
from app.planning.week.parcels import period
from app.records import display
from app.records.dataset import Dataset
from app.records.days.day import orders_on
from app.records.days.upkeep import PLAN
from app.records.faults import InputError
from app.records.results.week import Week
from app.sources import holds_tables, read_source

if TYPE_CHECKING:
    from app.storage.project import Project
    from solvers.roads.extract import Extract

_OF_ONE_DAY = ("saved", "now", "routes", "solution", "gpx", "geojson")
_MOST_DATES_READ = 31


def run(arguments: argparse.Namespace, options: Options) -> None:
    """Plan, save if that is asked for, write the files, and print the plans. Raises InputError."""
    for flag in _OF_ONE_DAY:
        if (value := getattr(arguments, flag)) is not None and value is not False:  # --now 00:00 is 0
            raise InputError(f"--{flag} is for one day, and does not go with --days.")
    if not holds_tables(arguments.source):
        raise InputError("--days is for tables. A benchmark file has one day.")
    if arguments.save:
        with saved_plans.project_of(arguments) as project:
            week, dates, streets = _plan(arguments, options, project.snapshot(days=()), project)
        outputs.say(f"Saved in {arguments.source} as the plans of {display.count(len(week.plans), 'day')}.")
        warnings: tuple[str, ...] = ()
    else:
        data, warnings = read_source(arguments.source, arguments.dates, arguments.decimal)
        week, dates, streets = _plan(arguments, options, data)
    if arguments.pdf:
        from app.reports.plan import write_plans

        warnings += write_plans(week.plans, arguments.pdf, arguments.paper, streets)
    if arguments.excel:
        from app.exchange.exporter.plan_sheets import plan_sheets
        from app.exchange.exporter.writer import write

        sheets = ((plan.date, sheet) for plan in week.plans for sheet in plan_sheets(plan))
        write([sheet._replace(title=f"{date} {sheet.title}") for date, sheet in sheets], arguments.excel)
    dispatch = papers.Dispatch(arguments, week.plans, streets, dates)
    warnings += tuple(dispatch.warnings)
    warnings = tuple(dict.fromkeys((*warnings, *(each for plan in week.plans for each in plan.warnings))))
    outputs.warn(warnings)
    if arguments.json:
        outputs.print_json(_as_json(week) | dispatch.json | {"warnings": warnings})
    else:
        print(*map(summary, week.plans), _summary(week), sep="\n\n")


def _plan(
    arguments: argparse.Namespace, options: Options, data: Dataset, project: "Project | None" = None
) -> "tuple[Week, Sequence[dt.date], Extract | None]":
    from app.planning.week.planner import WeekPlanner

    first = arguments.date or _first_date(data)
    dates = period(data, first, arguments.days) if project else []
    locked = {day: plan for day in dates if project and (plan := saved_plans.plan_to_keep_from(project, data, day))}
    with shared.cancel_on_interrupt() as cancel:
        roads = roads_of(arguments, data, cancel)
        planner = WeekPlanner(data, first, arguments.days, options, roads, locked)
        compile_routing()
        days, week = planner.plan(cancel)
    if project:
        from app.storage.edits import ResultEdit, edit_of

        plans, saved, lines = {x.date: x for x in week.plans}, project.result_names(PLAN), planner.changed_lines(days)
        results = (ResultEdit(PLAN, str(x), None, plans.get(x), True) for x in dates if x in plans or str(x) in saved)
        project.apply(replace(edit_of(data.with_orders(of=lines), lines), results=tuple(results)))
    return week, planner.dates, roads.extract if roads else None


def _first_date(data: Dataset) -> dt.date:
    """The first with open orders. A long history has no obvious one."""
    dates = days_to_plan(data, dt.date.today())
    if len(dates) > _MOST_DATES_READ or not (first := next((x for x in dates if orders_on(data, x)), None)):
        raise InputError("Choose the first of the days with --date.")
    return first


def _as_json(week: Week) -> dict[str, Any]:
    return {
        "total_cost": week.total_cost,
        "first_day_cost": week.first_day_cost,
        "saving": week.saving,
        "days": [as_json(plan) for plan in week.plans],
    }


def _summary(week: Week) -> str:
    currency = week.plans[0].currency
    total, plain = (display.money(cost, currency) for cost in (week.total_cost, week.first_day_cost))
    more = f", and leave {display.count(week.more_served, 'more line')} unplanned" * (week.more_served > 0)
    return f"These days cost {total} in all. Each order on its first day would cost {plain}{more}."
