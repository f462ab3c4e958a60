"""Writes an edit's rows, or a new project's, inside the caller's transaction, and counts what was written to."""

from collections.abc import Callable, Iterable, Mapping

import sqlalchemy as sa

from app.records.catalog import TABLES
from app.records.dataset import Dataset
from app.records.days.day import CLOSED_DAY
from app.records.record import Record
from app.storage import results, rows
from app.storage.edits import Edit, Rows
from app.storage.schema import EDITED, EDITS, SAVES

_Progress = Callable[[float], None] | None  # given the share that is done

_ROWS_A_STEP = 20_000


def fill(connection: sa.Connection, data: Dataset, on_progress: _Progress) -> None:
    """Write a snapshot to a new project, numbering each table's rows from 1 unless accounts cite their ids."""
    rows.write_settings(connection, data.settings)
    _write(connection, data.tables, on_progress, renumber=not data.accounts)
    for account in data.accounts:
        results.write(connection, CLOSED_DAY, str(account.date), results.packed(account), 1, keeps=False)


def write_edit(connection: sa.Connection, edit: Edit, revision: int, on_progress: _Progress) -> None:
    """Write an edit's rows and settings, as that ``revision``."""
    _count(connection, {*edit.removed, *edit.added}, revision)
    for kind, removed in edit.removed.items():
        old, new = ({record.id for record in records} for records in (removed, edit.added.get(kind, ())))
        rows.delete(connection, kind, old - new)
        rows.release_names(connection, kind, old & new)
    _write(connection, edit.added, on_progress, renumber=False)
    if edit.settings:
        rows.write_settings(connection, edit.settings[1])


def count_all(connection: sa.Connection, before: Mapping[str, int]) -> None:
    """Count every table and the results as written to, since the counters were as ``before``."""
    _count(connection, TABLES, max(rows.read_counters(connection).get(EDITS, 0), before.get(EDITS, 0) + 1))
    rows.raise_counter(connection, SAVES, before.get(SAVES, 0) + 1)


def _count(connection: sa.Connection, kinds: Iterable[type[Record]], revision: int) -> None:
    for name in (EDITS, *(EDITED + kind.table for kind in kinds)):
        rows.raise_counter(connection, name, revision)


def _write(connection: sa.Connection, tables: Rows, on_progress: _Progress, *, renumber: bool) -> None:
    done, total = 0, sum(map(len, tables.values()))
    for kind in TABLES:
        records = tables.get(kind, ())
        for start in range(0, len(records), _ROWS_A_STEP):
            step = records[start : start + _ROWS_A_STEP]
            ids = range(start + 1, start + len(step) + 1) if renumber else [record.id for record in step]
            rows.write(connection, kind, step, list(ids))
            done += len(step)
            if on_progress:
                on_progress(done / total)
