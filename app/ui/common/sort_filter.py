"""Text filtering and natural sorting of rows. Each distinct value is looked at once, which keeps 100,000 rows quick."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import compress
from operator import attrgetter, or_
from typing import Any, TypeVar

from app.records.columns import Column
from app.records.record import Record
from app.ui.common import value_text

R = TypeVar("R", bound=Record)


def matching(records: Sequence[R], columns: Iterable[Column], search: str) -> Sequence[R]:
    """The rows in which each word of the search is in some column, whatever its case and accents."""
    columns = tuple(columns)
    for word in _bare(search).split():
        hits: Iterable[bool] = [False] * len(records)
        for column in columns:
            values = list(map(attrgetter(column.attribute), records))
            if wanted := {value for value in set(values) if word in _bare(value_text.typed(column, value))}:
                hits = map(or_, hits, map(wanted.__contains__, values))
        records = list(compress(records, hits))
    return records


def ordered(records: Sequence[R], column: Column, descending: bool) -> list[R]:
    """The rows by one column, with blanks last and "Store 2" before "Store 10"."""
    value_of = attrgetter(column.attribute)
    filled = sorted(set(map(value_of, records)) - {None}, key=natural, reverse=descending)
    ranks = {value: rank for rank, value in enumerate([*filled, None])}
    return sorted(records, key=lambda record: ranks[value_of(record)])


@lru_cache(maxsize=65536)
def _bare(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


def natural(value: Any) -> Any:
    """A key by which the numbers in a text sort as numbers."""
    if not isinstance(value, str):
        return value
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", _bare(value)))]
