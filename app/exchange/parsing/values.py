"""Type conversion of cells to values, with inference of the decimal mark and of the order of day and month.

What could be read in two ways is settled by its own column, the user's answer, the other columns or the column's range,
in that order. If none settles it, it becomes a question.
"""

import datetime as dt
import re
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import repeat
from typing import Any

from app.exchange.cells.grid import Cell, text_of
from app.exchange.cells.table import Field, Findings, Table, Values
from app.exchange.parsing import cell_words, datetimes, numerals, time_ranges, units, vocabulary
from app.exchange.parsing.words import gist, listed
from app.records.columns import NUMERIC, Column, Kind
from app.records.delivery import Vehicle
from app.records.loads import DIMENSIONS
from app.records.positions import angle_of
from app.records.record import Record

_DASHES = ("-", "–", "—")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|(?:DIV/0|VALUE|REF|NUM|NULL|SPILL|ERROR)!|NAME\?)")
_PLAIN = re.compile(r"-?\d+\.\d+")
_LIMITS = ("max_", "capacity", "truck_capacity")  # how the names of limits start, beside a vehicle's loads
_MOST_TRIPS = 99  # which no day holds
_POSITIONS = ("latitude", "longitude")  # pasted from maps with a point, whatever the rest of the file uses


@dataclass(frozen=True, slots=True)
class Answers:
    """What the user has said of spellings that a file leaves open."""

    dates: str | None = None  # "dmy" or "mdy"
    decimal: str | None = None  # "." or ","


class _Spellings:
    """The distinct cells of one column, each read once."""

    def __init__(self, field: Field, kind: type[Record]) -> None:
        self.field = field
        self.question = "dates" if field.column.kind is Kind.DATE else "decimal"
        self.values: dict[Cell, Any] = {}
        self.causes: dict[Cell, str] = {}
        self.open: dict[Cell, dict[str, Any]] = {}  # the value under each answer to the question
        self.proofs: dict[str, Cell] = {}  # by answer, the first cell that allows no other
        self.hints: set[str] = set()  # the answers that the field's clues allow alone
        self.not_given: list[Cell] = []  # such as "n/a"
        attribute = field.column.attribute
        self._is_limit = attribute.startswith(_LIMITS) or (kind is Vehicle and attribute in DIMENSIONS)
        is_name = field.column.attribute in kind.key or bool(field.column.refers_to)
        for cell in dict.fromkeys(field.cells):
            try:
                self._read(cell, is_name)
            except ValueError as error:
                self.causes[cell] = str(error)
        for cell in field.clues if self.open and not self.proofs else ():
            with suppress(ValueError):
                if len(readings := datetimes.date_readings(cell)) == 1:
                    self.hints.update(readings)

    def _read(self, cell: Cell, is_name: bool) -> None:
        column, text = self.field.column, text_of(cell)
        if text == cell and _SPREADSHEET_ERROR.fullmatch(text):
            raise ValueError("This is a spreadsheet's error. Correct its formula.")
        is_text = column.kind in (Kind.TEXT, Kind.NAME, Kind.NAMES)
        if not text or (text in _DASHES and column.default is None and not is_text):
            self.values[cell] = column.parse("")
        elif not is_text and not text[0].isdigit() and self._says_none(cell):
            self.values[cell] = column.default and _MOST_TRIPS
        elif column.attribute in _POSITIONS and (angle := angle_of(text, column.attribute)) is not None:
            self.values[cell] = _checked(Decimal(f"{angle:.7f}").normalize() + 0, column)
        elif text.startswith("=") and not is_text:
            raise ValueError("This formula has no result. Open the file in a spreadsheet and save it again.")
        elif column.kind is Kind.DATE:
            self._take(cell, datetimes.date_readings(cell))
        elif column.kind in NUMERIC:
            found = numerals.readings(text, column, units.factor(column, self.field.unit))
            if column.attribute.endswith("discount") and not ("%" in text or self.field.unit) and 1 in found.values():
                raise ValueError("This would make the goods free. If 1% is meant, write it with its sign.")
            # A number cell is no spelling, and so says nothing of how the text cells are spelt.
            self._take(cell, found if isinstance(cell, str) else dict.fromkeys(numerals.MARKS, found["."]))
        elif column.kind is Kind.CLOCK:
            self.values[cell] = clock_in(cell, self.field.unit)
        elif column.kind is Kind.DAYS:
            self.values[cell] = column.parse(time_ranges.spelt_out(text))
        elif column.kind is Kind.YES_NO:
            self.values[cell] = _yes_or_no(text, column)
        else:
            self.values[cell] = column.parse(" ".join(text.split()) if is_name else re.sub(r"\r\n?", "\n", text))

    def _says_none(self, cell: Cell) -> bool:
        column, word = self.field.column, gist(text_of(cell)[:30])
        if (self._is_limit and not column.required) and (cell == "∞" or word in listed(cell_words.NO_LIMIT_WORDS)):
            return True
        is_none = column.default is None and not column.required and word in listed(cell_words.NOT_GIVEN_WORDS)
        is_none = is_none and not (self._is_limit and word == "nan")  # a failed sum must not lift a limit
        if is_none:
            self.not_given.append(cell)
        return is_none

    def _take(self, cell: Cell, readings: dict[str, Any]) -> None:
        if len(set(readings.values())) > 1:
            self.open[cell] = readings
            return
        answer, value = next(iter(readings.items()))
        if len(readings) == 1:
            self.proofs.setdefault(answer, cell)
        self.values[cell] = _checked(value, self.field.column)

    def settle(self, cell: Cell, answer: str) -> None:
        try:
            self.values[cell] = _checked(self.open.pop(cell)[answer], self.field.column)
        except ValueError as error:
            self.causes[cell] = str(error)


