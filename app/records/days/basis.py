"""Notes what a day's plan rests on: see ``results.basis``.

A column bears on a plan unless it is declared with ``bears=False``.
"""

import datetime as dt
import hashlib
import re
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

from app.records.columns import Column, Kind
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.dated.rosters import OpeningHours
from app.records.days.day import hours_on, next_day, night_of, orders_on, vehicles_on
from app.records.delivery import Depot, Distance, Product, Store, Vehicle
from app.records.loads import load_of
from app.records.quantities import spelt
from app.records.record import Record, column_of, columns_of, fold
from app.records.relations.integrity import names_in
from app.records.results.basis import TERMS, Basis, Facts, Line, Names
from app.records.settings import Settings

NAMED: tuple[type[Depot | Vehicle | Store | Product], ...] = (Depot, Vehicle, Store, Product)

_SETTINGS_OF_OTHER_JOBS = ("Purchase orders", "Purchasing", "Allocation", "Pricing")


def names_of(data: Dataset) -> Names:
    """The present name of every depot, vehicle, store and product."""
    return {kind.table: {str(row.id or row.name): row.name for row in data[kind]} for kind in NAMED}


def by_name(names: Names) -> Names:
    """The other way round: each row's key, by table and name."""
    return {table: {name: key for key, name in own.items()} for table, own in names.items()}


def basis_of(data: Dataset, date: dt.date) -> Basis:
    """Of a plan for that date. Other days' orders, and stores and vehicles that it has no use for, are no part."""
    names = names_of(data)
    keys = by_name(names)
    orders = orders_on(data, date)
    first = data[Depot][0].name if data[Depot] else None
    fleet = [each.changed(depot=each.depot or first) for each in vehicles_on(data, date) if each.count]
    depots = {name for each in fleet for name in (each.depot, each.ends_at)}
    stores = {order.store for order in orders}
    used: dict[str, list[Depot | Vehicle | Store]] = {
        Depot.table: [depot for depot in data[Depot] if depot.name in depots],
        Vehicle.table: [*fleet],
        Store.table: [store for store in data[Store] if store.name in stores],
    }
    rows = {table: {keys[table][row.name]: _facts(row, keys) for row in own} for table, own in used.items()}
    clock = column_of(OpeningHours, "opens").spell
    has_nights = any(night_of(each, depot) for each in fleet for depot in data[Depot] if depot.name == each.depot)
    for fact, day in [("hours", date), *[("next_hours", next_day(date))] * has_nights]:
        for store in stores & (hours := hours_on(data, day)).keys():
            spells = ", ".join(f"{clock(opens)} to {clock(closes)}" for opens, closes in hours[store])
            rows[Store.table][keys[Store.table][store]][fact] = spells or "shut"
    rows[Settings.table] = {"": _settings(data)}
    products = {product.name: product for product in data[Product]}
    lines = tuple(sorted(line_of(order, products.get(order.product or ""), keys) for order in orders))
    wanted = {Store.table: rows[Store.table].keys(), Product.table: {line.product for line in lines}}
    kept = {table: {k: n for k, n in own.items() if k in wanted.get(table, own)} for table, own in names.items()}
    return Basis(names=kept, rows=rows, lines=lines, distances=distances_between(data, rows))


def line_of(order: Order, product: Product | None, keys: Names) -> Line:
    """``keys`` has each row's key, by table and name."""
    load = load_of(order, product)
    is_plain = not order.priority and order.ready_at is None and order.earliest is None and order.latest is None
    return Line(
        keys[Store.table][order.store],
        order.number or "",
        keys[Product.table][order.product] if order.product else "",
        order.kind,
        spelt(order.quantity),
        (spelt(load.volume_m3), spelt(load.weight_kg), spelt(load.units)),
        fold(product.temperature_class or "") if product else "",
        () if is_plain else tuple(column_of(Order, name).spell(getattr(order, name)) for name in TERMS),
    )


def distances_between(data: Dataset, rows: Mapping[str, Collection[str]]) -> str:
    """A digest of the typed distances between the depots and the stores with these keys."""
    if not data[Distance]:
        return ""
    names = names_of(data)
    places = {names[t][key]: f"{t} {key}" for t in (Depot.table, Store.table) for key in rows[t] if key in names[t]}
    legs = sorted(
        (places[leg.origin], places[leg.destination], float(leg.km), -1 if leg.minutes is None else float(leg.minutes))
        for leg in data[Distance]
        if leg.origin in places and leg.destination in places
    )
    return hashlib.sha256(repr(legs).encode()).hexdigest() if legs else ""


def _facts(row: Record, keys: Names) -> Facts:
    return {
        column.attribute: _fact(row, column, value, keys)
        for column in columns_of(type(row))
        if column.bears and (value := getattr(row, column.attribute)) != column.default
    }


def _fact(row: Record, column: Column, value: Any, keys: Names) -> str:
    if column.kind in (Kind.NAME, Kind.NAMES):
        return ";".join(sorted(keys[column.refers_to[0]][name] for name in names_in(row, column)))
    return spelt(value) if isinstance(value, Decimal) else column.spell(value)


def _settings(data: Dataset) -> Facts:
    others = {column.attribute for column in columns_of(Settings) if column.group in _SETTINGS_OF_OTHER_JOBS}
    facts = {name: text for name, text in _facts(data.settings, {}).items() if name not in others}
    if "roads" in facts and "://" not in facts["roads"]:  # an extract is the same in another folder
        facts["roads"] = re.split(r"[\\/]", facts["roads"])[-1]
    if data.settings.cabin_of_each_class:
        classes = {fold(each.temperature_class) for each in data[Product] if each.temperature_class}
        facts["cabin_of_each_class"] = f"yes ({', '.join(sorted(classes))})"
    return facts
