"""The import pipeline for users' tables.

Its stages are: files to grids of cells (``table_detection``), each grid's layout (``layout_detection``), grids to
tables of known columns (``reshape``), cells to values (``values``), values to records (``merge``), and validation.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import cast

from app.exchange.cells import limits
from app.exchange.cells.grid import filled
from app.exchange.cells.table import Findings, Progress, Table, Values
from app.exchange.detection.context import Context, rank_of
from app.exchange.detection.file_columns import BARRED
from app.exchange.detection.layout import Layout
from app.exchange.detection.layout_detection import grid_points, guess_layout
from app.exchange.detection.table_detection import NoTableError, Sheet, every_sheet, sheets_in
from app.exchange.importer import cautions, plausibility, summary
from app.exchange.importer.closings import Closings
from app.exchange.importer.completing import currencies, derived, measures, quote_rows, unknown_names
from app.exchange.importer.identity import CODED
from app.exchange.importer.merge import Change, Merger
from app.exchange.importer.order_changes import OrderChanges
from app.exchange.importer.references import Directory
from app.exchange.importer.suggestions import likeliest_table
from app.exchange.parsing import datetimes, numerals
from app.exchange.parsing.values import Answers, values_of
from app.exchange.shaping.reshape import missing_columns, tables_from
from app.exchange.shaping.totals import without_totals
from app.records import catalog, display
from app.records.dataset import Dataset
from app.records.dated.orders import Order, StandingOrder
from app.records.dated.rosters import Availability, Driver, DriverDay, OpeningHours
from app.records.delivery import Depot, Place, Product, Store
from app.records.faults import Fault, InputError
from app.records.purchasing import PriceBreak, Quote
from app.records.record import Record, columns_of
from app.records.relations.integrity import table_faults
from app.records.relations.references import number_column, numbered, renamed, renames_between
from app.records.settings import Settings

_MOST_NAMED = 4
# A folder may well hold something else under one of these names, such as the drivers' working hours.
_PASSED_OVER_IF_STRANGE = (StandingOrder, OpeningHours, Availability, Driver, DriverDay)


@dataclass(frozen=True, slots=True)
class Reading:
    """A project with a source's tables added to it, and what in the source was passed over or guessed."""

    data: Dataset
    warnings: tuple[str, ...] = ()
    changes: tuple[Change, ...] = field(default=(), compare=False)
    orders: OrderChanges = field(default_factory=OrderChanges, compare=False)
    before: Dataset = field(default_factory=Dataset, compare=False)  # the project, with the lines that it bears on
    lines: Sequence[Order] = field(default=(), compare=False)  # the source's own
    places: Sequence[Place] = field(default=(), compare=False)  # likewise

    @property
    def understood(self) -> str:
        """The source's orders in figures, and how many of its places lack a position. It is blank if it has neither."""
        sentences = summary.of_orders(self.lines, self.data[Product]), summary.of_places(self.places)
        return " ".join(filter(None, sentences))

    @property
    def whereabouts(self) -> list[Place]:
        """The source's places and the stores of its open orders, with the depots. It is empty if it has neither."""
        names = {place.name for place in self.places} | {line.store for line in self.lines if line.status == "open"}
        return [*self.data[Depot], *(store for store in self.data[Store] if store.name in names)] if names else []

    @property
    def has_news(self) -> bool:
        """Whether it changes a row, or closes a day."""
        return bool(self.saved or self.deleted or self.data.accounts)

    @property
    def saved(self) -> list[Record]:
        """The rows that are new or changed."""
        return [row for change in self.changes for row in (*change.added, *(new for _, new in change.changed))]

    @property
    def deleted(self) -> list[Record]:
        """The rows whose place the source has taken."""
        return [row for change in self.changes for row in change.removed]


class AmbiguityError(InputError):
    """Dates or numbers could be read in two ways. Ask, then read again with the answer.

    ``questions`` holds the parameters of ``read_tables`` that are needed, "dates" or "decimal" or both,
    and ``question`` is the first of them.
    """

    def __init__(self, faults: Iterable[Fault], questions: Iterable[str]) -> None:
        super().__init__(faults)
        self.questions = tuple(dict.fromkeys(questions))
        self.question = self.questions[0]


