"""Supplier selection for one period: tables in, checked orders out. Totals are in the project's currency."""

import datetime as dt
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from app.planning import warm_up
from app.planning.purchasing.bids import compared
from app.planning.purchasing.billing import orders_of
from app.planning.purchasing.obstacles import hidden_obstacles, not_bought, plain_obstacles
from app.planning.purchasing.purchase import Purchase, book_for, needed_periods, overlaid, standing_rules
from app.planning.purchasing.stock import on_order
from app.records import display
from app.records.dataset import Dataset
from app.records.faults import InputError
from app.records.quantities import figure
from app.records.results.award import Award, Rule
from solvers.sourcing import Result, StoppingCriteria, solve
from solvers.stopping import OnProgress

ALGORITHMS = {"exact": "Exact", "firefly": "Firefly, as published"}
SECONDS = 4.5  # so that a large basket is on show in five


@dataclass(frozen=True, slots=True, kw_only=True)
class BuyOptions:
    """What one run may vary. ``algorithm`` is a key of ALGORITHMS, and ``seconds`` is SECONDS by default."""

    date: dt.date | None = None  # of the order; today by default
    period: str | None = None  # by default the needs that have none, or else the first
    rules: tuple[Rule, ...] = ()  # the buyer's changes
    algorithm: str = "exact"
    seconds: float | None = None
    seed: int = 1
    is_net: bool = False  # whether what is on order has been taken off the needs already


def purchase_for(data: Dataset, options: BuyOptions) -> Purchase:
    """The options' period, under the tables' rules with the options' changes laid over them."""
    book = book_for(data, options.period, options.date)
    return Purchase(book, overlaid(standing_rules(book), options.rules))


def award_for(
    data: Dataset, options: BuyOptions, cancel: threading.Event | None = None, on_progress: OnProgress | None = None
) -> Award:
    """The cheapest award found. Raises InputError, with what would help, if there is none."""
    warm_up.compile_engine(cancel, "sourcing")
    purchase = purchase_for(data, options)
    if faults := plain_obstacles(purchase):
        raise InputError(faults)
    stop = StoppingCriteria(seconds=SECONDS if options.seconds is None else options.seconds, cancel=cancel)
    result = solve(purchase.problem, options.algorithm, stop, options.seed, on_progress)
    if result.quantities is None or result.report is None:
        raise InputError(hidden_obstacles(purchase) if result.stopped_by == "infeasible" else _excuse(result, options))
    book, cost = purchase.book, float(result.report.cost)
    ordered = list(zip(purchase.quotes, purchase.problem.offers, result.quantities, strict=True))
    bids, grid = compared(purchase, result.quantities)
    return Award(
        date=book.date,
        period=book.period,
        currency=purchase.currency,
        needs=tuple(zip(purchase.products, purchase.wanted, strict=True)),
        rules=purchase.rules,
        orders=orders_of(data, purchase.parties, ordered, result.report.bills),
        bids=bids,
        gap=None if result.bound is None else max(1 - result.bound / cost, 0.0) if cost else 0.0,
        algorithm=options.algorithm,
        stopped_by=result.stopped_by,
        passed_over=tuple(book.notes()),
        warnings=tuple(_warnings(purchase, options, result.quantities)),
        not_bought=tuple(not_bought(purchase)),
        grid=grid,
    )


def empty_award(data: Dataset, options: BuyOptions) -> Award:
    """For when nothing is needed."""
    return Award(
        date=options.date or dt.date.today(),
        period=None,
        currency=data.settings.currency,
        needs=(),
        rules=(),
        orders=(),
        bids=(),
        gap=0.0,
        algorithm=options.algorithm,
        stopped_by="proven",
        passed_over=(),
        warnings=(),
    )


def _excuse(result: Result, options: BuyOptions) -> str:
    if result.stopped_by == "cancelled":
        return "The search was stopped before it found an award."
    if options.algorithm == "firefly":
        return "The fireflies found no award that keeps every rule. Use the exact algorithm."
    return "No award was found in the time allowed. Allow more seconds."


def _warnings(purchase: Purchase, options: BuyOptions, quantities: Sequence[int]) -> Iterator[str]:
    data = purchase.book.data
    yield from purchase.book.warnings()
    for product in sorted(purchase.problem.surplus_of):
        bought = purchase.units(product, sum(quantities[at] for own in purchase.places[product].values() for at in own))
        name, need = purchase.products[product], purchase.wanted[product]
        yield (
            f"The packs and minimums cannot make exactly {figure(need)} of {name}, "
            f"so {figure(bought)} are bought: {figure(bought - need)} more."
        )
    coming = {} if options.is_net else on_order(data)
    if names := [f"{figure(coming[name])} of {name}" for name in purchase.products if name in coming]:
        yield f"Already on order: {display.some_of(names, 3)}. The needs are bought on top of that."
    if options.period is None and purchase.book.period and len(periods := needed_periods(data)) > 1:
        several = display.count(len(periods), "period")
        yield f"The needs have {several}. This award is for the first, {purchase.book.period}."
    for rule in purchase.ignored:
        yield f'"{rule}" is left out: that supplier or need is no longer there.'
