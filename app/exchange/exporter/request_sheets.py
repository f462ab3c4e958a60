"""A request for quotes: a workbook for each supplier, laid out as the table quotes, to import once filled in."""

from collections.abc import Sequence
from pathlib import Path

from app.exchange.exporter.writer import Value, Worksheet, write
from app.records import display
from app.records.dataset import Dataset
from app.records.delivery import Product
from app.records.faults import Fault, InputError
from app.records.file_names import file_names, make_folder
from app.records.purchasing import Need, Quote, Supplier
from app.records.quantities import figure

_KNOWN = ("price_per", "pack_size", "min_quantity", "lead_days", "supplier_code", "offer")  # kept from the last quote
_HEADINGS = ("supplier", "product", "note", "unit_price", "valid_until", *_KNOWN)


def request_page(data: Dataset, supplier: str, needs: Sequence[Need]) -> Worksheet:
    """A row for each need, and for each offer that the supplier has made of it. The prices are left blank."""
    units, quotes = {product.name: product.unit for product in data[Product]}, dict[str, list[Quote]]()
    for quote in data[Quote]:
        if quote.supplier == supplier and not quote.period:
            quotes.setdefault(quote.product, []).append(quote)
    rows: list[list[Value]] = []
    for need in needs:
        amount = f"{figure(need.quantity)} {units.get(need.product) or ''}".strip()
        note = f"We need {amount} by {display.day(need.needed_by)}" if need.needed_by else f"We need {amount}"
        known = [[getattr(quote, name) for name in _KNOWN] for quote in quotes.get(need.product, ())]
        rows += [[supplier, need.product, note, None, None, *own] for own in known or [[None] * len(_KNOWN)]]
    return Worksheet(Quote.table, _HEADINGS, rows)


def write_requests(data: Dataset, needs: Sequence[Need], folder: Path) -> list[Path]:
    """Write one for each supplier that may get an order, and return their paths. Raises InputError."""
    names = [supplier.name for supplier in data[Supplier] if supplier.award != "never"]
    if not names:
        raise InputError(Fault("There is no supplier to ask. Add one.", Supplier.table))
    make_folder(folder)
    paths = [folder / f"{name}.xlsx" for name in file_names(f"Request for quotes {name}" for name in names)]
    if there := [path.name for path in paths if path.exists()]:
        message = f"This has {display.some_of(there, 2)} already, perhaps filled in. Choose another folder."
        raise InputError(Fault(message, str(folder)))
    for name, path in zip(names, paths, strict=True):
        write([request_page(data, name, needs)], path)
    return paths
