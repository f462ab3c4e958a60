"""Rules that span rows: no key twice, and no reference to a row that is not there."""

from collections.abc import Hashable, Iterator, Sequence
from operator import attrgetter

from app.records.catalog import BY_NAME, TABLES
from app.records.columns import Column, Kind
from app.records.dataset import Dataset
from app.records.delivery import Depot, Store
from app.records.faults import Fault
from app.records.record import Record, columns_of, fold
from app.records.settings import Settings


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
    kinds: tuple[type[Record], ...] = (Settings, *TABLES)
    return [*(fault for kind in kinds for fault in table_faults(data, kind)), *name_clashes(data, Store)]


def table_faults(data: Dataset, kind: type[Record]) -> list[Fault]:
    """All that is wrong with one table, apart from ``name_clashes``."""
    if kind is Settings:
        return data.settings.faults()
    return [
        *_own_faults(data[kind], kind),
        *_repeats(data, kind),
        *_unknown_references(data, kind),
        *_shared_codes(data, kind),
    ]


def _own_faults(records: Sequence[Record], kind: type[Record]) -> Iterator[Fault]:
    """Each distinct value is judged once, which spares looking into every row of a large table."""
    is_sound = not any(any(map(c.objection, set(map(attrgetter(c.attribute), records)))) for c in columns_of(kind))
    for record in records:
        if not is_sound or next(record.conflicts(), None):
            yield from record.faults()


def _repeats(data: Dataset, kind: type[Record]) -> Iterator[Fault]:
    seen: dict[tuple[Hashable, ...], Record] = {}
    for record in data[kind] if kind.key else ():
        first = seen.setdefault(key_of(record), record)
        if first is not record:
            where = f", in row {first.row}" if first.row else ""
            what = " and ".join(c.label.lower() for c in columns_of(kind) if c.attribute in kind.key)
            yield record.fault(kind.key[0], f"There is already a {kind.noun} with this {what}{where}.")


def _unknown_references(data: Dataset, kind: type[Record]) -> Iterator[Fault]:
    for column in columns_of(kind):
        targets = [BY_NAME[table] for table in column.refers_to]
        known = {getattr(row, target.key[0]) for target in targets for row in data[target]}
        nouns = " or ".join(target.noun for target in targets)
        is_sound = not targets or known.issuperset(filter(None, map(attrgetter(column.attribute), data[kind])))
        for record in () if is_sound else data[kind]:
            for name in names_in(record, column):
                if name not in known:
                    yield record.fault(column.attribute, f'There is no {nouns} called "{name}".')


def _shared_codes(data: Dataset, kind: type[Record]) -> Iterator[Fault]:
    """Other tables find a row by its code alone, so each must mean one row."""
    codes: dict[str, Record] = {}
    for record in data[kind] if hasattr(kind, "code") else ():
        if (code := getattr(record, "code", None)) and (first := codes.setdefault(fold(code), record)) is not record:
            yield record.fault("code", f'"{getattr(first, kind.key[0])}" already has this code.')


def name_clashes(data: Dataset, kind: type[Record]) -> Iterator[Fault]:
    """The stores that have a depot's name, or the reverse. Distances find a place by its name alone."""
    own, rivals = (data[Store], data[Depot]) if kind is Store else (data[Depot], data[Store])
    names = {fold(rival.name) for rival in rivals}
    for place in own if kind in (Depot, Store) else ():
        if fold(place.name) in names:
            yield place.fault("name", f"A {rivals[0].noun} has this name. Give the {kind.noun} another.")
