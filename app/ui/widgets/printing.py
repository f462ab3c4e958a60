"""The buttons with which every result is saved as a PDF, printed and exported."""

import datetime as dt
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from app.records.faults import InputError
from app.reports.paper import Paper
from app.ui.common import dialogs
from app.ui.core import folders
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle, as_refusal
from app.ui.widgets.basics import button, row
from app.ui.widgets.panel import Panel

if TYPE_CHECKING:
    from app.exchange.exporter.writer import Worksheet


class Printout(NamedTuple):
    """A result that is ready to write. ``name`` is the suggested file name, without a suffix."""

    name: str
    write: Callable[[Path, Paper, Handle], tuple[str, ...]]  # in the background; gives warnings
    sheets: Callable[[], list["Worksheet"]]  # the same result for Excel, also in the background
    on_written: Callable[[], None] | None = None  # once the PDF is


class PrintControls(Panel):
    """``printout`` gives what to write, or None if there is nothing or the user thinks better of it."""

    def __init__(self, context: AppContext, printout: Callable[[], Printout | None]) -> None:
        super().__init__(context)
        self._printout = printout
        self.save_button = button("Save PDF…", self.save, icon="mdi6.tray-arrow-down", tip="Ctrl+S")
        tip = "Ctrl+P. The paper size is in the File menu"
        self.print_button = button("Print", self.open_to_print, icon="mdi6.printer-outline", tip=tip)
        self.export_button = button("Export…", self.export, icon="mdi6.table-arrow-right", tip="To an Excel workbook")
        self.setLayout(row(self.save_button, self.print_button, self.export_button))
        self.shortcut("Ctrl+S", self.save)
        self.shortcut("Ctrl+P", self.open_to_print)

    def save(self) -> None:
        if (printout := self._printout()) and (path := self.ask_where(printout.name, "PDF")):
            self._write(printout, path, then_open=False)

    def open_to_print(self) -> None:
        if printout := self._printout():
            self.print_out(printout)

    def print_out(self, printout: Printout) -> None:
        """Write it under a new name each time, as a viewer may still hold the last file open, and open that."""
        name = f"{printout.name} ({dt.datetime.now():%H.%M.%S}).pdf"
        self._write(printout, folders.printouts() / name, then_open=True)

    def export(self) -> None:
        if printout := self._printout():
            self.context.import_export.ask_excel(printout.name, printout.sheets)

    def ask_where(self, name: str, kind: str) -> Path | None:
        """Ask for a path. ``name`` is suggested, and ``kind`` is a format that is also its suffix, such as "PDF"."""
        beside = self.document.path.parent if self.document.path else Path.home()
        folder, suffix = Path(self.context.preferences.text("pdf_folder", str(beside))), kind.lower()
        if path := dialogs.file_to_save(self, f"Save as {kind}", folder / f"{name}.{suffix}", f"{kind} (*.{suffix})"):
            self.context.preferences.setValue("pdf_folder", str(path.parent))
        return path

    def report_failure(self, error: Exception, what: str = "PDF") -> None:
        """Show an InputError as the reason why ``what`` is not saved. Any other error is raised again."""
        self.context.said.emit("")
        dialogs.tell(self, f"The {what} could not be saved.", str(as_refusal(error)))

    def _write(self, printout: Printout, path: Path, *, then_open: bool) -> None:
        paper = self.context.preferences.paper

        def work(handle: Handle) -> tuple[str, ...]:
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                return printout.write(path, paper, handle)
            except OSError as error:
                raise InputError(f'"{path}" cannot be written: {error.strerror or error}.') from error

        def failed(error: Exception) -> None:
            self._show_busy(False)
            self.report_failure(error)

        self._show_busy(True)
        self.context.said.emit("Writing the PDF…")
        written = partial(self._written, printout, path, then_open)
        self.context.jobs.start(f"write {path}", work, written, on_error=failed)

    def _show_busy(self, is_busy: bool) -> None:
        for each in (self.save_button, self.print_button):
            if is_busy and each.hasFocus():  # Qt would pass it on to the sidebar
                self.setFocus()
            each.setEnabled(not is_busy)

    def _written(self, printout: Printout, path: Path, then_open: bool, warnings: tuple[str, ...]) -> None:
        self._show_busy(False)
        self.context.said.emit("Print it from the window that opens." if then_open else f"Saved {path}")
        if printout.on_written:
            printout.on_written()
        if then_open and not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
            warnings = (*warnings, f"No program for PDFs could be started. The file is {path}")
        if warnings:
            dialogs.tell(self, "The PDF is written. Please note:", "\n".join(warnings))
