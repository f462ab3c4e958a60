"""Several rows of one supplier and product: its price breaks, or its offers in different packs."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import repeat
from operator import attrgetter

from app.exchange.cells.table import Findings, Table, Values
from app.exchange.detection.file_columns import CURRENCY, TIER
from app.exchange.importer.merge import Merger
from app.exchange.importer.references import Directory
from app.records import display
from app.records.delivery import Product
from app.records.purchasing import PriceBreak, Quote
from app.records.record import column_of, fold

Quotes = dict[Hashable, Quote]

_MOST_NAMED = 4
_OF_ONE_ROW = ("unit_price", "min_quantity", "max_quantity", "price_at_max")


def cite_by_suppliers_code(table: Table, values: Values, merger: Merger) -> Table:
    """Find a product that the project does not know by its name, by the code that its supplier has quoted before."""
    coded = {(fold(x.supplier), fold(x.supplier_code)): x.product for x in merger.data[Quote] if x.supplier_code}
    if not coded and "product" in values:
        return table
    directory, size = Directory(merger.data[Product], merger.codes[Product]), len(values["supplier"])
    rows = zip(
        values["supplier"], *(values.get(name, [None] * size) for name in ("product", "supplier_code")), strict=True
    )
    values["product"] = [
        (name and directory.find(name)) or coded.get((fold(supplier), fold(code or name or ""))) or name or code or ""
        for supplier, name, code in rows
    ]
    if table.field_of("product") or not (codes := table.field_of("supplier_code")):
        return table
    return replace(table, fields=[codes._replace(column=column_of(Quote, "product")), *table.fields])


def with_breaks(
    table: Table, values: Values, merger: Merger, findings: Findings, *, has_own_sheet: bool
) -> list[tuple[Table, Values]]:
    """The quotes, and after them the price breaks that their rows hold, which replace those of these quotes.

    ``has_own_sheet`` says that the files also have a table of price breaks.
    """
    tiers, _ = values.pop(TIER.attribute, None), values.pop(CURRENCY.attribute, None)
    starts = tiers or values.get("min_quantity") or [None] * len(table.rows)
    if "offer" not in values:
        _name_offers(table, values, starts, findings)
    known = {_key(*attrgetter(*Quote.key)(quote)): quote for quote in merger.data[Quote]}
    gone: set[int] = set()
    steps: list[int] = []
    stepped: set[Hashable] = set()
    for key, own in _groups(values).items():
        bids = sorted((at for at in own if values["unit_price"][at]), key=lambda at: starts[at] or 0)
        if len({starts[at] or 0 for at in own}) < len(own):  # it is refused as a repeat
            continue
        first = bids[0] if bids else own[0]
        is_blank = table.across and not bids and key not in known  # a grid has a cell for every pair
        gone.update(at for at in own if at != first or is_blank)
        steps += bids[1:]
        if len(own) > 1 or tiers:
            stepped.add(key)
            _gather(values, bids or [first], starts[first] if tiers else None)
    old = {step: _key(*attrgetter(*Quote.key)(step)) for step in merger.data[PriceBreak]}
    _warn_of_what_stays(table, values, known, set() if has_own_sheet else set(old.values()) - stepped, findings)
    breaks = {name: [values[name][at] for at in steps] for name in (*Quote.key, "unit_price") if name in values}
    breaks["from_quantity"] = [starts[at] for at in steps]
    merger.give_way(PriceBreak, [step for step, key in old.items() if key in stepped])
    quotes = {name: [x for at, x in enumerate(cells) if at not in gone] for name, cells in values.items()}
    found = [(table.without(gone) if gone else table, quotes)]
    return found + [(Table(PriceBreak, table.name, [table.rows[at] for at in steps], []), breaks)] * bool(steps)


def _key(*parts: str | None) -> Hashable:
    return tuple(fold(part or "") for part in parts)


def _groups(values: Values) -> dict[Hashable, list[int]]:
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for at, key in enumerate(map(_key, *(values.get(name, repeat(None)) for name in Quote.key))):
        groups[key].append(at)
    return groups


def _name_offers(table: Table, values: Values, starts: Sequence[Decimal | None], findings: Findings) -> None:
    """Rows that differ in their pack are offers, each called after it."""
    blanks = [None] * len(table.rows)
    packs = [a or b for a, b in zip(values.get("pack_size", blanks), values.get("price_per", blanks), strict=True)]
    for own in _groups(values).values():
        is_repeated = len({starts[at] or 0 for at in own}) < len(own)
        if len({packs[at] for at in own if packs[at] or is_repeated}) > 1:
            if "offer" not in values:
                findings.warn("A product in several packs has an offer for each.", table.name, table.rows[own[0]])
            for at in own:
                size = packs[at]
                values.setdefault("offer", list(blanks))[at] = f"pack of {size.normalize():f}" if size else None


def _gather(values: Values, rows: list[int], tier: Decimal | None) -> None:
    """Give the first of a quote's rows the terms that the others have. The last has its maximum."""
    first, size = rows[0], len(values["unit_price"])
    for name, cells in values.items():
        if name not in _OF_ONE_ROW and cells[first] is None:
            cells[first] = next((cells[at] for at in rows if cells[at] is not None), None)
    if "max_quantity" in values:
        values["max_quantity"][first] = values["max_quantity"][rows[-1]]
    least = values.setdefault("min_quantity", [None] * size)
    if tier and tier > max(least[first] or 0, 1):
        least[first] = tier


def _warn_of_what_stays(table: Table, values: Values, known: Quotes, kept: set[Hashable], findings: Findings) -> None:
    """A new price may not be meant for the old number of units, nor beside the breaks of the quotes ``kept``."""
    repriced = {
        key: known[key]
        for key, own in _groups(values).items()
        if key in known and values["unit_price"][own[0]] not in (0, known[key].unit_price)
    }
    stays = {
        "These have a new price, and keep their price breaks: {}.": [
            quote for key, quote in repriced.items() if key in kept
        ],
        "The new price is for as many units as the old one was: {}.": [
            quote for quote in repriced.values() if (quote.price_per or 1) != 1 and "price_per" not in values
        ],
    }
    for message, quotes in stays.items():
        if names := [f"{quote.product} from {quote.supplier}" for quote in quotes]:
            findings.warn(message.format(display.some_of(names, _MOST_NAMED)), table.name)
