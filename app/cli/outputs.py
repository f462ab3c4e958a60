"""Output flags, and checks of their targets. Results go to standard output or a file; warnings to standard error."""

import argparse
import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from app.exchange.exporter.writer import check_workbook_name
from app.records.faults import Fault, InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add --json, --pdf, --paper and --excel."""
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of a summary")
    parser.add_argument("--pdf", type=Path, metavar="FILE", help="also write a PDF")
    parser.add_argument("--paper", choices=("A4", "Letter"), default="A4", help="the PDF's paper (default: A4)")
    parser.add_argument("--excel", type=Path, metavar="FILE", help="also write an .xlsx workbook")


def check(arguments: argparse.Namespace) -> None:
    """Refuse a PDF or a workbook that cannot be written."""
    check_targets(arguments.source, arguments.pdf, arguments.excel)
    if arguments.excel:
        check_workbook_name(arguments.excel)


def check_targets(source: Path, *targets: Path | None) -> None:
    """Refuse a file that cannot or must not be written, before any time is spent on searching.

    ``source`` is the input, which no target may be. A target of None is passed over.
    """
    for target in filter(None, targets):
        if target.is_dir() or not target.parent.is_dir():
            cause = "it is a folder" if target.is_dir() else "its folder does not exist"
            raise InputError(Fault(f"It cannot be written: {cause}.", str(target)))
        if target.exists() and source.exists() and target.samefile(source):
            raise InputError(Fault("This is the input, and would be overwritten.", str(target)))


def warn(warnings: Iterable[str]) -> None:
    """Print each warning on standard error."""
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def print_json(result: dict[str, Any]) -> None:
    """Print strict JSON (RFC 8259) on one line: Decimals become numbers, and NaN or infinity raises ValueError."""
    print(json.dumps(result, default=float, allow_nan=False))
