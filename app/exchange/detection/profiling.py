"""Instance-based schema matching: what a column's cells look like, judged from a sample of its distinct values."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import islice

from app.exchange.cells.grid import Cell, Grid, Row, cell_at, text_of
from app.exchange.detection.file_columns import CANCELLED, DELIVERED, POSITION, RANGES
from app.exchange.parsing import cell_words, datetimes, numerals, price_terms, time_ranges, vocabulary
from app.exchange.parsing.words import choice_of, gist, listed, priority_of
from app.records.columns import NUMERIC, Column, Kind
from app.records.positions import Position, angle_of, is_link, pasted_position

Test = Callable[[Cell], object]  # it may also say no by raising ValueError

_ROWS = 2000
_VALUES = 60
_PHONE = re.compile(r"'?(?:\+|0|\()[\d\s().-]{8,18}")
_FINE_DEGREES = re.compile(r"-?\d{1,3}[.,](?!0+$)\d{3,}")
_SUM = r"(?:(?:grand|sub)[ -]?)?(?:totals?|totales|sum|suma|jumlah)"
_TOTAL = re.compile(rf"{_SUM}(?: general)?\W*", re.IGNORECASE)
_SUBTOTAL = re.compile(rf"{_SUM}\b.*|.*\b{_SUM}\W*", re.IGNORECASE)  # "Total for Monday", "Corner Shop Total"
_PEOPLED = (-56, 71.5)  # the latitudes between which there are roads
_WIDEST_DEGREES = 5  # of a day's deliveries


class Sample:
    """The rows of a grid from ``body``, counted from 0, by column."""

    def __init__(self, grid: Grid, body: int) -> None:
        self._grid, self._body = grid, body
        self.rows: list[Row] = [row for row in grid.rows[body : body + _ROWS] if any(row)]
        self._values: dict[int, list[Cell]] = {}

    def values(self, position: int) -> list[Cell]:
        """The first distinct cells of a column that say something."""
        if position not in self._values:
            cells = dict.fromkeys(row[position] for row in self.rows if position < len(row))
            self._values[position] = list(islice(filter(_says_something, cells), _VALUES))
        return self._values[position]

    def column(self, position: int) -> list[Cell]:
        """A cell from every row of the grid, and not only of the sample."""
        return [cell_at(row, position) for row in self._grid.rows[self._body :]]

    def share(self, position: int, test: Test) -> float:
        """The share of a column's distinct values that pass a test; 0 if it has none."""
        values = self.values(position)
        return sum(passes(test, cell) for cell in values) / max(len(values), 1)

    def varies_within(self, position: int, keys: Sequence[int]) -> bool:
        """Whether rows that are alike in the columns ``keys`` differ in this one, blanks aside."""
        seen: dict[tuple[Cell, ...], Cell] = {}
        pairs = zip(zip(*map(self.column, keys), strict=True), self.column(position), strict=False)
        return any(seen.setdefault(key, cell) != cell for key, cell in pairs if cell != "" and any(key))


def passes(test: Test, cell: Cell) -> bool:
    """Whether a test neither raises ValueError nor gives None or False."""
    with suppress(ValueError):
        return (found := test(cell)) is not None and found is not False
    return False


def test_for(column: Column, unit: str = "") -> Test | None:
    """What a cell of this column must pass, or None if any text will do. ``unit`` is that of its heading."""
    if column.attribute in cell_words.CHOICE_WORDS:
        return lambda cell: choice_of(text_of(cell), column.attribute)
    if column.attribute == "price_per":
        return lambda cell: is_figure(cell) or price_terms.measure_of(text_of(cell))
    if column.attribute == "unit_price":
        return None
    if column.attribute == "priority":
        return lambda cell: is_figure(cell) or priority_of(text_of(cell))
    if column in RANGES:
        return time_ranges.stretches_of
    if column.attribute in ("latitude", "longitude"):
        return lambda cell: is_figure(cell) or angle_of(text_of(cell), column.attribute)
    if column.kind in NUMERIC:
        return lambda cell: _is_amount(cell, column)
    if column.kind is Kind.CLOCK:
        return is_figure if unit else datetimes.clock_of
    tests: dict[Column, Test] = {
        POSITION: lambda cell: is_position(cell) or pasted_position(text_of(cell)),
        CANCELLED: _is_mark,
        DELIVERED: lambda cell: _is_tick(cell) and text_of(cell) not in ("0", "1"),  # a figure may be a quantity
    }
    if column.kind is Kind.DATE:
        return lambda cell: time_ranges.after_date(cell) or datetimes.date_readings(cell)
    return tests.get(column)


def is_figure(cell: Cell) -> bool:
    """Whether a cell is a number, perhaps with the word for a pack."""
    return not isinstance(cell, str) or passes(lambda _: numerals.readings(text_of(cell), _ANY, Decimal(1)), cell)


def is_date(cell: Cell) -> bool:
    """Whether a cell is a date. A short number is not, though it could be a spreadsheet's serial date."""
    return not re.fullmatch(r"[\d.,]{,7}", text_of(cell)) and passes(datetimes.date_readings, cell)