def clock_in(cell: Cell, unit: str) -> float:
    """A time of day in a column with this unit, in minutes from midnight. Raises ValueError if it is none."""
    if not unit:
        return datetimes.clock_of(cell)
    return datetimes.clock_from_midnight(cell, in_seconds=unit == units.SECONDS_FROM_MIDNIGHT)


def values_of(table: Table, answers: Answers, findings: Findings) -> tuple[Values, set[tuple[int, str]]]:
    """Each field's values by attribute, and the row and header of each cell that gave none and is left blank.

    ``answers`` settle what a column leaves open. Faults, warnings and questions go to ``findings``.
    """
    columns = [_Spellings(field, table.kind) for field in table.fields]
    values: Values = {}
    failed = set()
    for each in columns:
        findings.report(f"Reading {table.name}", len(values) / len(columns))
        _settle(each, columns, answers, table.is_comma_separated)
        if each.field.is_lenient and each.open:
            findings.left_open.add(each.question)
            each.causes |= {cell: _question(readings) for cell, readings in each.open.items()}
            each.open.clear()
        _report(each, table, findings)
        column, cells = each.field.column, each.field.cells
        stand_in = "" if column.required and column.kind in (Kind.TEXT, Kind.NAME) else column.default
        values[column.attribute] = list(map(each.values.get, cells, repeat(stand_in)))
        if (each.causes and not each.field.is_lenient) or each.open:
            failed |= {(table.rows[at], column.header) for at, cell in enumerate(cells) if cell not in each.values}
    return values, failed


def _settle(own: _Spellings, columns: list[_Spellings], answers: Answers, is_comma_separated: bool) -> None:
    """Go by the column, then by the user, then by the other columns, then by what is possible."""
    alike = [x for x in columns if x.question == own.question and (x is own or not x.field.is_lenient)]
    proven = {answer for each in alike if each.field.column.attribute not in _POSITIONS for answer in each.proofs}
    proven |= own.hints
    answer: str | None = getattr(answers, own.question)
    if len(own.proofs) == 1:
        answer = next(iter(own.proofs))
    elif answer is None and not own.proofs and len(proven) == 1:
        answer = next(iter(proven))
    for cell, readings in list(own.open.items()):
        is_plain = is_comma_separated and "," not in own.proofs and _PLAIN.fullmatch(text_of(cell))
        if (answer or is_plain) and own.field.column.attribute not in _POSITIONS:
            own.settle(cell, answer or ".")
        elif len(possible := [each for each in readings if _is_possible(readings[each], own.field.column)]) < 2:
            own.settle(cell, next(iter(possible or readings)))


def _report(own: _Spellings, table: Table, findings: Findings) -> None:
    field = own.field
    findings.unreadable(table, field, own.causes)
    if own.not_given:
        findings.doubt(table.fault(field.cells.index(own.not_given[0]), field, "This and its like are read as blank."))
    if own.question == "dates" and len(own.proofs) > 1:
        (_, first), (_, second) = own.proofs.items()
        message = f'This and "{first}" have day and month in different orders. Write all dates alike.'
        findings.faults.append(table.fault(field.cells.index(second), field, message))
    elif own.open:
        cell, readings = next(iter(own.open.items()))
        findings.faults.append(table.fault(field.cells.index(cell), field, _question(readings)))
        findings.questions.append(own.question)
    if own.question == "dates" and (short := next(filter(datetimes.has_short_year, own.values), None)):
        findings.warn(f'Years have two digits: "{short}" was read as {own.values[short]}.', table.name)


def _question(readings: dict[str, Any]) -> str:
    if "dmy" in readings:
        first, second = (f"{date.day} {date:%B %Y}" for date in (readings["dmy"], readings["mdy"]))
        return (
            f"This could be {first} or {second}. "
            "Say whether the day or the month comes first, with --dates dmy or --dates mdy."
        )
    return (
        f"This could be {readings['.'].normalize():f} or {readings[','].normalize():f}. "
        'Say which mark stands before the decimals, with --decimal "." or --decimal ",".'
    )


def _checked(value: Decimal | dt.date, column: Column) -> Any:
    try:
        return column.parse(str(value))
    except ValueError as error:
        if column.attribute == "latitude" and isinstance(value, Decimal) and 90 < abs(value) <= 180:
            raise ValueError(f"{error} Are latitude and longitude swapped?") from None
        raise


def _is_possible(value: Decimal | dt.date, column: Column) -> bool:
    try:
        _checked(value, column)
    except ValueError:
        return False
    return True


def _yes_or_no(text: str, column: Column) -> Any:
    word = gist(text.removesuffix(".0"))
    if text.startswith("-") or word not in listed(vocabulary.YES_WORDS) + listed(vocabulary.NO_WORDS):
        return column.parse(text)  # one of its further choices, or refused
    return word in listed(vocabulary.YES_WORDS)
