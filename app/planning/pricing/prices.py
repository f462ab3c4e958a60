"""The best prices: tables in, a checked price list out."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from app.planning import warm_up
from app.planning.pricing.markets import Markets
from app.records.dataset import Dataset
from app.records.faults import InputError
from app.records.money import apportioned, rounded
from app.records.results.prices import Flow, PriceList, StorePrice, Supply
from solvers.pricing import GeneticParams, Result, StoppingCriteria, solve
from solvers.pricing.problem import Price
from solvers.pricing.taguchi import Tuning, tune
from solvers.stopping import OnProgress

ALGORITHMS = {"exact": "Exact", "genetic": "Genetic, as published"}
MOST_POPULATION = 500
MOST_GENERATIONS = 10**7


@dataclass(frozen=True, slots=True, kw_only=True)
class PriceOptions:
    """How to search. ``seconds`` is its longest time; ``seed`` and ``breeding`` are for the genetic algorithm."""

    own_prices: tuple[tuple[str, Price], ...] = ()  # by store. The other stores' prices adjust to them
    algorithm: str = "exact"
    seconds: float | None = None
    seed: int = 1
    breeding: GeneticParams = field(default_factory=GeneticParams)


def prices_for(
    data: Dataset,
    options: PriceOptions,
    cancel: threading.Event | None = None,
    on_progress: OnProgress | None = None,
    free: PriceList | None = None,
) -> PriceList:
    """Find the best prices. Raises InputError if the tables cannot be priced.

    Args:
        data: The tables, with markets, lanes and a markup.
        options: The algorithm, and any prices of the user's.
        cancel: Once it is set, the best so far is returned.
        on_progress: Called as the search goes on, with the profit negated as the cost.
        free: The best list for these tables with no prices of the user's, if that is known already.
    """
    markets = Markets(data, options.own_prices)
    if options.own_prices and free is None:
        free = prices_for(data, PriceOptions(seconds=options.seconds), cancel)
    if options.algorithm == "genetic":
        warm_up.compile_engine(cancel, "pricing")
    stop = StoppingCriteria(seconds=options.seconds, cancel=cancel)
    result = solve(markets.problem, options.algorithm, stop, options.seed, on_progress, options.breeding)
    found = _price_list(markets, result, options.algorithm)
    if not options.own_prices or free is None:
        return found
    is_sure = free.stopped_by == found.stopped_by == "proven"
    doubt = () if is_sure else ("The profit lost is approximate, as the search is not proven best.",)
    return replace(found, free=free, warnings=found.warnings + doubt)


def tuning_for(
    data: Dataset, options: PriceOptions, cancel: threading.Event, on_progress: Callable[[Tuning], None]
) -> Tuning:
    """Taguchi's experiment on the genetic algorithm's settings. ``on_progress`` is called after each trial."""
    problem = Markets(data, options.own_prices).problem
    warm_up.compile_engine(cancel, "pricing")
    return tune(problem, options.seed, cancel, on_progress)


def _price_list(markets: Markets, result: Result, algorithm: str) -> PriceList:
    report, problem = result.report, markets.problem
    if report is None or result.prices is None or result.flows is None:
        if result.stopped_by == "cancelled":
            raise InputError("The search was stopped before it found prices that the suppliers can serve.")
        advice = "Use the exact algorithm, or more generations." if algorithm == "genetic" else "Check the figures."
        raise InputError(f"No prices were found that the suppliers can serve. {advice}")
    currency = markets.data.settings.currency
    profits = apportioned(
        [margin - cost for margin, cost in zip(report.margins, report.carriage, strict=True)], currency
    )
    lane_costs = apportioned(report.carriage, currency)
    stores = tuple(
        StorePrice(
            store=market.store,
            price=price,
            retail_price=rounded(price * (1 + problem.markup), currency),
            demand=report.demands[at],
            lane_cost=lane_costs[at],
            profit=profits[at],
            is_own=problem.markets[at].fixed_price is not None,
            is_lowest=price - problem.price_step < market.min_price,
        )
        for at, (market, price) in enumerate(zip(markets.markets, result.prices, strict=True))
    )
    used = sorted(
        (at for at, units in enumerate(result.flows) if units),
        key=lambda at: (problem.lanes[at].supplier, problem.lanes[at].store),
    )
    lanes, profit = markets.lanes, float(report.profit)
    gap = None if result.bound is None or profit <= 0 else max(result.bound / profit - 1, 0.0)
    return PriceList(
        currency=currency,
        markup=problem.markup,
        follows_retail=problem.follows_retail,
        stores=stores,
        flows=tuple(
            Flow(lanes[at].supplier, lanes[at].store, result.flows[at], problem.lanes[at].unit_cost) for at in used
        ),
        supplies=tuple(
            Supply(supplier.name, sent, supplier.capacity)
            for supplier, sent in zip(markets.suppliers, report.sent, strict=True)
        ),
        exact_profit=report.profit,
        gap=0.0 if result.stopped_by == "proven" else gap,
        algorithm=algorithm,
        stopped_by=result.stopped_by,
        warnings=tuple(_warnings(markets, result)),
        convergence=result.convergence,
        generations=result.generations,
        for_wholesaler=problem.for_wholesaler,
    )


def _warnings(markets: Markets, result: Result) -> Iterator[str]:
    yield from markets.warnings()
    is_free = all(market.fixed_price is None for market in markets.problem.markets)
    if is_free and result.stopped_by == "proven" and not any(result.flows or ()):
        yield "Nothing is worth selling: no supplier with capacity has a lane that costs less than a unit earns."
