"""Output flags, and checks of their targets. Results go to standard output or a file; warnings to standard error."""

import argparse
import json
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO

from app.exchange.detection.heading_lists import table_called
from app.exchange.detection.table_detection import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from app.exchange.exporter.writer import check_workbook_name
from app.files import refuse_project
from app.records.faults import Fault, InputError
from app.storage.address import Location, is_address


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add --json, --pdf, --paper and --excel."""
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of a summary")
    parser.add_argument("--pdf", type=Path, metavar="FILE", help="also write a PDF")
    parser.add_argument("--paper", choices=("A4", "Letter"), default="A4", help="the PDF's paper (default: A4)")
    parser.add_argument("--excel", type=Path, metavar="FILE", help="also write an .xlsx workbook")


def check(arguments: argparse.Namespace, *more: Path | None) -> None:
    """Refuse a PDF, a workbook or any of ``more`` files that cannot or must not be written, before any search."""
    targets = [each for each in (arguments.pdf, arguments.excel, *more) if each]
    roads = getattr(arguments, "roads", None)
    for source in filter(None, (arguments.source, getattr(arguments, "routes", None), roads and Path(roads))):
        check_targets(source, *targets)
    for at, target in enumerate(targets):
        refuse_project(target)
        if not target.is_char_device() and any(target.resolve() == other.resolve() for other in targets[:at]):
            raise InputError(Fault("This is named for two outputs. Give each its own file.", str(target)))
    if arguments.excel:
        check_workbook_name(arguments.excel)


def check_targets(source: Location, *targets: Path | None) -> None:
    """Refuse a target with no place to be written, or one that is the ``source`` or a table in that folder."""
    for target in filter(None, targets):
        refuse_address(target)
        if target.is_dir() or not target.parent.is_dir():
            cause = "it is a folder" if target.is_dir() else "its folder does not exist"
            raise InputError(Fault(f"It cannot be written: {cause}.", str(target)))
        inputs = (source, *_tables_in(source)) if isinstance(source, Path) and source.exists() else ()
        if target.exists() and any(map(target.samefile, inputs)):
            raise InputError(Fault("This is the input, and would be overwritten.", str(target)))


def refuse_address(target: Path) -> None:
    """Raise InputError if a server's address was given where a file or a folder is to be written."""
    if is_address(str(target)):
        raise InputError("A file or a folder is wanted here. To copy a project to a server, use kunang import.")


def _tables_in(source: Path) -> list[Path]:
    files = (each for each in source.iterdir() if each.is_file()) if source.is_dir() else ()
    kinds = (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES)
    return [each for each in files if each.suffix.lower() in kinds and table_called(each.stem)]


def say(*lines: object) -> None:
    """Print lines on standard error. If nobody reads that, the work goes on."""
    try:
        print(*lines, sep="\n", file=sys.stderr, flush=True)
    except OSError:
        abandon(sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    """Print each on standard error, which keeps standard output for the result."""
    for warning in warnings:
        say(f"Warning: {warning}")


def tell_done(*lines: object) -> None:
    """Print what has been saved. It is saved all the same if that fails, so the command still succeeds."""
    try:
        print(*lines, sep="\n", flush=True)
    except OSError as error:
        abandon(sys.stdout)
        say(f"The summary could not be printed: {error.strerror}.", lines[-1])


def abandon(stream: TextIO) -> None:
    """Send the rest of a stream that has failed nowhere, or Python would fail on it again when it exits."""
    with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def print_json(result: dict[str, Any]) -> None:
    """Print strict JSON (RFC 8259) on one line: Decimals become numbers, and NaN or infinity raises ValueError."""
    print(json.dumps(result, default=float, allow_nan=False))
