"""The import dialog: detect each sheet's layout, validate in a dry run, then save as one undo command.

All three run in the background. Validation runs again after each correction, debounced by 200 ms.
"""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QDialog, QSplitter, QWidget

from app.exchange.cells.grid import letters
from app.exchange.cells.table import Findings, Progress
from app.exchange.detection.context import Context
from app.exchange.detection.heading_lists import Meaning
from app.exchange.detection.layout import Layout
from app.exchange.detection.table_detection import Sheet, every_sheet, pasted_sheet
from app.exchange.importer.reader import Reading, read_sheets
from app.exchange.importer.repairs import Spot
from app.exchange.importer.saved_mappings import SavedMappings
from app.exchange.importer.suggestions import Layouts, context_of, guessed_units, keep_alike, one_batch, suggest
from app.records import display
from app.records.columns import Column
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.faults import Fault, InputError
from app.records.record import Record
from app.sources import edit_for
from app.storage.edits import Edit
from app.ui.common import prompts
from app.ui.core.context import AppContext
from app.ui.core.guard import guarded
from app.ui.importing.outcome import Outcome
from app.ui.importing.repairing import Repairing
from app.ui.importing.runner import Cancelled, ImportRunner
from app.ui.importing.sheet_editor import SheetEditor, with_day
from app.ui.importing.sheet_list import SheetList
from app.ui.widgets.basics import STRETCH, button, column, framed, row

T = TypeVar("T")

_MAPPINGS = "import_mappings"
_PAUSE_MS = 200  # after a correction, before checking again


