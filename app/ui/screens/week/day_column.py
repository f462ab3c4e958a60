"""One day of a week's plan: its figures, and its orders, which can be dragged to the days beside it."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QDropEvent, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QListWidget, QListWidgetItem

from app.records import display
from app.records.results.plan import Plan
from app.ui.common import theme
from app.ui.core.guard import guarded
from app.ui.widgets.basics import column, label, plain_tip

_NARROWEST = 150
_STEPS = {Qt.Key.Key_Left.value: -1, Qt.Key.Key_Right.value: 1}


class Entry(NamedTuple):
    """An order as it is listed: its ``parcels`` by index, and the ``days`` on which it may go."""

    name: str
    parcels: tuple[int, ...]
    days: tuple[dt.date, ...]
    is_left_out: bool


class OrderColumn(QListWidget):
    """A drop only says what is wanted. The lists are filled again once that has been planned."""

    dropped = Signal(object)  # the entries
    nudged = Signal(object, int)  # the entries, and -1 or 1 for Ctrl+Left or Ctrl+Right

    def __init__(self) -> None:
        super().__init__()
        self.entries: Sequence[Entry] = ()
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setDragDropMode(QAbstractItemView.DragDropMode.DragDrop)
        self.setDropIndicatorShown(False)
        self.setUniformItemSizes(True)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # which spares the order's number
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFrameShape(QFrame.Shape.NoFrame)

    @property
    def chosen(self) -> list[Entry]:
        return [self.entries[index.row()] for index in self.selectedIndexes()]

    @guarded
    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.IgnoreAction)
        event.accept()
        self.take_from(event.source())

    def take_from(self, source: object) -> None:
        if isinstance(source, OrderColumn) and source is not self:
            self.dropped.emit(source.chosen)

    @guarded
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _STEPS and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.nudged.emit(self.chosen, _STEPS[event.key()])
        else:
            super().keyPressEvent(event)


class DayColumn(QFrame):
    """The card of one ``date``."""

    def __init__(self, date: dt.date) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setMinimumWidth(_NARROWEST)
        self.date, self.orders = date, OrderColumn()
        self.orders.setAccessibleName(f"Orders on {display.day(date)}")
        self.cost, self.counts = label(role="figure"), label(role="hint", wrap=True)
        self.setLayout(
            column(label(display.day(date), "strong"), self.cost, self.counts, self.orders, spacing=2, margin=10)
        )

    def show_day(self, plan: Plan | None, entries: Sequence[Entry], chosen: Sequence[Entry] = ()) -> None:
        """Those that are ``chosen`` stay so, and keep the keyboard."""
        self.cost.setText(display.money(plan.costs.total, plan.currency) if plan else "–")
        counts = (display.count(len(plan.stops), "stop"), display.count(len(plan.trips), "trip")) if plan else ()
        self.counts.setText(", ".join(counts) or "Nothing to deliver")
        orders, wanted = self.orders, {each.parcels for each in chosen}
        orders.clear()
        orders.entries = entries
        for entry in entries:
            first, last = (display.day(entry.days[at]) for at in (0, -1))
            tip = f"It may go from {first} to {last}." if len(entry.days) > 1 else "It must go on this day."
            icon = ("mdi6.swap-horizontal", "link") if len(entry.days) > 1 else ("mdi6.pin-outline", "faint")
            if entry.is_left_out:
                icon, tip = ("mdi6.alert-outline", "warning"), f"It could not be planned. {tip}"
            orders.addItem(item := QListWidgetItem(theme.icon(*icon), entry.name))
            item.setToolTip(plain_tip(f"{entry.name}\n{tip}"))
            if entry.parcels in wanted:
                orders.setCurrentItem(item, orders.selectionModel().SelectionFlag.Select)
                orders.setFocus()
