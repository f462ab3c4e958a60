"""``kunang buy``: the cheapest award of one period's needs, as text, JSON, a PDF or a workbook."""

import argparse
import datetime as dt
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from app.cli import arguments as shared
from app.cli import outputs
from app.cli.columns import aligned
from app.cli.purchasing import ordering
from app.exchange.exporter.award_sheets import award_sheets
from app.exchange.exporter.request_sheets import write_requests
from app.exchange.exporter.writer import write
from app.planning.purchasing.advice import advice_on
from app.planning.purchasing.award import ALGORITHMS, SECONDS, BuyOptions, award_for, empty_award
from app.planning.purchasing.purchase import book_for
from app.planning.purchasing.stock import late_arrivals, needs_to_cover, unsettled
from app.records.dataset import Dataset
from app.records.display import money
from app.records.faults import InputError
from app.records.purchasing import Need
from app.records.results.award import Advice, Award, Costs, unit_cost
from app.records.results.award_columns import Column, bid_columns, order_table

_SECONDS_OF_ADVICE = 3.0
_FOLLOWING_UP = ("on_order", "receive", "part", "cancel")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_source(parser)
    parser.add_argument("--date", type=shared.date, metavar="D", help="when the order is placed (default: today)")
    parser.add_argument("--period", metavar="P", help="whose needs to buy (default: those with none, or the first)")
    about = "buy for the open orders up to this day, less stock and what is on order, in place of the needs"
    parser.add_argument("--cover", type=shared.date, metavar="D", help=about)
    parser.add_argument("--seconds", type=shared.amount, metavar="S", help=f"the longest search (default: {SECONDS})")
    parser.add_argument("--advice", action="store_true", help="add the advice to the JSON; a summary always has it")
    shared.add_search(parser, ALGORITHMS)
    outputs.add_arguments(parser)
    ordering.add_arguments(parser)
    instead = parser.add_argument_group("in place of an award")
    instead.add_argument("--request", type=Path, metavar="FOLDER", help="write a request for quotes for each supplier")
    ordering.add_follow_up(instead)


def run(arguments: argparse.Namespace) -> None:
    """Find the award, write the files asked for, and print it. Raises InputError."""
    outputs.check(arguments)
    _refuse_mixed(arguments)
    with ordering.desk_for(arguments) as desk:
        if any(getattr(arguments, name) for name in _FOLLOWING_UP):
            desk.follow_up()
            return
        data, date = desk.data, arguments.date or dt.date.today()
        if arguments.cover:
            data = data.with_rows(Need, needs_to_cover(data, date, arguments.cover))
        if arguments.request:
            _request(arguments, data, desk.warnings)
        else:
            _buy(arguments, desk, data, date)


def _refuse_mixed(arguments: argparse.Namespace) -> None:
    barred = {
        "cover": ("period",),
        "request": ("place", "papers", "pdf", "excel"),
        **dict.fromkeys(_FOLLOWING_UP, ("place", "cover", "request", "pdf", "excel")),
    }
    for name, others in barred.items():
        if getattr(arguments, name) and (other := next((each for each in others if getattr(arguments, each)), None)):
            raise InputError(f"--{name.replace('_', '-')} does not go with --{other}. Give one or the other.")


def _request(arguments: argparse.Namespace, data: Dataset, warnings: tuple[str, ...]) -> None:
    needs = book_for(data, arguments.period, arguments.date).needs
    paths = [str(path) for path in write_requests(data, [*needs.values()], arguments.request)]
    outputs.warn(warnings)
    if arguments.json:
        outputs.print_json({"requests": paths, "warnings": warnings})
    else:
        print("\n".join(paths))


def _buy(arguments: argparse.Namespace, desk: ordering.Desk, data: Dataset, date: dt.date) -> None:
    given = {name: getattr(arguments, name) for name in ("period", "algorithm", "seconds", "seed")}
    options, warnings, advice = BuyOptions(date=date, is_net=bool(arguments.cover), **given), desk.warnings, Advice()
    with shared.cancel_on_interrupt() as cancel:
        award = award_for(data, options, cancel) if data[Need] or not arguments.cover else empty_award(data, options)
        if award.needs and (arguments.advice or arguments.pdf or arguments.excel or not arguments.json):
            advice = advice_on(data, options, award, cancel, seconds=_SECONDS_OF_ADVICE)
    if cancel.is_set() and arguments.place:
        raise InputError("The search was stopped, so no order is placed.")
    if arguments.cover:
        notes = *unsettled(data, date, arguments.cover), *late_arrivals(data, award.orders, date, arguments.cover)
        award = replace(award, warnings=(*award.warnings, *notes))
    if arguments.pdf:
        from app.reports.award import write_award

        warnings += write_award(award, advice, arguments.pdf, arguments.paper)
    award = replace(award, warnings=warnings + award.warnings)
    if arguments.excel:
        write(award_sheets(award, advice), arguments.excel)
    papers, warnings = desk.send(award.orders)
    award = replace(award, warnings=tuple(dict.fromkeys(award.warnings + warnings)))
    left = (f"Not bought: {message}" for _, message in award.not_bought if arguments.json)
    outputs.warn([*left, *award.warnings, *(f"Passed over: {note}" for note in award.passed_over)])
    if arguments.json:
        orders = {"purchase_orders": ordering.papers_json(papers)}
        outputs.print_json(_as_json(award) | orders | (_advice_json(advice) if arguments.advice else {}))
    else:
        print("\n".join([*_summary(award, advice), *ordering.papers_summary(papers, arguments.place)]))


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
            {"supplier": order.supplier, "product": line.product, "offer": line.offer, "quantity": line.quantity}
            for order in award.orders
            for line in order.lines
        ],
        "not_bought": [{"product": product, "message": message} for product, message in award.not_bought],
        "needs": [{"product": product, "quantity": quantity} for product, quantity in award.needs],
        "orders": [{"supplier": order.supplier, "costs": _costs_json(order.landed)} for order in award.orders],
        "comparison": [
            {
                "supplier": bid.supplier,
                "units": bid.units,
                "costs": _costs_json(bid.costs),
                "reason": bid.reason or None,
                "covers": bid.covers,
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
    costs = [
        {"rule": str(x.rule), "cost": x.cost} | {key: own for key in ("note", "margin") if (own := getattr(x, key))}
        for x in advice.rule_costs
    ]
    return {"advice": tips, "rule_costs": costs}


def _summary(award: Award, advice: Advice) -> Iterator[str]:
    currency = award.currency
    if not award.needs:
        yield "Nothing needs buying: stock and what is on order cover those days."
        return
    each = unit_cost(award.total, award.units, currency)
    yield f"Total cost {money(award.total, currency)}, {each} a unit. {award.verdict}."
    if (single := award.best_single) and (saving := award.saving):
        yield f"That is {money(abs(saving), currency)} {'less' if saving > 0 else 'more'} than {single.supplier} alone."
    yield from (f"Not bought: {message}" for _, message in award.not_bought)
    yield from _table(*order_table(award.orders, currency))
    columns = bid_columns(award)
    yield from _table(columns, [[column.text(bid, currency) for column in columns] for bid in award.bids])
    notes = [tip.message for tip in advice.tips]
    notes += [f"{each.rule}: {each.in_words(currency)}." for each in advice.rule_costs]
    notes += [] if advice.is_complete else ["There was not time to weigh every supplier and rule."]
    yield from ("", *notes) if notes else ()


def _table(columns: list[Column], rows: list[list[str]]) -> list[str]:
    right = [at for at, column in enumerate(columns) if column.is_numeric]
    return ["", *aligned([[column.title for column in columns], *rows], right)]
