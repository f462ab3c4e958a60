"""Gives the plans of formats 0001 and 0002 a basis. They knew their rows by name, and their inputs by one digest.

This runs after the last migration, on today's records. The digest is computed as those formats did.
"""

import datetime as dt
import hashlib
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any

import sqlalchemy as sa

from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.days.basis import basis_of, by_name, line_of, names_of
from app.records.days.upkeep import DRIVEN, NAMED_PLAN, PLAN, DrivenRoutes
from app.records.delivery import Depot, Distance, Product, Store, Vehicle
from app.records.faults import InputError
from app.records.record import Record, column_of, fold
from app.records.results.basis import Basis
from app.records.results.plan import Plan
from app.storage import history, results, rows
from app.storage.schema import RESULTS

_PLACE = "name address latitude longitude x_km y_km opens closes "
_COLUMNS: dict[type[Record], str] = {
    Depot: _PLACE + "reload_minutes",
    Store: _PLACE + "code service_minutes allowed_vehicles cluster satisfied_until dissatisfied_from notes",
    Vehicle: "name count depot volume_m3 weight_kg units km_per_litre fuel_price cost_per_km maintenance_cost "
    "crew_cost day_cost cost_per_hour shift_start shift_end max_hours max_km max_trips returns_to_depot cabins "
    "cabin_litres compartments height_m gross_weight_kg",
    Product: "name volume_m3 weight_kg units temperature_class",
    Order: "date store product quantity volume_m3 weight_kg units priority ready_at",
    Distance: "origin destination km minutes",
}


def adopt(connection: sa.Connection) -> None:
    """A plan that cannot be read is left as it is, to be refused when its day is opened."""
    tables = rows.snapshot(connection)
    for kind in (PLAN, NAMED_PLAN, DRIVEN):
        for name in results.names(connection, kind):
            body, new = results.latest(connection, kind, name)[1], None
            with suppress(InputError):
                if kind == DRIVEN:
                    new = results.packed(DrivenRoutes.of(results.unpacked(body, str, kind, name) or "", tables))
                elif (plan := results.unpacked(body, Plan, kind, name)) and plan.date:
                    data = tables.with_rows(Order, history.lines(connection, tables, [plan.date], (), ()))
                    saved_at = connection.scalar(sa.select(RESULTS.c.saved_at).filter_by(kind=kind, name=name))
                    made_on = dt.datetime.fromisoformat(saved_at or "").astimezone().date()
                    new = results.packed(replace(plan.resting_on(_basis(plan, data, plan.date)), made_on=made_on))
            connection.execute(RESULTS.update().filter_by(kind=kind, name=name).values(body=new or body))


def _basis(plan: Plan, data: Dataset, date: dt.date) -> Basis:
    """For a plan that was out of date already, its own goods are all that is known of the day as it was."""
    basis = basis_of(data, date)
    if plan.fingerprint == _digest(data):
        return basis
    keys = by_name(names_of(data))
    present = {line[:3]: line for line in basis.lines}
    left_out = {keys[Store.table].get(each.store) for each in plan.unplanned}
    lines = [line for line in basis.lines if line.store in left_out]
    for stop in (stop for stop in plan.stops if keys[Store.table].setdefault(stop.store, stop.store) not in left_out):
        for goods in stop.goods:
            keys[Product.table].setdefault(goods.product or "", goods.product or "")
            load = {name: getattr(goods.load, name) for name in ("volume_m3", "weight_kg", "units")}
            order = Order(date=date, store=stop.store, product=goods.product, quantity=goods.quantity, **load)
            line = line_of(order, Product(name="", temperature_class=goods.temperature_class), keys)
            lines.append(line._replace(terms=present.get(line[:3], line).terms))
    names = {table: {key: name for name, key in own.items()} for table, own in keys.items()}
    return replace(basis, names=names, lines=tuple(sorted(lines)), is_whole=False)


def _digest(data: Dataset) -> str:
    orders, settings = [order for order in data[Order] if order.is_for_something], data.settings
    places = {order.store for order in orders} | {depot.name for depot in data[Depot]}
    products = {order.product for order in orders}
    classes = sorted({fold(each.temperature_class) for each in data[Product] if each.temperature_class})
    splits = column_of(type(settings), "split_orders").spell(settings.split_orders) == "yes"
    chosen = (settings.currency, settings.speed_kmh, settings.detour_factor, splits, settings.objective)
    roads = settings.roads or ""
    parts = (
        _rows(orders),
        _rows(data[Depot]),
        [depot.name for depot in data[Depot][:1]],
        _rows(data[Vehicle]),
        _rows(store for store in data[Store] if store.name in places),
        _rows(product for product in data[Product] if product.name in products),
        _rows(leg for leg in data[Distance] if leg.origin in places and leg.destination in places),
        [*map(_plain, (*chosen, settings.travel_time_low, settings.travel_time_high, settings.cabin_of_each_class))],
        classes if settings.cabin_of_each_class else [],
        *([roads if "://" in roads else re.split(r"[\\/]", roads)[-1]] if roads else []),
    )
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _rows(records: Iterable[Record]) -> list[str]:
    records = list(records)
    columns = [column_of(type(each), name) for each in records[:1] for name in _COLUMNS[type(each)].split()]
    return sorted(
        repr([(c.attribute, _plain(value)) for c in columns if (value := getattr(record, c.attribute)) != c.default])
        for record in records
    )


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return sorted(value)
    return float(value) if isinstance(value, Decimal | int) else value
