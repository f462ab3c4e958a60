"""Optimistic concurrency control by rows: an edit is validated against what other desks have saved since it was made.

Each row that it changes must still be as it was (backward validation by before-images), and the rules between rows must
hold afterwards. Its names follow others' renames, and its new rows take ids that are still free.
"""

from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import replace

from app.records import display
from app.records.catalog import TABLES
from app.records.dataset import Dataset
from app.records.dated.orders import Order, number_key
from app.records.days.closed import refuse_if_closed
from app.records.days.day import CLOSED_DAY
from app.records.delivery import Depot, Store
from app.records.faults import InputError
from app.records.purchasing import PurchaseLine
from app.records.record import Record, columns_of, fold
from app.records.relations.integrity import names_in, table_faults
from app.records.relations.references import Renames, following
from app.records.results.stops import goods_key
from app.records.settings import Settings
from app.storage.edits import REFERRED_TO, WHATEVER, Edit, Rows
from app.storage.errors import ChangedElsewhere


def rebased(edit: Edit, now: Dataset, touched: Collection[type[Record]]) -> Edit:
    """The same edit, made of the snapshot ``now``. Raises ChangedElsewhere if it collides with another desk's.

    ``touched`` are the tables that have been written to since the edit was made.
    """
    removed = _followed(edit.removed, edit.known, now, {})
    added = _followed(edit.added, edit.known_after(), now, edit.added)
    now = now.with_orders(of=removed.get(Order, ()))
    for kind, old_rows in removed.items():
        present = {row.id: row for row in now[kind]}
        if stale := next((row for row in old_rows if present.get(row.id) != row), None):
            verb = "changed" if stale.id in present else "deleted"
            raise ChangedElsewhere(f"Another desk has {verb} {_called(stale)} meanwhile.")
    new = replace(edit, removed=removed, added=_renumbered(edit, added, now), settings=_settings(edit, now))
    _check_deletions(new, now)
    _check_twins(new, now)
    _check_days(new, now)
    after = new.applied_to(now)
    for kind in new.added.keys() - {Order}:
        is_contested = kind in touched or (kind in (Depot, Store) and (Depot in touched or Store in touched))
        if is_contested and (faults := table_faults(after, kind)):
            earlier = set(table_faults(now, kind))
            if fault := next((fault for fault in faults if fault not in earlier), None):
                raise ChangedElsewhere(f"Another desk has just entered “{fault.value}”. {fault.message}")
    return new.made_of(now)


def _followed(tables: Rows, known: Rows, now: Dataset, own: Rows) -> Rows:
    """With today's names for the ``known`` rows that they refer to, or those that the edit gives to its ``own``."""
    renames: dict[str, dict[str, str | None]] = {}
    for kind, rows in known.items():
        names = {row.id: row.key_name for row in (*now[kind], *own.get(kind, ()))}
        renames[kind.table] = {row.key_name: names.get(row.id) for row in rows if names.get(row.id) != row.key_name}
    gone = {table: {old: new for old, new in names.items() if new is None} for table, names in renames.items()}
    followed = {}
    for kind, rows in tables.items():
        for name in _names_among(rows, kind, gone):
            raise ChangedElsewhere(f"Another desk has deleted “{name}” meanwhile.")
        changes = following(rows, kind, renames)
        followed[kind] = [changes.get(at) or row for at, row in enumerate(rows)]
    return followed


def _renumbered(edit: Edit, added: Rows, now: Dataset) -> Rows:
    """New rows move up past the ids that others have taken."""
    tables = dict(added)
    for kind, rows in added.items():
        last = edit.last_ids.get(kind, 0)
        if edit.is_new and (shift := now.last_ids[kind] - last) > 0 and any((row.id or 0) > last for row in rows):
            if edit.results:  # which may hold those ids
                raise ChangedElsewhere(f"Another desk has just added {kind.noun}s. Look them over, and try again.")
            tables[kind] = [replace(row, id=row.id + shift) if row.id and row.id > last else row for row in rows]
    return tables


