"""Linked views of a plan: figures, tables, Gantt charts and a map that share one selection."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from app.records import display
from app.records.results.plan import Plan
from app.records.results.stops import total_load
from app.ui.map.view import RouteMap
from app.ui.screens.calculate.views import columns
from app.ui.screens.calculate.views.balance import BalancePage
from app.ui.screens.calculate.views.figures import figures_of
from app.ui.screens.calculate.views.selection import Idle, PlanIndex, index_of
from app.ui.screens.calculate.views.timeline import Timeline, stop_lanes, vehicle_lanes
from app.ui.screens.calculate.views.trip_table import TripTable
from app.ui.widgets.basics import column, framed, label, literal, row, set_role
from app.ui.widgets.figures import FigureStrip
from app.ui.widgets.tables import Heading, Table, WrappedTable

_HINT = "Drag a stop to move it. Select several with Shift, in a list or on the map."


class PlanView(QWidget):
    """Holds the ``selection``, and keeps every view in step with it.

    ``beside_figures`` are the controls for the plan as a whole.
    """

    selected = Signal()

    def __init__(self, *beside_figures: QWidget) -> None:
        super().__init__()
        self.plan: Plan | None = None
        self.selection = PlanIndex()
        self.group: tuple[PlanIndex, ...] = ()  # if several stops are selected: all, of which ``selection`` is one
        self.listed: int | None = None  # the trip whose stops are listed
        self._idle: Sequence[Idle] = ()
        self._stop_headings: list[Heading[columns.Numbered]] = []
        self.figures = FigureStrip()
        self.trips, self.costs = TripTable(), Table("Costs")
        self.unplanned, self.notes = WrappedTable("Not planned"), WrappedTable("Notes")
        self.couriers, self.balance = Table("By courier"), BalancePage()
        self.stops, self.holds = Table("Stops"), WrappedTable("Load plan")
        self.timeline, self.times = Timeline("Timeline", with_key=True), Timeline("Times")
        self.itinerary = label(role="muted", wrap=True)
        self.map = RouteMap()
        self.overview, self.details = QTabWidget(self), QTabWidget(self)
        for page in (self.trips, self.timeline, self.costs, self.balance, self.couriers, self.unplanned, self.notes):
            self.overview.addTab(page, page.accessibleName())
        for page in (self.stops, self.times, self.holds):
            self.details.addTab(page, page.accessibleName())
        self.details.setMinimumHeight(84)  # so that banners never push the window off a low screen
        self.balance.days.setMinimumHeight(1)

        self._lists = lists = QSplitter(Qt.Orientation.Vertical, self, childrenCollapsible=False, handleWidth=6)
        lists.addWidget(self.overview)
        lists.addWidget(framed(column(self.details, self.itinerary, spacing=4)))
        halves = QSplitter(self, childrenCollapsible=False, handleWidth=10)
        halves.addWidget(lists)
        halves.addWidget(self.map)
        halves.setSizes([6000, 4000])
        top = row(self.figures, column(*beside_figures, spacing=6), spacing=10)
        top.setStretch(0, 1)
        layout = column(top, halves)
        layout.setStretch(1, 1)
        self.setLayout(layout)

        for table in (self.stops, self.unplanned):
            table.setSelectionMode(Table.SelectionMode.ExtendedSelection)
        self.map.gathered.connect(self._map_gathered)
        self.trips.picked.connect(self._trip_picked)
        self.stops.picked.connect(self._stop_picked)
        self.unplanned.picked.connect(self._unplanned_picked)
        self.couriers.picked.connect(self._handover_picked)
        self.timeline.picked.connect(self._time_picked)
        self.times.picked.connect(self._time_picked)
        self.map.picked.connect(self._map_picked)
        self.map.unplanned_picked.connect(self._show_unplanned)
        self.overview.currentChanged.connect(self._tab_picked)

    def show_plan(self, plan: Plan, idle: Sequence[Idle] = ()) -> None:
        """Another plan of the same day and places is taken for an edit: the selection and the map stay."""
        old, self.plan = self.plan, plan
        if plan is old and idle == self._idle:
            return
        self._idle = idle
        is_edit = old is not None and (old.date, old.points) == (plan.date, plan.points)
        scrolled = [
            (bar := table.verticalScrollBar(), bar.value()) for table in (self.trips, self.stops, self.unplanned)
        ]
        self.figures.show_figures(figures_of(plan))
        self.trips.show_trips(plan, idle, old if is_edit else None)
        self.timeline.show_lanes(plan, vehicle_lanes(plan, idle))
        self.costs.fill(*columns.cost_table(plan))
        self.unplanned.fill(columns.unplanned_headings(), plan.unplanned)
        self.couriers.fill(columns.courier_headings(plan), plan.by_courier)
        self.overview.setTabVisible(self.overview.indexOf(self.couriers), bool(plan.by_courier))
        self.balance.show_plan(plan)
        self._list_notes(plan)
        self.details.setTabVisible(self.details.indexOf(self.holds), any(trip.holds for trip in plan.trips))
        self._stop_headings = columns.stop_headings(plan)
        self.map.show_plan(plan, in_place=is_edit)
        if old and is_edit:
            group = self.group
            index, listed = self._carried_over(old, plan)
            self._list_stops(listed)
            for bar, value in scrolled:
                bar.setValue(value)
            self.select(*index)
            if stops := [stop for each in group if (stop := each.in_plan(old))]:
                self.select_stops([found for stop in stops if (found := index_of(plan, stop)).stop is not None])
        else:
            self.overview.setCurrentWidget(self.trips if plan.trips else self._list_of(0))
            longest = max((len(trip.stops) for trip in plan.trips), default=0)
            self._lists.setSizes([1000 * min(max(rows, 8), 10) for rows in (len(plan.trips) + 4, longest + 4)])
            self._list_stops(0 if plan.trips else None)
            self.select(None)

    def select(self, trip: int | None, stop: int | None = None) -> None:
        """Pick out a trip, one of its stops, or with no trip one of ``Plan.off_trips``; or else nothing."""
        self.selection, self.group = PlanIndex(trip, stop), ()
        if trip is not None and trip != self.listed:
            self._list_stops(trip)
        self.trips.pick(trip)
        self.stops.pick(None if trip is None else stop)
        off = self._list_of(stop) if trip is None and stop is not None else None
        self.unplanned.pick(stop if off is self.unplanned else None)
        self.couriers.pick((stop or 0) - len(self.unplanned.source.rows) if off is self.couriers else None)
        self.timeline.select(self.selection)
        self.times.select(self.selection)
        self.map.select(trip, stop)
        if self.plan and trip is None and stop is not None:
            self.map.point_out(self.plan.off_trips[stop].store)
        if self.plan and self.listed is not None:
            listed = self.plan.trips[self.listed]
            way = columns.itinerary(listed) if trip is None or stop is None else columns.way_to(listed, stop)
            last = max(each.number for each in self.plan.trips if each.vehicle_label == listed.vehicle_label)
            if stop is None and listed.number == last and listed.unit in self.plan.broken_down:
                way = f"{listed.vehicle_label} made these stops, and then broke down."
            self.itinerary.setText(listed.violations[0] if listed.violations else _HINT if trip is None else way)
            set_role(self.itinerary, "error" if listed.violations else "muted")
        self.selected.emit()

    def select_stops(self, stops: Sequence[PlanIndex]) -> None:
        """Pick out any number of stops, of any trips or of none. They are kept in the plan's order."""
        group = tuple(sorted(set(stops), key=lambda each: (each.trip is None, each.trip or 0, each.stop or 0)))
        self.select(*next((each for each in group if each.trip == self.listed), group[0] if group else PlanIndex()))
        if len(group) > 1:
            self.group = group
            self._show_group()

    def _show_group(self) -> None:
        assert self.plan
        for table, trip in ((self.stops, self.listed), (self.unplanned, None)):
            rows = [each.stop or 0 for each in self.group if each.trip == trip]
            if (rows := [at for at in rows if at < len(table.source.rows)]) != table.selected_rows():
                table.pick_rows(rows)
        self.map.show_group(self.group)
        goods = (goods for each in self.group if (stop := each.in_plan(self.plan)) for goods in stop.goods)
        facts = [display.count(len(self.group), "stop"), display.describe_load(total_load(goods))]
        self.itinerary.setText(f"{', '.join(filter(None, facts))}. Drag one to move them all, or right-click.")
        set_role(self.itinerary, "muted")
        self.selected.emit()

    def _rows_picked(self, table: Table, trip: int | None) -> None:
        """The list's own selection is left alone while it grows, or the row that Shift counts from would move."""
        rows = table.selected_rows()
        if len(rows) > 1:
            self.group = tuple(PlanIndex(trip, at) for at in rows)
            self.selection = self.group[0]
            self._show_group()
        else:
            self.select(trip, next(iter(rows), None))

    def _map_gathered(self, stops: list[tuple[int | None, int]], toggles: bool) -> None:
        before = set(self.group or [self.selection] * (self.selection.stop is not None)) if toggles else set()
        self.select_stops([*before.symmetric_difference(PlanIndex(*each) for each in stops)])

    def _carried_over(self, old: Plan, plan: Plan) -> tuple[PlanIndex, int | None]:
        """The selection follows its stop, or else its trip. Also gives the trip to list."""
        places = {(trip.vehicle, trip.vehicle_number, trip.number): at for at, trip in enumerate(plan.trips)}
        was = None if self.listed is None else old.trips[self.listed]
        listed = places.get((was.vehicle, was.vehicle_number, was.number)) if was else None
        stop = self.selection.in_plan(old)
        index = index_of(plan, stop) if stop else PlanIndex(None if self.selection.trip is None else listed)
        return index, next((at for at in (index.trip, listed) if at is not None), 0 if plan.trips else None)

    def _list_notes(self, plan: Plan) -> None:
        notes = [*plan.violations, *plan.warnings, *(risk for stop in plan.stops if (risk := columns.risk(stop)))]
        notes += [f"{vehicle} {number} is out of service." for vehicle, number in plan.broken_down]
        notes += [f"No other trip leaves before {display.clock(plan.now)}."] if plan.now is not None else []
        self.notes.fill([Heading("Note", str)], [*notes, columns.origin(plan.search)])
        counts = {self.unplanned: len(plan.unplanned), self.couriers: len(plan.by_courier), self.notes: len(notes)}
        for table, number in counts.items():
            title = table.accessibleName() + (f" ({display.number(number)})" if number else "")
            self.overview.setTabText(self.overview.indexOf(table), title)

    def _list_stops(self, place: int | None) -> None:
        assert self.plan
        self.listed = place
        trip = None if place is None else self.plan.trips[place]
        self.stops.fill(self._stop_headings, list(enumerate(trip.stops, 1)) if trip else [])
        self.times.show_lanes(self.plan, [] if place is None else stop_lanes(self.plan, place))
        self.holds.fill(columns.hold_headings(), trip.holds if trip else [])
        self.itinerary.setText(columns.itinerary(trip) if trip else "")
        title = f"Stops of {display.clipped(trip.label, 28)}" if trip else "Stops"
        self.details.setTabText(0, literal(title))

    def _trip_picked(self) -> None:
        trip = next((at for at in self.trips.selected_rows() if self.plan and at < len(self.plan.trips)), None)
        if trip is None and self.trips.selected_rows():  # an idle vehicle, past which the keys must be able to go
            return
        self.select(trip)
        if trip is not None:
            self.map.show_trip(trip)

    def _stop_picked(self) -> None:
        self._rows_picked(self.stops, self.listed)

    def _unplanned_picked(self) -> None:
        self._rows_picked(self.unplanned, None)

    def _handover_picked(self) -> None:
        self.select(None, next((len(self.unplanned.source.rows) + at for at in self.couriers.selected_rows()), None))

    def _list_of(self, place: int) -> Table:
        """The list that has this one of ``Plan.off_trips``."""
        is_handed = self.plan and self.plan.by_courier and place >= len(self.plan.unplanned)
        return self.couriers if is_handed else self.unplanned

    def _time_picked(self, index: PlanIndex) -> None:
        self.select(*index)

    def _map_picked(self, trip: int | None, stop: int | None) -> None:
        if trip is not None and self.overview.currentWidget() is not self.timeline:
            self.overview.setCurrentWidget(self.trips)
        self.select(trip, stop)

    def _show_unplanned(self, place: int) -> None:
        self.overview.setCurrentWidget(self._list_of(place))
        self.select(None, place)

    def _tab_picked(self) -> None:
        """The two timelines have one clock, and are best seen together."""
        page = self.overview.currentWidget()
        if page is self.timeline or (page is self.trips and self.details.currentWidget() is self.times):
            self.details.setCurrentWidget(self.times if page is self.timeline else self.stops)
