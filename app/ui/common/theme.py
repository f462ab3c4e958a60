"""The light and dark themes: named colours, the Qt palette and style sheet, the font and the icons."""

from functools import cache
from string import Template

import qtawesome
from PySide6.QtCore import QLoggingCategory, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from app import font_files
from app.bundle import RESOURCES

CHOICES = ("system", "light", "dark")

_COLOURS = {  # light, dark
    "window": ("#f4f6f8", "#14191f"),
    "surface": ("#ffffff", "#1c232b"),
    "header": ("#f8fafb", "#222a33"),
    "line": ("#e2e7ec", "#2d3742"),
    "edge": ("#c5ced7", "#45525f"),
    "text": ("#1b2530", "#e6ebf0"),
    "muted": ("#586574", "#9fabb8"),
    "faint": ("#8793a0", "#717e8b"),
    "accent": ("#0f766e", "#0f7d73"),
    "accent_hover": ("#0b5f59", "#128f84"),
    "on_accent": ("#fefefe", "#fefefe"),
    "link": ("#0d746c", "#4fd1c0"),
    "selected": ("#dcf1ee", "#1c413f"),
    "warning": ("#925400", "#f2bd5a"),
    "warning_back": ("#fdf1d6", "#3d3118"),
    "danger": ("#b42318", "#ff9188"),
    "danger_back": ("#fdecea", "#402221"),
    "sidebar": ("#15252e", "#0d1216"),
    "sidebar_hover": ("#233843", "#1b242c"),
    "sidebar_text": ("#d8e2e8", "#d8e2e8"),
    "sidebar_muted": ("#93a7b3", "#93a7b3"),
}
# Windows and macOS give these widgets fonts of their own, again after each change of style.
_WITH_DESKTOP_FONTS = (
    "QAbstractItemView",
    "QHeaderView",
    "QListView",
    "QMenu",
    "QMenuBar",
    "QMessageBox",
    "QStatusBar",
)
_ROLES = {
    QPalette.ColorRole.Window: "window",
    QPalette.ColorRole.WindowText: "text",
    QPalette.ColorRole.Base: "surface",
    QPalette.ColorRole.AlternateBase: "header",
    QPalette.ColorRole.Text: "text",
    QPalette.ColorRole.Button: "surface",
    QPalette.ColorRole.ButtonText: "text",
    QPalette.ColorRole.Highlight: "accent",
    QPalette.ColorRole.HighlightedText: "on_accent",
    QPalette.ColorRole.PlaceholderText: "faint",
    QPalette.ColorRole.Link: "link",
}

# Changed in place with the theme, so that icons made earlier are painted in the new colours.
_current = {name: QColor(light) for name, (light, _) in _COLOURS.items()}


def colour(name: str) -> QColor:
    """A colour of the present theme, by a name such as "muted" or "danger"."""
    return QColor(_current[name])


@cache
def icon(name: str, tone: str = "muted") -> QIcon:
    """A qtawesome icon, such as "mdi6.plus". ``tone`` names one of the theme's colours."""
    return QIcon(qtawesome.icon(name, color=_current[tone], color_disabled=_current["edge"]))


def apply(choice: str) -> None:
    """Dress the application in one of CHOICES."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    dark = choice == "dark" or (choice != "light" and application.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    names = {name: pair[dark] for name, pair in _COLOURS.items()}
    sheet = Template((RESOURCES / "style.qss").read_text(encoding="utf-8"))
    style = sheet.substitute(names, folder=RESOURCES.as_posix())
    if style == application.styleSheet():
        return
    if not application.styleSheet():
        application.setStyle("Fusion")
        application.setFont(_font(max(application.font().pointSizeF(), 10)))
    for name, value in names.items():
        _current[name].setRgba(QColor(value).rgba())
    palette = QPalette(colour("surface"), colour("window"))
    for role, name in _ROLES.items():
        palette.setColor(role, colour(name))
    for role in (QPalette.ColorRole.Text, QPalette.ColorRole.WindowText, QPalette.ColorRole.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, colour("faint"))
    application.setPalette(palette)
    application.setStyleSheet(style)
    for kind in _WITH_DESKTOP_FONTS:
        application.setFont(application.font(), kind)  # type: ignore[arg-type]  # the stub says bytes


def _font(points: float) -> QFont:
    """The font of the PDFs, so that screens are laid out alike everywhere, and no script is missing."""
    QLoggingCategory.setFilterRules("qt.text.font.db=false")  # or it names each font that it passes over
    files = (font_files.roboto(), font_files.roboto(bold=True), *font_files.noto_scripts())
    numbers = [QFontDatabase.addApplicationFont(str(file)) for file in (*files, *font_files.noto_east_asian().values())]
    families = (family for number in numbers for family in QFontDatabase.applicationFontFamilies(number)[:1])
    font = QFont(list(dict.fromkeys(families)))
    font.setPointSizeF(points)
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return font
