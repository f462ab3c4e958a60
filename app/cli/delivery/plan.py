"""``kunang plan``: solves the vehicle routing problem of a day's orders, or of a VRPLIB or Solomon file."""

import argparse
import datetime as dt
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from app.cli import arguments as shared
from app.cli import outputs
from app.cli.delivery import papers, saved_plans, underway, week
from app.cli.delivery.compiling import compile_routing
from app.cli.delivery.plan_output import as_json, driven_as_json, driven_summary, summary
from app.cli.delivery.road_arguments import add_roads, roads_of
from app.files import write_whole
from app.planning.delivery.options import ALGORITHMS, Options
from app.planning.week.parcels import MOST_DAYS
from app.planning.workbench.comparing import against_driven
from app.records import display
from app.records.dataset import Dataset
from app.records.days.upkeep import PLAN
from app.records.delivery import Depot, Store
from app.records.faults import InputError
from app.records.results.plan import Plan
from app.sources import holds_tables, read_source

if TYPE_CHECKING:
    from app.planning.roads.road_service import Roads
    from app.storage.project import Project
    from solvers.roads.extract import Extract


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add SOURCE and the flags for the day, the search, the roads, today's routes and the outputs."""
    shared.add_source(parser, ", or a VRPLIB or Solomon file")
    parser.add_argument("--date", type=shared.date, metavar="D", help="needed if the orders have several dates")
    parser.add_argument("--days", type=shared.whole(1, MOST_DAYS), metavar="N", help="plan N days from --date together")
    parser.add_argument("--seconds", type=shared.amount, metavar="S", help="to search for (default: by the day's size)")
    parser.add_argument("--threads", type=shared.whole(1, 256), metavar="T", help="default: one for each core")
    shared.add_search(parser, ALGORITHMS)
    add_roads(parser)
    saved_plans.add_arguments(parser)
    underway.add_arguments(parser)
    outputs.add_arguments(parser)
    papers.add_arguments(parser)
    parser.add_argument("--gpx", type=Path, metavar="FILE", help="also write the routes as GPX")
    parser.add_argument("--geojson", type=Path, metavar="FILE", help="also write the routes as GeoJSON")
    today = parser.add_argument_group("the routes that are driven today")
    today.add_argument(
        "--routes", type=Path, metavar="FILE", help="a table of vehicle and store: price it, and compare"
    )
    today.add_argument(
        "--keep", choices=("order", "vehicles"), help="start from them, keeping the stops' order or only their vehicles"
    )
    published = parser.add_argument_group("published algorithms")
    published.add_argument("--population", type=shared.whole(1, 1000), metavar="N", help="the number of fireflies")
    published.add_argument("--gamma", type=shared.amount, metavar="G", help="the light absorption coefficient")
    published.add_argument("--generations", type=shared.whole(1, 10**9), metavar="N")
    files = parser.add_argument_group("VRPLIB and Solomon files")
    files.add_argument("--rounding", choices=("round", "dimacs", "exact"), default="round", help="default: round")
    files.add_argument("--solution", type=Path, metavar="FILE", help="write the routes as a .sol file")


def run(arguments: argparse.Namespace) -> None:
    """Check the flags, plan, write the files that were asked for, and print the plan. Raises InputError."""
    options = Options(**{name: getattr(arguments, name) for name in Options.__dataclass_fields__})
    for name in ("population", "gamma", "generations"):
        if getattr(options, name) is not None and getattr(ALGORITHMS[options.algorithm], name) is None:
            raise InputError(f"--{name} is not a setting of the algorithm {options.algorithm}.")
    if arguments.keep and (not arguments.routes or options.algorithm != Options().algorithm):
        raise InputError("--keep needs --routes, and the default algorithm.")
    outputs.check(
        arguments, arguments.solution, arguments.gpx, arguments.geojson, arguments.outdated, arguments.messages
    )
    underway.check(arguments)
    papers.check(arguments)
    if arguments.days:
        week.run(arguments, options)
        return
    if arguments.saved and (arguments.routes or arguments.solution):
        raise InputError("--saved gives the plan as it was saved, and takes neither --routes nor --solution.")
    changes: list[str] = []
    if arguments.saved:
        with saved_plans.project_of(arguments) as project:
            data = project.snapshot(days=())
            (plan, changes), driven = saved_plans.saved_plan(project, data, arguments.date), None
        is_printed = arguments.pdf or arguments.papers or arguments.outdated
        streets = _streets(arguments, data) if is_printed and plan.roads else None
    elif arguments.save or arguments.now is not None:
        with saved_plans.project_of(arguments) as project:
            plan, driven, streets = _plan_tables(arguments, options, project)
            if arguments.save:
                project.save_result(PLAN, str(plan.date), plan, keeps=True)
                outputs.say(f"Saved in {arguments.source} as the plan for {plan.date}.")
    elif holds_tables(arguments.source):
        plan, driven, streets = _plan_tables(arguments, options)
    else:
        plan, driven, streets = _plan_benchmark(arguments, options), None, None
    if changes:
        plan = replace(plan, warnings=(*plan.warnings, f"This plan is out of date: {display.some_of(changes, 3)}."))
    if arguments.pdf:
        from app.reports.plan import write_plan

        plan = replace(plan, warnings=plan.warnings + write_plan(plan, arguments.pdf, arguments.paper, streets))
    if arguments.excel:
        from app.exchange.exporter.plan_sheets import plan_sheets
        from app.exchange.exporter.writer import write

        write(plan_sheets(plan), arguments.excel)
    if arguments.gpx or arguments.geojson:
        from app.exchange.exporter.route_files import geojson, gpx

        for path, encode in ((arguments.gpx, gpx), (arguments.geojson, geojson)):
            if path:
                write_whole(path, encode(plan))
    dispatch = papers.Dispatch(arguments, [plan], streets)
    plan = replace(plan, warnings=(*plan.warnings, *dispatch.warnings))
    outputs.warn(plan.warnings)
    if arguments.json:
        outputs.print_json(
            as_json(plan)
            | {"changes": changes}
            | dispatch.json
            | ({"driven": driven_as_json(plan, driven)} if driven else {})
        )
    else:
        print(summary(plan), *([driven_summary(plan, driven)] if driven else []), sep="\n")
        if changes:
            print("Changed since this plan was made:", *changes, sep="\n  ")


