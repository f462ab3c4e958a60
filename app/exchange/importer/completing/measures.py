"""Prices by the case or the kilo, and purchasing quantities given as weights or packs, in the product's own unit.

``without_words`` takes the words out of a table's cells before they are parsed, and ``convert`` applies them after.
"""

from collections.abc import Hashable
from dataclasses import replace
from decimal import Decimal
from operator import attrgetter

from app.exchange.cells.grid import Cell, text_of
from app.exchange.cells.table import Field, Findings, Table, Values
from app.exchange.detection.context import Context
from app.exchange.detection.file_columns import TIER, WEIGHED
from app.exchange.detection.quote_layout import name_in
from app.exchange.importer.completing.derived import tidy, weight_of_one
from app.exchange.parsing import cell_words, numerals, price_terms, units
from app.exchange.parsing.price_terms import Measure
from app.exchange.parsing.words import gist, listed
from app.records import display
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.purchasing import Need, PriceBreak, PurchaseLine, Quote
from app.records.record import Record, fold

Words = dict[str, list[Measure | None]]  # by attribute, what each row's figure counts, or what its price is for

_PRICED = (Quote, PriceBreak)
# The pack comes first, as the others may be counted in packs.
_COUNTS: dict[type[Record], tuple[str, ...]] = {
    Quote: ("pack_size", "price_per", "min_quantity", "max_quantity", TIER.attribute),
    PriceBreak: ("from_quantity",),
    Need: ("quantity_low", "quantity_high", "opening_stock"),
    PurchaseLine: ("quantity", "received"),
}
# By attribute, where to look for how many units a "case" in it holds.
_PACKS = {"unit_price": ("price_per", "pack_size"), "price_per": ("pack_size",), "pack_size": ()}
_ONE = Decimal(1)


def without_words(table: Table, context: Context) -> tuple[Table, Words]:
    """A table with bare figures in its prices and quantities, and the words that stood with them or above them."""
    if table.kind not in _COUNTS:
        return table, {}
    fields, words = [], Words()
    for field in table.fields:
        attribute, is_across = field.column.attribute, field is table.across
        is_spread = table.across and field is table.fields[-1]
        headings = table.across.cells if table.across and is_spread else [field.heading] * len(field.cells)
        if attribute == "supplier" and is_across:
            known = context.names["suppliers"]
            field = field._replace(cells=[x if fold(str(x)) in known else name_in(str(x)) for x in field.cells])
        elif is_across and attribute in _COUNTS[table.kind]:
            starts = price_terms.tier_starts(map(text_of, set(field.cells)))
            tiers = [starts[text_of(cell)] for cell in field.cells]
            words[attribute] = [tier and _word(tier) for tier in tiers]
            field = field._replace(cells=[float(tier.amount) if tier else "" for tier in tiers])
        elif attribute in _COUNTS[table.kind] or (attribute == "unit_price" and table.kind in _PRICED):
            pairs = list(zip(field.cells, headings, strict=True))
            parted = {pair: _parted(field, *pair) for pair in set(pairs)}
            words[attribute] = [parted[pair][1] for pair in pairs]
            field = field._replace(cells=[parted[pair][0] for pair in pairs])
        fields.append(field)
    return replace(table, fields=fields), words


def convert(table: Table, values: Values, words: Words, data: Dataset, findings: Findings) -> None:
    """Bring the figures that had ``words`` to the product's unit. ``table`` has its cells as the file has them."""
    if not any(map(any, words.values())):
        return
    converter = _Converter(table, values, words, data, findings)
    for attribute in (each for each in _COUNTS[table.kind] if each in words and each != "price_per"):
        for at, word in enumerate(words[attribute]):
            if word and values[attribute][at]:
                values[attribute][at] = tidy(values[attribute][at] * converter.size(at, attribute, word))
    blanks = [None] * len(table.rows)
    for at, (basis, per) in enumerate(
        zip(words.get("unit_price", blanks), words.get("price_per", blanks), strict=True)
    ):
        if (word := basis or per) and values["unit_price"][at]:
            converter.set_basis(at, "unit_price" if basis else "price_per", word)


def _parted(field: Field, cell: Cell, heading: Cell) -> tuple[Cell, Measure | None]:
    text, above = text_of(cell), price_terms.measure_of(price_terms.in_heading(text_of(heading)).basis)
    if field.column.attribute == "unit_price":
        if gist(text) in listed(f"{cell_words.NO_BID_WORDS},{cell_words.NOT_GIVEN_WORDS}") or not text.strip("-–—"):
            return "", None
        rest, _, basis = price_terms.in_price(text)
        return (rest, price_terms.measure_of(basis)) if basis else (cell, above)
    if field.column.attribute == "pack_size" and above and not price_terms.is_weight(above.word):
        above = None  # "Units per case" counts units
    before, figure, after = numerals.words_around(text)
    if not text or (figure and not before and not after):
        return cell, above
    if figure and not before and (word := price_terms.measure_of(after)) and after[0].isalpha():
        return figure, word
    is_tier = field.column.attribute in ("min_quantity", "from_quantity")
    if found := (is_tier and price_terms.tier_of(text)) or price_terms.measure_of(text):
        return float(found.amount), _word(found) or above
    return cell, None


