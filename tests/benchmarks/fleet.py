"""A fleet study of made-up days on a local Dask cluster: one worker against two, and from that a year on twenty.

Each run searches for a set time, so the speed-up holds only while every worker has a core to itself.

Run: python tests/benchmarks/fleet.py [--days N] [--stops N] [--seconds S]
"""

import argparse
import datetime as dt
import os
import random
import tempfile
import time
from decimal import Decimal

from app.planning import warm_up
from app.planning.fleet.executors import start_workers
from app.planning.fleet.fleets import Range
from app.planning.fleet.study import Study
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Depot, Store, Vehicle
from app.records.settings import Settings

FIRST, YEAR, MANY = dt.date(2027, 1, 11), 312, 20  # a year has six working days a week


def made_up_days(days, stops):
    """Twenty fleets, of which the smallest fall short. Days differ in size by up to a third."""
    draw = random.Random(1)
    spots = [[Decimal(f"{draw.gauss(0, 15):.2f}") for _ in "xy"] for _ in range(2 * stops)]
    stores = [Store(name=f"Store {at}", x_km=x, y_km=y) for at, (x, y) in enumerate(spots)]
    orders = [
        Order(date=FIRST + dt.timedelta(day), store=store.name, weight_kg=Decimal(draw.randint(20, 180)))
        for day in range(days)
        for store in draw.sample(stores, round(stops * draw.uniform(2 / 3, 4 / 3)))
    ]
    vans = max(stops // 20, 1)
    kinds = ("Van", vans, 1200, "0.5", 60, 25), ("Truck", 1, 3000, "0.9", 90, 60)
    vehicles = [
        Vehicle(
            name=name,
            count=count,
            max_hours=Decimal(9),
            **dict(zip(("weight_kg", "cost_per_km", "day_cost", "owning_cost"), map(Decimal, figures), strict=True)),
        )
        for name, count, *figures in kinds
    ]
    depot = Depot(name="Depot", x_km=Decimal(0), y_km=Decimal(0))
    data = Dataset.of(Settings(service_minutes=Decimal(8)), depot, *vehicles, *stores, *orders)
    return data, [Range("Van", vans - 1, vans + 3), Range("Truck", 0, 3)]


def timed(study, workers):
    """The result, the seconds in all, and those after the first run had ended, by when the workers are warm."""
    first = []
    with tempfile.TemporaryDirectory() as home:
        os.environ["KUNANG_HOME"], began = home, time.perf_counter()
        result = study.run(
            lambda: start_workers(None, workers, on_dask=True),
            on_progress=lambda progress: progress.runs and first.append(time.perf_counter()),
        )
        ended = time.perf_counter()
        study.run(lambda: None)
        return result, ended - began, first[-1] - first[0], time.perf_counter() - ended


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=4)
    parser.add_argument("--stops", type=int, default=45)
    parser.add_argument("--seconds", type=float, help="for each run (default: as the product chooses)")
    arguments = parser.parse_args()
    warm_up.compile_engine()
    data, ranges = made_up_days(arguments.days, arguments.stops)
    study = Study(data, FIRST, FIRST + dt.timedelta(arguments.days - 1), ranges, arguments.seconds)
    print("workers  plans  runs  seconds  worker-seconds a run  resumed in  best")
    taken = {}
    for workers in (1, 2):
        result, taken[workers], warm, again = timed(study, workers)
        a_run, best = warm * workers / max(result.runs - 1, 1), result.fleets[0]
        print(
            f"{workers:7}  {result.days * len(result.fleets):5}  {result.runs:4}  {taken[workers]:7.1f}  {a_run:20.2f}"
            f"  {again:10.2f}  {best.name}: {best.total_cost}"
        )
    runs = result.runs * YEAR / result.days
    print(f"Two workers are {taken[1] / taken[2]:.2f} times as fast as one.")
    print(
        f"A year of {YEAR} days is {runs:,.0f} runs. Worked out from these two workers, one would take "
        f"{runs * a_run / 60:.0f} min and {MANY} would take {runs * a_run / MANY / 60:.1f} min."
    )
    print(f"Building its days, which the workers wait for, takes {again * YEAR / result.days:.0f} s of that time.")


if __name__ == "__main__":
    main()
