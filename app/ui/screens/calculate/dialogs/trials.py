"""A benchmark of the algorithms on the open day: several seeds each, with median convergence curves in seconds."""

import datetime as dt
from functools import partial
from statistics import fmean
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDoubleSpinBox, QProgressBar, QSpinBox, QWidget

from app.planning.delivery.day import has_cold_chain
from app.planning.delivery.options import ALGORITHMS
from app.records import display
from app.records.dataset import Dataset
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle, as_refusal
from app.ui.screens.roads.access import RoadAccess
from app.ui.system import locales
from app.ui.widgets.basics import STRETCH, Banner, button, column, label, row
from app.ui.widgets.series_chart import Series, SeriesChart
from app.ui.widgets.tables import Heading, Table

if TYPE_CHECKING:
    from app.planning.workbench.trials import Standing

_JOB = "compare the algorithms"
_ABOUT = (
    "Each run plans the whole day afresh, on one core and without your locks. The curves are medians over the seeds. "
    "The plan on screen is not changed."
)


class TrialsDialog(QDialog):
    """Runs the trials in a background job, and fills its table and chart as they finish."""

    def __init__(self, parent: QWidget, context: AppContext, day: dt.date) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"Algorithms on {display.day(day)}")
        self.setLocale(locales.locale_of(context.locale_name))
        self._context, self._day, self._data = context, day, context.document.data
        self._standings: dict[str, Standing] = {}
        self._is_for_satisfaction = self._data.settings.objective == "satisfaction"
        cold_chain = has_cold_chain(self._data)
        self.choices = {
            name: QCheckBox(info.label, self)
            for name, info in ALGORITHMS.items()
            if cold_chain or not info.cold or name == "greedy"
        }
        for choice in self.choices.values():
            choice.setChecked(True)
        self.seeds = QSpinBox(self, minimum=1, maximum=100, value=3, prefix="Seeds: ")
        self.seconds = QDoubleSpinBox(self, decimals=1, minimum=0.1, maximum=600, value=2, suffix=" s a run")
        self.seeds.setAccessibleName("Seeds")
        self.seconds.setAccessibleName("Seconds a run")
        self.run_button = button("Compare", self._run_or_stop, role="primary")
        self._bar = QProgressBar(self, textVisible=False)
        self.table, self.refusals = Table("Results", self), Banner("warning")
        self.table.setFixedHeight(40 + len(self.choices) * self.table.verticalHeader().defaultSectionSize())
        value = ("Satisfaction", display.number) if self._is_for_satisfaction else ("Cost", self._money)
        self.chart = SeriesChart("The best plan so far", ("Seconds", display.number), value, self)
        layout = column(
            label(_ABOUT, "muted", wrap=True),
            row(*self.choices.values(), STRETCH, spacing=14),
            row(self.seeds, self.seconds, self.run_button, self._bar, button("Close", self.reject)),
            *(self.refusals, self.table, self.chart),
            spacing=10,
            margin=16,
        )
        layout.setStretchFactor(self.chart, 1)
        self.setLayout(layout)
        self.resize(980, 640)
        self.finished.connect(self._abandon)
        self._show()

    def _run_or_stop(self) -> None:
        jobs, names = self._context.jobs, [name for name, choice in self.choices.items() if choice.isChecked()]
        if jobs.is_running(_JOB):
            jobs.stop(_JOB)
        elif self._context.is_compiling:
            self.refusals.say("The route planner is still being prepared. Try again in a minute.")
        elif names and (access := RoadAccess.of(self._context.document)).approved(self):
            self._standings = {}
            self._bar.setRange(0, len(names) * self.seeds.value())
            work = partial(_compare, self._data, self._day, access, names, self.seeds.value(), self.seconds.value())
            jobs.start(_JOB, work, lambda _: self._show(), on_progress=self._report, on_error=self._failed)
            self._show()

    def _report(self, standing: "Standing | str") -> None:
        if not isinstance(standing, str):
            self._standings[standing.algorithm] = standing
            self._show()

    def _show(self) -> None:
        is_running = self._context.jobs.is_running(_JOB)
        self.run_button.setText("Stop" if is_running else "Compare")
        for control in (self.seeds, self.seconds, *self.choices.values()):
            control.setEnabled(not is_running)
        standings = self._standings.values()
        self._bar.setValue(sum(self.seeds.value() if each.refusal else len(each.trials) for each in standings))
        self.refusals.say("\n".join(each.refusal for each in standings if each.refusal))
        ran = [each for each in standings if each.trials]
        self.table.fill(self._headings(), ran)
        curves = {each.algorithm: each.curve for each in ran}
        end = max((curve[-1][0] for curve in curves.values()), default=0)  # one that ends early keeps its last value
        self.chart.show_series([Series(name, [*curve, (end, curve[-1][1])]) for name, curve in curves.items()])

    def _headings(self) -> "list[Heading[Standing]]":
        def satisfaction(each: "Standing") -> str:
            return display.number(fmean(trial.plan.satisfaction or 0 for trial in each.trials))

        def left_out(each: "Standing") -> str:
            return display.number(fmean(len(trial.plan.unplanned) for trial in each.trials), 1)

        def seconds(each: "Standing") -> str:
            return f"{display.fixed(fmean(trial.plan.search.seconds for trial in each.trials), 2)} s"

        return [
            Heading("Algorithm", lambda each: f"{ALGORITHMS[each.algorithm].label}  [{each.algorithm}]"),
            Heading("Runs", lambda each: str(len(each.trials)), numeric=True),
            *([Heading("Mean satisfaction", satisfaction, numeric=True)] if self._is_for_satisfaction else []),
            Heading("Lowest cost", lambda each: self._money(min(each.costs)), numeric=True),
            Heading("Mean cost", lambda each: self._money(fmean(each.costs)), numeric=True),
            Heading("Highest cost", lambda each: self._money(max(each.costs)), numeric=True),
            Heading("Not planned", left_out, numeric=True),
            Heading("Mean time", seconds, numeric=True),
        ]

    def _money(self, amount: float) -> str:
        return display.money(round(amount) if amount >= 10_000 else amount, self._data.settings.currency)

    def _failed(self, error: Exception) -> None:
        self._show()
        self.refusals.say(str(as_refusal(error)))

    def _abandon(self) -> None:
        self._context.jobs.abandon(_JOB)


def _compare(
    data: Dataset, day: dt.date, access: RoadAccess, names: list[str], seeds: int, seconds: float, handle: Handle
) -> None:
    from app.planning.workbench.bench import Bench  # brings numba, which is slow to import
    from app.planning.workbench.trials import compare

    bench = Bench(data, day, access.roads(handle), any(ALGORITHMS[name].cold for name in names))
    compare(bench.day, names, seeds, seconds, handle.cancel, handle.report)
