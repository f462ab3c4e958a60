"""The names by which a table and each of its columns are known, ranked. ``kind`` is the table's record class."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple, TypeVar, cast

from app.exchange.detection.file_columns import file_columns, plain_columns
from app.exchange.parsing import export_words, vocabulary
from app.exchange.parsing.words import gist, listed, tokens, unit_words
from app.records import catalog
from app.records.columns import Column, Kind
from app.records.dated.orders import Order
from app.records.record import Record, columns_of
from app.records.settings import Settings

LOOSE = 1000  # added to the rank of a heading that is known only once some of it is left out
REMOTE = 10_000  # and to that of one from ``export_words``
BY_CONCEPTS = REMOTE + 450  # the rank of one that is known by its concepts alone
PREFERRED = -1000  # added to that of the day or the address of delivery, which beat a plain date or address

F = TypeVar("F", bound=Callable[..., object])


def cached(function: F) -> F:
    """A cache that keeps the signature: mypy does not see that a record's class can be hashed."""
    return cast(F, lru_cache(maxsize=4096)(function))


class Meaning(NamedTuple):
    """The ``column`` that a heading stands for, how closely it matched, and the unit that it names."""

    column: Column
    rank: int = 0  # 0 for the column's own header; of two headings for one column, the lower is used
    unit: str = ""  # of a bare number, if it is not the column's own
    other_unit: str = ""  # a unit in the heading that the reader cannot convert
    is_across: bool = False  # the heading is itself a date or a product, and the cells are amounts ordered
    is_spare: bool = False  # it counts only where the column that has the same meaning is blank
    is_inferred: bool = False  # it is a guess, which the cells must bear out

    @property
    def is_remote(self) -> bool:
        """Whether the heading is far from any of the column's own names."""
        return self.rank >= REMOTE

    @property
    def is_by_concepts(self) -> bool:
        """Whether it is in no list of headings, and only its words suggest the column."""
        return self.rank == BY_CONCEPTS


def table_called(name: str) -> tuple[type[Record], int] | None:
    """The table that a file's or sheet's name means, and a rank that is 0 for the table's own name."""
    words = tokens(name)
    without_numbers = "".join(word for word in words if not word.isdigit())
    kinds: tuple[type[Record], ...] = (*catalog.TABLES, Settings)
    for rank, key in ((0, "".join(words)), (2, without_numbers)):
        for kind in kinds:
            if key in table_words(kind):
                return kind, rank + (key != gist(kind.table))
    return (Order, 8) if without_numbers in listed(vocabulary.EXPORT_NAMES) else None


@cached
def remote_headings(kind: type[Record]) -> dict[str, Meaning]:
    """The headings in ``export_words`` by their gist, and the labels of the columns that only files have."""
    found: dict[str, Meaning] = {}
    for column in file_columns(kind):
        keys = (f"{kind.table}.{column.attribute}", column.attribute)
        words = [word for key in keys for word in listed(export_words.COLUMN_WORDS.get(key, ""))]
        for rank, word in enumerate((*words, gist(column.label)), REMOTE):
            found.setdefault(word, Meaning(column, rank, is_inferred=True))
    return found


@cached
def table_words(kind: type[Record]) -> tuple[str, ...]:
    """The gists of the words for a table, and for one of its rows."""
    return listed(f"{kind.noun},{vocabulary.TABLE_WORDS.get(kind.table, '')},{kind.table}")


@cached
def own_headings(kind: type[Record]) -> dict[str, Meaning]:
    """Every heading of a table by its gist. Where two columns claim one, the lower rank has it."""
    claims = [
        (heading, Meaning(column, rank))
        for column in plain_columns(kind)
        for rank, heading in enumerate(dict.fromkeys(_headings_for(column, kind)))
    ]
    return dict(sorted(claims, key=lambda claim: -claim[1].rank))


@cached
def stems_of(kind: type[Record]) -> list[tuple[Column, list[str]]]:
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
        nouns = table_words(named[0]) if column.attribute in ("name", named[0].noun) else tuple(names)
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
