import datetime as dt
from dataclasses import replace
from decimal import Decimal

import pytest

from app.planning.workbench.bench import Bench
from app.planning.workbench.draft import Draft, Run
from app.records.dataset import Dataset
from app.records.dated.orders import Order, StandingOrder
from app.records.days.upkeep import PLAN
from app.records.delivery import Depot, Product, Store, Vehicle
from app.records.results.plan import Search
from app.storage.project import Project


@pytest.fixture
def bakery(user, tmp_path):
    """A user with invoices, a standing order, and a plan on one trip for each of ``yesterday`` and ``today``."""
    user.yesterday, user.today, user.tomorrow = (dt.date.today() + dt.timedelta(step) for step in (-1, 0, 1))

    def line(date, number, store, product, quantity, **more):
        return Order(date=date, number=number, store=store, product=product, quantity=Decimal(quantity), **more)

    tables = Dataset.of(
        Depot(name="Depot", x_km=Decimal(0), y_km=Decimal(0)),
        Vehicle(name="Van", count=2, weight_kg=Decimal(500), cost_per_km=Decimal(1)),
        Store(name="Elm", address="1 Elm Street", x_km=Decimal(3), y_km=Decimal(4)),
        Store(name="Oak", x_km=Decimal(6), y_km=Decimal(0)),
        Store(name="Ash", x_km=Decimal(-2), y_km=Decimal(-3)),
        Product(name="Flour", code="FL-25", weight_kg=Decimal(25)),
        Product(name="Yeast", weight_kg=Decimal(1)),
        line(user.yesterday, "F-100", "Oak", "Yeast", 7),
        line(user.today, "F-101", "Elm", "Flour", 2, amount_due=Decimal(40)),
        line(user.today, "F-101", "Elm", "Yeast", 3, amount_due=Decimal(6)),
        line(user.today, "F-102", "Elm", "Flour", 1),
        line(user.today, "F-103", "Oak", "Flour", 4, note="Back door"),
        StandingOrder(store="Ash", product="Yeast", quantity=Decimal(5)),
    )
    search = Search(algorithm="firefly", seed=1, seconds=1, stopped_by="time")
    with Project.create(tmp_path / "bakery.kunang", tables) as project:
        for date in (user.yesterday, user.today):
            bench = Bench(project.snapshot(), date)
            trip = tuple(range(len(bench.day.consignments)))
            plan = bench.plan_of(Draft((Run(0, 1, (trip,)),)), search)
            project.save_result(PLAN, date.isoformat(), replace(plan, made_on=date))
    user.launch(tmp_path / "bakery.kunang")
    user.context.day = user.today
    return user
