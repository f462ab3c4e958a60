"""The shapes in which quotes come: a grid of products by suppliers, and a column or a row for each price break."""

import re
from dataclasses import replace
from decimal import Decimal

from app.exchange.cells.grid import Cell, Grid, label_of, text_of
from app.exchange.detection import profiling
from app.exchange.detection.context import Context
from app.exchange.detection.file_columns import TIER
from app.exchange.detection.heading_lists import Meaning
from app.exchange.detection.headings import meaning_of
from app.exchange.detection.layout import OF_SUPPLIER, Layout
from app.exchange.detection.profiling import Sample
from app.exchange.parsing import cell_words, numerals, price_terms
from app.exchange.parsing.words import gist, listed, tokens
from app.records.purchasing import Need, Quote
from app.records.record import column_of, fold

# Beside the suppliers of a grid, the headings with one of these words are the buyer's own figures.
_OWN_FIGURES = (
    "total, lowest, best, cheapest, average, last, previous, current, target, budget, saving, savings, difference, "
    "no, id, code, terendah, termurah, rata, terakhir, selisih, anggaran, hps, kode, mejor, menor, promedio, ultimo, "
    "anterior, ahorro, presupuesto, diferencia, codigo"
)
# And those with one of these are terms.
_TERMS = (
    "lead, days, weeks, stock, moq, min, minimum, qty, quantity, discount, weight, size, tax, vat, freight, "
    "hari, stok, diskon, berat, isi, ppn, ongkir, dias, plazo, existencias, minimo, descuento, peso, iva, flete"
)
_ORDINAL = re.compile(r"(?:price|cost|harga|precio|costo)(?:[1-4]|20[2-9][1-9]|20[2-9]0)")  # of a list, or of a year


def with_quote_shape(grid: Grid, layout: Layout, title: str, context: Context) -> Layout:
    """The layout of quotes, with the columns that are headed by a supplier, a product or a quantity."""
    sample, headings, meanings = Sample(grid, layout.body), layout.headings, dict(layout.meanings)
    for at in layout.positions("discount"):
        if sample.share(at, lambda cell: numerals.words_around(text_of(cell))[1] != "") > 0.5:
            meanings[at] = Meaning(column_of(Quote, "line_discount"))
    if "product" not in layout.attributes and 0 in layout.unused and not headings[0]:
        meanings[0] = Meaning(column_of(Quote, "product"))
    layout = replace(layout, meanings=meanings)
    has = layout.attributes
    priced = [at for at, heading in enumerate(headings) if heading and sample.share(at, _is_bid) >= 0.5]
    tiers = [at for at in layout.unused if price_terms.tier_of(price_terms.in_heading(headings[at]).rest)]
    if len(numbered := [at for at in tiers if _ORDINAL.fullmatch(gist(headings[at]))]) > 1:
        note = f'"{headings[numbered[0]]}" and its like name no quantity, and are not read as price breaks.'
        layout, tiers = replace(layout, notes=layout.notes | {numbered[0]: note}), []
    if len(tiers + layout.positions("unit_price")) > 1 and set(tiers) & set(priced):
        layout = _spread(layout, tiers + layout.positions("unit_price"), Meaning(TIER, is_across=True))
    elif "supplier" not in has and (names := _suppliers_across(layout, priced, context)):
        return _spread(layout, names, Meaning(column_of(Quote, "supplier"), is_across=True))
    elif has.isdisjoint(("product", "unit_price")):
        names = [at for at in layout.unused if label_of(headings[at]) in context.names["products"]]
        layout = _spread(layout, names, Meaning(column_of(Quote, "product"), is_across=True)) if names else layout
    elif (keys := layout.positions("supplier", "product")) and TIER.attribute not in has:
        starts = [at for at, heading in enumerate(headings) if gist(heading) in ("from", "desde", "dari", "mulai")]
        starts = [at for at in starts if sample.share(at, profiling.is_figure) > 0.5]
        counts = [at for at in layout.unused if at in starts or _is_quantity(headings[at])]
        counts = [at for at in counts if sample.varies_within(at, keys)]
        layout = replace(layout, meanings=meanings | {at: Meaning(TIER) for at in counts[:1]})
    return layout if "supplier" in has else _of_one_supplier(grid, layout, title, context)


def name_in(heading: str) -> str:
    """The supplier that heads a column of a grid, without what is said of its prices."""
    return price_terms.without_price_words(price_terms.in_heading(heading).rest)


def _suppliers_across(layout: Layout, priced: list[int], context: Context) -> list[int]:
    known, headings = context.names["suppliers"], layout.headings
    named = [at for at, heading in enumerate(headings) if not known.isdisjoint((fold(heading), fold(name_in(heading))))]
    if "unit_price" in layout.attributes and not named:
        return []
    others = [at for at in priced if at in layout.unused and at not in named and not _is_quantity(headings[at])]
    others = [at for at in others if set(tokens(headings[at])).isdisjoint(listed(f"{_OWN_FIGURES},{_TERMS}"))]
    others = [at for at in others if any(map(str.isalpha, name_in(headings[at])))]
    others = [at for at in others if OF_SUPPLIER not in headings[at]]
    return sorted(named + others) if named or len(others) > 1 else []


def _of_one_supplier(grid: Grid, layout: Layout, title: str, context: Context) -> Layout:
    """A price list may name its supplier in its own name, or above its headings."""
    above = [text_of(cell) for row in grid.rows[: max(layout.header, 0)] for cell in row[:10]]
    said = f" {' '.join(tokens(' '.join((title, *above))[:2000]))} "
    found = [name for name in context.names["suppliers"] if len(name) > 2 and f" {' '.join(tokens(name))} " in said]
    if len(found) != 1:
        return layout
    return replace(layout, given=layout.given | {column_of(Quote, "supplier"): found[0]})


def _spread(layout: Layout, positions: list[int], across: Meaning) -> Layout:
    price = column_of(Quote, "unit_price")
    meanings = {at: each for at, each in layout.meanings.items() if each.column not in (price, across.column)}
    return replace(layout, meanings=meanings | dict.fromkeys(positions, across), figure=Meaning(price))


def _is_bid(cell: Cell) -> bool:
    text = text_of(cell)
    is_figure = profiling.passes(
        lambda _: numerals.readings(price_terms.in_price(text).rest, column_of(Quote, "unit_price"), Decimal(1)), cell
    )
    return is_figure or gist(text) in listed(cell_words.NO_BID_WORDS)


def _is_quantity(heading: str) -> bool:
    meaning = meaning_of(heading, Need)
    return bool(meaning and meaning.column.attribute.startswith("quantity"))
