"""``kunang export``."""

import argparse
from pathlib import Path

from app.cli import outputs
from app.exchange.exporter import writer
from app.records import display
from app.records.faults import Fault, InputError
from app.sources import is_project, read_source


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", nargs="?", type=Path, metavar="PROJECT", help="a .kunang file")
    parser.add_argument("target", type=Path, metavar="TARGET", help="an .xlsx workbook, or a folder for CSV files")
    parser.add_argument("--templates", action="store_true", help="write empty tables to fill in; takes no PROJECT")


def run(arguments: argparse.Namespace) -> None:
    project, target = arguments.project, arguments.target
    if arguments.templates == bool(project):
        raise InputError("Give a PROJECT and a TARGET, or --templates and a TARGET.")
    if project:
        if not is_project(project):
            raise InputError(Fault("This is not a project. Make one of it with kunang import.", str(project)))
        outputs.check_targets(project, None if target.is_dir() or not target.suffix else target)
        pages = writer.pages_of(read_source(project)[0])
    else:
        # Empty tables over full ones would lose them.
        pages = writer.templates()
        for file in (target / f"{page.title}.csv" for page in pages) if target.is_dir() else [target]:
            if file.exists():
                raise InputError(Fault("This is already there, and a template would empty it.", str(file)))
    writer.write(pages, target)
    rows = sum(len(page.rows) for page in pages)
    print(f"Wrote {display.count(len(pages), 'table')} with {display.count(rows, 'row')} to {target}.")
