"""Clipboard paste, routed by the keyboard focus.

Ctrl+V. A block of figures goes straight into a sheet; rows of a table go through the import dialog.
"""

from typing import TypeVar

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QMainWindow, QWidget

from app.records.catalog import BY_NAME
from app.ui.core.context import AppContext
from app.ui.core.guard import guarded
from app.ui.project.import_export import ImportExport
from app.ui.widgets.panel import Panel
from app.ui.widgets.sheet import Sheet
from app.ui.widgets.table_editor import TableEditor

W = TypeVar("W", bound=QWidget)


def paste(window: QMainWindow, context: AppContext) -> None:
    """Put the clipboard where the keyboard is."""
    from app.exchange.cells.grid import text_of
    from app.exchange.detection.table_detection import pasted_sheet

    content, focus = QApplication.clipboard().mimeData(), window.focusWidget()
    if content and (files := ImportExport.files_in(content)):
        context.import_export.take_files(files)
        return
    text = QApplication.clipboard().text()
    if not text.strip():
        context.said.emit("There is nothing to paste. Copy some cells in a spreadsheet first.")
    elif sheet := _around(focus, Sheet):
        block = [list(map(text_of, row)) or [""] for row in pasted_sheet(text).grid.rows]
        if len(block) > 1 and len(block[0]) > 1 and any(map(str.isalpha, "".join(block[0]))):  # it has headings
            panel = _around(sheet, Panel)
            context.import_export.take_text(text, BY_NAME.get(panel.objectName()) if panel else None)
        else:
            sheet.paste(block, context.document)
    elif editor := _around(focus, TableEditor):
        editor.paste()
    else:
        context.import_export.take_text(text)


class FieldWatcher(QObject):
    """An event filter for Ctrl+V in the window's line edits.

    A field would take a whole table as its text. This passes such a paste on to the grid beside it.
    """

    def __init__(self, window: QMainWindow, context: AppContext) -> None:
        super().__init__(window)
        self._window, self._context = window, context

    def watch(self, _old: QWidget | None, field: QWidget | None) -> None:
        """A slot for ``QApplication.focusChanged``."""
        if isinstance(field, QLineEdit) and field.window() is self._window:
            field.installEventFilter(self)  # which Qt does only once

    @guarded
    def eventFilter(self, field: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent) or not isinstance(field, QWidget):
            return False
        if not event.matches(QKeySequence.StandardKey.Paste):
            return False
        text, editor, sheet = (
            QApplication.clipboard().text().strip(),
            _around(field, TableEditor),
            _around(field, Sheet),
        )
        # Several lines may be one address, except where the first row of a table is being typed.
        takes_lines = sheet is not None or (editor is not None and not editor.rows())
        if (editor or sheet) and ("\t" in text or ("\n" in text and takes_lines)):
            paste(self._window, self._context)
            return True
        return False


def _around(widget: QWidget | None, kind: type[W]) -> W | None:
    while widget is not None and not isinstance(widget, kind):
        widget = widget.parentWidget()
    return widget