def read_tables(
    path: Path,
    dates: str | None = None,
    decimal: str | None = None,
    *,
    into: Dataset | None = None,
    kind: type[Record] | None = None,
    day: str = "",
    adds_lines: bool = False,
    adds_unknown: bool = False,
    on_progress: Progress | None = None,
) -> Reading:
    """Read a folder of tables, a workbook or one file. Raises InputError with all that is wrong.

    ``dates`` ("dmy" or "mdy") and ``decimal`` ("." or ",") settle what a column leaves open. ``kind`` is the table
    of a file whose name does not say, and ``day`` the date of orders that have none. With ``adds_lines``,
    order lines replace none that are in the project. With ``adds_unknown``, the stores, products and suppliers that
    are named but not known are added.
    """
    if dates not in (None, *datetimes.ORDERS) or decimal not in (None, *numerals.MARKS):
        raise InputError('--dates takes dmy or mdy, and --decimal takes "." or ",".')
    findings = Findings(on_progress=on_progress, implies_lists=True, adds_lines=adds_lines, adds_unknown=adds_unknown)
    with limits.within_memory(path.name):
        project = into or Dataset()
        try:
            sheets = [(sheet, sheet.kind) for sheet in sheets_in(path, findings, kind) if sheet.kind]
        except NoTableError:
            if not (sheets := _unnamed(path, project, findings, day) if path.is_file() else []):
                raise
        return read_sheets(sheets, project, Answers(dates, decimal), findings, day)


def _unnamed(path: Path, project: Dataset, findings: Findings, day: str) -> list[tuple[Sheet, type[Record]]]:
    """A file of one sheet whose name says nothing, if its headings show that it holds orders or stores."""
    sheets, context = every_sheet([path], findings), Context(day=day)
    context.learn_project(project)
    if len(sheets) != 1 or (kind := likeliest_table(sheets[0], context)) not in (Order, Store):
        return []
    assert kind is not None
    findings.warn(f"By its headings this is read as {kind.table}. If it is another table, use --table.", path.name)
    return [(sheets[0], kind)]


def read_sheets(
    sheets: Sequence[tuple[Sheet, Layout | type[Record]]],
    project: Dataset,
    answers: Answers,
    findings: Findings,
    day: str = "",
) -> Reading:
    """Add sheets to a project. Each comes with its layout, or with only its table if that is to be guessed.

    ``answers`` settle dates and numbers, ``findings`` gathers faults and warnings, and ``day`` dates undated orders.
    """
    kinds = [how.kind if isinstance(how, Layout) else how for _, how in sheets]
    context = Context({*kinds, *(kind for kind in catalog.TABLES if kind.table in findings.unread)}, day, bool(day))
    context.grid_points = [x for sheet, how in sheets if isinstance(how, type) for x in grid_points(sheet.grid, how)]
    context.learn_project(project)
    tables: list[Table] = []
    for (sheet, how), kind in sorted(zip(sheets, kinds, strict=True), key=lambda each: rank_of(each[1])):
        findings.report(f"Reading {sheet.name}", 0)
        try:
            layout = how if isinstance(how, Layout) else _guessed(sheet, kind, context)
            is_doubted = layout is not how and kind in _PASSED_OVER_IF_STRANGE and len(sheets) > 1
            if is_doubted and (lacking := ", ".join(column.header for column in missing_columns(layout))):
                findings.warn(f"This is passed over, as it has no column for: {lacking}.", sheet.name)
                continue
            for table in tables_from(sheet.grid, layout, sheet.name, context.depots, findings):
                context.learn(table)
                tables.append(table)
        except InputError as error:
            findings.unread.add(kind.table)
            findings.faults += error.faults
    return _read_records(tables, project, answers, context, findings)


def _guessed(sheet: Sheet, kind: type[Record], context: Context) -> Layout:
    layout = guess_layout(sheet.grid, kind, sheet.title, context)
    if layout.header < 0 and kind not in (Settings, *_PASSED_OVER_IF_STRANGE) and any(map(filled, sheet.grid.rows)):
        needed = ", ".join(column.header for column in columns_of(kind) if column.required)
        raise InputError(Fault(f"No row of headings was found. It must have at least: {needed}.", sheet.name))
    return layout


