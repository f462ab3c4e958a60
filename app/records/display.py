"""How figures are shown on screens, in PDFs and in summaries, in the current notation."""

import datetime as dt
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache

from app.records import notation
from app.records.columns import MINUTES_A_DAY
from app.records.loads import DIMENSIONS, Load
from app.records.money import usual_decimals

_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)  # digits enough for any float
# English spells these as their codes; these are the signs that their users write.
_SIGNS = {"IDR": "Rp", "MYR": "RM", "THB": "฿", "NGN": "₦", "PLN": "zł", "TRY": "₺", "UAH": "₴", "ZAR": "R"}
_LONGEST_SIGN = 12
# Qt sets the C library's locale, after which strftime would mix another language into English sentences.
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
_LOAD_DECIMALS = {"volume_m3": 2, "weight_kg": 1, "units": 2}


def money(amount: Decimal | float, currency: str | None, decimals: int = 2) -> str:
    """An amount as "Rp 366,420" or "€12.50". Cents show where the currency uses them or the amount has some.

    So do further places that the amount has, up to ``decimals``.
    """
    sign, places = _currency((currency or "").strip())
    rounded = _round(amount, max(places, decimals))
    if rounded != rounded.to_integral_value():
        places = max(places, 2, -int(_ROUNDING.normalize(rounded).as_tuple().exponent))
    figure, pattern = fixed(rounded.copy_abs(), places), notation.current().money if sign else "#"
    before, _, after = pattern.partition("#")
    if before == "¤" and sign[-1].isalpha():
        before += " "
    return f"{'-' if rounded < 0 else ''}{before}{figure}{after}".replace("¤", sign)


def money_each(total: Decimal, things: int, currency: str | None) -> str:
    """A total shared out, with no cents on a large amount."""
    return money(round(total / things, 0 if total > 1000 * things else 2), currency)


def number(value: Decimal | float, decimals: int = 2) -> str:
    """A number with thousands marks and at most that many decimals: "1,250" and "0.5"."""
    return notation.current().figure(_ROUNDING.normalize(_round(value, decimals)) or 0)


def fixed(value: Decimal | float, decimals: int) -> str:
    """A number with exactly that many decimals, so that those in a column line up: "14.0"."""
    rounded = _round(value, decimals)
    return notation.current().figure(rounded or rounded.copy_abs())


def exact(value: Decimal | int) -> str:
    """A number with thousands marks and all its decimals."""
    return notation.current().figure(value if isinstance(value, Decimal) else int(value))


def percent(share: Decimal | float) -> str:
    """A share as "85%"."""
    return f"{number(share * 100, 0)}%"


def count(amount: int, noun: str, plural: str | None = None) -> str:
    """A count as "1 stop" or "12 stops"."""
    return f"{exact(amount)} {noun if amount == 1 else plural or noun + 's'}"


def some_of(names: Sequence[str], most: int, between: str = ", ") -> str:
    """The first few names, as "Alder, Birch and 3 more"."""
    return between.join(names[:most]) + (f" and {exact(len(names) - most)} more" if len(names) > most else "")


def clipped(text: str, longest: int) -> str:
    """A name of at most that many characters. Its middle goes, as its end may tell it from others."""
    return text if len(text) <= longest else f"{text[: (longest - 1) // 2]}…{text[-(longest // 2) :]}"


def first_lines(lines: Sequence[str], most: int) -> str:
    """The first few lines of a list, and how many more it has."""
    return "\n".join([*lines[:most], f"… and {exact(len(lines) - most)} more."] if len(lines) > most else lines)


def day(date: dt.date, *, in_full: bool = False, weekday: bool = True) -> str:
    """A date as "Mon 11 Jan 2027" or "Mon, Jan 11, 2027"; in full, "Monday 11 January 2027"."""
    length = None if in_full else 3
    name, month = _WEEKDAYS[date.weekday()][:length], _MONTHS[date.month - 1][:length]
    match notation.current().date_order:
        case "mdy":
            name, text = f"{name},", f"{month} {date.day}, {date.year}"
        case "ymd":
            text = notation.current().short_date(date)
        case _:
            text = f"{date.day} {month} {date.year}"
    return f"{name} {text}" if weekday else text


def clock(minutes: float) -> str:
    """Minutes from midnight as "08:05", or "01:00 (+1 day)"."""
    days, rest = divmod(int(_round(minutes, 0)), MINUTES_A_DAY)
    time = f"{rest // 60:02}:{rest % 60:02}"
    return f"{time} ({days:+} day{'' if abs(days) == 1 else 's'})" if days else time


def duration(minutes: Decimal | float) -> str:
    """A length of time as "45 min", "2 h" or "2 h 05 min"."""
    hours, rest = divmod(max(int(_round(minutes, 0)), 0), 60)
    if not hours:
        return f"{rest} min"
    return f"{exact(hours)} h {rest:02} min" if rest else f"{exact(hours)} h"


def km(value: Decimal | float) -> str:
    """A distance as "14.0 km"."""
    return f"{fixed(value, 1)} km"


def describe_load(load: Load) -> str:
    """The dimensions that are not zero, as "2.5 m³, 1,200 kg"; blank if all are."""
    parts = []
    for name, unit in DIMENSIONS.items():
        amount: Decimal = getattr(load, name)
        if amount:
            # A small amount keeps two digits, so that it never shows as 0.
            figure = number(amount, max(_LOAD_DECIMALS[name], 1 - amount.adjusted()))
            parts.append(f"{figure} {'unit' if (figure, unit) == ('1', 'units') else unit}")
    return ", ".join(parts)


def _round(value: Decimal | float, decimals: int) -> Decimal:
    return _ROUNDING.quantize(Decimal(str(value)), Decimal(1).scaleb(-decimals))


@cache
def _currency(name: str) -> tuple[str, int]:
    """The sign and the usual number of decimals. What is no known code stands for itself."""
    if not name:
        return "", 0
    from babel import numbers  # slow to import, and most commands print JSON

    code = name.upper()
    if not numbers.is_currency(code):
        return name[:_LONGEST_SIGN], 0
    return _SIGNS.get(code) or numbers.get_currency_symbol(code, "en"), usual_decimals(code)
