"""The prices: every change is answered in the background, and only the latest answer is shown."""

from dataclasses import asdict
from decimal import Decimal
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer

from app.planning.pricing.prices import (
    ALGORITHMS,
    MOST_GENERATIONS,
    MOST_POPULATION,
    PriceOptions,
    prices_for,
    tuning_for,
)
from app.records import display
from app.records.columns import Kind
from app.records.dataset import Dataset
from app.records.delivery import Store
from app.records.purchasing import Lane, Market, Supplier
from app.records.results.prices import PriceList
from app.records.settings import Settings
from app.reports.paper import Paper
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle
from app.ui.screens.pricing.own_prices import OwnPrices
from app.ui.screens.pricing.tuning import TuningView
from app.ui.screens.pricing.view import PriceView
from app.ui.screens.shared.controls import Advanced, Entry, refusal_of
from app.ui.screens.shared.live import PAUSE_MS, LivePanel
from app.ui.widgets.basics import STRETCH, button, column, framed, row, scrolled
from app.ui.widgets.inputs import TextInput
from app.ui.widgets.printing import Printout
from app.ui.widgets.record_form import RecordForm
from solvers.pricing import GeneticParams, Progress
from solvers.pricing.taguchi import L9, LEVELS, Tuning

_PRICES, _TUNING = "find the prices", "tune the genetic algorithm"
_SIDE_WIDTH = 310
_STEPS = (
    (Store, "Stores", "No stores yet", "Enter the stores whose prices you set."),
    (Supplier, "Suppliers", "No suppliers yet", "Enter who can supply the stores."),
    (Market, "markets", "What does each store sell?", "For each store, give what sells at two prices."),
    (Lane, "lanes", "Who can supply whom?", "Give each supplier's capacity, and its cost a unit to each store."),
)


