"""What a day's work in the window costs after three years of orders and plans, beside after a week.

Run: python tests/benchmarks/history.py FOLDER [--days 780]

Each day has 200 of 600 stores ordering 5 lines, and a plan that was saved five times. The projects are built in FOLDER
once, and copies are worked on. Figures are the least of three rounds, in processor time and peak memory.
Needs Linux or macOS.
"""

import argparse
import datetime as dt
import json
import math
import os
import random
import resource
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from decimal import Decimal
from pathlib import Path

RUNS, REPEATS = 3, 5
RATIO, MOST_MB, BACKUPS_RATIO = 1.5, 200, 5
LAST_DAY = dt.date(2027, 1, 11)
STOPS_A_TRIP, VERSIONS = 10, 5


def build(path, days):
    """Each plan is a sweep round the depot, checked and priced like any other."""
    from app.planning.workbench.bench import Bench
    from app.planning.workbench.draft import Draft, Run
    from app.records.dataset import Dataset
    from app.records.dated.orders import Order
    from app.records.days.upkeep import PLAN
    from app.records.delivery import Depot, Product, Store, Vehicle
    from app.records.results.plan import BY_HAND
    from app.storage.project import Project

    def lines(ago):
        r, date = random.Random(ago), LAST_DAY - dt.timedelta(ago)
        for store in r.sample(range(600), 200):
            order = {"date": date, "number": f"F{date:%y%m%d}-{store}", "store": f"Store {store}"}
            for product in r.sample(range(300), 5):
                yield Order(**order, product=f"Product {product}", quantity=Decimal(r.randint(1, 9)))

    r = random.Random(0)
    spots = {f"Store {i}": [Decimal(r.randint(-200, 200)) / 10 for _ in "xy"] for i in range(600)}
    tables = Dataset.of(
        Depot(name="Depot", x_km=Decimal(0), y_km=Decimal(0)),
        Vehicle(name="Truck", count=20, weight_kg=Decimal(3000), cost_per_km=Decimal(1)),
        *(Store(name=name, x_km=x, y_km=y) for name, (x, y) in spots.items()),
        *(Product(name=f"Product {i}", weight_kg=Decimal(r.randint(1, 12))) for i in range(300)),
        *(line for ago in reversed(range(days)) for line in lines(ago)),
    )
    draft = path.with_name("unfinished.kunang")
    draft.unlink(missing_ok=True)
    with Project.create(draft, tables) as project:
        dates = project.dates()
    for date in dates:
        with Project.open(draft) as project:
            bench = Bench(project.snapshot(days=()), date)
            angles = [math.atan2(*spots[each.key[0]]) for each in bench.day.consignments]
            sweep = sorted(range(len(angles)), key=angles.__getitem__)
            trips = (tuple(sweep[at : at + STOPS_A_TRIP]) for at in range(0, len(sweep), STOPS_A_TRIP))
            runs = tuple(Run(0, number, (trip,)) for number, trip in enumerate(trips, 1))
            plan = bench.plan_of(Draft(runs), BY_HAND)
            assert len(plan.stops) == 200
            for _ in range(VERSIONS):
                project.save_result(PLAN, date.isoformat(), plan, keeps=True)
        then = dt.datetime.now(dt.UTC) - (LAST_DAY - date)
        with closing(sqlite3.connect(draft)) as file, file:  # as if it had been saved on its day
            file.execute("UPDATE results SET saved_at = ? WHERE name = ?", (then.isoformat(), date.isoformat()))
    draft.rename(path)


