"""Parsing of hours that are written in one cell: "08:00-12:00", "9 to 1", "Mon-Fri 8am-5pm; Sat 8-12".

A range is cut into the texts of its two ends, which ``datetimes.clock_of`` reads. Times are minutes from midnight.
"""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from app.exchange.cells.grid import Cell, text_of
from app.exchange.parsing import datetimes
from app.records import weekdays

NOON = 12 * 60
# The attributes that hold the start and the end of a range.
ENDS = (("opens", "closes"), ("shift_start", "shift_end"), ("earliest", "latest"), ("break_from", "break_to"))

_LONGEST = 300
_TIME = (
    r"(?:(?<![\d:.])(?:\d{4}|\d{1,2}(?:[:.h]\d\d){0,2})(?!\d)"
    rf"(?: ?(?:{datetimes.HALF_OF_DAY}|h|hrs?|horas|wib|wita|wit)(?![a-z]))?|noon|midnight|mediodia|medianoche)"
)
_TO = r"(?:[-–—~]+|to|till?|until|and|s[/.]?d\.?|sampai|hingga|hasta(?: las?)?|a(?: las?)?|y(?: las?)?)"
_RANGE = re.compile(rf"({_TIME}) ?{_TO} ?(?:(?:jam|pukul) )?({_TIME})")
_BEFORE = re.compile(rf"(?:before|by|until|till|sebelum|sampai|antes de|hasta)(?: las?| jam| pukul)? ({_TIME})")
_AFTER = re.compile(
    rf"(?:after|from|setelah|mulai|dari|despues de|desde|a partir de)(?: las?| jam| pukul)? ({_TIME})",
)
_ALL_DAY = re.compile(r"(?:open |buka |abierto )?(?:24 ?(?:h|hrs?|hours|jam|horas)|24/7)|all day|any ?time|todo el dia")
_LAST_DAYS = {"v": "vie", "s": "sab", "d": "dom"}  # of the Spanish L-V and its like
_SHUT = re.compile(r"(?:^|(?<=[;,|]))[^;,|\d]*\b(?:closed|tutup|libur|cerrado)\b[^;,|\d]*")
_FILLERS = re.compile(r"\b(?:open|from|between|buka|jam|pukul|dari|abierto|desde|entre(?! semana)|las?|de)\b|[:|()]")


class Stretch(NamedTuple):
    """The texts of a range's ``start`` and ``end``, either of which may be blank, and the ``days`` written with it."""

    start: str
    end: str
    days: str = ""


def stretches_of(cell: Cell) -> list[Stretch]:
    """The ranges in a cell. Raises ValueError if any of it is not understood."""
    text = unicodedata.normalize("NFKD", text_of(cell)[:_LONGEST].replace("\n", ";").casefold())
    text = " ".join(re.sub("[\u0300-\u036f]", "", text).split())
    text = spelt_out(re.sub(r"^(\d\d?(?::\d\d)?[ap]) ?- ?(\d\d?(?::\d\d)?[ap])$", r"\1m-\2m", text))  # 6a-2p
    if not text.strip("-–—") or _ALL_DAY.fullmatch(text):
        return [Stretch("", "")]
    if found := _BEFORE.fullmatch(text):
        return [Stretch("", found[1])]
    if found := _AFTER.fullmatch(text):
        return [Stretch(found[1], "")]
    try:
        stretches = _ranges(text)
        for stretch in stretches:
            datetimes.clock_of(stretch.start), datetimes.clock_of(stretch.end), weekdays.parse(stretch.days)
    except ValueError:
        stretches = []
    if not stretches:
        raise ValueError("These are not hours. Write them as 08:00-12:00.")
    return stretches


def spelt_out(days: str) -> str:
    """With the Spanish L-V and its like as ``weekdays.parse`` reads them."""
    return re.sub(r"(?i)\bl ?(?:-|a) ?([vsd])\b", lambda found: f"lun-{_LAST_DAYS[found[1].lower()]}", days)


def is_shut(cell: Cell) -> bool:
    """Whether a day's cell says that the store is closed."""
    return bool(_SHUT.fullmatch(text_of(cell)[:_LONGEST].casefold()))


def whole_day_as_range(cell: Cell) -> str:
    """A cell's text, with 00:00-24:00 in place of "24 hours" and its like."""
    return "00:00-24:00" if _ALL_DAY.fullmatch((text := text_of(cell)).casefold()) else text


@lru_cache(maxsize=1024)
def weekday_in(heading: str) -> int | None:
    """The one day of the week that a heading names, with 0 for Monday."""
    with suppress(ValueError):
        if 2 < len(heading) < 12 and len(days := weekdays.parse(heading)) == 1:
            return days[0]
    return None


def after_date(cell: Cell) -> tuple[Cell, str, str] | None:
    """The date, the start and the end in "2027-01-25 09:00-12:00", or None for any other cell."""
    found = re.fullmatch(
        r"(.{6,30}?\d),? (\d\d?[:.]\d\d(?: ?[ap]m)? ?[^\d:+]{1,8}\d\d?[:.]\d\d(?: ?[ap]m)?)", text_of(cell)
    )
    with suppress(ValueError):
        if found and datetimes.date_readings(found[1]):
            return found[1], *stretches_of(found[2])[0][:2]
    return None


def closing(opens: float, closes: float, typed: Cell) -> float:
    """A closing time as it is meant, given how it was ``typed``: the 1 of "9 to 1" is 13:00, and 01:00 is itself."""
    return closes + NOON if closes < opens < closes + NOON <= 2 * NOON and is_bare(typed) else closes


def is_bare(cell: Cell) -> bool:
    """Whether a time could be on a twelve-hour clock: it has no leading zero, and no am or pm."""
    return bool(re.fullmatch(r"(?:[1-9]|1[0-2])(?:[:.]\d\d)?", text_of(cell)))


def _ranges(text: str) -> list[Stretch]:
    *parts, rest = _RANGE.split(_SHUT.sub("", text))
    labels = [_FILLERS.sub(" ", label).strip(" ,;/&.") for label in (*parts[::3], rest)]
    labels = ["" if label in ("and", "dan", "y") else label for label in labels]
    if labels[-1] and labels[0]:
        raise ValueError
    if _SHUT.search(text) and not any(labels):  # it is not said which days are the open ones
        raise ValueError
    is_after = bool(labels[-1])  # "8-17 Mon-Fri"
    found: list[Stretch] = []
    for start, end, days in zip(parts[1::3], parts[2::3], labels[is_after:], strict=False):
        if is_bare(start) and re.search(r"p\.? ?m|sore|tarde", end) and datetimes.clock_of(start) < NOON / 2:
            start += "pm"  # "2-5pm"
        elif found and not days and is_bare(start) and datetimes.clock_of(start) < datetimes.clock_of(found[-1].start):
            start += "pm"  # "9-1, 2-6"
        found.append(Stretch(start, end, days or (found[-1].days if found and not is_after else "")))
    return [each._replace(days=each.days or labels[-1]) for each in found]
