"""Carries out what the user asks of the import's faults and questions, so that the dialog is never a dead end."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from app.exchange.cells.grid import label_of
from app.exchange.detection.hints import Hint
from app.exchange.detection.table_detection import Sheet
from app.exchange.exporter.writer import check_workbook_name, write
from app.exchange.importer.repairs import Repairs, Spot, hint_behind, translated_in
from app.exchange.importer.suggestions import Layouts
from app.records import catalog, display
from app.records.columns import Kind
from app.records.faults import Fault, InputError
from app.ui.common import dialogs, prompts, value_text
from app.ui.core.context import AppContext
from app.ui.importing.outcome import Outcome, is_question

_MOST_OFFERED = 5000


class Repairing(QObject):
    """Holds the ``repairs``. What a status or a name means goes into its sheet's layout, and so is remembered."""

    changed = Signal()
    relaid = Signal(object, object)  # a Sheet, and its new Layout
    pointed = Signal(object, object, bool)  # the chosen message's Sheet, its Spot or None, and if the user chose it

    def __init__(self, parent: QWidget, context: AppContext, outcome: Outcome, layouts: Callable[[], Layouts]) -> None:
        """``layouts`` gives each sheet's, as they are now."""
        super().__init__(parent)
        self._parent, self._context, self._outcome, self._layouts = parent, context, outcome, layouts
        self.repairs = Repairs()
        self.sources: set[Path] = set()  # which are never written over
        self._fault: Fault | None = None
        self._spot: Spot | None = None
        self._hint: tuple[Sheet, Hint] | None = None
        outcome.table.picked.connect(self._picked)
        outcome.bar.corrected.connect(self._correct)
        outcome.bar.left_out.connect(lambda: self._leave_out([self._fault] if self._fault else []))
        outcome.bar.agreed.connect(self._agree)
        outcome.leave_all_button.clicked.connect(lambda: self._leave_out(self._of_rows()))
        outcome.undo_button.clicked.connect(self._take_back)
        outcome.save_button.clicked.connect(self._save_left_out)

    def notes(self) -> list[str]:
        """All that is read otherwise than the files have it, in sentences."""
        notes = [
            f'{sheet.name}: "{label}" is read as "{text}", as you have said.'
            for sheet, layout in self._layouts().items()
            for label, text in (translated_in(sheet, layout) if layout else ())
        ]
        if cells := self.repairs.cells:
            notes.append(f"You have corrected {display.count(cells, 'cell')}. The files stay as they are.")
        if rows := self.repairs.left_out:
            notes.append(f"You have left out {display.count(len(rows), 'row')}. They are listed under “Left out”.")
        return notes

    def refresh(self) -> None:
        """Follow a new outcome. Its first fault or question is chosen, so that what can be done is in sight."""
        rows = {(fault.table, fault.row) for fault in self._of_rows()}
        self._outcome.show_repairs(self.repairs.left_out, len(rows), has_any=bool(self.notes()))
        self._outcome.pick_first()
        self._picked(is_asked=False)
        QTimer.singleShot(0, self._outcome, self._outcome.show_chosen)  # once the bar has taken its room

    def _of_rows(self) -> list[Fault]:
        bodies = {sheet.name: layout.body for sheet, layout in self._layouts().items() if layout}
        faults = (fault for fault in self._outcome.faults if fault.table in bodies and not is_question(fault))
        return [fault for fault in faults if (fault.row or 0) > bodies[fault.table or ""]]

    def _picked(self, *, is_asked: bool = True) -> None:
        said, layouts, bar = self._outcome.chosen, self._layouts(), self._outcome.bar
        self._fault = said if isinstance(said, Fault) else None
        self._spot = self.repairs.spot(self._fault, layouts) if self._fault else None
        self._hint = hint_behind(said, layouts) if said and not self._spot else None
        bar.hide()
        if self._spot and (layout := layouts[self._spot.sheet]):
            bar.show_spot(self._spot, layout, len(self.repairs.alike(self._spot, layout)), self._options(self._spot))
        elif self._hint and (layout := layouts[self._hint[0]]):
            bar.show_hint(self._hint[1], layout)
        if sheet := next((each for each in layouts if self._fault and each.name == self._fault.table), None):
            self.pointed.emit(sheet, self._spot, is_asked)

    def _options(self, spot: Spot) -> list[str]:
        if not spot.column:
            return []
        rows = (row for table in spot.column.refers_to for row in self._context.document.data[catalog.BY_NAME[table]])
        names = sorted(row.key_name for row in rows)[:_MOST_OFFERED]
        return [*map(value_text.choice, spot.column.choices if spot.column.kind is Kind.CHOICE else ()), *names]

    def _correct(self, text: str, everywhere: bool) -> None:
        if not (spot := self._spot) or not (layout := self._layouts()[spot.sheet]) or text.strip() == spot.text:
            return
        column, rows = spot.column, self.repairs.alike(spot, layout)
        if column and column.kind is Kind.CHOICE:
            text = next((each for each in column.choices if value_text.choice(each) == text), text)
        is_word = column and column.kind in (Kind.CHOICE, Kind.NAME) and spot.text and text in self._known(spot)
        if column and is_word and (everywhere or len(rows) == 1):
            meant = layout.translations | {(column.attribute, label_of(spot.text)): text}
            self.relaid.emit(spot.sheet, replace(layout, translations=meant))
        else:
            self.repairs.correct(spot, rows if everywhere else [spot.row], text)
            self.changed.emit()

    def _known(self, spot: Spot) -> list[str]:
        return [*spot.column.choices, *self._options(spot)] if spot.column else []

    def _leave_out(self, faults: list[Fault]) -> None:
        self.repairs.leave_out(faults)
        self.changed.emit()

    def _agree(self) -> None:
        if self._hint and (layout := self._layouts()[self._hint[0]]):
            sheet, (_, position, meaning) = self._hint
            others = {at: each for at, each in layout.meanings.items() if each.column is not meaning.column}
            settled = layout.meanings.keys() - others | {position}
            notes = {at: note for at, note in layout.notes.items() if at not in settled}
            self.relaid.emit(sheet, replace(layout, meanings=others | {position: meaning}, notes=notes))

    def _take_back(self) -> None:
        self.repairs = Repairs()
        for sheet, layout in self._layouts().items():
            if layout and layout.translations:
                self.relaid.emit(sheet, replace(layout, translations={}))
        self.changed.emit()

    def _save_left_out(self) -> None:
        suggestion = prompts.last_folder(self._context.preferences) / "Left out.xlsx"
        path = dialogs.file_to_save(self._parent, "Save what is left out", suggestion, "Excel workbooks (*.xlsx)")
        if path is None:
            return
        try:
            check_workbook_name(path)
            if path.resolve() in self.sources:
                raise InputError(Fault("This file is being imported. Choose another name.", path.name))
            write(list(self.repairs.left_out_sheets(self._layouts())), path)
        except InputError as error:
            dialogs.tell(self._parent, "Nothing was saved.", str(error))
        else:
            self._outcome.saved.setText(f"Saved in {path.name}.")
