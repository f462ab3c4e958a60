"""Reads users' tables.

The stages are: files to grids of cells (``finding``), grids to tables of known columns (``layout``, ``shapes``),
cells to values (``values``), and values to checked records (here).
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from app.exchange import moments, numerals
from app.exchange.finding import grids_in
from app.exchange.references import Directory
from app.exchange.shapes import table_from
from app.exchange.table import Findings, Table
from app.exchange.totals import without_totals
from app.exchange.values import Answers, values_of
from app.records import catalog
from app.records.dataset import Dataset
from app.records.faults import Fault, InputError
from app.records.integrity import faults_in
from app.records.record import Record, columns_of
from app.records.settings import Settings


@dataclass(frozen=True, slots=True)
class Reading:
    """What a source holds, and what in it was passed over or guessed."""

    data: Dataset
    warnings: tuple[str, ...] = ()


class AmbiguityError(InputError):
    """Dates or numbers could be read in two ways. Ask, then read again with the answer.

    ``questions`` holds the parameters of ``read_tables`` that are needed, "dates" or "decimal" or both,
    and ``question`` is the first of them.
    """

    def __init__(self, faults: Iterable[Fault], questions: Iterable[str]) -> None:
        super().__init__(faults)
        self.questions = tuple(dict.fromkeys(questions))
        self.question = self.questions[0]


def read_tables(path: Path, dates: str | None = None, decimal: str | None = None) -> Reading:
    """Read a folder of tables or a workbook. Raises InputError with all that is wrong.

    ``dates`` ("dmy" or "mdy") and ``decimal`` ("." or ",") settle what a column leaves open.
    """
    if dates not in (None, *moments.ORDERS) or decimal not in (None, *numerals.MARKS):
        raise InputError('--dates takes dmy or mdy, and --decimal takes "." or ",".')
    findings = Findings()
    tables: dict[type[Record], Table | None] = {}
    for kind, grid in grids_in(path, findings).items():
        try:
            tables[kind] = table_from(grid, kind, findings) if grid else None
        except InputError as error:
            tables[kind] = None
            findings.faults += error.faults
    return read_records(tables, Answers(dates, decimal), findings)


def read_records(tables: dict[type[Record], Table | None], answers: Answers, findings: Findings) -> Reading:
    """Make and check the records of all tables. None stands for a table whose fault is already in the findings."""
    readable = {kind.table: table for kind, table in tables.items() if table}
    data = Dataset()
    explained: set[tuple[str | None, int | None, str | None]] = set()  # cells, or with no row whole columns
    kinds: tuple[type[Record], ...] = (*catalog.TABLES, Settings)
    for kind in kinds:
        if table := readable.get(kind.table):
            table = without_totals(table, readable.values(), findings)
            values, failed = values_of(table, answers, findings)
            explained.update((kind.table, row, header) for row, header in failed)
            explained.update((kind.table, None, header) for header in _resolve(table, values, data, tables, findings))
            names, rows = ("row", *values), zip(table.rows, *values.values(), strict=True)
            records = [kind(**dict(zip(names, cells))) for cells in rows]  # noqa: B905  # strict is much slower
            # A rule between a row's fields cannot be judged while one of them is unread.
            spoilt = {row for row, _ in failed}
            explained.update((f.table, f.row, f.column) for r in records if r.row in spoilt for f in r.faults())
            if kind is not Settings:
                data = data.with_rows(kind, records)
            elif records and isinstance(records[0], Settings):
                data = replace(data, settings=records[0])
    for fault in faults_in(data):
        if explained.isdisjoint({(fault.table, fault.row, fault.column), (fault.table, None, fault.column)}):
            source = readable.get(fault.table or "")
            findings.faults.append(source.locate(fault) if source else fault)
    _refuse(findings)
    return Reading(data, tuple(findings.warnings))


def _resolve(
    table: Table,
    values: dict[str, list[Any]],
    data: Dataset,
    tables: dict[type[Record], Table | None],
    findings: Findings,
) -> Iterator[str]:
    """Make references exact. Yields the header of each column whose names cannot be judged one by one."""
    for column in columns_of(table.kind):
        cited = values.get(column.attribute, []) if column.refers_to else []
        if not any(cited):
            continue
        targets = [catalog.BY_NAME[name] for name in column.refers_to]
        directory = Directory(record for target in targets for record in data[target])
        exact = {value: directory.resolve(value) for value in dict.fromkeys(cited)}
        values[column.attribute] = [exact[value] for value in cited]
        for value in exact:
            if isinstance(value, str) and (rival := directory.rival(value)):
                message = f'"{value}" is taken as a name, though it is also the code of "{rival}".'
                findings.warn(message, table.kind.table, table.rows[cited.index(value)])
        if any(target in tables and tables[target] is None for target in targets):
            yield column.header
        elif not any(data[target] for target in targets):
            first = next(index for index, value in enumerate(cited) if value)
            field = next(field for field in table.fields if field.column is column)
            message = f"There are no {' or '.join(column.refers_to)}: that table is missing or empty."
            findings.faults.append(table.fault(first, field, message))
            yield column.header


def _refuse(findings: Findings) -> None:
    order = {name: place for place, name in enumerate(catalog.BY_NAME)}
    faults = sorted(
        dict.fromkeys(findings.faults),
        key=lambda fault: (order.get(fault.table or "", -1), fault.table or "", fault.row or 0),
    )
    if findings.questions:
        raise AmbiguityError(faults, findings.questions)
    if faults:
        raise InputError(faults)
