"""Reads the code with which a driver's report ends. ``resources/phone/page.js`` writes it.

Between KUNANG-1 and END-9 stands, in base32 (RFC 4648), a CRC-32 and then a text in UTF-8. Only letters and digits
count, in either case, so wrapping, quoting and a chat's formatting do no harm, and any other damage is noticed. The
text is records of fields: first the date, the time of the last mark and the vehicle, and then one for each drop.
"""

import base64
import datetime as dt
import re
import unicodedata
import zlib
from decimal import Decimal
from typing import Literal, NamedTuple

from app.records.faults import InputError
from app.records.papers.drops import HALF_CODE

Said = Literal["open", "delivered", "short", "failed"]

LONGEST_PASTE = 1_000_000  # characters

_START, _HEADING = "KUNANG1", "KUNANGREPORT"
_CODE = re.compile(r"([A-Z2-7]+)END9")
_SAID: dict[str, Said] = {"o": "open", "d": "delivered", "s": "short", "f": "failed"}
_AMOUNT = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,30})?")
_LONGEST_REASON = 200


class Mark(NamedTuple):
    """What the driver ``said`` of a drop, the ``cash`` taken, a ``reason``, and if it fell short its ``quantities``."""

    said: Said
    cash: Decimal
    reason: str
    quantities: tuple[Decimal, ...]


class DriverReport(NamedTuple):
    """``who`` drove on a ``date``, and their ``marks`` by drop code. The last was ``made`` at that Unix time."""

    date: dt.date
    made: int
    who: str
    marks: dict[str, Mark]


def read_reports(text: str) -> tuple[list[DriverReport], int]:
    """The reports in a pasted text, and how many more are damaged or cut short. Raises InputError if it is too long."""
    if len(text) > LONGEST_PASTE:
        raise InputError("This is too long for drivers' reports. Paste only those of this day.")
    letters = re.sub("[^A-Z0-9]", "", unicodedata.normalize("NFKC", text).upper())
    *before, last = pieces = letters.split(_START)
    headless = sum(max(piece.count(_HEADING) - 1, 0) for piece in before) + last.count(_HEADING)
    found = [_report(code[1]) if (code := _CODE.match(piece)) else None for piece in pieces[1:]]
    return [each for each in found if each], found.count(None) + headless


def _report(code: str) -> DriverReport | None:
    try:
        content = base64.b32decode(code + "=" * (-len(code) % 8))
        if int.from_bytes(content[:4]) != zlib.crc32(content[4:]):
            return None
        (date, made, who), *records = (each.split("\x1f") for each in content[4:].decode().split("\x1e"))
        marks = {first[: 2 * HALF_CODE]: _mark(first[2 * HALF_CODE :], *more) for first, *more in records}
        return DriverReport(dt.date.fromisoformat(date), int(made), who, marks)
    except (ValueError, KeyError):
        return None


def _mark(first: str, reason: str = "", *quantities: str) -> Mark:
    amounts = (first[1:] or "0", *quantities)
    if not all(map(_AMOUNT.fullmatch, amounts)):
        raise ValueError("This is not an amount.")
    cash, *rest = map(Decimal, amounts)
    return Mark(_SAID[first[:1]], cash, " ".join(reason.split())[:_LONGEST_REASON], tuple(rest))
