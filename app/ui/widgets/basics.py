"""Factories for labels, buttons and box layouts.

A ``role`` picks a look from resources/style.qss. Sizes are in pixels. An ``icon`` is a qtawesome name, and a ``tone``
the name of a colour of the theme.
"""

import html
from collections.abc import Callable
from typing import Final, TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from app.ui.common import theme

STRETCH: Final = None  # in a row or a column: the spare room goes here

Part = QWidget | QLayout | None
Box = TypeVar("Box", bound=QBoxLayout)

_BANNER_ICONS = {
    "note": ("mdi6.information-outline", "link"),
    "warning": ("mdi6.alert-outline", "warning"),
    "danger": ("mdi6.alert-circle-outline", "danger"),
}


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """A label that never takes its text for HTML."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("role", role)
    return made


def button(text: str, slot: Callable[[], object], *, icon: str = "", role: str = "", tip: str = "") -> QPushButton:
    """A button. One with only an icon needs a tip, which screen readers also use as its name."""
    made = QPushButton(literal(text))
    made.setProperty("role", role)
    made.setAccessibleName(text or tip)
    made.setAutoDefault(True)  # so that Enter presses it when it has the focus
    if icon:
        made.setIcon(theme.icon(icon, "on_accent" if role == "primary" else "muted"))
        made.setIconSize(QSize(18, 18))
    set_tip(made, tip)
    made.clicked.connect(lambda: slot())
    return made


def literal(text: str) -> str:
    """For a button, a menu or a tab, where Qt would take an ampersand for the mark of a shortcut."""
    return text.replace("&", "&&")


def plain_tip(text: str) -> str:
    """Text made safe for a tooltip, which has no plain mode."""
    return text and f"<p style='white-space:pre{'-wrap' if len(text) > 70 else ''}'>{html.escape(text)}</p>"


def set_tip(widget: QWidget, text: str) -> None:
    widget.setToolTip(plain_tip(text))


def set_role(widget: QWidget, role: str) -> None:
    """Change a widget's look after it has been shown."""
    if (widget.property("role") or "") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def row(*parts: Part, spacing: int = 8, margin: int = 0) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts, spacing, margin)


def column(*parts: Part, spacing: int = 8, margin: int = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing, margin)


def framed(layout: QLayout, role: str = "") -> QFrame:
    """A layout as a widget; with the role "card", on a raised surface."""
    frame = QFrame()
    frame.setProperty("role", role)
    frame.setLayout(layout)
    return frame


def scrolled(content: QWidget) -> QScrollArea:
    """Content that scrolls up and down when there is not room for it."""
    area = QScrollArea()
    content.setObjectName("scrolled")
    area.setWidget(content)
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return area


def clear(layout: QLayout) -> None:
    """Delete the widgets in a layout."""
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def picture(name: str, tone: str, size: int) -> QPushButton:
    """An icon as a widget. A button repaints its icon in a new theme, which a label's pixmap would not."""
    made = QPushButton(theme.icon(name, tone), "")
    made.setIconSize(QSize(size, size))
    made.setStyleSheet("border: none; background: transparent; padding: 0;")
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    made.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
    return made


class Banner(QFrame):
    """A line of news with its buttons: a "note", a "warning" or a "danger". Hidden while it has nothing to say."""

    def __init__(self, role: str, *buttons: QPushButton) -> None:
        super().__init__()
        self.setProperty("role", role)
        self.message = label(wrap=True)
        layout = row(picture(*_BANNER_ICONS[role], 18), self.message, *buttons)
        layout.setContentsMargins(10, 6, 6, 6)
        layout.setStretchFactor(self.message, 1)
        self.setLayout(layout)
        self.hide()

    def say(self, text: str) -> None:
        self.message.setText(text)
        self.setVisible(bool(text))


class EmptyState(QFrame):
    """Stands in for content that is not there yet, and says what to do next."""

    def __init__(self, icon: str, *buttons: QPushButton) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.heading, self.advice = label(role="heading", wrap=True), label(role="muted", wrap=True)
        for text in (self.heading, self.advice):
            text.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        parts = (picture(icon, "faint", 44), self.heading, self.advice, row(STRETCH, *buttons, STRETCH, margin=6))
        self.setLayout(column(STRETCH, *parts, STRETCH, margin=32))

    def say(self, heading: str, advice: str) -> None:
        self.heading.setText(heading)
        self.advice.setText(advice)


class Spinner(QWidget):
    """Says that something of unknown length is going on."""

    def __init__(self, text: str, parent: QWidget) -> None:
        super().__init__(parent)
        bar = QProgressBar(self, minimum=0, maximum=0, textVisible=False)
        bar.setFixedWidth(60)
        self.setLayout(row(bar, label(text, "muted"), margin=4))


def _filled(box: Box, parts: tuple[Part, ...], spacing: int, margin: int) -> Box:
    box.setSpacing(spacing)
    box.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is STRETCH:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part)
    return box
