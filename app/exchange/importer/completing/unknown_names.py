"""Dangling references: stores, products and suppliers that a table names and the project lacks.

They are added if the user says so, with a warning where difflib finds a known name at least 0.8 alike. Purchasing needs
nothing of a product or a store but its name, so there a list that is absent altogether is implied. So are
the products of a system's export of orders, in a project that has none.
"""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from app.exchange.cells.table import Findings, Table
from app.exchange.importer.merge import Merger
from app.exchange.importer.references import Directory
from app.exchange.parsing import cell_words, item_lists
from app.exchange.parsing.words import gist, listed
from app.records import display
from app.records.columns import Column
from app.records.dated.orders import TOTALS, Order
from app.records.delivery import Product, Store
from app.records.purchasing import Market, Quote, Supplier
from app.records.record import Record, fold

# Those that a name is enough to make, with what then remains to be done.
_NEXT_STEPS: dict[type[Record], str] = {
    Store: "Give each a position or distances under Stores, or it cannot be driven to.",
    Product: "Give each a size or weight under Products, or it takes no room on a vehicle.",
    Supplier: "",
}
_IMPLIED = {(Quote, Product), (Market, Store)}
_TAGS = re.compile(r"\d+|\b\w\b")  # Store 12 is no slip for Store 13, nor Block A for Block B
_MOST_NAMED = 5
_MOST_COMPARED = 200_000  # pairs of names


def meet(
    table: Table, column: Column, cited: Sequence[Any], merger: Merger, findings: Findings, codes: Mapping[str, str]
) -> None:
    """Note the unknown names among ``cited``, a column's values, and add them to ``merger`` if ``findings`` allow.

    ``codes`` are those of new products, by their folded names.
    """
    kind = next((kind for kind in _NEXT_STEPS if column.refers_to == (kind.table,)), None)
    if kind is None:
        return
    directory = Directory(merger.data[kind], merger.codes[kind])
    new: dict[str, dict[str, Any]] = {}
    for name in dict.fromkeys(cited):
        if name and not directory.find(name) and not directory.namesakes(name):
            new.setdefault(fold(name), {"name": name})
    if not new:
        return
    if kind is Product:
        _warn_of_no_product(table, cited, [fields["name"] for fields in new.values()], directory, findings)
    findings.unknown.setdefault(kind, set()).update(new)
    is_implied = findings.implies_lists and (table.kind, kind) in _IMPLIED and not merger.data[kind]
    if kind is Product and table.kind is Order and _stands_alone(table, has_products=bool(merger.data[kind])):
        is_implied = True
        del findings.unknown[kind]
    if not (findings.adds_unknown or is_implied):
        return
    for folded in new.keys() & codes.keys() if kind is Product else ():
        new[folded]["code"] = codes[folded]
    known = {fold(name): name for name in (record.key_name for record in merger.data[kind])}
    merger.add_named(kind, (kind(**fields) for fields in new.values()))
    names = [f'"{fields["name"]}"' for fields in new.values()]
    if _NEXT_STEPS[kind] and table.kind is Order:
        advice = "" if kind is Product and _has_loads(table) else f" {_NEXT_STEPS[kind]}"
        findings.warn(f"New {kind.noun}s: {display.some_of(names, _MOST_NAMED)}.{advice}", table.name)
    for folded, name in list(zip(new, names, strict=True))[: _MOST_COMPARED // max(len(known), 1)]:
        for like in get_close_matches(folded, known, 1, 0.8):
            if _TAGS.findall(like) == _TAGS.findall(folded):
                findings.warn(f'{name} is added as a new {kind.noun}. Is it "{known[like]}", misspelt?', table.name)


def _warn_of_no_product(
    table: Table, cited: Sequence[Any], names: list[str], directory: Directory, findings: Findings
) -> None:
    """An unknown name may be a list of products, or a charge that stands among them."""
    if several := next((name for name in names if item_lists.is_list(name, directory.find)), None):
        message = f'"{several[:60]}" is taken for one product. {item_lists.ADVICE}'
        findings.warn(message, table.name, table.rows[cited.index(several)])
    for name in (name for name in names if table.kind is Quote and gist(name) in listed(cell_words.CHARGE_WORDS)):
        message = f'"{name}" is taken for a product. If it is a term of the quote, enter it under Suppliers instead.'
        findings.warn(message, table.name, table.rows[cited.index(name)])


def _stands_alone(orders: Table, *, has_products: bool) -> bool:
    """Whether a system's export of orders needs no list of products: there is none, or its lines have their loads."""
    is_export = bool((field := orders.field_of("product")) and field.is_inferred)
    return (is_export and _has_loads(orders)) or (not has_products and (is_export or orders.zero_is_none))


def _has_loads(orders: Table) -> bool:
    return any(orders.field_of(name) for name in (*TOTALS, "unit_weight", "unit_volume", "quantity_kg"))
