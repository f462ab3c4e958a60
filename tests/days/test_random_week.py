"""A stateful property test of whole weeks, through the commands: no piece is delivered twice or lost.

Seeded random steps order, send files again, plan days and weeks, go under way, break down, mark, close and reopen.
"""

import datetime as dt
import json
import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal

import pytest

from app.records.dated.orders import Order
from app.records.days.day import CLOSED_DAY
from app.records.days.deliveries import deliveries_on
from app.records.days.upkeep import PLAN, kept_up
from app.records.delivery import Product, Store, Vehicle
from app.records.results.account import Account
from app.records.results.plan import Plan
from app.storage.edits import edit_of
from app.storage.project import Project

DAYS = [dt.date(2127, 1, 6) + dt.timedelta(ahead) for ahead in range(4)]
TABLES = {
    "vehicles": "name,count,weight_kg,max_trips,break_minutes,break_after_hours\nVan,2,200,2,20,2",
    "stores": "name,code,x_km,y_km,courier_cost\nOak Cafe,003,5,25,30",
    "products": "name,code,stock\nFlour,P1,1000\nOil,P2,1000",
    "settings": "setting,value\nsplit_orders,yes\nservice_minutes,10",
    "hours": "store,opens,closes,days\n002,08:00,12:00,Mon; Wed; Thu",
}
REFUSALS = ("is closed", "no open orders", "no orders", "no saved plan", "not closed", "went out on", "has no trip")


class Week:
    """``ordered`` has the pieces by number, store and product code, and ``cash`` what is due by number."""

    def __init__(self, shop, seed):
        self.shop, self.random, self.files, self.closed = shop, random.Random(seed), [], {}
        self.ordered, self.cash, self.unnumbered, self.log = Counter(), Counter(), set(), []
        shop.take(**TABLES)

    def step(self):
        steps = [self.order, self.plan, self.close] * 3 + [self.again, self.week, self.now, self.mark] * 2
        self.random.choice([*steps, self.reopen, self.rename])(self.random.choice(DAYS[:2] + DAYS))

    def command(self, name, day, *flags):
        self.log.append((name, str(day), *flags))
        status, out, err = self.shop.kunang(name, self.shop.path, "--date", day, "--json", *flags)
        assert status == 0 or any(each in err for each in REFUSALS), err
        return json.loads(out) if status == 0 else None

    def order(self, day):
        pick = self.random.choice
        number, store = pick(["", f"F{len(self.files)}", f"F{len(self.files)}"]), pick(["001", "002", "003"])
        if not number and (day, store) in self.unnumbered:
            return
        self.unnumbered |= set() if number else {(day, store)}
        last, kind, rows = pick(["", day + dt.timedelta(2)]), pick(["delivery"] * 4 + ["return"]), []
        for at, product in enumerate(self.random.sample(["P1", "P2"], pick([1, 2]))):
            quantity, cash = self.random.randint(1, 12), 100 + at
            self.ordered[number, store, product] += quantity
            self.cash[number] += cash
            rows.append(f"{day},{number},{store},{product},{quantity},{last},{kind},{cash}")
        self.files.append("\n".join(["date,number,store,product,quantity,last_date,kind,amount_due", *rows]))
        self.send(self.files[-1])

    def again(self, _):
        if self.files:
            self.send(self.random.choice(self.files))

    def send(self, text):
        self.log.append(text)
        self.shop.take(orders=text)

    def plan(self, day, *flags):
        self.command("plan", day, "--save", "--seconds", 0.01, "--threads", 1, *flags)

    def week(self, day):
        self.plan(day, "--days", 3)

    def now(self, day):
        with Project.open(self.shop.path) as project:
            plan, name = project.result(PLAN, str(day), Plan), project.snapshot()[Vehicle][0].name
        minute = int(plan.now or 480 if plan else 480) + self.random.choice([5, 30, 60])
        broken = ("--broke-down", f"{name} {self.random.randint(1, 2)}") * (self.random.random() < 0.3)
        self.plan(day, "--now", f"{minute // 60}:{minute % 60:02}", *broken)

    def mark(self, day):
        with Project.open(self.shop.path) as project:
            data, plan = project.snapshot([day]), project.result(PLAN, str(day), Plan)
            if plan and day not in self.closed and (orders := deliveries_on(data, day, kept_up(plan, data))):
                order = self.random.choice(orders)
                short = order.delivered([each.on_board // 2 for each in order.lines])
                marked = self.random.choice(
                    [order.failed(), order.failed().paid(Decimal(30)), order.delivered(), short]
                )
                self.log.append(("mark", str(day), order.name, marked.outcome))
                project.apply(edit_of(data, marked.changes_since(order)))

    def close(self, day):
        if self.command("close", day):
            self.closed[day] = self.kept(day)

    def reopen(self, day):
        if self.command("close", day, "--reopen"):
            del self.closed[day]

    def rename(self, _):
        self.shop.edit(self.random.choice([Store, Product, Vehicle]), name=f"Name {self.random.randrange(10**6)}")

    def kept(self, day):
        with Project.open(self.shop.path) as project:
            account, lines = project.result(CLOSED_DAY, str(day), Account), project.snapshot()[Order]
            settled = [replace(x, store="", product="") for x in lines if x.id in account.trail.settled]
            return account, settled, project.result(PLAN, str(day), Plan)

    def check(self):
        with Project.open(self.shop.path) as project:
            data, tables = project.snapshot(), project.snapshot(days=())
            plans = [kept_up(project.result(PLAN, name, Plan), tables) for name in project.result_names(PLAN)]
        codes = {row.name: row.code for kind in (Store, Product) for row in data[kind]}
        settled = {id for account, *_ in self.closed.values() for id in account.trail.settled}
        pieces, cash, stock = Counter(), Counter(), Counter(P1=1000, P2=1000)
        for x in data[Order]:
            is_settled = x.id in settled
            done = (x.delivered_quantity or x.quantity) if x.status == "delivered" else 0
            pieces[x.number or "", codes[x.store], codes[x.product]] += done if is_settled else x.quantity
            cash[x.number or ""] += (x.amount_received if is_settled else x.amount_due) or 0
            stock[codes[x.product]] -= done * (is_settled and x.kind == "delivery")
        for order in (order for account, *_ in self.closed.values() for order in account.orders):
            cash[order.number or ""] += order.owing
        assert pieces == self.ordered and cash == self.cash
        assert stock == {x.code: x.stock for x in data[Product]}
        assert all(self.kept(day) == kept for day, kept in self.closed.items())
        lines = {x.id: x for x in data[Order]}
        for plan in (plan for plan in plans if plan.date not in self.closed):
            stops = [stop for _, own in plan.carriers for stop in own]
            carried, collected = Counter(), Counter()
            for stop, goods in ((each, x) for each in stops for x in each.goods):
                assert not stop.gone or lines[goods.line].date == plan.date
                carried[goods.line] += goods.quantity
                collected[goods.line] += bool(goods.amount_due)
            assert all(many <= lines[id].quantity for id, many in carried.items() if id in lines)
            assert max(collected.values(), default=0) <= 1


@pytest.mark.parametrize("seed", range(3))
def test_no_piece_or_coin_is_lost_or_doubled_and_closed_days_stay(shop, seed):
    week = Week(shop, seed)
    try:
        for _ in range(35):
            week.step()
            week.check()
    finally:
        print(*week.log, sep="\n")
    assert week.ordered
