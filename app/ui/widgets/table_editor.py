"""The master and detail editor of any table: a grid at the left, and the chosen row's form at the right."""

import datetime as dt
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QStackedWidget, QWidget

from app.records import display
from app.records.columns import Column, Kind
from app.records.days.archive import ARCHIVABLE, archiving, in_use, is_archived, is_needed_by_the_past
from app.records.record import Record, column_of, columns_of, fold
from app.records.relations.integrity import objections
from app.storage.edits import side_effects
from app.ui.common import dialogs
from app.ui.common.drafts import Changes, Draft, fields_of, name_of, texts_of, with_field
from app.ui.common.sections import hidden_sections
from app.ui.core.context import AppContext
from app.ui.widgets.basics import STRETCH, Banner, EmptyState, button, column, framed, label, row, scrolled
from app.ui.widgets.bulk_dialog import BulkDialog
from app.ui.widgets.inputs import SearchInput
from app.ui.widgets.panel import Panel
from app.ui.widgets.record_form import RecordForm
from app.ui.widgets.record_grid import RecordGrid

_FORM_WIDTH = 384
_UNDO = "You can undo this."


class TableEditor(Panel):
    """Add, edit, duplicate, archive and delete the rows of any declared table.

    ``advice`` is shown while there are none. ``always`` names columns that the grid shows even when they are blank.
    To edit a part of a table, override ``rows`` and set ``editor.presets``.
    """

    # These, and the key, cannot be set for many rows at once.
    one_at_a_time: Collection[str] = ("code", "address", "latitude", "longitude", "x_km", "y_km")

    def __init__(
        self,
        context: AppContext,
        kind: type[Record],
        icon: str,
        advice: str,
        always: Collection[str] = (),
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(context, parent)
        self.setObjectName(kind.table)
        self.kind = kind
        self.is_adding = False  # whether Enter starts another row
        self._shown: tuple[Sequence[Record], frozenset[str], str | None] | None = None

        self.search = SearchInput(f"Search {kind.noun}s")
        self.add_button = button(f"Add {kind.noun}", self.add, icon="mdi6.plus", role="primary", tip="Ctrl+N")
        self.duplicate_button = button("Duplicate", self.duplicate, tip="Ctrl+D")
        self.delete_button = button("Delete", self.delete_selected, tip="Del")
        self.delete_all_button = button("Delete all", self.delete_all)
        self.grid = RecordGrid(kind, always, self)
        self.import_button = button(
            "Import a spreadsheet…", context.import_export.ask_import, icon="mdi6.table-arrow-left"
        )
        self._empty = EmptyState(icon, self.import_button)
        self._empty.say(f"No {kind.noun}s yet", f"{advice}\nOr copy rows in a spreadsheet, and press Ctrl+V.")
        self._pages = QStackedWidget(self)
        self._pages.addWidget(self.grid)
        self._pages.addWidget(self._empty)
        self._count = label(role="hint")
        self.bulk_button = button("Set a field…", self.ask_field, role="link", tip="For all the selected rows at once")
        self.archive_button = button("Archive", self.archive_selected, role="link")
        self.archived_button = button("Show archived", self._switch_archive, role="link")
        self._shows_archived = False
        self.editor = RecordForm(context, kind, self)
        self.pending = Banner("warning", button("Show", self._show_draft), button("Discard", self.editor.discard))
        self._heading, self._footer = label(role="heading"), label(role="footer")
        self._heading.setMinimumWidth(1)
        self._lay_out()

        self.search.textChanged.connect(self.grid.search)
        self.grid.picked.connect(self._picked)
        self.grid.rearranged.connect(self._follow_form)
        self.grid.activated.connect(self.editor.take_focus)
        self.editor.created.connect(self._follow_form)
        self.editor.settled.connect(self._show_state)
        self.editor.form.entered.connect(self._entered, Qt.ConnectionType.QueuedConnection)
        self.shortcut("Ctrl+N", self.add)
        self.shortcut("Ctrl+D", self.duplicate)
        self.shortcut("Ctrl+F", self.search.setFocus)
        delete = QShortcut(QKeySequence.StandardKey.Delete, self.grid)
        delete.setContext(Qt.ShortcutContext.WidgetShortcut)
        delete.activated.connect(self.delete_selected)

    def rows(self) -> Sequence[Record]:
        """The rows to edit."""
        if self._shows_archived and (archived := list(filter(is_archived, self.data[self.kind]))):
            return archived
        self._shows_archived = False
        return in_use(self.data, self.kind)

    def refresh(self) -> None:
        rows = self.rows()
        shown = (rows, hidden_sections(self.data, self.kind), self.data.settings.currency)
        if not self._shown or shown[0] is not self._shown[0] or shown[1:] != self._shown[1:]:
            self._shown = shown
            self.grid.show_records(*shown)
        self._pages.setCurrentWidget(self.grid if rows else self._empty)
        if self.editor.is_saving:
            return
        self.is_adding |= self.editor.keep_orphan()
        is_new = self.is_adding and (self.editor.row_id is None or bool(rows))
        if not is_new and all(record.id != self.editor.row_id for record in rows):
            self._turn_to(self.grid.records[0].id if self.grid.records else None)
        self._show_state()

    def take_focus(self) -> None:
        if self.rows():
            self.grid.setFocus()
        else:
            self.editor.take_focus()

    def show_row(self, row_id: int | None) -> None:
        """Choose a row in the grid and the form."""
        self.search.clear()
        self._turn_to(row_id)

    def add(self) -> None:
        if self._shows_archived:
            self._switch_archive()
        self.search.clear()
        self._turn_to(None)
        self.editor.take_focus()

    def paste(self) -> None:
        """Import rows that were copied in a spreadsheet."""
        self.context.import_export.take_text(QGuiApplication.clipboard().text(), self.kind, self.grid.columns_to_paste)

    def duplicate(self) -> None:
        """Copy the row in the form. A copy that would repeat a key is left as a new row to be completed."""
        self.editor.flush()
        if (original := self.editor.record) is None or self._shows_archived:
            return
        copy = self._copy_of(original)
        self.search.clear()
        if faults := objections(self.data, copy):
            self.editor.drafts[None] = Draft(texts_of(self.kind, copy), faults)
            self._turn_to(None)
        else:
            edit = self.document.change(f"duplicate {name_of(original)}", [copy])
            self._turn_to(edit.added[self.kind][0].id)
        self.editor.take_focus()

    def delete_selected(self) -> None:
        self._delete(self.grid.selected_records())

    def delete_all(self) -> None:
        self._delete(self.rows(), always_ask=True)

    def archive_selected(self) -> None:
        """Archive the selected rows, or among the archived ones restore them."""
        self.editor.flush()
        if not (records := self.grid.selected_records()):
            return
        what = self._what(records)
        if self._shows_archived:
            note = f"Restored {what}." + " Orders that were cancelled stay so." * (self.kind.table != "vehicles")
            self._remove(f"restore {what}", Changes([record.changed(archived=False) for record in records], (), note))
            return
        save, effects = archiving(self.data, records, dt.date.today())
        if not effects or dialogs.confirm(self, f"Archive {what}?", "\n".join([*effects, _UNDO]), "Archive"):
            self._remove(f"archive {what}", Changes(save, (), f"Archived {what}. Undo with Ctrl+Z."))

    def ask_field(self) -> None:
        """Set one field of all the selected rows."""
        self.editor.flush()
        records, hidden = self.grid.selected_records(), hidden_sections(self.data, self.kind)
        what = self._what(records)

        def save(declared: Column, text: str) -> None:
            pairs = zip(records, with_field(self.data, records, declared, text), strict=True)
            changes = self.editor.consequences([(old, new) for old, new in pairs if old != new])
            if changes.save:
                self.document.change(f"set “{declared.label}” for {what}", changes.save, changes.delete)
            self.grid.pick_ids({record.id for record in records})
            self._show_state()
            self.context.said.emit(f"Set “{declared.label}” for {what}. {changes.note}".strip())

        barred = {*self.kind.key, *self.one_at_a_time}
        if columns := [c for c in fields_of(self.kind) if c.group not in hidden and c.attribute not in barred]:
            BulkDialog(self, what, self.data, columns, save).open()

    def deletion(self, records: Sequence[Record]) -> Changes:
        """What deleting these rows comes to. The user is asked first if it has a note."""
        today = dt.date.today()
        kept = [record for record in records if is_needed_by_the_past(self.data, record, today)]
        ids = {record.id for record in kept}
        gone = [record for record in records if record.id not in ids]
        effects = side_effects(self.data, gone) if gone else []
        if not kept:
            return Changes((), gone, "\n".join(effects))
        save, more = archiving(self.data, kept, today)
        fate = "must stay in the archive" if self._shows_archived else "will be archived instead of deleted"
        why = f"Past days have orders that need {self._what(kept)}, which {fate}."
        return Changes(() if self._shows_archived else save, gone, "\n".join([why, *more, *effects]))

    def _lay_out(self) -> None:
        tools = row(self.add_button, self.duplicate_button, self.delete_button, self.delete_all_button, self.search)
        self.editor.setContentsMargins(14, 0, 14, 8)
        self._scroller = scrolled(self.editor)
        self._heading.setContentsMargins(14, 12, 14, 8)
        card = framed(column(self._heading, self._scroller, self._footer, spacing=0), "card")
        card.setFixedWidth(_FORM_WIDTH)
        links = (self.bulk_button, self.archive_button, self.archived_button)
        self._count.setMinimumHeight(self.bulk_button.sizeHint().height())  # so that the grid stays as they come and go
        left = column(tools, self._pages, self.pending, row(self._count, STRETCH, *links))
        left.setStretchFactor(self._pages, 1)
        self.setLayout(row(framed(left), card, spacing=14))

    def _copy_of(self, original: Record) -> Record:
        changes: dict[str, Any] = {c.attribute: None for c in columns_of(self.kind) if c.attribute == "code"}
        if len(self.kind.key) == 1 and column_of(self.kind, self.kind.key[0]).kind is Kind.TEXT:
            taken = {fold(name_of(record)) for record in self.data[self.kind]}
            names = (f"{name_of(original)} ({number})" for number in count(2))
            changes[self.kind.key[0]] = next(name for name in names if fold(name) not in taken)
        return replace(original, id=None, **changes)

    def _delete(self, records: Sequence[Record], *, always_ask: bool = False) -> None:
        if not records:
            return
        what, changes = self._what(records), self.deletion(records)
        if not (changes.save or changes.delete):
            dialogs.tell(self, "Nothing was deleted.", changes.note)
            return
        archived = list(filter(is_archived, changes.save))
        verb = "Archive" if archived and not changes.delete else "Delete"
        text = f"{changes.note}\n{_UNDO}".strip()
        if not (changes.note or always_ask) or dialogs.confirm(self, f"{verb} {what}?", text, verb):
            done = ((changes.delete, "Deleted"), (archived, "Archived"))
            note = "".join(f"{word} {self._what(rows)}. " for rows, word in done if rows)
            self._remove(f"{verb.lower()} {what}", changes._replace(note=f"{note}Undo with Ctrl+Z."))

    def _what(self, records: Sequence[Record]) -> str:
        return name_of(records[0]) if len(records) == 1 else display.count(len(records), self.kind.noun)

    def _switch_archive(self) -> None:
        self.editor.flush()
        self._shows_archived, self.is_adding = not self._shows_archived, False
        self.search.clear()
        self.refresh()

    def _remove(self, text: str, changes: Changes) -> None:
        """Make a change that takes the selected rows out of the grid."""
        place = min(self.grid.selected_rows(), default=0)
        self.is_adding = False
        self.document.change(text, changes.save, changes.delete)
        if left := self.grid.records:
            self._turn_to(left[min(place, len(left) - 1)].id)
        self.context.said.emit(changes.note)

    def _turn_to(self, row_id: int | None) -> None:
        self.editor.show_row(row_id)
        self.is_adding = row_id is None
        if self.is_adding:
            self._scroller.verticalScrollBar().setValue(0)
        self._follow_form()

    def _picked(self) -> None:
        chosen = self.grid.selected_rows()
        if len(chosen) == 1:
            self.editor.show_row(self.grid.records[chosen[0]].id)
            self.is_adding = False
            if self.grid.selected_rows() != chosen:  # saving the row that was left has refilled the grid
                self._follow_form()
        self._show_state()

    def _entered(self) -> None:
        self.editor.flush()
        if self.editor.row_id in self.editor.drafts:
            self.editor.take_focus()
        elif self.is_adding:
            self.add()
        else:
            self.grid.setFocus()

    def _show_draft(self) -> None:
        self.search.clear()
        self._turn_to(next(iter(self.editor.drafts), None))
        self.editor.take_focus()

    def _follow_form(self) -> None:
        self.grid.pick_id(self.editor.row_id)
        self._show_state()

    def _show_state(self) -> None:
        record, drafts, noun = self.editor.record, self.editor.drafts, self.kind.noun
        total, found = len(self._shown[0]) if self._shown else 0, len(self.grid.records)
        self._count.setVisible(total > 0)
        counted = display.count(total, f"archived {noun}" if self._shows_archived else noun)
        self._count.setText(("" if found == total else f"{display.exact(found)} of ") + counted)
        self._heading.setText(f"New {noun}" if record is None else name_of(record) if record.key else noun.capitalize())
        if self.editor.row_id in drafts:
            self._footer.setText("What is marked in red is not saved yet.")
        else:
            self._footer.setText("Saved as you go." + (f" Enter starts the next {noun}." if self.is_adding else ""))
        elsewhere = any(row_id != self.editor.row_id for row_id in drafts)
        self.pending.say(f"Not saved yet. {self.editor.unsaved()[0]}" if elsewhere else "")
        self.grid.flagged = set(drafts)
        self.grid.viewport().update()
        self._show_links()
        self.duplicate_button.setEnabled(record is not None and not self._shows_archived)
        self.delete_button.setEnabled(self.grid.selectionModel().hasSelection())
        self.delete_all_button.setEnabled(total > 0)

    def _show_links(self) -> None:
        chosen, can_archive = len(self.grid.selected_rows()), self.kind in ARCHIVABLE
        archived = sum(map(is_archived, self.data[self.kind])) if can_archive else 0
        switch = "Show those in use" if self._shows_archived else f"Show archived ({display.exact(archived)})"
        for link, text, is_shown in (
            (self.bulk_button, f"Set a field for {display.count(chosen, self.kind.noun)}…", chosen > 1),
            (self.archive_button, "Restore" if self._shows_archived else "Archive", can_archive and chosen > 0),
            (self.archived_button, switch, archived > 0),
        ):
            link.setText(text)
            link.setAccessibleName(text)
            link.setVisible(is_shown)
