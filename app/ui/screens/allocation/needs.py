"""The needs as a grid of products and periods."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from app.planning.purchasing.periods import natural, next_period
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.purchasing import Need, Quote
from app.records.record import column_of, fold
from app.records.results.schedule import period_name
from app.ui.common import value_text
from app.ui.core.context import AppContext
from app.ui.core.document import Document
from app.ui.widgets.basics import STRETCH, button, column, label, row
from app.ui.widgets.inputs import ChoiceInput, TextInput
from app.ui.widgets.sheet import Cell, Sheet, SheetPanel

_QUANTITIES = {"quantity": "likely", "quantity_low": "low", "quantity_high": "high"}
_TERMS = ("opening_stock", "holding_cost", "min_on_time")
_VIEWS = {
    "range": ("Likely, low and high", "Type the likely need first. A blank low or high is the same as the likely one."),
    "likely": ("Likely only", "Units needed in each period. Clear a cell if nothing is needed."),
    "terms": (
        "Stock and punctuality",
        "Holding cost is for a unit and a period. With a floor of 85%, late units stay within 15% of the need. "
        "To vary these by period, use Needs under Quotes.",
    ),
}
_FIRST_PERIODS = 3


class _Needs:
    """What both kinds of grid share. Products that have quotes or needs come first."""

    def __init__(self, document: Document) -> None:
        self.document, data = document, document.data
        used = {each.product for each in data[Need]} | {each.product for each in data[Quote]}
        self.row_titles = sorted((product.name for product in data[Product]), key=lambda name: name not in used)
        self.column_titles: Sequence[str] = ()
        self.needs: dict[str, dict[str, Need]] = defaultdict(dict)  # by product and period, the earliest first
        for need in sorted(data[Need], key=lambda need: natural(need.period or "")):
            self.needs[need.product][fold(need.period or "")] = need

    def place(self, row: int, column: int) -> tuple[str, ...]:
        return self.row_titles[row], self.column_titles[column].replace("\n", " ")

    def save(self, needs: Sequence[Need]) -> None:
        for need in needs:
            if faults := need.faults():
                raise ValueError(value_text.with_labels(Need, faults[0].message))
        self.document.change(f"change the need for {needs[0].product}", needs)


class _Quantities(_Needs):
    def __init__(self, document: Document, periods: Sequence[str], attributes: Sequence[str]) -> None:
        super().__init__(document)
        self.columns = [(period, attribute) for period in periods for attribute in attributes]
        self.column_titles = [f"{period_name(period)}\n{_QUANTITIES[name]}" for period, name in self.columns]

    def cell(self, row: int, column: int) -> Cell:
        (period, attribute), own = self.columns[column], self.needs[self.row_titles[row]]
        if (need := own.get(fold(period), own.get(""))) is None:
            return Cell()
        value = getattr(need, attribute)
        text = value_text.typed(column_of(Need, attribute), need.quantity if value is None else value)
        return Cell(text, implied=value is None or not need.period)

    def put(self, row: int, column: int, text: str) -> None:
        (period, attribute), product = self.columns[column], self.row_titles[row]
        own = self.needs[product]
        need = own.get(fold(period))
        if not text and (need is None or attribute == "quantity"):
            if need:
                self._delete(need)
            return
        change: dict[str, Any] = {attribute: value_text.read(column_of(Need, attribute), text)}
        if need is None and "" in own:
            need = replace(own[""], id=None, period=period)
        elif need is None and attribute == "quantity":
            last = next(reversed(own.values()), Need(product=product, quantity=Decimal(0)))
            terms = {name: getattr(last, name) for name in ("holding_cost", "min_on_time")}
            need = Need(product=product, period=period, quantity=Decimal(0), **terms)
        elif need is None:
            raise ValueError("Type the likely need first.")
        self.save([replace(need, **change)])

    def _delete(self, need: Need) -> None:
        """The opening stock belongs to the product, so another of its needs takes it over."""
        others = [each for each in self.needs[need.product].values() if each is not need]
        has_heir = need.opening_stock and others and not any(each.opening_stock for each in others)
        heirs = [replace(others[0], opening_stock=need.opening_stock)] if has_heir else []
        self.document.change(f"delete a need for {need.product}", heirs, [need])


class _Terms(_Needs):
    """What holds for a product in all its periods."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.column_titles = [
            value_text.title(column_of(Need, name), document.data.settings.currency) for name in _TERMS
        ]

    def cell(self, row: int, column: int) -> Cell:
        declared, own = column_of(Need, _TERMS[column]), self.needs[self.row_titles[row]].values()
        values = list(dict.fromkeys(getattr(need, declared.attribute) for need in own))
        if declared.attribute == "opening_stock":
            values = [next(filter(None, values), None)]
        if len(values) > 1:
            return Cell("varies", implied=True)
        if not own:
            return Cell(locked=True)
        return Cell(value_text.typed(declared, values[0]))

    def put(self, row: int, column: int, text: str) -> None:
        name, own = _TERMS[column], self.needs[self.row_titles[row]].values()
        value = value_text.read(column_of(Need, name), text)
        changes: list[dict[str, Any]] = [
            {name: None if at and name == "opening_stock" else value} for at in range(len(own))
        ]
        self.save([replace(need, **change) for need, change in zip(own, changes, strict=True)])


