"""Locale-aware parsing and formatting of values in fields and grids, looser than the plain spelling of files."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from app.exchange.parsing import datetimes, numerals, time_ranges
from app.records import display, notation
from app.records.columns import NUMERIC, Column, Kind
from app.records.positions import angle_of, is_link, pasted_position
from app.records.record import Record, columns_of

_MOST_DECIMALS_SHOWN = 6
_ANGLES = ("latitude", "longitude")
_CHOICES = {
    "may": "Optional",
    "must": "Required",
    "never": "Excluded",
    "cost": "Lowest cost",
    "satisfaction": "Happiest customers",
}


def read(column: Column, text: str) -> Any:
    """A typed value, in the current notation. Also takes 5% or 5 for a share, and 8, 830, 8.30 or 2pm for a time.

    A figure may have its unit or pack after it, as in files: 15 min, 1.2 t, 12 boxes. Raises ValueError with the cause.
    """
    text = text.strip()
    if column.kind is Kind.CLOCK:
        text = _plain_time(text)
        if re.search(r"[^\W\d]{2}", text):
            return datetimes.clock_of(text)
    elif column.attribute in _ANGLES and (angle := angle_of(text, column.attribute)) is not None:
        text = _degrees(angle)
    elif column.kind in (Kind.NUMBER, Kind.WHOLE) and re.search(r"[^\W\d]|:", text):
        text = _with_unit(column, text)
    elif column.kind is Kind.DATE and text:
        return _date(text)
    elif column.kind is Kind.SHARE:
        figure = _plain_number(text.removesuffix("%").strip(), is_small=True)
        # Fields show shares as percentages, so whoever types 12 over "10%" does not mean 1,200%.
        is_percent = text.endswith("%") or (re.fullmatch(r"\d+(\.\d*)?", figure) and Decimal(figure) > 1)
        text = f"{figure}e-2" if is_percent else figure
    elif column.kind in NUMERIC:
        text = _plain_number(text, is_small=column.most is not None and column.most < 1000)
    return column.parse(text)


def spread(kind: type[Record], texts: Mapping[str, str], old: Record | None) -> dict[str, str]:
    """A form's changed ``texts``, by attribute, after one that holds two fields has filled them both.

    Those are hours, as "9 to 1", and a pasted position or map link. ``old`` is the row as it was, if it is not new.
    """
    texts, own = dict(texts), {column.attribute: column for column in columns_of(kind)}
    for attribute in texts.keys() & {*_ANGLES, "address"} if "latitude" in own else ():
        with suppress(ValueError):
            if _is_pair(texts[attribute]) and (position := pasted_position(texts[attribute])):
                del texts[attribute]
                texts |= {
                    name: typed(own[name], Decimal(_degrees(x))) for name, x in zip(_ANGLES, position, strict=True)
                }
                break
    for start, end in (pair for pair in time_ranges.ENDS if pair[0] in own):
        for attribute in texts.keys() & {start, end}:
            with suppress(ValueError):
                (stretch,) = time_ranges.stretches_of(texts[attribute])
                if not stretch.days and (stretch.start or stretch.end):
                    texts |= {start: stretch.start, end: stretch.end}
        with suppress(ValueError):
            opens = read(own[start], texts[start]) if start in texts else getattr(old, start, None)
            if opens is not None and (closes := read(own[end], texts.get(end, ""))) is not None:
                texts[end] = typed(own[end], time_ranges.closing(opens, closes, texts[end]))
    return texts


def typed(column: Column, value: Any) -> str:
    """A value as a field holds it, which ``read`` gives back unchanged."""
    if value is None:
        return ""
    if column.kind is Kind.DATE:
        return notation.current().short_date(value)
    if column.kind not in NUMERIC:
        return column.spell(value)
    text = f"{Decimal(f'{value:f}e2'):f}%" if column.kind is Kind.SHARE else column.spell(value)
    return text.replace(".", notation.current().decimal_mark)


def blank(column: Column) -> str:
    """What an empty field shows in grey: the value that then holds, or the shape of what to type."""
    if column.kind is Kind.DATE:
        current = notation.current()
        return current.date_mark.join({"y": "yyyy"}.get(part, part * 2) for part in current.date_order or "ymd")
    return "hh:mm" if column.kind is Kind.CLOCK else typed(column, column.default)


def shown(column: Column, value: Any, currency: str | None, decimals: int = 0) -> str:
    """A value as a grid shows it. Numbers are padded to ``decimals``, so that those of a column line up."""
    if value is None:
        return ""
    if column.kind is Kind.MONEY and currency and value == round(value, 2):
        return display.money(value, currency)
    if column.kind is Kind.SHARE:
        return f"{display.number(value * 100, _MOST_DECIMALS_SHOWN)}%"
    if column.kind in NUMERIC:
        return display.fixed(value, max(decimals, decimals_of(value)))
    return choice(value) if column.kind is Kind.CHOICE else typed(column, value)


def decimals_of(value: Decimal | int) -> int:
    """How many decimals a number needs, up to the most that are shown."""
    return len(f"{Decimal(value):.{_MOST_DECIMALS_SHOWN}f}".partition(".")[2].rstrip("0"))


def choice(value: str) -> str:
    """The label for a stored choice: "may" is "Optional"."""
    return _CHOICES.get(value) or value.replace("_", " ").capitalize()


def title(column: Column, currency: str | None) -> str:
    """A field's label with its unit, and for money the project's currency: "Fuel price, IDR per litre"."""
    if column.kind is Kind.MONEY and currency:
        return f"{column.label}, {currency} {column.unit}".strip()
    return column.title


def with_labels(kind: type[Record], message: str) -> str:
    """A message with the names that files use, as satisfied_until, changed to those of the screen."""
    for column in columns_of(kind):
        if "_" in column.header:
            message = re.sub(rf'(?<!")\b{column.header}\b', f"“{column.label}”", message)
    return message


def likeliest_day(days: Sequence[dt.date]) -> dt.date:
    """The day to show first: of those with orders the next from today, or else the last; or today."""
    today = dt.date.today()
    return min((day for day in days if day >= today), default=max(days, default=today))


def _is_pair(text: str) -> bool:
    """Whether a text may be a whole position, which 6,2088 with its decimal comma is not."""
    return is_link(text.strip()) or len(re.findall(r"\d[.,]\d|°", text)) > 1


def _degrees(angle: float) -> str:
    return f"{Decimal(f'{angle:.7f}').normalize():f}"


def _with_unit(column: Column, text: str) -> str:
    """The plain figure, in the column's own unit."""
    if column.attribute in _ANGLES and is_link(text):
        raise ValueError("This link holds no position. Open it, and copy the long address from the browser.")
    before, figure, after = numerals.words_around(text)
    if figure and not before and not re.search(r"\d", after):
        text = f"{_plain_number(figure, is_small=False)} {after}"
    readings = numerals.readings(text, column, Decimal(1))
    return f"{readings.get('.', readings.get(',')):f}"


