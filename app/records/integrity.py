"""Rules that span rows: no key twice, and no reference to a row that is not there."""

from collections.abc import Hashable, Iterator

from app.records.catalog import BY_NAME, TABLES
from app.records.columns import Column, Kind
from app.records.dataset import Dataset
from app.records.delivery import Depot, Store
from app.records.faults import Fault
from app.records.record import Record, columns_of, fold


def key_of(record: Record) -> tuple[Hashable, ...]:
    """What makes two rows of a table the same row."""
    values = (getattr(record, attribute) for attribute in record.key)
    return tuple(fold(value) if isinstance(value, str) else value for value in values)


def names_in(record: Record, column: Column) -> tuple[str, ...]:
    """The names that a referring column holds in this row."""
    value = getattr(record, column.attribute)
    return tuple(value) if column.kind is Kind.NAMES else (value,) if value else ()


def faults_in(data: Dataset) -> list[Fault]:
    """All that is wrong with a project's tables."""
    faults = data.settings.faults()
    for kind in TABLES:
        faults += [fault for record in data[kind] for fault in record.faults()]
        faults += _repeats(data, kind)
        faults += _strangers(data, kind)
    return [*faults, *_clashing_stores(data)]


def _repeats(data: Dataset, kind: type[Record]) -> Iterator[Fault]:
    seen: dict[tuple[Hashable, ...], Record] = {}
    for record in data[kind] if kind.key else ():
        first = seen.setdefault(key_of(record), record)
        if first is not record:
            where = f", in row {first.row}" if first.row else ""
            what = " and ".join(c.label.lower() for c in columns_of(kind) if c.attribute in kind.key)
            yield record.fault(kind.key[0], f"There is already a {kind.noun} with this {what}{where}.")


def _strangers(data: Dataset, kind: type[Record]) -> Iterator[Fault]:
    for column in columns_of(kind):
        targets = [BY_NAME[table] for table in column.refers_to]
        known = {getattr(row, target.key[0]) for target in targets for row in data[target]}
        nouns = " or ".join(target.noun for target in targets)
        for record in data[kind] if targets else ():
            for name in names_in(record, column):
                if name not in known:
                    yield record.fault(column.attribute, f'There is no {nouns} called "{name}".')


def _clashing_stores(data: Dataset) -> Iterator[Fault]:
    """Distances and orders find a place by its name or code alone, so each must mean one place."""
    depots = {fold(depot.name) for depot in data[Depot]}
    codes: dict[str, Store] = {}
    for store in data[Store]:
        if fold(store.name) in depots:
            yield store.fault("name", "A depot has this name. Give the store another.")
        if store.code and (first := codes.setdefault(fold(store.code), store)) is not store:
            yield store.fault("code", f'"{first.name}" already has this code.')
