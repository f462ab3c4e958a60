"""What letting orders wait saves over five made-up days, beside planning each order on its first day in the same time.

Run: python tests/benchmarks/week.py [--orders N] [--stores N] [--waiting SHARE] [--seeds N ...]
"""

import argparse
import datetime as dt
import random
import time
from decimal import Decimal

from app.planning import warm_up
from app.planning.delivery.options import Options
from app.planning.week.planner import WeekPlanner
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Depot, Store, Vehicle
from app.records.settings import Settings

MONDAY, DAYS = dt.date(2027, 1, 11), 5


def made_up_week(orders, stores, waiting, seed):
    """Stores in eight towns. An order that may wait has one to three more days, within the week."""
    draw = random.Random(seed)
    towns = [(draw.uniform(-40, 40), draw.uniform(-40, 40)) for _ in range(8)]
    rows = []
    for number in range(stores):
        x, y = (Decimal(f"{draw.gauss(centre, 5):.2f}") for centre in draw.choice(towns))
        rows.append(Store(name=f"Store {number}", x_km=x, y_km=y))
    for _ in range(orders):
        first = draw.randrange(DAYS)
        last = min(first + draw.randint(1, 3) * (draw.random() < waiting), DAYS - 1)
        dates = {"date": MONDAY + dt.timedelta(first), "last_date": MONDAY + dt.timedelta(last)}
        rows.append(Order(store=f"Store {draw.randrange(stores)}", weight_kg=Decimal(draw.randint(10, 190)), **dates))
    costs = {"cost_per_km": Decimal("0.6"), "day_cost": Decimal(80), "cost_per_hour": Decimal(15)}
    van = Vehicle(name="Van", count=orders // 40 + 2, weight_kg=Decimal(2000), max_hours=Decimal(9), **costs)
    depot = Depot(name="Depot", x_km=Decimal(0), y_km=Decimal(0))
    return Dataset.of(Settings(service_minutes=Decimal(8)), depot, van, *rows)


def planned(data, seconds=None):
    started = time.perf_counter()
    week = WeekPlanner(data, MONDAY, DAYS, Options(seconds=seconds)).plan().week
    return week, time.perf_counter() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=1000)
    parser.add_argument("--stores", type=int, default=800)
    parser.add_argument("--waiting", type=float, default=0.6)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    arguments = parser.parse_args()
    warm_up.compile_here()
    for seed in arguments.seeds:
        data = made_up_week(arguments.orders, arguments.stores, arguments.waiting, seed)
        week, seconds = planned(data)
        plain, _ = planned(data.with_rows(Order, [line.changed(last_date=None) for line in data[Order]]), seconds)
        left = [sum(len(plan.unplanned) for plan in each.plans) for each in (week, plain)]
        saving, shown = (1 - week.total_cost / cost for cost in (plain.total_cost, week.first_day_cost))
        print(
            f"seed {seed}: {week.total_cost} in {seconds:.1f} s; on first days {plain.total_cost}; "
            f"saving {saving:.1%} (shown as {shown:.1%}); "
            f"unplanned {left[0]} and {left[1]}"
        )


if __name__ == "__main__":
    main()