class ImportDialog(QDialog):
    """The list of sheets, the chosen sheet's editor, and the outcome. It is filled by ``add_files`` or ``add_text``."""

    def __init__(self, context: AppContext, parent: QWidget) -> None:
        super().__init__(parent)
        self._context, self._document = context, context.document
        self._day = (context.day or dt.date.today()).isoformat()
        self._saved_mappings = SavedMappings(context.preferences.text(_MAPPINGS))
        self._layouts: Layouts = {}
        self._corrections: set[Sheet] = set()  # the sheets whose guess the user has changed
        self._notes: list[str] = []  # from opening the files
        self._reading: Reading | None = None
        self._findings = Findings()  # of the last check
        self._batch: tuple[Sheet, Layout] | None = None  # the layout that is offered
        self._is_saving = False
        self.sheets = SheetList()
        self.editor = SheetEditor(self._surroundings, self._day)
        self.outcome = Outcome()
        self.repairing = Repairing(self, context, self.outcome, lambda: self._layouts)
        self.add_button = button("Add files…", self._ask_more, icon="mdi6.plus")
        self.import_button = button("Import", self._save, role="primary")
        self.cancel_button = button("Cancel", self.reject)
        self._runner = ImportRunner(context.jobs, self._failed)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._lay_out()
        self.sheets.currentRowChanged.connect(self._show_sheet)
        self.editor.changed.connect(self._corrected)
        self.outcome.answered.connect(self._check_soon)
        self.repairing.changed.connect(self._repaired)
        self.repairing.relaid.connect(self._relay)
        self.repairing.pointed.connect(self._point_at)
        self.outcome.batch_button.clicked.connect(self._keep_batch)
        self._pause.timeout.connect(self._check)

    @property
    def is_busy(self) -> bool:
        return self._pause.isActive() or self._runner.is_running

    def add_files(self, paths: Sequence[Path]) -> None:
        self.repairing.sources.update(path.resolve() for path in paths)
        self._add(partial(every_sheet, paths))

    def add_text(self, text: str, kind: type[Record] | None, columns: Sequence[Column] = ()) -> None:
        """Pasted cells. If they have no headings, they are taken to be in these columns.

        ``kind`` is the table that they were pasted into, if any.
        """
        self._add(lambda _: [pasted_sheet(text, kind)], columns)

    @guarded
    def reject(self) -> None:
        if self._is_saving:  # it is rolled back, unless it has just been saved
            self._runner.stop()
            return
        self._pause.stop()
        self._runner.abandon()
        super().reject()

    @guarded
    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(not self._is_saving)
        self.reject()

    def _lay_out(self) -> None:
        self.setWindowTitle("Import")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        top = row(column(self.sheets, self.add_button), self.editor, spacing=14)
        top.setStretchFactor(self.editor, 1)
        self._top = framed(top)
        self.editor.setEnabled(False)
        halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=12)
        halves.addWidget(self._top)
        halves.addWidget(self.outcome)
        halves.setSizes([345, 235])
        self.import_button.setDefault(True)
        foot = row(self.outcome.for_all, self._runner, STRETCH, self.cancel_button, self.import_button)
        layout = column(halves, foot, spacing=10, margin=14)
        layout.setStretchFactor(halves, 1)
        self.setLayout(layout)
        room = self.screen().availableSize()
        self.resize(min(1220, room.width() - 40), min(760, room.height() - 60))

    def _start(self, work: Callable[[Progress], T], done: Callable[[T], None]) -> None:
        self.import_button.setEnabled(False)
        self._runner.start(work, done)

    def _allow_changes(self, is_allowed: bool) -> None:
        for part in (self._top, self.outcome, self.outcome.for_all):
            part.setEnabled(is_allowed)

    def _failed(self, error: Exception) -> None:
        was_saving, self._is_saving = self._is_saving, False
        self._allow_changes(True)
        if isinstance(error, Cancelled):
            self.reject()
        elif not isinstance(error, InputError):
            raise error
        elif was_saving and self._document.catch_up(error):
            self._notes.append("The project was changed elsewhere meanwhile, so the import was checked again.")
            self._check()
        else:
            self.outcome.show_error(error)
            self.outcome.offer_unknown_names(self._findings.unknown)
            self._offer_batch(error)
            self.repairing.refresh()
            self.import_button.setEnabled(was_saving)  # there may be room on the disk by then

    def _ask_more(self) -> None:
        if paths := prompts.files_to_import(self, self._context.preferences):
            self.add_files(paths)

    def _add(self, find: Callable[[Findings], list[Sheet]], columns: Sequence[Column] = ()) -> None:
        project, settled = self._document.data, dict(self._layouts)

        def work(report: Progress) -> tuple[Layouts, list[str]]:
            findings = Findings(on_progress=report)
            # A file that is added again, as after it was corrected, takes its own place.
            sheets = find(findings)
            kept = {old: layout for old, layout in settled.items() if all(old.name != new.name for new in sheets)}
            if not sheets and not kept:
                raise InputError(findings.faults or Fault("There is no table here."))
            layouts = suggest(sheets, project, self._saved_mappings, self._day, kept)
            for sheet, layout in layouts.items():
                if layout and layout.header < 0:
                    meanings = dict(enumerate(map(Meaning, columns[: len(layout.headings)])))
                    layouts[sheet] = replace(layout, meanings=meanings)
            return kept | layouts, [*map(str, findings.faults), *findings.warnings]

        def done(found: tuple[Layouts, list[str]]) -> None:
            self.repairing.repairs.forget(sheet.name for sheet in found[0] if sheet not in settled)
            self._layouts, self._notes = found[0], [*self._notes, *found[1]]
            self._top.setEnabled(True)
            self.editor.setEnabled(True)
            self.sheets.clear()
            self.sheets.show_layouts(self._layouts)
            self.sheets.setCurrentRow(next((at for at, sheet in enumerate(self._layouts) if sheet not in settled), 0))
            self._check()

        self._pause.stop()
        self._top.setEnabled(False)
        self._start(work, done)

    @property
    def _sheet(self) -> Sheet:
        return list(self._layouts)[self.sheets.currentRow()]

    def _surroundings(self) -> Context:
        others = {sheet: layout for sheet, layout in self._layouts.items() if sheet is not self._sheet}
        return context_of(others, self._document.data, self._day)

    def _show_sheet(self) -> None:
        if self.sheets.currentRow() >= 0:
            self.editor.preview.corrections = self.repairing.repairs.of(self._sheet)
            self.editor.show_sheet(self._sheet, self._layouts[self._sheet])

    def _point_at(self, sheet: Sheet, spot: Spot | None, is_asked: bool) -> None:
        """Unless the user has picked the message, the sheet that they are working on stays."""
        if is_asked:
            self.sheets.setCurrentRow(list(self._layouts).index(sheet))
        if sheet is self._sheet:
            self.editor.preview.point_at(spot)

    def _relay(self, sheet: Sheet, layout: Layout) -> None:
        self.sheets.setCurrentRow(list(self._layouts).index(sheet))
        self._corrected(with_day(layout, self._day))

    def _repaired(self) -> None:
        self._show_sheet()
        self._check_soon()

    def _corrected(self, layout: Layout | None) -> None:
        self._corrections.add(self._sheet)
        self._layouts = keep_alike(self._layouts, self._sheet, layout)
        self.sheets.show_layouts(self._layouts)
        self._show_sheet()
        self._check_soon()

    def _offer_batch(self, error: InputError) -> None:
        """Rows that clash may only be those of several days or branches."""
        at_fault = {fault.table for fault in error.faults}
        for sheet, layout in self._layouts.items():
            if layout and sheet.name in at_fault and (rule := one_batch(sheet, layout)):
                self._batch = sheet, replace(layout, keep=rule)
                self.outcome.offer_batch(layout.headings[rule.position] or f"column {letters(rule.position)}")
                return

    def _keep_batch(self) -> None:
        if self._batch and not self.is_busy:
            self._relay(*self._batch)

    def _check_soon(self) -> None:
        self._runner.abandon()
        self.import_button.setEnabled(False)
        if (focused := self.focusWidget()) and self.outcome.tabs.isAncestorOf(focused):  # which may be hidden next
            self.outcome.table.setFocus()
        self.outcome.bar.hide()
        self._pause.start()

    def _check(self) -> None:
        sheets = [(sheet, layout) for sheet, layout in self._layouts.items() if layout]
        passed = [f"{sheet.name} is not imported." for sheet, layout in self._layouts.items() if not layout]
        passed += [f"{sheet.name}: {note}" for sheet, layout in sheets for note in guessed_units(layout)]
        project, answers = self._document.data, self.outcome.answers
        self._findings = findings = Findings(
            names_unused=False,
            adds_unknown=self.outcome.add_unknown.isChecked(),
            adds_lines=self.outcome.add_beside.isChecked(),
            corrections=self.repairing.repairs.by_sheet,
        )

        def work(report: Progress) -> Reading:
            findings.on_progress = report
            return read_sheets(sheets, project, answers, findings)

        def done(reading: Reading) -> None:
            self._reading = reading
            self.outcome.offer_unknown_names(findings.unknown)
            self.outcome.show_reading(reading, [*passed, *self._notes, *self.repairing.notes()], findings)
            self.repairing.refresh()
            self.import_button.setEnabled(reading.has_news)

        self._start(work, done)

    def _save(self) -> None:
        assert self._reading is not None
        reading, before, save = self._reading, self._document.data, self._document.saver()
        used = {sheet: layout for sheet, layout in self._layouts.items() if layout}
        what = next(iter(used)).name if len(used) == 1 else f"{len(used)} sheets"

        def work(report: Progress) -> tuple[Edit, Dataset]:
            edit = edit_for(reading)
            edit = save(edit, partial(report, "Saving"))
            return edit, edit.applied_to(before).with_only(before.days)

        def done(saved: tuple[Edit, Dataset]) -> None:
            self._is_saving = False
            for sheet in filter(self._layouts.__contains__, (*used, *self._corrections)):
                self._saved_mappings.remember(sheet, self._layouts[sheet])
            self._context.preferences.setValue(_MAPPINGS, self._saved_mappings.text)
            if days := {line.date for line in saved[0].added.get(Order, ()) if isinstance(line, Order)}:
                self._context.day = self._context.day if self._context.day in days else min(days)
            self._document.record(f"import {what}", *saved)
            rest = f", without {display.count(n, 'row')}" if (n := len(self.repairing.repairs.left_out)) else ""
            self._context.said.emit(f"Imported {what}{rest}. Undo with Ctrl+Z.")
            self.accept()

        self._is_saving = True
        self._allow_changes(False)
        self._start(work, done)
