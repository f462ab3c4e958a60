"""A driver's day as one HTML file that loads nothing. Its template, style and script are in ``resources/phone``.

The stops and their links are plain HTML, as some chat programs show a file without running its script. Users' text is
escaped, and never reaches the script.
"""

import base64
import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from string import Template

from app.bundle import RESOURCES
from app.records import display
from app.records.dated.orders import order_name
from app.records.loads import ZERO
from app.records.papers import links
from app.records.papers.drops import Drop
from app.records.papers.issued import who
from app.records.positions import Position
from app.records.quantities import spelt
from app.records.results import stop_text
from app.records.results.plan import Plan, Trip
from app.records.results.stops import Stop

_BUTTONS = (
    '<div class="row ask" hidden><button class="problem">Problem</button><button class="main done">Done</button></div>'
    '<div class="row answer" hidden><p class="said" dir="auto"></p><button class="undo">Undo</button></div>'
)


def phone_page(plan: Plan, drops: Sequence[Drop]) -> bytes:
    """The page of one vehicle of a ``plan``, whose ``drops`` these are."""
    page, style, script = ((RESOURCES / "phone" / f"page.{x}").read_text("utf-8") for x in ("html", "css", "js"))
    by_stop: dict[tuple[str, int], list[Drop]] = defaultdict(list)
    for drop in drops:
        by_stop[drop.trip.label, drop.stop].append(drop)
    trips, positions = list({drop.trip.label: drop.trip for drop in drops}.values()), links.positions_of(plan)
    day, cash = display.day(plan.date) if plan.date else "", sum((trip.amount_due for trip in trips), ZERO)
    facts = day, display.count(len(by_stop), "stop"), cash and f"{display.money(cash, plan.currency)} to collect"
    parts = (part for trip in trips for part in _trip(plan, trip, by_stop, positions, is_named=len(trips) > 1))
    return (
        Template(page)
        .substitute(
            who=escape(who(trips[0])),
            date=plan.date or "",
            day=escape(day),
            summary=escape(" · ".join(str(each) for each in facts if each)),
            trips="\n".join(parts),
            style=style,
            script=script,
            script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        )
        .encode(errors="replace")
    )


def _trip(
    plan: Plan,
    trip: Trip,
    drops: Mapping[tuple[str, int], Sequence[Drop]],
    positions: Mapping[str, Position],
    *,
    is_named: bool,
) -> Iterator[str]:
    yield _element("h2", trip.label if is_named else "")
    yield _element("p", f"Leave {trip.depot} at {display.clock(trip.departs)}", "quiet")
    for at in range(len(trip.stops) + 1):
        yield from (_element("p", f"Break, {stop_text.span(*each)}", "note") for each in trip.breaks_before(at))
        if at < len(trip.stops):
            yield f'<section class="stop">{"".join(_stop(at + 1, trip.stops[at], positions))}'
            yield from (_drop(drop, plan.currency) for drop in drops[trip.label, at])
            yield "</section>"
    if trip.returns:
        way = "On" if trip.ends_at else "Back"
        yield _element("p", f"{way} to {trip.places[-1]} at {display.clock(trip.ends)}", "quiet")
        yield _links(links.map_place(positions.get(trip.places[-1]), None), None)


def _stop(number: int, stop: Stop, positions: Mapping[str, Position]) -> Iterator[str]:
    hours = ", ".join(stop_text.span(*each) for each in stop_text.windows(stop))
    yield _element("h3", f"{number}. {stop_text.title(stop)}")
    yield _element("p", f"Arrive {display.clock(stop.arrives)}" + f" · open {hours}" * bool(hours), "quiet")
    yield from (_element("p", text) for text in (stop.address, stop_text.contact(stop)))
    yield _element("p", stop.notes, "note")
    yield _links(links.map_place(positions.get(stop.store), stop.address), stop.phone)


def _links(place: str, phone: str | None) -> str:
    navigate = place and f'<a href="{escape(links.directions(place))}" target="_blank">Navigate</a>'
    call = (number := links.dial(phone)) and f'<a href="{escape(number)}">Call</a>'
    return f'<div class="row">{navigate}{call}</div>' if navigate or call else ""


def _drop(drop: Drop, currency: str | None) -> str:
    name = order_name(drop.store, drop.number)
    heading = (drop.number and f"Order {drop.number}", drop.due and f"Cash {display.money(drop.due, currency)}")
    lines = (f'<li data-most="{spelt(each.quantity)}">{escape(stop_text.task(each))}</li>' for each in drop.goods)
    notes = (_element("p", note, "note") for note in dict.fromkeys(each.note for each in drop.goods))
    return (
        f'<div class="drop" data-code="{drop.code}" data-due="{spelt(drop.due)}" data-name="{escape(name)}">'
        f"{_element('b', ' · '.join(str(each) for each in heading if each))}"
        f"<ul>{''.join(lines)}</ul>{''.join(notes)}{_BUTTONS}</div>"
    )


def _element(tag: str, text: str | None, look: str = "") -> str:
    kind = f' class="{look}"' if look else ""
    return f'<{tag}{kind} dir="auto">{escape(text)}</{tag}>' if text else ""
