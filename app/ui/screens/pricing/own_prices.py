"""Prices of the user's own, to try against the best. Nothing here alters the tables."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from app.records import display
from app.records.columns import Kind
from app.records.purchasing import MOST_UNITS, Market
from app.records.results.prices import PriceList
from app.ui.common import value_text
from app.ui.screens.shared.controls import Entry, captioned, chooser, offer_names
from app.ui.widgets.basics import STRETCH, button, clear, column, framed, label, row


class OwnPrices(QWidget):
    """``prices`` holds the user's purchase prices, by store."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.prices: dict[str, int | Decimal] = {}
        self._markets: dict[str, Market] = {}
        self._best: dict[str, int | Decimal] = {}
        self._step = Decimal(1)
        self.store, self.price = chooser(), Entry("Purchase price", Kind.MONEY, most=MOST_UNITS)
        self.reset_button = button("Reset", self._reset, role="quiet", tip="Drop all of your prices")
        self._list = column(spacing=0)
        fields = row(captioned("Store", self.store), self.price)
        fields.setStretch(0, 3)
        fields.setStretch(1, 2)
        top = row(label("Try your own price", "heading"), STRETCH, self.reset_button)
        note = label("The other stores' prices adjust to yours.", "hint", wrap=True)
        self.setLayout(column(top, fields, note, self._list, spacing=6))
        self.store.currentIndexChanged.connect(self._fill)
        self.price.input.textEdited.connect(self._typed)

    def adapt(self, markets: Sequence[Market], step: Decimal) -> None:
        """Offer these markets, whose prices go in steps of ``step``."""
        self._step = step
        if self._markets != (by_store := {market.store: market for market in markets}):
            self._markets = by_store
            self.prices = {store: price for store, price in self.prices.items() if store in by_store}
            offer_names(self.store, list(by_store))
            self._fill()
            self._show_list()

    def show_best(self, best: PriceList) -> None:
        self._best = {each.store: each.price for each in best.stores}
        self._hint()

    def _hint(self) -> None:
        self.price.input.setPlaceholderText(value_text.typed(self.price.declared, self._best.get(self.store.typed())))

    def _fill(self) -> None:
        self.price.show_value(self.prices.get(self.store.typed()))
        self._hint()

    def _typed(self) -> None:
        market = self._markets[self.store.typed()]
        try:
            price = self.price.value()
        except ValueError:
            price = None
        if price is not None and not market.min_price <= price <= market.max_price:
            self.price.mark(f"From {display.exact(market.min_price)} to {display.exact(market.max_price)}")
            price = None
        elif price is not None and price % self._step:
            self.price.mark(f"In steps of {display.exact(self._step)}")
            price = None
        others = {store: own for store, own in self.prices.items() if store != market.store}
        self._put(others if price is None else others | {market.store: price})

    def _drop(self, store: str) -> None:
        self._put({other: price for other, price in self.prices.items() if other != store})
        self._fill()

    def _reset(self) -> None:
        self._put({})
        self._fill()

    def _put(self, prices: dict[str, int | Decimal]) -> None:
        self.prices = prices
        self._show_list()
        self.changed.emit()

    def _show_list(self) -> None:
        clear(self._list)
        for store, price in self.prices.items():
            drop = button("", partial(self._drop, store), icon="mdi6.close", role="quiet", tip=f"Drop this: {store}")
            line = row(label(store, wrap=True), label(display.exact(price), "strong"), drop)
            line.setStretch(0, 1)
            self._list.addWidget(framed(line))
        self.reset_button.setEnabled(bool(self.prices))
