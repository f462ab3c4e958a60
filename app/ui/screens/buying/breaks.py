"""A quote's price breaks, inside its form, with a quantity spelt out."""

from contextlib import suppress
from functools import partial

from app.planning.purchasing.billing import spelled
from app.planning.purchasing.book import figures_of, offer_of, parts_for, quote_key
from app.planning.purchasing.obstacles import why_not
from app.planning.purchasing.periods import in_period
from app.records.columns import Kind
from app.records.purchasing import MOST_UNITS, PriceBreak, Quote
from app.records.quantities import figure, in_units
from app.records.relations.integrity import objections
from app.records.results.award import price_text
from app.ui.common import value_text
from app.ui.screens.shared.controls import Entry, values_of
from app.ui.widgets.basics import STRETCH, button, clear, column, framed, label, row
from app.ui.widgets.panel import Panel
from app.ui.widgets.record_form import RecordForm
from solvers.sourcing.checker import goods_of, units_of

_EXAMPLE_BEYOND_BREAK = 30


class BreakList(Panel):
    """Lists, adds and deletes the breaks of the quote that ``form`` has open."""

    def __init__(self, form: RecordForm) -> None:
        super().__init__(form.context)
        self._form = form
        self.start = Entry("Break from", Kind.NUMBER, unit="units", most=MOST_UNITS)
        self.price = Entry("Its unit price", Kind.MONEY, above=0)
        self.add_button = button("Add", self._add, tip="Add this price break")
        self.trial = Entry("Try a quantity", Kind.NUMBER, above=0, most=MOST_UNITS)
        self.trial.setFixedWidth(104)
        self.spelling = label(role="strong", wrap=True)
        self._list = column(spacing=0)
        self._typed_for: Quote | None = None  # the quote that was open when the break was typed
        adding = row(self.start, self.price, column(label(" "), self.add_button, STRETCH, spacing=3))
        self._trying = framed(row(self.trial, self.spelling))
        self.setLayout(column(self._list, adding, self._trying, spacing=6))
        self.trial.input.textChanged.connect(self._spell)
        for entry in (self.start, self.price):
            entry.input.returnPressed.connect(self._add)
            entry.input.textEdited.connect(self._typed)
            entry.input.finished.connect(self.flush)

    def refresh(self) -> None:
        if self._typed_for and self._typed_for.id != self._form.row_id:
            self.flush()
            self._clear()
        clear(self._list)
        for step in self._breaks():
            text = label(f"From {figure(step.from_quantity)} units: {price_text(step.unit_price)}")
            remove = partial(self.document.change, "delete a price break", delete=[step])
            cross = button(
                "",
                remove,
                icon="mdi6.close",
                role="quiet",
                tip=f"Delete the break at {figure(step.from_quantity)}",
            )
            self._list.addWidget(framed(row(text, STRETCH, cross)))
        self._spell()

    def flush(self) -> None:
        """A break that is typed whole is saved, as any other field is when it is left."""
        if self.start.input.typed() and self.price.input.typed() and not self.retired:
            self._save()

    def unsaved(self) -> list[str]:
        is_typed = self.start.input.typed() or self.price.input.typed()
        return ["A price break is typed, but cannot be added as it stands."] if is_typed else []

    def _breaks(self) -> list[PriceBreak]:
        if not isinstance(quote := self._form.record, Quote):
            return []
        own = (step for step in self.data[PriceBreak] if quote_key(step) == quote_key(quote))
        return sorted(
            in_period(own, quote.period, lambda step: step.from_quantity), key=lambda step: step.from_quantity
        )

    def _typed(self) -> None:
        self._typed_for = quote if isinstance(quote := self._form.record, Quote) else None

    def _clear(self) -> None:
        self._typed_for = None
        for entry in (self.start, self.price):
            entry.show_value(None)

    def _add(self) -> None:
        self._form.flush()
        if self.start.input.typed() or self.price.input.typed():
            self._save()
        next((entry for entry in (self.start, self.price) if not entry.input.typed()), self.start).input.setFocus()

    def _save(self) -> None:
        entries = {"from_quantity": self.start, "unit_price": self.price}
        if (values := values_of(entries)) is None:
            return
        own_id = self._typed_for.id if self._typed_for else self._form.row_id
        if (quote := next((each for each in self.data[Quote] if each.id == own_id), None)) is None:
            self.start.mark("First fill in the supplier, product and price.")
        elif blank := next((entry for name, entry in entries.items() if name not in values), None):
            blank.mark("This must be filled in.")
        else:
            names = {name: getattr(quote, name) for name in ("supplier", "product", "period", "offer")}
            if faults := (step := PriceBreak(**names, **values)).faults():
                self.start.mark(faults[0].message)
            elif objections(self.data, step):
                self.start.mark("There is already a break at this quantity. Delete that one first.")
            else:
                self._clear()
                self.document.change("add a price break", [step])

    def _spell(self) -> None:
        quote, text = self._form.record, ""
        self._trying.setVisible(quote is not None)
        with suppress(ValueError):
            if isinstance(quote, Quote) and quote.unit_price:
                breaks, tried = self._breaks() if quote.price_at_max is None else [], round(self.trial.value() or 0, 3)
                parts = parts_for([*figures_of(quote, breaks), tried])
                offer = offer_of(quote, breaks, parts=parts, is_loose=tried != int(tried))
                beyond = _EXAMPLE_BEYOND_BREAK * parts
                usual = max([offer.smallest, *(start + beyond for start, _ in offer.breaks[:1])])
                usual = max(min(usual, offer.most or usual) // offer.pack * offer.pack, offer.smallest)
                self.trial.input.setPlaceholderText(value_text.typed(self.trial.declared, units_of(offer, usual)))
                quantity = int(tried * parts) or usual
                cause, sums = why_not(offer, quantity), spelled(offer, quantity)
                worth = f"{in_units(units_of(offer, quantity))}: {sums} = {price_text(goods_of(offer, quantity))}"
                text = f"{quote.supplier} {cause}." if cause else worth
        self.spelling.setText(text)
