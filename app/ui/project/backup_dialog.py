"""The dialog that lists a project's backups, to restore one as a new project."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from app.records import display
from app.storage.backups import Backup
from app.ui.widgets.basics import STRETCH, button, column, label, row
from app.ui.widgets.tables import Heading, Table

_HEADINGS: tuple[Heading[Backup], ...] = (
    Heading("As it was on", lambda backup: f"{display.day(backup.made.date())}, {backup.made:%H:%M:%S}"),
    Heading("Made", lambda backup: "before an update of Kunang" if backup.note else "on opening or importing"),
)


class BackupDialog(QDialog):
    """Only picks: once it is accepted, the caller restores ``chosen``."""

    def __init__(self, parent: QWidget, project: Path, backups: Sequence[Backup], why: str = "") -> None:
        """``why`` says what is wrong with the project, if it could not be opened."""
        super().__init__(parent)
        self.setWindowTitle("Restore a backup")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._backups = backups
        self.table = Table("Backups")
        self.table.fill(_HEADINGS, backups)
        self.table.pick(0)
        self.restore_button = button("Restore", self.accept, role="primary")
        self.restore_button.setDefault(True)
        self.table.activated.connect(self.accept)
        about = f"The backup opens as a new project beside “{project.stem}”, which is left as it is."
        self.message = label(f"{why}\n\n{about}".strip(), wrap=True)
        foot = row(STRETCH, button("Cancel", self.reject), self.restore_button)
        self.setLayout(column(self.message, self.table, foot, spacing=12, margin=16))
        self.resize(520, 400)

    @property
    def chosen(self) -> Backup:
        return self._backups[max(self.table.currentIndex().row(), 0)]
