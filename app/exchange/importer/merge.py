"""An idempotent upsert of a file's rows into a project's tables: doing it twice changes nothing more.

A row with the key of one that is there changes it, in the columns that the file has. Order lines have no key: the
file's lines for a day, store and product take the place of the project's.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import count
from operator import attrgetter
from typing import Any

from app.exchange.cells.table import Findings, Table
from app.exchange.detection.headings import BARRED, CODE
from app.exchange.importer.references import Directory
from app.records import catalog, display
from app.records.columns import Kind
from app.records.dataset import Dataset
from app.records.delivery import Distance, Order, Vehicle
from app.records.faults import Fault
from app.records.integrity import key_of
from app.records.record import Record, column_of, columns_of, fold
from app.records.settings import Settings

Fields = dict[str, Any]

_AMOUNTS = ("quantity", "volume_m3", "weight_kg", "units")
_ROWS_A_REPORT = 10_000
_line_key = attrgetter("date", "store", "product")


@dataclass(frozen=True, slots=True)
class Change:
    """What an import does to the table ``kind``: the records ``added``, ``changed`` and ``removed``.

    Only order lines are ever removed. ``str`` gives it as a sentence.
    """

    kind: type[Record]
    added: tuple[Record, ...]
    changed: tuple[tuple[Record, Record], ...]  # before and after
    removed: tuple[Record, ...]
    same: int  # rows of the file that the project already has

    def __str__(self) -> str:
        differing = [
            column.label.lower()
            for column in columns_of(self.kind)
            if any(getattr(old, column.attribute) != getattr(new, column.attribute) for old, new in self.changed)
        ]
        if self.kind is Settings:
            return f"Settings: {'changes ' + ', '.join(differing) if differing else 'the same as before'}."
        parts = (
            self.added and f"adds {display.exact(len(self.added))}",
            self.changed and f"changes {display.exact(len(self.changed))} ({', '.join(differing)})",
            self.removed and f"removes {display.exact(len(self.removed))}",
            self.same and f"{display.exact(self.same)} already there",
        )
        return f"{self.kind.noun.capitalize()}s: {'; '.join(part for part in parts if part)}."


class Merger:
    """Upserts one table after another into a copy of ``project``, with faults going to ``findings``.

    ``data`` is the project as it would be after the tables added so far. Call ``finish`` after the last.
    """

    def __init__(self, project: Dataset, findings: Findings) -> None:
        self.data = self._project = project
        self.codes: dict[type[Record], dict[str, str]] = defaultdict(dict)  # by name, where a table keeps none
        self._findings = findings
        self._met: dict[type[Record], set[int | None]] = defaultdict(set)  # the ids of the rows that the files have
        self._unclaimed: dict[Hashable, deque[Order]] = defaultdict(deque)  # the project's lines, by _line_key
        self._claimed: set[Hashable] = set()

    def add(self, table: Table, values: dict[str, list[Any]]) -> Collection[Record]:
        """Upsert a table, and give the records that it made or met. ``values`` are its parsed cells by attribute."""
        kind = table.kind
        rows = self._rows(table, values)
        if kind is Settings:
            self._met[kind].add(None)
            self.data = replace(self.data, settings=replace(self.data.settings, **next(rows)))
            return [self.data.settings]
        records = {record.id: record for record in self.data[kind]}
        ids = count(max((each or 0 for each in records), default=0) + 1)
        merge = self._lines if kind is Order else self._keyed
        merged = {record.id: record for record in merge(table, rows, ids)}
        self._met[kind].update(merged)
        self.data = self.data.with_rows(kind, (records | merged).values())
        return merged.values()

    def add_named(self, kind: type[Record], records: Iterable[Record]) -> None:
        """Take in new rows that no table of the files holds."""
        ids = count(max((record.id or 0 for record in self.data[kind]), default=0) + 1)
        added = [replace(record, id=next(ids)) for record in records]
        self._met[kind].update(record.id for record in added)
        self.data = self.data.with_rows(kind, [*self.data[kind], *added])

    def finish(self) -> tuple[Change, ...]:
        """Drop the lines whose place the files have taken, and tell all that differs from the project."""
        if gone := {line.id for key in self._claimed for line in self._unclaimed[key]}:
            self.data = self.data.with_rows(Order, [line for line in self.data[Order] if line.id not in gone])
        changes = []
        for kind in catalog.TABLES:
            met, old = self._met[kind], {record.id: record for record in self._project[kind]}
            added = tuple(record for record in self.data[kind] if record.id not in old)
            pairs = [(old[new.id], new) for new in self.data[kind] if new.id in met and new.id in old]
            changed = tuple(pair for pair in pairs if pair[0] != pair[1])
            removed = tuple(old[each] for each in old if each in gone) if kind is Order else ()
            if met or removed:
                changes.append(Change(kind, added, changed, removed, len(pairs) - len(changed)))
        if self._met[Settings]:
            before, after = self._project.settings, self.data.settings
            changes.append(Change(Settings, (), ((before, after),) * (before != after), (), int(before == after)))
        return tuple(changes)

    def _rows(self, table: Table, values: dict[str, list[Any]]) -> Iterator[Fields]:
        names = ("row", *values)
        for index, cells in enumerate(zip(table.rows, *values.values(), strict=True)):
            if index % _ROWS_A_REPORT == 0:
                self._findings.report(f"Comparing {table.name}", index / len(table.rows))
            yield dict(zip(names, cells))  # noqa: B905  # strict is much slower

    def _lines(self, table: Table, rows: Iterator[Fields], ids: Iterator[int]) -> Iterator[Record]:
        if not self._unclaimed:
            for line in self._project[Order]:
                self._unclaimed[_line_key(line)].append(line)
        amounts = [field.column.attribute for field in table.fields if field.column.attribute in _AMOUNTS]
        # A total that was typed for the old quantity must not outlive it.
        blanks = {name: column_of(Order, name).default for name in _AMOUNTS} if amounts else {}
        for fields in rows:
            key = (fields["date"], fields["store"], fields.get("product"))
            if (olds := self._unclaimed.get(key)) is not None:
                self._claimed.add(key)
            if table.zero_is_none and amounts and not any(fields[name] for name in amounts):
                continue
            yield replace(olds.popleft(), **blanks | fields) if olds else Order(id=next(ids), **fields)

    def _keyed(self, table: Table, rows: Iterator[Fields], ids: Iterator[int]) -> Iterator[Record]:
        kind = table.kind
        before = {key_of(record): record for record in self.data[kind]}
        by_code = Directory(self.data[kind] if kind.key == ("name",) else (), self.codes[kind])
        keeps_code = any(column.attribute == CODE.attribute for column in columns_of(kind))
        seen: set[Hashable] = set()
        unmeasured = []
        for fields in self._once_each(table, rows) if table.may_repeat else rows:
            if kind.key == ("name",) and "name" not in fields:
                fields["name"] = by_code.find(fields["code"] or "") or fields["code"] or ""
                if (fold(fields["name"]),) in before:
                    del fields["code"]  # which may have lost its leading zeros
            key = tuple(fold(v) if isinstance(v, str) else v for v in map(fields.get, kind.key))
            code = None if keeps_code else fields.pop(CODE.attribute, None)
            old = None if key in seen else before.get(key)  # a second row is added, and then refused as a repeat
            seen.add(key)
            if BARRED.attribute in fields:
                self._bar(table, fields, old)
            if old:
                kept = [n for n in fields if n in kind.key or (table.only_fills and getattr(old, n) is not None)]
                record = replace(old, **fields | {name: getattr(old, name) for name in kept if name != "row"})
            elif kind is Distance and "km" not in fields:
                if not isinstance(back := before.get(key[::-1]), Distance):
                    unmeasured.append(fields)
                    continue
                record = Distance(id=next(ids), km=back.km, **fields)
            else:
                record = kind(id=next(ids), **fields)
            if code:
                self.codes[kind][fields["name"] if old is None else getattr(old, kind.key[0])] = code
            yield record
        if unmeasured:
            first, pairs = unmeasured[0], display.count(len(unmeasured), "pair")
            cause = f"There is a time but no distance for {pairs}, as {first['origin']} to {first['destination']}."
            self._findings.faults.append(Fault(f"{cause} Import the distances too.", table.name, first["row"]))

    def _once_each(self, table: Table, rows: Iterator[Fields]) -> Iterator[Fields]:
        """Make one of the rows that share a name. They may leave out what another gives, but not contradict it."""
        assert table.names is not None
        firsts: dict[Hashable, Fields] = {}
        told: set[Hashable] = set()
        for index, fields in enumerate(rows):
            name = fold(fields[table.names.column.attribute] or "") or fields["row"]
            first = firsts.setdefault(name, fields)
            for field in table.fields if first is not fields else ():
                attribute = field.column.attribute
                old, new = first[attribute], fields[attribute]
                if field.column.kind is Kind.NAMES:
                    first[attribute] = tuple(dict.fromkeys(old + new))
                elif old is None:
                    first[attribute] = new
                elif new is not None and new != old and field is not table.names and (name, attribute) not in told:
                    told.add((name, attribute))
                    cause = f'Row {first["row"]} has "{field.column.spell(old)}" for the same {table.kind.noun}.'
                    self._findings.faults.append(table.fault(index, field, cause))
        yield from firsts.values()

    def _bar(self, table: Table, fields: Fields, old: Record | None) -> None:
        """A store keeps the vehicles that it admits, so those that it does not are taken from the fleet."""
        fleet = [vehicle.name for vehicle in self.data[Vehicle]]
        barred = fields.pop(BARRED.attribute)
        for name in (name for name in barred if name not in fleet):
            self._findings.warn(f'There is no vehicle called "{name}" to keep away.', table.name, fields["row"])
        if any(name in fleet for name in barred):
            allowed = fields.get("allowed_vehicles", getattr(old, "allowed_vehicles", ())) or fleet
            fields["allowed_vehicles"] = tuple(name for name in allowed if name not in barred)
            if not fields["allowed_vehicles"]:
                cause = "This leaves no vehicle for the store."
                self._findings.faults.append(Fault(cause, table.name, fields["row"], BARRED.header, "; ".join(barred)))