def _streets(arguments: argparse.Namespace, data: Dataset) -> "Extract | None":
    with shared.cancel_on_interrupt() as cancel:
        return roads.extract if (roads := roads_of(arguments, data, cancel)) else None


def _plan_tables(
    arguments: argparse.Namespace, options: Options, project: "Project | None" = None
) -> "tuple[Plan, Plan | None, Extract | None]":
    """The plan, the routes driven today, and the streets. ``project`` is the SOURCE, if its saved plans count."""
    if arguments.solution:
        raise InputError("--solution is for VRPLIB and Solomon files. For tables, use --json or --pdf.")
    data, warnings = (
        (project.snapshot(days=()), ())
        if project
        else read_source(arguments.source, arguments.dates, arguments.decimal)
    )
    if (arguments.gpx or arguments.geojson) and all(each.latitude is None for each in (*data[Depot], *data[Store])):
        raise InputError("--gpx and --geojson need places with a latitude and a longitude.")
    from app.planning.delivery.planner import day_to_plan, plan_day

    date = day_to_plan(data, arguments.date)
    locked = saved_plans.plan_to_keep_from(project, data, date) if project else None
    if project and arguments.now is not None:
        locked, assumed = underway.at_present(saved_plans.saved_plan(project, data, date)[0], arguments)
        warnings = (*warnings, *assumed)
    if locked and arguments.keep:
        raise InputError("The saved plan has locks, which --keep would lose. Unlock it in the window first.")
    with shared.cancel_on_interrupt() as cancel:
        roads = roads_of(arguments, data, cancel)
        driven = _price_routes(arguments, data, date, roads) if arguments.routes else None
        saved = locked or (saved_plans.plan_to_replace(project, data, date) if project else None)
        if start := driven if arguments.keep else saved:
            from app.planning.workbench.revising import revise

            compile_routing()
            plan = revise(data, start, arguments.keep or "afresh", options, cancel, roads=roads)
        else:
            plan = plan_day(data, date, options, cancel, before_search=compile_routing, roads=roads)
    warnings = tuple(dict.fromkeys((*warnings, *plan.warnings, *(driven.warnings if driven else ()))))
    return against_driven(replace(plan, warnings=warnings), driven), driven, roads.extract if roads else None


def _price_routes(arguments: argparse.Namespace, data: Dataset, date: dt.date, roads: "Roads | None") -> Plan:
    from app.exchange.importer.driven_routes import read_routes
    from app.planning.workbench.bench import Bench
    from app.planning.workbench.driven import price_driven

    trips, warnings = read_routes(arguments.routes, data, date)
    driven = price_driven(Bench(data, date, roads), trips)
    return replace(driven, warnings=(*warnings, *driven.warnings))


def _plan_benchmark(arguments: argparse.Namespace, options: Options) -> Plan:
    if arguments.roads or arguments.gpx or arguments.geojson:
        raise InputError("--roads, --gpx and --geojson are for tables. A benchmark's places are not on the earth.")
    if arguments.routes:
        raise InputError("--routes is for tables, whose stores and vehicles have names.")
    from app.exchange.benchmark_files import read_benchmark, write_solution
    from app.planning.delivery.benchmark_day import benchmark_day
    from app.planning.delivery.planner import plan_routes

    benchmark = read_benchmark(arguments.source, arguments.rounding)
    compile_routing()
    with shared.cancel_on_interrupt() as cancel:
        plan, result = plan_routes(
            benchmark_day(benchmark.problem, benchmark.depots, benchmark.warnings), options, cancel
        )
    if arguments.solution:
        write_solution(arguments.solution, benchmark, result.routes, result.report.cost)
    return plan
