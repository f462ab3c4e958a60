"""The progress of a running search: a bar, and the convergence curve of the best objective against seconds."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFrame, QProgressBar

from app.records import display
from app.ui.widgets.basics import STRETCH, column, framed, label, row
from solvers.stopping import Progress

if TYPE_CHECKING:
    from app.ui.widgets.chart import LineChart

_STEPS = 1000
_MOST_POINTS = 2000


class SearchProgress(QFrame):
    """The best cost so far, or the best satisfaction, as a figure and on a live curve."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.heading, self.note, self.best = label(role="heading"), label(role="muted"), label(role="figure")
        self.chart: LineChart | None = None
        self._bar = QProgressBar(self, textVisible=False)
        self._layout = column(
            row(column(self.heading, self.note, spacing=2), STRETCH, self.best), self._bar, spacing=12, margin=20
        )
        self._plot = column()
        self._layout.addWidget(framed(self._plot), 1)
        self.setLayout(self._layout)
        self._currency: str | None = None
        self._by_satisfaction = False
        self._note = ""
        self._points: list[tuple[float, float]] = []

    def begin(self, heading: str, note: str, currency: str | None = None, by_satisfaction: bool = False) -> None:
        """Start afresh, with a bar that just moves until the first report comes."""
        self.heading.setText(heading)
        self._note = note
        self.note.setText(note)
        self.best.clear()
        self._bar.setRange(0, 0)
        self._currency, self._by_satisfaction, self._points = currency, by_satisfaction, []
        if self.chart:
            self.chart.hide()

    def report(self, progress: Progress | str) -> None:
        """A text says what is being done before the search begins."""
        self.note.setText(f"{progress}…" if isinstance(progress, str) else self._note)
        if isinstance(progress, str):
            return
        self._bar.setRange(0, _STEPS)
        self._bar.setValue(round(progress.fraction * _STEPS))
        value = (progress.satisfaction or 0.0) if self._by_satisfaction else progress.cost
        left_out = f", {display.count(progress.unplanned, 'store')} left out" if progress.unplanned else ""
        self.best.setText(f"{'Satisfaction ' if self._by_satisfaction else ''}{self._spell(value)}{left_out}")
        if len(self._points) > _MOST_POINTS:
            self._points = self._points[::2]
        self._points.append((progress.seconds, value))
        if self.chart is None:
            from app.ui.widgets.chart import LineChart

            self.chart = LineChart("The best plan so far", lambda time: f"{display.number(time)} s", self._spell, self)
            self._plot.addWidget(self.chart)
        self.chart.draw(*zip(*self._points, strict=True))
        self.chart.show()

    def _spell(self, value: float) -> str:
        if self._by_satisfaction:
            return display.number(value)
        return display.money(round(value) if value >= 10_000 else value, self._currency)
