"""Drag and drop of a stop between the views of a plan, with a live preview of the change in cost.

Qt's own drag and drop hands the pointer to the desktop, where no price can follow it, so the mouse is tracked here.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence, QMouseEvent, QShortcut
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QFrame, QWidget

from app.records import display
from app.ui.common import theme
from app.ui.core.guard import guarded
from app.ui.screens.calculate.views.plan_view import PlanView
from app.ui.screens.calculate.views.selection import Drop, PlanIndex, Target
from app.ui.widgets.basics import column, framed, label

_EDGE = 14  # pixels from a list's end within which it scrolls
_SCROLL_MS = 120
_NOTE_WIDTH = 300
_MOST_BROKEN_SHOWN = 3


class Surface(NamedTuple):
    """A widget from which stops can be taken, or on which they can be dropped.

    ``index_at`` and ``drop_at`` are its hit tests, in its own pixels.
    """

    widget: QWidget
    index_at: Callable[[QPoint], PlanIndex | None]
    drop_at: Callable[[QPoint], Drop | None]


class Quote(NamedTuple):
    """What a drop would come to."""

    title: str
    change: str = ""
    broken: Sequence[str] = ()


class DragDrop(QObject):
    """An event filter that tracks a drag over the surfaces, and draws on their ancestor ``host``.

    ``quote`` prices a move, and gives None if the plan cannot be edited. Escape calls a drag off.
    """

    dropped = Signal(object, object)  # a PlanIndex and a Target

    def __init__(
        self, host: PlanView, surfaces: Sequence[Surface], quote: Callable[[PlanIndex, Target | None], Quote | None]
    ) -> None:
        super().__init__(host)
        self._host, self._surfaces, self._quote = host, surfaces, quote
        self._pressed: tuple[PlanIndex, QPoint] | None = None
        self._pointer: QPoint | None = None  # on the screen, while dragging
        self._target: Target | None = None
        self._mark = QFrame(host)
        self.title, self.change = label(role="strong", wrap=True), label(wrap=True)
        self.broken = label(role="error", wrap=True)
        self.note = framed(column(self.title, self.change, self.broken, spacing=2, margin=10))
        self.note.setParent(host)
        self.note.setObjectName("quote")
        for overlay in (self._mark, self.note):
            overlay.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            overlay.hide()
        self._escape = QShortcut(QKeySequence(Qt.Key.Key_Escape), host, self.call_off)
        self._escape.setEnabled(False)
        self._scrolling = QTimer(self, interval=_SCROLL_MS)
        self._scrolling.timeout.connect(self._scroll)
        for widget in (host, *(surface.widget for surface in surfaces)):
            widget.installEventFilter(self)

    def call_off(self) -> None:
        if self._pointer is not None:
            self._host.releaseMouse()
            self._scrolling.stop()
            self._escape.setEnabled(False)
            self._mark.hide()
            self.note.hide()
        self._pressed = self._pointer = self._target = None

    @guarded
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent):
            return False
        pointer = event.globalPosition().toPoint()
        if event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick):
            self.call_off()
            surface = next((each for each in self._surfaces if each.widget is watched), None)
            index = surface and surface.index_at(event.position().toPoint())
            if (
                index
                and index.stop is not None
                and event.button() == Qt.MouseButton.LeftButton
                and not event.modifiers()
            ):
                self._pressed = (index, pointer) if self._quote(index, None) else None
                return bool(self._pressed) and index in self._host.group  # which the view would give up
        elif self._pressed and event.type() == QEvent.Type.MouseMove:
            if self._pointer is not None:
                self._follow(pointer)
            elif (pointer - self._pressed[1]).manhattanLength() >= QApplication.startDragDistance():
                self._begin(pointer)
            return True
        elif self._pressed and event.type() == QEvent.Type.MouseButtonRelease:
            index, target, was_dragged = self._pressed[0], self._target, self._pointer is not None
            self.call_off()
            if target:
                self.dropped.emit(index, target)
            elif not was_dragged and index in self._host.group:
                self._host.select(*index)
            return was_dragged
        return False

    def _begin(self, pointer: QPoint) -> None:
        """The host takes the mouse, as the list that the stop came from may be hidden on the way."""
        self._host.grabMouse(Qt.CursorShape.ClosedHandCursor)
        self._escape.setEnabled(True)
        self._scrolling.start()
        link, surface = theme.colour("link").name(), theme.colour("surface").name()
        self._mark.setStyleSheet(f"border: 2px solid {link}; border-radius: 2px;")
        self.note.setStyleSheet(f"#quote {{ background: {surface}; border: 1px solid {link}; border-radius: 6px; }}")
        self._follow(pointer)

    def _follow(self, pointer: QPoint) -> None:
        is_first, self._pointer = self._pointer is None, pointer
        surface = self._surface_at(pointer)
        drop = surface and surface.drop_at(surface.widget.mapFromGlobal(pointer))
        if surface and drop:
            mark = drop.mark.intersected(surface.widget.rect())
            self._mark.setGeometry(QRect(surface.widget.mapTo(self._host, mark.topLeft()), mark.size()))
            self._mark.raise_()
        self._mark.setVisible(bool(drop))
        target = drop.target if drop else None
        if self._pressed and (is_first or target != self._target) and (quote := self._quote(self._pressed[0], target)):
            self._say(quote)
        self._target = target
        here, size = self._host.mapFromGlobal(pointer), self.note.size()
        below = here.y() + 22 + size.height() <= self._host.height()
        self.note.move(
            max(min(here.x() + 16, self._host.width() - size.width()), 0),
            max(here.y() + 22 if below else here.y() - 16 - size.height(), 0),
        )

    def _say(self, quote: Quote) -> None:
        broken = display.first_lines(quote.broken, _MOST_BROKEN_SHOWN)
        for part, text in ((self.title, quote.title), (self.change, quote.change), (self.broken, broken)):
            part.setText(text)
            part.setVisible(bool(text))
        self.note.resize(_NOTE_WIDTH, self.note.heightForWidth(_NOTE_WIDTH))
        self.note.raise_()
        self.note.show()

    def _surface_at(self, pointer: QPoint) -> Surface | None:
        shown = (each for each in self._surfaces if each.widget.isVisible())
        return next((each for each in shown if each.widget.rect().contains(each.widget.mapFromGlobal(pointer))), None)

    def _scroll(self) -> None:
        surface = self._surface_at(self._pointer) if self._pointer is not None else None
        area = surface.widget.parentWidget() if surface else None
        if surface and self._pointer is not None and isinstance(area, QAbstractScrollArea):
            y, bar = surface.widget.mapFromGlobal(self._pointer).y(), area.verticalScrollBar()
            if step := (y > surface.widget.height() - _EDGE) - (y < _EDGE):
                bar.setValue(bar.value() + step * bar.singleStep())
                self._follow(self._pointer)
