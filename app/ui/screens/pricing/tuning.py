"""A Taguchi tuning on show: the main effects, plotted and listed, and the nine trials behind them."""

from operator import itemgetter
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from app.planning.pricing.tuning import effect_rows, in_words, trial_rows
from app.ui.widgets.basics import column, label, row
from app.ui.widgets.inputs import ChoiceInput
from app.ui.widgets.tables import Heading, Table
from solvers.pricing.taguchi import L9, RUNS, Tuning

if TYPE_CHECKING:
    from app.ui.screens.pricing.genetic_charts import EffectPlots

_PLOTS = {"profit": "Plots of profit", "seconds": "Plots of time"}


class TuningView(QWidget):
    """The Tuning tab. Until all the trials are done, only they can be shown."""

    def __init__(self) -> None:
        super().__init__()
        self._tuning = Tuning(())
        self.plots: EffectPlots | None = None
        self.verdict, self.table = label(role="muted", wrap=True), Table("Tuning")
        self.choice = ChoiceInput(_PLOTS | {"effects": "Main effects", "trials": "The nine trials"})
        self.choice.setAccessibleName("What is shown of the tuning")
        self.choice.currentIndexChanged.connect(self._fill)
        top = row(self.verdict, self.choice)
        top.setStretch(0, 1)
        self._layout = column(top, self.table, spacing=4)
        self.setLayout(self._layout)

    def show_tuning(self, tuning: Tuning, *, is_final: bool = False) -> None:
        self._tuning = tuning
        done = f"{len(tuning.trials)} of {len(L9)} trials, of {RUNS} runs each"
        unfinished = f"Stopped after {done}. The settings are as they were." if is_final else f"{done}, are done."
        ratios = "A higher signal-to-noise ratio (S/N) is better."
        self.verdict.setText(f"Now in use: {in_words(tuning.best)}. {ratios}" if tuning.best else unfinished)
        self.choice.put("profit" if tuning.best else "trials")
        self.choice.setEnabled(tuning.best is not None)
        self._fill()

    def _fill(self) -> None:
        is_plotted = self.choice.typed() in _PLOTS
        if is_plotted and self.plots is None:
            from app.ui.screens.pricing.genetic_charts import EffectPlots

            self.plots = EffectPlots()
            self._layout.addWidget(self.plots, 1)
        self.table.setVisible(not is_plotted)
        if self.plots:
            self.plots.setVisible(is_plotted)
            if is_plotted:
                self.plots.show_tuning(self._tuning, self.choice.typed())
        titles, *rows = (effect_rows if self.choice.typed() == "effects" else trial_rows)(self._tuning)
        headings: list[Heading[tuple[str, ...]]] = [
            Heading(title, itemgetter(at), bool(at and title), lambda cells: "link" * (cells[-1] == "Best"))
            for at, title in enumerate(titles)
        ]
        self.table.fill(headings, rows)
