"""A plan's exports: PDF, Excel workbook, GPX and GeoJSON."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtWidgets import QMenu

from app.files import write_whole
from app.records.faults import InputError
from app.records.results.plan import Plan
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle
from app.ui.screens.roads.access import RoadAccess
from app.ui.widgets.basics import set_tip
from app.ui.widgets.printing import Paper, PrintControls, Printout


class PlanPrinting(PrintControls):
    """``plan`` gives the plan to print, or None if the user thinks better of it."""

    def __init__(self, context: AppContext, plan: Callable[[], Plan | None]) -> None:
        super().__init__(context, self._plan_printout)
        self._plan = plan
        self.export_menu = QMenu(self)
        self.export_menu.addAction("Excel workbook…", partial(PrintControls.export, self))
        self.export_menu.addAction("GPX, for navigation devices…", partial(self.export_routes, "GPX"))
        self.export_menu.addAction("GeoJSON, for mapping programs…", partial(self.export_routes, "GeoJSON"))
        set_tip(self.export_button, "To Excel, GPX or GeoJSON")

    def export(self) -> None:
        self.export_menu.popup(self.export_button.mapToGlobal(self.export_button.rect().bottomLeft()))

    def offer_routes(self, are_on_earth: bool) -> None:
        """Enable GPX and GeoJSON only if the places have latitudes and longitudes."""
        for action in self.export_menu.actions()[1:]:
            action.setEnabled(are_on_earth)

    def export_routes(self, kind: Literal["GPX", "GeoJSON"]) -> None:
        from app.exchange.exporter.route_files import geojson, gpx

        if (plan := self._plan()) and (path := self.ask_where(_name_of(plan), kind)):
            encode = gpx if kind == "GPX" else geojson
            self.context.jobs.start(
                f"write {path}",
                lambda _: write_whole(path, encode(plan)),
                lambda _: self.context.said.emit(f"Saved {path}"),
                on_error=partial(self.report_failure, what="routes"),
            )

    def _plan_printout(self) -> Printout | None:
        from app.exchange.exporter.plan_sheets import plan_pages

        plan, access = self._plan(), RoadAccess.of(self.document)
        return Printout(_name_of(plan), partial(_write, plan, access), partial(plan_pages, plan)) if plan else None


def _name_of(plan: Plan) -> str:
    return f"Deliveries {plan.date}"


def _write(plan: Plan, access: RoadAccess, path: Path, paper: Paper, handle: Handle) -> tuple[str, ...]:
    from app.reports.plan import write_plan

    streets, lacking = None, []
    try:
        streets = access.extract(handle) if plan.roads else None
    except InputError as error:
        lacking.append(f"Its maps have no streets. {error}")
    return (*lacking, *write_plan(plan, path, paper, streets))
