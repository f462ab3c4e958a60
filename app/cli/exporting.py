"""``kunang export``: a project's tables, or empty templates, to an xlsx workbook or a folder of CSV files."""

import argparse
from pathlib import Path

from app.cli import outputs
from app.exchange.exporter import writer
from app.records import display
from app.records.faults import Fault, InputError
from app.sources import is_project, read_project
from app.storage.address import location_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add PROJECT, TARGET and --templates."""
    parser.add_argument(
        "project", nargs="?", type=location_of, metavar="PROJECT", help="a .kunang file or a postgresql:// address"
    )
    parser.add_argument("target", type=Path, metavar="TARGET", help="an .xlsx workbook, or a folder for CSV files")
    parser.add_argument("--templates", action="store_true", help="write empty tables to fill in; takes no PROJECT")


def run(arguments: argparse.Namespace) -> None:
    """Write the tables and say how many. Raises InputError rather than put a template over a file."""
    project, target = arguments.project, arguments.target
    outputs.refuse_address(target)
    if arguments.templates == bool(project):
        raise InputError("Give a PROJECT and a TARGET, or --templates and a TARGET.")
    if project:
        if not is_project(project):
            raise InputError(Fault("This is not a project. Make one of it with kunang import.", str(project)))
        outputs.check_targets(project, None if target.is_dir() or not target.suffix else target)
        sheets = writer.table_sheets(read_project(project))
    else:
        # Empty tables over full ones would lose them.
        sheets = writer.templates()
        for file in (target / f"{sheet.title}.csv" for sheet in sheets) if target.is_dir() else [target]:
            if file.exists():
                raise InputError(Fault("This is already there, and a template would empty it.", str(file)))
    writer.write(sheets, target)
    rows = sum(len(sheet.rows) for sheet in sheets)
    outputs.tell_done(f"Wrote {display.count(len(sheets), 'table')} with {display.count(rows, 'row')} to {target}.")