def is_position(cell: Cell) -> bool:
    """Whether a cell is two angles, or a link to a map."""
    text = text_of(cell)
    if is_link(text):
        return "map" in text or passes(lambda _: pasted_position(text), cell)
    return bool(re.search(r"[°º]|[.,]\d{3}.*[.,]\d{3}", text)) and passes(position_in, cell)


def position_in(cell: Cell) -> Position | None:
    """As ``pasted_position``, but a first angle too large for a latitude is the longitude."""
    pair = re.fullmatch(r"[(\[]?(-?\d{2,3}\.\d+)[;, ]+(-?\d\d?\.\d+)[)\]]?", text := text_of(cell))
    return pasted_position(f"{pair[2]}, {pair[1]}" if pair and abs(float(pair[1])) > 90 else text)


def is_hours(cell: Cell) -> bool:
    """Whether a cell is a range of times beyond doubt, which "1-5" is not."""
    is_clock = re.search(r"(?i)\d[:.]\d\d|\d ?[ap]m", text_of(cell))
    return bool(is_clock) and passes(time_ranges.stretches_of, cell)


def is_time(cell: Cell) -> bool:
    """Whether a cell is one time of day beyond doubt, with no date."""
    return bool(re.fullmatch(r"(?i)\d\d?(:\d\d){1,2}( ?[ap]m)?|\d\d? ?[ap]m", text_of(cell)))


def is_phone(cell: Cell) -> bool:
    """Whether a cell is a number to dial."""
    return isinstance(cell, str) and bool(_PHONE.fullmatch(cell)) and not is_date(cell)


def is_degrees(cell: Cell) -> bool:
    """Whether a cell is a number with the size and the decimals of a latitude or a longitude."""
    return bool(_FINE_DEGREES.fullmatch(text := text_of(cell))) and abs(float(text.replace(",", "."))) <= 180


def is_total(cell: Cell) -> bool:
    """Whether a cell says "Total" and no more."""
    return isinstance(cell, str) and len(cell) < 30 and bool(_TOTAL.fullmatch(cell))


def is_subtotal(cell: Cell) -> bool:
    """Whether a cell starts or ends with such a word: "Total for Monday"."""
    return isinstance(cell, str) and len(cell) < 200 and bool(_SUBTOTAL.fullmatch(cell))


def is_counter(cells: Sequence[Cell]) -> bool:
    """Whether cells count their rows: 1, 2, 3 and so on, from 0, from 1, or from 2 as a spreadsheet's rows do."""
    texts = [text for cell in cells if (text := text_of(cell).rstrip("."))[:1].isdigit() or len(cells) < 3]
    if not texts or texts[0] not in ("0", "1", "2")[: 2 + (len(texts) > 2)]:
        return False
    return 2 * len(texts) > sum(map(bool, cells)) and texts == list(
        map(str, range(int(texts[0]), len(texts) + int(texts[0])))
    )


def axes_of(points: Sequence[tuple[str, str]]) -> tuple[str, str] | None:
    """What X and Y are, if they look like degrees: fine decimals, close together, and far from the origin."""
    with suppress(ValueError):
        pairs = [(float(x.replace(",", ".")), float(y.replace(",", "."))) for x, y in points if x and y]
        xs, ys = zip(*(pair for pair in pairs if any(pair)), strict=True)
        spread, far_x, far_y = max(max(xs) - min(xs), max(ys) - min(ys)), max(map(abs, xs)), max(map(abs, ys))
        is_fine = sum(map(is_degrees, (text for point in points for text in point))) >= len(xs)
        if is_fine and spread <= _WIDEST_DEGREES and 3 * spread < max(far_x, far_y) <= 180 and min(far_x, far_y) <= 90:
            is_polar = not _PEOPLED[0] < ys[0] < _PEOPLED[1] and _PEOPLED[0] < xs[0] < _PEOPLED[1]
            return ("longitude", "latitude") if far_y <= 90 and not is_polar else ("latitude", "longitude")
    return None


_ANY = Column(attribute="", header="", label="", kind=Kind.NUMBER, required=False, default=None)


def _says_something(cell: Cell) -> bool:
    return not isinstance(cell, str) or (cell.strip("-–—") != "" and cell.casefold() not in ("n/a", "null", "none"))


def _is_amount(cell: Cell, column: Column) -> bool:
    if not numerals.words_around(text_of(cell))[1]:
        return gist(text_of(cell)) in listed(cell_words.NO_LIMIT_WORDS)
    return not _is_date_or_time(cell, column)


def _is_date_or_time(cell: Cell, column: Column) -> bool:
    return isinstance(cell, str) and ((":" in cell and column.unit not in ("hours", "minutes")) or is_date(cell))


def _is_mark(cell: Cell) -> bool:
    return _is_tick(cell) or is_date(cell) or choice_of(text_of(cell), "status") == "cancelled"


def _is_tick(cell: Cell) -> bool:
    return gist(text_of(cell)) in listed(vocabulary.YES_WORDS) + listed(vocabulary.NO_WORDS)
