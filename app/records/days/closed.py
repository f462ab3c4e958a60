"""A closed day keeps its orders as they were: the rule that guards them against edits."""

from collections.abc import Iterable

from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import DONE, Order
from app.records.days.day import closed_days
from app.records.faults import InputError
from app.records.record import Record

_UNSETTLED = ("on_hold", "cancelled")


def refuse_if_closed(data: Dataset, removed: Iterable[Record], added: Iterable[Record]) -> None:
    """Raise InputError if an edit alters what went out on a closed day, or puts an order there that is yet to go."""
    lines = [line for line in removed if isinstance(line, Order) and line.status in DONE]
    lines += (line for line in added if isinstance(line, Order) and line.status not in _UNSETTLED)
    if days := lines and closed_days(data).intersection(line.date for line in lines):
        raise InputError(f"{display.day(min(days))} is closed. To change its orders, reopen it under Close the day.")
