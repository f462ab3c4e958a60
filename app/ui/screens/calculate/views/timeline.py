"""A Gantt chart: a lane for each vehicle, or for each stop of one trip with its time window.

Times are in minutes from midnight, and sizes in pixels.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip

from app.records import display
from app.records.results import stop_text
from app.records.results.plan import Plan, Trip
from app.records.results.stops import Stop
from app.ui.common import theme
from app.ui.core.guard import guarded
from app.ui.map.styles import route_colour
from app.ui.screens.calculate.views import columns
from app.ui.screens.calculate.views.selection import Drop, Idle, PlanIndex, Target
from app.ui.widgets.basics import plain_tip
from app.ui.widgets.tables import LEFT

_NAMES, _MARGIN, _AXIS, _LANE = 140, 28, 22, 24  # pixels
_REACH = 4
_STEPS = (5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)  # minutes between the times on the axis
_THICKNESS = {"Driving": 3, "Waiting": 10, "Unloading": 14, "Reloading": 8, "Break": 12, "Open": 20, "Late": 14}


class Lane(NamedTuple):
    """A row of the chart: a vehicle's trips, a single stop, or idle vehicles."""

    label: str
    trips: tuple[tuple[int, Trip], ...] = ()  # each with its place in the plan
    stop: int | None = None  # the lane shows only this stop of its one trip
    idle: Idle | None = None


def vehicle_lanes(plan: Plan, idle: Sequence[Idle]) -> list[Lane]:
    days = (tuple(own) for _, own in groupby(enumerate(plan.trips), lambda each: each[1].unit))
    lanes = [Lane(own[0][1].vehicle_label, own) for own in days]
    return lanes + [Lane(each.target.vehicle, idle=each) for each in idle]


def stop_lanes(plan: Plan, place: int) -> list[Lane]:
    """A lane for each stop of the trip whose index is ``place``."""
    trip = plan.trips[place]
    return [Lane(f"{at + 1}.  {stop_text.title(stop)}", ((place, trip),), at) for at, stop in enumerate(trip.stops)]


