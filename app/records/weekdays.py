"""Sets of weekdays, such as "Mon-Fri" or "Mon; Thu", in English, Indonesian and Spanish. Monday is 0."""

import re
import unicodedata
from itertools import groupby

Weekdays = tuple[int, ...]  # in order; none at all means every day

SHORT_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

_NAMES = (
    "monday senin lunes",
    "tuesday selasa martes",
    "wednesday rabu miercoles",
    "thursday kamis jueves",
    "friday jumat viernes",
    "saturday sabtu sabado",
    "sunday minggu ahad domingo",
)
_PHRASES = {
    r"every ?day|daily|all days|^all$|(se)?tiap hari|harian|todos los dias|diario": "mon-sun",
    r"weekdays?|hari kerja|entre semana|dias (habiles|laborables)": "mon-fri",
    r"weekends?|akhir pekan|fin(es)? de semana": "sat-sun",
    r"\s*(?:[-–—]|\bs[/.]d\b\.?|\b(?:to|through|thru|sampai|hingga|a|al|hasta)\b)\s*": "-",
    r"\b(and|dan|y|de|every|setiap|hari)\b": " ",
}


def parse(text: str) -> Weekdays:
    """Days and ranges, each day by two or more of its first letters. Raises ValueError with the cause."""
    plain = re.sub("[\u0300-\u036f'’]", "", unicodedata.normalize("NFKD", text.casefold()))
    for phrase, meaning in _PHRASES.items():
        plain = re.sub(phrase, meaning, plain)
    days: set[int] = set()
    for part in filter(None, re.split(r"[\s;,/&+]+", plain.replace(".", ""))):
        ends = [_day(word) for word in part.split("-")]
        # Three days with dashes between them are a list.
        days |= {(ends[0] + step) % 7 for step in range((ends[1] - ends[0]) % 7 + 1)} if len(ends) == 2 else {*ends}
    return tuple(sorted(days)) if len(days) < len(_NAMES) else ()


def spell(days: Weekdays) -> str:
    """The English form, with three or more days in a row as a range."""
    runs = ([SHORT_NAMES[day] for _, day in run] for _, run in groupby(enumerate(days), lambda at: at[1] - at[0]))
    return "; ".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else "; ".join(run) for run in runs)


def _day(word: str) -> int:
    stems = {word, word.removesuffix("s")} if len(word) > 3 else {word}
    found = [day for day, names in enumerate(_NAMES) for name in names.split() if name.startswith(tuple(stems))]
    if len(word) < 2 or len(set(found)) != 1:
        raise ValueError(f'"{word}" is not a day of the week. Write days as Mon, Mon-Fri or Mon; Thu.')
    return found[0]
