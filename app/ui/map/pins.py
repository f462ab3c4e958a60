"""The position picker: a map with a draggable pin for each place. Positions are (latitude, longitude), in degrees."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QAbstractButton

from app.records.positions import Position, Projection
from app.records.results.map_shapes import XY
from app.ui.common import theme
from app.ui.core.guard import guarded
from app.ui.map.canvas import MapCanvas
from app.ui.map.scene import polygon

_MOST_NAMED = 40  # pins in view
_CLOSE_UP_KM = 0.7
_RADIUS, _CHOSEN_RADIUS = 5, 9


class Pin(NamedTuple):
    """A place's marker. For ``show_grid``, its position is (x, y) in km."""

    name: str
    position: Position
    is_depot: bool


class PinMap(MapCanvas):
    """Only the chosen pin can be dragged, so that panning moves none by accident. Enter puts it in the middle."""

    pin_picked = Signal(str)
    offer_picked = Signal(int)
    placed = Signal(object)  # the position that the chosen place is to have

    def __init__(self) -> None:
        super().__init__("Map of the places", "Show all places")
        self.chosen: str | None = None  # it may have no pin yet, and then a click gives it one
        self._pins: dict[str, Pin] = {}
        self._points: dict[str, XY] = {}
        self._is_grid = False
        self._offers: Sequence[Position] = ()
        self._offer: int | None = None
        self._held: QPointF | None = None  # where the pin is that the mouse has hold of

    def show_pins(self, pins: Sequence[Pin]) -> None:
        """The view stays as it is, once there is one."""
        self._pins, self._is_grid = {pin.name: pin for pin in pins}, False
        if self.projection is None:
            self.show_all()
        else:
            self._points = {pin.name: self.projection.flat(pin.position) for pin in pins}
            self.update()

    def show_grid(self, pins: Sequence[Pin]) -> None:
        """Places in km on the user's own grid. They show only while nothing is on the earth, and cannot move."""
        if self.projection is None:
            self._pins, self._points = {pin.name: pin for pin in pins}, {pin.name: pin.position for pin in pins}
            self._is_grid = True
            if pins:
                self.bounds = polygon(self._points.values()).boundingRect()
            self.fit()

    def show_all(self) -> None:
        """The pins on the extract; if they are too few to give a view, the extract."""
        if self._is_grid and self.streets.extract:
            self._pins, self._is_grid = {}, False
        positions = [] if self._is_grid else [pin.position for pin in self._pins.values()]
        if extract := self.streets.extract:
            south, west, north, east = extract.bounds
            positions = list(filter(extract.covers, positions))
            positions += [(south, west), (north, east)] * (len(positions) < 2)
        if positions:
            latitudes = sorted(latitude for latitude, _ in positions)
            self.projection = Projection((latitudes[0] + latitudes[-1]) / 2, positions[0][1])
            self.bounds = polygon(map(self.projection.flat, positions)).boundingRect()
            self._points = {pin.name: self.projection.flat(pin.position) for pin in self._pins.values()}
        self.fit()

    def choose(self, name: str | None) -> None:
        self.chosen = name
        self.reveal(self._points.get(name or ""))

    def offer(self, positions: Sequence[Position], chosen: int | None = None) -> None:
        """Show numbered places to choose from, with a close look at one of them. ``chosen`` is that one's index."""
        self._offers, self._offer = positions, chosen
        if chosen is not None:
            self.look_at(positions[chosen])
        self.update()

    def look_at(self, position: Position) -> None:
        if self.projection:
            box = QRectF(0, 0, _CLOSE_UP_KM, _CLOSE_UP_KM)
            box.moveCenter(QPointF(*self.projection.flat(position)))
            self.fit(box)

    def pixel_of(self, position: Position) -> QPointF:
        return self.transform().map(QPointF(*self.projection.flat(position))) if self.projection else QPointF()

    def paint_marks(self, painter: QPainter, frame: QRectF) -> bool:
        if self.projection is None and not self._points:
            painter.setPen(theme.colour("muted"))
            painter.drawText(frame, Qt.AlignmentFlag.AlignCenter, "Places appear here once they have a position.")
        view = self.transform()
        pixels = {name: at for name, point in self._points.items() if frame.contains(at := view.map(QPointF(*point)))}
        if self._held is not None and self.chosen:
            pixels[self.chosen] = self._held
        for name in sorted(pixels, key=lambda name: name == self.chosen):
            tone = "danger" if name == self.chosen else "text" if self._pins[name].is_depot else "link"
            _dot(painter, pixels[name], _CHOSEN_RADIUS if name == self.chosen else _RADIUS, theme.colour(tone))
        taken = [QRectF(part.geometry()) for part in self.findChildren(QAbstractButton)]
        if self.chosen in pixels:
            _label(painter, pixels[self.chosen], self.chosen, taken, frame)
        if len(pixels) <= _MOST_NAMED:
            taken += [QRectF(at.x() - _RADIUS, at.y() - _RADIUS, 2 * _RADIUS, 2 * _RADIUS) for at in pixels.values()]
            for name in (name for name in pixels if name != self.chosen):
                _label(painter, pixels[name], name, taken, frame)
        for number, position in enumerate(self._offers):
            at, radius = self.pixel_of(position), 13 if number == self._offer else 10
            _dot(painter, at, radius, theme.colour("warning"))
            painter.drawText(QRectF(at.x() - 10, at.y() - 10, 20, 20), Qt.AlignmentFlag.AlignCenter, str(number + 1))
        if self.hasFocus() and self.chosen and self.projection:
            painter.setPen(QPen(theme.colour("muted"), 1))
            for arm in (QPointF(6, 0), QPointF(0, 6)):
                painter.drawLine(frame.center() - arm, frame.center() + arm)
        return bool(self._points)

    def clicked(self, pixel: QPointF) -> None:
        offers = (n for n, position in enumerate(self._offers) if self._is_hit(position, pixel))
        point = self.km_at(pixel)
        km, nearest = min(
            ((math.dist(point, each), name) for name, each in self._points.items()), default=(math.inf, "")
        )
        if (offer := next(offers, None)) is not None:
            self.offer_picked.emit(offer)
        elif km <= self.reach():
            self.pin_picked.emit(nearest)
        elif self.chosen not in self._pins:
            self._place(pixel)

    def dragged(self, pixels: QPointF) -> None:
        if self._held is None:
            super().dragged(pixels)
        else:
            self._held += pixels
            self.update()

    @guarded
    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        if (pin := self._pins.get(self.chosen or "")) and self._is_hit(pin.position, event.position()):
            self._held = self.pixel_of(pin.position)

    @guarded
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, self._held = self._held, None
        super().mouseReleaseEvent(event)
        if held is not None and (pin := self._pins.get(self.chosen or "")) and held != self.pixel_of(pin.position):
            self._place(held)
        self.update()

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._place(QRectF(self.rect()).center())
        else:
            super().keyPressEvent(event)

    def _is_hit(self, position: Position, pixel: QPointF) -> bool:
        return QLineF(self.pixel_of(position), pixel).length() <= 12

    def _place(self, pixel: QPointF) -> None:
        if self.chosen and self.projection and QRectF(self.rect()).contains(pixel):
            latitude, longitude = self.projection.position(*self.km_at(pixel))
            if abs(latitude) <= 90:
                self.placed.emit((latitude, longitude))


def _dot(painter: QPainter, at: QPointF, radius: float, colour: QColor) -> None:
    painter.setPen(QPen(theme.colour("surface"), 1.5))
    painter.setBrush(colour)
    painter.drawEllipse(at, radius, radius)


def _label(painter: QPainter, at: QPointF, name: str, taken: list[QRectF], frame: QRectF) -> None:
    """To the right of its pin, or else to the left. It is left out if neither place is free and within the frame."""
    metrics = painter.fontMetrics()
    text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, 190)
    box = QRectF(at.x() + 11, at.y() - metrics.height() / 2, metrics.horizontalAdvance(text) + 6, metrics.height())
    sides = (box, box.translated(-box.width() - 22, 0))
    for box in [side for side in sides if frame.contains(side) and not any(map(side.intersects, taken))][:1]:
        taken.append(box)
        backing = theme.colour("surface")
        backing.setAlpha(215)
        painter.fillRect(box, backing)
        painter.setPen(theme.colour("text"))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