class NeedsGrid(SheetPanel):
    """The Needs by period tab."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context, Sheet("Needs by product and period"))
        self.setObjectName(Need.table)
        self._periods: dict[str, str] = {}  # all that have been shown, so that clearing a column does not remove it
        self.view = ChoiceInput({name: title for name, (title, _) in _VIEWS.items()})
        self.view.setAccessibleName("Show")
        self.period = TextInput()
        self.period.setAccessibleName("Name of a new period")
        self.period.setFixedWidth(140)
        self.add_button = button("Add period", self._add_period, icon="mdi6.plus")
        self._hint = label(role="hint", wrap=True)
        self.setLayout(
            column(row(label("Show"), self.view, STRETCH, self.period, self.add_button), self.sheet, self._hint)
        )
        self.view.currentIndexChanged.connect(self._turned)
        self.period.returnPressed.connect(self._add_period)

    def refresh(self) -> None:
        view, periods = self.view.typed(), self._shown_periods(self.data)
        self._hint.setText(_VIEWS[view][1] if self.data[Product] else "Enter what you buy under Products first.")
        self.period.setPlaceholderText(next_period(periods[-1]) or "Its name")
        attributes = list(_QUANTITIES)[: 1 if view == "likely" else None]
        self.sheet.show_cells(
            _Terms(self.document) if view == "terms" else _Quantities(self.document, periods, attributes)
        )

    def _shown_periods(self, data: Dataset) -> list[str]:
        rows: tuple[Need | Quote, ...] = (*data[Quote], *data[Need])
        self._periods |= {fold(each.period): each.period for each in rows if each.period}
        if not self._periods:
            name = f"{dt.date.today():%Y-%m}"
            for _ in range(_FIRST_PERIODS):
                name = next_period(name)
                self._periods[name] = name
        return sorted(self._periods.values(), key=natural)

    def _turned(self) -> None:
        self.flush()
        self.refresh()

    def _add_period(self) -> None:
        self.flush()
        name = " ".join(self.period.typed().split()) or next_period(self._shown_periods(self.data)[-1])
        if not name:
            self.context.said.emit("Type the new period's name first.")
            self.period.setFocus()
            return
        name = self._periods.setdefault(fold(name), name)
        self.period.clear()
        if self.view.typed() == "terms":
            self.view.put("range")
        self.refresh()
        self.sheet.go_to(0, self._shown_periods(self.data).index(name) * (1 if self.view.typed() == "likely" else 3))
        self.sheet.setFocus()