class Timeline(QAbstractScrollArea):
    """From the keyboard, Up and Down go from lane to lane, and Left and Right from stop to stop."""

    picked = Signal(object)  # a PlanIndex

    def __init__(self, name: str, *, with_key: bool = False) -> None:
        """``name`` is for screen readers. ``with_key`` adds a legend at the foot."""
        super().__init__()
        self.setObjectName("table")
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # so that two of these line up
        self.lanes: Sequence[Lane] = ()
        self.selection = PlanIndex()
        self._span = (0.0, 1.0)
        self._foot = _AXIS if with_key else 0

    def show_lanes(self, plan: Plan, lanes: Sequence[Lane]) -> None:
        first = min((trip.departs for trip in plan.trips), default=480)
        last = max((trip.ends for trip in plan.trips), default=1020)
        self.lanes, self._span = lanes, (30 * math.floor(first / 30), 30 * math.floor(last / 30) + 30)
        self._fit_scroll_bar()
        self.viewport().update()

    def select(self, index: PlanIndex) -> None:
        self.selection, bar = index, self.verticalScrollBar()
        if (lane := self._selected_lane()) is not None:
            bar.setValue(min(max(bar.value(), lane + 1 - bar.pageStep()), lane))
        self.viewport().update()

    def box_of(self, lane: int, starts: float, ends: float) -> QRect:
        """The pixels of a lane between two times, in minutes."""
        left = round(self._x(starts))
        return QRect(left, self._top(lane), max(round(self._x(ends)) - left, 2), _LANE)

    def index_at(self, pixel: QPoint) -> PlanIndex | None:
        """Hit test: the stop under a pixel, or else the lane's nearest trip."""
        if (at := self._lane_at(pixel)) is None or not (lane := self.lanes[at]).trips:
            return None
        place, trip = self._trip_near(lane, pixel.x())
        if lane.stop is not None:
            return PlanIndex(place, lane.stop)
        gaps = [max(self._x(stop.arrives) - pixel.x(), pixel.x() - self._x(stop.leaves)) for stop in trip.stops]
        return PlanIndex(place, gaps.index(min(gaps)) if min(gaps) <= _REACH else None)

    def drop_at(self, pixel: QPoint) -> Drop | None:
        """On a name is the best place in the first trip, and well past a vehicle's day is a new trip."""
        if (at := self._lane_at(pixel)) is None:
            return None
        lane, whole = self.lanes[at], QRect(0, self._top(at), self.viewport().width(), _LANE)
        if lane.idle:
            return Drop(lane.idle.target, whole)
        _, trip = self._trip_near(lane, pixel.x())
        if lane.stop is not None:
            below = pixel.y() > whole.center().y()
            return Drop(Target.on(trip, lane.stop + below), QRect(0, whole.top() + below * _LANE - 1, whole.width(), 3))
        if pixel.x() < _NAMES:
            return Drop(Target.on(trip), self.box_of(at, trip.departs, trip.ends))
        if pixel.x() > self._x(lane.trips[-1][1].ends) + 3 * _REACH:
            whole.setLeft(round(self._x(trip.ends)) + _REACH)
            return Drop(Target.on(trip)._replace(trip=trip.number), whole)
        before = sum(self._x((stop.starts + stop.leaves) / 2) < pixel.x() for stop in trip.stops)
        ends = trip.stops[before].arrives if before < len(trip.stops) else trip.ends
        middle = ((trip.stops[before - 1].leaves if before else trip.departs) + ends) / 2
        return Drop(Target.on(trip, before), self.box_of(at, middle, middle).adjusted(-1, 0, 0, 0))

    @guarded
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), theme.colour("surface"))
            first, selected = self.verticalScrollBar().value(), self._selected_lane()
            if selected is not None and selected >= first:
                painter.fillRect(0, self._top(selected), self.width(), _LANE, theme.colour("selected"))
            self._paint_axis(painter)
            for at in range(first, min(first + self.verticalScrollBar().pageStep() + 1, len(self.lanes))):
                self._paint_lane(painter, self.lanes[at], self._top(at))
            if self._foot:
                self._paint_key(painter)

    @guarded
    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.picked.emit(self.index_at(event.position().toPoint()) or PlanIndex())

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, lane = Qt.Key(event.key()), self._selected_lane()
        busy = [each for each in self.lanes if each.trips]
        if not busy or key not in (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Left, Qt.Key.Key_Right):
            super().keyPressEvent(event)
            return
        step = 1 if key in (Qt.Key.Key_Down, Qt.Key.Key_Right) else -1
        if lane is None or key in (Qt.Key.Key_Up, Qt.Key.Key_Down) or busy[lane].stop is not None:
            chosen = busy[0 if lane is None else min(max(lane + step, 0), len(busy) - 1)]
            self.picked.emit(PlanIndex(chosen.trips[0][0], chosen.stop))
        else:
            stops = [
                PlanIndex(place, stop) for place, trip in busy[lane].trips for stop in (None, *range(len(trip.stops)))
            ]
            self.picked.emit(stops[min(max(stops.index(self.selection) + step, 0), len(stops) - 1)])

    @guarded
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_scroll_bar()

    @guarded
    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text, index = "", self.index_at(event.pos())
            if index and (lane := self._lane_at(event.pos())) is not None:
                trip = dict(self.lanes[lane].trips)[index.trip or 0]
                text = columns.itinerary(trip) if index.stop is None else columns.times(trip.stops[index.stop])
            QToolTip.showText(event.globalPos(), plain_tip(text), self)
            return True
        return super().viewportEvent(event)

    def _paint_axis(self, painter: QPainter) -> None:
        width, (first, last) = self.viewport().width(), self._span
        painter.fillRect(0, 0, width, _AXIS, theme.colour("header"))
        needed = 56 / (self._x(1) - self._x(0))
        step = next((step for step in _STEPS if step >= needed), 1440 * math.ceil(needed / 1440))
        painter.setPen(theme.colour("muted"))
        for minute in range(step * math.ceil(first / step), int(last) + 1, step):
            x = round(self._x(minute))
            painter.fillRect(x, _AXIS, 1, self.height(), theme.colour("line"))
            painter.drawText(QRect(x - 30, 0, 60, _AXIS), Qt.AlignmentFlag.AlignCenter, display.clock(minute)[:5])

    def _paint_lane(self, painter: QPainter, lane: Lane, top: int) -> None:
        first = lane.trips[0][1] if lane.trips else None
        stop = first.stops[lane.stop] if first and lane.stop is not None else None
        is_wrong = stop.is_late if stop else any(trip.violations for _, trip in lane.trips)
        is_locked = stop.locked if stop else any(trip.locked for _, trip in lane.trips)
        painter.setPen(theme.colour("danger" if is_wrong else "muted" if lane.idle else "text"))
        name = self.fontMetrics().elidedText(lane.label, Qt.TextElideMode.ElideRight, _NAMES - 14 - 16 * is_locked)
        painter.drawText(QRect(8, top, _NAMES, _LANE), LEFT, name)
        if is_locked:
            theme.icon("mdi6.lock").paint(painter, QRect(_NAMES - 20, top + 5, 14, 14))
        back, selected = None, self.selection
        for place, trip in lane.trips:
            chosen = trip.stops[selected.stop] if selected.trip == place and selected.stop is not None else None
            bars = list(_stop_bars(trip, lane.stop) if lane.stop is not None else _trip_bars(trip, back, chosen))
            for what, starts, ends in bars:
                left, right = max(self._x(starts), _NAMES), min(self._x(ends), self.viewport().width())
                if right >= left:
                    _paint_bar(painter, what, left, right, top + _LANE / 2, route_colour(place))
            if chosen and stop in (None, chosen):
                left, right = self._x(chosen.starts), self._x(chosen.leaves)
                painter.setPen(theme.colour("text"))
                painter.drawRect(QRectF(left - 2, top + 2, max(right - left, 3) + 2, _LANE - 5))
            back = trip.ends

    def _paint_key(self, painter: QPainter) -> None:
        top, x = self.viewport().height() - _AXIS, 8
        painter.fillRect(0, top, self.width(), _AXIS, theme.colour("header"))
        painter.setPen(theme.colour("muted"))
        for what in _THICKNESS:
            _paint_bar(painter, what, x, x + 16, top + _AXIS / 2, route_colour(0))
            painter.drawText(QRect(x + 21, top, 200, _AXIS), LEFT, what)
            x += self.fontMetrics().horizontalAdvance(what) + 36

    def _x(self, minute: float) -> float:
        first, last = self._span
        return _NAMES + (minute - first) / (last - first) * max(self.viewport().width() - _NAMES - _MARGIN, 1)

    def _top(self, lane: int) -> int:
        return _AXIS + (lane - self.verticalScrollBar().value()) * _LANE

    def _lane_at(self, pixel: QPoint) -> int | None:
        lane = (pixel.y() - _AXIS) // _LANE + self.verticalScrollBar().value()
        return lane if _AXIS <= pixel.y() < self.viewport().height() - self._foot and lane < len(self.lanes) else None

    def _trip_near(self, lane: Lane, x: int) -> tuple[int, Trip]:
        return min(lane.trips, key=lambda each: max(self._x(each[1].departs) - x, x - self._x(each[1].ends)))

    def _selected_lane(self) -> int | None:
        for at, lane in enumerate(self.lanes):
            if lane.stop in (None, self.selection.stop) and any(
                place == self.selection.trip for place, _ in lane.trips
            ):
                return at
        return None

    def _fit_scroll_bar(self) -> None:
        shown = max((self.viewport().height() - _AXIS - self._foot) // _LANE, 1)
        self.verticalScrollBar().setPageStep(shown)
        self.verticalScrollBar().setRange(0, max(len(self.lanes) - shown, 0))


Bar = tuple[str, float, float]  # a word of the key, from when and until when


def _trip_bars(trip: Trip, back: float | None, chosen: Stop | None) -> Iterator[Bar]:
    yield from _window(chosen) if chosen else ()
    if back is not None:
        yield "Reloading", back, trip.departs
    yield "Driving", trip.departs, trip.ends
    for stop in trip.stops:
        yield from _call(stop)
    yield from (("Break", *each) for each in trip.breaks)


def _stop_bars(trip: Trip, at: int) -> Iterator[Bar]:
    yield from _window(trip.stops[at])
    yield "Driving", trip.stops[at - 1].leaves if at else trip.departs, trip.stops[at].arrives
    yield from _call(trip.stops[at])
    on_the_way_back = trip.breaks_before(at + 1) if at == len(trip.stops) - 1 else []
    yield from (("Break", *each) for each in (*trip.breaks_before(at), *on_the_way_back))


def _window(stop: Stop) -> Iterator[Bar]:
    for opens, closes in stop_text.windows(stop):
        yield "Open", opens or 0, math.inf if closes is None else closes


def _call(stop: Stop) -> Iterator[Bar]:
    if stop.waits >= 0.5:
        yield "Waiting", stop.arrives, stop.starts
    yield "Late" if stop.is_late else "Unloading", stop.starts, stop.leaves


def _paint_bar(painter: QPainter, what: str, left: float, right: float, middle: float, colour: QColor) -> None:
    """Each kind has a thickness or a pattern of its own, and not just a colour."""
    box = QRect(round(left), round(middle - _THICKNESS[what] / 2), max(round(right - left) - 1, 3), _THICKNESS[what])
    match what:
        case "Waiting":
            painter.fillRect(box, theme.colour("warning_back"))
            painter.fillRect(box, QBrush(theme.colour("warning"), Qt.BrushStyle.BDiagPattern))
        case "Open":
            shade = theme.colour("link")
            shade.setAlpha(50)
            painter.fillRect(box, shade)
        case "Break":
            painter.fillRect(box, theme.colour("text"))
            painter.fillRect(box.adjusted(2, 2, -2, -2), theme.colour("surface"))
        case "Late":
            painter.fillRect(box, theme.colour("danger"))
            painter.fillRect(box.adjusted(0, 6, 0, -6), theme.colour("surface"))
        case _:
            painter.fillRect(box, theme.colour("faint") if what == "Reloading" else colour)
