"""Links that open another program: Google Maps, the dialler, WhatsApp and mail. Every text in them is percent-encoded.

Google's Maps URLs take up to three waypoints in a phone's browser and nine elsewhere, in 2,048 characters. A link may
open in either, and waypoints past the limit are dropped unseen, so the lower limit holds here.
"""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import quote

from app.records.positions import Position
from app.records.results.plan import Plan, Trip

MOST_WAYPOINTS = 3

_DIRECTIONS = "https://www.google.com/maps/dir/?api=1&travelmode=driving"
_SHORT_LINK = 400  # characters. Past this, a QR code gets large, so a link takes no further place
_LONGEST_PLACE = 900
_PHONE = re.compile(r"\+?\(?\d[\d ().\-–]*\d")
_PHONE_DIGITS = range(3, 16)  # E.164 allows 15
_EMAIL = re.compile(r"[^\s@<>,;:]+@[^\s@<>,;:]+\.[^\s@<>,;:]+")


class Part(NamedTuple):
    """A stretch of a trip in one ``link``: its ``stops`` by their numbers from 1, and whether it ``goes_home``."""

    link: str
    stops: tuple[int, ...]
    goes_home: bool


def positions_of(plan: Plan) -> dict[str, Position]:
    """Of the places that have a latitude and a longitude, by name."""
    return {point.name: point.position for point in plan.points if point.position}


def map_place(position: Position | None, address: str | None) -> str:
    """What a link says for a place, encoded: its position, or else its address. Blank if it has neither."""
    if position:
        return "{:.6f}%2C{:.6f}".format(*position)
    text = quote(" ".join((address or "").replace("|", " ").split()), safe="", errors="replace")
    return text if len(text) <= _LONGEST_PLACE else ""


def directions(*places: str) -> str:
    """From wherever the phone is, through these ``map_place`` texts in order."""
    waypoints = f"&waypoints={'%7C'.join(places[:-1])}" if len(places) > 1 else ""
    return f"{_DIRECTIONS}&destination={places[-1]}{waypoints}"


def trip_parts(trip: Trip, positions: Mapping[str, Position]) -> list[Part]:
    """A trip in as few links as the limits allow. A stop with neither position nor address is in none."""
    calls = [(n, map_place(positions.get(stop.store), stop.address)) for n, stop in enumerate(trip.stops, 1)]
    if (calls := [call for call in calls if call[1]]) and trip.returns and trip.places[-1] in positions:
        calls.append((0, map_place(positions[trip.places[-1]], None)))
    groups: list[list[tuple[int, str]]] = []
    for call in calls:
        longer = [*groups[-1], call] if groups else []
        if 0 < len(longer) <= MOST_WAYPOINTS + 1 and len(directions(*(place for _, place in longer))) <= _SHORT_LINK:
            groups[-1] = longer
        else:
            groups.append([call])
    return [
        Part(directions(*(place for _, place in group)), tuple(n for n, _ in group if n), not group[-1][0])
        for group in groups
    ]


def dial(phone: str | None) -> str:
    """A tel URI (RFC 3966) for the first number in a text; blank if it has none."""
    number = _first_number(phone)
    return number and f"tel:{number}"


def international(phone: str | None, calling_code: int | None) -> str:
    """The first number in a text as digits that start with the country's code; blank if it cannot be a whole one.

    One that is written without + is of the country with this ``calling_code``.
    """
    import phonenumbers  # only messages need it

    number = re.sub("^00", "+", _first_number(phone))
    try:
        read = phonenumbers.parse(number, phonenumbers.region_code_for_country_code(calling_code or 0))
    except phonenumbers.NumberParseException:
        return ""
    is_valid = phonenumbers.is_valid_number(read)
    return phonenumbers.format_number(read, phonenumbers.PhoneNumberFormat.E164)[1:] if is_valid else ""


def whatsapp(number: str, text: str) -> str:
    """A click-to-chat link to an ``international`` number. With a blank one, WhatsApp asks whom to send it to."""
    return f"https://wa.me/{number}?text={quote(text, safe='', errors='replace')}"


def mail(email: str | None, subject: str, text: str) -> str:
    """A mailto URI (RFC 6068) to the addresses in ``email``, which may have none."""
    to = ",".join(quote(each, safe="@", errors="replace") for each in _EMAIL.findall(email or ""))
    subject, body = (quote("\r\n".join(each.splitlines()), safe="", errors="replace") for each in (subject, text))
    return f"mailto:{to}?subject={subject}&body={body}"


def _first_number(phone: str | None) -> str:
    text = unicodedata.normalize("NFKC", phone or "")
    text = re.sub(r"(\+\s*\d+\s*)\(0\)", r"\1", text).replace("(+", "+(")  # +44 (0)20 is dialled without the 0
    if not (found := _PHONE.search(re.sub(r"\+\s+", "+", text))):
        return ""
    digits = "".join(str(int(each)) for each in found[0] if each.isdecimal())
    return "+" * found[0].startswith("+") + digits if len(digits) in _PHONE_DIGITS else ""
