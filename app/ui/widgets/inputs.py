"""Input widgets for one value each.

All speak text, so that a wrong entry can be kept as it was typed. ``typed`` reads it and ``put`` sets it. ``finished``
is sent when the user is done.
"""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QCompleter, QLineEdit, QMenu, QWidget

from app.records.columns import join_names, split_names
from app.records.record import fold
from app.ui.common import theme
from app.ui.core.guard import guarded
from app.ui.widgets.basics import literal

_ACCEPTING_KEYS = (Qt.Key.Key_Tab, Qt.Key.Key_Return, Qt.Key.Key_Enter)


class TextInput(QLineEdit):
    """A line of text."""

    finished = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.editingFinished.connect(self.finished)

    def typed(self) -> str:
        return self.text()

    def put(self, text: str) -> None:
        if text != self.text():
            self.setText(text)
            self.setCursorPosition(len(text) if self.hasFocus() else 0)
        self.setModified(False)

    @guarded
    def event(self, event: QEvent) -> bool:
        # A line edit claims Undo even with nothing of its own to undo, which would hide the project's.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and not self.isModified():
            undoing = event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)
            if undoing:
                event.ignore()
                return True
        return super().event(event)


class SearchInput(TextInput):
    """A box that narrows a list."""

    def __init__(self, prompt: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setPlaceholderText(prompt)
        self.setAccessibleName(prompt)
        self.setClearButtonEnabled(True)
        self.addAction(theme.icon("mdi6.magnify"), QLineEdit.ActionPosition.LeadingPosition)

    def start(self) -> None:
        """Take the keyboard, so that typing replaces the text."""
        if self.isVisible():
            self.setFocus()
            self.selectAll()


class NameInput(TextInput):
    """The name of another row. Typing a part of it or its code offers matches, and Tab or Enter takes one."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._names = QStringListModel(self)
        self._meant: dict[str, str] = {}  # the name, by what the list shows
        self._exact: dict[str, str] = {}  # what the list shows, by the folded name or code
        self._completer = QCompleter(self._names, self)
        self._completer.setWidget(self)
        self._completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self._completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self._completer.activated.connect(self._take)
        self.textEdited.connect(self._suggest)
        arrow = self.addAction(theme.icon("mdi6.chevron-down"), QLineEdit.ActionPosition.TrailingPosition)
        arrow.triggered.connect(self._offer_all)

    def offer(self, names: Sequence[str], codes: Mapping[str, str] | None = None) -> None:
        """``codes`` are by name."""
        codes = codes or {}
        shown = {name: f"{name}  ·  {codes[name]}" if name in codes else name for name in names}
        self._meant = {text: name for name, text in shown.items()}
        self._exact = {fold(code): shown[name] for name, code in codes.items()}
        self._exact |= {fold(name): text for name, text in shown.items()}
        if list(self._meant) != self._names.stringList():
            self._names.setStringList(list(self._meant))

    @guarded
    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            popup = self._completer.popup()
            if popup and popup.isVisible() and event.key() in _ACCEPTING_KEYS:
                popup.hide()
                if popup.currentIndex().isValid():
                    self._take(popup.currentIndex().data())
                super().event(event)
                event.accept()
                return True
            if popup and not popup.isVisible() and event.key() == Qt.Key.Key_Down:
                self._offer_all()
                return True
        return super().event(event)

    def _offer_all(self) -> None:
        self.setFocus()
        self._completer.setCompletionPrefix("")
        self._completer.complete()

    def _suggest(self, text: str) -> None:
        popup, matches = self._completer.popup(), self._completer.completionModel()
        assert popup is not None
        self._completer.setCompletionPrefix(text.strip())
        if not text.strip() or not matches.rowCount():
            popup.hide()
            return
        self._completer.complete()
        first = matches.index(0, 0)
        wanted = self._exact.get(fold(text))
        exact = (
            matches.match(first, Qt.ItemDataRole.DisplayRole, wanted, 1, Qt.MatchFlag.MatchExactly) if wanted else []
        )
        popup.setCurrentIndex(exact[0] if exact else first)

    def _take(self, text: str) -> None:
        self.setText(self._meant.get(text, text))
        self.finished.emit()


class NamesInput(TextInput):
    """Several names, typed with semicolons between them or ticked in a menu."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._names: Sequence[str] = ()
        self.menu = QMenu(self)
        arrow = self.addAction(theme.icon("mdi6.chevron-down"), QLineEdit.ActionPosition.TrailingPosition)
        arrow.triggered.connect(self._show_menu)

    def offer(self, names: Sequence[str]) -> None:
        self._names = names

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down:
            self._show_menu()
        else:
            super().keyPressEvent(event)

    def _chosen(self) -> dict[str, str]:
        return {fold(name): name for name in split_names(self.text())}

    def _show_menu(self) -> None:
        self.menu.clear()
        for name in self._names:
            action = self.menu.addAction(literal(name))
            action.setCheckable(True)
            action.setChecked(fold(name) in self._chosen())
            action.toggled.connect(partial(self._toggle, name))
        self.menu.popup(self.mapToGlobal(self.rect().bottomLeft()))

    def _toggle(self, name: str, wanted: bool) -> None:
        others = [each for folded, each in self._chosen().items() if folded != fold(name)]
        self.setText(join_names([*others, name] if wanted else others))
        self.finished.emit()


class YesNoInput(QCheckBox):
    """A tick."""

    finished = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.clicked.connect(self.finished)

    def typed(self) -> str:
        return "yes" if self.isChecked() else "no"

    def put(self, text: str) -> None:
        self.setChecked(text == "yes")


class ChoiceInput(QComboBox):
    """One of a few values, each shown by its own label."""

    finished = Signal()

    def __init__(self, labels: dict[str, str], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.offer(labels)
        self.activated.connect(self.finished)

    def offer(self, labels: dict[str, str]) -> None:
        """``labels`` gives the text to show for each value."""
        if list(labels.items()) != [(self.itemData(index), self.itemText(index)) for index in range(self.count())]:
            self.clear()
            for value, text in labels.items():
                self.addItem(text, value)

    def typed(self) -> str:
        return str(self.currentData() or "")

    def put(self, text: str) -> None:
        self.setCurrentIndex(self.findData(text))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling a form must not change what is in it


Input = TextInput | YesNoInput | ChoiceInput
