"""The dialog that sets one field of many rows."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from app.records.columns import Column
from app.records.dataset import Dataset
from app.records.faults import InputError
from app.ui.common import value_text
from app.ui.widgets.basics import STRETCH, button, clear, column, label, row
from app.ui.widgets.form import Field
from app.ui.widgets.inputs import ChoiceInput

_WIDTH = 420


class BulkDialog(QDialog):
    """A ``choice`` among the columns, and a ``field`` for the value."""

    def __init__(
        self, parent: QWidget, what: str, data: Dataset, columns: Sequence[Column], save: Callable[[Column, str], None]
    ) -> None:
        """``what`` names the rows. ``save`` is given the column and the text, and raises ValueError with the cause."""
        super().__init__(parent)
        self.setWindowTitle("Set a field")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(_WIDTH)
        self._data, self._columns, self._save = data, columns, save
        titles = {c.attribute: f"{c.group}: {c.title}" if c.group else c.title for c in columns}
        self.choice = ChoiceInput(titles)
        self.choice.setAccessibleName("Field")
        self.choice.setMaxVisibleItems(20)
        self._place = column()
        self.set_button = button("Set", self._set, role="primary")
        self.set_button.setDefault(True)
        heading, hint = label(f"Set a field for {what}", "heading"), label("A blank clears it in each.", "hint")
        buttons = row(hint, STRETCH, button("Cancel", self.reject), self.set_button)
        self.setLayout(column(heading, self.choice, self._place, buttons, spacing=12, margin=18))
        self.choice.currentIndexChanged.connect(self._show_field)
        self._show_field()

    def _show_field(self) -> None:
        clear(self._place)
        declared = self._columns[self.choice.currentIndex()]
        self.field = Field(declared)
        self.field.adapt(self._data)
        self.field.input.put(value_text.typed(declared, declared.default))
        self._place.addWidget(self.field)
        QWidget.setTabOrder(self.choice, self.field.input)

    def _set(self) -> None:
        try:
            self._save(self.field.declared, self.field.input.typed())
        except (ValueError, InputError) as error:
            self.field.mark(str(error))
            self.field.input.setFocus()
        else:
            self.accept()
