"""A day's orders beside its plan, and their proof of delivery: delivered, short or failed, with reason and cash."""

import datetime as dt
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from app.records.dataset import Dataset
from app.records.dated.orders import DONE, Order, order_name
from app.records.days.day import lines_on
from app.records.delivery import Product
from app.records.loads import ZERO
from app.records.money import rounded
from app.records.results.account import Outcome, Settled
from app.records.results.plan import Plan
from app.records.results.stops import goods_key

ON_NO_TRIP = "It was on no trip"  # the reason that closing gives a line which nobody had marked

_COUNTED = ("open", *DONE)


class Carried(NamedTuple):
    """An order ``line``, and by the label of each trip or courier that has some of it, how much."""

    line: Order
    shares: dict[str, Decimal]

    @property
    def on_board(self) -> Decimal:
        """How much of the line the plan carries."""
        return sum(self.shares.values(), ZERO)

    @property
    def done(self) -> Decimal:
        """How much counts as delivered. While the line is open, that is what the plan carries."""
        line = self.line
        if line.delivered_quantity is not None:
            return line.delivered_quantity
        return {"open": self.on_board, "delivered": line.quantity}.get(line.status, ZERO)

    @property
    def share_done(self) -> Decimal:
        """From 0 to 1. A line with a load but no quantity goes whole or not at all."""
        line = self.line
        if line.quantity:
            return self.done / line.quantity
        return Decimal(line.status == "delivered" or (line.status == "open" and bool(self.shares)))


@dataclass(frozen=True, slots=True)
class Delivery:
    """One order of a day: the ``lines`` with one number, or a store's that have none."""

    lines: tuple[Carried, ...]

    @property
    def store(self) -> str:
        """Its store's name."""
        return self.lines[0].line.store

    @property
    def number(self) -> str | None:
        """Its number, if it has one."""
        return self.lines[0].line.number

    @property
    def name(self) -> str:
        """As a message calls it."""
        return order_name(self.store, self.number)

    @property
    def key(self) -> Hashable:
        """What tells it from the day's others."""
        return _order_key(self.lines[0].line)

    @property
    def carriers(self) -> list[str]:
        """The labels of the trips or the courier that have it, in the plan's order."""
        return list(dict.fromkeys(label for each in self.lines for label in each.shares))

    @property
    def left(self) -> list[Carried]:
        """Its lines that are not delivered whole."""
        return [each for each in self.lines if each.share_done < 1]

    @property
    def is_marked(self) -> bool:
        """Whether anyone has said what came of it."""
        return any(each.line.status != "open" or each.line.delivered_quantity is not None for each in self.lines)

    @property
    def outcome(self) -> Outcome:
        """What closing the day now would make of it."""
        shares = [each.share_done for each in self.lines]
        if any(shares):
            return "delivered" if all(share == 1 for share in shares) else "short"
        return "failed" if self.carriers or self.is_marked else "not_planned"

    @property
    def reason(self) -> str:
        """Those of its lines, each once."""
        return "; ".join(dict.fromkeys(each.line.reason for each in self.lines if each.line.reason))

    @property
    def due(self) -> Decimal:
        """The cash to collect on the whole order."""
        return sum((each.line.amount_due or ZERO for each in self.lines), ZERO)

    @property
    def cash_entered(self) -> Decimal | None:
        """The cash received, or None if nobody has said."""
        amounts = [each.line.amount_received for each in self.lines if each.line.amount_received is not None]
        return sum(amounts, ZERO) if amounts else None

    def received(self, currency: str | None) -> Decimal:
        """The cash entered, or else each line's in proportion to what was delivered of it."""
        if (entered := self.cash_entered) is not None:
            return entered
        if self.outcome == "delivered":
            return self.due
        return rounded(sum(((each.line.amount_due or ZERO) * each.share_done for each in self.lines), ZERO), currency)

    def settled(self, currency: str | None, moved_to: dt.date | None) -> Settled:
        """As an account has it, but for who drove. What is left of it has ``moved_to`` that day."""
        received = self.received(currency)
        is_partly_planned = self.carriers and any(each.line.status == "open" for each in self.left)
        return Settled(
            store=self.store,
            number=self.number,
            outcome=self.outcome,
            reason=self.reason or ("Some of it was on no trip" if is_partly_planned else ""),
            due=self.due,
            received=received,
            moved_to=moved_to,
            moved_cash=max(self.due - received, ZERO) if self.left else ZERO,
        )

    def delivered(self, quantities: Sequence[Decimal] | None = None) -> "Delivery":
        """Marked as delivered: all that the plan carries, or these ``quantities`` of its lines.

        If the plan has none of it, it has gone some other way, and whole.
        """
        is_as_planned = quantities is None
        if quantities is None:
            quantities = [each.on_board if self.carriers else each.line.quantity for each in self.lines]
        marks = []
        for each, quantity in zip(self.lines, quantities, strict=True):
            line, is_on_board = each.line, bool(each.shares or not self.carriers)
            has_gone = bool(quantity) or (not line.quantity and is_on_board)
            marks.append(
                replace(
                    line,
                    status="delivered" if has_gone else "failed",
                    delivered_quantity=quantity if 0 < quantity < line.quantity else None,
                    reason=None if is_as_planned or quantity == line.quantity else line.reason,
                )
            )
        return self._with(marks)

    def failed(self) -> "Delivery":
        """Marked as not delivered at all."""
        return self._with([replace(each.line, status="failed", delivered_quantity=None) for each in self.lines])

    def unmarked(self) -> "Delivery":
        """As if nothing had been said of it."""
        blank = dict.fromkeys(("delivered_quantity", "amount_received", "reason"))
        return self._with([each.line.changed(status="open", **blank) for each in self.lines])

    def because(self, reason: str | None) -> "Delivery":
        """With a reason on the lines that fell short, or if none did on the first."""
        short = [each.share_done < 1 for each in self.lines]
        wanted = short if any(short) else [True, *short[1:]]
        lines = zip(self.lines, wanted, strict=True)
        return self._with([replace(each.line, reason=(reason or None) if has else None) for each, has in lines])

    def paid(self, cash: Decimal | None) -> "Delivery":
        """With the cash received for the whole order, which is kept on its first line. None takes that back."""
        lines = enumerate(self.lines)
        return self._with([replace(each.line, amount_received=None if at else cash) for at, each in lines])

    def changes_since(self, before: "Delivery") -> list[Order]:
        """The lines to save. A standing order's are saved together, as one of them would override the rest."""
        pairs = zip(self.lines, before.lines, strict=True)
        return [new.line for new, old in pairs if new != old or new.line.id is None] if self != before else []

    def _with(self, lines: Sequence[Order]) -> "Delivery":
        return Delivery(tuple(each._replace(line=line) for each, line in zip(self.lines, lines, strict=True)))


