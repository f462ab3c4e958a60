"""A snapshot of all of a project's tables."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self, TypeVar, cast

from app.records.record import Record
from app.records.settings import Settings

R = TypeVar("R", bound=Record)


@dataclass(frozen=True, slots=True)
class Dataset:
    """Frozen, so it can pass between threads. ``data[Store]`` gives the stores in the order entered."""

    tables: Mapping[type[Record], tuple[Record, ...]] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)

    @classmethod
    def of(cls, *records: Record) -> Self:
        """Sort records of any kinds, settings among them, into their tables."""
        tables: dict[type[Record], list[Record]] = {}
        settings = Settings()
        for record in records:
            if isinstance(record, Settings):
                settings = record
            else:
                tables.setdefault(type(record), []).append(record)
        return cls({kind: tuple(rows) for kind, rows in tables.items()}, settings)

    def __getitem__(self, kind: type[R]) -> tuple[R, ...]:
        return cast(tuple[R, ...], self.tables.get(kind, ()))

    def with_rows(self, kind: type[R], rows: Iterable[R]) -> Self:
        """A copy in which one table is replaced."""
        return replace(self, tables={**self.tables, kind: tuple(rows)})