def _word(measure: Measure) -> Measure | None:
    return measure._replace(amount=_ONE) if measure.word else None


class _Converter:
    def __init__(self, table: Table, values: Values, words: Words, data: Dataset, findings: Findings) -> None:
        self._table, self._values, self._findings = table, values, findings
        self._products = {product.name: product for product in data[Product]}
        self._quotes: dict[Hashable, Quote] = {attrgetter(*Quote.key)(quote): quote for quote in data[Quote]}
        self._told: set[str] = set()
        # By product, the weights that its prices are for, with None for any other basis.
        self._bases: dict[str, set[str | None]] = {}
        suppliers = set(values.get("supplier", ()))
        for quote in (quote for quote in data[Quote] if quote.supplier not in suppliers and quote.unit_price):
            self._bases.setdefault(quote.product, set()).add(None)
        for at, price in enumerate(values["unit_price"] if table.kind in _PRICED else ()):
            word = next(filter(None, (words[name][at] for name in ("unit_price", "price_per") if name in words)), None)
            if price:
                weight = units.unit_in(word.word, WEIGHED) if word and word.word else None
                self._bases.setdefault(values["product"][at], set()).add(weight)

    def size(self, at: int, attribute: str, measure: Measure) -> Decimal:
        """How many units of a row's product a measure is."""
        name, word = self._values["product"][at], gist(measure.word)
        product = self._products.get(name)
        if not product or not word or word.removesuffix("s") == gist(product.unit or "").removesuffix("s"):
            return measure.amount
        if price_terms.is_weight(word):
            return measure.amount * self._in_a_weight(at, attribute, product, measure.word)
        if measure.holds:
            return measure.amount * self.size(at, attribute, measure.holds)
        if word in listed(cell_words.PIECE_WORDS):
            return measure.amount
        if word in listed(cell_words.DOZEN_WORDS):
            return measure.amount * (20 if word == "kodi" else 12)
        sizes = (self._own(at, name) for name in _PACKS.get(attribute, ("pack_size", "price_per")))
        pack = next(filter(None, sizes), None)
        units_in_it = display.count(1, "unit") if not pack else f"{display.number(pack, 3)} units"
        self._tell(word + str(bool(pack)), at, f'One "{measure.word}" of {name} is taken for {units_in_it}, and so on.')
        return measure.amount * (pack or _ONE)

    def set_basis(self, at: int, attribute: str, measure: Measure) -> None:
        """Make a row's price that of ``price_per`` units. One for a weight is made that of one unit."""
        values, size = self._values, self.size(at, attribute, measure)
        size *= (values["price_per"][at] or _ONE) if attribute == "price_per" else _ONE
        is_kept = self._table.kind is Quote and size >= 1 and size == tidy(size)
        per = size if is_kept else (self._own(at, "price_per") if self._table.kind is PriceBreak else None) or _ONE
        for name in ("unit_price", "price_at_max"):
            if name in values and values[name][at] and per != size:
                values[name][at] = round(values[name][at] * per / size, 9).normalize() + 0
        if self._table.kind is Quote:
            values.setdefault("price_per", [None] * len(self._table.rows))[at] = None if per == 1 else tidy(per)

    def _own(self, at: int, attribute: str) -> Decimal | None:
        """A row's own figure, or that of the quote which it is about."""
        if attribute in self._values:
            found: Decimal | None = self._values[attribute][at]
            return found
        key = tuple(self._values[name][at] if name in self._values else None for name in Quote.key)
        return getattr(self._quotes.get(key), attribute, None)

    def _in_a_weight(self, at: int, attribute: str, product: Product, word: str) -> Decimal:
        kg = units.factor(WEIGHED, units.unit_in(word, WEIGHED) or "")
        if each := weight_of_one(product):
            if each != kg:
                weighs = f"one {product.name} weighs {display.number(each, 3)} kg"
                self._tell("weight", at, f"Prices and quantities by weight are converted by each product's: {weighs}.")
            return kg / each
        if not product.unit and self._bases.get(product.name) == {units.unit_in(word, WEIGHED)}:
            self._tell("counted", at, f"{product.name} has no weight, so it is taken to be counted in {word}.")
        elif field := self._table.field_of(attribute):
            cause = f'This goes by weight. Give "{product.name}" a weight_kg or the unit kg, or give this in units.'
            self._findings.faults.append(self._table.fault(at, field, cause))
        return _ONE

    def _tell(self, topic: str, at: int, message: str) -> None:
        if topic not in self._told:
            self._told.add(topic)
            self._findings.warn(message, self._table.name, self._table.rows[at])
