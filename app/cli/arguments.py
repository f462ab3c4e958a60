"""The argparse flags and value types that the commands share, and cooperative cancellation on Ctrl+C (SIGINT)."""

import argparse
import datetime as dt
import math
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from app.storage.address import location_of


def add_source(parser: argparse.ArgumentParser, more: str = "") -> None:
    """Add SOURCE, and the flags that settle how its tables are read. ``more`` ends SOURCE's help."""
    about = f"a project file or a postgresql:// address, a folder of CSV tables or a workbook{more}"
    parser.add_argument("source", type=location_of, metavar="SOURCE", help=about)
    parser.add_argument("--dates", choices=("dmy", "mdy"), help="whether 03/04/2027 has the day or the month first")
    parser.add_argument("--decimal", choices=(".", ","), metavar=".|,", help="the decimal mark, if 1,250 is unclear")


def add_search(parser: argparse.ArgumentParser, algorithms: Iterable[str]) -> None:
    """Add --algorithm, whose default is the first of ``algorithms``, and --seed."""
    names = list(algorithms)
    parser.add_argument("--algorithm", choices=names, default=names[0], help=f"default: {names[0]}")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="of the random numbers (default: 1)")


def date(text: str) -> dt.date:
    """An argparse type: an ISO 8601 date."""
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f'"{text}" is not a date. Write it as 2027-01-31.') from None


def amount(text: str) -> float:
    """An argparse type: a finite number that is not negative."""
    if not 0 <= (value := float(text)) < math.inf:
        raise argparse.ArgumentTypeError(f'"{text}" must be a number, and not negative.')
    return value


def whole(least: int, most: int) -> Callable[[str], int]:
    """Make an argparse type: a whole number from ``least`` to ``most``, both included."""

    def number(text: str) -> int:
        if not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f'"{text}" must be from {least:,} to {most:,}.')
        return int(text)

    return number


@contextmanager
def cancel_on_interrupt() -> Iterator[threading.Event]:
    """Give an event that the first Ctrl+C sets, to end a search with its best answer. A second ends the program.

    Only the main thread can take signals, so on another the event is never set.
    """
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
