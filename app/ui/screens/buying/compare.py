"""The comparison of quotes: every change is answered in the background, and only the latest answer is shown."""

import datetime as dt
import math
from dataclasses import replace
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from app.planning.purchasing.advice import advice_on
from app.planning.purchasing.award import ALGORITHMS, SECONDS, BuyOptions, award_for
from app.planning.purchasing.curves import Curves, curves_of
from app.planning.purchasing.purchase import book_for, has_present_needs, needed_periods
from app.records import display
from app.records.columns import Kind
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.faults import InputError
from app.records.purchasing import MOST_UNITS, Need, Quote, Supplier
from app.records.results.award import Advice, Award, Rule, Scenario
from app.reports.paper import Paper
from app.ui.common import dialogs
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle
from app.ui.screens.buying.award_view import AwardView
from app.ui.screens.buying.on_order import place
from app.ui.screens.buying.scenarios import Scenarios
from app.ui.screens.buying.what_if import WhatIf
from app.ui.screens.shared import controls
from app.ui.screens.shared.controls import Advanced, Entry
from app.ui.screens.shared.live import LivePanel
from app.ui.widgets.basics import STRETCH, button, column, framed, label, row, scrolled
from app.ui.widgets.printing import Printout
from solvers.stopping import Progress

if TYPE_CHECKING:
    from app.ui.screens.buying.cost_chart import CostChart

_AWARD, _ADVICE, _CURVES = "find the award", "find advice", "draw the costs"
_PRESENT = "Now"  # the needs that have no period
_SIDE_WIDTH = 340
_STEPS = (
    (
        Supplier,
        "Suppliers",
        "No suppliers yet",
        "Enter whom you buy from. Or copy quotes in a spreadsheet and press Ctrl+V, which can add their suppliers.",
    ),
    (Product, "Products", "No products yet", "Enter what you buy. Or copy quotes in a spreadsheet and press Ctrl+V."),
    (Quote, "quotes", "No quotes yet", "Enter each supplier's price, or paste the quotes from a spreadsheet."),
    (Need, "needs", "What do you need?", "Enter a product and a quantity, and the cheapest way to buy it shows here."),
)


