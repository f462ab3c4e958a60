"""What was to be delivered on each day of a period: its open, delivered and failed orders, each once.

Closing a day leaves a failed or short line on that day, whole, and puts a copy of the rest on a later one. The goods
count on the first of their days that is in the period.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import DONE, TOTALS, Order
from app.records.days.day import closed_days, lines_on
from app.records.faults import InputError
from app.records.results.stops import goods_key

MOST_DAYS = 1100

_MOST_NAMED = 5


class Demand(NamedTuple):
    """The open ``lines`` to plan, by date and only for dates that have some, and ``warnings`` about their reading."""

    lines: dict[dt.date, list[Order]]
    warnings: tuple[str, ...]


def dates_of(first: dt.date, last: dt.date) -> list[dt.date]:
    """Every date from ``first`` to ``last``. Raises InputError if they run backwards or are too many."""
    if last < first:
        raise InputError(f"The period ends on {display.day(last)}, before it starts on {display.day(first)}.")
    if (days := (last - first).days + 1) > MOST_DAYS:
        raise InputError(f"This period has {display.exact(days)} days, and the limit is {display.exact(MOST_DAYS)}.")
    return [first + dt.timedelta(ahead) for ahead in range(days)]


def demand_of(data: Dataset, first: dt.date, last: dt.date) -> Demand:
    """That of ``data`` from ``first`` to ``last``. Standing orders count on days that are not closed."""
    dates = dates_of(first, last)
    data, closed = data.with_orders(dates), closed_days(data)
    bearing: dict[dt.date, list[Order]] = defaultdict(list)
    for line in data[Order]:
        for date in {line.date, line.ordered_for}:
            bearing[date].append(line)
    days, doubted = {}, []
    for date in dates:
        own = [line for line in bearing[date] if line.date == date]
        days[date] = (
            own
            if date in closed
            else lines_on(replace(data, history=None, accounts=()).with_rows(Order, bearing[date]), date)
        )
        if not data.history and len(days[date]) > len(own) and any(line.status in DONE for line in own):
            doubted.append(display.day(date))
    lines: dict[dt.date, list[Order]] = defaultdict(list)
    for line in _without_copies(days, closed):
        if line.status in ("open", *DONE) and line.is_for_something:
            lines[line.date].append(replace(line, status="open", number=None, delivered_quantity=None))
    warning = "The tables do not have these days as closed, so standing orders count beside what went out on: {}."
    return Demand(dict(sorted(lines.items())), (warning.format(display.some_of(doubted, _MOST_NAMED)),) * bool(doubted))


def _without_copies(days: Mapping[dt.date, Sequence[Order]], closed: Collection[dt.date]) -> list[Order]:
    """Each line that failed or fell short accounts for one that moved on from its day.

    A line that was moved by hand has left none behind, and stays. So does what has been added to a copy since.
    """
    lines = dict(enumerate(line for own in days.values() for line in own))
    moved: dict[Hashable, list[int]] = defaultdict(list)
    for at, line in lines.items():
        if line.moved_from:
            moved[line.moved_from, goods_key(line.store, line)].append(at)
    rests = [rest for line in lines.values() if (rest := _rest_of(line))]
    running = {x.date for x in lines.values() if x.status == "open" and x.date not in closed}
    for must_be_unchanged in (True, False):
        unmatched = []
        for rest in rests:
            same = moved[rest.date, goods_key(rest.store, rest)]
            fitting = [at for at in same if lines[at].quantity == rest.quantity or not must_be_unchanged]
            if fitting:
                same.remove(at := min(fitting, key=lambda at: _load_apart(lines[at], rest)))
                if (added := (copy := lines.pop(at)).quantity - rest.quantity) > 0:
                    lines[at] = copy.changed(quantity=added)
            elif rest.date not in running:  # a day that is still running has made no copies
                unmatched.append(rest)
        rests = unmatched
    return list(lines.values())


def _rest_of(line: Order) -> Order | None:
    """What closing moves on of a line, if anything."""
    done = line.delivered_quantity
    if line.status == "failed" or (line.status == "delivered" and done is not None and done < line.quantity):
        return line.changed(quantity=line.quantity - (done or 0))
    return None


def _load_apart(one: Order, other: Order) -> Decimal:
    return Decimal(sum(abs((getattr(one, name) or 0) - (getattr(other, name) or 0)) for name in TOTALS))