def _read_records(
    tables: list[Table], project: Dataset, answers: Answers, context: Context, findings: Findings
) -> Reading:
    """Make and check the records of each table, after those that it refers to or adds to."""

    def turn(table: Table) -> tuple[int, bool]:
        present = {each.column.attribute for each in table.fields}
        return rank_of(table.kind), any(c.required and c.attribute not in present for c in columns_of(table.kind))

    merger, closings = Merger(project, findings), Closings(project)
    checked: set[Fault] = set()
    placed: dict[str, tuple[str, int | None]] = {}  # by a place's name, the table and row that gave its position
    lines: list[Order] = []
    places: list[Place] = []
    marks: list[currencies.Mark] = []
    for table in sorted(tables, key=turn):
        table = without_totals(table, tables, merger.data, findings)
        bare, words = measures.without_words(table, context)
        values, failed = values_of(bare, answers, findings)
        explained: set[tuple[int | None, str | None]] = set(failed)
        derived.settle_times(table, values, findings)
        derived.clear_null_island(table, values, findings)
        table, new_codes = derived.cite_by_code(table, values, merger)
        if table.kind is Quote:
            table = quote_rows.cite_by_suppliers_code(table, values, merger)
        explained.update((None, header) for header in _resolve(table, values, merger, findings, new_codes))
        marks += currencies.marks_in(table, values)
        measures.convert(table, values, words, merger.data, findings)
        derived.work_out_loads(table, values, merger, findings)
        if passed := derived.unknown_places(table, values, merger, findings):
            table = table.without(passed)
            values = {name: [x for at, x in enumerate(own) if at not in passed] for name, own in values.items()}
        cautions.warn_of_blank_loads(table, values, findings)
        cautions.warn_of_rising_prices(table, values, findings)
        breaks = []
        if table.kind is Quote:
            apart = PriceBreak in context.tables
            (table, values), *breaks = quote_rows.with_breaks(table, values, merger, findings, has_own_sheet=apart)
        merged = closings.add(table, values, merger)
        for steps in breaks:
            findings.faults += [steps[0].locate(fault) for step in merger.add(*steps) for fault in step.faults()]
        if table.kind is Order:
            lines += cast(Collection[Order], merged)
        elif issubclass(table.kind, Place):
            places += cast(Collection[Place], merged)
        # A rule between a row's fields cannot be judged while one of them is unread.
        spoilt = {row for row, _ in failed}
        explained.update((f.row, f.column) for r in (merged if spoilt else ()) if r.row in spoilt for f in r.faults())
        findings.report(f"Checking {table.name}", 0)
        cautions.warn_of_archived(table, values, merger.data, findings)
        for fault in table_faults(merger.data, table.kind):
            if fault not in checked and explained.isdisjoint({(fault.row, fault.column), (None, fault.column)}):
                findings.faults.append(table.locate(fault))
            checked.add(fault)
        if "latitude" in values or "x_km" in values:
            placed |= {place.name: (table.name, place.row) for place in merged if isinstance(place, Place)}
        cautions.warn_of_size(table, values, findings)
        cautions.warn_of_weekly_hours(table, values, project, findings)
    currencies.settle(marks, merger, findings)
    changes, orders = merger.finish()
    for place, doubt in plausibility.odd_positions(merger.data[Depot] + merger.data[Store]):
        if place.name in placed:
            findings.warn(f'"{place.name}" {doubt}', *placed[place.name])
    _refuse(findings)
    back = {kind.table: renames_between(merger.data[kind], project[kind]) for kind in CODED}
    before = renamed(merger.before, back)
    data = replace(merger.data, accounts=project.accounts + closings.accounts(merger.data, findings))
    return Reading(data, tuple(dict.fromkeys(findings.warnings)), changes, orders, before, lines, places)


def _resolve(
    table: Table, values: Values, merger: Merger, findings: Findings, new_codes: dict[str, str]
) -> Iterator[str]:
    """Make references exact. Yields the header of each column whose names cannot be judged one by one."""
    for each in table.fields:
        column = each.column
        cited = values[column.attribute] if column.refers_to else []
        if not any(cited):
            continue
        targets = [catalog.BY_NAME[name] for name in column.refers_to]
        codes = {name: code for target in targets for name, code in merger.codes[target].items()}
        if column.attribute == "store" and any(beside := merger.stores_beside(table)):
            cited = [own or name for own, name in zip(beside, cited, strict=True)]
        if findings.unread.isdisjoint(column.refers_to):
            unknown_names.meet(table, column, cited, merger, findings, new_codes)
        directory = Directory((record for target in targets for record in merger.data[target]), codes)
        exact = {value: directory.resolve(value) for value in dict.fromkeys(cited)}
        values[column.attribute] = [exact[value] for value in cited]
        if which := number_column(table.kind, column):
            labels = {text: numbered(text or "", directory.find) or (text, None) for text in exact}
            values[column.attribute] = [labels[text][0] for text in cited]
            given = values.get(which, [None] * len(cited))
            values[which] = [labels[text][1] or number for text, number in zip(cited, given, strict=True)]
        for value in exact:
            if isinstance(value, str) and len(namesakes := directory.namesakes(value)) > 1:
                cause = (
                    f"This could be {display.some_of(namesakes, _MOST_NAMED)}. Give its code, or one of these names."
                )
                findings.faults += [table.fault(at, each, cause) for at, name in enumerate(cited) if name == value]
                yield column.header
            if isinstance(value, str) and (rival := directory.rival(value)):
                message = f'"{value}" is taken as a name, though it is also the code of "{rival}".'
                findings.warn(message, table.name, table.rows[cited.index(value)])
        if not findings.unread.isdisjoint(column.refers_to):
            yield column.header
        elif column is not BARRED and not any(merger.data[target] for target in targets):
            first = next(index for index, value in enumerate(cited) if value)
            message = f"There are no {' or '.join(column.refers_to)}: that table is missing or empty."
            findings.faults.append(table.fault(first, each, message))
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
