"""A request for quotes: a workbook for each supplier, laid out as the table quotes, to import once filled in."""

from collections.abc import Sequence
from pathlib import Path

from app.exchange.exporter.writer import Value, Worksheet, write
from app.files import file_names, make_folder
from app.records import display
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.faults import Fault, InputError
from app.records.purchasing import Need, PriceBreak, Quote, Supplier
from app.records.quantities import figure
from app.records.record import Record, columns_of

_ASKED = ("unit_price", "line_discount", "valid_until")  # left blank, so that no old one outlives its price
_KNOWN = ("price_per", "pack_size", "min_quantity", "max_quantity", "lead_days", "supplier_code", "offer")


def request_sheets(data: Dataset, supplier: Supplier, needs: Sequence[Need]) -> list[Worksheet]:
    """A row for each need, and for each offer that the supplier has made of it, with the terms last given.

    If those offers have price breaks, a second sheet asks for their prices too.
    """
    units, quotes = {product.name: product.unit for product in data[Product]}, dict[str, list[Quote]]()
    wanted, currency = {need.product for need in needs}, supplier.currency or data.settings.currency
    for quote in data[Quote]:
        if quote.supplier == supplier.name and not quote.period and quote.product in wanted:
            quotes.setdefault(quote.product, []).append(quote)
    falls = any(quote.price_at_max is not None for own in quotes.values() for quote in own)
    asked = (*_ASKED, "price_at_max") if falls else _ASKED
    rows: list[list[Value]] = []
    for need in needs:
        amount = " × ".join(filter(None, (figure(need.quantity), units.get(need.product))))
        note = f"We need {amount} by {display.day(need.needed_by)}" if need.needed_by else f"We need {amount}"
        known = [[getattr(quote, name) for name in _KNOWN] for quote in quotes.get(need.product, ())]
        start: list[Value] = [supplier.name, need.product, note, *[None] * len(asked)]
        rows += [[*start, *own] for own in known or [[None] * len(_KNOWN)]]
    headings = _labels(Quote, ("supplier", "product", *asked, *_KNOWN), currency)
    breaks: list[list[Value]] = [
        [step.supplier, step.product, step.offer, step.from_quantity, None]
        for step in data[PriceBreak]
        if step.supplier == supplier.name and not step.period and step.product in quotes
    ]
    more = _labels(PriceBreak, ("supplier", "product", "offer", "from_quantity", "unit_price"), currency)
    first = Worksheet("Quotes", (*headings[:2], "Note", *headings[2:]), rows)
    return [first, Worksheet("Price breaks", more, breaks)] if breaks else [first]


def _labels(kind: type[Record], names: Sequence[str], currency: str | None) -> list[str]:
    columns = {column.attribute: column for column in columns_of(kind)}
    units = (currency if name == "unit_price" else columns[name].unit for name in names)
    return [columns[name].label + (f" ({unit})" if unit else "") for name, unit in zip(names, units, strict=True)]


def write_requests(data: Dataset, needs: Sequence[Need], folder: Path) -> list[Path]:
    """Write one for each supplier that may get an order, and return their paths. Raises InputError."""
    asked = [supplier for supplier in data[Supplier] if supplier.award != "never"]
    if not asked:
        raise InputError(Fault("There is no supplier to ask. Add one.", Supplier.table))
    make_folder(folder)
    paths = [folder / f"{name}.xlsx" for name in file_names(f"Request for quotes {x.name}" for x in asked)]
    if there := [path.name for path in paths if path.exists()]:
        message = f"This has {display.some_of(there, 2)} already, perhaps filled in. Choose another folder."
        raise InputError(Fault(message, str(folder)))
    for supplier, path in zip(asked, paths, strict=True):
        write(request_sheets(data, supplier, needs), path)
    return paths
