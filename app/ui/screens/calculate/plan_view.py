"""A plan as figures, lists and a map that share one selection."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from app.records import display
from app.records.plan import Plan
from app.ui.map.view import RouteMap
from app.ui.screens.calculate import columns
from app.ui.screens.calculate.figures import FigureStrip, figures_of
from app.ui.widgets.basics import column, framed, label
from app.ui.widgets.tables import Heading, Table, WrappedTable

_STOPPED = {"cancelled": ", when it was stopped", "optimal": ", and proven the best"}


class PlanView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plan: Plan | None = None
        self.figures = FigureStrip()
        self.trips, self.costs = Table("Trips"), Table("Costs")
        self.unplanned, self.notes = WrappedTable("Not planned"), WrappedTable("Notes")
        self.stops, self.holds = Table("Stops"), WrappedTable("Load plan")
        self.itinerary = label(role="muted", wrap=True)
        self.map = RouteMap()
        self.overview, self.details = QTabWidget(self), QTabWidget(self)
        for table in (self.trips, self.costs, self.unplanned, self.notes):
            self.overview.addTab(table, table.accessibleName())
        for table in (self.stops, self.holds):
            self.details.addTab(table, table.accessibleName())
        self.trips.setIconSize(QSize(32, 16))

        self._lists = lists = QSplitter(Qt.Orientation.Vertical, self, childrenCollapsible=False, handleWidth=6)
        lists.addWidget(self.overview)
        lists.addWidget(framed(column(self.details, self.itinerary, spacing=4)))
        halves = QSplitter(self, childrenCollapsible=False, handleWidth=10)
        halves.addWidget(lists)
        halves.addWidget(self.map)
        halves.setSizes([5800, 4200])
        layout = column(self.figures, halves)
        layout.setStretch(1, 1)
        self.setLayout(layout)

        self.trips.picked.connect(self._trip_picked)
        self.stops.picked.connect(self._stop_picked)
        self.unplanned.picked.connect(self._unplanned_picked)
        self.map.picked.connect(self._map_picked)
        self.map.unplanned_picked.connect(self._show_unplanned)
        self._stop_headings: list[Heading[columns.Numbered]] = []
        self._listed: int | None = None  # the trip whose stops are listed

    def show_plan(self, plan: Plan) -> None:
        self.plan = plan
        self.figures.show_figures(figures_of(plan))
        self.trips.fill(columns.trip_headings(plan), plan.trips)
        self.costs.fill(*columns.cost_table(plan))
        self.unplanned.fill(
            [
                Heading("Store", lambda each: each.store),
                Heading("Why", lambda each: each.message),
                Heading("What would help", lambda each: each.advice),
            ],
            plan.unplanned,
        )
        risks = [risk for stop in plan.stops if (risk := columns.risk(stop))]
        search = plan.search
        found = f"Found by {search.algorithm} in {display.number(search.seconds, 1)} s with seed {search.seed}"
        notes = [*plan.violations, *plan.warnings, *risks]
        self.notes.fill([Heading("Note", str)], [*notes, f"{found}{_STOPPED.get(search.stopped_by, '')}."])
        for table, number in ((self.unplanned, len(plan.unplanned)), (self.notes, len(notes))):
            title = table.accessibleName() + (f" ({number:,})" if number else "")
            self.overview.setTabText(self.overview.indexOf(table), title)
        self.overview.setTabVisible(self.overview.indexOf(self.unplanned), bool(plan.unplanned))
        self.overview.setCurrentWidget(self.trips if plan.trips else self.unplanned)
        self.details.setTabVisible(self.details.indexOf(self.holds), any(trip.holds for trip in plan.trips))
        self._stop_headings = columns.stop_headings(plan)
        longest = max((len(trip.stops) for trip in plan.trips), default=0)
        self._lists.setSizes([1000 * min(max(rows, 7), 10) for rows in (len(plan.trips) + 3, longest + 4)])
        self.map.show_plan(plan)
        self._list_stops(0 if plan.trips else None)

    def select(self, trip: int | None, stop: int | None = None) -> None:
        """Pick out a trip, and perhaps one of its stops, in the lists and on the map; or with None, nothing."""
        if trip is not None and trip != self._listed:
            self._list_stops(trip)
        self.trips.pick(trip)
        self.stops.pick(stop)
        self.map.select(trip, stop)
        if self.plan and self._listed is not None:
            listed = self.plan.trips[self._listed]
            self.itinerary.setText(columns.itinerary(listed) if stop is None else columns.way_to(listed, stop))

    def _list_stops(self, place: int | None) -> None:
        self._listed = place
        trip = self.plan.trips[place] if self.plan and place is not None else None
        self.stops.fill(self._stop_headings, list(enumerate(trip.stops, 1)) if trip else [])
        self.holds.fill(columns.hold_headings(), trip.holds if trip else [])
        self.itinerary.setText(columns.itinerary(trip) if trip else "")
        self.details.setTabText(0, "Stops" if place is None else f"Stops of trip {place + 1}")

    def _trip_picked(self) -> None:
        trip = next(iter(self.trips.selected_rows()), None)
        self.select(trip)
        if trip is not None:
            self.map.show_trip(trip)

    def _stop_picked(self) -> None:
        self.select(self._listed, next(iter(self.stops.selected_rows()), None))

    def _unplanned_picked(self) -> None:
        self.select(None)
        if self.plan and (rows := self.unplanned.selected_rows()):
            self.map.point_out(self.plan.unplanned[rows[0]].store)

    def _map_picked(self, trip: int | None, stop: int | None) -> None:
        if trip is not None:
            self.overview.setCurrentWidget(self.trips)
        self.select(trip, stop)

    def _show_unplanned(self, place: int) -> None:
        self.overview.setCurrentWidget(self.unplanned)
        self.unplanned.pick(place)
        self._unplanned_picked()
