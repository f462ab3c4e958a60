"""Modal message boxes and file dialogs.

All text in them is plain, whatever a user's names hold. ``kinds`` is a Qt name filter, such as "PDF (*.pdf)". A
cancelled file dialog gives None, or no paths.
"""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QLabel, QMessageBox, QWidget

from app.records import display

_MOST_LINES = 10


def tell(parent: QWidget | None, heading: str, text: str, details: str = "") -> None:
    """Show a message, without waiting for it to be read. ``details`` is folded away behind a button."""
    box = _box(parent, heading, text, details)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def choose(parent: QWidget, heading: str, text: str, answers: Sequence[str]) -> int | None:
    """Ask a question. Gives the index of the answer, or None for Cancel, which is also what Enter picks."""
    box = _box(parent, heading, text)
    buttons = [box.addButton(answer.replace("&", "&&"), QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.exec()
    box.deleteLater()
    return next((index for index, button in enumerate(buttons) if button is box.clickedButton()), None)


def confirm(parent: QWidget, heading: str, text: str, verb: str) -> bool:
    """Ask before doing something that ``verb`` names."""
    return choose(parent, heading, text, [verb]) == 0


def file_to_save(parent: QWidget, title: str, suggestion: Path, kinds: str, *, replace: bool = True) -> Path | None:
    """Ask where to write. The suggestion's suffix is added to a name that has none.

    With ``replace``, the user is asked to confirm overwriting a file. Without, the caller deals with one.
    """
    dialog = QFileDialog(parent, title, str(suggestion), kinds)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggestion.suffix)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not replace)
    accepted = dialog.exec()
    dialog.deleteLater()
    return Path(dialog.selectedFiles()[0]) if accepted else None


def file_to_open(parent: QWidget, title: str, folder: Path, kinds: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), kinds)
    return Path(name) if name else None


def files_to_open(parent: QWidget, title: str, folder: Path, kinds: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(folder), kinds)
    return list(map(Path, names))


def folder_to_open(parent: QWidget, title: str, start: Path | None = None) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, str(start or Path.home()))
    return Path(name) if name else None


def _box(parent: QWidget | None, heading: str, text: str, details: str = "") -> QMessageBox:
    lines = text.splitlines()
    if len(lines) > _MOST_LINES:
        details = text
        text = display.first_lines(lines, _MOST_LINES)
    box = QMessageBox(parent)
    box.setWindowTitle("Kunang")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(heading)
    box.setInformativeText(text)
    for part in box.findChildren(QLabel):  # not every Qt passes the box's format on to the second label
        part.setTextFormat(Qt.TextFormat.PlainText)
    box.setDetailedText(details)
    return box
