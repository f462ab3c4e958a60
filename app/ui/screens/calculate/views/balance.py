"""The page on which to trade cost for even days: one slider, its price, and each vehicle's day."""

from decimal import Decimal
from itertools import groupby

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QSlider, QWidget

from app.records import display
from app.records.results.balance import price_of_balance
from app.records.results.plan import Plan, Trip
from app.ui.widgets.basics import column, label, row
from app.ui.widgets.tables import Heading, Table

_MOST_PERCENT = 25
_PAUSE_MS = 700  # after a key or a click on the groove, as more may follow


class BalancePage(QWidget):
    """The slider's first notch is no balance, and the next are allowances of 0%, 1% and so on."""

    chosen = Signal(object)  # the allowance as a share, or None

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Balance")
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(-1, _MOST_PERCENT)
        self.slider.setPageStep(5)
        self.slider.setAccessibleName("How much more to pay for even days")
        self.allowance, self.price = label(), label(role="strong", wrap=True)
        self.allowance.setMinimumWidth(self.fontMetrics().horizontalAdvance("Even days, for up to 100% more") + 8)
        self.days = Table("Vehicles' days")
        top = column(row(label("Cheapest"), self.slider, self.allowance), self.price, spacing=4, margin=8)
        self.setLayout(column(top, self.days, spacing=0))
        self._shown = -1
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._choose)
        self.slider.valueChanged.connect(self._moved)
        self.slider.sliderReleased.connect(self._choose)

    def show_plan(self, plan: Plan) -> None:
        """Its price, and its vehicles with the longest day first."""
        plain = f"Longest day {display.duration(plan.longest_day)}. Move the slider to shorten it"
        self.price.setText(f"{price_of_balance(plan) or plain}.")
        days = [list(own) for _, own in groupby(plan.trips, lambda trip: trip.unit)]
        headings: list[Heading[list[Trip]]] = [
            Heading("Vehicle", lambda day: day[0].vehicle_label),
            Heading("Driver", lambda day: day[0].driver_name or ""),
            Heading("Stops", lambda day: str(sum(len(trip.stops) for trip in day)), numeric=True),
            Heading("Leaves", lambda day: display.clock(day[0].departs), numeric=True),
            Heading("Ends", lambda day: display.clock(day[-1].ends), numeric=True),
            Heading("Day", lambda day: display.duration(day[-1].ends - day[0].departs), numeric=True),
        ]
        days.sort(key=lambda day: day[0].departs - day[-1].ends)
        self.days.fill([each for each in headings if any(map(each.text, days))], days)

    def show_allowance(self, allowance: Decimal | None) -> None:
        """Set the slider to the project's setting, unless the user is moving it."""
        if not self.slider.isSliderDown() and not self._pause.isActive():
            self._shown = -1 if allowance is None else round(100 * allowance)
            self.slider.setMaximum(max(self._shown, _MOST_PERCENT))
            self.slider.setValue(self._shown)
            self._moved()

    def _moved(self) -> None:
        notch = self.slider.value()
        words = f"Even days, for up to {notch}% more" if notch > 0 else "Even days, at no extra cost"
        self.allowance.setText(words if notch >= 0 else "Even days: off")
        self._pause.start() if notch != self._shown and not self.slider.isSliderDown() else self._pause.stop()

    def _choose(self) -> None:
        self._pause.stop()
        if (notch := self.slider.value()) != self._shown and not self.slider.isSliderDown():
            self._shown = notch
            self.chosen.emit(Decimal(notch) / 100 if notch >= 0 else None)
