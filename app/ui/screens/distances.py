"""The editor of the distance matrix, in km or minutes. Typed legs override the faint ones, which are worked out."""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QStackedWidget

from app.planning.roads.road_source import name_of
from app.records import display
from app.records.dataset import Dataset
from app.records.days.archive import in_use
from app.records.delivery import Depot, Distance, Store, Vehicle
from app.records.record import column_of
from app.ui.common import dialogs, value_text
from app.ui.core.context import AppContext
from app.ui.core.document import Document
from app.ui.core.jobs import Handle, as_refusal
from app.ui.screens.roads.access import RoadAccess
from app.ui.widgets.basics import Banner, EmptyState, button, column, label, plain_tip, row
from app.ui.widgets.inputs import ChoiceInput
from app.ui.widgets.sheet import Cell, Sheet, SheetPanel

if TYPE_CHECKING:
    from app.planning.roads.distances import DistanceTable as Figures

_JOB = "work out the distances"
_MOST_WORKED_OUT = 2000  # places


class _Legs:
    """From each row's place to each column's. A leg with no row of its own shows the way back."""

    def __init__(self, document: Document, attribute: str, figures: "Figures | None") -> None:
        self._document, self._figures = document, figures
        self._column = column_of(Distance, attribute)
        data = document.data
        self.row_titles = self.column_titles = [place.name for place in (*data[Depot], *in_use(data, Store))]
        self._legs = {(leg.origin, leg.destination): leg for leg in data[Distance]}

    def cell(self, row: int, column: int) -> Cell:
        if row == column:
            return Cell(locked=True)
        own, back = self._both_ways(row, column)
        is_km = self._column.attribute == "km"
        if (leg := own or back) or self._figures is None:
            return Cell(value_text.typed(self._column, getattr(leg, self._column.attribute, None)), implied=own is None)
        # Marked, so that typing the same figure over it is a change.
        figure = (self._figures.km if is_km else self._figures.minutes)[row, column]
        by_road = self._figures.is_by_road(row, column)
        if math.isinf(figure):
            return Cell("no way" if by_road else "", implied=True)
        return Cell(f"{display.fixed(figure, 1)} road" if by_road else f"≈ {display.fixed(figure, 1)}", implied=True)

    def source(self, row: int, column: int) -> str:
        """Where a leg's figures come from, in a sentence."""
        if row == column or min(row, column) < 0:
            return ""
        (own, back), figures, settings = self._both_ways(row, column), self._figures, self._document.data.settings
        speed = f"{display.number(settings.speed_kmh)} km/h"
        if leg := own or back:
            how = "as typed" if own else "as typed for the way back"
            said = f"{display.km(float(leg.km))}, {how}." + f" The time is at {speed}." * (leg.minutes is None)
        elif figures is None:
            return ""
        elif math.isinf(km := figures.km[row, column]):
            by_road = figures.is_by_road(row, column)
            said = "there is no way by road." if by_road else "unknown. Type the km, or give both a position."
        else:
            whose = f" for {figures.vehicle}" if figures.vehicle else ""
            how = f"by road{whose}, from {name_of(settings.roads or '')}"
            if not figures.is_by_road(row, column):
                how = f"estimated from the straight line, at {speed}"
            said = f"{display.km(km)} in {display.duration(figures.minutes[row, column])}, {how}."
        return f"{self.place(row, column)[0]}: {said}"

    def place(self, row: int, column: int) -> tuple[str, ...]:
        return f"{self.row_titles[row]} to {self.column_titles[column]}", self._column.unit

    def put(self, row: int, column: int, text: str) -> None:
        own, back = self._both_ways(row, column)
        is_km = self._column.attribute == "km"
        what = f"the distance from {self.place(row, column)[0]}"
        if not text and not (own or back):
            return
        if not text and is_km:
            self._document.change(f"delete {what}", delete=filter(None, [own or back]))
            return
        value = value_text.read(self._column, text)
        ends = {"origin": self.row_titles[row], "destination": self.column_titles[column]}
        if known := own or back:
            leg = replace(known, id=own.id if own else None, **{**ends, self._column.attribute: value})
        elif is_km:
            leg = Distance(origin=ends["origin"], destination=ends["destination"], km=value)
        else:
            raise ValueError("Type this leg's km first.")
        self._document.change(f"change {what}", [leg])

    def _both_ways(self, row: int, column: int) -> tuple[Distance | None, Distance | None]:
        origin, destination = self.row_titles[row], self.column_titles[column]
        return self._legs.get((origin, destination)), self._legs.get((destination, origin))


