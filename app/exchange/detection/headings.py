"""Schema matching by name: which table a file's name means, and which column and unit a heading means.

Names are normalised and looked up among the synonyms of ``vocabulary``. There is no fuzzy matching. Throughout,
``kind`` is the table's record class.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple, TypeVar, cast

from app.exchange.parsing import vocabulary
from app.exchange.parsing.units import unit_in
from app.exchange.parsing.words import any_unit_words, gist, is_currency, listed, tokens, unit_words
from app.records import catalog
from app.records.columns import NUMERIC, Column, Kind
from app.records.delivery import Store
from app.records.record import Record, columns_of
from app.records.settings import Settings

# Columns that a file may have, though a project does not keep them as such.
CODE = Column(attribute="code", header="code", label="Code", kind=Kind.TEXT, required=False, default=None)
BARRED = Column(
    attribute="barred_vehicles",
    header="barred_vehicles",
    label="Not these vehicles",
    kind=Kind.NAMES,
    required=False,
    default=(),
    refers_to=("vehicles",),
)

_LONGEST_HEADING = 120
_LOOSE = 1000  # added to the rank of a heading that is known only once some of it is left out
_LETTER = re.compile(r"[^\W\d]")
_BRACKETED = re.compile(r"(.+?)[(\[](.*)[)\]][\s*:]*", re.DOTALL)


F = TypeVar("F", bound=Callable[..., object])


def _cached(function: F) -> F:
    """A cache that keeps the signature: mypy does not see that a record's class can be hashed."""
    return cast(F, lru_cache(maxsize=4096)(function))


class Meaning(NamedTuple):
    """The ``column`` that a heading stands for, how closely it matched, and the unit that it names."""

    column: Column
    rank: int = 0  # 0 for the column's own header; of two headings for one column, the lower is used
    unit: str = ""  # of a bare number, if it is not the column's own
    other_unit: str = ""  # a unit in the heading that the reader cannot convert
    is_across: bool = False  # the heading is itself a date or a product, and the cells are amounts ordered


@_cached
def file_columns(kind: type[Record]) -> tuple[Column, ...]:
    """The columns that a file may give for a table."""
    own = columns_of(kind)
    lacks_code = kind.key == ("name",) and all(column.attribute != CODE.attribute for column in own)
    return (*own, *[CODE] * lacks_code, *[BARRED] * (kind is Store))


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


@_cached
def meaning_of(heading: str, kind: type[Record]) -> Meaning | None:
    """The column of a table that a heading means, if any."""
    if len(heading) > _LONGEST_HEADING or not _LETTER.search(heading):
        return None
    words = tokens(heading)
    if found := _look_up(words, kind):
        return found
    if bracketed := _BRACKETED.fullmatch(heading):
        if found := _in_unit(tokens(bracketed[1]), bracketed[2], kind):
            return found
        found = meaning_of(bracketed[1], kind)
        return found and _with_remark(found, bracketed[2])
    for cut in range(len(words) - 1, -1, -1):
        rest = " ".join(words[cut:])
        if (cut or len(rest) > 3) and (found := _in_unit(words[:cut], rest, kind)):
            return found
        if not (found := _look_up(words[:cut], kind)) or found.column.kind not in NUMERIC:
            continue
        if words[cut] == "per" or gist(rest) in any_unit_words() or is_currency(words[cut]):
            return _with_remark(found, rest)
    return None


def wrong_unit(meaning: Meaning) -> str:
    """Why a heading with an ``other_unit`` is refused."""
    return f'"{meaning.other_unit}" is not a unit that can be converted. Give this as "{meaning.column.title}".'


def is_vague(heading: str) -> bool:
    """Whether a heading speaks of a load, as "Capacity" does, but not of what that is measured in."""
    return gist(heading) in listed(f"{vocabulary.CAPACITY_WORDS},{vocabulary.DEMAND_WORDS}")


