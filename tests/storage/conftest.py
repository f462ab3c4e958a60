import datetime as dt
from decimal import Decimal

import pytest

from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Depot, Distance, Product, Store, Vehicle
from app.records.settings import Settings


@pytest.fixture
def tables():
    day = dt.date(2027, 1, 11)
    return Dataset.of(
        Settings(currency="EUR", split_orders=True, speed_kmh=Decimal("32.5")),
        Depot(name="North", opens=360.0),
        Depot(name="South"),
        Vehicle(name="Van", volume_m3=Decimal("0.30"), returns_to_depot=False),
        Vehicle(name="Truck", depot="South", count=0, fuel_price=Decimal("1E+3"), km_per_litre=Decimal(5)),
        Store(name="Zoë's; DROP TABLE stores", code="007", allowed_vehicles=("Van", "Truck")),
        Store(
            name="Lane", allowed_vehicles=("Van",), latitude=Decimal("-36.1234567890123456789"), longitude=Decimal(1)
        ),
        Product(name="Milk", weight_kg=Decimal("0.1"), temperature_class="chilled"),
        Order(date=day, store="Lane", product="Milk", quantity=Decimal(3), ready_at=510.5),
        Order(date=day, store="Zoë's; DROP TABLE stores", units=Decimal(2), priority=-1),
        Distance(origin="North", destination="Lane", km=Decimal("2.6")),
        Distance(origin="Lane", destination="South", km=Decimal(4), minutes=Decimal(9)),
    )


@pytest.fixture
def project(place, tables, create):
    """On each of the two databases."""
    with create(place, tables) as project:
        yield project
