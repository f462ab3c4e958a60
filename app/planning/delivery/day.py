"""Queries on a delivery day that need no plan: its load, the fleet's capacity, and what is missing.

Loads are in m³, kg and units. Importing this loads no solver.
"""

import datetime as dt
from decimal import Decimal

from app.records import display, notation
from app.records.dataset import Dataset
from app.records.dated.orders import Order, StandingOrder
from app.records.days.day import closed_days, lines_on, order_dates, orders_on, vehicles_on
from app.records.delivery import Depot, Product, Store, Vehicle
from app.records.faults import Fault
from app.records.loads import DIMENSIONS, ZERO, Capacity
from app.records.record import fold


def days_to_plan(data: Dataset, around: dt.date) -> list[dt.date]:
    """The dates with orders of their own, and those with standing orders in the week from ``around``, in order."""
    week = (around + dt.timedelta(ahead) for ahead in range(7 if around < dt.date.max - dt.timedelta(7) else 1))
    return sorted({*order_dates(data), *(day for day in week if any(x.holds_on(day) for x in data[StandingOrder]))})


def fleet_capacity(data: Dataset, date: dt.date | None = None) -> Capacity:
    """What that date's vehicles can carry on all their trips, cabins and compartments included. None is no limit."""

    def total(name: str) -> Decimal | None:
        amount = ZERO
        for vehicle in vehicles_on(data, date):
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


def missing(data: Dataset, date: dt.date | None, *, has_begun: bool = False) -> list[Fault]:
    """What must be entered before a day can be planned. With no date, orders for any day will do.

    A day that ``has_begun`` has trips that have left, and needs no open orders.
    """
    faults = []
    if date and date in closed_days(data):
        return [Fault(f"{display.day(date)} is closed. Reopen it to plan it again.", Order.table)]
    if not data[Depot]:
        faults.append(Fault("There is no depot. Add the place that your vehicles start from.", Depot.table))
    if not data[Store]:
        faults.append(Fault("There are no stores. Add the places that you deliver to.", Store.table))
    if not data[Vehicle]:
        faults.append(Fault("There are no vehicles. Add at least one.", Vehicle.table))
    elif not any(vehicle.count for vehicle in vehicles_on(data, date)):
        cause = "There are no vehicles today: the count of each is 0, in its own row or under its availability."
        faults.append(Fault(cause, Vehicle.table))
    if not has_begun and not (orders_on(data, date) if date else data[StandingOrder] or order_dates(data)):
        kind = "open orders" if date and any(x.status != "open" for x in lines_on(data, date)) else "orders"
        cause = f"There are no {kind} for {notation.current().short_date(date)}." if date else "There are no orders."
        faults.append(Fault(cause, Order.table))
    return faults
