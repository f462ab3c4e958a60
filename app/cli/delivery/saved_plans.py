"""``kunang plan --save`` and ``--saved``: the day's plan in a project, as the window keeps it."""

import argparse
import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from app.records.dataset import Dataset
from app.records.days.changes import changes_to
from app.records.days.upkeep import PLAN, kept_up
from app.records.faults import Fault, InputError
from app.records.results.plan import Plan
from app.sources import is_project

if TYPE_CHECKING:
    from app.storage.project import Project


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """--save and --saved."""
    ways = parser.add_argument_group("a project's saved plans").add_mutually_exclusive_group()
    ways.add_argument("--save", action="store_true", help="make this the day's plan; what is locked in that stays")
    ways.add_argument("--saved", action="store_true", help="give the day's saved plan, and what has changed since")


@contextmanager
def project_of(arguments: argparse.Namespace) -> Iterator["Project"]:
    """The SOURCE, open. Raises InputError unless it is a project, and one that can be changed if that is wanted."""
    if not is_project(arguments.source):
        cause = "Only a project keeps plans, for --save, --saved and --now. Make one with kunang import."
        raise InputError(Fault(cause, str(arguments.source)))
    from app.storage.project import Project  # SQLAlchemy is slow to import

    with Project.open(arguments.source) as project:
        if arguments.save and project.is_read_only:
            raise InputError(
                Fault("No plan can be saved here: the file or its folder is read-only.", str(project.path))
            )
        yield project


def saved_plan(project: "Project", data: Dataset, date: dt.date | None) -> tuple[Plan, list[str]]:
    """The plan for that date, or the only one, and what has changed since. Raises InputError if there is none."""
    names = project.result_names(PLAN)
    if date is None and len(names) > 1:
        raise InputError(f"There are plans for {len(names)} dates, the last for {names[-1]}. Choose one with --date.")
    if not (plan := project.result(PLAN, str(date or "".join(names)), Plan)):
        raise InputError(f"There is no saved plan{f' for {date}' if date else ''}. Make one with --save.")
    data = data.with_orders([plan.date] if plan.date else [])
    return replace(kept_up(plan, data), usual_cost=data.settings.usual_cost), changes_to(plan, data)


def plan_to_keep_from(project: "Project", data: Dataset, date: dt.date) -> Plan | None:
    """The saved plan, if it has locks or breakdowns that the next must honour. Only that version may be replaced."""
    return plan if (plan := plan_to_replace(project, data, date)) and plan.binds else None


def plan_to_replace(project: "Project", data: Dataset, date: dt.date) -> Plan | None:
    """The saved plan, if there is one. The next leaves each area with the same vehicle, where that costs nothing."""
    try:
        plan = project.result(PLAN, str(date), Plan)
    except InputError:  # one that cannot be read is just replaced
        return None
    return kept_up(plan, data) if plan else None
