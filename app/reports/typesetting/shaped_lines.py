"""Shaped text on a page. Each glyph is an outline, stored once, over invisible text that can be found and copied.

Lengths and font sizes are in points.
"""

import threading
from collections.abc import Sequence
from functools import cache
from typing import Any, Final

from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from app import font_files
from app.reports.typesetting.fonts import Face
from app.reports.typesetting.shaping import Run, ShapedText

_HIDDEN = "Hidden"  # a font that claims every character
_INVISIBLE: Final = 3  # among the modes in which PDF renders text
_FILLED: Final = 0
_ROOMIER = 1.14  # than a line of Roboto, as many scripts stack marks above and below
_registering = threading.Lock()


class ShapedParagraph(Flowable):
    """Stands in for a Paragraph of this ``text`` and ``style``."""

    def __init__(self, text: ShapedText, style: ParagraphStyle) -> None:
        super().__init__()
        self._text, self.style = text, style
        self._lines: list[list[Run]] = []

    def wrap(self, width: float, _height: float) -> tuple[float, float]:
        if width != self.width or not self._lines:
            self._lines = self._text.lines(width / self.style.fontSize)
        self.width, self.height = width, len(self._lines) * self.style.leading * _ROOMIER
        return self.width, self.height

    def draw(self) -> None:
        size = self.style.fontSize
        self.canv.setFillColor(self.style.textColor)
        for number, line in enumerate(self._lines):
            x = self.width - size * sum(run.width for run in line) if self.style.alignment == TA_RIGHT else 0
            y = self.height - size - number * self.style.leading * _ROOMIER
            draw_line(self.canv, x, y, line, size, self.style.fontName)


def draw_line(canvas: Canvas, x: float, y: float, line: Sequence[Run], size: float, font: str) -> None:
    """Draw the runs of a ``line`` in the fill colour, from ``x``, ``y`` on its baseline. Plain ones are in ``font``."""
    text, start = canvas.beginText(x, y), x
    for run in line:
        if run.face is None:
            text.setFont(font, size)
            text.textOut(run.text)
        elif run.width:
            letters = _claimed(run.text[::-1] if run.runs_left else run.text)  # readers expect the order on the page
            text.setFont(_HIDDEN, size)
            text.setTextRenderMode(_INVISIBLE)
            text.setHorizScale(100 * run.width / pdfmetrics.stringWidth(letters, _HIDDEN, 1))
            text.textOut(letters)
            text.setHorizScale(100)
            text.setTextRenderMode(_FILLED)
            for glyph in run.glyphs:
                form, scale = _outline(canvas, run.face, glyph.number), size / run.face.units_an_em
                canvas.addLiteral(f"q {scale:f} 0 0 {scale:f} {start + glyph.x * size:.2f} {y + glyph.y * size:.2f} cm")
                canvas.doForm(form)
                canvas.addLiteral("Q")
        start += run.width * size
    canvas.drawText(text)


def _outline(canvas: Canvas, face: Face, glyph: int) -> str:
    """The name of the form that fills the glyph, in the font's own units."""
    if not canvas.hasForm(name := f"{face.name}x{glyph}"):
        reach, pen = 8 * face.units_an_em, _Pen()
        face.font.draw_glyph_with_pen(glyph, pen)
        canvas.beginForm(name, -reach, -reach, reach, reach)
        canvas.addLiteral(" ".join((*pen.path, "f")) if pen.path else "")
        canvas.endForm()
    return name


class _Pen:
    """Takes an outline as fontTools' pens do, and writes it as PDF's operators."""

    def __init__(self) -> None:
        self.path: list[str] = []
        self._at = (0.0, 0.0)

    def moveTo(self, point: tuple[float, float]) -> None:
        self._add("m", point)

    def lineTo(self, point: tuple[float, float]) -> None:
        self._add("l", point)

    def curveTo(self, *points: tuple[float, float]) -> None:
        self._add("c", *points)

    def qCurveTo(self, control: tuple[float, float], end: tuple[float, float]) -> None:
        first, second = (((x + 2 * control[0]) / 3, (y + 2 * control[1]) / 3) for x, y in (self._at, end))
        self._add("c", first, second, end)

    def closePath(self) -> None:
        self.path.append("h")

    def _add(self, operator: str, *points: tuple[float, float]) -> None:
        self.path += [*(f"{x:.0f} {y:.0f}" for x, y in points), operator]
        self._at = points[-1]


def _claimed(text: str) -> str:
    """The text as the hidden font can write it, which gives each of its characters the glyph of "n"."""
    text = "".join(each if each <= "\uffff" else "\ufffd" for each in text)  # reportlab maps no character beyond
    with _registering:
        face = _hidden_face()
        for code in map(ord, text):
            face.charToGlyph[code], face.charWidths[code] = face.charToGlyph[ord("n")], face.charWidths[ord("n")]
    return text


@cache
def _hidden_face() -> Any:
    font: Any = TTFont(_HIDDEN, str(font_files.roboto()))
    font.face.name = _HIDDEN.encode()  # or reportlab takes it for Roboto
    pdfmetrics.registerFont(font)
    return font.face
