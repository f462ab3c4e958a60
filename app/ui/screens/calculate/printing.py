"""Saving a plan as a PDF, opening one to print, and exporting its routes."""

import datetime as dt
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QLocale, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QMenu

from app.records.faults import InputError
from app.records.plan import Plan
from app.ui import dialogs, folders
from app.ui.jobs import Handle
from app.ui.screens.roads.access import RoadAccess
from app.ui.widgets.basics import button, row
from app.ui.widgets.inputs import ChoiceInput
from app.ui.widgets.panel import Panel
from app.ui.workspace import Workspace

_JOB = "write the plan"
_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


class PrintControls(Panel):
    """``plan`` gives the plan to print, or None if the user thinks better of it."""

    def __init__(self, workspace: Workspace, plan: Callable[[], Plan | None]) -> None:
        super().__init__(workspace)
        self._plan = plan
        self.paper = ChoiceInput({"A4": "A4", "Letter": "Letter"})
        self.paper.setAccessibleName("Paper size")
        usual = "Letter" if QLocale.system().territory() in _LETTER_COUNTRIES else "A4"
        self.paper.put(workspace.preferences.text("paper", usual))
        self.paper.finished.connect(self._remember_paper)
        self.save_button = button("Save PDF…", self.save, icon="mdi6.tray-arrow-down", tip="Ctrl+S")
        self.print_button = button("Print", self.open_to_print, icon="mdi6.printer-outline", tip="Ctrl+P")
        self.export_menu = QMenu(self)
        self.export_menu.addAction("Excel workbook…", self._export_workbook)
        self.export_menu.addAction("GPX, for navigation devices…", partial(self.export_routes, "GPX"))
        self.export_menu.addAction("GeoJSON, for mapping programs…", partial(self.export_routes, "GeoJSON"))
        self.export_button = button(
            "", self._offer_exports, icon="mdi6.export-variant", tip="Export to Excel, GPX or GeoJSON"
        )
        self.setLayout(row(self.paper, self.save_button, self.print_button, self.export_button))
        self.shortcut("Ctrl+S", self.save)
        self.shortcut("Ctrl+P", self.open_to_print)

    def save(self) -> None:
        if (plan := self._plan()) and (path := self._ask_where(plan, "PDF")):
            self._write(plan, path, then_open=False)

    def offer_routes(self, are_on_earth: bool) -> None:
        for action in self.export_menu.actions()[1:]:
            action.setEnabled(are_on_earth)

    def export_routes(self, kind: Literal["GPX", "GeoJSON"]) -> None:
        from app.exchange.route_files import geojson, gpx, write_routes

        if (plan := self._plan()) and (path := self._ask_where(plan, kind)):
            encode = gpx if kind == "GPX" else geojson
            self.workspace.jobs.start(
                f"write {path}",
                lambda _: write_routes(path, encode(plan)),
                lambda _: self.workspace.said.emit(f"Saved {path}"),
                on_error=partial(self._failed, what="routes"),
            )

    def open_to_print(self) -> None:
        if plan := self._plan():
            # A new name each time, as a viewer may still hold the last file open.
            name = f"Deliveries {plan.date} ({dt.datetime.now():%H.%M.%S}).pdf"
            self._write(plan, folders.printouts() / name, then_open=True)

    def _export_workbook(self) -> None:
        from app.exchange.plan_pages import plan_pages

        if plan := self._plan():
            self.workspace.transfer.ask_excel(f"Deliveries {plan.date}", partial(plan_pages, plan))

    def _offer_exports(self) -> None:
        self.export_menu.popup(self.export_button.mapToGlobal(self.export_button.rect().bottomLeft()))

    def _ask_where(self, plan: Plan, kind: str) -> Path | None:
        beside = self.document.path.parent if self.document.path else Path.home()
        folder, suffix = Path(self.workspace.preferences.text("pdf_folder", str(beside))), kind.lower()
        suggestion = folder / f"Deliveries {plan.date}.{suffix}"
        if path := dialogs.file_to_save(self, "Save the plan", suggestion, f"{kind} (*.{suffix})"):
            self.workspace.preferences.setValue("pdf_folder", str(path.parent))
        return path

    def _remember_paper(self) -> None:
        self.workspace.preferences.setValue("paper", self.paper.typed())

    def _write(self, plan: Plan, path: Path, *, then_open: bool) -> None:
        paper: Literal["A4", "Letter"] = "Letter" if self.paper.typed() == "Letter" else "A4"

        access = RoadAccess.of(self.document)

        def work(handle: Handle) -> tuple[str, ...]:
            from app.reports.plan import write_plan

            streets, lacking = None, []
            try:
                streets = access.extract(handle) if plan.roads else None
            except InputError as error:
                lacking.append(f"Its maps have no streets. {error}")
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                return (*lacking, *write_plan(plan, path, paper, streets))
            except OSError as error:
                raise InputError(f'"{path}" cannot be written: {error.strerror or error}.') from error

        self.setEnabled(False)
        self.workspace.said.emit("Writing the PDF…")
        self.workspace.jobs.start(_JOB, work, partial(self._written, path, then_open), on_error=self._failed)

    def _written(self, path: Path, then_open: bool, warnings: tuple[str, ...]) -> None:
        self.setEnabled(True)
        self.workspace.said.emit("Print it from the window that opens." if then_open else f"Saved {path}")
        if then_open and not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
            warnings = (*warnings, f"No program for PDFs could be started. The file is {path}")
        if warnings:
            dialogs.tell(self, "The PDF is written. Please note:", "\n".join(warnings))

    def _failed(self, error: Exception, what: str = "PDF") -> None:
        self.setEnabled(True)
        self.workspace.said.emit("")
        if not isinstance(error, InputError):
            raise error
        dialogs.tell(self, f"The {what} could not be saved.", str(error))
