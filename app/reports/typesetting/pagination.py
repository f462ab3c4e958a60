"""Page breaking with widow control: the last page of some parts never has just a line or two. Lengths are in points."""

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, KeepInFrame, PageBreak

_MOST_SHRUNK = 1.12  # pages' worth that is set smaller, to fit on one
_LEAST_CARRIED = 50 * mm  # onto the last page


class _Page(NamedTuple):
    parts: list[Flowable]
    height: float  # that they take
    rest: list[Flowable]


def paginated(parts: Iterable[Flowable], width: float, height: float) -> list[Flowable]:
    """The ``parts`` with their page breaks, from the top of a frame of this size.

    If they run a little over one page, they shrink to fit. Else the page before the last gives up some of its own.
    """
    whole = _Page([], 0, list(parts))
    pages = [whole]
    while pages[-1].rest:
        pages.append(_filled(pages[-1].rest, width, height - 1))
    if len(pages) == 3:
        shrunk = _filled([x for x in whole.rest if not isinstance(x, CondPageBreak)], width, _MOST_SHRUNK * height)
        if not shrunk.rest:
            for part in shrunk.parts:  # what shrinks gets narrower than the page
                part.hAlign = "LEFT"
            return [KeepInFrame(width, height - 1, shrunk.parts)]
    if len(pages) > 2 and (lacking := _LEAST_CARRIED - pages[-1].height) > 0:
        pages[-2:] = [_filled(pages[-3].rest, width, pages[-2].height - lacking)]
        while pages[-1].rest:
            pages.append(_filled(pages[-1].rest, width, height - 1))
    return [part for page in pages[1:] for part in (PageBreak(), *page.parts)][1:]


def _filled(parts: list[Flowable], width: float, height: float) -> _Page:
    """A page of this ``height`` with as much as fits, and at least one part."""
    rest, taken, room = deque(parts), list[Flowable](), height
    while rest:
        part = rest.popleft()
        if isinstance(part, CondPageBreak):
            if taken and room < part.height:
                break
            continue
        free = room - part.getSpaceBefore()
        if (tall := part.wrap(width, free)[1]) <= free:
            taken.append(part)
            room = free - tall - part.getSpaceAfter()
            continue
        first, *more = (free > 0 and part.split(width, free)) or [part]
        if more or not taken:
            taken.append(first)
            room = free - first.wrap(width, free)[1]
        else:
            more = [part]
        rest.extendleft(reversed(more))
        break
    return _Page(taken, height - room, list(rest))