def _in_unit(words: list[str], remark: str, kind: type[Record]) -> Meaning | None:
    """The column that these words may mean, and that can be measured in what the remark says."""
    for stem in ("".join(words), "".join(word for word in words if word not in _table_words(kind))):
        for column, stems in _stems(kind):
            if stem in stems and (column.unit or column.kind is Kind.CLOCK) and gist(remark):
                unit = unit_in(remark, column)
                # "Cost (EUR)" is no cost per km: a word that needs its unit is not served by a currency.
                if unit or (unit == "" and (stem in _headings(kind) or gist(remark) in unit_words(column.unit))):
                    return Meaning(column, _LOOSE + stems.index(stem), unit or "")
    return None


def _with_remark(found: Meaning, remark: str) -> Meaning:
    column, said = found.column, gist(remark)
    found = found._replace(rank=found.rank + _LOOSE)
    if (unit := unit_in(remark, column)) is not None:
        return found._replace(unit=unit or found.unit)
    if column.attribute == "units":
        agrees = said not in any_unit_words()
    elif column.kind is Kind.CLOCK:
        agrees = said not in unit_words("seconds")
    else:
        is_measured = column.kind in NUMERIC and (bool(column.unit) or column.kind is Kind.MONEY)
        agrees = not is_measured or said in ("optional", "required")
    return found if agrees else found._replace(other_unit=remark.strip())


def _look_up(words: list[str], kind: type[Record]) -> Meaning | None:
    known = _headings(kind)
    if found := known.get("".join(words)):
        return found
    found = known.get("".join(word for word in words if word not in _table_words(kind)))
    return found and found._replace(rank=found.rank + _LOOSE)


@_cached
def _table_words(kind: type[Record]) -> tuple[str, ...]:
    return listed(f"{kind.noun},{vocabulary.TABLE_WORDS.get(kind.table, '')},{kind.table}")


@_cached
def _headings(kind: type[Record]) -> dict[str, Meaning]:
    """Every heading of a table by its gist. Where two columns claim one, the lower rank has it."""
    claims = [
        (heading, Meaning(column, rank))
        for column in file_columns(kind)
        for rank, heading in enumerate(dict.fromkeys(_headings_for(column, kind)))
    ]
    return dict(sorted(claims, key=lambda claim: -claim[1].rank))


@_cached
def _stems(kind: type[Record]) -> list[tuple[Column, list[str]]]:
    """For each column, the words that mean it when a unit follows them."""
    return [
        (column, [*_names(column, kind), *_before_unit(column, kind), *_header_without_unit(column)])
        for column in columns_of(kind)
    ]


def _headings_for(column: Column, kind: type[Record]) -> list[str]:
    names, vague = _names(column, kind), _before_unit(column, kind)
    with_unit = [name + unit for name in (*names, *vague) for unit in unit_words(column.unit)]
    return [*names, *with_unit, *(() if column.unit else vague)]


def _names(column: Column, kind: type[Record]) -> list[str]:
    names = [gist(name) for name in (column.header, column.label, *column.aliases)]
    for key in (f"{kind.table}.{column.attribute}", column.attribute):
        names += listed(vocabulary.COLUMN_WORDS.get(key, ""))
    if column.attribute == "name" or column.kind is Kind.NAME:
        named = [kind] if column.attribute == "name" else [catalog.BY_NAME[table] for table in column.refers_to]
        nouns = _table_words(named[0]) if column.attribute in ("name", named[0].noun) else tuple(names)
        suffixes = listed(vocabulary.NAME_WORDS) + (listed(vocabulary.CODE_WORDS) if column.refers_to else ())
        names += [pair for word in suffixes for noun in nouns for pair in (noun + word, word + noun)]
        names += nouns
    return names


def _before_unit(column: Column, kind: type[Record]) -> tuple[str, ...]:
    return listed(vocabulary.WORDS_BEFORE_UNIT.get(f"{kind.table}.{column.attribute}", ""))


def _header_without_unit(column: Column) -> Iterator[str]:
    """Of max_km this is "max", so that "Max miles" is known. Of km it is nothing, so that "Miles" is."""
    if column.unit and (header := gist(column.header)).endswith(unit := gist(column.unit)):
        yield header.removesuffix(unit)
