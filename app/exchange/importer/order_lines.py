"""Which of a project's order lines a file's lines replace, and which they leave alone.

A number replaces that whole order, on whatever day. Lines with none replace the unnumbered lines of the same day, store
and product. What is delivered never changes, and what a closed day has moved on is never moved back. A line that a
week's plan lets wait is known by the date that it was ordered for, and keeps waiting.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import repeat
from typing import Any

from app.exchange.cells.grid import text_of
from app.exchange.cells.table import Findings, Table, Values
from app.exchange.importer.identity import Fields
from app.records import display
from app.records.dated.orders import DONE, TOTALS, Order, number_key
from app.records.record import column_of, records_of

_AMOUNTS = ("quantity", *TOTALS)
_OUTCOME = ("delivered_quantity", "amount_received", "reason")
_MOST_NAMED = 5
_WARNINGS = {
    "delivered": "Delivered orders are left as they are: {}.",
    "moved": "Orders that a closed day has moved on stay on their new day: {}.",
    "closed": "These are for a day that is closed. They go nowhere until it is closed again, which moves them on: {}.",
    "late": "These are marked on a closed day. Its account and the stock lack them until it is closed again: {}.",
    "beside": "These marks make new lines, and miss those that came to that day from another. "
    "Mark those under Close the day, and delete the new ones: {}.",
    "load": "The quantity has changed, but the line's own load is given as before: {}. Check that it is still right.",
    "twin": "Lines with a number are added beside others of the same day and product that have none: {}.",
    "cash": "The cash due is the same on every line of an order, so it is counted once for each: {}.",
}


class OrderLines:
    """Takes the orders of one reading, table by table. Unless ``adds`` is set, they replace lines of the project."""

    def __init__(self, findings: Findings, closed: Collection[dt.date] = ()) -> None:
        """``closed`` are the project's closed days."""
        self._findings, self._closed = findings, closed
        self._free: dict[Hashable, list[Order]] = {}  # by key, the project's lines that no line of the files has taken
        self._status: dict[Hashable, str] = {}  # by key, what the order had before
        self._doubts: dict[str, dict[str, None]] = defaultdict(dict)
        self.kept: set[int | None] = set()  # the ids of the lines that the files name, but may not change

    @property
    def gone(self) -> set[int | None]:
        """The ids of the lines whose place the files have taken."""
        return {line.id for lines in self._free.values() for line in lines} - self.kept

    def merge(self, table: Table, values: Values, present: Sequence[Order], ids: Iterator[int]) -> list[Order]:
        """The new and changed lines. ``present`` has the project's lines with the table's dates and numbers."""
        values = self._with_cash_once(values | {"row": table.rows})
        amounts = [values[name] for name in _AMOUNTS if name in values] if table.zero_is_none else []
        wanted = list(map(any, zip(*amounts, strict=True))) if amounts else [True] * len(table.rows)
        keys = list(map(_key, *(values.get(name, repeat(None)) for name in _KEYED))) if present else []
        olds: dict[Hashable, list[Order]] = defaultdict(list)
        for line in () if self._findings.adds_lines else present:
            olds[_key(*(getattr(line, name) for name in _KEYED))].append(line)
        blank = {f.column.attribute: f.cells for f in table.fields if f.column.attribute == "status"}
        found: list[Order] = []
        marked = {line.id for line in present if line.status in DONE}
        for at, key in enumerate(keys):
            if key in olds:
                fields = {name: cells[at] for name, cells in values.items()}
                if blank and not text_of(blank["status"][at]):
                    del fields["status"]
                found += self._replace(key, olds[key], fields, ids, is_wanted=wanted[at])
                wanted[at] = False
            elif isinstance(key, str) and _key(None, *_twin(values, at), None) in olds:
                self._doubts["twin"][values["number"][at]] = None
        if not all(wanted):
            values = {
                name: [x for x, is_new in zip(cells, wanted, strict=True) if is_new] for name, cells in values.items()
            }
        new = records_of(Order, len(values["row"]), values | {"id": ids})
        for line in (*found, *new) if self._closed else ():
            if line.status == "open" and line.date in self._closed:
                self._doubts["closed"][line.number or line.store] = None
            elif line.status in DONE and line.date in self._closed and line.id not in marked:
                self._doubts["late"][line.number or line.store] = None
        if come := {(x.date, x.store, x.product) for x in present if _has_come(x) and "moved_from" not in values}:
            for line in new:
                if line.status != "open" and not line.number and (line.date, line.store, line.product) in come:
                    self._doubts["beside"][line.store] = None
        for doubt, names in self._doubts.items():
            self._findings.warn(_WARNINGS[doubt].format(display.some_of(list(names), _MOST_NAMED)), table.name)
        self._doubts.clear()
        return sorted([*found, *new], key=lambda line: line.row or 0) if found else new

    def _replace(
        self, key: Hashable, olds: list[Order], fields: Fields, ids: Iterator[int], *, is_wanted: bool
    ) -> Iterator[Order]:
        """One row of a file, about an order that is there."""
        name = olds[0].number or f"{olds[0].store} on {display.day(olds[0].date)}"
        left_behind = {line.moved_from for line in olds} - {None}
        settled = [
            line
            for line in olds
            if line.status == "delivered"
            or line.date in left_behind
            or (line.status == "failed" and line.date in self._closed)
        ]
        fields = _still_waiting(olds, fields)
        is_delivered = any(line.status == "delivered" for line in olds)
        if key not in self._free:
            self._free[key] = list(olds)
            self.kept.update(line.id for line in (olds if is_delivered else settled))
            statuses = {line.status for line in olds if line not in settled}
            self._status[key] = statuses.pop() if len(statuses) == 1 else "open"
        free = self._free[key]
        if not is_wanted:
            return
        alike = [line for line in free if line.product == fields.get("product")]
        same = next((line for line in alike if line.changed(**fields) == line), None)
        if same and (is_delivered or "moved_from" in fields):
            free.remove(same)
            yield replace(same, row=fields["row"])
        elif is_delivered:
            rest = next((line for line in alike if line not in settled and line.date == fields["date"]), None)
            marks = {"status": fields["status"]} if fields.get("status", "open") != "open" else {}
            is_of_rest = rest is not None and fields.get("quantity", rest.quantity) == rest.quantity
            marks |= {each: fields[each] for each in _OUTCOME if is_of_rest and fields.get(each) is not None}
            if rest and marks:  # what was still to go has now gone, or never will
                free.remove(rest)
                yield (rest := replace(rest, **marks))
            if not (rest and marks and rest.changed(**fields) == rest):
                self._doubts["delivered"][name] = None
        elif not (live := [line for line in olds if line not in settled]):
            if fields["date"] in self._closed or fields["date"] in left_behind:
                self._doubts["moved"][name] = None
            else:  # what had moved on was deleted
                yield Order(id=next(ids), **fields)
        else:
            if left_behind and fields["date"] < live[0].date:
                self._doubts["moved"][name] = None
                fields = _moved_on(fields, live[0], settled)
            old = same if same in live else next((line for line in alike if line in live), None)
            if old:
                free.remove(old)
                yield self._changed(old, fields, name)
            else:
                inherited: Fields = {"status": self._status[key], "moved_from": live[0].moved_from}
                yield Order(id=next(ids), **inherited | fields)

    def _changed(self, old: Order, fields: Fields, name: str) -> Order:
        if "quantity" not in fields and any(total in fields for total in TOTALS):  # it is known by its load alone now
            fields = {each: column_of(Order, each).default for each in _AMOUNTS} | fields
        new = old.changed(**fields | ({"number": old.number} if old.number else {}))
        if new.last_date and new.last_date < new.date and "last_date" not in fields:
            new = replace(new, last_date=None)
        if new.quantity != old.quantity and any(fields.get(t) and fields[t] == getattr(old, t) for t in TOTALS):
            self._doubts["load"][name] = None
        return new

    def _with_cash_once(self, values: Values) -> Values:
        """Exports repeat an invoice's total on each of its lines. Kunang's own, which have moved_from, do not."""
        if not {"amount_due", "number"} <= values.keys() or "moved_from" in values:
            return values
        orders: dict[str, list[int]] = defaultdict(list)
        for at, (number, amount) in enumerate(zip(values["number"], values["amount_due"], strict=True)):
            if number and amount:
                orders[number].append(at)
        several, cash = {n: own for n, own in orders.items() if len(own) > 1}, list(values["amount_due"])
        if any(len({cash[at] for at in own}) > 1 for own in several.values()):
            return values
        for number, own in several.items():
            self._doubts["cash"][number] = None
            for at in own[1:]:
                cash[at] = None
        return values | {"amount_due": cash}