def _plain_number(text: str, *, is_small: bool) -> str:
    """Either mark is taken where only one reading is possible. Else the region decides, if it is known."""
    current = notation.current()
    if re.fullmatch(r"-?\d{1,3}([\s'’]\d{3})+([.,]\d*)?", text):
        return re.sub(r"[\s'’]", "", text).replace(",", ".")
    if (doubt := re.fullmatch(r"-?[1-9]\d{0,2}([.,])\d{3}", text)) and not is_small:
        mark = doubt[1]
        if mark != current.decimal_mark and (mark != current.group_mark or current is notation.PLAIN):
            readings = f"{text.replace(mark, '')} or {text.replace(mark, current.decimal_mark)}"
            raise ValueError(f"This could be read in two ways. Write {readings}.")
        return text.replace(mark, "." if mark == current.decimal_mark else "")
    if re.fullmatch(r"-?\d*[.,]\d*", text):
        return text.replace(",", ".")
    group = "," if current.decimal_mark == "." else "."
    if re.fullmatch(rf"-?[1-9]\d{{0,2}}([{group}]\d{{2,3}})*[{group}]\d{{3}}([{current.decimal_mark}]\d*)?", text):
        return text.replace(group, "").replace(",", ".")
    return text


def _plain_time(text: str) -> str:
    time = re.fullmatch(r"(\d{1,2}?)(?:[.h: ]?(\d\d))? ?(?:([ap])\.?m?\.?)?", text.lower())
    if not time or (time[3] and not 1 <= int(time[1]) <= 12):
        return text
    hours = int(time[1]) % 12 + 12 * (time[3] == "p") if time[3] else int(time[1])
    return f"{hours}:{time[2] or '00'}"


def _date(text: str) -> dt.date:
    """The year may always come first. Otherwise the order is the region's, and 27 is 2027."""
    current = notation.current()
    if found := re.fullmatch(r"(\d{1,4})[-/. ]+(\d\d?)[-/. ]+(\d{1,4})\.?", text):
        order = "ymd" if len(found[1]) == 4 else current.date_order or "???"
        parts = dict(zip(order, found.groups(), strict=True))
        if len(year := parts.get("y", "")) in (2, 4):
            with suppress(ValueError):
                return dt.date(int(year) + 2000 * (len(year) == 2), int(parts["m"]), int(parts["d"]))
    elif re.search(r"[^\W\d]{3}", text):  # with the month by name
        with suppress(ValueError):
            (date,) = set(datetimes.date_readings(text).values())
            return date
    raise ValueError(f"This is not a date. Write it as {current.short_date(dt.date(2027, 1, 31))}.")
