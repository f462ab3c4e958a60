"""An award on show: its figures, orders, comparison and advice."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from app.records import display
from app.records.quantities import in_units
from app.records.results.award import Advice, Award, unit_cost
from app.records.results.award_columns import UNIT_COST
from app.ui.screens.buying.grid import PriceGrid
from app.ui.screens.buying.tables import CrossTable, show_bids, show_orders
from app.ui.widgets.basics import STRETCH, Banner, button, clear, column, framed, label, row, scrolled
from app.ui.widgets.figures import Figure, FigureStrip
from app.ui.widgets.tables import Table

_LEAST_ROWS = 2  # of orders, above the advice


class AwardView(QWidget):
    """Key figures above tabs for the orders and the comparison, or else the reason that there is no award."""

    tried = Signal(tuple)  # the rules of a tip
    supplier_picked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.award: Award | None = None
        self.advice = Advice()
        self.figures, self.orders, self.bids = FigureStrip(), Table("Award"), CrossTable("Each supplier alone")
        self.refusal, self.warning = Banner("danger"), Banner("warning")
        self.grid, self.left_out = PriceGrid(), Banner("danger")
        self._tips = column(spacing=6)
        self._advice_heading = label("ADVICE", "section")
        self.tabs = QTabWidget(self)
        page = column(self.orders, self._advice_heading, scrolled(framed(column(self._tips, STRETCH))), spacing=4)
        page.setStretch(0, 2)
        page.setStretch(2, 1)
        self.tabs.addTab(framed(page), "Award")
        self.tabs.addTab(self.grid, "Comparison")
        self.tabs.addTab(self.bids, "Each alone")
        layout = column(self.refusal, self.figures, self.tabs, self.left_out, self.warning)
        layout.setStretchFactor(self.tabs, 1)
        self.setLayout(layout)
        self.bids.clicked.connect(
            lambda index: self.supplier_picked.emit(self.bids.source.headings[index.column()].title)
        )

    def show_award(self, award: Award) -> None:
        self.award = award
        self.refusal.say("")
        self.figures.show_figures(_figures(award))
        show_orders(self.orders, award.orders, award.currency)
        show_bids(self.bids, award)
        self.grid.show_award(award)
        left = [product for product, _ in award.not_bought]
        why = award.not_bought[0][1] if len(left) == 1 else "The reasons are under Advice."
        self.left_out.say(f"Not bought: {display.some_of(left, 3)}. {why}" if left else "")
        rows = max(len(self.orders.source.rows), _LEAST_ROWS)
        head = self.orders.horizontalHeader().sizeHint().height() + 4
        self.orders.setMaximumHeight(head + rows * self.orders.verticalHeader().defaultSectionSize())
        more = f" ({len(award.warnings) - 1} more under Advice.)" if len(award.warnings) > 1 else ""
        self.warning.say(award.warnings[0] + more if award.warnings else "")
        self.show_advice(Advice())

    def show_refusal(self, text: str) -> None:
        self.award = None
        self.refusal.say(text)
        self.figures.show_figures([Figure("Total cost", "No award", "Change what is named above")])
        for table in (self.orders, self.bids):
            table.fill([], [])
        self.grid.show_award(None)
        self.left_out.say("")
        self.warning.say("")
        self.show_advice(Advice())

    def show_advice(self, advice: Advice, *, is_final: bool = False) -> None:
        """``is_final`` says that no more advice will come, even if this is not complete."""
        self.advice = advice
        self._advice_heading.setVisible(self.award is not None)
        clear(self._tips)
        for tip in advice.tips:
            line = row(label(tip.message, wrap=True), margin=4)
            line.setContentsMargins(10, 3, 4, 3)
            line.setStretch(0, 1)
            if tip.rules:
                line.addWidget(button("Try it", partial(self.tried.emit, tip.rules)))
            self._tips.addWidget(framed(line, "note" if tip.kind == "surplus" else "card"))
        if self.award:
            notes = (
                *self._state(is_final),
                *(f"Not bought: {message}" for _, message in self.award.not_bought),
                *(f"Passed over: {each}" for each in self.award.passed_over),
                *self.award.warnings,
            )
            self._tips.addWidget(label("\n".join(notes), "muted", wrap=True))

    def _state(self, is_final: bool) -> list[str]:
        if self.award and self.award.algorithm != "exact":
            return ["Advice needs the exact algorithm."]
        if not self.advice.is_complete:
            return ["There was not time to weigh every supplier and rule." if is_final else "Looking for savings…"]
        return [] if self.advice.tips else ["No saving was found in buying more, and no usable quote has lost."]


def _figures(award: Award) -> list[Figure]:
    currency, single, saving = award.currency, award.best_single, award.saving
    sources = f"{in_units(award.units)}, {display.count(len(award.orders), 'supplier')}"
    figures = [
        Figure("Total cost", display.money(award.total, currency), award.verdict),
        Figure(UNIT_COST.title, unit_cost(award.total, award.units, currency), sources),
    ]
    if single is None or single.costs is None or saving is None:
        return [*figures, Figure("Best single supplier", "None", "No one can serve it all")]
    name = display.clipped(single.supplier, 23)
    return [
        *figures,
        Figure("Best single supplier", display.money(single.costs.total, currency), name),
        Figure(
            "Saving" if saving >= 0 else "Extra cost", display.money(abs(saving), currency), "against that one alone"
        ),
    ]
