"""The plan editor's toolbar, context menu and keyboard shortcuts, which share one set of actions."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QCursor, QKeySequence
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from app.records.results.stops import Handover
from app.ui.common import theme
from app.ui.screens.calculate.editing.departures import Departures
from app.ui.screens.calculate.editing.editor import Editor
from app.ui.screens.calculate.views.plan_view import PlanView
from app.ui.screens.calculate.views.selection import Idle, Target
from app.ui.widgets.basics import button, literal, row


class EditBar(QWidget):
    """Stands beside the tabs of the stops. Its menu is also the one that a right click opens."""

    def __init__(self, editor: Editor, departures: Departures, view: PlanView) -> None:
        super().__init__()
        self._editor, self._view = editor, view
        self.menu = QMenu(self)
        self._best = self._action("Best place for this stop…", editor.best_place, "Ctrl+B")
        self._earlier = self._action("One earlier", partial(editor.shift, -1), "Ctrl+Up")
        self._later = self._action("One later", partial(editor.shift, 1), "Ctrl+Down")
        self.move_menu = self.menu.addMenu("Move to")
        self.move_menu.aboutToShow.connect(self._offer_trips)
        self._off = self._action("Take off the plan", editor.take_off, "Del")
        self.hand_over = self._action("Hand to the courier", editor.hand_over, "Ctrl+K")
        self.menu.addSeparator()
        self._lock_stop = self._action("", editor.lock_stop, "Ctrl+L")
        self._lock_trip = self._action("", editor.lock_trip, "Ctrl+Shift+L")
        self._unlock = self._action("Unlock everything", editor.unlock_all)
        self.menu.addSeparator()
        self.has_left = self._action("", departures.toggle, "Ctrl+G")
        self._action("The time now, and what has left…", departures.ask, "Ctrl+T")
        self.break_down = self._action("", departures.ask_breakdown)
        self.repairs = self.menu.addMenu("Back in service")
        self.menu.addSeparator()
        self.swap_menu = self.menu.addMenu("Swap this vehicle's trips with")
        self.swap_menu.aboutToShow.connect(self._offer_vehicles)
        self._empty = self._action("Take every stop off this trip", editor.empty_trip)
        self._clear = self._action("Empty the whole day", editor.clear)

        self._buttons: dict[QAction, QPushButton] = {}
        self.best_button = self._button(self._best, "map-marker-star-outline", "Best place…")
        self.lock_button = button("", self._lock, icon="mdi6.lock-outline", role="quiet")
        self.more_button = button(
            "", self._open_menu, icon="mdi6.dots-horizontal", role="quiet", tip="More ways to edit"
        )
        small = (self._button(self._earlier, "arrow-up"), self._button(self._later, "arrow-down"))
        off = self._button(self._off, "tray-remove")
        self.setLayout(row(self.best_button, *small, off, self.lock_button, self.more_button, spacing=0))
        view.details.setCornerWidget(self)
        view.selected.connect(self.refresh)
        for part in (view.trips, view.stops, view.unplanned, view.couriers, view.timeline, view.times, view.map):
            part.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            part.customContextMenuRequested.connect(self._open_at_pointer)

    def refresh(self) -> None:
        plan, (place, at), stop = self._view.plan, self._view.selection, self._editor.stop
        is_open, is_one = self._editor.is_open, not self._view.group
        trip = plan.trips[place] if is_open and plan and place is not None else None
        stop = None if stop and stop.gone else stop
        on_trip, is_handed = trip is not None and stop is not None, isinstance(stop, Handover)
        for action, is_enabled in (
            (self._best, stop is not None and is_one),
            (self.move_menu.menuAction(), stop is not None),
            (self.swap_menu.menuAction(), trip is not None and not trip.has_left),
            (self._empty, trip is not None and not trip.has_left),
            (self._earlier, on_trip and is_one and at != 0),
            (self._later, on_trip and is_one and trip is not None and at != len(trip.stops) - 1),
            (self._off, on_trip or is_handed),
            (self.hand_over, self._editor.has_courier and not is_handed),
            (self._lock_stop, stop is not None),
            (self._lock_trip, trip is not None and not trip.has_left),
            (self._unlock, is_open and self._editor.has_locks),
            (self.has_left, trip is not None),
            (self.break_down, trip is not None),
            (self._clear, is_open and plan is not None and bool(plan.trips)),
        ):
            action.setEnabled(is_enabled)
            if action in self._buttons:
                self._buttons[action].setEnabled(is_enabled)
        hold = "Lock this stop to its vehicle" if on_trip or not stop else "Keep this order off the plan"
        hold = "Keep this order with the courier" if is_handed else hold
        self._lock_stop.setText("Unlock this stop" if stop and stop.locked else hold)
        self._lock_trip.setText("Unlock this trip" if trip and trip.locked else "Lock this whole trip")
        self.break_down.setText(literal(f"{trip.vehicle_label if trip else 'This vehicle'} has broken down…"))
        self.has_left.setText("This trip has not left after all" if trip and trip.has_left else "This trip has left")
        is_locked = bool((subject := stop or trip) and subject.locked)
        self.lock_button.setText(f"{'Unlock' if is_locked else 'Lock'} {'trip' if trip and not stop else 'stop'}")
        self.lock_button.setAccessibleName(self.lock_button.text())
        self.lock_button.setIcon(theme.icon("mdi6.lock-open-variant-outline" if is_locked else "mdi6.lock-outline"))
        self.lock_button.setEnabled(subject is not None and not (trip and trip.has_left))
        self.more_button.setEnabled(is_open)
        self.repairs.clear()
        for vehicle, number in plan.broken_down if is_open and plan else ():
            self.repairs.addAction(literal(f"{vehicle} {number}"), partial(self._editor.repair, vehicle, number))
        self.repairs.menuAction().setVisible(not self.repairs.isEmpty())

    def _offer_trips(self) -> None:
        self.move_menu.clear()
        rows = [row for row in self._view.trips.source.rows if isinstance(row, Idle) or not row.has_left]
        for each in rows:
            target = each.target if isinstance(each, Idle) else Target.on(each)
            self.move_menu.addAction(literal(each.label), partial(self._editor.move_to, target))

    def _offer_vehicles(self) -> None:
        self.swap_menu.clear()
        plan, at = self._view.plan, self._view.selection.trip
        if plan and at is not None:
            working = (x for x in plan.trips if x.unit not in plan.broken_down)
            others = {
                trip.vehicle_label: Target.on(trip)
                for trip in working
                if trip.vehicle_label != plan.trips[at].vehicle_label
            }
            others |= {row.label: row.target for row in self._view.trips.source.rows if isinstance(row, Idle)}
            for name, target in others.items():
                self.swap_menu.addAction(literal(name), partial(self._editor.swap_with, target))

    def _action(self, text: str, slot: Callable[[], object], keys: str = "") -> QAction:
        action = self.menu.addAction(text)
        action.triggered.connect(lambda: slot())
        action.setShortcut(QKeySequence(keys))
        action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self._view.addAction(action)
        return action

    def _button(self, action: QAction, icon: str, text: str = "") -> QPushButton:
        tip = f"{action.text().rstrip('…')} ({action.shortcut().toString()})"
        made = self._buttons[action] = button(text, action.trigger, icon=f"mdi6.{icon}", role="quiet", tip=tip)
        made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        return made

    def _lock(self) -> None:
        (self._lock_stop if self._editor.stop else self._lock_trip).trigger()

    def _open_menu(self) -> None:
        self.menu.popup(self.more_button.mapToGlobal(self.more_button.rect().bottomLeft()))

    def _open_at_pointer(self, _: QPoint) -> None:
        self.menu.popup(QCursor.pos())
