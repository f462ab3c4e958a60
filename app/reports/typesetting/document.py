"""A PDF document on reportlab's Platypus: page template, running foot, bookmarks and an atomic save.

Lengths are in points, 1/72 inch. The paper is A4 (ISO 216) or US Letter.
"""

import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any, cast

from reportlab.lib import pagesizes
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageBreak, PageTemplate

from app.files import write_whole
from app.records.faults import InputError
from app.reports.paper import Paper
from app.reports.typesetting.fonts import REGULAR
from app.reports.typesetting.look import QUIET, Typesetter, clip
from app.reports.typesetting.pagination import paginated

_SIZES = {"A4": pagesizes.A4, "Letter": pagesizes.LETTER}
_MARGIN = 14 * mm
_FOOT = 10 * mm  # the baseline of the running foot
_BOTTOM = 16 * mm
_FOOT_SIZE = 7.5
_PAGE_COUNT = "page-count"


class Document:
    """A PDF in the making. Add sections made with ``setter``, then save.

    ``title`` stands in its metadata and at the foot of every page. An unknown ``paper`` raises InputError.
    """

    def __init__(self, title: str, paper: Paper = "A4") -> None:
        if paper not in _SIZES:
            raise InputError(f'"{paper}" is not a size of paper. Choose {" or ".join(_SIZES)}.')
        self._title = title
        self._size = _SIZES[paper]
        self._story: list[Flowable] = []
        self.setter = Typesetter(self._size[0] - 2 * _MARGIN, self._size[1] - _MARGIN - _BOTTOM)

    def add_section(self, name: str, *sheets: Iterable[Flowable]) -> None:
        """Each of the ``sheets`` starts a page. The name stands at the foot of their pages and among the bookmarks."""
        start: list[Flowable] = [_SectionStart(name)]
        for sheet in sheets:
            if parts := paginated(sheet, self.setter.width, self.setter.height):
                self._story += [*([PageBreak()] if self._story else []), *start, *parts]
                start = []

    def save(self, path: Path) -> tuple[str, ...]:
        """Write the file and return warnings. Raises InputError, leaving an earlier file whole, if it cannot."""
        buffer = io.BytesIO()
        frame = Frame(_MARGIN, _BOTTOM, self.setter.width, self.setter.height, 0, 0, 0, 0)
        template = BaseDocTemplate(
            buffer,
            pagesize=self._size,
            pageTemplates=[PageTemplate(frames=[frame], onPageEnd=self._draw_foot)],
            title=self._title,
            author="",
            subject="",
            creator="Kunang",
            initialFontName=REGULAR,
        )
        template.build(list(self._story), canvasmaker=_CountingCanvas)
        write_whole(path, buffer.getvalue())
        return self.setter.warnings()

    def _draw_foot(self, canvas: Any, template: Any) -> None:
        canvas.saveState()
        canvas.setFillColor(QUIET)
        self.setter.draw(canvas, _MARGIN, _FOOT, f"{self._title} · {clip(canvas.section, 45)}", _FOOT_SIZE)
        canvas.translate(self._size[0] - _MARGIN - 4 * mm, _FOOT)
        canvas.setFont(REGULAR, _FOOT_SIZE)
        canvas.drawRightString(0, 0, f"Page {canvas.getPageNumber()} of ")
        canvas.doForm(_PAGE_COUNT)
        canvas.restoreState()


class _SectionStart(Flowable):
    """Takes no room. It sets the name in the running foot, and adds a bookmark."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name

    def draw(self) -> None:
        canvas = cast(_CountingCanvas, self.canv)
        canvas.section, key = self.name, f"page-{canvas.getPageNumber()}"
        canvas.bookmarkPage(key)
        canvas.addOutlineEntry(self.name, key)


class _CountingCanvas(Canvas):
    """Every page shows a form that is filled in last, when the pages have been counted."""

    section = ""  # the name of the one that is being drawn

    def save(self) -> None:
        pages = self.getPageNumber() - 1
        self.beginForm(_PAGE_COUNT, lowery=-10)
        self.setFillColor(QUIET)
        self.setFont(REGULAR, _FOOT_SIZE)
        self.drawString(0, 0, str(pages))
        self.endForm()
        super().save()