_KEYED = ("number", "date", "store", "product", "moved_from", "kind", "first_date")


def _key(
    number: str | None, date: Any, store: Any, product: Any, moved_from: Any, kind: Any = None, first_date: Any = None
) -> Hashable:
    return number_key(number) if number else (first_date or date, store, product, moved_from, kind or "delivery")


def _still_waiting(olds: Sequence[Order], fields: Fields) -> Fields:
    """A row for the day that a waiting order was ordered for is for its new day, if it may still wait so long.

    So it is once the order has gone out on that day.
    """
    for line in () if "first_date" in fields else (x for x in olds if x.first_date == fields["date"]):
        dates = {"date": line.date, "first_date": line.first_date}
        if line.date <= (fields.get("last_date", line.last_date) or dt.date.min):
            return {"last_date": line.last_date} | fields | dates
        if line.status in DONE:
            return fields | dates | {"last_date": line.last_date}
    return fields


def _moved_on(fields: Fields, live: Order, settled: Sequence[Order]) -> Fields:
    """A row for a day that its order has left, as it bears on the ``live`` line. What came of that day stays there."""
    past = {*_OUTCOME, *["status"] * (fields.get("status") == "failed")}
    if any(line.amount_received for line in settled):  # only the rest of its cash has moved on
        past.add("amount_due")
    fields = {name: value for name, value in fields.items() if name not in past}
    if fields.get("last_date") and fields["last_date"] <= live.ordered_for:
        fields["last_date"] = None
    elif fields.get("last_date"):
        fields["last_date"] = max(fields["last_date"], live.date)
    return fields | {each: getattr(live, each) for each in ("date", "first_date", "moved_from")}


def _has_come(line: Order) -> bool:
    """Whether it is an open line with no number, which no row for its present day can name."""
    return bool(line.moved_from or line.first_date) and line.status == "open" and not line.number


def _twin(values: Values, at: int) -> tuple[Any, Any, Any]:
    return values["date"][at], values["store"][at], values["product"][at] if "product" in values else None
