"""Keyboard focus order that follows the layout. Qt's own is the order in which controls were made."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QAbstractSpinBox, QLayout, QScrollArea, QWidget


def put_in_order(dialog: QWidget) -> None:
    """Chain the controls that are in view."""
    for first, second in pairwise(stops_in(dialog)):
        QWidget.setTabOrder(first, second)


def step(top: QWidget, forward: bool) -> bool:
    """Focus the next control, for where they come and go. A chain would also leave each tab bar after its page.

    ``top`` holds the controls. Gives whether the focus was set.
    """
    focus = top.window().focusWidget()
    stops = [stop for stop in stops_in(top) if stop.isEnabled()][:: 1 if forward else -1]
    if not stops or not focus:
        return False
    after = (at + 1 for at, stop in enumerate(stops) if stop.isAncestorOf(focus))
    within = (at for at, stop in enumerate(stops) if focus.isAncestorOf(stop))
    reason = Qt.FocusReason.TabFocusReason if forward else Qt.FocusReason.BacktabFocusReason
    place = stops.index(focus) + 1 if focus in stops else next(after, next(within, 0))
    stops[place % len(stops)].setFocus(reason)
    return True


def stops_in(widget: QWidget) -> Iterator[QWidget]:
    """The controls that Tab can reach, in reading order."""
    if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy():
        yield widget
    if isinstance(widget, QAbstractItemView | QAbstractSpinBox):
        return
    children = widget.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
    if isinstance(widget, QScrollArea):
        children = list(filter(None, [widget.widget()]))
    laid_out = list(_widgets_of(layout, children)) if (layout := widget.layout()) else []
    loose = sorted((child for child in children if child not in laid_out), key=_top_then_left)
    for child in (*laid_out, *loose):
        if child.isVisible() and not child.isWindow():
            yield from stops_in(child)


def _top_then_left(widget: QWidget) -> tuple[int, int]:
    return widget.y() // 16, widget.x()  # a tab bar and the buttons beside it differ by a few pixels


def _widgets_of(layout: QLayout, children: list[QWidget]) -> Iterator[QWidget]:
    # Not by itemAt: PySide keeps its wrappers after Qt has freed the items, and mistakes other objects for them.
    inner = (each for each in layout.children() if isinstance(each, QLayout))
    parts: dict[int, QWidget | QLayout] = {layout.indexOf(child): child for child in children}
    parts |= {layout.indexOf(each): each for each in inner}
    for place in sorted(parts.keys() - {-1}):
        part = parts[place]
        yield from _widgets_of(part, children) if isinstance(part, QLayout) else [part]