def deliveries_on(data: Dataset, date: dt.date, plan: Plan | None, but: frozenset[int] = frozenset()) -> list[Delivery]:
    """The orders that are open, delivered or failed, as the ``plan`` comes to them, and then those that it lacks.

    The plan must have today's names. Lines whose ids are in ``but`` are left out.
    """
    lines = [x for x in lines_on(data, date) if x.status in _COUNTED and x.is_for_something and x.id not in but]
    return deliveries_of(lines, plan)


def deliveries_of(lines: Sequence[Order], plan: Plan | None) -> list[Delivery]:
    """As ``deliveries_on``, of these ``lines`` of one day."""
    shares, places = _shares(lines, plan)
    orders: dict[Hashable, list[Carried]] = defaultdict(list)
    first: dict[Hashable, int] = {}
    for at, line in enumerate(lines):
        orders[key := _order_key(line)].append(Carried(line, shares[at]))
        if at in places:
            first[key] = min(places[at], first.get(key, places[at]))
    keys = sorted(orders, key=lambda key: (key not in first, first.get(key, 0), orders[key][0].line.store))
    return [Delivery(tuple(orders[key])) for key in keys]


def stock_taken(data: Dataset, orders: Iterable[Delivery]) -> list[tuple[Product, Decimal]]:
    """Each product that has a stock figure, with how much of it these ``orders`` have delivered."""
    gone: dict[str | None, Decimal] = defaultdict(Decimal)
    for each in (x for order in orders for x in order.lines if x.line.kind == "delivery"):
        gone[each.line.product] += each.done
    return [(each, gone[each.name]) for each in data[Product] if each.stock is not None and gone.get(each.name)]


def _order_key(line: Order) -> Hashable:
    return line.store, line.order_key


def _shares(lines: Sequence[Order], plan: Plan | None) -> tuple[list[dict[str, Decimal]], dict[int, int]]:
    """For each line what it has on each carrier, and where in the plan it first comes.

    Goods fill their own line, and then those of their order and product that an import has put in its place.
    """
    shares: list[dict[str, Decimal]] = [{} for _ in lines]
    places: dict[int, int] = {}
    alike: dict[Hashable, list[int]] = defaultdict(list)
    for at, line in enumerate(lines):
        alike[goods_key(line.store, line)].append(at)
    calls = [(label, stop) for label, stops in (plan.carriers if plan else ()) for stop in stops]
    carried = [(place, label, stop.store, goods) for place, (label, stop) in enumerate(calls) for goods in stop.goods]
    named = {goods.line for *_, goods in carried} - {None}
    for place, label, store, goods in carried:
        candidates = alike[goods_key(store, goods)]
        own = [at for at in candidates if goods.line is not None and lines[at].id == goods.line]
        rest = goods.quantity
        for at in (*own, *(at for at in candidates if lines[at].id not in named)):
            taken = min(rest, lines[at].quantity - sum(shares[at].values()))
            if taken > 0 or not (lines[at].quantity or shares[at] or (own and at not in own)):
                shares[at][label] = shares[at].get(label, ZERO) + taken
                places.setdefault(at, place)
                rest -= taken
    return shares, places
