"""What is made of a plan: its PDF, the drivers' own papers, an Excel workbook, GPX and GeoJSON."""

from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal, cast

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QBoxLayout, QMenu

from app.files import write_whole
from app.records import display
from app.records.days.crew import Unit, double_bookings, trips_by_vehicle
from app.records.faults import InputError
from app.records.papers.drops import digest
from app.records.papers.issued import outdated_sentence
from app.records.results.plan import Plan
from app.reports.paper import Paper
from app.ui.common import dialogs
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle
from app.ui.screens.calculate.dispatch.desk import PapersDesk
from app.ui.screens.calculate.dispatch.dialog import DispatchDialog
from app.ui.screens.roads.access import RoadAccess
from app.ui.widgets.basics import Banner, button, set_tip
from app.ui.widgets.printing import PrintControls, Printout

if TYPE_CHECKING:
    from solvers.roads.extract import Extract

_MOST_NAMED = 2


class PlanPrinting(PrintControls):
    """``plan`` gives the plan to print, or None if the user thinks better of it.

    ``banner`` says whose papers are outdated, or that a driver has two vehicles at once.
    """

    def __init__(self, context: AppContext, plan: Callable[[], Plan | None]) -> None:
        super().__init__(context, self._plan_printout)
        self._plan, self.desk = plan, PapersDesk(context)
        self._shown: Plan | None = None
        self.dialog: DispatchDialog | None = None
        tip = "Drivers, their own papers and phone pages, and messages to stores"
        self.dispatch_button = button("Dispatch…", self.dispatch, icon="mdi6.truck-fast-outline", tip=tip)
        cast(QBoxLayout, self.layout()).insertWidget(0, self.dispatch_button)
        self.outdated_button = button("", self.print_outdated)
        self.banner = Banner("warning", self.outdated_button, button("Dispatch…", self.dispatch))
        self.export_menu = QMenu(self)
        self.export_menu.addAction("Excel workbook…", self._export_excel)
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

    def follow(self, plan: Plan | None, *, is_settled: bool = True) -> None:
        """The plan that is shown. Papers are not called outdated until it ``is_settled``: it has the day's changes."""
        self._shown = plan
        stale = self.desk.stale(plan) if plan and is_settled else []
        clashes = double_bookings(plan) if plan and not self.desk.is_closed(plan) else []
        self.banner.say(" ".join([*clashes[:1], *([outdated_sentence(stale, _MOST_NAMED)] if stale else [])]))
        self.outdated_button.setVisible(bool(stale))
        self.outdated_button.setText("Print only those" if any(each.unit for each in stale) else "Taken back")
        self.outdated_button.setAccessibleName(self.outdated_button.text())
        if self.dialog:
            self.dialog.refresh()

    def dispatch(self) -> None:
        """Open the dialog of drivers, papers and messages."""
        if self._shown and not self.dialog:
            self.dialog = DispatchDialog(self, self.context, lambda: self._shown, lambda: bool(self._plan()), self)
            self.dialog.finished.connect(self._dialog_closed)
            self.dialog.open()

    def print_papers(self, units: Collection[Unit]) -> None:
        """Print the sheets and loading lists of these vehicles."""
        if plan := self._checked_plan():
            self._print_sheets(plan, units, takes_back=trips_by_vehicle(plan).keys() <= set(units))

    def print_outdated(self) -> None:
        """Print those that no longer agree with the plan, and forget those of vehicles that no longer go out."""
        if self._shown and not any(each.unit for each in self.desk.stale(self._shown)):
            self.desk.note(self._shown, ())
        elif plan := self._checked_plan():
            self._print_sheets(plan, [each.unit for each in self.desk.stale(plan) if each.unit], takes_back=True)

    def save_papers(self) -> None:
        """Ask for a folder, and write each driver's PDF and phone page into it."""
        preferences, access = self.context.preferences, RoadAccess.of(self.document)
        last = Path(preferences.text("papers_folder", str(self.document.path.parent if self.document.path else "")))
        plan = self._checked_plan()
        if not (plan and (folder := dialogs.folder_to_open(self.dialog or self, "A folder for the papers", last))):
            return
        preferences.setValue("papers_folder", str(folder))
        work = partial(_write_papers, plan, access, folder, preferences.paper)
        done, failed = partial(self._saved_papers, plan, folder), partial(self.report_failure, what="papers")
        self.context.said.emit("Writing the papers…")
        self.context.jobs.start(f"write {folder}", work, done, on_error=failed)

    def _saved_papers(self, plan: Plan, folder: Path, warnings: tuple[str, ...]) -> None:
        again = display.some_of([each.who for each in self.desk.stale(plan) if each.unit], 3 * _MOST_NAMED)
        advice = f"Send new ones only to {again}." if again else "Send each driver their own two files."
        self.context.said.emit(f"Saved in {folder}. {advice}")
        self.desk.note(plan, trips_by_vehicle(plan))
        QDesktopServices.openUrl(QUrl.fromLocalFile(folder))
        if warnings:
            dialogs.tell(self.dialog or self, "The papers are written. Please note:", "\n".join(warnings))

    def _dialog_closed(self) -> None:
        self.dialog = None

    def _checked_plan(self) -> Plan | None:
        return plan if (plan := self._plan()) and self.desk.looks_right(self.dialog or self, plan) else None

    def _export_excel(self) -> None:
        from app.exchange.exporter.plan_sheets import plan_sheets

        if plan := self._plan():
            self.context.import_export.ask_excel(_name_of(plan), partial(plan_sheets, plan))

    def _plan_printout(self) -> Printout | None:
        if not (plan := self._checked_plan()):
            return None
        write = partial(_write, plan, None, RoadAccess.of(self.document))
        return Printout(_name_of(plan), write, list, partial(self.desk.note, plan, trips_by_vehicle(plan)))

    def _print_sheets(self, plan: Plan, units: Collection[Unit], *, takes_back: bool) -> None:
        if units := trips_by_vehicle(plan).keys() & units:
            write = partial(_write, plan, units, RoadAccess.of(self.document))
            noted = partial(self.desk.note, plan, units, takes_back=takes_back)
            self.print_out(Printout(f"Papers {plan.date} {digest(sorted(units), length=4)}", write, list, noted))


def _name_of(plan: Plan) -> str:
    return f"Deliveries {plan.date}"


def _streets(plan: Plan, access: RoadAccess, handle: Handle) -> "tuple[Extract | None, tuple[str, ...]]":
    try:
        return access.extract(handle) if plan.roads else None, ()
    except InputError as error:
        return None, (f"Its maps have no streets. {error}",)


def _write(
    plan: Plan, units: Collection[Unit] | None, access: RoadAccess, path: Path, paper: Paper, handle: Handle
) -> tuple[str, ...]:
    """The sheets of these vehicles, or with None the whole plan."""
    from app.reports.driver_papers import write_sheets
    from app.reports.plan import write_plan

    streets, lacking = _streets(plan, access, handle)
    if units is None:
        return lacking + write_plan(plan, path, paper, streets)
    return lacking + write_sheets(plan, units, path, paper, streets)


def _write_papers(plan: Plan, access: RoadAccess, folder: Path, paper: Paper, handle: Handle) -> tuple[str, ...]:
    from app.reports.driver_papers import write_papers

    streets, lacking = _streets(plan, access, handle)
    return lacking + write_papers(plan, folder, paper, streets).warnings
