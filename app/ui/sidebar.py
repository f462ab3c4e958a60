"""The navigation sidebar: an exclusive group of buttons, one for each page. Sizes are in pixels."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QButtonGroup, QFrame, QLabel, QPushButton, QSizePolicy, QWidget

from app.ui.common import theme
from app.ui.pages import Page
from app.ui.widgets.basics import STRETCH, column, label, row

_WIDTH = 176
_ENTRY_HEIGHT = 38  # where the screen is high enough


class Sidebar(QFrame):
    """Emits ``chosen`` with a page's title. The last page stands apart, at the foot."""

    chosen = Signal(str)

    def __init__(self, pages: Sequence[Page], logo: QIcon, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("pages")
        self.setFixedWidth(_WIDTH)
        mark = QLabel(self)
        mark.setPixmap(logo.pixmap(QSize(30, 30), self.devicePixelRatioF()))
        layout = column(row(mark, label("Kunang", "brand"), STRETCH, margin=6), spacing=2, margin=10)
        layout.addSpacing(8)
        self.buttons: dict[str, QPushButton] = {}
        group = QButtonGroup(self)
        group.idClicked.connect(lambda number: self.chosen.emit(pages[number].title))
        section = ""
        for number, page in enumerate(pages):
            if page is pages[-1]:
                layout.addStretch()
            elif page.section != section:
                section = page.section
                layout.addWidget(label(section.upper(), "section"))
            entry = self.buttons[page.title] = QPushButton(
                theme.icon(page.icon, "sidebar_text"), f" {page.title}", self
            )
            entry.setCheckable(True)
            entry.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
            entry.setMaximumHeight(_ENTRY_HEIGHT)
            entry.setIconSize(QSize(20, 20))
            entry.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            group.addButton(entry, number)
            layout.addWidget(entry, 1)
        self.setLayout(layout)
