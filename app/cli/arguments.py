"""Flags and habits that the commands share."""

import argparse
import datetime as dt
import json
import math
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from app.records.faults import Fault, InputError


def add_source(parser: argparse.ArgumentParser, more: str = "") -> None:
    """SOURCE, and the flags that settle how its tables are read."""
    about = f"a project file, a folder of CSV tables or a workbook{more}"
    parser.add_argument("source", type=Path, metavar="SOURCE", help=about)
    parser.add_argument("--dates", choices=("dmy", "mdy"), help="whether 03/04/2027 has the day or the month first")
    parser.add_argument("--decimal", choices=(".", ","), metavar=".|,", help="the decimal mark, if 1,250 is unclear")


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of a summary")
    parser.add_argument("--pdf", type=Path, metavar="FILE", help="also write a PDF")
    parser.add_argument("--paper", choices=("A4", "Letter"), default="A4", help="the PDF's paper (default: A4)")


def add_search(parser: argparse.ArgumentParser, algorithms: Iterable[str]) -> None:
    """--algorithm, whose default is the first, and --seed."""
    names = list(algorithms)
    parser.add_argument("--algorithm", choices=names, default=names[0], help=f"default: {names[0]}")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="of the random numbers (default: 1)")


def date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f'"{text}" is not a date. Write it as 2027-01-31.') from None


def amount(text: str) -> float:
    """A finite number that is not negative."""
    if not 0 <= (value := float(text)) < math.inf:
        raise argparse.ArgumentTypeError(f'"{text}" must be a number, and not negative.')
    return value


def whole(least: int, most: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f'"{text}" must be from {least:,} to {most:,}.')
        return int(text)

    return number


def check_targets(source: Path, *targets: Path | None) -> None:
    """Refuse a file that cannot or must not be written, before any time is spent on searching."""
    for target in filter(None, targets):
        if target.is_dir() or not target.parent.is_dir():
            cause = "it is a folder" if target.is_dir() else "its folder does not exist"
            raise InputError(Fault(f"It cannot be written: {cause}.", str(target)))
        if target.exists() and source.exists() and target.samefile(source):
            raise InputError(Fault("This is the input, and would be overwritten.", str(target)))


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, default=float, allow_nan=False))


@contextmanager
def cancel_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl+C ends a search with its best answer so far. A second ends the program."""
    cancel = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield cancel
        return

    def interrupted(*_: object) -> None:
        cancel.set()
        signal.signal(signal.SIGINT, usual)

    usual = signal.signal(signal.SIGINT, interrupted)
    try:
        yield cancel
    finally:
        signal.signal(signal.SIGINT, usual)
