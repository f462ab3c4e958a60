"""The table editor as the buyer's pages use it: rows can be pasted, and a supplier's prices are in its currency."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QBoxLayout

from app.records import display
from app.records.dataset import Dataset
from app.records.faults import InputError
from app.records.purchasing import PriceBreak, Quote, Supplier, SupplierPeriod, VolumeDiscount
from app.records.record import Record, fold
from app.ui import dialogs
from app.ui.widgets.basics import button
from app.ui.widgets.table_editor import TableEditor
from app.ui.workspace import Workspace

_IN_SUPPLIERS_CURRENCY = (Supplier, Quote, PriceBreak, VolumeDiscount, SupplierPeriod)
_QUESTIONS = {
    "dates": ("How are the dates written?", {"Day first: 31/12": "dmy", "Month first: 12/31": "mdy"}),
    "decimal": ("How are the numbers written?", {"With a point: 1,250.5": ".", "With a comma: 1.250,5": ","}),
}


class BuyingEditor(TableEditor):
    def __init__(
        self, workspace: Workspace, kind: type[Record], icon: str, advice: str, always: Collection[str] = ()
    ) -> None:
        super().__init__(workspace, kind, icon, f"{advice} Or copy rows in a spreadsheet, and press Paste.", always)
        self.paste_button = button("Paste", self.paste, tip="Rows copied from a spreadsheet (Ctrl+Shift+V)")
        tools = next(box for box in self.findChildren(QBoxLayout) if box.indexOf(self.add_button) >= 0)
        tools.insertWidget(1, self.paste_button)
        self.setTabOrder(self.add_button, self.paste_button)
        self.search.setPlaceholderText("Search")
        self.shortcut("Ctrl+Shift+V", self.paste)
        if kind in _IN_SUPPLIERS_CURRENCY:
            self._adapt = self.editor.form.adapt
            self.editor.form.adapt = self._adapt_form  # type: ignore[method-assign]

    @property
    def data(self) -> Dataset:
        """With no currency if suppliers have several, so that the grid puts no wrong sign on their prices."""
        return self._unsigned(self.document.data)

    def paste(self, **answers: Any) -> None:
        from app.exchange.reading import AmbiguityError
        from app.exchange.values import Answers
        from app.ui.screens.buying.pasting import pasted

        self.editor.flush()
        try:
            found = pasted(self.document.data, self.kind, QGuiApplication.clipboard().text(), Answers(**answers))
            what = display.count(len(found.rows), self.kind.noun)
            if found.rows:
                self._adding = False
                self.document.change(f"paste {what}", [*found.named, *found.rows])
        except AmbiguityError as error:
            question, values = _QUESTIONS[error.question]
            if (answer := dialogs.choose(self, question, "Some could be read in two ways.", list(values))) is not None:
                self.paste(**answers, **{error.question: list(values.values())[answer]})
        except InputError as error:
            dialogs.tell(self, "Nothing was pasted.", str(error))
        else:
            nouns = [record.noun for record in found.named]
            added = " and ".join(display.count(nouns.count(noun), f"new {noun}") for noun in dict.fromkeys(nouns))
            self.workspace.said.emit(f"Pasted {what}{added and f', with {added}'}. Undo with Ctrl+Z.")
            if found.warnings:
                dialogs.tell(self, f"Pasted {what}. Please note:", "\n".join(found.warnings))

    def _unsigned(self, data: Dataset) -> Dataset:
        own = ("", fold(data.settings.currency or ""))
        if self.kind in _IN_SUPPLIERS_CURRENCY and any(fold(each.currency or "") not in own for each in data[Supplier]):
            return replace(data, settings=replace(data.settings, currency=None))
        return data

    def _adapt_form(self, data: Dataset, hidden: Collection[str]) -> None:
        self._adapt(self._unsigned(data), hidden)
