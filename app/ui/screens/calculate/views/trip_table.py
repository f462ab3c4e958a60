"""The table view of a plan's trips, whose column widths are updated incrementally after an edit."""

from collections.abc import Sequence

from PySide6.QtCore import QSize

from app.records.results.plan import Plan, Trip
from app.ui.screens.calculate.views.columns import trip_headings
from app.ui.screens.calculate.views.selection import Idle
from app.ui.widgets.tables import Table


class TripTable(Table):
    """A row for each trip, and then for each type of vehicle that has some idle."""

    def __init__(self) -> None:
        super().__init__("Trips")
        self.setIconSize(QSize(32, 16))

    def show_trips(self, plan: Plan, idle: Sequence[Idle], before: Plan | None) -> None:
        """After an edit, only the rows that it changed are measured, and no column gets narrower.

        ``before`` is the plan before the edit, or None to measure afresh.
        """
        headings, widths = trip_headings(plan), self._widths
        rows: list[Trip | Idle] = [*plan.trips, *idle]
        if before is None or [each.title for each in headings] != [each.title for each in self.source.headings]:
            self.fill(headings, rows)
            return
        old = {trip.label: trip.stops for trip in before.trips}
        self.fill(headings, [row for row in rows if isinstance(row, Idle) or old.get(row.label) != row.stops])
        self._widths = list(map(max, widths, self._widths))
        self.source.beginResetModel()
        self.source.rows = rows
        self.source.endResetModel()
        self._share_width()
