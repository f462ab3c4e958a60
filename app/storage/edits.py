"""The command pattern for undo: a change is rows out and rows in, with renames and deletions cascaded."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from operator import attrgetter
from typing import Any

from app.records import display
from app.records.catalog import TABLES
from app.records.columns import Column, Kind
from app.records.dataset import Dataset
from app.records.delivery import Depot, Vehicle
from app.records.integrity import names_in
from app.records.record import Record, columns_of
from app.records.settings import Settings

Rows = Mapping[type[Record], Sequence[Record]]

_MOST_NAMES_LISTED = 4


@dataclass(frozen=True, slots=True)
class Edit:
    """Rows out and rows in. A row that changes is in both, under one id."""

    removed: Rows = field(default_factory=dict)
    added: Rows = field(default_factory=dict)
    settings: tuple[Settings, Settings] | None = None  # before and after

    def inverse(self) -> "Edit":
        """The edit that undoes this one."""
        return Edit(self.added, self.removed, self.settings and (self.settings[1], self.settings[0]))

    def applied_to(self, data: Dataset) -> Dataset:
        """The snapshot after this edit. Tables that it leaves alone stay the same objects."""
        for kind in {*self.removed, *self.added}:
            gone = {record.id for record in self.removed.get(kind, ())}
            kept = [record for record in data[kind] if record.id not in gone]
            data = data.with_rows(kind, sorted([*kept, *self.added.get(kind, ())], key=attrgetter("id")))
        return replace(data, settings=self.settings[1]) if self.settings else data


def edit_of(data: Dataset, save: Iterable[Record] = (), delete: Iterable[Record] = ()) -> Edit:
    """Save some rows and delete others, and carry both to everything that refers to them.

    A saved row with no id is new. A row that refers to a deleted one is deleted too, except that a list of names
    only loses the name, and a vehicle moves to the first depot.
    """
    outcomes: dict[type[Record], dict[int | None, Record | None]] = defaultdict(dict)
    fresh_ids: dict[type[Record], Iterator[int]] = {}
    settings = None
    for record in save:
        kind = type(record)
        if isinstance(record, Settings):
            settings = (data.settings, record)
            continue
        if record.id is None:
            if kind not in fresh_ids:
                fresh_ids[kind] = count((data[kind][-1].id or 0) + 1 if data[kind] else 1)
            record = replace(record, id=next(fresh_ids[kind]))
        outcomes[kind][record.id] = record
    for record in delete:
        outcomes[type(record)][record.id] = None

    removed: dict[type[Record], list[Record]] = {}
    added: dict[type[Record], list[Record]] = {}
    new_names: dict[str, dict[str, str | None]] = {}  # by table and old name; None for a deleted row
    for kind in TABLES:
        _follow(data[kind], outcomes[kind], kind, new_names)
        if changed := outcomes[kind]:
            removed[kind] = [record for record in data[kind] if record.id in changed]
            added[kind] = [record for record in changed.values() if record is not None]
            if len(kind.key) == 1:
                names = [(_name(old), getattr(changed[old.id], kind.key[0], None)) for old in removed[kind]]
                new_names[kind.table] = {old: new for old, new in names if old != new}
    return Edit(removed, added, settings)


def edit_between(before: Dataset, after: Dataset) -> Edit:
    """The one edit that does what some edits in a row have done."""
    removed: dict[type[Record], list[Record]] = {}
    added: dict[type[Record], list[Record]] = {}
    for kind in TABLES:
        if before[kind] is not after[kind]:
            old, new = ({record.id: record for record in data[kind]} for data in (before, after))
            if differing := {each for each in old.keys() | new.keys() if old.get(each) != new.get(each)}:
                removed[kind], added[kind] = ([r for r in rows.values() if r.id in differing] for rows in (old, new))
    return Edit(removed, added, None if before.settings == after.settings else (before.settings, after.settings))


def side_effects(data: Dataset, delete: Sequence[Record]) -> list[str]:
    """What else deleting these rows of one table would do, in sentences."""
    edit = edit_of(data, delete=delete)
    after = edit.applied_to(data)
    effects = []
    for kind, old_rows in edit.removed.items():
        changed = edit.added[kind]
        if kind is not type(delete[0]) and (lost := len(old_rows) - len(changed)):
            effects.append(f"{display.count(lost, kind.noun)} will be deleted too.")
        old_by_id = {record.id: record for record in old_rows}
        for column in (column for column in columns_of(kind) if column.kind is Kind.NAMES):
            shortened = [row for row in changed if names_in(row, column) != names_in(old_by_id[row.id], column)]
            if others := [row for row in shortened if names_in(row, column)]:
                effects.append(f"“{column.label}” will get shorter for {_listed(others)}.")
            if emptied := [row for row in shortened if not names_in(row, column)]:
                effects.append(f"“{column.label}” will be blank for {_listed(emptied)}. {column.hint}.")
    return [*effects, *_moved_vehicles(data, after)]


def _follow(
    rows: Sequence[Record],
    outcomes: dict[int | None, Record | None],
    kind: type[Record],
    new_names: Mapping[str, Mapping[str, str | None]],
) -> None:
    """Add to a table's outcomes the rows that refer to something renamed or deleted."""
    for column in columns_of(kind):
        renames = {old: new for table in column.refers_to for old, new in new_names.get(table, {}).items()}
        for row in rows if renames else ():
            record = outcomes.get(row.id, row)
            if record is not None and not renames.keys().isdisjoint(names_in(record, column)):
                outcomes[row.id] = _renamed(record, column, renames)


def _renamed(record: Record, column: Column, renames: Mapping[str, str | None]) -> Record | None:
    names = tuple(filter(None, (renames.get(name, name) for name in names_in(record, column))))
    if names or column.kind is Kind.NAMES:
        change: dict[str, Any] = {column.attribute: names if column.kind is Kind.NAMES else names[0]}
        return replace(record, **change)
    return replace(record, depot=None) if isinstance(record, Vehicle) else None


def _moved_vehicles(before: Dataset, after: Dataset) -> Iterator[str]:
    """A blank depot means the first, so deleting a depot also moves vehicles that do not name it."""
    depots = {depot.name for depot in after[Depot]}
    first = before[Depot][0].name if before[Depot] else None
    if first is None or len(depots) == len(before[Depot]):
        return
    if moved := [vehicle for vehicle in before[Vehicle] if (vehicle.depot or first) not in depots]:
        fate = f"start from {after[Depot][0].name} instead" if depots else "have no depot until you add one"
        yield f"{_listed(moved)} will {fate}."


def _name(record: Record) -> str:
    return str(getattr(record, record.key[0]))


def _listed(records: Sequence[Record]) -> str:
    return display.some_of([*map(_name, records)], _MOST_NAMES_LISTED)
