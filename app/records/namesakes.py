"""Stores or products that share a name, as a chain's branches do. Each is shown with its code or address after it."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from app.records.record import R, Record, fold


def plain_name(row: Record) -> str:
    """Its name without what tells it apart: "Minimart" for "Minimart (M2)" with the code M2."""
    name = row.key_name
    return next((name.removesuffix(mark) for mark in _marks(row) if name.endswith(mark)), name)


def marked(row: R, name: str) -> R:
    """With that name and then its code, or else its address, in brackets."""
    change: dict[str, Any] = {"name": name + next(iter(_marks(row)), "")}
    return replace(row, **change)


def told_apart(rows: Iterable[R], touched: Collection[int | None]) -> list[R]:
    """The new form of each row that needs a mark, because one with an id in ``touched`` has taken its name."""
    groups: dict[str, list[R]] = defaultdict(list)
    for row in rows:
        groups[fold(plain_name(row))].append(row)
    shared = (own for own in groups.values() if len(own) > 1 and any(row.id in touched for row in own))
    return [
        marked(row, plain_name(row))
        for own in shared
        if not any(may_be_one(one, other) for at, one in enumerate(own) for other in own[:at])
        for row in own
        if _marks(row) and row.key_name == plain_name(row)
    ]


def may_be_one(one: object, other: object) -> bool:
    """Whether nothing tells two of a name apart: neither their codes, nor their addresses at different positions."""
    codes, addresses = ([getattr(each, name, None) or "" for each in (one, other)] for name in ("code", "address"))
    if all(codes):
        return fold(codes[0]) == fold(codes[1])
    for pair in (("latitude", "longitude"), ("x_km", "y_km")):
        positions = [[getattr(each, name, None) for name in pair] for each in (one, other)]
        if None not in positions[0] and positions[0] == positions[1]:
            return True
    return not all(addresses) or same_address(*addresses)


def same_address(one: str, other: str) -> bool:
    """Letter case, spaces and punctuation make no difference."""
    return re.findall(r"\d+|[^\W\d]", fold(one)) == re.findall(r"\d+|[^\W\d]", fold(other))


def _marks(row: Record) -> list[str]:
    return [f" ({' '.join(text.split())})" for name in ("code", "address") if (text := getattr(row, name, None))]
