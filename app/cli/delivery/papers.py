"""``kunang plan --papers``, ``--outdated`` and ``--messages``: what goes to the drivers and to the stores."""

import argparse
import datetime as dt
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.cli import outputs
from app.exchange.exporter.writer import check_workbook_name
from app.files import make_folder
from app.planning.delivery.concerns import accepted_in, concerns_of
from app.records import display
from app.records.dataset import Dataset
from app.records.days.crew import Unit, double_bookings, trips_by_vehicle
from app.records.days.day import closed_days
from app.records.faults import InputError
from app.records.papers.issued import ISSUED, after_issuing, issued_for, outdated_sentence, stale_papers
from app.records.papers.messages import lacking_sentence, messages_for
from app.records.results.plan import Plan
from app.sources import holds_tables, read_source

if TYPE_CHECKING:
    from solvers.roads.extract import Extract


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """--papers, --outdated and --messages."""
    group = parser.add_argument_group("for the drivers and the stores")
    group.add_argument("--papers", type=Path, metavar="FOLDER", help="write each driver's own PDF and phone page")
    group.add_argument("--outdated", type=Path, metavar="FILE", help="write a PDF of only the papers that have changed")
    group.add_argument("--messages", type=Path, metavar="FILE", help="write a workbook with each store's message")


def check(arguments: argparse.Namespace) -> None:
    """Refuse what cannot be done, before any search. The folder is made."""
    if _is_asked(arguments) and not holds_tables(arguments.source):
        raise InputError("--papers, --outdated and --messages are for tables. A benchmark has no drivers or stores.")
    if arguments.outdated and (arguments.days or not (arguments.save or arguments.saved)):
        raise InputError("--outdated is for one day's saved plan, and needs --save or --saved.")
    if arguments.messages:
        check_workbook_name(arguments.messages)
    if arguments.papers:
        make_folder(arguments.papers)


class Dispatch:
    """Does what the flags ask for ``plans`` of the SOURCE. Raises InputError.

    ``dates`` are all that were planned, with or without a result. Afterwards it has ``warnings``, and ``json`` to add.
    """

    def __init__(
        self,
        arguments: argparse.Namespace,
        plans: Sequence[Plan],
        streets: "Extract | None",
        dates: Iterable[dt.date] = (),
    ) -> None:
        self._arguments, self._streets, self._is_saved = arguments, streets, arguments.save or arguments.saved
        self.warnings: list[str] = [each for plan in plans for each in double_bookings(plan)]
        self.json: dict[str, Any] = {}
        if not (self._is_saved or _is_asked(arguments)):
            return
        data, _ = read_source(arguments.source, arguments.dates, arguments.decimal)
        self.json = {"outdated_papers": []} | ({"papers": []} if arguments.papers else {})
        for plan in plans:
            self._give_out(plan, data.with_orders([plan.date] if plan.date else []))
        if arguments.papers:
            from app.reports.driver_papers import put_aside

            for date in sorted(set(dates) - {plan.date for plan in plans} - closed_days(data)):
                self.warnings += put_aside(arguments.papers, date)
            outputs.say(f"Wrote {display.count(len(self.json['papers']), 'file')} into {arguments.papers}.")
            if data.history and not self._is_saved:
                self.warnings.append(
                    "This plan is not saved, so the drivers' reports may not fit. Use --save for that."
                )
        if arguments.messages:
            self._write_messages(plans, data)
        self.warnings = list(dict.fromkeys(self.warnings))

    def _give_out(self, plan: Plan, data: Dataset) -> None:
        arguments, is_over = self._arguments, plan.is_past or plan.date in closed_days(data)
        stale = [] if is_over else stale_papers(plan, issued_for(data, plan))
        self.warnings += [outdated_sentence(stale, len(stale))] if stale else []
        self.json["outdated_papers"] += ({"date": str(plan.date), "who": x.who, "why": x.why} for x in stale)
        if not (arguments.papers or arguments.outdated):
            return
        from app.reports.driver_papers import write_papers, write_sheets

        self.warnings += (each.text for each in concerns_of(plan, data, accepted_in(data)))
        units = [each.unit for each in stale if each.unit]
        if arguments.outdated and not units:
            self.warnings.append(f"No papers need printing again, so {arguments.outdated} is not written.")
        elif arguments.outdated:
            self.warnings += write_sheets(plan, units, arguments.outdated, arguments.paper, self._streets)
        if arguments.papers:
            files, warnings = write_papers(plan, arguments.papers, arguments.paper, self._streets)
            self.json["papers"] += map(str, files)
            self.warnings += warnings
            units = list(trips_by_vehicle(plan))
        if self._is_saved and not is_over and (arguments.papers or stale):
            self._note(plan, data, units)

    def _note(self, plan: Plan, data: Dataset, units: Collection[Unit]) -> None:
        from app.storage.project import Project

        issued = after_issuing(plan, issued_for(data, plan), units, takes_back=True)
        try:
            with Project.open(self._arguments.source) as project:
                project.save_result(ISSUED, str(plan.date), issued)
        except InputError as error:
            self.warnings.append(f"The papers are written, but the project cannot note that they are. {error}")

    def _write_messages(self, plans: Sequence[Plan], data: Dataset) -> None:
        from app.exchange.exporter.message_sheets import message_sheet
        from app.exchange.exporter.writer import write

        write([message_sheet([each for plan in plans for each in messages_for(plan, data)])], self._arguments.messages)
        self.warnings += filter(None, map(lacking_sentence, plans))


def _is_asked(arguments: argparse.Namespace) -> bool:
    return bool(arguments.papers or arguments.outdated or arguments.messages)