def work(path):
    """Print the processor seconds of each step, and the peak memory after it."""
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from app.planning import warm_up
    from app.records.days.day import lines_on
    from app.ui.window import MainWindow

    warm_up.is_compiled = lambda *_: True
    application, found = QApplication([]), {}
    window = MainWindow()
    window.resize(1280, 720)
    window.show()
    context = window.context

    def wait(is_done=lambda: True):
        while not (context.jobs.is_idle and is_done()):
            QTest.qWait(5)
        application.processEvents()

    def note(name, seconds):
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        found[name] = (seconds, peak)

    def measure(name, step, before=lambda _: None):
        seconds = 0
        for turn in range(REPEATS):
            before(turn)
            wait()
            started = time.process_time()
            step(turn)
            wait()
            seconds += time.process_time() - started
        note(name, seconds / REPEATS)

    def edit(turn):
        QTest.keyClicks(page.by_store.sheet.view, str(turn + 1))
        QTest.keyClick(page.by_store.sheet.view, Qt.Key.Key_Return)

    def paste(turn):
        date = LAST_DAY + dt.timedelta(turn + 1)
        rows = (f"{date}\tP{turn}-{n // 5}\tStore {n // 5}\tProduct {n % 300}\t2" for n in range(1000))
        context.import_export.take_text("\n".join(["date\tnumber\tstore\tproduct\tquantity", *rows]))
        dialog = application.activeModalWidget()
        wait(dialog.import_button.isEnabled)
        dialog.import_button.click()
        wait(lambda: not application.activeModalWidget())
        assert len(lines_on(context.document.data, date)) == 1000

    def search(turn):
        page.orders.search.setText(f"F{LAST_DAY:%y%m%d}-{turn + 1}")
        QTest.keyClick(page.orders.search, Qt.Key.Key_Return)
        assert page.orders.table.source.rows

    def turn_to(day):
        window.show_page("Orders")
        page.turn_to(day)

    def show_plan(_):
        window.show_page("Calculate")
        assert window.current_screen.plan.date == context.day

    window.start(path)
    wait()
    context.day = LAST_DAY
    window.show_page("Orders")
    wait()
    note("Start, open, show Orders", time.process_time())
    page = window.current_screen
    measure("Change day", lambda _: page.earlier.click())
    measure("Find a number", search)
    page.tabs.setCurrentWidget(page.by_store)
    measure("Edit a quantity", edit)
    assert len(context.document.done) == REPEATS
    measure("Paste a day", paste)
    measure("Home", lambda _: window.show_page("Home"), lambda _: window.show_page("Orders"))
    measure("Show a day's plan", show_plan, lambda turn: turn_to(LAST_DAY - dt.timedelta(turn)))
    print(json.dumps(found))
    window.close()


def child(*words, home=""):
    environment = os.environ | {"KUNANG_HOME": str(home), "QT_QPA_PLATFORM": "offscreen"}
    environment["QT_LOGGING_RULES"] = "default.warning=false"
    return subprocess.check_output([sys.executable, __file__, *map(str, words)], env=environment)


def run(project):
    """The first opening of a day checks and copies a large file, so it is measured apart."""
    with tempfile.TemporaryDirectory() as home:
        copy = shutil.copy(project, home)
        first = json.loads(child(copy, "--work", home=home))
        shutil.copy(project, home)
        later = json.loads(child(copy, "--work", home=home))
    opening = next(iter(later))
    steps = {name: list(map(min, first[name], later[name])) for name in later if name != opening}
    return {opening: later[opening], "The same, first in the day": first[opening], **steps}


def costs(projects):
    """They take turns, so that a busy spell of the computer falls on both."""
    rounds = [list(map(run, projects)) for _ in range(RUNS)]
    return [
        {name: [min(each[name][at] for each in runs) for at in (0, 1)] for name in runs[0]}
        for runs in zip(*rounds, strict=True)
    ]


def backups_mb(project, days=12):
    """After the project has been changed and opened on each of so many days."""
    from app.storage import backups
    from app.storage.project import Project

    with tempfile.TemporaryDirectory() as home:
        path = Path(shutil.copy(project, home))
        for day in range(days):
            with Project.open(path) as opened:
                opened.save_result("note", str(day), day)
                opened.back_up()
            latest = backups.listed(path)[0].path
            latest.rename(latest.with_name(f"{dt.date.today() - dt.timedelta(days - day)}{latest.name[10:]}"))
        return sum(backup.path.stat().st_size for backup in backups.listed(path)) / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--days", type=int, default=780)
    for inner in ("--build", "--work"):  # each in a process of its own, which has its own peak
        parser.add_argument(inner, action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.build or args.work:
        return build(args.folder, args.days) if args.build else work(args.folder)
    args.folder.mkdir(parents=True, exist_ok=True)
    projects = {days: args.folder / f"{days}-days.kunang" for days in (7, args.days)}
    for days, project in projects.items():
        if not project.exists():
            child(project, "--build", "--days", days)
    young, old = costs(projects.values())
    ratios = {name: [b / a for a, b in zip(young[name], old[name], strict=True)] for name in young}
    for name in young:
        figures = (*young[name], *old[name], *ratios[name])
        print("{:28}{:6.3f} s {:4.0f} MB, then{:7.3f} s {:4.0f} MB: × {:.2f}, × {:.2f}".format(name, *figures))
    size, copies = projects[args.days].stat().st_size / 1e6, backups_mb(projects[args.days])
    print(f"{args.days} days take {size:.0f} MB, and their backups {copies:.0f} MB")
    return int(max(map(max, ratios.values())) > RATIO or size > MOST_MB or copies > BACKUPS_RATIO * size)


if __name__ == "__main__":
    sys.exit(main())
