"""The master and detail editor of any table: a grid at the left, and the chosen row's form at the right."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QStackedWidget, QWidget

from app.records import display
from app.records.columns import Kind
from app.records.integrity import objections
from app.records.record import Record, column_of, columns_of, fold
from app.storage.edits import side_effects
from app.ui.common import dialogs
from app.ui.common.drafts import Draft, texts_of
from app.ui.common.sections import hidden_sections
from app.ui.core.context import AppContext
from app.ui.widgets.basics import STRETCH, Banner, EmptyState, button, column, framed, label, row, scrolled
from app.ui.widgets.inputs import SearchInput
from app.ui.widgets.panel import Panel
from app.ui.widgets.record_form import RecordForm, name_of
from app.ui.widgets.record_grid import RecordGrid

_FORM_WIDTH = 384


class TableEditor(Panel):
    """Add, edit, duplicate and delete the rows of any declared table.

    ``advice`` is shown while there are none. ``always`` names columns that the grid shows even when they are blank.
    To edit a part of a table, override ``rows`` and set ``editor.presets``.
    """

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
        self._adding = False  # whether Enter starts another row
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
        self.editor = RecordForm(context, kind, self)
        self.pending = Banner("warning", button("Show", self._show_draft), button("Discard", self.editor.discard))
        self._heading, self._footer = label(role="heading"), label(role="footer")
        self._heading.setMinimumWidth(1)
        self._lay_out()

        self.search.textChanged.connect(self.grid.search)
        self.grid.picked.connect(self._picked)
        self.grid.rearranged.connect(self._follow_form)
        self.grid.activated.connect(self.editor.take_focus)
        self.editor.created.connect(self._created)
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
        return self.data[self.kind]

    def refresh(self) -> None:
        rows = self.rows()
        shown = (rows, hidden_sections(self.data, self.kind), self.data.settings.currency)
        if not self._shown or shown[0] is not self._shown[0] or shown[1:] != self._shown[1:]:
            self._shown = shown
            self.grid.show_records(*shown)
        self._pages.setCurrentWidget(self.grid if rows else self._empty)
        if self.editor.is_saving:
            return
        is_new = self._adding and (self.editor.row_id is None or bool(rows))
        if not is_new and all(record.id != self.editor.row_id for record in rows):
            self._turn_to(self.grid.records[0].id if self.grid.records else None)
        self._show_state()

    def take_focus(self) -> None:
        if self.rows():
            self.grid.setFocus()
        else:
            self.editor.take_focus()

    def add(self) -> None:
        self.search.clear()
        self._turn_to(None)
        self.editor.take_focus()

    def paste(self) -> None:
        """Import rows that were copied in a spreadsheet."""
        self.context.import_export.take_text(QGuiApplication.clipboard().text(), self.kind, self.grid.columns_to_paste)

    def duplicate(self) -> None:
        """Copy the row in the form. A copy that would repeat a key is left as a new row to be completed."""
        self.editor.flush()
        if (original := self.editor.record) is None:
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

    def _lay_out(self) -> None:
        tools = row(self.add_button, self.duplicate_button, self.delete_button, self.delete_all_button, self.search)
        self.editor.setContentsMargins(14, 0, 14, 8)
        self._scroller = scrolled(self.editor)
        self._heading.setContentsMargins(14, 12, 14, 8)
        card = framed(column(self._heading, self._scroller, self._footer, spacing=0), "card")
        card.setFixedWidth(_FORM_WIDTH)
        left = column(tools, self._pages, self.pending, row(self._count, STRETCH))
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
        what = name_of(records[0]) if len(records) == 1 else display.count(len(records), self.kind.noun)
        effects = side_effects(self.data, records)
        text = "\n".join([*effects, "You can undo this."])
        if (effects or always_ask) and not dialogs.confirm(self, f"Delete {what}?", text, "Delete"):
            return
        place = min(self.grid.selected_rows(), default=0)
        self._adding = False
        self.document.change(f"delete {what}", delete=records)
        if left := self.grid.records:
            self._turn_to(left[min(place, len(left) - 1)].id)
        self.context.said.emit(f"Deleted {what}. Undo with Ctrl+Z.")

    def _turn_to(self, row_id: int | None) -> None:
        self.editor.show_row(row_id)
        self._adding = row_id is None
        if self._adding:
            self._scroller.verticalScrollBar().setValue(0)
        self._follow_form()

    def _picked(self) -> None:
        chosen = self.grid.selected_rows()
        if len(chosen) == 1:
            self.editor.show_row(self.grid.records[chosen[0]].id)
            self._adding = False
            if self.grid.selected_rows() != chosen:  # saving the row that was left has refilled the grid
                self._follow_form()
        self._show_state()

    def _created(self) -> None:
        self._follow_form()
        self.context.said.emit(f"Added {name_of(self.editor.record)}." if self.editor.record else "")

    def _entered(self) -> None:
        self.editor.flush()
        if self.editor.row_id in self.editor.drafts:
            self.editor.take_focus()
        elif self._adding:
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
        self._count.setText(("" if found == total else f"{display.exact(found)} of ") + display.count(total, noun))
        self._heading.setText(f"New {noun}" if record is None else name_of(record) if record.key else noun.capitalize())
        if self.editor.row_id in drafts:
            self._footer.setText("What is marked in red is not saved yet.")
        else:
            self._footer.setText("Saved as you go." + (f" Enter starts the next {noun}." if self._adding else ""))
        elsewhere = any(row_id != self.editor.row_id for row_id in drafts)
        self.pending.say(f"Not saved yet. {self.editor.unsaved()[0]}" if elsewhere else "")
        self.grid.flagged = set(drafts)
        self.grid.viewport().update()
        self.duplicate_button.setEnabled(record is not None)
        self.delete_button.setEnabled(self.grid.selectionModel().hasSelection())
        self.delete_all_button.setEnabled(total > 0)
