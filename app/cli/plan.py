"""``kunang plan``."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from app.cli import arguments as shared
from app.cli.plan_output import as_json, summary
from app.cli.road_arguments import add_roads, roads_of
from app.cli.workbooks import add_excel, check_outputs
from app.planning import warm_up
from app.planning.options import ALGORITHMS, Options
from app.records.delivery import Depot, Store
from app.records.faults import InputError
from app.records.plan import Plan
from app.sources import holds_tables, read_source

if TYPE_CHECKING:
    from solvers.roads.extract import Extract


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_source(parser, ", or a VRPLIB or Solomon file")
    parser.add_argument("--date", type=shared.date, metavar="D", help="needed if the orders have several dates")
    parser.add_argument("--seconds", type=shared.amount, metavar="S", help="to search for (default: by the day's size)")
    parser.add_argument("--threads", type=shared.whole(1, 256), metavar="T", help="default: one for each core")
    shared.add_search(parser, ALGORITHMS)
    add_roads(parser)
    shared.add_output(parser)
    add_excel(parser)
    parser.add_argument("--gpx", type=Path, metavar="FILE", help="also write the routes as GPX")
    parser.add_argument("--geojson", type=Path, metavar="FILE", help="also write the routes as GeoJSON")
    published = parser.add_argument_group("published algorithms")
    published.add_argument("--population", type=shared.whole(1, 1000), metavar="N", help="the number of fireflies")
    published.add_argument("--gamma", type=shared.amount, metavar="G", help="the light absorption coefficient")
    published.add_argument("--generations", type=shared.whole(1, 10**9), metavar="N")
    files = parser.add_argument_group("VRPLIB and Solomon files")
    files.add_argument("--rounding", choices=("round", "dimacs", "exact"), default="round", help="default: round")
    files.add_argument("--solution", type=Path, metavar="FILE", help="write the routes as a .sol file")


def run(arguments: argparse.Namespace) -> None:
    options = Options(**{name: getattr(arguments, name) for name in Options.__dataclass_fields__})
    for name in ("population", "gamma", "generations"):
        if getattr(options, name) is not None and getattr(ALGORITHMS[options.algorithm], name) is None:
            raise InputError(f"--{name} is not a setting of the algorithm {options.algorithm}.")
    check_outputs(arguments)
    shared.check_targets(arguments.source, arguments.solution, arguments.gpx, arguments.geojson)
    if holds_tables(arguments.source):
        plan, streets = _plan_tables(arguments, options)
    else:
        plan, streets = _plan_benchmark(arguments, options), None
    if arguments.pdf:
        from app.reports.plan import write_plan

        plan = replace(plan, warnings=plan.warnings + write_plan(plan, arguments.pdf, arguments.paper, streets))
    if arguments.excel:
        from app.exchange.plan_pages import plan_pages
        from app.exchange.writing import write

        write(plan_pages(plan), arguments.excel)
    if arguments.gpx or arguments.geojson:
        from app.exchange.route_files import geojson, gpx, write_routes

        for path, encode in ((arguments.gpx, gpx), (arguments.geojson, geojson)):
            if path:
                write_routes(path, encode(plan))
    shared.warn(plan.warnings)
    if arguments.json:
        shared.print_json(as_json(plan))
    else:
        print(summary(plan))


def _plan_tables(arguments: argparse.Namespace, options: Options) -> "tuple[Plan, Extract | None]":
    if arguments.solution:
        raise InputError("--solution is for VRPLIB and Solomon files. For tables, use --json or --pdf.")
    data, warnings = read_source(arguments.source, arguments.dates, arguments.decimal)
    if (arguments.gpx or arguments.geojson) and all(each.latitude is None for each in (*data[Depot], *data[Store])):
        raise InputError("--gpx and --geojson need places with a latitude and a longitude.")
    from app.planning.delivery import plan_day

    with shared.cancel_on_interrupt() as cancel:
        roads = roads_of(arguments, data, cancel)
        plan = plan_day(data, arguments.date, options, cancel, before_search=_compile, roads=roads)
    return replace(plan, warnings=warnings + plan.warnings), roads.extract if roads else None


def _plan_benchmark(arguments: argparse.Namespace, options: Options) -> Plan:
    if arguments.roads or arguments.gpx or arguments.geojson:
        raise InputError("--roads, --gpx and --geojson are for tables. A benchmark's places are not on the earth.")
    from app.exchange.benchmark_files import read_benchmark, write_solution
    from app.planning.benchmark_day import benchmark_day
    from app.planning.delivery import plan_routes

    benchmark = read_benchmark(arguments.source, arguments.rounding)
    _compile()
    with shared.cancel_on_interrupt() as cancel:
        plan, result = plan_routes(
            benchmark_day(benchmark.problem, benchmark.depots, benchmark.warnings), options, cancel
        )
    if arguments.solution:
        write_solution(arguments.solution, benchmark, result.routes, result.report.cost)
    return plan


def _compile() -> None:
    if not warm_up.is_compiled():
        print("Compiling the routing engine. This takes under a minute, and happens once.", file=sys.stderr)
        warm_up.compile_here()
