"""Whether one row may be saved. It looks at that row's neighbours only, so it is quick in a large project."""

from collections.abc import Iterator

from app.records.catalog import BY_NAME
from app.records.columns import Kind
from app.records.dataset import Dataset
from app.records.delivery import Depot, Store, Vehicle
from app.records.integrity import key_of, names_in
from app.records.record import Record, columns_of, fold


def objections(data: Dataset, record: Record) -> dict[str, str]:
    """The cause, by attribute, for each field that keeps a new or changed row out of the project."""
    attributes = {column.header: column.attribute for column in columns_of(type(record))}
    own = {attributes[fault.column or ""]: fault.message for fault in record.faults()}
    return dict([*_repeats(data, record), *_unknown_references(data, record), *_ambiguities(data, record)]) | own


def _repeats(data: Dataset, record: Record) -> Iterator[tuple[str, str]]:
    key = key_of(record)
    if key and any(other.id != record.id and key_of(other) == key for other in data[type(record)]):
        what = " and ".join(c.label.lower() for c in columns_of(type(record)) if c.attribute in record.key)
        yield record.key[0], f"There is already a {record.noun} with this {what}."


def _unknown_references(data: Dataset, record: Record) -> Iterator[tuple[str, str]]:
    for column in columns_of(type(record)):
        if column.kind in (Kind.NAME, Kind.NAMES):
            targets = [BY_NAME[table] for table in column.refers_to]
            known = {getattr(row, target.key[0]) for target in targets for row in data[target]}
            for name in names_in(record, column):
                if name not in known:
                    yield column.attribute, f'There is no {" or ".join(t.noun for t in targets)} called "{name}".'


def _ambiguities(data: Dataset, record: Record) -> Iterator[tuple[str, str]]:
    """Other tables find a row by its name or code alone, so each must mean one thing."""
    if isinstance(record, Store | Depot):
        rivals = data[Depot] if isinstance(record, Store) else data[Store]
        if any(fold(rival.name) == fold(record.name) for rival in rivals):
            yield "name", f"A {rivals[0].noun} has this name. Give the {record.noun} another."
    if isinstance(record, Store) and record.code:
        for other in data[Store]:
            if other.id != record.id and other.code and fold(other.code) == fold(record.code):
                yield "code", f'"{other.name}" already has this code.'
    if isinstance(record, Vehicle) and ";" in record.name:
        yield "name", "A vehicle's name cannot have a semicolon, which separates vehicles in a list."
