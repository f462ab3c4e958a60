import datetime as dt
from decimal import Decimal

from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Depot, Store, Vehicle

DAY = dt.date(2027, 1, 11)


def cross(*more, van=None):
    """Two stores east of the depot and two north, each with 40 kg; two vans of 100 kg at 1 a km."""
    spots = {"East": (3, 0), "Far east": (6, 0), "North": (0, 4), "Far north": (0, 8)}
    return Dataset.of(
        Depot(name="Depot", x_km=Decimal(0), y_km=Decimal(0)),
        Vehicle(**{"name": "Van", "count": 2, "weight_kg": Decimal(100), "cost_per_km": Decimal(1)} | (van or {})),
        *(Store(name=name, x_km=Decimal(x), y_km=Decimal(y)) for name, (x, y) in spots.items()),
        *(Order(date=DAY, store=name, weight_kg=Decimal(40)) for name in spots),
        *more,
    )
