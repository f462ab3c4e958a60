"""A stateful property test: seeded random steps run a business, beside a model that knows things by their codes."""

import copy
import datetime as dt
import random
from collections import Counter
from decimal import Decimal

import pytest

from app.exchange.importer.reader import read_tables
from app.planning.delivery.options import Options
from app.planning.delivery.planner import plan_day
from app.records.dataset import Dataset
from app.records.dated.orders import Order, StandingOrder
from app.records.days.changes import changes_to
from app.records.days.day import lines_on, order_dates
from app.records.delivery import Depot, Product, Store, Vehicle
from app.records.loads import load_of
from app.sources import edit_for
from app.storage.project import Project
from app.ui.core.document import Document
from app.ui.screens.calculate.state.plan_store import PlanStore

DAYS = [dt.date(2127, 1, 6) + dt.timedelta(ahead) for ahead in range(5)]
STORES, PRODUCTS = ("S1", "S2", "S3", "S4"), ("P1", "P2", "P3")
STANDING = (DAYS[0], "S1", "P1", 2)


class Business:
    """A line of the model is [date, number, store, product, quantity, own kg, status]."""

    def __init__(self, folder, seed):
        self.folder, self.random, self.document = folder, random.Random(seed), Document()
        self.model = {"lines": [], "kg": dict.fromkeys(PRODUCTS, 10), "archived": set(), "plans": {}}
        data = Dataset.of(
            Depot(name="Depot", x_km=Decimal(0), y_km=Decimal(0)),
            Vehicle(name="Van", count=2, weight_kg=Decimal(250), cost_per_km=Decimal(1)),
            *(
                Store(name=f"Shop {c}", code=c, x_km=Decimal(at), y_km=Decimal(at % 2))
                for at, c in enumerate(STORES, 1)
            ),
            *(Product(name=f"Goods {code}", code=code, weight_kg=Decimal(10)) for code in PRODUCTS),
            StandingOrder(store="Shop S1", days=(DAYS[0].weekday(),), product="Goods P1", quantity=Decimal(2)),
        )
        Project.create(folder / "shop.kunang", data).close()
        self.reopen()

    def step(self):
        steps = [self.take] * 4 + [self.plan, self.edit, self.rename, self.undo] * 2
        step = self.random.choice([*steps, self.reweigh, self.archive, self.reopen, self.redo, self.look])
        before, commands = copy.deepcopy(self.model), len(self.document.done)
        step()
        if step not in (self.undo, self.redo) and len(self.document.done) > commands:
            self.past, self.future = [*self.past, before], []

    def reopen(self):
        project = Project.open(self.folder / "shop.kunang")
        self.document.load(project, project.snapshot(days=()))
        self.plans, self.past, self.future = PlanStore(self.document), [], []

    def look(self):
        self.document.turn_to(self.random.choice(DAYS))

    def undo(self):
        self.document.undo()
        if self.past:
            self.future.append(self.model)
            self.model = self.past.pop()

    def redo(self):
        self.document.redo()
        if self.future:
            self.past.append(self.model)
            self.model = self.future.pop()

    def take(self):
        """Import an order: a new one, or one that is there, on any day."""
        pick, lines = self.random.choice, self.model["lines"]
        date, number, store = pick(DAYS), pick(["", "F1", "F2", "F3", "F4"]), pick(STORES)
        status, products = (
            pick(["", "", "", "open", "cancelled", "delivered"]),
            self.random.sample(PRODUCTS, pick([1, 2])),
        )
        rows = [
            [date, number, store, product, self.random.randint(1, 9), pick([None, None, 35]), status]
            for product in products
        ]
        for group in [rows] if number else [[row] for row in rows]:
            olds = [x for x in lines if (x[1] == number if number else x[:4] == group[0][:4])]
            if all(x[6] != "delivered" for x in olds):
                lines[:] = [x for x in lines if all(x is not old for old in olds)]
                lines += [self._after(row, olds) for row in group]
            elif status not in ("", "open"):
                for x in (x for x in olds if x[6] != "delivered" and x[0] == date and x[3] in products):
                    x[6] = status
        text = "".join(",".join(str(cell or "") for cell in row) + "\n" for row in rows)
        (self.folder / "orders.csv").write_text("date,number,store,product,quantity,weight_kg,status\n" + text)
        self._import("orders.csv")

    def _after(self, row, olds):
        old = next((x for x in olds if x[3] == row[3]), None)
        statuses = {x[6] for x in olds}
        status = row[6] or (old[6] if old else statuses.pop() if len(statuses) == 1 else "open")
        kg = row[5] or (old[5] * Decimal(row[4]) / old[4] if old and old[5] and old[4] != row[4] else None)
        return [*row[:5], kg, status]

    def _import(self, name):
        reading = read_tables(self.folder / name, into=self.document.data)
        edit = edit_for(reading)
        self.document.saver()(edit, None)
        self.document.record("import", edit, edit.applied_to(self.document.data))

    def edit(self):
        """Change a line of any day, whether or not that day is open."""
        data, day = self.document.data, self.random.choice(DAYS)
        if own := [line for line in lines_on(data, day) if line.id and line.status != "delivered"]:
            line, quantity = self.random.choice(own), self.random.randint(1, 9)
            twin = next(x for x in self.model["lines"] if x[:4] == self._coded(line))
            if self.random.random() < 0.2:
                self.model["lines"].remove(twin)
                self.document.change("delete", delete=[line])
            else:
                status = self.random.choice(["open", "open", "on_hold"])
                twin[4:] = quantity, twin[5] and twin[5] * Decimal(quantity) / twin[4], status
                self.document.change("edit", [line.changed(quantity=Decimal(quantity), status=status)])

    def rename(self):
        kind, name = self.random.choice([Store, Product, Vehicle, Depot]), f"Name {self.random.randrange(10**6)}"
        row = self.random.choice(self.document.data[kind])
        if kind is Store and self.random.random() < 0.5:  # by its code, now and then to a name that another has
            name = self.random.choice([name, "Chain"])
            (self.folder / "stores.csv").write_text(f"name,code\n{name},{row.code}\n")
            self._import("stores.csv")
        else:
            self.document.change("rename", [row.changed(name=name)])

    def reweigh(self):
        product = self.random.choice(self.document.data[Product])
        self.model["kg"][product.code] = kg = self.random.randint(5, 15)
        self.document.change("weigh", [product.changed(weight_kg=Decimal(kg))])

    def archive(self):
        row = self.random.choice(self.document.data[self.random.choice([Store, Product])])
        self.model["archived"] ^= {row.code}
        self.document.change("archive", [row.changed(archived=not row.archived)])

    def plan(self):
        day = self.random.choice(DAYS)
        if wanted := self.wanted(day):
            self.plans.put(plan_day(self.document.data, day, Options(seconds=0.01, threads=1)), "calculate")
            self.model["plans"][day] = wanted

    def wanted(self, day):
        """The model's open lines of a day, as number, store, product, quantity and kg."""
        lines = [x for x in self.model["lines"] if x[0] == day]
        is_standing = day == STANDING[0] and self.model["archived"].isdisjoint(STANDING)
        if is_standing and all(x[2:4] != list(STANDING[1:3]) for x in lines):
            lines.append([day, "", *STANDING[1:], None, "open"])
        return Counter((*x[1:5], round(x[5] or x[4] * self.model["kg"][x[3]], 4)) for x in lines if x[6] == "open")

    def _coded(self, line, store=None):
        codes = {row.name: row.code for kind in (Store, Product) for row in self.document.data[kind]}
        return [getattr(line, "date", None), line.number or "", codes[store or line.store], codes[line.product]]

    def check(self):
        data = self.document.data
        products = {product.name: product for product in data[Product]}
        found = Counter(
            (*self._coded(x), x.quantity, round(load_of(x, products[x.product]).weight_kg, 4), x.status)
            for x in data.with_orders(order_dates(data))[Order]
        )
        kg = self.model["kg"]
        assert found == Counter((*x[:5], round(x[5] or x[4] * kg[x[3]], 4), x[6]) for x in self.model["lines"])
        assert self.plans.days() == set(self.model["plans"])
        for day, planned in self.model["plans"].items():
            plan = self.plans.plan(day)
            goods = ((stop.store, each) for stop in (*plan.stops, *plan.unplanned) for each in stop.goods)
            carried = Counter(
                (*self._coded(x, store)[1:], x.quantity, round(x.load.weight_kg, 4)) for store, x in goods
            )
            assert carried == planned and all(trip.load.weight_kg <= 250 for trip in plan.trips)
            assert {trip.vehicle for trip in plan.trips} <= {data[Vehicle][0].name}
            if all(x[6] != "delivered" for x in self.model["lines"] if x[0] == day):
                assert bool(changes_to(plan, data)) == (planned != self.wanted(day))


@pytest.mark.parametrize("seed", range(8))
def test_orders_and_plans_stay_true_through_any_order_of_work(tmp_path, seed):
    business = Business(tmp_path, seed)
    for _ in range(70):
        business.step()
        business.check()
    business.document.close()
    assert business.model["lines"]
