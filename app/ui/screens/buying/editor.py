"""The table editor as the buyer's pages use it: a supplier's prices are in its currency."""

from collections.abc import Collection
from dataclasses import replace

from app.records.dataset import Dataset
from app.records.purchasing import PriceBreak, Quote, Supplier, SupplierPeriod, VolumeDiscount
from app.records.record import Record, fold
from app.ui.core.context import AppContext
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
