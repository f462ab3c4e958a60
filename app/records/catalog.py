"""Every table of a project, each after those that it refers to."""

from app.records.delivery import Depot, Distance, Order, Product, Store, Vehicle
from app.records.purchasing import (
    Lane,
    Market,
    Need,
    PriceBreak,
    Quote,
    Rate,
    Supplier,
    SupplierPeriod,
    VolumeDiscount,
)
from app.records.record import Record

TABLES: tuple[type[Record], ...] = (
    *(Depot, Vehicle, Store, Product, Order, Distance),
    *(Supplier, Quote, PriceBreak, VolumeDiscount, SupplierPeriod, Need, Rate, Market, Lane),
)

BY_NAME = {kind.table: kind for kind in TABLES}
