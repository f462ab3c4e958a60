"""``kunang close``: settles a day's orders by its saved plan, and moves on what was not delivered."""

import argparse
import datetime as dt
import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from app.cli import arguments as shared
from app.cli import outputs
from app.cli.columns import aligned
from app.cli.locations import until_not_overtaken
from app.exchange.cells.charset import decode
from app.files import refuse_project
from app.planning.closing.driver_reports import read_pasted
from app.planning.closing.settlement import closed, reopened
from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.day import CLOSED_DAY
from app.records.days.upkeep import PLAN, kept_up
from app.records.faults import Fault, InputError
from app.records.papers.report_code import LONGEST_PASTE, read_reports
from app.records.results.account import OUTCOMES, Account
from app.records.results.plan import Plan
from app.sources import is_project
from app.storage.address import location_of
from app.storage.edits import ResultEdit, edit_of
from app.storage.project import Project


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add PROJECT, --date, --to, --reopen, --reports and the outputs."""
    parser.add_argument(
        "project", type=location_of, metavar="PROJECT", help="a .kunang file or a postgresql:// address"
    )
    parser.add_argument("--date", type=shared.date, metavar="D", required=True, help="the day to close")
    ways = parser.add_mutually_exclusive_group()
    ways.add_argument("--to", type=shared.date, metavar="D", help="where the rest goes (default: its store's next day)")
    ways.add_argument("--reopen", action="store_true", help="take the closing back")
    about = "mark the orders first, by the drivers' reports in this text file; may be repeated"
    parser.add_argument("--reports", type=Path, action="append", default=[], metavar="FILE", help=about)
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of a summary")
    parser.add_argument("--pdf", type=Path, metavar="FILE", help="also write the day's account")
    parser.add_argument("--paper", choices=("A4", "Letter"), default="A4", help="the PDF's paper (default: A4)")


def run(arguments: argparse.Namespace) -> None:
    """Close or reopen the day, and print its account. Closing it again changes only what is new. Raises InputError."""
    until_not_overtaken(lambda: _close(arguments))


def _close(arguments: argparse.Namespace) -> None:
    path, date, day = arguments.project, arguments.date, display.day(arguments.date)
    if not is_project(path):
        raise InputError(Fault("Only a project's days can be closed. Make one with kunang import.", str(path)))
    if arguments.pdf:
        if arguments.reopen:
            raise InputError("A day that is reopened has no account, so --reopen takes no --pdf.")
        for source in (path, *arguments.reports):
            outputs.check_targets(source, arguments.pdf)
        refuse_project(arguments.pdf)
    with Project.open(path) as project:
        data = project.snapshot([date])
        plan, earlier = project.result(PLAN, str(date), Plan), project.result(CLOSED_DAY, str(date), Account)
        if arguments.reports and (earlier or arguments.reopen):
            raise InputError(f"--reports is for closing a day that is open. If {day} is closed, reopen it first.")
        marks, warnings = _reported(arguments.reports, data, date, plan)
        if not arguments.reopen:
            done = closed(edit_of(data, marks).applied_to(data), date, plan, earlier, arguments.to)
        elif earlier:
            done = reopened(data, earlier, plan)
        else:
            raise InputError(f"{day} is not closed.")
        warnings += done.warnings
        if arguments.pdf and done.account:  # first, so that a failure leaves the day as it was
            from app.reports.account import write_account

            warnings += write_account(done.account, arguments.pdf, arguments.paper)
        if is_new := done.account != earlier:
            results = (
                ResultEdit(PLAN, str(date), plan, done.plan),
                ResultEdit(CLOSED_DAY, str(date), earlier, done.account),
            )
            edit = edit_of(data.with_orders(of=done.delete), done.save, done.delete)
            project.apply(replace(edit, results=tuple(each for each in results if each.before is not each.after)))
    outputs.warn(warnings)
    if arguments.json:
        result = {"date": date, "closed": bool(done.account), "warnings": warnings}
        text = json.dumps(result | (_as_json(done.account) if done.account else {}), default=_plain, allow_nan=False)
        outputs.tell_done(text)
    elif done.account:
        outputs.tell_done(*_summary(done.account), f"Closed {day}." if is_new else f"{day} was closed already.")
    else:
        outputs.tell_done(f"Reopened {day}.")


def _reported(files: Sequence[Path], data: Dataset, date: dt.date, plan: Plan | None) -> tuple[list[Order], list[str]]:
    """The lines that the reports mark, and a warning for each order that they leave in doubt. Raises InputError."""
    raw = {}
    for file in files:
        with file.open("rb") as stream:
            raw[str(file)] = stream.read(4 * LONGEST_PASTE + 5)  # enough to be refused, in any encoding
    texts = decode(raw)[0]
    if empty := [Fault("There is no driver's report in this file.", x) for x in raw if not any(read_reports(texts[x]))]:
        raise InputError(empty)
    _, findings, refusals = read_pasted("\n".join(texts.values()), data, date, plan and kept_up(plan, data))
    if refusals:
        raise InputError(map(Fault, refusals))
    new = [(x.before, x.after) for x in findings if x.state == "new"]
    doubts = [f'{x.name}: "{x.said}" is not taken in. {x.note}' for x in findings if x.state in ("differs", "unclear")]
    return [line for before, after in new if before and after for line in after.changes_since(before)], doubts


def _plain(value: Any) -> object:
    return value.isoformat() if hasattr(value, "isoformat") else float(value)


def _as_json(account: Account) -> dict[str, Any]:
    return {
        **{str(outcome): many for outcome, many in account.counts.items()},
        "total_cost": account.cost,
        "cash_received": account.received,
        "drivers": [each._asdict() for each in account.takings],
        "orders": [asdict(order) | {"owing": order.owing} for order in account.orders],
    }


def _summary(account: Account) -> list[str]:
    def money(amount: Any) -> str:
        return display.money(amount, account.currency)

    counts = (f"{display.exact(many)} {OUTCOMES[outcome].lower()}" for outcome, many in account.counts.items() if many)
    lines = [f"Orders: {', '.join(counts) or 'none'}. The day cost {money(account.cost)}."]
    if any(each.due or each.received for each in account.takings):
        rows = [[x.vehicle, x.driver, money(x.due), money(x.received), money(x.owing)] for x in account.takings]
        lines += ["", *aligned([["Vehicle", "Driver", "Cash due", "To hand in", "Owing"], *rows], right=(2, 3, 4))]
    if account.exceptions:
        rows = [
            [x.store, x.number or "", OUTCOMES[x.outcome], x.reason, display.day(x.moved_to) if x.moved_to else ""]
            for x in account.exceptions
        ]
        lines += ["", *aligned([["Store", "Order", "Outcome", "Reason", "Moved to"], *rows])]
    return [*lines, ""]
