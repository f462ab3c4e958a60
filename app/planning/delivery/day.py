"""Queries on a delivery day that need no plan: its orders, load, fleet capacity, missing inputs and content hash.

Loads are in m³, kg and units. Importing this loads no solver.
"""

import datetime as dt
import hashlib
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from app.planning.roads.road_source import name_of
from app.records import notation
from app.records.dataset import Dataset
from app.records.delivery import Depot, Distance, Order, Product, Store, Vehicle
from app.records.faults import Fault
from app.records.loads import DIMENSIONS, ZERO, Capacity, Load, load_of
from app.records.record import Record, columns_of, fold

_SETTINGS_OF_A_PLAN = (
    *("currency", "speed_kmh", "detour_factor", "split_orders", "objective"),
    *("travel_time_low", "travel_time_high", "cabin_of_each_class"),
)


def orders_on(data: Dataset, date: dt.date | None) -> list[Order]:
    """The day's lines, without those for nothing."""
    return [
        order
        for order in data[Order]
        if order.date == date and (order.quantity or order.volume_m3 or order.weight_kg or order.units)
    ]


def order_dates(data: Dataset) -> list[dt.date]:
    """The dates that have orders, each once, the earliest first."""
    return sorted({order.date for order in data[Order]})


def day_load(data: Dataset, date: dt.date | None) -> Load:
    """The total of the day's orders."""
    products: dict[str | None, Product] = {product.name: product for product in data[Product]}
    return sum((load_of(order, products.get(order.product)) for order in orders_on(data, date)), Load())


def fleet_capacity(data: Dataset) -> Capacity:
    """What all vehicles can carry on all their trips, cabins and compartments included. None is no limit."""

    def total(name: str) -> Decimal | None:
        amount = ZERO
        for vehicle in data[Vehicle]:
            limit = getattr(vehicle, name)
            cold = cold_space_m3(vehicle) if name == "volume_m3" else ZERO
            if vehicle.count and limit is None and not cold:
                return None
            amount += ((limit or ZERO) + cold) * vehicle.count * vehicle.max_trips
        return amount

    return Capacity(*map(total, DIMENSIONS))


def cold_space_m3(vehicle: Vehicle) -> Decimal:
    """The volume of one vehicle's fixed compartments and cabins together."""
    return sum(vehicle.compartment_volumes().values(), (vehicle.cabins or 0) * (vehicle.cabin_litres or ZERO) / 1000)


def temperature_classes(data: Dataset) -> dict[str, str]:
    """The products' classes, folded and as spelt, in alphabetical order."""
    spelt = sorted({product.temperature_class for product in data[Product] if product.temperature_class})
    return dict(sorted({fold(name): name for name in spelt}.items()))


def has_cold_chain(data: Dataset) -> bool:
    """Whether the project uses anything of the cold chain."""
    return (
        bool(temperature_classes(data))
        or data.settings.objective == "satisfaction"
        or not data.settings.travel_time_low == data.settings.travel_time_high == 1
        or any(vehicle.cabins or vehicle.compartments for vehicle in data[Vehicle])
        or any(store.cluster or has_curve(store) for store in data[Store])
    )


def has_curve(store: Store) -> bool:
    """Whether a store gives either time of a satisfaction curve."""
    return store.satisfied_until is not None or store.dissatisfied_from is not None


def missing(data: Dataset, date: dt.date | None) -> list[Fault]:
    """What must be entered before a day can be planned. With no date, orders for any day will do."""
    faults = []
    if not data[Depot]:
        faults.append(Fault("There is no depot. Add the place that your vehicles start from.", Depot.table))
    if not data[Store]:
        faults.append(Fault("There are no stores. Add the places that you deliver to.", Store.table))
    if not data[Vehicle]:
        faults.append(Fault("There are no vehicles. Add at least one.", Vehicle.table))
    elif not any(vehicle.count for vehicle in data[Vehicle]):
        faults.append(Fault("There are no vehicles today: the count of each is 0.", Vehicle.table))
    if not (orders_on(data, date) if date else data[Order]):
        faults.append(
            Fault(f"There are no orders{f' for {notation.current().short_date(date)}' if date else ''}.", Order.table)
        )
    return faults


def fingerprint(data: Dataset, date: dt.date | None) -> str:
    """A SHA-256 of all that the day's plan depends on or shows. Other days' orders and stores do not change it."""
    orders = orders_on(data, date)
    places = {order.store for order in orders} | {depot.name for depot in data[Depot]}
    products = {order.product for order in orders}
    parts = (
        _rows(orders),
        _rows(data[Depot]),
        [depot.name for depot in data[Depot][:1]],
        _rows(data[Vehicle]),
        _rows(store for store in data[Store] if store.name in places),
        _rows(product for product in data[Product] if product.name in products),
        _rows(leg for leg in data[Distance] if leg.origin in places and leg.destination in places),
        [_plain(getattr(data.settings, name)) for name in _SETTINGS_OF_A_PLAN],
        list(temperature_classes(data)) if data.settings.cabin_of_each_class else [],
        *([name_of(data.settings.roads)] if data.settings.roads else []),
    )
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _rows(records: Iterable[Record]) -> list[str]:
    """Blank columns are left out, so that a column added later does not put saved plans out of date."""
    return sorted(
        repr(
            [
                (column.attribute, _plain(value))
                for column in columns_of(type(record))
                if (value := getattr(record, column.attribute)) != column.default
            ]
        )
        for record in records
    )


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return sorted(value)
    return float(value) if isinstance(value, Decimal | int) else value
