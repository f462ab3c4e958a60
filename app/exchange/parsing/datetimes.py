"""Parsing of dates and times of day: ISO 8601, day or month first, named months, and spreadsheet serial numbers.

Times are minutes from midnight, to the second. Serial dates count days from 30 December 1899, as in Excel's 1900 date
system. A year of two digits is from 2000 to 2099.
"""

import datetime as dt
import re
import unicodedata
from contextlib import suppress

from app.exchange.cells.grid import Cell, text_of
from app.exchange.parsing import vocabulary
from app.exchange.parsing.words import listed, tokens
from app.records.columns import MINUTES_A_DAY

ORDERS = ("dmy", "mdy")
HALF_OF_DAY = r"[ap]\.? ?m\.?|pagi|siang|sore|malam|de la (?:ma[nñ]ana|tarde|noche)"  # a pattern

_LONGEST = 60
_TIME_AFTER_DATE = re.compile(
    r"(?:T|,? +(?:at |pukul |jam |a las )?)((?:\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?|\d\d\.\d\d|\d\d?(?= ?[ap]\.? ?m))"
    r"(?: ?[ap]\.? ?m\.?)?) ?(?:Z|UTC|GMT|WITA?|WIB)? ?(?:[-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_NEXT_DAY = re.compile(r"1900-01-01(?: 00:00(?::00)?)?")  # how a spreadsheet keeps a time typed as 24:00
_SERIAL = re.compile(r"([3-6]\d{4})(?:[.,]\d+)?")  # days since a spreadsheet's day zero: 1982 to 2091
_DAY_ZERO = dt.date(1899, 12, 30)
_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})"
    r"(?:(?:[:.h]|(?<=^\d\d))(?P<minute>[0-5]\d)(?:[:.](?P<second>[0-5]\d(?:\.\d+)?))?)?"
    rf" ?(?:(?P<half>{HALF_OF_DAY})|h|hrs?|horas|wib|wita|wit)?"
)
_NAMED_TIMES = {"noon": "12:00", "mediodia": "12:00", "mediodía": "12:00", "midnight": "00:00", "medianoche": "00:00"}
_SHARE_OF_DAY = re.compile(r"0[.,]\d{3,}")


def date_readings(cell: Cell) -> dict[str, dt.date]:
    """A cell's date under each of "dmy" and "mdy" that it can have. Raises ValueError if it is no date."""
    text = _TIME_AFTER_DATE.sub("", unicodedata.normalize("NFKC", text_of(cell)[:_LONGEST]))
    if serial := _SERIAL.fullmatch(text):
        return dict.fromkeys(ORDERS, _DAY_ZERO + dt.timedelta(int(serial[1])))
    found = {}
    for order, (year, month, day) in _candidates(text).items():
        if len(year) in (2, 4) and len(month) <= 2 and len(day) <= 2:
            with suppress(ValueError):
                found[order] = dt.date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
    if not found:
        raise ValueError("This is not a date. Write it as 2027-01-31.")
    return found


def time_in(cell: Cell) -> str:
    """The time that follows a date in a cell, without its zone, or a blank."""
    found = _TIME_AFTER_DATE.search(text := text_of(cell)[:_LONGEST])
    return found[1] if found and _candidates(text[: found.start()]) else ""


def has_short_year(cell: Cell) -> bool:
    """Whether a date is written as 25/01/27, whose year is taken to be the last number."""
    return isinstance(cell, str) and bool(re.match(r"\d\d[-/.]\d\d[-/.]\d\d\b", cell))


def _candidates(text: str) -> dict[str, tuple[str, str, str]]:
    """Year, month and day under each order."""
    if packed := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", text):
        return dict.fromkeys(ORDERS, (packed[1], packed[2], packed[3]))
    spaced = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d)", " ", text)
    words = [word for word in tokens(spaced) if word not in listed(vocabulary.WEEKDAY_WORDS)]
    numbers = [word for word in words if word.isdecimal()]
    if len(words) == len(numbers) == 3:
        first, second, third = numbers
        if len(first) == 4:
            return dict.fromkeys(ORDERS, (first, second, third))
        return {"dmy": (third, second, first), "mdy": (third, first, second)}
    if len(words) == 3 and len(numbers) == 2:
        year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
        for month, names in enumerate(vocabulary.MONTH_WORDS, 1):
            if not set(words).isdisjoint(listed(names)):
                return dict.fromkeys(ORDERS, (year, str(month), day))
    return {}


def clock_of(cell: Cell) -> float:
    """A time of day in minutes from midnight. Raises ValueError if it is none, or could be two."""
    if _NEXT_DAY.fullmatch(text_of(cell)):
        return MINUTES_A_DAY
    text = " ".join(unicodedata.normalize("NFKC", time_in(cell) or text_of(cell)[:_LONGEST]).casefold().split())
    text = re.sub(r"^(?:jam|pukul|pkl\.?|a las?) ", "", text)
    is_number = not isinstance(cell, str)
    if _SHARE_OF_DAY.fullmatch(text) or (is_number and 0 < float(cell) < 1):
        return round(float(text.replace(",", ".")) * MINUTES_A_DAY * 60) / 60
    # 8.3 and 0.25 may be hours and minutes, decimal hours or a share of the day.
    is_unclear = text.startswith("0.") or (is_number and "." in text)
    if not is_unclear and (found := _CLOCK.fullmatch(_NAMED_TIMES.get(text, text))):
        hour = int(found["hour"])
        is_morning = bool(found["half"]) and _is_before_noon(found["half"], hour)
        if found["half"] and hour <= 12:
            hour = hour % 12 + (0 if is_morning else 12)
        minutes = 60 * hour + int(found["minute"] or 0) + round(float(found["second"] or 0)) / 60
        if minutes <= MINUTES_A_DAY and not (is_morning and hour > 12):
            return minutes
    hint = ' For minutes from midnight, end the heading in "(min)".' if re.fullmatch(r"\d{3,4}", text) else ""
    raise ValueError(f"This is not a time of day. Write it as 08:30.{hint}")


def _is_before_noon(half: str, hour: int) -> bool:
    if half.endswith(("malam", "noche")):
        return hour <= 4 or hour == 12
    return half.startswith(("a", "pagi", "de la ma")) or (half == "siang" and hour in (10, 11))


def clock_from_midnight(cell: Cell, *, in_seconds: bool = False) -> float:
    """A time of day in a column of minutes from midnight, or of seconds, where 08:30 still means what it says."""
    text = text_of(cell)
    if not re.fullmatch(r"[0-9]{1,9}(?:[.,][0-9]+)?", text):
        return clock_of(cell)
    if re.fullmatch(r"[1-9]\d?[.,]\d{3}" if in_seconds else r"1[.,]\d{3}", text):  # no fraction just after midnight
        text = text[:-4] + text[-3:]
    if (minutes := round(float(text.replace(",", ".")) * (1 if in_seconds else 60)) / 60) > MINUTES_A_DAY:
        length = f"{MINUTES_A_DAY * 60:,} seconds" if in_seconds else f"{MINUTES_A_DAY:,} minutes"
        raise ValueError(f"A day has {length}. For the next morning, count from its own midnight.")
    return minutes
