"""Two-way data binding of a form to a row, with autosave: each field is saved as the user leaves it."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from app.records.faults import InputError
from app.records.record import Record
from app.records.settings import Settings
from app.ui.common import value_text
from app.ui.common.drafts import Changes, Draft, Refused, name_of, settle, texts_of
from app.ui.common.sections import hidden_sections
from app.ui.core.context import AppContext
from app.ui.widgets.basics import Banner, button, column
from app.ui.widgets.form import Form
from app.ui.widgets.panel import Panel

Pairs = Sequence[tuple[Record | None, Record]]  # rows before and after; a new one was None

_GONE = "Another desk deleted or moved this while you typed. It is kept here, and is saved as a new one."
_CLASH = "Not saved, as another desk changed this while you typed. Try again saves yours in its place."


class RecordForm(Panel):
    """Edits one row at a time, or the settings. What cannot be saved stays in ``drafts``, row by row.

    ``consequences`` gives all that is to be saved for some changed rows, with a new row first. It may raise Refused, or
    give nothing if the user has thought better of it.
    """

    created = Signal()  # the new row has been saved, and ``row_id`` is its id
    settled = Signal()  # the drafts may have changed

    def __init__(
        self, context: AppContext, kind: type[Record], parent: QWidget | None = None, groups: Collection[str] = ()
    ) -> None:
        """With ``groups`` it shows just those sections, even such as are usually hidden."""
        super().__init__(context, parent)
        self.kind = kind
        self.row_id: int | None = None  # None for a new row
        self.drafts: dict[int | None, Draft] = {}
        self.presets: Mapping[str, str] = {}  # the texts that a new row starts with
        self.consequences: Callable[[Pairs], Changes] = lambda pairs: Changes([new for _, new in pairs])
        self.form = Form(kind, self, groups)
        self.refusal = Banner("danger", button("Try again", self._insist), button("Discard", self.discard))
        self.setLayout(column(self.refusal, self.form))
        self.form.finished.connect(self.flush)
        self._has_all_groups = not groups
        self._shown: dict[str, str] | None = None  # the texts last put in the form
        self._stored: dict[str, str] = {}  # the row's own texts at that time
        self._clashes: dict[int | None, dict[str, str]] = {}  # by row and field, why it waits for “Try again”
        self._refused = ""  # why the last flush saved nothing
        self.is_saving = False

    @property
    def record(self) -> Record | None:
        if self.kind is Settings:
            return self.data.settings
        return None if self.row_id is None else next((r for r in self.data[self.kind] if r.id == self.row_id), None)

    def show_row(self, row_id: int | None) -> None:
        """Turn to another row, or with None to a new one."""
        self.flush()
        if row_id != self.row_id:
            self.form.turn()
        self.row_id, self._shown = row_id, None
        self._put()

    def discard(self) -> None:
        """Forget all that could not be saved."""
        self.drafts.clear()
        self._shown, self._clashes = None, {}
        self.refusal.say("")
        self._put()
        self.settled.emit()

    def refresh(self) -> None:
        if self.is_saving:
            return
        if self.kind is not Settings and (self.drafts or self.row_id is not None):
            self.keep_orphan()
            alive = {None, *(record.id for record in self.data[self.kind])}
            self.drafts = {row_id: draft for row_id, draft in self.drafts.items() if row_id in alive}
            if self.row_id not in alive:
                self.row_id, self._shown = None, None
        self.form.adapt(self.data, hidden_sections(self.data, self.kind) if self._has_all_groups else ())
        self._put()

    def flush(self) -> None:
        if self._shown is None or self.is_saving or self.retired:
            return
        old = self.record
        if old is None and self.row_id is not None:  # deleted while this form was out of view
            return
        draft = self.drafts.pop(self.row_id, Draft())
        blank = self._stored_texts()
        typed = {name: text for name, text in {**draft.texts, **self._being_typed()}.items() if text != blank[name]}
        if not typed and not draft.texts:
            self._clashes.pop(self.row_id, None)
            self._shown = self.form.texts()
            return
        clashes = {name: why for name, why in self._clashes.pop(self.row_id, {}).items() if name in typed}
        self._refused = _CLASH if clashes else ""
        if clashes:
            self._clashes[self.row_id] = clashes
            self.drafts[self.row_id] = Draft(typed, clashes)
        elif typed:
            rows, rest = settle(self.data, self.kind, old, typed if old else {**self.presets, **typed})
            try:
                if rows and rows != [old] and not self._save(old, *rows):
                    self._note_clashes(typed, blank)
                    rest = Draft(typed, {**rest.faults, **self._clashes.get(self.row_id, {})})
            except Refused as refusal:
                rest = Draft(typed, {refusal.attribute: str(refusal), **rest.faults})
            if rest.texts and old is not None and self.record is None:  # the refusal brought news of its deletion
                self.row_id, rest = None, Draft(self.form.texts())
                self._refused = _GONE
            if rest.texts:
                self.drafts[self.row_id] = rest
        self._shown = None
        self.refresh()
        self.refusal.say(self._refused)  # only now, as a button that hides passes the focus on, and that flushes
        if old is None and self.row_id is not None:
            self.created.emit()
        self.settled.emit()

    def unsaved(self) -> list[str]:
        names = {record.id: name_of(record) for record in self.data[self.kind] if record.id in self.drafts}
        lines = []
        for row_id, draft in self.drafts.items():
            name = "Settings" if self.kind is Settings else names.get(row_id, f"The new {self.kind.noun}")
            attribute, cause = next(iter(draft.faults.items()), ("", "The project file refused it."))
            where = f", {self.form.fields[attribute].declared.label}" if attribute in self.form.fields else ""
            lines.append(f"{name}{where}: {value_text.with_labels(self.kind, cause)}")
        return lines

    def keep_orphan(self) -> bool:
        """If the row has gone while it was being typed, make all its texts the draft of a new one. Gives whether so."""
        typed = self._being_typed() or self.row_id in self.drafts
        if is_kept := bool(typed and self.row_id is not None and self.record is None and self.document.is_catching_up):
            self.drafts[None] = Draft(self.form.texts())
            self.row_id = self._shown = None
            self.refusal.say(_GONE)
        return is_kept

    def take_focus(self) -> None:
        self.form.focus(next(iter(self.drafts.get(self.row_id, Draft()).faults), None))

    def _save(self, old: Record | None, record: Record, *namesakes: Record) -> bool:
        is_new = record.id is None and self.kind is not Settings
        text = "change the settings" if self.kind is Settings else f"{'add' if is_new else 'change'} {name_of(record)}"
        self.is_saving = True
        try:
            changes = self.consequences([(old, record)])
            if not changes.save:
                return True
            edit = self.document.change(text, [*changes.save, *namesakes], changes.delete)
        except InputError as error:
            self._refused = str(error)
            return False
        finally:
            self.is_saving = False
        if is_new:
            self.row_id = edit.added[self.kind][0].id
        if namesakes:
            names = ", ".join(map(name_of, (*namesakes, record)))
            changes = changes._replace(note=f"These share a name, and are told apart: {names}.")
        if note := changes.note or (f"Added {name_of(record)}." if is_new else ""):
            self.context.said.emit(note)
        return True

    def _insist(self) -> None:
        self._clashes.pop(self.row_id, None)
        self.flush()

    def _note_clashes(self, typed: Iterable[str], before: Mapping[str, str]) -> None:
        """Hold back each of the ``typed`` fields that another desk has saved since the row had the texts ``before``."""
        now = self._stored_texts()
        for name in (name for name in typed if self.record is not None and now[name] != before[name]):
            self._clashes.setdefault(self.row_id, {})[name] = f"Another desk has changed this to “{now[name]}”."

    def _stored_texts(self) -> dict[str, str]:
        record = self.record
        return texts_of(self.kind, record) | ({} if record else dict(self.presets))

    def _being_typed(self) -> dict[str, str]:
        shown = self._shown
        return {name: text for name, text in self.form.texts().items() if text != shown[name]} if shown else {}

    def _put(self) -> None:
        draft, being_typed = self.drafts.get(self.row_id, Draft()), self._being_typed()
        if self._shown is not None and not self.is_saving:
            self._note_clashes(being_typed.keys() | draft.texts.keys() - draft.faults.keys(), self._stored)
        self._stored = self._stored_texts()
        self._shown = self._stored | dict(draft.texts)
        self.form.put(self._shown | being_typed, draft.faults)
