"""Column mapping by what the cells of several columns show together: sums of money, units, and names that are known."""

import re
from contextlib import suppress
from decimal import Decimal
from functools import partial

from app.exchange.cells.grid import Cell, cell_at, label_of, text_of
from app.exchange.detection import profiling
from app.exchange.detection.context import Context
from app.exchange.detection.file_columns import LOAD_UNIT, LOADS, columns_for
from app.exchange.detection.heading_lists import Meaning
from app.exchange.detection.proposals import Proposals
from app.exchange.parsing import concepts, numerals
from app.exchange.parsing.units import unit_in
from app.exchange.parsing.words import gist, is_currency, tokens
from app.records.dated.orders import Order
from app.records.delivery import Store
from app.records.record import column_of

IS_MONEY = "it holds sums of money, and no quantities"

_ROWS_COMPARED = 50
_MOST_COLUMNS = 60


def find_load_unit(found: Proposals) -> None:
    """A column of "kg" and "t" straight after a load gives the unit of its figures."""
    for at in found.all(*LOADS) if LOAD_UNIT in columns_for(found.kind).values() else ():
        own, beside = found.meanings[at].column, found.meanings.get(at + 1)
        is_bare = concepts.concepts_of(tokens(found.layout.headings[at])) is not None  # it names no unit itself
        if beside and (beside.column.attribute != "unit" or found.has("quantity") or not is_bare):
            continue
        loads = [own] if own.unit else [column_of(Order, "weight_kg"), column_of(Order, "volume_m3")]
        words = [text_of(cell) for cell in found.sample.values(at + 1)]
        if 2 * sum(any(unit_in(word, load) is not None for load in loads) for word in words) >= len(words) > 0:
            found.meanings[at + 1] = Meaning(LOAD_UNIT, is_inferred=True)
            found.notes[at + 1] = f"The column {found.title(at + 1)} is read as the unit of {found.title(at)}."
            return


def refuse_money_as_quantity(found: Proposals) -> None:
    """On an Indonesian invoice "Jumlah" is a line's amount, which is then about as large as its price, or larger."""
    headings, rows = found.layout.headings, found.sample.rows[:_ROWS_COMPARED]
    for at in (at for at in found.all("quantity") if gist(headings[at]) == "jumlah"):
        is_money = found.sample.share(at, lambda cell: is_currency(numerals.words_around(text_of(cell))[0])) > 0.5
        for price in (each for each, heading in enumerate(headings) if concepts.speaks_of(tokens(heading), "cost")):
            pairs = [(_whole(cell_at(row, at)), _whole(cell_at(row, price))) for row in rows]
            pairs = [pair for pair in pairs if all(pair)]
            is_money = is_money or (bool(pairs) and all(2 * amount >= each >= 100 for amount, each in pairs))
        if is_money:
            found.refuse(at, IS_MONEY)


def refuse_shared_codes(found: Proposals) -> None:
    """A code that several stores share, as that of the branch which serves them, is no store's own."""
    name = found.best("name", "store")
    for at in found.all("code", "store_code"):
        if name is not None and found.meanings[at].is_by_concepts and found.sample.varies_within(name, [at]):
            found.refuse(at, "several stores have the same code")


def find_known_names(found: Proposals, context: Context) -> None:
    """Where no heading names the store or the product, a column that holds known ones does."""
    for noun, rivals in (("store", ("store_code", "first_name")), ("product", ("product_code",))):
        known = context.names[f"{noun}s"]
        if not known or found.has(noun, *rivals) or (noun == "store" and found.kind is Store):
            continue
        free = {
            at: heading for at, heading in enumerate(found.layout.headings[:_MOST_COLUMNS]) if at not in found.meanings
        }
        citing = [at for at in free if found.sample.share(at, partial(_is_among, known)) > 0.5]
        if len(citing) != 1:
            continue
        found.guess(citing[0], column_of(Order, noun), f"{noun}s")
        packs = [at for at, heading in free.items() if concepts.is_of_packs(tokens(heading))]
        if noun == "product" and len(packs) == 1 and not found.has("quantity"):
            found.guess(packs[0], column_of(Order, "quantity"), "the quantity")


def _is_among(names: set[str], cell: Cell) -> bool:
    return label_of(cell) in names and not profiling.is_figure(cell)


def _whole(cell: Cell) -> Decimal:
    """A sum of rupiah without its decimals, however its thousands are marked, or 0 if the cell holds none."""
    with suppress(ArithmeticError):
        digits = re.sub(r"[.,]\d\d?$", "", numerals.words_around(text_of(cell))[1])
        return Decimal(re.sub(r"\D", "", digits))
    return Decimal(0)
