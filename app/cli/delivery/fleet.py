"""``kunang fleet``: which fleet would have served a period for least."""

import argparse
import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from app.cli import arguments as shared
from app.cli import outputs
from app.cli.columns import aligned
from app.cli.delivery.compiling import compile_routing
from app.cli.delivery.road_arguments import add_roads, roads_of
from app.planning.fleet.demand import dates_of
from app.planning.fleet.executors import check_scheduler, has_dask, start_workers
from app.planning.fleet.fleets import count_fleets, range_of
from app.planning.fleet.workers import Workers
from app.records.faults import InputError
from app.records.results.fleet import BASIS, FleetResult, FleetStudy, label_of
from app.sources import read_source

if TYPE_CHECKING:
    from app.planning.fleet.study import StudyProgress

_SECONDS_BETWEEN_REPORTS = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add SOURCE and the flags for the period, the fleets, the search, the workers and the outputs."""
    shared.add_source(parser)
    parser.add_argument("--from", dest="first", type=shared.date, required=True, metavar="D", help="the first day")
    parser.add_argument("--to", dest="last", type=shared.date, required=True, metavar="D", help="the last day")
    about = 'the counts to try of a vehicle, as "Van=2..5". It may be repeated; other vehicles keep their count'
    parser.add_argument("--try", dest="ranges", action="append", required=True, metavar="NAME=A..B", help=about)
    parser.add_argument("--seconds", type=shared.amount, metavar="S", help="for each run (default: by the day's size)")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="of the random numbers (default: 1)")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler, as tcp://HOST:8786")
    where.add_argument("--workers", type=shared.whole(1, 256), metavar="N", help="here (default: one for each core)")
    add_roads(parser)
    outputs.add_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    """Study the fleets, write the files, and print the result. Raises InputError."""
    count_fleets(ranges := [range_of(text) for text in arguments.ranges])
    dates_of(arguments.first, arguments.last)
    check_scheduler(arguments.scheduler)
    outputs.check(arguments)
    data, warnings = read_source(arguments.source, arguments.dates, arguments.decimal)
    from app.planning.fleet.study import Study  # brings numba, which is slow to import

    study = Study(data, arguments.first, arguments.last, ranges, arguments.seconds, arguments.seed)
    with shared.cancel_on_interrupt() as cancel:
        try:
            result = study.run(partial(_workers, arguments), roads_of(arguments, data, cancel), cancel, _reporter())
        except InputError:
            if not cancel.is_set():
                raise
            result = None
    if result is None:
        outputs.say("The answers so far are kept. Give the same command to go on.")
        raise KeyboardInterrupt
    warnings += result.warnings
    if arguments.pdf:
        from app.reports.fleet import write_study

        warnings += write_study(result, arguments.pdf, arguments.paper)
    if arguments.excel:
        from app.exchange.exporter.fleet_sheets import fleet_sheets
        from app.exchange.exporter.writer import write

        write(fleet_sheets(result), arguments.excel)
    outputs.warn(warnings)
    if arguments.json:
        outputs.print_json(_as_json(result) | {"warnings": warnings})
    else:
        print(_summary(result))


def _workers(arguments: argparse.Namespace) -> Workers:
    if not arguments.scheduler:
        compile_routing()
    return start_workers(arguments.scheduler, arguments.workers, on_dask=has_dask())


def _reporter() -> Callable[["StudyProgress"], None]:
    """Prints now and then, and whenever workers have come or gone."""
    said_at, workers = time.monotonic(), None

    def report(progress: "StudyProgress") -> None:
        nonlocal said_at, workers
        is_news = progress.workers != workers or progress.done == progress.total
        if is_news or time.monotonic() - said_at > _SECONDS_BETWEEN_REPORTS:
            outputs.say(f"{progress}.")
            said_at, workers = time.monotonic(), progress.workers

    return report


def _as_json(study: FleetStudy) -> dict[str, Any]:
    def fleet(each: FleetResult) -> dict[str, Any]:
        keys = ("counts", "total_cost", "running_cost", "owning_cost", "unplanned_stops", "short_days", "is_today")
        return {key: getattr(each, key) for key in keys} | {"short_dates": list(map(str, each.short_dates))}

    figures = {key: getattr(study, key) for key in ("others", "advice", "runs")}
    figures |= {"days_planned": study.days, "total_stops": study.stops}
    return {"fleets": list(map(fleet, study.fleets)), "today": fleet(study.today), **figures}


def _summary(study: FleetStudy) -> str:
    columns = study.columns
    rows = [[label_of(fleet), *(column.text(fleet) for column in columns)] for fleet in study.listed]
    table = aligned([["Fleet", *(column.title for column in columns)], *rows], right=range(1, len(columns) + 1))
    return "\n".join([study.scope, "", *table, "", BASIS, "", study.advice])
