"""The command pattern for undo: a change is rows out and rows in, with renames and deletions cascaded."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import NamedTuple

from app.records import display
from app.records.catalog import TABLES
from app.records.columns import Kind
from app.records.dataset import Dataset
from app.records.days.day import CLOSED_DAY
from app.records.delivery import Depot, Vehicle
from app.records.record import Record, columns_of
from app.records.relations.integrity import names_in
from app.records.relations.references import following, renamed, renames_between
from app.records.settings import Settings

Rows = Mapping[type[Record], Sequence[Record]]

REFERRED_TO = tuple(k for k in TABLES if any(k.table in c.refers_to for each in TABLES for c in columns_of(each)))
WHATEVER = object()  # for ``ResultEdit.before``: any result that has not been read may be replaced

_MOST_NAMES_LISTED = 4


class ResultEdit(NamedTuple):
    """One saved result in place of another. None is no result."""

    kind: str
    name: str
    before: object
    after: object
    keeps: bool = False  # whether what it replaces stays in the file, as an earlier version


@dataclass(frozen=True, slots=True)
class Edit:
    """Rows out and rows in, and any results. A row that changes is in both, under one id.

    A row that only refers to one that is renamed is in neither. The last four fields say what the edit was made of,
    so that it can be saved after other desks' edits: see ``rebase``.
    """

    removed: Rows = field(default_factory=dict)
    added: Rows = field(default_factory=dict)
    settings: tuple[Settings, Settings] | None = None  # before and after
    results: tuple[ResultEdit, ...] = ()
    revision: int = field(default=-1, compare=False)  # of the snapshot
    known: Rows = field(default_factory=dict, compare=False, repr=False)  # its tables that others refer to
    last_ids: Mapping[type[Record], int] = field(default_factory=dict, compare=False, repr=False)
    is_new: bool = field(default=True, compare=False)  # until it is saved, the ids of its new rows are provisional

    @property
    def changes_tables(self) -> bool:
        """Whether it has more than results."""
        return bool(self.removed or self.added or self.settings)

    @property
    def is_counted(self) -> bool:
        """Whether saving it makes a new revision. Closing a day does, as it decides which orders may change."""
        return self.changes_tables or any(each.kind == CLOSED_DAY for each in self.results)

    def made_of(self, data: Dataset) -> "Edit":
        """This edit, noting the snapshot that it changes."""
        known = {kind: data[kind] for kind in REFERRED_TO}
        return replace(self, revision=data.revision, known=known, last_ids=data.last_ids)

    def known_after(self) -> Rows:
        """The ``known`` tables with this edit's rows in them. Only their ids and names are to be relied on."""
        after = dict(self.known)
        for kind in after.keys() & {*self.removed, *self.added}:
            gone = {record.id for record in self.removed.get(kind, ())}
            after[kind] = [*(record for record in after[kind] if record.id not in gone), *self.added.get(kind, ())]
        return after

    def inverse(self) -> "Edit":
        """The edit that undoes this one."""
        results = tuple(ResultEdit(each.kind, each.name, each.after, each.before) for each in self.results)
        settings = self.settings and (self.settings[1], self.settings[0])
        undoing = replace(self, removed=self.added, added=self.removed, settings=settings, results=results)
        return replace(undoing, known=self.known_after(), is_new=False)

    def applied_to(self, data: Dataset) -> Dataset:
        """The snapshot after this edit. Tables that it leaves alone stay the same objects."""
        data = renamed(data, {k.table: renames_between(old, self.added.get(k, ())) for k, old in self.removed.items()})
        last_ids = dict(data.last_ids)
        for kind in {*self.removed, *self.added}:
            added = self.added.get(kind, ())
            gone = {record.id or 0 for record in (*self.removed.get(kind, ()), *added)}
            kept = [record for record in data[kind] if record.id not in gone]
            data = data.with_rows(kind, sorted([*kept, *added], key=attrgetter("id")))
            last_ids[kind] = max(gone | {last_ids.get(kind, 0)})
        settings = self.settings[1] if self.settings else data.settings
        return replace(data, settings=settings, last_ids=last_ids) if self.changes_tables else data


