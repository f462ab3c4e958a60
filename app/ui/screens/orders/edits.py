"""What holding, cancelling, moving and copying do to order lines. Nothing is saved here.

A standing order's line has no id. Saved, it becomes the day's own and takes the standing order's place.
"""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import replace

from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import PENDING, TOTALS, Order, StandingOrder
from app.records.days.day import archived_names, lines_on
from app.records.delivery import Product, Store
from app.records.loads import ZERO
from app.ui.common.drafts import Changes

MOVED_AWAY = "Moved to another day"  # the reason on the cancelled line that keeps a standing order off its first day

_COPIED = ("store", "product", "quantity", *TOTALS, "priority", "ready_at", "earliest", "latest")

Pair = tuple[str, str | None]


def pair_of(line: Order) -> Pair:
    """Its store and product, by which a line overrides a standing order."""
    return line.store, line.product


def standing_on(data: Dataset, date: dt.date) -> list[Order]:
    """The lines of that day's standing orders, whether or not they are overridden."""
    return lines_with(data, date, ())


def lines_with(data: Dataset, date: dt.date, own: Iterable[Order]) -> list[Order]:
    """As ``lines_on`` for a day that is not closed, if these were all the order lines."""
    return lines_on(replace(data, history=None).with_rows(Order, own), date)


def with_status(lines: Sequence[Order], status: str) -> list[Order]:
    """The lines of one order that change when it is put on hold, cancelled, or with "open" released.

    Cancelled lines come back only if the whole order was cancelled. Delivered and failed ones never change.
    """
    pending = [line for line in lines if line.status in PENDING]
    if status == "open" and all(line.status == "cancelled" for line in lines):
        return [line.changed(status=status, reason=None) for line in lines]
    return [line.changed(status=status) for line in pending if line.status != status]


def movable(lines: Sequence[Order]) -> list[Order]:
    """The lines of one order that go with it to another day. A cancelled one with no number may be skipping its day."""
    if not any(line.status in PENDING for line in lines):
        return []
    return [line for line in lines if line.status in PENDING or (line.status == "cancelled" and line.number)]


def moved(data: Dataset, lines: Sequence[Order], day: dt.date) -> Changes:
    """Lines go to another day, and stand there beside its own. No standing order fills the place that they leave."""
    lines = [line for line in lines if line.date != day]
    data = data.with_orders({day, *(line.ordered_for for line in lines)})
    there = lines_on(data, day)
    standing = {pair_of(line) for line in there if line.id is None}
    # A numbered order is marked only if it must be, as the mark keeps an import from moving it back.
    meeting = {line.order_key for line in lines if pair_of(line) in standing}
    save = []
    for line in lines:
        origin = line.moved_from or (line.ordered_for if not line.number or line.order_key in meeting else None)
        last_date = line.last_date if line.last_date and line.last_date >= day else None
        save.append(line.changed(date=day, moved_from=None if origin == day else origin, last_date=last_date))
    back = {pair_of(line) for line in save if line.overrides_standing}
    delete = [x for x in there if (x.status, x.reason) == ("cancelled", MOVED_AWAY) and pair_of(x) in back]
    for date in sorted({line.ordered_for for line in lines} - {day}):
        leaving = [line for line in lines if line.ordered_for == date]
        ids, pairs = {line.id for line in leaving}, {pair_of(line) for line in leaving if line.overrides_standing}
        left = lines_with(data, date, (line for line in data[Order] if line.id not in ids))
        save += (x.changed(status="cancelled", reason=MOVED_AWAY) for x in left if x.id is None and pair_of(x) in pairs)
    return Changes(save, delete)


def replaceable(lines: Iterable[Order]) -> list[Order]:
    """Those of a day's lines that a copy may replace: its own that are still to go, and were not moved there."""
    return [
        line for line in lines if line.id and line.status in PENDING and line.overrides_standing and not line.first_date
    ]


def copied(data: Dataset, source: dt.date, day: dt.date) -> Changes:
    """A day's goods as new orders of another day. The note says what was not taken over."""
    stores, products = (archived_names(data, kind) for kind in (Store, Product))
    taken: list[Order] = []
    left_out: dict[str, int] = {}
    for line in lines_on(data, source):
        reasons = {
            "standing": line.id is None,
            "cancelled": line.status == "cancelled",
            "on hold": line.status == "on_hold",
            "to collect": line.kind == "return",
            "moved from another day": bool(line.moved_from or line.first_date),
            "archived": line.store in stores or line.product in products,
        }
        if reason := next((reason for reason, holds in reasons.items() if holds), None):
            left_out[reason] = left_out.get(reason, 0) + 1
        else:
            taken.append(line)
    copies = [Order(date=day, **{name: getattr(line, name) for name in _COPIED}) for line in taken]
    dropped = {
        "numbers": any(line.number for line in taken),
        "cash": any(line.amount_due for line in taken),
        "notes": any(line.note for line in taken),
        "last dates": any(line.last_date for line in taken),
        "outcomes": any(line.status != "open" for line in taken),
    }
    without = ", ".join(what for what, was_there in dropped.items() if was_there)
    note = f"Copied {display.count(len(copies), Order.noun)}{f', without {without}' if without else ''}."
    if left_out:
        note += f" Left out: {', '.join(f'{display.exact(many)} {why}' for why, many in left_out.items())}."
    pairs = set(map(pair_of, copies))
    if overridden := sum(line.id is None and pair_of(line) in pairs for line in lines_on(data, day)):
        note += f" The copies take the place of {display.count(overridden, StandingOrder.noun)}."
    return Changes(copies, (), note)


def as_one(lines: Sequence[Order]) -> Order:
    """The one line that several standing orders for a store and product come to."""
    totals = {name: [getattr(line, name) for line in lines] for name in TOTALS}
    if len(lines) == 1:
        return lines[0]
    is_known = any if lines[0].product is None else all  # with a product, a blank total is not nothing
    sums = {
        n: sum(filter(None, own), ZERO) if is_known(x is not None for x in own) else None for n, own in totals.items()
    }
    return lines[0].changed(quantity=sum((line.quantity for line in lines), ZERO)).changed(**sums)
