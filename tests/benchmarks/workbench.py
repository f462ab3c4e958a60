"""How long the window takes over a made-up day of 1,000 stops: to price, save and draw an edit, and while solving.

Beside each edit stands the work that it avoids: checking the whole plan and putting it into words afresh.

Run: python tests/benchmarks/workbench.py [--stops N] [--per-trip N] [--windows]
"""

import argparse
import datetime as dt
import os
import random
import statistics
import sys
import tempfile
import time
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.planning import warm_up
from app.records.dataset import Dataset
from app.records.dated.orders import Order
from app.records.delivery import Depot, Store, Vehicle
from app.storage.project import Project
from app.ui.window import MainWindow

DAY = dt.date(2027, 1, 11)
EDITS = 30
TICK_MS = 2


def made_up_day(stops, per_trip, windows):
    draw, rows = random.Random(1), []
    for number in range(stops):
        x, y = (Decimal(f"{draw.uniform(-15, 15):.2f}") for _ in range(2))
        opens = draw.randrange(480, 900, 30) if windows else None
        hours = {"opens": opens, "closes": opens and opens + 180, "service_minutes": Decimal(4)}
        rows.append(Store(name=f"Store {number}", x_km=x, y_km=y, **hours))
        rows.append(Order(date=DAY, store=f"Store {number}", weight_kg=Decimal(draw.randint(10, 190))))
    costs = {"cost_per_km": Decimal("0.6"), "day_cost": Decimal(80), "cost_per_hour": Decimal(15 * windows)}
    van = Vehicle(name="Van", count=2 * stops // per_trip, weight_kg=Decimal(100 * per_trip), **costs)
    return Dataset.of(Depot(name="Depot", x_km=Decimal(0), y_km=Decimal(0)), van, *rows)


def longest_block(window, start):
    """The longest gap, in ms, between the ticks of a timer, from the start of a job until all jobs are done."""
    ticks, loop, timer = [time.perf_counter()], QEventLoop(), QTimer(interval=TICK_MS)

    def tick():
        ticks.append(time.perf_counter())
        if len(ticks) > 5 and window.context.jobs.is_idle:
            QTimer.singleShot(100, loop, loop.quit)

    timer.timeout.connect(tick)
    timer.start()
    QTimer.singleShot(0, start)
    loop.exec()
    return 1000 * max(later - earlier for earlier, later in pairwise(ticks))


def timed(action):
    """Until the window has been painted."""
    started = time.perf_counter()
    action()
    for _ in range(2):
        QApplication.processEvents()
    return 1000 * (time.perf_counter() - started)


def edit_by_dragging(window, page, draw):
    view, handle = page.view, window.windowHandle()

    def row(table, at):
        return table.viewport().mapTo(window, table.visualRect(table.model().index(at, 0)).center())

    view.select(source := draw.randrange(len(page.plan.trips)))
    QApplication.processEvents()
    first = view.trips.rowAt(0)
    target = next(at for at in range(first, first + 3) if at != source)
    before, start, end = page.plan, row(view.stops, 0), row(view.trips, target)
    QTest.mousePress(handle, Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(handle, start + QPoint(15, 0))
    QApplication.processEvents()
    quote = timed(lambda: QTest.mouseMove(handle, end))
    drop = timed(lambda: QTest.mouseRelease(handle, Qt.MouseButton.LeftButton, pos=end))
    assert page.plan.trips != before.trips
    return quote, drop, timed(window.context.document.undo)


def afresh(data, plan):
    from app.planning.workbench.bench import Bench

    bench = Bench(data, DAY)
    draft = bench.draft_of(plan)
    return timed(lambda: bench.plan_of(draft, plan.search))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stops", type=int, default=1000)
    parser.add_argument("--per-trip", type=int, default=15)
    parser.add_argument("--windows", action="store_true", help="with opening hours and a cost per hour")
    arguments = parser.parse_args()
    warm_up.compile_engine()
    with tempfile.TemporaryDirectory() as home:
        os.environ["KUNANG_HOME"] = home
        data = made_up_day(arguments.stops, arguments.per_trip, arguments.windows)
        Project.create(path := Path(home, "day.kunang"), data).close()
        application = QApplication([])
        window = MainWindow()
        window.resize(1280, 720)
        window.show()
        longest_block(window, lambda: window.start(path))
        window.show_page("Calculate")
        page = window.current_screen
        page.advanced.fields["seconds"].input.setText("3")
        application.processEvents()
        for name, start in (
            ("the first Calculate, which loads the engine", page.calculate),
            ("Calculate", page.calculate),
            ("Improve, each stop on its vehicle", lambda: page.calculate("vehicles")),
        ):
            print(f"Longest block during {name}: {longest_block(window, start):.0f} ms")
        print(f"{len(page.plan.stops):,} stops on {len(page.plan.trips)} trips")
        draw = random.Random(1)
        times = [*zip(*(edit_by_dragging(window, page, draw) for _ in range(EDITS)), strict=True)]
        times.append([afresh(data, page.plan) for _ in range(5)])
        names = ("The price while dragging", "A drop: priced, saved and drawn", "Undo", "Only pricing, all afresh")
        for name, each in zip(names, times, strict=True):
            print(f"{name}: median {statistics.median(each):.0f} ms, slowest {max(each):.0f} ms of {len(each)}")
        window.close()


if __name__ == "__main__":
    main()
