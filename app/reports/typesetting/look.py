"""Typesetting that all reports share: paragraph styles, tables and gauges, as Platypus flowables.

Lengths and font sizes are in points, 1/72 inch. Text reaches a page only through a Typesetter, which escapes it, so it
is never parsed as markup.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import CondPageBreak, Flowable, LongTable, Paragraph, Table

from app.reports.typesetting import fonts
from app.reports.typesetting.fonts import BOLD, REGULAR
from app.reports.typesetting.shaped_lines import ShapedParagraph, draw_line
from app.reports.typesetting.shaping import MISSING, Run, ShapedText, is_plain, tidy

INK = HexColor("#1A1A1A")
QUIET = HexColor("#555555")
RULE = HexColor("#B5B5B5")
WASH = HexColor("#EFEFEF")
ALERT = HexColor("#B3261E")

_LONGEST_NAME = 150
_EXAMPLES = 5
_MOST_WASTE = 90 * mm
_GUTTER = 8  # points between columns


def _style(name: str, size: float, font: str = REGULAR, **more: Any) -> ParagraphStyle:
    return ParagraphStyle(name, **{"textColor": INK, **more}, fontName=font, fontSize=size, leading=size * 1.28)


TITLE = _style("title", 18, BOLD)
SUBTITLE = _style("subtitle", 10, textColor=QUIET, spaceAfter=3 * mm)
HEADING = _style("heading", 12, BOLD, spaceBefore=5 * mm, spaceAfter=1.5 * mm)
FIGURE = _style("figure", 13, BOLD)
BODY = _style("body", 9, spaceBefore=1 * mm, spaceAfter=1 * mm)
CELL = _style("cell", 8.5)
STRONG = _style("strong", 8.5, BOLD)
SMALL = _style("small", 7.5, textColor=QUIET)
WARNING = _style("warning", 8.5, BOLD, textColor=ALERT)
_COLUMN_HEAD = _style("column head", 7.5, BOLD)


class Text(NamedTuple):
    """Plain ``words``, never markup, and the paragraph ``style`` to set them in."""

    words: str
    style: ParagraphStyle = CELL


Content = str | Text | Flowable | Sequence[str | Text | Flowable]  # a sequence is lines, one below another


class Col(NamedTuple):
    """A column of a table: its ``head``, its ``share`` of the width, and whether it is aligned to the ``right``."""

    head: str
    share: float = 0  # of the width that is left by the columns with none, which are as wide as their longest line
    right: bool = False


class Line(NamedTuple):
    """A row of a table. It is never cut by the end of a page, so long content takes several.

    ``is_total`` puts a heavier rule above it.
    """

    cells: Sequence[Content]  # if they are fewer than the columns, the last fills the rest
    continues: bool = False  # no rule divides it from the row above
    is_total: bool = False


def clip(text: str, longest: int = _LONGEST_NAME) -> str:
    """Cut a text to at most ``longest`` characters, ending in an ellipsis if any are lost."""
    return text if len(text) <= longest else text[: longest - 1] + "…"


def time_lines(time: str, style: ParagraphStyle = CELL) -> list[Text]:
    """A time for a narrow column: its "(+1 day)" goes below it."""
    first, bracket, day = time.partition(" (")
    return [Text(first, style), Text(bracket + day, SMALL)]


class Typesetter:
    """Makes the flowables of one document, for a frame of this ``width`` and ``height`` in points."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self._unprintable: dict[str, None] = {}
        fonts.register()

    def warnings(self) -> tuple[str, ...]:
        """About the letters that could not be printed so far."""
        if not self._unprintable:
            return ()
        examples = ", ".join(f'"{text[:60]}"' for text in list(self._unprintable)[:_EXAMPLES])
        if len(self._unprintable) > _EXAMPLES:
            return (f"No font here has these letters and others, which show as {MISSING} in the PDF: {examples}.",)
        return (f"No font here has these letters, which show as {MISSING} in the PDF: {examples}.",)

    def can_print(self, words: str) -> bool:
        """Whether the fonts have every letter."""
        return is_plain(words := tidy(words)) or not ShapedText(words, bold=False).missing

    def text(self, words: str, style: ParagraphStyle = BODY) -> Flowable:
        """A paragraph that shows the words exactly."""
        if is_plain(words := tidy(words)):
            return Paragraph(escape(words), style)
        return ShapedParagraph(self._shaped(words, style.fontName), style)

    def heading(self, words: str) -> list[Flowable]:
        """A heading, which never stands alone at the foot of a page."""
        return [CondPageBreak(24 * mm), self.text(words, HEADING)]

    def headed(self, words: str, table: Table) -> list[Flowable]:
        """A table under its heading. It moves whole to the next page, unless that would waste much of this one."""
        height = table.wrap(self.width, _MOST_WASTE)[1] + 13 * mm
        return [CondPageBreak(min(height, _MOST_WASTE)), self.text(words, HEADING), table]

    def room_after(self, parts: Iterable[Flowable]) -> float:
        """The height that these parts leave free on a page; negative once they run over it."""
        room = self.height
        for part in parts:
            if room >= 0 and not isinstance(part, CondPageBreak):
                room -= part.wrap(self.width, self.height)[1] + part.getSpaceBefore() + part.getSpaceAfter()
        return room

    def measure(self, words: str, size: float, font: str = REGULAR) -> float:
        """The width of a line, in points."""
        if is_plain(words := tidy(words)):
            return stringWidth(words, font, size)
        return size * sum(run.width for run in ShapedText(words, font == BOLD).line())

    def draw(self, canvas: Canvas, x: float, y: float, words: str, size: float, font: str = REGULAR) -> None:
        """Write a line straight on a canvas, in its fill colour. Its baseline starts at ``x``, ``y``."""
        line = [Run(words, 0)] if is_plain(words := tidy(words)) else self._shaped(words, font).line()
        draw_line(canvas, x, y, line, size, font)

    def table(self, columns: Sequence[Col], lines: Iterable[Line], width: float | None = None) -> Table:
        """A table whose header is repeated on each page. ``width`` is by default the frame's."""
        rows = [[self._cell(Text(column.head, _COLUMN_HEAD), column.right) for column in columns]]
        needs = [self._width_of(Text(column.head, _COLUMN_HEAD)) for column in columns]
        commands: list[Any] = [*_padding(_GUTTER / 2, 2.5), ("BACKGROUND", (0, 0), (-1, 0), WASH)]
        for index, line in enumerate(lines, 1):
            cells = [self._cell(cell, column.right) for cell, column in zip(line.cells, columns, strict=False)]
            if len(cells) < len(columns):
                commands.append(("SPAN", (len(cells) - 1, index), (-1, index)))
            else:
                for at in (at for at, column in enumerate(columns) if not column.share):
                    needs[at] = max(needs[at], self._width_of(line.cells[at]))
            rows.append(cells + [[] for _ in range(len(columns) - len(cells))])
            if line.continues:
                commands.append(("TOPPADDING", (0, index), (-1, index), -2.5))
            else:
                weight, colour = (0.8, INK) if line.is_total else (0.4, RULE)
                commands.append(("LINEABOVE", (0, index), (-1, index), weight, colour))
        commands.append(("LINEBELOW", (0, -1), (-1, -1), 0.4, RULE))
        widths = _widths(columns, needs, width or self.width)
        return LongTable(rows, widths, style=commands, repeatRows=1, hAlign="LEFT")

    def figures(self, figures: Sequence[tuple[str, str]]) -> Table:
        """A band of figures, given as pairs of a label and a value, each as wide as it needs."""
        needs = [max(self.measure(label, 7.5), self.measure(value, 13, BOLD)) + 14 for label, value in figures]
        spare = self.width - sum(needs)
        widths = [need + spare / len(needs) if spare > 0 else need * self.width / sum(needs) for need in needs]
        cells = [self._cell([Text(label, SMALL), Text(value, FIGURE)]) for label, value in figures]
        return Table(
            [cells], widths, style=[*_padding(6, 5), ("BACKGROUND", (0, 0), (-1, -1), WASH)], spaceAfter=3 * mm
        )

    def beside(self, left: Content, right: Content, left_width: float) -> Table:
        """Two short things side by side. The right one has the width that ``left_width`` leaves."""
        cells = [self._cell(left), self._cell(right)]
        return Table([cells], [left_width, self.width - left_width], style=_padding(0, 0))

    def _shaped(self, words: str, font: str) -> ShapedText:
        shaped = ShapedText(words, font == BOLD)
        self._unprintable |= dict.fromkeys(shaped.missing)
        return shaped

    def _cell(self, content: Content, right: bool = False) -> list[Flowable]:
        return [
            part if isinstance(part, Flowable) else self.text(part.words, _aligned(part.style, right))
            for part in _parts(content)
        ]

    def _width_of(self, content: Content) -> float:
        widths = (
            part.width
            if isinstance(part, Flowable)
            else self.measure(part.words, part.style.fontSize, part.style.fontName)
            for part in _parts(content)
        )
        return max(widths, default=0)


