"""Unit conversion: the units in which a file may give a column, and their factors to the column's own.

The mile, foot and pound are the international ones of 1959. Products are rounded to 15 significant digits.
"""

import re
from decimal import Context, Decimal
from functools import cache

from app.exchange.parsing import vocabulary
from app.exchange.parsing.words import gist, is_currency, listed, unit_words
from app.records.columns import Column, Kind

FROM_MIDNIGHT = "minutes from midnight"
SECONDS_FROM_MIDNIGHT = "seconds from midnight"
PERCENT = "percent"

_DIGITS = Context(prec=15)  # as a spreadsheet keeps; 1,800 seconds then make exactly 30 minutes
_MILE, _FOOT = Decimal("1.609344"), Decimal("0.3048")
# By Column.unit: how much of it one of each other unit makes.
_FACTORS = {
    "kg": {"tonnes": Decimal(1000), "grams": Decimal("0.001"), "pounds": Decimal("0.45359237")},
    "m³": {"litres": Decimal("0.001"), "millilitres": Decimal("1e-6"), "cubic feet": _FOOT**3},
    "litres": {"m³": Decimal(1000), "cubic feet": 1000 * _FOOT**3},
    "km": {"m": Decimal("0.001"), "miles": _MILE},
    "m": {"centimetres": Decimal("0.01"), "feet": _FOOT},
    "minutes": {"seconds": Decimal(1) / 60, "hours": Decimal(60)},
    "hours": {"minutes": Decimal(1) / 60, "seconds": Decimal(1) / 3600},
    "days": {"weeks": Decimal(7)},
    "km/h": {"miles per hour": _MILE},
    "per km": {"per mile": 1 / _MILE},
    "per hour": {"per minute": Decimal(60)},
}


def others(column: Column) -> dict[str, Decimal]:
    """Each other unit of a column, with the factor that brings it to the column's own."""
    if column.kind is Kind.CLOCK:
        return {FROM_MIDNIGHT: Decimal(1), SECONDS_FROM_MIDNIGHT: Decimal(1) / 60}
    if column.kind is Kind.SHARE:
        return {PERCENT: Decimal("0.01")}
    return {} if column.kind is Kind.TEXT else _FACTORS.get(column.unit, {})


def factor(column: Column, unit: str) -> Decimal:
    """What one of a unit makes in the column's own, for which ``unit`` is blank."""
    return others(column)[unit] if unit else Decimal(1)


def converted(number: Decimal, scale: Decimal) -> Decimal:
    """``number`` times ``scale``, to 15 significant digits. A scale of 1 leaves it as it is."""
    return number if scale == 1 else _DIGITS.multiply(number, scale).normalize() + 0


def unit_in(remark: str, column: Column) -> str | None:
    """The unit that words beside a heading or a number name: blank for the column's own, None if it has no such.

    A currency, as in "Rp/litre", is passed over.
    """
    spellings = _spellings(column)
    if (unit := spellings.get(gist(remark))) is not None or column.kind is not Kind.MONEY:
        return unit if remark.strip() else ""
    first, *rest = re.split(r"[\s/]+", remark.strip(), maxsplit=1)
    if not first or is_currency(first):
        return spellings.get(gist(rest[0])) if rest else ""
    return None


@cache
def _spellings(column: Column) -> dict[str, str]:
    found = {word: unit for unit in others(column) for word in unit_words(unit)}
    if column.kind is Kind.CLOCK:
        found |= dict.fromkeys(listed(vocabulary.UNIT_WORDS["minutes"] + ", minutes"), FROM_MIDNIGHT)
        found |= dict.fromkeys(unit_words("seconds"), SECONDS_FROM_MIDNIGHT)
    return found | dict.fromkeys(unit_words(column.unit), "")