def _settings(edit: Edit, now: Dataset) -> tuple[Settings, Settings] | None:
    """Each setting counts as a row of its own."""
    if not edit.settings:
        return None
    changes = {}
    for column in columns_of(Settings):
        old, new, present = (getattr(each, column.attribute) for each in (*edit.settings, now.settings))
        if old != new:
            if present not in (old, new):
                raise ChangedElsewhere(f"Another desk has changed the setting “{column.label}” meanwhile.")
            changes[column.attribute] = new
    return now.settings, replace(now.settings, **changes)


def _check_deletions(edit: Edit, now: Dataset) -> None:
    deleted: list[Record] = []
    for kind in REFERRED_TO:
        kept = {row.id for row in edit.added.get(kind, ())}
        deleted += (row for row in edit.removed.get(kind, ()) if row.id not in kept)
    gone: dict[str, dict[str, str | None]] = {}
    for row in deleted:
        gone.setdefault(row.table, {})[row.key_name] = None
    now = now.with_orders(of=deleted)
    for kind in TABLES if deleted else ():
        own = {row.id for row in edit.removed.get(kind, ())}
        for name in _names_among([row for row in now[kind] if row.id not in own], kind, gone):
            raise ChangedElsewhere(f"Another desk has meanwhile entered {kind.noun}s that need “{name}”.")


def _check_twins(edit: Edit, now: Dataset) -> None:
    """What two desks both enter in a table with no key would be there twice, and one number would mean two orders."""
    for kind, rows in edit.added.items():
        if kind.key and kind is not PurchaseLine:
            continue
        last, own = edit.last_ids.get(kind, 0), {row.id for row in edit.removed.get(kind, ())}
        if now.last_ids[kind] <= last:
            continue
        lines = [row for row in rows if isinstance(row, Order)]
        data = now.with_orders({x.date for x in lines if x.id not in own}, {x.number for x in lines if x.number})
        theirs = [row for row in data[kind] if (row.id or 0) > last and row.id not in own]
        entries, owners = set(map(_entry, theirs)), dict(filter(None, map(_number, theirs)))
        for row in rows:
            if not kind.key and row.id not in own and _entry(row) in entries:
                raise ChangedElsewhere(f"Another desk has just entered {_called(row)}. Look at that first.")
            if (number := _number(row)) and owners.get(number[0], number[1]) != number[1]:
                raise ChangedElsewhere(f"Another desk has just given the number {getattr(row, 'number', '')} away.")


def _check_days(edit: Edit, now: Dataset) -> None:
    """A day that another desk has closed keeps its orders, and a day is not closed over an order that has just come."""
    closings = [each for each in edit.results if each.kind == CLOSED_DAY]
    removed, added = edit.removed.get(Order, ()), edit.added.get(Order, ())
    settled, own = {each.name for each in closings}, {line.id for line in removed}
    others = ([x for x in lines if isinstance(x, Order) and str(x.date) not in settled] for lines in (removed, added))
    try:
        refuse_if_closed(now, *others)
    except InputError as error:
        raise ChangedElsewhere(str(error)) from None
    closed = {each.name for each in closings if each.after is not None and each.before is not WHATEVER}
    days = [day for day in now.history.dates() if str(day) in closed] if closed and now.history else []
    for line in now.with_orders(days)[Order]:
        if line.date in days and line.status == "open" and line.is_for_something and line.id not in own:
            raise ChangedElsewhere(f"Another desk has just entered {_called(line)}. Look at that first.")


def _names_among(rows: Sequence[Record], kind: type[Record], names: Renames) -> Iterator[str]:
    for column in columns_of(kind):
        if own := {name for table in column.refers_to for name in names.get(table, ())}:
            yield from (name for row in rows for name in names_in(row, column) if name in own)


def _entry(row: Record) -> Hashable:
    if isinstance(row, Order):
        return row.date, goods_key(row.store, row)
    return tuple(getattr(row, attribute, None) for attribute in (*row.batch, "days"))


def _number(row: Record) -> tuple[str, str] | None:
    """An order's number, and whose order it is."""
    if isinstance(row, PurchaseLine):
        return fold(row.number), row.supplier
    return (number_key(row.number), row.store) if isinstance(row, Order) and row.number else None


def _called(row: Record) -> str:
    parts = (row.store, row.product, display.day(row.date)) if isinstance(row, Order) else ()
    parts = parts or tuple(getattr(row, attribute) for attribute in row.key or row.batch)
    return f"the {row.noun} “{', '.join(str(part) for part in parts if part)}”"
