"""Closed days: the rule that guards their orders against edits, and their accounts in and out of an export."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import DONE, Order, number_key
from app.records.days.day import CLOSED_DAY, closed_days
from app.records.days.deliveries import ON_NO_TRIP, deliveries_of, stock_taken
from app.records.faults import InputError
from app.records.loads import ZERO
from app.records.record import Record
from app.records.results.account import Account, LineBefore, Trail

_UNSETTLED = ("on_hold", "cancelled")


def refuse_if_closed(data: Dataset, removed: Iterable[Record], added: Iterable[Record]) -> None:
    """Raise InputError if an edit alters what went out on a closed day, or puts an order there that is yet to go."""
    lines = [line for line in removed if isinstance(line, Order) and line.status in DONE]
    lines += (line for line in added if isinstance(line, Order) and line.status not in _UNSETTLED)
    if days := lines and closed_days(data).intersection(line.date for line in lines):
        raise InputError(f"{display.day(min(days))} is closed. To change its orders, reopen it under Close the day.")


def accounts_of(data: Dataset) -> list[Account]:
    """Those of all closed days. Raises InputError if one cannot be read."""
    history = data.history
    saved = [history.peek(CLOSED_DAY, name, Account) for name in history.result_names(CLOSED_DAY)] if history else []
    return [*filter(None, saved), *data.accounts]


def account_from(data: Dataset, lines: Sequence[Order], rests: Sequence[Order]) -> Account:
    """That of a day which was closed in another project, from the ``lines`` that this settled and their ``rests``.

    It has no plan, and so no cost and no drivers. The stock of ``data`` is taken to have fallen already.
    """
    unmarked = [
        replace(x, status="open", reason=None) if x.status == "failed" and x.reason == ON_NO_TRIP else x for x in lines
    ]
    orders, currency = deliveries_of(unmarked, None), data.settings.currency
    moved_to = {(rest.store, number_key(rest.number or "")): rest.date for rest in rests}
    trail = Trail(
        changed=tuple(
            LineBefore(x.id or 0, x.status, x.delivered_quantity, x.amount_received, x.reason, ()) for x in unmarked
        ),
        moved=tuple((rest.id or 0, rest.date, rest.quantity) for rest in rests),
        stock=tuple((product.id or 0, quantity) for product, quantity in stock_taken(data, orders)),
    )
    settled = tuple(x.settled(currency, moved_to.get((x.store, number_key(x.number or "")))) for x in orders)
    return Account(date=lines[0].date, currency=currency, cost=ZERO, km=0.0, orders=settled, trail=trail)
