"""What the drivers' pasted reports say of a day's orders. What they leave in doubt is named, and not marked."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Literal, NamedTuple

from app.records import display
from app.records.dataset import Dataset
from app.records.dated.orders import number_key, order_name
from app.records.days.basis import names_of
from app.records.days.day import lines_on
from app.records.days.deliveries import Delivery, deliveries_on
from app.records.delivery import Store
from app.records.loads import ZERO
from app.records.papers.drops import HALF_CODE, Drop, Keys, drops_of, order_code
from app.records.papers.report_code import DriverReport, Mark, read_reports
from app.records.results.account import OUTCOMES
from app.records.results.plan import Plan

State = Literal["new", "same", "differs", "unclear"]

_OrderKey = tuple[str, str]
_BY_HAND = "Mark it by hand."


class Finding(NamedTuple):
    """One order by ``name``: what is ``said`` of it, and a ``note``. Unless it is unclear, ``after`` has the marks.

    Its ``state`` compares those with the marks that it has ``before``.
    """

    name: str
    said: str
    state: State
    note: str = ""
    before: Delivery | None = None
    after: Delivery | None = None


class Reading(NamedTuple):
    """Whose reports were read, what they come to, and ``refusals`` of those that could not be used."""

    senders: list[str]
    findings: list[Finding]
    refusals: list[str]


def read_pasted(text: str, data: Dataset, date: dt.date, plan: Plan | None) -> Reading:
    """Hold a pasted ``text`` against the saved ``plan`` of ``date``, with today's names. Raises InputError if too long.

    Of several reports on one drop, the latest counts.
    """
    reports, damaged = read_reports(text)
    refusals = [
        f"The report of {each.who} is for {display.day(each.date)}. Turn to that day, and paste it there."
        for each in reports
        if each.date != date
    ]
    if damaged:
        which = "A report is" if damaged == 1 else f"{display.number(damaged)} reports are"
        refusals.append(f"{which} cut short or altered. Each must be whole, down to END-9. Ask for it again.")
    elif not reports and text.strip():
        refusals.append("There is no driver's report in this text. One ends in a code from KUNANG-1 to END-9.")
    reports = sorted((each for each in reports if each.date == date), key=lambda each: each.made)
    if reports and not plan:
        refusals.append("This day has no open plan to hold a report against. Mark its orders by hand.")
    if not (reports and plan):
        return Reading([], [], list(dict.fromkeys(refusals)))
    findings = sorted(_findings(reports, data, date, plan), key=_weight)
    return Reading(list(dict.fromkeys(each.who for each in reports)), findings, list(dict.fromkeys(refusals)))


def _findings(reports: Sequence[DriverReport], data: Dataset, date: dt.date, plan: Plan) -> Iterator[Finding]:
    marks = {code: mark for report in reports for code, mark in report.marks.items()}
    drops, by_order = drops_of(plan), defaultdict[_OrderKey, list[Drop]](list)
    for drop in drops:
        by_order[_key(drop.store, drop.number)].append(drop)
    reported = {drop.trip.unit for drop in drops if drop.code in marks}
    orders = {_key(x.store, x.number): x for x in deliveries_on(data, date, plan)}
    as_driven = {_key(x.store, x.number): x for x in deliveries_on(data, date, _as_driven(plan, drops, marks))}
    handed = {_key(each.store, goods.number) for each in plan.by_courier for goods in each.goods}
    strays = _strays(marks, drops, data, date)
    for name, stray in strays.values():
        note = "It is from an outdated page: the order has changed, or gone to another vehicle."
        yield Finding(name, _words(stray, plan.currency), "unclear", f"{note} {_BY_HAND}")
    for key, own in by_order.items():
        if key in strays or not any(drop.trip.unit in reported for drop in own):
            continue
        found = [mark for drop in own if (mark := marks.get(drop.code)) and mark.said != "open"]
        said, name = "; ".join(_words(mark, plan.currency) for mark in found), order_name(own[0].store, own[0].number)
        if key not in orders:
            if found:
                yield Finding(name, said, "unclear", "It is no longer among this day's open orders. See to it there.")
        elif doubt := _doubt(own, marks, as_driven[key], is_handed=key in handed):
            if found or not orders[key].is_marked:
                yield Finding(name, said or "Not marked", "unclear", doubt)
        else:
            yield _compared(orders[key], _marked(orders[key], as_driven[key], found), said, plan.currency)


def _strays(
    marks: Mapping[str, Mark], drops: Sequence[Drop], data: Dataset, date: dt.date
) -> dict[_OrderKey, tuple[str, Mark]]:
    """The marks for drops that the plan does not have, by their orders.

    A failure is no news once the order's present drops all have marks: it is why the order went to another vehicle.
    """
    keys, known = Keys(names_of(data)), {drop.code for drop in drops}
    lines = {order_code(date, keys.of(Store, x.store), x.number): x for x in lines_on(data, date)}
    found = {}
    for code, mark in marks.items():
        if code in known or mark.said == "open":
            continue
        present = [marks.get(drop.code) for drop in drops if drop.code.startswith(code[:HALF_CODE])]
        if mark.said == "failed" and not mark.cash and present and all(x and x.said != "open" for x in present):
            continue
        line = lines.get(code[:HALF_CODE])
        key = _key(line.store, line.number) if line else ("", code)
        found[key] = order_name(line.store, line.number) if line else "An order that this day no longer has", mark
    return found


def _doubt(own: Sequence[Drop], marks: Mapping[str, Mark], driven: Delivery, *, is_handed: bool) -> str:
    """Why the marks on an order's drops do not settle it; blank if they do."""
    lacking = [drop for drop in own if drop.code not in marks or marks[drop.code].said == "open"]
    if len(lacking) == len(own):
        return "Unless you mark it, it counts as delivered and paid when the day is closed."
    if lacking:
        trips = ", ".join(dict.fromkeys(drop.trip.label for drop in lacking))
        return f"Nothing is said of its part on {trips}. Paste all its reports together, or mark it by hand."
    if is_handed:
        return f"A part of it goes by courier. {_BY_HAND}"
    given = [_quantities(drop, marks[drop.code]) for drop in own]
    if sum(map(sum, given)) != sum(each.on_board for each in driven.lines):
        return f"This is more than the order is now for. {_BY_HAND}"
    is_mixed = {marks[drop.code].said for drop in own} not in ({"delivered"}, {"failed"})
    if is_mixed and not all(each.line.quantity for each in driven.lines):
        return f"It has a line with no quantity, which may or may not have gone. {_BY_HAND}"
    if any(len(each) != len(drop.goods) for each, drop in zip(given, own, strict=True)):
        return f"Its quantities do not fit its lines. {_BY_HAND}"
    return ""


