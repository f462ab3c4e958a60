"""Saving a plan as a PDF, or opening one to print."""

import datetime as dt
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QLocale, QUrl
from PySide6.QtGui import QDesktopServices

from app.records.faults import InputError
from app.records.plan import Plan
from app.ui import dialogs, folders
from app.ui.jobs import Handle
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
        self.setLayout(row(self.paper, self.save_button, self.print_button))
        self.shortcut("Ctrl+S", self.save)
        self.shortcut("Ctrl+P", self.open_to_print)

    def save(self) -> None:
        if plan := self._plan():
            beside = self.document.path.parent if self.document.path else Path.home()
            folder = Path(self.workspace.preferences.text("pdf_folder", str(beside)))
            if path := dialogs.file_to_save(
                self, "Save the plan", folder / f"Deliveries {plan.date}.pdf", "PDF (*.pdf)"
            ):
                self.workspace.preferences.setValue("pdf_folder", str(path.parent))
                self._write(plan, path, then_open=False)

    def open_to_print(self) -> None:
        if plan := self._plan():
            # A new name each time, as a viewer may still hold the last file open.
            name = f"Deliveries {plan.date} ({dt.datetime.now():%H.%M.%S}).pdf"
            self._write(plan, folders.printouts() / name, then_open=True)

    def _remember_paper(self) -> None:
        self.workspace.preferences.setValue("paper", self.paper.typed())

    def _write(self, plan: Plan, path: Path, *, then_open: bool) -> None:
        paper: Literal["A4", "Letter"] = "Letter" if self.paper.typed() == "Letter" else "A4"

        def work(_: Handle) -> tuple[str, ...]:
            from app.reports.plan import write_plan

            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                return write_plan(plan, path, paper)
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

    def _failed(self, error: Exception) -> None:
        self.setEnabled(True)
        self.workspace.said.emit("")
        if not isinstance(error, InputError):
            raise error
        dialogs.tell(self, "The PDF could not be saved.", str(error))
