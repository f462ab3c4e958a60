"""A message for each store on a plan, with its arrival window, from the user's template."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from app.records import display
from app.records.dataset import Dataset
from app.records.delivery import Store
from app.records.loads import ZERO
from app.records.papers import links
from app.records.results import stop_text
from app.records.results.plan import Plan, Trip
from app.records.results.stops import Stop
from app.records.settings import BLANK_IN_A_MESSAGE

_MOST_NAMED = 5
_STEP = 5  # minutes, to which a window is rounded outwards


class Message(NamedTuple):
    """The ``text`` and a mail's ``subject`` for a ``store``, whose ``phone`` is this ``international`` number."""

    date: dt.date | None
    store: str
    window: str
    text: str
    subject: str
    phone: str | None
    international: str  # blank if that is not known
    email: str | None

    @property
    def whatsapp_link(self) -> str:
        """Opens the chat with the text typed in. Nothing is sent until the user does so."""
        return links.whatsapp(self.international, self.text)

    @property
    def mail_link(self) -> str:
        """Opens a draft in the user's mail program."""
        return links.mail(self.email, self.subject, self.text)


def arrival_window(trip: Trip, stop: Stop, width: float) -> tuple[float, float]:
    """From the earliest to the latest arrival, and half of ``width`` minutes more each way, within the store's hours.

    A wait for opening counts as a later arrival.
    """
    early, late = min(max(stop.earliest, stop.opens or 0), stop.starts), max(stop.latest, stop.starts)
    start = _STEP * math.floor(round(early - width / 2) / _STEP)
    end = _STEP * math.ceil(round(late + width / 2) / _STEP)
    closes = math.inf if stop.closes is None else max(stop.closes, late)
    return max(start, stop.opens or 0, trip.departs), min(end, closes)


def messages_for(plan: Plan, data: Dataset) -> list[Message]:
    """One for each store that a vehicle calls at, the earliest first. Several calls are named in one message."""
    calls: dict[str, list[tuple[Trip, Stop]]] = defaultdict(list)
    for trip, stop in sorted(((x, stop) for x in plan.trips for stop in x.stops), key=lambda call: call[1].starts):
        calls[stop.store].append((trip, stop))
    emails = {store.name: store.email for store in data[Store]}
    return [_message(plan, data, own, emails.get(store)) for store, own in calls.items()]


def lacking_sentence(plan: Plan) -> str:
    """Names the stores with goods that are on no trip, for which no time can be given. Blank if there are none."""
    names = display.some_of(list(dict.fromkeys(each.store for each in plan.off_trips)), _MOST_NAMED)
    return names and f"Goods that are on no trip have no time to tell, so no message covers those for {names}."


def _message(plan: Plan, data: Dataset, calls: Sequence[tuple[Trip, Stop]], email: str | None) -> Message:
    settings, first = data.settings, calls[0][1]
    day = display.day(plan.date) if plan.date else ""
    windows = (arrival_window(trip, stop, float(settings.arrival_window_minutes)) for trip, stop in calls)
    spans = (display.clock(at) if round(at) == round(end) else stop_text.span(at, end) for at, end in windows)
    window = _each_once(spans, " and ")
    blanks = {
        "store": first.store,
        "contact": first.contact or first.store,
        "date": day,
        "window": window,
        "orders": _each_once(number for _, stop in calls for number in stop.numbers),
        "cash": display.money(sum((stop.amount_due for _, stop in calls), ZERO), plan.currency),
        "driver": _each_once(trip.driver_name for trip, _ in calls),
        "driver_phone": _each_once(trip.driver_phone for trip, _ in calls),
        "business": settings.buyer_name or "",
    }
    text = BLANK_IN_A_MESSAGE.sub(lambda found: blanks.get(found[1], found[0]), settings.store_message)
    number = links.international(first.phone, settings.calling_code)
    return Message(plan.date, first.store, window, text, f"Your delivery on {day}", first.phone, number, email)


def _each_once(texts: Iterable[str | None], between: str = ", ") -> str:
    return between.join(dict.fromkeys(filter(None, texts)))