class Compare(LivePanel):
    """The "what if" fields beside the award. It runs the jobs for the award, its advice and its chart."""

    placed = Signal()  # the award has become purchase orders

    def __init__(self, context: AppContext) -> None:
        super().__init__(context, _AWARD, _STEPS)
        self._adapted: object = None
        self._asked: tuple[Dataset, BuyOptions] | None = None
        self._drawn: object = None
        self.chart: CostChart | None = None
        self.what_if, self.view = WhatIf(), AwardView()
        self.scenarios = Scenarios(context, self.options)
        self.date = Entry("Order date", Kind.DATE, dt.date.today())
        self.period = controls.chooser()
        self.advanced = Advanced(ALGORITHMS, SECONDS, {}, 2)
        self.advanced_button = self.advanced.toggle_button()
        self.place_button = button("Place orders…", self._place_orders, icon="mdi6.cart-check", role="primary")
        self._chart_box = column()
        self._chart_note = label(role="hint", wrap=True)
        self.chart_gap = label(role="muted", wrap=True)  # why a line is missing or rough
        self.chart_page = framed(column(self._chart_note, self.chart_gap, self._chart_box, spacing=2))
        self._period_box = controls.captioned("Period", self.period)
        self._lay_out()

        self.what_if.changed.connect(self._ask_soon)
        for control in (self.date, *self.advanced.entries.values()):
            control.input.finished.connect(self._ask_soon)
        for choice in (self.period, self.advanced.algorithm):
            choice.finished.connect(self._ask_soon)
        self.view.tabs.currentChanged.connect(self._draw)
        self.view.tried.connect(self.what_if.change)
        self.view.supplier_picked.connect(self._pick_supplier)
        self.view.grid.given.connect(self._give)
        self.scenarios.chosen.connect(self._load)

    def options(self) -> BuyOptions:
        """A field that is wrong is marked, and counts as blank."""
        typed = (self.advanced.options() or {}) | (controls.values_of({"date": self.date}) or {})
        return BuyOptions(period=self.period.typed() or None, rules=self.what_if.rules, **typed)

    def show_present(self) -> None:
        """Turn to the needs that have no period, as the table gives them."""
        self.period.offer({"": _PRESENT})
        self.period.put("")
        self.what_if.put([rule for rule in self.what_if.rules if rule.kind != "need"])

    def take_focus(self) -> None:
        (self.next_step.action if self.next_step.isVisible() else self.what_if.need.input).setFocus()

    def _ask(self) -> None:
        periods = {"": _PRESENT} if has_present_needs(self.data) else {}
        periods |= {name: name for name in needed_periods(self.data)}
        chosen = self.period.typed()
        self.period.offer(periods)
        self.period.put(chosen if chosen in periods else next(iter(periods), ""))
        self._period_box.setVisible(self.period.count() > 1)
        data, options = self.data, self.options()
        try:
            if self._adapted != (adapted := (data, options.period, options.date)):
                self.what_if.adapt(book_for(*adapted))
                self._adapted = adapted
        except InputError as error:
            self._forget()
            self._failed(error)
            return
        if self._asked != (data, options):
            self._begin("Looking for the cheapest award…")
            self._asked = data, options
            self.context.jobs.start(
                _AWARD,
                lambda handle: award_for(data, options, handle.cancel, handle.report),
                self._found,
                on_progress=self._progressed,
                on_error=self._failed,
            )
            self.scenarios.refresh_if_shown()
        self._draw()

    def _lay_out(self) -> None:
        self.view.tabs.addTab(self.chart_page, "Chart")
        self.view.tabs.addTab(self.scenarios, "Scenarios")
        self.view.tabs.setCornerWidget(self.place_button)
        more = column(row(self.date, self._period_box), row(self.advanced_button, STRETCH), self.advanced)
        self._place(scrolled(framed(column(self.what_if, STRETCH, more, margin=12))), _SIDE_WIDTH, self.view)

    def _ask_soon(self) -> None:
        if not self._pause.isActive():
            self._pause.start()

    def _forget(self) -> None:
        self._asked = None
        self.context.jobs.abandon(_ADVICE)
        super()._forget()

    def _rest(self, *, is_printable: bool) -> None:
        super()._rest(is_printable=is_printable)
        self.place_button.setEnabled(is_printable)

    def _give(self, supplier: str, product: str) -> None:
        """Give a product to a supplier in place of any pins, or take back that gift."""
        gift, rules = Rule("give", supplier, product), self.what_if.rules
        others = [rule for rule in rules if rule.product != product or rule.kind not in ("give", "pin")]
        self.what_if.put(others if gift in rules else [*others, gift])

    def _place_orders(self) -> None:
        if (award := self.view.award) is None or not self.is_current:
            return
        left = display.some_of([product for product, _ in award.not_bought], 3)
        if award.obstacle:
            dialogs.tell(self, "These orders cannot be placed.", award.obstacle)
        elif place(self, award.orders, [f"Not bought: {left}."] if left else []):
            self.placed.emit()

    def _progressed(self, progress: Progress) -> None:
        self.status.setText(f"Searching. Best so far: {display.money(progress.cost, self.data.settings.currency)}")

    def _found(self, award: Award) -> None:
        assert self._asked is not None
        (data, options), jobs = self._asked, self.context.jobs
        self._rest(is_printable=True)
        self.view.show_award(award)
        self.what_if.show_costs((), award.currency)
        jobs.start(
            _ADVICE,
            lambda handle: advice_on(data, options, award, handle.cancel, handle.report),
            partial(self._advised, is_final=True),
            on_progress=self._advised,
        )

    def _advised(self, advice: Advice, *, is_final: bool = False) -> None:
        self.view.show_advice(advice, is_final=is_final)
        self.what_if.show_costs(advice.rule_costs, self.data.settings.currency, "" if is_final else "…")

    def _failed(self, error: Exception) -> None:
        self._rest(is_printable=False)
        self.view.show_refusal(controls.refusal_of(error))
        self.what_if.show_costs((), None, "")

    def _draw(self) -> None:
        if self.view.tabs.currentWidget() is not self.chart_page or self._asked is None:
            return
        if self.chart is None:
            from app.ui.screens.buying.cost_chart import CostChart

            self.chart = CostChart()
            self._chart_box.addWidget(self.chart, 1)
            self.chart.dragged.connect(self._dragged)
            self.chart.dropped.connect(self._ask_soon)
        chart, (data, options), product, need = (
            self.chart,
            self._asked,
            self.what_if.product.typed(),
            math.ceil(self.what_if.wanted),
        )
        alone = f" The lines are for {product} bought by itself." if self.what_if.product.count() > 1 else ""
        self._chart_note.setText(f"Drag the need, or click where it should be.{alone}")
        is_new = not isinstance(self._drawn, tuple) or self._drawn[2] != product
        if not chart.marker.moving and (is_new or not chart.reach // 10 <= need <= chart.reach * 19 // 20):
            chart.reach = min(max(2 * need, 10), MOST_UNITS)
        options = replace(options, rules=tuple(rule for rule in options.rules if rule.kind != "need"))
        if self._drawn != (drawn := (data, options, product, chart.reach)):
            self._drawn = drawn
            self._explain_chart("")
            self.context.jobs.start(
                _CURVES,
                lambda handle: curves_of(*drawn, handle.cancel, handle.report),
                self._curves_found,
                on_progress=chart.show_curves,
                on_error=self._not_drawn,
            )
        chart.show_need(need)

    def _explain_chart(self, gap: str) -> None:
        self.chart_gap.setText(gap)
        self.chart_gap.setVisible(bool(gap))

    def _curves_found(self, curves: Curves) -> None:
        assert self.chart is not None
        self.chart.show_curves(curves)
        self._explain_chart(curves.gap)

    def _not_drawn(self, error: Exception) -> None:
        self._explain_chart(controls.refusal_of(error))
        if self.chart:
            self.chart.show_curves(Curves((), (), 1))

    def _dragged(self, need: int) -> None:
        self.what_if.change([Rule("need", "", self.what_if.product.typed(), Decimal(need))])

    def _pick_supplier(self, name: str) -> None:
        if self.what_if.supplier.findData(name) >= 0:
            self.what_if.supplier.put(name)

    def _load(self, scenario: Scenario) -> None:
        self.period.put(scenario.period or "")
        self.what_if.put(scenario.rules)
        self.view.tabs.setCurrentIndex(0)

    def _printout(self) -> Printout | None:
        from app.exchange.exporter.award_sheets import award_sheets

        award, advice = self.view.award, self.view.advice
        if award is None or not self.is_current:
            return None

        def write(path: Path, paper: Paper, _: Handle) -> tuple[str, ...]:
            from app.reports.award import write_award

            return write_award(award, advice, path, paper)

        return Printout(f"Comparison {award.date}", write, partial(award_sheets, award, advice))
