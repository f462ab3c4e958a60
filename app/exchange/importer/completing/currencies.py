"""Currency signs and codes in cells and headings: they give a supplier its currency, or must agree with it.

They are judged after all tables are read, as the rates and the settings come last.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from app.exchange.cells.grid import Cell, text_of
from app.exchange.cells.table import Field, Findings, Table, Values
from app.exchange.detection.file_columns import CURRENCY
from app.exchange.importer.merge import Merger
from app.exchange.parsing import price_terms
from app.records.columns import Kind
from app.records.faults import Fault
from app.records.purchasing import Lane, Rate, Supplier
from app.records.record import fold


class Mark(NamedTuple):
    """A currency's ``sign`` or code, the ``supplier`` whose amount it marks if any, and ``where`` it first stands."""

    sign: str
    supplier: str | None
    where: Fault


def marks_in(table: Table, values: Values) -> Iterator[Mark]:
    """Each distinct mark in a table's cells, as its file has them. ``values`` give the suppliers' exact names."""
    owners = values.get("name" if table.kind is Supplier else "supplier") if table.kind is not Lane else None
    for field in (each for each in table.fields if each.column.kind is Kind.MONEY or each.column is CURRENCY):
        seen: set[tuple[str, str | None]] = set()
        for at, sign in enumerate(_signs(table, field)):
            if sign and (key := (sign, owners[at] if owners else None)) not in seen:
                seen.add(key)
                yield Mark(*key, table.fault(at, field, ""))


def settle(marks: Sequence[Mark], merger: Merger, findings: Findings) -> None:
    """Give each supplier that has no currency that of its marks, and refuse the marks that cannot stand."""
    data = merger.data
    own = (data.settings.currency or "").upper()
    suppliers = {fold(supplier.name): supplier for supplier in data[Supplier]}
    priced = {own, *(rate.currency.upper() for rate in data[Rate])} - {""}
    in_use = priced | {supplier.currency.upper() for supplier in data[Supplier] if supplier.currency}
    chosen: dict[str, str] = {}
    unnamed: set[str] = set()  # what the project's currency may be, while it has none
    for sign, name, where in sorted(marks, key=lambda mark: len(price_terms.codes_of(mark.sign))):
        codes, supplier, cause = price_terms.codes_of(sign), suppliers.get(fold(name or "")), ""
        if supplier is None:
            if own and own not in codes and not name:
                findings.doubt(replace(where, message=f"This is in {sign}, but is taken as {own}, unconverted."))
        elif has := (supplier.currency or "").upper() or chosen.get(supplier.name):
            if has not in codes and set(price_terms.codes_of(has)).isdisjoint(codes):
                cause = f"This is in {sign}, but {supplier.name} quotes in {has}. A supplier has one currency."
        elif len(meant := [code for code in codes if code in in_use]) > 1:
            cause = f"{sign} could be {' or '.join(meant)}. Give {supplier.name} its currency, or write the code."
        elif meant and meant[0] in priced:
            chosen[supplier.name] = meant[0]
        elif not own and not meant and (unnamed := (unnamed or set(codes)) & set(codes)):
            findings.warn(f"Prices in {sign} are taken to be in the project's currency, which is not set.", "settings")
        else:
            unnamed = unnamed or {""}
            named = meant[0] if meant else codes[0] if len(codes) == 1 else sign
            cause = f"This is in {named}, which has no exchange rate. Add it to the rates."
        if cause:
            findings.faults.append(replace(where, message=cause))
    foreign = [replace(suppliers[fold(name)], currency=code) for name, code in chosen.items() if code != own]
    for supplier in foreign:
        message = f"All prices and costs of {supplier.name} are now in {supplier.currency}, as they are marked."
        findings.warn(message, Supplier.table)
    merger.amend(Supplier, foreign)


def _signs(table: Table, field: Field) -> list[str]:
    if field.column is CURRENCY:
        return list(map(text_of, field.cells))
    is_spread = table.across and field is table.fields[-1]
    headings: list[Cell] = table.across.cells if table.across and is_spread else [field.heading]
    above = {heading: price_terms.in_heading(text_of(heading)).currency for heading in set(headings)}
    worded = (x for x in set(field.cells) if isinstance(x, str) and not (x[:1].isdigit() and x[-1:].isdigit()))
    own: dict[Cell, str] = {cell: sign for cell in worded if (sign := price_terms.in_price(text_of(cell)).currency)}
    if not own and not any(above.values()):
        return []
    return [
        own.get(cell) or (above[headings[at if is_spread else 0]] if any(map(str.isdigit, text_of(cell))) else "")
        for at, cell in enumerate(field.cells)
    ]
