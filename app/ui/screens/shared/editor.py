"""The table editor as the buyer's pages use it: a supplier's prices are in its currency."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from app.records.dataset import Dataset
from app.records.purchasing import PriceBreak, Quote, Supplier, SupplierPeriod, VolumeDiscount
from app.records.record import Record, fold
from app.ui.core.context import AppContext
from app.ui.widgets.inputs import TextInput
from app.ui.widgets.table_editor import TableEditor

_IN_SUPPLIERS_CURRENCY = (Supplier, Quote, PriceBreak, VolumeDiscount, SupplierPeriod)


class BuyingEditor(TableEditor):
    """A table's grid and form, for amounts that may be in several currencies."""

    def __init__(
        self, context: AppContext, kind: type[Record], icon: str, advice: str, always: Collection[str] = ()
    ) -> None:
        super().__init__(context, kind, icon, advice, always)
        if kind in _IN_SUPPLIERS_CURRENCY:
            self._adapt = self.editor.form.adapt
            self.editor.form.adapt = self._adapt_form  # type: ignore[method-assign]
        if kind in (Quote, PriceBreak):
            self._put = self.editor.form.put
            self.editor.form.put = self._put_quote  # type: ignore[method-assign]
            if isinstance(price := self.editor.form.fields["unit_price"].input, TextInput):
                price.setPlaceholderText("no bid")

    @property
    def data(self) -> Dataset:
        """With no currency if suppliers have several, so that the grid puts no wrong sign on their prices."""
        return self._unsigned(self.document.data)

    def _unsigned(self, data: Dataset) -> Dataset:
        own = ("", fold(data.settings.currency or ""))
        if self.kind in _IN_SUPPLIERS_CURRENCY and any(fold(each.currency or "") not in own for each in data[Supplier]):
            return replace(data, settings=replace(data.settings, currency=None))
        return data

    def _adapt_form(self, data: Dataset, hidden: Collection[str]) -> None:
        self._adapt(self._unsigned(data), hidden)

    def _put_quote(self, texts: Mapping[str, str], faults: Mapping[str, str]) -> None:
        """A row is saved as no bid until it has a price. Its field stays empty, so that no 0 joins what is typed."""
        self._put({**texts, "unit_price": "" if texts["unit_price"] == "0" else texts["unit_price"]}, faults)
