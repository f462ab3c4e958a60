"""The base of every table's row."""

import unicodedata
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from itertools import repeat
from typing import Any, ClassVar, Self, TypeVar

from app.records.columns import Column
from app.records.faults import Fault


@dataclass(frozen=True, slots=True, kw_only=True)
class Record:
    """A row. It is known by its id, which is never used again. In memory it refers to others by their exact names."""

    table: ClassVar[str]  # the name in files and in the project file
    noun: ClassVar[str]  # what one row is called
    key: ClassVar[tuple[str, ...]] = ("name",)  # attributes that no two rows share; empty if rows may repeat
    batch: ClassVar[tuple[str, ...]] = ()  # with no key: a file's rows replace all those that share these attributes

    id: int | None = field(default=None, compare=False)  # its identity in the project file
    row: int | None = field(default=None, compare=False)  # where it stood in the file that it was read from

    @property
    def key_name(self) -> str:
        """In a table whose key is one column, the name by which other rows refer to it."""
        name: str = getattr(self, self.key[0])
        return name

    def changed(self, **fields: Any) -> Self:
        """This row with some fields given anew, by a form or a file, and with whatever follows from that."""
        return replace(self, **fields)

    def conflicts(self) -> Iterator[tuple[str, str]]:
        """Yield an attribute and a cause for each rule between this row's fields that is broken."""
        yield from ()

    def fault(self, attribute: str, message: str) -> Fault:
        """A fault in one of this row's fields."""
        declared = column_of(type(self), attribute)
        return Fault(message, self.table, self.row, declared.header, declared.spell(getattr(self, attribute)))

    def faults(self) -> list[Fault]:
        """All that is wrong with this row, taken by itself."""
        found = [
            (declared.attribute, cause)
            for declared in columns_of(type(self))
            if (cause := declared.objection(getattr(self, declared.attribute)))
        ]
        return [self.fault(*pair) for pair in found or self.conflicts()]


R = TypeVar("R", bound=Record)

_columns: dict[type[Record], tuple[Column, ...]] = {}


def columns_of(kind: type[Record]) -> tuple[Column, ...]:
    """A table's columns, in the order declared."""
    if kind not in _columns:
        _columns[kind] = tuple(
            Column(**{"attribute": each.name, "header": each.name, **each.metadata["column"]})
            for each in fields(kind)
            if "column" in each.metadata
        )
    return _columns[kind]


def column_of(kind: type[Record], attribute: str) -> Column:
    """The column of table ``kind`` that is kept in this attribute."""
    return next(declared for declared in columns_of(kind) if declared.attribute == attribute)


def records_of(kind: type[R], amount: int, values: Mapping[str, Iterable[Any]]) -> list[R]:
    """So many rows from the values of some attributes. Filling slots a column at a time is four times as quick."""
    records = list(map(object.__new__, repeat(kind, amount)))
    for each in fields(kind):
        deque(map(getattr(kind, each.name).__set__, records, values.get(each.name, repeat(each.default))), maxlen=0)
    return records


@lru_cache(maxsize=2**16)
def fold(name: str) -> str:
    """The form in which names are compared: letter case and stray spaces make no difference."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())
