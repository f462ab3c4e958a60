"""A day with a plan that is laid out by hand, and reports on it that are written apart from the phone page."""

import base64
import datetime as dt
import zlib
from dataclasses import replace
from decimal import Decimal

from app.planning.closing.driver_reports import read_pasted
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.dated.rosters import Driver
from app.records.days.basis import basis_of
from app.records.days.upkeep import kept_up
from app.records.delivery import Depot, Product, Store, Vehicle
from app.records.loads import Capacity, Load
from app.records.papers.drops import drops_of
from app.records.results.plan import Point
from app.records.results.stops import Goods
from app.records.settings import Settings
from tests.reports.plans import plan, stop, trip

DAY = dt.date(2097, 1, 11)
ODD = '<img src=x onerror="document.title=1"> & $who {store}'


def line(id, number, store, product, quantity, due=None, **more):
    amounts = {"quantity": Decimal(quantity), "amount_due": due and Decimal(due)}
    return Order(id=id, date=DAY, number=number, store=store, product=product, **amounts, **more)


def tables():
    return Dataset.of(
        Settings(currency="EUR", service_minutes=Decimal(10)),
        Depot(id=1, name="Depot"),
        Vehicle(id=1, name="Van", count=3, weight_kg=Decimal(900)),
        Driver(id=1, name="Sari", phone="0812 555", vehicle="Van"),
        Driver(id=2, name="Budi", vehicle="Van"),
        Store(id=1, name="Elm", address="1 Elm St", contact="Ann", phone="020 7946 0018", email="ann@example.com"),
        Store(id=2, name="Oak", notes="Side door"),
        Store(id=3, name="Ash"),
        Store(id=4, name=ODD, address=ODD, notes=ODD, phone="javascript:alert(1)"),
        Product(id=1, name="Flour", weight_kg=Decimal(25)),
        Product(id=2, name="Crate", weight_kg=Decimal(1)),
        line(1, "F-1", "Elm", "Flour", 4, "40.50"),
        line(2, "F-1", "Elm", "Crate", 2, kind="return"),
        line(3, "F-2", "Elm", "Flour", 1, 10, note="Ring twice"),
        line(4, "F-3", "Oak", "Flour", 10, 100),
        line(5, None, "Ash", "Flour", 3),
        line(6, "</script>", ODD, "Flour", 1),
    )


def planned(data, *routes):
    """A route is a list of stores, or of a store with its quantity and part. By default, Oak's order is split."""
    routes = routes or (["Elm", ("Oak", 6, 1), ODD], [("Oak", 4, 2), "Ash"])

    def call(at, store, quantity=None, part=None):
        goods = [
            Goods(product=x.product, quantity=Decimal(quantity or x.quantity), load=Load(), line=x.id, kind=x.kind)
            for x in data[Order]
            if x.store == store
        ]
        goods = tuple(replace(each, is_continued=part == 2) for each in goods)
        return stop(store, 500 + 30 * at, goods=goods, part=part and (part, 2))

    trips = [
        trip(
            *(call(at, *([each] if isinstance(each, str) else each)) for at, each in enumerate(route)),
            **{"label": f"Van {n}", "vehicle": "Van", "vehicle_number": n, "capacity": Capacity(weight_kg=900)},
        )
        for n, route in enumerate(routes, 1)
        if route
    ]
    places = enumerate(["Depot", *(each.name for each in data[Store])])
    points = tuple(Point(name=x, x=n, y=0, is_depot=not n, position=(51 + n / 100, -0.5)) for n, x in places)
    return kept_up(plan(*trips, date=DAY, points=points, basis=basis_of(data, DAY), made_on=DAY), data)


def edited(data, kind, at, **fields):
    return data.with_rows(kind, [replace(x, **fields) if n == at else x for n, x in enumerate(data[kind])])


def report(day, van, *said, made=1):
    """``said`` is for each of the van's drops: a letter and the cash, and then any reason and quantities after bars."""
    drops = [drop for drop in drops_of(day) if drop.trip.vehicle_number == van]
    records = [f"{day.date}|{made}|Van {van}", *(drop.code + text for drop, text in zip(drops, said, strict=True))]
    content = "\x1e".join(records).replace("|", "\x1f").encode()
    code = base64.b32encode(zlib.crc32(content).to_bytes(4) + content).decode().rstrip("=")
    return f"Kunang report: Van {van}\nKUNANG-1 {code} END-9\n"


def outcomes(text, data, day):
    """By order: its state, and unless that is unclear its outcome, quantities, cash and reason."""
    return {
        x.name: (x.state, x.after.outcome, [each.done for each in x.after.lines], x.after.cash_entered, x.after.reason)
        if x.after
        else x.note
        for x in read_pasted(text, data, day.date, day).findings
    }