def _quantities(drop: Drop, mark: Mark) -> Sequence[Decimal]:
    if mark.said == "short":
        return mark.quantities
    return [ZERO if mark.said == "failed" else each.quantity for each in drop.goods]


def _as_driven(plan: Plan, drops: Sequence[Drop], marks: Mapping[str, Mark]) -> Plan:
    """The plan with the quantities that were handed over, which then find their lines as planned ones do."""
    done = {
        (drop.trip.label, drop.stop, id(goods)): quantity
        for drop in drops
        if drop.code in marks
        for goods, quantity in zip(drop.goods, _quantities(drop, marks[drop.code]), strict=False)
    }
    trips = []
    for trip in plan.trips:
        stops = (
            replace(
                stop,
                goods=tuple(replace(x, quantity=done.get((trip.label, at, id(x)), x.quantity)) for x in stop.goods),
            )
            for at, stop in enumerate(trip.stops)
        )
        trips.append(replace(trip, stops=tuple(stops)))
    return replace(plan, trips=tuple(trips))


def _marked(order: Delivery, driven: Delivery, marks: Sequence[Mark]) -> Delivery:
    said, blank = {mark.said for mark in marks}, order.unmarked()
    if said == {"failed"}:
        after = blank.failed()
    else:
        after = blank.delivered(None if said == {"delivered"} else [each.on_board for each in driven.lines])
    cash = sum((mark.cash for mark in marks), ZERO)
    after = after.because("; ".join(dict.fromkeys(mark.reason for mark in marks if mark.reason)))
    return after.paid(cash if cash or (order.due and said != {"failed"}) else None)


def _compared(before: Delivery, after: Delivery, said: str, currency: str | None) -> Finding:
    def facts(order: Delivery) -> object:
        return [each.share_done for each in order.lines], order.received(currency)

    if not before.is_marked and before.cash_entered is None:
        note = "Some of it was on no trip." * (after.outcome == "short" and after.reason == "" and "Short" not in said)
        return Finding(before.name, said, "new", note, before, after)
    if facts(before) == facts(after):
        return Finding(before.name, said, "same", "It is marked so already.", before, after)
    now = ", ".join(filter(None, (OUTCOMES[before.outcome], _cash(before.received(currency), currency))))
    return Finding(before.name, said, "differs", f"It is marked otherwise: {now}.", before, after)


def _weight(finding: Finding) -> tuple[int, bool]:
    """What needs a look comes first."""
    after = finding.after
    is_plain = bool(after and after.outcome == "delivered" and after.cash_entered in (None, after.due))
    return ("unclear", "differs", "new", "same").index(finding.state), is_plain


def _words(mark: Mark, currency: str | None) -> str:
    outcome = {"short": "Short", "failed": "Failed"}.get(mark.said, "Delivered")
    amounts = f" ({' + '.join(map(display.exact, mark.quantities))} handed over)" * bool(mark.quantities)
    return ", ".join(filter(None, (outcome + amounts, mark.reason, _cash(mark.cash, currency))))


def _cash(amount: Decimal, currency: str | None) -> str:
    return f"cash {display.money(amount, currency)}" if amount else ""


def _key(store: str, number: str | None) -> _OrderKey:
    return store, number_key(number or "")
