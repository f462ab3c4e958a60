"""Keeps the user's place in the window while its screens are refilled with another desk's edits."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QWidget

from app.ui.widgets.record_form import RecordForm
from app.ui.widgets.tables import Table


@contextmanager
def undisturbed(window: QWidget) -> Iterator[None]:
    """Afterwards the text being typed, selections of several rows, and how far lists are scrolled are as before."""
    field = window.focusWidget()
    typed = (field.text(), field.cursorPosition()) if isinstance(field, QLineEdit) and field.isModified() else None
    views = [view for view in window.findChildren(QAbstractItemView) if view.isVisible()]
    scrolled = [(view, view.verticalScrollBar().value()) for view in views]
    selected = [(view, _selected(view)) for view in views if isinstance(view, Table)]
    yield
    for table, keys in selected:
        if len(keys) > 1 and _selected(table) != keys:
            table.pick_rows([at for at, row in enumerate(table.source.rows) if _key(row) in keys])
            table.picked.emit()
    for view, value in scrolled:
        if view.verticalScrollBar().value() != value:
            view.doItemsLayout()  # which sets the bar's range
            view.verticalScrollBar().setValue(value)
    if typed and isinstance(field, QLineEdit) and field.text() != typed[0] and not _is_in_form(field):
        field.setText(typed[0])
        field.setCursorPosition(typed[1])
        field.setModified(True)


def _selected(table: Table) -> set[object]:
    return {_key(table.source.rows[at]) for at in table.selected_rows()}


def _key(row: object) -> object:
    """A row with no id is known by all that it holds, so one that has changed is no longer selected."""
    return getattr(row, "id", None) or repr(row)


def _is_in_form(widget: QWidget | None) -> bool:
    """A form keeps what is being typed by itself, and knows which row that is for."""
    return widget is not None and (isinstance(widget, RecordForm) or _is_in_form(widget.parentWidget()))
