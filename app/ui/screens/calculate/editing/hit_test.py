"""Hit tests for each view of a plan: from a pixel to the stop to drag, or to the drop target."""

from functools import partial

from PySide6.QtCore import QPoint, QPointF, QRect

from app.ui.screens.calculate.editing.drag_drop import Surface
from app.ui.screens.calculate.views.plan_view import PlanView
from app.ui.screens.calculate.views.selection import OFF_THE_PLAN, TO_THE_COURIER, Drop, Idle, PlanIndex, Target
from app.ui.widgets.tables import Table

_MOST_LOOSE_STOPS = 200  # on a fuller map only the selected trip's can be taken, or nowhere would be left to pan by


def surfaces_of(view: PlanView) -> list[Surface]:
    return [
        Surface(view.stops.viewport(), partial(_listed_stop, view), partial(_between_stops, view)),
        Surface(view.trips.viewport(), _nothing, partial(_on_trip, view)),
        Surface(view.unplanned.viewport(), partial(_unplanned_order, view), partial(_on_unplanned, view)),
        Surface(view.couriers.viewport(), partial(_handover, view), partial(_on_couriers, view)),
        Surface(view.overview.tabBar(), _nothing, partial(_on_tab, view)),
        Surface(view.map, partial(_marked_stop, view), partial(_on_map, view)),
        *(Surface(each.viewport(), each.index_at, each.drop_at) for each in (view.timeline, view.times)),
    ]


def _nothing(pixel: QPoint) -> None:
    return None


def _row_box(table: Table, row: int) -> QRect:
    return QRect(0, table.rowViewportPosition(row), table.viewport().width(), table.rowHeight(row))


def _listed_stop(view: PlanView, pixel: QPoint) -> PlanIndex | None:
    return PlanIndex(view.listed, row) if (row := view.stops.rowAt(pixel.y())) >= 0 else None


def _unplanned_order(view: PlanView, pixel: QPoint) -> PlanIndex | None:
    return PlanIndex(None, row) if (row := view.unplanned.rowAt(pixel.y())) >= 0 else None


def _handover(view: PlanView, pixel: QPoint) -> PlanIndex | None:
    row = view.couriers.rowAt(pixel.y())
    return PlanIndex(None, len(view.plan.unplanned) + row) if view.plan and row >= 0 else None


def _between_stops(view: PlanView, pixel: QPoint) -> Drop | None:
    if view.plan is None or view.listed is None:
        return None
    trip, row = view.plan.trips[view.listed], view.stops.rowAt(pixel.y())
    row = row if row >= 0 else len(trip.stops) - 1
    box = _row_box(view.stops, row)
    below = pixel.y() > box.center().y()
    return Drop(Target.on(trip, row + below), QRect(0, box.top() + below * box.height() - 2, box.width(), 4))


def _on_trip(view: PlanView, pixel: QPoint) -> Drop | None:
    if (row := view.trips.rowAt(pixel.y())) < 0:
        return None
    trip = view.trips.source.rows[row]
    return Drop(trip.target if isinstance(trip, Idle) else Target.on(trip), _row_box(view.trips, row))


def _on_unplanned(view: PlanView, pixel: QPoint) -> Drop:
    return Drop(OFF_THE_PLAN, view.unplanned.viewport().rect())


def _on_couriers(view: PlanView, pixel: QPoint) -> Drop:
    return Drop(TO_THE_COURIER, view.couriers.viewport().rect())


def _on_tab(view: PlanView, pixel: QPoint) -> Drop | None:
    """A tab that can take the stop opens as the pointer passes."""
    bar = view.overview.tabBar()
    page = view.overview.widget(bar.tabAt(pixel))
    if page is view.unplanned or page is view.couriers:
        return Drop(OFF_THE_PLAN if page is view.unplanned else TO_THE_COURIER, bar.tabRect(bar.tabAt(pixel)))
    if page is view.trips or page is view.timeline:
        view.overview.setCurrentWidget(page)
    return None


def _marked_stop(view: PlanView, pixel: QPoint) -> PlanIndex | None:
    mark, scene = view.map.mark_at(QPointF(pixel)), view.map.scene
    if mark and scene and (len(scene.marks) <= _MOST_LOOSE_STOPS or mark.trip in (None, view.map.trip)):
        return PlanIndex(mark.trip, mark.place)
    return None


def _on_map(view: PlanView, pixel: QPoint) -> Drop | None:
    """On a stop is the best place in its trip, and on a line is between the two ends of that leg."""
    chart, box = view.map, QRect(pixel - QPoint(8, 8), pixel + QPoint(8, 8))
    if view.plan is None or chart.scene is None:
        return None
    if (mark := chart.mark_at(QPointF(pixel))) and mark.trip is not None:
        return Drop(Target.on(view.plan.trips[mark.trip]), box)
    if found := chart.scene.leg_near(chart.km_at(QPointF(pixel)), chart.reach()):
        trip = view.plan.trips[found[0]]
        is_all_drawn = len(chart.scene.legs[found[0]]) == len(trip.places) - 1
        return Drop(Target.on(trip, found[1] if is_all_drawn else None), box)
    return None