class DistanceTable(SheetPanel):
    """The Distances tab. Road figures and estimates come from a background job, for up to 2,000 places."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context, Sheet("Distances"))
        self.setObjectName(Distance.table)
        self.measure = ChoiceInput({"km": "Distance, km", "minutes": "Driving time, minutes"})
        self.measure.setAccessibleName("What the table shows")
        self.measure.finished.connect(self.refresh)
        self.vehicle = ChoiceInput({})
        self.vehicle.setAccessibleName("Whose roads")
        self.vehicle.finished.connect(self.refresh)
        self.source = label(role="muted", wrap=True)
        self._approve_button = button("Use it…", self._approve)
        self.trouble = Banner("warning", self._approve_button)
        self._legs: _Legs | None = None
        self._figures: Figures | None = None
        self._inputs: tuple[object, ...] = ()  # of the figures
        self.delete_all_button = button("Delete all", self._delete_all)
        advice = label(
            "From the place at the left to the one at the top. Grey figures are worked out for you: the way back, "
            "the road, or an estimate (≈) from the positions. Type over any that you know better.",
            "muted",
            wrap=True,
        )
        tools = row(self.measure, self.vehicle, advice, self.delete_all_button, spacing=14)
        tools.setStretchFactor(advice, 1)
        self._empty = EmptyState("mdi6.map-marker-distance")
        self._empty.say("No places yet", "Enter your depot and stores first. Then type the km between them here.")
        self._pages = QStackedWidget(self)
        self._pages.addWidget(self.sheet)
        self._pages.addWidget(self._empty)
        self.setLayout(column(tools, self.trouble, self._pages, self.source))
        self.sheet.view.selectionModel().currentChanged.connect(self._show_source)
        self.sheet.view.entered_row.connect(self._entered)

    def refresh(self) -> None:
        self._work_out()
        legs = self._legs = _Legs(self.document, self.measure.typed(), self._figures)
        self.sheet.show_cells(legs)
        self._pages.setCurrentWidget(self.sheet if len(legs.row_titles) > 1 else self._empty)
        self.delete_all_button.setEnabled(bool(self.data[Distance]))
        if self.sheet.view.currentIndex().row() == self.sheet.view.currentIndex().column() == 0:
            self.sheet.go_to(1, 0)
        self._show_source()

    def _work_out(self) -> None:
        """Start on the figures that hold where nothing is typed. So typing does not start it again."""
        data, access, chosen = self.data, RoadAccess.of(self.document), self.vehicle.typed()
        names = [vehicle.name for vehicle in data[Vehicle]]
        self.vehicle.offer({name: name for name in names})
        self.vehicle.put(chosen if chosen in names else next(iter(names), ""))
        self.vehicle.setVisible(bool(access.setting) and len(names) > 1)
        places, vehicle = (*data[Depot], *in_use(data, Store)), self.vehicle.typed() or None
        inputs = (places, data[Vehicle], data.settings, vehicle, access.awaits_approval)
        if inputs == self._inputs:
            return
        self._inputs, self._figures = inputs, None
        self.context.jobs.abandon(_JOB)
        self._approve_button.setVisible(access.awaits_approval)
        self.trouble.say(f"The roads are from {access.setting}, which you have not used yet." * access.awaits_approval)
        if len(places) > _MOST_WORKED_OUT:
            self.trouble.say(f"With over {display.exact(_MOST_WORKED_OUT)} places, only what is typed is shown here.")
        elif not access.awaits_approval and any(each.latitude is not None or each.x_km is not None for each in places):
            self.context.jobs.start(
                _JOB,
                partial(_figures, Dataset.of(*places, *data[Vehicle], data.settings), access, vehicle),
                self._worked_out,
                on_progress=lambda doing: self.source.setText(f"{doing}…"),
                on_error=self._failed,
            )

    def _worked_out(self, figures: "Figures") -> None:
        self._figures = figures
        more = f" ({display.count(len(figures.warnings) - 1, 'more note')}.)" * (len(figures.warnings) > 1)
        self.trouble.say("".join(figures.warnings[:1]) + more)
        self.trouble.setToolTip(plain_tip("\n".join(figures.warnings)))
        self.refresh_if_shown()

    def _failed(self, error: Exception) -> None:
        self._inputs = ()  # to try again the next time
        self._show_source()
        self.trouble.say(str(as_refusal(error)))

    def _approve(self) -> None:
        if RoadAccess.of(self.document).approved(self):
            self.refresh()

    def _show_source(self) -> None:
        index = self.sheet.view.currentIndex()
        self.source.setText(self._legs.source(index.row(), index.column()) if self._legs else "")

    def _entered(self, row: int) -> None:
        """From the foot of a column, go on below the diagonal, where each pair comes once."""
        column = self.sheet.view.currentIndex().column() + 1
        if column < row and row + 1 == self.sheet.view.model().rowCount():
            self.sheet.go_to(column + 1, column)

    def _delete_all(self) -> None:
        if dialogs.confirm(self, "Delete all distances?", "You can undo this.", "Delete"):
            self.document.change("delete all distances", delete=self.data[Distance])


def _figures(data: Dataset, access: RoadAccess, vehicle: str | None, handle: Handle) -> "Figures":
    from app.planning.roads.distances import distance_table

    return distance_table(data, access.roads(handle), vehicle)
