"""Every table of a project, each after those that it refers to."""

from app.records import purchasing
from app.records.dated.orders import Order, StandingOrder
from app.records.dated.rosters import Availability, Driver, DriverDay, OpeningHours
from app.records.delivery import Depot, Distance, Product, Store, Vehicle
from app.records.record import Record

TABLES: tuple[type[Record], ...] = (
    *(Depot, Vehicle, Store, Product, Order, Distance),
    *(StandingOrder, OpeningHours, Availability, Driver, DriverDay),
    *purchasing.TABLES,
)

BY_NAME = {kind.table: kind for kind in TABLES}
