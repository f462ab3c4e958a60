"""``kunang buy``: the cheapest award of one period's needs, as text, JSON, a PDF or a workbook."""

import argparse
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

from app.cli import arguments as shared
from app.cli import outputs
from app.cli.columns import aligned
from app.exchange.exporter.award_sheets import award_pages
from app.exchange.exporter.writer import write
from app.planning.purchasing.advice import advice_on
from app.planning.purchasing.award import ALGORITHMS, SECONDS, BuyOptions, award_for
from app.records.display import money
from app.records.results.award import Advice, Award, Costs, cost_in_words, unit_cost
from app.records.results.award_columns import Column, bid_columns, order_table
from app.sources import read_source

_SECONDS_OF_ADVICE = 3.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_source(parser)
    parser.add_argument("--date", type=shared.date, metavar="D", help="when the order is placed (default: today)")
    parser.add_argument("--period", metavar="P", help="if the needs have several (default: the first)")
    parser.add_argument("--seconds", type=shared.amount, metavar="S", help=f"the longest search (default: {SECONDS})")
    parser.add_argument("--advice", action="store_true", help="add the advice to the JSON; a summary always has it")
    shared.add_search(parser, ALGORITHMS)
    outputs.add_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    """Find the award, write the files asked for, and print it. Raises InputError."""
    outputs.check(arguments)
    data, warnings = read_source(arguments.source, arguments.dates, arguments.decimal)
    options = BuyOptions(
        **{name: getattr(arguments, name) for name in ("date", "period", "algorithm", "seconds", "seed")}
    )
    with shared.cancel_on_interrupt() as cancel:
        award, advice = award_for(data, options, cancel), None
        if arguments.advice or arguments.pdf or arguments.excel or not arguments.json:
            advice = advice_on(data, options, award, cancel, seconds=_SECONDS_OF_ADVICE)
    if arguments.pdf:
        from app.reports.award import write_award

        warnings += write_award(award, advice or Advice(), arguments.pdf, arguments.paper, data.settings.buyer)
    award = replace(award, warnings=warnings + award.warnings)
    if arguments.excel:
        write(award_pages(award, advice or Advice()), arguments.excel)
    outputs.warn([*award.warnings, *(f"Passed over: {note}" for note in award.passed_over)])
    if arguments.json:
        outputs.print_json(_as_json(award) | (_advice_json(advice) if advice and arguments.advice else {}))
    else:
        print("\n".join(_summary(award, advice or Advice())))


def _costs_json(costs: Costs | None) -> dict[str, Any] | None:
    return asdict(costs) | {"total": costs.total} if costs else None


def _as_json(award: Award) -> dict[str, Any]:
    single = award.best_single
    return {
        "total_cost": award.total,
        "proven_optimal": award.stopped_by == "proven",
        "gap": award.gap,
        "stopped_by": award.stopped_by,
        "currency": award.currency,
        "period": award.period,
        "awards": [
            {"supplier": order.supplier, "product": line.product, "quantity": line.quantity}
            for order in award.orders
            for line in order.lines
        ],
        "orders": [{"supplier": order.supplier, "costs": _costs_json(order.landed)} for order in award.orders],
        "comparison": [
            {
                "supplier": bid.supplier,
                "units": bid.units,
                "costs": _costs_json(bid.costs),
                "reason": bid.reason or None,
            }
            for bid in award.bids
        ],
        "best_single_supplier": single and single.supplier,
        "saving": award.saving,
        "passed_over": award.passed_over,
        "warnings": award.warnings,
    }


def _advice_json(advice: Advice) -> dict[str, Any]:
    tips = [{"kind": tip.kind, "supplier": tip.supplier or None, "message": tip.message} for tip in advice.tips]
    return {"advice": tips, "rule_costs": [{"rule": str(each.rule), "cost": each.cost} for each in advice.rule_costs]}


def _summary(award: Award, advice: Advice) -> Iterator[str]:
    currency = award.currency
    each = unit_cost(award.total, award.units, currency)
    yield f"Total cost {money(award.total, currency)}, {each} a unit. {award.verdict}."
    if (single := award.best_single) and (saving := award.saving):
        yield f"That is {money(abs(saving), currency)} {'less' if saving > 0 else 'more'} than {single.supplier} alone."
    yield from _table(*order_table(award.orders, currency))
    columns = bid_columns(award)
    yield from _table(columns, [[column.text(bid, currency) for column in columns] for bid in award.bids])
    notes = [tip.message for tip in advice.tips]
    notes += [f"{each.rule}: {cost_in_words(each.cost, currency)}." for each in advice.rule_costs]
    notes += [] if advice.is_complete else ["There was not time to weigh every supplier and rule."]
    yield from ("", *notes) if notes else ()


def _table(columns: list[Column], rows: list[list[str]]) -> list[str]:
    right = [at for at, column in enumerate(columns) if column.is_numeric]
    return ["", *aligned([[column.title for column in columns], *rows], right)]
