"""Plans built by hand, so that the reports are tested without a search."""

import datetime as dt
import math
from decimal import Decimal

from app.records.loads import Capacity, Load
from app.records.results.plan import Costs, Hold, Plan, Point, Search, Trip
from app.records.results.stops import Goods, Stop, Unplanned


def goods(product="Rice", quantity=3, **details):
    return Goods(product=product, quantity=Decimal(quantity), load=Load(weight_kg=Decimal(10) * quantity), **details)


def stop(store="Corner Shop", at=500, **details):
    times = {"arrives": at, "starts": at, "leaves": at + 10, "earliest": at, "latest": at}
    return Stop(**{"store": store, "goods": (goods(),), "km": 2.0, **times, **details})


def trip(*stops, label="Van", **details):
    usual = {
        "vehicle": label,
        "vehicle_number": 1,
        "number": 1,
        "depot": "Depot",
        "km": 2.0 * len(stops) + 3,
        "departs": 480,
        "ends": stops[-1].leaves + 5,
        "returns": True,
        "capacity": Capacity(),
        "fill": 0.5,
        "costs": Costs(fuel=Decimal(14420), maintenance=Decimal(35000), crew=Decimal(317000)),
    }
    return Trip(label=label, stops=stops, **{**usual, **details})


def hold(label, temperature_class, *contents):
    litres = tuple((store, Decimal(amount)) for store, amount in contents)
    return Hold(label=label, temperature_class=temperature_class, capacity_litres=Decimal(160), contents=litres)


def unplanned(store="Far Shop"):
    message, advice = "Earliest arrival 09:30, closes 08:30.", "Start the shift an hour earlier."
    return Unplanned(store=store, reason="window", message=message, advice=advice, load=Load(weight_kg=Decimal(7)))


def plan(*trips, **details):
    """The stores stand round the depot in the order of their stops."""
    stores = [each.store for one in trips for each in one.stops] + [u.store for u in details.get("unplanned", ())]
    points = [Point(name="Depot", x=0, y=0, is_depot=True)]
    for place, name in enumerate(stores):
        angle, reach = math.tau * place / len(stores), 3 + place * 7 % 5
        points.append(Point(name=name, x=reach * math.cos(angle), y=reach * math.sin(angle)))
    usual = {
        "date": dt.date(2027, 1, 11),
        "currency": "IDR",
        "objective": "cost",
        "unplanned": (),
        "points": tuple(points),
        "is_sketch": False,
        "search": Search(algorithm="firefly", seed=1, seconds=1, stopped_by="time"),
    }
    return Plan(trips=trips, **{**usual, **details})
