"""A live plot of a store's satisfaction, from 0 to 1, against the time of delivery, in minutes from midnight."""

from typing import TYPE_CHECKING

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from app.records import display
from app.records.columns import MINUTES_A_DAY
from app.records.satisfaction import falling_between, satisfaction
from app.ui.common import value_text
from app.ui.core.guard import guarded
from app.ui.widgets.basics import column, label
from app.ui.widgets.form import Field, Form
from app.ui.widgets.inputs import TextInput

if TYPE_CHECKING:
    from app.ui.widgets.chart import LineChart

_POINTS = 120
_HEIGHT = 130
_TICK_MINUTES = (5, 15, 30, 60, 120, 240, 480)


class SatisfactionCurve(QWidget):
    """Belongs in a store's form, whose fields it watches."""

    def __init__(self, form: Form) -> None:
        super().__init__(form)
        self._fields = [form.fields[name] for name in ("satisfied_until", "dissatisfied_from", "opens", "closes")]
        self.chart: LineChart | None = None
        self._hint = label("Type both times to see how satisfaction falls between them.", "hint", wrap=True)
        self._layout = column(self._hint)
        self.setLayout(self._layout)
        for field in self._fields:
            assert isinstance(field.input, TextInput)
            field.input.textChanged.connect(self._redraw)

    @guarded
    def showEvent(self, event: QShowEvent) -> None:
        self._redraw()

    def _redraw(self) -> None:
        if not self.isVisible():
            return
        until, since, opens, closes = map(_time_in, self._fields)
        times = None if until is None or since is None else falling_between(until, since, opens, closes)
        self._hint.setVisible(times is None)
        if times is None:
            if self.chart:
                self.chart.draw([], [])
            return
        margin = max((times[1] - times[0]) / 3, 15)
        start, end = max(times[0] - margin, 0), times[1] + margin
        minutes = [start + (end - start) * step / _POINTS for step in range(_POINTS + 1)]
        chart = self.chart or self._make_chart()
        spacing = next(step for step in _TICK_MINUTES if (end - start) / step <= 5)
        chart.plot.getAxis("bottom").setTickSpacing(levels=[(spacing, 0)])
        chart.draw(minutes, [satisfaction(minute, *times) for minute in minutes])

    def _make_chart(self) -> "LineChart":
        from app.ui.widgets.chart import LineChart

        self.chart = LineChart("Satisfaction by the time of delivery", _time_of_day, display.percent, self)
        self.chart.setFixedHeight(_HEIGHT)
        self.chart.plot.setYRange(0, 1, padding=0.12)
        self.chart.plot.getAxis("left").setTickSpacing(levels=[(0.5, 0)])
        self._layout.insertWidget(0, self.chart)
        return self.chart


def _time_in(field: Field) -> float | None:
    try:
        minute: float | None = value_text.read(field.declared, field.input.typed())
    except ValueError:
        return None
    return minute


def _time_of_day(minute: float) -> str:
    return display.clock(minute % MINUTES_A_DAY)
