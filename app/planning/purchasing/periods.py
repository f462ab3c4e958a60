"""Periods are labels: their natural sort order, the next after each, and which rows hold in which."""

import datetime as dt
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from app.records.dataset import Dataset
from app.records.purchasing import Need, Period, PriceBreak, Quote, SupplierPeriod, VolumeDiscount
from app.records.record import fold

Dated = TypeVar("Dated", Need, Quote, PriceBreak, VolumeDiscount, SupplierPeriod)

_MONTHS = (
    "january januari enero|february februari febrero|march maret marzo|april abril|may mei mayo|june juni junio|"
    "july juli julio|august agustus agosto|september septiembre|october oktober octubre|november noviembre|"
    "december desember diciembre"
)
_LONG_MONTHS = [names.split()[0].title() for names in _MONTHS.split("|")]
_SHORT_MONTHS = [name[:3] for name in _LONG_MONTHS]


def natural(label: str) -> list[tuple[int, int, str]]:
    """A sort key by which W2 is before W10, Jan before Feb, and "Q4 2026" before "Q1 2027"."""
    parts = []
    for word in re.findall(r"\d{1,18}|[^\W\d]+", fold(label)):
        months = (at for at, names in enumerate(_MONTHS.split("|"), 1) if len(word) > 2 and f" {word}" in f" {names}")
        number = int(word) if word.isdigit() else next(months, None)
        parts.append((2, 0, word) if number is None else (0 if 1900 < number < 2200 else 1, number, ""))
    return sorted(parts, key=lambda part: part[0] > 0)


def may_cross_new_year(labels: Sequence[str]) -> bool:
    """Whether labels in their natural order, as "Jan, Nov, Dec" or "W1, W52", may be meant to run into another year."""
    keys = [natural(label) for label in labels]
    numbers = [number for key in keys for kind, number, _ in key if kind < 2]
    is_plain = bool(numbers) and len(numbers) == len(labels)
    return is_plain and numbers[0] == 1 and numbers[-1] in (12, 52, 53) and len(numbers) < numbers[-1]


def next_period(label: str) -> str:
    """The likeliest label after "W9", "2027-12", "Dec 2027" or "Q4 2027"; blank if there is no telling."""
    if found := re.fullmatch(r"(\d{4})-(0[1-9]|1[0-2])", label):
        year, month = divmod(12 * int(found[1]) + int(found[2]), 12)
        return f"{year}-{month + 1:02}"
    if found := re.fullmatch(r"Q([1-4]) (\d{4})", label):
        return f"Q{int(found[1]) % 4 + 1} {int(found[2]) + (found[1] == '4')}"
    for months in (_SHORT_MONTHS, _LONG_MONTHS):
        if (found := re.fullmatch(r"(\w+)( \d{4})?", label)) and found[1] in months:
            following = (months.index(found[1]) + 1) % 12
            year_text = f" {int(found[2]) + (following == 0)}" if found[2] else ""
            return months[following] + year_text if following or year_text else ""
    found = re.fullmatch(r"(\D*)(\d{1,4})", label)
    return f"{found[1]}{int(found[2]) + 1:0{len(found[2])}}" if found else ""


def starts_of(data: Dataset) -> dict[str, dt.date]:
    """The day on which each period starts, by its folded label."""
    return {fold(row.period): row.starts for row in data[Period]}


def periods_of(data: Dataset) -> list[str]:
    """Every period that needs or quotes name, up to the last in which something is needed.

    If all of them have a start, that gives their order.
    """
    rows: tuple[Need | Quote, ...] = (*data[Quote], *data[Need])
    labels = sorted({fold(row.period): row.period for row in rows if row.period}.values(), key=natural)
    if (starts := starts_of(data)).keys() >= set(map(fold, labels)):
        labels.sort(key=lambda label: starts[fold(label)])
    needed = {fold(need.period or "") for need in data[Need]}
    while labels and "" not in needed and fold(labels[-1]) not in needed:
        labels.pop()
    return labels


def in_period(rows: Iterable[Dated], period: str | None, key: Callable[[Dated], Hashable]) -> list[Dated]:
    """The rows that hold in a period: its own, and those for every period that none of its own replaces.

    A row replaces another with the same ``key``.
    """
    wanted = fold(period or "")
    found: dict[Hashable, Dated] = {}
    for row in rows:
        if not row.period:
            found.setdefault(key(row), row)
        elif row.period == period or fold(row.period) == wanted:
            found[key(row)] = row
    return list(found.values())
