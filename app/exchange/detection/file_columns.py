"""The columns that a file may have though a project keeps none such: parts of a field, or several fields in one.

``shaping.composites`` and ``importer.completing`` turn them into the table's own.
"""

from functools import cache
from typing import Any

from app.records import weekdays
from app.records.columns import UNSEEN, Column, Kind
from app.records.dated.orders import Order, StandingOrder
from app.records.dated.rosters import Availability, OpeningHours
from app.records.delivery import Depot, Product, Store, Vehicle
from app.records.purchasing import Need, Quote
from app.records.record import Record, columns_of


def _column(attribute: str, label: str, kind: Kind = Kind.TEXT, default: Any = None, **details: Any) -> Column:
    return Column(
        attribute=attribute, header=attribute, label=label, kind=kind, required=False, default=default, **details
    )


CODE = _column("code", "Code")
BARRED = _column("barred_vehicles", "Not these vehicles", Kind.NAMES, (), refers_to=("vehicles",))
FIRST_NAME, LAST_NAME = _column("first_name", "First name"), _column("last_name", "Last name")
ADDRESS_PARTS = (
    _column("house_number", "Address: house number"),
    _column("address_line", "Address: next line"),
    _column("district", "Address: district"),
    _column("town", "Address: town"),
    _column("postcode", "Address: postcode"),
)
POSITION = _column("position", "Position or map link")
HOURS, SHIFT = _column("hours", "Opens and closes"), _column("shift", "Shift, from and to")
WINDOW = _column("window", "Time, from and to")
DATE_AND_TIME = _column("date_and_time", "Date, and not before")
DATE_AND_END = _column("date_and_end", "Date, and not after")
STORE_CODE, PRODUCT_CODE = _column("store_code", "Store's code"), _column("product_code", "Product's code")
WEIGHED = _column("quantity_kg", "Quantity by weight", Kind.NUMBER, unit="kg")
UNIT = _column("unit", "Unit of the quantity")
LOAD_UNIT = _column("load_unit", "Unit of the weight or volume")
UNIT_WEIGHT = _column("unit_weight", "Weight of one", Kind.NUMBER, unit="kg")
UNIT_VOLUME = _column("unit_volume", "Volume of one", Kind.NUMBER, unit="m³")
PAYMENT, CANCELLED = _column("payment_status", "Payment status"), _column("cancelled", "Cancelled, if marked")
DELIVERED = _column("delivered", "Delivered, if marked")

TIER = _column("from_quantity", "Price holds from quantity", Kind.NUMBER)
# An export's marks on the lines that closing their day settled, and on those that it made of what was left.
DAY_CLOSED = _column("day_closed", "Day closed", Kind.YES_NO, False, group=UNSEEN)
LEFT_OVER_FROM = _column("left_over_from", "Left over from", Kind.DATE, group=UNSEEN)
CLOSING = (DAY_CLOSED, LEFT_OVER_FROM)
CURRENCY = _column("currency", "Currency")
# Goods to collect, beside those to deliver, each with the column that it becomes on a line of its own.
RETURNED = {
    _column("returned_quantity", "To collect: quantity", Kind.NUMBER): "quantity",
    _column("returned_kg", "To collect: weight", Kind.NUMBER, unit="kg"): "weight_kg",
    _column("returned_units", "To collect: units", Kind.NUMBER): "units",
}
DAYS_HOURS = tuple(_column(f"hours_{day.lower()}", f"Hours on {day}") for day in weekdays.SHORT_NAMES)

# Those of a range, each with the columns of its start and its end.
RANGES = {HOURS: ("opens", "closes"), SHIFT: ("shift_start", "shift_end"), WINDOW: ("earliest", "latest")}
# Those of a date with a time, each with the end of the window that the time is.
DATED = {DATE_AND_TIME: "earliest", DATE_AND_END: "latest"}
# By attribute, the table's own columns that each one fills.
FILLS = {
    **{column.attribute: ends for column, ends in RANGES.items()},
    **{column.attribute: RANGES[HOURS] for column in DAYS_HOURS},
    **{column.attribute: (own,) for column, own in RETURNED.items()},
    **{part.attribute: ("address",) for part in ADDRESS_PARTS},
    **dict.fromkeys(("first_name", "last_name"), ("name", "store")),
    **dict.fromkeys(("payment_status", "cancelled", "delivered"), ("status",)),
    "position": ("latitude", "longitude"),
    **{column.attribute: ("date", end) for column, end in DATED.items()},
    "store_code": ("store",),
    "product_code": ("product",),
    "quantity_kg": ("quantity",),
    "unit_weight": ("weight_kg",),
    "unit_volume": ("volume_m3",),
}
JOINED = frozenset({"address_line", "district", "status", "payment_status", "note"})  # several columns may hold each
GOODS = frozenset({"product", "quantity", "volume_m3", "weight_kg", "units"})
LOADS = ("weight_kg", "volume_m3", "unit_weight", "unit_volume", "units")

_OF_LINES = (STORE_CODE, PRODUCT_CODE, WEIGHED, UNIT, LOAD_UNIT, UNIT_WEIGHT, UNIT_VOLUME)
_COMPOSITES: dict[type[Record], tuple[Column, ...]] = {
    Depot: (*ADDRESS_PARTS, POSITION, HOURS),
    Store: (FIRST_NAME, LAST_NAME, *ADDRESS_PARTS, POSITION, HOURS, *DAYS_HOURS),
    Vehicle: (SHIFT, LOAD_UNIT),
    Product: (LOAD_UNIT,),
    Order: (FIRST_NAME, LAST_NAME, *_OF_LINES, WINDOW, *DATED, PAYMENT, CANCELLED, DELIVERED, *RETURNED, *CLOSING),
    StandingOrder: _OF_LINES,
    OpeningHours: (HOURS, *DAYS_HOURS),
    Availability: (SHIFT,),
    Need: (WEIGHED, UNIT),
    Quote: (PRODUCT_CODE, TIER, CURRENCY),
}


def plain_columns(kind: type[Record]) -> tuple[Column, ...]:
    """The columns of a file that each give one field."""
    own = columns_of(kind)
    lacks_code = kind.key == ("name",) and all(column.attribute != CODE.attribute for column in own)
    return (*own, *[CODE] * lacks_code, *[BARRED] * (kind is Store))


def file_columns(kind: type[Record]) -> tuple[Column, ...]:
    """All the columns that a file may give for a table."""
    return (*plain_columns(kind), *_COMPOSITES.get(kind, ()))


# What a sheet of stores may hold beside them. Each such order is for its own row's store.
ORDER_COLUMNS = tuple(c for c in file_columns(Order) if "store" not in FILLS.get(c.attribute, (c.attribute,)))


def columns_for(kind: type[Record]) -> dict[str, Column]:
    """By attribute, all that a sheet of this table may hold."""
    return {column.attribute: column for column in (*file_columns(kind), *(ORDER_COLUMNS if kind is Store else ()))}


def offered_columns(kind: type[Record]) -> list[Column]:
    """Those of ``columns_for`` that a user may choose."""
    return [column for column in columns_for(kind).values() if column.group != UNSEEN]


@cache
def filled_by(column: Column) -> tuple[str, ...]:
    """The attributes of the table's own columns that a file's column fills."""
    return FILLS.get(column.attribute, (column.attribute,))
