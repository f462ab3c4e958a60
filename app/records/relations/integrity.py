"""Integrity constraints between rows: unique keys and codes, and references that lead somewhere.

Each rule takes the rows to judge, so that an import judges a whole table, and a form only its own row.
"""

from collections.abc import Hashable, Iterator, Sequence
from operator import attrgetter

from app.records.catalog import BY_NAME, TABLES
from app.records.columns import Column, Kind
from app.records.dataset import Dataset
from app.records.delivery import Depot, Store
from app.records.faults import Fault
from app.records.record import Record, columns_of, fold
from app.records.settings import Settings

_TELLING_APART: dict[type[Record], str] = {Store: " If this is another, give each its own code or address."}


def key_of(record: Record) -> tuple[Hashable, ...]:
    """What makes two rows of a table the same row."""
    values = (getattr(record, attribute) for attribute in record.key)
    return tuple(fold(value) if isinstance(value, str) else value for value in values)


def names_in(record: Record, column: Column) -> tuple[str, ...]:
    """The names that a referring column holds in this row."""
    value = getattr(record, column.attribute)
    return tuple(value) if column.kind is Kind.NAMES else (value,) if value else ()


def faults_in(data: Dataset) -> list[Fault]:
    """All that is wrong with a project's tables. A name that a store shares with a depot is the store's fault."""
    kinds: tuple[type[Record], ...] = (Settings, *TABLES)
    clashes = set(_name_clashes(data, Depot, data[Depot]))
    return [fault for kind in kinds for fault in table_faults(data, kind) if fault not in clashes]


def table_faults(data: Dataset, kind: type[Record]) -> list[Fault]:
    """All that is wrong with one table."""
    return data.settings.faults() if kind is Settings else _faults(data, kind, data[kind], ())


def objections(data: Dataset, record: Record) -> dict[str, str]:
    """The cause, by attribute, for each field that keeps a new or changed row out of the project."""
    kind = type(record)
    attributes = {column.header: column.attribute for column in columns_of(kind)}
    others = [other for other in data[kind] if other.id != record.id] if kind.key else []
    return {attributes[fault.column or ""]: fault.message for fault in reversed(_faults(data, kind, [record], others))}


def _faults(data: Dataset, kind: type[Record], judged: Sequence[Record], others: Sequence[Record]) -> list[Fault]:
    """``others`` are the rest of the table, which is taken to be sound."""
    return [
        *_own_faults(judged, kind),
        *_repeats(kind, judged, others),
        *_unknown_references(data, kind, judged),
        *_shared_codes(kind, judged, others),
        *_name_clashes(data, kind, judged),
    ]


def _own_faults(records: Sequence[Record], kind: type[Record]) -> Iterator[Fault]:
    """Each distinct value is judged once, which spares looking into every row of a large table."""
    is_sound = not any(any(map(c.objection, set(map(attrgetter(c.attribute), records)))) for c in columns_of(kind))
    for record in records:
        if not is_sound or next(record.conflicts(), None):
            yield from record.faults()


def _repeats(kind: type[Record], judged: Sequence[Record], others: Sequence[Record]) -> Iterator[Fault]:
    seen = {key_of(other): other for other in others}
    for record in judged if kind.key else ():
        first = seen.setdefault(key_of(record), record)
        if first is not record:
            where = f", in row {first.row}" if first.row and not others else ""
            what = " and ".join(c.label.lower() for c in columns_of(kind) if c.attribute in kind.key)
            cure = _TELLING_APART.get(kind, "")
            yield record.fault(kind.key[0], f"There is already {_a(kind.noun)} with this {what}{where}.{cure}")


def _unknown_references(data: Dataset, kind: type[Record], judged: Sequence[Record]) -> Iterator[Fault]:
    for column in columns_of(kind):
        targets = [BY_NAME[table] for table in column.refers_to]
        known = {row.key_name for target in targets for row in data[target]}
        nouns = " or ".join(target.noun for target in targets)
        is_sound = not targets or known.issuperset(filter(None, map(attrgetter(column.attribute), judged)))
        for record in () if is_sound else judged:
            for name in names_in(record, column):
                if name not in known:
                    yield record.fault(column.attribute, f'There is no {nouns} called "{name}".')


def _shared_codes(kind: type[Record], judged: Sequence[Record], others: Sequence[Record]) -> Iterator[Fault]:
    """Other tables find a row by its code alone, so each must mean one row."""
    codes = {fold(code): other for other in others if (code := getattr(other, "code", None))}
    for record in judged if hasattr(kind, "code") else ():
        if (code := getattr(record, "code", None)) and (first := codes.setdefault(fold(code), record)) is not record:
            yield record.fault("code", f'"{first.key_name}" already has this code.')


def _name_clashes(data: Dataset, kind: type[Record], judged: Sequence[Record]) -> Iterator[Fault]:
    """The stores that have a depot's name, or the reverse. Distances find a place by its name alone."""
    rivals = data[Depot] if kind is Store else data[Store] if kind is Depot else ()
    names = {fold(rival.name) for rival in rivals}
    for place in judged if names else ():
        if key_of(place)[0] in names:
            yield place.fault("name", f"A {rivals[0].noun} has this name. Give the {kind.noun} another.")


def _a(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"
