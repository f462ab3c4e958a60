"""What the window remembers between runs, whichever project is open."""

from pathlib import Path

from PySide6.QtCore import QObject, QSettings

from app.ui import folders

_MOST_RECENT_PROJECTS = 6


class Preferences(QSettings):
    """Named texts, and the recent projects."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(str(folders.preferences_file()), QSettings.Format.IniFormat, parent)

    def text(self, name: str, default: str = "") -> str:
        value = self.value(name)
        return value if isinstance(value, str) else default

    def recent_projects(self) -> list[Path]:
        """The latest first."""
        return [Path(line) for line in self.text("recent").splitlines()]

    def remember_project(self, path: Path) -> None:
        paths = dict.fromkeys([path.absolute(), *self.recent_projects()])
        self.setValue("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT_PROJECTS])))

    def forget_project(self, path: Path) -> None:
        self.setValue("recent", "\n".join(str(each) for each in self.recent_projects() if each != path.absolute()))
