"""A fleet study as a PDF: the advice, a scatter chart of cost against short days, and the table of fleets."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from reportlab.lib.colors import HexColor, white
from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from app.records.display import day, exact, money
from app.records.results.fleet import BASIS, FleetResult, FleetStudy, label_of
from app.reports.paper import Paper
from app.reports.typesetting.document import Document
from app.reports.typesetting.fonts import BOLD
from app.reports.typesetting.look import (
    ALERT,
    CELL,
    HEADING,
    INK,
    QUIET,
    RULE,
    SMALL,
    STRONG,
    SUBTITLE,
    TITLE,
    WASH,
    Col,
    Line,
    Text,
    Typesetter,
    clip,
)

_BEST = HexColor("#1F5FBF")
_SIZE = 7.5  # of the chart's letters, in points
_TICKS = 6


def write_study(study: FleetStudy, path: Path, paper: Paper = "A4") -> tuple[str, ...]:
    """Write the PDF and return warnings about it. Raises InputError if it cannot be saved there."""
    document = Document(f"Fleet study, {day(study.first)} to {day(study.last)}", paper)
    document.add_section("Fleets", _parts(study, document.setter))
    return document.save(path)


def _parts(study: FleetStudy, setter: Typesetter) -> Iterator[Flowable]:
    yield setter.text("Which fleet should we own?", TITLE)
    yield setter.text(study.scope, SUBTITLE)
    yield setter.text(study.advice, HEADING)
    yield from (setter.text(warning) for warning in study.warnings)
    yield _Chart(study, setter)
    yield setter.text(f"Each dot is a fleet, and the line joins the cheapest for its short days. {BASIS}", SMALL)
    columns, marked = study.columns, [fleet for _, fleet in study.marks]
    lines = (
        Line([Text(words, style) for words in (clip(label_of(fleet)), *(each.text(fleet) for each in columns))])
        for fleet in study.listed
        for style in [STRONG if fleet in marked else CELL]
    )
    heads = [Col("Fleet", 1), *(Col(column.title, right=True) for column in columns)]
    yield from setter.headed("The fleets, best first", setter.table(heads, lines))


class _Chart(Flowable):
    """Today's fleet is a diamond and the best a ring, so that they differ without colour too."""

    def __init__(self, study: FleetStudy, setter: Typesetter) -> None:
        super().__init__()
        self._study, self._setter = study, setter
        self.width, self.height = setter.width, 85 * mm
        self._days = _ticks([0, *(fleet.short_days for fleet in study.listed)])
        self._costs = _ticks([float(fleet.total_cost) for fleet in study.listed])
        self._left = max(setter.measure(money(cost, study.currency), _SIZE) for cost in self._costs) + 6

    def draw(self) -> None:
        canvas, study = self.canv, self._study
        canvas.setFillColor(QUIET)
        canvas.setStrokeColor(WASH)
        for cost in self._costs:
            canvas.line(self._left, y := self._y(cost), self.width, y)
            self._write(money(cost, study.currency), self._left - 4, y - 2.5, 1)
        for days in self._days:
            self._write(exact(days), self._x(days), 18, 0.5)
        self._write("Short days", (self._left + self.width) / 2, 7, 0.5)
        self._write("Total cost", 0, self.height - 16, 0)
        canvas.setStrokeColor(RULE)
        for one, other in pairwise(study.front):
            canvas.line(*self._spot(one), *self._spot(other))
        for fleet in study.listed:
            canvas.circle(*self._spot(fleet), 2, stroke=0, fill=1)
        highest = max((fleet for _, fleet in study.marks), key=lambda fleet: fleet.total_cost)
        for title, fleet in study.marks:
            self._mark(title, fleet, is_above=fleet is highest)

    def _mark(self, title: str, fleet: FleetResult, *, is_above: bool) -> None:
        canvas, (x, y) = self.canv, self._spot(fleet)
        canvas.setStrokeColor(ALERT if fleet.is_today else _BEST)
        canvas.setLineWidth(1.5)
        if fleet.is_today:
            corners = (x - 6, y), (x, y + 6), (x + 6, y), (x, y - 6), (x - 6, y)
            canvas.lines([(*a, *b) for a, b in pairwise(corners)])
        else:
            canvas.circle(x, y, 5)
        words = clip(f"{title}: {fleet.name}", 50)
        width = self._setter.measure(words, _SIZE, BOLD)
        left, base = x + 9 if x < self.width / 2 else x - 9 - width, y + (2 if is_above else -8)
        canvas.setFillColor(white)
        canvas.rect(left - 1, base - 2, width + 2, _SIZE + 1.5, stroke=0, fill=1)
        canvas.setFillColor(INK)
        self._setter.draw(canvas, left, base, words, _SIZE, BOLD)

    def _write(self, words: str, x: float, y: float, share_before: float) -> None:
        self._setter.draw(self.canv, x - share_before * self._setter.measure(words, _SIZE), y, words, _SIZE)

    def _spot(self, fleet: FleetResult) -> tuple[float, float]:
        return self._x(fleet.short_days), self._y(float(fleet.total_cost))

    def _x(self, days: float) -> float:
        return self._left + 16 + (self.width - self._left - 32) * days / self._days[-1]

    def _y(self, cost: float) -> float:
        return 36 + (self.height - 64) * (cost - self._costs[0]) / (self._costs[-1] - self._costs[0])


def _ticks(values: Sequence[float]) -> list[int]:
    """At least two round whole numbers that span the values."""
    least = max((max(values) - min(values)) / _TICKS, 1)
    power: int = 10 ** math.floor(math.log10(least))
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= least)
    first = math.floor(min(values) / step)
    return [at * step for at in range(first, max(math.ceil(max(values) / step), first + 1) + 1)]
