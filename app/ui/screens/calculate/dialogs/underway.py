"""The dialogs that ask which trips have left, and which stops a vehicle made before it broke down."""

import datetime as dt
from collections.abc import Collection, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QWidget

from app.records import display
from app.records.columns import MINUTES_A_DAY
from app.records.dated.orders import Order
from app.records.days.departures import left_by, made_by, minute_of, with_breakdown, with_left
from app.records.record import column_of
from app.records.results.plan import Plan
from app.ui.common import value_text
from app.ui.widgets.basics import STRETCH, button, column, label, row, set_role
from app.ui.widgets.inputs import TextInput

_CLOCK = column_of(Order, "ready_at")


class TimeAndTicks(QDialog):
    """A time, which ticks the list as ``by_time`` says, and ticks that can then be corrected. It gives a new plan."""

    answered = Signal(object, str)  # the Plan, and what follows "Undo"

    def __init__(self, parent: QWidget, plan: Plan, heading: str, about: str, names: Sequence[str]) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(heading)
        self.plan, self.time, self.ticks = plan, TextInput(self), QListWidget(self)
        self.time.setAccessibleName("The time now")
        self.time.setPlaceholderText("hh:mm")
        self.time.setMaximumWidth(90)
        self.ticks.setAccessibleName(heading)
        self.ticks.setSpacing(3)
        for name in names:
            QListWidgetItem(name, self.ticks).setCheckState(Qt.CheckState.Unchecked)
        self.fault, self.save_button = label(role="error", wrap=True), button("OK", self.accept, role="primary")
        self.save_button.setDefault(True)
        when = row(label("The time now"), self.time, label("No other trip leaves earlier.", "hint"), STRETCH)
        buttons = row(STRETCH, button("Cancel", self.reject), self.save_button)
        parts = (label(heading, "heading", wrap=True), when, self.ticks, label(about, "hint", wrap=True), self.fault)
        self.setLayout(column(*parts, buttons, spacing=10, margin=18))
        self.resize(500, 420)
        self.time.textEdited.connect(self._time_typed)

    def by_time(self, now: float) -> Collection[int]:
        raise NotImplementedError

    def answer(self, ticked: set[int], now: float | None) -> tuple[Plan, str]:
        raise NotImplementedError

    def start(self, ticked: Collection[int]) -> None:
        """Open with these ``ticked``; but on the plan's own day, with the clock's time and what follows from that."""
        clock = dt.datetime.now()
        minute = (clock.date() - (self.plan.date or dt.date.min)).days * MINUTES_A_DAY + clock.hour * 60 + clock.minute
        is_live = minute_of(self.plan, minute % MINUTES_A_DAY) == minute
        now = minute if is_live else self.plan.now
        self.time.put(value_text.typed(_CLOCK, None if now is None else float(now % MINUTES_A_DAY)))
        self._tick(self.by_time(minute) if is_live else ticked)
        self.time.selectAll()
        self.open()

    def accept(self) -> None:
        try:
            now = self._now()
        except ValueError as error:
            set_role(self.time, "wrong")
            self.fault.setText(str(error))
            return
        ticks = (self.ticks.item(at).checkState() for at in range(self.ticks.count()))
        super().accept()
        self.answered.emit(*self.answer({at for at, x in enumerate(ticks) if x is Qt.CheckState.Checked}, now))

    def _now(self) -> float | None:
        clock = value_text.read(_CLOCK, self.time.typed())
        return None if clock is None else minute_of(self.plan, clock)

    def _time_typed(self) -> None:
        try:
            now = self._now()
        except ValueError:
            return
        if now is not None:
            self._tick(self.by_time(now))

    def _tick(self, ticked: Collection[int]) -> None:
        for at in range(self.ticks.count()):
            self.ticks.item(at).setCheckState(Qt.CheckState.Checked if at in ticked else Qt.CheckState.Unchecked)


class DeparturesDialog(TimeAndTicks):
    """Ticks the trips that have left."""

    def __init__(self, parent: QWidget, plan: Plan) -> None:
        names = [f"{trip.label}, leaving at {display.clock(trip.departs)}" for trip in plan.trips]
        about = "A trip that has left keeps its stops, goods and times, whatever is ordered later."
        super().__init__(parent, plan, "Which trips have left?", about, names)
        self.start({at for at, trip in enumerate(plan.trips) if trip.has_left})

    def by_time(self, now: float) -> Collection[int]:
        return left_by(self.plan, now)

    def answer(self, ticked: set[int], now: float | None) -> tuple[Plan, str]:
        return with_left(self.plan, ticked, now), "say what has left"


class BreakdownDialog(TimeAndTicks):
    """Ticks the stops that were made on one ``trip``, given by its index."""

    def __init__(self, parent: QWidget, plan: Plan, trip: int) -> None:
        self._at, own = trip, plan.trips[trip]
        names = [
            f"{place}.  {stop.store}, due at {display.clock(stop.arrives)}" for place, stop in enumerate(own.stops, 1)
        ]
        about = "The rest are planned again, and leave from the depot." + " Its earlier trips count as made." * (
            own.number > 1
        )
        super().__init__(parent, plan, f"Which stops did {own.label} make?", about, names)
        self.start(made_by(own, plan.now) if plan.now is not None else ())

    def by_time(self, now: float) -> Collection[int]:
        return made_by(self.plan.trips[self._at], now)

    def answer(self, ticked: set[int], now: float | None) -> tuple[Plan, str]:
        text = f"take {self.plan.trips[self._at].vehicle_label} out of service"
        return with_breakdown(self.plan, self._at, ticked, now), text
