"""An idempotent upsert of a file's rows into a project's tables: doing it twice changes nothing more.

A row that is there already (see ``identity``) changes in the columns that the file has. In a table with no key, the
file's rows take the place of the project's of the same batch; for order lines, see ``order_lines``.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from operator import attrgetter

from app.exchange.cells.table import Findings, Table, Values
from app.exchange.detection.file_columns import BARRED, CODE
from app.exchange.importer.identity import CODED, Fields, Matcher, once_each
from app.exchange.importer.order_changes import OrderChanges, order_changes
from app.exchange.importer.order_lines import OrderLines
from app.exchange.importer.references import Directory
from app.records import catalog, display
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.day import closed_days
from app.records.delivery import Distance, Place, Store, Vehicle
from app.records.faults import Fault
from app.records.namesakes import plain_name, told_apart
from app.records.record import Record, columns_of, fold
from app.records.relations.integrity import key_of
from app.records.relations.references import renamed, renames_between
from app.records.settings import Settings

_ROWS_A_REPORT = 10_000
_MOST_NAMED = 5


@dataclass(frozen=True, slots=True)
class Change:
    """What an import does to the table ``kind``: the records ``added``, ``changed`` and ``removed``.

    Only rows with no key, and price breaks, are ever removed. ``str`` gives it as a sentence.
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
        self.data = project
        self.before = project  # with the order lines that the files bear on, and with references as in ``data``
        self.codes: dict[type[Record], dict[str, str]] = defaultdict(dict)  # by name, where a table keeps none
        self._findings = findings
        self._met: dict[type[Record], set[int | None]] = defaultdict(set)  # the ids of the rows that the files have
        self._lines = OrderLines(findings, closed_days(project))
        self._replaced: dict[type[Record], dict[Hashable, list[Record]]] = defaultdict(dict)  # by batch
        self._stores_at: dict[str, dict[int, int | None]] = {}  # by sheet and row, the id of the store that it gave

    def add(self, table: Table, values: Values) -> Collection[Record]:
        """Upsert a table, and give the records that it made or met. ``values`` are its parsed cells by attribute."""
        kind = table.kind
        if kind is Settings:
            self._met[kind].add(None)
            self.data = replace(self.data, settings=replace(self.data.settings, **next(self._rows(table, values))))
            return [self.data.settings]
        if kind is Store and table.has_local_codes:
            self._free_codes(table, values)
        ids = self.data.fresh_ids(kind)
        found: Iterable[Record]
        if kind is Order:
            self._load_orders(values)
            found = self._lines.merge(table, values, self.before[Order], ids)
        else:
            found = (self._keyed if kind.key else self._batched)(table, self._rows(table, values), ids)
        merged = {record.id: record for record in found}
        old = {record.id: record for record in self.data[kind]}
        if kind in CODED:
            merged |= {row.id: row for row in self._told_apart(table, old, merged)}
        self._met[kind].update(merged)
        self.data = self.data.with_rows(kind, (old | merged).values())
        if kind in CODED and (renames := {kind.table: renames_between(old.values(), merged.values())})[kind.table]:
            self.data, self.before = renamed(self.data, renames), renamed(self.before, renames)
        self._warn_of_changes(table, [(old[each], merged[each]) for each in merged if kind.key and each in old])
        return merged.values()

    def add_named(self, kind: type[Record], records: Iterable[Record]) -> None:
        """Take in new rows that no table of the files holds."""
        added = [replace(record, id=new) for record, new in zip(records, self.data.fresh_ids(kind), strict=False)]
        self._met[kind].update(record.id for record in added)
        self.data = self.data.with_rows(kind, [*self.data[kind], *added])

    def amend(self, kind: type[Record], records: Iterable[Record]) -> None:
        """Take in changes to rows that are there, which follow from other tables."""
        if new := {record.id: record for record in records}:
            self._met[kind].update(new)
            self.data = self.data.with_rows(kind, [new.get(row.id, row) for row in self.data[kind]])

    def give_way(self, kind: type[Record], records: Iterable[Record]) -> None:
        """Remove these rows in the end, unless the files have them too."""
        self._replaced[kind].setdefault(None, []).extend(records)

    def stores_beside(self, table: Table) -> list[str | None]:
        """For each row of a sheet that holds stores as well as orders, the exact name of the store in that row."""
        names, ids = {store.id: store.name for store in self.data[Store]}, self._stores_at.get(table.name)
        return [names.get(ids.get(row, 0)) for row in table.rows] if ids else []

    def finish(self) -> tuple[tuple[Change, ...], OrderChanges]:
        """Drop the rows whose place the files have taken, and tell all that differs from the project."""
        changes = []
        self._met[Order] |= self._lines.kept
        for kind in catalog.TABLES:
            left = (row.id for rows in self._replaced[kind].values() for row in rows)
            met, gone = self._met[kind], self._lines.gone if kind is Order else set(left) - self._met[kind]
            if not (met or gone):
                continue
            self.data = self.data.with_rows(kind, [row for row in self.data[kind] if row.id not in gone])
            old = {record.id: record for record in self.before[kind]}
            added = tuple(record for record in self.data[kind] if record.id not in old)
            pairs = [(old[new.id], new) for new in self.data[kind] if new.id in met and new.id in old]
            changed = tuple(pair for pair in pairs if pair[0] != pair[1])
            removed = tuple(old[each] for each in old if each in gone)
            changes.append(Change(kind, added, changed, removed, len(pairs) - len(changed)))
        if self._met[Settings]:
            before, after = self.before.settings, self.data.settings
            changes.append(Change(Settings, (), ((before, after),) * (before != after), (), int(before == after)))
        if not (self.before.history or self.before[Order]):  # with no project, all are new
            return tuple(changes), OrderChanges()
        return tuple(changes), order_changes(self.before, self.data[Order], self._met[Order] | self._lines.gone)

    def _free_codes(self, table: Table, values: Values) -> None:
        """Codes that only count a list's rows follow the names, and so rename no store."""
        names = {code: fold(name or "") for code, name in zip(values["code"], values["name"], strict=True)}
        listed = set(names.values())
        freed = {
            store.id: replace(store, code=None)
            for store in self.data[Store]
            if store.code and store.code.isdigit() and names.get(store.code) != fold(plain_name(store))
            if (store.code in names or fold(store.name) in listed) and store.name == plain_name(store)
        }
        if freed:
            self._findings.warn("The codes here only count the rows, so each store is known by its name.", table.name)
            self._met[Store].update(freed)
            self.data = self.data.with_rows(Store, [freed.get(store.id, store) for store in self.data[Store]])

    def _load_orders(self, values: Values) -> None:
        """Fetch the project's lines with a table's dates and numbers. They take the names that stores have by now."""
        if self.before.history:
            days, numbers = (set(filter(None, values.get(name, ()))) for name in ("date", "number"))
            known = {line.id for line in self.before[Order]}
            loaded = self.data.with_rows(Order, self.before[Order]).with_orders(days, numbers)
            self.before = replace(self.before.with_rows(Order, loaded[Order]), days=loaded.days)
            lines = [*self.data[Order], *(line for line in loaded[Order] if line.id not in known)]
            self.data = loaded.with_rows(Order, sorted(lines, key=attrgetter("id")))

    def _rows(self, table: Table, values: Values) -> Iterator[Fields]:
        names = ("row", *values)
        for index, cells in enumerate(zip(table.rows, *values.values(), strict=True)):
            if index % _ROWS_A_REPORT == 0:
                self._findings.report(f"Comparing {table.name}", index / len(table.rows))
            yield dict(zip(names, cells))  # noqa: B905  # strict is much slower

    def _batched(self, table: Table, rows: Iterator[Fields], ids: Iterator[int]) -> Iterator[Record]:
        kind, replaced = table.kind, self._replaced[table.kind]
        present: dict[Hashable, list[Record]] = defaultdict(list)
        for row in self.before[kind]:
            present[tuple(getattr(row, name) for name in kind.batch)].append(row)
        if not table.field_of("days"):
            self._findings.warn("There is no column of days, so each row holds for every day.", table.name)
        for fields in rows:
            batch = tuple(map(fields.get, kind.batch))
            olds = replaced.setdefault(batch, present[batch])
            old = min(olds, key=lambda row: row.changed(**fields) != row, default=None)
            if old:
                olds.remove(old)
            yield old.changed(**fields) if old else kind(id=next(ids), **fields)

    def _keyed(self, table: Table, rows: Iterator[Fields], ids: Iterator[int]) -> Iterator[Record]:
        kind = table.kind
        matcher = Matcher(table, self.data[kind], self._findings)
        by_code = Directory(self.data[kind] if kind.key == ("name",) else (), self.codes[kind])
        legs = {key_of(leg): leg for leg in self.data[Distance]} if kind is Distance else {}
        keeps_code = any(column.attribute == CODE.attribute for column in columns_of(kind))
        if table.has_local_codes:  # a count of rows is no product's code, and replaces no store's real one
            keeps_code = kind is Store and all((store.code or "0").isdigit() for store in self.data[Store])
        unmeasured = []
        for fields, numbers in once_each(table, rows, self._findings) if table.may_repeat else ((x, []) for x in rows):
            if kind.key == ("name",) and "name" not in fields:
                known = by_code.find(fields["code"] or "")
                fields["name"] = known or fields["code"] or ""
                if known:
                    del fields["code"]  # which may have lost its leading zeros
            code = None if keeps_code else fields.pop(CODE.attribute, None)
            old = matcher.take(fields)
            if BARRED.attribute in fields:
                self._bar(table, fields, old)
            if old:
                if table.may_repeat:  # a list of orders does not take away what it does not say of their stores
                    fields = {name: value for name, value in fields.items() if value is not None or name == "name"}
                record = old.changed(**_news(old, fields, only_fills=table.only_fills))
            elif kind is Distance and "km" not in fields:
                if not (back := legs.get((fold(fields["destination"]), fold(fields["origin"])))):
                    unmeasured.append(fields)
                    continue
                record = Distance(id=next(ids), km=back.km, **fields)
            else:
                record = kind(id=next(ids), **fields)
            if code:
                self.codes[kind][record.key_name] = code
            if kind is Store:
                self._stores_at.setdefault(table.name, {}).update(dict.fromkeys(numbers or [fields["row"]], record.id))
            yield record
        if unmeasured:
            first, pairs = unmeasured[0], display.count(len(unmeasured), "pair")
            cause = f"There is a time but no distance for {pairs}, as {first['origin']} to {first['destination']}."
            self._findings.faults.append(Fault(f"{cause} Import the distances too.", table.name, first["row"]))

    def _told_apart(self, table: Table, old: dict[int | None, Record], new: dict[int | None, Record]) -> list[Record]:
        named = {each for each, row in new.items() if each not in old or key_of(row) != key_of(old[each])}
        marked = told_apart((old | new).values(), named) if named else []
        if marked:
            names = display.some_of([f'"{getattr(row, "name", "")}"' for row in marked], _MOST_NAMED)
            message = f"{table.kind.noun.capitalize()}s that share a name are kept apart, as {names}."
            if any(row.id in old for row in marked):
                message += " If one has only moved or has a new code, change that in the project, and then import."
            self._findings.warn(message, table.name)
        return marked

    def _warn_of_changes(self, table: Table, pairs: list[tuple[Record, Record]]) -> None:
        coded = pairs if table.kind in CODED else []
        if renames := [f'"{a}" to "{b}"' for a, b in (map(plain_name, pair) for pair in coded) if a != b]:
            self._findings.warn(f"Renamed by their codes: {display.some_of(renames, _MOST_NAMED)}.", table.name)
        places = [(old, new) for old, new in pairs if isinstance(old, Place) and isinstance(new, Place)]
        if moved := [f'"{new.name}"' for old, new in places if new.former_address and new.address != old.address]:
            names = display.some_of(moved, _MOST_NAMED)
            self._findings.warn(
                f"The address is new but the position is not, for {names}. Is it still right?", table.name
            )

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


def _news(old: Record, fields: Fields, *, only_fills: bool) -> Fields:
    """The fields that may change a row. Its key keeps its spelling, unless its code shows that it has a new name."""
    kept = {name for name in fields if name in old.key or (only_fills and getattr(old, name) is not None)} - {"row"}
    if isinstance(old, CODED):
        if old.code:
            kept.add("code")  # a blank or a respelling does not take away what the row is known by
        if fields["name"] and fold(fields["name"]) not in (fold(old.name), fold(plain_name(old))):
            kept.discard("name")
    return {name: value for name, value in fields.items() if name not in kept}
