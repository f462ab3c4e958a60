"""Widow control for a section of a report: its last page never has just a line or two. Lengths are in points."""

from collections.abc import Iterable

from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, KeepInFrame, Table

from app.reports.typesetting.look import Typesetter

_MOST_SHRUNK = 1.12  # pages' worth that is set smaller, to fit on one
_LEAST_CARRIED = 50 * mm  # of a table, onto its last page
_TALL = 1e9


def without_widow(parts: Iterable[Flowable], setter: Typesetter) -> list[Flowable]:
    """The ``parts`` of a section that starts a page.

    If they run a little over it, they shrink to fit. Else, if they end in a table, its last rows stay together.
    """
    parts = list(parts)
    solid = [part for part in parts if not isinstance(part, CondPageBreak)]
    height = sum(x.wrap(setter.width, _TALL)[1] + x.getSpaceBefore() + x.getSpaceAfter() for x in solid)
    if height <= _MOST_SHRUNK * setter.height:
        for part in solid:  # what shrinks gets narrower than the page
            part.hAlign = "LEFT"
        return [KeepInFrame(setter.width, setter.height - 1, solid)] if height > setter.height - 1 else solid
    if isinstance(table := parts[-1], Table):
        carried, rows = 0.0, 0
        for row in reversed(table._rowHeights[1:]):  # type: ignore[attr-defined]
            if carried >= _LEAST_CARRIED or carried + row > setter.height / 2:
                break
            carried, rows = carried + row, rows + 1
        if rows > 1:
            table.setStyle([("NOSPLIT", (0, -rows), (-1, -1))])
    return parts
