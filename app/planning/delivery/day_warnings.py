"""What the user should know of a day's inputs, although they can be planned."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches

from app.planning.delivery.consignments import Consignment
from app.planning.delivery.day import has_curve, temperature_classes
from app.records import display
from app.records.dataset import Dataset
from app.records.days.day import lines_on, orders_on
from app.records.days.upkeep import NOT_CLOSED, unclosed_before
from app.records.delivery import Product, Vehicle
from app.records.loads import DIMENSIONS

_MOST_NAMED = 8


def warnings_of(data: Dataset, date: dt.date, consignments: Sequence[Consignment]) -> Iterator[str]:
    """``data`` has the vehicles as they are on that ``date``, and ``consignments`` are its stops."""
    classes = temperature_classes(data)
    for vehicle in sorted(data[Vehicle], key=lambda vehicle: vehicle.name):
        for name in sorted(vehicle.compartment_volumes().keys() - classes.keys()):
            guess = "".join(f' Is it "{classes[like]}"?' for like in get_close_matches(name, classes, 1))
            yield f'{vehicle.name} has a compartment for "{name}", but no product is of that class.{guess}'
    cold = [goods for consignment in consignments for goods in consignment.goods if goods.temperature_class]
    for product in sorted({str(each.product) for each in cold if not each.load.volume_m3}):
        yield f"{product} has a temperature class but no volume, so the room that it takes is not counted."
    if returned := sorted({str(each.product) for each in cold if each.is_return}):
        names = display.some_of(returned, _MOST_NAMED)
        yield f"Returns travel with the ordinary goods, so no cold space is kept for those of {names}."
    for measure, lacking in unmeasured(data, date).items():
        unit, names = DIMENSIONS[measure], display.some_of(lacking, _MOST_NAMED)
        yield f"Vehicles are limited in {unit}, but these count as 0 {unit}: {names}."
    yield from _left_behind(data, date)
    counts, stores = {each.name: each.count for each in data[Vehicle]}, (each.store for each in consignments)
    absent = {x.name: None for x in stores if 0 < counts.get(x.usual_vehicle or "", 0) < (x.usual_vehicle_number or 0)}
    if absent:
        yield f"There are too few vehicles today to include the usual one of {display.some_of([*absent], _MOST_NAMED)}."
    if moved := list({each.store.name: None for each in consignments if each.store.former_address}):
        names = display.some_of(moved, _MOST_NAMED)
        yield f"The address has changed, but the position has not, for {names}. Correct or confirm it under Stores."
    if data.settings.objective == "satisfaction" and not any(has_curve(each.store) for each in consignments):
        yield "No store of this day says when it is satisfied, so this is simply the cheapest plan."


def early_start(departures: Mapping[str, float]) -> Iterator[str]:
    """``departures`` has, for each store that 08:00 is too late for, the minute by which a vehicle must leave."""
    if departures:
        names, first = display.some_of(sorted(departures), _MOST_NAMED), display.clock(min(departures.values()))
        yield (
            f"Leaving at 08:00 is too late for {names}, so vehicles may leave from {first}. "
            "To prevent that, give them a shift or the depot an opening time."
        )


def _left_behind(data: Dataset, date: dt.date) -> Iterator[str]:
    """What failed on the last planned day comes to this one only when that is closed."""
    if last := unclosed_before(data, date):
        lines = lines_on(data, last)
        short = (x for x in lines if x.status == "failed" or (x.delivered_quantity or x.quantity) < x.quantity)
        if stores := list(dict.fromkeys(line.store for line in short)):
            names = display.some_of(stores, _MOST_NAMED)
            yield f"{display.day(last)} {NOT_CLOSED}: {names}."


def unmeasured(data: Dataset, date: dt.date) -> dict[str, list[str]]:
    """By dimension, the products whose load is blank where the vehicles limit it. A 0 that was typed is meant.

    Cold goods with no volume have a warning of their own.
    """
    products = {product.name: product for product in data[Product]}
    lines = [(order, products[order.product]) for order in orders_on(data, date) if order.product]
    found = {}
    for name in DIMENSIONS:
        if any(vehicle.count and getattr(vehicle, name) is not None for vehicle in data[Vehicle]):
            blank = (product for order, product in lines if getattr(order, name) is getattr(product, name) is None)
            if lacking := sorted({each.name for each in blank if not (name == "volume_m3" and each.temperature_class)}):
                found[name] = lacking
    return found
