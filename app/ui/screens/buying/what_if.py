"""The buyer's changes to a purchase, as fields to type in and a list of what each rule costs."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from app.planning.purchasing.book import Book
from app.planning.purchasing.purchase import overlaid, standing_rules
from app.records import display
from app.records.columns import Kind
from app.records.purchasing import MOST_UNITS
from app.records.results.award import Rule, RuleCost, RuleKind, price_text
from app.ui.common import value_text
from app.ui.screens.shared.controls import Entry, captioned, chooser, offer_names
from app.ui.widgets.basics import STRETCH, button, clear, column, framed, label, row
from app.ui.widgets.inputs import ChoiceInput, YesNoInput

_USES: dict[str, RuleKind] = {"may": "may", "must": "must", "never": "never"}


class WhatIf(QWidget):
    """A blank field changes nothing, and shows in grey what the tables say. Nothing here alters the tables."""

    changed = Signal()  # the rules, or the product that is looked at

    def __init__(self) -> None:
        super().__init__()
        self.rules: tuple[Rule, ...] = ()
        self._standing: tuple[Rule, ...] = ()
        self._book: Book | None = None
        self.costs: dict[Rule, QLabel] = {}
        self.product, self.supplier, self.offer = chooser(), chooser(), chooser()
        self.use = ChoiceInput({use: value_text.choice(use) for use in _USES})
        self.need = Entry("Need", Kind.NUMBER, most=MOST_UNITS)
        self.most_suppliers = Entry("Most suppliers", Kind.WHOLE, least=1, most=MOST_UNITS)
        self.any_share = Entry("Most from one", Kind.SHARE, above=0, most=1)
        self.price = Entry("Unit price", Kind.MONEY, above=0)
        self.pin = Entry("Exactly", Kind.NUMBER, unit="units", most=MOST_UNITS)
        self.share = Entry("At most", Kind.SHARE, most=1)
        self.surplus = YesNoInput()
        self.surplus.setText("Buy more when that is cheaper")
        self.reset_button = button("Reset", partial(self.put, ()), role="quiet", tip="Drop all of these changes")
        self._list = column(spacing=2)
        self._heading = label("WHAT EACH RULE COSTS", "section")
        self._product_box = captioned("Product", self.product)
        self._offer_box = captioned("The price is for its offer", self.offer)
        self._lay_out()
        for entry in self._subjects():
            entry.input.textEdited.connect(partial(self._typed, entry))
        self.surplus.finished.connect(lambda: self.change([Rule("surplus", value=Decimal(self.surplus.isChecked()))]))
        self.use.finished.connect(lambda: self.change([Rule(_USES[self.use.typed()], self.supplier.typed())]))
        self.supplier.currentIndexChanged.connect(self._fill)
        self.product.finished.connect(self._fill)
        self.offer.finished.connect(self._fill)
        self.product.finished.connect(self.changed)

    @property
    def wanted(self) -> Decimal:
        """The need for the product that is looked at."""
        rule = self._in_force(Rule("need", "", self.product.typed()))
        need = self._book and self._book.needs.get(self.product.typed())
        return rule.value if rule else need.quantity if need else Decimal(0)

    def adapt(self, book: Book) -> None:
        """Offer this period's products and suppliers, and show its standing rules."""
        self._book, self._standing = book, tuple(standing_rules(book))
        offer_names(self.product, list(book.needs))
        quoting = {quote.supplier for quote in (*book.quotes, *book.passed_over)}
        offer_names(
            self.supplier, [name for name, each in book.suppliers.items() if name in quoting or each.award == "must"]
        )
        self._product_box.setVisible(len(book.needs) > 1)
        self._fill()
        self._show_rules()

    def put(self, rules: Sequence[Rule], *, is_typed: bool = False) -> None:
        """Replace all changes. With ``is_typed`` the fields are left alone, since the user is in one."""
        usual = {rule.key: rule for rule in self._standing}
        idle = (rule for rule in rules if rule.kind == "may" or (rule.kind == "surplus" and not rule.value))
        dropped = {*self._standing, *(rule for rule in idle if rule.key not in usual)}
        self.rules = tuple(rule for rule in rules if rule not in dropped)
        if not is_typed:
            self._fill()
        self._show_rules()
        self.changed.emit()

    def change(self, rules: Iterable[Rule]) -> None:
        """Lay these rules over the present changes."""
        self.put(overlaid(self.rules, rules))

    def show_costs(self, costs: Sequence[RuleCost], currency: str | None, unknown: str = "…") -> None:
        """Put each rule's cost beside it, and ``unknown`` beside those that have none."""
        texts = {each.rule: each.in_words(currency) for each in costs}
        for rule, note in self.costs.items():
            note.setText(texts.get(rule, unknown))

    def _lay_out(self) -> None:
        whole, one = QGridLayout(), QGridLayout()
        for place, part in enumerate((self.need, self.most_suppliers, self.any_share)):
            whole.addWidget(part, 0, place)
        one.addWidget(captioned("Supplier", self.supplier), 0, 0, 1, 2)
        one.addWidget(captioned("Order", self.use), 0, 2)
        for place, part in enumerate((self.price, self.pin, self.share)):
            one.addWidget(part, 1, place)
            for grid in (whole, one):
                grid.setColumnStretch(place, 1)
        for entry in (self.most_suppliers, self.any_share, self.pin):
            entry.title.setWordWrap(False)
        top = row(label("What if…", "heading"), STRETCH, self.reset_button)
        parts = (self._product_box, whole, self.surplus, one, self._offer_box, self._heading, self._list)
        self.setLayout(column(top, *parts, spacing=6))

    def _subjects(self) -> dict[Entry, Rule]:
        """For each field, its rule without a value."""
        supplier, product = self.supplier.typed(), self.product.typed()
        return {
            self.need: Rule("need", "", product),
            self.most_suppliers: Rule("max_suppliers"),
            self.any_share: Rule("share"),
            self.price: Rule("price", supplier, product, offer=self.offer.typed()),
            self.pin: Rule("pin", supplier, product),
            self.share: Rule("share", supplier),
        }

    def _in_force(self, like: Rule, rules: Sequence[Rule] | None = None) -> Rule | None:
        return next(
            (rule for rule in (rules if rules is not None else (*self.rules, *self._standing)) if rule.key == like.key),
            None,
        )

    def _typed(self, entry: Entry, _text: str = "") -> None:
        subject = self._subjects()[entry]
        with suppress(ValueError):
            value = entry.value()
            others = [rule for rule in self.rules if rule.key != subject.key]
            own = [] if value is None else [replace(subject, value=Decimal(value))]
            self.put([*others, *own], is_typed=True)

    def _fill(self) -> None:
        if self._book is None:
            return
        supplier, product = self.supplier.typed(), self.product.typed()
        quotes = {x.offer or "": x for x in self._book.quotes if (x.supplier, x.product) == (supplier, product)}
        offer_names(self.offer, list(quotes))
        self._offer_box.setVisible(len(quotes) > 1)
        quote = quotes.get(self.offer.typed())
        settings, need = self._book.data.settings, self._book.needs.get(product)
        usual = {
            self.need: value_text.typed(self.need.declared, need and need.quantity),
            self.most_suppliers: settings.max_suppliers or "any",
            self.any_share: f"{display.number((settings.max_share or 1) * 100)}%",
            self.price: price_text(quote.unit_price) if quote else "no quote",
            self.pin: "any",
            self.share: f"{display.number((settings.max_share or 1) * 100)}%",
        }
        for entry, subject in self._subjects().items():
            entry.input.setPlaceholderText(str(usual[entry]))
            entry.show_value(rule.value if (rule := self._in_force(subject, self.rules)) else None)
        for entry in (self.price, self.pin):
            entry.setEnabled(quote is not None)
        self.surplus.setChecked(bool((rule := self._in_force(Rule("surplus"))) and rule.value))
        self.use.put(rule.kind if (rule := self._in_force(Rule("may", supplier))) else "may")

    def _show_rules(self) -> None:
        clear(self._list)
        changed = {rule.key for rule in self.rules}
        self.costs = {}
        for rule in (*self.rules, *(rule for rule in self._standing if rule.key not in changed)):
            note = self.costs[rule] = label("…", "strong")
            line = row(label(str(rule), wrap=True), note, spacing=6)
            line.setStretch(0, 1)
            if rule in self.rules:
                drop = partial(self.put, [each for each in self.rules if each != rule])
                line.addWidget(button("", drop, icon="mdi6.close", role="quiet", tip=f"Drop this change: {rule}"))
            self._list.addWidget(framed(line))
        self._heading.setVisible(bool(self.costs))
        self.reset_button.setEnabled(bool(self.rules))
