"""``kunang price``."""

import argparse
import re
import sys
from collections.abc import Iterator
from dataclasses import asdict, replace
from decimal import Decimal
from typing import Any

from app.cli import arguments as shared
from app.cli import outputs
from app.cli.columns import aligned
from app.exchange.exporter.price_sheets import price_sheets
from app.exchange.exporter.writer import write
from app.planning.pricing.prices import (
    ALGORITHMS,
    MOST_GENERATIONS,
    MOST_POPULATION,
    PriceOptions,
    prices_for,
    tuning_for,
)
from app.planning.pricing.tuning import effect_rows, in_words, trial_rows
from app.records.display import money
from app.records.faults import InputError
from app.records.results.prices import PriceList
from app.sources import read_source
from solvers.pricing import GeneticParams
from solvers.pricing.solver import SECONDS
from solvers.pricing.taguchi import L9, LEVELS, Tuning


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_source(parser)
    about = "a purchase price of your own, to see the profit that it loses; may be repeated"
    parser.add_argument("--price", type=_own_price, action="append", default=[], metavar="STORE=P", help=about)
    about = f"the longest search (default: {SECONDS:g} for exact; genetic runs all its generations)"
    parser.add_argument("--seconds", type=shared.amount, metavar="S", help=about)
    shared.add_search(parser, ALGORITHMS)
    parser.set_defaults(algorithm=None)
    outputs.add_arguments(parser)
    genetic, usual = parser.add_argument_group("the genetic algorithm, which any of these chooses"), GeneticParams()
    kinds = (shared.amount, shared.amount, shared.whole(2, MOST_POPULATION), shared.whole(1, MOST_GENERATIONS))
    for name, kind in zip(LEVELS, kinds, strict=True):
        metavar = "SHARE" if kind is shared.amount else "N"
        genetic.add_argument(f"--{name}", type=kind, metavar=metavar, help=f"default: {getattr(usual, name)}")
    genetic.add_argument("--tune", action="store_true", help="choose those four by a Taguchi L9 experiment first")


def run(arguments: argparse.Namespace) -> None:
    outputs.check(arguments)
    options, tuning = _options(arguments), None
    data, warnings = read_source(arguments.source, arguments.dates, arguments.decimal)
    with shared.cancel_on_interrupt() as cancel:
        if arguments.tune:
            tuning = tuning_for(data, options, cancel, _say_trial)
            options = replace(options, breeding=tuning.best or options.breeding)
        prices = prices_for(data, options, cancel)
    if arguments.pdf:
        from app.reports.prices import write_prices

        warnings += write_prices(prices, arguments.pdf, arguments.paper)
    prices = replace(prices, warnings=warnings + prices.warnings)
    if arguments.excel:
        write(price_sheets(prices), arguments.excel)
    outputs.warn(prices.warnings)
    if arguments.json:
        outputs.print_json(_as_json(prices) | ({"tuning": _tuning_json(tuning)} if tuning else {}))
    else:
        print("\n".join([*_summary(prices), *(_tuning_summary(tuning) if tuning else ())]))


def _own_price(text: str) -> tuple[str, Decimal]:
    store, _, price = (part.strip() for part in text.rpartition("="))
    if not store or not re.fullmatch(r"\d{1,15}(\.\d{1,15})?", price):
        raise argparse.ArgumentTypeError(f'"{text}" must be a store and a price, as "Corner shop=80".')
    return store, Decimal(price)


def _options(arguments: argparse.Namespace) -> PriceOptions:
    given = {name: value for name in LEVELS if (value := getattr(arguments, name)) is not None}
    if given and arguments.tune:
        raise InputError(f"--tune chooses --{next(iter(given))} itself. Give one or the other.")
    is_genetic = bool(given or arguments.tune)
    if is_genetic and arguments.algorithm == "exact":
        raise InputError(f"--{next(iter(given), 'tune')} is for the genetic algorithm, not the exact one.")
    try:
        params = GeneticParams(**given)
    except ValueError as error:
        raise InputError(str(error)) from error
    return PriceOptions(
        own_prices=tuple(arguments.price),
        algorithm=arguments.algorithm or ("genetic" if is_genetic else "exact"),
        seconds=arguments.seconds,
        seed=arguments.seed,
        breeding=params,
    )


def _say_trial(tuning: Tuning) -> None:
    print(f"Trial {len(tuning.trials)} of {len(L9)} is done.", file=sys.stderr)


def _as_json(prices: PriceList) -> dict[str, Any]:
    fields = ("store", "price", "retail_price", "demand", "profit")
    return {
        "profit": prices.exact_profit,
        "profit_of": "wholesaler" if prices.for_wholesaler else "stores",
        "proven_optimal": prices.stopped_by == "proven",
        "gap": prices.gap,
        "stopped_by": prices.stopped_by,
        "currency": prices.currency,
        "profit_lost": prices.profit_lost,
        "prices": [{name: getattr(each, name) for name in fields} for each in prices.stores],
        "flows": [{"supplier": flow.supplier, "store": flow.store, "quantity": flow.quantity} for flow in prices.flows],
        "suppliers": [asdict(each) | {"at_capacity": each.is_full} for each in prices.supplies],
        "generations": prices.generations,
        "convergence": [{"generation": generation, "profit": profit} for generation, profit in prices.convergence],
        "warnings": prices.warnings,
    }


def _tuning_json(tuning: Tuning) -> dict[str, Any]:
    return {
        "trials": [asdict(trial.breeding) | trial.response._asdict() for trial in tuning.trials],
        "effects": [{"factor": name, "level": level, **response._asdict()} for name, level, response in tuning.effects],
        "best": tuning.best and asdict(tuning.best),
    }


def _summary(prices: PriceList) -> Iterator[str]:
    currency = prices.currency
    yield f"{prices.profit_title} {money(prices.profit, currency)} on {prices.units:,} units. {prices.verdict}."
    if prices.free and prices.profit_lost is not None:
        yield f"Your prices lose {money(prices.profit_lost, currency)} of {money(prices.free.profit, currency)}."
    stores: list[tuple[str, ...]] = [("Store", "Purchase price", "Retail price", "Demand", "Profit", "")]
    for each in prices.stores:
        price, retail, profit = (money(amount, currency) for amount in (each.price, each.retail_price, each.profit))
        stores.append((each.store, price, retail, f"{each.demand:,}", profit, each.note))
    yield from ("", *aligned(stores, right=range(1, 5)))
    supplies = [(each.supplier, f"{each.sent:,}", each.note) for each in prices.supplies]
    yield from ("", *aligned([("Supplier", "Sends", ""), *supplies], right=(1,)))
    flows = [(flow.supplier, flow.store, f"{flow.quantity:,}") for flow in prices.flows]
    yield from ("", *aligned([("From", "To", "Quantity"), *flows], right=(2,))) if flows else ()


def _tuning_summary(tuning: Tuning) -> Iterator[str]:
    yield from ("", *aligned(trial_rows(tuning), right=range(1, 9)))
    if tuning.best:
        yield from ("", *aligned(effect_rows(tuning), right=range(1, 6)))
        yield from ("", f"The prices above were found with the best levels: {in_words(tuning.best)}.")
