"""A quote's price breaks, inside its form, with a quantity spelt out."""

from contextlib import suppress
from functools import partial

from app.planning.purchasing.billing import spelled
from app.planning.purchasing.book import offer_of
from app.planning.purchasing.obstacles import why_not
from app.planning.purchasing.periods import in_period
from app.records import display
from app.records.columns import Kind
from app.records.integrity import objections
from app.records.purchasing import MOST_UNITS, PriceBreak, Quote
from app.records.results.award import price_text
from app.ui.screens.buying.controls import Entry, values_of
from app.ui.widgets.basics import STRETCH, button, clear, column, framed, label, row
from app.ui.widgets.panel import Panel
from app.ui.widgets.record_form import RecordForm
from solvers.sourcing.checker import goods_of

_EXAMPLE_BEYOND_BREAK = 30


class BreakList(Panel):
    """Lists, adds and deletes the breaks of the quote that ``form`` has open."""

    def __init__(self, form: RecordForm) -> None:
        super().__init__(form.context)
        self._form = form
        self.start = Entry("Break from", Kind.WHOLE, unit="units", most=MOST_UNITS)
        self.price = Entry("Its unit price", Kind.MONEY)
        self.add_button = button("Add", self._add, tip="Add this price break")
        self.trial = Entry("Try a quantity", Kind.WHOLE, least=1, most=MOST_UNITS)
        self.trial.setFixedWidth(104)
        self.spelling = label(role="strong", wrap=True)
        self._list = column(spacing=0)
        adding = row(self.start, self.price, column(label(" "), self.add_button, STRETCH, spacing=3))
        self._trying = framed(row(self.trial, self.spelling))
        self.setLayout(column(self._list, adding, self._trying, spacing=6))
        self.trial.input.textChanged.connect(self._spell)
        for entry in (self.start, self.price):
            entry.input.returnPressed.connect(self._add)

    def refresh(self) -> None:
        clear(self._list)
        for step in self._breaks():
            text = label(f"From {display.exact(step.from_quantity)} units: {price_text(step.unit_price)}")
            remove = partial(self.document.change, "delete a price break", delete=[step])
            cross = button(
                "",
                remove,
                icon="mdi6.close",
                role="quiet",
                tip=f"Delete the break at {display.exact(step.from_quantity)}",
            )
            self._list.addWidget(framed(row(text, STRETCH, cross)))
        self._spell()

    def unsaved(self) -> list[str]:
        is_typed = self.start.input.typed() and self.price.input.typed()
        return ["A price break is typed, but not added."] if is_typed else []

    def _breaks(self) -> list[PriceBreak]:
        if not isinstance(quote := self._form.record, Quote):
            return []
        own = (
            step for step in self.data[PriceBreak] if (step.supplier, step.product) == (quote.supplier, quote.product)
        )
        return sorted(
            in_period(own, quote.period, lambda step: step.from_quantity), key=lambda step: step.from_quantity
        )

    def _add(self) -> None:
        self._form.flush()
        entries = {"from_quantity": self.start, "unit_price": self.price}
        if (values := values_of(entries)) is None:
            return
        if not isinstance(quote := self._form.record, Quote):
            self.start.mark("First fill in the supplier, product and price.")
        elif blank := next((entry for name, entry in entries.items() if name not in values), None):
            blank.mark("This must be filled in.")
            blank.input.setFocus()
        elif objections(
            self.data, step := PriceBreak(supplier=quote.supplier, product=quote.product, period=quote.period, **values)
        ):
            self.start.mark("There is already a break at this quantity. Delete that one first.")
        else:
            self.document.change("add a price break", [step])
            for entry in entries.values():
                entry.show_value(None)
            self.start.input.setFocus()

    def _spell(self) -> None:
        quote, text = self._form.record, ""
        self._trying.setVisible(quote is not None)
        with suppress(ValueError):
            if isinstance(quote, Quote):
                offer = offer_of(quote, self._breaks() if quote.price_at_max is None else ())
                usual = max([offer.smallest, *(start + _EXAMPLE_BEYOND_BREAK for start, _ in offer.breaks[:1])])
                usual = max(min(usual, offer.most or usual) // offer.pack * offer.pack, offer.smallest)
                self.trial.input.setPlaceholderText(str(usual))
                units = self.trial.value() or usual
                cause = why_not(offer, units)
                sums = f"{spelled(offer, units)} = {price_text(goods_of(offer, units))}"
                text = (
                    f"{quote.supplier} {cause}."
                    if cause
                    else f"{display.exact(units)} unit{'s' * (units != 1)}: {sums}"
                )
        self.spelling.setText(text)
