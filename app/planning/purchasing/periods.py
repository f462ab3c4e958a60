"""Periods are labels. These rules give their order, and say which rows hold in which."""

import re
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from app.records.dataset import Dataset
from app.records.purchasing import Need, PriceBreak, Quote, SupplierPeriod, VolumeDiscount
from app.records.record import fold

Dated = TypeVar("Dated", Need, Quote, PriceBreak, VolumeDiscount, SupplierPeriod)

_MONTHS = (
    "january januari enero|february februari febrero|march maret marzo|april abril|may mei mayo|june juni junio|"
    "july juli julio|august agustus agosto|september septiembre|october oktober octubre|november noviembre|"
    "december desember diciembre"
)


def natural(label: str) -> list[tuple[int, int, str]]:
    """A sort key by which W2 is before W10, Jan before Feb, and "Q4 2026" before "Q1 2027"."""
    parts = []
    for word in re.findall(r"\d{1,18}|[^\W\d]+", fold(label)):
        months = (at for at, names in enumerate(_MONTHS.split("|"), 1) if len(word) > 2 and f" {word}" in f" {names}")
        number = int(word) if word.isdigit() else next(months, None)
        parts.append((2, 0, word) if number is None else (0 if 1900 < number < 2200 else 1, number, ""))
    return sorted(parts, key=lambda part: part[0] > 0)


def periods_of(data: Dataset) -> list[str]:
    """Every period that needs or quotes name, up to the last in which something is needed."""
    rows: tuple[Need | Quote, ...] = (*data[Quote], *data[Need])
    labels = sorted({fold(row.period): row.period for row in rows if row.period}.values(), key=natural)
    needed = {fold(need.period or "") for need in data[Need]}
    while labels and "" not in needed and fold(labels[-1]) not in needed:
        labels.pop()
    return labels


def in_period(rows: Iterable[Dated], period: str | None, key: Callable[[Dated], Hashable]) -> list[Dated]:
    """The rows that hold in a period: its own, and those for every period that none of its own replaces."""
    wanted = fold(period or "")
    found: dict[Hashable, Dated] = {}
    for row in rows:
        if not row.period:
            found.setdefault(key(row), row)
        elif row.period == period or fold(row.period) == wanted:
            found[key(row)] = row
    return list(found.values())
