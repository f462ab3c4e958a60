"""What has become of the back orders that a closing makes: the copies of lines on later days."""

import datetime as dt
from collections import defaultdict
from collections.abc import Hashable, Sequence
from decimal import Decimal

from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import DONE, Order, number_key
from app.records.days.day import closed_days
from app.records.days.upkeep import PLAN, kept_up
from app.records.faults import InputError
from app.records.results.account import Account
from app.records.results.plan import Plan

_CARRIED_OVER = ("store", "product", "kind", "note", "priority", "ready_at", "earliest", "latest")


def refuse_if_gone(data: Dataset, date: dt.date, copies: Sequence[Order]) -> None:
    """Raise InputError if one of the ``copies`` made by closing ``date`` is marked, or is on a trip that has left."""
    cause = "Orders that moved on from {} went out on {}. {} first."
    if gone := sorted({line.date for line in copies if line.status in DONE}):
        cure = "Reopen that day" if gone[-1] in closed_days(data) else "Take back what was marked on that day"
        raise InputError(cause.format(display.day(date), display.day(gone[-1]), cure))
    ids = {line.id for line in copies if line.status == "open"}
    for day in sorted({line.date for line in copies}):
        if plan := data.history.peek(PLAN, str(day), Plan) if data.history else None:
            for trip in kept_up(plan, data).trips:
                if trip.has_left and any(goods.line in ids for stop in trip.stops for goods in stop.goods):
                    cure = f"If {trip.label} has not left after all, take that back"
                    raise InputError(cause.format(display.day(date), display.day(day), cure))


def altered_since(data: Dataset, account: Account, copies: Sequence[Order]) -> list[str]:
    """The names of the orders whose ``copies`` are no longer as the closing with this ``account`` made them."""

    def terms(line: Order) -> Hashable:
        return tuple(getattr(line, name) for name in _CARRIED_OVER)

    as_made = {(*each, "open") for each in account.trail.moved}
    originals = {terms(line) for line in data[Order] if line.date == account.date}
    more_cash: dict[Hashable, Decimal] = defaultdict(Decimal)
    for order in account.orders:
        more_cash[_key(order.number, order.store)] -= order.moved_cash
    for line in copies:
        more_cash[_key(line.number, line.store)] += line.amount_due or 0
    names = {
        x.number or x.store
        for x in copies
        if (x.id, x.date, x.quantity, x.status) not in as_made
        or terms(x) not in originals
        or more_cash[_key(x.number, x.store)]
    }
    is_any_deleted = {id for id, *_ in account.trail.moved} - {line.id for line in copies}
    return sorted([*names, *["a line that was deleted"] * bool(is_any_deleted)])


def _key(number: str | None, store: str) -> Hashable:
    return number_key(number) if number else (store,)