class Board(LivePanel):
    """The Prices tab: the markup, own prices and Advanced at the side, and the answer beside them."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context, _PRICES, _STEPS)
        self._asked: tuple[Dataset, PriceOptions] | None = None
        self._free: tuple[object, PriceList] | None = None  # the best without own prices, and what it answers
        self.view, self.own, self.tuning = PriceView(), OwnPrices(), TuningView()
        self.terms = RecordForm(context, Settings, groups=["Pricing"])
        if isinstance(markup := self.terms.form.fields["markup"].input, TextInput):
            markup.setPlaceholderText("such as 10%")
        usual = GeneticParams()
        settings = {
            "crossover": Entry("Crossover", Kind.SHARE, display.percent(usual.crossover), most=1),
            "mutation": Entry("Mutation", Kind.SHARE, display.percent(usual.mutation), most=1),
            "population": Entry("Population", Kind.WHOLE, usual.population, least=2, most=MOST_POPULATION),
            "generations": Entry("Generations", Kind.WHOLE, usual.generations, least=1, most=MOST_GENERATIONS),
        }
        self.advanced = Advanced(ALGORITHMS, "as needed", settings, 2)
        self.advanced_button = button("Advanced", self._toggle_advanced, icon="mdi6.tune-variant", role="quiet")
        self.tune_button = button("Tune the genetic algorithm", self._tune, tip="By a Taguchi L9 experiment")
        self.advanced.grid.addWidget(self.tune_button, self.advanced.grid.rowCount(), 0, 1, 2)
        self._lay_out()

        self.own.changed.connect(self._pause.start)
        for entry in self.advanced.entries.values():
            entry.input.finished.connect(self._pause.start)
        self.advanced.algorithm.finished.connect(self._pause.start)
        self.own.store.currentIndexChanged.connect(self._show_store)
        self.view.stores.picked.connect(self._picked)
        self.view.stores.activated.connect(self._edit_price)

    def options(self) -> PriceOptions:
        """A field that is wrong is marked, and the settings then count as blank."""
        typed = self.advanced.options() or {"algorithm": self.advanced.algorithm.typed()}
        try:
            params = GeneticParams(**{name: typed.pop(name) for name in LEVELS if name in typed})
        except ValueError as error:
            self.advanced.entries["mutation"].mark(str(error))
            params = GeneticParams()
        return PriceOptions(own_prices=tuple(self.own.prices.items()), breeding=params, **typed)

    def take_focus(self) -> None:
        if self.next_step.isVisible():
            self.next_step.action.setFocus()
        else:
            (self.terms.take_focus if self.data.settings.markup is None else self.view.stores.setFocus)()

    def _ask(self) -> None:
        self.own.adapt(self.data[Market], self.data.settings.price_step)
        data, options = self.data, self.options()
        if self._asked != (data, options):
            self._begin("Looking for the best prices…")
            self._asked = data, options
            free = self._free[1] if self._free and self._free[0] == (data, options.seconds) else None
            self.context.jobs.start(
                _PRICES,
                lambda handle: prices_for(data, options, handle.cancel, handle.report, free),
                self._found,
                on_progress=self._progressed,
                on_error=self._failed,
            )

    def _lay_out(self) -> None:
        self.view.tabs.setTabVisible(self.view.tabs.addTab(self.tuning, "Tuning"), False)
        parts = column(self.terms, self.own, STRETCH, row(self.advanced_button, STRETCH), self.advanced, margin=12)
        self._scroller = scrolled(framed(parts))
        self._place(self._scroller, _SIDE_WIDTH, self.view)

    def _forget(self) -> None:
        self._asked = None
        super()._forget()

    def _rest(self, *, is_printable: bool) -> None:
        super()._rest(is_printable=is_printable)
        self.working.setVisible(self.context.jobs.is_running(_TUNING))

    def _stop(self) -> None:
        super()._stop()
        self.context.jobs.stop(_TUNING)

    def _progressed(self, progress: Progress) -> None:
        best = display.money(-progress.cost, self.data.settings.currency)
        self.status.setText(f"Searching, {display.percent(progress.fraction)}. Best so far: {best}")

    def _found(self, prices: PriceList) -> None:
        assert self._asked is not None
        (data, options), free = self._asked, prices.free or prices
        if free.algorithm == "exact" and free.stopped_by != "cancelled":
            self._free = (data, options.seconds), free
        self._rest(is_printable=True)
        self.view.show_prices(prices)
        self.own.show_best(free)
        self._show_store()

    def _failed(self, error: Exception) -> None:
        self._rest(is_printable=False)
        self.view.show_refusal(refusal_of(error))

    def _show_store(self) -> None:
        self.view.show_store(self.data, self.own.store.typed())

    def _picked(self) -> None:
        if self.view.prices and (rows := self.view.stores.selected_rows()):
            self.own.store.put(self.view.prices.stores[rows[0]].store)

    def _edit_price(self) -> None:
        self.own.price.input.setFocus()
        self.own.price.input.selectAll()

    def _toggle_advanced(self) -> None:
        self.advanced.setVisible(self.advanced.isHidden())
        QTimer.singleShot(PAUSE_MS, self, lambda: self._scroller.ensureWidgetVisible(self.tune_button))

    def _tune(self) -> None:
        data, options = self.data, self.options()
        self.context.jobs.start(
            _TUNING,
            lambda handle: tuning_for(data, options, handle.cancel, handle.report),
            self._tuned,
            on_progress=self._tried,
            on_error=self._not_tuned,
        )
        self._tried(Tuning(()))
        self.working.show()
        self.view.tabs.setTabVisible(self.view.tabs.indexOf(self.tuning), True)
        self.view.tabs.setCurrentWidget(self.tuning)

    def _tried(self, tuning: Tuning) -> None:
        self.status.setText(f"Tuning: trial {min(len(tuning.trials) + 1, len(L9))} of {len(L9)}")
        self.tuning.show_tuning(tuning)

    def _tuned(self, tuning: Tuning) -> None:
        self.working.setVisible(self.context.jobs.is_running(_PRICES))
        self.tuning.show_tuning(tuning, is_final=True)
        if tuning.best:
            self.advanced.algorithm.put("genetic")
            for name, level in asdict(tuning.best).items():
                self.advanced.entries[name].show_value(level if isinstance(level, int) else Decimal(str(level)))
            self._pause.start()

    def _not_tuned(self, error: Exception) -> None:
        self._tuned(Tuning(()))
        self.tuning.verdict.setText(refusal_of(error))

    def _printout(self) -> Printout | None:
        from app.exchange.exporter.price_sheets import price_sheets

        self.terms.flush()
        if (prices := self.view.prices) is None or not self.is_current:
            return None

        def write(path: Path, paper: Paper, _: Handle) -> tuple[str, ...]:
            from app.reports.prices import write_prices

            return write_prices(prices, path, paper)

        return Printout("Prices", write, partial(price_sheets, prices))
