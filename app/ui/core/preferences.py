"""The user's preferences, in an INI file through QSettings. They hold whichever project is open."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QLocale, QObject, QSettings
from PySide6.QtWidgets import QSplitter, QWidget

from app.reports.paper import Paper
from app.storage.address import Location, location_of
from app.ui.core import folders

_MOST_RECENT_PROJECTS = 6
_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


class Preferences(QSettings):
    """Named texts, the layout, and the recent projects."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(str(folders.preferences_file()), QSettings.Format.IniFormat, parent)

    def text(self, name: str, default: str = "") -> str:
        value = self.value(name)
        return value if isinstance(value, str) else default

    @property
    def paper(self) -> Paper:
        usual = "Letter" if QLocale().territory() in _LETTER_COUNTRIES else "A4"
        return "Letter" if self.text("paper", usual) == "Letter" else "A4"

    def state(self, name: str) -> QByteArray:
        """What ``keep_state`` stored, for Qt's ``restoreState`` or ``restoreGeometry``. Empty if nothing was."""
        return QByteArray.fromHex(self.text(name).encode())

    def keep_state(self, name: str, state: QByteArray) -> None:
        self.setValue(name, bytes(state.data()).hex())

    def follow_dividers(self, name: str, widget: QWidget) -> None:
        """Put a widget's splitters where the user last dragged them, and keep it when they are dragged again.

        ``name`` keeps one screen's splitters apart from another's.
        """

        def keep(key: str, splitter: QSplitter, *_: int) -> None:
            self.keep_state(key, splitter.saveState())

        for place, splitter in enumerate(widget.findChildren(QSplitter)):
            key = f"dividers/{name}{place}"
            splitter.restoreState(self.state(key))
            splitter.splitterMoved.connect(partial(keep, key, splitter))

    def recent_projects(self) -> list[Location]:
        """The latest first. An address is kept as its text, which has no password."""
        return list(map(location_of, self.text("recent").splitlines()))

    def remember_project(self, path: Location) -> None:
        paths = dict.fromkeys([_absolute(path), *self.recent_projects()])
        self.setValue("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT_PROJECTS])))

    def forget_project(self, path: Location) -> None:
        self.setValue("recent", "\n".join(str(each) for each in self.recent_projects() if each != _absolute(path)))


def _absolute(location: Location) -> Location:
    return location.absolute() if isinstance(location, Path) else location
