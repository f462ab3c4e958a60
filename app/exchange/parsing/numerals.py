"""Locale-independent number parsing: either decimal mark, digit grouping, currency signs, units and percentages.

Results are Decimals in the column's own unit. An ambiguous text, as 1,250, gives a reading for each mark.
"""

import re
import unicodedata
from decimal import Decimal

from app.exchange.parsing import cell_words, units
from app.exchange.parsing.words import gist, listed
from app.records.columns import Column, Kind

MARKS = (".", ",")

_PLAIN = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.([0-9]{1,20}))?")
_PARTS = re.compile(r"([-+]?)([^\d+-]*?) ?([-+]?) ?([.,]?\d(?:[\d.,' ]*\d)?(?:[eE][-+]?\d{1,3})?)(?:[.,]-*)? ?(.*)")
_SPANS = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?")
_HOURS_AND_MINUTES = re.compile(
    r"(\d{1,3}) ?(?:h|hrs?|hours?|j|jam|horas?)[., ]*(?:(?:and|dan|y) )?"
    r"([0-5]?\d) ?(?:m|mins?|minut[eo]s?|menit|mnt)?\.?"
)
_SIGNS = str.maketrans("−–’`", "--''")
_MULTIPLES = {"rb": 1000, "ribu": 1000, "jt": 10**6, "juta": 10**6}  # of rupiah
_LONGEST = 100


def _pattern(mark: str, groups: str) -> re.Pattern[str]:
    # Thousands come in threes, or in India in twos before the last three.
    whole = rf"\d*|[1-9]\d{{0,2}}([{groups}])\d{{3}}(?:\1\d{{3}})*|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    return re.compile(rf"(?:{whole})(?:[{mark}]\d+)?(?:[eE].*)?")


_SPELLINGS = {".": _pattern(".", ", '"), ",": _pattern(",", ". '")}


def readings(text: str, column: Column, scale: Decimal) -> dict[str, Decimal]:
    """What a text means under each decimal mark that it can have. Raises ValueError if it is no number.

    ``scale`` brings a bare number to the unit of ``column``. A unit in the text itself takes its place.
    """
    if plain := _PLAIN.fullmatch(text):  # the usual case, and so the quick one
        if plain[1] and _SPELLINGS[","].fullmatch(text.lstrip("-")):
            return {".": _scaled(text, scale), ",": _scaled(text.replace(".", ""), scale)}
        return dict.fromkeys("." if plain[1] else MARKS, _scaled(text, scale))
    text = " ".join(unicodedata.normalize("NFKC", text[: _LONGEST + 1]).translate(_SIGNS).split())
    if (span := _span(text, column)) is not None:
        return dict.fromkeys(MARKS, span)
    if text.startswith("(") and text.endswith(")"):  # how accounts write a negative amount
        text = "-" + text[1:-1]
    parts = _PARTS.fullmatch(re.sub(r"^([-+]?[^\W\d]+)\.(?=\d)", r"\1 ", text)) if len(text) <= _LONGEST else None
    if not parts or (parts[1] and parts[3]):
        raise ValueError("This is not a number.")
    before, digits, after = parts[2], parts[4], parts[5]
    if column.kind is Kind.MONEY and (size := _MULTIPLES.get(after.casefold())):
        scale, after = scale * size, ""
    if after == "%" and not before and (column.kind is Kind.SHARE or column.unit.startswith("×")):
        scale = Decimal("0.01")
    elif before or after:
        if (unit := _unit_around(before, after, column)) is None:
            wanted = f" in {column.unit}" if column.unit and column.kind is not Kind.MONEY else ""
            raise ValueError(f"This is not a number{wanted}.")
        if unit or column.kind is not Kind.MONEY:  # the cell's own unit comes before its heading's
            scale = units.factor(column, unit)
    found = {}
    for mark, spelling in _SPELLINGS.items():
        if spelling.fullmatch(digits) and (mark == "." or digits.count(",") < 2):
            bare = re.sub(rf"[^\deE+\-{mark}]", "", digits).replace(",", ".")
            found[mark] = _scaled(parts[1] + parts[3] + bare, scale)
    if not found:
        raise ValueError("This is not a number.")
    return found


def words_around(text: str) -> tuple[str, str, str]:
    """What stands before a number, the number, and what follows it. All are blank if the text holds none."""
    parts = _PARTS.fullmatch(" ".join(unicodedata.normalize("NFKC", text[:_LONGEST]).translate(_SIGNS).split()))
    return (parts[2].strip(), parts[1] + parts[3] + parts[4], parts[5]) if parts else ("", "", "")


def _scaled(digits: str, scale: Decimal) -> Decimal:
    return units.converted(Decimal(digits), scale)


def _unit_around(before: str, after: str, column: Column) -> str | None:
    """The unit that the words around a number name, as ``units.unit_in`` gives it."""
    if before and column.kind is not Kind.MONEY:
        return None
    if not column.unit and column.kind in (Kind.NUMBER, Kind.WHOLE):
        is_count = after == "°" or (gist(after) in listed(cell_words.PACK_WORDS) and not after[0].isdigit())
        return "" if is_count else None
    if column.unit == "minutes" and after in ("m", "'"):
        return ""
    return units.unit_in(f"{before} {after}", column)


def _span(text: str, column: Column) -> Decimal | None:
    """A length of time as 1h30 or 0:15:00, or in hours as 8:30. In minutes 8:30 could be two things, and is neither."""
    if column.unit not in ("hours", "minutes"):
        return None
    if found := _HOURS_AND_MINUTES.fullmatch(text.casefold()):
        seconds = 3600 * int(found[1]) + 60 * int(found[2])
    elif (found := _SPANS.fullmatch(text)) and (column.unit == "hours" or found[3]):
        seconds = 3600 * int(found[1]) + 60 * int(found[2]) + int(found[3] or 0)
    else:
        return None
    return Decimal(f"{seconds / (3600 if column.unit == 'hours' else 60):.15g}")