def edit_of(data: Dataset, save: Iterable[Record] = (), delete: Iterable[Record] = ()) -> Edit:
    """Save some rows and delete others, with all that refers to those: see ``references.following``.

    A saved row with no id is new. A name in it means the row that is called so after the edit, or else before. An
    order line that is changed or deleted must be in ``data``.
    """
    outcomes: dict[type[Record], dict[int | None, Record | None]] = defaultdict(dict)
    fresh_ids: dict[type[Record], Iterator[int]] = {}
    settings, delete = None, list(delete)
    for record in save:
        kind = type(record)
        if isinstance(record, Settings):
            settings = (data.settings, record)
            continue
        if record.id is None:
            if kind not in fresh_ids:
                fresh_ids[kind] = data.fresh_ids(kind)
            record = replace(record, id=next(fresh_ids[kind]))
        outcomes[kind][record.id] = record
    for record in delete:
        outcomes[type(record)][record.id] = None
    data = data.with_orders(of=[record for record in delete if len(record.key) == 1])

    removed: dict[type[Record], list[Record]] = {}
    added: dict[type[Record], list[Record]] = {}
    deleted: dict[str, dict[str, str | None]] = {}
    renames: dict[str, dict[str, str | None]] = {}  # and deletions
    vacated: dict[str, dict[str, str | None]] = {}  # those of them whose old name no other row takes
    for kind in TABLES:
        changed = outcomes[kind]
        saved = list(filter(None, changed.values()))
        changed |= {saved[at].id: row for at, row in following(saved, kind, vacated).items()}
        affected = [data[kind][at] for at in following(data[kind], kind, deleted) if data[kind][at].id not in changed]
        changed |= {affected[at].id: row for at, row in following(affected, kind, renames).items()}
        if changed:
            removed[kind] = [record for record in data[kind] if record.id in changed]
            added[kind] = [record for record in changed.values() if record is not None]
            if len(kind.key) == 1:
                deleted[kind.table] = {old.key_name: None for old in removed[kind] if changed[old.id] is None}
                renames[kind.table] = deleted[kind.table] | renames_between(removed[kind], added[kind])
                taken = {record.key_name for record in added[kind]}
                vacated[kind.table] = {old: new for old, new in renames[kind.table].items() if old not in taken}
    return Edit(removed, added, settings).made_of(data)


def edit_between(before: Dataset, after: Dataset) -> Edit:
    """The one edit that does what some edits in a row have done."""
    before = before.with_orders(after.days)
    removed: dict[type[Record], list[Record]] = {}
    added: dict[type[Record], list[Record]] = {}
    for kind in TABLES:
        if before[kind] is not after[kind]:
            old, new = ({record.id: record for record in data[kind]} for data in (before, after))
            if differing := {each for each in old.keys() | new.keys() if old.get(each) != new.get(each)}:
                removed[kind], added[kind] = ([r for r in rows.values() if r.id in differing] for rows in (old, new))
    settings = None if before.settings == after.settings else (before.settings, after.settings)
    return Edit(removed, added, settings).made_of(before)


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


def _moved_vehicles(before: Dataset, after: Dataset) -> Iterator[str]:
    """A blank depot means the first, so deleting a depot also moves vehicles that do not name it."""
    depots = {depot.name for depot in after[Depot]}
    first = before[Depot][0].name if before[Depot] else None
    if first is None or len(depots) == len(before[Depot]):
        return
    if moved := [vehicle for vehicle in before[Vehicle] if (vehicle.depot or first) not in depots]:
        fate = f"start from {after[Depot][0].name} instead" if depots else "have no depot until you add one"
        yield f"{_listed(moved)} will {fate}."


def _listed(records: Sequence[Record]) -> str:
    return display.some_of([record.key_name for record in records], _MOST_NAMES_LISTED)
