"""Small delivery days, a record at a time."""

import datetime as dt
from decimal import Decimal as D

from app.planning.delivery.options import Options
from app.planning.delivery.planner import plan_day
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Depot, Product, Store, Vehicle
from app.records.settings import Settings

DAY = dt.date(2027, 1, 11)
ICE = Product(name="Ice", volume_m3=D("0.001"), temperature_class="Frozen")
MILK = Product(name="Milk", volume_m3=D("0.001"), temperature_class="chilled")


def at(time):
    return 60 * int(time[:2]) + int(time[3:])


def depot(**fields):
    return Depot(**{"name": "Depot", "x_km": D(0), "y_km": D(0)} | fields)


def store(name, km, **fields):
    """On one straight road from the depot, where a km takes a minute."""
    return Store(name=name, x_km=D(km), y_km=D(0), **fields)


def van(**fields):
    return Vehicle(**{"name": "Van", "cost_per_km": D(1)} | fields)


def order(name, **fields):
    return Order(date=DAY, store=name, **fields)


def data_of(*records, **settings):
    """Adds a depot, a van and an order for each store, where the records have none."""
    kinds = {type(record) for record in records}
    more = [] if Order in kinds else [order(record.name) for record in records if isinstance(record, Store)]
    more += [default for default in (depot(), van()) if type(default) not in kinds]
    return Dataset.of(*records, *more, Settings(speed_kmh=D(60), **settings))


def plan_of(*records, **settings):
    plan = plan_day(data_of(*records, **settings), None, Options(seconds=0.2))
    assert not plan.violations
    return plan
