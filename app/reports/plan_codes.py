"""The QR codes (ISO/IEC 18004) that open a trip in a maps app. Lengths are in points."""

from collections.abc import Iterator
from itertools import groupby

from reportlab.graphics.barcode.qrencoder import QRCode, QRErrorCorrectLevel
from reportlab.lib.colors import black
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer

from app.records.display import some_of
from app.records.papers.links import Part, positions_of, trip_parts
from app.records.results.plan import Plan, Trip
from app.reports.typesetting.fonts import BOLD
from app.reports.typesetting.look import SMALL, Typesetter

_MODULE = 0.5 * mm
_GAP = 14  # modules between two codes, so that a camera takes one at a time; the standard asks for 4
_CAPTION = 7.5
_MOST_NAMED = 12


def trip_codes(plan: Plan, trip: Trip, setter: Typesetter) -> Iterator[Flowable]:
    """Rows of codes, with a line on how to use them. Nothing if no stop has a position or an address."""
    positions = positions_of(plan)
    if not (parts := trip_parts(trip, positions)):
        return
    rows = [_Codes(setter)]
    for part in parts:
        if not rows[-1].takes(_caption(part), part.link, modules := _modules(part.link)):
            rows.append(_Codes(setter))
            rows[-1].takes(_caption(part), part.link, modules)
    yield from rows
    linked = {number for part in parts for number in part.stops}
    words = [f"Scan {'the code' if len(parts) == 1 else 'each code in turn'} to open the trip in Google Maps."]
    if any(trip.stops[number - 1].store not in positions for number in linked):
        words.append("It looks stops up by their addresses, so check what it finds.")
    if lacking := [str(number) for number in range(1, len(trip.stops) + 1) if number not in linked]:
        words.append(f"These stops are left out, for want of an address: {some_of(lacking, _MOST_NAMED)}.")
    yield from (setter.text(" ".join(words), SMALL), Spacer(0, 2.5 * mm))


def _caption(part: Part) -> str:
    if not part.stops:
        return "The way back"
    first, last = part.stops[0], part.stops[-1]
    return (f"Stop {first}" if first == last else f"Stops {first}–{last}") + ", back" * part.goes_home


def _modules(link: str) -> list[list[bool]]:
    code = QRCode(None, QRErrorCorrectLevel.L)
    code.addData(link)
    code.make()
    return [list(map(bool, row)) for row in code.modules or ()]


class _Codes(Flowable):
    """A row of codes under their captions. On a screen, each is also a link."""

    def __init__(self, setter: Typesetter) -> None:
        super().__init__()
        self._setter, self.width, self.height = setter, 0, 0
        self._codes: list[tuple[float, str, str, list[list[bool]]]] = []

    def takes(self, caption: str, link: str, modules: list[list[bool]]) -> bool:
        """Add a code, if there is room."""
        left, size = self.width + _GAP * _MODULE * bool(self._codes), len(modules) * _MODULE
        if has_room := left + size <= self._setter.width:
            self._codes.append((left, caption, link, modules))
            self.width, self.height = left + size, max(self.height, size + _CAPTION + 9 * _MODULE)
        return has_room

    def draw(self) -> None:
        canvas, top = self.canv, self.height - _CAPTION - 5 * _MODULE
        canvas.setFillColor(black)
        for left, caption, link, modules in self._codes:
            self._setter.draw(canvas, left, self.height - _CAPTION + 1, caption, _CAPTION, BOLD)
            path, size = canvas.beginPath(), len(modules) * _MODULE
            for down, row in enumerate(modules, 1):
                across = 0
                for is_dark, run in groupby(row):
                    length = len(list(run))
                    if is_dark:
                        path.rect(left + across * _MODULE, top - down * _MODULE, length * _MODULE, _MODULE)
                    across += length
            canvas.drawPath(path, stroke=0, fill=1)
            canvas.linkURL(link, (left, top - size, left + size, top), relative=1)
