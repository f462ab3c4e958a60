"""A snapshot of a project's tables. Its orders are read a day at a time, so that work costs what the day costs."""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from operator import attrgetter
from typing import Protocol, Self, TypeVar, cast

from app.records.dated.orders import Order
from app.records.record import R, Record
from app.records.results.account import Account
from app.records.settings import Settings

T = TypeVar("T")


class History(Protocol):
    """All of a project's order lines and results, wherever they are kept."""

    def dates(self) -> Sequence[dt.date]:
        """Those that have lines, the earliest first."""

    def lines(
        self, data: "Dataset", days: Collection[dt.date], numbers: Collection[str], of: Collection[Record]
    ) -> Sequence[Order]:
        """Those on or ordered for these days, with these numbers, or ``of`` these stores, products and lines.

        They name their stores and products as ``data`` does.
        """

    def waiting(self, data: "Dataset", date: dt.date) -> Sequence[Order]:
        """Those of earlier days that may wait until this date, in any status."""

    def search(self, data: "Dataset", start: str, of: Collection[Record], most: int) -> Sequence[Order]:
        """Those of any day whose number starts so, or that are of these stores or products: the ``most`` latest."""

    def is_in_history(self, row: Record, today: dt.date) -> bool:
        """Whether a store or a product has a line before today, or one that was delivered or has failed."""

    def result_names(self, kind: str) -> list[str]:
        """The names of the saved results of a kind."""

    def peek(self, kind: str, name: str, shape: type[T]) -> T | None:
        """A saved result, such as a day's plan."""


@dataclass(frozen=True, slots=True)
class Dataset:
    """Frozen, so it can pass between threads. ``data[Store]`` gives the stores in the order entered.

    With a ``history``, ``data[Order]`` has only the lines that have been asked for: see ``with_orders``.
    """

    tables: Mapping[type[Record], tuple[Record, ...]] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)
    history: History | None = field(default=None, compare=False)
    days: frozenset[dt.date] = field(default=frozenset(), compare=False)  # those whose lines are all here
    last_ids: Mapping[type[Record], int] = field(default_factory=dict, compare=False)  # the highest ever given
    accounts: tuple[Account, ...] = field(default=(), compare=False)  # of the closed days that no history has
    revision: int = field(default=-1, compare=False)  # how many edits its project had had; -1 if that is not known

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

    def with_orders(
        self, days: Iterable[dt.date] = (), numbers: Collection[str] = (), of: Collection[Record] = ()
    ) -> Self:
        """A copy that also has the lines on these days, with these numbers, and of these stores and products."""
        new = frozenset(days) - self.days if self.history else frozenset()
        if not (self.history and (new or numbers or of)):
            return self
        here, whole = {line.id for line in self[Order]}, self.days
        found = [x for x in self.history.lines(self, new, numbers, of) if x.id not in here and x.date not in whole]
        more = self.with_rows(Order, sorted([*self[Order], *found], key=attrgetter("id"))) if found else self
        return replace(more, days=whole | new)

    def with_only(self, days: Collection[dt.date]) -> Self:
        """A copy that has the lines of just these days, if the others can be read again."""
        data = self.with_orders(days)
        kept = [line for line in data[Order] if line.date in days or line.first_date in days]
        if not self.history or (data.days <= set(days) and len(kept) == len(data[Order])):
            return data
        return replace(data.with_rows(Order, kept), days=frozenset(days))

    def fresh_ids(self, kind: type[Record]) -> Iterator[int]:
        """Ids that no row of a table has ever had."""
        return count(max(self.last_ids.get(kind, 0), max((row.id or 0 for row in self[kind]), default=0)) + 1)
