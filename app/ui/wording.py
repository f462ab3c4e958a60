"""Values as people type and read them, which is looser than the plain spelling of files."""

import datetime as dt
import re
from collections.abc import Sequence
from typing import Any

from app.records import display
from app.records.columns import NUMERIC, Column, Kind
from app.records.record import Record, columns_of

_MOST_DECIMALS_SHOWN = 6


def read(column: Column, text: str) -> Any:
    """A typed value. Also takes 2,5 and 1,250,000, 5% for a share, and 8, 830 or 8.30 for a time.

    Raises ValueError with the cause.
    """
    text = text.strip()
    if column.kind is Kind.CLOCK and (time := re.fullmatch(r"(\d{1,2}?)(?:[.h ]?(\d\d))?", text)):
        text = f"{time[1]}:{time[2] or '00'}"
    elif column.kind is Kind.SHARE and text.endswith("%"):
        text = f"{_plain_number(text[:-1].strip())}e-2"
    elif column.kind in NUMERIC:
        text = _plain_number(text)
    return column.parse(text)


def shown(column: Column, value: Any, currency: str | None) -> str:
    """A value as a grid shows it."""
    if value is None:
        return ""
    if column.kind is Kind.MONEY and currency and value == round(value, 2):
        return display.money(value, currency)
    if column.kind is Kind.SHARE:
        return f"{display.number(value * 100, _MOST_DECIMALS_SHOWN)}%"
    if column.kind in NUMERIC:
        return display.number(value, _MOST_DECIMALS_SHOWN)
    return column.spell(value).replace("_", " ") if column.kind is Kind.CHOICE else column.spell(value)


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


def day(date: dt.date) -> str:
    """A date as "Mon 11 Jan 2027"."""
    return f"{date:%a} {date.day} {date:%b %Y}"


def likeliest_day(days: Sequence[dt.date]) -> dt.date:
    """The day to show first: of those with orders the next from today, or else the last; or today."""
    today = dt.date.today()
    return min((day for day in days if day >= today), default=max(days, default=today))


def _plain_number(text: str) -> str:
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text):
        raise ValueError(f"This could be read in two ways. Write {text.replace(',', '')} or {text.replace(',', '.')}.")
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text):
        return text.replace(",", "")
    return text.replace(",", ".") if re.fullmatch(r"-?\d*,\d+", text) else text
