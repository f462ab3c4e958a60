"""Which table a name means, and which column a heading means."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple, TypeVar, cast

from app.exchange import vocabulary
from app.exchange.words import any_unit_words, gist, is_currency, listed, tokens, unit_words
from app.records import catalog
from app.records.columns import NUMERIC, Column, Kind
from app.records.record import Record, columns_of
from app.records.settings import Settings

_LONGEST_HEADING = 120
_LOOSE = 1000  # added to the rank of a heading that is known only once some of it is left out
_LETTER = re.compile(r"[^\W\d]")
_BRACKETED = re.compile(r"(.+?)[(\[](.*)[)\]][\s*:]*", re.DOTALL)


F = TypeVar("F", bound=Callable[..., object])


def _remembered(function: F) -> F:
    """A cache that keeps the signature: mypy does not see that a record's class can be hashed."""
    return cast(F, lru_cache(maxsize=4096)(function))


class Meaning(NamedTuple):
    """What a heading stands for."""

    column: Column
    rank: int = 0  # 0 for the column's own header; of two headings for one column, the lower is used
    scale: Decimal = Decimal(1)  # brings a bare number to the column's unit
    other_unit: str = ""  # a unit in the heading that the reader cannot convert


def table_called(name: str) -> tuple[type[Record], int] | None:
    """The table that a file's or sheet's name means, and a rank that is 0 for the table's own name."""
    words = tokens(name)
    without_numbers = "".join(word for word in words if not word.isdigit())
    kinds: tuple[type[Record], ...] = (*catalog.TABLES, Settings)
    for rank, key in ((0, "".join(words)), (2, without_numbers)):
        for kind in kinds:
            if key in _table_words(kind):
                return kind, rank + (key != gist(kind.table))
    return None


@_remembered
def meaning_of(heading: str, kind: type[Record]) -> Meaning | None:
    """The column of a table that a heading means, if any."""
    if len(heading) > _LONGEST_HEADING or not _LETTER.search(heading):
        return None
    words = tokens(heading)
    if found := _look_up(words, kind):
        return found
    if bracketed := _BRACKETED.fullmatch(heading):
        found = _look_up(tokens(bracketed[1]), kind)
        return found and _with_remark(found, bracketed[2])
    for cut in range(len(words) - 1, 0, -1):
        rest = words[cut:]
        if not (found := _look_up(words[:cut], kind)) or found.column.kind not in NUMERIC:
            continue
        if rest[0] == "per" or "".join(rest) in any_unit_words() or is_currency(rest[0]):
            return _with_remark(found, " ".join(rest))
    return None


def is_in_unit(remark: str, column: Column) -> bool:
    """Whether words beside a heading or a number agree with the column's unit, as "Rp/litre" does with a price."""
    spellings = ("", *unit_words(column.unit))
    if column.kind is Kind.MONEY:
        first, *rest = re.split(r"[\s/]+", remark.strip(), maxsplit=1)
        if is_currency(first) and gist("".join(rest)) in spellings:
            return True
    return not remark.strip() or gist(remark) in spellings[1:]


def _with_remark(found: Meaning, remark: str) -> Meaning:
    column, said = found.column, gist(remark)
    found = found._replace(rank=found.rank + _LOOSE)
    if column.kind is Kind.SHARE and said in ("%", "percent"):
        return found._replace(scale=Decimal("0.01"))
    if column.kind in NUMERIC:
        is_measured = bool(column.unit) or column.kind is Kind.MONEY
        agrees = not is_measured or said in ("optional", "required") or is_in_unit(remark, column)
    else:
        agrees = column.kind is not Kind.CLOCK or said not in unit_words("minutes")
    return found if agrees else found._replace(other_unit=remark.strip())


def _look_up(words: list[str], kind: type[Record]) -> Meaning | None:
    known = _headings(kind)
    if found := known.get("".join(words)):
        return found
    found = known.get("".join(word for word in words if word not in _table_words(kind)))
    return found and found._replace(rank=found.rank + _LOOSE)


@_remembered
def _table_words(kind: type[Record]) -> tuple[str, ...]:
    return listed(f"{kind.noun},{vocabulary.TABLE_WORDS.get(kind.table, '')},{kind.table}")


@_remembered
def _headings(kind: type[Record]) -> dict[str, Meaning]:
    """Every heading of a table by its gist. Where two columns claim one, the lower rank has it."""
    claims = [
        (heading, Meaning(column, rank))
        for column in columns_of(kind)
        for rank, heading in enumerate(dict.fromkeys(_headings_for(column, kind)))
    ]
    return dict(sorted(claims, key=lambda claim: -claim[1].rank))


def _headings_for(column: Column, kind: type[Record]) -> list[str]:
    full_name = f"{kind.table}.{column.attribute}"
    names = [gist(name) for name in (column.header, column.label, *column.aliases)]
    for key in (full_name, column.attribute):
        names += listed(vocabulary.COLUMN_WORDS.get(key, ""))
    if column.attribute == "name" or column.kind is Kind.NAME:
        named = [kind] if column.attribute == "name" else [catalog.BY_NAME[table] for table in column.refers_to]
        nouns = _table_words(named[0]) if len(named) == 1 else tuple(names)
        suffixes = listed(vocabulary.NAME_WORDS) + (listed(vocabulary.CODE_WORDS) if column.refers_to else ())
        names += [pair for word in suffixes for noun in nouns for pair in (noun + word, word + noun)]
        names += nouns
    before_unit = [*names, *listed(vocabulary.WORDS_BEFORE_UNIT.get(full_name, ""))]
    return names + [name + unit for name in before_unit for unit in unit_words(column.unit)]