@cache
def _aligned(style: ParagraphStyle, right: bool) -> ParagraphStyle:
    return ParagraphStyle(style.name, style, alignment=TA_RIGHT) if right else style


def _parts(content: Content) -> list[Text | Flowable]:
    lines = [content] if isinstance(content, str | Text | Flowable) else content
    parts = (Text(line) if isinstance(line, str) else line for line in lines)
    return [part for part in parts if isinstance(part, Flowable) or part.words]


def _widths(columns: Sequence[Col], needs: Sequence[float], width: float) -> list[float]:
    """Figures stay on one line, unless together they would crowd out the columns of words."""
    tight = [0 if column.share else need + _GUTTER + 0.5 for column, need in zip(columns, needs, strict=True)]
    while sum(tight) > 0.86 * width:
        tight[tight.index(max(tight))] *= 0.9
    unit = (width - sum(tight)) / (sum(column.share for column in columns) or 1)
    return [own or unit * column.share for column, own in zip(columns, tight, strict=True)]


def _padding(across: float, down: float) -> list[Any]:
    sides = {"LEFTPADDING": across, "RIGHTPADDING": across, "TOPPADDING": down, "BOTTOMPADDING": down}
    whole = (0, 0), (-1, -1)
    return [
        ("VALIGN", *whole, "TOP"),
        ("FONTNAME", *whole, REGULAR),
        *((side, *whole, size) for side, size in sides.items()),
    ]


class Gauge(Flowable):
    """A bar of ``width`` by ``height`` points, filled to a ``share`` from 0 to 1. Empty and square, a box to tick."""

    def __init__(self, share: float, width: float, height: float = 3 * mm) -> None:
        super().__init__()
        self.share, self.width, self.height = min(max(share, 0), 1), width, height

    def draw(self) -> None:
        self.canv.setStrokeColor(QUIET)
        self.canv.setFillColor(RULE)
        self.canv.setLineWidth(0.5)
        if self.share:
            self.canv.rect(0, -1, self.width * self.share, self.height, stroke=0, fill=1)
        self.canv.rect(0, -1, self.width, self.height)
