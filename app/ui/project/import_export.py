"""The actions that import and export spreadsheets.

The reader and the dialog are loaded lazily, so the window opens fast.
"""

import datetime as dt
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMimeData, QObject
from PySide6.QtWidgets import QMenu, QWidget

from app.files import file_names
from app.records import catalog, display
from app.records.columns import Column
from app.records.days.day import order_dates
from app.records.days.upkeep import PLAN
from app.records.record import Record
from app.ui.common import dialogs, prompts
from app.ui.core import folders
from app.ui.core.context import AppContext

if TYPE_CHECKING:
    from app.exchange.exporter.writer import Worksheet
    from app.ui.importing.dialog import ImportDialog

_WORKBOOKS = "Excel workbooks (*.xlsx)"
_MOST_PLANS = 20  # in the menu


class ImportExport(QObject):
    """Each ``ask_`` method first shows a file dialog. Each ``take_`` method handles a drop or a paste."""

    def __init__(self, window: QWidget, context: AppContext, flush: Callable[[], None]) -> None:
        """``flush`` saves what is being typed."""
        super().__init__(window)
        self._window, self._context, self._flush = window, context, flush

    def ask_import(self) -> None:
        if paths := prompts.files_to_import(self._window, self._context.preferences):
            self._dialog().add_files(paths)

    @staticmethod
    def files_in(content: QMimeData) -> list[Path]:
        """The files on this computer that are being dropped or pasted."""
        return [Path(url.toLocalFile()) for url in content.urls() if url.isLocalFile()]

    def take_files(self, paths: Sequence[Path]) -> None:
        """Open a project that was dropped on the window, or import anything else."""
        if len(paths) == 1 and paths[0].suffix.lower() == folders.SUFFIX:
            self._context.opener.open(paths[0])
        else:
            self._dialog().add_files(paths)

    def take_text(self, text: str, kind: type[Record] | None = None, columns: Sequence[Column] = ()) -> None:
        """Import pasted cells, into the table ``kind`` if given. Without headings, they are taken to be ``columns``."""
        self._dialog().add_text(text, kind, columns)

    def ask_workbook(self) -> None:
        self._export(self._ask_target("Export all tables", self._project_name), self._tables())

    def ask_folder(self) -> None:
        folder = dialogs.folder_to_open(self._window, "Export all tables to a folder")
        names = [f"{name}.csv" for name in (*catalog.BY_NAME, "settings")]
        there = [name for name in names if folder and (folder / name).exists()]
        if not there or dialogs.confirm(self._window, "Replace these files?", ", ".join(there), "Replace"):
            self._export(folder, self._tables())

    def ask_templates(self) -> None:
        from app.exchange.exporter.writer import templates

        self._export(self._ask_target("Export empty tables", "Kunang templates"), templates)

    def offer_plans(self, menu: QMenu) -> None:
        """Fill a menu with the saved plans, the latest day first."""
        menu.clear()
        for day in reversed(self._context.document.result_names(PLAN)[-_MOST_PLANS:]):
            action = menu.addAction(f"{display.day(dt.date.fromisoformat(day))}…")
            action.triggered.connect(partial(self._ask_plan, day))
        if menu.isEmpty():
            menu.addAction("No day has been planned yet").setEnabled(False)

    def ask_excel(self, name: str, sheets: Callable[[], list["Worksheet"]]) -> None:
        """Ask where to save a workbook, suggesting this name, and write it in the background."""
        self._export(self._ask_target("Export to Excel", name), sheets)

    def _ask_plan(self, day: str, *_: object) -> None:
        from app.exchange.exporter.plan_sheets import plan_sheets
        from app.records.days.upkeep import kept_up
        from app.records.results.plan import Plan

        if plan := self._context.document.result(PLAN, day, Plan):
            self.ask_excel(f"Plan {day}", partial(plan_sheets, kept_up(plan, self._context.document.data)))

    @property
    def _project_name(self) -> str:
        path = self._context.document.location
        return path.stem if path else "Kunang"

    def _dialog(self) -> "ImportDialog":
        from app.ui.importing.dialog import ImportDialog

        self._flush()
        dialog = ImportDialog(self._context, self._window)
        dialog.setModal(True)
        dialog.show()
        return dialog

    def _tables(self) -> Callable[[], list["Worksheet"]]:
        from app.exchange.exporter.writer import table_sheets

        self._flush()
        data = self._context.document.data
        return lambda: table_sheets(data.with_orders(order_dates(data)))

    def _ask_target(self, title: str, name: str) -> Path | None:
        suggestion = prompts.last_folder(self._context.preferences) / f"{file_names([name])[0]}.xlsx"
        path = dialogs.file_to_save(self._window, title, suggestion, _WORKBOOKS)
        if path is None or path.suffix.lower() == ".xlsx":
            return path
        dialogs.tell(self._window, "Nothing was exported.", f'"{path.name}" must end in .xlsx.')
        return None

    def _export(self, target: Path | None, sheets: Callable[[], list["Worksheet"]]) -> None:
        from app.exchange.exporter.writer import write

        if target is None:
            return
        say = self._context.said.emit
        self._context.preferences.setValue(prompts.LAST_FOLDER, str(target.parent))
        say(f"Writing {target.name}…")
        self._context.jobs.start(
            f"export {target}", lambda _: write(sheets(), target), lambda _: say(f"Wrote {target}."), lasting=True
        )
