"""Order lines gathered into orders, for one day or as found by a search over all days."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import STATUSES, Order, StandingOrder, number_key
from app.records.days.day import closed_days
from app.records.delivery import Product, Store
from app.records.loads import ZERO
from app.records.record import R, column_of
from app.ui.common import value_text
from app.ui.common.sort_filter import matching
from app.ui.screens.orders.edits import MOVED_AWAY, Pair, lines_with, pair_of

_MOST_LINES = 500  # that a search starts from
_MOST_DAYS = 10  # that it reads whole
_MOST_STORES = 10  # whose every line it reads
_DAYS_AHEAD = 7  # in which it finds standing orders
_MOST_PREFIXES = 3


class WholeOrder(NamedTuple):
    """The ``lines`` that a store gets on one day under one number, or under none."""

    lines: tuple[Order, ...]
    is_standing: bool  # it is a standing order, or takes the place of one

    @property
    def first(self) -> Order:
        return self.lines[0]

    @property
    def key(self) -> Hashable:
        return key_of(self.first)

    @property
    def name(self) -> str:
        """What to call it in a message."""
        return f"order {self.first.number}" if self.first.number else f"the order of {self.first.store}"

    @property
    def status(self) -> str:
        """The first of STATUSES that a line has, with cancelled last."""
        return min((x.status for x in self.lines), key=lambda status: (status == "cancelled", STATUSES.index(status)))

    @property
    def counted(self) -> list[Order]:
        """The lines that make up its load and cash: those that are not cancelled, unless all are."""
        return [line for line in self.lines if line.status != "cancelled"] or list(self.lines)

    @property
    def cash(self) -> Decimal:
        return sum((line.amount_due or ZERO for line in self.counted), ZERO)

    @property
    def state(self) -> str:
        """Its status in words, with that of any lines that differ."""
        if all(line.reason == MOVED_AWAY and line.status == "cancelled" for line in self.lines):
            return "Moved away"
        status = self.status
        others = Counter(value_text.choice(line.status).lower() for line in self.lines if line.status != status)
        parts = [value_text.choice(status), *(f"{display.count(many, 'line')} {name}" for name, many in others.items())]
        if origin := self.first.moved_from or self.first.first_date:
            parts.append(f"from {display.day(origin)}")
        return ", ".join(parts)


def key_of(line: Order) -> Hashable:
    """What the lines of a WholeOrder share. One that was moved here stays apart from the day's own."""
    return line.date, line.store, line.order_key, None if line.number else line.moved_from or line.first_date


def orders_of(lines: Iterable[Order], standing: Collection[Pair] = ()) -> list[WholeOrder]:
    """``standing`` has the stores and products with a standing order on the lines' day."""
    groups: dict[Hashable, list[Order]] = defaultdict(list)
    for line in lines:
        groups[key_of(line)].append(line)

    def stands(line: Order) -> bool:
        return line.id is None or (not line.number and line.overrides_standing and pair_of(line) in standing)

    return [WholeOrder(tuple(own), any(map(stands, own))) for own in groups.values()]


def find(data: Dataset, text: str, day: dt.date) -> tuple[list[WholeOrder], bool]:
    """The orders of any day with this number, store or product, the latest first, and whether there may be more.

    A number is found by its start, by its last digits if it is built like those of ``day``, and on that day by any
    part. Standing orders are found in the week from ``day``.
    """
    stores, products = named(data[Store], text), named(data[Product], text)
    store_names, product_names = {store.name for store in stores}, {product.name for product in products}
    numbers = {line.number for line in data[Order] if line.date == day and line.number}
    heads = Counter(number[: -len(text)] for number in numbers) if text.isdigit() else Counter()
    starts = dict.fromkeys([text, *(head + text for head, _ in heads.most_common(_MOST_PREFIXES))])
    part = number_key(text) or text

    def is_hit(line: Order | StandingOrder) -> bool:
        number = getattr(line, "number", None)
        return line.store in store_names or line.product in product_names or bool(number and part in number_key(number))

    hits: list[Order] = []
    is_cut = False
    for start in starts if data.history else ():
        assert data.history
        found = data.history.search(data, start, [*stores, *products] if start == text else [], _MOST_LINES)
        hits, is_cut = [*hits, *found], is_cut or len(found) == _MOST_LINES
    ahead = (day + dt.timedelta(step) for step in range(min(_DAYS_AHEAD, (dt.date.max - day).days + 1)))
    days = {day, *(ahead if any(map(is_hit, data[StandingOrder])) else ())}
    # An order with no number is whole only with all of its store's lines of that day.
    loose = [line for line in hits if not line.number]
    owners, dates = {line.store for line in loose}, sorted({line.date for line in loose}, reverse=True)
    if len(dates) <= _MOST_DAYS or len(owners) > _MOST_STORES:
        days, owners, is_cut = days | set(dates[:_MOST_DAYS]), set(), is_cut or len(dates) > _MOST_DAYS
    wanted = {line.number for line in hits if line.number}
    data = data.with_orders(days, wanted, [store for store in data[Store] if store.name in owners])
    own: dict[dt.date, list[Order]] = {date: [] for date in (*days, *(line.date for line in hits))}
    for line in data[Order]:
        for date in {line.date, line.ordered_for} & own.keys():
            own[date].append(line)
    closed = closed_days(data)
    keys = {key_of(line) for line in hits if line.number or line.store in owners}
    orders = [
        order
        for date in sorted(own, reverse=True)
        for order in orders_of(x for x in lines_with(data, date, own[date]) if x.id or date not in closed)
        if order.key in keys or (date in days and any(map(is_hit, order.lines)))
    ]
    return orders, is_cut


def named(rows: Sequence[R], text: str) -> Sequence[R]:
    """The stores or products with each word of the text in their name or code."""
    return matching(rows, [column_of(type(rows[0]), name) for name in ("name", "code")], text) if rows else rows
