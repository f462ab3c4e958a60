"""Supplier selection for one period: tables in, checked orders out. Totals are in the project's currency."""

import datetime as dt
import threading
from collections.abc import Iterator
from dataclasses import dataclass

from app.planning import warm_up
from app.planning.purchasing.bids import bids_of
from app.planning.purchasing.billing import orders_of
from app.planning.purchasing.obstacles import hidden_obstacles, plain_obstacles
from app.planning.purchasing.purchase import Purchase, book_for, needed_periods, overlaid, standing_rules
from app.records import display
from app.records.dataset import Dataset
from app.records.faults import InputError
from app.records.results.award import Award, Rule
from solvers.sourcing import Result, StoppingCriteria, solve
from solvers.stopping import OnProgress

ALGORITHMS = {"exact": "Exact", "firefly": "Firefly, as published"}
SECONDS = 4.5  # so that a large basket is on show in five


@dataclass(frozen=True, slots=True, kw_only=True)
class BuyOptions:
    """What one run may vary. ``algorithm`` is a key of ALGORITHMS, and ``seconds`` is SECONDS by default."""

    date: dt.date | None = None  # of the order; today by default
    period: str | None = None  # the first by default
    rules: tuple[Rule, ...] = ()  # the buyer's changes
    algorithm: str = "exact"
    seconds: float | None = None
    seed: int = 1


def purchase_for(data: Dataset, options: BuyOptions) -> Purchase:
    """The options' period, under the tables' rules with the options' changes laid over them."""
    book = book_for(data, options.period, options.date)
    return Purchase(book, overlaid(standing_rules(book), options.rules))


def award_for(
    data: Dataset, options: BuyOptions, cancel: threading.Event | None = None, on_progress: OnProgress | None = None
) -> Award:
    """The cheapest award found. Raises InputError, with what would help, if there is none."""
    purchase = purchase_for(data, options)
    if faults := plain_obstacles(purchase):
        raise InputError(faults)
    warm_up.compile_engine(cancel, "sourcing")
    stop = StoppingCriteria(seconds=SECONDS if options.seconds is None else options.seconds, cancel=cancel)
    result = solve(purchase.problem, options.algorithm, stop, options.seed, on_progress)
    if result.quantities is None or result.report is None:
        raise InputError(hidden_obstacles(purchase) if result.stopped_by == "infeasible" else _excuse(result, options))
    book, cost = purchase.book, float(result.report.cost)
    ordered = list(zip(purchase.problem.offers, result.quantities, strict=True))
    return Award(
        date=book.date,
        period=book.period,
        currency=purchase.currency,
        needs=tuple(zip(purchase.products, purchase.problem.needs, strict=True)),
        rules=purchase.rules,
        orders=orders_of(purchase.parties, purchase.products, ordered, result.report.bills, purchase.currency),
        bids=bids_of(purchase),
        gap=None if result.bound is None else max(1 - result.bound / cost, 0.0) if cost else 0.0,
        algorithm=options.algorithm,
        stopped_by=result.stopped_by,
        passed_over=tuple(book.notes()),
        warnings=tuple(_warnings(purchase, options)),
    )


def _excuse(result: Result, options: BuyOptions) -> str:
    if result.stopped_by == "cancelled":
        return "The search was stopped before it found an award."
    if options.algorithm == "firefly":
        return "The fireflies found no award that keeps every rule. Use the exact algorithm."
    return "No award was found in the time allowed. Allow more seconds."


def _warnings(purchase: Purchase, options: BuyOptions) -> Iterator[str]:
    yield from purchase.book.warnings()
    if options.period is None and len(periods := needed_periods(purchase.book.data)) > 1:
        several = display.count(len(periods), "period")
        yield f"The needs have {several}. This award is for the first, {purchase.book.period}."
    for rule in purchase.ignored:
        yield f'"{rule}" is left out: that supplier or need is no longer there.'
