"""A fleet study's result: the advice, the chart and the table."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFrame

from app.records import display
from app.records.results.fleet import BASIS, FleetResult, FleetStudy, label_of
from app.ui.widgets.basics import column, label, set_tip
from app.ui.widgets.tables import Heading, Table

if TYPE_CHECKING:
    from app.ui.screens.fleet.chart import FleetChart

_DATES_NAMED = 4


class StudyView(QFrame):
    """A fleet that is chosen in the table or on the chart is marked in both, and its short days are named."""

    def __init__(self) -> None:
        super().__init__()
        self.advice, self.scope = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.detail, self.table = label(role="hint", wrap=True), Table("Fleets")
        self.chart: FleetChart | None = None
        self._fleets: list[FleetResult] = []
        self._layout = column(self.advice, self.scope, self.table, self.detail, spacing=4)
        self._layout.setStretchFactor(self.table, 4)
        self.setLayout(self._layout)
        self.table.picked.connect(lambda: self._choose(next(iter(self.table.selected_rows()), 0)))
        set_tip(self.detail, BASIS)

    def show_study(self, study: FleetStudy) -> None:
        """Show a ``study``, with its best fleet chosen."""
        if not self.chart:
            from app.ui.screens.fleet.chart import FleetChart

            self.chart = FleetChart()
            self.chart.setMinimumHeight(140)
            self.chart.picked.connect(self._choose)
            self._layout.insertWidget(2, self.chart, 5)
        self._fleets = study.listed
        self.advice.setText(study.advice)
        self.scope.setText(study.scope)
        name: Heading[FleetResult] = Heading("Fleet", label_of, tone=lambda fleet: "danger" if fleet.is_today else None)
        self.table.fill([name, *(Heading(each.title, each.text, numeric=True) for each in study.columns)], self._fleets)
        self.chart.show_study(study)
        self._choose(0)

    def _choose(self, place: int) -> None:
        fleet = self._fleets[place]
        if self.table.selected_rows() != [place]:
            self.table.pick(place)
        if self.chart:
            self.chart.mark(place)
        dates = display.some_of([display.day(date) for date in fleet.short_dates], _DATES_NAMED)
        short = f"It leaves stops out on {dates}. Those are not in its cost."
        self.detail.setText(short if dates else "It leaves no stop out, if no vehicle is ever off the road.")
