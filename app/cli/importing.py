"""``kunang import``: upserts a source's tables into a project, or copies a project whole to a new one."""

import argparse
import time
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from app.cli import arguments as shared
from app.cli import outputs
from app.cli.locations import until_not_overtaken
from app.exchange.cells.limits import within_memory
from app.records import catalog
from app.records.dataset import Dataset
from app.records.faults import Fault, InputError
from app.records.record import Record
from app.records.settings import Settings
from app.sources import edit_for, is_project, read_into
from app.storage.address import Address, Location, location_of
from app.storage.database import Unsound
from app.storage.errors import NoProject
from app.storage.project import Project

_KINDS: dict[str, type[Record]] = {**catalog.BY_NAME, Settings.table: Settings}
_SECONDS_BETWEEN_REPORTS = 1
_ONLY_TABLES = (
    "The project already has data, so only the tables are merged. Plans, scenarios and the costs of closed days "
    "were not copied. To copy everything, import into a new project."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add SOURCE, PROJECT, --table, --date, --add, --add-unknown and --dry-run."""
    shared.add_source(parser, ", or the file of one table")
    parser.add_argument(
        "project", type=location_of, metavar="PROJECT", help="a .kunang file or a postgresql:// address"
    )
    parser.add_argument("--table", choices=_KINDS, metavar="NAME", help="the table in a file whose name does not say")
    parser.add_argument("--date", type=shared.date, metavar="D", help="the day of orders that have no date")
    parser.add_argument("--add", action="store_true", help="add the order lines beside those that they would replace")
    parser.add_argument("--add-unknown", action="store_true", help="add the stores, products and suppliers it names")
    parser.add_argument("--dry-run", action="store_true", help="say what would change, and change nothing")


def run(arguments: argparse.Namespace) -> None:
    """Import, and print what changed. A backup is tried before a project is changed. Raises InputError."""
    if isinstance(arguments.project, Path):
        outputs.check_targets(arguments.source, arguments.project)
    elif arguments.source == arguments.project:
        raise InputError(Fault("This is the input, and would be overwritten.", str(arguments.project)))
    until_not_overtaken(lambda: _import(arguments))


def _import(arguments: argparse.Namespace) -> None:
    path: Location = arguments.project
    report, is_of_project = _Progress(), is_project(arguments.source) and not arguments.table
    with within_memory(arguments.source.name), ExitStack() as stack:
        project = None
        with suppress(NoProject):
            project = stack.enter_context(Project.open(path)) if isinstance(path, Address) or path.exists() else None
        if is_of_project and not arguments.dry_run and (project is None or project.is_blank()):
            with Project.open(arguments.source) as source:
                source.copy_to(project or path, partial(report, "Copying"))
            outputs.tell_done(f"Copied all of {arguments.source}, with its plans and history, to {path}.")
            return
        before = project.snapshot(days=()) if project else Dataset()
        reading = read_into(
            before,
            arguments.source,
            arguments.dates,
            arguments.decimal,
            kind=_KINDS.get(arguments.table),
            day=str(arguments.date or ""),
            adds_lines=arguments.add,
            adds_unknown=arguments.add_unknown,
            on_progress=report,
        )
        is_merged = is_of_project and project is not None and not project.is_blank()
        outputs.warn([*reading.warnings, *[_ONLY_TABLES] * is_merged])
        if arguments.dry_run:
            outcome = "Nothing was changed, as this was a dry run."
        elif project is None:
            Project.create(path, reading.data, partial(report, "Saving")).close()
            outcome = f"Created {path}."
        elif reading.has_news:
            try:
                project.back_up()
            except Unsound:
                raise
            except InputError as error:
                outputs.warn([str(error)])
            project.apply(edit_for(reading), partial(report, "Saving"))
            outcome = f"Saved in {path}."
        else:
            outcome = f"Nothing was new to {path}."
    understood = filter(None, [reading.understood])
    outputs.tell_done(*understood, *reading.changes, *(text for _, text in reading.orders.sentences()), outcome)


class _Progress:
    """A line now and then on standard error, so a small import prints none."""

    def __init__(self) -> None:
        self._last = time.monotonic()

    def __call__(self, doing: str, share: float) -> None:
        if time.monotonic() - self._last >= _SECONDS_BETWEEN_REPORTS:
            self._last = time.monotonic()
            outputs.say(f"{doing}: {share:.0%}" if share else f"{doing}…")
