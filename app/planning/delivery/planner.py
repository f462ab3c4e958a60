"""The planning pipeline of a day: records to a vehicle routing problem, the solver, and its report to a Plan."""

import datetime as dt
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from app.planning import warm_up
from app.planning.delivery.day import missing
from app.planning.delivery.options import ALGORITHMS, Options
from app.planning.delivery.presenting.plan_builder import Presenter, with_price_of_balance
from app.planning.delivery.presplit import solve_in_parts
from app.planning.delivery.routing_day import RoutingDay, routing_day
from app.records.dataset import Dataset
from app.records.dated.orders import StandingOrder
from app.records.days.basis import basis_of
from app.records.days.day import order_dates, orders_on
from app.records.faults import Fault, InputError
from app.records.results.plan import Plan, Search
from solvers.routing import Cancelled, FireflyParams, Result, Route, Unsupported
from solvers.stopping import OnProgress, StoppingCriteria

if TYPE_CHECKING:
    from app.planning.roads.road_service import Roads

_DATES_NAMED = 5
_MOST_DATES_READ = 31
DEFAULTS = Options()


def plan_day(
    data: Dataset,
    date: dt.date | None,
    options: Options = DEFAULTS,
    cancel: threading.Event | None = None,
    on_progress: OnProgress | None = None,
    before_search: Callable[[], None] = lambda: None,
    roads: "Roads | None" = None,
    start: Callable[[RoutingDay], Sequence[Route]] | None = None,
) -> Plan:
    """Find the day's best plan. With no date, the orders must have only one. Cancelling keeps the best so far.

    ``cancel`` ends the search when it is set, and ``on_progress`` gets its reports. ``before_search`` is called once
    the input has been accepted, as to compile the solver. Without ``roads``, legs are typed or estimated. ``start``
    gives routes to go on from. Raises InputError.
    """
    date = day_to_plan(data, date)
    data = data.with_orders([date])
    day = routing_day(data, date, ALGORITHMS[options.algorithm].cold, roads)
    before_search()
    plan, _ = plan_routes(day, options, cancel, on_progress, start(day) if start else None)
    return (day.survey.with_courses(plan) if day.survey else plan).resting_on(basis_of(data, date))


def plan_routes(
    day: RoutingDay,
    options: Options,
    cancel: threading.Event | None = None,
    on_progress: OnProgress | None = None,
    start: Sequence[Route] | None = None,
) -> tuple[Plan, Result]:
    """Solve a day that is already built, and give the plan and the solver's own result.

    The plan has no basis and no courses yet. ``cancel`` and ``on_progress`` are as for ``plan_day``.
    """
    compile_if_published(options, cancel)
    stop, swarm = StoppingCriteria(seconds=options.seconds, cancel=cancel), swarm_of(options)
    with explained(options):
        result = solve_in_parts(
            day.problem,
            options.algorithm,
            stop,
            options.seed,
            on_progress,
            threads=options.threads,
            swarm=swarm,
            start=start,
        )
    plan = Presenter(day).plan(result.report, search_of(options, result), result.baseline)
    return with_price_of_balance(plan, result.cheapest), result


def compile_if_published(options: Options, cancel: threading.Event | None) -> None:
    """Compile the published algorithms' kernels, if the options choose one of them.

    The default algorithm is compiled before this, by callers that can say what the user is waiting for.
    """
    if options.algorithm != DEFAULTS.algorithm:
        warm_up.compile_engine(cancel, "routing.published")


def swarm_of(options: Options) -> FireflyParams:
    """The firefly parameters among the options. None leaves one to the algorithm."""
    return FireflyParams(population=options.population, gamma=options.gamma, generations=options.generations)


def search_of(options: Options, result: Result) -> Search:
    """How a result was found."""
    return Search(
        algorithm=options.algorithm,
        seed=options.seed,
        seconds=result.seconds,
        stopped_by=result.stopped_by,
        proven_optimal=result.proven_optimal,
        is_improving=result.is_improving,
    )


@contextmanager
def explained(options: Options) -> Iterator[None]:
    """Turn a solver's refusal into an InputError."""
    try:
        yield
    except Unsupported as error:
        advice = " Choose the algorithm firefly, which honours every rule." * (options.algorithm != DEFAULTS.algorithm)
        raise InputError(f"{error}{advice}") from error
    except Cancelled as error:
        raise InputError("The calculation was stopped before it had a first plan.") from error


def day_to_plan(data: Dataset, date: dt.date | None) -> dt.date:
    """This date, or else the only one with orders. Raises InputError if something is missing for it."""
    date = date or _only_date(data)
    if (faults := missing(data, date)) or date is None:
        raise InputError(faults)
    return date


def _only_date(data: Dataset) -> dt.date | None:
    dates = order_dates(data)
    if len(dates) <= _MOST_DATES_READ:  # those whose orders are all cancelled or delivered do not count
        data = data.with_orders(dates)
        dates = [date for date in dates if orders_on(data, date)] or dates
    if not dates and data[StandingOrder]:
        raise InputError(Fault("There are only standing orders. Choose a day with --date.", StandingOrder.table))
    if len(dates) > 1:
        named = ", ".join(map(str, dates[:_DATES_NAMED])) + (", …" if len(dates) > _DATES_NAMED else "")
        raise InputError(Fault(f"The orders are for {len(dates)} dates ({named}). Choose one with --date.", "orders"))
    return dates[0] if dates else None
